//! The values that a feature may take.
#![allow(missing_docs, clippy::missing_errors_doc, reason = "only the workspace sees these items")]

use std::sync::LazyLock;

use indexmap::IndexSet;

use super::names::FEW_NAMES;
use crate::error::Result;
use crate::limits::{Limits, deeper};
use crate::logic::{Hierarchy, Logic, covers, unless_clash};
use crate::value::{Atom, AtomKind, Edge, Edges, Extras, Head, Name, Node, NodeId, Org, ROOT, Value, same_name};

/// A `vRange`, sorted by kind. The default holds nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Range {
    /// Whether every value is allowed, whatever the other fields say.
    pub any: bool,
    /// Whether false, and whether true, is allowed.
    pub binary: [bool; 2],
    pub symbols: Words,
    pub strings: Words,
    /// The numbers and intervals, in normal form.
    pub numbers: Option<Value>,
    /// Structures, and whatever else has no field of its own.
    pub shapes: Vec<Shape>,
    /// Collections of an organisation whose members each lie in a range.
    pub collections: Vec<(Org, Range)>,
}

/// Some symbols or strings, or all but some.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Words {
    pub listed: IndexSet<Name, foldhash::fast::RandomState>,
    pub all_but: bool,
}

/// A compound value in a range.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// What a value must unify with. It has `_` where only a range can say what is allowed.
    pub value: Value,
    /// The ranges of a structure's features.
    pub features: Vec<(Name, Range)>,
}

