//! Two values in the text notation, with `;` between them, unify and complete without a panic.

#![no_main]

use std::sync::LazyLock;

use tei_fs::{Fsd, Limits, Value};

fn limits() -> Limits {
    Limits::default().nodes(5000).alternatives(100)
}

static GRAMMAR: LazyLock<Fsd> = LazyLock::new(|| {
    Fsd::from_path(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/data/grammar.xml")).unwrap().with_limits(limits())
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let values: Vec<Value> = text.splitn(2, ';').flat_map(|text| Value::parse_within(text, limits())).collect();
    let [a, b] = &values[..] else { return };
    drop((GRAMMAR.validate_strict(a), GRAMMAR.subsumes(a, b), Fsd::infer([a, b], "t")));
    if let Ok(full) = GRAMMAR.unify(a, b).and_then(|unified| GRAMMAR.complete(&unified)) {
        full.to_string().parse::<Value>().unwrap();
    }
});
