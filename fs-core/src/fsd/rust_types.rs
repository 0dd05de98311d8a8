//! What a declaration that was put together from Rust types knows besides its types.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use foldhash::HashMap;

use crate::value::Name;

#[derive(Default)]
pub struct RustTypes {
    /// Whether the outermost structure may be of an undeclared type, as in a variant that holds an `Fs`.
    pub has_open_root: bool,
    /// Whether some type stands for several instances of a generic struct, so that its ranges are wider than a field.
    pub has_merged_types: bool,
    unit_variants: Vec<UnitVariant>,
    by_symbol: HashMap<Name, usize>,
    by_type: HashMap<Name, usize>,
}

/// A unit variant of the outermost enum. It is a symbol, and an empty structure where only a structure may stand.
pub struct UnitVariant {
    pub symbol: Name,
    pub type_name: Name,
}

impl RustTypes {
    pub fn add_unit_variant(&mut self, symbol: Name, type_name: Name) {
        self.by_symbol.insert(symbol.clone(), self.unit_variants.len());
        self.by_type.insert(type_name.clone(), self.unit_variants.len());
        self.unit_variants.push(UnitVariant { symbol, type_name });
    }

    pub fn variant_with_symbol(&self, symbol: &str) -> Option<&UnitVariant> {
        self.by_symbol.get(symbol).map(|&index| &self.unit_variants[index])
    }

    pub fn variant_with_type(&self, type_name: &str) -> Option<&UnitVariant> {
        self.by_type.get(type_name).map(|&index| &self.unit_variants[index])
    }
}
