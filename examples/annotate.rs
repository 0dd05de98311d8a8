//! Reads a TEI file into generated types, shows what defaults and rules add, rejects the analyses
//! that break a rule, and prints the file with the others completed.
//!
//!     cargo run --example annotate [FILE]

use tei_fs::{Document, Value};

tei_fs::include_fsd!("examples/data/tags.xml");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/text.xml");
    let mut document = Document::open(std::env::args().nth(1).as_deref().unwrap_or(sample))?;

    for word in document.annotations() {
        println!("{}", word.text());
        for (written, typed) in word.structures::<Value>().zip(word.structures::<Word>()) {
            written.iter().for_each(|written| println!("  written:   {written}"));
            match typed {
                Ok(analysis) => println!("  completed: {}", tei_fs::to_value(&analysis)?),
                Err(error) => println!("  rejected:  {error}"),
            }
        }
    }

    for handle in document.handles().collect::<Vec<_>>() {
        if let Ok(analysis) = document.get::<Word>(handle) {
            document.replace(handle, &analysis)?;
        }
    }
    print!("\n{document}");
    Ok(())
}
