//! Messages, their count, and the exit status.

mod message;
mod render;

use std::panic::Location;
use std::path::Path;

use foldhash::HashMap;
use indexmap::IndexMap;
use tei_fs::corpus::{Corpus, Event};
use tei_fs::{Category, Error, Excerpt, Findings, Warning};

pub use self::message::flag;
use self::message::{Identity, Message, Severity};
use crate::arguments::MessageFormat;
use crate::console::Console;
use crate::listener::Listener;

/// Errors wait for the end, so that each can be shown once with its count. Past this many, they do not.
const MOST_WAITING: usize = 500;
/// Of the pointers that dangle in the same way, this many are shown one by one.
const MOST_SIMILAR: usize = 5;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Yes = 0,
    No = 1,
    CouldNotTell = 2,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub structures: usize,
    pub errors: usize,
    pub warnings: usize,
    /// Files whose structures were read with no declaration to check them against.
    pub undeclared_files: usize,
    pub status: Status,
}

/// The check in the library that has raised an error.
type Origin = &'static Location<'static>;

/// The errors that are shown as one.
#[derive(PartialEq, Eq, Hash)]
enum Group {
    /// Those that say the same, whatever their place.
    Same(Identity),
    /// Bad pointers that differ only in what they name.
    Similar(Origin),
}

/// The results and messages of a run.
pub struct Report {
    pub console: Console,
    pub tally: Tally,
    pub format: MessageFormat,
    /// Whether the warnings about a document are errors.
    pub is_strict: bool,
    /// Whether messages in JSON are the results.
    pub json_is_result: bool,
    /// Whether the work goes on when nobody reads the results, since the exit status depends on all of it.
    pub must_finish: bool,
    /// Gives the excerpts and the progress.
    pub corpus: Option<Corpus>,
    errors: IndexMap<Group, Message>,
    /// How many different bad pointers each check has found.
    bad_pointers: HashMap<Origin, usize>,
    warnings: Vec<(Warning, Severity)>,
    /// The library's notes on the run, which come after all else.
    notes: Vec<Warning>,
}

impl Listener for Report {
    fn results(&mut self, bytes: &[u8]) {
        self.console.result(bytes);
    }

    fn message(&mut self, message: Event<()>) {
        match message {
            Event::Fault(error) => self.error(&error),
            Event::Failure(error) => self.failure(&error),
            Event::Warning(warning) => self.warnings(&[warning]),
            Event::Note(note) => self.notes.push(note),
            _ => {}
        }
    }

    fn goes_on(&mut self) -> bool {
        if let Some(corpus) = &self.corpus {
            self.console.show_progress(corpus);
        }
        self.must_finish || !self.console.is_closed()
    }
}

