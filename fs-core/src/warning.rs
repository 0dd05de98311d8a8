//! What is odd about an input, but does not stop it from being read.

use std::fmt;
use std::path::Path;

use crate::error::describe;
use crate::place::{File, Place};
use crate::remedy::{Message, Remedy, Setting};

/// Something odd that was read all the same. One warning stands for all of its kind: it describes
/// the first and [counts](Self::count) the rest.
#[derive(Clone, Debug)]
pub struct Warning {
    pub(crate) kind: WarningKind,
    /// What tells two causes of one kind apart, such as the name of a prefix.
    subject: String,
    message: Message,
    pub(crate) place: Place,
    pub(crate) path: Vec<String>,
    count: usize,
}

/// The kinds by which warnings are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WarningKind {
    BinaryCase,
    SeveralValues,
    RepeatedFeature,
    RangeAroundValue,
    IllegalSymbol,
    LoneAlternative,
    RepeatedId,
    MissingHash,
    WordsAsPointer,
    RemoteFeatures,
    FaultyEntry,
    LostAnalysis,
    MissingRange,
    DisjointRanges,
    DefaultOutOfRange,
    ImplicitFeature,
    UndeclaredRangeType,
    LabelInRanges,
    SpaceAroundName,
    IllegalFeatureName,
    IllegalTypeName,
    UnmappedGlyph,
    PrefixedAttribute,
    /// XML that is not well-formed, but has only one reading.
    IllFormed,
    WrongEncoding,
    UnreadDoctype,
    PatternNotXPath,
    UnappliedInclude,
    UnreachedPrefix,
    UnreachedId,
    LostLinkTarget,
    LostText,
    /// A path under `in` that cannot be followed.
    LostContext,
    FaultyDependency,
    /// A URL in `ana`, which is more often an ontology's than a lost analysis.
    UnreachedUrl,
    /// A plain word in `ana` that names no id.
    UnknownWord,
    /// A note on a whole run, such as that a column has stayed empty.
    AboutRun,
    /// Running text that lies in no word.
    StrayText,
    /// A word whose children may be several texts, which were read as one.
    GluedText,
    /// A name in the options that no word of a file has.
    UnusedName,
    /// A pointer that is to select one of a word's readings, and is none of them.
    LostSelection,
    /// A `delSpan` or an `addSpan`, whose text the reading should leave out and does not.
    UnappliedSpan,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, message: impl Into<Message>, place: Place) -> Self {
        Self { kind, subject: String::new(), message: message.into(), place, path: Vec::new(), count: 1 }
    }

    pub(crate) fn with_remedy(self, remedy: Remedy) -> Self {
        Self { message: self.message.with_remedy(remedy), ..self }
    }

    /// Whether it only tells of something that may well be meant. Strict checks let it pass.
    pub fn is_note(&self) -> bool {
        matches!(
            self.kind,
            WarningKind::UnreachedUrl
                | WarningKind::UnknownWord
                | WarningKind::AboutRun
                | WarningKind::StrayText
                | WarningKind::GluedText
                | WarningKind::UnusedName
        )
    }

    /// Adds the count of `other` to this warning if both have one cause, and says whether they have.
    pub fn absorb(&mut self, other: &Self) -> bool {
        if !self.is_like(other) {
            return false;
        }
        self.count += other.count;
        true
    }

    fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && self.subject == other.subject
    }

    pub(crate) fn under(self, path: Vec<String>) -> Self {
        Self { path, ..self }
    }

    /// What is odd, and how it was read.
    pub fn message(&self) -> &str {
        self.message.as_str()
    }

    /// How to mend it, if a setting would. The [message](Self::message) ends with this.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.message.remedy()
    }

    /// The [message](Self::message) for a program that has its own names for settings, such as flags.
    pub fn message_with(&self, word: impl Fn(&Setting) -> String) -> String {
        self.message.worded(word)
    }

    /// The file of the first occurrence.
    pub fn file(&self) -> Option<&Path> {
        self.place.file()
    }

    /// The line of the first occurrence, counted from 1.
    pub fn line(&self) -> usize {
        self.place.line()
    }

    /// The column of the first occurrence, counted from 1.
    pub fn column(&self) -> usize {
        self.place.column()
    }

    /// The features that lead to the first occurrence.
    pub fn path(&self) -> &[String] {
        &self.path
    }

    /// How often this kind of warning occurred.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The place of the first occurrence.
    pub fn place(&self) -> &Place {
        &self.place
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(f, &self.place, &self.path, self.message())?;
        if self.count > 1 {
            write!(f, " (and {} more like it)", self.count - 1)?;
        }
        Ok(())
    }
}

/// Warnings, one for each cause.
#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<Warning>);

/// Past this many warnings, a new subject is counted with an earlier one of its kind.
const MOST_SUBJECTS: usize = 50;

impl Warnings {
    /// Counts a warning, and builds it only if it is the first of its kind.
    pub(crate) fn add(&mut self, kind: WarningKind, first: impl FnOnce() -> Warning) {
        self.add_about(kind, "", first);
    }

    /// [`add`](Self::add) for a kind that is counted apart for each subject.
    pub(crate) fn add_about(&mut self, kind: WarningKind, subject: &str, first: impl FnOnce() -> Warning) {
        let is_full = self.0.len() >= MOST_SUBJECTS;
        let exact = self.0.iter().position(|known| known.kind == kind && known.subject == subject);
        match exact.or_else(|| self.0.iter().rposition(|known| is_full && known.kind == kind)) {
            Some(index) => self.0[index].count += 1,
            None => self.0.push(Warning { subject: subject.into(), ..first() }),
        }
    }

    #[inline]
    pub(crate) fn extend(&mut self, other: &Self) {
        for warning in &other.0 {
            if !self.0.iter_mut().any(|known| known.absorb(warning)) {
                self.0.push(warning.clone());
            }
        }
    }

    /// Takes the causes that are new. A pointer's target is not counted once for each copy.
    pub(crate) fn mention(&mut self, other: &Self) {
        self.mention_all(&other.0);
    }

    pub(crate) fn mention_all(&mut self, others: &[Warning]) {
        for warning in others {
            if !self.0.iter().any(|known| known.is_like(warning)) {
                self.0.push(warning.clone());
            }
        }
    }

    /// Names the file of the warnings that have none.
    pub(crate) fn in_file(mut self, file: &File) -> Self {
        for warning in &mut self.0 {
            if warning.place.file.is_none() {
                warning.place.file.clone_from(file);
            }
        }
        self
    }

    pub fn as_slice(&self) -> &[Warning] {
        &self.0
    }
}
