//! What the elements of TEI mean: reading and writing values and declarations.

mod fsd_read;
mod fsd_write;
mod glyphs;
mod nesting;
mod prefix;
mod read;
mod unit;
mod write;
mod write_value;

pub use write::{LIBRARY_END, LIBRARY_START, MarkupWriter, Style, check_attribute_name};

pub(crate) use fsd_read::{DeclarationElement, DeclarationReader};
pub(crate) use glyphs::{Glyphs, UNKNOWN_GLYPH, unmapped_glyph};
pub(crate) use nesting::{Nesting, Role};
pub(crate) use prefix::PrefixDef;
pub(crate) use read::{UnitReader, stray_text};
pub(crate) use unit::{Link, LinkKind, Unit, UnitElement};
pub(crate) use write::{check_id, escape_attribute, escape_text};
