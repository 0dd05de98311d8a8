//! One error or warning, as it is shown.

use std::fmt;
use std::path::Path;

use serde::Serialize;
use tei_fs::{Error, Place, Setting, Warning};

/// How many more places of a repeated error are named.
const MOST_OTHER_PLACES: usize = 3;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Serialize)]
pub struct Message {
    pub severity: Severity,
    #[serde(flatten)]
    pub location: Location,
    pub path: Vec<String>,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub declared: Option<Location>,
    /// How many there are like it, if there is more than one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<usize>,
    #[serde(skip)]
    pub other_locations: Vec<Location>,
    #[serde(skip)]
    pub source: Source,
    #[serde(skip)]
    pub help: Option<String>,
}

/// Where the excerpt comes from.
pub enum Source {
    File(Place),
    /// The line before the place, and after it.
    Quoted(Option<(String, String)>),
}

/// What two messages share if one repeats the other.
#[derive(PartialEq, Eq, Hash)]
pub struct Identity {
    path: Vec<String>,
    message: String,
    about: Option<Location>,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Location {
    pub file: Option<String>,
    pub line: usize,
    pub column: usize,
}

impl From<&Place> for Location {
    fn from(place: &Place) -> Self {
        Self { file: place.file().map(|file| file.display().to_string()), line: place.line(), column: place.column() }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (None, 0) => Ok(()),
            (Some(file), 0) => f.write_str(file),
            (Some(file), line) => write!(f, "{file}:{line}:{}", self.column),
            (None, line) => write!(f, "line {line}, column {}", self.column),
        }
    }
}

/// A setting as it is given on the command line.
pub fn flag(setting: &Setting) -> String {
    let name = setting.name().replace('_', "-");
    match setting.value() {
        Some(value) => format!("--{name} {value}"),
        None => format!("--{name}"),
    }
}

impl From<&Error> for Message {
    fn from(error: &Error) -> Self {
        Self {
            declared: error.declared_at().map(Into::into),
            ..Self::new(Severity::Error, error.place(), error.path(), &error.message_with(flag))
        }
    }
}

impl Message {
    fn new(severity: Severity, place: &Place, path: &[String], message: &str) -> Self {
        let location = place.into();
        let source = Source::File(place.clone());
        Self {
            severity,
            location,
            path: path.to_vec(),
            message: message.into(),
            declared: None,
            count: None,
            other_locations: Vec::new(),
            source,
            help: None,
        }
    }

    pub fn of_warning(warning: &Warning, severity: Severity) -> Self {
        Self {
            count: Some(warning.count()).filter(|&count| count > 1),
            ..Self::new(severity, warning.place(), warning.path(), &warning.message_with(flag))
        }
    }

    /// Names its input, which is not to be read for an excerpt.
    pub fn quote(&mut self, name: &Path, line: Option<(String, String)>) {
        self.location.file = Some(name.display().to_string());
        self.source = Source::Quoted(line);
    }

    pub fn title(&self) -> String {
        if self.path.is_empty() {
            self.message.clone()
        } else {
            format!("at {}: {}", self.path.join("/"), self.message)
        }
    }

    /// A message about a whole file repeats no message about another file.
    pub fn identity(&self) -> Identity {
        let about = if self.location.line == 0 { Some(&self.location) } else { self.declared.as_ref() };
        Identity { path: self.path.clone(), message: self.message.clone(), about: about.cloned() }
    }

    pub fn count_repeat(&mut self, repeat: &Self) {
        *self.count.get_or_insert(1) += 1;
        let is_new = repeat.location != self.location && !self.other_locations.contains(&repeat.location);
        if is_new && self.other_locations.len() < MOST_OTHER_PLACES {
            self.other_locations.push(repeat.location.clone());
        }
    }
}
