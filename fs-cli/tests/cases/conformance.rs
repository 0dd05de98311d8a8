//! The cases for markup and logic: what is read, unified, subsumed and completed.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::folder::Folder;
use crate::model::{self, Graph, TEI};
use crate::{Outcome, group};

#[test]
fn read() {
    group::run("conformance/read.toml", check_document);
}

#[test]
fn pointers() {
    group::run("conformance/pointers.toml", check_document);
}

#[test]
fn unify() {
    group::run("conformance/unify.toml", check_unification);
}

#[test]
fn subsume() {
    group::run("conformance/subsume.toml", check_subsumption);
}

#[test]
fn fsd() {
    group::run("conformance/fsd.toml", check_completion);
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DocumentCase {
    xml: String,
    #[serde(default)]
    files: BTreeMap<String, String>,
    encoding: Option<String>,
    gives: Option<Vec<String>>,
    #[serde(default)]
    status: i32,
    #[serde(flatten)]
    messages: ExpectedMessages,
}

fn check_document(case: &DocumentCase, folder: &Folder) -> Outcome {
    for (name, markup) in &case.files {
        folder.write(name, document(markup, "div"));
    }
    folder.write("in.xml", encoded(&document(&case.xml, "div"), case.encoding.as_deref().unwrap_or("utf-8")));
    let output = run(folder, &["expand", "in.xml"], &[], case.status)?;
    if let Some(values) = &case.gives {
        expect_values(&output, values)?;
    }
    case.messages.check(folder, &[], case.status)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct UnificationCase {
    a: String,
    b: String,
    fsd: Option<String>,
    gives: Option<String>,
    fails: Option<Failure>,
    #[serde(default)]
    admits: Vec<String>,
    #[serde(default)]
    excludes: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Failure {
    Clash,
    Error,
}

fn check_unification(case: &UnificationCase, folder: &Folder) -> Outcome {
    let options = write_declaration(folder, case.fsd.as_deref());
    let status = match case.fails {
        None => 0,
        Some(Failure::Clash) => 1,
        Some(Failure::Error) => 2,
    };
    write_value(folder, "a.xml", &case.a);
    write_value(folder, "b.xml", &case.b);
    // The parentheses keep a value such as `-` from being taken for a flag.
    let a_as_text = format!("({})", case.a);
    let b_as_text = format!("({})", case.b);
    let as_markup: &[&str] = &["unify", "a.xml", "b.xml"];
    let as_text_reversed: &[&str] = &["unify", "-e", &b_as_text, "-e", &a_as_text];
    for command in [as_markup, as_text_reversed] {
        let output = run(folder, command, &options, status)?;
        if let Some(value) = &case.gives {
            expect_values(&output, &[value])?;
        }
        folder.write("result.xml", output);
        for (probes, status) in [(&case.admits, 0), (&case.excludes, 1)] {
            for probe in probes {
                write_value(folder, "probe.xml", probe);
                run(folder, &["unify", "result.xml", "probe.xml"], &options, status)
                    .map_err(|fault| format!("with {probe}: {fault}"))?;
            }
        }
    }
    Ok(())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SubsumptionCase {
    a: String,
    b: String,
    fsd: Option<String>,
    is: Relation,
}

#[derive(Deserialize)]
enum Relation {
    #[serde(rename = ">")]
    MoreGeneral,
    #[serde(rename = "=")]
    Equivalent,
    #[serde(rename = "#")]
    Unrelated,
}

fn check_subsumption(case: &SubsumptionCase, folder: &Folder) -> Outcome {
    let options = write_declaration(folder, case.fsd.as_deref());
    write_value(folder, "a.xml", &case.a);
    write_value(folder, "b.xml", &case.b);
    let (forwards, backwards) = match case.is {
        Relation::MoreGeneral => (0, 1),
        Relation::Equivalent => (0, 0),
        Relation::Unrelated => (1, 1),
    };
    run(folder, &["subsumes", "a.xml", "b.xml"], &options, forwards)?;
    run(folder, &["subsumes", "b.xml", "a.xml"], &options, backwards)?;
    Ok(())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CompletionCase {
    #[serde(rename = "in")]
    input: String,
    fsd: Option<String>,
    #[serde(default)]
    files: BTreeMap<String, String>,
    #[serde(rename = "type")]
    type_name: Option<String>,
    gives: Option<String>,
    status: Option<i32>,
    strict: Option<bool>,
    #[serde(flatten)]
    messages: ExpectedMessages,
}

fn check_completion(case: &CompletionCase, folder: &Folder) -> Outcome {
    for (name, markup) in &case.files {
        folder.write(name, document(markup, "fsdDecl"));
    }
    let mut options = write_declaration(folder, case.fsd.as_deref());
    if let Some(type_name) = &case.type_name {
        options.extend(["--type", type_name]);
    }
    write_value(folder, "in.xml", &case.input);
    let status = if case.gives.is_some() { 0 } else { case.status.unwrap_or(1) };
    case.messages.check(folder, &options, status)?;
    let output = run(folder, &["expand", "--complete", "in.xml"], &options, status)?;
    if let Some(value) = &case.gives {
        expect_values(&output, &[value])?;
        folder.write("again.xml", output);
        expect_values(&run(folder, &["expand", "--complete", "again.xml"], &options, 0)?, &[value])?;
    }
    if let Some(passes) = case.strict {
        run(folder, &["check", "--strict", "in.xml"], &options, i32::from(!passes))?;
    }
    Ok(())
}

#[derive(Deserialize)]
struct ExpectedMessages {
    warns: Option<bool>,
    #[serde(default)]
    says: Vec<String>,
    line: Option<u64>,
    #[serde(default)]
    at: Vec<String>,
}

/// One line of `check --message-format json`.
#[derive(Deserialize)]
struct Message {
    severity: String,
    message: String,
    line: Option<u64>,
    path: Vec<String>,
}

impl ExpectedMessages {
    /// Compares these with what `check` says of `in.xml`.
    fn check(&self, folder: &Folder, options: &[&str], status: i32) -> Outcome {
        let output = run(folder, &["check", "--message-format", "json", "in.xml"], options, status)?;
        let messages: Result<Vec<Message>, _> = output.lines().map(serde_json::from_str).collect();
        let messages = messages.map_err(|error| format!("{error} in {output}"))?;
        let errors: Vec<&Message> = messages.iter().filter(|message| message.severity == "error").collect();
        let has_warning = messages.iter().any(|message| message.severity == "warning");
        if self.warns.is_some_and(|warns| warns != has_warning) {
            return Err(format!("expected {} warning in {output}", if has_warning { "no" } else { "a" }));
        }
        for words in &self.says {
            if !messages.iter().any(|message| message.message.to_lowercase().contains(&words.to_lowercase())) {
                return Err(format!("no message says {words:?} in {output}"));
            }
        }
        if let Some(line) = self.line
            && !errors.iter().any(|error| error.line == Some(line))
        {
            return Err(format!("no error is on line {line} in {output}"));
        }
        for path in &self.at {
            if !errors.iter().any(|error| path.split('/').eq(&error.path)) {
                return Err(format!("no error is at {path} in {output}"));
            }
        }
        Ok(())
    }
}

/// The output of a command that must exit with `status`.
fn run(folder: &Folder, command: &[&str], options: &[&str], status: i32) -> Outcome<String> {
    let arguments = [command, options].concat();
    let run = folder.run(&arguments)?;
    if run.status != status {
        let command = arguments.join(" ");
        return Err(format!("`{command}` exits with {}, not {status}\n{}{}", run.status, run.messages, run.output));
    }
    Ok(run.output)
}

/// Compares the `fvLib` that the command has printed with values in the text notation.
fn expect_values(output: &str, expected: &[impl AsRef<str>]) -> Outcome {
    let expected: Vec<&str> = expected.iter().map(AsRef::as_ref).collect();
    let wanted: Vec<Graph> = expected.iter().map(|text| Graph::from_notation(text)).collect();
    match model::read_library(output) {
        Ok(found) if found == wanted => Ok(()),
        Ok(_) => Err(format!("expected {}\ngot {output}", expected.join(" ; "))),
        Err(fault) => Err(format!("{fault} in {output}")),
    }
}

/// A whole document. Markup with no XML declaration gets a root, on its first line.
fn document(markup: &str, root: &str) -> String {
    let markup = model::fill_in_values(markup);
    if markup.trim_start_matches('\u{FEFF}').starts_with("<?xml") {
        markup
    } else {
        format!(r#"<{root} xmlns="{TEI}">{markup}</{root}>"#)
    }
}

fn encoded(text: &str, encoding: &str) -> Vec<u8> {
    if encoding == "utf-16" {
        return format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    }
    let (bytes, _, has_lost_characters) = encoding_rs::Encoding::for_label(encoding.as_bytes()).unwrap().encode(text);
    assert!(!has_lost_characters, "{text} cannot be written in {encoding}");
    bytes.into_owned()
}

fn write_value(folder: &Folder, name: &str, notation: &str) {
    folder.write(name, document(&format!("«{notation}»"), "fvLib"));
}

/// Writes the case's declaration, if it has one, and gives the arguments that name it.
fn write_declaration<'a>(folder: &Folder, fsd: Option<&str>) -> Vec<&'a str> {
    let Some(fsd) = fsd else { return Vec::new() };
    folder.write("fsd.xml", document(fsd, "fsdDecl"));
    vec!["--fsd", "fsd.xml"]
}

#[test]
fn a_wrong_expectation_fails() {
    let check = |expectation: &str| {
        let case = format!("xml = '«[a: x]»<fs><f name=\"b\"><odd/></f></fs>'\n{expectation}");
        check_document(&toml::from_str(&case).unwrap(), &Folder::new())
    };
    assert_eq!(check("status = 1\ngives = ['[a: x]']\nwarns = false\nsays = ['ODD']\nline = 1\nat = ['b']"), Ok(()));
    assert!(check("status = 0").is_err());
    for wrong in ["gives = ['[a: y]']", "gives = []", "warns = true", "says = ['even']", "line = 2", "at = ['a']"] {
        assert!(check(&format!("status = 1\n{wrong}")).is_err(), "{wrong}");
    }
    assert!(toml::from_str::<DocumentCase>("xml = ''\nsyas = ['x']").is_err());
}
