//! `words`.

use tei_fs::Result;

use super::Context;
use crate::arguments::{WordFormat, Words};
use crate::messages::Report;
use crate::output::failure;
use crate::words::Layout;

pub fn list(context: &Context, words: &Words, report: &mut Report) -> Result<()> {
    if !words.columns.is_empty() && !matches!(words.format, WordFormat::Tsv | WordFormat::Csv) {
        return Err(failure("--columns applies only to the formats tsv and csv"));
    }
    if !words.field.is_empty() && words.format != WordFormat::Conllu {
        return Err(failure("--field applies only to the format conllu"));
    }
    let query = context.query(&words.source, report)?;
    let layout = Layout::new(&query, words.format, &words.columns, &words.field, words.source.files.paths.clone())?;
    layout.write(&query, report)
}
