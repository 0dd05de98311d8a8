//! All that a reader can see of some markup, so that the fast path and the general path can be compared. The
//! fuzz target `ways` uses this file too.

use std::collections::BTreeMap;

use serde::Deserialize;
use tei_fs::{Deserializer, Document, FeatureStructure, Limits, Options, Reader, Value};

#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "the fields are compared through `Debug`")]
struct Record<'a> {
    #[serde(rename = "@xml:id")]
    id: Option<String>,
    #[serde(borrow)]
    a: Option<&'a str>,
    b: Option<f64>,
    c: Option<Vec<i8>>,
    d: Option<Box<Flattened>>,
}

#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "the fields are compared through `Debug`")]
struct Flattened {
    #[serde(rename = "@n")]
    n: Option<u8>,
    #[serde(flatten)]
    rest: BTreeMap<String, Value>,
}

/// Only a part of it goes through serde's buffer.
#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "the fields are compared through `Debug`")]
struct PartlyBuffered {
    a: Option<Untagged>,
    d: Option<Untagged>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
#[expect(dead_code, reason = "the fields are compared through `Debug`")]
enum Untagged {
    Truth(bool),
    Other(Value),
}

#[derive(Debug, FeatureStructure)]
#[fs(rename_all = "lowercase")]
enum Letter {
    X,
    Y,
}

#[derive(Debug, FeatureStructure)]
#[fs(
    type = "t",
    cond("[a: x]", "[b: 1 | 2]"),
    cond("[c: +]", "[d: [a: y]]"),
    cond("[d: [b: 1]]", "[c: +]"),
    cond("[b: 2]", "[c: -]")
)]
struct Typed {
    #[fs(id)]
    id: Option<String>,
    a: Option<Letter>,
    #[fs(range = "int(0..3)")]
    b: Option<u8>,
    #[fs(default = false)]
    c: bool,
    d: Option<Box<Typed>>,
}

/// The positions of a value show only in errors, so it is validated against a declaration that it breaks.
fn shown(value: tei_fs::Result<Value>) -> String {
    format!("{:?}", value.map(|value| (tei_fs::to_string(&value), Typed::fsd().complete_as(&value, "t"))))
}

fn all_that_shows(bytes: &[u8], limits: Limits) -> Vec<String> {
    let options = Options::new().limits(limits);
    let deserializer = Deserializer::from_slice(bytes).with_options(options.clone());
    let mut reader = Reader::with_options(bytes, &options);
    let mut seen: Vec<String> = reader.by_ref().map(shown).collect();
    seen.push(format!("{:?}", reader.warnings()));
    seen.push(shown(deserializer.read()));
    seen.push(format!(
        "{:?}",
        deserializer.read::<Vec<Value>>().map(|values| Vec::from_iter(values.into_iter().map(Ok).map(shown)))
    ));
    seen.push(format!("{:?}", deserializer.read::<Vec<Record<'_>>>()));
    seen.push(format!("{:?}", deserializer.read::<Vec<Flattened>>()));
    seen.push(format!("{:?}", deserializer.read::<Vec<PartlyBuffered>>()));
    seen.push(format!("{:?}", deserializer.read::<Untagged>()));
    seen.push(format!("{:?}", deserializer.read::<Vec<Typed>>()));
    match Document::from_reader(bytes, &options) {
        Ok(document) => {
            seen.extend(document.structures().map(shown));
            for word in document.words() {
                let attributes = Vec::from_iter(word.attributes());
                seen.push(format!("{} {:?} {} {attributes:?}", word.place(), word.analyses(), word.text()));
                seen.push(format!("{:?} {}", word.sentence(), word.has_space_after()));
            }
            seen.push(format!("{:?}", document.warnings()));
        }
        Err(error) => seen.push(format!("{error:?}")),
    }
    seen
}

/// Says whether the typed structures could be read.
pub fn assert_both_ways_agree(bytes: &[u8], limits: Limits) -> bool {
    let fast = all_that_shows(bytes, limits);
    let general = all_that_shows(bytes, limits.general_way_only());
    for (fast, general) in fast.iter().zip(&general) {
        assert_eq!(fast, general, "{}", String::from_utf8_lossy(bytes));
    }
    assert_eq!(fast.len(), general.len());
    fast.iter().any(|shown| shown.starts_with("Ok([Typed"))
}
