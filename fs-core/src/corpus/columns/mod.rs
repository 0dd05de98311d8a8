//! A word as a row of cells.
#![allow(missing_docs, reason = "only the workspace sees these items")]

mod caches;
mod cells;
mod column;
mod finder;
mod nearest;
mod table;

pub use self::caches::{FileName, MOST_REMEMBERED, MsdCache, TagCache};
pub use self::cells::{Cell, Cells, WHOLE, readable};
pub use self::finder::{ColumnFinder, Group, headings};
pub(super) use self::nearest::{Hint, hints};
pub use self::table::Columns;
pub use super::names::FIRST_COLUMNS;
