//! The nodes of the inputs, and the cells that their labels stand for.

use std::rc::Rc;

use foldhash::HashSet;

use super::{CellId, Store, Undo};
use crate::value::{Atom, NodeId, NodeRef, ROOT, Regions, Value};

pub(in crate::logic) type FrameId = u32;

/// A node of an input, and the frame in which its labels are bound.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(in crate::logic) struct Term {
    pub frame: FrameId,
    pub node: NodeId,
}

impl Term {
    /// Another node of the same input, in the same frame.
    pub fn part(self, node: NodeId) -> Self {
        Self { node, ..self }
    }
}

/// A scope for labels. A negation gets one inside its own, since it binds labels only for itself.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    value: &'a Value,
    outer: Option<FrameId>,
    /// The frame in which the input was loaded.
    input: FrameId,
}

/// The members of a long alternation, ready for looking up one word.
pub(in crate::logic) struct WordIndex<'a> {
    pub words: HashSet<&'a Atom>,
    pub others: Vec<NodeId>,
}

impl<'a> Store<'a> {
    /// Gives an input a frame, and returns its root.
    pub fn load(&mut self, value: &'a Value) -> Term {
        let frame = self.frames.len() as FrameId;
        self.frames.push(Frame { value, outer: None, input: frame });
        Term { frame, node: ROOT }
    }

    /// The same term in a scope of its own.
    pub fn nested(&mut self, term: Term) -> Term {
        let frame = self.frames.len() as FrameId;
        self.frames.push(Frame { outer: Some(term.frame), ..self.frames[term.frame as usize] });
        Term { frame, ..term }
    }

    /// The term in the frame of its input, which lasts as long as the store.
    fn in_input(&self, term: Term) -> Term {
        Term { frame: self.frames[term.frame as usize].input, ..term }
    }

    #[inline]
    pub fn value(&self, term: Term) -> &'a Value {
        self.frames[term.frame as usize].value
    }

    #[inline]
    pub fn node(&self, term: Term) -> NodeRef<'a> {
        self.value(term).node(term.node)
    }

    /// The cell that a label stands for, in its own frame or in one around it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn binding(&self, mut term: Term) -> Option<CellId> {
        loop {
            if let Some(cell) = self.bindings.get(term) {
                return Some(cell);
            }
            term.frame = self.frames[term.frame as usize].outer?;
        }
    }

    /// Makes a label that has no binding stand for a cell.
    #[inline]
    pub fn bind(&mut self, term: Term, cell: CellId) {
        self.bindings.add(term, cell);
        self.log(|| Undo::Binding(term));
        self.edit(self.find(cell)).is_shared = true;
    }

    /// Whether no label ties the parts of a term to anything outside it.
    pub fn is_closed(&mut self, term: Term) -> bool {
        let value = self.value(term);
        let input = self.in_input(term).frame;
        let regions = self.regions.entry(input).or_insert_with(|| value.has_labels().then(|| Regions::of(value)));
        regions.as_ref().is_none_or(|regions| regions.is_closed(term.node))
    }

    /// The index of an alternation, which is built when it is first asked for.
    pub fn word_index(&mut self, alternation: Term) -> Rc<WordIndex<'a>> {
        let value = self.value(alternation);
        let build = || {
            let mut index = WordIndex { words: HashSet::default(), others: Vec::new() };
            for member in value.node(alternation.node).children() {
                if let Some(word) = value.node(member).lone_atom() {
                    index.words.insert(word);
                } else {
                    index.others.push(member);
                }
            }
            Rc::new(index)
        };
        Rc::clone(self.word_indexes.entry(self.in_input(alternation)).or_insert_with(build))
    }
}

impl<'a> NodeRef<'a> {
    /// Its atom, if that is exactly one thing and has no label.
    pub(in crate::logic) fn lone_atom(self) -> Option<&'a Atom> {
        self.atom().filter(|atom| atom.is_definite() && !self.is_shared())
    }
}
