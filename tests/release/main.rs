//! A program written against the first release. See README.md: it is never edited.
#![allow(clippy::type_complexity, reason = "it spells out signatures, so that they cannot change")]

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tei_fs::{
    Annotation, Bag, Category, Deserializer, Document, Error, FeatureStructure, Fs, Fsd, Handle, Kind, Limits, Not,
    Number, OneOf, Options, Org, Place, Pointer, Reader, Result, Serializer, Set, Shared, Symbol, Target, Value,
    ValueRef, Warning, Writer,
};

const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release");

mod tags {
    tei_fs::include_fsd!("tests/release/tags.xml", derive(Eq, Hash), rename(NounNum = Num, "noun.num.sg" = One));
}

mod open {
    tei_fs::include_fsd!("tests/release/tags.xml", underspecified, crate = tei_fs);
}

#[derive(FeatureStructure, Debug, PartialEq, Clone)]
#[fs(rename_all = "lowercase", crate = tei_fs)]
enum Case {
    Nom,
    #[fs(name = "ACC")]
    Acc,
}

#[derive(FeatureStructure, Debug, PartialEq, Clone)]
struct Agreement {
    case: OneOf<Case>,
}

#[derive(FeatureStructure, Debug, PartialEq, Clone)]
enum Part {
    Gap,
    Noun(Agreement),
    Verb(Agreement),
    Count(u8),
    Weight(f64),
    #[fs(type = "name")]
    Name {
        text: String,
    },
}

/// A token.
#[derive(FeatureStructure, Debug, PartialEq, Clone)]
#[fs(type = "token", rename_all = "camelCase", cond("[isRare: +]", "[person: 3]"), bicond("[note: _]", "[isRare: +]"))]
struct Token<T> {
    #[fs(id)]
    id: Option<String>,
    #[fs(range = "int(1..3)", default = "1", default_if("[isRare: +]", "3"))]
    person: u8,
    is_rare: bool,
    note: Option<String>,
    #[fs(name = "of")]
    parts: Vec<T>,
    letters: BTreeSet<char>,
    wide: u128,
    any: Value,
    #[fs(skip)]
    seen: usize,
}

