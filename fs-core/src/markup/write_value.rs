//! Writing a `Value` as markup.

use foldhash::HashMap;

use super::write::{MarkupWriter, check_id, repeated_id};
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::value::{Atom, Edge, Head, Metadata, NodeId, NodeRef, ROOT, Value, XML_ID};

struct Walk<'a> {
    writer: &'a mut MarkupWriter,
    value: &'a Value,
    labels: &'a mut HashMap<NodeId, usize>,
    /// How many alternations are open.
    alternations: usize,
    /// The ids within alternations, each with the address of the attributes that it stands among.
    ids_in_alternations: foldhash::HashSet<(&'a str, usize)>,
}

impl MarkupWriter {
    pub(crate) fn write_value(&mut self, value: &Value) -> Result<()> {
        self.write_part(value, ROOT, &mut HashMap::default())
    }

    /// Writes a part of a value. `labels` has the numbers of the labels in the parts written before.
    pub(crate) fn write_part(&mut self, value: &Value, id: NodeId, labels: &mut HashMap<NodeId, usize>) -> Result<()> {
        Walk::new(self, value, labels).node(id, &NO_MARK)
    }

    /// [`write_part`](Self::write_part) for an `f`.
    pub(crate) fn write_feature(
        &mut self,
        value: &Value,
        edge: &Edge,
        labels: &mut HashMap<NodeId, usize>,
    ) -> Result<()> {
        Walk::new(self, value, labels).feature(edge)
    }
}

static NO_MARK: Metadata = Metadata {
    extras: crate::value::Extras::NONE,
    position: crate::place::LineColumn { line: 0, column: 0 },
    text_offset: 0,
    origin: crate::value::Origin::Written,
    is_from_rust_type: false,
};

impl<'a> Walk<'a> {
    fn new(writer: &'a mut MarkupWriter, value: &'a Value, labels: &'a mut HashMap<NodeId, usize>) -> Self {
        Self { writer, value, labels, alternations: 0, ids_in_alternations: Default::default() }
    }
    /// `feature` is the metadata of the `f` that the value lies directly in, if any.
    fn node(&mut self, id: NodeId, feature: &Metadata) -> Result<()> {
        let node = self.value.node(id);
        if self.writer.parent() == Some("f") && !node.is_shared() {
            match node.head() {
                Head::Any if node.metadata().attributes().next().is_none() => return Ok(()),
                Head::Atom(Atom::Text(text)) if !text.is_empty() && text.trim_ascii() == text => {
                    return self.writer.text(text);
                }
                Head::Atom(Atom::Pointer(target)) if feature.attribute("fVal").is_none() => {
                    return self.writer.attribute("fVal", target);
                }
                _ => {}
            }
        }
        if !node.is_shared() && *node.head() != Head::Any {
            return self.element(node);
        }
        let known = self.labels.get(&id).copied();
        let number = self.writer.open_label(known)?;
        if known.is_none() {
            self.labels.insert(id, number);
            if *node.head() == Head::Any { self.attributes(node.metadata(), &["name"]) } else { self.element(node) }?;
        }
        self.writer.close();
        Ok(())
    }

    fn element(&mut self, node: NodeRef<'a>) -> Result<()> {
        let writer = &mut *self.writer;
        let name = match node.head() {
            Head::Atom(Atom::Text(_)) => "string",
            Head::Atom(Atom::Default) => "default",
            Head::Atom(atom) => atom.kind().map_or("fs", |kind| kind.name()),
            Head::Collection(_) => "vColl",
            Head::Merge(_) => "vMerge",
            Head::Alternation => "vAlt",
            Head::Negation => "vNot",
            _ => "fs",
        };
        writer.open_value(name, node.edges().is_empty())?;
        let meaningful: &[&str] = match node.head() {
            Head::Structure(type_name) => {
                type_name.as_ref().map_or(Ok(()), |name| writer.word("type", name)).map(|()| &["type"])?
            }
            Head::Collection(org) | Head::Merge(org) => writer.organisation(*org).map(|()| &["org"])?,
            Head::Atom(Atom::Pointer(target)) => writer.attribute("copyOf", target).map(|()| &["copyOf"])?,
            Head::Atom(atom) => write_atom(writer, atom).map(|()| &["value", "max", "trunc"])?,
            _ => &[],
        };
        self.attributes(node.metadata(), meaningful)?;
        match node.head() {
            Head::Atom(Atom::String(text) | Atom::Text(text)) => self.writer.text(text)?,
            Head::Atom(_) => {}
            Head::Structure(_) => deeper(|| {
                node.edges().iter().try_for_each(|edge| self.feature(edge).map_err(|error| error.under(&[edge.name()])))
            })?,
            head => {
                self.alternations += usize::from(*head == Head::Alternation);
                deeper(|| node.children().try_for_each(|member| self.node(member, &NO_MARK)))?;
                self.alternations -= usize::from(*head == Head::Alternation);
            }
        }
        self.writer.close_value();
        Ok(())
    }

    fn feature(&mut self, edge: &'a Edge) -> Result<()> {
        self.writer.open("f", false);
        self.writer.feature_name(edge.name())?;
        self.attributes(edge.metadata(), &["name"])?;
        self.node(edge.target(), edge.metadata()).map(|()| self.writer.close())
    }

    /// Whether an id is still to be written. It may stand only once, and a repeat is left out.
    fn is_new_id(&mut self, id: &'a str, metadata: &Metadata) -> Result<bool> {
        let is_new = self.writer.ids.insert(id.into());
        if self.writer.style.strict {
            check_id(id)?;
            // Lifting an alternation copies an element into each member. That repeat is not the user's.
            let address = metadata.extras.identity();
            let is_copy = self.alternations > 0 && !self.ids_in_alternations.insert((id, address));
            if !is_new && !is_copy {
                return Err(repeated_id(id));
            }
        }
        Ok(is_new)
    }

    fn attributes(&mut self, metadata: &'a Metadata, meaningful: &[&str]) -> Result<()> {
        for (name, value) in metadata.attributes() {
            if meaningful.contains(&name) {
                return Err(Error::data(format!(
                    "the attribute `{name}` is part of the value and cannot be set beside it"
                )));
            }
            if name != XML_ID || self.is_new_id(value, metadata)? {
                self.writer.foreign_attribute(name, value, |declaration| metadata.attribute(declaration).is_some())?;
            }
        }
        Ok(())
    }
}

fn write_atom(writer: &mut MarkupWriter, atom: &Atom) -> Result<()> {
    match atom {
        Atom::Binary(truth) => writer.attribute("value", if *truth { "true" } else { "false" }),
        Atom::Symbol(symbol) => writer.word("value", symbol),
        Atom::Number(number) => number.spelled(|digits| writer.attribute("value", digits)),
        Atom::Interval(span) => {
            span.low.spelled(|digits| writer.attribute("value", digits))?;
            span.high.spelled(|digits| writer.attribute("max", digits))?;
            if span.integers { writer.attribute("trunc", "true") } else { Ok(()) }
        }
        _ => Ok(()),
    }
}
