//! What a type takes from its bases, and the features that only its rules name.

use std::sync::Arc;

use foldhash::HashMap;

use super::declaration::{FeatureDecl, TypeDecl, bad_declaration};
use super::definition::{FeatureDef, TypeDef};
use super::names::NameMap;
use super::range::Range;
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::logic::Logic;
use crate::place::Place;
use crate::remedy::{Remedy, Setting};
use crate::suggest::suggestion;
use crate::value::{Head, Name, NodeId, Value};
use crate::warning::{Warning, WarningKind, Warnings};

/// The declarations, each after its bases.
pub(super) fn in_inheritance_order(declarations: &NameMap<TypeDecl>) -> Result<Vec<&TypeDecl>> {
    struct Sorter<'a> {
        declarations: &'a NameMap<TypeDecl>,
        /// It is false for a type whose bases are being visited.
        is_done: HashMap<&'a Name, bool>,
        order: Vec<&'a TypeDecl>,
        errors: Vec<Error>,
    }

    impl<'a> Sorter<'a> {
        fn visit(&mut self, declaration: &'a TypeDecl) {
            self.is_done.insert(&declaration.name, false);
            for base in &declaration.bases {
                let problem = match (self.declarations.get(base), self.is_done.get(base)) {
                    (None, _) => {
                        format!("is not declared{}", suggestion(base, self.declarations.keys().map(Name::as_str)))
                    }
                    (_, Some(false)) => "leads back to it, in a loop".into(),
                    (Some(base), None) => {
                        deeper(|| self.visit(base));
                        continue;
                    }
                    (_, Some(true)) => continue,
                };
                let message = format!("the base type `{base}` of `{}` {problem}", declaration.name);
                self.errors.push(bad_declaration(message, &declaration.place));
            }
            self.is_done.insert(&declaration.name, true);
            self.order.push(declaration);
        }
    }

    let mut sorter = Sorter { declarations, is_done: HashMap::default(), order: Vec::new(), errors: Vec::new() };
    for declaration in declarations.values() {
        if !sorter.is_done.contains_key(&declaration.name) {
            sorter.visit(declaration);
        }
    }
    Error::all(sorter.errors)?;
    Ok(sorter.order)
}

/// What becomes of a subtype's range that does not overlap its base's.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DisjointRanges {
    /// They unify all the same, as TEI says, so that no value fits.
    Unify,
    /// The subtype's range stands alone.
    Override,
}

/// The advice for a feature that no value fits because its subtype contradicts its base.
pub(super) fn override_remedy() -> Remedy {
    Remedy::new("with ").setting(Setting::switch("override_ranges")).text(", the subtype's range stands alone")
}

/// Defines types one by one, each after its bases.
pub(super) struct Inheritance<'a> {
    logic: &'a Logic<'a>,
    on_disjoint: DisjointRanges,
    warnings: &'a mut Warnings,
    types: NameMap<TypeDef>,
    errors: Vec<Error>,
}

impl<'a> Inheritance<'a> {
    pub fn new(logic: &'a Logic<'a>, on_disjoint: DisjointRanges, warnings: &'a mut Warnings) -> Self {
        Self { logic, on_disjoint, warnings, types: NameMap::default(), errors: Vec::new() }
    }

    pub fn finish(self) -> Result<NameMap<TypeDef>> {
        Error::all(self.errors)?;
        Ok(self.types)
    }

