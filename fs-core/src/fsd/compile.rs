//! From declarations as they are written to a [`System`].

use super::complete::Completion;
use super::declaration::{TypeDecl, bad_declaration};
use super::definition::{FeatureDef, TypeDef};
use super::fast_table::FastType;
use super::inherit::{DisjointRanges, Inheritance, in_inheritance_order};
use super::names::NameMap;
use super::system::System;
use crate::error::{Category, Error, Result};
use crate::limits::Limits;
use crate::logic::{Hierarchy, Logic};
use crate::suggest::Suggester;
use crate::warning::{Warning, WarningKind, Warnings};

impl System {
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
        for declaration in ordered {
            inheritance.define(declaration);
        }
        let without_rules = inheritance.finish()?;
        let mut types = NameMap::<TypeDef>::default();
        for (name, definition) in &without_rules {
            let compiled = definition.with_rules(&without_rules, &logic);
            let compiled = compiled.map_err(|error| error.recast(Category::Declaration).placed(&definition.place))?;
            types.insert(name.clone(), compiled);
        }
        let fast_types = types.values().map(|definition| FastType::new(definition, &types)).collect();
        let system = Self {
            fast_types,
            declarations: declarations.into_values().collect(),
            types,
            hierarchy,
            ..Self::default()
        };
        system.check_ranges_and_defaults(limits, &mut warnings);
        // The system is about to move, and the suggester knows lists by their addresses.
        Ok(Self { warnings, suggester: Suggester::default(), ..system })
    }

    fn check_ranges_and_defaults(&self, limits: Limits, warnings: &mut Warnings) {
        let logic = Logic::new(&self.hierarchy, limits);
        for declaration in &self.declarations {
            for name in declaration.needed_types().iter().filter(|&name| !self.types.contains_key(name)) {
                let kind = WarningKind::UndeclaredRangeType;
                let message = format!("`{}` uses the type `{name}`, which is not declared", declaration.name);
                warnings.add(kind, || Warning::new(kind, message, declaration.place.clone()));
            }
            for feature in self.types[&declaration.name].features.values() {
                // A feature that is inherited unchanged has been checked with its base.
                if feature.range_from == declaration.name || feature.defaults_from.contains(&declaration.name) {
                    self.check_defaults(feature, &declaration.name, &logic, warnings);
                }
            }
        }
    }

    fn check_defaults(&self, feature: &FeatureDef, owner: &str, logic: &Logic<'_>, warnings: &mut Warnings) {
        for value in feature.defaults.iter().filter_map(|case| case.value.as_ref()) {
            if Completion::run_default(self, logic, feature, value).is_none() {
                let kind = WarningKind::DefaultOutOfRange;
                let message =
                    format!("the default {} of `{}` in `{owner}` is outside its range", value.brief(), feature.name);
                warnings.add(kind, || Warning::new(kind, message, feature.place.clone()));
            }
        }
    }
}

/// The declarations by name. A type may be declared twice, but only in the same way.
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
            None => {
                unique.insert(declaration.name.clone(), declaration);
            }
        }
    }
    Error::all(errors)?;
    Ok(unique)
}
