//! The declarations of typed structures: embedded from a file, or put together from Rust types.

use std::any::TypeId;
use std::sync::{OnceLock, PoisonError, RwLock};

use foldhash::{HashMap, HashSet};
use tei_fs_core::internal::{Constraint, DefaultDecl, FeatureDecl, Position, Range, TypeDecl};
use tei_fs_core::{Error, Fsd, Place, Result};

use super::FeatureValue;

/// A declaration that a macro read from a file, parsed when it is first needed.
pub struct Embedded {
    xml: &'static str,
    fsd: OnceLock<Fsd>,
}

impl Embedded {
    pub const fn new(xml: &'static str) -> Self {
        Self { xml, fsd: OnceLock::new() }
    }

    #[inline]
    pub fn get(&self) -> &Fsd {
        self.fsd.get_or_init(|| Fsd::from_str(self.xml).unwrap_or_else(Fsd::faulty))
    }
}

/// A derived type. Its values are in the text notation, which the macro has checked.
pub struct TypeSpec<'a> {
    pub name: &'static str,
    pub description: &'static str,
    pub features: &'a [FeatureSpec],
    pub rules: &'a [RuleSpec],
    pub place: (&'static str, u32, u32),
}

pub struct FeatureSpec {
    pub name: &'static str,
    pub description: &'static str,
    pub field_range: fn() -> Result<Range>,
    pub declare_field: fn(&mut Declarations),
    pub is_optional: bool,
    pub range: Option<&'static str>,
    /// Each with its condition, if any.
    pub defaults: &'static [(Option<&'static str>, &'static str)],
}

pub struct RuleSpec {
    pub when: &'static str,
    pub then: &'static str,
    pub both_ways: bool,
}

/// The types that a Rust type needs.
#[derive(Default)]
pub struct Declarations {
    types: Vec<TypeDecl>,
    seen: HashSet<TypeId>,
    embedded: HashSet<*const Embedded>,
    fault: Option<Error>,
}

impl Declarations {
    /// Whether `T` has yet to be declared. From now on it has not.
    pub fn is_new<T: 'static>(&mut self) -> bool {
        self.seen.insert(TypeId::of::<T>())
    }

    pub fn embed(&mut self, embedded: &'static Embedded) {
        if self.embedded.insert(embedded) {
            self.types.extend_from_slice(embedded.get().declarations());
        }
    }

    pub fn add(&mut self, spec: &TypeSpec<'_>) {
        if let Err(error) = spec.declaration().and_then(|declaration| self.merge(declaration)) {
            self.fault.get_or_insert(error);
        }
        spec.features.iter().for_each(|feature| (feature.declare_field)(self));
    }

    /// The instances of one generic struct are one type, which allows what any of them does.
    fn merge(&mut self, declaration: TypeDecl) -> Result<()> {
        let is_same_source = |known: &&mut TypeDecl| known.name == declaration.name && known.place == declaration.place;
        let Some(known) = self.types.iter_mut().find(is_same_source) else {
            self.types.push(declaration);
            return Ok(());
        };
        for (known, new) in known.features.iter_mut().zip(declaration.features) {
            known.obligatory &= new.obligatory;
            known.range = Some(Range::union(known.range.take().into_iter().chain(new.range))?);
        }
        Ok(())
    }
}

impl TypeSpec<'_> {
    fn declaration(&self) -> Result<TypeDecl> {
        let (file, line, column) = self.place;
        let place = Place::new(Some(std::path::Path::new(file).into()), Position { line, column });
        let rule = |rule: &RuleSpec| {
            Ok(Constraint {
                when: rule.when.parse()?,
                then: rule.then.parse()?,
                both_ways: rule.both_ways,
                place: place.clone(),
            })
        };
        Ok(TypeDecl {
            name: self.name.into(),
            bases: Vec::new(),
            description: self.description.into(),
            features: self.features.iter().map(|feature| feature.declaration(&place)).collect::<Result<_>>()?,
            constraints: self.rules.iter().map(rule).collect::<Result<_>>()?,
            place,
        })
    }
}

impl FeatureSpec {
    fn declaration(&self, place: &Place) -> Result<FeatureDecl> {
        let mut range = (self.field_range)()?;
        if let Some(notation) = self.range {
            range = Range::from_value(&notation.parse()?)?.narrowed(&range)?;
        }
        let default = |&(condition, value): &(Option<&str>, &str)| {
            Ok(DefaultDecl { condition: condition.map(str::parse).transpose()?, value: value.parse()? })
        };
        Ok(FeatureDecl {
            name: self.name.into(),
            description: self.description.into(),
            obligatory: !self.is_optional && self.defaults.iter().all(|(condition, _)| condition.is_some()),
            range: Some(range),
            defaults: self.defaults.iter().map(default).collect::<Result<_>>()?,
            place: place.clone(),
        })
    }
}

/// The declaration of `T`, put together once. If the Rust types disagree, say by giving two
/// structs one type name, every use of it reports that.
pub fn fsd_of<T: FeatureValue + 'static>() -> &'static Fsd {
    static KNOWN: RwLock<Option<HashMap<TypeId, &'static Fsd>>> = RwLock::new(None);
    let key = TypeId::of::<T>();
    if let Some(known) = KNOWN.read().unwrap_or_else(PoisonError::into_inner).as_ref().and_then(|known| known.get(&key))
    {
        return known;
    }
    let mut declarations = Declarations::default();
    T::declare(&mut declarations);
    let fsd =
        declarations.fault.map_or_else(|| Fsd::from_declarations(declarations.types), Err).unwrap_or_else(Fsd::faulty);
    let mut known = KNOWN.write().unwrap_or_else(PoisonError::into_inner);
    known.get_or_insert_default().entry(key).or_insert_with(|| Box::leak(Box::new(fsd)))
}
