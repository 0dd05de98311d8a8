//! A short way through completion, for a tree of atoms whose types have no rules.
//!
//! It takes only steps that the general walk would take too, so it may give up at any point.

use super::definition::{FeatureDef, TypeDef};
use super::system::System;
use crate::limits::Limits;
use crate::value::{Head, NodeId, Origin, ROOT, Value};

/// Deeper trees are left to the general walk, which minds the stack.
const MOST_LEVELS: usize = 16;

impl System {
    /// Supplies the defaults that are atoms, and says whether the value is then complete and strictly valid.
    pub(super) fn complete_flat(&self, value: &mut Value, limits: &Limits) -> bool {
        let definition = value.root().type_name().and_then(|name| self.definition(name));
        definition.is_some_and(|definition| self.fill(value, ROOT, definition, 1, limits).is_some())
    }

    fn fill(&self, value: &mut Value, id: NodeId, definition: &TypeDef, level: usize, limits: &Limits) -> Option<()> {
        let is_small = level < limits.depth.min(MOST_LEVELS) && value.node_count() <= limits.nodes;
        if !is_small || definition.is_interdependent || value.node(id).is_shared() {
            return None;
        }
        let mut missing = 1u128.checked_shl(definition.features.len().try_into().ok()?)? - 1;
        let mut expected = 0;
        for index in 0..value.node(id).edges().len() {
            let edge = &value.node(id).edges()[index];
            let (slot, feature) = definition.find_feature(edge.name(), expected)?;
            let part = value.node(edge.target());
            if edge.metadata().origin == Origin::Demanded {
                return None;
            }
            match part.head() {
                Head::Atom(atom) if feature.range.surely_admits(atom) => {}
                Head::Structure(Some(name)) if feature.range.admits_type(Some(name), &self.hierarchy) => {
                    self.fill(value, edge.target(), self.definition(name)?, level + 1, limits)?;
                }
                _ => return None,
            }
            missing = missing & !(1 << slot);
            expected = slot + 1;
        }
        while missing != 0 {
            let feature = &definition.features[missing.trailing_zeros() as usize];
            if feature.obligatory || !feature.defaults.is_empty() {
                value.supply(id, &feature.name, definite_default(feature)?, Origin::Defaulted);
            }
            missing &= missing - 1;
        }
        Some(())
    }
}

pub(super) fn definite_default(feature: &FeatureDef) -> Option<&Value> {
    let is_admitted = |default: &&Value| default.root().atom().is_some_and(|atom| feature.range.surely_admits(atom));
    feature.unconditional_default().filter(is_admitted)
}
