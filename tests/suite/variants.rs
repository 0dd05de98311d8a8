//! Derived enums whose variants can hold the same value.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::{collection, option};
use tei_fs::{FeatureStructure, Fs, OneOf, Set, Shared, Symbol, Value, from_value, to_value};

use crate::golden::assert_pinned;
use crate::support::{check, v};

macro_rules! declared {
    ($($item:item)*) => { $(#[derive(FeatureStructure, Clone, Debug, PartialEq)] $item)* };
}

declared! {
    struct Agr { plural: Option<bool> }
    enum Pos { Noun(Agr), Verb(Agr) }
    enum Token { Gap, Word(String), Punct(String), Tag(Symbol), Count(u8), Weight(f64), Wide(i128) }
    enum Mixed { Pos(Pos), Token(Token), Again(Token), Bytes(Vec<u8>), Texts(Vec<String>), Pair([u8; 2]), Either(OneOf<bool>), Fs(Fs), Fields { token: Token }, Not(Box<Self>), Any(Value) }
    struct Entry { first: Mixed, others: Vec<Mixed>, shared: Option<Shared<Token>>, set: Set<Pos> }
}

fn text() -> impl Strategy<Value = String> {
    select(&["Gap", "x", "007", "true", "3", "", " a "][..]).prop_map(String::from)
}

fn token() -> BoxedStrategy<Token> {
    prop_oneof![
        Just(Token::Gap),
        text().prop_map(Token::Word),
        text().prop_map(Token::Punct),
        select(&["Gap", "x", "3"][..]).prop_map(|text| Token::Tag(text.into())),
        (0..5u8).prop_map(Token::Count),
        select(&[3.0, 0.5, -1.0, 1e30][..]).prop_map(Token::Weight),
        select(&[3, -1, i128::MAX, 1 << 64][..]).prop_map(Token::Wide),
    ]
    .boxed()
}

fn pos() -> impl Strategy<Value = Pos> {
    any::<(bool, Option<bool>)>()
        .prop_map(|(is_noun, plural)| if is_noun { Pos::Noun } else { Pos::Verb }(Agr { plural }))
}

fn mixed() -> BoxedStrategy<Mixed> {
    let structures = select(&["[]", "Agr[]", "other[a: x, b: \"x\", c: 1/3]"][..]);
    let flat = prop_oneof![
        pos().prop_map(Mixed::Pos),
        token().prop_map(Mixed::Token),
        token().prop_map(Mixed::Again),
        collection::vec(0..3u8, 0..3).prop_map(Mixed::Bytes),
        collection::vec(text(), 0..3).prop_map(Mixed::Texts),
        any::<[u8; 2]>().prop_map(Mixed::Pair),
        select(vec![vec![true], vec![true, false]]).prop_map(|truths| Mixed::Either(truths.into())),
        structures.prop_map(|notation| Mixed::Fs(notation.parse().unwrap())),
        token().prop_map(|token| Mixed::Fields { token }),
        select(&["x", "\"x\"", "3", "{a}", "[]", "+"][..]).prop_map(|notation| Mixed::Any(v(notation))),
    ];
    flat.prop_recursive(2, 4, 1, |inner| inner.prop_map(|inner| Mixed::Not(inner.into()))).boxed()
}

#[track_caller]
pub fn assert_reads_back<T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug>(value: &T) {
    let xml = tei_fs::to_string(value).unwrap();
    let json = serde_json::to_string(value).unwrap();
    let mut cbor = Vec::new();
    assert_eq!(tei_fs::from_str::<T>(&xml).as_ref().map_err(|error| error.message()), Ok(value), "{xml}");
    assert_eq!(serde_json::from_str::<T>(&json).as_ref().map_err(ToString::to_string), Ok(value), "{json}");
    assert_eq!(&serde_json::from_value::<T>(serde_json::to_value(value).unwrap()).unwrap(), value, "{json}");
    ciborium::into_writer(value, &mut cbor).unwrap();
    assert_eq!(&ciborium::from_reader::<T, _>(&cbor[..]).unwrap(), value);
    assert_eq!(&rmp_serde::from_slice::<T>(&rmp_serde::to_vec(value).unwrap()).unwrap(), value);
    assert_eq!(&postcard::from_bytes::<T>(&postcard::to_allocvec(value).unwrap()).unwrap(), value);
}

#[test]
fn every_variant_reads_back_as_itself_in_every_format() {
    let entries = (mixed(), collection::vec(mixed(), 0..3), option::of(token()), collection::vec(pos(), 0..3));
    check(400, entries, |(first, others, shared, set)| {
        assert_reads_back(&first);
        let entry = Entry { first, others, shared: shared.map(Shared::new), set: set.into() };
        assert_reads_back(&entry);
        assert_eq!(entry.complete().unwrap(), entry);
    });
}

#[test]
fn only_a_value_that_would_be_misread_is_tagged() {
    let written = |token| to_value(token).unwrap().to_string();
    assert_eq!(
        [Token::Weight(0.5), Token::Word("a".into()), Token::Tag("x".into())].map(written),
        ["0.5", "\"a\"", "x"]
    );
    assert_eq!(
        [Token::Weight(3.0), Token::Tag("Gap".into())].map(written),
        ["Token.Weight[value: 3.0]", "Token.Tag[value: Gap]"]
    );
    for untagged in ["Agr[]", "[]"] {
        assert_eq!(
            from_value::<Entry>(v(&format!("[first: Gap, others: <>, set: {{{untagged}}}]"))).unwrap().set[..],
            [Pos::Noun(Agr { plural: None })]
        );
    }
}

#[test]
fn variants_unify_as_themselves() {
    let open = Agr { plural: None };
    let plural = Agr { plural: Some(true) };
    assert_eq!(Pos::Verb(open.clone()).unify(&Pos::Verb(plural.clone())).unwrap(), Pos::Verb(plural.clone()));
    assert!(Pos::Noun(open).unify(&Pos::Verb(plural)).unwrap_err().is_clash());
}

#[test]
fn stored_format_2_is_pinned_and_reads_back() {
    let others = [
        Mixed::Pos(Pos::Verb(Agr { plural: None })),
        Mixed::Token(Token::Punct(".".into())),
        Mixed::Token(Token::Wide(1 << 64)),
    ];
    let first = Mixed::Not(Mixed::Fs("[a: x, b: \"x\", c: 1/3]".parse().unwrap()).into());
    let entry = Entry { first, others: others.into(), shared: None, set: Set::new() };
    assert_pinned("format-2.xml", &tei_fs::to_string_pretty(&entry).unwrap());
    assert_pinned("format-2.json", &serde_json::to_string(&entry).unwrap());
    assert_pinned("format-2-declared.xml", &Pos::fsd().to_xml().unwrap());
    assert_pinned(
        "format-2-one-string.txt",
        &postcard::from_bytes::<String>(&postcard::to_allocvec(&entry).unwrap()).unwrap(),
    );
    assert_reads_back(&entry);
}
