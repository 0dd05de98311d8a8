//! Following a pointer from one element of a text to another.

use crate::error::Result;
use crate::file::{ElementTable, RowId};
use crate::pointers::{Destination, Files, Input, Lead, Planner, Referent, Unreached};

/// What a pointer from a text leads to.
pub(super) enum Target {
    /// An element that is no value, in the table of this input's view.
    Element(Input, RowId),
    /// A value or a feature.
    Value,
    /// A bare word that names no id.
    Unknown,
    Unreached(Unreached),
    /// Characters, which the lead's address names.
    XPointer(Lead),
}

impl Input {
    /// Resolves a pointer that is written on a row of this input's table. Also gives the file that the row is in.
    pub(super) fn lead_from(&self, files: &Files, row: RowId, pointer: &str) -> Result<(Self, Lead)> {
        let table = self.view.table()?;
        let context = table.context(row);
        let key = table.key(row);
        let home = Self { member: context.member, ..self.clone() };
        files.lead(&home, pointer, &context.scope, key).map(|lead| (home, lead))
    }
}

/// Looks up the id of a lead. Fails if it dangles.
pub(super) fn target_of(files: &Files, home: &Input, pointer: &str, lead: Lead) -> Result<Target> {
    let holder = match &lead.input {
        Err(why) => return Ok(Target::Unreached(why.clone())),
        Ok(_) if lead.address.is_xpointer() => return Ok(Target::XPointer(lead)),
        Ok(input) => input.as_ref().unwrap_or(home),
    };
    // Nearly always it is a word, which the table knows without parsing its tag again.
    if let Some(target) = element_in(holder, lead.address.id())? {
        return Ok(target);
    }
    let Destination { referent, holder, lead } = Planner::new(files).arrive(home, pointer, lead)?;
    Ok(match referent {
        Referent::Other => element_in(holder.as_ref().unwrap_or(home), lead.address.id())?.unwrap_or(Target::Value),
        Referent::Missing => Target::Unknown,
        _ => Target::Value,
    })
}

/// The element with an id, if the table has a row for it. The empty id is the root's.
fn element_in(input: &Input, id: &str) -> Result<Option<Target>> {
    let table = input.view.table()?;
    let row = match id {
        "" => Some(0).filter(|_| table.len() > 0),
        _ if !table.has_listed_ids() && surely_lacks(input, table, id) => None,
        _ => table.with_id(id),
    };
    Ok(row.map(|row| if table.kind(row).is_value() { Target::Value } else { Target::Element(input.clone(), row) }))
}

/// Asks the file's index, so that a part whose pointers all lead to the root need not list its ids.
fn surely_lacks(input: &Input, table: &ElementTable, id: &str) -> bool {
    // The index knows neither the ids of other members nor that of an example.
    input.view.members.len() == 1 && input.source().candidates(id).is_empty() && !table.has_element("egXML")
}
