//! Printing: the formats of values, and the two streams.

use std::io::{BufWriter, ErrorKind, IsTerminal, Stdout, Write};

use indicatif::ProgressBar;
use tei_fs_core::internal::{LIBRARY_END, LIBRARY_START, MarkupWriter, Plain, PlainStyle, Sink, Style};
use tei_fs_core::{Error, Result, Value};

use crate::arguments::Format;

#[derive(Clone, Copy, PartialEq)]
pub enum Channel {
    Results,
    Messages,
}

/// Where text goes: to the console, or into a buffer until it is this file's turn.
pub trait Printer {
    fn print(&mut self, channel: Channel, text: &str);

    /// Whether the results are no longer read, so that work can stop.
    fn is_closed(&self) -> bool {
        false
    }
}

pub struct Console {
    results: BufWriter<Stdout>,
    progress: ProgressBar,
    failure: Option<std::io::Error>,
}

impl Console {
    pub fn new(progress: ProgressBar) -> Self {
        Self { results: BufWriter::with_capacity(1 << 16, std::io::stdout()), progress, failure: None }
    }

    /// Flushes the results. A closed pipe is no error.
    pub fn flush(&mut self) -> Result<()> {
        let outcome = self.failure.take().map_or_else(|| self.results.flush(), Err);
        outcome.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error.into()) })
    }
}

impl Printer for Console {
    fn print(&mut self, channel: Channel, text: &str) {
        if self.is_closed() {
            return;
        }
        match channel {
            Channel::Results => self.failure = self.results.write_all(text.as_bytes()).err(),
            // There is nowhere left to say that a message could not be written.
            Channel::Messages => drop(self.progress.suspend(|| std::io::stderr().write_all(text.as_bytes()))),
        }
    }

    fn is_closed(&self) -> bool {
        self.failure.is_some()
    }
}

/// Text that waits for its turn.
#[derive(Default)]
pub struct Buffer(Vec<(Channel, String)>);

impl Buffer {
    pub fn replay(self, printer: &mut dyn Printer) {
        self.0.into_iter().for_each(|(channel, text)| printer.print(channel, &text));
    }
}

impl Printer for Buffer {
    fn print(&mut self, channel: Channel, text: &str) {
        match self.0.last_mut() {
            Some((last, all)) if *last == channel => all.push_str(text),
            _ => self.0.push((channel, text.to_owned())),
        }
    }
}

pub fn json_line(value: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(value).map(|line| line + "\n").map_err(|error| Error::data(error.to_string()))
}

pub fn loose(value: &Value) -> Plain<'_> {
    Plain::new(value, PlainStyle::Loose)
}

/// Puts values into one of the three formats.
pub struct Formatter {
    format: Format,
    style: Style,
    is_terminal: bool,
}

impl Formatter {
    pub fn new(format: Format) -> Self {
        Self { format, style: Style::new(true), is_terminal: std::io::stdout().is_terminal() }
    }

    /// What stands before the values, and after them.
    pub fn frame(&self) -> (&'static str, &'static str) {
        if self.format == Format::Xml { (LIBRARY_START, LIBRARY_END) } else { ("", "") }
    }

    pub fn entry(&self, value: &Value) -> Result<String> {
        let entry = match self.format {
            Format::Xml => MarkupWriter::library_entry(&self.style, |writer| writer.value(value)),
            Format::Json => json_line(&loose(value)),
            Format::Text => Ok(if self.is_terminal { format!("{value:#}\n") } else { format!("{value}\n") }),
        };
        entry.map_err(|error| error.at(value.view().node().mark.position).in_file(value.file()))
    }
}
