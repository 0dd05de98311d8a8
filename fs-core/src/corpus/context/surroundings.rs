//! Which element `in.NAME` stands for.

use std::sync::Arc;

use super::milestones::{MILESTONES, Milestones};
use super::steps::Steps;
use super::store::{Answer, Fault, Store};
use super::walk::{Element, Walker};
use crate::corpus::annotated::Annotated;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::file::{ElementTable, RowId, RowKind};
use crate::pointers::View;
use crate::value::same_name;
use crate::warning::WarningKind;

/// An element around a word, or a milestone before it. It may lie in a file that includes the word's.
#[derive(Clone, Copy)]
pub(in crate::corpus) struct Anchor<'d> {
    view: &'d Arc<View>,
    table: &'d ElementTable,
    row: RowId,
}

impl<'d> Anchor<'d> {
    pub fn is_milestone(self) -> bool {
        MILESTONES.contains(&self.name())
    }

    /// Tells it from every other element that this process reads.
    #[inline]
    pub fn key(self) -> (u64, RowId) {
        (Store::of(self.table).serial, self.row)
    }

    pub fn name(self) -> &'d str {
        self.table.name(self.row)
    }

    /// The attributes, each by the step that leads to it.
    pub fn attributes(self) -> impl Iterator<Item = (&'d str, &'d str)> {
        super::walk::attribute_steps(self.table, self.row)
    }

    /// What the steps lead to. Warnings go to `document`.
    pub fn answer(self, steps: &Steps, document: &Document) -> Result<Arc<Answer>> {
        let store = Store::of(self.table);
        if let Some(known) = store.recall(self.row, steps) {
            return Ok(known);
        }
        let value = Walker::new(document).answer(self.element(), steps)?;
        Ok(store.remember(self.row, steps, value))
    }

    /// Warns that some steps from here could not be followed.
    pub fn report(self, error: &Error, document: &Document) {
        let fault = Fault { kind: WarningKind::LostContext, subject: "limit", view: self.view, row: self.row };
        document.report(&fault, || {
            error.to_message().after(&format!("a path from this `{}` gives nothing: ", self.name()))
        });
    }

    /// The steps that can follow a path from here. It raises no warning.
    pub fn steps_after(self, path: &str, document: &Document) -> Vec<String> {
        Walker::quiet(document).steps_after(self.element(), path).unwrap_or_default()
    }

    fn element(self) -> Element {
        Element { view: Arc::clone(self.view), row: self.row }
    }

    #[inline]
    fn parent(self) -> Option<Self> {
        let parent = self.table.parent(self.row);
        if parent == self.row { self.includer() } else { Some(Self { row: parent, ..self }) }
    }

    /// The element of another file in which this file is included as a part.
    fn includer(self) -> Option<Self> {
        let (view, include) = self.view.outer.as_ref()?;
        let table = view.table().ok()?;
        let find = || {
            // The parts are in this order, unless fragments include some of them.
            let sorted_index = view.parts.binary_search_by_key(include, |part| part.include).ok();
            let index = sorted_index.or_else(|| view.parts.iter().position(|part| part.include == *include))?;
            *table.part_parents.get(index)?
        };
        let row = (*Store::of(self.table).includer.get_or_init(find))?;
        Some(Self { view, table, row })
    }
}

impl<'d> Annotated<'d> {
    /// The elements around the word, innermost first.
    #[inline]
    fn enclosing(&self) -> impl Iterator<Item = Anchor<'d>> + use<'d> {
        let word = Anchor { view: &self.document.view, table: self.table, row: self.row };
        std::iter::successors(word.parent(), |anchor| anchor.parent())
    }

    /// The last milestone of one kind before the word, in the same text.
    fn milestone(&self, kind: usize) -> Option<Anchor<'d>> {
        let view = &self.document.view;
        let table = self.table;
        let find = || Milestones::of(table, self.document.options().reading);
        let row = Store::of(table).milestones.get_or_init(find)[kind].before(table, self.row)?;
        let text = table.ancestors(self.row).find(|&around| table.kind(around) == RowKind::Text);
        text.is_none_or(|text| text < row).then_some(Anchor { view, table, row })
    }

    /// The element that `in.NAME` stands for.
    #[inline]
    pub(in crate::corpus) fn anchor(&self, name: &str) -> Option<Anchor<'d>> {
        if let Some(word) = self.in_whole_text() {
            return word.anchor(name);
        }
        match MILESTONES.iter().position(|&milestone| milestone == name) {
            Some(kind) => self.milestone(kind),
            None => self.enclosing().find(|anchor| same_name(anchor.name(), name)),
        }
    }

    /// The [key](Anchor::key) of the element directly around the word. Words that have the same one have
    /// the same [anchors](Self::anchor), milestones apart. The root and a word from an extract have none.
    #[inline]
    pub(in crate::corpus) fn parent_key(&self) -> Option<(u64, RowId)> {
        let parent = self.table.parent(self.row);
        (!self.table.is_extract && parent != self.row).then(|| (Store::of(self.table).serial, parent))
    }

    /// The element for each `in.NAME` that the word has, innermost first.
    pub(in crate::corpus) fn anchors(&self) -> Vec<Anchor<'d>> {
        if let Some(word) = self.in_whole_text() {
            return word.anchors();
        }
        let mut anchors: Vec<Anchor<'d>> = Vec::with_capacity(16);
        for anchor in self.enclosing() {
            if !anchors.iter().any(|nearer| same_name(nearer.name(), anchor.name())) {
                anchors.push(anchor);
            }
        }
        anchors.extend((0..MILESTONES.len()).filter_map(|kind| self.milestone(kind)));
        anchors
    }

    /// Passes on the element, the step and the value of each `in.ELEMENT.ATTRIBUTE` that the word has.
    pub fn each_surrounding(&self, mut take: impl FnMut(&'d str, &'d str, &'d str)) {
        for anchor in self.anchors() {
            for (step, value) in anchor.attributes() {
                take(anchor.name(), step, value);
            }
        }
    }
}
