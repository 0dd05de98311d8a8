//! The text notation with variables in it, as `fs!` takes it.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use super::Logic;
use crate::error::{Category, Error, Result};
use crate::limits::Limits;
use crate::value::{Atom, Head, NodeRef, ROOT, VARIABLE, Value, parse_with_variables};

/// A value with places to be filled.
pub struct Template(Value);

/// The name of the variable whose place a node holds.
fn variable(node: NodeRef<'_>) -> Option<&str> {
    if let Some(Atom::Pointer(text)) = node.atom() { text.strip_prefix(VARIABLE) } else { None }
}

impl Template {
    /// Reads the notation, in which `$name` may stand for a value.
    ///
    /// # Errors
    ///
    /// Fails where reading a value does, and if a label that holds a variable is given two values.
    pub fn parse(notation: &str) -> Result<Self> {
        let written = parse_with_variables(notation, &Limits::default())?;
        // Filling in a variable must not be able to fail.
        let is_unified = |node: &NodeRef<'_>| *node.head() == Head::Conjunction && node.edges().len() > 1;
        let has_variable =
            |node: &NodeRef<'_>| node.children().any(|given| written.reaches(given, |inner| variable(inner).is_some()));
        if let Some(label) = written.nodes().filter(is_unified).find(has_variable) {
            let message =
                "a label that holds a variable can be given a value only once: write it bare at its other places";
            return Err(Error::new(Category::Syntax, message).at(label.metadata().position));
        }
        Logic::untyped(Limits::default()).resolve_conjunctions(written).map(Self)
    }

    /// The names of the variables, each once.
    pub fn variables(&self) -> Vec<&str> {
        self.0.nodes().filter_map(variable).collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    /// The value with each variable replaced.
    pub fn fill(&self, variables: &[(&str, Value)]) -> Value {
        let mut filled = self.0.clone();
        for (id, node) in (ROOT..).zip(self.0.nodes()) {
            if let Some((_, value)) = variables.iter().find(|(name, _)| Some(*name) == variable(node)) {
                filled.graft(id, value.clone());
            }
        }
        filled
    }
}
