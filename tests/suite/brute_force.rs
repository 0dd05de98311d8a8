//! The logic against a model that lists every thing in a tiny universe. It shares no code with the
//! library, which it only asks to parse and to show values.

use proptest::prelude::*;
use proptest::sample::select;
use tei_fs::{Kind, ValueRef};

use crate::support::{check, parsed, structure, unified};

const NAMES: &[&str] = &["p", "q"];
/// No description names `z`, so it stands for every other atom.
const ATOMS: [&str; 3] = ["a", "b", "z"];

/// A graph of objects. The first is the root; two features share a value if they lead to one.
type Thing = Vec<Object>;

#[derive(Clone, Copy)]
enum Object {
    Atom(&'static str),
    Structure([Option<usize>; 2]),
}

/// Every thing whose features lead to atoms, back to the root, or to structures that no
/// description looks into.
fn universe() -> Vec<Thing> {
    let leaves = || ATOMS.map(Object::Atom).into_iter().chain([Object::Structure([None; 2])]);
    let mut things: Vec<Thing> = ATOMS.iter().map(|&atom| vec![Object::Atom(atom)]).collect();
    let targets = [None, Some(0), Some(1), Some(2)];
    for (p, q) in targets.into_iter().flat_map(|p| targets.map(|q| (p, q))) {
        things.extend(leaves().flat_map(|x| leaves().map(move |y| vec![Object::Structure([p, q]), x, y])));
    }
    things
}

type Bindings<'a> = Vec<(ValueRef<'a>, usize)>;

/// Every way in which an object fits a description. A negation waits for the bindings of the rest.
fn fits<'a>(
    thing: &Thing,
    mut goals: Vec<(ValueRef<'a>, usize)>,
    mut bound: Bindings<'a>,
    mut negations: Bindings<'a>,
) -> bool {
    let Some((value, object)) = goals.pop() else {
        return negations.iter().all(|&negated| !fits(thing, vec![negated], bound.clone(), Vec::new()));
    };
    if let Some(&(_, known)) = bound.iter().find(|(other, _)| other.is_shared_with(value)) {
        return known == object && fits(thing, goals, bound, negations);
    }
    bound.push((value, object));
    match (value.kind(), thing[object]) {
        (Kind::Any, _) => {}
        (Kind::Symbol(symbol), Object::Atom(atom)) if symbol == atom => {}
        (Kind::Structure, Object::Structure(targets)) => {
            for (name, part) in value.features() {
                let Some(target) = targets[usize::from(name == "q")] else { return false };
                goals.push((part, target));
            }
        }
        (Kind::Alternation, _) => {
            return value.members().any(|member| {
                fits(thing, [&goals[..], &[(member, object)]].concat(), bound.clone(), negations.clone())
            });
        }
        (Kind::Negation, _) => {
            // `~(~b | a)` says "b but not a".
            let inner = value.members().next().unwrap();
            let is_plain = |part: ValueRef<'_>, kind| part.kind() == kind && part.label().is_none();
            for member in if is_plain(inner, Kind::Alternation) { inner.members().collect() } else { vec![inner] } {
                if is_plain(member, Kind::Negation) {
                    goals.extend(member.members().map(|asserted| (asserted, object)));
                } else {
                    negations.push((member, object));
                }
            }
        }
        _ => return false,
    }
    fits(thing, goals, bound, negations)
}

fn expression(leaf: BoxedStrategy<String>) -> BoxedStrategy<String> {
    let compound = |inner: BoxedStrategy<String>| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a} | {b})")),
            inner.prop_map(|a| format!("~{a}"))
        ]
    };
    prop_oneof![leaf.clone(), leaf.prop_recursive(2, 4, 2, compound)].boxed()
}

fn descriptions() -> BoxedStrategy<String> {
    let leaves = select(&["_", "a", "b", "[]", "#1", "#1", "(#1 a)", "(#2 (a | b))", "#2", "#0"][..])
        .prop_map(String::from)
        .boxed();
    let top = prop_oneof![6 => structure(&[""], NAMES, expression(leaves)), 1 => select(&["a", "_"][..]).prop_map(String::from)];
    expression(top.boxed()).prop_map(|text| format!("#0 {text}")).boxed()
}

#[test]
fn unify_and_subsumes_agree_with_the_model() {
    let universe = universe();
    let described = |value: &tei_fs::Value| -> Vec<bool> {
        universe.iter().map(|thing| fits(thing, vec![(value.view(), 0)], Vec::new(), Vec::new())).collect()
    };
    check(600, (parsed(descriptions()), parsed(descriptions())), |(a, b)| {
        let in_a = described(&a);
        let in_b = described(&b);
        let in_both: Vec<bool> = in_a.iter().zip(&in_b).map(|(a, b)| a & b).collect();
        let result = unified(&a, &b);
        assert_eq!(result.is_some(), in_both.contains(&true), "{result:?}");
        if let Some(result) = &result {
            assert!(described(result) == in_both, "{result}");
        }
        assert_eq!(a.subsumes(&b).unwrap(), in_both == in_b);
    });
}
