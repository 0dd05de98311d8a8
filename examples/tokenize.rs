//! Marks the sentences, words and punctuation of a TEI file by Unicode's rules, in place. Every old byte stays,
//! and a file that is tokenized already is left as it is.
//!
//!     cargo run --example tokenize FILE

use std::ops::Range;

use tei_fs::Document;
use unicode_segmentation::UnicodeSegmentation;

/// The element and the bytes of each word, punctuation mark and sentence of a text.
fn segments(text: &str) -> Vec<(&'static str, Range<usize>)> {
    // U+FFFD stands for a glyph with no mapping. Mostly that is a letter, so one of as many bytes takes its place.
    let text = text.replace('\u{FFFD}', "ꝛ");
    let mut segments = Vec::new();
    for (start, token) in text.split_word_bound_indices() {
        if !token.trim().is_empty() {
            let element = if token.contains(char::is_alphanumeric) { "w" } else { "pc" };
            segments.push((element, start..start + token.len()));
        }
    }
    for (start, sentence) in text.split_sentence_bound_indices() {
        if !sentence.trim().is_empty() {
            segments.push(("s", start..start + sentence.len()));
        }
    }
    segments
}

/// Whether most of the text lies in words. Many editions have a `w` or a `pc` here and there.
fn is_tokenized(document: &Document) -> bool {
    let tokens = document.words().filter(|word| matches!(word.element(), "w" | "pc"));
    let in_tokens: usize = tokens.map(|token| token.text().len()).sum();
    let in_all: usize = document.passages().map(|passage| passage.text().replace(' ', "").len()).sum();
    in_tokens > 0 && in_tokens * 2 >= in_all
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut document = Document::open(std::env::args().nth(1).ok_or("usage: tokenize FILE")?)?;
    if is_tokenized(&document) {
        println!("tokenized already");
        return Ok(());
    }
    let mut marked = 0;
    let mut refused = 0;
    for passage in document.passages().collect::<Vec<_>>() {
        for (element, range) in segments(passage.text()) {
            // A refusal changes nothing. The range may be a word already, or lie where TEI allows none.
            match document.mark(passage.handle(), element, range) {
                Ok(_) => marked += 1,
                Err(error) => {
                    eprintln!("{error}");
                    refused += 1;
                }
            }
        }
    }
    if marked > 0 {
        document.save()?;
    }
    println!("{marked} marked, {refused} refused");
    Ok(())
}
