//! Corpora: annotated elements and words, their text, patterns over them, and many files.

mod analysis;
mod annotated;
mod carriers;
mod check;
mod chosen;
pub mod columns;
mod context;
mod elements;
mod extracted;
mod features;
mod inputs;
mod lookup;
mod maker;
mod memo;
mod names;
pub mod notes;
mod parts;
mod pattern;
mod remembered;
mod shares;
mod stand_off;
mod tags;
mod tasks;
mod text;
mod tiers;
mod validator;
mod words;

pub use analysis::Analysis;
pub use annotated::Annotated;
pub use check::Findings;
pub use elements::Elements;
pub use pattern::Pattern;
pub use tasks::{Corpus, Task};
pub use validator::Validator;
