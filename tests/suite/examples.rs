//! The example programs, run as the README runs them.

use std::process::Command;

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

#[test]
fn annotate_completes_rejects_and_writes_back() {
    let output = run("annotate", &[]);
    assert!(output.contains(r#"completed: word[lemma: "wait", pos: verb, tense: past, finite: +]"#), "{output}");
    assert!(
        output.contains("text.xml:33:25: at pos: the rule \"if [tense: _] then [pos: verb, finite: +]\" is broken"),
        "{output}"
    );
    assert!(output.contains("\n          <f name=\"number\"><symbol value=\"sg\"/></f>\n"), "{output}");
    assert_eq!(run("annotate", &[TEXT]), output);
}

#[test]
fn retag_saves_in_place_and_jsonl_streams_the_result() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    std::fs::copy(TEXT, path).unwrap();
    assert_eq!(run("retag", &[path, "pos", "noun", "NN"]), "1 retagged\n");
    assert_eq!(run("jsonl", &[path]).lines().nth(1), Some(r#"{"id":"heron","lemma":"heron","pos":"NN"}"#));
}

#[test]
fn agreement_finds_the_phrases_that_agree() {
    let expected = "die Katze: [num: sg, gen: f, case: nom | acc]\n*die Hund\n*dem Katze\ndem Hund: [case: dat, num: sg, gen: m]\n";
    assert_eq!(run("agreement", &[]), expected);
}
