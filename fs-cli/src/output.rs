//! The two streams, and the formats of values.

use std::io::{BufWriter, ErrorKind, IsTerminal, Stdout, Write};

use indicatif::ProgressBar;
use tei_fs::{Error, Result, Value, Writer};

use crate::arguments::Format;
use crate::pictures::latex;

pub struct Console {
    results: BufWriter<Stdout>,
    pub progress: ProgressBar,
    failure: Option<std::io::Error>,
}

impl Console {
    pub fn new() -> Self {
        Self {
            results: BufWriter::with_capacity(1 << 16, std::io::stdout()),
            progress: ProgressBar::hidden(),
            failure: None,
        }
    }

    pub fn result(&mut self, text: impl AsRef<[u8]>) {
        if !self.is_closed() {
            self.failure = self.results.write_all(text.as_ref()).err();
        }
    }

    pub fn message(&mut self, text: &str) {
        // On one screen, the results so far must come first.
        if !self.is_closed() {
            self.failure = self.results.flush().err();
        }
        // There is nowhere left to say that a message could not be written.
        drop(self.progress.suspend(|| std::io::stderr().write_all(text.as_bytes())));
    }

    /// Whether the results are no longer read, so that work on them can stop.
    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    /// Flushes the results. A closed pipe is no error.
    pub fn flush(&mut self) -> Result<()> {
        let outcome = self.failure.take().map_or_else(|| self.results.flush(), Err);
        outcome.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error.into()) })
    }
}

/// An error of the command's own.
pub fn failure(message: impl ToString) -> Error {
    std::io::Error::other(message.to_string()).into()
}

pub fn push_json(out: &mut Vec<u8>, value: &(impl serde::Serialize + ?Sized)) {
    serde_json::to_writer(out, value).expect("every key is a string, and memory takes all that is written");
}

pub fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

/// Puts values into one of the formats.
pub struct Formatter {
    format: Format,
    is_terminal: bool,
}

impl Formatter {
    pub fn new(format: Format) -> Self {
        Self { format, is_terminal: std::io::stdout().is_terminal() }
    }

    /// What stands before the values, and after them.
    pub fn frame(&self) -> (&'static str, &'static str) {
        match self.format {
            Format::Xml => (
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<fvLib xmlns=\"http://www.tei-c.org/ns/1.0\">\n",
                "</fvLib>\n",
            ),
            _ => ("", ""),
        }
    }

    pub fn push(&self, out: &mut Vec<u8>, value: &Value) -> Result<()> {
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
