//! Entity sets, of which the options name local copies.

use tei_fs::corpus::Corpus;
use tei_fs::{Category, Deserializer, Document, Limits, Options, Reader, Value};

use crate::support::{folder, shown_words, v};

/// The text of `&a;` after a DOCTYPE with this content, given these sets.
fn text_of_a(doctype: &str, sets: &[(&str, &str)]) -> tei_fs::Result<String> {
    let folder = folder(sets);
    let mut options = Options::new().limits(Limits::default().entity_text(10_000));
    for (name, _) in sets {
        options = options.entities(folder.path().join(name));
    }
    let document = Document::parse_with(&format!("<!DOCTYPE w {doctype}><w>&a;</w>"), &options)?;
    assert!(document.warnings().is_empty(), "{:?}", document.warnings());
    Ok(shown_words(&document).concat())
}

#[test]
fn a_set_is_never_loaded_unasked_and_the_error_names_it() {
    for doctype in ["SYSTEM 'old.ent'", "[<!ENTITY % old PUBLIC '-//Old//EN' 'old.ent'> %old;]"] {
        let text = format!("<!DOCTYPE w {doctype}><w>&a;</w>");
        let folder = folder(&[("a.xml", &text), ("old.ent", "<!ENTITY a 'x'>")]);
        let error = Document::open(folder.path().join("a.xml")).err().unwrap();
        assert!(error.message().contains("`old.ent`") && error.message().contains("Options::entities"), "{error}");
    }
}

#[test]
fn the_first_declaration_holds_in_the_order_of_the_doctype() {
    let sets = [("one.ent", "<!ENTITY a 'one'>"), ("two.ent", "<!ENTITY a 'two'>")];
    let names = "<!ENTITY % one SYSTEM 'sets/one.ent'><!ENTITY % two SYSTEM 'https://example.org/two.ent'>";
    for (rest, expected) in [
        ("%one; %two;", "one"),
        ("%two; %one;", "two"),
        ("<!ENTITY a 'own'> %two;", "own"),
        ("%two; <!ENTITY a 'own'>", "two"),
        ("", "one"),
    ] {
        assert_eq!(text_of_a(&format!("[{names}{rest}]"), &sets).unwrap(), expected, "{rest}");
    }
    assert_eq!(text_of_a("SYSTEM 'two.ent'", &sets).unwrap(), "two");
    assert_eq!(text_of_a("SYSTEM 'two.ent' [<!ENTITY a 'own'>]", &sets).unwrap(), "own");
    assert_eq!(text_of_a("[<!ENTITY % x SYSTEM 'renamed.ent'> %x;]", &sets).unwrap(), "one");
}

#[test]
fn a_set_may_use_all_that_xml_allows_in_a_file_of_declarations() {
    for set in [
        "\u{FEFF}<?xml encoding='UTF-8'?>\r\n<!-- it's > --><!ENTITY a\t'&#x1D504;'>",
        "<!ENTITY b '&#x1D504;'><!ENTITY a '<hi>&b;</hi>'>",
        "<!ENTITY % plane '&#38;#38;#x1D'><!ENTITY a '%plane;504;'>",
        "<!ENTITY % no 'IGNORE'><![%no;[<![INCLUDE[]]><!ENTITY a 'x'>]]><![ INCLUDE [<!ENTITY a '𝔄'>]]>",
        "<!ELEMENT w (%text;)*><!ATTLIST w n CDATA '1'><!ENTITY % more SYSTEM 'more.ent'>%more;<!ENTITY a '𝔄'>",
    ] {
        assert_eq!(text_of_a("", &[("a.ent", set)]).unwrap(), "𝔄", "{set}");
    }
}

#[test]
fn a_faulty_set_is_an_error_with_its_place() {
    let error = text_of_a("", &[("a.ent", "<!ENTITY b 'x'>\n <!ENTITY a '&#1;'>")]).unwrap_err();
    assert!(error.file().unwrap().ends_with("a.ent"));
    assert_eq!((error.line(), error.column()), (2, 2));
    let page = text_of_a("", &[("a.ent", "<html><p>Not found</p></html>")]).unwrap_err();
    assert!(page.message().contains("found none"), "{page}");
    let external = text_of_a("", &[("a.ent", "<!ENTITY a SYSTEM 'a.ent'>")]).unwrap_err();
    assert!(external.message().contains("never loaded"), "{external}");
}

#[test]
fn a_set_stays_within_the_limits() {
    let mut general = String::from("<!ENTITY e0 'x'><!ENTITY a '&e40;'>");
    let mut parameters = String::from("<!ENTITY % e0 'x'>");
    for level in 0..40 {
        general += &format!("<!ENTITY e{} '&e{level};&e{level};'>", level + 1);
        parameters += &format!("<!ENTITY % e{} '%e{level};%e{level};'>", level + 1);
    }
    for set in [general, parameters] {
        assert_eq!(text_of_a("", &[("a.ent", &set)]).unwrap_err().classify(), Category::Limit);
    }
}

#[test]
fn every_way_of_reading_uses_the_sets() {
    let structure = "<fs xml:id='t'><f name='n'><symbol value='&a;'/></f></fs>";
    let folder = folder(&[
        ("a.ent", "<!ENTITY a 'þ'>"),
        ("c/root.xml", "<teiCorpus n='&a;'><xi:include href='part.xml'/></teiCorpus>"),
        ("c/part.xml", "<TEI n='&a;'><w ana='tags.xml#t'>&a;</w><xi:include href='word.xml'/></TEI>"),
        ("c/word.xml", "<w>&a;&a;</w>"),
        ("c/tags.xml", structure),
    ]);
    let options = Options::new().entities(folder.path().join("a.ent"));
    let corpus = Corpus::open_with([folder.path().join("c")], &options).unwrap();
    let words: Vec<String> = corpus.documents().flat_map(|document| shown_words(&document.unwrap())).collect();
    assert_eq!(words, ["þ:[n: þ]", "þþ"]);
    let streamed = Reader::with_options(structure.as_bytes(), &options).next().unwrap();
    assert_eq!(streamed.unwrap(), v("[n: þ]"));
    let deserialized =
        |options: &Options| Deserializer::from_str(structure).with_options(options.clone()).read::<Value>();
    assert_eq!(deserialized(&options).unwrap(), v("[n: þ]"));
    assert_eq!(
        deserialized(&Options::new().entities(folder.path().join("no.ent"))).unwrap_err().classify(),
        Category::Io
    );
}
