//! Reads each word's tag into types made from the declaration, and shows what its defaults and rules
//! add, and which tag breaks one.
//!
//!     cargo run --example annotate [FILE]

use tei_fs::{Document, Value};

// With `underspecified`, a field can hold a choice, as "fish" needs for its number.
tei_fs::include_fsd!("examples/data/tags.xml", underspecified);

fn main() -> tei_fs::Result<()> {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/text.xml");
    let document = Document::open(std::env::args().nth(1).as_deref().unwrap_or(sample))?;

    println!("{:11}{:62}THE DECLARATION SAYS", "WORD", "ITS TAG IN THE FILE");
    for word in document.words().filter(|word| !word.analyses().is_empty()) {
        let written: Value = word.structure()?;
        let verdict = match word.structure::<Word>().and_then(tei_fs::to_value) {
            Ok(completed) => {
                let added = completed.features().filter(|(name, _)| written.get(name).is_none());
                added.fold("ok".to_owned(), |verdict, (name, value)| format!("{verdict}, and adds {name}: {value}"))
            }
            Err(error) => format!("WRONG: {}", error.message()),
        };
        println!("{:11}{written:62}{verdict}", word.text());
    }
    Ok(())
}
