//! Writing words to a file, for a program other than the command.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::ControlFlow;
use std::path::Path;

use clap::ValueEnum;
use tei_fs::corpus::{Event, Query};
use tei_fs::{Error, Result};

use crate::arguments::WordFormat;
use crate::listener::Listener;
use crate::output::failure;
use crate::words::Layout;

/// Is given each error, warning and note, and `None` several times a second. It can break off the work.
pub type Listen<'a> = &'a mut dyn FnMut(Option<Event<()>>) -> ControlFlow<()>;

struct Export<'a> {
    file: BufWriter<File>,
    failure: Option<std::io::Error>,
    listen: Listen<'a>,
    is_stopped: bool,
}

impl Listener for Export<'_> {
    fn results(&mut self, bytes: &[u8]) {
        if self.failure.is_none() && !self.is_stopped {
            self.failure = self.file.write_all(bytes).err();
        }
    }

    fn message(&mut self, message: Event<()>) {
        self.is_stopped |= (self.listen)(Some(message)).is_break();
    }

    fn goes_on(&mut self) -> bool {
        if !self.is_stopped {
            self.is_stopped = (self.listen)(None).is_break();
        }
        !self.is_stopped && self.failure.is_none()
    }
}

/// Writes what `tei-fs words --format FORMAT` prints to a file. With no columns, a table has the default ones.
/// `fields` are the pairs of `--field`. If `listen` breaks off, the file keeps what has been written so far.
///
/// # Errors
/// If the file cannot be written, if there is no such format, or if the format needs whole sentences and the
/// query has a pattern.
pub fn write_words(
    query: &Query,
    columns: &[String],
    fields: &[(String, String)],
    format: &str,
    path: &Path,
    listen: Listen<'_>,
) -> Result<()> {
    let format = WordFormat::from_str(format, true)
        .map_err(|_| failure(format!("there is no format `{format}`: expected tsv, csv, json, conllu or html")))?;
    let inputs = query.corpus().files().flatten().map(Into::into).collect();
    let layout = Layout::new(query, format, columns, fields, inputs)?;
    let about_file = |error: std::io::Error| Error::from(error).in_file(&Some(path.into()));
    let file = BufWriter::new(File::create(path).map_err(about_file)?);
    let mut export = Export { file, failure: None, listen, is_stopped: false };
    layout.write(query, &mut export)?;
    match export.failure {
        Some(error) => Err(about_file(error)),
        None => export.file.flush().map_err(about_file),
    }
}
