//! Which elements carry which structures.

use std::sync::Arc;

use super::plan::{Destination, Plan, Planner, Referent};
use super::source::{Source, StartTag};
use super::{Document, Handle, Linked};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::markup::{EndTag, Handler, Nesting, Spot, Tag, Unit};
use crate::value::{Head, XML_ID};
use crate::warning::Warnings;

/// Elements that hold structures without being what these describe.
const CONTAINERS: [&str; 12] = [
    "fvLib",
    "TEI",
    "teiCorpus",
    "teiHeader",
    "encodingDesc",
    "standOff",
    "text",
    "front",
    "body",
    "back",
    "div",
    "group",
];

/// Why an element may be annotated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    Ana,
    Holds(Spot),
    Linked(Spot),
}

enum Analysis {
    Held(Spot),
    Pointed(Arc<Plan>),
    /// A structure made of the features that one attribute points at.
    Features(Arc<Unit>),
    Fault(Error),
}

/// An element and its structures.
pub struct Annotation<'d> {
    document: &'d Document,
    spot: Spot,
    tag: StartTag,
    analyses: Vec<Analysis>,
}

/// The annotated elements of a document, in order.
pub struct Annotations<'d> {
    document: &'d Document,
    causes: std::iter::Peekable<std::vec::IntoIter<(Spot, Cause)>>,
}

struct Finder {
    nesting: Nesting,
    limits: Limits,
    /// The open elements, each with whether it can be annotated by what it holds.
    open: Vec<Option<Spot>>,
    causes: Vec<(Spot, Cause)>,
    links: Vec<Spot>,
}

impl Handler for Finder {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &self.limits)?;
        if let Some(&Some(parent)) = self.open.last().filter(|_| role.is_outermost) {
            self.causes.push((parent, Cause::Holds(tag.spot)));
        }
        let is_text = self.nesting.unit().is_none();
        if is_text && tag.attribute("ana").is_some() {
            self.causes.push((tag.spot, Cause::Ana));
        }
        if is_text && tag.local_name() == "link" {
            self.links.push(tag.spot);
        }
        self.open.push((is_text && !CONTAINERS.contains(&tag.local_name())).then_some(tag.spot));
        Ok(())
    }

    fn end(&mut self, _: &EndTag) -> Result<()> {
        self.nesting.leave();
        self.open.pop();
        Ok(())
    }
}

impl StartTag {
    fn pointers(&self, attribute: &str) -> impl Iterator<Item = &str> {
        self.attribute(attribute).unwrap_or_default().split_ascii_whitespace()
    }

    /// Older editions of TEI call it `targets`.
    fn target_attribute(&self) -> &'static str {
        if self.attribute("target").is_some() { "target" } else { "targets" }
    }
}

impl Document {
    pub fn annotations(&self) -> Annotations<'_> {
        let source = &self.source;
        let mut finder = Finder {
            nesting: Nesting::default(),
            limits: source.limits,
            open: Vec::new(),
            causes: Vec::new(),
            links: Vec::new(),
        };
        // The text was checked when it was indexed, and edits keep it well-formed.
        let _ = source.visit(source.index.root, &mut finder);
        for (link, tag) in finder.links.into_iter().filter_map(|link| Some((link, source.start_tag(link).ok()?))) {
            let targets: Vec<_> =
                tag.pointers(tag.target_attribute()).map(|pointer| self.follow(&tag, pointer)).collect();
            if !targets.iter().flatten().any(|target| matches!(target.referent, Referent::Part(_))) {
                continue;
            }
            let annotated = targets.iter().filter_map(|target| match target {
                Ok(Destination { referent: Referent::Part(_), .. }) => None,
                Ok(Destination { referent: Referent::Other(spot), file: None, .. }) => Some(*spot),
                _ => Some(link),
            });
            finder.causes.extend(annotated.map(|spot| (spot, Cause::Linked(link))));
        }
        finder.causes.sort_unstable();
        finder.causes.dedup();
        Annotations { document: self, causes: finder.causes.into_iter().peekable() }
    }

    fn follow(&self, tag: &StartTag, pointer: &str) -> Result<Destination> {
        let destination = Planner::new(&self.files).follow(&self.source, pointer, &tag.scope);
        destination.map_err(|error| error.at(tag.position).in_file(self.file()))
    }

    fn add_analyses(&self, tag: &StartTag, attribute: &str, analyses: &mut Vec<Analysis>) {
        let mut features = Vec::new();
        for pointer in tag.pointers(attribute) {
            match self.follow(tag, pointer).map(|destination| destination.referent) {
                Ok(Referent::Part(plan)) if plan.site.is_feature => features.push(pointer),
                Ok(Referent::Part(plan)) if !matches!(plan.unit.value.node(plan.site.node).head, Head::Atom(_)) => {
                    analyses.push(Analysis::Pointed(plan));
                }
                Ok(_) => {}
                Err(error) => analyses.push(Analysis::Fault(error)),
            }
        }
        if !features.is_empty() {
            analyses.push(Analysis::Features(Arc::new(Unit::of_features(
                &features,
                tag.position,
                &tag.scope,
                self.file(),
            ))));
        }
    }
}

