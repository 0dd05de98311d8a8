//! The entries of the libraries that a word can see, so that each tag is written once.
//!
//! The list only proposes. A pointer is used after it has been followed from where it will stand, so
//! neither an edit nor a nearer id, prefix or `xml:base` can make it lead to something else.

use std::path::Path;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::read::Document;
use crate::error::Result;
use crate::file::Fetched;
use crate::pointers::{At, Home, Input, Planner, Referent, View, relative_address};
use crate::value::{Metadata, Name, ROOT, Value, XML_ID};
use crate::xml::{ElementKey, Scope};

/// The element that a pointer will stand in.
pub(super) struct Site<'a> {
    pub key: ElementKey,
    pub scope: &'a Scope,
}

#[derive(Clone, Default)]
pub(super) struct Entries {
    by_value: HashMap<Value, EqualEntries>,
}

/// The entries with one value, nearest first. They may differ in their attributes.
#[derive(Clone, Default)]
struct EqualEntries {
    all: Vec<Entry>,
    /// Indices in `all`, for tags that each have an attribute of their own, such as a number.
    by_attribute: HashMap<(Name, Name), Vec<usize>>,
}

#[derive(Clone)]
struct Entry {
    id: Name,
    /// What may stand before the id in a pointer, such as `#` or `tags.xml#`. The best comes first.
    starts: Arc<[String]>,
    /// What it reads as, if it was added with pointers that reading follows.
    reading: Option<Value>,
}

/// Which of a file's structures are there to be pointed at.
#[derive(Clone, Copy, PartialEq)]
enum Shared {
    InLibraries,
    /// The file was named as a library.
    All,
}

/// Ids and declarations of namespaces say nothing about a tag.
fn telling_attributes(metadata: &Metadata) -> impl Iterator<Item = (&str, &str)> {
    metadata.attributes().filter(|(name, _)| *name != XML_ID && !name.starts_with("xmlns"))
}

fn attributes_in(value: &Value) -> impl Iterator<Item = (Name, Name)> {
    let of_features = value.nodes().flat_map(|node| node.edges()).map(|edge| edge.metadata());
    let all = value.nodes().map(|node| node.metadata()).chain(of_features);
    all.flat_map(telling_attributes).map(|(name, value)| (name.into(), value.into()))
}

/// Whether each attribute of the tag is the same in the entry, which may have more. But those
/// that add features or choose among values are part of what the entry means.
fn has_attributes_of(entry: &Value, tag: &Value) -> bool {
    let agree = |wanted: &Metadata, found: &Metadata| {
        if wanted.is_plain() && found.is_plain() {
            return true;
        }
        telling_attributes(wanted).all(|(name, value)| found.attribute(name) == Some(value))
            && ["feats", "fVal", "copyOf", "select"].iter().all(|name| wanted.attribute(name) == found.attribute(name))
    };
    tag.attributes_agree(ROOT, entry, ROOT, &agree, &mut HashSet::default())
}

impl Entries {
    fn add(&mut self, value: Value, entry: Entry) {
        let attributes: Vec<(Name, Name)> = attributes_in(&value).collect();
        let equal = self.by_value.entry(value).or_default();
        for attribute in attributes {
            equal.by_attribute.entry(attribute).or_default().push(equal.all.len());
        }
        equal.all.push(entry);
    }

    /// The entries that equal a tag, and have the rarest of its attributes.
    fn like(&self, tag: &Value) -> Box<dyn Iterator<Item = &Entry> + '_> {
        let Some(equal) = self.by_value.get(tag) else { return Box::new(std::iter::empty()) };
        let having = |attribute| equal.by_attribute.get(&attribute).map_or(&[][..], Vec::as_slice);
        match attributes_in(tag).map(having).min_by_key(|indices| indices.len()) {
            Some(indices) => Box::new(indices.iter().map(|&index| &equal.all[index])),
            None => Box::new(equal.all.iter()),
        }
    }
}

impl Document {
    /// A pointer from `site` to an entry that equals the tag. If there is none, one is added under the
    /// header of `word`. A pointer that is there already is preferred.
    pub(super) fn pointer_to(&mut self, tag: Value, site: &Site<'_>, word: ElementKey, old: &[&str]) -> Result<String> {
        if let Some(pointer) = old.iter().find(|pointer| self.gives(pointer, site, &tag, &tag)) {
            return Ok((*pointer).to_owned());
        }
        if self.state.entries.is_none() {
            self.state.entries = Some(self.list_entries());
        }
        for entry in self.state.entries.iter().flat_map(|entries| entries.like(&tag)) {
            for start in entry.starts.iter().filter(|start| self.is_declared(start, site)) {
                let pointer = [start.as_str(), &entry.id].concat();
                if self.gives(&pointer, site, entry.reading.as_ref().unwrap_or(&tag), &tag) {
                    return Ok(pointer);
                }
            }
        }
        self.add_entry(tag, site, word)
    }

    fn add_entry(&mut self, tag: Value, site: &Site<'_>, word: ElementKey) -> Result<String> {
        self.ids_to_write(&tag)?;
        let mut value = self.without_harmful_ids(tag, None);
        let id = match value.id() {
            Some(id) => Name::new(id),
            None => self.new_id(&value),
        };
        value.set_attribute(XML_ID, Some(&id));
        let library = self.library_for(word)?;
        self.add_structure(&self.draft_at(library, None)?, &value)?;
        let pointer = format!("#{id}");
        let reading = self.with_target(&pointer, site, Value::clone).filter(|reading| *reading != value);
        self.state.entries.get_or_insert_default().add(value, Entry { id, starts: own_starts(), reading });
        Ok(pointer)
    }

