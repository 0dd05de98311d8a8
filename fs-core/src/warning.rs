//! Oddities that do not stop reading.

use std::fmt;
use std::path::Path;

use crate::error::describe;
use crate::place::Place;

/// Something odd that was read all the same. One warning stands for all of its kind: it describes
/// the first and [counts](Self::count) the rest.
#[derive(Clone, Debug)]
pub struct Warning {
    pub(crate) kind: Oddity,
    pub(crate) message: String,
    pub(crate) place: Place,
    pub(crate) path: Vec<String>,
    count: usize,
}

/// The kinds by which warnings are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Oddity {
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
}

impl Warning {
    pub(crate) fn new(kind: Oddity, message: String, place: Place) -> Self {
        Self { kind, message, place, path: Vec::new(), count: 1 }
    }

    pub(crate) fn under(self, path: Vec<String>) -> Self {
        Self { path, ..self }
    }

    /// What is odd, and how it was read.
    pub fn message(&self) -> &str {
        &self.message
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

    #[doc(hidden)]
    pub fn place(&self) -> &Place {
        &self.place
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(f, &self.place, &self.path, &self.message)?;
        if self.count > 1 {
            write!(f, " (and {} more like it)", self.count - 1)?;
        }
        Ok(())
    }
}

/// Warnings, one of each kind.
#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<Warning>);

impl Warnings {
    /// Counts a warning, and builds it only if it is the first of its kind.
    pub(crate) fn add(&mut self, kind: Oddity, first: impl FnOnce() -> Warning) {
        match self.0.iter_mut().find(|known| known.kind == kind) {
            Some(known) => known.count += 1,
            None => self.0.push(first()),
        }
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        for warning in &other.0 {
            match self.0.iter_mut().find(|known| known.kind == warning.kind) {
                Some(known) => known.count += warning.count,
                None => self.0.push(warning.clone()),
            }
        }
    }

    /// Takes the kinds that are new. A pointer's target is not counted once for each copy.
    pub(crate) fn mention(&mut self, other: &Self) {
        for warning in &other.0 {
            if self.0.iter().all(|known| known.kind != warning.kind) {
                self.0.push(warning.clone());
            }
        }
    }

    pub fn as_slice(&self) -> &[Warning] {
        &self.0
    }
}
