//! The declarations of typed structures: embedded from a file, or put together from Rust types.

use std::any::TypeId;
use std::sync::atomic::AtomicBool;
use std::sync::{OnceLock, PoisonError, RwLock};

use foldhash::{HashMap, HashSet};
use tei_fs_core::internal::{Constraint, DefaultDecl, FeatureDecl, LineColumn, Name, Range, RustTypes, TypeDecl};
use tei_fs_core::{Category, Error, Fs, Fsd, Limits, Place, Result, Value, ValueRef};

use super::structure::value_of;
use super::variants::CONTENT;
use super::{FeatureValue, OpenTypes, Outline};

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
    pub members: &'a [Member],
    /// The names of the attributes that its fields hold, flattened ones included.
    pub attributes: Outline,
    pub rules: &'a [RuleSpec],
    pub place: (&'static str, u32, u32),
}

pub enum Member {
    Feature(FeatureSpec),
    Flattened(fn(&mut Declarations) -> Result<TypeDecl>),
}

/// A static that stands beside one definition in the source. Its address tells two structs of one name
/// apart even if one macro call has made both, and is the same for all instances of a generic one.
pub struct Source(#[expect(dead_code, reason = "being mutable keeps the compiler from merging statics")] AtomicBool);

impl Source {
    #[expect(clippy::new_without_default, reason = "it is only for statics")]
    pub const fn new() -> Self {
        Self(AtomicBool::new(false))
    }
}

pub struct FeatureSpec {
    pub name: &'static str,
    pub description: &'static str,
    pub field_range: fn(&mut OpenTypes) -> Result<Range>,
    pub declare_field: fn(&mut Declarations),
    pub is_optional: bool,
    pub range: Option<&'static str>,
    /// Each default, after its condition if it has one.
    pub defaults: &'static [(Option<&'static str>, &'static str)],
    /// Gives the type's `Default`, if the field has a bare `#[fs(default)]`.
    pub type_default: Option<fn() -> Result<Option<Value>>>,
}

pub fn type_default<T: FeatureValue + Default>() -> Result<Option<Value>> {
    let default = T::default();
    if default.is_absent() { Ok(None) } else { value_of(&default).map(Some) }
}

pub struct RuleSpec {
    pub when: &'static str,
    pub then: &'static str,
    pub both_ways: bool,
}

/// The types that a Rust type needs.
#[derive(Default)]
pub struct Declarations {
    types: Vec<(DeclaredBy, TypeDecl)>,
    seen: HashSet<TypeId>,
    embedded: HashSet<*const Embedded>,
    rust_types: RustTypes,
    fault: Option<Error>,
}

/// Declarations of one name are merged if they have one origin, other than a file.
#[derive(Clone, Copy, PartialEq)]
enum DeclaredBy {
    File,
    Tag,
    UnitVariant,
    Source(*const Source),
}

impl Declarations {
    /// Marks `T` as declared. Returns false if it already was.
    pub fn is_new<T: 'static>(&mut self) -> bool {
        self.seen.insert(TypeId::of::<T>())
    }

    pub fn embed(&mut self, embedded: &'static Embedded) {
        if self.embedded.insert(embedded) {
            self.types.extend(
                embedded.get().declarations().iter().map(|declaration| (DeclaredBy::File, declaration.clone())),
            );
        }
    }

    /// Adds a derived type, before those that describing it adds.
    pub fn add(&mut self, source: &'static Source, describe: impl FnOnce(&mut Self) -> Result<TypeDecl>) {
        let index = self.types.len();
        let declaration = describe(self);
        self.merge(DeclaredBy::Source(source), index, declaration);
    }

    /// Adds the type that tags a variant, if it needs one.
    pub fn add_tag(&mut self, tag: Option<&str>, content: fn(&mut OpenTypes) -> Result<Range>) {
        let Some(tag) = tag else { return };
        let feature = |range| FeatureDecl {
            name: CONTENT.into(),
            obligatory: true,
            range: Some(range),
            ..FeatureDecl::default()
        };
        let declaration = content(&mut OpenTypes::default()).map(|range| TypeDecl {
            name: tag.into(),
            features: vec![feature(range)],
            ..TypeDecl::default()
        });
        self.merge(DeclaredBy::Tag, self.types.len(), declaration);
    }

    /// Adds an empty type for each unit variant of the outermost enum, so that it can be the tag of a word.
    fn add_unit_variants(&mut self, outline: &Outline, accepts: fn(ValueRef<'_>) -> bool) {
        let declared: HashSet<Name> = self.types.iter().map(|(_, declaration)| declaration.name.clone()).collect();
        for symbol in outline.symbols() {
            if self.rust_types.variant_with_symbol(symbol).is_some() {
                continue;
            }
            let is_taken = declared.contains(symbol) || accepts(Fs::typed(symbol).view());
            let name = if is_taken { Name::from(format!("{symbol}.unit")) } else { Name::new(symbol) };
            self.rust_types.add_unit_variant(symbol.into(), name.clone());
            self.types.push((DeclaredBy::UnitVariant, TypeDecl { name, ..TypeDecl::default() }));
        }
    }

    fn into_fsd(self) -> Result<Fsd> {
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        let types = self.types.into_iter().map(|(_, declaration)| declaration).collect();
        Fsd::declared_in_rust(types, self.rust_types)
    }

    /// Inserts a declaration at `index`, or merges it into that of another instance of the same generic type.
    fn merge(&mut self, origin: DeclaredBy, index: usize, declaration: Result<TypeDecl>) {
        let outcome = declaration.and_then(|new| {
            match self.types.iter_mut().find(|(own, known)| *own == origin && known.name == new.name) {
                Some((_, known)) => {
                    self.rust_types.has_merged_types |= !known.agrees_with(&new);
                    widen(known, new)
                }
                None => {
                    self.types.insert(index, (origin, new));
                    Ok(())
                }
            }
        });
        if self.fault.is_none() {
            self.fault = outcome.err();
        }
    }

    /// The declaration of a derived type. The types of its fields are added.
    pub fn describe(&mut self, spec: &TypeSpec<'_>) -> Result<TypeDecl> {
        let (file, line, column) = spec.place;
        let place = Place::new(Some(std::path::Path::new(file).into()), LineColumn { line, column });
        let rule = |rule: &RuleSpec| {
            Ok(Constraint {
                when: rule.when.parse()?,
                then: rule.then.parse()?,
                both_ways: rule.both_ways,
                place: place.clone(),
            })
        };
        let mut features = Vec::new();
        let mut constraints = spec.rules.iter().map(rule).collect::<Result<Vec<_>>>()?;
        for member in spec.members {
            match member {
                Member::Feature(feature) => {
                    features.push(feature.declaration(&place)?);
                    (feature.declare_field)(self);
                }
                Member::Flattened(describe) => {
                    let inner = describe(self)?;
                    features.extend(inner.features);
                    constraints.extend(inner.constraints);
                }
            }
        }
        // The compiler finds these, unless the struct is generic.
        refuse_repeats("feature", features.iter().map(|feature| feature.name.as_str()), &place)?;
        refuse_repeats("attribute", spec.attributes.symbols(), &place)?;
        Ok(TypeDecl {
            name: spec.name.into(),
            bases: Vec::new(),
            description: spec.description.into(),
            features,
            constraints,
            place,
        })
    }

    /// The declaration of a type from a file, with what it inherits. The file's types are added.
    pub fn describe_embedded(&mut self, embedded: &'static Embedded, name: &str) -> Result<TypeDecl> {
        self.embed(embedded);
        let fsd = embedded.get();
        let mut whole = TypeDecl::default();
        for part in fsd.declarations().iter().filter(|part| fsd.is_subtype(name, &part.name)) {
            whole.features.extend_from_slice(&part.features);
            whole.constraints.extend_from_slice(&part.constraints);
        }
        fsd.check()?;
        Ok(whole)
    }
}

/// The instances of one generic struct are one type, which allows what any of them does.
fn widen(known: &mut TypeDecl, new: TypeDecl) -> Result<()> {
    for feature in &mut known.features {
        feature.obligatory &= new.features.iter().any(|other| other.name == feature.name);
    }
    for other in new.features {
        let Some(feature) = known.features.iter_mut().find(|feature| feature.name == other.name) else {
            known.features.push(FeatureDecl { obligatory: false, ..other });
            continue;
        };
        feature.obligatory &= other.obligatory;
        // A `Default` that differs between the instances is left to each field.
        feature.defaults.retain(|default| other.defaults.contains(default));
        let ranges = feature.range.take().into_iter().chain(other.range);
        feature.range = Some(Range::union(ranges, &Limits::default())?);
    }
    Ok(())
}

fn refuse_repeats<'a>(what: &str, names: impl IntoIterator<Item = &'a str>, place: &Place) -> Result<()> {
    let mut seen = HashSet::default();
    for name in names {
        if !seen.insert(name) {
            let error = Error::new(Category::Declaration, format!("the {what} `{name}` is given twice"));
            return Err(error.at(place.position()).in_file(&place.file().map(Into::into)));
        }
    }
    Ok(())
}

