//! Tags the untagged words of a file by their endings, in place. Every other byte stays as it was.
//!
//!     cargo run --example tagger FILE

use tei_fs::Document;

tei_fs::include_fsd!("examples/data/tags.xml");

fn guess(text: &str) -> Word {
    match text {
        _ if text.ends_with("ed") => Word { tense: Some(WordTense::Past), ..Word::new(WordPos::Verb) },
        _ if text.ends_with("ly") => Word::new(WordPos::Adv),
        _ if text.ends_with('s') => Word { agr: Some(Agreement::new(AgreementNumber::Pl)), ..Word::new(WordPos::Noun) },
        _ => Word::new(WordPos::Noun),
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut document = Document::open(std::env::args().nth(1).ok_or("usage: tagger FILE")?)?;
    let untagged = document.words().filter(|word| word.element() == "w" && word.analyses().is_empty());
    let guesses: Vec<_> = untagged.map(|word| (word.handle(), guess(word.text()))).collect();
    for (word, tag) in &guesses {
        document.annotate(*word, tag)?;
    }
    document.save()?;
    println!("{} words tagged", guesses.len());
    Ok(())
}
