//! A pattern and some analyses, with `;` between them, match or do not. A word that certainly
//! matches a pattern with no negation also matches it possibly.

#![no_main]

use tei_fs::corpus::{Pattern, Word};
use tei_fs::{Document, Limits, Options, Value};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut pieces = text.split(';');
    let notation = pieces.next().unwrap_or_default();
    let Ok(pattern) = notation.parse::<Pattern>() else { return };
    let limits = Limits::default().nodes(500).alternatives(100);
    let analyses = pieces.take(4).flat_map(|text| tei_fs::to_string(&Value::parse_within(text, limits)?));
    let words: String = analyses.map(|xml| format!("<w lemma='a' msd='N=s,p'>b{xml}</w>")).collect();
    let document = Document::parse_with(&format!("<s>{words}</s>"), &Options::new().limits(limits)).unwrap();
    let words: Vec<Word> = document.words().collect();
    let certain = pattern.clone().certain(true);
    for start in 0..words.len() {
        let lengths = (pattern.match_length(&words[start..]), certain.match_length(&words[start..]));
        if let (Ok(possibly), Ok(certainly)) = lengths {
            assert!(possibly.max(certainly) <= Some(pattern.longest()));
            assert!(certainly <= possibly || text.contains('~'), "{certainly:?}, {possibly:?}");
        }
    }
});
