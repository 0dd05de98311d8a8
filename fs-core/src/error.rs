//! The one error type of every crate in the workspace.

use std::fmt;
use std::io;
use std::panic::Location;
use std::path::Path;
use std::sync::OnceLock;

use crate::place::{File, LineColumn, Place};
use crate::remedy::{Message, Remedy, Setting};
use crate::value::Value;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and at which feature.
///
/// ```
/// let xml = "<fs>\n<f name='ok'><binary value='maybe'/></f></fs>";
/// let error = tei_fs::from_str::<tei_fs::Value>(xml).unwrap_err();
/// assert_eq!((error.line(), error.column()), (2, 14));
/// assert_eq!(error.path(), ["ok"]);
/// assert_eq!(error.classify(), tei_fs::Category::Markup);
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    category: Category,
    kind: ErrorKind,
    origin: &'static Location<'static>,
    /// A clash has none until one is asked for, since most callers only ask whether there was a clash.
    message: OnceLock<Message>,
    place: Place,
    path: Vec<String>,
    declared: Place,
    clash: Option<(Value, Value)>,
    io: Option<io::ErrorKind>,
    others: Vec<Error>,
    refusal: Option<(Found, Option<Wanted>)>,
}

/// The faults that other code must tell apart within a [`Category`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ErrorKind {
    /// No element has the id that a pointer names.
    MissingId,
    Other,
}

/// What a Rust type has refused, by which the place of the fault can be found if serde had buffered it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Found {
    Text(String),
    Number(f64),
    Truth(bool),
    Empty,
    Collection,
    Structure,
    /// A feature of this name.
    Feature(String),
}

/// What a Rust type would have taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    Number,
    Truth,
    Sequence,
    Text,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Category {
    /// Reading or writing bytes failed.
    Io,
    /// The input is not well-formed XML, not in its encoding, or not text notation.
    Syntax,
    /// The input ends too early.
    Eof,
    /// The XML is well-formed, but a structure in it is not TEI.
    Markup,
    /// A pointer or an id leads nowhere, or somewhere that it may not.
    Pointer,
    /// A value does not fit the Rust type, or cannot be written.
    Data,
    /// Two values do not unify.
    Clash,
    /// A structure breaks its declaration.
    Invalid,
    /// The feature system declaration is itself faulty.
    Declaration,
    /// The operation has no answer, such as unifying `default` before completion.
    Unevaluable,
    /// The input is past one of the [`Limits`](crate::Limits).
    Limit,
}

impl Error {
    /// The kind of error.
    pub fn classify(&self) -> Category {
        self.0.category
    }

    /// Whether two values failed to unify, as opposed to the answer being unknown.
    pub fn is_clash(&self) -> bool {
        self.0.category == Category::Clash
    }

    /// What went wrong, without the place and the path.
    pub fn message(&self) -> &str {
        self.wording().as_str()
    }

    /// How to mend it, if a setting would. The [message](Self::message) ends with this.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.wording().remedy()
    }

    /// The [message](Self::message) for a program that has its own names for settings, such as flags.
    pub fn message_with(&self, word: impl Fn(&Setting) -> String) -> String {
        self.wording().worded(word)
    }

    /// The file that holds the fault, if the input came from one.
    pub fn file(&self) -> Option<&Path> {
        self.0.place.file.as_deref()
    }

    /// The line of the fault, counted from 1; 0 if it has no place in any input.
    pub fn line(&self) -> usize {
        self.0.place.position.line as usize
    }

    /// The column of the fault in characters, counted from 1; 0 if it has no place.
    pub fn column(&self) -> usize {
        self.0.place.position.column as usize
    }

    /// The file, line and column of the fault.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// The names of the features that lead to the fault, outermost first.
    pub fn path(&self) -> &[String] {
        &self.0.path
    }

    /// The place of the declaration or rule that was broken.
    pub fn declared_at(&self) -> Option<&Place> {
        Some(&self.0.declared).filter(|place| place.position.is_known())
    }

    /// The two values that did not unify.
    pub fn clashing_values(&self) -> Option<(&Value, &Value)> {
        self.0.clash.as_ref().map(|(left, right)| (left, right))
    }

    /// The cause of an error in the category [`Category::Io`].
    pub fn io_error_kind(&self) -> Option<io::ErrorKind> {
        self.0.io
    }

    /// This error and then the others that were found with it. Validation reports every fault of
    /// a structure; the accessors of the returned error describe the first.
    pub fn iter(&self) -> impl Iterator<Item = &Error> {
        std::iter::once(self).chain(&self.0.others)
    }
}

#[doc(hidden)]
impl Error {
    #[cold]
    #[track_caller]
    pub fn new(category: Category, message: impl Into<Message>) -> Self {
        Self::with_wording(category, OnceLock::from(message.into()))
    }

    fn with_wording(category: Category, message: OnceLock<Message>) -> Self {
        Self(Box::new(Details {
            category,
            kind: ErrorKind::Other,
            origin: Location::caller(),
            message,
            place: Place::default(),
            path: Vec::new(),
            declared: Place::default(),
            clash: None,
            io: None,
            others: Vec::new(),
            refusal: None,
        }))
    }

