//! The parts of a word that a pattern names, and the word as a structure that has just those.

use std::borrow::Cow;

use super::facts::Fact;
use super::steps::{End, OWN_VALUE, Steps, first_step};
use crate::corpus::analysis::Analysis;
use crate::corpus::annotated::Annotated;
use crate::corpus::features::{alternatives, bare, combined};
use crate::corpus::names::leading_names;
use crate::error::Result;
use crate::fsd::Fsd;
use crate::logic::Logic;
use crate::value::{Fs, Head, Name, Value};

/// Neither byte occurs in UTF-8, so they can stand between the texts of a signature.
const ABSENT: u8 = 0xFE;
const END: u8 = 0xFF;

/// What a path asks for, unless the word has an attribute or a feature of that name.
pub(in crate::corpus) enum Asked<'a> {
    Fact(Fact),
    /// `in.ELEMENT.REST`.
    Around {
        element: &'a str,
        rest: &'a str,
    },
    /// `dep.head.REST`.
    Head {
        rest: &'a str,
    },
}

impl<'a> Asked<'a> {
    pub fn by(path: &'a str) -> Option<Self> {
        if let Some(fact) = Fact::ALL.into_iter().find(|fact| fact.path() == path) {
            return Some(Self::Fact(fact));
        }
        let (first, after_first) = first_step(path);
        let (second, rest) = first_step(after_first);
        match (first, second) {
            ("in", element) if !element.is_empty() => Some(Self::Around { element, rest }),
            ("dep", "head") => Some(Self::Head { rest }),
            _ => None,
        }
    }

    /// Whether a path that starts with this name can ask for anything.
    pub fn may_follow(name: &str) -> bool {
        let (first, _) = first_step(name);
        first == "in" || Fact::ALL.iter().any(|fact| first_step(fact.path()).0 == first)
    }
}

#[derive(Default)]
pub(in crate::corpus) struct Request {
    /// The names of the attributes and features that are wanted.
    names: Vec<Name>,
    facts: Vec<Fact>,
    /// The steps from `in`, of which the first is the name of an element.
    around: Steps,
    head: Option<Box<HeadRequest>>,
}

#[derive(Default)]
struct HeadRequest {
    wants_text: bool,
    /// `None` if only the text is wanted.
    parts: Option<Request>,
}

impl Request {
    /// Asks for the attribute or the feature at the start of a path.
    pub fn add_own(&mut self, path: &str) {
        for name in leading_names(path) {
            if !self.names.iter().any(|known| known == name) {
                self.names.push(name.into());
            }
        }
    }

    /// Asks for what is worked out for a path, if anything is.
    pub fn add_computed(&mut self, path: &str, end: End) {
        match Asked::by(path) {
            Some(Asked::Fact(fact)) if !self.facts.contains(&fact) => self.facts.push(fact),
            Some(Asked::Around { .. }) => self.around.add(first_step(path).1, end),
            Some(Asked::Head { rest: "" }) if end == End::Value => self.head.get_or_insert_default().wants_text = true,
            Some(Asked::Head { rest }) => {
                let parts = self.head.get_or_insert_default().parts.get_or_insert_default();
                parts.add_own(rest);
                parts.add_computed(rest, end);
            }
            Some(Asked::Fact(_)) | None => {}
        }
    }

    /// Whether all that is wanted of this word comes from its analyses.
    #[inline]
    pub fn is_about_analyses(&self, word: &Annotated<'_>) -> bool {
        !self.has_computed() && self.names.iter().all(|name| word.own_text_for(name).is_none())
    }

    #[inline]
    fn has_computed(&self) -> bool {
        !self.facts.is_empty() || !self.around.next.is_empty() || self.head.is_some()
    }

    /// The word as one structure for each analysis, or as one with no analysis.
    pub fn structures(&self, word: &Annotated<'_>, fsd: Option<&Fsd>) -> Result<Vec<Value>> {
        let mut structures = Vec::new();
        for analysis in word.analyses() {
            let Ok(value) = analysis.value() else { continue };
            let value = if value.has_head(|head| matches!(head, Head::Merge(_))) {
                Cow::Owned(Logic::untyped(word.document.options().limits).evaluate_merges(value.clone())?)
            } else {
                Cow::Borrowed(value)
            };
            let own = self.own_parts(word, std::slice::from_ref(analysis), fsd)?;
            structures.push(combined(Some(&value), &own, |feature| self.names_for(word, feature)));
        }
        if structures.is_empty() {
            structures.push(combined(None, &self.own_parts(word, &[], fsd)?, |_| Vec::new()));
        }
        Ok(structures)
    }

    fn names_for(&self, word: &Annotated<'_>, feature: &str) -> Vec<Name> {
        self.names.iter().filter(|name| word.means_feature(name, feature)).cloned().collect()
    }

