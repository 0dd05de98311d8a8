//! Prints how often each lemma occurs as a noun. The files are read on every core.
//!
//!     cargo run --example frequencies examples/data/text.xml

fn main() -> tei_fs::Result<()> {
    let corpus = tei_fs::corpus::Corpus::open(std::env::args_os().skip(1))?;
    let mut lemmas = corpus.query().pattern("[pos: noun]".parse()?).frequencies(["lemma"])?;
    for entry in &mut lemmas {
        let (cells, count) = entry?;
        println!("{count}\t{}", &cells[0]);
    }
    for warning in lemmas.warnings() {
        eprintln!("warning: {warning}");
    }
    Ok(())
}
