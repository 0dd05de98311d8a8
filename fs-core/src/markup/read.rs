//! What the TEI elements mean: from events to a [`Unit`].

use std::sync::Arc;

use smallvec::SmallVec;

use super::element::Element;
use super::tokens::Tag;
use super::unit::{Link, LinkKind, Unit};
use crate::error::{Category, Error, Result};
use crate::limits::Limits;
use crate::place::{File, Place, Position};
use crate::suggest::suggestion;
use crate::value::{Atom, AtomKind, Edge, Head, Mark, Name, Node, NodeId, Number, Org, ROOT, same_name, shorten};
use crate::warning::{Oddity, Warning};

/// Reads one unit after another. A fault spoils only its own unit.
pub(crate) struct UnitReader {
    /// Whether atoms may lack their value, as they may in a declared range.
    pub reads_range: bool,
    limits: Limits,
    file: File,
    unit: Unit,
    frames: Vec<Frame>,
    /// How many elements are open, those that have no frame included.
    open_elements: usize,
    open_values: usize,
    /// The text so far of the innermost `string` or `f`.
    text: String,
    text_start: (usize, Position),
    fault: Option<Error>,
}

struct Frame {
    element: Element,
    /// The element's node; for an `f` the node of its value, which may be yet to come.
    node: NodeId,
    /// For an `fs`, a bit for each feature name so far. For an `f`, how many values it holds.
    seen: u64,
}

fn fault(message: String) -> Error {
    Error::new(Category::Markup, message)
}

impl UnitReader {
    pub fn new(limits: Limits, file: File) -> Self {
        let (unit, frames, text) = (Unit::empty(&file), Vec::with_capacity(8), String::new());
        let text_start = (0, Position::START);
        Self {
            reads_range: false,
            limits,
            file,
            unit,
            frames,
            open_elements: 0,
            open_values: 0,
            text,
            text_start,
            fault: None,
        }
    }

    pub fn is_reading(&self) -> bool {
        self.open_elements > 0
    }

    #[inline]
    pub fn start(&mut self, tag: &Tag<'_>) {
        self.open_elements += 1;
        if self.fault.is_none()
            && let Err(error) = self.open(tag)
        {
            self.fail(error.at(tag.position));
        }
    }

    #[inline]
    pub fn text(&mut self, text: &str, offset: usize, position: Position) {
        let Some(frame) = self.frames.last() else { return };
        let is_blank = || text.bytes().all(|byte| byte <= b' ');
        match frame.element {
            Element::F if self.text.is_empty() && is_blank() => {}
            Element::String | Element::F if frame.seen == 0 => {
                if self.text.is_empty() {
                    self.text_start = (offset, position);
                }
                self.text.push_str(text);
            }
            _ if is_blank() => {}
            _ => self.stray_text(text, position),
        }
    }

    /// Returns the unit if this was its last end tag.
    #[inline(always)]
    pub fn end(&mut self) -> Option<Result<Unit>> {
        self.close_element();
        if self.open_elements == 0 { Some(self.finish()) } else { None }
    }

    fn close_element(&mut self) {
        self.open_elements -= 1;
        if self.open_elements < self.frames.len()
            && let Err(error) = self.close()
        {
            self.fail(error);
        }
    }

    #[inline(never)]
    fn finish(&mut self) -> Result<Unit> {
        let mut unit = std::mem::replace(&mut self.unit, Unit::empty(&self.file));
        if let Some(error) = self.fault.take() {
            return Err(error);
        }
        if !unit.is_plain {
            unit.links.sort_by_key(|link| link.node);
            unit.labels.sort_by_key(|&(node, _)| node);
        }
        Ok(unit)
    }

    #[cold]
    fn fail(&mut self, error: Error) {
        self.fault = Some(error.under(&self.path()).in_file(&self.file));
        self.frames.clear();
        self.text.clear();
        self.open_values = 0;
    }

    #[cold]
    fn stray_text(&mut self, text: &str, position: Position) {
        let within_feature = self.frames.last().is_some_and(|frame| frame.element == Element::F);
        self.fail(stray_text(text, position, within_feature));
    }

