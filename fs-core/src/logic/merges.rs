//! Evaluating `vMerge`.

use foldhash::HashSet;

use super::Logic;
use crate::error::{Category, Error, Result};
use crate::limits::deeper;
use crate::value::{Atom, Head, Node, NodeId, Org, ROOT, Regions, Value};

/// The member lists that an operand can contribute, one for each of its alternatives.
type Contributions = Vec<Vec<NodeId>>;

struct Evaluation<'a> {
    logic: &'a Logic<'a>,
    value: Value,
    /// The merges and alternations that are being evaluated, by which a cycle is found.
    under_way: HashSet<NodeId>,
    /// A labelled alternation that has to be split for all its places at once.
    to_split: Option<NodeId>,
}

impl Logic<'_> {
    /// Replaces each merge by the collection, or the alternation of collections, that it stands for.
    pub(crate) fn evaluate_merges(&self, value: Value) -> Result<Value> {
        let is_merge = |head: &Head| matches!(head, Head::Merge(_));
        if !value.has_head(is_merge) {
            return Ok(value);
        }
        let regions = Regions::of(&value);
        let mut evaluation =
            Evaluation { logic: self, value: value.clone(), under_way: HashSet::default(), to_split: None };
        for &id in regions.nodes().iter().filter(|&&id| is_merge(value.node(id).head())) {
            let place = |error: Error| error.at(value.node(id).metadata().position).under(&regions.path(&value, id));
            evaluation.evaluate(id).map_err(place)?;
            if let Some(alternation) = evaluation.to_split {
                return self.split(&evaluation.value, alternation).map_err(place);
            }
        }
        let evaluated = evaluation.value.extract(ROOT);
        self.grant(&evaluated);
        Ok(evaluated)
    }

    /// The whole value once for each member of one of its alternations.
    fn split(&self, value: &Value, alternation: NodeId) -> Result<Value> {
        let target = value.node(alternation);
        let holds_it = |id| *value.node(id).head() == Head::Negation && value.reaches(id, |node| node.is(target));
        if (0..value.next_id()).any(holds_it) {
            return Err(unevaluable("a labelled alternation that is also negated"));
        }
        let mut cases = Vec::new();
        for member in target.children() {
            self.spend(value.node_count() * 16)?;
            let mut case = value.clone();
            case.node_mut(alternation).overwrite(Node::with_members(Head::Conjunction, [member]).shared());
            cases.push(deeper(|| self.evaluate_merges(case.without_trivial_conjunctions()))?);
        }
        Value::one_of(cases)
    }
}

fn unevaluable(operand: &str) -> Error {
    Error::new(Category::Unevaluable, format!("a merge cannot be evaluated with {operand} as an operand"))
}

impl Evaluation<'_> {
    fn evaluate(&mut self, id: NodeId) -> Result<()> {
        let &Head::Merge(org) = self.value.node(id).head() else { return Ok(()) };
        if !self.under_way.insert(id) {
            return Err(unevaluable("itself"));
        }
        let mut results: Contributions = vec![Vec::new()];
        for operand in self.value.node(id).children().collect::<Vec<_>>() {
            let contributions = deeper(|| self.contributions(operand))?;
            if self.to_split.is_some() {
                self.under_way.remove(&id);
                return Ok(());
            }
            results = self.combine(results, &contributions)?;
        }
        self.under_way.remove(&id);
        self.logic.spend(results.iter().map(Vec::len).sum())?;
        // A member may now stand in several collections, and in the operand that it came from.
        for &member in results.iter().flatten() {
            self.value.node_mut(member).mark_shared();
        }
        let (head, members) = if results.len() == 1 {
            (Head::Collection(org), results.swap_remove(0))
        } else {
            let mut collections = Vec::new();
            for members in results {
                collections.push(self.value.push(Node::with_members(Head::Collection(org), members)));
            }
            (Head::Alternation, collections)
        };
        self.value.node_mut(id).set_head(head);
        self.value.node_mut(id).set_members(members);
        Ok(())
    }

    /// Each list of `results` followed by each list of `more`.
    fn combine(&self, mut results: Contributions, more: &Contributions) -> Result<Contributions> {
        let size = |lists: &Contributions| lists.iter().map(Vec::len).sum::<usize>();
        self.logic.limits.check_alternatives(results.len() * more.len())?;
        self.logic.limits.check_nodes(size(&results) * more.len() + size(more) * results.len())?;
        if let [only] = &more[..] {
            for result in &mut results {
                result.extend(only);
            }
            return Ok(results);
        }
        let mut combined = Vec::new();
        for result in &results {
            for list in more {
                combined.push([&result[..], list].concat());
            }
        }
        Ok(combined)
    }

    fn contributions(&mut self, operand: NodeId) -> Result<Contributions> {
        self.logic.spend(1)?;
        self.evaluate(operand)?;
        let node = self.value.node(operand);
        Ok(match node.head() {
            Head::Any => return Err(unevaluable("`_`")),
            Head::Negation | Head::Conjunction => return Err(unevaluable("a negation")),
            Head::Atom(Atom::Default) => return Err(unevaluable("`default`")),
            Head::Collection(Org::Set) => vec![self.value.distinct_members(operand)],
            Head::Collection(_) => vec![node.children().collect()],
            Head::Alternation => self.alternative_contributions(operand)?,
            _ => vec![vec![operand]],
        })
    }

    /// An alternation of single values is one member. If any of its members spreads into other
    /// members, each gives alternatives of the whole merge.
    fn alternative_contributions(&mut self, alternation: NodeId) -> Result<Contributions> {
        let node = self.value.node(alternation).to_node();
        if !self.under_way.insert(alternation) {
            return Err(unevaluable("itself"));
        }
        let mut all = Vec::new();
        let mut spreads = false;
        for member in node.children() {
            let contributions = deeper(|| self.contributions(member))?;
            spreads |= contributions != [[member]];
            all.extend(contributions);
            self.logic.limits.check_alternatives(all.len())?;
        }
        self.under_way.remove(&alternation);
        if spreads && node.is_shared() {
            self.to_split.get_or_insert(alternation);
        }
        Ok(if spreads { all } else { vec![vec![alternation]] })
    }
}
