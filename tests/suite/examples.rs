//! The example programs, run as the README runs them.

use std::process::Command;

use tei_fs::{Document, Validator, Value};

use crate::support::v;

const TEXT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data/text.xml");

fn run(example: &str, arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--example", example, "--"])
        .args(arguments)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn copy_of(file: &str) -> tempfile::NamedTempFile {
    let copy = tempfile::NamedTempFile::new().unwrap();
    std::fs::copy(file, &copy).map(|_| copy).unwrap()
}

#[test]
fn annotate_prints_what_the_readme_shows() {
    let output = run("annotate", &[]);
    let readme = include_str!("../../README.md");
    let shown = readme.split("```text\n").nth(1).unwrap().split("…").next().unwrap();
    assert!(output.starts_with(shown) && shown.contains("WRONG") && shown.contains("adds pos: verb"), "{output}");
    assert_eq!(run("annotate", &[TEXT]), output);
}

#[test]
fn retag_saves_in_place_and_jsonl_streams_the_result() {
    let file = copy_of(TEXT);
    let path = file.path().to_str().unwrap();
    assert_eq!(run("retag", &[path, "pos", "adj", "JJ"]), "1 retagged\n");
    let expected = std::fs::read_to_string(TEXT).unwrap().replace(r#"value="adj""#, r#"value="JJ""#);
    assert_eq!(std::fs::read_to_string(path).unwrap(), expected);
    assert_eq!(run("jsonl", &[path]).lines().nth(3), Some(r#"{"id":"adj","pos":"JJ","tense":null}"#));
}

#[test]
fn the_tagger_only_adds_pointers_and_entries() {
    let file = copy_of("examples/data/untagged.xml");
    let path = file.path().to_str().unwrap();
    let before = std::fs::read_to_string(&file).unwrap();
    assert_eq!([run("tagger", &[path]), run("tagger", &[path])], ["4 words tagged\n", "0 words tagged\n"]);
    let document = Document::open(path).unwrap();
    let mut after = document.to_string();
    let tags = document.words().filter_map(|word| Some(word.structure::<Value>().ok()?.get("pos")?.to_string()));
    assert_eq!((tags.collect::<Vec<_>>().join(" "), document.handles().count()), ("det noun verb noun noun".into(), 4));
    for word in document.words().skip(1).filter(|word| word.element() == "w") {
        after = after.replacen(&format!(r#" ana="{}""#, word.attribute("ana").unwrap()), "", 1);
    }
    let (start, end) = before.split_at(before.find("      </fvLib>").unwrap());
    assert!(after.starts_with(start) && after.ends_with(end), "{after}");
}

#[test]
fn the_tagger_marks_the_words_of_an_edition() {
    let file = copy_of("examples/data/edition.xml");
    assert_eq!(run("tagger", &[file.path().to_str().unwrap()]), "8 words tagged\n");
    let document = Document::open(&file).unwrap();
    let words: Vec<_> =
        document.words().map(|word| format!("{}/{}", word.text(), word.get("pos").unwrap().unwrap())).collect();
    assert_eq!(words[..4], ["The/det", "herons/noun", "waited/verb", "patiently/adv"]);
}

#[test]
fn tokenize_marks_an_edition_once_and_leaves_a_tokenized_file() {
    let file = copy_of("examples/data/edition.xml");
    let path = file.path().to_str().unwrap();
    assert_eq!([run("tokenize", &[path]), run("tokenize", &[path])], ["14 marked, 0 refused\n", "tokenized already\n"]);
    let tokenized = std::fs::read_to_string(path).unwrap();
    assert!(tokenized.contains(r#"<s><w><hi rend="initial">T</hi>he</w> <w><choice>"#), "{tokenized}");
    assert!(tokenized.contains("<pc>.</pc></s><note><s><w>Ink</w> <w>faded</w><pc>.</pc></s></note>"), "{tokenized}");
}

#[test]
fn conllu_becomes_a_valid_document_with_each_tag_once() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(
        run("conllu", &["examples/data/sample.conllu", file.path().to_str().unwrap()]),
        "7 words, 4 distinct tags\n"
    );
    let document = Document::open(&file).unwrap();
    let findings = document.check(&Validator::new().strict(true), |error| panic!("{error}")).unwrap();
    assert!(!findings.lacks_fsd() && findings.warnings().is_empty());
    let first = document.words().next().unwrap();
    assert_eq!((first.text(), first.attribute("lemma")), ("Her", Some("she")));
    assert_eq!(first.structure::<Value>().unwrap(), v("tag[Upos: PRON, GenderPsor: Fem, NumberPsor: Sing, Poss: Yes]"));
}

#[test]
fn frequencies_counts_the_nouns_of_all_files() {
    assert_eq!(run("frequencies", &[TEXT, TEXT]), "4\tfish\n2\tbird\n2\theron\n2\treed\n");
}

#[test]
fn agreement_finds_every_reading_that_agrees() {
    let output = run("agreement", &[]);
    let phrases: Vec<&str> = output.lines().map(|line| line.split(':').next().unwrap()).collect();
    assert_eq!(
        phrases,
        ["die Katze", "*die Hund", "die Steuer", "die Steuer", "*dem Katze", "dem Hund", "*dem Steuer"]
    );
    assert!(output.contains("dem Hund: [case: dat, num: sg, gen: m]\n"), "{output}");
}