    fn path(&self) -> Vec<String> {
        let parents = std::iter::once(ROOT).chain(self.frames.iter().map(|frame| frame.node));
        let features = parents.zip(&self.frames).filter(|(_, frame)| frame.element == Element::F);
        features.filter_map(|(parent, _)| Some(self.unit.value.node(parent).edges.last()?.name.to_string())).collect()
    }

    #[cold]
    fn warn(&mut self, kind: Oddity, position: Position, message: impl FnOnce() -> String) {
        let mut warnings = std::mem::take(&mut self.unit.warnings);
        warnings
            .add(kind, || Warning::new(kind, message(), Place::new(self.file.clone(), position)).under(self.path()));
        self.unit.warnings = warnings;
    }

    #[inline(always)]
    fn open(&mut self, tag: &Tag<'_>) -> Result<()> {
        let Some(parent) = self.frames.last() else { return self.open_unit(tag) };
        match (parent.element, tag.element) {
            (Element::Fs, Element::F) => self.open_feature(tag, parent.node),
            (Element::F | Element::VRange, child) if child.is_value() => {
                self.make_room_in_feature(tag)?;
                self.open_value(tag)
            }
            (Element::VColl | Element::VAlt | Element::VNot | Element::VMerge | Element::VLabel, child)
                if child.is_value() =>
            {
                let member = Edge::member(self.unit.value.next_id());
                self.unit.value.node_mut(parent.node).edges.push(member);
                self.open_value(tag)
            }
            (Element::F, Element::VRange) => {
                self.frames.push(Frame { element: Element::VRange, node: parent.node, seen: 0 });
                self.warn(Oddity::RangeAroundValue, tag.position, || {
                    "`vRange` belongs in a declaration; read as the value in it".into()
                });
                Ok(())
            }
            (Element::String, _) if tag.local_name == "g" => Ok(()),
            (parent, _) => Err(unexpected(tag, parent)),
        }
    }

    fn open_unit(&mut self, tag: &Tag<'_>) -> Result<()> {
        self.unit.spot = tag.spot;
        self.unit.is_feature = tag.element == Element::F;
        self.unit.value.nodes.reserve_exact(if self.unit.is_feature { 2 } else { 12 });
        if !self.unit.is_feature {
            return self.open_value(tag);
        }
        self.unit.value.push(Node::new(Head::Structure(None)).marked(Mark::at(tag.position)));
        self.open_feature(tag, ROOT)
    }

    #[inline(always)]
    fn open_feature(&mut self, tag: &Tag<'_>, structure: NodeId) -> Result<()> {
        let node = self.unit.value.next_id();
        let name = match tag.attribute("name") {
            Some(name) => name,
            None if tag.attribute("copyOf").is_some() => "",
            None => return Err(fault("this `f` has no `name`".into())),
        };
        let mut mark = Mark { text_offset: tag.offset_of(name), ..Mark::at(tag.position) };
        if tag.attributes.len() > 1 || name.is_empty() {
            self.keep_attributes(tag, node, &["name", "value"], &mut mark);
            if let Some(text) = tag.attribute("value").filter(|text| !text.trim_ascii().is_empty()) {
                self.text.push_str(text);
                self.text_start = (tag.offset_of(text) as usize, tag.position);
            }
        }
        let edges = &mut self.unit.value.node_mut(structure).edges;
        if let Some(parent) = self.frames.last_mut() {
            let bit = name_bit(name);
            // In a long structure every bit is soon set, so it is left to be checked as a whole.
            if parent.seen & bit != 0 && (edges.len() > 32 || edges.iter().any(|edge| edge.name == name)) {
                self.unit.is_plain = false;
            }
            parent.seen |= bit;
        }
        if edges.is_empty() {
            edges.reserve_exact(if self.frames.len() == 1 { 8 } else { 3 });
        }
        edges.push(Edge { name: name.into(), to: node, mark });
        self.frames.push(Frame { element: Element::F, node, seen: 0 });
        Ok(())
    }

