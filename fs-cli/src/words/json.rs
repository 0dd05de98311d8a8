//! Words and annotations as JSON Lines.

use std::path::Path;

use tei_fs::corpus::cells::{FileName, TagCache, readable};
use tei_fs::corpus::{Matches, Word};
use tei_fs::{Analysis, Result};

use super::{WordWriter, write_each};
use crate::output::{Pieces, push_all, push_json};

/// An object is put together by hand, so that the JSON of a tag is made only once.
#[derive(Default)]
pub struct JsonLines {
    structures: TagCache<Vec<u8>>,
    file: FileName,
}

/// Adds a member to an object that has one already.
pub fn push_member(out: &mut Vec<u8>, key: &str, value: &(impl serde::Serialize + ?Sized)) {
    push_all(out, [",\"", key, "\":"]);
    push_json(out, value);
}

impl JsonLines {
    /// Opens an object with the members that say where something is.
    pub fn start(&mut self, out: &mut Vec<u8>, file: Option<&Path>, line: usize) {
        out.extend_from_slice(br#"{"file":"#);
        push_json(out, self.file.of(file));
        push_member(out, "line", &line);
    }

    /// Adds the members that words and annotations have in common, and closes the object.
    pub fn finish<'a>(
        &mut self,
        out: &mut Vec<u8>,
        id: Option<&str>,
        text: &str,
        attributes: impl Iterator<Item = (&'a str, &'a str)>,
        analyses: &[Analysis],
    ) {
        push_member(out, "id", &id);
        push_member(out, "text", text);
        out.extend_from_slice(br#","attributes":{"#);
        for (index, (name, value)) in attributes.filter(|&(name, _)| name != "xml:id").enumerate() {
            if index > 0 {
                out.push(b',');
            }
            push_json(out, name);
            out.push(b':');
            push_json(out, value);
        }
        out.push(b'}');
        out.extend_from_slice(self.structures.get(analyses, || structures_member(analyses)));
        out.push(b'}');
    }

    pub fn word(&mut self, out: &mut Vec<u8>, word: &Word<'_>) {
        self.start(out, word.file(), word.line());
        push_member(out, "sentence", &word.sentence());
        push_member(out, "element", word.element());
        self.finish(out, word.id(), word.text(), word.attributes(), word.analyses());
    }
}

fn structures_member(analyses: &[Analysis]) -> Vec<u8> {
    let structures: Vec<_> = readable(analyses).map(|value| value.simplified()).collect();
    let mut member = Vec::new();
    push_member(&mut member, "structures", &structures);
    member
}

impl WordWriter for JsonLines {
    fn document(&mut self, words: &mut Matches<'_>, sink: &mut Pieces<'_>) -> Result<()> {
        write_each(words, sink, |out, word, _| {
            self.word(out, word);
            out.push(b'\n');
        })
    }
}
