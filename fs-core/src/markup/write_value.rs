//! Writing a `Value` as markup.

use foldhash::HashMap;

use super::write::{Layout, MarkupWriter, check_id, repeated_id};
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
        Walk::new(self, value, labels).node(id, &NO_METADATA)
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

static NO_METADATA: Metadata = Metadata {
    extras: crate::value::Extras::NONE,
    position: crate::place::LineColumn { line: 0, column: 0 },
    text_offset: 0,
    origin: crate::value::Origin::Written,
    is_from_rust_type: false,
};

impl<'a> Walk<'a> {
    fn new(writer: &'a mut MarkupWriter, value: &'a Value, labels: &'a mut HashMap<NodeId, usize>) -> Self {
        Self { writer, value, labels, alternations: 0, ids_in_alternations: foldhash::HashSet::default() }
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
            if *node.head() == Head::Any {
                self.attributes(node.metadata(), &["name"])?;
            } else {
                self.element(node)?;
            }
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
        writer.open_value(name, if node.edges().is_empty() { Layout::MayShareLine } else { Layout::OwnLine })?;
        let meaningful = write_head(writer, node.head())?;
        self.attributes(node.metadata(), meaningful)?;
        match node.head() {
            Head::Atom(Atom::String(text) | Atom::Text(text)) => self.writer.text(text)?,
            Head::Atom(_) => {}
            Head::Structure(_) => deeper(|| self.features(node))?,
            Head::Alternation => {
                self.alternations += 1;
                deeper(|| self.members(node))?;
                self.alternations -= 1;
            }
            _ => deeper(|| self.members(node))?,
        }
        self.writer.close_value();
        Ok(())
    }

    fn members(&mut self, node: NodeRef<'a>) -> Result<()> {
        for member in node.children() {
            self.node(member, &NO_METADATA)?;
        }
        Ok(())
    }

    fn features(&mut self, structure: NodeRef<'a>) -> Result<()> {
        for edge in structure.edges() {
            self.feature(edge).map_err(|error| error.under(&[edge.name()]))?;
        }
        Ok(())
    }

    fn feature(&mut self, edge: &'a Edge) -> Result<()> {
        self.writer.open("f", Layout::OwnLine);
        self.writer.feature_name(edge.name())?;
        self.attributes(edge.metadata(), &["name"])?;
        self.node(edge.target(), edge.metadata())?;
        self.writer.close();
        Ok(())
    }

    /// Notes an id, and says whether it is still to be written. It may stand only once, and a repeat is left out.
    fn note_id(&mut self, id: &'a str, metadata: &Metadata) -> Result<bool> {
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
            if name == XML_ID {
                let is_new = self.note_id(value, metadata)?;
                if !is_new {
                    continue;
                }
            }
            self.writer.foreign_attribute(name, value, |declaration| metadata.attribute(declaration).is_some())?;
        }
        Ok(())
    }
}

/// Writes the attributes that say what a value is. Gives the names that its element has for such.
fn write_head(writer: &mut MarkupWriter, head: &Head) -> Result<&'static [&'static str]> {
    match head {
        Head::Structure(type_name) => {
            if let Some(name) = type_name {
                writer.word("type", name)?;
            }
            Ok(&["type"])
        }
        Head::Collection(org) | Head::Merge(org) => {
            writer.organisation(*org)?;
            Ok(&["org"])
        }
        Head::Atom(Atom::Pointer(target)) => {
            writer.attribute("copyOf", target)?;
            Ok(&["copyOf"])
        }
        Head::Atom(atom) => {
            write_atom(writer, atom)?;
            Ok(&["value", "max", "trunc"])
        }
        _ => Ok(&[]),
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
