//! What one text of a corpus has looked up is handed on to the next, but only where it holds.

use proptest::prelude::*;
use proptest::sample::select;
use tei_fs::Options;
use tei_fs::corpus::Corpus;

use crate::support::{check, folder, shown_words};

const POINTERS: &[&str] = &[
    "#t",
    "t",
    "#root",
    "#gone",
    "p:t",
    "q:t",
    "tags.xml#t",
    "tags.xml#link",
    "tags.xml#f",
    "2.xml#t",
    "#root tags.xml#t",
    "https://example.org/a-long-address/tags.xml#t",
];

/// What a text has before its words. `NUMBER` stands for its own number.
const HEADERS: &[&str] = &[
    "",
    "",
    "",
    "«t = [own: NUMBER]»",
    "<category xml:id='root'/>",
    "<xi:include href='header.xml'/>",
    "<prefixDef ident='p' matchPattern='(.+)' replacementPattern='tags.xml#$1'/>",
    "<prefixDef ident='q' matchPattern='(.+)' replacementPattern='#$1'/>",
];

/// A text's folder, its header, and the base and the pointers of each of its words.
type Text = (&'static str, &'static str, Vec<(&'static str, &'static str)>);

fn texts() -> impl Strategy<Value = Vec<Text>> {
    let word = (select(&["", "", "", "", "", "", " xml:base='sub/'"][..]), select(POINTERS));
    let text = (select(&["", "", "", "sub/"][..]), select(HEADERS), prop::collection::vec(word, 4..12));
    prop::collection::vec(text, 4..8)
}

/// The words and the warnings of each document that has words.
fn readings(corpus: &Corpus) -> Vec<(Vec<String>, Vec<String>)> {
    let mut readings = Vec::new();
    for document in corpus.documents().map(Result::unwrap) {
        let mut words = document.words();
        if words.by_ref().count() > 0 {
            readings.push((shown_words(&document), words.warnings().iter().map(ToString::to_string).collect()));
        }
    }
    readings
}

#[test]
fn a_text_reads_the_same_whatever_came_before() {
    check(60, texts(), |texts| {
        let root = |numbers: &[usize]| {
            let header =
                "<prefixDef ident='p' matchPattern='(.+)' replacementPattern='#$1'/>«t = [in: root]»«root = []»";
            let include = |&number: &usize| format!("<xi:include href='{}{number}.xml'/>", texts[number].0);
            format!("<teiCorpus>{header}{}</teiCorpus>", numbers.iter().map(include).collect::<String>())
        };
        let numbers: Vec<usize> = (0..texts.len()).collect();
        let mut files = vec![("all.xml".to_owned(), root(&numbers))];
        for (place, name) in [("", "top"), ("sub/", "sub")] {
            let link = "<fs xml:id='link'><f name='to' fVal='2.xml#w'/></fs><fLib><f xml:id='f' name='n'>1</f></fLib>";
            files.push((format!("{place}tags.xml"), format!("<div>«t = [in: {name}]»{link}</div>")));
            files.push((format!("{place}header.xml"), "<teiHeader>«t = [in: header]»</teiHeader>".to_owned()));
        }
        for (number, (place, header, words)) in texts.iter().enumerate() {
            let header = header.replace("NUMBER", &number.to_string());
            let words: String = words.iter().map(|(base, ana)| format!("<w{base} ana='{ana}'>w</w>")).collect();
            files.push((format!("{place}{number}.xml"), format!("<TEI>{header}<p xml:id='w'>{words}</p></TEI>")));
            files.push((format!("only-{number}.xml"), root(&[number])));
        }
        let folder = folder(&files.iter().map(|(name, text)| (&name[..], &text[..])).collect::<Vec<_>>());
        let open = |name: &str| Corpus::open_with([folder.path().join(name)], &Options::new()).unwrap();
        let alone = |number| {
            let corpus = open(&format!("only-{number}.xml"));
            // Going through a text once hands nothing on, so the words are taken from a run of their own.
            let document = corpus.documents().nth(1).unwrap().unwrap();
            (shown_words(&document), readings(&open(&format!("only-{number}.xml"))).remove(0).1)
        };
        assert_eq!(readings(&open("all.xml")), numbers.iter().map(alone).collect::<Vec<_>>());
    });
}
