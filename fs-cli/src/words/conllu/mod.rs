//! Words as CoNLL-U, the format of Universal Dependencies.

mod ids;
mod sentence;
mod tags;
mod text;

use std::collections::BTreeMap;

use tei_fs::Result;
use tei_fs::corpus::{Matches, Query, Sink, Word};

use self::ids::SentenceIds;
use self::sentence::Sentence;
pub use self::tags::Fields;
use self::tags::Tagger;
use crate::listener::{Listener, follow};
use crate::output::PIECE;

/// Words outside all sentences are cut into blocks of this many, which other programs can still hold.
const LONGEST_BLOCK: usize = 10_000;

pub fn write(query: &Query, fields: Fields, listener: &mut dyn Listener) {
    let run = query.run(Some(fields.columns.clone()), move || {
        let mut tagger = Tagger::new(fields.clone());
        move |words: &mut Matches<'_>, sink: &mut Sink<'_, Sentence>| write_document(words, &mut tagger, sink)
    });
    let mut ids = SentenceIds::default();
    follow(run, listener, |sentence, listener| {
        listener.results(format!("# sent_id = {}\n", ids.unique(&sentence)).as_bytes());
        listener.results(sentence.lines.as_bytes());
    });
}

/// The words of a sentence so far.
#[derive(Default)]
struct Gathered<'d> {
    words: Vec<Word<'d>>,
    is_whole: bool,
}

fn write_document(words: &mut Matches<'_>, tagger: &mut Tagger, sink: &mut Sink<'_, Sentence>) -> Result<()> {
    tagger.start_document();
    // By their numbers. The sentence of a note waits here for the end of the one that it interrupts.
    let mut waiting = BTreeMap::<usize, Gathered<'_>>::new();
    let mut unsent = 0;
    let outcome = words.each_word(sink, |word, _, sink| {
        let gathered = waiting.entry(word.sentence_number()).or_default();
        gathered.words.push(word.clone());
        let is_too_long = gathered.words.len() >= LONGEST_BLOCK && word.sentence_handle().is_none();
        gathered.is_whole = word.ends_sentence() || is_too_long;
        while let Some(first) = waiting.first_entry().filter(|first| first.get().is_whole) {
            let sentence = Sentence::of(&first.remove().words, tagger);
            unsent += sentence.lines.len();
            sink.push(sentence);
        }
        if unsent >= PIECE {
            sink.flush();
            unsent = 0;
        }
    });
    // Some are left if a faulty declaration has ended the document early.
    for gathered in waiting.into_values() {
        sink.push(Sentence::of(&gathered.words, tagger));
    }
    outcome
}
