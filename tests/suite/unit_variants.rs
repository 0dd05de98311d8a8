//! A unit variant where only a structure may stand.

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tei_fs::{Document, FeatureStructure, Fs, Fsd, Validator, Value, Writer, from_value, to_value};

use crate::golden::assert_pinned;
use crate::support::v;
use crate::variants::assert_reads_back;

macro_rules! declared {
    ($($item:item)*) => { $(#[derive(FeatureStructure, Clone, Debug, PartialEq)] $item)* };
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum PlainTag {
    Noun { plural: bool },
    Adverb,
}

declared! {
    enum Tag { Noun { plural: bool }, Adverb }
}

/// A document with one word for each tag, as it is read after saving.
fn annotated<T: Serialize>(tags: &[T], fsd: Option<&Fsd>) -> Document {
    let mut document = Document::new("Tags");
    let words = document.add_sentence(tags.iter().map(|_| "word")).unwrap();
    for (word, tag) in words.into_iter().zip(tags) {
        document.annotate(word, tag).unwrap();
    }
    let inferred = Fsd::infer(document.structures::<Value>().map(Result::unwrap), "fs").unwrap();
    document.set_fsd(fsd.unwrap_or(&inferred)).unwrap();
    Document::parse(&document.to_string()).unwrap()
}

fn tags_of<T: DeserializeOwned>(document: &Document) -> Vec<T> {
    document.words().map(|word| word.structure().unwrap()).collect()
}

#[track_caller]
fn assert_annotates<T: Serialize + DeserializeOwned + PartialEq + Debug>(tags: &[T], fsd: Option<&Fsd>) {
    let document = annotated(tags, fsd);
    assert_eq!(tags_of::<T>(&document), tags);
    let findings = document.check(&Validator::new().strict(true), |error| panic!("{error}")).unwrap();
    assert!(findings.warnings().is_empty(), "{:?}", findings.warnings());

    let mut writer = Writer::new(Vec::new());
    for tag in tags {
        writer.write(tag).unwrap();
    }
    assert_eq!(tei_fs::from_slice::<Vec<T>>(&writer.finish().unwrap()).unwrap(), tags);
}

#[test]
fn it_annotates_and_reads_back_with_either_derive() {
    let plain = [PlainTag::Adverb, PlainTag::Noun { plural: true }];
    let derived = [Tag::Adverb, Tag::Noun { plural: true }];
    assert_annotates(&plain, None);
    assert_annotates(&derived, Some(Tag::fsd()));
    assert_eq!(tags_of::<Tag>(&annotated(&plain, None)), derived);

    let document = annotated(&derived, Some(Tag::fsd()));
    assert_eq!(tags_of::<PlainTag>(&document), plain);
    assert_eq!(tags_of::<Value>(&document), [v("Adverb[]"), v("Noun[plural: +]")]);
    assert_eq!(document.words().next().unwrap().features::<Tag>().unwrap(), Tag::Adverb);
}

#[test]
fn stored_format_3_is_pinned() {
    let mut writer = Writer::pretty(Vec::new());
    writer.write(&PlainTag::Adverb).unwrap();
    writer.write(&Tag::Adverb).unwrap();
    assert_pinned("format-3-unit-variants.xml", &String::from_utf8(writer.finish().unwrap()).unwrap());
    assert_pinned("format-3-declared.xml", &Tag::fsd().to_xml().unwrap());
}

#[test]
fn its_type_has_a_feature_in_markup_only() {
    let xml = Tag::fsd().to_xml().unwrap();
    assert_eq!(xml.matches("<fDecl").count(), 2, "{xml}");
    let read = Fsd::from_str(&xml).unwrap();
    assert_eq!(read.get("Adverb").unwrap().features().len(), 0);
    assert!(from_value::<Tag>(v("Adverb[plural: +]")).unwrap_err().message().contains("has no feature `plural`"));
}

#[test]
fn elsewhere_it_is_still_a_symbol() {
    #[derive(Serialize)]
    enum Outer {
        Inner(PlainTag),
    }
    assert_eq!(to_value(Tag::Adverb).unwrap(), v("Adverb"));
    assert_eq!(to_value([PlainTag::Adverb]).unwrap(), v("<Adverb>"));
    assert_eq!(serde_json::to_string(&Tag::Adverb).unwrap(), r#""Adverb""#);
    assert_reads_back(&Tag::Adverb);

    assert_eq!(tags_of::<Value>(&annotated(&[Outer::Inner(PlainTag::Adverb)], None)), [v("Inner['_0': Adverb]")]);
}

#[test]
fn it_reads_back_through_an_untagged_enum() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Any {
        Ours(PlainTag),
        Other(Value),
    }
    assert_annotates(&[Any::Ours(PlainTag::Adverb), Any::Other(v("other[a: x]"))], None);
}

#[test]
fn the_variants_of_an_inner_enum_and_of_a_newtype_annotate_too() {
    declared! {
        enum Closed { Article, Particle }
        enum Wide { Closed(Closed), Open { lemma: String } }
        struct Wrapper(Tag);
    }
    assert_annotates(&[Closed::Article, Closed::Particle], Some(Closed::fsd()));
    assert_annotates(&[Wide::Closed(Closed::Particle), Wide::Open { lemma: "a".into() }], Some(Wide::fsd()));
    assert_annotates(&[Wrapper(Tag::Adverb)], Some(Wrapper::fsd()));
}

#[test]
fn a_name_that_means_something_else_already_keeps_that_meaning() {
    declared! {
        struct Noun { plural: Option<bool> }
        enum Clashing { Noun, Full(Noun) }
        enum Open { Adverb, Other(Fs) }
        enum Holding { Adverb, Other { any: Value } }
    }
    assert_annotates(&[Clashing::Noun, Clashing::Full(Noun { plural: None })], Some(Clashing::fsd()));

    let open = [Open::Adverb, Open::Other(Fs::typed("Adverb")), Open::Other(Fs::typed("verb"))];
    assert_eq!(tags_of::<Open>(&annotated(&open, None)), open);
    assert_eq!(tags_of::<Value>(&annotated(&open, None))[0], v("Adverb.unit[]"));

    assert_reads_back(&Holding::Other { any: v("Adverb[degree: 2]") });
}