    pub fn define(&mut self, declaration: &TypeDecl) {
        let mut definition =
            TypeDef { name: declaration.name.clone(), place: declaration.place.clone(), ..TypeDef::default() };
        let mut sources: NameMap<Vec<FeatureDef>> = NameMap::default();
        let mut inherited = foldhash::HashSet::default();
        for base in declaration.bases.iter().map(|base| &self.types[base]) {
            for feature in base.features.values().filter(|feature| !feature.implicit) {
                sources.entry(feature.name.clone()).or_default().push(feature.clone());
            }
            for rule in &base.constraints {
                // A rule may come by two bases.
                if inherited.insert(Arc::as_ptr(rule)) {
                    definition.constraints.push(Arc::clone(rule));
                }
            }
        }
        definition.constraints.extend(declaration.constraints.iter().cloned().map(Arc::new));
        for feature in &declaration.features {
            let own = self.own_feature(feature, declaration);
            sources.entry(feature.name.clone()).or_default().push(own);
        }
        for (name, sources) in sources {
            match self.combine(sources, declaration) {
                Ok(feature) => {
                    definition.features.insert(name, feature);
                }
                Err(error) => self.errors.push(error.placed(&declaration.place)),
            }
        }
        if let Err(error) = self.add_implicit_features(&mut definition) {
            self.errors.push(error.placed(&declaration.place));
        }
        self.types.insert(declaration.name.clone(), definition);
    }

    fn warn(&mut self, kind: WarningKind, message: String, place: &Place) {
        self.warnings.add(kind, || Warning::new(kind, message, place.clone()));
    }

    fn own_feature(&mut self, feature: &FeatureDecl, owner: &TypeDecl) -> FeatureDef {
        if feature.range.is_none() {
            self.warn(
                WarningKind::MissingRange,
                format!("`{}` has no `vRange`, so it takes any value", feature.name),
                &feature.place,
            );
        }
        FeatureDef {
            name: feature.name.clone(),
            description: feature.description.as_str().into(),
            obligatory: feature.obligatory,
            range: Arc::new(feature.range.clone().unwrap_or_else(Range::anything)),
            range_from: owner.name.clone(),
            place: feature.place.clone(),
            declared_defaults: feature.defaults.as_slice().into(),
            defaults_from: if feature.defaults.is_empty() { Vec::new() } else { vec![owner.name.clone()] },
            ..FeatureDef::default()
        }
    }