impl Report {
    pub fn new(format: MessageFormat) -> Self {
        Self {
            console: Console::new(),
            tally: Tally::default(),
            format,
            is_strict: false,
            json_is_result: false,
            must_finish: false,
            // A corpus with no files and no libraries always opens, and it can quote from any file.
            corpus: Corpus::open([""; 0]).ok(),
            errors: IndexMap::new(),
            bad_pointers: HashMap::default(),
            warnings: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn raise(&mut self, status: Status) {
        self.tally.status = self.tally.status.max(status);
    }

    /// Shows a line about the run as a whole, after all messages so far.
    pub fn note(&mut self, text: impl AsRef<str>) {
        self.flush();
        self.console.message(&render::note(text.as_ref()));
    }

    /// Reports what makes a structure wrong, or else keeps the answer from being known.
    pub fn error(&mut self, error: &Error) {
        for error in error.iter() {
            self.add_error(error, Message::from(error));
        }
    }

    /// [`error`](Self::error) for input that is no file, or cannot be read again.
    pub fn error_in(&mut self, error: &Error, name: &Path, quote: &dyn Fn(&Error) -> Option<Excerpt>) {
        for error in error.iter() {
            let mut message = Message::from(error);
            if error.file().is_none_or(|file| file == name) {
                message.quote(name, quote(error).map(|excerpt| (excerpt.before, excerpt.after)));
            }
            self.add_error(error, message);
        }
    }

    /// Reports an error in an argument, such as a pattern.
    pub fn bad_argument(&mut self, error: &Error, name: &str, text: &str, help: &str) {
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let column = line.char_indices().nth(error.column().saturating_sub(1)).map_or(line.len(), |(at, _)| at);
        let mut message = Message { help: Some(help.into()), ..Message::from(error) };
        message.quote(Path::new(name), Some((line[..column].into(), line[column..].into())));
        self.add_error(error, message);
        self.raise(Status::CouldNotTell);
    }

    /// Reports what keeps the command from giving an answer.
    pub fn failure(&mut self, error: &Error) {
        self.error(error);
        self.raise(Status::CouldNotTell);
    }

    fn add_error(&mut self, error: &Error, message: Message) {
        self.tally.errors += 1;
        self.raise(match error.classify() {
            Category::Markup | Category::Pointer | Category::Invalid | Category::Clash => Status::No,
            _ => Status::CouldNotTell,
        });
        if self.format != MessageFormat::Human {
            return self.show(&message);
        }
        let group = self.group_of(error, &message);
        if let Some(first) = self.errors.get_mut(&group) {
            first.count_repeat(&message);
        } else {
            self.errors.insert(group, message);
        }
        if self.errors.len() > MOST_WAITING {
            self.flush_errors();
        }
    }

    fn group_of(&mut self, error: &Error, message: &Message) -> Group {
        let same = Group::Same(message.identity());
        if error.classify() != Category::Pointer || self.errors.contains_key(&same) {
            return same;
        }
        let count = self.bad_pointers.entry(error.origin()).or_default();
        *count += 1;
        if *count >= MOST_SIMILAR { Group::Similar(error.origin()) } else { same }
    }

    pub fn findings(&mut self, findings: &Findings) {
        self.tally.structures += findings.structures();
        if findings.lacks_fsd() {
            self.tally.undeclared_files += 1;
        }
        self.warnings(findings.fsd_warnings());
        let severity = if self.is_strict { Severity::Error } else { Severity::Warning };
        for warning in findings.warnings() {
            self.add_warning(warning, severity);
        }
    }

    pub fn warnings(&mut self, warnings: &[Warning]) {
        for warning in warnings {
            self.add_warning(warning, Severity::Warning);
        }
    }

    /// A note stays a note, whatever the severity.
    fn add_warning(&mut self, warning: &Warning, severity: Severity) {
        let severity = if warning.is_note() { Severity::Note } else { severity };
        match severity {
            Severity::Error => {
                self.tally.errors += warning.count();
                self.raise(Status::No);
            }
            Severity::Warning => self.tally.warnings += warning.count(),
            Severity::Note => {}
        }
        if self.format != MessageFormat::Human {
            return self.show(&Message::of_warning(warning, severity));
        }
        for (known, known_severity) in &mut self.warnings {
            if *known_severity == severity && known.absorb(warning) {
                return;
            }
        }
        self.warnings.push((warning.clone(), severity));
    }

    fn flush_errors(&mut self) {
        for message in std::mem::take(&mut self.errors).values() {
            self.show(message);
        }
    }

    /// Shows the messages that have been waiting.
    pub fn flush(&mut self) {
        self.flush_errors();
        for (warning, severity) in std::mem::take(&mut self.warnings) {
            self.show(&Message::of_warning(&warning, severity));
        }
        for note in std::mem::take(&mut self.notes) {
            self.console.message(&render::note(&note.message_with(flag)));
        }
    }

    /// Prints all that has been waiting, and gives the exit status.
    pub fn finish(mut self) -> Status {
        self.console.end_progress();
        self.flush();
        if let Err(error) = self.console.flush() {
            // Standard output has failed, so this must not go there.
            self.json_is_result = false;
            self.failure(&error);
            self.flush();
        }
        self.tally.status
    }

    fn show(&mut self, message: &Message) {
        match self.format {
            MessageFormat::Human => self.console.message(&render::human(message, self.corpus.as_ref())),
            MessageFormat::Short => self.console.message(&render::short(message)),
            MessageFormat::Json if self.json_is_result => self.console.result(render::json(message)),
            MessageFormat::Json => self.console.message(&render::json(message)),
        }
    }
}
