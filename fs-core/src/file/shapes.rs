//! What many start tags have in common: their name and the names of their attributes.
//!
//! A corpus has millions of tags but only a few dozen shapes, so a row keeps just the number of its shape.

use std::fmt::Write;

use foldhash::{HashMap, HashSet};

use super::kinds::RowKind;
use super::name_filter::NameFilter;
use crate::value::{Name, XML_ID, fingerprint, same_name};
use crate::xml::{Stencils, Tag};

pub(super) type ShapeId = u32;
/// A number that stands for a namespace within one table.
pub(crate) type NamespaceId = u32;

/// How many shapes can be recognised without hashing.
const RECENT: usize = 128;

/// The attributes that are asked of every word. A shape knows their places, so no names are compared.
#[derive(Clone, Copy)]
pub(crate) enum Known {
    XmlId,
    Ana,
    Msd,
    Select,
    Part,
    Next,
    Prev,
    Join,
    Unit,
    Break,
    Target,
}

/// In the order of [`Known`].
const KNOWN_NAMES: [&str; 11] =
    [XML_ID, "ana", "msd", "select", "part", "next", "prev", "join", "unit", "break", "target"];

/// Where the values of a tag's attributes are kept.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Values {
    InSource,
    /// In the table, since the source does not have them as they are.
    Copied,
}

pub(super) struct Shape {
    pub local_name: Box<str>,
    pub namespace: NamespaceId,
    pub kind: RowKind,
    /// Without the declarations of namespaces.
    pub attributes: Vec<Box<str>>,
    pub attribute_filter: NameFilter,
    pub values: Values,
    written_name: Box<str>,
    known: [Option<u32>; KNOWN_NAMES.len()],
}

impl Shape {
    #[inline]
    pub fn index_of_known(&self, attribute: Known) -> Option<usize> {
        self.known[attribute as usize].map(|index| index as usize)
    }

    #[inline]
    pub fn index_of(&self, attribute: &str) -> Option<usize> {
        self.attributes.iter().position(|own| same_name(own, attribute))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_names_of(&self, tag: &Tag<'_>) -> bool {
        let mut written = tag.attributes();
        for own in &self.attributes {
            match written.next() {
                Some((name, _)) if same_name(own, name) => {}
                _ => return false,
            }
        }
        written.next().is_none() && same_name(&self.written_name, tag.name)
    }
}

pub(super) fn declares_namespace(attribute: &str) -> bool {
    attribute == "xmlns" || attribute.starts_with("xmlns:")
}

/// Finds the shapes of tags, and adds those that are new to a table's list.
pub(super) struct ShapeFinder {
    /// By a text that spells all that tells shapes apart.
    by_spelling: HashMap<String, ShapeId>,
    spelling: String,
    namespaces: HashMap<Name, NamespaceId>,
    /// For each place of the values, the shape that last had each fingerprint.
    recent: [[Option<ShapeId>; RECENT]; 2],
    /// Those of the recent words and links. Each has the number of its shape.
    pub stencils: Stencils,
    with_stencil: HashSet<ShapeId>,
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn slot_of(tag: &Tag<'_>) -> usize {
    let mut mixed = fingerprint(tag.name);
    for (name, _) in tag.attributes() {
        mixed = mixed.wrapping_mul(31).wrapping_add(name.len() as u32);
    }
    mixed as usize % RECENT
}

impl ShapeFinder {
    pub fn new() -> Self {
        Self {
            by_spelling: HashMap::default(),
            spelling: String::new(),
            namespaces: HashMap::default(),
            recent: [[None; RECENT]; 2],
            stencils: Stencils::new(),
            with_stencil: HashSet::default(),
        }
    }

    /// The fast path: the shape of a tag that is like one which was found a short while ago.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn recent(&self, tag: &Tag<'_>, values: Values, shapes: &[Shape]) -> Option<ShapeId> {
        let shape = self.recent[values as usize][slot_of(tag)]?;
        if shapes[shape as usize].has_names_of(tag) { Some(shape) } else { None }
    }

    /// Must be called when a prefix or the default namespace changes its meaning.
    pub fn forget_recent(&mut self) {
        self.recent = [[None; RECENT]; 2];
        self.stencils.clear();
        self.with_stencil.clear();
    }

    /// The number of a namespace. No namespace at all has 0.
    pub fn namespace(&mut self, uri: &str) -> NamespaceId {
        if uri.is_empty() {
            return 0;
        }
        if let Some(&known) = self.namespaces.get(uri) {
            return known;
        }
        let new = self.namespaces.len() as NamespaceId + 1;
        self.namespaces.insert(uri.into(), new);
        new
    }

    pub fn find(&mut self, tag: &Tag<'_>, namespace: NamespaceId, values: Values, shapes: &mut Vec<Shape>) -> ShapeId {
        let shape = self.recent(tag, values, shapes).unwrap_or_else(|| self.look_up(tag, namespace, values, shapes));
        self.recent[values as usize][slot_of(tag)] = Some(shape);
        shape
    }

    /// Lets the fast path take further elements of a shape, if they are words or links.
    pub fn learn_stencil(&mut self, id: ShapeId, shapes: &[Shape]) {
        let shape = &shapes[id as usize];
        let is_common = matches!(shape.kind, RowKind::Word | RowKind::Character) || &*shape.local_name == "link";
        if is_common && shape.values == Values::InSource && self.with_stencil.insert(id) {
            self.stencils.learn(&shape.written_name, &shape.attributes, id);
        }
    }

    fn look_up(&mut self, tag: &Tag<'_>, namespace: NamespaceId, values: Values, shapes: &mut Vec<Shape>) -> ShapeId {
        let names = || tag.attributes().map(|(name, _)| name).filter(|name| !declares_namespace(name));
        self.spelling.clear();
        // Writing to a string cannot fail.
        let _ = write!(self.spelling, "{namespace} {} {}", values as u8, tag.name);
        for name in names() {
            self.spelling.push(' ');
            self.spelling.push_str(name);
        }
        if let Some(&known) = self.by_spelling.get(&self.spelling) {
            return known;
        }
        let new = shapes.len() as ShapeId;
        shapes.push(Shape {
            local_name: tag.local_name.into(),
            namespace,
            kind: RowKind::named(tag.local_name),
            attributes: names().map(Box::from).collect(),
            attribute_filter: NameFilter::of(names()),
            values,
            written_name: tag.name.into(),
            known: KNOWN_NAMES.map(|known| names().position(|name| name == known).map(|index| index as u32)),
        });
        self.by_spelling.insert(self.spelling.clone(), new);
        new
    }
}
