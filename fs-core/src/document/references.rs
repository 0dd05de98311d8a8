//! What points at the ids of a file, so that an edit can tell which other elements it would reach.

use foldhash::HashMap;

use super::ids::would_dangle;
use super::read::Document;
use crate::error::Result;
use crate::markup::Nesting;
use crate::place::Place;
use crate::pointers::{Address, At, Files, Home, Input, Lead, PartWalk, split_pointers};
use crate::value::Name;
use crate::xml::{ElementKey, EndTag, Handler, Scope, StartTag, Tag, is_xml_name};

/// Attributes in which an id may stand without its `#`.
const POINTER_ATTRIBUTES: [&str; 10] =
    ["ana", "msd", "feats", "fVal", "copyOf", "target", "targets", "from", "to", "corresp"];
/// Attributes that hold no pointers, whatever their text looks like.
const TEXT_ATTRIBUTES: [&str; 8] =
    ["value", "name", "type", "n", "lemma", "norm", "matchPattern", "replacementPattern"];

/// A pointer at an id of the file.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Reference {
    /// The unit or the start tag that it stands in.
    pub at: At,
    pub purpose: Purpose,
}

/// What an element wants of the target of its pointer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// The target is its analysis.
    Analysis,
    /// It copies the target into a value, or passes it on as a `link` does.
    Value,
    /// It only names the target.
    Mention,
}

/// The pointers of a file and of the fragments that it includes.
#[derive(Clone, Default)]
pub(super) struct References {
    /// For each id, the units and start tags that point at it, or once did. One may be listed twice.
    by_id: HashMap<Name, Vec<At>>,
    /// The other files that analyses were taken from, each with what its pointers have before the id.
    pub tagsets: Vec<(String, Input)>,
    /// For each id that included parts point at and lack, the first place that does.
    of_parts: Option<HashMap<Name, Place>>,
}

/// Lists the ids of one file that some elements point at.
struct ReferenceFinder<'a> {
    files: &'a Files,
    /// The identity of the file whose ids are wanted.
    wanted: u64,
    /// The file whose elements are visited.
    home: Input,
    nesting: Nesting,
    extent: Extent,
    is_done: bool,
    found: Vec<(Name, Reference)>,
    tagsets: Vec<(String, Input)>,
}

/// The element that an attribute stands on.
#[derive(Clone, Copy)]
struct Bearer<'a> {
    /// The element itself, or the unit that it lies in.
    at: At,
    local_name: &'a str,
    scope: &'a Scope,
}

#[derive(Clone, Copy, PartialEq)]
enum Extent {
    /// A unit, or of any other element only the start tag.
    UnitOrTag,
    Whole,
}

impl Reference {
    pub fn is_analysis(&self) -> bool {
        self.purpose == Purpose::Analysis
    }

    /// Its key, unless it stands in an included file.
    pub fn own_key(&self) -> Option<ElementKey> {
        (self.at.member == 0).then_some(self.at.key)
    }
}

impl ReferenceFinder<'_> {
    fn purpose_of(&self, attribute: &str, element: &str) -> Purpose {
        let is_linking = self.files.options().linking_attributes.iter().any(|via| via == attribute);
        match attribute {
            "ana" | "msd" => Purpose::Analysis,
            _ if is_linking => Purpose::Analysis,
            "feats" | "fVal" | "copyOf" => Purpose::Value,
            "target" | "targets" if element == "link" => Purpose::Value,
            _ => Purpose::Mention,
        }
    }

    fn attribute(&mut self, bearer: Bearer<'_>, name: &str, value: &str) {
        if TEXT_ATTRIBUTES.contains(&name) || name.starts_with("xml") {
            return;
        }
        let purpose = self.purpose_of(name, bearer.local_name);
        let takes_bare_ids = purpose == Purpose::Analysis || POINTER_ATTRIBUTES.contains(&name);
        if !takes_bare_ids && !value.contains(['#', ':']) {
            return;
        }
        for pointer in split_pointers(value) {
            let Ok(lead) = self.files.lead(&self.home, pointer, bearer.scope, bearer.at.key) else { continue };
            if takes_bare_ids || !matches!(lead.address, Address::Bare(_)) {
                self.note(pointer, lead, Reference { at: bearer.at, purpose });
            }
        }
    }

    fn note(&mut self, pointer: &str, lead: Lead, reference: Reference) {
        let id = lead.address.id();
        match lead.input {
            Ok(Some(other)) if other.identity().key() != self.wanted => {
                let start = pointer.strip_suffix(id.as_str()).filter(|_| reference.is_analysis() && !id.is_empty());
                if let Some(start) = start.filter(|start| self.tagsets.iter().all(|(known, _)| known != start)) {
                    self.tagsets.push((start.to_owned(), other));
                }
            }
            Ok(_) if lead.address.is_xpointer() => {
                let ids = id.split(['(', ')', ',', ' ', '\'']).filter(|id| is_xml_name(id));
                self.found.extend(ids.map(|id| (id.into(), reference)));
            }
            Ok(_) => self.found.push((id.clone(), reference)),
            Err(_) => {}
        }
    }
}

