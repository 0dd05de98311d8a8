//! Other people's markup, read into Rust types.

use std::collections::BTreeMap;

use serde::Deserialize;
use tei_fs::{Category, Document, Reader, Shared, Value, from_slice, from_str};

use crate::support::{markup, v};

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Number {
    Sg,
    Pl,
}

#[test]
fn reading_is_generous_where_nothing_is_lost() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Word<'a> {
        #[serde(rename = "@type")]
        kind: &'a str,
        form: &'a str,
        tag: &'a str,
        count: u8,
        number: Vec<Number>,
        note: String,
        gloss: Option<String>,
    }
    let xml = r#"<fs type="w"><f name="form"> cats </f><f name="tag"><symbol value="NNS"/></f><f name="count">7</f>
        <f name="number"><string>pl</string></f><f name="note"/><f name="gloss"/><f name="unknown">x</f></fs>"#;
    let word = Word {
        kind: "w",
        form: "cats",
        tag: "NNS",
        count: 7,
        number: vec![Number::Pl],
        note: String::new(),
        gloss: None,
    };
    assert_eq!(from_str::<Word<'_>>(xml).unwrap(), word);
}

#[test]
fn reading_never_guesses() {
    #[derive(Debug, Deserialize)]
    struct Outer {
        #[expect(dead_code)]
        a: BTreeMap<String, Number>,
    }
    for (value, advice) in [
        ("sg | pl", "OneOf"),
        ("~sg", "Not<T>"),
        ("1..2", "Value"),
        ("default", "complete"),
        ("<sg, pl>", "Vec"),
        ("gs", "`sg`"),
    ] {
        let xml = markup(&format!("<fs><f name='a'><fs>\n  <f name='b'>«{value}»</f></fs></f></fs>"));
        let by_value = tei_fs::from_value::<Outer>(from_str(&xml).unwrap());
        for error in [from_str::<Outer>(&xml), by_value, Reader::new(xml.as_bytes()).structures().next().unwrap()]
            .map(Result::unwrap_err)
        {
            assert!(error.message().contains(advice), "{error}");
            assert_eq!((error.line(), error.column(), error.path().join("/")), (2, 15, "a/b".into()));
        }
    }
}

