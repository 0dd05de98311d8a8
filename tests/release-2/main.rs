//! A program written against the second release. See README.md: it is never edited.
#![allow(clippy::type_complexity, reason = "it spells out signatures, so that they cannot change")]

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::fmt::Debug;
use std::num::NonZeroU8;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tei_fs::corpus::{Corpus, Pattern, Task, Word, Words};
use tei_fs::{
    Analysis, Annotations, DeclaredFeature, DeclaredType, Document, Error, Excerpt, FeatureStructure, Findings, Fs,
    Fsd, Handle, Inference, Matrix, Options, Place, Reader, Result, Symbol, Validator, Value, Warning, Writer, fs,
};

mod tags {
    tei_fs::include_fsd!(["tests/release-2/base.xml", "tests/release-2/kinds.xml"]);
}

#[derive(FeatureStructure, Debug, PartialEq, Clone)]
struct Agreement {
    #[fs(default = 3)]
    person: u8,
}

#[derive(FeatureStructure, Debug, PartialEq, Clone)]
enum Pos {
    Noun(Agreement),
    Verb(Agreement),
}

#[derive(FeatureStructure, Debug, PartialEq, Clone)]
enum Token {
    Word(String),
    Punct(String),
    Label(Symbol),
    Wide(u128),
}

#[derive(FeatureStructure, Debug, PartialEq, Clone)]
struct Lemma(String);

#[derive(FeatureStructure, Debug, PartialEq, Clone)]
#[fs(bound = "T: tei_fs::FeatureStructure")]
struct Headed<T> {
    head: T,
}