    /// Whether a pointer leads to a structure that reads as `reading`, and has the attributes of `tag`.
    fn gives(&self, pointer: &str, site: &Site<'_>, reading: &Value, tag: &Value) -> bool {
        self.with_target(pointer, site, |entry| entry == reading && has_attributes_of(entry, tag)) == Some(true)
    }

    fn with_target<T>(&self, pointer: &str, site: &Site<'_>, look: impl FnOnce(&Value) -> T) -> Option<T> {
        let home = self.home(0);
        let destination = Planner::new(&self.files).follow(&home, pointer, site.scope, site.key).ok()?;
        // A prefix that stands for a mere `#` is meant for other things than the tags of a library.
        if pointer.contains(':') && matches!(destination.lead.input, Ok(None)) {
            return None;
        }
        self.with_value_of(destination.referent, look)
    }

    fn with_value_of<T>(&self, referent: Referent, look: impl FnOnce(&Value) -> T) -> Option<T> {
        let Referent::Part(plan) = referent else { return None };
        // Several features in one `ana` make one structure, so none of them is a tag by itself.
        if plan.element.is_feature {
            return None;
        }
        let (built, _) = plan.build_once(&|| self.home(0).viewpoint(), &self.options().limits);
        built.0.as_ref().ok().map(|linked| look(&linked.value))
    }

    /// Whether other programs can tell what a pointer with this start means.
    fn is_declared(&self, start: &str, site: &Site<'_>) -> bool {
        let Some(prefix) = start.strip_suffix(':') else { return true };
        self.view.prefixes(prefix, At { member: 0, key: site.key }).next().is_some()
    }

    /// Lists a structure that an edit has just written, if it is an entry.
    pub(super) fn note_entry(&mut self, key: ElementKey) {
        let Some(mut entries) = self.state.entries.take() else { return };
        if is_in_library(&self.home(0), key) {
            self.list_entry(&self.home(0), key, &own_starts(), &mut entries);
        }
        self.state.entries = Some(entries);
    }

    /// The entries of the file, of the corpus above it, of the files that its tags come from, and of
    /// the libraries of the options.
    fn list_entries(&mut self) -> Entries {
        let mut entries = Entries::default();
        let mut tagsets = self.references().tagsets.clone();
        let views = std::iter::successors(Some(&self.view), |view| view.outer.as_ref().map(|(outer, _)| outer));
        let mut prefixes: Vec<String> = Vec::new();
        for view in views {
            self.list_entries_of(view, Shared::InLibraries, &own_starts(), &mut entries);
            for (_, prefix) in view.members.iter().flat_map(|member| &member.source.index.prefixes) {
                let start = format!("{}:", prefix.ident);
                if !prefixes.contains(&start) {
                    prefixes.push(start);
                }
            }
        }
        // Where a prefix leads is found by trying it on some id.
        let root = self.view.members[0].keys.start;
        for start in &prefixes {
            let lead = self.files.lead(&self.home(0), &format!("{start}x"), &Scope::default(), root);
            if let Ok(Ok(Some(input))) = lead.map(|lead| lead.input) {
                tagsets.push((start.clone(), input));
            }
        }
        let reached = tagsets.iter().map(|(_, input)| &input.view);
        let given: Vec<&Arc<View>> = self.files.libraries().filter_map(|library| library.view.as_ref()).collect();
        let mut listed = HashSet::default();
        for view in reached.chain(given.iter().copied()) {
            let is_new = listed.insert(view.source().identity.key());
            if !is_new {
                continue;
            }
            let is_same = |other: &Arc<View>| other.source().identity.key() == view.source().identity.key();
            let used = tagsets.iter().filter(|(_, input)| is_same(&input.view)).map(|(start, _)| start.clone());
            let starts = used.chain(prefixes.iter().cloned()).chain(self.address_of(view)).collect();
            let shared = if given.iter().any(|other| is_same(other)) { Shared::All } else { Shared::InLibraries };
            self.list_entries_of(view, shared, &starts, &mut entries);
        }
        entries
    }

    /// What a pointer into another file has before the id. Text that comes from no file uses its name.
    fn address_of(&self, library: &View) -> Option<String> {
        let path = library.source().identity.path()?;
        let directory = self.source().identity.path().and_then(Path::parent).or(path.parent())?;
        Some(relative_address(path, directory) + "#")
    }

    fn list_entries_of(&self, view: &Arc<View>, shared: Shared, starts: &Arc<[String]>, entries: &mut Entries) {
        for member in 0..view.members.len() {
            let input = Input { view: Arc::clone(view), member };
            let source = input.source();
            let structures = source.structures(ElementKey::default()..ElementKey::END);
            let declared = source.index.declared_structures.iter().copied();
            for key in structures.filter(|&key| shared == Shared::All || is_in_library(&input, key)).chain(declared) {
                self.list_entry(&input, key, starts, entries);
            }
        }
    }

    fn list_entry(&self, input: &Input, key: ElementKey, starts: &Arc<[String]>, entries: &mut Entries) {
        let Ok(Fetched::Unit(unit)) = input.fetch(key) else { return };
        let Some(id) = unit.value.id().map(|id| Name::new(id.trim_ascii())) else { return };
        let Ok(referent) = Planner::new(&self.files).referent(input, &id) else { return };
        if let Some(value) = self.with_value_of(referent, Value::clone) {
            entries.add(value, Entry { id, starts: Arc::clone(starts), reading: None });
        }
    }
}

fn own_starts() -> Arc<[String]> {
    Arc::new(["#".to_owned()])
}

pub(super) fn is_in_library(input: &Input, key: ElementKey) -> bool {
    input.source().index.is_in_library(key) || input.source().edits.entries.contains(&key)
}