impl Words {
    pub(super) fn all() -> Self {
        Self { all_but: true, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        !self.all_but && self.listed.is_empty()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn contains(&self, word: &str) -> bool {
        let is_listed = match self.listed.len() {
            0 => false,
            // With no early exit, there is no branch on the word to mispredict.
            1..=FEW_NAMES => self.listed.iter().fold(false, |found, listed| found | same_name(listed, word)),
            _ => self.is_among_many(word),
        };
        is_listed != self.all_but
    }

    #[inline(never)]
    fn is_among_many(&self, word: &str) -> bool {
        self.listed.contains(word)
    }

    pub(super) fn allow(&mut self, word: &Name) {
        if self.all_but {
            self.listed.shift_remove(word);
        } else {
            self.listed.insert(word.clone());
        }
    }

    pub(super) fn forbid(&mut self, word: &Name) {
        if self.all_but {
            self.listed.insert(word.clone());
        } else {
            self.listed.shift_remove(word);
        }
    }

    /// The words that `keep` accepts, given whether each of the two has them.
    pub(super) fn combine(&self, other: &Self, keep: fn(bool, bool) -> bool) -> Self {
        let all_but = keep(self.all_but, other.all_but);
        let is_listed = |word: &&Name| keep(self.contains(word), other.contains(word)) != all_but;
        Self { listed: self.listed.iter().chain(&other.listed).filter(is_listed).cloned().collect(), all_but }
    }
}

impl Shape {
    /// The type, or `Some(None)` for any structure, if that is all that the shape asks for.
    pub fn bare_type(&self) -> Option<Option<&Name>> {
        let root = self.value.root();
        (root.is_structure() && root.edges().is_empty()).then(|| root.type_name())
    }
}

impl Range {
    pub fn anything() -> Self {
        Self { any: true, ..Self::default() }
    }

    /// Every atom of one kind.
    pub fn every(kind: AtomKind) -> Self {
        let mut range = Self::default();
        match kind {
            AtomKind::Binary => range.binary = [true; 2],
            AtomKind::Symbol => range.symbols = Words::all(),
            AtomKind::String => range.strings = Words::all(),
            AtomKind::Numeric => range.numbers = Some(every_number()),
        }
        range
    }

    /// Structures of one type, or all structures.
    pub fn structures(type_name: Option<&str>) -> Self {
        let value = Value::leaf(Head::Structure(type_name.map(Name::new)));
        Self { shapes: vec![Shape { value, features: Vec::new() }], ..Self::default() }
    }

    /// Collections whose members lie in this range.
    #[must_use]
    pub fn collected(self, org: Org) -> Self {
        Self { collections: vec![(org, self)], ..Self::default() }
    }

    /// Whether it allows something other than a collection.
    pub fn has_singles(&self) -> bool {
        let has_words = !self.symbols.is_empty() || !self.strings.is_empty();
        self.has_binary() || has_words || self.numbers.is_some() || !self.shapes.is_empty()
    }

    pub fn has_binary(&self) -> bool {
        self.any || self.binary.contains(&true)
    }

    pub fn is_empty(&self) -> bool {
        !self.has_singles() && self.collections.is_empty()
    }

    /// Whether it allows nothing, or only collections with nothing in them.
    pub(super) fn admits_no_content(&self) -> bool {
        !self.has_singles() && self.collections.iter().all(|(_, members)| members.admits_no_content())
    }

    /// Whether each range allows something, and the two have nothing in common.
    pub(super) fn is_disjoint_from(&self, other: &Self, logic: &Logic<'_>) -> Result<bool> {
        if self.admits_no_content() || other.admits_no_content() {
            return Ok(false);
        }
        Ok(self.intersection(other, logic)?.admits_no_content())
    }

    fn lists(&self) -> impl Iterator<Item = &Words> {
        [&self.symbols, &self.strings].into_iter().filter(|words| !words.all_but)
    }

    /// How many symbols and strings it lists as allowed.
    pub fn listed_count(&self) -> usize {
        self.lists().map(|words| words.listed.len()).sum()
    }

    /// One of the symbols and strings that it lists, by its number.
    pub fn listed(&self, index: usize) -> Option<&str> {
        let first = &self.lists().next()?.listed;
        first.get_index(index).or_else(|| self.lists().nth(1)?.listed.get_index(index - first.len())).map(Name::as_str)
    }

    pub fn has_every_number(&self) -> bool {
        static EVERY_NUMBER: LazyLock<Value> = LazyLock::new(every_number);
        self.numbers.as_ref() == Some(&*EVERY_NUMBER)
    }

    /// Whether `_` says it better than any list of alternatives would.
    pub(super) fn is_open(&self) -> bool {
        let is_negated =
            |value: &Value| value.members_or_self(ROOT).iter().any(|&id| *value.node(id).head() == Head::Negation);
        let compounds = self.numbers.iter().chain(self.shapes.iter().map(|shape| &shape.value));
        self.any
            || self.symbols.all_but
            || self.strings.all_but
            || !self.collections.is_empty()
            || compounds.into_iter().any(is_negated)
            || self.has_every_number()
    }

    /// A quick test that is true only of atoms that lie wholly in the range.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn surely_admits(&self, atom: &Atom) -> bool {
        match atom {
            Atom::Default => false,
            _ if self.any => true,
            Atom::Symbol(symbol) => self.symbols.contains(symbol),
            Atom::String(text) => self.strings.contains(text),
            Atom::Binary(truth) => self.binary[usize::from(*truth)],
            Atom::Number(_) | Atom::Interval(_) => self.numbers.as_ref().is_some_and(|numbers| {
                let covers_it = |id| numbers.node(id).atom().is_some_and(|member| covers(member, atom));
                covers_it(ROOT)
                    || (*numbers.root().head() == Head::Alternation && numbers.root().children().any(covers_it))
            }),
            _ => false,
        }
    }

    /// Whether every structure of this type, or of none, lies in the range.
    #[inline]
    pub(super) fn admits_type(&self, own: Option<&Name>, hierarchy: &Hierarchy) -> bool {
        let is_met = |wanted: Option<&Name>| {
            wanted.is_none_or(|wanted| own.is_some_and(|own| hierarchy.is_subtype(own, wanted)))
        };
        self.any || self.shapes.iter().filter_map(Shape::bare_type).any(is_met)
    }

    /// Whether it, or a collection in it, allows a structure whatever its type.
    pub fn admits_any_structure(&self) -> bool {
        self.admits_type(None, Hierarchy::flat())
            || self.collections.iter().any(|(_, members)| members.admits_any_structure())
    }

    /// Whether the atom lies wholly in the range.
    pub fn admits(&self, atom: &Atom, limits: &Limits) -> Result<bool> {
        if self.surely_admits(atom) {
            return Ok(true);
        }
        // A pointer that stays may well lead to a structure: one that would close a cycle does.
        if matches!(atom, Atom::Pointer(_)) && self.shapes.iter().any(|shape| shape.value.root().is_structure()) {
            return Ok(true);
        }
        let logic = Logic::untyped(*limits);
        let value = Value::from_atom(atom.clone());
        for compound in self.numbers.iter().chain(self.shapes.iter().map(|shape| &shape.value)) {
            if logic.subsumes(compound, &value)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What bare text means here. What is listed comes before what is merely allowed.
    pub(super) fn read_text(&self, text: &Name, limits: &Limits) -> Result<Option<Atom>> {
        let listed = [(AtomKind::Symbol, &self.symbols), (AtomKind::String, &self.strings)];
        let listed = listed.into_iter().filter(|(_, words)| !words.all_but).map(|(kind, _)| kind);
        for kind in listed.chain([AtomKind::Numeric, AtomKind::Binary, AtomKind::Symbol, AtomKind::String]) {
            if kind == AtomKind::Numeric && self.numbers.is_none() {
                continue;
            }
            if let Some(atom) = Atom::from_text(text, kind)
                && self.admits(&atom, limits)?
            {
                return Ok(Some(atom));
            }
        }
        Ok(self.admits(&Atom::Text(text.clone()), limits)?.then(|| Atom::Text(text.clone())))
    }

    /// The collection that a value is, or is to become. Its members decide where there are several.
    pub(super) fn collection_for(&self, value: &Value, id: NodeId) -> Option<&(Org, Range)> {
        if self.collections.len() < 2 {
            return self.collections.first();
        }
        let has_org = |(org, _): &&(Org, Range)| *value.node(id).head() == Head::Collection(*org);
        let takes_members = |(_, members): &&(Org, Range)| match value.node(id).head() {
            Head::Collection(_) => value.node(id).children().all(|member| members.seems_to_admit(value, member)),
            _ => members.seems_to_admit(value, id),
        };
        let all = || self.collections.iter();
        all()
            .filter(has_org)
            .find(takes_members)
            .or_else(|| all().find(has_org))
            .or_else(|| all().find(takes_members))
            .or_else(|| all().next())
    }

    /// A first look at whether a value fits, which goes by kinds and by the names of types.
    fn seems_to_admit(&self, value: &Value, id: NodeId) -> bool {
        let node = value.node(id);
        match node.head() {
            Head::Atom(Atom::Text(text)) => self.read_text(text, &Limits::default()).is_ok_and(|atom| atom.is_some()),
            Head::Atom(atom) => self.surely_admits(atom),
            _ if self.any => true,
            Head::Structure(own) => self.shapes.iter().any(|shape| match (own, shape.value.root().type_name()) {
                (Some(own), Some(wanted)) => own == wanted,
                _ => true,
            }),
            // A label may lead back here.
            _ if node.is_shared() => true,
            Head::Collection(_) if !self.collections.is_empty() => self
                .collections
                .iter()
                .any(|(_, members)| node.children().all(|member| deeper(|| members.seems_to_admit(value, member)))),
            Head::Collection(_) | Head::Alternation => {
                node.children().all(|member| deeper(|| self.seems_to_admit(value, member)))
            }
            _ => true,
        }
    }

    /// Converts a value to the collection that the range asks for, and returns its node. The old
    /// node is left as it is, since other places may share it.
    pub(super) fn organise(&self, value: &mut Value, id: NodeId) -> NodeId {
        let Some(&(org, _)) = self.collection_for(value, id) else { return id };
        let node = value.node(id);
        let holds_collection = |inner| matches!(value.node(inner).head(), Head::Collection(_));
        let mut edges = match node.head() {
            Head::Collection(own) if *own != org => Edges::from(node.edges()),
            Head::Collection(_) | Head::Any | Head::Atom(Atom::Default) => return id,
            Head::Alternation if node.children().any(holds_collection) => return id,
            Head::Negation if value.excluded_by(id).into_iter().chain(value.asserted_by(id)).any(holds_collection) => {
                return id;
            }
            _ if self.has_singles() => return id,
            _ => [Edge::member(id)].into(),
        };
        let mut metadata = node.metadata().clone();
        if !holds_collection(id) {
            metadata.extras = Extras::NONE;
        }
        // A feature that was given twice with one value has that member twice.
        if !holds_collection(id) && org != Org::Set {
            let times = node.metadata().times_given();
            let mut member = None;
            for _ in 1..times {
                value.node_mut(id).metadata_mut().set_times_given(1);
                let copy = member.get_or_insert_with(|| value.extract(id)).clone();
                edges.push(Edge::member(value.adopt(copy)));
            }
        }
        value.push(Node::from_parts(Head::Collection(org), edges, metadata))
    }

    /// What either range allows.
    pub fn union(ranges: impl IntoIterator<Item = Self>, limits: &Limits) -> Result<Self> {
        let mut union = Self::default();
        let mut numbers = Vec::new();
        for range in ranges {
            union.any |= range.any;
            union.binary = [0, 1].map(|truth| union.binary[truth] || range.binary[truth]);
            for (words, more) in [(&mut union.symbols, range.symbols), (&mut union.strings, range.strings)] {
                if more.all_but {
                    *words = words.combine(&more, |a, b| a || b);
                } else {
                    for word in &more.listed {
                        words.allow(word);
                    }
                }
            }
            numbers.extend(range.numbers);
            let shapes: Vec<Shape> = range.shapes.into_iter().filter(|shape| !union.shapes.contains(shape)).collect();
            union.shapes.extend(shapes);
            let collections: Vec<_> =
                range.collections.into_iter().filter(|new| !union.collections.contains(new)).collect();
            union.collections.extend(collections);
        }
        if let Ok(numbers) = Value::one_of(numbers) {
            union.numbers = unless_clash(Logic::untyped(*limits).normalize(&numbers))?;
        }
        Ok(if union.any { Self::anything() } else { union })
    }

    /// What both ranges allow, where types are unrelated.
    pub fn narrowed(&self, other: &Self, limits: &Limits) -> Result<Self> {
        self.intersection(other, &Logic::untyped(*limits))
    }

    pub(super) fn intersection(&self, other: &Self, logic: &Logic<'_>) -> Result<Self> {
        if self.any || other.any || self == other {
            return Ok(if self.any { other } else { self }.clone());
        }
        let mut both = Self {
            binary: [0, 1].map(|truth| self.binary[truth] && other.binary[truth]),
            symbols: self.symbols.combine(&other.symbols, |a, b| a && b),
            strings: self.strings.combine(&other.strings, |a, b| a && b),
            ..Self::default()
        };
        if let Some((a, b)) = self.numbers.as_ref().zip(other.numbers.as_ref()) {
            both.numbers = logic.try_unify(a, b)?;
        }
        for (a, b) in self.shapes.iter().flat_map(|a| other.shapes.iter().map(move |b| (a, b))) {
            let Some(value) = logic.try_unify(&a.value, &b.value)? else { continue };
            let features: Vec<_> = a.features.iter().chain(&b.features).cloned().collect();
            let shapes = value
                .members_or_self(ROOT)
                .into_iter()
                .map(|id| Shape { value: value.extract(id), features: features.clone() });
            both.shapes.extend(shapes);
        }
        // A range that asks for no collection allows any whose members lie in it.
        let members_of = |range: &'_ Self, org: Org| -> Vec<Self> {
            let of_org = range.collections.iter().filter(|(own, _)| *own == org).map(|(_, members)| members.clone());
            if range.collections.is_empty() { vec![range.clone()] } else { of_org.collect() }
        };
        let (asking, answering) = if self.collections.is_empty() { (other, self) } else { (self, other) };
        for (org, members) in &asking.collections {
            for others in members_of(answering, *org) {
                both.collections.push((*org, deeper(|| members.intersection(&others, logic))?));
            }
        }
        Ok(both)
    }
}

fn every_number() -> Value {
    let reals = Atom::between(&f64::NEG_INFINITY.into(), &f64::INFINITY.into(), false);
    Value::group(Head::Alternation, reals.map(Value::from_atom).into_iter().chain([f64::NAN.into()]))
}
