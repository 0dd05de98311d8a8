//! The laws of editing, on random edits of random texts.
//!
//! 1. An edit changes what it names, and no other word. One that is refused changes nothing.
//! 2. Valid stays valid. `.ci/edits` checks that against TEI's schema, on the files that these tests keep
//!    in the folder `TEI_FS_KEEP_EDITIONS`. That `check` still passes is tested here.
//! 3. What you see is what is saved.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use tei_fs::{Document, Fsd, Handle, Validator, Value};

use crate::random_texts::{DANGLING_IDS, DECLARATION, Dice, Edition, TAGS, dice};
use crate::support::{check, markup, shown_words, v};

/// A word as the laws see it.
#[derive(Clone, Debug, PartialEq)]
pub struct Seen {
    pub handle: Handle,
    /// Its text and its analyses.
    pub shown: String,
    /// The structures of its file that it holds or points at.
    structures: Vec<Handle>,
    is_faulty: bool,
}

pub fn seen_words(document: &Document) -> Vec<Seen> {
    let see = |(word, shown): (tei_fs::corpus::Word<'_>, String)| Seen {
        handle: word.handle(),
        shown,
        structures: word.held().chain(word.targets()).collect(),
        is_faulty: word.analyses().iter().any(tei_fs::Analysis::is_faulty),
    };
    document.words().zip(shown_words(document)).map(see).collect()
}

#[derive(Debug)]
enum Edit {
    Annotate(Handle, Vec<Value>),
    AddTo(Handle, Value),
    SetAttribute(Handle, &'static str, Option<&'static str>),
    Add(Value),
    AddSentence,
    SetFsd,
    Replace(Handle, Value),
    Remove(Handle),
}

/// Whether an edit may be of a structure itself, which reaches the words of other documents too.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Words,
    Structures,
}

/// A tag of its own, or a word's tag with a change. It may bring an id along.
fn random_tag(document: &Document, dice: &mut Dice, ids: &[&str]) -> Value {
    let tags: Vec<Value> = document.words().flat_map(|word| word.structures().flatten().collect::<Vec<_>>()).collect();
    if !tags.is_empty() && dice.one_in(3) {
        let mut tag = dice.pick(&tags);
        tag.set(["num"], v(dice.pick(&["sg", "pl"]))).unwrap();
        return tag;
    }
    let mut tag = v(dice.pick(TAGS));
    if dice.one_in(4) {
        tag.set_attribute("xml:id", Some(dice.pick(ids)));
    }
    tag
}

impl Edit {
    fn random(document: &Document, dice: &mut Dice, reach: Reach) -> Self {
        let safe_ids = ["new1", "new2", "N", "tag1", "tag2", "w3"];
        let ids = [&safe_ids, DANGLING_IDS].concat();
        let words: Vec<Handle> = document.words().map(|word| word.handle()).collect();
        let structures: Vec<Handle> = document.handles().collect();
        match dice.below(if reach == Reach::Structures && !structures.is_empty() { 16 } else { 12 }) {
            0..=7 if words.is_empty() => Self::AddSentence,
            0..=2 => Self::Annotate(dice.pick(&words), vec![random_tag(document, dice, &ids)]),
            3 | 4 => {
                let tags = (0..dice.below(4)).map(|_| random_tag(document, dice, &ids)).collect();
                Self::Annotate(dice.pick(&words), tags)
            }
            5 => Self::AddTo(dice.pick(&words), random_tag(document, dice, &ids)),
            6 => Self::SetAttribute(dice.pick(&words), "xml:id", Some(dice.pick(&ids))),
            7 => {
                let (name, value) = dice.pick(&[("xml:id", None), ("ana", None), ("lemma", Some("ž\"\n"))]);
                Self::SetAttribute(dice.pick(&words), name, value)
            }
            8 => Self::Add(random_tag(document, dice, &safe_ids[..3])),
            9 => Self::SetFsd,
            10 | 11 => Self::AddSentence,
            12 | 13 => Self::Replace(dice.pick(&structures), random_tag(document, dice, &safe_ids)),
            _ => Self::Remove(dice.pick(&structures)),
        }
    }

    fn name(&self) -> String {
        format!("{self:?}").chars().take_while(char::is_ascii_alphabetic).collect()
    }

    fn apply(&self, document: &mut Document) -> tei_fs::Result<()> {
        match self {
            Self::Annotate(word, tags) => document.annotate_all(*word, tags),
            Self::AddTo(word, tag) => document.add_to(*word, tag).map(drop),
            Self::SetAttribute(word, name, value) => document.set_attribute(*word, name, *value),
            Self::Add(tag) => document.add(tag).map(drop),
            Self::AddSentence => document.add_sentence(["new", "!"]).map(drop),
            Self::SetFsd => document.set_fsd(&Fsd::from_str(&markup(&DECLARATION.replace('¶', ""))).unwrap()),
            Self::Replace(structure, tag) => document.replace(*structure, tag),
            Self::Remove(structure) => document.remove(*structure),
        }
    }