    /// The first value of an `f` takes the node that its edge leads to. A second makes a list.
    #[inline(always)]
    fn make_room_in_feature(&mut self, tag: &Tag<'_>) -> Result<()> {
        let Some(frame) = self.frames.iter_mut().rfind(|frame| frame.element == Element::F) else { return Ok(()) };
        frame.seen += 1;
        let (first, count) = (frame.node, frame.seen);
        if !self.text.is_empty() {
            return Err(stray_text(&self.text, self.text_start.1, true));
        }
        if count > 1 {
            self.add_to_list(first, count, tag);
        }
        Ok(())
    }

    #[cold]
    fn add_to_list(&mut self, first: NodeId, count: u64, tag: &Tag<'_>) {
        if count == 2 {
            self.warn(Oddity::SeveralValues, tag.position, || {
                "this `f` holds several values; read as a list of them".into()
            });
            let value = &mut self.unit.value;
            let list = Node::with_members(Head::Collection(Org::List), [value.next_id()])
                .marked(Mark::at(value.node(first).mark.position));
            let moved = std::mem::replace(value.node_mut(first), list);
            let moved = value.push(moved);
            let links =
                self.unit.links.iter_mut().rev().filter(|link| !link.site().is_feature).map(|link| &mut link.node);
            let labels = self.unit.labels.iter_mut().rev().map(|(node, _)| node);
            let within = |node: &&mut NodeId| **node >= first;
            links
                .take_while(within)
                .chain(labels.take_while(within))
                .filter(|node| **node == first)
                .for_each(|node| *node = moved);
        }
        let member = Edge::member(self.unit.value.next_id());
        self.unit.value.node_mut(first).edges.push(member);
    }

    #[inline(always)]
    fn open_value(&mut self, tag: &Tag<'_>) -> Result<()> {
        let node = self.unit.value.next_id();
        self.open_values += usize::from(tag.element != Element::VLabel);
        // Labels add no depth to the value, but must not nest without end either.
        self.limits.check_depth(self.open_values.max(self.frames.len() / 4))?;
        self.limits.check_nodes(node as usize + 1)?;
        let mut mark = Mark { text_offset: tag.range.start as u32, ..Mark::at(tag.position) };
        let (head, meaningful): (Head, &[&str]) = match tag.element {
            Element::Fs => (Head::Structure(tag.attribute("type").map(Name::new)), &["type"]),
            Element::String => (Head::Any, &[]),
            Element::Symbol => (self.atom(tag, AtomKind::Symbol, &mut mark)?, &["value"]),
            Element::Binary => (self.atom(tag, AtomKind::Binary, &mut mark)?, &["value"]),
            Element::Numeric => (self.atom(tag, AtomKind::Numeric, &mut mark)?, &["value", "max", "trunc"]),
            Element::VColl => (Head::Collection(organisation(tag)?), &["org"]),
            Element::VMerge => (Head::Merge(organisation(tag)?), &["org"]),
            Element::VAlt => (Head::Alternation, &[]),
            Element::VNot => (Head::Negation, &[]),
            Element::VLabel => (self.label(tag, node)?, &["name"]),
            _ => (Head::Atom(Atom::Default), &[]),
        };
        if tag.attributes.iter().any(|attribute| meaningful.first().is_none_or(|name| !same_name(name, attribute.name)))
        {
            self.keep_attributes(tag, node, meaningful, &mut mark);
        }
        self.unit.value.push(Node { head, edges: Vec::new(), mark, shared: false });
        self.frames.push(Frame { element: tag.element, node, seen: 0 });
        Ok(())
    }

    #[inline(never)]
    fn label(&mut self, tag: &Tag<'_>, node: NodeId) -> Result<Head> {
        match tag.attribute("name") {
            Some(name) => self.unit.labels.push((node, name.trim_ascii().into())),
            None if tag.attribute("copyOf").is_some() => {}
            None => return Err(fault("this `vLabel` has no `name`".into())),
        }
        self.unit.is_plain = false;
        Ok(Head::Conjunction)
    }

