//! Messages, their count, and the exit status.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use annotate_snippets::{AnnotationKind, Level, Origin, Renderer, Snippet};
use serde::Serialize;
use tei_fs_core::internal::{Excerpt, File, Position, SourceText};
use tei_fs_core::{Category, Error, Place, Warning};

use crate::arguments::MessageFormat;
use crate::output::{Channel, Printer, json_line};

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

impl Tally {
    pub fn add(&mut self, other: Self) {
        self.structures += other.structures;
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.undeclared_files += other.undeclared_files;
        self.status = self.status.max(other.status);
    }
}

/// The results and messages of one file, or of the run as a whole.
pub struct Report<'a> {
    pub printer: &'a mut dyn Printer,
    pub format: MessageFormat,
    pub tally: Tally,
    sources: HashMap<File, Option<Arc<SourceText>>>,
}

#[derive(Serialize)]
struct Message<'a> {
    severity: &'static str,
    #[serde(flatten)]
    place: JsonPlace,
    path: &'a [String],
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    declared: Option<JsonPlace>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<usize>,
}

#[derive(Serialize)]
struct JsonPlace {
    file: Option<String>,
    line: usize,
    column: usize,
}

impl From<&Place> for JsonPlace {
    fn from(place: &Place) -> Self {
        Self { file: place.file().map(|file| file.display().to_string()), line: place.line(), column: place.column() }
    }
}

static RENDERER: LazyLock<Renderer> = LazyLock::new(|| match anstream::AutoStream::choice(&std::io::stderr()) {
    anstream::ColorChoice::Never => Renderer::plain(),
    _ => Renderer::styled(),
});

impl<'a> Report<'a> {
    pub fn new(printer: &'a mut dyn Printer, format: MessageFormat) -> Self {
        Self { printer, format, tally: Tally::default(), sources: HashMap::new() }
    }

    pub fn quote_from(&mut self, file: &File, text: Arc<SourceText>) {
        self.sources.insert(file.clone(), Some(text));
    }

    /// Keeps a file that may be huge from being read for the sake of a quote.
    pub fn never_open(&mut self, file: &File) {
        self.sources.insert(file.clone(), None);
    }

    pub fn result(&mut self, text: &str) {
        self.printer.print(Channel::Results, text);
    }

    pub fn note(&mut self, text: &str) {
        self.printer.print(Channel::Messages, &format!("{text}\n"));
    }

    pub fn raise(&mut self, status: Status) {
        self.tally.status = self.tally.status.max(status);
    }

    /// Reports what makes a structure wrong, or else keeps the answer from being known.
    pub fn error(&mut self, error: &Error) {
        self.error_quoting(error, &|_| None);
    }

    pub fn error_quoting(&mut self, error: &Error, quote: &dyn Fn(Position) -> Option<Excerpt>) {
        for error in error.iter() {
            let is_verdict =
                matches!(error.classify(), Category::Markup | Category::Pointer | Category::Invalid | Category::Clash);
            self.raise(if is_verdict { Status::No } else { Status::CouldNotTell });
            self.tally.errors += 1;
            let (place, declared) = (error.place().into(), error.declared_at().map(Into::into));
            let message = Message {
                severity: "error",
                place,
                path: error.path(),
                message: error.message().into(),
                declared,
                count: None,
            };
            self.show(message, error.place(), quote);
        }
    }

    /// Reports what keeps the command from giving an answer.
    pub fn failure(&mut self, error: &Error) {
        self.error(error);
        self.raise(Status::CouldNotTell);
    }

    pub fn warnings(&mut self, warnings: &[Warning], as_errors: bool) {
        for warning in warnings {
            *if as_errors { &mut self.tally.errors } else { &mut self.tally.warnings } += warning.count();
            self.raise(if as_errors { Status::No } else { Status::Yes });
            let (severity, count) =
                (if as_errors { "error" } else { "warning" }, Some(warning.count()).filter(|&count| count > 1));
            let message = Message {
                severity,
                place: warning.place().into(),
                path: warning.path(),
                message: warning.message().into(),
                declared: None,
                count,
            };
            self.show(message, warning.place(), &|_| None);
        }
    }

    fn excerpt(&mut self, place: &Place) -> Option<Excerpt> {
        let load = || {
            let mut text = SourceText::default();
            text.read(std::fs::File::open(place.file()?).ok()?, 0).ok().map(|()| Arc::new(text))
        };
        self.sources.entry(place.file().map(Into::into)).or_insert_with(load).as_ref()?.excerpt(place.position())
    }

    fn show(&mut self, message: Message<'_>, place: &Place, quote: &dyn Fn(Position) -> Option<Excerpt>) {
        if self.format == MessageFormat::Json {
            return self.result(&json_line(&message).unwrap_or_default());
        }
        let level = if message.severity == "error" { Level::ERROR } else { Level::WARNING };
        let title = if message.path.is_empty() {
            message.message
        } else {
            format!("at {}: {}", message.path.join("/"), message.message)
        };
        let mut group = annotate_snippets::Group::with_title(level.primary_title(title));
        // The excerpt may start in the middle of a long line, so the place is given apart from it.
        if *place != Place::default() {
            group = group.element(Origin::path(place.to_string()));
        }
        if let Some(Excerpt { before, after }) =
            (place.line() > 0).then(|| self.excerpt(place).or_else(|| quote(place.position()))).flatten()
        {
            let length = after
                .find('>')
                .filter(|_| after.starts_with('<'))
                .map_or(after.chars().next().map_or(0, char::len_utf8), |end| end + 1);
            let mark = AnnotationKind::Primary.span(before.len()..before.len() + length);
            group = group.element(Snippet::source(before + &after).line_start(place.line()).annotation(mark));
        }
        if let Some(JsonPlace { file, line, column }) = message.declared {
            group =
                group.element(Level::NOTE.message(format!("declared at {}:{line}:{column}", file.unwrap_or_default())));
        }
        if let Some(count) = message.count {
            group = group.element(Level::NOTE.message(format!("and {} more like it", count - 1)));
        }
        let rendered = RENDERER.render(&[group]);
        // The renderer heads the excerpt with the name of its file, which has been given already.
        let lines = rendered
            .lines()
            .filter(|line| !(line.contains(":::") && anstream::adapter::strip_str(line).to_string().trim() == ":::"));
        self.note(&lines.flat_map(|line| [line, "\n"]).collect::<String>());
    }
}
