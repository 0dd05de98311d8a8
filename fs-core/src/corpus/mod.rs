//! Corpora: annotated elements and words, their text, patterns over them, and many files.

mod analysis;
mod annotated;
mod carriers;
mod check;
pub mod columns;
mod elements;
mod features;
mod inputs;
mod lookup;
mod names;
pub mod notes;
mod pattern;
mod shares;
mod tasks;
mod text;
mod validator;
mod xpointer;

pub use analysis::Analysis;
pub use annotated::Annotated;
pub use check::Findings;
pub use elements::Elements;
pub use pattern::Pattern;
pub use tasks::{Corpus, Task};
pub use validator::Validator;
