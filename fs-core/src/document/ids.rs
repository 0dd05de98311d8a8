//! Which ids an edit may bring into a document, and the ids of new entries.
//!
//! A new id could change words that the edit does not name: by hiding an id of a library, or by
//! answering a pointer that dangled. It could also repeat one of another part of the corpus.

use std::path::Path;
use std::sync::{Arc, PoisonError};

use super::read::Document;
use crate::error::{Error, Result};
use crate::file::Source;
use crate::markup::check_id;
use crate::place::{File, Place};
use crate::pointers::{At, CorpusIds, Home, Input, bad_pointer, relative_address};
use crate::value::{Atom, Name, Value};
use crate::warning::{Warning, WarningKind, Warnings};
use crate::xml::ElementKey;

/// The readable part of an id is cut to this length, and then a hash tells it from others.
const LONGEST_STEM: usize = 28;

/// A file's name for a message.
pub(super) fn shown(file: &File) -> String {
    file.as_deref().map_or("the input".into(), |file| format!("`{}`", file.display()))
}

impl Document {
    /// The library that has this id, so that the same id in the document would hide it.
    fn library_with_id(&self, id: &str) -> Option<Input> {
        let home = self.home(0);
        let has_id = |other: &Input| {
            other.identity().key() != home.identity().key() && !other.source().candidates(id).is_empty()
        };
        self.files.inputs_beyond(&home, id).into_iter().find(has_id)
    }

    /// Whether nothing that the document can see has this id, or points at it.
    pub(super) fn is_unheard_of(&mut self, id: &str) -> bool {
        !self.is_id_in_use(id, None) && self.library_with_id(id).is_none() && !self.was_pointed_at(id)
    }

    /// Drops the ids that an analysis has brought along from elsewhere, unless they can do no harm. Those
    /// of the structure that it replaces stay.
    pub(super) fn without_harmful_ids(&mut self, mut analysis: Value, replaced: Option<ElementKey>) -> Value {
        let own = replaced.and_then(|key| self.home(0).ids_at(key)).unwrap_or_default();
        analysis.retain_ids(|id| {
            own.iter().any(|own| own == id)
                || (check_id(id).is_ok() && self.file_mark().is_none() && self.is_unheard_of(id))
        });
        analysis
    }

    /// Fails unless a user may give these ids to the unit or tag at `except`, or to a new `structure`.
    pub(super) fn refuse_taken_ids(
        &self,
        ids: &[Name],
        except: Option<ElementKey>,
        structure: Option<&Value>,
    ) -> Result<()> {
        self.refuse_ids_in_use(ids, except)?;
        for id in ids {
            // A true copy of a library's entry may hide it, since no word can tell them apart.
            let is_true_copy = || {
                let hidden = || self.get(id.as_str().into()).and_then(|linked| linked.whole()).ok();
                structure.is_some_and(|structure| structure.id() == Some(id) && hidden().as_ref() == Some(structure))
            };
            if let Some(library) = self.library_with_id(id).filter(|_| !is_true_copy()) {
                return Err(bad_pointer(format!(
                    "the id `{id}` would hide that of {}: give another, or none",
                    shown(library.file())
                )));
            }
            let stretch = self.stretch.unwrap_or(0);
            let other = self.with_corpus_ids(|ids| ids.other_owner(id, &self.view, stretch, &self.files.commons));
            if let Some(file) = other.flatten() {
                return Err(bad_pointer(format!("the id `{id}` is already in use in {}", shown(&file))));
            }
        }
        Ok(())
    }

    /// Fails if an id would answer the dangling `ana` of another element than `word`. Only an entry of a
    /// library is meant to do that.
    pub(super) fn refuse_answering(&mut self, ids: &[Name], word: ElementKey) -> Result<()> {
        for id in ids {
            let mut waiting = self.references_to(id).into_iter().filter(|reference| reference.is_analysis());
            let nearby = waiting.find(|reference| reference.own_key() != Some(word));
            if let Some(place) =
                nearby.map(|other| self.place_of_element(other.at)).or_else(|| self.part_pointing_at(id))
            {
                let message = format!("the id `{id}` would change this element, which points at it: give another");
                return Err(bad_pointer(message).placed(&place));
            }
        }
        Ok(())
    }

    /// Tells the other documents of the corpus of ids that a user has given.
    pub(super) fn claim_ids(&self, given: &[Name]) {
        for id in given {
            self.with_corpus_ids(|ids| ids.claim(id, &self.view, self.stretch.unwrap_or(0), &self.files.commons));
        }
    }

    /// Gives `None` unless the document includes parts, or is one.
    fn with_corpus_ids<T>(&self, work: impl FnOnce(&mut CorpusIds) -> T) -> Option<T> {
        if !self.view.is_in_corpus() {
            return None;
        }
        let ids = self.files.commons.corpus_ids(&self.view).ok()?;
        let mut ids = ids.lock().unwrap_or_else(PoisonError::into_inner);
        Some(work(&mut ids))
    }

    /// Starts the check of a part, so that later parts which are done sooner need not read it again.
    pub(crate) fn offer_ids(&self) {
        if self.view.outer.is_some() && self.is_first_stretch() {
            self.with_corpus_ids(|ids| ids.offer(&self.view));
        }
    }

