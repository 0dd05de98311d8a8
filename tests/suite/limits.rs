//! Each limit, through each of its settings.

use serde::Serialize;
use tei_fs::{Category, Document, Limits, Options, Result, Serializer, Value};

use crate::support::{fsd, markup, v};

/// The job fails at the lower limit, and only because of it.
#[track_caller]
fn assert_bounded<T>(setting: fn(Limits, usize) -> Limits, [low, high]: [usize; 2], job: impl Fn(Limits) -> Result<T>) {
    let error = job(setting(Limits::default(), low)).err().expect("the limit is passed");
    assert_eq!(error.classify(), Category::Limit, "{error}");
    assert_eq!(job(setting(Limits::default(), high)).err().map(|error| error.to_string()), None);
}

fn read(xml: &str, limits: Limits) -> Result<Vec<Value>> {
    Document::parse_with(&markup(xml), &Options::new().limits(limits))?.structures().collect()
}

#[test]
fn depth_bounds_reading_parsing_writing_and_completion() {
    let deep = v("[a: [a: [a: x]]]");
    assert_bounded(Limits::depth, [3, 4], |limits| read("«[a: [a: [a: x]]]»", limits));
    assert_bounded(Limits::depth, [3, 4], |limits| Value::parse_within("[a: [a: [a: x]]]", limits));
    assert_bounded(Limits::depth, [3, 4], |limits| deep.serialize(&mut Serializer::new(Vec::new()).limits(limits)));
    assert_bounded(Limits::depth, [1, 2], |limits| {
        std::collections::BTreeMap::from([("a", 1)]).serialize(&mut Serializer::new(Vec::new()).limits(limits))
    });
    assert_bounded(Limits::depth, [3, 4], |limits| deep.subsumes_within(&deep, limits));
    assert_bounded(Limits::depth, [3, 4], |limits| fsd("<fsDecl type='t'/>").with_limits(limits).complete(&deep));
}

#[test]
fn nodes_bound_a_structure_with_its_copies() {
    assert_bounded(Limits::nodes, [6, 20], |limits| {
        read("<p>«i = [a: 1, b: 2]»<fs><f name='x' fVal='#i'/><f name='y' fVal='#i'/></fs></p>", limits)
    });
}

#[test]
fn alternatives_bound_unification_and_a_declarations_logic() {
    let a = v("{|[a: 1], [a: 2], [a: 3]|}");
    let b = v("{|[b: 1], [b: 2], [b: 3]|}");
    assert_bounded(Limits::alternatives, [5, 6], |limits| a.unify_within(&b, limits));
    assert_bounded(Limits::alternatives, [5, 6], |limits| fsd("<fsDecl type='t'/>").with_limits(limits).unify(&a, &b));
}

#[test]
fn a_range_is_read_within_the_limits_that_are_set() {
    let numbers = Vec::from_iter((0..20).map(|number| number.to_string())).join(" | ");
    let xml = markup(&format!("<fsDecl type='t'><fDecl name='a'><vRange>«{numbers}»</vRange></fDecl></fsDecl>"));
    assert_bounded(Limits::alternatives, [5, 50], |limits| {
        Document::parse_with(&xml, &Options::new().limits(limits))?.fsd()
    });
}

#[test]
fn entity_text_bounds_what_entities_produce() {
    let xml = format!(
        "<!DOCTYPE p [<!ENTITY a '{}'><!ENTITY b '{}'>]><p>{}</p>",
        "x".repeat(50),
        "&a;".repeat(20),
        "&b;".repeat(20)
    );
    assert_bounded(Limits::entity_text, [1000, 30_000], |limits| read(&xml, limits));
}

#[test]
fn numbers_and_surrounding_elements_have_fixed_bounds() {
    assert!("1e989".parse::<Value>().is_ok() && "1e991".parse::<Value>().is_err());
    let nested = "<p>".repeat(5000) + &"</p>".repeat(5000);
    assert_bounded(Limits::depth, [256, 1250], |limits| read(&nested, limits));
}

#[test]
fn a_list_five_thousand_deep_is_written_under_a_raised_limit() {
    #[derive(Serialize)]
    struct Nested(Vec<Nested>);
    let mut deep = (0..5000).fold(Nested(Vec::new()), |inner, _| Nested(vec![inner]));
    assert_bounded(Limits::depth, [256, 6000], |limits| {
        deep.serialize(&mut Serializer::new(Vec::new()).limits(limits))
    });
    // Rust's own `Drop` would recurse.
    while let Some(inner) = deep.0.pop() {
        deep = inner;
    }
}
