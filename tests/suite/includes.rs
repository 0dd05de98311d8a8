//! Corpora in many files.

use proptest::prelude::*;
use tei_fs::corpus::Corpus;
use tei_fs::{Category, Document, Options};

use crate::support::{check, folder, markup, shown_words};

const XI: &str = "xmlns:xi='http://www.w3.org/2001/XInclude'";

fn words_of(corpus: &Corpus) -> Vec<String> {
    corpus.documents().flat_map(|document| shown_words(&document.unwrap())).collect()
}

#[derive(Clone, Debug)]
enum Piece {
    /// Which of its pointers it has.
    Word(usize),
    /// An element, whether it has a file of its own, and what it holds.
    Element(&'static str, bool, Vec<Piece>),
}

fn pieces() -> impl Strategy<Value = Vec<Piece>> {
    let within = |name, inner: BoxedStrategy<Piece>| {
        (any::<bool>(), prop::collection::vec(inner, 0..4))
            .prop_map(move |(is_apart, parts)| Piece::Element(name, is_apart, parts))
            .boxed()
    };
    let word = (0..4usize).prop_map(Piece::Word).boxed();
    let block = prop_oneof![word.clone(), within("s", word.clone()), within("div", within("s", word))].boxed();
    let text = within("TEI", block);
    prop::collection::vec(prop_oneof![3 => text.clone(), 1 => within("teiCorpus", text)], 1..4)
}

/// With `files`, the elements that are apart go there. `text` is the number of the text around them.
fn write(pieces: &[Piece], text: usize, count: &mut usize, files: &mut Option<Vec<(String, String)>>) -> String {
    let mut xml = String::new();
    for piece in pieces {
        *count += 1;
        let number = *count;
        xml += &match piece {
            Piece::Word(kind) => format!(
                "<w ana='{}'>w{number}</w>",
                ["#root".into(), "r:root".into(), format!("#own{text}"), format!("#own{text} #root")][*kind]
            ),
            Piece::Element(name, is_apart, parts) => {
                let (text, own) = if *name == "TEI" {
                    (number, format!("«own{number} = [text: {number}]»"))
                } else {
                    (text, String::new())
                };
                let element = format!("<{name} {XI}>{}{own}</{name}>", write(parts, text, count, files));
                files.as_mut().filter(|_| *is_apart).map_or(element.clone(), |files| {
                    files.push((format!("{number}.xml"), element));
                    format!("<xi:include href='{number}.xml'/>")
                })
            }
        };
    }
    xml
}

#[test]
fn a_corpus_split_into_files_has_the_words_of_the_whole() {
    let header =
        "<teiHeader><prefixDef ident='r' matchPattern='(.+)' replacementPattern='#$1'/>«root = [in: root]»</teiHeader>";
    check(150, pieces(), |pieces| {
        let root = |files: &mut _| format!("<teiCorpus {XI}>{header}{}</teiCorpus>", write(&pieces, 0, &mut 0, files));
        let expected = shown_words(&Document::parse(&markup(&root(&mut None))).unwrap());
        let mut files = Some(Vec::new());
        let split = root(&mut files);
        let files = files.unwrap();
        let folder = folder(&Vec::from_iter(
            files.iter().map(|(name, text)| (&name[..], &text[..])).chain([("root.xml", &split[..])]),
        ));
        assert!(expected.iter().all(|word| word.ends_with(']')));
        assert_eq!(words_of(&Corpus::open([folder.path().join("root.xml")]).unwrap()), expected);
        assert_eq!(words_of(&Corpus::open([folder.path()]).unwrap()), expected);
    });
}

fn first_error(files: &[(&str, &str)], root: &str) -> tei_fs::Error {
    let folder = folder(files);
    Corpus::open([folder.path().join(root)]).unwrap().documents().find_map(Result::err).unwrap()
}

#[test]
fn includes_that_loop_or_double_are_refused() {
    for name in ["div", "TEI", "teiCorpus"] {
        let including = |file: usize, times| {
            format!("<{name} {XI}>{}</{name}>", format!("<xi:include href='{file}.xml'/>").repeat(times))
        };
        assert!(
            first_error(&[("0.xml", &including(1, 1)), ("1.xml", &including(0, 1))], "0.xml")
                .message()
                .contains("loop")
        );
        let files = Vec::from_iter(
            (0..=30).map(|level| (format!("{level}.xml"), including(level + 1, if level < 30 { 2 } else { 0 }))),
        );
        let error = first_error(&Vec::from_iter(files.iter().map(|(name, text)| (&name[..], &text[..]))), "0.xml");
        assert_eq!(error.classify(), Category::Limit);
    }
}

#[test]
fn an_include_stays_under_the_roots() {
    let root = format!(
        "<TEI {XI}><xi:include href='../secret.xml'/><xi:include href='https://example.org/a.xml'/><w>own</w></TEI>"
    );
    let folder = folder(&[("in/root.xml", &root), ("secret.xml", "<p><w>secret</w></p>")]);
    let open = |options: Options| Corpus::open_with([folder.path().join("in/root.xml")], &options).unwrap();
    assert_eq!(words_of(&open(Options::new())), ["own"]);
    assert_eq!(words_of(&open(Options::new().root(folder.path()))), ["secret", "own"]);
    assert_eq!(words_of(&open(Options::new().root(folder.path()).xinclude(false))), ["own"]);
    assert!(
        open(Options::new())
            .documents()
            .next()
            .unwrap()
            .unwrap()
            .warnings()
            .iter()
            .any(|warning| warning.message().contains("secret.xml"))
    );
}

#[test]
fn a_document_stays_one_file_but_borrows_from_what_it_includes() {
    let root = format!(
        "<TEI {XI}><xi:include href='all.xml' xpointer='header'/><w ana='#t'>a</w><xi:include href='no.xml'><xi:fallback><w>b</w></xi:fallback></xi:include></TEI>"
    );
    let folder = folder(&[
        ("root.xml", &root),
        ("all.xml", "<p><w>skipped</w><teiHeader xml:id='header'>«t = [n: 1]»</teiHeader></p>"),
    ]);
    let document = Document::open(folder.path().join("root.xml")).unwrap();
    assert_eq!((shown_words(&document), document.handles().count()), (vec!["a:[n: 1]".into(), "b".into()], 0));
}

/// The words of `a.xml` among these files, and the messages of its warnings.
fn read(files: &[(&str, &str)]) -> (Vec<String>, Vec<String>) {
    let folder = folder(files);
    let corpus = Corpus::open([folder.path().join("a.xml")]).unwrap();
    let mut warnings = Vec::new();
    for document in corpus.documents() {
        warnings.extend(document.unwrap().warnings().iter().map(|warning| warning.message().to_owned()));
    }
    warnings.retain(|message| !message.contains("has no `xmlns:xi`"));
    (words_of(&corpus), warnings)
}

#[track_caller]
fn assert_words(files: &[(&str, &str)], expected: &[&str]) {
    let (words, warnings) = read(files);
    assert_eq!(words, expected, "{files:?}");
    assert!(warnings.is_empty(), "{warnings:?}");
}

#[test]
fn the_default_namespace_says_what_is_an_include() {
    let word = ("b.xml", "<w>otter</w>");
    let around =
        |content: &str| format!("<t:p xmlns:t='urn:t' xmlns='http://www.w3.org/2001/XInclude'>{content}</t:p>");
    assert_words(&[("a.xml", &around("<include href='b.xml'/>")), word], &["otter"]);
    let own_and_inherited = "<t:s xmlns=''><include href='b.xml'/></t:s><include href='b.xml'/>";
    assert_words(&[("a.xml", &around(own_and_inherited)), word], &["otter"]);
    assert_words(&[("a.xml", "<p><include href='b.xml'/></p>"), word], &[]);
}

#[test]
fn of_a_failed_include_only_the_fallback_counts() {
    let include = "<xi:include href='gone.xml'>no<w>no</w>«no = [n: 0]»<xi:include href='a.xml'/>\
        <p><xi:fallback><w>no</w></xi:fallback></p><xi:fallback><w>otter</w>«[n: 1]»</xi:fallback><w>no</w></xi:include>";
    let text = format!("<div>{include}</div>");
    assert_words(&[("a.xml", &text)], &["otter"]);
    let document = Document::open(folder(&[("a.xml", &text)]).path().join("a.xml")).unwrap();
    assert_eq!(document.handles().count(), 1);
    assert!(document.get::<tei_fs::Value>("no").is_err());

    let (words, warnings) = read(&[("a.xml", "<p><xi:include href='gone.xml'><w>no</w></xi:include></p>")]);
    assert!(words.is_empty() && warnings[0].contains("gone.xml"), "{words:?} {warnings:?}");
}

#[test]
fn an_xpointer_reaches_into_a_value() {
    let tags = "<fs><f name='agr' xml:id='agr' xml:base='lib/'><fs xml:id='sg' feats='more.xml#num'/></f></fs>";
    let more = "<fLib><f xml:id='num' name='num'>«sg»</f></fLib>";
    for (content, expected) in [
        ("<w>a<xi:include href='t/tags.xml' xpointer='sg'/></w>", "a:[num: sg]"),
        ("<w>a<fs><xi:include href='t/tags.xml' xpointer='agr'/></fs></w>", "a:[agr: [num: sg]]"),
        ("<w ana='#sg'>a</w><xi:include href='t/tags.xml' xpointer='sg'/>", "a:[num: sg]"),
        ("<w>a<fs><xi:include href='t/all.xml' xpointer='agr'/></fs></w>", "a:[agr: [num: sg]]"),
    ] {
        let text = format!("<div>{content}</div>");
        let all = "<div><xi:include href='tags.xml'/></div>";
        assert_words(
            &[("a.xml", &text), ("t/tags.xml", tags), ("t/all.xml", all), ("t/lib/more.xml", more)],
            &[expected],
        );
    }
}

#[test]
fn an_xpointer_sees_its_file_with_the_includes_applied() {
    let outer = "<p><w>first</w><xi:include href='in/c.xml'><xi:fallback><w xml:id='x'>unused</w></xi:fallback></xi:include>\
        <xi:include href='gone.xml'><xi:fallback><w xml:id='y'>spare</w><w>last</w></xi:fallback></xi:include></p>";
    let inner = "<s xml:id='s'><w xml:id='x'>inner</w><xi:include href='d.xml' xpointer='part'/></s>";
    let innermost = "<teiCorpus><TEI xml:id='part'><w>part</w></TEI><w xml:id='hidden'>no</w></teiCorpus>";
    let words = |xpointer: &str| {
        let text = format!("<div><xi:include href='b.xml' xpointer=\"{xpointer}\"><xi:fallback/></xi:include></div>");
        read(&[("a.xml", &text), ("b.xml", outer), ("in/c.xml", inner), ("in/d.xml", innermost)]).0.join(" ")
    };
    for (xpointer, expected) in [
        ("x", "inner"),
        ("y", "spare"),
        ("part", "part"),
        ("hidden", ""),
        ("element(x)", "inner"),
        ("element(s/2/1)", "part"),
        ("element(/1/2)", "inner part"),
        ("element(/1/4)", "last"),
        ("element(/1/5)", ""),
        ("xmlns(t=urn:^(t) element(none) element(/1/1)", "first"),
        ("xpointer(id('y'))", "spare"),
    ] {
        assert_eq!(words(xpointer), expected, "{xpointer}");
    }
}

#[test]
fn an_include_with_no_href_copies_from_its_own_document() {
    let text = format!("<p {XI} xml:base='elsewhere/'><w xml:id='w'>otter</w><xi:include xpointer='w'/></p>");
    assert_words(&[("a.xml", &text)], &["otter", "otter"]);
    let text = format!("<p {XI}>«x = [n: 1]»<w>a<fs><f name='a'><xi:include xpointer='x'/></f></fs></w></p>");
    assert_eq!(shown_words(&Document::parse(&crate::support::markup(&text)).unwrap()), ["a:[a: [n: 1]]"]);
    for include in ["<xi:include xpointer='p'/>", "<xi:include/>"] {
        let error = Document::parse(&format!("<p {XI} xml:id='p'>{include}</p>")).err().unwrap();
        assert!(error.message().contains("loop"), "{error}");
    }
}

#[test]
fn an_entity_may_hold_an_include_or_its_target() {
    let entity = "<xi:include href='gone.xml'><w>no</w><xi:fallback><xi:include href='b.xml' xpointer='w'/></xi:fallback>\
        </xi:include><w>swims</w>";
    let text = format!("<!DOCTYPE p [<!ENTITY e \"{entity}\">]><p>&e;</p>");
    let other = "<!DOCTYPE p [<!ENTITY e \"<w>no</w><w xml:id='w'><m>otter</m></w><w>no</w>\">]><p>&e;</p>";
    assert_words(&[("a.xml", &text), ("b.xml", other)], &["otter", "swims"]);
}

#[test]
fn text_is_included_as_it_is() {
    let include = |attributes: &str| {
        let folder = folder(&[
            (
                "a.xml",
                &format!("<fs {XI}><f name='a'><string>(<xi:include parse='text' {attributes}/>)</string></f></fs>"),
            ),
            ("utf8.txt", "\u{FEFF}<ž> &amp;"),
            ("control.txt", "\u{1}"),
        ]);
        std::fs::write(folder.path().join("latin2.txt"), b"\xBE").unwrap();
        let document = Document::open(folder.path().join("a.xml")).unwrap();
        let value: tei_fs::Value = document.get(document.handles().next().unwrap()).unwrap();
        (value.to_string(), document.warnings().len())
    };
    assert_eq!(include("href='utf8.txt'"), (r#"[a: "(<ž> &amp;)"]"#.into(), 0));
    assert_eq!(include("href='latin2.txt' encoding='ISO-8859-2'"), (r#"[a: "(ž)"]"#.into(), 0));
    for faulty in
        ["href='latin2.txt'", "href='control.txt'", "href='utf8.txt' encoding='x'", "href='utf8.txt' xpointer='x'"]
    {
        assert_eq!(include(faulty), (r#"[a: "()"]"#.into(), 1), "{faulty}");
    }
}

#[test]
fn many_words_may_each_include_a_file_that_includes_another() {
    let text = format!("<p>{}</p>", "<w>a<xi:include href='tag.xml'/></w>".repeat(600));
    let tag = "<fs><xi:include href='feature.xml'/></fs>";
    assert_words(&[("a.xml", &text), ("tag.xml", tag), ("feature.xml", "<f name='n'>«1»</f>")], &["a:[n: 1]"; 600]);

    let root = format!("<teiCorpus>{}</teiCorpus>", "<xi:include href='b.xml'/>".repeat(300));
    let inner = "<teiCorpus><xi:include href='c.xml'/></teiCorpus>";
    assert_words(&[("a.xml", &root), ("b.xml", inner), ("c.xml", "<TEI><w>a</w></TEI>")], &["a"; 300]);
}

#[test]
fn includes_that_multiply_in_other_ways_are_refused() {
    let many = |file: &str| format!("<p>{}</p>", format!("<xi:include href='{file}'/>").repeat(1000));
    let square = first_error(&[("a.xml", &many("b.xml")), ("b.xml", &many("c.xml")), ("c.xml", "<p/>")], "a.xml");
    assert_eq!(square.classify(), Category::Limit);

    // Here the doubling happens while an `xpointer` counts children.
    let mut files = vec![("a.xml".to_owned(), "<p><xi:include href='0.xml' xpointer='element(/1/1)'/></p>".to_owned())];
    for level in 0..40 {
        let twice = format!("<xi:include href='{}.xml'/>", level + 1).repeat(2);
        let text = format!("<xi:include href='gone.xml'><xi:fallback><p/>{twice}</xi:fallback></xi:include>");
        files.push((format!("{level}.xml"), text));
    }
    let files: Vec<(&str, &str)> = files.iter().map(|(name, text)| (&name[..], &text[..])).collect();
    assert_eq!(first_error(&files, "a.xml").classify(), Category::Limit);
}

#[test]
fn a_file_uri_with_a_host_is_no_relative_path() {
    let text = "<p><xi:include href='file://lib/b.xml'/><w ana='file://lib/b.xml#t'>own</w></p>";
    let (words, warnings) = read(&[("a.xml", text), ("lib/b.xml", "<p><w>other</w>«t = [n: 1]»</p>")]);
    assert_eq!(words, ["own"]);
    assert!(warnings[0].contains("never fetched"), "{warnings:?}");
}
