//! Strict validity: nothing may have been added but by a default.

use foldhash::HashSet;

use super::complete::Completion;
use super::definition::FeatureDef;
use crate::error::{Category, Error};
use crate::limits::deeper;
use crate::place::LineColumn;
use crate::value::{Head, NodeId, Origin, ROOT};

impl Completion<'_> {
    /// Reports each feature that a rule or an obligation had to add, or could not.
    pub fn report_additions(&mut self) {
        self.visiting.clear();
        self.additions_at(ROOT, &mut HashSet::default());
    }

    fn additions_at(&mut self, id: NodeId, seen: &mut HashSet<NodeId>) {
        let node = self.value.node(id);
        if node.edges().is_empty() && !node.is_structure() {
            return;
        }
        if node.is_shared() && !seen.insert(id) {
            return;
        }
        let definition = node.type_name().and_then(|name| self.system.definition(name));
        let mut errors = Vec::new();
        let mut parts = Vec::new();
        for edge in node.edges() {
            if node.is_structure() && edge.metadata().origin == Origin::Demanded {
                let feature = definition.and_then(|definition| definition.features.get(edge.name()));
                errors.push(missing_feature(edge.name(), feature));
            } else if *node.head() != Head::Negation {
                parts.push((edge.name().clone(), edge.target()));
            }
        }
        for feature in definition.iter().flat_map(|definition| definition.features.values()) {
            if feature.obligatory && node.feature(&feature.name).is_none() {
                errors.push(missing_feature(&feature.name, Some(feature)));
            }
        }

        self.visiting.push(id);
        for error in errors {
            self.report(error, LineColumn::default());
        }
        for (name, part) in parts {
            self.under(&name, |this| deeper(|| this.additions_at(part, seen)));
        }
        self.visiting.pop();
    }
}

fn missing_feature(name: &str, feature: Option<&FeatureDef>) -> Error {
    let message = match feature {
        Some(feature) if feature.obligatory => format!("the obligatory feature `{name}` is missing"),
        _ => format!("the feature `{name}` is missing, though a rule or a range demands it"),
    };
    let error = Error::new(Category::Invalid, message).under(&[name]);
    match feature {
        Some(feature) => error.declared(&feature.place),
        None => error,
    }
}
