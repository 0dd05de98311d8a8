//! `describe`.

use tei_fs::Result;
use tei_fs::corpus::{ColumnSummary, Description};
use unicode_width::UnicodeWidthStr;

use super::Context;
use crate::arguments::{Describe, SummaryFormat};
use crate::listener::follow;
use crate::messages::Report;
use crate::output::{counted, push_json};

/// The examples of a column get about this many columns of a terminal.
const EXAMPLES_WIDTH: usize = 60;

pub fn describe(context: &Context, describe: &Describe, report: &mut Report) -> Result<()> {
    let query = context.query(&describe.source, report)?;
    follow(query.describe(), report, |description, report| match describe.format {
        SummaryFormat::Text => report.console.result(summary(&description)),
        SummaryFormat::Json => {
            let mut line = Vec::new();
            push_json(&mut line, &description);
            line.push(b'\n');
            report.console.result(line);
        }
    });
    Ok(())
}

fn summary(description: &Description) -> String {
    let files = counted(description.files(), "file");
    let sentences = counted(description.sentences(), "sentence");
    let mut text = format!("{files}, {sentences}, {}\n", counted(description.words(), "word"));
    if !description.first_sentence().is_empty() {
        text += &format!("First sentence: {}\n", on_one_line(description.first_sentence()));
    }
    if description.columns().is_empty() {
        return text;
    }
    let mut rows = vec![["COLUMN".to_owned(), "FILLED".to_owned(), "EXAMPLES".to_owned()]];
    for column in description.columns() {
        rows.push([on_one_line(column.name()), share(column.filled(), description.words()), examples(column)]);
    }
    let width = rows.iter().map(|[name, ..]| name.width()).max().unwrap_or_default();
    text.push('\n');
    for [name, share, examples] in rows {
        text += &format!("{name}{}  {share:>6}  {examples}\n", " ".repeat(width - name.width()));
    }
    text
}

fn on_one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// It is rounded down, so that 100% means every word.
fn share(filled: u64, words: u64) -> String {
    match filled * 100 / words {
        0 => "<1%".into(),
        percent => format!("{percent}%"),
    }
}

/// As many as fit, and at least one. They may have commas and spaces, so two spaces stand between them.
fn examples(column: &ColumnSummary) -> String {
    let mut text = String::new();
    for example in column.examples() {
        if !text.is_empty() {
            if text.width() + example.width() > EXAMPLES_WIDTH {
                break;
            }
            text += "  ";
        }
        text += &on_one_line(example);
    }
    text
}
