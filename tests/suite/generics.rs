//! The instances of a generic struct share one declared type, and each still reads as its own.

use proptest::collection;
use proptest::prelude::*;
use proptest::sample::select;
use tei_fs::{FeatureStructure, Set, Symbol, from_value};

use crate::support::{check, v};
use crate::variants::assert_reads_back;

macro_rules! declared {
    ($($item:item)*) => { $(#[derive(FeatureStructure, Clone, Debug, PartialEq)] $item)* };
}

declared! {
    struct Guess<T> { value: T }
    struct Word { person: Guess<u8>, lemma: Guess<String> }
    struct Stem { form: String }
    struct Ending { number: u8 }
    enum Case { Nom, #[fs(name = "1")] First }
    struct Many {
        person: Guess<u8>, plural: Guess<bool>, lemma: Guess<String>, tag: Guess<Symbol>, case: Guess<Case>,
        ranks: Guess<Vec<u8>>, forms: Guess<Vec<String>>, numbers: Guess<Set<u8>>, spellings: Guess<Set<String>>,
        stems: Guess<Vec<Stem>>, endings: Guess<Vec<Ending>>,
    }
}

fn guess<T>(value: T) -> Guess<T> {
    Guess { value }
}

#[test]
fn text_that_spells_a_number_stays_text_where_the_field_is() {
    let word = Word { person: guess(1), lemma: guess("1".into()) };
    assert_reads_back(&word);
    let stored = r#"{"@type":"Word","person":{"@type":"Guess","value":1},"lemma":{"@type":"Guess","value":"1"}}"#;
    assert_eq!(serde_json::to_string(&word).unwrap(), stored);
    assert_eq!(from_value::<Word>(v("[person: [value: `1`], lemma: [value: `1`]]")).unwrap(), word);

    let error = from_value::<Word>(v("[lemma: [value: `1`], person: [value: `one`]]")).unwrap_err();
    assert_eq!(error.path(), ["person", "value"]);
}

#[test]
fn every_instance_reads_back_in_every_format() {
    let text = || select(&["1", "01", "1.0", "true", "Nom", "x"][..]).prop_map(String::from);
    let texts = || collection::vec(text(), 0..3);
    let parts = (text(), text(), any::<bool>(), collection::vec(0..3u8, 0..3), texts(), texts());
    check(150, parts, |(lemma, tag, is_first, ranks, forms, spellings)| {
        assert_reads_back(&Many {
            person: guess(1),
            plural: guess(true),
            lemma: guess(lemma),
            tag: guess(tag.into()),
            case: guess(if is_first { Case::First } else { Case::Nom }),
            numbers: guess(ranks.clone().into()),
            spellings: guess(spellings.into()),
            stems: guess(forms.iter().map(|form| Stem { form: form.clone() }).collect()),
            endings: guess(ranks.iter().map(|&number| Ending { number }).collect()),
            ranks: guess(ranks),
            forms: guess(forms),
        });
    });
}

#[test]
fn each_instance_has_its_own_default() {
    declared! {
        struct Slot<T> { #[fs(default)] value: T }
        struct Slots { count: Slot<u8>, text: Slot<String>, maybe: Slot<Option<u8>> }
    }
    let slots: Slots = from_value(v("[count: [], text: [], maybe: []]")).unwrap();
    assert_eq!((slots.count.value, slots.text.value.as_str(), slots.maybe.value), (0, "", None));
    assert_reads_back(&slots);
}
