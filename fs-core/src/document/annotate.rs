//! Giving an element its analyses, with no XML and no ids from the caller.

use foldhash::HashMap;

use super::draft::Draft;
use super::handle::Target;
use super::insert::refuse_other_than_structure;
use super::read::Document;
use crate::error::{Error, Result};
use crate::file::RowKind;
use crate::markup::{MarkupWriter, Nesting, Style, check_id};
use crate::pointers::{At, Home, Input, Linked, Planner, Referent, relative_address, split_pointers};
use crate::value::{Atom, Name, ROOT, Sink, Value, XML_ID};
use crate::warning::Warnings;
use crate::xml::{Element, ElementKey, EndTag, Handler, StartTag, Tag};

/// An id is cut to this length, and then a hash tells it from others.
const LONGEST_ID: usize = 28;

type Entries = HashMap<Value, Vec<(Value, String)>>;

/// Lists the structures that lie directly in an element.
#[derive(Default)]
struct HeldFinder {
    nesting: Nesting,
    held: Vec<ElementKey>,
}

impl Handler for HeldFinder {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &Default::default())?;
        self.held.extend((role.is_outermost && self.nesting.depth() == 2).then_some(tag.key));
        Ok(())
    }

    fn end(&mut self, _: &EndTag) -> Result<()> {
        self.nesting.leave();
        Ok(())
    }
}

impl Document {
    /// Makes these the analyses of an element, in place of those that it has.
    pub fn annotate(&mut self, target: Target<'_>, analyses: Vec<Value>) -> Result<()> {
        let draft = self.draft(target)?;
        let position = draft.element().tag.position;
        self.annotate_draft(draft, analyses).map_err(|error| error.at(position).in_file(self.file()))
    }

    fn annotate_draft(&mut self, mut draft: Draft, analyses: Vec<Value>) -> Result<()> {
        let key = draft.key;
        let tag = draft.element().tag.clone();
        if tag.element != Element::Other {
            return Err(Error::data(format!(
                "`{}` is part of the annotation, and cannot be annotated itself",
                tag.name
            )));
        }
        self.refuse_stand_off(&tag)?;
        let analyses: Vec<Value> = analyses.into_iter().map(Value::into_written_form).collect();
        analyses.iter().try_for_each(refuse_other_than_structure)?;
        if analyses.len() > 1 {
            // Nothing is changed unless all can be written.
            analyses.iter().try_for_each(|analysis| MarkupWriter::new(Style::new(false)).value(analysis))?;
        }
        let mut finder = HeldFinder::default();
        if RowKind::named(tag.local_name()).is_described_by_content() {
            self.source().visit(key, &mut finder)?;
        }
        let mut pointers: Vec<String> = Vec::new();
        if finder.held.is_empty() {
            for analysis in analyses {
                let pointer = self.pointer_to(analysis, &tag)?;
                pointers.extend((!pointers.contains(&pointer)).then_some(pointer));
            }
            // The element may have been opened up, to take the library.
            if self.state.openings.contains_key(&key) {
                draft = self.draft_at(key, None)?;
            }
        } else {
            self.replace_held(&draft, &finder.held, analyses)?;
        }
        let mut draft = Some(draft);
        let options = std::sync::Arc::clone(&self.files);
        for name in ["ana", "msd"].into_iter().chain(options.options().linking_attributes.iter().map(String::as_str)) {
            let old: Vec<&str> = split_pointers(tag.attribute(name).unwrap_or_default()).collect();
            let added = pointers.iter().map(String::as_str).filter(|_| name == "ana");
            let kept = old
                .iter()
                .copied()
                .filter(|&pointer| added.clone().all(|own| own != pointer) && !self.leads_to_value(pointer, &tag, key));
            let new: Vec<&str> = added.clone().chain(kept).collect();
            let is_same = new.len() == old.len()
                && new.iter().all(|pointer| old.contains(pointer))
                && old.iter().copied().filter(|own| added.clone().any(|added| added == *own)).eq(added.clone());
            if !is_same {
                let draft = draft.take().map_or_else(|| self.draft_at(key, None), Ok)?;
                self.set_attribute_in(draft, name, Some(new.join(" ").as_str()).filter(|new| !new.is_empty()))?;
            }
        }
        Ok(())
    }

