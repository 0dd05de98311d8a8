//! Patterns, held to a matcher that spells out every reading.

use std::collections::BTreeMap;

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use tei_fs::Document;
use tei_fs::corpus::{Pattern, Word};

use crate::support::{check_valid, markup};

const NAMES: &[&str] = &["p", "q"];
const SYMBOLS: &[&str] = &["a", "b", "c"];

/// Each feature with its alternatives.
type Analysis = BTreeMap<&'static str, Vec<&'static str>>;
type Reading = BTreeMap<&'static str, &'static str>;

#[derive(Clone, Debug)]
enum Test {
    Has,
    OneOf(Vec<&'static str>),
    Not(&'static str),
    Agrees,
    Disagrees,
}

#[derive(Clone, Debug)]
struct Slot {
    is_negated: bool,
    tests: BTreeMap<&'static str, Test>,
}

fn readings(word: &[Analysis]) -> Vec<Reading> {
    let of = |analysis: &Analysis| {
        analysis.iter().fold(vec![Reading::new()], |readings, (&name, symbols)| {
            readings
                .iter()
                .flat_map(|reading| {
                    symbols.iter().map(move |&symbol| reading.clone().into_iter().chain([(name, symbol)]).collect())
                })
                .collect()
        })
    };
    if word.is_empty() { vec![Reading::new()] } else { word.iter().flat_map(of).collect() }
}

fn passes(slot: &Slot, reading: &Reading) -> bool {
    slot.tests.iter().all(|(name, test)| match (test, reading.get(name)) {
        (_, None) => false,
        (Test::OneOf(symbols), Some(symbol)) => symbols.contains(symbol),
        (Test::Not(excluded), Some(symbol)) => excluded != symbol,
        _ => true,
    })
}

fn matches(slots: &[Slot], words: &[Vec<Analysis>], is_certain: bool) -> bool {
    let extend = |all: Vec<Vec<Reading>>, word: &Vec<Analysis>| {
        all.iter()
            .flat_map(|start| readings(word).into_iter().map(|reading| [&start[..], &[reading]].concat()))
            .collect()
    };
    let choices = words.iter().fold(vec![Vec::new()], extend);
    let at = |choice: &[Reading], is_wanted: fn(&Test) -> bool| -> Vec<&str> {
        slots
            .iter()
            .zip(choice)
            .flat_map(|(slot, reading)| {
                slot.tests.iter().filter(move |(_, test)| is_wanted(test)).map(|(name, _)| reading[name])
            })
            .collect()
    };
    let fits = |choice: &&Vec<Reading>| {
        let fits_slot = |((slot, reading), word): ((&Slot, &Reading), &Vec<Analysis>)| match slot.is_negated {
            true => !readings(word).iter().any(|reading| passes(slot, reading)),
            false => passes(slot, reading),
        };
        slots.iter().zip(*choice).zip(words).all(fits_slot)
            && at(choice, |test| matches!(test, Test::Agrees)).windows(2).all(|pair| pair[0] == pair[1])
    };
    let fitting: Vec<&Vec<Reading>> = choices.iter().filter(fits).collect();
    let can_agree = |choice: &&Vec<Reading>| {
        at(choice, |test| matches!(test, Test::Disagrees))
            .iter()
            .any(|symbol| at(choice, |test| matches!(test, Test::Agrees)).contains(symbol))
    };
    !fitting.iter().any(can_agree) && if is_certain { fitting.len() == choices.len() } else { !fitting.is_empty() }
}

fn structure<T>(features: &BTreeMap<&str, T>, value: impl Fn(&T) -> String) -> String {
    format!(
        "[{}]",
        Vec::from_iter(features.iter().map(|(name, content)| format!("{name}: {}", value(content)))).join(", ")
    )
}

fn notation(slot: &Slot) -> String {
    let test = |test: &Test| match test {
        Test::Has => "_".into(),
        Test::OneOf(symbols) => symbols.join(" | "),
        Test::Not(symbol) => format!("~{symbol}"),
        Test::Agrees => "#1".into(),
        Test::Disagrees => "~#1".into(),
    };
    if slot.is_negated { "~" } else { "" }.to_owned() + &structure(&slot.tests, test)
}

#[test]
fn a_pattern_finds_what_spelling_out_every_reading_does() {
    let symbols = || subsequence(SYMBOLS, 1..3);
    let test = prop_oneof![
        Just(Test::Has),
        symbols().prop_map(Test::OneOf),
        select(SYMBOLS).prop_map(Test::Not),
        Just(Test::Agrees),
        Just(Test::Agrees),
        Just(Test::Disagrees)
    ];
    let slot = (prop::bool::weighted(0.15), btree_map(select(NAMES), test, 0..3))
        .prop_map(|(is_negated, tests)| Slot { is_negated, tests });
    let word = vec(btree_map(select(NAMES), symbols(), 1..3), 0..3);
    check_valid(
        1500,
        25,
        (vec(slot, 1..4), vec(vec(word, 1..5), 1..3), any::<bool>()),
        |(slots, sentences, is_certain)| {
            let Ok(pattern) = format!("<{}>", Vec::from_iter(slots.iter().map(notation)).join(", ")).parse::<Pattern>()
            else {
                return false;
            };
            let word = |word: &Vec<Analysis>| {
                format!(
                    "<w>w{}</w>",
                    String::from_iter(
                        word.iter().map(|analysis| format!("«{}»", structure(analysis, |symbols| symbols.join(" | "))))
                    )
                )
            };
            let xml = String::from_iter(
                sentences.iter().map(|words| format!("<s>{}</s>", String::from_iter(words.iter().map(word)))),
            );
            let document = Document::parse(&markup(&format!("<p>{xml}</p>"))).unwrap();
            let pattern = pattern.certain(is_certain);
            let words: Vec<Word<'_>> = document.words().collect();
            let found =
                Vec::from_iter((0..words.len()).map(|start| pattern.match_length(&words[start..]).unwrap().is_some()));
            let starts =
                sentences.iter().flat_map(|words| (0..words.len()).map(|start| words.get(start..start + slots.len())));
            let expected =
                Vec::from_iter(starts.map(|words| words.is_some_and(|words| matches(&slots, words, is_certain))));
            assert_eq!(found, expected, "{pattern} in {xml}");
            found.contains(&true)
        },
    );
}

#[test]
fn a_pattern_knows_types_members_numbers_and_attributes() {
    let xml = "<s><fsDecl type='top'/><fsDecl type='sub' baseTypes='top'/><w n='7' lemma='kite'>a«sub[in: {x, y}, ok: `true`]»</w><w lemma='k'>b«top[lemma: \"kite\", n: 1..3]»</w></s>";
    let document = Document::parse(&markup(xml)).unwrap();
    for (pattern, texts) in [
        ("top[]", "ab"),
        ("sub[]", "a"),
        ("[in: y]", "a"),
        ("[in: {y}]", ""),
        ("[ok: +]", "a"),
        ("[n: 3..7]", "ab"),
        ("[lemma: kite]", "a"),
        ("['fs:lemma': kite]", "b"),
        ("[text: b] | sub[]", "ab"),
    ] {
        let pattern: Pattern = pattern.parse().unwrap();
        assert_eq!(
            String::from_iter(document.words().filter(|word| pattern.matches(word)).map(|word| word.text().to_owned())),
            texts,
            "{pattern}"
        );
    }
    for (pattern, column) in [("[a: ", 5), ("<[], x>", 6), ("<>", 1), ("[a: ~#1]", 6)] {
        assert_eq!(pattern.parse::<Pattern>().unwrap_err().column(), column, "{pattern}");
    }
}
