//! Making a document, and giving its words their analyses.

use proptest::collection::vec;
use proptest::sample::select;
use tei_fs::{Document, FeatureStructure, Options, Validator, Value};

use crate::support::{check, folder, markup, shown_words, v};

const TAGS: &[&str] = &[
    "noun[num: sg]",
    "noun[num: pl]",
    "[a: x, b: y]",
    "[b: y, a: x]",
    "[a: #1 x, b: #1]",
    "[]",
    "'1 ž'[s: \"<\"]",
    "[a: `x`]",
];

#[test]
fn a_saved_document_has_the_analyses_last_given_and_each_tag_once() {
    let steps = vec((0..4, 0..100usize, vec(select(TAGS), 0..3)), 1..12);
    check(150, steps, |steps| {
        let mut document = Document::new("<A & title>");
        let mut words = Vec::new();
        for (kind, index, tags) in steps {
            let mut tags: Vec<Value> = tags.into_iter().map(v).collect();
            let count = words.len();
            match (kind, words.get_mut(index % count.max(1))) {
                (1 | 2, Some((word, _, given))) if !tags.is_empty() => {
                    tags.truncate(1);
                    document.annotate(*word, &tags[0]).map(|()| *given = tags).unwrap();
                }
                (3, Some((word, _, given))) => {
                    tags.dedup();
                    document.annotate_all(*word, &tags).map(|()| *given = tags).unwrap();
                }
                _ => {
                    let texts = &["a<", "ž", "."][index % 3..];
                    words.extend(
                        document
                            .add_sentence(texts)
                            .unwrap()
                            .into_iter()
                            .zip(texts)
                            .map(|(word, text)| (word, *text, Vec::new())),
                    );
                }
            }
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        document.save_as(&file).unwrap();
        for document in [Document::open(&file).unwrap(), document] {
            let read = document
                .words()
                .map(|word| (word.text().to_owned(), word.structures().map(Result::unwrap).collect::<Vec<Value>>()));
            assert_eq!(
                Vec::from_iter(read),
                Vec::from_iter(words.iter().map(|(_, text, given)| (text.to_string(), given.clone()))),
                "{document}"
            );
            let entries: Vec<Value> = document.structures().map(Result::unwrap).collect();
            assert_eq!(entries.iter().collect::<std::collections::HashSet<_>>().len(), entries.len(), "{document}");
        }
    });
}

#[test]
fn a_new_document_takes_a_declaration_and_replaces_it() {
    #[derive(FeatureStructure)]
    struct Old {
        a: bool,
    }
    #[derive(FeatureStructure)]
    struct Tag {
        plural: bool,
    }
    let mut document = Document::new("Dogs");
    let words = document.add_sentence(["Dogs", "!"]).unwrap();
    document.set_fsd(Old::fsd()).and_then(|()| document.set_fsd(Tag::fsd())).unwrap();
    document.annotate(words[0], &Tag { plural: true }).unwrap();
    crate::golden::assert_pinned("format-2-document.xml", &document.to_string());
    assert_eq!(document.fsd().unwrap().type_names().collect::<Vec<_>>(), ["Tag"]);
    assert_eq!(document.check(&Validator::new().strict(true), |error| panic!("{error}")).unwrap().structures(), 1);
    assert_eq!(
        document.words().map(|word| (word.element(), word.targets().count())).collect::<Vec<_>>(),
        [("w", 1), ("pc", 0)]
    );
}

#[test]
fn annotating_replaces_a_held_structure_and_keeps_other_pointers() {
    let xml = "<text><body><interp xml:id='odd'/><p><w xml:id='a'>a«[n: 1]»</w><w xml:id='b' ana='#odd #t'>b</w></p><fvLib>«t = [n: 1]»</fvLib></body></text>";
    let mut document = Document::parse(&markup(xml)).unwrap();
    let untouched = document.clone();
    for id in ["a", "b"] {
        document.annotate(id, &v("[n: 2]")).unwrap();
    }
    assert_eq!(
        (shown_words(&document), shown_words(&untouched)),
        (vec!["a:[n: 2]".into(), "b:[n: 2]".into()], vec!["a:[n: 1]".into(), "b:[n: 1]".into()])
    );
    let [a, b] = <[_; 2]>::try_from(Vec::from_iter(document.words())).unwrap();
    assert!(a.attribute("ana").is_none() && b.attribute("ana").unwrap().split(' ').any(|pointer| pointer == "#odd"));
}

#[test]
fn an_equal_entry_of_a_library_is_pointed_at() {
    let folder = folder(&[
        ("a.xml", "<text><body><p><w xml:id='w'>a</w></p></body></text>"),
        ("tags.xml", "<fvLib>«N = [pos: n]»</fvLib>"),
    ]);
    let options = Options::new().library(folder.path().join("tags.xml"));
    let mut document = Document::open_with(folder.path().join("a.xml"), &options).unwrap();
    document.annotate("w", &v("[pos: n]")).unwrap();
    assert_eq!((shown_words(&document), document.handles().count()), (vec!["a:[pos: n]".into()], 0));
}
