//! A declaration with inheritance worked out, ready for completion.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;

use super::complete::Completion;
use super::inherit::{DisjointRanges, Inheritance, in_inheritance_order};
use super::rule_side::RuleSide;
use super::rust_types::RustTypes;
use super::{Constraint, DefaultDecl, Range, TypeDecl};
use crate::error::{Category, Error, Result};
use crate::limits::Limits;
use crate::logic::{Hierarchy, Logic};
use crate::place::Place;
use crate::suggest::Suggester;
use crate::value::{Name, Origin, Value, same_name};
use crate::warning::{Warning, WarningKind, Warnings};

/// Among this many names, one is found sooner by comparing than by hashing.
pub(super) const FEW_NAMES: usize = 6;

pub(super) type NameMap<T> = IndexMap<Name, T, foldhash::fast::RandomState>;

#[derive(Default)]
pub(super) struct System {
    pub declarations: Vec<TypeDecl>,
    /// Each after its bases.
    pub types: NameMap<TypeDef>,
    pub hierarchy: Hierarchy,
    pub warnings: Warnings,
    pub files: Vec<PathBuf>,
    pub fault: Option<Error>,
    /// No other declaration of this process has the same.
    pub serial: u64,
    /// With these, a value that may be anything may also hold structures of undeclared types.
    pub rust_types: Option<RustTypes>,
    pub suggester: Suggester,
}

/// A type with all that it inherits.
#[derive(Clone, Default)]
pub struct TypeDef {
    pub name: Name,
    pub place: Place,
    /// Inherited ones first, implicit ones last.
    pub features: NameMap<FeatureDef>,
    pub(super) constraints: Vec<Arc<Constraint>>,
    pub(super) rules: Vec<Rule>,
    /// For each feature, the rules that test it and no absence, by their indexes.
    pub(super) rules_testing: NameMap<Vec<usize>>,
    /// A bit for each of the first 64 features that a rule names.
    pub(super) features_in_rules: u64,
    /// The features that have defaults, in the order in which these apply.
    pub(super) defaulted: Vec<usize>,
    /// Whether one feature's value can bear on another's.
    pub is_interdependent: bool,
}

/// A feature with all that it inherits.
#[derive(Clone, Default)]
pub struct FeatureDef {
    pub name: Name,
    pub description: Arc<str>,
    pub obligatory: bool,
    /// Only the type's rules or conditional defaults name it.
    pub implicit: bool,
    pub range: Arc<Range>,
    /// The type that last narrowed the range.
    pub range_from: Name,
    /// Whether no value fits because a subtype's range contradicts its base's.
    pub(super) could_be_overridden: bool,
    pub place: Place,
    pub(super) declared_defaults: Arc<[DefaultDecl]>,
    /// The nearest types that declare these defaults.
    pub(super) defaults_from: Vec<Name>,
    pub(super) defaults: Vec<DefaultCase>,
}

#[derive(Clone)]
pub(super) struct DefaultCase {
    pub condition: Option<RuleSide>,
    /// `None` leaves the feature out.
    pub value: Option<Value>,
}

/// One direction of a constraint.
#[derive(Clone)]
pub(super) struct Rule {
    pub when: RuleSide,
    pub then: RuleSide,
    pub source: Arc<Constraint>,
}

impl FeatureDef {
    /// The default that applies whatever the other features are.
    pub fn unconditional_default(&self) -> Option<&Value> {
        self.defaults.first().filter(|case| case.condition.is_none())?.value.as_ref()
    }

    /// Whether some default gives it a value in every structure.
    pub fn is_always_defaulted(&self) -> bool {
        let last = self.defaults.iter().position(|case| case.condition.is_none());
        last.is_some_and(|last| self.defaults[..=last].iter().all(|case| case.value.is_some()))
    }
}

impl TypeDef {
    /// A feature and its index, which is mostly the `expected` one: the next in the declaration.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find_feature(&self, name: &str, expected: usize) -> Option<(usize, &FeatureDef)> {
        match self.features.get_index(expected) {
            Some((own, feature)) if same_name(own, name) => Some((expected, feature)),
            _ => self.features.get_full(name).map(|(index, _, feature)| (index, feature)),
        }
    }

    /// Whether a rule can demand that the feature be absent.
    pub fn may_forbid(&self, feature: &str) -> bool {
        self.rules.iter().flat_map(|rule| &rule.then.absences).any(|absence| absence.path == [feature])
    }
}

pub(super) fn bad_declaration(message: String, place: &Place) -> Error {
    Error::new(Category::Declaration, message).placed(place)
}

impl System {
    #[inline]
    pub fn definition(&self, name: &str) -> Option<&TypeDef> {
        match self.types.len() {
            ..=FEW_NAMES => self.types.values().find(|definition| same_name(&definition.name, name)),
            _ => self.types.get(name),
        }
    }

    /// A suggestion among the names of this declaration's types, or of one type's features.
    pub fn suggest_key<T>(&self, word: &str, names: &NameMap<T>) -> String {
        self.suggester.suggest(word, names, names.len(), |index| names.get_index(index).map(|(name, _)| name.as_str()))
    }

