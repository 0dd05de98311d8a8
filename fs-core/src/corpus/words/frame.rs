//! The elements that are open at a point of the walk, and what they mean to it.

use crate::file::RowId;

/// An open element.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub row: RowId,
    /// The first row after those that it holds.
    pub end: RowId,
    pub role: Role,
    pub content: Content,
}

/// What the edges of an element mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    None,
    Sentence,
    Block,
    Line,
    Note,
    /// An outermost `w` whose parts are the words.
    Token,
    /// A `w`, `pc` or `c` that the options omit.
    OmittedToken,
    /// A choice whose words are not in its chosen child.
    SwappedChoice,
}

/// What the text in an element is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    /// It should lie in words.
    Running,
    /// It is that of a token whose parts are the words.
    Token,
    /// It is left out by a rule, but may hold words and spaces.
    Omitted,
    /// It is a word's. Only a note in it can hold other words.
    Word,
}
