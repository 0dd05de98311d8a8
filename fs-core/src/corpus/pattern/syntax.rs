//! From the text notation to the rows and slots of a pattern.

use std::ops::{Range, RangeInclusive};

use foldhash::{HashMap, HashSet};

use super::expression::Expression;
use super::leaves::{Leaf, Written};
use crate::corpus::context::{Asked, End, Request, check_path};
use crate::error::{Category, Error, Result};
use crate::limits::{Limits, deeper, exceeded};
use crate::place::LineColumn;
use crate::value::{Head, Node, NodeId, NodeRef, Org, Value, WrittenExpression, WrittenRepeat, parse_pattern};

const MOST_REPEATS: usize = 100;
const LONGEST_ROW: usize = 1_000;
/// Labels can make a short pattern name very many paths.
const MOST_PATHS: usize = 10_000;

pub(super) struct Syntax {
    pub text: String,
    /// The notation as it is written. Each label is a conjunction of the values given for it.
    pub value: Value,
    pub slots: Vec<Slot>,
    /// The rows of words, of which one must match, the longest first. A single word is a row of one.
    pub rows: Vec<Row>,
    pub leaves: HashMap<NodeId, Leaf>,
    pub expressions: HashMap<NodeId, Expression>,
    pub has_labels: bool,
    pub has_types: bool,
}

pub(super) struct Row {
    pub slots: Range<usize>,
    /// The most words that it can match.
    pub longest: usize,
}

/// What one word, or each of some words in a row, must be.
pub(super) struct Slot {
    pub node: NodeId,
    /// How many words fill it.
    pub times: RangeInclusive<usize>,
    /// The parts of a word that it looks at.
    pub request: Request,
}

/// The labels of one row.
#[derive(Default)]
struct Labels {
    bound: HashSet<NodeId>,
    /// Those that have a `~` before them.
    opposed: Vec<NodeId>,
    /// The labels and structures around the part that is being checked.
    open: Vec<NodeId>,
}

fn fault(message: &str, position: LineColumn) -> Error {
    Error::new(Category::Syntax, message).at(position)
}

impl Syntax {
    pub fn parse(text: &str) -> Result<Self> {
        let (value, marks) = parse_pattern(text, &Limits::default())?;
        let compile = |written: &WrittenExpression| Ok((written.node, Expression::compile(written)?));
        let mut syntax = Self {
            text: text.into(),
            has_labels: value.has_labels(),
            has_types: value.has_head(|head| matches!(head, Head::Structure(Some(_)))),
            expressions: marks.expressions.iter().map(compile).collect::<Result<_>>()?,
            value,
            slots: Vec::new(),
            rows: Vec::new(),
            leaves: HashMap::default(),
        };
        let mut repeats: HashMap<NodeId, &WrittenRepeat> =
            marks.repeats.iter().map(|repeat| (repeat.member, repeat)).collect();
        for (row, words) in syntax.written_rows() {
            syntax.add_row(row, &words, &mut repeats)?;
        }
        if let Some(stray) = marks.repeats.iter().find(|repeat| repeats.contains_key(&repeat.member)) {
            return Err(fault("only a word of a row can be optional or repeated", stray.position));
        }
        syntax.rows.sort_by_key(|row| std::cmp::Reverse(row.longest));
        Ok(syntax)
    }

