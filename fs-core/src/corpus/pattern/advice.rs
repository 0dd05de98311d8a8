//! Saying why a pattern, or a part of it, finds nothing, if it names what no word has.

use foldhash::HashSet;
use indexmap::IndexSet;

use super::slots::Slots;
use super::syntax::Syntax;
use crate::corpus::annotated::Annotated;
use crate::corpus::columns::{Hint, hints};
use crate::corpus::context::{OWN_VALUE, SignatureScope};
use crate::corpus::features::values_at;
use crate::corpus::names::joined;
use crate::corpus::tasks::Corpus;
use crate::corpus::validator::Validator;
use crate::fsd::Fsd;
use crate::limits::deeper;
use crate::suggest::suggestion;
use crate::value::{Atom, Head, Name, NodeId, ROOT, Value};

/// Bounds the memory for the types and the values from which the nearest is suggested.
const MOST_CANDIDATES: usize = 100_000;
/// Labels can make a short pattern name very many things.
const MOST_NAMED: usize = 1_000;

/// Something that the pattern names, with what the words have in its place.
struct Named {
    slot: usize,
    /// The features that lead to its structure, or for a value to itself.
    path: String,
    kind: Kind,
    name: Name,
    is_found: bool,
    candidates: IndexSet<Name, foldhash::fast::RandomState>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Type,
    Feature,
    Value,
    /// A regular expression, which needs an atom to look at.
    Expression,
}

/// How a search has come out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    NothingFound,
    /// There are matches, so only a part that a match can do without may name something that is missing.
    Found,
}

/// Lists what a slot looks at within a negation or an alternation, or anywhere if the slot `is_optional`.
/// Values are left out, since a search may well offer or exclude one that does not occur.
fn list_optional(syntax: &Syntax, slot: usize, is_optional: bool, named: &mut Vec<Named>) {
    let mut seen = HashSet::default();
    let mut waiting = vec![(syntax.slots[slot].node, String::new(), is_optional)];
    while let Some((id, path, is_optional)) = waiting.pop() {
        if named.len() >= MOST_NAMED || !seen.insert(id) {
            continue;
        }
        if is_optional && syntax.expressions.contains_key(&id) {
            named.push(Named::new(slot, &path, Kind::Expression, &Name::default()));
        }
        let node = syntax.value.node(id);
        let holds_options = is_optional || matches!(node.head(), Head::Negation | Head::Alternation);
        for edge in node.edges() {
            if !node.is_structure() {
                waiting.push((edge.target(), path.clone(), holds_options));
                continue;
            }
            if is_optional {
                named.push(Named::new(slot, &path, Kind::Feature, edge.name()));
            }
            waiting.push((edge.target(), joined(&path, edge.name()), is_optional));
        }
    }
}

/// Lists what a part of a slot asks for. What it only excludes need not occur.
fn list_named(syntax: &Syntax, slot: usize, id: NodeId, path: &str, named: &mut Vec<Named>) {
    if named.len() >= MOST_NAMED {
        return;
    }
    if syntax.expressions.contains_key(&id) {
        return named.push(Named::new(slot, path, Kind::Expression, &Name::default()));
    }
    let node = syntax.value.node(id);
    let mut add = |kind, name: &Name| named.push(Named::new(slot, path, kind, name));
    match node.head() {
        Head::Negation => {}
        Head::Atom(Atom::Symbol(text) | Atom::String(text) | Atom::Text(text)) => add(Kind::Value, text),
        Head::Structure(type_name) => {
            if let Some(type_name) = type_name {
                add(Kind::Type, type_name);
            }
            for edge in node.edges() {
                add(Kind::Feature, edge.name());
            }
            for edge in node.edges() {
                deeper(|| list_named(syntax, slot, edge.target(), &joined(path, edge.name()), named));
            }
        }
        _ => {
            for part in node.children() {
                deeper(|| list_named(syntax, slot, part, path, named));
            }
        }
    }
}

impl Named {
    fn new(slot: usize, path: &str, kind: Kind, name: &Name) -> Self {
        Self { slot, path: path.to_owned(), kind, name: name.clone(), is_found: false, candidates: IndexSet::default() }
    }

    fn see(&mut self, name: &str) {
        self.is_found |= self.name == name;
        if self.candidates.len() < MOST_CANDIDATES && !self.candidates.contains(name) {
            self.candidates.insert(name.into());
        }
    }

