//! The two streams, and the progress bar that shares the screen with them.

use std::io::{BufWriter, ErrorKind, IsTerminal, Stdout, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use tei_fs::Result;
use tei_fs::corpus::Corpus;

use crate::terminal::harmless;

/// A run that ends sooner needs no progress bar.
const LONG_RUN: Duration = Duration::from_secs(1);

pub struct Console {
    results: BufWriter<Stdout>,
    /// Whether the results go to a terminal.
    is_terminal: bool,
    progress: Progress,
    failure: Option<std::io::Error>,
}

enum Progress {
    DueAt(Instant),
    Shown(ProgressBar),
    Never,
}

impl Console {
    pub fn new() -> Self {
        let has_screen = std::io::stderr().is_terminal();
        Self {
            results: BufWriter::with_capacity(1 << 16, std::io::stdout()),
            is_terminal: std::io::stdout().is_terminal(),
            progress: if has_screen { Progress::DueAt(Instant::now() + LONG_RUN) } else { Progress::Never },
            failure: None,
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn result(&mut self, text: impl AsRef<[u8]>) {
        let text = text.as_ref();
        if self.is_closed() || text.is_empty() {
            return;
        }
        let written = if self.is_terminal {
            // A bar would garble results on the same screen.
            self.end_progress();
            self.results.write_all(harmless(&String::from_utf8_lossy(text)).as_bytes())
        } else {
            self.results.write_all(text)
        };
        self.failure = written.err();
    }

    /// The text may have colours, so it is the caller that must make it [`harmless`].
    pub fn message(&mut self, text: &str) {
        // On one screen, the results so far must come first.
        if !self.is_closed() {
            self.failure = self.results.flush().err();
        }
        // There is nowhere left to say that a message could not be written.
        let write = || drop(std::io::stderr().write_all(text.as_bytes()));
        match &self.progress {
            Progress::Shown(bar) => bar.suspend(write),
            _ => write(),
        }
    }

    pub fn show_progress(&mut self, corpus: &Corpus) {
        if matches!(self.progress, Progress::DueAt(time) if Instant::now() >= time) {
            let style = ProgressStyle::with_template("{spinner} {wide_bar} file {pos} of {len}, {elapsed}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            self.progress = Progress::Shown(ProgressBar::no_length().with_style(style).with_elapsed(LONG_RUN));
        }
        if let Progress::Shown(bar) = &self.progress {
            let (opened, known) = corpus.progress();
            bar.set_length(known);
            bar.set_position(opened);
            bar.tick();
        }
    }

    pub fn end_progress(&mut self) {
        if let Progress::Shown(bar) = std::mem::replace(&mut self.progress, Progress::Never) {
            bar.finish_and_clear();
        }
    }

    /// Whether the results are no longer read, so that work on them can stop.
    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    /// Flushes the results. A closed pipe is no error.
    pub fn flush(&mut self) -> Result<()> {
        match self.failure.take().or_else(|| self.results.flush().err()) {
            Some(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    }
}
