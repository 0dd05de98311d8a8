//! Changes one feature's value throughout a file, in place. Every other byte stays as it was.
//!
//!     cargo run --example retag FILE FEATURE OLD NEW

use tei_fs::{Document, Value};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, feature, old, new] = &arguments[..] else { return Err("usage: retag FILE FEATURE OLD NEW".into()) };
    let mut document = Document::open(file)?;
    let mut count = 0;
    for handle in document.handles().collect::<Vec<_>>() {
        let mut structure: Value = document.get(handle)?;
        if structure.get(feature).and_then(|value| value.as_str()) == Some(old) {
            structure.set([feature], Value::symbol(new))?;
            document.replace(handle, &structure)?;
            count += 1;
        }
    }
    document.save()?;
    println!("{count} retagged");
    Ok(())
}
