//! Between a range and the value that declares it.

use super::range::{Range, Shape, Words};
use crate::error::{Category, Error, Result};
use crate::limits::{Limits, deeper};
use crate::logic::Logic;
use crate::value::{Atom, AtomKind, Head, Name, NodeId, NodeRef, Origin, ROOT, Value};

impl Range {
    /// Reads a value as a range: an atom with no value is its whole kind, negated atoms stay
    /// within their kind, and a collection asks for members that each match one of its own.
    ///
    /// # Errors
    ///
    /// Fails if the value holds `default`, or is past the limits.
    pub fn from_value(value: &Value, limits: &Limits) -> Result<Self> {
        let logic = Logic::untyped(*limits);
        let value = logic.evaluate_merges(value.clone())?;
        RangeReader { value: &value, logic: &logic, open: Vec::new() }.read(ROOT)
    }

    /// The value that declares this range, for messages.
    pub fn to_value(&self) -> Value {
        self.declare(&|kind| Value::from_atom(Atom::Every(kind)))
    }

    /// What it allows, for a message. Lists that are too long to quote are counted.
    pub fn summary(&self) -> String {
        /// No more words than this could fit into a quotation.
        const MOST_QUOTED: usize = 40;
        if self.listed_count() <= MOST_QUOTED {
            let quoted = self.to_value().brief();
            let is_cut_short = quoted.ends_with('…');
            if !is_cut_short || self.listed_count() < 2 {
                return quoted;
            }
        }
        let mut phrases = Vec::new();
        let mut rest = self.without_words();
        for (words, kind, uncounted) in
            [(&self.symbols, "symbol", &mut rest.symbols), (&self.strings, "string", &mut rest.strings)]
        {
            match words.listed.len() {
                _ if words.all_but => uncounted.clone_from(words),
                0 => {}
                1 => phrases.push(format!("1 {kind}")),
                count => phrases.push(format!("{count} {kind}s")),
            }
        }
        if !rest.is_empty() {
            phrases.push(rest.to_value().brief());
        }
        phrases.join(" and ")
    }

    fn without_words(&self) -> Self {
        Self {
            binary: self.binary,
            numbers: self.numbers.clone(),
            shapes: self.shapes.clone(),
            collections: self.collections.clone(),
            ..Self::default()
        }
    }

    /// The value that declares this range in valid TEI, which has no `<symbol/>`.
    pub fn to_tei(&self) -> Value {
        self.declare(&|kind| match kind {
            AtomKind::Symbol => Value::group(Head::Alternation, [Value::symbol("any"), Value::symbol("any").negated()]),
            _ => Value::string(""),
        })
    }

    /// What `_` becomes, unless the range is open.
    pub(super) fn filler(&self) -> Value {
        let shapes = self.shapes.iter().map(|shape| shape.value.clone());
        let members = self.atoms(&|_| Value::any()).into_iter().chain(shapes);
        Value::one_of(members).unwrap_or_else(|_| Value::any().negated()).supplied_as(Origin::Demanded)
    }

    fn declare(&self, every: &dyn Fn(AtomKind) -> Value) -> Value {
        if self.any {
            return Value::any();
        }
        let shapes = self.shapes.iter().map(|shape| {
            let mut value = shape.value.clone();
            for (name, range) in &shape.features {
                if let Some(id) = value.root().feature(name).map(|edge| edge.target()) {
                    value.graft(id, deeper(|| range.declare(every)));
                }
            }
            value.extract(ROOT)
        });
        let collections = self.collections.iter().map(|(org, members)| {
            let members = (!members.any).then(|| deeper(|| members.declare(every)));
            Value::collection(*org, members)
        });
        let members = self.atoms(every).into_iter().chain(shapes).chain(collections);
        Value::one_of(members).unwrap_or_else(|_| Value::any().negated())
    }

    fn atoms(&self, every: &dyn Fn(AtomKind) -> Value) -> Vec<Value> {
        let truths = [true, false].into_iter().filter(|&truth| self.binary[usize::from(truth)]);
        let mut members: Vec<Value> = truths.map(Value::from).collect();
        for (words, kind) in [(&self.symbols, AtomKind::Symbol), (&self.strings, AtomKind::String)] {
            let listed = words.listed.iter().filter_map(|word| Atom::from_text(word, kind)).map(Value::from_atom);
            if words.all_but {
                members.push(Value::one_of(listed).map_or_else(|_| every(kind), Value::negated));
            } else {
                members.extend(listed);
            }
        }
        members.extend(self.numbers.iter().flat_map(declare_numbers));
        members
    }
}

/// The members that declare some numbers: as `~0` if they are all but a few.
fn declare_numbers(numbers: &Value) -> Vec<Value> {
    let members = numbers.members_or_self(ROOT);
    let negations = members.iter().filter(|&&id| *numbers.node(id).head() == Head::Negation);
    let holes = negations.flat_map(|&id| numbers.excluded_by(id)).filter(|&id| numbers.node(id).atom().is_some());
    let all_but = Value::one_of(holes.map(|id| numbers.extract(id))).map(Value::negated).ok();
    let says_the_same = |all_but: &Value| {
        Range::from_value(all_but, &Limits::default()).is_ok_and(|range| range.numbers.as_ref() == Some(numbers))
    };
    match all_but {
        Some(all_but) if says_the_same(&all_but) => vec![all_but],
        _ => members.iter().map(|&id| numbers.extract(id)).collect(),
    }
}

