//! Narrowing a word's analyses to the reading that its corpus has chosen.

use foldhash::HashMap;

use super::analysis::{Analysis, Details};
use super::carriers::Analyses;
use crate::document::Document;
use crate::file::{ElementTable, Known, RowId};
use crate::pointers::{Linked, new_serial, split_pointers};
use crate::value::{Head, Kind, NodeId, ROOT, Value, XML_ID, shorten};
use crate::warning::{Warning, WarningKind, Warnings};

/// Bounds the memory for narrowed tags.
const MOST_REMEMBERED: usize = 1 << 14;

/// Applies the `select` attributes of words and structures, and the path that the options name.
pub(super) struct Chooser<'d> {
    document: &'d Document,
    table: &'d ElementTable,
    path: Option<&'d str>,
    /// By the key of the analysis as it is written.
    narrowed_tags: HashMap<u64, Analysis>,
    first_analysed_word: Option<RowId>,
    has_met_path: bool,
}

/// The id that a pointer ends in.
fn id_in(pointer: &str) -> &str {
    pointer.rsplit(['#', ':']).next().unwrap_or(pointer)
}

impl<'d> Chooser<'d> {
    pub fn new(document: &'d Document, table: &'d ElementTable) -> Self {
        let path = document.options().selecting_path.as_deref();
        Self {
            document,
            table,
            path,
            narrowed_tags: HashMap::default(),
            first_analysed_word: None,
            has_met_path: false,
        }
    }

    #[inline]
    pub fn narrow(&mut self, word: RowId, analyses: &mut Analyses, warnings: &mut Warnings) {
        if let Some(pointers) = self.table.known(word, Known::Select) {
            self.narrow_by_word(word, pointers, analyses, warnings);
        }
        for analysis in analyses {
            if analysis.has_select() || self.path.is_some() {
                *analysis = self.narrowed(word, analysis, warnings);
            }
        }
    }

    /// Reports a path that no analysis has had.
    pub fn finish(&mut self, warnings: &mut Warnings) {
        if !self.has_met_path
            && let Some(path) = self.path
            && let Some(word) = self.first_analysed_word.take()
        {
            let message =
                format!("no analysis in this file has a pointer at `{path}`, so no reading is selected by it");
            let place = self.document.place_of(self.table, word);
            warnings.add_about(WarningKind::UnusedName, path, || Warning::new(WarningKind::UnusedName, message, place));
        }
    }

    /// Keeps the analyses that the word's `select` points at or into.
    #[inline(never)]
    fn narrow_by_word(&self, word: RowId, pointers: &str, analyses: &mut Analyses, warnings: &mut Warnings) {
        let ids: Vec<&str> = split_pointers(pointers).map(id_in).collect();
        let mut kept = Analyses::new();
        for analysis in analyses.iter() {
            match analysis.value() {
                _ if analysis.id().is_some_and(|id| ids.contains(&id)) => kept.push(analysis.clone()),
                Ok(value) => {
                    let mut narrowing = Narrowing::of(value);
                    if narrowing.keep_holders(ROOT, &ids, &[]) {
                        kept.push(
                            narrowing
                                .finish()
                                .map_or_else(|| analysis.clone(), |value| analysis.with_value(value, None)),
                        );
                    }
                }
                // It may be the one that was meant, and its fault must not vanish.
                Err(_) => kept.push(analysis.clone()),
            }
        }
        if !kept.is_empty() {
            *analyses = kept;
        } else if !analyses.is_empty() {
            self.warn_of_lost(word, pointers, warnings);
        }
    }

    #[inline(never)]
    fn narrowed(&mut self, word: RowId, analysis: &Analysis, warnings: &mut Warnings) -> Analysis {
        if let Some(known) = analysis.key().and_then(|key| self.narrowed_tags.get(&key)) {
            return known.clone();
        }
        let Ok(value) = analysis.value() else { return analysis.clone() };
        self.first_analysed_word.get_or_insert(word);
        let mut narrowing = Narrowing::of(value);
        for node in 0..value.node_count() as NodeId {
            let Some(pointers) = value.view().sibling(node).attribute("select") else { continue };
            let ids: Vec<&str> = split_pointers(pointers).map(id_in).collect();
            if !narrowing.keep_holders(node, &ids, &[]) {
                self.warn_of_lost(word, pointers, warnings);
            }
        }
        let choosers = self.path.map(|path| nodes_at(value, path)).unwrap_or_default();
        let pointers: Vec<&str> = choosers.iter().filter_map(|&node| pointer_at(value, node)).collect();
        if let Some(first) = pointers.first() {
            self.has_met_path = true;
            let ids: Vec<&str> = pointers.iter().copied().map(id_in).collect();
            if !narrowing.keep_holders(ROOT, &ids, &choosers) {
                self.warn_of_lost(word, first, warnings);
            }
        }
        let key = analysis.key().map(|_| new_serial());
        let narrowed = narrowing.finish().map_or_else(|| analysis.clone(), |value| analysis.with_value(value, key));
        if let Some(key) = analysis.key() {
            if self.narrowed_tags.len() >= MOST_REMEMBERED {
                self.narrowed_tags.clear();
            }
            self.narrowed_tags.insert(key, narrowed.clone());
        }
        narrowed
    }

