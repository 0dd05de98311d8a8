//! Any text gives a declaration or an error, and each of its types can be completed or refused.

#![no_main]

use tei_fs::{Document, Fs, Limits, Options};

libfuzzer_sys::fuzz_target!(|xml: &str| {
    let options = Options::new().limits(Limits::default().depth(30).nodes(2000).alternatives(100).entity_text(5000));
    let Ok(fsd) = Document::parse_with(xml, &options).and_then(|document| document.fsd()) else { return };
    fsd.type_names().for_each(|name| drop(fsd.validate_strict(&Fs::typed(name))));
    if let Ok(written) = fsd.to_xml() {
        drop(Document::parse_with(&written, &options).unwrap().fsd());
    }
});
