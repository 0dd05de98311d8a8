//! A table of all the columns that words fill. Its header is known only at the end, so the rows wait in a
//! temporary file, the *spool*.
//!
//! There a row is a list of [*fields*](field). A field is a column's number with its cell, or the number of a
//! *tag*: the cells of an analysis that many words have, which are kept in memory and laid out once.

mod encoder;
mod field;
mod printer;

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::sync::{Arc, Mutex, PoisonError};

use tei_fs::corpus::Query;
use tei_fs::{Error, Result};

use self::encoder::{Encoder, Known};
use self::printer::{Printer, Sheet};
use super::delimited::Dialect;
use crate::listener::{Listener, follow};
use crate::output::failure;

/// Enough rows to be worth starting a thread.
const BYTES_PER_SHEET: usize = 1 << 18;
/// One thread reads and writes for all, and cannot keep more than these busy.
const MOST_SHEETS: usize = 8;

pub fn write_table(query: &Query, dialect: Dialect, listener: &mut dyn Listener) -> Result<()> {
    let mut spool = Spool { file: tempfile::tempfile().map_err(unusable)?, failure: None };
    let known = Arc::new(Mutex::new(Known::default()));
    let shared = Arc::clone(&known);
    let run = super::run(query, None, move || Encoder::new(Arc::clone(&shared), dialect));
    follow(run, listener, |rows, _| spool.push(&rows));
    if !listener.goes_on() {
        return Ok(());
    }

    spool.rewind().map_err(unusable)?;
    let printer = Printer::new(&known.lock().unwrap_or_else(PoisonError::into_inner), dialect);
    listener.results(&printer.header());
    let mut sheets = vec![Sheet::default(); query.corpus().thread_count().min(MOST_SHEETS)];
    while listener.goes_on() {
        for sheet in &mut sheets {
            spool.read_rows(&mut sheet.rows).map_err(unusable)?;
        }
        let filled = sheets.partition_point(|sheet| !sheet.rows.is_empty());
        if filled == 0 {
            break;
        }
        printer.print_all(&mut sheets[..filled])?;
        for sheet in &sheets[..filled] {
            listener.results(&sheet.lines);
        }
    }
    Ok(())
}

fn unusable(error: std::io::Error) -> Error {
    failure(format!("the rows cannot wait in a temporary file: {error}; name the columns, or set TMPDIR"))
}

/// The rows in blocks, each after its length.
struct Spool {
    file: File,
    failure: Option<std::io::Error>,
}

impl Spool {
    fn push(&mut self, rows: &[u8]) {
        if self.failure.is_none() {
            let length = (rows.len() as u64).to_le_bytes();
            self.failure = self.file.write_all(&length).and_then(|()| self.file.write_all(rows)).err();
        }
    }

    /// Turns from writing to reading. Fails if some rows could not be written.
    fn rewind(&mut self) -> std::io::Result<()> {
        match self.failure.take() {
            Some(error) => Err(error),
            None => self.file.rewind(),
        }
    }

    /// Replaces `rows` by the next blocks. At the end, none are left.
    fn read_rows(&mut self, rows: &mut Vec<u8>) -> std::io::Result<()> {
        rows.clear();
        let mut length = [0; 8];
        while rows.len() < BYTES_PER_SHEET && self.file.read(&mut length[..1])? > 0 {
            self.file.read_exact(&mut length[1..])?;
            let start = rows.len();
            rows.resize(start + u64::from_le_bytes(length) as usize, 0);
            self.file.read_exact(&mut rows[start..])?;
        }
        Ok(())
    }
}
