//! Seeded generators, and short ways to write markup.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use tei_fs::{Fsd, Value};

/// Runs a property on the same cases every time. `TEI_FS_EFFORT` multiplies their number.
#[track_caller]
pub fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let effort: u32 = std::env::var("TEI_FS_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let config = Config {
        cases: cases * effort,
        failure_persistence: None,
        max_local_rejects: u32::MAX,
        max_shrink_iters: 2000,
        ..Config::default()
    };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |case| {
        property(case);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[track_caller]
pub fn v(notation: &str) -> Value {
    notation.parse().unwrap_or_else(|error| panic!("{notation}: {error}"))
}

/// [`check`] for a property that says whether its case was one to test. At least `least_percent` must be.
#[track_caller]
pub fn check_valid<S: Strategy>(cases: u32, least_percent: u32, strategy: S, property: impl Fn(S::Value) -> bool) {
    let all = Cell::new(0);
    let valid = Cell::new(0);
    check(cases, strategy, |case| {
        valid.set(valid.get() + u32::from(property(case)));
        all.set(all.get() + 1);
    });
    assert!(valid.get() * 100 >= all.get() * least_percent, "only {} of {} cases were valid", valid.get(), all.get());
}

/// A scratch folder with these files, whose text is [`markup`].
pub fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        let text = markup(text);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, if name.ends_with(".gz") { gzipped(text.as_bytes()) } else { text.into() }).unwrap();
    }
    folder
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

/// Each word as `text:analysis`, with the message in place of an analysis that cannot be read.
pub fn shown_words(document: &tei_fs::Document) -> Vec<String> {
    let analysis = |analysis: &tei_fs::Analysis| {
        analysis.value().map_or_else(|error| format!(":{}", error.message()), |value| format!(":{value}"))
    };
    document
        .words()
        .map(|word| word.text().to_owned() + &word.analyses().iter().map(analysis).collect::<String>())
        .collect()
}

/// Markup in which `«…»` stands for the value with that notation, and `«id = …»` for one with an id.
pub fn markup(template: &str) -> String {
    let expand = |(index, piece): (usize, &str)| match index % 2 {
        0 => piece.to_owned(),
        _ => {
            let (id, notation) = piece.split_once(" = ").map_or((None, piece), |(id, notation)| (Some(id), notation));
            let mut value = v(notation);
            value.set_attribute("xml:id", id);
            tei_fs::to_string(&value).unwrap().replacen(r#" xmlns="http://www.tei-c.org/ns/1.0""#, "", 1)
        }
    };
    template.split(['«', '»']).enumerate().map(expand).collect()
}

#[track_caller]
pub fn fsd(declarations: &str) -> Fsd {
    Fsd::from_str(&markup(&format!("<fsdDecl>{declarations}</fsdDecl>"))).unwrap()
}

pub fn structure(
    types: &'static [&'static str],
    names: &'static [&'static str],
    value: BoxedStrategy<String>,
) -> BoxedStrategy<String> {
    let parts =
        (select(types), subsequence(names, 0..=names.len().min(3)).prop_shuffle(), prop::collection::vec(value, 3));
    let write = |(name, names, values): (&str, Vec<&str>, Vec<String>)| {
        format!(
            "{name}[{}]",
            names.iter().zip(values).map(|(name, value)| format!("{name}: {value}")).collect::<Vec<_>>().join(", ")
        )
    };
    parts.prop_map(write).boxed()
}

/// The notation of values with labels, cycles, alternation, negation and collections. The members
/// of sets are `set_members`, or with none anything.
pub fn notation(atoms: &'static [&'static str], set_members: &'static [&'static str]) -> BoxedStrategy<String> {
    let leaf = prop_oneof![5 => select(atoms), 2 => select(&["#1", "#2"][..])].prop_map(String::from);
    let compound = move |inner: BoxedStrategy<String>| {
        let several =
            |inner: BoxedStrategy<String>| prop::collection::vec(inner, 0..3).prop_map(|members| members.join(", "));
        let in_set =
            if set_members.is_empty() { inner.clone() } else { select(set_members).prop_map(String::from).boxed() };
        prop_oneof![
            8 => structure(&["", "", "", "t", "u"], &["p", "q", "r"], inner.clone()),
            3 => (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a} | {b})")),
            2 => inner.clone().prop_map(|a| format!("~{a}")),
            1 => (1..3, inner.clone()).prop_map(|(label, a)| format!("(#{label} {a})")),
            1 => several(inner.clone()).prop_map(|members| format!("<{members}>")),
            1 => several(inner).prop_map(|members| format!("{{|{members}|}}")),
            1 => several(in_set).prop_map(|members| format!("{{{members}}}")),
        ]
    };
    leaf.prop_recursive(3, 12, 3, compound).boxed()
}

pub fn parsed(notation: impl Strategy<Value = String>) -> impl Strategy<Value = Value> {
    notation.prop_filter_map("a label's values clash", |text| text.parse().ok())
}

/// The result, or `None` for a clash.
#[track_caller]
pub fn unified(a: &Value, b: &Value) -> Option<Value> {
    a.unify(b).inspect_err(|error| assert!(error.is_clash(), "{a} with {b}: {error}")).ok()
}
