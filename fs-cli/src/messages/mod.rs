//! Messages, their count, and the exit status.

mod message;
mod render;

use std::path::Path;

use foldhash::HashMap;
use indexmap::IndexMap;
use tei_fs::corpus::Corpus;
use tei_fs::{Category, Error, Excerpt, Findings, Warning};

use self::message::Message;
pub use self::message::flag;
use crate::arguments::MessageFormat;
use crate::output::{Console, push_json};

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

/// The results and messages of a run.
pub struct Report {
    pub console: Console,
    pub tally: Tally,
    /// Whether the warnings about a document are errors.
    pub is_strict: bool,
    pub format: MessageFormat,
    /// Whether messages in JSON are the results.
    pub json_is_result: bool,
    /// Gives the excerpts.
    pub corpus: Option<std::sync::Arc<Corpus>>,
    /// By what they say, whatever their place.
    errors: IndexMap<String, Message>,
    similar: HashMap<String, usize>,
    /// Each with whether it counts as an error.
    warnings: Vec<(Warning, bool)>,
    /// The first task that reported each.
    shared_errors: HashMap<String, usize>,
}

impl Report {
    pub fn new(format: MessageFormat) -> Self {
        let (tally, errors, similar, warnings, shared_errors) = Default::default();
        Self {
            console: Console::new(),
            tally,
            is_strict: false,
            format,
            json_is_result: false,
            corpus: None,
            errors,
            similar,
            warnings,
            shared_errors,
        }
    }

    pub fn raise(&mut self, status: Status) {
        self.tally.status = self.tally.status.max(status);
    }

    /// A line about the run as a whole, after all messages so far.
    pub fn note(&mut self, text: &str) {
        self.flush();
        self.console.message(&format!("{text}\n"));
    }

    /// Reports what makes a structure wrong, or else keeps the answer from being known.
    pub fn error(&mut self, error: &Error) {
        self.error_in(error, None, &|_| None);
    }

    /// [`error`](Self::error) for input that is no file, or cannot be read again.
    pub fn error_in(&mut self, error: &Error, name: Option<&Path>, quote: &dyn Fn(&Error) -> Option<Excerpt>) {
        for error in error.iter() {
            let is_verdict =
                matches!(error.classify(), Category::Markup | Category::Pointer | Category::Invalid | Category::Clash);
            self.raise(if is_verdict { Status::No } else { Status::CouldNotTell });
            let mut message = Message::from(error);
            if let Some(name) = name.filter(|name| error.file().is_none_or(|file| file == *name)) {
                message.quote(name, quote(error).map(|Excerpt { before, after, .. }| (before, after)));
            }
            self.add_error(message, error.classify() == Category::Pointer);
        }
    }

    /// Reports an error in an argument, such as a pattern.
    pub fn bad_argument(&mut self, error: &Error, name: &str, text: &str, help: &str) {
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let column = line.char_indices().nth(error.column().saturating_sub(1)).map_or(line.len(), |(at, _)| at);
        let mut message = Message { help: Some(help.into()), ..Message::from(error) };
        message.quote(Path::new(name), Some((line[..column].into(), line[column..].into())));
        self.add_error(message, false);
        self.raise(Status::CouldNotTell);
    }

    /// Reports an error unless an earlier task has.
    pub fn shared_error(&mut self, error: &Error, task: usize) {
        if *self.shared_errors.entry(error.to_string()).or_insert(task) == task {
            self.error(error);
        }
    }

    /// Reports what keeps the command from giving an answer.
    pub fn failure(&mut self, error: &Error) {
        self.error(error);
        self.raise(Status::CouldNotTell);
    }

    fn add_error(&mut self, message: Message, is_about_pointer: bool) {
        self.tally.errors += 1;
        if self.format != MessageFormat::Human {
            return self.show(&message);
        }
        let mut key = message.identity();
        if is_about_pointer && !self.errors.contains_key(&key) {
            let without_names: String = message.message.split('`').step_by(2).collect();
            let count = self.similar.entry(without_names.clone()).or_default();
            *count += 1;
            if *count >= MOST_SIMILAR {
                key = without_names;
            }
        }
        match self.errors.get_mut(&key) {
            Some(first) => first.count_repeat(&message),
            None => drop(self.errors.insert(key, message)),
        }
        if self.errors.len() > MOST_WAITING {
            self.flush_errors();
        }
    }

    pub fn findings(&mut self, findings: &Findings) {
        self.tally.structures += findings.structures();
        self.tally.undeclared_files += usize::from(findings.lacks_fsd());
        self.warnings(findings.fsd_warnings(), false);
        self.warnings(findings.warnings(), self.is_strict);
    }

    pub fn warnings(&mut self, warnings: &[Warning], as_errors: bool) {
        for warning in warnings {
            let is_error = as_errors && !warning.is_note();
            self.raise(if is_error { Status::No } else { Status::Yes });
            *if is_error { &mut self.tally.errors } else { &mut self.tally.warnings } +=
                if warning.is_note() { 0 } else { warning.count() };
            if self.format != MessageFormat::Human {
                self.show(&Message::of_warning(warning, is_error));
            } else if !self
                .warnings
                .iter_mut()
                .any(|(known, was_error)| *was_error == is_error && known.absorb(warning))
            {
                self.warnings.push((warning.clone(), is_error));
            }
        }
    }

    fn flush_errors(&mut self) {
        std::mem::take(&mut self.errors).values().for_each(|message| self.show(message));
    }

    /// Shows the messages that have been waiting.
    pub fn flush(&mut self) {
        self.flush_errors();
        std::mem::take(&mut self.warnings)
            .iter()
            .for_each(|(warning, is_error)| self.show(&Message::of_warning(warning, *is_error)));
    }

    fn show(&mut self, message: &Message) {
        match self.format {
            MessageFormat::Human => self.console.message(&render::human(message, self.corpus.as_deref())),
            MessageFormat::Short => self.console.message(&render::short(message)),
            MessageFormat::Json => {
                let mut line = Vec::new();
                push_json(&mut line, message);
                line.push(b'\n');
                if self.json_is_result {
                    self.console.result(line)
                } else {
                    self.console.message(&String::from_utf8_lossy(&line))
                }
            }
        }
    }
}
