//! The formats of words.

pub mod concordance;
mod conllu;
pub mod delimited;
pub mod html;
pub mod json;
mod spool;

use std::path::PathBuf;

use tei_fs::corpus::{Columns, Matches, Query, Run, Word};
use tei_fs::{Error, Result};

use self::conllu::Fields;
use self::delimited::{Dialect, Rows};
use self::html::Page;
use self::json::JsonLines;
use crate::arguments::WordFormat;
use crate::listener::{Listener, print};
use crate::output::{Pieces, failure, send, send_if_full};

/// A format, with what it needs to know beforehand.
pub enum Layout {
    /// All the columns that some word fills.
    WholeTable(Dialect),
    Table(Dialect, Columns),
    Json,
    Conllu(Fields),
    /// With the inputs, which give the page its title.
    Page(Vec<PathBuf>),
}

impl Layout {
    /// Fails if the query's words cannot be shown in this way.
    pub fn new(
        query: &Query,
        format: WordFormat,
        columns: &[String],
        fields: &[(String, String)],
        inputs: Vec<PathBuf>,
    ) -> Result<Self> {
        if query.has_pattern() && matches!(format, WordFormat::Conllu | WordFormat::Html) {
            return Err(failure("the formats conllu and html show whole sentences, so they take no pattern"));
        }
        if !fields.is_empty() && format != WordFormat::Conllu {
            return Err(failure("fields can be filled only in the format conllu"));
        }
        let dialect = if format == WordFormat::Csv { Dialect::Csv } else { Dialect::Tsv };
        Ok(match format {
            WordFormat::Tsv | WordFormat::Csv if columns.is_empty() => Self::WholeTable(dialect),
            WordFormat::Tsv | WordFormat::Csv => Self::Table(dialect, query.columns_named(columns)?),
            _ if !columns.is_empty() => return Err(failure("columns can be named only for the formats tsv and csv")),
            WordFormat::Json => Self::Json,
            WordFormat::Conllu => Self::Conllu(Fields::new(fields, query)?),
            WordFormat::Html => Self::Page(inputs),
        })
    }

    pub fn write(self, query: &Query, listener: &mut dyn Listener) -> Result<()> {
        match self {
            Self::WholeTable(dialect) => spool::write_table(query, dialect, listener)?,
            Self::Table(dialect, columns) => {
                listener.results(&dialect.header(columns.names()));
                print(run(query, Some(columns.clone()), move || Rows::new(columns.clone(), dialect)), listener);
            }
            Self::Json => print(run(query, None, JsonLines::default), listener),
            Self::Conllu(fields) => conllu::write(query, fields, listener),
            Self::Page(inputs) => {
                // One page numbers the matrices of all its texts, and it marks each word that is invalid.
                let query = query.clone().on_one_thread().validated();
                listener.results(Page::start(&inputs).as_bytes());
                print(run(&query, None, Page::default), listener);
                listener.results(Page::end().as_bytes());
            }
        }
        Ok(())
    }
}

/// One thread's writer of a format.
pub trait WordWriter {
    fn document(&mut self, words: &mut Matches<'_>, sink: &mut Pieces<'_>) -> Result<()>;
}

pub fn run<W: WordWriter>(
    query: &Query,
    columns: Option<Columns>,
    new_writer: impl Fn() -> W + Send + Sync + 'static,
) -> Run<Vec<u8>> {
    query.run(columns, move || {
        let mut writer = new_writer();
        move |words: &mut Matches<'_>, sink: &mut Pieces<'_>| writer.document(words, sink)
    })
}

/// Calls `write` for each word with its faults, for a format that has a line for each.
#[inline]
fn write_each<'d>(
    words: &mut Matches<'d>,
    sink: &mut Pieces<'_>,
    mut write: impl FnMut(&mut Vec<u8>, &Word<'d>, &[Error]),
) -> Result<()> {
    let mut out = Vec::new();
    let outcome = words.each_word(sink, |word, faults, sink| {
        write(&mut out, word, faults);
        send_if_full(&mut out, sink);
    });
    send(out, sink);
    outcome
}