    /// Warns of the ids of a part that an earlier file of its corpus has too.
    pub(crate) fn warn_of_shared_ids(&self, warnings: &mut Warnings) {
        if self.view.outer.is_none() || !self.is_first_stretch() {
            return;
        }
        let all = self.with_corpus_ids(|ids| ids.shared_by(&self.view, &self.files.commons)).unwrap_or_default();
        // Going by the ids as they now stand keeps their order, and misses those that an edit took away.
        for of_element in all.chunk_by(|a, b| a.at == b.at) {
            for id in self.home(of_element[0].at.member).ids_at(of_element[0].at.key).unwrap_or_default() {
                let Ok(index) = of_element.binary_search_by_key(&Source::id_hash(&id), |shared| shared.hash) else {
                    continue;
                };
                let shared = &of_element[index];
                warnings.add_about(WarningKind::RepeatedId, "parts", || {
                    let message = format!(
                        "the id `{id}` is also used in {}, so the corpus is not valid as a whole: rename one",
                        shown(&shared.earlier_file)
                    );
                    Warning::new(WarningKind::RepeatedId, message, self.place_of_element(shared.at))
                });
            }
        }
    }

    pub(super) fn place_of_element(&self, at: At) -> Place {
        let source = &self.view.members[at.member].source;
        Place::new(source.file.clone(), source.text.position(at.key.offset()))
    }

    /// What ends the new ids of a file that is spliced together with others. It comes from the file's
    /// place among them, so parts can be annotated in any order, and at the same time.
    fn file_mark(&self) -> Option<String> {
        let path = self.source().identity.path()?;
        let name = if self.view.is_in_corpus() {
            let outermost: &Arc<_> = self.view.outermost();
            let address = relative_address(path, outermost.source().identity.path().and_then(Path::parent)?);
            let own = &self.view.members[0];
            let element = if own.is_selected { own.keys.start.offset() } else { 0 };
            format!("{address} {element} {}", self.stretch.unwrap_or(0))
        } else if self.is_fragment() {
            path.file_name()?.to_string_lossy().into_owned()
        } else {
            return None;
        };
        Some(format!("{:012x}", long_hash(&name) >> 16))
    }

    /// Whether the root is a piece of a text, such as a `div`, which can only be meant for inclusion.
    fn is_fragment(&self) -> bool {
        let root = self.source().start_tag(self.source().index.root);
        root.is_ok_and(|root| {
            self.is_of_tei(&root) && !matches!(root.local_name(), "TEI" | "teiCorpus" | "text" | "body")
        })
    }

    /// An id made of the entry's type and atoms, such as `noun.pl`. The same entry gets the same id.
    pub(super) fn new_id(&mut self, entry: &Value) -> Name {
        let ending = self.file_mark().map(|mark| format!("-{mark}")).unwrap_or_default();
        let spelled = words_of(entry).join(".");
        let is_allowed = |c: &char| c.is_ascii_alphanumeric() || matches!(c, '.' | '_' | '-');
        let mut stem: String = spelled.chars().filter(is_allowed).take(LONGEST_STEM).collect();
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
            stem.insert_str(0, "fs");
        }
        let plain = format!("{stem}{ending}");
        if stem == spelled && self.is_unheard_of(&plain) {
            return plain.into();
        }
        let stem = stem.trim_end_matches('.');
        let mut hash = short_hash(&entry.to_string()) & 0xF_FFFF;
        // Equal entries with other attributes have the same hash. So the search goes on from a number
        // that none of them has started at.
        let mut step = self.source().edits.structures.len() as u32 + 1;
        loop {
            let id = format!("{stem}-{hash:05x}{ending}");
            if self.is_unheard_of(&id) {
                return id.into();
            }
            hash = hash.wrapping_add(step);
            step = 1;
        }
    }
}

/// The types and the atoms of the features, with the name of a feature in place of a `+`.
fn words_of(entry: &Value) -> Vec<String> {
    let mut words = Vec::new();
    for node in entry.nodes() {
        if let Some(type_name) = node.type_name() {
            words.push(type_name.to_string());
        }
        for edge in node.edges() {
            match entry.node(edge.target()).atom() {
                Some(Atom::Symbol(text) | Atom::String(text) | Atom::Text(text)) => words.push(text.to_string()),
                Some(Atom::Binary(true)) => words.push(edge.name().to_string()),
                Some(Atom::Number(number)) => words.push(number.to_string()),
                _ => {}
            }
        }
    }
    words
}

/// FNV-1a in 32 bits. Ids are stored, so no update of a library may change their hash.
fn short_hash(text: &str) -> u32 {
    text.bytes().fold(0x811C_9DC5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

/// FNV-1a in 64 bits, with a last round that spreads the final bytes over the upper bits.
fn long_hash(text: &str) -> u64 {
    let bytes = text.bytes().chain([0; 4]);
    bytes.fold(0xCBF2_9CE4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3))
}

pub(super) fn would_dangle(id: &str, pointing: &Place) -> Error {
    let message = format!("the edit would drop the id `{id}`, at which this element points: change the pointer first");
    bad_pointer(message).placed(pointing)
}