impl FeatureSpec {
    fn declaration(&self, place: &Place) -> Result<FeatureDecl> {
        let mut range = (self.field_range)(&mut OpenTypes::default())?;
        let limits = Limits::default();
        if let Some(notation) = self.range {
            range = Range::from_value(&notation.parse()?, &limits)?.narrowed(&range, &limits)?;
        }
        let default = |&(condition, value): &(Option<&str>, &str)| {
            Ok(DefaultDecl { condition: condition.map(str::parse).transpose()?, value: value.parse()? })
        };
        let mut defaults: Vec<DefaultDecl> = self.defaults.iter().map(default).collect::<Result<_>>()?;
        if let Some(type_default) = self.type_default
            && let Some(value) = type_default()?
        {
            defaults.push(DefaultDecl { condition: None, value });
        }
        Ok(FeatureDecl {
            name: self.name.into(),
            description: self.description.into(),
            obligatory: !self.is_optional && defaults.iter().all(|default| default.condition.is_some()),
            range: Some(range),
            defaults,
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
    declarations.rust_types.has_open_root =
        T::range(&mut OpenTypes::default()).is_ok_and(|range| range.admits_any_structure());
    declarations.add_unit_variants(&T::OUTLINE, T::accepts);
    let fsd = declarations.into_fsd().unwrap_or_else(Fsd::faulty);
    let mut known = KNOWN.write().unwrap_or_else(PoisonError::into_inner);
    known.get_or_insert_default().entry(key).or_insert_with(|| Box::leak(Box::new(fsd)))
}
