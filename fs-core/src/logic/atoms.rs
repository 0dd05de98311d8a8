//! The logic of atoms.

use std::borrow::Cow;

use crate::error::{Category, Error, Result};
use crate::value::{Atom, Number};

#[cold]
pub(super) fn unresolved_default() -> Error {
    let message = "`default` cannot be compared with a value: complete the structure first";
    Error::new(Category::Unevaluable, message)
}

/// What both atoms describe, if anything.
#[inline]
pub(crate) fn meet<'a>(a: &'a Atom, b: &'a Atom) -> Result<Option<Cow<'a, Atom>>> {
    if a == b {
        return Ok(Some(Cow::Borrowed(a)));
    }
    Ok(match (a, b) {
        (Atom::Default, _) | (_, Atom::Default) => return Err(unresolved_default()),
        (Atom::Text(text), other) | (other, Atom::Text(text)) => {
            let read = other.kind().and_then(|kind| Atom::from_text(text, kind));
            read.filter(|read| covers(other, read)).map(Cow::Owned)
        }
        _ => overlap(a, b).map(Cow::Owned),
    })
}

/// The numbers that lie in both, if both are numbers or intervals.
fn overlap(a: &Atom, b: &Atom) -> Option<Atom> {
    let (a_low, a_high, a_integers) = a.bounds()?;
    let (b_low, b_high, b_integers) = b.bounds()?;
    Atom::between(a_low.max(b_low), a_high.min(b_high), a_integers || b_integers)
}

/// Whether `general` describes all that `specific` does. Bare text takes the kind that it meets.
pub(crate) fn covers(general: &Atom, specific: &Atom) -> bool {
    match (general, specific) {
        _ if general == specific => true,
        (Atom::Text(text), _) => {
            specific.kind().and_then(|kind| Atom::from_text(text, kind)).as_ref() == Some(specific)
        }
        (_, Atom::Text(text)) => {
            general.kind().and_then(|kind| Atom::from_text(text, kind)).is_some_and(|read| covers(general, &read))
        }
        (Atom::Interval(span), _) => specific.bounds().is_some_and(|(low, high, integers)| {
            span.low <= *low && *high <= span.high && (integers || !span.integers)
        }),
        _ => false,
    }
}

/// What is left of an atom when others are taken out of it.
pub(super) enum Remainder {
    /// Exactly these atoms; none if nothing is left.
    Atoms(Vec<Atom>),
    /// A real interval but for these parts of it, which no atoms can say.
    Except(Vec<Atom>),
}

pub(super) fn subtract(atom: &Atom, excluded: &[&Atom]) -> Result<Remainder> {
    let mut holes = Vec::new();
    for other in excluded {
        if let Some(hole) = meet(atom, other)? {
            holes.push(hole.into_owned());
        }
    }
    if holes.is_empty() {
        return Ok(Remainder::Atoms(vec![atom.clone()]));
    }
    let Atom::Interval(span) = atom else { return Ok(Remainder::Atoms(Vec::new())) };
    holes.sort_by(|a, b| a.bounds().cmp(&b.bounds()));
    holes.dedup();
    Ok(if span.integers {
        Remainder::Atoms(integers_around(&span.low, &span.high, &holes))
    } else if cover_reals(&holes, &span.low, &span.high) {
        Remainder::Atoms(Vec::new())
    } else {
        Remainder::Except(holes)
    })
}

/// The runs of integers from `low` to `high` that lie between some sorted holes.
fn integers_around(low: &Number, high: &Number, holes: &[Atom]) -> Vec<Atom> {
    let mut pieces = Vec::new();
    let mut next = low.clone();
    for (hole_low, hole_high, _) in holes.iter().filter_map(Atom::bounds) {
        pieces.extend(Atom::between(&next, &hole_low.offset(-1), true));
        next = next.max(hole_high.offset(1));
    }
    pieces.extend(Atom::between(&next, high, true));
    pieces
}

/// Whether some sorted holes cover every real number from `low` to `high`.
fn cover_reals(holes: &[Atom], low: &Number, high: &Number) -> bool {
    let mut covered = low;
    for (hole_low, hole_high, integers) in holes.iter().filter_map(Atom::bounds) {
        // A gap between real intervals is itself an interval, which no integers can fill.
        if integers {
            continue;
        }
        if hole_low > covered {
            return false;
        }
        covered = covered.max(hole_high);
    }
    covered == high
}
