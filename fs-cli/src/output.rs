//! The output of a worker, and the formats of values.

use std::io::{IsTerminal, Write};

use tei_fs::corpus::Sink;
use tei_fs::{Error, Result, Value, Writer};

use crate::arguments::Format;
use crate::pictures::latex;

/// Output is passed on in pieces of about this many bytes.
pub const PIECE: usize = 1 << 16;

/// Where a worker sends the pieces of its output.
pub type Pieces<'a> = Sink<'a, Vec<u8>>;

/// Ends a row or an entry, and passes the output on if there is enough of it. So no piece ends within a row.
#[inline]
pub fn send_if_full(out: &mut Vec<u8>, sink: &mut Pieces<'_>) {
    if out.len() >= PIECE {
        send(std::mem::replace(out, Vec::with_capacity(PIECE + PIECE / 8)), sink);
    }
}

pub fn send(out: Vec<u8>, sink: &mut Pieces<'_>) {
    if !out.is_empty() {
        sink.push(out);
        sink.flush();
    }
}

/// An error of the command's own.
pub fn failure(message: impl ToString) -> Error {
    std::io::Error::other(message.to_string()).into()
}

pub fn push_json(out: &mut Vec<u8>, value: &(impl serde::Serialize + ?Sized)) {
    serde_json::to_writer(out, value).expect("every key is a string, and memory takes all that is written");
}

pub fn push_all<const N: usize>(out: &mut Vec<u8>, texts: [&str; N]) {
    for text in texts {
        out.extend_from_slice(text.as_bytes());
    }
}

pub fn counted(count: impl ToString, what: &str) -> String {
    let count = count.to_string();
    format!("{count} {what}{}", if count == "1" { "" } else { "s" })
}

/// Puts values into one of the formats.
#[derive(Clone, Copy)]
pub struct Formatter {
    format: Format,
    is_terminal: bool,
}

impl Formatter {
    pub fn new(format: Format) -> Self {
        Self { format, is_terminal: std::io::stdout().is_terminal() }
    }

    /// What stands before the values.
    pub fn start(self) -> &'static str {
        match self.format {
            Format::Xml => {
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<fvLib xmlns=\"http://www.tei-c.org/ns/1.0\">\n"
            }
            _ => "",
        }
    }

    /// What stands after the values.
    pub fn end(self) -> &'static str {
        if self.format == Format::Xml { "</fvLib>\n" } else { "" }
    }

    pub fn push(self, out: &mut Vec<u8>, value: &Value) -> Result<()> {
        match self.format {
            Format::Xml => return Writer::pretty(out).entries_only().write(value),
            Format::Json => push_json(out, &value.simplified()),
            Format::Text if self.is_terminal => write!(out, "{value:#}")?,
            Format::Text => write!(out, "{value}")?,
            Format::Avm => writeln!(out, "{}", value.matrix().to_string().trim_end_matches('\n'))?,
            Format::Latex => writeln!(out, "${}$", latex(value))?,
        }
        out.push(b'\n');
        Ok(())
    }
}