    /// Looks into one of the structures that its slot sees of a word.
    fn look(&mut self, word: &Value) {
        if self.kind == Kind::Feature {
            self.is_found |= !values_at(word, &joined(&self.path, &self.name)).is_empty();
            return;
        }
        for value in values_at(word, &self.path) {
            for part in value.open_parts(ROOT).into_iter().map(|id| value.view().sibling(id)) {
                if self.kind == Kind::Expression {
                    self.is_found |= !part.node().is_structure() || part.get(OWN_VALUE).is_some();
                    if let Some((feature, _)) = part.features().next() {
                        self.see(feature);
                    }
                    continue;
                }
                if self.kind == Kind::Type {
                    if let Some(type_name) = part.type_name() {
                        self.see(type_name);
                    }
                    continue;
                }
                for text in part.get(OWN_VALUE).unwrap_or(part).alternatives().filter_map(|atom| atom.as_str()) {
                    self.see(text);
                }
            }
        }
    }

    fn advice(&self, corpus: &Corpus, validator: Option<&Validator>) -> String {
        let Self { name, path, .. } = self;
        let near_candidate = suggestion(name, self.candidates.iter().map(Name::as_str));
        match self.kind {
            Kind::Type => format!("no word has the type `{name}`{near_candidate}"),
            Kind::Value => format!("no word has the value `{name}` for `{path}`{near_candidate}"),
            Kind::Expression => match self.candidates.first() {
                Some(feature) => format!(
                    "`{path}` holds features, which a regular expression cannot match: name one, as in `{}`",
                    joined(path, feature)
                ),
                None => format!("no word has a value for `{path}`"),
            },
            Kind::Feature => {
                let mut hint = hints(&[&joined(path, name)], corpus, validator).remove(0);
                if path.is_empty() {
                    return format!("no word has the feature `{name}`{hint}");
                }
                if let Hint::Near { path: near, .. } = &mut hint
                    && let Some(within) = near.strip_prefix(&format!("{path}."))
                {
                    *near = within.to_owned();
                }
                format!("no word has the feature `{name}` in `{path}`{hint}")
            }
        }
    }
}

/// The things that a pattern names, and that no word so far has.
struct Search<'a> {
    syntax: &'a Syntax,
    missing: Vec<Named>,
    /// The signatures of the words that have been looked at, each after the number of the slot.
    seen: HashSet<Vec<u8>>,
}

impl Search<'_> {
    fn look_at(&mut self, word: &Annotated<'_>, fsd: Option<&Fsd>) {
        let scope = SignatureScope { has_types: self.syntax.has_types, fsd };
        for of_one_slot in self.missing.chunk_by_mut(|a, b| a.slot == b.slot) {
            let slot = of_one_slot[0].slot;
            let request = &self.syntax.slots[slot].request;
            let mut signature = slot.to_le_bytes().to_vec();
            if request.write_signature(word, &scope, &mut signature).unwrap_or(false) {
                if self.seen.contains(&signature) {
                    continue;
                }
                if self.seen.len() < MOST_CANDIDATES {
                    self.seen.insert(signature);
                }
            }
            for structure in request.structures(word, fsd).unwrap_or_default() {
                for named in &mut *of_one_slot {
                    named.look(&structure);
                }
            }
        }
        self.missing.retain(|named| !named.is_found);
    }
}

pub(super) fn advice(
    slots: &Slots,
    corpus: &Corpus,
    validator: Option<&Validator>,
    outcome: Outcome,
    goes_on: &dyn Fn() -> bool,
) -> Option<String> {
    let syntax = &*slots.syntax;
    let mut search = Search { syntax, missing: Vec::new(), seen: HashSet::default() };
    for (index, slot) in syntax.slots.iter().enumerate() {
        match outcome {
            Outcome::NothingFound => list_named(syntax, index, slot.node, "", &mut search.missing),
            Outcome::Found => {
                let is_optional = syntax.rows.len() > 1 || slot.times.contains(&0);
                list_optional(syntax, index, is_optional, &mut search.missing);
            }
        }
    }
    if search.missing.is_empty() {
        return None;
    }
    for document in corpus.tasks().flat_map(|task| task.documents()).flatten() {
        if !goes_on() {
            return None;
        }
        // A declared type may be met by a subtype, so it need not occur itself.
        if let Some(fsd) = slots.fsd.clone().or_else(|| document.fsd().ok()) {
            search.missing.retain(|named| named.kind != Kind::Type || fsd.definition(&named.name).is_none());
        }
        for word in document.words() {
            let Ok(word) = validator.map_or_else(|| Ok(word.clone()), |validator| word.clone().completed(validator))
            else {
                continue;
            };
            search.look_at(&word, slots.fsd.as_ref());
            if search.missing.is_empty() {
                return None;
            }
        }
    }
    search.missing.first().map(|named| named.advice(corpus, validator))
}