    fn leads_to_value(&self, pointer: &str, tag: &StartTag, key: ElementKey) -> bool {
        Planner::new(&self.files)
            .follow(&self.home(0), pointer, &tag.scope, key)
            .is_ok_and(|destination| matches!(destination.referent, Referent::Part(_)))
    }

    /// A `link` may serve several words, so an analysis that comes by one is not ours to change.
    fn refuse_stand_off(&mut self, tag: &StartTag) -> Result<()> {
        let Some(id) = tag.attribute(XML_ID).filter(|_| self.source().index.has_stand_off) else { return Ok(()) };
        for key in self.pointing_at(id).collect::<Vec<_>>() {
            let other = self.source().start_tag(key)?;
            let pointers = |names: &[&str]| {
                names.iter().filter_map(|name| other.attribute(name)).flat_map(split_pointers).collect::<Vec<_>>()
            };
            let leads_to_value =
                |names: &[&str]| pointers(names).iter().any(|pointer| self.leads_to_value(pointer, &other, key));
            let covered = pointers(&["target", "targets", "from", "to"]);
            let gives_analysis = match other.local_name() {
                "link" => leads_to_value(&["target", "targets"]),
                "span"
                    if RowKind::named(tag.local_name()) == RowKind::Word
                        && covered.iter().all(|pointer| *pointer == covered[0]) =>
                {
                    let mut finder = HeldFinder::default();
                    self.source().visit(key, &mut finder)?;
                    !finder.held.is_empty() || leads_to_value(&["ana"])
                }
                _ => false,
            };
            if gives_analysis {
                let name = &other.name;
                let line = other.position.line;
                return Err(Error::data(format!(
                    "this element gets an analysis from the `{name}` of line {line}: edit that instead"
                )));
            }
        }
        Ok(())
    }

    fn replace_held(&mut self, parent: &Draft, held: &[ElementKey], analyses: Vec<Value>) -> Result<()> {
        let count = analyses.len();
        let dropped: Vec<Name> =
            held.iter().skip(count).filter_map(|&key| self.home(0).ids_at(key)).flatten().collect();
        for id in &dropped {
            let outside = self.pointing_at(id).find(|key| !held.contains(key));
            outside.map_or(Ok(()), |key| Err(self.would_dangle(id, key)))?;
        }
        for (index, analysis) in analyses.into_iter().enumerate() {
            let analysis = self.without_ids_in_use(analysis, held.get(index).copied());
            match held.get(index) {
                Some(&key) => self.replace(Target::own(key), analysis)?,
                None => drop(self.add_structure(parent, &analysis)?),
            }
        }
        held.iter().skip(count).try_for_each(|&key| self.remove(Target::own(key)))
    }

    fn without_ids_in_use(&self, mut value: Value, except: Option<ElementKey>) -> Value {
        value.retain_ids(|id| check_id(id).is_ok() && !self.is_id_in_use(id, except));
        value
    }

    /// A pointer to an entry that equals the analysis, which is added if there is none.
    fn pointer_to(&mut self, analysis: Value, word: &StartTag) -> Result<String> {
        let entries = self.state.entries.take().unwrap_or_else(|| self.list_entries());
        let mut alike = self.state.entries.insert(entries).get(&analysis).into_iter().flatten();
        // Under `xml:base` a file's name would mean another file.
        let is_usable =
            |pointer: &str| word.scope.base.is_empty() || pointer.starts_with('#') || !pointer.contains('#');
        if let Some((_, pointer)) =
            alike.find(|(entry, pointer)| is_usable(pointer) && entry.has_attributes_of(ROOT, &analysis, ROOT))
        {
            return Ok(pointer.clone());
        }
        MarkupWriter::new(Style::new(false)).value(&analysis)?;
        let mut entry = self.without_ids_in_use(analysis, None);
        let id = entry.id().map_or_else(|| self.new_id(&entry), Name::new);
        entry.set_attribute(XML_ID, Some(&id));
        let library = self.library()?;
        self.add_structure(&self.draft_at(library, None)?, &entry)?;
        self.state.entries.get_or_insert_default().entry(entry.clone()).or_default().push((entry, format!("#{id}")));
        Ok(format!("#{id}"))
    }

