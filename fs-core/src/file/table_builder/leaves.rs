//! The fast path by which words and links get their rows with no events.

use std::sync::Arc;

use super::TableBuilder;
use crate::file::elements::RowId;
use crate::file::kinds::RowKind;
use crate::file::shapes::Known;
use crate::xml::{ElementKey, Holes, Leaf, LeafScanner, Scope};

/// Past this length of a file, only the general path notices in time that the table is full.
const LONGEST_SOURCE: usize = u32::MAX as usize / 2;

impl TableBuilder {
    /// Takes the leaves ahead in the source, and passes on their ids. They must lie in no value.
    #[inline(never)]
    pub fn take_leaves(
        &mut self,
        ahead: &mut LeafScanner<'_>,
        scope: &Arc<Scope>,
        mut note_id: impl FnMut(&str, ElementKey),
    ) {
        let Some(&(parent, _)) = self.open.last() else { return };
        let is_long = self.table.source.as_str().len().max(self.table.text.len()) > LONGEST_SOURCE;
        if is_long || !self.continues_context(scope) {
            return;
        }
        let mut holes = Holes::new();
        while let Some(leaf) = ahead.peek(&self.shapes.stencils, &mut holes) {
            let shape = &self.table.shapes[leaf.stencil as usize];
            let id = shape.index_of_known(Known::XmlId).map(|index| holes[index]);
            let (values, text) = holes.split_at(shape.attributes.len());
            if self.add_leaf(&leaf, values, text.first().copied(), parent).is_none() {
                return;
            }
            if let Some(id) = id {
                note_id(id, ElementKey::written(leaf.bytes.start));
            }
            self.text(ahead.pass(&leaf));
        }
        self.learn_from_last_child(parent);
    }

    /// `None` if the values are too long to stay in the source.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_leaf(&mut self, leaf: &Leaf, values: &[&str], text: Option<&str>, parent: RowId) -> Option<()> {
        let attributes = self.refer_to_values(&leaf.bytes, values.iter().copied())?;
        let id = self.table.len();
        let kind = self.table.shapes[leaf.stencil as usize].kind;
        match kind {
            RowKind::Word => self.table.has_words |= self.open_headers == 0,
            RowKind::Pointer => self.table.links_and_spans.push(id),
            _ => {}
        }
        self.start_row(leaf.bytes.start, leaf.stencil, attributes, kind);
        if let Some(text) = text {
            self.text(text);
        }
        self.end_row(id, parent);
        Some(())
    }

    /// An element that was a leaf is likely to be followed by others like it. A sibling has their namespace.
    fn learn_from_last_child(&mut self, parent: RowId) {
        let last = self.table.len() - 1;
        if last != parent && self.table.parent(last) == parent {
            self.shapes.learn_stencil(self.table.rows[last as usize].shape, &self.table.shapes);
        }
    }
}
