//! Looking into a declaration, enough to build a form or a menu from it.

use std::fmt;

use super::declaration::TypeDecl;
use super::definition::{FeatureDef, TypeDef};
use super::operations::Fsd;
use crate::value::Value;

/// A type of an [`Fsd`], with all that it inherits.
///
/// ```
/// use tei_fs::{Fsd, Value};
///
/// let fsd = Fsd::infer(["noun[num: sg | pl]".parse::<Value>()?], "fs")?;
/// let number = fsd.get("noun").and_then(|noun| noun.feature("num")).expect("it is declared");
/// let menu: Vec<String> = number.range().alternatives().map(|choice| choice.to_string()).collect();
/// assert_eq!((menu, number.is_obligatory()), (vec!["sg".into(), "pl".into()], true));
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct DeclaredType<'a> {
    fsd: &'a Fsd,
    declaration: &'a TypeDecl,
    definition: &'a TypeDef,
}

/// A feature of a [`DeclaredType`].
#[derive(Clone, Copy)]
pub struct DeclaredFeature<'a> {
    fsd: &'a Fsd,
    definition: &'a FeatureDef,
}

impl Fsd {
    /// The type of this name.
    pub fn get(&self, type_name: &str) -> Option<DeclaredType<'_>> {
        self.types().find(|declared| declared.name() == type_name)
    }

    /// The types, in the order of their declarations.
    ///
    /// ```
    /// let fsd = tei_fs::Fsd::infer([tei_fs::fs!("noun[num: sg, case: nom]")], "fs")?;
    /// for declared in fsd.types() {
    ///     let features: Vec<&str> = declared.features().map(|feature| feature.name()).collect();
    ///     assert_eq!((declared.name(), features), ("noun", vec!["num", "case"]));
    /// }
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn types(&self) -> impl Iterator<Item = DeclaredType<'_>> {
        self.declarations().iter().filter_map(|declaration| {
            Some(DeclaredType { fsd: self, declaration, definition: self.definition(&declaration.name)? })
        })
    }

    /// Whether a type is `base` or inherits from it, at whatever remove.
    pub fn is_subtype(&self, name: &str, base: &str) -> bool {
        self.system.hierarchy.is_subtype(name, base)
    }
}

impl<'a> DeclaredType<'a> {
    /// Its name.
    pub fn name(self) -> &'a str {
        &self.declaration.name
    }

    /// The text of its `fsDescr`, which may be empty.
    pub fn description(self) -> &'a str {
        &self.declaration.description
    }

    /// The types that it names in `baseTypes`.
    pub fn bases(self) -> impl Iterator<Item = Self> {
        self.declaration.bases.iter().filter_map(|base| self.fsd.get(base))
    }

    /// The types that name it in `baseTypes`.
    pub fn subtypes(self) -> impl Iterator<Item = Self> {
        self.fsd.types().filter(|other| other.declaration.bases.contains(&self.declaration.name))
    }

    /// Its features: the inherited ones first, and last those that only its rules name.
    pub fn features(self) -> impl ExactSizeIterator<Item = DeclaredFeature<'a>> {
        self.definition.features.values().map(|definition| DeclaredFeature { fsd: self.fsd, definition })
    }

    /// The feature of this name.
    pub fn feature(self, name: &str) -> Option<DeclaredFeature<'a>> {
        self.definition.features.get(name).map(|definition| DeclaredFeature { fsd: self.fsd, definition })
    }
}

impl<'a> DeclaredFeature<'a> {
    /// Its name.
    pub fn name(self) -> &'a str {
        &self.definition.name
    }

    /// The text of its `fDescr`, which may be empty.
    pub fn description(self) -> &'a str {
        &self.definition.description
    }

    /// Whether every structure of the type must have it.
    pub fn is_obligatory(self) -> bool {
        self.definition.obligatory
    }

    /// Its range, as the value that a `vRange` would hold. So `""` stands for any string,
    /// `any | ~any` for any symbol, and a collection for one whose members each match one of its own.
    pub fn range(self) -> Value {
        self.definition.range.to_tei()
    }

    /// The value that it takes by default, whatever the other features are.
    pub fn default(self) -> Option<Value> {
        self.fsd.default_value(self.definition)
    }
}

impl fmt::Debug for DeclaredType<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DeclaredType").field(&self.name()).finish()
    }
}

impl fmt::Debug for DeclaredFeature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DeclaredFeature").field(&self.name()).finish()
    }
}