#[test]
fn a_flattened_map_gets_features_and_no_attributes() {
    #[derive(Deserialize)]
    struct Tag {
        #[serde(rename = "@xml:id")]
        id: Option<String>,
        #[serde(flatten)]
        rest: BTreeMap<String, String>,
    }
    let tag: Tag = from_str(r#"<fs type="t" xml:id="n" xml:lang="en"><f name="a">x</f><f name="b"/></fs>"#).unwrap();
    assert_eq!(
        (tag.id.unwrap(), tag.rest),
        ("n".into(), [("a".into(), "x".into()), ("b".into(), String::new())].into())
    );
}

#[test]
fn an_enum_is_read_by_type_and_labels_share() {
    #[derive(Deserialize)]
    enum Phrase {
        Clause { subject: Shared<Number>, verb: Shared<Number> },
    }
    let Phrase::Clause { subject, verb } = from_str(&markup("«Clause[subject: #1 sg, verb: #1]»")).unwrap();
    assert!(Shared::ptr_eq(&subject, &verb) && *verb == Number::Sg);
}

#[test]
fn a_document_gives_all_its_structures_or_exactly_one() {
    let two = markup("<TEI><fLib><f xml:id='f' name='a'>«[hidden: +]»</f></fLib><p>«[a: 1]»<fs feats='#f'/></p></TEI>");
    assert_eq!(from_str::<Vec<Value>>(&two).unwrap(), [v("[a: 1]"), v("[a: [hidden: +]]")]);
    assert!(from_str::<Value>(&two).unwrap_err().message().contains("Vec"));
    assert_eq!(from_str::<Value>(&markup("<p>«[a: 1]»</p>")).unwrap(), v("[a: 1]"));
}

pub const SAMPLE: &str = r##"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE TEI [<!-- ]> --><!ENTITY z "&#x17E;"><!ENTITY sg '<f name="num"><symbol value="sg"/></f>'>]>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <fs type="word" feats="#noun">
    <f name="form"><string>&z;lu<![CDATA[ť <]]>
</string></f>&sg;<?keep this?>
    <f name="a"><vLabel name="1"><numeric value="1" max="2"/></vLabel></f>
    <f name="b"><vLabel name="1"/></f>
  </fs>
  <fLib><f xml:id="noun" name="pos">noun</f></fLib>
</TEI>"##;

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let expected = v("word[pos: `noun`, form: \"žluť <\\n\", num: sg, a: #1 1..2, b: #1]");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        (mark.to_owned() + &SAMPLE.replace("UTF-8", "UTF-16")).encode_utf16().flat_map(to_bytes).collect()
    };
    let prefixed = SAMPLE.replace("<f", "<t:f").replace("</f", "</t:f").replace("xmlns=", "xmlns:t=");
    let one_line = SAMPLE.replace("\n</string>", "&#10;</string>").replace('\n', "");
    let saved: [Vec<u8>; 11] = [
        SAMPLE.into(),
        format!("\u{FEFF}{SAMPLE}").into(),
        format!("\n\n{SAMPLE}").into(),
        SAMPLE.replace('\n', "\r\n").into(),
        SAMPLE.replace('\n', "\r").into(),
        SAMPLE.replace(" xmlns=\"http://www.tei-c.org/ns/1.0\"", "").into(),
        prefixed.into(),
        one_line.into(),
        utf16(u16::to_le_bytes, "\u{FEFF}"),
        utf16(u16::to_be_bytes, ""),
        encoding_rs::WINDOWS_1250.encode(&format!("\n{}", SAMPLE.replace("UTF-8", "windows-1250"))).0.into(),
    ];
    for bytes in saved {
        let document = Document::from_reader(&bytes[..], &Default::default()).unwrap();
        let mut written = Vec::new();
        assert_eq!(from_slice::<Value>(&bytes).unwrap(), expected);
        assert_eq!(document.structures::<Value>().next().unwrap().unwrap(), expected);
        document.write_to(&mut written).unwrap();
        assert_eq!(written, bytes);
    }
    let undeclared = from_slice::<Value>(&encoding_rs::WINDOWS_1250.encode(SAMPLE).0).unwrap_err();
    assert!(undeclared.message().contains("not UTF-8") && undeclared.line() == 5, "{undeclared}");
}

/// The tokenizer knows the commonest spelling of each tag by sight. A tab for the space makes
/// quick-xml read the attributes instead.

#[test]
fn every_prefix_of_a_document_is_an_error_with_a_place() {
    for end in 0..SAMPLE.len() {
        let cut = &SAMPLE.as_bytes()[..end];
        let streamed = Reader::new(cut).last().unwrap().map(drop);
        for error in
            [from_slice::<Value>(cut).map(drop), Document::from_reader(cut, &Default::default()).map(drop), streamed]
                .map(Result::unwrap_err)
        {
            assert!(
                matches!(error.classify(), Category::Eof | Category::Syntax) && error.line() > 0,
                "{end}: {error:?}"
            );
        }
    }
}

#[test]
fn xml_that_is_not_well_formed_names_the_cause() {
    for (xml, words) in [
        ("<fs><f name='a'></fs>", "`f` element of line 1"),
        ("<fs/><fs/>", "second root"),
        ("<p>R & D</p>", "&amp;"),
        ("<p>&nbsp;</p>", "nbsp"),
        ("<p>\u{1}</p>", "U+0001"),
        ("<p a='1' a='2'/>", "twice"),
        ("<p>1 < 2</p>", "&lt;"),
        ("<fs/>x", "outside the root"),
    ] {
        let error = from_str::<Vec<Value>>(xml).unwrap_err();
        assert!(error.classify() == Category::Syntax && error.message().contains(words), "{xml}: {error}");
    }
}
