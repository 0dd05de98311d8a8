//! Which words are tied to other places of their file, so that they cannot be read by themselves.

use foldhash::HashSet;

use crate::document::Document;
use crate::file::{ElementTable, Known, RowId, RowKind, STAND_OFF_POINTERS};
use crate::pointers::split_pointers;
use crate::value::Name;
use crate::xml::StartTag;

/// It may name too many words, which only costs time, but never too few.
#[derive(Clone, Default)]
pub(super) struct Ties {
    /// The ids that a `span`, a `link` to an analysis, or another word's `next` or `prev` points at.
    ids: HashSet<Name>,
    /// Whether there is a pointer that could lead to any word.
    holds_all: bool,
}

impl Ties {
    pub fn of(document: &Document, table: &ElementTable) -> Self {
        let fragments = &document.view.members[1..];
        let mut ties = Self {
            ids: HashSet::default(),
            holds_all: fragments.iter().any(|fragment| fragment.source.index.has_stand_off),
        };
        for &row in &table.links_and_spans {
            let attributes = STAND_OFF_POINTERS.map(|name| table.attribute(row, name));
            let pointers = || attributes.into_iter().flatten().flat_map(split_pointers);
            let is_element = |pointer| target(table, pointer).is_some_and(|row| !table.kind(row).is_value());
            // A link among elements, such as a dependency, gives none of them an analysis.
            if table.name(row) == "span" || !pointers().all(is_element) {
                for pointer in pointers() {
                    ties.add(pointer);
                }
            }
        }
        for row in 0..table.len() {
            let next = table.known(row, Known::Next);
            match table.kind(row) {
                RowKind::Word => {
                    for pointer in [next, table.known(row, Known::Prev)].into_iter().flatten() {
                        ties.add(pointer);
                    }
                }
                // A sentence with no `prev` does not show that it continues another.
                RowKind::Sentence if let Some(next) = next.and_then(|next| target(table, next)) => {
                    ties.holds_all |= table.known(next, Known::Prev).is_none();
                }
                _ => {}
            }
        }
        ties
    }

    fn add(&mut self, pointer: &str) {
        let id = pointer.rsplit('#').next().unwrap_or(pointer);
        self.holds_all |= id.contains(['(', '%']) || pointer.contains(':');
        self.ids.insert(id.into());
    }

    /// Takes into account that an edit sets this attribute.
    pub fn note_attribute(&mut self, tag: &StartTag, name: &str) {
        self.holds_all |= matches!(name, "next" | "prev") || matches!(tag.local_name(), "link" | "span");
    }

    /// Whether an element with this id, or with none, may be tied.
    pub fn hold(&self, id: Option<&str>) -> bool {
        self.holds_all || id.is_some_and(|id| self.ids.contains(id))
    }
}

fn target(table: &ElementTable, pointer: &str) -> Option<RowId> {
    table.with_id(pointer.strip_prefix('#').unwrap_or(pointer))
}