    #[inline(always)]
    fn atom(&mut self, tag: &Tag<'_>, kind: AtomKind, mark: &mut Mark) -> Result<Head> {
        let Some(text) = tag.attribute("value") else {
            return match tag.attribute("copyOf") {
                Some(_) => Ok(Head::Any),
                None if self.reads_range && tag.attribute("max").is_none() && tag.attribute("trunc").is_none() => {
                    Ok(Head::Atom(Atom::Every(kind)))
                }
                None => Err(fault(format!("this `{}` has no `value`", kind.name()))),
            };
        };
        Ok(Head::Atom(match kind {
            AtomKind::Binary => Atom::Binary(self.truth(text, tag)?),
            AtomKind::Numeric if tag.attributes.len() == 1 => Atom::Number(number(text)?),
            AtomKind::Numeric => {
                let truncate = tag.attribute("trunc").map_or(Ok(false), |truth| self.truth(truth, tag))?;
                Atom::interval(number(text)?, number(tag.attribute("max").unwrap_or(text))?, truncate)?
            }
            AtomKind::Symbol | AtomKind::String => {
                if text.is_empty()
                    || (!text.bytes().all(|byte| byte.is_ascii_graphic()) && text.contains(char::is_whitespace))
                {
                    let message =
                        || format!("the symbol '{}' is empty or has spaces, which TEI does not allow", shorten(text));
                    self.warn(Oddity::IllegalSymbol, tag.position, message);
                }
                mark.text_offset = tag.offset_of(text);
                Atom::Symbol(text.into())
            }
        }))
    }

    fn truth(&mut self, text: &str, tag: &Tag<'_>) -> Result<bool> {
        let text = text.trim_ascii();
        let expected = || fault(format!("`{}` is no truth value: expected true, false, 1 or 0", shorten(text)));
        let truth = Atom::truth(text).ok_or_else(expected)?;
        if text.bytes().any(|byte| byte.is_ascii_uppercase()) {
            self.warn(Oddity::BinaryCase, tag.position, || {
                format!("`{text}` should be in lower case; read as {truth}")
            });
        }
        Ok(truth)
    }

    /// Notes the pointers on a tag, and keeps the attributes that are not `meaningful` to it.
    #[inline(never)]
    fn keep_attributes(&mut self, tag: &Tag<'_>, node: NodeId, meaningful: &[&str], mark: &mut Mark) {
        let mut kept: SmallVec<[(Name, Name); 4]> = SmallVec::new();
        for attribute in tag.attributes.iter().filter(|attribute| !meaningful.contains(&attribute.name)) {
            let mut link = |kind, pointer: &str| {
                let (pointer, scope) = (pointer.into(), Arc::clone(tag.scope));
                self.unit.links.push(Link { node, kind, pointer, position: tag.position, scope });
                self.unit.is_plain = false;
            };
            match (attribute.name, tag.element, attribute.value.trim_ascii()) {
                ("feats", Element::Fs, pointers) => {
                    pointers.split_ascii_whitespace().for_each(|pointer| link(LinkKind::Features, pointer))
                }
                ("fVal", Element::F, pointer) => link(LinkKind::FeatureValue, pointer),
                ("copyOf", Element::F, pointer) => link(LinkKind::CopyOfFeature, pointer),
                ("copyOf", _, pointer) => link(LinkKind::CopyOfValue, pointer),
                (name, ..) if name == "xmlns" || name.starts_with("xmlns:") => {}
                (name, ..) => {
                    let declaration =
                        tag.scope.declaration_for(name).filter(|&declaration| !kept.contains(declaration));
                    kept.extend(declaration.filter(|_| !name.starts_with("xml:")).cloned());
                    kept.push((name.into(), Name::new(&attribute.value)));
                }
            }
        }
        mark.attributes = (!kept.is_empty()).then(|| kept.drain(..).collect());
    }

    /// Where the text of an `f` starts once it is trimmed.
    fn text_place(&self) -> (usize, Position) {
        let blank = self.text.len() - self.text.trim_ascii_start().len();
        (self.text_start.0 + blank, self.text_start.1.after_blanks(&self.text))
    }

