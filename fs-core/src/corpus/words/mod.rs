//! Which elements are the words of a text, and how they form sentences.
//!
//! The [`Walk`] goes through the table of elements once. It asks the [`WordElements`] what is a word, and
//! tells the [`Sentences`] of each word, each edge and each gap. Those hand a word on as soon as its place
//! is settled, so memory does not grow with the text.

mod fragments;
mod frame;
mod gap;
mod selection;
mod sentences;
mod spaces;
mod strays;
mod verdict;
mod walk;

pub(super) use fragments::Fragments;
pub(super) use selection::WordElements;
pub(super) use sentences::{FoundWord, Standing};
pub(super) use spaces::Spacing;
pub(super) use walk::Walk;
