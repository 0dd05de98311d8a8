//! Maps by the name of a type or a feature.

use indexmap::IndexMap;

use crate::value::Name;

/// Among this many names, one is found sooner by comparing than by hashing.
pub(super) const FEW_NAMES: usize = 6;

pub(super) type NameMap<T> = IndexMap<Name, T, foldhash::fast::RandomState>;
