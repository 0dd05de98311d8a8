//! A declaration with inheritance worked out, ready for completion.

use std::path::PathBuf;

use super::declaration::TypeDecl;
use super::definition::TypeDef;
use super::fast_table::FastType;
use super::names::{FEW_NAMES, NameMap};
use super::rust_types::RustTypes;
use crate::error::Error;
use crate::logic::Hierarchy;
use crate::suggest::Suggester;
use crate::value::same_name;
use crate::warning::Warnings;

#[derive(Default)]
pub(super) struct System {
    pub declarations: Vec<TypeDecl>,
    /// The types, each after its bases.
    pub types: NameMap<TypeDef>,
    /// What the fast path asks of each of the `types`.
    pub fast_types: Vec<Option<FastType>>,
    pub hierarchy: Hierarchy,
    pub warnings: Warnings,
    pub files: Vec<PathBuf>,
    /// If there is a fault, every operation fails with it.
    pub fault: Option<Error>,
    /// A number that no other declaration of this process has.
    pub serial: u64,
    /// With these, a value that may be anything may also hold structures of undeclared types.
    pub rust_types: Option<RustTypes>,
    pub suggester: Suggester,
}

impl System {
    #[inline]
    pub fn type_index(&self, name: &str) -> Option<usize> {
        if self.types.len() <= FEW_NAMES {
            self.types.keys().position(|own| same_name(own, name))
        } else {
            self.types.get_index_of(name)
        }
    }

    #[inline]
    pub fn definition(&self, name: &str) -> Option<&TypeDef> {
        self.type_index(name).map(|index| &self.types[index])
    }

    /// A suggestion among the names of this declaration's types, or of one type's features.
    pub fn suggest_key<T>(&self, word: &str, names: &NameMap<T>) -> String {
        self.suggester.suggest(word, names, names.len(), |index| names.get_index(index).map(|(name, _)| name.as_str()))
    }
}
