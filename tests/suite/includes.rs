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
