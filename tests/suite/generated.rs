//! `include_fsd!`.

use proptest::strategy::Strategy;
use tei_fs::{FeatureStructure, OneOf, Value, from_value, to_value};

use self::grammar::*;
use crate::completion::signs;
use crate::support::{check, check_valid, parsed, v};

mod grammar {
    tei_fs::include_fsd!("tests/data/grammar.xml", derive(Eq, Hash));
}

mod open {
    tei_fs::include_fsd!(
        "tests/data/grammar.xml",
        underspecified,
        rename("noun" = Name, "noun.case" = role, "noun.case.nom" = Subject, NameCase = Role)
    );
}

mod awkward {
    tei_fs::include_fsd!("tests/data/awkward.xml");
}

#[test]
fn a_generated_type_accepts_what_completion_does_and_gives_the_same() {
    let fsd = crate::completion::grammar();
    check_valid(3000, 5, signs(false), |sign| {
        let full = fsd.complete(&sign).ok();
        assert_eq!(from_value::<open::AnySign>(sign.clone()).and_then(to_value).ok(), full);
        let typed = from_value::<AnySign>(sign).ok();
        assert_eq!(
            typed.as_ref().map(|typed| to_value(typed).unwrap()),
            full.filter(|full| !full.to_string().contains(" | "))
        );
        typed.is_some_and(|typed| {
            assert_eq!(tei_fs::from_str::<AnySign>(&tei_fs::to_string(&typed).unwrap()).unwrap(), typed);
            true
        })
    });
}

#[test]
fn so_do_the_types_of_a_declaration_without_inheritance() {
    mod tags {
        tei_fs::include_fsd!("examples/data/tags.xml");
    }
    let fsd = tei_fs::Fsd::from_path(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/tags.xml")).unwrap();
    let features =
        ["pos: noun", "pos: `verb`", "pos: adv", "pos: x", "agr: [number: pl]", "tense: past", "tense: `present`"];
    let words = proptest::sample::subsequence(features.to_vec(), 0..4);
    check(500, parsed(words.prop_map(|features| format!("word[{}]", features.join(", ")))), |word| {
        let specified = fsd.complete(&word).ok().filter(|full| !full.to_string().contains(" | "));
        assert_eq!(from_value::<tags::Word>(word).and_then(to_value).ok(), specified);
    });
}

#[test]
fn fields_have_the_types_that_their_ranges_call_for() {
    let noun: Noun = from_value(v("[case: acc, form: \"cats\", tags: a, mixed: 2, agr: [], score: _]")).unwrap();
    assert_eq!((noun.case, noun.form.as_deref(), noun.score), (NounCase::Acc, Some("cats"), None));
    assert_eq!((noun.tags.clone(), noun.agr.clone()), (Some([NounTags::A].into()), Some(Agr::default())));
    assert_eq!(noun.mixed, Some(NounMixed::Number(2.try_into().unwrap())));
    assert_eq!(serde_json::from_str::<Noun>(&serde_json::to_string(&noun).unwrap()).unwrap(), noun);
    let verb = Verb { object: Some(Box::new(AnyNoun::from(noun).into())), ..Verb::default() };
    assert_eq!((verb.mood, verb.tense, verb.alone), (VerbMood::Ind, Some(VerbTense::Now), Some(true)));
    assert_eq!(NounCase::ALL.map(|case| case.to_string().parse::<NounCase>().unwrap().as_str()), ["nom", "acc"]);
}

#[test]
fn a_choice_needs_the_option_underspecified() {
    assert!(from_value::<Noun>(v("[case: nom | acc]")).unwrap_err().message().contains("`underspecified`"));
    assert_eq!(from_value::<Noun>(v("[]")).unwrap_err().message(), "the feature `case` is missing");
    assert!(from_value::<Noun>(v("[case: nom, agr: [person: ~2]]")).is_err());
    let name: open::Name = from_value(v("[agr: [person: _]]")).unwrap();
    assert_eq!(name.role, OneOf::from([open::Role::Subject, open::Role::Acc]));
    assert_eq!(name.agr.unwrap()[0].person.len(), 3);
}

#[test]
fn a_value_outside_its_range_cannot_be_built() {
    assert!(
        AgrPerson::new(4).is_err()
            && SignScore::try_from(1.5).is_err()
            && SignScore::new(f64::NAN).is_err()
            && SignForm::new("").is_err()
    );
    assert!(serde_json::from_str::<AgrPerson>("0").is_err() && from_value::<SignForm>(v("\"\"")).is_err());
    assert_eq!(
        (AgrPerson::MIN.get(), AgrPerson::MAX.get(), SignScore::MIN.get(), SignScore::MAX.get()),
        (1, 3, 0.0, 1.0)
    );
}

#[test]
fn a_struct_that_breaks_a_rule_fails_to_validate_and_to_serialize() {
    let verb = Verb { mood: VerbMood::Imp, ..Verb::default() };
    for error in [verb.validate().unwrap_err(), tei_fs::to_string(&verb).unwrap_err()] {
        assert_eq!(
            (error.path().join("/"), error.declared_at().unwrap().to_string()),
            ("tense".into(), "tests/data/grammar.xml:30:7".into())
        );
    }
    assert!(serde_json::to_string(&verb).is_err());
}

#[test]
fn typed_structures_unify_and_subsume() {
    let plain = Noun::new(NounCase::Nom);
    let scored = Noun { score: Some(SignScore::MAX), ..Noun::new(NounCase::Nom) };
    assert_eq!(plain.unify(&scored).unwrap(), scored);
    assert!(plain.subsumes(&scored).unwrap() && !scored.subsumes(&plain).unwrap());
    assert!(plain.unify(&Noun::new(NounCase::Acc)).unwrap_err().is_clash());
    assert!(from_value::<Sign>(v("noun[case: nom]")).is_err());
}

#[test]
fn awkward_names_compile_and_round_trip() {
    use awkward::{Awkward, AwkwardSymbol as S};
    let named = [S::Plus, S::Minus, S::PlusMinus, S::N, S::N2, S::V3sg, S::V1_0, S::Self_, S::Empty, S::Падеж];
    assert_eq!(named.map(S::as_str), ["+", "-", "±", "N", "n", "3sg", "1.0", "self", "", "падеж"]);
    for symbol in S::ALL {
        let name = Value::symbol(symbol.as_str()).to_string();
        let value =
            v(&format!("awkward[symbol: {name}, {}: x, validate: y]", if symbol == S::Empty { "new" } else { &name }));
        let typed: Awkward = from_value(value.clone()).unwrap();
        assert_eq!(typed.symbol, Some(symbol));
        assert_eq!(tei_fs::from_str::<Value>(&tei_fs::to_string(&typed).unwrap()).unwrap(), value);
    }
    let nested = awkward::Option { next: Some(Box::default()), all: Some(vec![String::new()]) };
    assert_eq!(to_value(nested).unwrap(), v("option[next: option[], all: <\"\">]"));
}
