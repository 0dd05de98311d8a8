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
        if self == Self::Csv || may_need_quotes_in_tsv(cell.as_bytes()) {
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

/// Whether a cell has a quote or a control character. This is asked of each cell, so it tests eight bytes at once.
#[inline]
fn may_need_quotes_in_tsv(cell: &[u8]) -> bool {
    match cell.last_chunk() {
        // The last block overlaps the one before it, so that no byte is left over.
        Some(last) => block_may_need_quotes(last) || cell.as_chunks().0.iter().any(block_may_need_quotes),
        None => cell.iter().any(|&byte| byte < b' ' || byte == b'"'),
    }
}

#[inline]
fn block_may_need_quotes(block: &[u8; 8]) -> bool {
    let each_byte = |byte: u8| u64::from_ne_bytes([byte; 8]);
    // Subtracting the bound turns on the high bit of a byte that lies below it.
    let has_byte_below = |bytes: u64, bound: u8| bytes.wrapping_sub(each_byte(bound)) & !bytes & each_byte(0x80) != 0;
    let bytes = u64::from_ne_bytes(*block);
    has_byte_below(bytes, b' ') || has_byte_below(bytes ^ each_byte(b'"'), 1)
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

#[cfg(test)]
mod tests {
    use super::may_need_quotes_in_tsv;

    #[test]
    fn a_quote_or_a_control_character_is_found_at_any_offset() {
        for length in 1..20 {
            for offset in 0..length {
                for byte in 0..=u8::MAX {
                    let mut cell = vec![b'a'; length];
                    cell[offset] = byte;
                    assert_eq!(may_need_quotes_in_tsv(&cell), byte < b' ' || byte == b'"', "{cell:?}");
                }
            }
        }
    }
}
