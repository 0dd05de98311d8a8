//! [`Fsd`], and what it does to structures.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::complete::{Completion, Mode};
use super::declaration::TypeDecl;
use super::definition::{FeatureDef, TypeDef};
use super::inherit::DisjointRanges;
use super::rust_types::RustTypes;
use super::system::System;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::logic::Logic;
use crate::value::{Head, ROOT, Value};
use crate::warning::{Warning, Warnings};
use crate::xml::TapeValue;

/// A feature system declaration: types, with their features, ranges, defaults and rules.
///
/// Read one with [`from_path`](Self::from_path) or [`from_str`](Self::from_str), or
/// [`infer`](Self::infer) one. Clones are cheap.
///
/// ```
/// use tei_fs::{Fsd, Value};
///
/// let fsd = Fsd::from_str(
///     r#"<fsdDecl><fsDecl type="noun"><fDecl name="num">
///          <vRange><vAlt><symbol value="sg"/><symbol value="pl"/></vAlt></vRange>
///          <vDefault><symbol value="sg"/></vDefault>
///        </fDecl></fsDecl></fsdDecl>"#,
/// )?;
/// assert_eq!(fsd.complete(&"noun[]".parse()?)?, "noun[num: sg]".parse::<Value>()?);
/// assert!(fsd.validate(&"noun[num: dual]".parse()?).is_err());
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone)]
pub struct Fsd {
    pub(super) system: Arc<System>,
    limits: Limits,
}

impl Fsd {
    /// The structure's most general valid extension: values narrowed to their ranges, and
    /// defaults, rules and obligatory features filled in.
    ///
    /// ```
    /// # use tei_fs::{Fsd, fs};
    /// let fsd = Fsd::infer([fs!("noun[num: sg | pl]")], "fs")?;
    /// assert_eq!(fsd.complete(&fs!("noun[]"))?, fs!("noun[num: sg | pl]"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the structure has no valid extension. The error [holds](Error::iter) every fault.
    pub fn complete(&self, value: &Value) -> Result<Value> {
        self.extension(value.clone(), None, Mode::Extend)
    }

    /// [`complete`](Self::complete), taking an untyped outermost structure to be of this type.
    ///
    /// ```
    /// # use tei_fs::{Fsd, fs};
    /// let fsd = Fsd::infer([fs!("noun[num: sg | pl]")], "fs")?;
    /// assert_eq!(fsd.complete_as(&fs!("[num: sg]"), "noun")?, fs!("noun[num: sg]"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`complete`](Self::complete) does.
    pub fn complete_as(&self, value: &Value, type_name: &str) -> Result<Value> {
        self.extension(value.clone(), Some(type_name), Mode::Extend)
    }

    /// Checks that the structure has a valid extension.
    ///
    /// ```
    /// # use tei_fs::{Fsd, fs};
    /// let fsd = Fsd::infer([fs!("noun[num: sg | pl]")], "fs")?;
    /// let error = fsd.validate(&fs!("noun[num: dual, case: nom]")).unwrap_err();
    /// let faults: Vec<String> = error.iter().map(|fault| fault.path().join("/")).collect();
    /// assert_eq!(faults, ["num", "case"]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if it has none. The error [holds](Error::iter) every fault.
    pub fn validate(&self, value: &Value) -> Result<()> {
        self.complete(value).map(drop)
    }

    /// Checks also that completion adds no feature but by a default. This is the check for
    /// finished annotation: it catches a missing obligatory feature.
    ///
    /// ```
    /// # use tei_fs::{Fsd, fs};
    /// let fsd = Fsd::infer([fs!("noun[num: sg | pl]")], "fs")?;
    /// assert!(fsd.validate(&fs!("noun[]")).is_ok());
    /// assert_eq!(fsd.validate_strict(&fs!("noun[]")).unwrap_err().path(), ["num"]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`validate`](Self::validate) does, and for each feature that a rule or an obligation would add.
    pub fn validate_strict(&self, value: &Value) -> Result<()> {
        self.extension(value.clone(), None, Mode::Strict).map(drop)
    }

    /// [`Value::unify`] with this declaration's type hierarchy.
    ///
    /// ```
    /// # use tei_fs::{Fsd, fs};
    /// let fsd = Fsd::from_str("<fsdDecl><fsDecl type='word'/><fsDecl type='noun' baseTypes='word'/></fsdDecl>")?;
    /// assert_eq!(fsd.unify(&fs!("word[]"), &fs!("noun[]"))?, fs!("noun[]"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails with a [clash](Error::is_clash) if the values disagree, and if there is no answer within the limits.
    pub fn unify(&self, a: &Value, b: &Value) -> Result<Value> {
        self.logic()?.unify(a, b)
    }

    /// [`Value::subsumes`] with this declaration's type hierarchy.
    ///
    /// ```
    /// # use tei_fs::{Fsd, fs};
    /// let fsd = Fsd::from_str("<fsdDecl><fsDecl type='word'/><fsDecl type='noun' baseTypes='word'/></fsdDecl>")?;
    /// assert!(fsd.subsumes(&fs!("word[]"), &fs!("noun[]"))?);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if there is no answer, as for a `default`, or none within the limits.
    pub fn subsumes(&self, general: &Value, specific: &Value) -> Result<bool> {
        self.logic()?.subsumes(general, specific)
    }

