//! The laws of unification and subsumption, and their cost on big inputs.

use proptest::prelude::*;
use tei_fs::{Category, Limits, Value};

use crate::support::{check, notation, parsed, unified, v};

const ATOMS: &[&str] =
    &["_", "_", "a", "b", "a", "\"a\"", "+", "2", "1..3", "int(2..5)", "[]", "merge<<a>, b>", "@\"#w\""];

fn values() -> impl Strategy<Value = Value> {
    parsed(notation(ATOMS, &["a", "b", "_", "a | b", "~a", "1..3", "2"]))
}

#[track_caller]
fn assert_equivalent(a: Option<Value>, b: Option<Value>) {
    match (&a, &b) {
        (Some(a), Some(b)) => assert!(a.subsumes(b).unwrap() && b.subsumes(a).unwrap(), "{a} is not {b}"),
        _ => assert_eq!(a, b),
    }
}

#[test]
fn unification_is_commutative_and_subsumed_by_its_inputs() {
    check(3000, (values(), values()), |(a, b)| {
        let result = unified(&a, &b);
        if let Some(result) = &result {
            assert!(a.subsumes(result).unwrap() && b.subsumes(result).unwrap(), "{result}");
        }
        assert_equivalent(result, unified(&b, &a));
    });
}

#[test]
fn unification_is_idempotent() {
    check(3000, values(), |a| match unified(&a, &a) {
        Some(result) => assert_equivalent(Some(result), Some(a)),
        None => assert!(v("~_").subsumes(&a).unwrap()),
    });
}

#[test]
fn unification_is_associative() {
    check(3000, (values(), values(), values()), |(a, b, c)| {
        assert_equivalent(
            unified(&a, &b).and_then(|ab| unified(&ab, &c)),
            unified(&b, &c).and_then(|bc| unified(&a, &bc)),
        );
    });
}

#[test]
fn a_value_subsumes_what_it_adds_nothing_to() {
    check(3000, (values(), values()), |(a, b)| {
        let adds_nothing = unified(&a, &b).unwrap_or_else(|| v("~_")).subsumes(&b).unwrap();
        assert_eq!(a.subsumes(&b).unwrap(), adds_nothing);
    });
}

/// Values that can seed a store: with labels and cycles, but with no choice, negation, set or merge.
fn plain_values() -> impl Strategy<Value = Value> {
    let leaf = prop::sample::select(&["_", "a", "a", "b", "`a`", "1..3", "[]", "t[]", "#1", "#1", "#2"][..]);
    let notation = leaf.prop_map(String::from).prop_recursive(3, 16, 3, |inner| {
        let structure = prop::collection::btree_map("[fgh]", inner.clone(), 1..4).prop_map(|features| {
            let features: Vec<String> = features.iter().map(|(name, value)| format!("{name}: {value}")).collect();
            format!("[{}]", features.join(", "))
        });
        prop_oneof![
            6 => structure.clone(),
            2 => structure.prop_map(|structure| format!("#1 {structure}")),
            1 => (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("<{a}, {b}>")),
            1 => (inner.clone(), inner).prop_map(|(a, b)| format!("{{|{a}, {b}|}}")),
        ]
    });
    notation.prop_filter_map("its labels clash", |notation| notation.parse().ok())
}

/// Asserts that the results, with their order of features, and the clashes, with their paths, are the same.
#[track_caller]
fn assert_seeding_changes_nothing(a: &Value, b: &Value) {
    let outcomes = |limits| {
        let unified = a.unify_within(b, limits).map(|value| value.to_string()).map_err(|error| error.to_string());
        (unified, b.subsumes_within(a, limits).ok())
    };
    assert_eq!(outcomes(Limits::default()), outcomes(Limits::default().general_way_only()), "{a} and {b}");
}

#[test]
fn a_seeded_store_gives_what_a_walk_of_the_first_operand_does() {
    check(3000, (plain_values(), prop_oneof![plain_values(), values()]), |(a, b)| {
        assert_seeding_changes_nothing(&a, &b);
    });
}

