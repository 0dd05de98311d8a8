//! Saying why a pattern finds nothing, if it names what no word has.

use foldhash::HashSet;
use indexmap::IndexSet;

use super::Pattern;
use crate::corpus::annotated::Annotated;
use crate::corpus::names::FEATURE_PREFIX;
use crate::corpus::tasks::Corpus;
use crate::corpus::validator::Validator;
use crate::limits::deeper;
use crate::suggest::suggestion;
use crate::value::{Atom, Head, Name, NodeId, ROOT, Value};

/// Bounds the memory for the names and the values from which the nearest is suggested.
const MOST_CANDIDATES: usize = 100_000;

/// Something that the pattern names, with what the words have in its place.
struct Named {
    /// The features that lead to its structure, or for a value to itself.
    path: Vec<Name>,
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
}

/// Lists what a part of a pattern asks for. What it only excludes need not occur.
fn list_named(pattern: &Value, id: NodeId, path: &mut Vec<Name>, named: &mut Vec<Named>) {
    let node = pattern.node(id);
    let mut add = |kind, name: &Name| {
        named.push(Named {
            path: path.clone(),
            kind,
            name: name.clone(),
            is_found: false,
            candidates: IndexSet::default(),
        })
    };
    match node.head() {
        Head::Negation => {}
        Head::Atom(Atom::Symbol(text) | Atom::String(text) | Atom::Text(text)) => add(Kind::Value, text),
        Head::Structure(type_name) => {
            type_name.iter().for_each(|name| add(Kind::Type, name));
            node.edges().iter().for_each(|edge| add(Kind::Feature, edge.name()));
            for edge in node.edges() {
                path.push(edge.name().clone());
                deeper(|| list_named(pattern, edge.target(), path, named));
                path.pop();
            }
        }
        _ => node.children().for_each(|part| deeper(|| list_named(pattern, part, path, named))),
    }
}

impl Named {
    fn see(&mut self, name: &str) {
        self.is_found |= self.name == name;
        if self.candidates.len() < MOST_CANDIDATES && !self.candidates.contains(name) {
            self.candidates.insert(name.into());
        }
    }

    /// Looks into a value that stands after `steps` features of the path.
    fn look(&mut self, value: &Value, steps: usize) {
        let mut parts = value.open_parts(ROOT);
        for (index, name) in self.path.iter().enumerate().skip(steps) {
            let name = name.strip_prefix(FEATURE_PREFIX).filter(|_| index == 0).unwrap_or(name);
            parts = parts
                .into_iter()
                .filter_map(|id| value.node(id).feature(name))
                .flat_map(|edge| value.open_parts(edge.target()))
                .collect();
        }
        for part in parts.into_iter().map(|id| value.view().sibling(id)) {
            match self.kind {
                Kind::Type => part.type_name().into_iter().for_each(|name| self.see(name)),
                Kind::Value => part.as_str().into_iter().for_each(|text| self.see(text)),
                Kind::Feature if self.path.is_empty() && self.name.starts_with(FEATURE_PREFIX) => {
                    part.features().for_each(|(name, _)| self.see(&format!("{FEATURE_PREFIX}{name}")))
                }
                Kind::Feature => part.features().for_each(|(name, _)| self.see(name)),
            }
        }
    }

    fn look_at_own_values(&mut self, word: &Annotated<'_>) {
        match self.path.first() {
            None if self.kind == Kind::Feature => {
                word.attributes().map(|(name, _)| name).chain(["text"]).for_each(|name| self.see(name))
            }
            None => {}
            Some(first) => word.own_value(first).iter().for_each(|value| self.look(value, 1)),
        }
    }

    fn advice(&self) -> String {
        let name = &self.name;
        let path = self.path.join(".");
        let hint = suggestion(&self.name, self.candidates.iter().map(Name::as_str));
        match self.kind {
            Kind::Type => format!("no word has the type `{name}`{hint}"),
            Kind::Feature if path.is_empty() => format!("no word has the feature `{name}`{hint}"),
            Kind::Feature => format!("no word has the feature `{name}` in `{path}`{hint}"),
            Kind::Value => format!("no word has the value `{name}` for `{path}`{hint}"),
        }
    }
}

impl Pattern {
    /// The first thing that the pattern names and no word of the corpus has, with the nearest that one has.
    pub fn advice(&self, corpus: &Corpus, validator: Option<&Validator>) -> Option<String> {
        let mut named = Vec::new();
        let mut seen = HashSet::default();
        self.syntax
            .slots
            .iter()
            .for_each(|slot| list_named(&self.syntax.value, slot.node, &mut Vec::new(), &mut named));
        for document in corpus.tasks().flat_map(|task| task.documents()).flatten() {
            // A base type is met by its subtypes.
            let fsd = self.fsd.clone().or_else(|| document.fsd().ok());
            named.retain(|one| {
                one.kind != Kind::Type || fsd.as_ref().is_none_or(|fsd| fsd.definition(&one.name).is_none())
            });
            for word in document
                .words()
                .filter_map(|word| validator.map_or(Ok(word.clone()), |validator| word.completed(validator)).ok())
            {
                named.iter_mut().for_each(|one| one.look_at_own_values(&word));
                let mut is_new =
                    |key: Option<u64>| key.is_none_or(|key| seen.len() > MOST_CANDIDATES || seen.insert(key));
                for value in word
                    .analyses()
                    .iter()
                    .filter(|analysis| is_new(analysis.key()))
                    .filter_map(|analysis| analysis.value().ok())
                {
                    named.iter_mut().for_each(|one| one.look(value, 0));
                }
                named.retain(|one| !one.is_found);
                named.first()?;
            }
        }
        named.first().map(Named::advice)
    }
}