    /// Whether the range of `source` is contradicted by one that a subtype declares.
    fn is_contradicted(&self, source: &FeatureDef, sources: &[FeatureDef]) -> Result<bool> {
        for other in sources {
            let is_nearer = other.range_from != source.range_from
                && self.logic.hierarchy.is_subtype(&other.range_from, &source.range_from);
            if is_nearer && other.range.is_disjoint_from(&source.range, self.logic)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Ranges unify, obligatory wins, and the nearest default wins.
    fn combine(&mut self, mut sources: Vec<FeatureDef>, owner: &TypeDecl) -> Result<FeatureDef> {
        let contradicted: Vec<bool> =
            sources.iter().map(|source| self.is_contradicted(source, &sources)).collect::<Result<_>>()?;
        let mut could_be_overridden = sources.iter().any(|source| source.could_be_overridden);
        for (source, _) in sources.iter_mut().zip(contradicted).filter(|&(_, is_contradicted)| is_contradicted) {
            match self.on_disjoint {
                DisjointRanges::Unify => could_be_overridden = true,
                DisjointRanges::Override => {
                    // Its defaults lie in the range that is given up.
                    source.range = Arc::new(Range::anything());
                    source.declared_defaults = Arc::default();
                    source.defaults_from.clear();
                }
            }
        }

        let mut combined = FeatureDef { could_be_overridden, ..sources[0].clone() };
        for source in &sources[1..] {
            combined.obligatory |= source.obligatory;
            if !source.description.is_empty() {
                combined.description = Arc::clone(&source.description);
            }
            self.narrow(&mut combined, source, owner)?;
        }
        self.take_nearest_defaults(&mut combined, &sources, owner)?;
        Ok(combined)
    }

    fn narrow(&mut self, combined: &mut FeatureDef, source: &FeatureDef, owner: &TypeDecl) -> Result<()> {
        let range = combined.range.intersection(&source.range, self.logic)?;
        if range.admits_no_content() && !combined.range.admits_no_content() && !source.range.admits_no_content() {
            let message = format!(
                "the ranges that `{}` has for `{}` do not overlap, so it can never be there",
                owner.name, source.name
            );
            let mut warning = Warning::new(WarningKind::DisjointRanges, message, owner.place.clone());
            if combined.could_be_overridden {
                warning = warning.with_remedy(override_remedy());
            }
            self.warnings.add(WarningKind::DisjointRanges, || warning);
        }
        if range != *combined.range {
            combined.range_from = if range == *source.range { source.range_from.clone() } else { owner.name.clone() };
            combined.range = Arc::new(range);
            combined.place = source.place.clone();
        }
        Ok(())
    }

    fn take_nearest_defaults(&self, combined: &mut FeatureDef, sources: &[FeatureDef], owner: &TypeDecl) -> Result<()> {
        let givers: Vec<(&Name, &FeatureDef)> =
            sources.iter().flat_map(|source| source.defaults_from.iter().map(move |giver| (giver, source))).collect();
        let is_overridden = |giver: &Name| {
            givers.iter().any(|(other, _)| *other != giver && self.logic.hierarchy.is_subtype(other, giver))
        };
        let nearest: Vec<_> = givers.iter().filter(|(giver, _)| !is_overridden(giver)).collect();
        let Some((first, source)) = nearest.first() else { return Ok(()) };
        if let Some((second, _)) = nearest.iter().find(|(_, other)| other.declared_defaults != source.declared_defaults)
        {
            let message = format!(
                "`{}` gets different defaults for `{}` from `{first}` and `{second}`: give it one of its own",
                owner.name, source.name
            );
            return Err(bad_declaration(message, &owner.place));
        }
        combined.declared_defaults = Arc::clone(&source.declared_defaults);
        combined.defaults_from.clear();
        for &&(giver, _) in &nearest {
            if !combined.defaults_from.contains(giver) {
                combined.defaults_from.push(giver.clone());
            }
        }
        Ok(())
    }

    fn add_implicit_features(&mut self, definition: &mut TypeDef) -> Result<()> {
        let rules =
            definition.constraints.iter().flat_map(|rule| [(&rule.when, &rule.place), (&rule.then, &rule.place)]);
        let conditions = definition.features.values().flat_map(|feature| {
            feature.declared_defaults.iter().filter_map(|default| Some((default.condition.as_ref()?, &feature.place)))
        });
        let mut uses: NameMap<(Vec<Range>, Place)> = NameMap::default();
        for (value, place) in rules.chain(conditions) {
            for edge in value.root().edges().iter().filter(|edge| !definition.features.contains_key(edge.name())) {
                let (kinds, _) = uses.entry(edge.name().clone()).or_insert_with(|| (Vec::new(), place.clone()));
                kinds.extend(kinds_in(value, edge.target()));
            }
        }
        if let Some((_, (_, place))) = uses.first() {
            let names = uses.keys().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
            self.warn(
                WarningKind::ImplicitFeature,
                format!("the rules or defaults of `{}` name what it does not declare: {names}", definition.name),
                place,
            );
        }
        for (name, (kinds, place)) in uses {
            let range =
                Arc::new(if kinds.is_empty() { Range::anything() } else { Range::union(kinds, &self.logic.limits)? });
            let feature = FeatureDef {
                name: name.clone(),
                implicit: true,
                range,
                range_from: definition.name.clone(),
                place,
                ..FeatureDef::default()
            };
            definition.features.insert(name, feature);
        }
        Ok(())
    }
}

/// The whole kinds of the values that a rule gives a feature.
fn kinds_in(value: &Value, id: NodeId) -> Vec<Range> {
    let mut kinds = Vec::new();
    let mut stack = vec![id];
    let mut seen = foldhash::HashSet::default();
    while let Some(id) = stack.pop() {
        let node = value.node(id);
        match node.head() {
            Head::Any => {}
            Head::Atom(atom) => kinds.push(atom.kind().map_or_else(Range::anything, Range::every)),
            Head::Structure(_) => kinds.push(Range::structures(None)),
            Head::Alternation | Head::Negation => stack.extend(node.children().filter(|&child| seen.insert(child))),
            _ => kinds.push(Range::anything()),
        }
    }
    kinds
}
