//! Finding the place of an error that arose in serde's buffer, where no format can see it.

use super::session::Session;
use crate::bridge::serde_internals::attempts::Feature;
use crate::error::{Error, Found, Wanted};
use crate::value::{Atom, Head, Name, NodeId, NodeRef, ROOT, Value};

/// A value under the buffered one, with the feature that holds it.
struct Candidate {
    id: NodeId,
    path: Vec<Name>,
    feature: Feature,
    position: crate::place::LineColumn,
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

fn can_become(node: NodeRef<'_>, wanted: Wanted) -> bool {
    match wanted {
        Wanted::Number => node.atom().and_then(Atom::to_number).is_some_and(|number| number.is_ok()),
        Wanted::Truth => node.atom().and_then(Atom::to_truth).is_some(),
        Wanted::Text => *node.head() == Head::Any,
        Wanted::Sequence => !matches!(node.head(), Head::Collection(_) | Head::Merge(_)),
    }
}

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
        let (Some(linked), Some((found, wanted)), 0) = (buffered.as_ref(), error.refusal().cloned(), error.line())
        else {
            return error;
        };
        let value = &linked.value;
        if start >= value.next_id() || !error.path().is_empty() {
            return error;
        }
        let all = candidates(value, start);
        let is_converted = |Candidate { feature: (type_name, name), .. }: &Candidate, wanted| {
            self.presentation.converts(type_name.as_ref(), name, wanted)
        };
        let is_refused = |candidate: &&Candidate| match &found {
            Found::Feature(name) => candidate.path.last().is_some_and(|own| own == name),
            found => !candidate.path.is_empty() && looks_like(value.node(candidate.id), found),
        };
        let refused: Vec<&Candidate> = all.iter().filter(is_refused).collect();
        let mendable = |wanted| {
            refused.iter().filter(move |candidate| {
                can_become(value.node(candidate.id), wanted) && !is_converted(candidate, wanted)
            })
        };
        let mut suspects: Vec<_> = wanted
            .into_iter()
            .flat_map(|wanted| mendable(wanted).map(move |candidate| (candidate.feature.clone(), Some(wanted))))
            .collect();
        let conversion = match found {
            Found::Collection => Some(Wanted::Sequence),
            Found::Number(_) => Some(Wanted::Number),
            Found::Truth(_) => Some(Wanted::Truth),
            _ => None,
        };
        if let Some(conversion) =
            conversion.filter(|_| suspects.is_empty() && refused.is_empty() || conversion == Some(Wanted::Sequence))
        {
            suspects.extend(
                all.iter()
                    .filter(|candidate| is_converted(candidate, conversion))
                    .map(|candidate| (candidate.feature.clone(), None)),
            );
        }
        suspects.dedup();
        self.presentation.suspects.replace(suspects);
        match refused[..] {
            [only] => error
                .at(if let Found::Feature(_) = found { only.position } else { value.node(only.id).metadata().position })
                .under(&only.path),
            _ => error.at(all[0].position),
        }
        .refusing(None, None)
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
