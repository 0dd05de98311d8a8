//! Up to four files, with `;;` between them, include each other in any way. Reading them ends, and
//! shows nothing of a file outside their directory.

#![no_main]

use std::sync::LazyLock;

use tei_fs::corpus::Corpus;
use tei_fs::{Limits, Options, Validator, Value};

/// No input holds this text, since XML has it only as a reference and inputs with those are passed over.
const OUTSIDE: &str = "\u{10FFFD}";

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("in")).unwrap();
    let outside = format!("<w xml:id='a'>{OUTSIDE}<fs xml:id='b' type='{OUTSIDE}'/></w>");
    std::fs::write(folder.path().join("out.xml"), outside).unwrap();
    folder
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    if text.contains(OUTSIDE) || text.contains("&#") {
        return;
    }
    let inside = FOLDER.path().join("in");
    let mut files = text.split(";;");
    for name in ["a.xml", "b.xml", "c.xml", "d.xml"] {
        let xml = files.next().unwrap_or("<p/>").replace(" XI", " xmlns:xi='http://www.w3.org/2001/XInclude'");
        std::fs::write(inside.join(name), xml).unwrap();
    }
    let options = Options::new().limits(Limits::default().nodes(5000).alternatives(100).entity_text(5000));
    let start = if text.len().is_multiple_of(2) { inside.join("a.xml") } else { inside };
    for document in Corpus::open_with([start], &options).unwrap().documents().flatten() {
        for word in document.words() {
            let shown = format!("{} {:?}", word.text(), word.structure::<Value>().map(|value| value.to_string()).ok());
            assert!(!shown.contains(OUTSIDE) && !shown.contains("10fffd"));
        }
        document.annotations().for_each(drop);
        drop(document.check(&Validator::new(), drop));
    }
});