impl Handler for ReferenceFinder<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        self.nesting.enter(tag, &self.files.options().limits)?;
        if self.is_done || self.nesting.is_in_example() {
            return Ok(());
        }
        let at = At { member: self.home.member, key: self.nesting.unit().unwrap_or(tag.key) };
        for (name, value) in tag.attributes() {
            self.attribute(Bearer { at, local_name: tag.local_name, scope: tag.scope }, name, value);
        }
        self.is_done = self.extent == Extent::UnitOrTag && self.nesting.unit().is_none();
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

impl References {
    fn extend(&mut self, found: Vec<(Name, Reference)>) {
        for (id, reference) in found {
            self.by_id.entry(id).or_default().push(reference.at);
        }
    }
}

impl Document {
    fn reference_finder(&self, home: Input, extent: Extent) -> ReferenceFinder<'_> {
        ReferenceFinder {
            files: &self.files,
            wanted: self.source().identity.key(),
            home,
            nesting: Nesting::default(),
            extent,
            is_done: false,
            found: Vec::new(),
            tagsets: Vec::new(),
        }
    }

    fn find_references(&self, home: Input, key: ElementKey, extent: Extent) -> ReferenceFinder<'_> {
        let mut finder = self.reference_finder(home.clone(), extent);
        // It fails only for an element that has been removed, and that points at nothing.
        let _ = home.source().visit(key, &mut finder);
        finder
    }

    /// The first call goes through the whole text.
    pub(super) fn references(&mut self) -> &mut References {
        if self.state.references.is_none() {
            let mut references = References::default();
            for (member, content) in self.view.members.iter().enumerate() {
                let finder = self.find_references(self.home(member), content.keys.start, Extent::Whole);
                references.extend(finder.found);
                // A fragment's relative addresses may mean other files than ours.
                if member == 0 {
                    references.tagsets = finder.tagsets;
                }
            }
            self.state.references = Some(references);
        }
        self.state.references.get_or_insert_default()
    }

    /// Notes the pointers in the unit or tag that an edit has just written.
    pub(super) fn note_references(&mut self, key: ElementKey) {
        if self.state.references.is_some() {
            let found = self.find_references(self.home(0), key, Extent::UnitOrTag).found;
            self.references().extend(found);
        }
    }

    /// [`note_references`](Self::note_references) for one attribute, which spares reading its tag again.
    pub(super) fn note_references_in(&mut self, key: ElementKey, tag: &StartTag, name: &str, value: &str) {
        if self.state.references.is_some() {
            let mut finder = self.reference_finder(self.home(0), Extent::UnitOrTag);
            let bearer = Bearer { at: At { member: 0, key }, local_name: tag.local_name(), scope: &tag.scope };
            finder.attribute(bearer, name, value);
            let found = finder.found;
            self.references().extend(found);
        }
    }

    /// The pointers that now lead to an id, or would if the file had it.
    pub(super) fn references_to(&mut self, id: &str) -> Vec<Reference> {
        let mut once_did = self.references().by_id.get(id).cloned().unwrap_or_default();
        once_did.sort_unstable();
        once_did.dedup();
        let mut references = Vec::new();
        for at in once_did {
            let found = self.find_references(self.home(at.member), at.key, Extent::UnitOrTag).found;
            references.extend(found.into_iter().filter(|(own, _)| own == id).map(|(_, reference)| reference));
        }
        references
    }

    /// Whether anything has pointed at an id since the file was read. Unlike [`Self::references_to`], it
    /// takes no longer for an id that many words point at.
    pub(super) fn was_pointed_at(&mut self, id: &str) -> bool {
        self.references().by_id.contains_key(id)
    }

    /// The first place in an included part that points at an id of this file. The first call reads them all.
    pub(super) fn part_pointing_at(&mut self, id: &str) -> Option<Place> {
        if self.view.parts.is_empty() {
            return None;
        }
        if self.references().of_parts.is_none() {
            let of_parts = self.references_of_parts();
            self.references().of_parts = Some(of_parts);
        }
        self.references().of_parts.as_ref()?.get(id).cloned()
    }

    fn references_of_parts(&self) -> HashMap<Name, Place> {
        let mut places = HashMap::default();
        let mut parts = PartWalk::under(&self.view);
        while let Some(view) = parts.next(&self.files.commons) {
            for (member, content) in view.members.iter().enumerate() {
                let home = Input { view: view.clone(), member };
                let source = &content.source;
                for (id, reference) in self.find_references(home, content.keys.start, Extent::Whole).found {
                    if view.source().candidates(&id).is_empty() && view.fragment_with_id(&id).is_none() {
                        let position = || source.text.position(reference.at.key.offset());
                        places.entry(id).or_insert_with(|| Place::new(source.file.clone(), position()));
                    }
                }
            }
        }
        places
    }

    /// Fails if the text points at one of these ids, which an edit has dropped.
    pub(super) fn refuse_dangling(&mut self, dropped: &[Name]) -> Result<()> {
        for id in dropped {
            if self.home(0).find(id).is_ok_and(|others| !others.is_empty()) {
                continue;
            }
            let nearby = self.references_to(id).first().map(|reference| self.place_of_element(reference.at));
            if let Some(place) = nearby.or_else(|| self.part_pointing_at(id)) {
                return Err(would_dangle(id, &place));
            }
        }
        Ok(())
    }
}
