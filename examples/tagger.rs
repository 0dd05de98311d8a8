//! Marks the words of an edition and tags them by their endings, in place. Every old byte stays as it was.
//!
//!     cargo run --example tagger FILE

use tei_fs::Document;
use unicode_segmentation::UnicodeSegmentation;

tei_fs::include_fsd!("examples/data/tags.xml", rename("word" = Tag, TagPos = Pos, TagTense = Tense));

fn guess(text: &str) -> Tag {
    match text {
        "the" | "The" => Tag::new(Pos::Det),
        _ if text.ends_with("ed") => Tag { tense: Some(Tense::Past), ..Tag::new(Pos::Verb) },
        _ if text.ends_with("ly") => Tag::new(Pos::Adv),
        _ if text.ends_with('s') => Tag { agr: Some(Agreement::new(AgreementNumber::Pl)), ..Tag::new(Pos::Noun) },
        _ => Tag::new(Pos::Noun),
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut document = Document::open(std::env::args().nth(1).ok_or("usage: tagger FILE")?)?;
    if !document.words().any(|word| word.element() == "w") {
        for passage in document.passages().collect::<Vec<_>>() {
            for (start, text) in passage.text().unicode_word_indices() {
                // TEI allows no word in some elements, such as `idno`. A refusal changes nothing.
                if let Err(refusal) = document.mark(passage.handle(), "w", start..start + text.len()) {
                    eprintln!("{refusal}");
                }
            }
        }
    }
    let untagged = document.words().filter(|word| word.element() == "w" && word.analyses().is_empty());
    let guesses: Vec<_> = untagged.map(|word| (word.handle(), guess(word.text()))).collect();
    for (word, tag) in &guesses {
        document.annotate(*word, tag)?;
    }
    document.save()?;
    println!("{} words tagged", guesses.len());
    Ok(())
}