struct RangeReader<'a> {
    value: &'a Value,
    logic: &'a Logic<'a>,
    /// The nodes that are being read. One that is met again lies in a cycle, and allows anything there.
    open: Vec<NodeId>,
}

impl RangeReader<'_> {
    fn read(&mut self, id: NodeId) -> Result<Range> {
        // Labels can make a short range stand for a huge one.
        self.logic.spend(16)?;
        if self.open.contains(&id) {
            return Ok(Range::anything());
        }
        self.open.push(id);
        let range = deeper(|| self.read_node(id));
        self.open.pop();
        range
    }

    fn union_of(&mut self, node: NodeRef<'_>) -> Result<Range> {
        Range::union(node.children().map(|member| self.read(member)).collect::<Result<Vec<_>>>()?, &self.logic.limits)
    }

    fn read_node(&mut self, id: NodeId) -> Result<Range> {
        let node = self.value.node(id);
        let mut range = Range::default();
        match node.head() {
            Head::Any => range.any = true,
            Head::Atom(Atom::Every(kind)) => range = Range::every(*kind),
            Head::Atom(Atom::String(text)) if text.is_empty() => range.strings = Words::all(),
            Head::Atom(Atom::String(text)) => range.strings.allow(text),
            Head::Atom(Atom::Symbol(symbol)) => range.symbols.allow(symbol),
            Head::Atom(Atom::Binary(truth)) => range.binary[usize::from(*truth)] = true,
            Head::Atom(Atom::Number(_) | Atom::Interval(_)) => {
                range.numbers = Some(self.value.extract(id).supplied_as(Origin::Demanded));
            }
            Head::Atom(Atom::Default) => {
                return Err(
                    Error::new(Category::Declaration, "a range cannot hold `default`").at(node.metadata().position)
                );
            }
            Head::Alternation => range = self.union_of(node)?,
            Head::Collection(org) if node.edges().is_empty() => range = Range::anything().collected(*org),
            Head::Collection(org) => range = self.union_of(node)?.collected(*org),
            Head::Negation => range = self.negation(id)?,
            _ => range.shapes.push(self.shape(id)?),
        }
        Ok(range)
    }

    fn negation(&mut self, id: NodeId) -> Result<Range> {
        let asserted = self.value.asserted_by(id);
        let excluded = self.value.excluded_by(id);
        let kinded = |&member: &NodeId| self.value.node(member).atom().and_then(|atom| Some((atom, atom.kind()?)));
        let atoms: Vec<(&Atom, AtomKind)> = excluded.iter().filter_map(kinded).collect();
        if atoms.len() + asserted.len() < excluded.len() {
            return Ok(Range { shapes: vec![self.shape(id)?], ..Range::default() });
        }
        let mut range = Range::anything();
        if asserted.is_empty() {
            // A negation stays within the kinds of the atoms that it excludes.
            let kinds: foldhash::HashSet<AtomKind> = atoms.iter().map(|&(_, kind)| kind).collect();
            range = Range::union(kinds.into_iter().map(Range::every), &self.logic.limits)?;
        }
        for &part in &asserted {
            range = range.intersection(&self.read(part)?, self.logic)?;
        }
        for (atom, kind) in atoms {
            match (atom, kind) {
                (Atom::Symbol(symbol), _) => range.symbols.forbid(symbol),
                (Atom::String(text), _) => range.strings.forbid(text),
                (Atom::Binary(truth), _) => range.binary[usize::from(*truth)] = false,
                (Atom::Every(_), AtomKind::Symbol) => range.symbols = Words::default(),
                (Atom::Every(_), AtomKind::Binary) => range.binary = [false; 2],
                (Atom::Every(_), _) => range.numbers = None,
                _ => {
                    if let Some(numbers) = &range.numbers {
                        range.numbers = self.logic.try_unify(numbers, &Value::from_atom(atom.clone()).negated())?;
                    }
                }
            }
        }
        Ok(range)
    }

    fn shape(&mut self, id: NodeId) -> Result<Shape> {
        let mut value = self.value.extract(id);
        let mut features: Vec<(Name, Range)> = Vec::new();
        let edges = if value.root().is_structure() { self.value.node(id).edges() } else { &[] };
        for (index, edge) in edges.iter().enumerate() {
            if !self.value.reaches(edge.target(), |node| node.is_shared()) {
                let range = self.read(edge.target())?;
                value.graft(
                    value.root().edges()[index].target(),
                    if range.is_open() { Value::any() } else { range.filler() },
                );
                features.push((edge.name().clone(), range));
            }
        }
        for id in 0..value.next_id() {
            if let Some(Atom::Every(_)) = value.node(id).atom() {
                value.node_mut(id).set_head(Head::Any);
            }
        }
        Ok(Shape { value: value.extract(ROOT).supplied_as(Origin::Demanded), features })
    }
}
