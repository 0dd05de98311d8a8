//! Strict validity: nothing may have been added but by a default.

use foldhash::HashSet;

use super::complete::Completion;
use super::system::FeatureDef;
use crate::error::{Category, Error};
use crate::limits::deeper;
use crate::value::{Head, NodeId, Origin, ROOT};

impl Completion<'_> {
    /// Reports each feature that a rule or an obligation had to add, or could not.
    pub fn report_additions(&mut self) {
        self.visiting.clear();
        self.additions_at(ROOT, &mut HashSet::default());
    }

    fn additions_at(&mut self, id: NodeId, seen: &mut HashSet<NodeId>) {
        let node = self.value.node(id);
        if (node.edges().is_empty() && !node.is_structure()) || (node.is_shared() && !seen.insert(id)) {
            return;
        }
        let (added, mut kept): (Vec<_>, Vec<_>) =
            node.edges().iter().partition(|edge| node.is_structure() && edge.metadata().origin == Origin::Demanded);
        kept.retain(|_| *node.head() != Head::Negation);
        let definition = node.type_name().and_then(|name| self.system.definition(name));
        let declared = |name| definition.and_then(|definition| definition.features.get(name));
        let features = definition.iter().flat_map(|definition| definition.features.values());
        let left_out = features.filter(|feature| feature.obligatory && node.feature(&feature.name).is_none());
        let missing = added.iter().map(|edge| edge.name()).chain(left_out.map(|feature| &feature.name));
        let errors: Vec<Error> = missing.map(|name| missing_feature(name, declared(name))).collect();
        let parts: Vec<_> = kept.into_iter().map(|edge| (edge.name().clone(), edge.target())).collect();

        self.visiting.push(id);
        errors.into_iter().for_each(|error| self.report(error, Default::default()));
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
    feature.into_iter().fold(error, |error, feature| error.declared(&feature.place))
}
