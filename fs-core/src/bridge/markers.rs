//! The markup for what Rust has and TEI lacks, and the names by which wrappers announce themselves.

use crate::value::{NodeId, NodeRef};

/// The one feature of a tuple variant, a newtype variant or a marked `Some`.
pub const CONTENT: &str = "_0";
pub const NONE: &str = "None";
pub const SOME: &str = "Some";
/// The `n` of a marked `Some`.
pub const SOME_PATH: &str = "Option::Some";
/// The `n` of `()` and of unit structs. It also ends the `n` of a unit variant that stands as a structure.
pub const UNIT: &str = "()";

pub const SYMBOL: &str = "$tei_fs::Symbol";
pub const POINTER: &str = "$tei_fs::Pointer";
pub const SET: &str = "$tei_fs::Set";
pub const BAG: &str = "$tei_fs::Bag";
pub const ONE_OF: &str = "$tei_fs::OneOf";
pub const NOT: &str = "$tei_fs::Not";
pub const SHARED: &str = "$tei_fs::Shared";

/// What a structure stands for, if not for a struct or a map.
#[derive(Clone, Copy, PartialEq)]
pub enum Marker<'a> {
    None,
    Some(NodeId),
    Unit,
    Variant(&'a str),
    /// A unit variant where only a structure may stand, as in a library of tags.
    UnitVariant(&'a str),
}

impl<'a> Marker<'a> {
    #[inline]
    pub fn of(node: NodeRef<'a>) -> Option<Self> {
        let type_name = node.type_name().map(|name| name.as_str());
        match (type_name, node.metadata().attribute("n")) {
            (Some(NONE), None) if node.edges().is_empty() => Some(Self::None),
            (_, None) => None,
            (Some(SOME), Some(SOME_PATH)) => content(node).map(Self::Some),
            (_, Some(UNIT)) if node.is_structure() && node.edges().is_empty() => Some(Self::Unit),
            (Some(name), Some(path)) if is_path_of(path, name) => Some(Self::Variant(name)),
            (Some(name), Some(path)) if node.edges().is_empty() && is_path_of(path.strip_suffix(UNIT)?, name) => {
                Some(Self::UnitVariant(name))
            }
            _ => None,
        }
    }
}

/// Whether `path` is the like of `Tag::Noun` for this variant.
fn is_path_of(path: &str, variant: &str) -> bool {
    path.strip_suffix(variant).is_some_and(|rest| rest.ends_with("::"))
}

/// The value of a structure whose only feature is `_0`.
pub fn content(node: NodeRef<'_>) -> Option<NodeId> {
    node.feature(CONTENT).filter(|_| node.edges().len() == 1).map(|edge| edge.target())
}