    #[inline(always)]
    fn close(&mut self) -> Result<()> {
        let Some(Frame { element, node, seen }) = self.frames.pop() else { return Ok(()) };
        match element {
            Element::F if seen == 0 => self.close_feature_without_element(),
            Element::F | Element::VRange => {}
            _ => self.open_values -= usize::from(element != Element::VLabel),
        }
        match element {
            Element::String => {
                let string = self.unit.value.node_mut(node);
                string.head = Head::Atom(Atom::String(Name::new(&self.text)));
                string.mark.text_offset = self.text_start.0 as u32;
                self.text.clear();
                Ok(())
            }
            Element::VAlt | Element::VNot | Element::VMerge | Element::VLabel => self.close_expression(element, node),
            _ => Ok(()),
        }
    }

    fn close_feature_without_element(&mut self) {
        let (offset, position) = self.text_place();
        let value = &mut self.unit.value;
        let structure = self.frames.last().map_or(ROOT, |frame| frame.node);
        let feature = value.node(structure).edges.last().filter(|_| self.text.is_empty());
        let mark = Mark { text_offset: offset as u32, ..Mark::at(feature.map_or(position, |edge| edge.mark.position)) };
        value.push(Node::new(Head::bare_text(&self.text)).marked(mark));
        self.text.clear();
    }

    #[inline(never)]
    fn close_expression(&mut self, element: Element, id: NodeId) -> Result<()> {
        let node = self.unit.value.node(id);
        let is_copy =
            || self.unit.links.last().is_some_and(|link| link.node == id && link.kind == LinkKind::CopyOfValue);
        let (position, count) = (node.mark.position, node.edges.len());
        let message = match (element, count) {
            (Element::VAlt | Element::VNot | Element::VMerge, 0) if is_copy() => {
                self.unit.value.node_mut(id).head = Head::Any;
                return Ok(());
            }
            (Element::VAlt, 1) => {
                self.warn(Oddity::LoneAlternative, position, || {
                    "this `vAlt` has one member; read as that member".into()
                });
                self.unit.value.node_mut(id).head = Head::Conjunction;
                self.unit.is_plain = false;
                return Ok(());
            }
            (Element::VAlt, 0) => "this `vAlt` has no members",
            (Element::VMerge, 0) => "this `vMerge` has no operands",
            (Element::VNot, 0 | 2..) => "a `vNot` must hold exactly one value",
            (Element::VLabel, 2..) => "a `vLabel` may hold only one value",
            _ => return Ok(()),
        };
        Err(fault(message.into()).at(position))
    }
}

pub(crate) fn stray_text(text: &str, position: Position, within_feature: bool) -> Error {
    let why = if within_feature { "stands beside a value" } else { "stands where only elements may" };
    fault(format!("the stray text `{}` {why}", shorten(text.trim_ascii()))).at(position.after_blanks(text))
}

/// One of 64 bits, so that most names can be told to be new without comparing them.
#[inline]
fn name_bit(name: &str) -> u64 {
    let end = |byte: Option<u8>| usize::from(byte.unwrap_or(0));
    1 << ((name.len() * 7 + end(name.bytes().next()) * 3 + end(name.bytes().next_back())) % 64)
}

fn number(text: &str) -> Result<Number> {
    text.trim_ascii().parse().map_err(|error: Error| error.recast(Category::Markup))
}

pub(super) fn organisation_named(name: &str) -> Result<Org> {
    let unknown = || fault(format!("`{}` is no organisation: expected list, set or bag", shorten(name)));
    Org::from_name(name.trim_ascii()).ok_or_else(unknown)
}

fn organisation(tag: &Tag<'_>) -> Result<Org> {
    tag.attribute("org").map_or(Ok(Org::List), organisation_named)
}

#[cold]
fn unexpected(tag: &Tag<'_>, parent: Element) -> Error {
    let name = shorten(tag.local_name);
    fault(match parent {
        Element::Fs => format!("found `{name}` in an `fs`, which may hold only `f` elements"),
        Element::String => format!("found `{name}` in a `string`, which may hold only text and `g`"),
        Element::Binary | Element::Symbol | Element::Numeric | Element::Default => {
            format!("found `{name}` in an element that must be empty")
        }
        _ => format!("found `{name}` where a feature value was expected{}", suggestion(&name, Element::VALUE_NAMES)),
    })
}