    /// The parts of the word that are no features of the analysis.
    fn own_parts(&self, word: &Annotated<'_>, analyses: &[Analysis], fsd: Option<&Fsd>) -> Result<Vec<(Name, Value)>> {
        let own_value = |name: &Name| Some((name.clone(), word.own_value(name)?));
        let mut parts: Vec<(Name, Value)> = self.names.iter().filter_map(own_value).collect();
        if !self.has_computed() {
            return Ok(parts);
        }
        let mut computed = Computed::default();
        for fact in self.facts.iter().filter(|fact| !word.owns(fact.path())) {
            let (first, second) = first_step(fact.path());
            computed.put(first, second, fact.value(word, analyses, fsd));
        }
        for (element, steps) in self.around.next.iter().filter(|_| !word.owns("in")) {
            if let Some(anchor) = word.anchor(element) {
                computed.put("in", element, anchor.answer(steps, word.document)?.value.clone());
            }
        }
        if let Some((request, head)) = self.head_of(word) {
            computed.put("dep", "head", request.value(&head, fsd)?);
        }
        parts.extend(computed.finish());
        Ok(parts)
    }

    fn head_of<'d>(&self, word: &Annotated<'d>) -> Option<(&HeadRequest, Annotated<'d>)> {
        let request = self.head.as_deref().filter(|_| !word.owns("dep"))?;
        Some((request, word.head()?))
    }

    /// Writes bytes that are the same for two words only if their [structures](Self::structures) are.
    /// Says whether it could: an analysis that is the word's alone has no key.
    #[inline]
    pub fn write_signature(&self, word: &Annotated<'_>, scope: &SignatureScope<'_>, out: &mut Vec<u8>) -> Result<bool> {
        let mut needs_analyses = scope.has_types || self.has_computed();
        for name in &self.names {
            let own = word.own_text_for(name);
            needs_analyses |= own.is_none();
            out.extend_from_slice(own.map_or(&[ABSENT], str::as_bytes));
            out.push(END);
        }
        if needs_analyses {
            out.extend_from_slice(&word.analyses().len().to_le_bytes());
            for analysis in word.analyses() {
                let Some(key) = analysis.key() else { return Ok(false) };
                out.extend_from_slice(&key.to_le_bytes());
            }
        }
        if self.has_computed() { self.write_computed(word, scope, out) } else { Ok(true) }
    }

    fn write_computed(&self, word: &Annotated<'_>, scope: &SignatureScope<'_>, out: &mut Vec<u8>) -> Result<bool> {
        for fact in self.facts.iter().filter(|fact| !word.owns(fact.path())) {
            for text in fact.texts(word, word.analyses(), scope.fsd) {
                out.extend_from_slice(text.as_bytes());
                out.push(ABSENT);
            }
            out.push(END);
        }
        for (element, steps) in self.around.next.iter().filter(|_| !word.owns("in")) {
            let answer = word.anchor(element).map(|anchor| anchor.answer(steps, word.document)).transpose()?;
            out.extend_from_slice(&answer.map_or(u64::MAX, |answer| answer.serial).to_le_bytes());
        }
        let Some((request, head)) = self.head_of(word) else { return Ok(true) };
        if request.wants_text {
            out.extend_from_slice(head.text().as_bytes());
        }
        out.push(END);
        request.parts.as_ref().map_or(Ok(true), |parts| parts.write_signature(&head, scope, out))
    }
}

/// What a signature depends on besides the word.
pub(in crate::corpus) struct SignatureScope<'a> {
    /// Whether the types of the analyses matter, even if none of their features does.
    pub has_types: bool,
    pub fsd: Option<&'a Fsd>,
}

impl HeadRequest {
    fn value(&self, head: &Annotated<'_>, fsd: Option<&Fsd>) -> Result<Option<Value>> {
        let Some(parts) = &self.parts else { return Ok(Some(bare(head.text()))) };
        let mut readings = Vec::new();
        for structure in parts.structures(head, fsd)? {
            for reading in structure.alternatives() {
                let mut reading = reading.to_value();
                if self.wants_text {
                    reading.set([OWN_VALUE], bare(head.text()))?;
                }
                readings.push(reading);
            }
        }
        Ok(alternatives(readings))
    }
}

/// Values whose paths have one or two steps, by their first steps.
#[derive(Default)]
struct Computed(Vec<(&'static str, Fs)>);

impl Computed {
    fn put(&mut self, first: &'static str, second: &str, value: Option<Value>) {
        let Some(value) = value else { return };
        let index = self.0.iter().position(|(known, _)| *known == first).unwrap_or(self.0.len());
        if index == self.0.len() {
            self.0.push((first, Fs::new()));
        }
        self.0[index].1.insert(if second.is_empty() { OWN_VALUE } else { second }, value);
    }

    fn finish(self) -> impl Iterator<Item = (Name, Value)> {
        self.0.into_iter().map(|(first, structure)| (first.into(), structure.into()))
    }
}