#[derive(FeatureStructure, Debug, PartialEq, Clone)]
struct Entry {
    #[fs(attribute = "xml:lang")]
    language: Option<String>,
    lemma: Lemma,
    #[fs(flatten)]
    agreement: Agreement,
    #[fs(default)]
    senses: Vec<u32>,
    readings: [Pos; 2],
    tokens: Vec<Token>,
    rank: NonZeroU8,
    gloss: Cow<'static, str>,
    note: Arc<Box<str>>,
    counts: BTreeMap<String, u8>,
    marks: HashSet<bool>,
    rest: Fs,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Packed {
    #[serde(with = "tei_fs::notation")]
    entry: Entry,
}

fn here(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release-2").join(name)
}

fn options() -> Options {
    Options::new().library(here("tags.xml")).library_for("tag", here("tags.xml")).via("tag").xinclude(true)
}

fn declaration() -> Fsd {
    Fsd::from_paths([here("base.xml"), here("kinds.xml")]).unwrap()
}

fn is_shareable<T: Send + Sync>(_: &T) {}

#[track_caller]
fn stored(name: &str, written: &[u8]) -> Vec<u8> {
    let bytes = std::fs::read(here("stored").join(name)).unwrap();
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
    let card = stored(&format!("{name}.postcard"), &postcard::to_allocvec(value).unwrap());
    assert_eq!(postcard::from_bytes::<T>(&card).unwrap(), *value);
}

#[test]
fn what_was_stored_keeps_its_bytes_and_reads() -> Result<()> {
    let entry = Entry {
        language: Some("sl".into()),
        lemma: Lemma("sova".into()),
        agreement: Agreement { person: 1 },
        senses: vec![2],
        readings: [Pos::Noun(Agreement { person: 3 }), Pos::Verb(Agreement { person: 2 })],
        tokens: vec![Token::Word("a".into()), Token::Punct(".".into()), Token::Label("a".into()), Token::Wide(1 << 64)],
        rank: NonZeroU8::MIN,
        gloss: "owl".into(),
        note: Arc::new("007".into()),
        counts: [("prose".into(), 4)].into(),
        marks: [true].into(),
        rest: fs!(r#"[a: x, b: "x", c: 1/3]"#).try_into()?,
    };
    is_stored("entry", &entry);
    stored("declared.xml", Entry::fsd().to_xml()?.as_bytes());

    let packed = Packed { entry: Entry { language: None, ..entry } };
    let json = stored("one-string.json", &serde_json::to_vec(&packed).unwrap());
    assert_eq!(serde_json::from_slice::<Packed>(&json).unwrap(), packed);
    Ok(())
}

#[test]
fn macro_options_and_generated_names_stay() -> Result<()> {
    #[derive(Deserialize)]
    struct Score {
        #[serde(deserialize_with = "tei_fs::unbuffered")]
        score: f64,
    }
    #[derive(Deserialize)]
    struct Rated {
        #[serde(flatten)]
        rating: Option<Score>,
    }
    assert_eq!(tei_fs::from_value::<Rated>(fs!("[score: `0.5`]"))?.rating.map(|rating| rating.score), Some(0.5));

    let noun = tags::Noun::new(tags::WordNum::Pl);
    assert_eq!(tei_fs::from_value::<tags::AnyWord>(fs!("noun[num: pl]"))?, noun.into());
    assert_eq!(tei_fs::from_value::<Headed<Agreement>>(fs!("[head: []]"))?.head.person, 3);
    let lemma = "either | or";
    assert_eq!(fs!("[lemma: $lemma]"), r#"[lemma: "either | or"]"#.parse()?);
    Ok(())
}

#[test]
fn values_and_declarations_stay() -> Result<()> {
    let mut word: Fs = [("n", 1), ("m", 2)].into_iter().collect();
    word.set(["agr", "num"], fs!("sg | pl"))?;
    word.extend([("rare", true)]);
    assert_eq!(word.remove_at(["m"]).and_then(|removed| removed.as_f64()), Some(2.0));
    assert_eq!(word.at(["agr", "num"]).unwrap().alternatives().len(), 2);
    assert_eq!((fs!("<a, b>").members().len(), fs!("a").as_str(), fs!("+").as_bool()), (2, Some("a"), Some(true)));
    assert!(fs!("[a: #1, b: #1]").get("a").unwrap().label().is_some());
    let matrix: Matrix<'_> = word.matrix();
    assert_eq!(matrix.to_string().lines().count(), 3);

    let fsd = Fsd::from_paths_with([here("base.xml"), here("kinds.xml")], &Options::new())?;
    let base: DeclaredType<'_> = fsd.get("word").unwrap();
    assert_eq!((base.description(), base.subtypes().count(), fsd.types().count()), ("Any word.", 2, 3));
    assert_eq!(fsd.get("noun").unwrap().bases().map(DeclaredType::name).collect::<Vec<_>>(), ["word"]);
    assert_eq!(base.features().map(DeclaredFeature::name).collect::<Vec<_>>(), ["rare", "num"]);
    let rare = base.feature("rare").unwrap();
    assert_eq!((rare.description(), rare.default()), ("Whether it is seldom used.", Some(fs!("-"))));
    assert!(!rare.is_obligatory() && base.feature("num").unwrap().range() == fs!("sg | pl"));

    let mut inference = Inference::new("tag");
    inference.add(&word);
    assert!(inference.finish()?.get("tag").is_some());
    Ok(())
}

#[test]
fn corpora_and_words_stay() -> Result<()> {
    #[derive(Deserialize)]
    struct Row {
        text: String,
        lemma: String,
        num: String,
    }
    let corpus = Corpus::open_with([here("corpus")], &options())?;
    assert_eq!(corpus.files().collect::<Result<Vec<&Path>>>()?, [here("corpus/root.xml")]);
    let documents: Vec<Document> = corpus.tasks().flat_map(Task::documents).collect::<Result<_>>()?;
    assert_eq!((corpus.progress(), corpus.documents().count()), ((2, 2), documents.len()));
    let part = documents.iter().find(|document| document.file() == Some(&here("corpus/part.xml"))).unwrap();

    let mut all: Words<'_> = part.words();
    let words: Vec<Word<'_>> = all.by_ref().collect();
    let warnings: &[Warning] = all.warnings();
    assert!(warnings.is_empty());
    let owls = &words[0];
    assert_eq!((owls.element(), owls.id(), owls.text(), owls.sentence()), ("w", Some("w1"), "Owls", Some("s1")));
    assert_eq!((owls.attribute("lemma"), owls.attributes().count(), owls.line()), (Some("owl"), 4, 4));
    assert_eq!(owls.attribute_value("msd"), Some(fs!("[Case: `Nom`]")));
    assert!(owls.token().is_none() && owls.sentence_handle() == words[2].sentence_handle());
    assert!(owls.held().chain(owls.targets()).next().is_none() && owls.fsd()?.is_empty());
    let row: Row = owls.features()?;
    assert_eq!([row.text, row.lemma, row.num], ["Owls", "owl", "pl"]);
    let analysis: &Analysis = &owls.analyses()[0];
    let value: Result<&Value, &Error> = analysis.value();
    assert_eq!((value.unwrap(), analysis.id()), (&owls.structure::<Value>()?, Some("Np")));
    assert!(!analysis.is_faulty() && analysis.key() != words[1].analyses()[0].key());
    let validator = Validator::new().fsd(declaration()).untyped("word").strict(false);
    assert_eq!(words[1].clone().completed(&validator)?.structure::<Value>()?, fs!("verb[num: pl, rare: -]"));
    let place: Place = owls.place();
    let excerpt: Excerpt = corpus.excerpt(&place).unwrap();
    assert!(excerpt.before.trim().is_empty() && excerpt.after.starts_with("<w ") && place.file() == owls.file());

    let plural: Pattern = "word[num: pl]".parse::<Pattern>()?.with_fsd(declaration());
    assert_eq!(words.iter().filter(|word| plural.matches(word)).count(), 3);
    let certain = plural.clone().certain(true);
    assert_eq!(words.iter().filter(|word| certain.matches(word)).count(), 2);
    let pair: Pattern = "<[num: #1], [num: #1]>".parse()?;
    assert_eq!((pair.match_length(&words)?, pair.longest()), (Some(2), 2));
    assert!("[nun: pl]".parse::<Pattern>()?.advice(&corpus, Some(&validator)).is_some());
    is_shareable(&(&corpus, corpus.tasks().next(), &all, &words, &plural, &validator));
    assert!(Corpus::open([here("missing.xml")]).is_err());
    Ok(())
}

#[test]
fn checking_and_streams_stay() -> Result<()> {
    let layer = Document::open_with(here("layer.xml"), &Options::new().text(here("plain.txt")).element("span"))?;
    assert_eq!(layer.words().map(|word| word.text().to_owned()).collect::<Vec<_>>(), ["Owls", "hoot"]);
    let annotations: Annotations<'_> = layer.annotations();
    assert_eq!(annotations.map(|annotation| annotation.analyses().len()).sum::<usize>(), 2);

    let validator = Validator::new().fsd(declaration()).untyped("word");
    let mut errors: Vec<Error> = Vec::new();
    let findings: Findings = layer.check(&validator, |error| errors.push(error))?;
    assert_eq!((findings.structures(), findings.lacks_fsd(), errors.len()), (2, false, 1));
    assert!(findings.warnings().iter().all(Warning::is_note) && findings.fsd_warnings().is_empty());
    let mut first = None;
    layer.expand(Some(&validator), |value| {
        first = value.ok();
        ControlFlow::Break(())
    })?;
    assert_eq!(first, Some(fs!("word[num: pl, rare: -]")));

    let mut reader = Reader::open_with(here("tags.xml"), &Options::new())?;
    let tag = reader.next().unwrap()?;
    assert!(reader.fsd()?.is_empty() && reader.excerpt(&Place::default()).is_none());
    let mut writer = Writer::new(Vec::new()).entries_only();
    writer.write(&tag)?;
    assert_eq!(tei_fs::from_slice::<Value>(&writer.finish()?)?, tag);
    Ok(())
}

#[test]
fn an_annotated_document_stays() -> Result<()> {
    let mut document = Document::new_with("Owls", &Options::new())?;
    assert_eq!(document.to_string(), Document::new("Owls").to_string());
    let words: Vec<Handle> = document.add_sentence(["Owls", "count", "sheep", "."])?;
    document.set_fsd(&declaration())?;
    document.set_attribute(words[0], "lemma", Some("owl"))?;
    document.annotate(words[0], &fs!("noun[num: pl]"))?;
    document.annotate(words[1], &tags::Verb::new(tags::WordNum::Pl))?;
    document.annotate_all(words[2], [fs!("noun[num: sg]"), fs!("noun[num: pl]")])?;
    // The header may differ: that release wrote types with no `fDecl`, which TEI does not allow.
    let reopened = Document::open(here("stored/annotated.xml"))?;
    let after_header = |document: &Document| document.to_string().split("</teiHeader>").last().map(str::to_owned);
    assert_eq!(after_header(&document), after_header(&reopened));
    assert_eq!(reopened.fsd()?.to_xml()?, Document::parse(&document.to_string())?.fsd()?.to_xml()?);
    assert_eq!(reopened.words().map(|word| word.targets().count()).collect::<Vec<_>>(), [1, 1, 2, 0]);
    assert_eq!(Document::parse("<fvLib><symbol value='a'/></fvLib>")?.only_value::<Symbol>()?, "a");
    Ok(())
}