    pub fn written(&self) -> Written<'_> {
        Written { value: &self.value, expressions: &self.expressions }
    }

    /// Each row with its words. The alternatives that are single words make one row together.
    fn written_rows(&mut self) -> Vec<(NodeId, Vec<NodeId>)> {
        let root = self.value.root().edges()[0].target();
        let mut rows = Vec::new();
        let mut singles = Vec::new();
        for id in self.value.members_or_self(root) {
            match self.value.node(id) {
                row if *row.head() == Head::Collection(Org::List) => rows.push((id, row.children().collect())),
                _ => singles.push(id),
            }
        }
        match singles[..] {
            [] => {}
            [only] => rows.push((only, vec![only])),
            _ => rows.push((root, vec![self.value.push(Node::with_members(Head::Alternation, singles))])),
        }
        rows
    }

    /// Takes the repeats of its words out of `repeats`.
    fn add_row(&mut self, row: NodeId, words: &[NodeId], repeats: &mut HashMap<NodeId, &WrittenRepeat>) -> Result<()> {
        let first_slot = self.slots.len();
        let mut labels = Labels::default();
        let mut longest = 0;
        for &node in words {
            let times = repeats.remove(&node).map_or(Ok(1..=1), checked_times)?;
            longest += times.end();
            if longest > LONGEST_ROW {
                return Err(exceeded("the number of words in a row", LONGEST_ROW).at(self.position(node)));
            }
            let mut structures = Vec::new();
            self.check_word(node, &mut structures, &mut labels)?;
            self.slots.push(Slot { node, times, request: self.request(&structures)? });
        }
        if longest == 0 {
            return Err(fault("a sequence needs at least one word", self.position(row)));
        }
        if let Some(&label) = labels.opposed.iter().find(|label| !labels.bound.contains(label)) {
            return Err(fault("`~#1` needs a `#1` in the same sequence to disagree with", self.position(label)));
        }
        self.rows.push(Row { slots: first_slot..self.slots.len(), longest });
        Ok(())
    }

    fn position(&self, id: NodeId) -> LineColumn {
        self.value.node(id).metadata().position
    }

    fn has_label(&self, id: NodeId) -> bool {
        self.value.reaches(id, |part| part.is_shared())
    }

    /// Checks what stands for a word, and lists the structures in it that describe the word as a whole.
    fn check_word(&mut self, id: NodeId, structures: &mut Vec<NodeId>, labels: &mut Labels) -> Result<()> {
        let node = self.value.node(id).to_node();
        match node.head() {
            Head::Any => Ok(()),
            Head::Negation if self.has_label(id) => {
                Err(fault("a word under `~` can have no labels: put the `~` before the label", self.position(id)))
            }
            Head::Alternation | Head::Negation => {
                for member in node.children() {
                    deeper(|| self.check_word(member, structures, labels))?;
                }
                Ok(())
            }
            Head::Structure(_) => {
                structures.push(id);
                self.check_part(id, labels)
            }
            _ => Err(fault("expected a word, which is written in brackets", self.position(id))),
        }
    }

    /// Checks where the labels stand in a part of a word, and notes its leaves.
    fn check_part(&mut self, id: NodeId, labels: &mut Labels) -> Result<()> {
        let node = self.value.node(id).to_node();
        let is_compound =
            |part: NodeRef<'_>| part.is_shared() || matches!(part.head(), Head::Structure(_) | Head::Collection(_));
        match node.head() {
            Head::Conjunction if labels.open.contains(&id) => {
                return Err(fault("a label of a pattern cannot hold itself", self.position(id)));
            }
            Head::Conjunction if labels.bound.contains(&id) => return Ok(()),
            Head::Conjunction => {
                self.check_no_expression_under(id)?;
                labels.bound.insert(id);
            }
            Head::Negation if self.value.node(node.edges()[0].target()).is_shared() => {
                labels.opposed.push(node.edges()[0].target());
                return Ok(());
            }
            Head::Structure(_) => {
                for edge in node.edges() {
                    check_path(edge.name()).map_err(|error| error.at(edge.metadata().position))?;
                }
            }
            Head::Alternation if self.value.reaches(id, is_compound) => {}
            _ if self.has_label(id) => {
                let message = "a label must be the value of a feature, with at most a `~` before it";
                return Err(fault(message, self.position(id)));
            }
            _ => {
                self.leaves.insert(id, self.written().leaf(id));
                return Ok(());
            }
        }
        labels.open.push(id);
        for part in node.children() {
            deeper(|| self.check_part(part, labels))?;
        }
        labels.open.pop();
        Ok(())
    }

    fn check_no_expression_under(&self, label: NodeId) -> Result<()> {
        let is_under_label = |&id: &NodeId| self.value.reaches(label, |part| part.is(self.value.node(id)));
        match self.expressions.keys().copied().filter(is_under_label).min() {
            Some(id) => Err(fault("a regular expression cannot stand under a label", self.position(id))),
            None => Ok(()),
        }
    }

    /// What some structures look at in a word.
    fn request(&self, structures: &[NodeId]) -> Result<Request> {
        let mut request = Request::default();
        // The paths that may lead into `in`, `dep` and their kin, each with the place of its last step.
        let mut open = Vec::new();
        for edge in structures.iter().flat_map(|&structure| self.value.node(structure).edges()) {
            request.add_own(edge.name());
            if Asked::may_follow(edge.name()) {
                open.push((edge.name().to_string(), edge.target(), edge.metadata().position));
            }
        }
        let mut count = 0;
        while let Some((path, id, position)) = open.pop() {
            count += 1;
            if count > MOST_PATHS {
                return Err(exceeded("the number of paths in one word of a pattern", MOST_PATHS).at(position));
            }
            check_path(&path).map_err(|error| error.at(position))?;
            let node = self.value.node(id);
            if node.is_structure() {
                request.add_computed(&path, End::Structure);
                for edge in node.edges() {
                    open.push((format!("{path}.{}", edge.name()), edge.target(), edge.metadata().position));
                }
                continue;
            }
            // A label stands for the value, unless a structure is given for it.
            if node.edges().is_empty() || matches!(node.head(), Head::Collection(_) | Head::Merge(_)) {
                request.add_computed(&path, End::Value);
            }
            open.extend(node.children().map(|part| (path.clone(), part, position)));
        }
        Ok(request)
    }
}

fn checked_times(repeat: &WrittenRepeat) -> Result<RangeInclusive<usize>> {
    if *repeat.times.end() > MOST_REPEATS {
        return Err(exceeded("the bound of a repeat", MOST_REPEATS).at(repeat.position));
    }
    if repeat.times.is_empty() {
        return Err(fault("the first bound of a repeat is greater than the second", repeat.position));
    }
    Ok(repeat.times.clone())
}
