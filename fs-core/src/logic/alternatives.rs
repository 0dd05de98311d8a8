//! Joining outcomes into one alternation in normal form.

use indexmap::IndexSet;

use super::Logic;
use crate::error::Result;
use crate::value::{Atom, Head, Metadata, NodeRef, ROOT, Value};

impl Logic<'_> {
    /// The alternation of one or more values, without those that another subsumes.
    pub(super) fn alternation_of(&self, mut values: Vec<Value>, metadata: Option<&Metadata>) -> Result<Value> {
        if values.len() == 1 {
            return Ok(values.swap_remove(0));
        }
        let mut unique: IndexSet<Value, foldhash::fast::RandomState> = IndexSet::default();
        for value in values {
            if *value.root().head() == Head::Alternation {
                unique.extend(value.root().children().map(|member| value.extract(member)));
            } else {
                unique.insert(value);
            }
        }
        let members: Vec<Value> = unique.into_iter().collect();
        let needed = self.unsubsumed(&members)?;
        let members = members.into_iter().zip(needed).filter(|&(_, is_needed)| is_needed).map(|(member, _)| member);
        let mut alternation = Value::one_of(members)?;
        if let Some(metadata) = metadata
            && *alternation.root().head() == Head::Alternation
        {
            *alternation.node_mut(ROOT).metadata_mut() = metadata.clone();
        }
        Ok(alternation)
    }

    /// Which of these unequal values no other subsumes. Of equivalent ones, one is kept.
    fn unsubsumed(&self, members: &[Value]) -> Result<Vec<bool>> {
        let sizes: Vec<Option<usize>> = members.iter().map(|member| self.definite_size(member)).collect();
        let mut by_size: Vec<usize> = (0..members.len()).collect();
        by_size.sort_by_key(|&index| sizes[index]);
        let prepared = members.iter().map(|member| self.rewritten(member)).collect::<Result<Vec<_>>>()?;
        let mut needed = vec![true; members.len()];
        for index in (0..members.len()).rev() {
            // A member with no definite size can be subsumed by any other.
            let rivals = by_size.iter().take_while(|&&rival| sizes[index].is_none() || sizes[rival] < sizes[index]);
            for &rival in rivals {
                self.spend(4)?;
                if rival != index && needed[rival] && self.subsumes_prepared(&prepared[rival], &prepared[index])? {
                    needed[index] = false;
                    break;
                }
            }
        }
        Ok(needed)
    }

    /// How much a value says, if it is a tree with nothing left open. One such value subsumes
    /// another only by saying less, which spares most comparisons.
    fn definite_size(&self, value: &Value) -> Option<usize> {
        let size = |node: NodeRef<'_>| match node.head() {
            _ if node.is_shared() => None,
            Head::Atom(atom) => (atom.is_definite() || *atom == Atom::Default).then_some(1),
            Head::Structure(Some(name)) => (!self.hierarchy.is_related(name)).then_some(2),
            Head::Structure(None) | Head::Collection(_) => Some(1),
            _ => None,
        };
        value.nodes().map(size).sum()
    }
}