    fn warn_of_lost(&self, word: RowId, pointers: &str, warnings: &mut Warnings) {
        warnings.add(WarningKind::LostSelection, || {
            let message = format!(
                "`{}` is to select a reading of this word, but is none of them, so all are kept",
                shorten(pointers)
            );
            Warning::new(WarningKind::LostSelection, message, self.document.place_of(self.table, word))
        });
    }
}

impl Analysis {
    /// The same analysis with another value.
    fn with_value(&self, value: Value, key: Option<u64>) -> Self {
        Details { built: (Ok(Linked::from(value)), Warnings::default()).into(), key, ..Details::clone(&self.0) }.into()
    }
}

/// The values at a path such as `disamb.choice`, in every member of the alternations and collections on the way.
fn nodes_at(value: &Value, path: &str) -> Vec<NodeId> {
    let mut nodes = vec![ROOT];
    for name in path.split('.') {
        let structures = members(value, nodes);
        nodes = structures.into_iter().filter_map(|node| Some(value.node(node).feature(name)?.target())).collect();
    }
    members(value, nodes)
}

/// The nodes, with the members of each alternation or collection in its place.
fn members(value: &Value, mut nodes: Vec<NodeId>) -> Vec<NodeId> {
    let mut seen = foldhash::HashSet::default();
    let mut found = Vec::new();
    while let Some(node) = nodes.pop() {
        if !seen.insert(node) {
            continue;
        }
        if has_members(value, node) && pointer_at(value, node).is_none() {
            nodes.extend(value.node(node).children());
        } else {
            found.push(node);
        }
    }
    found
}

fn has_members(value: &Value, node: NodeId) -> bool {
    matches!(value.node(node).head(), Head::Alternation | Head::Collection(_))
}

/// The pointer that a value is, or that it was copied by.
fn pointer_at(value: &Value, node: NodeId) -> Option<&str> {
    match value.view().sibling(node).kind() {
        Kind::Pointer(pointer) => Some(pointer),
        _ => value.node(node).metadata().pointer(),
    }
}

/// A value from which members are being dropped.
struct Narrowing<'v> {
    written: &'v Value,
    narrowed: Option<Value>,
}

impl<'v> Narrowing<'v> {
    fn of(written: &'v Value) -> Self {
        Self { written, narrowed: None }
    }

    /// In each alternation or collection under `top` that holds a value with one of the ids, keeps just the
    /// members that hold one. A copy of such a value counts too, unless it is among the `choosers`. Says whether
    /// there is any such value.
    fn keep_holders(&mut self, top: NodeId, ids: &[&str], choosers: &[NodeId]) -> bool {
        let value = self.written;
        let is_wanted = |id: Option<&str>| id.is_some_and(|id| ids.contains(&id.trim_ascii()));
        let mut parents = HashMap::<NodeId, Vec<NodeId>>::from_iter([(top, Vec::new())]);
        let mut targets = Vec::new();
        let mut unvisited = vec![top];
        while let Some(node) = unvisited.pop() {
            let is_copy = !choosers.contains(&node) && is_wanted(pointer_at(value, node).map(id_in));
            if is_copy || is_wanted(value.view().sibling(node).id()) {
                targets.push(node);
            }
            for edge in value.node(node).edges() {
                if is_wanted(edge.metadata().attribute(XML_ID)) {
                    targets.push(edge.target());
                }
                if !parents.contains_key(&edge.target()) {
                    unvisited.push(edge.target());
                }
                parents.entry(edge.target()).or_default().push(node);
            }
        }

        let mut holders = foldhash::HashSet::default();
        while let Some(node) = targets.pop() {
            if holders.insert(node) {
                targets.extend(&parents[&node]);
            }
        }
        for &node in holders.iter().filter(|&&node| has_members(value, node)) {
            let current = self.narrowed.as_ref().unwrap_or(value).node(node);
            let kept: Vec<NodeId> = current.children().filter(|member| holders.contains(member)).collect();
            if !kept.is_empty() && kept.len() < current.edges().len() {
                self.narrowed.get_or_insert_with(|| value.clone()).node_mut(node).set_members(kept);
            }
        }
        !holders.is_empty()
    }

    /// The narrowed value, unless nothing was dropped. An alternation of one member becomes that member.
    fn finish(self) -> Option<Value> {
        Some(self.narrowed?.redirect(|node| match (node.head(), node.edges()) {
            (Head::Alternation, [only]) => Some(only.target()),
            _ => None,
        }))
    }
}
