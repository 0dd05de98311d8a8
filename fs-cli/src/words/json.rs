//! Words and annotations as JSON Lines.

use std::path::Path;

use tei_fs::corpus::Word;
use tei_fs::{Analysis, Document, Result};

use super::{Analyser, FileName, TagCache, WordWriter, each_word, readable};
use crate::batch::Sink;
use crate::output::push_json;

/// An object is put together by hand, so that the JSON of a tag is made only once.
#[derive(Default)]
pub struct JsonLines {
    structures: TagCache<Vec<u8>>,
    file: FileName,
}

/// Adds a member to an object that has one already.
pub fn push_member(out: &mut Vec<u8>, key: &str, value: &(impl serde::Serialize + ?Sized)) {
    [",\"", key, "\":"].iter().for_each(|piece| out.extend_from_slice(piece.as_bytes()));
    push_json(out, value);
}

impl JsonLines {
    pub fn start(&mut self, out: &mut Vec<u8>, file: Option<&Path>, line: usize) {
        out.extend_from_slice(br#"{"file":"#);
        push_json(out, self.file.of(file));
        push_member(out, "line", &line);
    }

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
            out.extend((index > 0).then_some(b','));
            push_json(out, name);
            out.push(b':');
            push_json(out, value);
        }
        out.push(b'}');
        out.extend_from_slice(self.structures.get(analyses, || {
            let mut member = Vec::new();
            push_member(&mut member, "structures", &Vec::from_iter(readable(analyses).map(|value| value.simplified())));
            member
        }));
        out.push(b'}');
    }

    pub fn word(&mut self, out: &mut Vec<u8>, word: &Word<'_>) {
        self.start(out, word.file(), word.line());
        push_member(out, "sentence", &word.sentence());
        push_member(out, "element", word.element());
        self.finish(out, word.id(), word.text(), word.attributes(), word.analyses());
    }
}

impl WordWriter for JsonLines {
    fn document(&mut self, document: &Document, analyser: &Analyser, sink: &mut Sink<'_>) -> Result<()> {
        each_word(document, analyser, sink, |word, _, sink| {
            self.word(&mut sink.out, &word);
            sink.out.push(b'\n');
        })
    }
}