    /// The code that has raised the error. Bad pointers with one origin differ only in what they name.
    pub fn origin(&self) -> &'static Location<'static> {
        self.0.origin
    }

    #[cold]
    pub fn data(message: impl Into<Message>) -> Self {
        Self::new(Category::Data, message)
    }

    #[cold]
    pub fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.0.message = self.to_message().with_remedy(remedy).into();
        self
    }

    /// Gives the error a position, unless it has a more exact one.
    #[cold]
    pub fn at(mut self, position: LineColumn) -> Self {
        if !self.0.place.position.is_known() {
            self.0.place.position = position;
        }
        self
    }

    /// Names the file, unless one is named already.
    pub fn in_file(mut self, file: &File) -> Self {
        self.each(&mut |details| {
            if details.place.file.is_none() {
                details.place.file.clone_from(file);
            }
        });
        self
    }

    /// Puts features in front of the path.
    #[cold]
    pub fn under<S: AsRef<str>>(mut self, features: &[S]) -> Self {
        self.each(&mut |details| {
            let outer = features.iter().map(|name| name.as_ref().to_owned());
            details.path.splice(..0, outer);
        });
        self
    }
}

impl Error {
    pub(crate) fn clash(left: Value, right: Value) -> Self {
        let mut error = Self::with_wording(Category::Clash, OnceLock::new());
        error.0.clash = Some((left, right));
        error
    }

    fn wording(&self) -> &Message {
        self.0.message.get_or_init(|| match &self.0.clash {
            Some((left, right)) => format!("{} does not unify with {}", left.brief(), right.brief()).into(),
            None => Message::default(),
        })
    }

    pub(crate) fn placed(self, place: &Place) -> Self {
        self.at(place.position).in_file(&place.file)
    }

    pub(crate) fn declared(mut self, place: &Place) -> Self {
        self.0.declared = place.clone();
        self
    }

    pub(crate) fn refusing(mut self, found: Option<Found>, wanted: Option<Wanted>) -> Self {
        self.0.refusal = found.map(|found| (found, wanted));
        self
    }

    pub(crate) fn refusal(&self) -> Option<&(Found, Option<Wanted>)> {
        self.0.refusal.as_ref()
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message with its remedy, to be passed on in another error or in a warning.
    pub(crate) fn to_message(&self) -> Message {
        self.wording().clone()
    }

    pub(crate) fn recast(mut self, category: Category) -> Self {
        if self.0.category != Category::Limit {
            self.0.category = category;
        }
        self
    }

    /// Fails with all of `errors`, if there are any.
    pub(crate) fn all(errors: Vec<Self>) -> Result<()> {
        let mut errors = errors.into_iter();
        let Some(mut first) = errors.next() else { return Ok(()) };
        for mut error in errors {
            let others = std::mem::take(&mut error.0.others);
            first.0.others.push(error);
            first.0.others.extend(others);
        }
        Err(first)
    }

    /// [`all`](Self::all), but a fault that was found twice is reported once.
    pub(crate) fn all_distinct(errors: Vec<Self>) -> Result<()> {
        Self::all(Self::distinct(&errors))
    }

    /// Each fault among these errors once, and by itself.
    pub(crate) fn distinct(errors: &[Self]) -> Vec<Self> {
        let mut seen = foldhash::HashSet::default();
        let mut distinct = Vec::new();
        for error in errors.iter().flat_map(Self::iter) {
            if seen.insert((error.place(), error.path(), error.message(), error.declared_at())) {
                distinct.push(error.alone());
            }
        }
        distinct
    }

    /// This error without those that were found with it.
    fn alone(&self) -> Self {
        let mut alone = self.clone();
        alone.0.others.clear();
        alone
    }

    fn each(&mut self, change: &mut impl FnMut(&mut Details)) {
        change(&mut self.0);
        for other in &mut self.0.others {
            change(&mut other.0);
        }
    }
}

/// Writes `file:line:column: path: message`, leaving out what is unknown.
pub(crate) fn describe(f: &mut fmt::Formatter<'_>, place: &Place, path: &[String], message: &str) -> fmt::Result {
    if *place != Place::default() {
        write!(f, "{place}: ")?;
    }
    if !path.is_empty() {
        write!(f, "at {}: ", path.join("/"))?;
    }
    f.write_str(message)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.iter().enumerate() {
            if index > 0 {
                f.write_str("\n")?;
            }
            describe(f, &error.0.place, &error.0.path, error.message())?;
            if let Some(place) = error.declared_at() {
                write!(f, " (declared at {place})")?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}, {self})", self.0.category)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        let mut error = Self::new(Category::Io, cause.to_string());
        error.0.io = Some(cause.kind());
        error
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.classify() {
            Category::Eof => io::ErrorKind::UnexpectedEof,
            _ => error.0.io.unwrap_or(io::ErrorKind::InvalidData),
        };
        Self::new(kind, error)
    }
}
