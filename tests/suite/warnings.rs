//! Each kind of warning, and the rows of the manual's table of files as they are published.

use tei_fs::{Category, Document, Value};

use crate::support::{markup, v};

/// Each is the content of a document, and words of its one warning.
const ODDITIES: &[(&str, &str)] = &[
    ("<fs><f name='a'><binary value='True'/></f></fs>", "True"),
    ("<fs><f name='a'>«x»«y»</f></fs>", "list"),
    ("<fs><f name='a'>x</f><f name='a'>y</f></fs>", "list"),
    ("<fs><f name='a'><vRange>«x»</vRange></f></fs>", "vRange"),
    ("<fs><f name='a'><symbol value='x y'/></f></fs>", "symbol"),
    ("<fs><f name='a'><vAlt>«x»</vAlt></f></fs>", "vAlt"),
    ("«i = []»«i = []»", "more than once"),
    ("«i = []»<fs copyOf='i'/>", "`#`"),
    ("<fs><f name='a' fVal='two words'/></fs>", "text"),
    ("<fs feats='https://example.org/#f'/>", "feats"),
    ("<fLib><f name='a'><numeric value='x'/></f></fLib>", "entry of a library"),
    ("<w ana='#gone'/>", "analysis is missing"),
    ("<fs><f name=' a '>x</f></fs>", "space"),
    ("<fs><f name='Number[psor]'>x</f></fs>", "Number[psor]"),
    ("<fs type='part of speech'/>", "part of speech"),
    ("<fs><f name='a'><string>x<g ref='#gone'/></string></f></fs>", "#gone"),
    ("<fs xmlns:t='http://www.tei-c.org/ns/1.0' t:type='x'/>", "no prefix"),
    ("<!-- a -- b -->", "other XML parsers"),
    ("<p a='1'b='2'/>", "other XML parsers"),
    ("<x:p/>", "other XML parsers"),
    ("<prefixDef ident='p' matchPattern='(\\w+)' replacementPattern='#$1'/>«a_b = []»<w ana='p:a_b'/>", "XPath"),
    ("<include xmlns='http://www.w3.org/2001/XInclude' href='gone.xml'/>", "gone.xml"),
    ("<w ana='tag:N'/>", r#"Options::library_for("tag", FILE)"#),
    ("<w xml:id='w'/><link target='#w #gone'/>", "link"),
    ("<span target='#gone'>«[]»</span>", "cannot be found"),
    ("<w ana='https://example.org/#N'/>", "never fetched"),
    ("<w ana='N'/>", "names no id"),
];

#[test]
fn each_oddity_of_a_document_gives_one_warning_with_its_place() {
    for (content, words) in ODDITIES {
        let warnings = Document::parse(&markup(&format!("<body>\n{content}</body>"))).unwrap().warnings();
        assert!(
            matches!(&warnings[..], [only] if only.message().contains(words) && only.line() == 2),
            "{content}: {warnings:?}"
        );
        assert_eq!(warnings[0].is_note(), ["never fetched", "names no id"].contains(words), "{content}");
    }
}

#[test]
fn the_bytes_the_doctype_and_a_linking_attribute_have_warnings_too() {
    for (bytes, words) in [
        (&b"<?xml version='1.0' encoding='US-ASCII'?><p>\xE9</p>"[..], "windows-1252"),
        (b"<!DOCTYPE p [<!ENTITY % e SYSTEM 'e.dtd'> %e;]><p/>", "%e;"),
        (b"<w tag='N'/>", "names no id"),
    ] {
        let warnings = Document::from_reader(bytes, &tei_fs::Options::new().via("tag")).unwrap().warnings();
        assert!(matches!(&warnings[..], [only] if only.message().contains(words) && !only.is_note()), "{warnings:?}");
    }
}

#[test]
fn each_oddity_of_a_declaration_gives_one_warning() {
    let feature = |name: &str, range: &str| format!("<fDecl name='{name}'><vRange>{range}</vRange></fDecl>");
    let label = "<vLabel name='L'>«x»</vLabel>";
    for (content, words) in [
        ("<fDecl name='a'/>".into(), "no `vRange`"),
        (feature("a", "«x»") + &feature("a", "«y»"), "do not overlap"),
        ("<fDecl name='a'><vRange>«x»</vRange><vDefault>«y»</vDefault></fDecl>".into(), "outside its range"),
        ("<fsConstraints><cond>«[a: x]»<then/>«[a: _]»</cond></fsConstraints>".into(), "does not declare"),
        (feature("a", "«u[]»"), "`u`, which is not declared"),
        (feature("a", label) + &feature("b", label), "cond"),
    ] {
        let fsd = crate::support::fsd(&format!("<fsDecl type='t'>{content}</fsDecl>"));
        assert!(matches!(fsd.warnings(), [only] if only.message().contains(words)), "{content}: {:?}", fsd.warnings());
    }
}

#[test]
fn odd_markup_is_read_as_the_manual_says() {
    let read = |content: &str| {
        Document::parse(&markup(&format!(
            "<!DOCTYPE p [<!ENTITY e 'ent'><!ENTITY % p '<!ENTITY d \"par\">'>%p;]><p><fs xml:id='s'>{content}</fs></p>"
        )))
        .unwrap()
        .get::<Value>("s")
    };
    for (content, value) in [
        ("<f name='a'><binary value='True'/></f>", "+"),
        ("<f name='a'><binary value='0'/></f>", "-"),
        ("<f name='a'>«x»«y»</f>", "<x, y>"),
        ("<f name='a'>«x»</f><f name='a'>«y»</f>", "<x, y>"),
        ("<f name='a' value='v'/>", "`v`"),
        ("<f name='a'><vRange>«x»</vRange></f>", "x"),
        ("<f name='a'><vAlt>«x»</vAlt></f>", "x"),
        ("<f name='a'><string><![CDATA[<]]><!-- c -->&#x62;&e;&d;<g>g</g></string></f>", "\"<bentparg\""),
        ("<f name='a'><string><g ref='#gone'/></string></f>", "\"\u{FFFD}\""),
        ("<f name='a'><numeric value='1.5' max='3.5' trunc='true'/></f>", "int(1..3)"),
    ] {
        assert_eq!(read(content).unwrap(), v(&format!("[a: {value}]")), "{content}");
    }
    for content in [
        "stray",
        "<f name='a'><other/></f>",
        "<f/>",
        "<f name='a'><numeric value='1,5'/></f>",
        "<f name='a'><numeric value='2' max='1'/></f>",
    ] {
        assert_eq!(read(content).unwrap_err().classify(), Category::Markup, "{content}");
    }
}

#[test]
fn an_example_is_no_data() {
    let document =
        Document::parse(&markup("<body><egXML><w ana='#gone'/>«i = bad[]»<fsDecl type='t'/></egXML>«i = []»</body>"))
            .unwrap();
    assert_eq!(
        (
            document.handles().count(),
            document.words().count(),
            document.warnings().len(),
            document.fsd().unwrap().is_empty()
        ),
        (1, 0, 0, true)
    );
}

#[test]
fn a_repeated_id_is_an_error_only_if_its_targets_differ() {
    let copy = |second: &str| {
        Document::parse(&markup(&format!("<p>«i = [a: x]»«i = {second}»<fs xml:id='c' copyOf='#i'/></p>")))
            .unwrap()
            .get::<Value>("c")
            .is_ok()
    };
    assert_eq!([copy("[a: x]"), copy("[a: y]")], [true, false]);
}

#[test]
fn a_declaration_can_be_linked_but_not_copied() {
    let linked = crate::support::fsd(
        "<fsDecl xml:id='d' type='t'><fsDescr>Prose.</fsDescr></fsDecl><fsdLink type='u' target='#d'/>",
    );
    assert_eq!(linked.get("u").unwrap().description(), "Prose.");
    assert!(
        tei_fs::Fsd::from_str("<fsdDecl><fsDecl type='t' copyOf='#d'/></fsdDecl>")
            .unwrap_err()
            .message()
            .contains("copyOf")
    );
}
