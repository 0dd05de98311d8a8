//! The passages of a file, and the tree of the elements in and around them, kept up to date through marks.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Included};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::schema::{Content, TeiElement};
use super::spots::MappedText;
use super::ties::Ties;
use crate::value::Name;
use crate::xml::{ElementKey, Scope};

pub(super) type NodeId = u32;
pub(super) type PassageId = u32;

#[derive(Clone, Default)]
pub(in crate::document) struct Outline {
    /// In the order of their start tags. Those without text are here too.
    pub(super) passages: Vec<PassageText>,
    pub(super) surroundings: Vec<Surroundings>,
    pub(super) ties: Ties,
    nodes: Vec<Node>,
    by_key: BTreeMap<ElementKey, NodeId>,
}

#[derive(Clone)]
pub(super) struct PassageText {
    pub root: NodeId,
    pub text: MappedText,
    /// What the reading leaves out is kept only if it has words, so that those can be unmarked.
    pub is_read: bool,
}

/// What a new child of an element takes over from it.
#[derive(Clone, PartialEq)]
pub(super) struct Surroundings {
    /// The prefix of TEI's elements with its colon, or nothing. It is `None` where they have no name.
    pub prefix: Option<Name>,
    pub scope: Arc<Scope>,
}

/// An element. One that the reading leaves out has a node, but mostly those in it have none.
#[derive(Clone)]
pub(super) struct Node {
    pub key: ElementKey,
    /// The key of its end tag. An empty element has that of its `>`.
    pub end: ElementKey,
    pub parent: Option<NodeId>,
    /// The passage that its own text belongs to.
    pub passage: PassageId,
    /// An index of [`Outline::surroundings`].
    pub surroundings: u32,
    pub element: Option<TeiElement>,
    pub content: Content,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Word,
    /// A `choice` or an `app` whose words are those of a child that is not read. They would cease to be words if
    /// the child that is read got any, so it counts as one word.
    BorrowedWords,
    Sentence,
    /// A structure, which is an analysis of its parent and so must keep that parent.
    Structure,
    /// Its text is no part of the passage around it, but would be a part of a word that was put around it.
    Apart,
    /// A text beside its word's own, which would become running text without that word.
    Tier,
    Other,
}

impl Node {
    pub fn is_word(&self) -> bool {
        matches!(self.role, Role::Word | Role::BorrowedWords)
    }

    /// How a message calls it.
    pub fn description(&self) -> String {
        self.element
            .map_or_else(|| "an element that TEI does not know".into(), |element| format!("`{}`", element.name()))
    }
}

impl Outline {
    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    pub(super) fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    pub(super) fn find(&self, key: ElementKey) -> Option<NodeId> {
        self.by_key.get(&key).copied()
    }

    pub(super) fn text_around(&self, id: NodeId) -> &MappedText {
        &self.passages[self.node(id).passage as usize].text
    }

    pub(super) fn is_read(&self, node: &Node) -> bool {
        self.passages[node.passage as usize].is_read
    }

    pub(super) fn is_passage(&self, id: NodeId) -> bool {
        self.passages[self.node(id).passage as usize].root == id
    }

    /// The node and those around it, innermost first.
    pub(super) fn outwards(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self.node(id).parent)
    }

    /// The nodes whose tags have this key between them, innermost first.
    pub(super) fn around(&self, key: ElementKey) -> impl Iterator<Item = NodeId> {
        let last_begun = self.by_key.range(..key).next_back().map(|(_, &id)| id);
        last_begun.into_iter().flat_map(|id| self.outwards(id)).skip_while(move |&id| self.node(id).end < key)
    }

    /// The nodes that start among these keys, at any depth.
    pub(super) fn starting_in(&self, keys: RangeInclusive<ElementKey>) -> impl DoubleEndedIterator<Item = NodeId> {
        self.by_key.range(keys).map(|(_, &id)| id)
    }

    pub(super) fn descendants(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.starting_in(self.node(id).key..=self.node(id).end).skip(1)
    }

    /// The node that starts first after `after`, and its later siblings, as far as they start by `last`.
    pub(super) fn siblings(&self, after: ElementKey, last: ElementKey) -> impl Iterator<Item = NodeId> {
        let first_after = move |key: ElementKey| {
            let mut later = (key < last).then(|| self.by_key.range((Excluded(key), Included(last))))?;
            later.next().map(|(_, &id)| id)
        };
        std::iter::successors(first_after(after), move |&id| first_after(self.node(id).end))
    }

    pub(super) fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.siblings(self.node(id).key, self.node(id).end)
    }

    /// Adds a node that holds no other yet.
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        let id = self.nodes.len() as NodeId;
        self.by_key.insert(node.key, id);
        self.nodes.push(node);
        id
    }

    /// Adds a node around those that lie between its tags.
    pub(super) fn wrap(&mut self, node: Node) {
        let id = self.add(node);
        self.move_children(id, Some(id));
    }

    /// Removes a node, and gives its children to its parent.
    pub(super) fn unwrap(&mut self, id: NodeId) {
        self.move_children(id, self.node(id).parent);
        self.forget(id);
    }

    /// Removes a node that holds no other.
    pub(super) fn forget(&mut self, id: NodeId) {
        self.by_key.remove(&self.nodes[id as usize].key);
    }

    fn move_children(&mut self, from: NodeId, to: Option<NodeId>) {
        for child in self.children(from).collect::<Vec<_>>() {
            self.node_mut(child).parent = to;
        }
    }
}
