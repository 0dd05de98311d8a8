//! A value as one string, for a format that does not describe itself.

use crate::document::Document;
use crate::error::Result;
use crate::markup::{MarkupWriter, Style};
use crate::pointers::Options;
use crate::value::{Metadata, NodeRef, Value};

impl Value {
    /// The text notation, or markup if the value has attributes, for which that has no room.
    pub(crate) fn to_one_string(&self) -> Result<String> {
        if !self.nodes().any(has_attributes) {
            return Ok(self.to_string());
        }
        let mut writer = MarkupWriter::new(Style::compact());
        writer.write_value(self)?;
        Ok(writer.finish())
    }

    /// Reads what [`to_one_string`](Self::to_one_string) gives.
    pub(crate) fn from_one_string(text: &str) -> Result<Self> {
        if !is_markup(text) {
            return text.parse();
        }
        Document::parse(text, &Options::new().follow_pointers(false))?.only_value()?.whole()
    }
}

/// Whether the node, or one of its features, has an attribute.
fn has_attributes(node: NodeRef<'_>) -> bool {
    let has_any = |metadata: &Metadata| metadata.attributes().next().is_some();
    has_any(node.metadata()) || node.edges().iter().any(|edge| has_any(edge.metadata()))
}

/// Whether the text starts like `<fs xmlns=`. A list in the notation starts with `<` too.
fn is_markup(text: &str) -> bool {
    let Some((name, rest)) = text.strip_prefix('<').and_then(|tag| tag.split_once(' ')) else { return false };
    name.bytes().all(|byte| byte.is_ascii_alphabetic()) && rest.starts_with("xmlns=")
}
