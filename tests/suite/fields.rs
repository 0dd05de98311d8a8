//! What the fields of a derived type may be, and what becomes of them.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::marker::PhantomData;
use std::num::{NonZeroI8, NonZeroU8};
use std::rc::Rc;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::{collection, option};
use tei_fs::{FeatureStructure, Number, Symbol, Value, from_value, fs, to_value};

use crate::support::{check, v};
use crate::variants::assert_reads_back;

macro_rules! declared {
    ($($item:item)*) => { $(#[derive(FeatureStructure, Clone, Debug, PartialEq)] $item)* };
}

declared! {
    #[derive(Default, Eq, Hash)]
    #[fs(rename_all = "lowercase")]
    enum Num { #[default] Sg, Pl }
    struct Lemma(String);
    #[fs(cond("[person: 1]", "[num: sg]"))]
    struct Agreement { num: Option<Num>, #[fs(range = "int(1..3)", default = 3)] person: u8 }
    #[fs(cond("[num: pl]", "[rare: +]"))]
    struct Word {
        #[fs(id)] id: Option<String>,
        #[fs(attribute = "xml:lang")] lang: Option<String>,
        #[fs(attribute = "n")] n: Option<u32>,
        lemma: Lemma,
        #[fs(flatten)] agr: Agreement,
        #[fs(default = false)] rare: bool,
        #[fs(default)] forms: Vec<Lemma>,
        #[fs(default = -1.5)] weight: f64,
        wide: Option<u128>,
    }
}

fn message<T: serde::de::DeserializeOwned + std::fmt::Debug>(notation: &str) -> String {
    from_value::<T>(v(notation)).unwrap_err().message().into()
}

#[test]
fn defaults_newtypes_and_flattened_rules_apply() {
    let word: Word = from_value(v("[lemma: \"I\", person: 1]")).unwrap();
    assert_eq!(to_value(&word).unwrap(), v("Word[lemma: \"I\", num: sg, person: 1, rare: -, forms: <>, weight: -1.5]"));
    assert!(from_value::<Word>(v("[lemma: \"we\", num: pl]")).unwrap().rare);
    assert!(message::<Word>("[lemma: \"I\", person: 4]").contains("int(1..3)"));
    assert_eq!(Word::fsd().type_names().collect::<Vec<_>>(), ["Word"]);
    let attributed = Word { lang: Some("en".into()), n: Some(7), ..word };
    assert!(tei_fs::to_string(&attributed).unwrap().contains(r#"type="Word" xml:lang="en" n="7">"#));
}

#[test]
fn derived_types_read_back_from_every_format() {
    let text = || "[a \"'<&\\\\\t0-9ž]{0,4}";
    let wide = option::of(prop_oneof![Just((1 << 64) + 1), any::<u128>()]);
    let words = (
        option::of("[a-z]{1,3}"),
        option::of(text()),
        any::<Option<u32>>(),
        text(),
        2..4u8,
        collection::vec(text(), 0..3),
        -800..800,
        wide,
    );
    check(300, words, |(id, lang, n, lemma, person, forms, eighths, wide)| {
        let agr = Agreement { num: Some(Num::Sg), person };
        let forms = forms.into_iter().map(Lemma).collect();
        assert_reads_back(&Word {
            id,
            lang,
            n,
            lemma: Lemma(lemma),
            agr,
            rare: true,
            forms,
            weight: f64::from(eighths) / 8.0,
            wide,
        });
    });
}

#[test]
fn a_wide_integer_is_exact_or_refused() {
    let json = r#"{"lemma": "a", "wide": 18446744073709551617}"#;
    assert_eq!(serde_json::from_str::<Word>(json).unwrap().wide, Some((1 << 64) + 1));
    let rounded = serde_json::from_value::<Word>(serde_json::from_str(json).unwrap());
    assert!(rounded.unwrap_err().to_string().contains("rounded"));
}

#[test]
fn standard_types_give_what_their_contents_do() {
    declared! {
        struct All {
            boxed: Box<str>, cow: Cow<'static, str>, counted: Rc<Num>, atomic: Arc<str>, pair: [u8; 2], rank: NonZeroU8,
            offset: NonZeroI8, exact: Number, set: HashSet<Num>, map: BTreeMap<String, Num>,
        }
    }
    let notation = r#"All[boxed: "a", cow: "b", counted: sg, atomic: "c", pair: <1, 2>, rank: 1, offset: -1, exact: 1/3, set: {pl, sg}, map: [k: pl]]"#;
    let all: All = from_value(v(notation)).unwrap();
    assert_eq!(to_value(&all).unwrap().to_string(), notation);
    assert_reads_back(&all);
    for (from, to, words) in [
        ("<1, 2>", "<1>", "expected 2 members"),
        ("rank: 1", "rank: 0", "int(1..255)"),
        ("-1", "0", "outside"),
        ("k: pl", "k: du", "du"),
    ] {
        assert!(message::<All>(&notation.replace(from, to)).contains(words), "{to}");
    }
}

#[test]
fn a_missing_feature_is_called_so() {
    declared! { struct Entry { lemma: String, num: Num, senses: Vec<u8> } }
    let error = tei_fs::from_str::<Entry>("\n <fs><f name='num'>sg</f></fs>").unwrap_err();
    assert_eq!((error.message(), error.line(), error.column()), ("the feature `lemma` is missing", 2, 2));
    assert_eq!(message::<Entry>("[lemma: \"a\"]"), "the feature `num` is missing");
    assert!(message::<Entry>("[lemma: \"a\", num: sg]").contains("`#[fs(default)]`"));
}

#[test]
fn skipped_fields_survive_completion_and_unification() {
    declared! {
        struct Inner { #[fs(skip)] note: String, a: Option<u8> }
        struct Outer { #[fs(skip)] cache: u8, parts: Vec<Inner> }
    }
    let outer = |cache, note: &str, a| Outer { cache, parts: vec![Inner { note: note.into(), a }] };
    assert_eq!(outer(1, "x", None).complete().unwrap(), outer(1, "x", None));
    assert_eq!(outer(1, "x", None).unify(&outer(2, "y", Some(5))).unwrap(), outer(1, "x", Some(5)));
    assert!(!tei_fs::to_string(&outer(1, "x", None)).unwrap().contains("cache"));
}

#[test]
fn a_value_field_keeps_its_kinds_and_takes_any_type() {
    declared! { struct Holder { any: Value } }
    for notation in ["x", "\"x\"", "`x`", "unknown[a: \"007\", b: other[c: 1/3]]", "18446744073709551617", "0.1..1/3"] {
        assert_reads_back(&Holder { any: v(notation) });
    }
    assert_eq!(
        serde_json::to_string(&Holder { any: v("<1, +, `x`>") }).unwrap(),
        r#"{"@type":"Holder","any":[1,true,"x"]}"#
    );
}

#[test]
fn a_feature_given_twice_is_two_members() {
    declared! { struct Forms { form: Vec<String> } }
    let xml = "<fs><f name='form'>buku</f><f name='form'>buku</f></fs>";
    assert_eq!(tei_fs::from_str::<Forms>(xml).unwrap().form, ["buku"; 2]);
    assert_eq!(tei_fs::from_str::<BTreeMap<String, Vec<String>>>(xml).unwrap()["form"], ["buku"; 2]);
    assert_eq!(tei_fs::from_str::<BTreeMap<String, String>>(xml).unwrap()["form"], "buku");
}

#[test]
fn two_structs_of_one_name_are_not_merged_even_by_one_macro() {
    macro_rules! nouns {
        ($($module:ident $number:ty),*) => {$(mod $module {
            #[derive(tei_fs::FeatureStructure)]
            pub struct Noun { pub rank: $number }
        })*};
    }
    nouns!(small u8, big u32);
    #[derive(FeatureStructure)]
    struct Both {
        a: small::Noun,
        b: big::Noun,
    }
    let both = Both { a: small::Noun { rank: 1 }, b: big::Noun { rank: 1 } };
    assert!(both.validate().unwrap_err().message().contains("declared twice"));
}

#[test]
fn generic_and_recursive_types_compile_and_read_back() {
    trait Language {
        type Case;
    }
    #[derive(Clone, Debug, PartialEq)]
    struct English;
    impl Language for English {
        type Case = Num;
    }
    declared! {
        struct Noun<L: Language> { case: L::Case, #[fs(skip)] language: PhantomData<L> }
        enum Formula { Leaf, Neg(Box<Formula>) }
        struct Tree(Vec<Tree>);
        #[fs(fsd = "tests/data/chain.xml", type = "link")]
        struct Link { next: Option<Box<Self>> }
    }
    #[derive(FeatureStructure)]
    #[fs(bound = "Noun<L>: FeatureStructure")]
    struct Phrase<L: Language> {
        head: Noun<L>,
    }
    assert_eq!(from_value::<Phrase<English>>(v("[head: [case: pl]]")).unwrap().head.case, Num::Pl);
    assert_reads_back(&Formula::Neg(Formula::Neg(Formula::Leaf.into()).into()));
    assert_reads_back(&Link { next: Some(Link { next: None }.into()) });
    assert_eq!(from_value::<Tree>(v("<<>, <<>>>")).unwrap().0[1], Tree(vec![Tree(Vec::new())]));
}

#[test]
fn variants_keep_their_combining_marks_and_their_old_names() {
    mod marks {
        tei_fs::include_fsd!(["tests/data/marks.xml", "tests/data/chain.xml"]);
    }
    use marks::MarkedWord as Word;
    assert_eq!([Word::कर्म, Word::ไม้, Word::ไม่].map(Word::as_str), ["कर्म", "ไม้", "ไม่"]);
    assert_eq!([Word::करम, Word::ไม, Word::ไม2], Word::ALL);
    assert!(marks::Marked::fsd().is_subtype("marked", "link"));
}

#[test]
fn a_literal_takes_variables_as_values() {
    let lemma = "a | b".to_owned();
    let r#type = Symbol::new("x");
    let agr = &fs!("[num: sg | pl]");
    let value = fs!("t[lemma: $lemma, type: $type, a: #1 $agr, b: #1, c: <$agr, ~$type>, d: \"$no\"]");
    assert_eq!(
        value,
        v("t[lemma: \"a | b\", type: x, a: #1 [num: sg | pl], b: #1, c: <[num: sg | pl], ~x>, d: \"$no\"]")
    );
    assert_eq!(fs!("$agr"), *agr);
}

#[test]
fn the_notation_carries_any_field_through_any_format() {
    #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    struct Stored {
        #[serde(with = "tei_fs::notation")]
        choice: tei_fs::OneOf<u8>,
        #[serde(with = "tei_fs::notation")]
        value: Value,
    }
    let mut value = v("t[a: #1 x, b: #1]");
    value.set_attribute("xml:id", Some("kept"));
    let stored = Stored { choice: [1, 2].into(), value };
    assert_reads_back(&stored);
    assert_eq!(
        postcard::from_bytes::<Stored>(&postcard::to_allocvec(&stored).unwrap()).unwrap().value.id(),
        Some("kept")
    );
}

/// `tests/ui/flattened.rs` has the structs that are not generic, which do not compile.
#[test]
fn two_fields_cannot_hold_one_attribute_or_feature() {
    declared! {
        struct Numbered { #[fs(attribute = "n")] n: u8 }
        struct Named { #[fs(id)] id: String }
        struct Counted { count: u8 }
        struct Outer<T> { #[fs(flatten)] inner: T, #[fs(attribute = "n")] n: u8, count: u8 }
        struct Pair<A, B> { #[fs(flatten)] a: A, #[fs(flatten)] b: B }
    }
    let named = || Named { id: "a".into() };
    let errors = [
        to_value(Outer { inner: Numbered { n: 1 }, n: 2, count: 0 }),
        to_value(Outer { inner: Counted { count: 1 }, n: 2, count: 0 }),
        to_value(Pair { a: named(), b: named() }),
    ];
    assert_eq!(
        errors.map(|error| error.unwrap_err().message().to_owned()),
        ["attribute `n`", "feature `count`", "attribute `xml:id`"].map(|what| format!("the {what} is given twice"))
    );
    assert_eq!(message::<Outer<Numbered>>("[count: 1]"), "the attribute `n` is given twice");
    assert_reads_back(&Outer { inner: named(), n: 2, count: 0 });
}

#[test]
fn nor_can_they_with_serdes_derive() {
    #[derive(serde::Serialize)]
    struct Numbered<T> {
        #[serde(rename = "@n")]
        n: u8,
        #[serde(flatten)]
        inner: T,
    }
    let twice = Numbered { n: 1, inner: Numbered { n: 2, inner: () } };
    assert_eq!(tei_fs::to_string(&twice).unwrap_err().message(), "the attribute `n` is given twice");
}
