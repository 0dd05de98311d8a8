//! The markup that is written. It is a stored format: a change here needs a migration.

use std::collections::BTreeMap;

use serde::Serialize;
use tei_fs::{Bag, Not, OneOf, Pointer, Set, Shared, Symbol, Value};

use crate::support::v;

#[derive(Serialize)]
struct Marker;

#[derive(Serialize)]
struct Noun {
    #[serde(rename = "@xml:id")]
    id: &'static str,
    absent: Option<u8>,
    lemma: &'static str,
}

#[derive(Serialize)]
enum Word {
    Particle,
    Noun(Noun),
    Number(f64),
    Pair(u128, char),
    Verb { finite: bool },
}

#[track_caller]
pub fn assert_pinned(name: &str, written: &str) {
    let file = format!("{}/tests/golden/{name}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("TEI_FS_REWRITE_GOLDEN").is_some() {
        std::fs::write(&file, written).unwrap();
    }
    assert_eq!(written, std::fs::read_to_string(file).unwrap());
}

#[test]
fn the_markup_of_rust_values_is_pinned() {
    let noun = Noun { id: "n", absent: None, lemma: " <a>&\"\t\r\n" };
    let words =
        [Word::Particle, Word::Noun(noun), Word::Number(-0.0), Word::Pair(u128::MAX, 'ž'), Word::Verb { finite: true }];
    let shared = Shared::new(1);
    let wrappers =
        (Symbol::new("s"), Set::from([1]), Bag::from([Not(1)]), OneOf::from([1, 2]), [shared.clone(), shared]);
    let all = (
        words,
        [None, Some(None), Some(Some(1))],
        (),
        Marker,
        BTreeMap::from([("head", Pointer::new("#n"))]),
        wrappers,
    );
    assert_pinned("rust.xml", &tei_fs::to_string_pretty(&all).unwrap());
    assert_pinned("rust-compact.xml", &tei_fs::to_string(&all).unwrap());
}

#[test]
fn the_markup_of_every_kind_of_value_is_pinned_and_reads_back() {
    let value =
        v(r#"t[a: #1 [self: #1], b: #1, any: _, text: `x`, n: <1/3, 1e300, NaN, 0..INF, int(1..3), _, ~+, merge{a}>,
        d: default, alt: "" | {|@"https://example.org/"|}]"#);
    assert_pinned("value.xml", &tei_fs::to_string_pretty(&value).unwrap());
    assert_pinned("value.json", &serde_json::to_string(&value).unwrap());
    assert_eq!(tei_fs::from_str::<Value>(&tei_fs::to_string_pretty(&value).unwrap()).unwrap(), value);
}

#[test]
fn the_markup_of_a_declaration_is_pinned() {
    assert_pinned("grammar.xml", &crate::completion::grammar().to_xml().unwrap());
}
