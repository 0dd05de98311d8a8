//! The columns of a table for which none are named: all those that some word fills.

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::caches::{MsdCache, TagCache};
use super::cells::{Cells, WHOLE};
use super::column::{Column, Source};
use crate::corpus::annotated::Annotated;
use crate::corpus::names::{FEATURE_PREFIX, FIRST_COLUMNS, TYPE_COLUMN, attribute_name, feature_name};
use crate::value::XML_ID;

/// The kinds of column that follow the first four, in the order of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Group {
    Attribute,
    Type,
    Feature,
}

impl Group {
    /// The group of one of the cells of an analysis.
    pub fn of_path(path: &str) -> Self {
        if path == WHOLE { Self::Type } else { Self::Feature }
    }
}

/// The heading of each column. Which names are taken is decided once for the whole table.
pub fn headings(columns: &[(Group, &str)]) -> Vec<String> {
    let mut taken = HashSet::from_iter(FIRST_COLUMNS);
    taken.insert(TYPE_COLUMN);
    for &(_, name) in columns.iter().filter(|(group, _)| *group == Group::Attribute) {
        taken.insert(name);
        if name.starts_with("msd.") {
            taken.insert("msd");
        }
    }
    let is_taken = |path: &str| taken.contains(path) || path.split('.').next().is_some_and(|step| taken.contains(step));
    let heading = |&(group, name): &(Group, &str)| match group {
        Group::Attribute => attribute_name(name).into_owned(),
        Group::Type => TYPE_COLUMN.to_owned(),
        Group::Feature => feature_name(name, is_taken).into_owned(),
    };
    columns.iter().map(heading).collect()
}

/// Whether an attribute says something that the first columns do not.
#[inline]
fn needs_column(word: &Annotated<'_>, name: &str, value: &str) -> bool {
    !value.is_empty() && name != XML_ID && !(name == "id" && word.any_id() == Some(value))
}

impl MsdCache {
    /// Passes on the name and the cell of each column that a word's attributes fill.
    #[inline]
    pub fn each_attribute_cell(&mut self, word: &Annotated<'_>, mut take: impl FnMut(&str, &str)) {
        for (name, value) in word.attributes() {
            if name == "msd"
                && let Some(cells) = self.get(word)
            {
                for cell in cells.iter() {
                    take(&format!("msd.{}", cell.path), &cell.text);
                }
            } else if needs_column(word, name, value) {
                take(name, value);
            }
        }
    }

    /// The one of those cells that has this name.
    pub(super) fn attribute_cell<'a>(&'a mut self, word: &'a Annotated<'_>, name: &str) -> &'a str {
        if (name == "msd" || name.starts_with("msd."))
            && let Some(cells) = self.get(word)
        {
            return name.strip_prefix("msd.").map_or("", |feature| cells.get(feature));
        }
        word.attribute(name).filter(|value| needs_column(word, name, value)).unwrap_or_default()
    }
}

/// Collects the columns that words fill.
#[derive(Default)]
pub struct ColumnFinder {
    /// For each group, the names in the order in which they were first met.
    names: [IndexSet<String, RandomState>; 3],
    seen_tags: TagCache<()>,
    msd: MsdCache,
}

impl ColumnFinder {
    pub fn see(&mut self, word: &Annotated<'_>) {
        let attributes = &mut self.names[Group::Attribute as usize];
        self.msd.each_attribute_cell(word, |name, _| {
            if !attributes.contains(name) {
                attributes.insert(name.to_owned());
            }
        });
        self.seen_tags.get(word.analyses(), || {
            for cell in Cells::of_analyses(word.analyses()).iter() {
                self.names[Group::of_path(&cell.path) as usize].insert(cell.path.clone());
            }
        });
    }

    pub fn merge(&mut self, later: Self) {
        for (names, later_names) in self.names.iter_mut().zip(later.names) {
            names.extend(later_names);
        }
    }

    /// How many columns have been found besides the first four.
    pub(super) fn count(&self) -> usize {
        self.names.iter().map(IndexSet::len).sum()
    }

    pub(super) fn found(&self) -> Vec<Column> {
        let mut found = Vec::new();
        for group in [Group::Attribute, Group::Type, Group::Feature] {
            found.extend(self.names[group as usize].iter().map(|name| (group, name.as_str())));
        }
        let mut columns = Vec::from(FIRST_COLUMNS.map(Column::named));
        for (&(group, name), heading) in found.iter().zip(headings(&found)) {
            // A bare name would fall back from the attribute to the feature, which has a column of its own here.
            let column = match group {
                Group::Attribute => Column::new(name, Source::OnlyAttribute(name.to_owned()), WHOLE),
                Group::Type | Group::Feature => Column::named(&format!("{FEATURE_PREFIX}{name}")),
            };
            columns.push(Column { name: heading, ..column });
        }
        columns
    }
}
