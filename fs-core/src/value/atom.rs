//! Values that have no parts.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::borrow::Cow;
use std::sync::Arc;

use super::{Name, Number};
use crate::error::{Category, Error, Result};

/// A value that has no parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Binary(bool),
    Symbol(Name),
    String(Name),
    /// Bare text, whose kind is not stated.
    Text(Name),
    Number(Number),
    Interval(Arc<Interval>),
    Pointer(Name),
    Default,
    /// An element with no value, such as `<symbol/>`. Only a declared range holds one.
    Every(AtomKind),
}

/// The kinds of atom that a range can allow as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AtomKind {
    Binary,
    Symbol,
    String,
    Numeric,
}

/// A closed interval of more than one number. With `integers`, its finite ends are whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    pub low: Number,
    pub high: Number,
    pub integers: bool,
}

impl AtomKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Binary => "binary",
            Self::Symbol => "symbol",
            Self::String => "string",
            Self::Numeric => "numeric",
        }
    }
}

impl Atom {
    /// An interval as it is written: with `truncate`, the ends lose their fractions.
    ///
    /// # Errors
    ///
    /// Fails if `high` lies below `low`, or if only one of them is `NaN`.
    pub fn interval(low: Number, high: Number, truncate: bool) -> Result<Self> {
        let fault = |why| Error::new(Category::Markup, format!("the interval from {low} to {high} {why}"));
        if low.is_nan() != high.is_nan() {
            return Err(fault("ends in NaN"));
        }
        if low > high {
            return Err(fault("is empty: its maximum lies below its value"));
        }
        if truncate {
            return Ok(Self::spanning(low.trunc(), high.trunc(), true));
        }
        Ok(Self::spanning(low, high, false))
    }

    /// The numbers, or only the integers, from `low` to `high`, if there are any.
    pub(crate) fn between(low: &Number, high: &Number, integers: bool) -> Option<Self> {
        let low = if integers { low.ceil() } else { low.clone() };
        let high = if integers { high.floor() } else { high.clone() };
        let is_lone_infinity = integers && low == high && !low.is_finite();
        (low <= high && !is_lone_infinity).then(|| Self::spanning(low, high, integers))
    }

    /// An interval, or a number if its ends are equal.
    fn spanning(low: Number, high: Number, integers: bool) -> Self {
        if low == high { Self::Number(low) } else { Self::Interval(Arc::new(Interval { low, high, integers })) }
    }

    /// The ends of a number or an interval, and whether it holds integers only.
    pub fn bounds(&self) -> Option<(&Number, &Number, bool)> {
        match self {
            Self::Number(number) => Some((number, number, number.is_integer())),
            Self::Interval(interval) => Some((&interval.low, &interval.high, interval.integers)),
            _ => None,
        }
    }

    /// Whether both are one symbol. This is the most common case of `==`, and takes no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_same_symbol(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Symbol(own), Self::Symbol(other)) if own == other)
    }

    /// Whether it is exactly one thing of a known kind.
    pub(crate) fn is_definite(&self) -> bool {
        !matches!(self, Self::Text(_) | Self::Interval(_) | Self::Default | Self::Every(_))
    }

    pub fn kind(&self) -> Option<AtomKind> {
        match self {
            Self::Binary(_) => Some(AtomKind::Binary),
            Self::Symbol(_) => Some(AtomKind::Symbol),
            Self::String(_) => Some(AtomKind::String),
            Self::Number(_) | Self::Interval(_) => Some(AtomKind::Numeric),
            Self::Every(kind) => Some(*kind),
            Self::Text(_) | Self::Pointer(_) | Self::Default => None,
        }
    }

    /// The number that it is, or that it spells as bare text. Fails for text that spells none.
    #[inline]
    pub fn to_number(&self) -> Option<Result<Cow<'_, Number>>> {
        match self {
            Self::Number(number) => Some(Ok(Cow::Borrowed(number))),
            Self::Text(text) => Some(text.parse().map(Cow::Owned).map_err(|error: Error| Error::data(error.message()))),
            _ => None,
        }
    }

    /// The truth that it has, or that it spells as bare text.
    #[inline]
    pub fn to_truth(&self) -> Option<bool> {
        match self {
            Self::Binary(truth) => Some(*truth),
            Self::Text(text) => Self::truth(text),
            _ => None,
        }
    }

    /// What bare text means as an atom of the given kind.
    pub fn from_text(text: &Name, kind: AtomKind) -> Option<Self> {
        match kind {
            AtomKind::Symbol => Some(Self::Symbol(text.clone())),
            AtomKind::String => Some(Self::String(text.clone())),
            AtomKind::Numeric => text.parse().ok().map(Self::Number),
            AtomKind::Binary => Self::truth(text).map(Self::Binary),
        }
    }

    /// Reads a truth value, in any letter case.
    pub fn truth(text: &str) -> Option<bool> {
        let is = |word, digit| text == digit || text.eq_ignore_ascii_case(word);
        if is("true", "1") {
            Some(true)
        } else if is("false", "0") {
            Some(false)
        } else {
            None
        }
    }
}

/// Whether TEI allows the text as a symbol or a type.
pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && (text.bytes().all(|byte| byte.is_ascii_graphic()) || !text.contains(is_invisible))
}

/// Separators, controls, and the format and private characters in common use.
fn is_invisible(character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || matches!(character, '\u{AD}' | '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}'
            | '\u{2060}'..='\u{206F}' | '\u{E000}'..='\u{F8FF}' | '\u{FEFF}' | '\u{F0000}'..)
}
