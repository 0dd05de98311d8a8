//! A document, and after it one edit on each line: a letter, a digit that picks the target, and a
//! value. An edit that fails changes nothing, one that succeeds reads back, and the text stays XML.

#![no_main]

use tei_fs::{Document, Handle, Limits, Options, Value};

fn pick(handles: impl Iterator<Item = Handle>, digit: char) -> Option<Handle> {
    let handles: Vec<Handle> = handles.collect();
    handles.get(digit as usize % handles.len().max(1)).copied()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let limits = Limits::default().nodes(500).alternatives(100).entity_text(5000);
    let options = Options::new().limits(limits);
    let Some((xml, edits)) = text.split_once(";;") else { return };
    let Ok(mut document) = Document::parse_with(xml, &options) else { return };
    for line in edits.lines().take(8) {
        let mut characters = line.chars();
        let (Some(letter), Some(digit)) = (characters.next(), characters.next()) else { continue };
        let rest = characters.as_str();
        let before = document.to_string();
        let structure = pick(document.handles(), digit);
        let word = pick(document.words().map(|word| word.handle()), digit);
        // Pointers are followed on reading, and bare text in a collection is written as a string.
        let reads_back = !rest.contains(['@', '`']);
        let outcome = match (letter, structure, word, Value::parse_within(rest, limits)) {
            ('p', Some(structure), _, _) => {
                let Ok(value) = document.get::<Value>(structure) else { continue };
                let outcome = document.replace(structure, &value);
                assert_eq!(document.to_string(), before, "putting back what was read");
                outcome
            }
            ('r', Some(structure), _, Ok(value)) => document.replace(structure, &value).inspect(|()| {
                assert!(!reads_back || document.get::<Value>(structure).unwrap() == value);
            }),
            ('n', _, Some(word), Ok(value)) => document.annotate(word, &value).inspect(|()| {
                let word = document.words().find(|other| other.handle() == word);
                // A pointer that dangled stays, as a faulty analysis.
                let analyses = word.map(|word| Vec::from_iter(word.structures::<Value>().flatten()));
                assert!(!reads_back || analyses.is_none_or(|analyses| analyses == [value]));
            }),
            ('a', _, _, Ok(value)) => document.add(&value).map(drop),
            ('t', _, Some(word), Ok(value)) => document.add_to(word, &value).map(drop),
            ('d', Some(structure), _, _) => document.remove(structure),
            ('c', _, Some(word), _) => document.annotate_all(word, Vec::<Value>::new()),
            ('s', _, _, _) => document.add_sentence(rest.split(' ')).map(drop),
            ('l', _, Some(word), _) => {
                let (name, value) = rest.split_once('=').map_or((rest, None), |(name, value)| (name, Some(value)));
                document.set_attribute(word, name, value)
            }
            _ => continue,
        };
        assert!(outcome.is_ok() || document.to_string() == before, "a failed edit changed the text: {outcome:?}");
    }
    let reopened = Document::parse_with(&document.to_string(), &options).unwrap();
    let values = |document: &Document| Vec::from_iter(document.structures::<Value>().map(Result::ok));
    assert_eq!(values(&reopened), values(&document));
    let words = |document: &Document| {
        Vec::from_iter(document.words().map(|word| (word.text().to_owned(), word.structure::<Value>().ok())))
    };
    assert_eq!(words(&reopened), words(&document));
});