#[test]
fn structures_unify_alike_on_both_sides_of_the_sizes_at_which_hashing_starts() {
    for count in [7, 8, 9, 23, 24, 25, 26, 40] {
        let labelled = joined(count, |index| format!("f{index}: #{index} [], g{index}: #{index}"));
        let a = v(&format!("[{}]", joined(count, |index| format!("f{index}: [n: {index}]"))));
        let b = v(&format!("[{labelled}]"));
        let expected = joined(count, |index| format!("f{index}: #{index} [n: {index}], g{index}: #{index}"));
        assert_eq!(a.unify(&b).unwrap(), v(&format!("[{expected}]")));
        assert_eq!(b.unify(&a).unwrap(), v(&format!("[{expected}]")));

        let last = count - 1;
        let clash = a.unify(&b).unwrap().unify(&v(&format!("[g{last}: [n: -1]]"))).unwrap_err();
        assert_eq!(clash.to_string(), format!("at f{last}/n: {last} does not unify with -1"));
        assert_seeding_changes_nothing(&a, &b);
    }
}

fn joined(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

#[test]
fn independent_alternations_are_not_multiplied_out() {
    let with = |value: &str| v(&format!("[{}]", joined(40, |index| format!("f{index}: {value}"))));
    let a = with("[p: x] | [p: y]");
    let b = with("[q: z]");
    let both = a.unify(&b).unwrap();
    assert_eq!(both, with("[p: x, q: z] | [p: y, q: z]"));
    assert!(a.subsumes(&both).unwrap() && !both.subsumes(&a).unwrap());
}

#[test]
fn big_sets_and_alternations_of_atoms_need_no_search() {
    let up = joined(10_000, |index| format!("s{index}"));
    let down = joined(10_000, |index| format!("s{}", 9999 - index));
    for (a, b) in [(format!("{{{up}}}"), format!("{{{down}}}")), (up.replace(',', " |"), down.replace(',', " |"))] {
        assert_eq!(v(&a).unify(&v(&b)).unwrap(), v(&a));
        assert!(v(&a).subsumes(&v(&b)).unwrap());
    }
}

#[test]
fn too_many_pairings_are_a_limit_and_no_clash() {
    let bag = |name: &str, count| v(&format!("{{|{}|}}", joined(count, |index| format!("[{name}: {index}]"))));
    assert_eq!(bag("k", 12).unify(&bag("v", 12)).unwrap_err().classify(), Category::Limit);
    assert_eq!(bag("k", 5).unify(&bag("v", 5)).unwrap().view().members().len(), 120);
}

#[test]
fn an_alternation_is_lifted_to_where_its_labels_are() {
    let result = v("[o: [x: #1, y: [p: #1]], z: k | l]").unify(&v("[o: [y: [p: a, q: c] | [p: b, q: d]]]")).unwrap();
    assert_eq!(result, v("[o: [x: #1 a, y: [p: #1, q: c]] | [x: #2 b, y: [p: #2, q: d]], z: k | l]"));
}

#[test]
fn negation_leaves_the_simplest_form() {
    for (a, b, result) in [
        ("~(2..3)", "int(1..6)", "1 | int(4..6)"),
        ("~2", "1..3", "~(~1..3 | 2)"),
        ("~[p: a, q: c]", "[p: a | b, q: c]", "[p: b, q: c]"),
        ("~[q: ~#1, p: #1 | b]", "[q: _, p: b]", "~(~[q: _, p: b] | [q: ~#1, p: #1 | b])"),
        ("[a: #1, b: ~#1]", "[a: x, b: y]", "[a: x, b: y]"),
    ] {
        assert_eq!(v(a).unify(&v(b)).unwrap(), v(result));
    }
    assert!(v("[a: #1, b: ~#1]").unify(&v("[a: #1, b: #1]")).unwrap_err().is_clash());
}

#[test]
fn a_clash_has_its_path_and_both_values() {
    let error = v("[a: [b: x | y]]").unify(&v("[a: [b: 3]]")).unwrap_err();
    assert_eq!(error.path(), ["a", "b"]);
    assert!(v("{a | b, a | b, a | b}").unify(&v("_")).unwrap_err().message().ends_with("cannot all differ"));
    let (left, right) = error.clashing_values().unwrap();
    assert!([(left, right), (right, left)].contains(&(&v("x | y"), &v("3"))), "{error}");
}