#[derive(FeatureStructure, Debug, PartialEq)]
#[fs(fsd = "tests/release/tags.xml", type = "noun")]
struct Bound {
    lemma: String,
    num: Option<Symbol>,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Gloss {
    Unknown,
    Text(String),
    Pair(u8, char),
    Span { from: i64, to: Option<i64> },
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Extra {
    source: Symbol,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Entry {
    #[serde(rename = "@xml:id")]
    id: String,
    glosses: Vec<Gloss>,
    gaps: Vec<Option<Option<()>>>,
    counts: BTreeMap<String, f32>,
    wrappers: (Set<u8>, Bag<u8>, OneOf<u8>, Not<u8>, Shared<u8>),
    head: Pointer,
    #[serde(flatten)]
    extra: Extra,
}

fn v(notation: &str) -> Value {
    notation.parse().unwrap()
}

#[track_caller]
fn stored(name: &str, written: &[u8]) -> Vec<u8> {
    let bytes = std::fs::read(format!("{HERE}/stored/{name}")).unwrap();
    assert!(written == bytes, "{name} is now {}", String::from_utf8_lossy(written));
    bytes
}

/// The value is written with the stored bytes, and those read back as the value.
fn is_stored<T: Serialize + DeserializeOwned + PartialEq + Debug>(name: &str, value: &T) {
    let xml = stored(&format!("{name}.xml"), tei_fs::to_string_pretty(value).unwrap().as_bytes());
    assert_eq!(tei_fs::from_slice::<T>(&xml).unwrap(), *value);
    let json = stored(&format!("{name}.json"), &serde_json::to_vec(value).unwrap());
    assert_eq!(serde_json::from_slice::<T>(&json).unwrap(), *value);
    let mut cbor = Vec::new();
    ciborium::into_writer(value, &mut cbor).unwrap();
    assert_eq!(ciborium::from_reader::<T, _>(&stored(&format!("{name}.cbor"), &cbor)[..]).unwrap(), *value);
    let packed = stored(&format!("{name}.msgpack"), &rmp_serde::to_vec_named(value).unwrap());
    assert_eq!(rmp_serde::from_slice::<T>(&packed).unwrap(), *value);
}

#[test]
fn what_was_stored_keeps_its_bytes_and_reads() {
    let agreement = Agreement { case: [Case::Nom, Case::Acc].into() };
    let name = Part::Name { text: "007".into() };
    let token = Token {
        id: Some("t1".into()),
        person: 3,
        is_rare: true,
        note: Some(" a <b> ".into()),
        parts: vec![Part::Gap, Part::Noun(agreement), Part::Count(3), Part::Weight(0.5), name],
        letters: ['a', 'ž'].into(),
        wide: 1 << 40,
        any: v("[n: 1..2, t: `x`]"),
        seen: 0,
    };
    is_stored("derived", &token);

    let mut noun = tags::Noun::new("owl".into());
    (noun.num, noun.rank, noun.senses) =
        (Some(tags::Num::One), Some(tags::WordRank::MAX), Some(["bird".into()].into()));
    is_stored("generated", &tags::AnyWord::from(noun));

    let entry = Entry {
        id: "e1".into(),
        glosses: vec![Gloss::Unknown, Gloss::Text("".into()), Gloss::Pair(1, '&'), Gloss::Span { from: -1, to: None }],
        gaps: vec![None],
        counts: [("a".into(), 0.25)].into(),
        wrappers: ([1].into(), [1, 1].into(), [1, 2].into(), Not(1), Shared::new(1)),
        head: Pointer::new("https://example.org/#w"),
        extra: Extra { source: "oral".into() },
    };
    is_stored("serde", &entry);

    let value = v(r#"t[a: #1 [b: #1], c: x | "y\n" | ~+, d: <1/3, int(1..3), {a}, {|_|}>, e: `t`, f: default]"#);
    is_stored("value", &value);
    assert_eq!(v(&String::from_utf8(stored("value.txt", value.to_string().as_bytes())).unwrap()), value);
}

#[test]
fn a_variant_that_overlaps_reads_as_the_first_that_fits() {
    let old = r#"<fs type="Agreement"><f name="case"><symbol value="nom"/></f></fs>"#;
    assert_eq!(tei_fs::from_str::<Part>(old).unwrap(), Part::Noun(Agreement { case: OneOf::new(Case::Nom) }));
    assert_eq!(serde_json::from_str::<Part>("3.0").unwrap(), Part::Count(3));
}

#[test]
fn generated_names_stay() -> Result<()> {
    let noun: tags::Noun = tei_fs::from_value(v("[lemma: `owl`, num: '3du']"))?;
    assert_eq!((noun.num, noun.rare), (Some(tags::Num::V3du), true));
    assert_eq!(tags::Num::ALL.map(tags::Num::as_str), ["sg", "pl", "3du"]);
    assert_eq!("pl".parse::<tags::Num>()?.to_string(), "pl");
    assert!(tags::WordRank::new(0).is_err() && tags::WordRank::try_from(2)?.get() == 2 && tags::WordRank::MIN == 1);
    assert!(noun.validate().is_ok() && noun.subsumes(&noun.complete()?)? && noun.unify(&noun)? == noun);
    assert_eq!(HashSet::from([noun.clone(), noun]).len(), 1);
    let open: open::Noun = tei_fs::from_value(v("[lemma: `owl`, num: sg | pl]"))?;
    assert_eq!(open.num.map(|num| num.len()), Some(2));
    assert_eq!(tei_fs::from_value::<Bound>(v("[lemma: `owl`]"))?, Bound { lemma: "owl".into(), num: None });
    stored("declared.xml", Token::<Case>::fsd().to_xml()?.as_bytes());
    Ok(())
}

#[test]
fn values_and_logic_stay() -> Result<()> {
    let mut word: Value = Fs::typed("w").with("lemma", "owl").with("n", 1).with("tags", vec![true]).into();
    word.set(["agr", "num"], Value::one_of([Value::symbol("sg"), Value::text("pl")])?)?;
    word.share(&["agr"], &["head"])?;
    word.set_attribute("xml:id", Some("w"));
    assert_eq!(word, r#"w[lemma: "owl", n: 1, tags: <+>, agr: #1 [num: sg | `pl`], head: #1]"#.parse()?);
    let agr: ValueRef<'_> = word.get("agr").unwrap();
    assert!(agr.is_shared_with(word.at(["head"]).unwrap()) && agr.kind() == Kind::Structure);
    assert_eq!((word.id(), word.type_name(), word.features().len()), (Some("w"), Some("w"), 5));
    assert_eq!(word.view().get("n").and_then(ValueRef::as_number), Some(&Number::from(1.0)));
    assert_eq!(Value::collection(Org::Set, [Value::integers(1, 2)?, Value::any().negated()]), v("{int(1..2), ~_}"));

    let mut structure = Fs::try_from(word.clone())?;
    assert_eq!((structure.insert("n", 2), structure.remove("n")), (Some(1.into()), Some(2.into())));
    let clash: Error = word.unify(&v("[n: 2]")).unwrap_err();
    assert!(clash.is_clash() && clash.path() == ["n"] && clash.clashing_values() == Some((&v("1"), &v("2"))));
    let limits = Limits::default().depth(2).nodes(9).alternatives(9).entity_text(9);
    assert_eq!(Value::parse_within("<<<a>>>", limits).unwrap_err().classify(), Category::Limit);
    assert!(v("_").subsumes_within(&v("a"), limits)? && v("a").unify_within(&v("_"), limits)? == v("a"));

    let fsd = Fsd::from_path_with(format!("{HERE}/tags.xml"), &Options::new())?.with_limits(Limits::default());
    assert_eq!(fsd.complete_as(&v("[lemma: `a`]"), "word")?, v(r#"word[lemma: "a", rare: -]"#));
    assert!(fsd.subsumes(&v("word[]"), &fsd.unify(&v("word[]"), &v("noun[]"))?)? && fsd.warnings().is_empty());
    let invalid = fsd.validate_strict(&v("word[]")).unwrap_err();
    assert_eq!((invalid.iter().count(), invalid.declared_at().map(Place::line)), (1, Some(3)));
    assert_eq!(Fsd::from_str(&Fsd::infer([v("[a: b]")], "t")?.to_xml()?)?.type_names().collect::<Vec<_>>(), ["t"]);
    Ok(())
}

#[test]
fn documents_and_streams_stay() -> Result<()> {
    fn is_shareable<T: Send + Sync>(_: &T) {}
    let options = Options::new().root(HERE).follow_pointers(true).limits(Limits::default());
    let mut document = Document::open_with(format!("{HERE}/text.xml"), &options)?;
    is_shareable(&(&document, &options, document.annotations(), document.structures::<Value>(), document.handles()));
    let words: Vec<Annotation<'_>> = document.annotations().collect();
    let described =
        |word: &Annotation<'_>| format!("{} {:?} {} {}", word.element(), word.id(), word.line(), word.text());
    assert_eq!(words.iter().map(described).collect::<Vec<_>>(), [r#"w Some("w1") 3 owls"#, r#"w Some("w2") 4 hoot"#]);
    assert_eq!((words[0].attribute("ana"), words[0].structures::<Value>().len()), (Some("#owl"), 1));
    assert_eq!(words[0].structure::<tags::Noun>()?.lemma, "owl");
    let (second, held): (Handle, Vec<Handle>) = (words[1].handle(), words[1].held().collect());
    let warnings: Vec<Warning> = document.warnings();
    assert!(warnings.is_empty() && document.fsd()?.is_empty());

    document.replace(held[0], &v("word[lemma: `hoot`, rare: +]"))?;
    let added = document.add(&Bound { lemma: "lark".into(), num: None })?;
    document.add_to(second, &Fs::new())?;
    document.remove(Target::from("#odd"))?;
    document.set_ana("w2", "#owl")?;
    assert_eq!(document.get::<Bound>(added)?.lemma, "lark");
    let mut saved = Vec::new();
    document.write_to(&mut saved)?;
    let saved = stored("saved.xml", &saved);
    assert_eq!(Document::from_reader(&saved[..], &options)?.to_string(), document.to_string());

    let mut writer = Writer::pretty(Vec::new()).strict(true);
    Reader::open(format!("{HERE}/text.xml"))?.try_for_each(|value| writer.write(&value?))?;
    let library = stored("library.xml", &writer.finish()?);
    let reader = Reader::with_options(&b"<fs copyOf='#owl'/>"[..], &options);
    let mut reader = reader.with_library(Document::parse(str::from_utf8(&library).unwrap())?).structures::<Bound>();
    assert!(reader.next().unwrap()?.num.unwrap() == "pl" && reader.warnings().is_empty());
    let _: Reader<std::fs::File> = Reader::open(format!("{HERE}/text.xml"))?;

    let mut serializer = Serializer::new(Vec::new()).strict(false).limits(Limits::default());
    [1, 2].serialize(&mut serializer)?;
    let bytes = serializer.into_inner();
    let mut deserializer = Deserializer::from_reader(&bytes[..]).with_options(options);
    assert_eq!((deserializer.read::<Vec<u8>>()?, Vec::<u8>::deserialize(&mut deserializer)?), (vec![1, 2], vec![1, 2]));
    deserializer.end()
}
