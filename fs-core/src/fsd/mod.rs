//! Feature system declarations: ranges, inheritance, completion and inference.
//!
//! Each group uses only those before it:
//!
//! - what is declared: `names`, `range`, `range_value`, `declaration`, `rust_types`;
//! - what follows from it: `definition`, `inherit`, `rule_side`, `fast_table`, `system`;
//! - completion: `complete` has the walk, and `fit`, `rules`, `defaults`, `impose` and `strict` its steps;
//!   `fast_path` is tried before it;
//! - the whole: `compile`, `operations`, `inspect`, `infer`.

mod compile;
mod complete;
mod declaration;
mod defaults;
mod definition;
mod fast_path;
mod fast_table;
mod fit;
mod impose;
mod infer;
mod inherit;
mod inspect;
mod names;
mod operations;
mod range;
mod range_value;
mod rule_side;
mod rules;
mod rust_types;
mod strict;
mod system;

pub use complete::Mode;
pub use declaration::{Constraint, DefaultDecl, FeatureDecl, TypeDecl};
pub use definition::{FeatureDef, TypeDef};
pub use infer::Inference;
pub(crate) use inherit::DisjointRanges;
pub use inspect::{DeclaredFeature, DeclaredType};
pub use operations::Fsd;
pub use range::{Range, Words};
pub use rust_types::{RustTypes, UnitVariant};
