//! Which features lead back to their own type.

use std::collections::{HashMap, HashSet};

use tei_fs_core::Fsd;
use tei_fs_core::internal::{FeatureDef, Range};

/// How one type can hold another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holding {
    /// In its own memory, so that a way back needs a box.
    Inline,
    /// By an obligation, so that a way back could never end.
    Obligatory,
}

pub struct Recursion<'a> {
    fsd: &'a Fsd,
    /// Each type with its subtypes, itself first.
    families: HashMap<&'a str, Vec<&'a str>>,
    reachable: HashMap<(Holding, &'a str), HashSet<&'a str>>,
}

impl<'a> Recursion<'a> {
    pub fn new(fsd: &'a Fsd) -> Self {
        let mut families: HashMap<&str, Vec<&str>> = fsd.type_names().map(|name| (name, vec![name])).collect();
        for subtype in fsd.declarations().iter().filter(|declaration| !declaration.bases.is_empty()) {
            for (&base, family) in &mut families {
                if base != subtype.name && fsd.is_subtype(&subtype.name, base) {
                    family.push(&subtype.name);
                }
            }
        }
        Self { fsd, families, reachable: HashMap::new() }
    }

    pub fn family(&self, name: &str) -> &[&'a str] {
        self.families.get(name).map_or(&[], Vec::as_slice)
    }

    /// The types that the feature holds in this way.
    fn held(&self, feature: &'a FeatureDef, holding: Holding) -> Vec<&'a str> {
        let mut ranges: Vec<&Range> = vec![&feature.range];
        let mut held = Vec::new();
        while let Some(range) = ranges.pop() {
            let names = range.shapes.iter().filter_map(|shape| shape.value.type_name());
            match holding {
                Holding::Inline => held.extend(names.flat_map(|name| self.family(name))),
                Holding::Obligatory if feature.obligatory => {
                    held.extend(names);
                    ranges.extend(range.collections.iter().map(|(_, members)| members));
                }
                Holding::Obligatory => {}
            }
        }
        held
    }

    /// The types that `start` holds in this way at any depth, itself included.
    fn reachable_from(&self, start: &'a str, holding: Holding) -> HashSet<&'a str> {
        let mut seen = HashSet::from([start]);
        let mut stack = vec![start];
        while let Some(name) = stack.pop() {
            let Some(definition) = self.fsd.definition(name) else { continue };
            for next in definition.features.values().flat_map(|feature| self.held(feature, holding)) {
                if seen.insert(next) {
                    stack.push(next);
                }
            }
        }
        seen
    }

    /// Whether a feature of `owner` holds that type again, in this way and at any depth.
    pub fn leads_back(&mut self, feature: &'a FeatureDef, owner: &str, holding: Holding) -> bool {
        for start in self.held(feature, holding) {
            if !self.reachable.contains_key(&(holding, start)) {
                self.reachable.insert((holding, start), self.reachable_from(start, holding));
            }
            if self.reachable[&(holding, start)].contains(owner) {
                return true;
            }
        }
        false
    }
}
