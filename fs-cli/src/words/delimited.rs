//! The cells and lines of TSV and CSV.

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
        let mut out = Vec::from(if self == Self::Csv { "\u{FEFF}" } else { "" });
        names.enumerate().for_each(|(index, name)| self.push_cell(&mut out, index, name));
        out.extend_from_slice(self.line_end());
        out
    }

    /// Any cell but the first gets a separator before it.
    #[inline]
    pub fn push_cell(self, out: &mut Vec<u8>, index: usize, cell: &str) {
        if index > 0 {
            out.push(self.separator());
        }
        let needs_quotes =
            cell.bytes().fold(false, |found, byte| found | (byte < b' ') | (byte == b'"') | (byte == self.separator()));
        if needs_quotes || self == Self::Csv {
            self.push_with_care(out, cell)
        } else {
            out.extend_from_slice(cell.as_bytes())
        }
    }

    fn push_with_care(self, out: &mut Vec<u8>, cell: &str) {
        let is_number =
            cell.parse::<f64>().is_ok() && cell.ends_with(|last: char| last.is_ascii_digit()) && !cell.starts_with('+');
        let is_formula = self == Self::Csv
            && !is_number
            && (cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']));
        let quote = if cell.contains(['"', '\t', '\n', '\r', char::from(self.separator())]) { "\"" } else { "" };
        [quote, if is_formula { "'" } else { "" }].iter().for_each(|mark| out.extend_from_slice(mark.as_bytes()));
        for piece in cell.split_inclusive('"') {
            out.extend_from_slice(piece.as_bytes());
            out.extend(piece.ends_with('"').then_some(b'"'));
        }
        out.extend_from_slice(quote.as_bytes());
    }
}
