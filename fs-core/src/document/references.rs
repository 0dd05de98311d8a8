//! Which ids of a file the file itself points at, so that an edit leaves no pointer dangling.

use foldhash::HashMap;

use super::read::Document;
use crate::error::Result;
use crate::markup::Nesting;
use crate::pointers::{Address, Input, bad_pointer};
use crate::value::Name;
use crate::xml::{ElementKey, EndTag, Handler, Tag, is_xml_name};

/// Attributes in which an id may stand without its `#`.
const POINTER_ATTRIBUTES: [&str; 10] =
    ["ana", "msd", "feats", "fVal", "copyOf", "target", "targets", "from", "to", "corresp"];
/// Attributes that hold no pointers, whatever their text looks like.
const TEXT_ATTRIBUTES: [&str; 8] =
    ["value", "name", "type", "n", "lemma", "norm", "matchPattern", "replacementPattern"];

/// Lists the ids of the file that some elements point at, each with the unit or tag that does.
struct ReferenceFinder<'a> {
    document: &'a Document,
    home: Input,
    nesting: Nesting,
    /// Whether to stop after a first element that is no unit.
    wants_one_tag: bool,
    is_done: bool,
    found: Vec<(Name, ElementKey)>,
}

impl Handler for ReferenceFinder<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let options = self.document.options();
        self.nesting.enter(tag, &options.limits)?;
        if self.is_done || self.nesting.is_in_example() {
            return Ok(());
        }
        let key = self.nesting.unit().unwrap_or(tag.key);
        for (name, value) in
            tag.attributes().filter(|(name, _)| !TEXT_ATTRIBUTES.contains(name) && !name.starts_with("xml"))
        {
            let takes_bare_ids =
                POINTER_ATTRIBUTES.contains(&name) || options.linking_attributes.iter().any(|via| via == name);
            if !takes_bare_ids && !value.contains(['#', ':']) {
                continue;
            }
            for pointer in crate::pointers::split_pointers(value) {
                let Ok(lead) = self.document.files.lead(&self.home, pointer, tag.scope, key) else { continue };
                if matches!(lead.input, Ok(None)) && (takes_bare_ids || !matches!(lead.address, Address::Bare(_))) {
                    let ids = lead
                        .address
                        .id()
                        .split(['(', ')', ',', ' ', '\''])
                        .filter(|id| is_xml_name(id) || !lead.address.is_xpointer());
                    self.found.extend(ids.map(|id| (id.into(), key)));
                }
            }
        }
        self.is_done = self.wants_one_tag && self.nesting.unit().is_none();
        Ok(())
    }

    fn end(&mut self, _: &EndTag) -> Result<()> {
        self.nesting.leave();
        Ok(())
    }

    fn wants_pause(&self) -> bool {
        self.is_done
    }
}

impl Document {
    fn references_from(&self, key: ElementKey, wants_one_tag: bool) -> Vec<(Name, ElementKey)> {
        let mut finder = ReferenceFinder {
            document: self,
            home: self.home(0),
            nesting: Nesting::default(),
            wants_one_tag,
            is_done: false,
            found: Vec::new(),
        };
        // It fails only for an element that has been removed, and that points at nothing.
        let _ = self.source().visit(key, &mut finder);
        finder.found
    }

    /// Notes the pointers in the unit or tag that an edit has just written.
    pub(super) fn note_references(&mut self, key: ElementKey) {
        let Some(mut references) = self.state.references.take() else { return };
        for (id, key) in self.references_from(key, true) {
            let keys = references.entry(id).or_default();
            keys.extend((keys.last() != Some(&key)).then_some(key));
        }
        self.state.references = Some(references);
    }

    /// The units and tags that now point at an id.
    pub(super) fn pointing_at<'a>(&'a mut self, id: &'a str) -> impl Iterator<Item = ElementKey> {
        if self.state.references.is_none() {
            let mut references = HashMap::<Name, Vec<ElementKey>>::default();
            self.references_from(self.source().index.root, false)
                .into_iter()
                .for_each(|(id, key)| references.entry(id).or_default().push(key));
            self.state.references = Some(references);
        }
        let this = &*self;
        let once_did =
            this.state.references.as_ref().and_then(|references| references.get(id)).into_iter().flatten().copied();
        once_did.filter(move |&key| this.references_from(key, true).iter().any(|(own, _)| own == id))
    }

    /// Fails if the file points at one of these ids, which an edit has dropped.
    pub(super) fn refuse_dangling(&mut self, dropped: &[Name]) -> Result<()> {
        for id in dropped {
            let Some(key) = self.pointing_at(id).next() else { continue };
            if !self.is_id_in_use(id, None) {
                return Err(self.would_dangle(id, key));
            }
        }
        Ok(())
    }

    pub(super) fn would_dangle(&self, id: &str, pointing: ElementKey) -> crate::error::Error {
        let message =
            format!("the edit would drop the id `{id}`, at which this element points: change the pointer first");
        bad_pointer(message).at(self.source().text.position(pointing.offset())).in_file(self.file())
    }
}
