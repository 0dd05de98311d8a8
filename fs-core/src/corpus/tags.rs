//! The ids in `ana` as plain tags, whether or not they can be followed.

use super::annotated::Annotated;
use crate::document::Document;
use crate::error::{Error, ErrorKind, Result};
use crate::file::{ElementTable, Known, RowId};
use crate::pointers::{Destination, Planner, Referent, split_pointers};
use crate::value::Kind;

/// The id that a pointer ends in, as it is written. A URL with no fragment has none.
fn written_id(pointer: &str) -> Option<&str> {
    let id = match pointer.rsplit_once('#') {
        Some((_, fragment)) => fragment,
        None if pointer.contains('/') => return None,
        None => pointer.split_once(':').map_or(pointer, |(_, rest)| rest),
    };
    Some(id).filter(|id| !id.is_empty() && !id.contains('('))
}

impl Document {
    /// Each pointer in an element's `ana`, with where it leads.
    fn follow_ana<'t>(
        &'t self,
        table: &'t ElementTable,
        row: RowId,
    ) -> impl Iterator<Item = (&'t str, Result<Destination>)> {
        let context = table.context(row);
        let home = self.home(context.member);
        split_pointers(table.known(row, Known::Ana).unwrap_or_default()).map(move |pointer| {
            (pointer, Planner::new(&self.files).follow(&home, pointer, &context.scope, table.key(row)))
        })
    }

    /// Whether a pointer that has failed is just a tag, as the options may allow.
    pub(super) fn is_plain_tag(&self, pointer: &str, error: &Error) -> bool {
        self.files.has_plain_tags() && pointer.starts_with('#') && error.kind() == ErrorKind::MissingId
    }

    /// Whether the options allow plain tags, and the element has one.
    #[inline]
    pub(super) fn has_plain_tag(&self, table: &ElementTable, row: RowId) -> bool {
        let is_plain = |(pointer, outcome): (&str, Result<Destination>)| match outcome {
            Ok(destination) => matches!(destination.referent, Referent::Missing),
            Err(error) => self.is_plain_tag(pointer, &error),
        };
        table.known(row, Known::Ana).is_some()
            && self.files.has_plain_tags()
            && self.follow_ana(table, row).any(is_plain)
    }
}

impl Annotated<'_> {
    /// The ids in `ana`, without those that are known to name something other than a structure.
    pub fn ana_ids(&self) -> Vec<String> {
        let mut ids = Vec::new();
        for (pointer, outcome) in self.document.follow_ana(self.table, self.row) {
            let id = match &outcome {
                Ok(Destination { referent: Referent::Other, .. }) => None,
                Ok(Destination { referent: Referent::Part(plan), lead, .. }) => {
                    let kind = plan.unit.value.view().sibling(plan.element.node).kind();
                    let is_atom = matches!(kind, Kind::Symbol(_) | Kind::String(_) | Kind::Binary(_) | Kind::Number(_));
                    (!plan.element.is_feature && !is_atom).then(|| lead.address.id().as_str())
                }
                _ => written_id(pointer),
            };
            if let Some(id) = id {
                ids.push(id.to_owned());
            }
        }
        ids
    }
}