impl<'d> Iterator for Annotations<'d> {
    type Item = Annotation<'d>;

    fn next(&mut self) -> Option<Annotation<'d>> {
        let document = self.document;
        loop {
            let spot = self.causes.peek()?.0;
            let (tag, mut analyses) = (document.source.start_tag(spot), Vec::new());
            while let Some((_, cause)) = self.causes.next_if(|&(next, _)| next == spot) {
                match cause {
                    Cause::Ana => tag.iter().for_each(|tag| document.add_analyses(tag, "ana", &mut analyses)),
                    Cause::Holds(structure) => analyses.push(Analysis::Held(structure)),
                    Cause::Linked(link) => match document.source.start_tag(link) {
                        Ok(link) => document.add_analyses(&link, link.target_attribute(), &mut analyses),
                        Err(error) => analyses.push(Analysis::Fault(error)),
                    },
                }
            }
            if let Some(tag) = tag.ok().filter(|_| !analyses.is_empty()) {
                return Some(Annotation { document, spot, tag, analyses });
            }
        }
    }
}

impl Annotation<'_> {
    pub fn handle(&self) -> Handle {
        Handle(self.spot)
    }

    pub fn element(&self) -> &str {
        self.tag.local_name()
    }

    pub fn id(&self) -> Option<&str> {
        self.attribute(XML_ID)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.tag.attribute(name)
    }

    pub fn line(&self) -> usize {
        self.tag.position.line as usize
    }

    /// The text that a `span` or a `link` points at, or else the element's own.
    pub fn text(&self) -> String {
        let own = &self.document.source;
        let element = |pointer| match self.document.follow(&self.tag, pointer) {
            Ok(Destination { referent: Referent::Other(spot), file, .. }) => Some((file, spot)),
            _ => None,
        };
        let text = |(file, first): (Option<Arc<Source>>, Spot), last| {
            file.as_deref().unwrap_or(own).text_between(first, last).ok()
        };
        let mut pieces: Vec<String> = Vec::new();
        if matches!(self.element(), "span" | "link") {
            if let Some(from) = self.attribute("from").and_then(element) {
                let is_in_same_file = |(file, _): &(Option<Arc<Source>>, Spot)| {
                    file.as_ref().map(Arc::as_ptr) == from.0.as_ref().map(Arc::as_ptr)
                };
                let to =
                    self.attribute("to").and_then(element).filter(is_in_same_file).map_or(from.1, |(_, spot)| spot);
                pieces.extend(text(from, to));
            }
            let targets = self.tag.pointers(self.tag.target_attribute()).filter_map(element);
            pieces.extend(targets.filter_map(|target| text(target.clone(), target.1)));
        }
        if pieces.is_empty() { text((None, self.spot), self.spot).unwrap_or_default() } else { pieces.join(" ") }
    }

    /// The structures that lie in the element.
    pub fn held(&self) -> impl Iterator<Item = Handle> {
        self.analyses
            .iter()
            .filter_map(|analysis| if let Analysis::Held(spot) = analysis { Some(Handle(*spot)) } else { None })
    }

    /// Why some of its pointers cannot be followed.
    pub(super) fn faults(&self) -> impl Iterator<Item = &Error> {
        self.analyses
            .iter()
            .filter_map(|analysis| if let Analysis::Fault(error) = analysis { Some(error) } else { None })
    }

    pub fn count(&self) -> usize {
        self.analyses.len()
    }

    pub fn fault(&self, message: String) -> Error {
        Error::data(message).at(self.tag.position).in_file(self.document.file())
    }

    pub fn structure(&self, index: usize) -> Result<Linked> {
        let Document { source, files } = self.document;
        match &self.analyses[index] {
            Analysis::Held(spot) => self.document.read(Handle(*spot), &mut Warnings::default()),
            Analysis::Pointed(plan) => plan.build(&source.limits, &mut Warnings::default()),
            Analysis::Features(unit) => files.link_shared(source, Arc::clone(unit), &mut Warnings::default()),
            Analysis::Fault(error) => Err(error.clone()),
        }
    }
}
