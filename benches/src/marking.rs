//! Marking words in a text that exists.

use tei_fs::{Document, Fs, Value};

use crate::measure::{Ratio, race, row};
use crate::scaling::scale;
use crate::texts::TAGS;

const WORDS: usize = 1_000_000;
const WORD: &str = "word";
const SENTENCE_LENGTH: usize = 20;
/// The bytes of a word and the space after it.
const STEP: usize = WORD.len() + 1;

fn tags() -> Vec<Fs> {
    let tag = |tag: usize| Fs::typed("tag").with("pos", Value::symbol(format!("p{}", tag % 20))).with("kind", tag / 20);
    (0..TAGS).map(tag).collect()
}

/// A text with no word marked.
fn edition(words: usize, paragraph_length: usize) -> String {
    let line = [WORD; SENTENCE_LENGTH].join(" ") + "\n";
    let paragraph = format!("<p>{}</p>\n", line.repeat(paragraph_length / SENTENCE_LENGTH));
    Document::new("Words").to_string().replace("  <p/>\n", &paragraph.repeat(words / paragraph_length))
}

/// Marks each word and each sentence. `tag` gets the document, the new word and its number.
fn marked(xml: &str, tag: impl Fn(&mut Document, tei_fs::Handle, usize)) -> Document {
    let mut document = Document::parse(xml).unwrap();
    let mut number = 0;
    for passage in document.passages().collect::<Vec<_>>() {
        for sentence in (0..passage.text().len()).step_by(SENTENCE_LENGTH * STEP) {
            let end = sentence + SENTENCE_LENGTH * STEP - 1;
            for start in (sentence..end).step_by(STEP) {
                let word = document.mark(passage.handle(), "w", start..start + WORD.len()).unwrap();
                tag(&mut document, word, number);
                number += 1;
            }
            document.mark(passage.handle(), "s", sentence..end).unwrap();
        }
    }
    assert_eq!(document.handles().count(), TAGS);
    document
}

fn marked_and_annotated(xml: &str, tags: &[Fs]) -> String {
    marked(xml, |document, word, number| document.annotate(word, &tags[number % TAGS]).unwrap()).to_string()
}

fn added_and_annotated(words: usize, tags: &[Fs]) -> String {
    let mut document = Document::new("Words");
    for first in (0..words).step_by(SENTENCE_LENGTH) {
        for (index, word) in document.add_sentence([WORD; SENTENCE_LENGTH]).unwrap().into_iter().enumerate() {
            document.annotate(word, &tags[(first + index) % TAGS]).unwrap();
        }
    }
    document.to_string()
}

/// The text, the tag and the place in its sentence of each word.
fn summary(xml: &str) -> Vec<(String, String, usize)> {
    let document = Document::parse(xml).unwrap();
    let summary = |word: tei_fs::corpus::Word<'_>| {
        (word.text().into(), word.attribute("ana").unwrap().into(), word.sentence_position())
    };
    document.words().map(summary).collect()
}

pub fn beside_adding() {
    let tags = tags();
    let xml = edition(WORDS, WORDS);
    let mut ours = String::new();
    let mut theirs = String::new();
    let times = race(1, || ours = marked_and_annotated(&xml, &tags), || theirs = added_and_annotated(WORDS, &tags));
    assert!(summary(&ours) == summary(&theirs));
    let job = format!("{WORDS} words of one paragraph through `mark` and `annotate`");
    row(&job, "`add_sentence` and `annotate`", times, Ratio::AsMuch);
}

pub fn in_paragraphs() {
    let tags = tags();
    let job = "words in paragraphs of 100, through `mark` and `annotate`";
    scale(job, WORDS / 10, |words| edition(words, 100), |xml| marked_and_annotated(xml, &tags));
}

pub fn in_one_paragraph() {
    let tags = tags();
    let job = "words in one paragraph, through `mark` and `annotate`";
    scale(job, WORDS / 10, |words| edition(words, words), |xml| marked_and_annotated(xml, &tags));
}

pub fn in_turns() {
    let tags = tags();
    let tag = |document: &mut Document, word, number: usize| {
        let id = format!("w{number}");
        document.set_attribute(word, "xml:id", Some(&id)).unwrap();
        document.annotate(word, &tags[number % TAGS]).unwrap();
        let read = document.word(&id).unwrap();
        assert!(read.text() == WORD && read.analyses().len() == 1);
    };
    let job = "words in one paragraph, through `mark`, `set_attribute`, `annotate` and `word` in turns";
    scale(job, WORDS / 100, |words| edition(words, words), |xml| marked(xml, tag));
}
