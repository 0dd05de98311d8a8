//! What counts as an attribute of a word without being one: its tiers, and the spans that cover it.

use std::ops::Range;

use indexmap::IndexSet;

use super::memo::Memo;
use super::stand_off::Purpose;
use super::text::Texts;
use super::words::WordElements;
use crate::document::Document;
use crate::file::{ElementTable, RowId, RowKind, TierRows};
use crate::value::Name;
use crate::warning::Warnings;

/// The tiers of all the words of a file.
#[derive(Default)]
pub(super) struct Tiers {
    /// In the order of the words.
    entries: Vec<Entry>,
    names: IndexSet<Name, foldhash::fast::RandomState>,
    /// The values, one after another.
    values: String,
    pub warnings: Warnings,
}

struct Entry {
    word: RowId,
    /// The index of its name, or [`TEXT`].
    name: u32,
    value_end: usize,
}

/// Stands for the name of the entry that holds the word's text.
const TEXT: u32 = u32::MAX;

/// The tiers of one word.
#[derive(Clone)]
pub(super) struct WordTiers<'d> {
    all: &'d Tiers,
    entries: Range<u32>,
}

impl Tiers {
    pub fn of(document: &Document, elements: WordElements<'_>) -> Self {
        let table = elements.table;
        let form = document.options().form.as_deref();
        let stand_off = Memo::of(table).stand_off(document, table, Purpose::Words);
        let may_have_children = form.is_some() || table.has_several_namespaces();
        let mut tiers = Self::default();
        if !may_have_children && !stand_off.has_spans() {
            return tiers;
        }
        let mut texts = Texts::new(document);
        let mut named: Vec<(&str, String)> = Vec::new();
        for word in (0..table.len()).filter(|&row| elements.include(row)) {
            if may_have_children && let Some((children, main)) = children_as_tiers(elements, word, form) {
                let mut text = String::new();
                for child in children {
                    let value = texts.own(table, child, &mut tiers.warnings);
                    if table.tier_name(child) == main {
                        text.push_str(&value);
                    }
                    add_value(&mut named, table.tier_name(child), &value);
                }
                tiers.push(word, TEXT, &text);
            }
            for &span in stand_off.spans_over(word) {
                add_value(&mut named, layer_name(table, span), &texts.own(table, span, &mut tiers.warnings));
            }
            for (name, value) in named.drain(..).filter(|(name, _)| table.attribute(word, name).is_none()) {
                let index = tiers.names.get_index_of(name).unwrap_or_else(|| tiers.names.insert_full(name.into()).0);
                tiers.push(word, index as u32, &value);
            }
        }
        tiers
    }

    fn push(&mut self, word: RowId, name: u32, value: &str) {
        self.values.push_str(value);
        self.entries.push(Entry { word, name, value_end: self.values.len() });
    }

    #[inline]
    pub fn of_word(&self, word: RowId) -> Option<WordTiers<'_>> {
        if self.entries.is_empty() {
            return None;
        }
        let first = self.entries.partition_point(|entry| entry.word < word);
        let count = self.entries[first..].iter().take_while(|entry| entry.word == word).count();
        (count > 0).then(|| WordTiers { all: self, entries: first as u32..(first + count) as u32 })
    }

    fn entry(&self, index: u32) -> (u32, &str) {
        let entry = &self.entries[index as usize];
        let start = index.checked_sub(1).map_or(0, |before| self.entries[before as usize].value_end);
        (entry.name, &self.values[start..entry.value_end])
    }
}

impl<'d> WordTiers<'d> {
    /// The names and values, without those for which the word has an attribute of its own.
    pub fn iter(&self) -> impl Iterator<Item = (&'d str, &'d str)> + use<'d> {
        let all = self.all;
        let entries = self.entries.clone().map(|index| all.entry(index));
        entries.filter_map(|(name, value)| Some((all.names.get_index(name as usize)?.as_str(), value)))
    }

    pub fn get(&self, name: &str) -> Option<&'d str> {
        self.iter().find(|&(own, _)| own == name).map(|(_, value)| value)
    }

    /// The word's text, if that is one of its tiers.
    pub fn text(&self) -> Option<&'d str> {
        let (name, value) = self.all.entry(self.entries.start);
        (name == TEXT).then_some(value)
    }
}

/// The children of a word that are tiers, and the name of the one that is its text.
fn children_as_tiers<'t>(elements: WordElements<'t>, word: RowId, form: Option<&str>) -> Option<(TierRows, &'t str)> {
    let table = elements.table;
    let kind = table.kind(word);
    let has_pointed_text = kind == RowKind::Span || (kind.may_point() && table.attribute(word, "from").is_some());
    if table.descendants(word).is_empty() || has_pointed_text || (kind.is_block() && elements.need_analyses()) {
        return None;
    }
    if let Some(form) = form {
        let mut children = table.children_and_options(word);
        children.retain(|&mut child| table.kind(child) != RowKind::Note && table.has_text(child, elements.reading));
        let by_name = || children.iter().find(|&&child| table.name(child) == form);
        if let Some(&main) = children.iter().find(|&&child| table.tier_name(child) == form).or_else(by_name) {
            return Some((children, table.tier_name(main)));
        }
    }
    let children = table.tiers_of(word, elements.reading);
    table.main_tier_name(&children).map(|main| (children, main))
}

/// The `type` of a span, or else that of its `spanGrp`.
fn layer_name(table: &ElementTable, span: RowId) -> &str {
    let groups = table.ancestors(span).take_while(|&row| matches!(table.name(row), "spanGrp" | "span"));
    let mut types = std::iter::once(span).chain(groups).filter_map(|row| table.attribute(row, "type"));
    types.find(|name| !name.is_empty()).map_or("span", |name| name.trim_start_matches('#'))
}

/// Adds a tier. Several values under one name are joined by `|`, as the alternatives in a cell are.
fn add_value<'t>(named: &mut Vec<(&'t str, String)>, name: &'t str, value: &str) {
    if value.is_empty() {
        return;
    }
    match named.iter_mut().find(|(known, _)| *known == name) {
        Some((_, known)) if known == value => {}
        Some((_, known)) => {
            known.push('|');
            known.push_str(value);
        }
        None => named.push((name, value.to_owned())),
    }
}
