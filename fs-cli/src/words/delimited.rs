//! The cells and lines of TSV and CSV.

use tei_fs::Result;
use tei_fs::corpus::{Columns, Matches};

use super::{WordWriter, write_each};
use crate::output::{Pieces, push_all};

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Tsv,
    /// For spreadsheets.
    Csv,
}

impl Dialect {
    #[inline]
    pub fn separator(self) -> u8 {
        if self == Self::Tsv { b'\t' } else { b',' }
    }

    #[inline]
    pub fn line_end(self) -> &'static [u8] {
        if self == Self::Tsv { b"\n" } else { b"\r\n" }
    }

    pub fn header<'a>(self, names: impl Iterator<Item = &'a str>) -> Vec<u8> {
        // Excel takes a file for UTF-8 only if it has a byte order mark.
        let mut out = Vec::from(if self == Self::Csv { "\u{FEFF}" } else { "" });
        for (index, name) in names.enumerate() {
            self.push_cell_at(&mut out, index, name);
        }
        out.extend_from_slice(self.line_end());
        out
    }

    /// Adds a cell, after a separator unless it is the first of its row.
    #[inline]
    pub fn push_cell_at(self, out: &mut Vec<u8>, index: usize, cell: &str) {
        if index > 0 {
            out.push(self.separator());
        }
        self.push_cell(out, cell);
    }

    /// Adds a separator and a cell.
    #[inline]
    pub fn push_next_cell(self, out: &mut Vec<u8>, cell: &str) {
        out.push(self.separator());
        self.push_cell(out, cell);
    }

    #[inline]
    pub fn push_cell(self, out: &mut Vec<u8>, cell: &str) {
        // With no branch and no early exit, many bytes are tested at once.
        let mut may_need_quotes = false;
        for byte in cell.bytes() {
            may_need_quotes |= (byte < b' ') | (byte == b'"') | (byte == self.separator());
        }
        if may_need_quotes || self == Self::Csv {
            self.push_with_care(out, cell);
        } else {
            out.extend_from_slice(cell.as_bytes());
        }
    }

    fn push_with_care(self, out: &mut Vec<u8>, cell: &str) {
        // After an apostrophe, a spreadsheet takes a cell for text.
        let apostrophe = if self == Self::Csv && looks_like_formula(cell) { "'" } else { "" };
        if cell.contains(['"', '\t', '\n', '\r', char::from(self.separator())]) {
            push_all(out, ["\"", apostrophe, &cell.replace('"', "\"\""), "\""]);
        } else {
            push_all(out, [apostrophe, cell]);
        }
    }
}

fn looks_like_formula(cell: &str) -> bool {
    let starts_like_one = cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    let is_negative_number =
        || cell.starts_with('-') && cell.ends_with(|last: char| last.is_ascii_digit()) && cell.parse::<f64>().is_ok();
    starts_like_one && !is_negative_number()
}

/// A table of the columns that the user has named.
pub struct Rows {
    columns: Columns,
    dialect: Dialect,
}

impl Rows {
    pub fn new(columns: Columns, dialect: Dialect) -> Self {
        Self { columns, dialect }
    }
}

impl WordWriter for Rows {
    fn document(&mut self, words: &mut Matches<'_>, sink: &mut Pieces<'_>) -> Result<()> {
        write_each(words, sink, |out, word, _| {
            let start = out.len();
            self.columns.each_cell(word, |index, cell| self.dialect.push_cell_at(out, index, cell));
            // Readers skip an empty line, so a row of one empty cell is quoted.
            if out.len() == start {
                out.extend_from_slice(b"\"\"");
            }
            out.extend_from_slice(self.dialect.line_end());
        })
    }
}