    /// Whether the first law lets it change a word. A faulty word does not say what it points at.
    fn may_change(&self, word: &Seen) -> bool {
        match self {
            Self::Annotate(handle, _) | Self::AddTo(handle, _) => word.handle == *handle,
            Self::SetAttribute(handle, name, _) => word.handle == *handle && *name != "lemma",
            Self::Replace(structure, _) | Self::Remove(structure) => {
                word.structures.contains(structure) || word.is_faulty
            }
            Self::Add(_) | Self::AddSentence | Self::SetFsd => false,
        }
    }

    /// Applies it, checks the first law, and says whether it was accepted.
    fn is_accepted_by(&self, document: &mut Document) -> bool {
        let before = seen_words(document);
        let text = document.to_string();
        if self.apply(document).is_err() {
            assert_eq!(document.to_string(), text, "{self:?} was refused");
            assert_eq!(seen_words(document), before, "{self:?} was refused");
            return false;
        }
        let mut after = seen_words(document);
        if let Self::AddSentence = self {
            let added = after.split_off(after.len() - 2);
            assert_eq!([&added[0].shown, &added[1].shown], ["new", "!"], "{document}");
        }
        assert_eq!(after.len(), before.len(), "{self:?} in {document}");
        for (old, new) in before.iter().zip(&after).filter(|(old, _)| !self.may_change(old)) {
            assert_eq!((old.handle, &old.shown), (new.handle, &new.shown), "{self:?} in {document}");
        }
        if let Self::Annotate(handle, tags) = self {
            let word = document.words().find(|word| word.handle() == *handle).unwrap();
            let analyses: Vec<Value> = word.structures().flatten().collect();
            let are_among = |some: &[Value], others: &[Value]| some.iter().all(|tag| others.contains(tag));
            assert!(are_among(tags, &analyses) && are_among(&analyses, tags), "{self:?} in {document}");
        }
        true
    }
}

/// What `check` finds in a corpus: its errors, and its warnings of repeated ids.
fn faults(documents: &[Document]) -> Vec<String> {
    let mut faults = Vec::new();
    for document in documents {
        let findings = document.check(&Validator::new(), |error| faults.push(error.to_string())).unwrap();
        let warnings = findings.warnings().iter().map(ToString::to_string);
        faults.extend(warnings.filter(|warning| warning.contains(" used ")));
    }
    faults
}

/// Copies an edition into the folder that `.ci/edits` has named, if any.
pub fn keep(edition: &Edition, name: &str) {
    let Some(kept) = std::env::var_os("TEI_FS_KEEP_EDITIONS") else { return };
    let copy = Path::new(&kept).join(name);
    std::fs::create_dir_all(&copy).unwrap();
    for entry in edition.folder().read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), copy.join(entry.file_name())).unwrap();
    }
}

/// How often each kind of edit was tried, and how often accepted.
#[derive(Default)]
struct Tally {
    editions: usize,
    edits: BTreeMap<String, (usize, usize)>,
}

impl Tally {
    /// Edits all of an edition's documents, or with [`Reach::Structures`] one of them, and saves them.
    fn edit_and_save(&mut self, edition: &Edition, dice: &mut Dice, reach: Reach) {
        let mut documents = edition.documents();
        let was_sound = faults(&documents).is_empty();
        let only = (reach == Reach::Structures).then(|| dice.below(documents.len()));
        for _ in 0..=dice.below(8) {
            let index = only.unwrap_or_else(|| dice.below(documents.len()));
            let edit = Edit::random(&documents[index], dice, reach);
            let (tried, accepted) = self.edits.entry(edit.name()).or_default();
            *tried += 1;
            *accepted += usize::from(edit.is_accepted_by(&mut documents[index]));
        }
        if dice.one_in(2) {
            documents.iter().rev().try_for_each(Document::save).unwrap();
        } else {
            documents.iter().try_for_each(Document::save).unwrap();
        }

        let reopened = edition.documents();
        assert_eq!(reopened.len(), documents.len());
        for (index, (seen, saved)) in documents.iter().zip(&reopened).enumerate() {
            if only.is_none_or(|only| only == index) {
                assert_eq!(shown_words(seen), shown_words(saved), "{saved}");
            }
        }
        if was_sound {
            assert_eq!(faults(&reopened), [""; 0], "{}", reopened[0]);
        }
    }
}

#[test]
fn an_edit_changes_what_it_names_and_is_saved_as_it_is_seen() {
    let tally = RefCell::new(Tally::default());
    check(150, (dice(), dice()), |(mut for_text, mut for_edits)| {
        let mut tally = tally.borrow_mut();
        let edition = Edition::random(&mut for_text);
        tally.editions += 1;
        keep(&edition, &format!("edits-{}-before", tally.editions));
        tally.edit_and_save(&edition, &mut for_edits, Reach::Words);
        tally.edit_and_save(&edition, &mut for_edits, Reach::Structures);
        keep(&edition, &format!("edits-{}-after", tally.editions));
    });
    // An edit that was always refused would keep every law.
    let edits = tally.into_inner().edits;
    assert!(edits.len() == 8 && edits.values().all(|(tried, accepted)| accepted * 3 > *tried), "{edits:?}");
}