    pub fn compile(
        declarations: Vec<TypeDecl>,
        mut warnings: Warnings,
        on_disjoint: DisjointRanges,
        limits: Limits,
    ) -> Result<Self> {
        let declarations = without_repeats(declarations)?;
        let ordered = in_inheritance_order(&declarations)?;
        let hierarchy = Hierarchy::new(ordered.iter().map(|declaration| (&declaration.name, &declaration.bases[..])));
        let logic = Logic::new(&hierarchy, limits);
        let mut inheritance = Inheritance::new(&logic, on_disjoint, &mut warnings);
        ordered.into_iter().for_each(|declaration| inheritance.define(declaration));
        let bare = inheritance.finish()?;
        let with_rules = |definition: &TypeDef| {
            let compiled = definition
                .with_rules(&bare, &logic)
                .map_err(|error| error.recast(Category::Declaration).placed(&definition.place));
            compiled.map(|compiled| (definition.name.clone(), compiled))
        };
        let types = bare.values().map(with_rules).collect::<Result<_>>()?;
        let system = Self { declarations: declarations.into_values().collect(), types, hierarchy, ..Self::default() };
        system.check_ranges_and_defaults(limits, &mut warnings);
        // The system is about to move, and the suggester knows lists by their addresses.
        Ok(Self { warnings, suggester: Suggester::default(), ..system })
    }

    fn check_ranges_and_defaults(&self, limits: Limits, warnings: &mut Warnings) {
        let logic = Logic::new(&self.hierarchy, limits);
        for declaration in &self.declarations {
            for name in declaration.needed_types().iter().filter(|&name| !self.types.contains_key(name)) {
                let message = format!("`{}` uses the type `{name}`, which is not declared", declaration.name);
                warnings.add(WarningKind::UndeclaredRangeType, || {
                    Warning::new(WarningKind::UndeclaredRangeType, message, declaration.place.clone())
                });
            }
            for feature in self.types[&declaration.name].features.values() {
                let is_new_here =
                    feature.range_from == declaration.name || feature.defaults_from.contains(&declaration.name);
                let values = feature.defaults.iter().filter_map(|case| case.value.as_ref()).filter(|_| is_new_here);
                for value in values.filter(|value| Completion::run_default(self, &logic, feature, value).is_none()) {
                    let message = format!(
                        "the default {} of `{}` in `{}` is outside its range",
                        value.brief(),
                        feature.name,
                        declaration.name
                    );
                    warnings.add(WarningKind::DefaultOutOfRange, || {
                        Warning::new(WarningKind::DefaultOutOfRange, message, feature.place.clone())
                    });
                }
            }
        }
    }
}

fn without_repeats(declarations: Vec<TypeDecl>) -> Result<NameMap<TypeDecl>> {
    let mut unique = NameMap::<TypeDecl>::default();
    let mut errors = Vec::new();
    for declaration in declarations {
        match unique.get(&declaration.name) {
            Some(first) if first.agrees_with(&declaration) => {}
            Some(first) => {
                let message = format!("the type `{}` is declared twice, in different ways", declaration.name);
                errors.push(bad_declaration(message, &declaration.place).declared(&first.place));
            }
            None => drop(unique.insert(declaration.name.clone(), declaration)),
        }
    }
    Error::all(errors).map(|()| unique)
}

impl TypeDef {
    /// Reads the rules and defaults, which needs the ranges of every type.
    fn with_rules(&self, types: &NameMap<TypeDef>, logic: &Logic<'_>) -> Result<Self> {
        let mut compiled = self.clone();
        let side = |value: &Value| RuleSide::read(value, self, types, logic);
        for source in &self.constraints {
            let when = side(&source.when)?;
            let then = side(&source.then)?;
            let converse =
                source.both_ways.then(|| Rule { when: then.clone(), then: when.clone(), source: Arc::clone(source) });
            compiled.rules.extend([Rule { when, then, source: Arc::clone(source) }].into_iter().chain(converse));
        }
        for (index, rule) in compiled.rules.iter().enumerate().filter(|(_, rule)| rule.when.absences.is_empty()) {
            rule.when
                .parts
                .iter()
                .for_each(|(name, _)| compiled.rules_testing.entry(name.clone()).or_default().push(index));
        }
        for feature in compiled.features.values_mut() {
            for declared in feature.declared_defaults.iter() {
                let value = RuleSide::read_default(&declared.value, feature, types, logic)?;
                let always_holds = |condition: &&Value| **condition == *crate::value::Fs::new();
                let condition =
                    declared.condition.as_ref().filter(|condition| !always_holds(condition)).map(side).transpose()?;
                feature
                    .defaults
                    .push(DefaultCase { condition, value: value.map(|value| value.supplied_as(Origin::Defaulted)) });
            }
        }
        let is_conditional =
            |index: &usize| compiled.features[*index].defaults.iter().any(|case| case.condition.is_some());
        let mut defaulted: Vec<usize> =
            (0..compiled.features.len()).filter(|&index| !compiled.features[index].defaults.is_empty()).collect();
        defaulted.sort_by_key(is_conditional);
        let is_interdependent = !compiled.rules.is_empty() || defaulted.iter().any(is_conditional);
        let named = compiled
            .rules
            .iter()
            .flat_map(|rule| [&rule.when, &rule.then])
            .flat_map(|side| side.slots.iter().flatten());
        let features_in_rules = named.filter(|&&index| index < 64).fold(0, |bits, index| bits | 1 << index);
        Ok(Self { defaulted, features_in_rules, is_interdependent, ..compiled })
    }
}