    /// An id made of the entry's type and atoms, such as `noun.pl`. The same entry gets the same id.
    fn new_id(&self, entry: &Value) -> Name {
        let words = entry.nodes.iter().flat_map(|node| {
            let atoms = node.edges().iter().filter_map(|edge| match entry.node(edge.target()).atom()? {
                Atom::Symbol(text) | Atom::String(text) | Atom::Text(text) => Some(text.to_string()),
                Atom::Binary(truth) => truth.then(|| edge.name().to_string()),
                Atom::Number(number) => Some(number.to_string()),
                _ => None,
            });
            node.type_name().map(Name::to_string).into_iter().chain(atoms)
        });
        let spelled = words.collect::<Vec<_>>().join(".");
        let kept: String = spelled
            .chars()
            .filter(|&c| c.is_ascii_alphanumeric() || matches!(c, '.' | '_' | '-'))
            .take(LONGEST_ID)
            .collect();
        let stem = if kept.starts_with(|c: char| c.is_ascii_alphabetic()) { kept } else { format!("fs{kept}") };
        // FNV-1a, which no library's update can change.
        let hash = entry
            .to_string()
            .bytes()
            .fold(0x811C_9DC5u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        let hashed = (0..)
            .map(|attempt| format!("{}-{:05x}", stem.trim_end_matches('.'), hash.wrapping_add(attempt) & 0xF_FFFF));
        let home = self.home(0);
        let mut ids = (stem == spelled).then(|| stem.clone()).into_iter().chain(hashed);
        // An id that a library has would hide it from the words that point there.
        let is_free = |id: &String| {
            !self.is_id_in_use(id, None)
                && self.files.inputs_beyond(&home, id).iter().all(|other| other.source().candidates(id).is_empty())
        };
        ids.find(is_free).unwrap_or_default().into()
    }

    /// The structures with ids in the file's libraries, and then in those of the options.
    fn list_entries(&self) -> Entries {
        let home = self.home(0);
        let mut entries = Entries::default();
        let directory = home.identity().path().and_then(std::path::Path::parent);
        let own = (0..self.view.members.len()).map(|member| (self.home(member), "#".to_owned(), true));
        let given = self.files.libraries().filter_map(|library| {
            let input = Input::of(library.view.as_ref()?);
            let start = match &library.prefix {
                Some(prefix) => format!("{prefix}:"),
                None => {
                    let path = input.identity().path()?;
                    relative_address(path, directory.or(path.parent())?) + "#"
                }
            };
            Some((input, start, false))
        });
        for (input, start, is_own) in own.chain(given) {
            let source = input.source();
            let is_entry =
                |key: &ElementKey| !is_own || source.index.is_in_library(*key) || source.edits.entries.contains(key);
            let declared = source.index.declared_structures.iter().copied();
            for key in source.structures(ElementKey::default()..ElementKey::END).filter(is_entry).chain(declared) {
                let Ok(crate::file::Fetched::Unit(unit)) = input.view.fetch(At { member: input.member, key }) else {
                    continue;
                };
                let Some(pointer) = unit.value.id().map(|id| format!("{start}{}", id.trim_ascii())) else { continue };
                // The value is taken by way of the pointer, which shows that this leads there.
                if let Ok(Referent::Part(plan)) = Planner::new(&self.files)
                    .follow(&home, &pointer, &Default::default(), self.source().index.root)
                    .map(|destination| destination.referent)
                    && let Ok(entry) = plan
                        .build(&|| home.viewpoint(), &self.options().limits, &mut Warnings::default())
                        .and_then(Linked::whole)
                {
                    entries.entry(entry.clone()).or_default().push((entry, pointer));
                }
            }
        }
        entries
    }
}
