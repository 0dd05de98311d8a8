//! Any bytes give values or errors by every route, a stream and a document agree, and what is
//! read can be written and read again.

#![no_main]

use tei_fs::{Deserializer, Document, Limits, Options, Reader, Value};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let options = Options::new().limits(Limits::default().nodes(5000).alternatives(100).entity_text(5000));
    Reader::with_options(bytes, &options).for_each(drop);
    drop(Deserializer::from_slice(bytes).with_options(options.clone()).read::<Vec<Value>>());
    let Ok(mut document) = Document::from_reader(bytes, &options) else { return };
    let unfollowed = options.clone().follow_pointers(false);
    let indexed = Document::from_reader(bytes, &unfollowed).unwrap();
    let outcome = |read: tei_fs::Result<Value>| read.map_err(|error| (error.line(), error.column()));
    assert_eq!(
        Reader::with_options(bytes, &unfollowed).map(outcome).collect::<Vec<_>>(),
        indexed.structures().map(outcome).collect::<Vec<_>>()
    );
    drop(document.warnings());
    document.annotations().for_each(|annotation| drop((annotation.text(), annotation.structure::<Value>())));
    for handle in document.handles().take(3).collect::<Vec<_>>() {
        let Ok(value) = document.get::<Value>(handle) else { continue };
        if let Ok(xml) = tei_fs::to_string_pretty(&value) {
            Deserializer::from_str(&xml).with_options(Options::new().follow_pointers(false)).read::<Value>().unwrap();
        }
        drop((document.replace(handle, &value), document.set_ana(handle, "#a"), document.add(&value)));
    }
    Document::parse(&document.to_string()).unwrap();
});
