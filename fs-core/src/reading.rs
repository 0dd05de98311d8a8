//! Which of the two texts of an edition is read.

/// Which text is read where an edition offers two. See [`Options::reading`](crate::Options::reading).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reading {
    /// The editor's text: corrected, regularized and expanded, with additions and without deletions.
    #[default]
    Edited,
    /// The source's text: with its errors, spellings, abbreviations and deletions, and without additions.
    Original,
}
