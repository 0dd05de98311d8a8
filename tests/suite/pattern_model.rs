//! Patterns, held to a matcher that spells out every reading and every way to repeat a word.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use tei_fs::Document;
use tei_fs::corpus::{Pattern, Word};

use crate::support::{check_valid, markup};

const SYMBOLS: &[&str] = &["a", "b", "c"];
/// The features of an analysis. `m.q` is written as `q` in a structure `m`.
const FEATURES: &[&str] = &["p", "m.q"];
const HEAD: &str = "dep.head.p";
const SPEAKER: &str = "in.s.who.sex";

/// Each feature with its alternatives.
type Analysis = BTreeMap<&'static str, Vec<&'static str>>;
/// One value for each path that a word has.
type Reading = BTreeMap<&'static str, &'static str>;

#[derive(Clone, Debug)]
struct ModelWord {
    analyses: Vec<Analysis>,
    head: Option<Index>,
    follows_stray_text: bool,
}

#[derive(Clone, Debug)]
struct Sentence {
    /// The sex of each speaker.
    speakers: Vec<&'static str>,
    words: Vec<ModelWord>,
}

#[derive(Clone, Debug, PartialEq)]
enum Test {
    Has,
    OneOf(Vec<&'static str>),
    Not(&'static str),
    Expression(Vec<&'static str>),
    NotExpression(Vec<&'static str>),
    Agrees,
    Disagrees,
}

#[derive(Clone, Debug)]
struct Slot {
    is_negated: bool,
    /// Whether its paths are written as structures within structures, and not with dots.
    is_nested: bool,
    tests: BTreeMap<&'static str, Test>,
    least: usize,
    most: usize,
}

/// Every way to take one item from each list.
fn product<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    let mut all = vec![Vec::new()];
    for list in lists {
        let longer =
            |start: &Vec<T>| Vec::from_iter(list.iter().map(|item| [&start[..], std::slice::from_ref(item)].concat()));
        all = all.iter().flat_map(longer).collect();
    }
    all
}

/// The values that a path has in one analysis or another, where `None` is an analysis that lacks it.
fn options(analyses: &[Analysis], path: &str) -> Vec<Option<&'static str>> {
    let of = |analysis: &Analysis| {
        analysis.get(path).map_or(vec![None], |symbols| symbols.iter().copied().map(Some).collect())
    };
    if analyses.is_empty() { vec![None] } else { analyses.iter().flat_map(of).collect() }
}

/// The readings of a word, as far as a slot looks at them.
fn readings(sentence: &Sentence, word: &ModelWord, slot: &Slot) -> Vec<Reading> {
    let head = word.head.map_or(&[][..], |head| &head.get(&sentence.words).analyses);
    let mut readings = BTreeSet::new();
    let analyses = if word.analyses.is_empty() { vec![&[][..]] } else { word.analyses.chunks(1).collect() };
    for analysis in analyses {
        let options_for = |&path: &&str| match path {
            HEAD => options(head, "p"),
            SPEAKER if sentence.speakers.is_empty() => vec![None],
            SPEAKER => sentence.speakers.iter().copied().map(Some).collect(),
            _ => options(analysis, path),
        };
        for values in product(&Vec::from_iter(slot.tests.keys().map(options_for))) {
            readings.insert(slot.tests.keys().zip(values).filter_map(|(&path, value)| Some((path, value?))).collect());
        }
    }
    readings.into_iter().collect()
}

fn passes(slot: &Slot, reading: &Reading) -> bool {
    slot.tests.iter().all(|(path, test)| match (test, reading.get(path)) {
        (_, None) => false,
        (Test::OneOf(symbols) | Test::Expression(symbols), Some(symbol)) => symbols.contains(symbol),
        (Test::NotExpression(symbols), Some(symbol)) => !symbols.contains(symbol),
        (Test::Not(excluded), Some(symbol)) => excluded != symbol,
        _ => true,
    })
}

/// Whether the first words fill these slots, one each.
fn fills(slots: &[&Slot], sentence: &Sentence, start: usize, is_certain: bool) -> bool {
    let Some(words) = sentence.words.get(start..start + slots.len()) else { return false };
    let has = |wanted: Test| slots.iter().any(|slot| slot.tests.values().any(|test| *test == wanted));
    if words[1..].iter().any(|word| word.follows_stray_text) || (has(Test::Disagrees) && !has(Test::Agrees)) {
        return false;
    }
    let all_readings = Vec::from_iter(slots.iter().zip(words).map(|(slot, word)| readings(sentence, word, slot)));
    let values_at = |choice: &[Reading], wanted: Test| {
        let mut values = Vec::new();
        for (slot, reading) in slots.iter().zip(choice) {
            values.extend(slot.tests.iter().filter(|(_, test)| **test == wanted).map(|(path, _)| reading[path]));
        }
        values
    };
    let fits = |choice: &&Vec<Reading>| {
        let fits_slot = |index: usize| {
            if slots[index].is_negated {
                !all_readings[index].iter().any(|reading| passes(slots[index], reading))
            } else {
                passes(slots[index], &choice[index])
            }
        };
        (0..slots.len()).all(fits_slot) && values_at(choice, Test::Agrees).windows(2).all(|pair| pair[0] == pair[1])
    };
    let can_agree = |choice: &&Vec<Reading>| {
        values_at(choice, Test::Disagrees).iter().any(|value| values_at(choice, Test::Agrees).contains(value))
    };
    let choices = product(&all_readings);
    let fitting: Vec<&Vec<Reading>> = choices.iter().filter(fits).collect();
    !fitting.iter().any(can_agree) && if is_certain { fitting.len() == choices.len() } else { !fitting.is_empty() }
}

fn longest_match(slots: &[Slot], sentence: &Sentence, start: usize, is_certain: bool) -> Option<usize> {
    let repeats = Vec::from_iter(
        slots.iter().map(|slot| Vec::from_iter((slot.least..=slot.most).map(|times| vec![slot; times]))),
    );
    let rows = product(&repeats).into_iter().map(|row| row.concat());
    rows.filter(|row| !row.is_empty() && fills(row, sentence, start, is_certain)).map(|row| row.len()).max()
}

/// `a: [b: value]` for the path `a.b`.
fn nested(path: &str, value: &str) -> String {
    format!("{}: {value}{}", path.replace('.', ": ["), "]".repeat(path.matches('.').count()))
}

fn notation(slot: &Slot) -> String {
    let feature = |(path, test): (&&str, &Test)| {
        let value = match test {
            Test::Has => "_".into(),
            Test::OneOf(symbols) => symbols.join(" | "),
            Test::Not(symbol) => format!("~{symbol}"),
            Test::Expression(symbols) => format!("/{}/i", symbols.join("|").to_uppercase()),
            Test::NotExpression(symbols) => format!("~/[{}]/", symbols.concat()),
            Test::Agrees => "#1".into(),
            Test::Disagrees => "~#1".into(),
        };
        if slot.is_nested { nested(path, &value) } else { format!("{path}: {value}") }
    };
    let repeat = match (slot.least, slot.most) {
        (1, 1) => String::new(),
        (0, 1) => "?".into(),
        (least, most) if least == most => format!("{{{most}}}"),
        (least, most) => format!("{{{least},{most}}}"),
    };
    let negation = if slot.is_negated { "~" } else { "" };
    format!("{negation}[{}]{repeat}", Vec::from_iter(slot.tests.iter().map(feature)).join(", "))
}

fn xml(sentences: &[Sentence]) -> String {
    let mut xml = String::from("<TEI><teiHeader>");
    for symbol in SYMBOLS {
        xml += &format!("<person xml:id='{symbol}'><sex value='{symbol}'/></person>");
    }
    xml += "</teiHeader>";
    for (number, sentence) in sentences.iter().enumerate() {
        let mut links = String::new();
        xml += &format!("<s who='{}'>", sentence.speakers.join(" "));
        for (index, word) in sentence.words.iter().enumerate() {
            xml += &format!("{}<w xml:id='w{number}.{index}'>w", if word.follows_stray_text { " stray " } else { " " });
            for analysis in &word.analyses {
                let features = analysis.iter().map(|(path, symbols)| nested(path, &symbols.join(" | ")));
                xml += &format!("«[{}]»", Vec::from_iter(features).join(", "));
            }
            xml += "</w>";
            if let Some(head) = word.head {
                links +=
                    &format!("<link target='#w{number}.{} #w{number}.{index}'/>", head.index(sentence.words.len()));
            }
        }
        xml += &format!("<linkGrp targFunc='head argument'>{links}</linkGrp></s>");
    }
    markup(&(xml + "</TEI>"))
}

fn slot() -> impl Strategy<Value = Slot> {
    let symbols = || subsequence(SYMBOLS, 1..3);
    let test = prop_oneof![
        1 => Just(Test::Has),
        1 => symbols().prop_map(Test::OneOf),
        1 => select(SYMBOLS).prop_map(Test::Not),
        1 => symbols().prop_map(Test::Expression),
        1 => symbols().prop_map(Test::NotExpression),
        3 => Just(Test::Agrees),
        2 => Just(Test::Disagrees),
    ];
    let tests = btree_map(select(&["p", "p", "m.q", HEAD, SPEAKER][..]), test, 0..3);
    let times = select(&[(1, 1), (1, 1), (1, 1), (0, 1), (0, 2), (1, 3), (2, 2)][..]);
    (prop::bool::weighted(0.1), any::<bool>(), tests, times)
        .prop_map(|(is_negated, is_nested, tests, (least, most))| Slot { is_negated, is_nested, tests, least, most })
}

fn sentence() -> impl Strategy<Value = Sentence> {
    let analysis = btree_map(select(FEATURES), subsequence(SYMBOLS, 1..3), 1..3);
    let word = (vec(analysis, 0..3), prop::option::weighted(0.8, any::<Index>()), prop::bool::weighted(0.05))
        .prop_map(|(analyses, head, follows_stray_text)| ModelWord { analyses, head, follows_stray_text });
    (subsequence(SYMBOLS, 0..3), vec(word, 1..5)).prop_map(|(speakers, words)| Sentence { speakers, words })
}

#[test]
fn a_pattern_finds_what_spelling_out_every_reading_does() {
    let cases = (vec(slot(), 1..4), vec(sentence(), 1..3), any::<bool>());
    check_valid(2500, 25, cases, |(slots, sentences, is_certain)| {
        let text = format!("<{}>", Vec::from_iter(slots.iter().map(notation)).join(", "));
        let has = |slot: &Slot, wanted: Test| slot.tests.values().any(|test| *test == wanted);
        let negates_label =
            slots.iter().any(|slot| slot.is_negated && (has(slot, Test::Agrees) || has(slot, Test::Disagrees)));
        let lacks_label =
            slots.iter().any(|slot| has(slot, Test::Disagrees)) && !slots.iter().any(|slot| has(slot, Test::Agrees));
        let parsed = text.parse::<Pattern>();
        assert_eq!(parsed.is_err(), negates_label || lacks_label, "{text}");
        let Ok(pattern) = parsed else { return false };
        let pattern = pattern.certain(is_certain);

        let xml = xml(&sentences);
        let document = Document::parse(&xml).unwrap();
        let words: Vec<Word<'_>> = document.words().collect();
        let found = Vec::from_iter((0..words.len()).map(|start| pattern.match_length(&words[start..]).unwrap()));
        let mut expected = Vec::new();
        for sentence in &sentences {
            expected.extend((0..sentence.words.len()).map(|start| longest_match(&slots, sentence, start, is_certain)));
        }
        assert_eq!(found, expected, "{pattern} in {xml}");
        found.iter().any(Option::is_some)
    });
}
