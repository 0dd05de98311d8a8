//! What the TEI elements mean: from events to a [`Unit`].

mod tags;

pub(super) use self::tags::organisation_named;
use super::glyphs::UNKNOWN_GLYPH;
use super::unit::{Link, LinkKind, Unit};
use crate::error::{Category, Error, Result};
use crate::limits::Limits;
use crate::place::{File, LineColumn, Place};
use crate::suggest::suggestion;
use crate::value::{
    Atom, Edge, Head, Metadata, Node, NodeId, Org, ROOT, Value, fingerprint, inline_name, same_name, shorten,
};
use crate::warning::{Warning, WarningKind};
use crate::xml::{Element, Tag};

/// Room for this many nodes spares most structures from growing.
const TYPICAL_NODES: usize = 12;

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
    /// The offset and the position at which that text starts.
    text_start: (usize, LineColumn),
    /// The open `g`, which needs its mapping unless it turns out to have text.
    glyph: Option<Link>,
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
        Self {
            reads_range: false,
            limits,
            unit: Unit::empty(&file),
            file,
            frames: Vec::with_capacity(8),
            open_elements: 0,
            open_values: 0,
            text: String::new(),
            text_start: (0, LineColumn::START),
            glyph: None,
            fault: None,
        }
    }

    pub fn is_reading(&self) -> bool {
        self.open_elements > 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start(&mut self, tag: &Tag<'_>) {
        self.open_elements += 1;
        let outcome = match (self.frames.last_mut(), tag.element) {
            (Some(&mut Frame { element: Element::Fs, node, .. }), Element::F) => self.open_feature(tag, node),
            (Some(Frame { element: Element::F, seen: values @ 0, .. }), child)
                if child.is_value() && self.text.is_empty() =>
            {
                *values = 1;
                self.open_value(tag)
            }
            _ => self.open_other(tag),
        };
        if let Err(error) = outcome {
            self.fail(error.at(tag.position));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&mut self, text: &str, offset: usize, position: LineColumn) {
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

    /// Says whether this was the unit's last end tag, so that it is to be [taken](Self::take).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&mut self) -> bool {
        self.open_elements -= 1;
        if self.glyph.is_some() {
            self.close_glyph();
        }
        // An empty atom and a `g` have no frame.
        if self.open_elements < self.frames.len()
            && let Some(Frame { element, node, seen }) = self.frames.pop()
        {
            let is_feature_with_value = element == Element::F && seen > 0;
            if !is_feature_with_value {
                self.close(element, node);
            }
        }
        self.open_elements == 0
    }

    pub fn take(&mut self) -> Result<Unit> {
        let mut unit = std::mem::replace(&mut self.unit, Unit::empty(&self.file));
        if let Some(error) = self.fault.take() {
            return Err(error);
        }
        if !unit.is_resolved {
            unit.links.sort_by_key(|link| link.node);
            unit.labels.sort_by_key(|&(node, _)| node);
        }
        Ok(unit)
    }

    #[cold]
    fn fail(&mut self, error: Error) {
        self.fault = Some(error.under(&self.path()).in_file(&self.file));
        self.frames.clear();
        self.glyph = None;
        self.text.clear();
        self.open_values = 0;
    }

    #[cold]
    fn stray_text(&mut self, text: &str, position: LineColumn) {
        let parent = self.frames.last().map_or(Element::Other, |frame| frame.element);
        self.fail(stray_text(text, position, parent));
    }

    fn path(&self) -> Vec<String> {
        let parents = std::iter::once(ROOT).chain(self.frames.iter().map(|frame| frame.node));
        let features = parents.zip(&self.frames).filter(|(_, frame)| frame.element == Element::F);
        features
            .filter_map(|(parent, _)| Some(self.unit.value.node(parent).edges().last()?.name().to_string()))
            .collect()
    }

    #[cold]
    fn warn(&mut self, kind: WarningKind, position: LineColumn, message: impl FnOnce() -> String) {
        let mut warnings = std::mem::take(&mut self.unit.warnings);
        warnings
            .add(kind, || Warning::new(kind, message(), Place::new(self.file.clone(), position)).under(self.path()));
        self.unit.warnings = warnings;
    }

    #[inline(never)]
    fn open_other(&mut self, tag: &Tag<'_>) -> Result<()> {
        let Some(parent) = self.frames.last() else {
            return if self.fault.is_none() { self.open_unit(tag) } else { Ok(()) };
        };
        match (parent.element, tag.element) {
            (Element::F | Element::VRange, child) if child.is_value() => {
                self.make_room_in_feature(tag)?;
                self.open_value(tag)
            }
            (Element::VColl | Element::VAlt | Element::VNot | Element::VMerge | Element::VLabel, child)
                if child.is_value() =>
            {
                let member = Edge::member(self.unit.value.next_id());
                self.unit.value.node_mut(parent.node).push_edge(member);
                self.open_value(tag)
            }
            (Element::F, Element::VRange) => {
                self.frames.push(Frame { element: Element::VRange, node: parent.node, seen: 0 });
                self.warn(WarningKind::RangeAroundValue, tag.position, || {
                    "`vRange` belongs in a declaration; read as the value in it".into()
                });
                Ok(())
            }
            (Element::String, _) if tag.local_name == "g" => {
                let kind = LinkKind::Glyph(self.text.len());
                let pointer = tag.attribute("ref").unwrap_or("<g/>").trim_ascii().into();
                self.glyph =
                    Some(Link { node: parent.node, kind, pointer, position: tag.position, scope: tag.scope.clone() });
                Ok(())
            }
            (parent, _) => Err(unexpected(tag, parent)),
        }
    }

    #[cold]
    fn close_glyph(&mut self) {
        if let Some(link) = self.glyph.take().filter(|link| link.kind == LinkKind::Glyph(self.text.len())) {
            self.text.push_str(UNKNOWN_GLYPH);
            self.unit.links.push(link);
            self.unit.is_resolved = false;
        }
    }

    fn open_unit(&mut self, tag: &Tag<'_>) -> Result<()> {
        self.unit.key = tag.key;
        self.unit.is_feature = tag.element == Element::F;
        let capacity = if self.unit.is_feature { 2 } else { TYPICAL_NODES };
        self.unit.value = Value::with_capacity(capacity).read_from(self.unit.value.file.take());
        if !self.unit.is_feature {
            return self.open_value(tag);
        }
        self.unit.value.push(Node::new(Head::Structure(None)).with_metadata(Metadata::at(tag.position)));
        self.open_feature(tag, ROOT)
    }

    fn open_feature(&mut self, tag: &Tag<'_>, structure: NodeId) -> Result<()> {
        let node = self.unit.value.next_id();
        let name = match tag.main {
            Some(name) => self.checked_feature_name(name, tag),
            None if tag.attribute("copyOf").is_some() => "",
            None => return Err(fault("this `f` has no `name`".into())),
        };
        let edges = self.unit.value.node(structure).edges();
        if let Some(parent) = self.frames.last_mut() {
            let bit = 1 << (fingerprint(name) % u64::BITS);
            // In a long structure every bit is soon set, so it is left to be checked as a whole.
            if parent.seen & bit != 0 && (edges.len() > 32 || edges.iter().any(|edge| same_name(edge.name(), name))) {
                self.unit.is_resolved = false;
            }
            parent.seen |= bit;
        }
        self.unit.value.node_mut(structure).push_edge_with(|| {
            let metadata = Metadata { text_offset: tag.offset_of(name), ..Metadata::at(tag.position) };
            Edge::named(name, node, metadata)
        });
        self.frames.push(Frame { element: Element::F, node, seen: 0 });
        if tag.has_other_attributes() {
            self.read_other_attributes_of_feature(tag, structure, node);
        }
        Ok(())
    }

    #[inline(never)]
    fn read_other_attributes_of_feature(&mut self, tag: &Tag<'_>, structure: NodeId, node: NodeId) {
        let extras = self.keep_attributes(tag, node);
        if let Some(edge) = self.unit.value.node_mut(structure).edges_mut().last_mut() {
            edge.metadata_mut().extras = extras;
        }
        if let Some(text) = tag.attribute("value").filter(|text| !text.trim_ascii().is_empty()) {
            self.text.push_str(text);
            self.text_start = (tag.offset_of(text) as usize, tag.position);
        }
    }

    /// The first value of an `f` takes the node that its edge leads to. A second makes a list.
    fn make_room_in_feature(&mut self, tag: &Tag<'_>) -> Result<()> {
        let Some(frame) = self.frames.iter_mut().rfind(|frame| frame.element == Element::F) else { return Ok(()) };
        frame.seen += 1;
        let first = frame.node;
        let count = frame.seen;
        if !self.text.is_empty() {
            return Err(stray_text(&self.text, self.text_start.1, Element::F));
        }
        if count > 1 {
            self.add_to_list(first, count, tag);
        }
        Ok(())
    }

    #[cold]
    fn add_to_list(&mut self, first: NodeId, count: u64, tag: &Tag<'_>) {
        if count == 2 {
            self.warn(WarningKind::SeveralValues, tag.position, || {
                "this `f` holds several values; read as a list of them".into()
            });
            let value = &mut self.unit.value;
            let list = Node::with_members(Head::Collection(Org::List), [value.next_id()])
                .with_metadata(Metadata::at(value.node(first).metadata().position));
            let moved = value.push(list);
            value.swap_nodes(first, moved);
            // The first value has moved, so its pointers and its label must follow. They are among the latest.
            let links_on_values = self.unit.links.iter_mut().rev().filter(|link| !link.element().is_feature);
            let link_nodes = links_on_values.map(|link| &mut link.node).take_while(|node| **node >= first);
            let label_nodes =
                self.unit.labels.iter_mut().rev().map(|(node, _)| node).take_while(|node| **node >= first);
            for node in link_nodes.chain(label_nodes) {
                if *node == first {
                    *node = moved;
                }
            }
        }
        let member = Edge::member(self.unit.value.next_id());
        self.unit.value.node_mut(first).push_edge(member);
    }

    fn open_value(&mut self, tag: &Tag<'_>) -> Result<()> {
        let node = self.unit.value.next_id();
        let depth = self.open_values + usize::from(tag.element != Element::VLabel);
        // Labels add no depth to the value, but must not nest without end either.
        self.limits.check_depth(depth.max(self.frames.len() / 4))?;
        self.limits.check_nodes(node as usize + 1)?;
        match (tag.element, tag.main) {
            (Element::Fs, type_name) => {
                if let Some(name) = type_name {
                    self.check_type_name(name, tag);
                }
                self.add_node(tag, None, || Head::Structure(type_name.map(inline_name)));
            }
            (Element::String, _) => self.add_node(tag, None, || Head::Any),
            (Element::Symbol, Some(text)) => {
                self.check_symbol(text, tag);
                self.add_node(tag, Some(text), || Head::Atom(Atom::Symbol(inline_name(text))));
            }
            (Element::Binary, Some(text)) => {
                let truth = self.truth(text, tag)?;
                self.add_node(tag, None, || Head::Atom(Atom::Binary(truth)));
            }
            _ => {
                let head = self.other_head(tag, node)?;
                self.add_node(tag, None, || head);
            }
        }
        if tag.has_other_attributes() {
            self.unit.value.node_mut(node).metadata_mut().extras = self.keep_attributes(tag, node);
        }
        let is_finished = tag.is_empty && matches!(tag.element, Element::Symbol | Element::Binary | Element::Numeric);
        if !is_finished {
            self.frames.push(Frame { element: tag.element, node, seen: 0 });
            self.open_values = depth;
        }
        Ok(())
    }

    /// The node is marked with the offset of its `text`, or else of its tag.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_node(&mut self, tag: &Tag<'_>, text: Option<&str>, head: impl FnOnce() -> Head) {
        let text_offset = text.map_or(tag.range.start as u32, |text| tag.offset_of(text));
        self.unit.value.push_leaf(|| (head(), Metadata { text_offset, ..Metadata::at(tag.position) }));
    }

    /// Where the text of an `f` starts once it is trimmed.
    fn text_place(&self) -> (usize, LineColumn) {
        let blank = self.text.len() - self.text.trim_ascii_start().len();
        (self.text_start.0 + blank, self.text_start.1.after_blanks(&self.text))
    }

    fn close(&mut self, element: Element, node: NodeId) {
        if !matches!(element, Element::F | Element::VRange | Element::VLabel) {
            self.open_values -= 1;
        }
        match element {
            Element::F => self.close_feature_without_element(),
            Element::String => {
                self.unit.value.node_mut(node).set_head(Head::Atom(Atom::String(inline_name(&self.text))));
                self.unit.value.node_mut(node).metadata_mut().text_offset = self.text_start.0 as u32;
                self.text.clear();
            }
            Element::VAlt | Element::VNot | Element::VMerge | Element::VLabel => {
                if let Err(error) = self.close_expression(element, node) {
                    self.fail(error);
                }
            }
            _ => {}
        }
    }

    #[inline(never)]
    fn close_feature_without_element(&mut self) {
        let (offset, position) = self.text_place();
        let value = &mut self.unit.value;
        let structure = self.frames.last().map_or(ROOT, |frame| frame.node);
        let feature = value.node(structure).edges().last().filter(|_| self.text.is_empty());
        let metadata = Metadata {
            text_offset: offset as u32,
            ..Metadata::at(feature.map_or(position, |edge| edge.metadata().position))
        };
        value.push(Node::new(Head::bare_text(&self.text)).with_metadata(metadata));
        self.text.clear();
    }

    #[inline(never)]
    fn close_expression(&mut self, element: Element, id: NodeId) -> Result<()> {
        let node = self.unit.value.node(id);
        let is_copy =
            || self.unit.links.last().is_some_and(|link| link.node == id && link.kind == LinkKind::CopyOfValue);
        let position = node.metadata().position;
        let count = node.edges().len();
        let message = match (element, count) {
            (Element::VAlt | Element::VNot | Element::VMerge, 0) if is_copy() => {
                self.unit.value.node_mut(id).set_head(Head::Any);
                return Ok(());
            }
            (Element::VAlt, 1) => {
                self.warn(WarningKind::LoneAlternative, position, || {
                    "this `vAlt` has one member; read as that member".into()
                });
                self.unit.value.node_mut(id).set_head(Head::Conjunction);
                self.unit.is_resolved = false;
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

pub(crate) fn stray_text(text: &str, position: LineColumn, parent: Element) -> Error {
    let why = if parent == Element::F { "stands beside a value" } else { "stands where only elements may" };
    fault(format!("the stray text `{}` {why}", shorten(text.trim_ascii()))).at(position.after_blanks(text))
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