    /// The names of the declared types.
    pub fn type_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.declarations().iter().map(|declaration| declaration.name.as_str())
    }

    /// Whether no type is declared.
    pub fn is_empty(&self) -> bool {
        self.system.types.is_empty()
    }

    /// What is odd about the declaration itself.
    pub fn warnings(&self) -> &[Warning] {
        self.system.warnings.as_slice()
    }

    /// The same declaration, working within other limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// What tells this declaration from others, for remembering work that was done with it.
    pub(crate) fn key(&self) -> u64 {
        self.system.serial
    }

    pub(crate) fn logic(&self) -> Result<Logic<'_>> {
        self.check()?;
        Ok(Logic::new(&self.system.hierarchy, self.limits))
    }

    pub(crate) fn compile(
        declarations: Vec<TypeDecl>,
        files: Vec<PathBuf>,
        warnings: Warnings,
        limits: Limits,
        on_disjoint: DisjointRanges,
    ) -> Result<Self> {
        static COMPILED: AtomicU64 = AtomicU64::new(1);
        let serial = COMPILED.fetch_add(1, Ordering::Relaxed);
        let system = System { files, serial, ..System::compile(declarations, warnings, on_disjoint, limits)? };
        Ok(Self { system: Arc::new(system), limits })
    }
}

#[doc(hidden)]
impl Fsd {
    pub fn from_declarations(declarations: Vec<TypeDecl>) -> Result<Self> {
        Self::compile(declarations, Vec::new(), Warnings::default(), Limits::default(), DisjointRanges::Unify)
    }

    /// The declaration of Rust types, whose `Value` and `Fs` fields hold structures of any type.
    pub fn declared_in_rust(declarations: Vec<TypeDecl>, rust_types: RustTypes) -> Result<Self> {
        let mut fsd = Self::from_declarations(declarations)?;
        if let Some(system) = Arc::get_mut(&mut fsd.system) {
            system.rust_types = Some(rust_types);
        }
        Ok(fsd)
    }

    #[inline]
    pub fn rust_types(&self) -> Option<&RustTypes> {
        self.system.rust_types.as_ref()
    }

    /// A declaration that answers every operation with this error.
    pub fn faulty(fault: Error) -> Self {
        Self { system: Arc::new(System { fault: Some(fault), ..System::default() }), limits: Limits::default() }
    }

    /// Fails if the declaration is [faulty](Self::faulty).
    pub fn check(&self) -> Result<()> {
        match &self.system.fault {
            Some(fault) => Err(fault.clone()),
            None => Ok(()),
        }
    }

    /// Completes a value. An untyped outermost structure is taken to be of the type `type_name`.
    #[inline]
    pub fn extension(&self, mut value: Value, type_name: Option<&str>, mode: Mode) -> Result<Value> {
        value.assume_type(ROOT, type_name);
        if self.system.complete_quickly(&mut value, &self.limits) {
            return Ok(value);
        }
        Completion::run(&self.system, &self.logic()?, value, type_name, mode)
    }

    /// Whether the completion of a structure is just itself with [these](Self::tape_default) added.
    #[inline]
    pub fn needs_only_defaults(&self, structure: TapeValue<'_>, type_name: &str) -> bool {
        self.system.needs_only_defaults(structure, type_name)
    }

    /// The unconditional default of a feature, which probably has the index `expected` in its type.
    #[inline]
    pub fn tape_default(&self, type_name: &str, feature: &str, expected: usize) -> Option<&Value> {
        let (_, feature) = self.system.definition(type_name)?.find_feature(feature, expected)?;
        feature.unconditional_default()
    }

    /// Takes out what a structure of this type has no feature for, at any depth.
    pub fn drop_undeclared(&self, value: &mut Value, type_name: &str) {
        let mut open = vec![(ROOT, type_name)];
        let mut seen = foldhash::HashSet::default();
        while let Some((id, expected)) = open.pop() {
            let node = value.node(id);
            if !seen.insert(id) {
                continue;
            }
            if !node.is_structure() {
                open.extend(node.children().map(|member| (member, expected)));
                continue;
            }
            let own = node.type_name().and_then(|name| self.definition(name));
            let Some(definition) = own.or_else(|| self.definition(expected)) else { continue };
            value.node_mut(id).set_head(Head::Structure(Some(definition.name.clone())));
            value.node_mut(id).retain_edges(|edge| definition.features.contains_key(edge.name()));
            for edge in value.node(id).edges() {
                let range = &definition.features[edge.name()].range;
                let range = if let [(_, members)] = &range.collections[..] { members } else { &**range };
                if !range.admits_any_structure() {
                    let only = if let [only] = &range.shapes[..] { only.value.type_name() } else { None };
                    open.push((edge.target(), only.unwrap_or_default()));
                }
            }
        }
        *value = value.extract(ROOT);
    }

    /// The value that a feature takes by its unconditional default, if that is in range.
    pub fn default_value(&self, feature: &FeatureDef) -> Option<Value> {
        Completion::run_default(&self.system, &self.logic().ok()?, feature, feature.unconditional_default()?)
    }

    pub fn declarations(&self) -> &[TypeDecl] {
        &self.system.declarations
    }

    pub fn definition(&self, type_name: &str) -> Option<&TypeDef> {
        self.system.definition(type_name)
    }

    /// Every file that the declaration was read from.
    pub fn files(&self) -> &[PathBuf] {
        &self.system.files
    }
}

impl fmt::Debug for Fsd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fsd").field("types", &self.type_names().collect::<Vec<_>>()).finish()
    }
}
