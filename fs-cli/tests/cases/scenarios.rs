//! The cases for the command line: a few files, a command, and what it must give.

use std::collections::BTreeMap;
use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Deserialize;
use serde_json::Value as Json;

use crate::folder::{Folder, Run};
use crate::model::{self, TEI};
use crate::{Outcome, group};

#[test]
fn faults() {
    group::run("scenarios/faults.toml", check);
}

#[test]
fn corpus() {
    group::run("scenarios/corpus.toml", check);
}

#[test]
fn find() {
    group::run("scenarios/find.toml", check);
}

#[test]
fn words() {
    group::run("scenarios/words.toml", check);
}

#[test]
fn questions() {
    group::run("scenarios/questions.toml", check);
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Scenario {
    files: BTreeMap<String, String>,
    run: String,
    #[serde(default)]
    status: i32,
    lines: Option<Vec<String>>,
    json: Option<Json>,
    #[serde(default)]
    has: Vec<String>,
    #[serde(default)]
    lacks: Vec<String>,
    #[serde(default)]
    says: Vec<String>,
    messages: Option<usize>,
}

fn check(scenario: &Scenario, folder: &Folder) -> Outcome {
    for (name, content) in &scenario.files {
        match content.strip_prefix("-> ") {
            #[cfg(unix)]
            Some(target) => std::os::unix::fs::symlink(target, folder.prepare(name)).unwrap(),
            // Elsewhere it takes special rights to make a symbolic link.
            #[cfg(not(unix))]
            Some(_) => return Ok(()),
            None => write_file(folder, name, content),
        }
    }
    let arguments = shlex::split(&scenario.run).expect("the quotation marks in `run` should be in pairs");
    let run = folder.run(&arguments.iter().map(String::as_str).collect::<Vec<_>>())?;
    let faults = faults_of(&run, scenario);
    if faults.is_empty() {
        return Ok(());
    }
    Err(format!("{}\noutput: {:?}\nmessages: {:?}", faults.join("\n"), run.output, run.messages))
}

fn write_file(folder: &Folder, name: &str, content: &str) {
    let content = content
        .replace("TEI-NS", &format!(r#"xmlns="{TEI}""#))
        .replace("XI-NS", r#"xmlns:xi="http://www.w3.org/2001/XInclude""#);
    let markup = model::fill_in_values(&content);
    if name.ends_with(".gz") {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(markup.as_bytes()).unwrap();
        folder.write(name, encoder.finish().unwrap());
    } else {
        folder.write(name, markup);
    }
}

fn faults_of(run: &Run, expected: &Scenario) -> Vec<String> {
    let mut faults = Vec::new();
    if run.status != expected.status {
        faults.push(format!("the exit status is {}, not {}", run.status, expected.status));
    }
    if let Some(lines) = &expected.lines
        && !run.output.lines().eq(lines)
    {
        faults.push(format!("expected the lines {lines:?}"));
    }
    if let Some(wanted) = &expected.json {
        let found: Result<Json, _> = run.output.lines().map(serde_json::from_str::<Json>).collect();
        if !found.is_ok_and(|found| includes(&found, wanted)) {
            faults.push(format!("expected JSON with {wanted}"));
        }
    }
    for text in &expected.has {
        if !run.output.contains(text) {
            faults.push(format!("the output lacks {text:?}"));
        }
    }
    for text in &expected.lacks {
        if run.output.contains(text) {
            faults.push(format!("the output has {text:?}"));
        }
    }
    for words in &expected.says {
        if !run.messages.to_lowercase().contains(&words.to_lowercase()) {
            faults.push(format!("no message says {words:?}"));
        }
    }
    let count = run.messages.lines().filter(|line| starts_message(line)).count();
    if let Some(wanted) = expected.messages
        && count != wanted
    {
        faults.push(format!("there are {count} messages, not {wanted}"));
    }
    faults
}

fn starts_message(line: &str) -> bool {
    let first_word = line.split(|character: char| !character.is_alphanumeric()).next();
    matches!(first_word, Some("warning" | "error"))
}

/// Whether `found` equals `wanted`, but for further keys in its objects.
fn includes(found: &Json, wanted: &Json) -> bool {
    match (found, wanted) {
        (Json::Object(found), Json::Object(wanted)) => {
            wanted.iter().all(|(key, wanted)| found.get(key).is_some_and(|found| includes(found, wanted)))
        }
        (Json::Array(found), Json::Array(wanted)) => {
            found.len() == wanted.len() && found.iter().zip(wanted).all(|(found, wanted)| includes(found, wanted))
        }
        _ => found == wanted,
    }
}

#[test]
fn a_wrong_expectation_fails() {
    let outcome = |expectation: &str| {
        let scenario = format!("files.'a.xml' = '«[a: x]»'\nrun = 'expand a.xml --format json'\n{expectation}");
        check(&toml::from_str(&scenario).unwrap(), &Folder::new())
    };
    assert_eq!(
        outcome("json = [{ a = 'x' }]\nlines = ['{\"a\":\"x\"}']\nhas = ['x']\nlacks = ['y']\nmessages = 0"),
        Ok(())
    );
    let wrong_expectations = [
        "status = 1",
        "lines = []",
        "json = []",
        "json = [{ a = 'y' }]",
        "json = [{ b = 'x' }]",
        "has = ['y']",
        "lacks = ['x']",
        "says = ['x']",
        "messages = 1",
    ];
    for wrong in wrong_expectations {
        assert!(outcome(wrong).is_err(), "{wrong}");
    }
}
