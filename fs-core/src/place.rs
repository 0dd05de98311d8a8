//! Places in the input.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// The file that something was read from.
pub type File = Option<Arc<Path>>;

/// A line and a column in characters, both from 1. The default is "nowhere".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

#[doc(hidden)]
impl LineColumn {
    pub const START: Self = Self { line: 1, column: 1 };

    pub fn is_known(self) -> bool {
        self.line != 0
    }

    /// This position, or `other` if this one is nowhere.
    pub fn or(self, other: Self) -> Self {
        if self.is_known() { self } else { other }
    }

    /// The position after `text[range]`. LF, CRLF and a lone CR each end a line.
    pub(crate) fn after(mut self, text: &[u8], range: std::ops::Range<usize>) -> Self {
        let mut line_start = range.start;
        for found in memchr::memchr2_iter(b'\n', b'\r', &text[range.clone()]) {
            let at = range.start + found;
            if text[at] == b'\n' || text.get(at + 1) != Some(&b'\n') {
                self = self.next_line();
                line_start = at + 1;
            }
        }
        let line = &text[line_start..range.end];
        self.right(if line.is_ascii() { line.len() } else { line.iter().filter(|&&b| b & 0xC0 != 0x80).count() })
    }

    /// Where a text that starts here starts once it is trimmed.
    pub(crate) fn after_blanks(self, text: &str) -> Self {
        self.after(text.as_bytes(), 0..text.len() - text.trim_ascii_start().len())
    }

    pub(crate) fn next_line(self) -> Self {
        Self { line: self.line.saturating_add(1), column: 1 }
    }

    pub(crate) fn right(self, characters: usize) -> Self {
        let characters = u32::try_from(characters).unwrap_or(u32::MAX);
        Self { line: self.line, column: self.column.saturating_add(characters) }
    }
}

/// A file, line and column.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub(crate) file: File,
    pub(crate) position: LineColumn,
}

impl Place {
    /// The file, if the input came from one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.position.line as usize
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.position.column as usize
    }

    #[doc(hidden)]
    pub fn new(file: File, position: LineColumn) -> Self {
        Self { file, position }
    }

    #[doc(hidden)]
    pub fn position(&self) -> LineColumn {
        self.position
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let LineColumn { line, column } = self.position;
        match &self.file {
            Some(file) if line == 0 => write!(f, "{}", file.display()),
            Some(file) => write!(f, "{}:{line}:{column}", file.display()),
            None => write!(f, "line {line}, column {column}"),
        }
    }
}
