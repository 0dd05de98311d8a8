//! `words`.

use std::num::NonZeroUsize;

use tei_fs::{Document, Result};

use super::Context;
use crate::arguments::{WordFormat, Words};
use crate::batch::{Batch, Sink};
use crate::messages::Report;
use crate::output::failure;
use crate::words::columns::{Columns, Filled};
use crate::words::conllu::Conllu;
use crate::words::delimited::Dialect;
use crate::words::html::Page;
use crate::words::json::JsonLines;
use crate::words::spool::Table;
use crate::words::{Analyser, WordWriter};

fn worker(analyser: &Analyser, mut writer: impl WordWriter) -> impl FnMut(&Document, &mut Sink<'_>) -> Result<()> {
    move |document, sink| writer.document(document, analyser, sink)
}

pub fn list(context: &Context, words: &Words, report: &mut Report) -> Result<()> {
    let source = &words.source;
    let format = words.format;
    if !words.columns.is_empty() && !matches!(format, WordFormat::Tsv | WordFormat::Csv) {
        return Err(failure("--columns applies only to the formats tsv and csv"));
    }
    let (validator, fsd) = context.validator(&source.typing, report)?;
    let validates = source.complete || fsd.is_some() || source.typing.type_name.is_some() || format == WordFormat::Html;
    let analyser = Analyser::new(validates.then_some(validator), source.complete, fsd.is_some());
    let corpus = context.corpus(&source.files.paths, report)?;
    let batch = context.batch(&corpus);
    let dialect = if format == WordFormat::Csv { Dialect::Csv } else { Dialect::Tsv };
    match format {
        WordFormat::Json => batch.run(report, || worker(&analyser, JsonLines::default())),
        WordFormat::Conllu => batch.run(report, || worker(&analyser, Conllu::default())),
        WordFormat::Html => {
            report.console.result(Page::start(&source.files.paths));
            // One page numbers the matrices of all its texts.
            Batch { jobs: Some(NonZeroUsize::MIN), ..batch }.run(report, || worker(&analyser, Page::default()));
            report.console.result(Page::end());
        }
        _ if words.columns.is_empty() => {
            let table = Table::new(dialect);
            let mut spool = table.spool()?;
            Batch { prints_results: false, ..batch }.run_into(
                report,
                || worker(&analyser, table.encoder()),
                |_, rows| spool.push(rows),
            );
            table.print(spool, &mut report.console)?;
        }
        _ => {
            let filled = Filled::new(&words.columns);
            report.console.result(dialect.header(words.columns.iter().map(String::as_str)));
            batch.run(report, || worker(&analyser, Columns::new(&filled).rows(dialect)));
            if analyser.has_seen_words() && !report.console.is_closed() {
                filled.notes().for_each(|note| report.note(&note));
            }
        }
    }
    analyser
        .notes(&source.element)
        .filter(|_| report.tally.errors == 0)
        .into_iter()
        .for_each(|note| report.note(&note));
    Ok(())
}
