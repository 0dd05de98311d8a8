//! Writing a `Value` as markup.

use foldhash::HashMap;

use super::write::MarkupWriter;
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::value::{Atom, Edge, Head, Mark, Node, NodeId, ROOT, Value, XML_ID};

struct Walk<'a> {
    writer: &'a mut MarkupWriter,
    value: &'a Value,
    labels: HashMap<NodeId, usize>,
}

impl MarkupWriter {
    pub(crate) fn write_value(&mut self, value: &Value) -> Result<()> {
        Walk { writer: self, value, labels: HashMap::default() }.node(ROOT, &Mark::default())
    }
}

impl Walk<'_> {
    /// `feature` is the mark of the `f` that the value lies directly in, if any.
    fn node(&mut self, id: NodeId, feature: &Mark) -> Result<()> {
        let node = self.value.node(id);
        if self.writer.parent() == Some("f") && !node.shared {
            match &node.head {
                Head::Any if node.mark.attributes().next().is_none() => return Ok(()),
                Head::Atom(Atom::Text(text)) if !text.is_empty() && text.trim_ascii() == text => {
                    return self.writer.text(text);
                }
                Head::Atom(Atom::Pointer(target)) if feature.attribute("fVal").is_none() => {
                    return self.writer.attribute("fVal", target);
                }
                _ => {}
            }
        }
        if !node.shared && node.head != Head::Any {
            return self.element(node);
        }
        let known = self.labels.get(&id).copied();
        let number = self.writer.open_label(known)?;
        if known.is_none() {
            self.labels.insert(id, number);
            if node.head == Head::Any { self.attributes(&node.mark, &["name"]) } else { self.element(node) }?;
        }
        self.writer.close();
        Ok(())
    }

    fn element(&mut self, node: &Node) -> Result<()> {
        let writer = &mut *self.writer;
        let name = match &node.head {
            Head::Atom(Atom::Text(_)) => "string",
            Head::Atom(Atom::Default) => "default",
            Head::Atom(atom) => atom.kind().map_or("fs", |kind| kind.name()),
            Head::Collection(_) => "vColl",
            Head::Merge(_) => "vMerge",
            Head::Alternation => "vAlt",
            Head::Negation => "vNot",
            _ => "fs",
        };
        writer.open_value(name, node.edges.is_empty())?;
        let meaningful: &[&str] = match &node.head {
            Head::Structure(type_name) => {
                type_name.as_ref().map_or(Ok(()), |name| writer.word("type", name)).map(|()| &["type"])?
            }
            Head::Collection(org) | Head::Merge(org) => writer.organisation(*org).map(|()| &["org"])?,
            Head::Atom(Atom::Pointer(target)) => writer.attribute("copyOf", target).map(|()| &["copyOf"])?,
            Head::Atom(atom) => write_atom(writer, atom).map(|()| &["value", "max", "trunc"])?,
            _ => &[],
        };
        self.attributes(&node.mark, meaningful)?;
        match &node.head {
            Head::Atom(Atom::String(text) | Atom::Text(text)) => self.writer.text(text)?,
            Head::Atom(_) => {}
            Head::Structure(_) => deeper(|| {
                node.edges.iter().try_for_each(|edge| self.feature(edge).map_err(|error| error.under(&[&edge.name])))
            })?,
            _ => deeper(|| node.children().try_for_each(|member| self.node(member, &Mark::default())))?,
        }
        self.writer.close_value();
        Ok(())
    }

    fn feature(&mut self, edge: &Edge) -> Result<()> {
        self.writer.open("f", false);
        self.writer.feature_name(&edge.name)?;
        self.attributes(&edge.mark, &["name"])?;
        self.node(edge.to, &edge.mark).map(|()| self.writer.close())
    }

    fn attributes(&mut self, mark: &Mark, meaningful: &[&str]) -> Result<()> {
        for (name, value) in mark.attributes() {
            if meaningful.contains(&name) {
                return Err(Error::data(format!(
                    "the attribute `{name}` is part of the value and cannot be set beside it"
                )));
            }
            // Lifting an alternation copies elements, but an id may stand only once.
            if name != XML_ID || self.writer.ids.insert(value.into()) {
                self.writer.foreign_attribute(name, value, |declaration| mark.attribute(declaration).is_some())?;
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
