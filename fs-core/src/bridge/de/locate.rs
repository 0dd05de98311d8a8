//! Finding the place of an error that arose in serde's buffer, where no format can see it.

use super::session::Session;
use crate::bridge::serde_internals::attempts::{Feature, Suspect};
use crate::error::{Error, Found, Wanted};
use crate::place::LineColumn;
use crate::value::{Atom, Head, Name, NodeId, NodeRef, ROOT, Value};

/// A value under the buffered one, with the feature that holds it.
struct Candidate {
    id: NodeId,
    path: Vec<Name>,
    feature: Feature,
    /// The position of the `f`.
    position: LineColumn,
}

/// Whether a node goes into the buffer as what was refused.
fn looks_like(node: NodeRef<'_>, found: &Found) -> bool {
    match (found, node.head()) {
        (Found::Text(text), Head::Atom(Atom::Symbol(own) | Atom::String(own) | Atom::Text(own))) => own == text,
        (Found::Number(number), Head::Atom(Atom::Number(own))) => own.to_f64() == *number,
        (Found::Truth(truth), Head::Atom(Atom::Binary(own))) => own == truth,
        (Found::Text(text), Head::Any) => text.is_empty(),
        (Found::Empty, Head::Any)
        | (Found::Collection, Head::Collection(_))
        | (Found::Structure, Head::Structure(_)) => true,
        _ => false,
    }
}

/// Whether a conversion could make the node into what is wanted.
fn can_become(node: NodeRef<'_>, wanted: Wanted) -> bool {
    match wanted {
        Wanted::Number => node.atom().and_then(Atom::to_number).is_some_and(|number| number.is_ok()),
        Wanted::Truth => node.atom().and_then(Atom::to_truth).is_some(),
        Wanted::Text => *node.head() == Head::Any,
        Wanted::Sequence => !matches!(node.head(), Head::Collection(_) | Head::Merge(_)),
    }
}

/// The value at `start` and all those under it, outermost first.
fn candidates(value: &Value, start: NodeId) -> Vec<Candidate> {
    let mut all = vec![Candidate {
        id: start,
        path: Vec::new(),
        feature: (None, Name::default()),
        position: value.node(start).metadata().position,
    }];
    let mut next = 0;
    let mut seen = foldhash::HashSet::default();
    while let Some(node) = all.get(next).map(|candidate| value.node(candidate.id)) {
        for edge in node.edges().iter().filter(|edge| seen.insert(edge.target())) {
            let mut path = all[next].path.clone();
            let mut feature = all[next].feature.clone();
            if node.is_structure() {
                path.push(edge.name().clone());
                feature = (node.type_name().cloned(), edge.name().clone());
            }
            all.push(Candidate { id: edge.target(), path, feature, position: edge.metadata().position });
        }
        next += 1;
    }
    all
}

impl Session<'_> {
    /// Gives an error with no place that of the one part under `start` which it can be about. Also
    /// notes the features that a conversion might mend.
    #[cold]
    pub(super) fn locate(&self, error: Error, start: NodeId) -> Error {
        let buffered = self.buffered.borrow();
        let Some(linked) = buffered.as_ref() else { return error };
        let Some((found, wanted)) = error.refusal().cloned() else { return error };
        let value = &linked.value;
        let has_place = error.line() != 0 || !error.path().is_empty();
        if has_place || start >= value.next_id() {
            return error;
        }

        let all = candidates(value, start);
        let is_refused = |candidate: &&Candidate| match &found {
            Found::Feature(name) => candidate.path.last().is_some_and(|own| own == name),
            found => !candidate.path.is_empty() && looks_like(value.node(candidate.id), found),
        };
        let refused: Vec<&Candidate> = all.iter().filter(is_refused).collect();

        let mut suspects = wanted.map_or_else(Vec::new, |wanted| self.mendable(value, &refused, wanted));
        // What was refused may be the result of a conversion. A collection always may, and a number or a
        // truth value if none like it is written.
        let conversion = match found {
            Found::Collection => Some(Wanted::Sequence),
            Found::Number(_) if refused.is_empty() => Some(Wanted::Number),
            Found::Truth(_) if refused.is_empty() => Some(Wanted::Truth),
            _ => None,
        };
        if let Some(conversion) = conversion {
            let converted =
                all.iter().filter(|candidate| self.presentation.converts_feature(&candidate.feature, conversion));
            suspects.extend(converted.map(|candidate| Suspect::WronglyConverted(candidate.feature.clone())));
        }
        suspects.dedup();
        self.presentation.suspects.replace(suspects);

        let located = match (&refused[..], found) {
            ([only], Found::Feature(_)) => error.at(only.position).under(&only.path),
            ([only], _) => error.at(value.node(only.id).metadata().position).under(&only.path),
            _ => error.at(all[0].position),
        };
        located.refusing(None, None)
    }

    /// The features among those refused that have yet to be converted to what is wanted, and can be.
    fn mendable(&self, value: &Value, refused: &[&Candidate], wanted: Wanted) -> Vec<Suspect> {
        let mut suspects = Vec::new();
        for Candidate { id, feature, .. } in refused {
            if can_become(value.node(*id), wanted) && !self.presentation.converts_feature(feature, wanted) {
                suspects.push(Suspect::Unconverted(feature.clone(), wanted));
            }
        }
        suspects
    }

    /// [`locate`](Self::locate) for an error that has come out of the whole deserializer.
    pub(super) fn locate_at_root(&self, error: Error) -> Error {
        let error = self.locate(error, ROOT);
        match self.buffered.borrow().as_ref() {
            Some(linked) => error.at(linked.value.root().metadata().position).in_file(&linked.value.file),
            None => error,
        }
    }
}
