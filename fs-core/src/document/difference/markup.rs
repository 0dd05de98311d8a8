//! The text of each change, laid out as the markup around it is.

use foldhash::HashMap;

use super::Difference;
use crate::document::draft::{Located, margin_before};
use crate::document::remove::own_line;
use crate::error::Result;
use crate::markup::{MarkupWriter, Style, check_attribute_name};
use crate::value::{Edge, Metadata, NodeId, Org, Value, XML_ID};
use crate::xml::Element;

impl<'a> Difference<'a> {
    /// Puts a `vColl` around an element.
    pub(super) fn wrap(&mut self, index: usize, org: Org) {
        let range = self.element(index).range();
        let prefix = self.element(index).tag.prefix();
        let org = if org == Org::List { String::new() } else { format!(" org=\"{}\"", org.name()) };
        self.changes.extend([
            (range.start..range.start, format!("<{prefix}vColl{org}>")),
            (range.end..range.end, format!("</{prefix}vColl>")),
        ]);
    }

    /// Adds features at the end of a structure, whose start tag has been opened if it was empty.
    pub(super) fn append(&mut self, index: usize, features: &[&Edge]) -> Result<()> {
        let element = self.element(index);
        let was_empty = element.end_tag.is_empty();
        let closing_margin = margin_before(&self.draft.text, element.end_tag.start).filter(|_| !was_empty);
        // A structure with no features gets its end tag on a new line, if its start tag begins one.
        let own_margin = self.margin_of(index).filter(|_| element.children.is_empty() && closing_margin.is_none());
        let margin = match element.children.last() {
            Some(&last) => self.margin_of(last).map(str::to_owned),
            None => closing_margin.or(own_margin).map(|own| format!("{own}{}", self.indent)),
        };
        let mut markup = String::new();
        for &edge in features {
            let style = self.style_beside(element, margin.as_deref());
            markup += margin.as_deref().unwrap_or_default();
            markup += &self.written(style, |writer, value, labels| writer.write_feature(value, edge, labels))?;
        }
        markup += own_margin.unwrap_or_default();
        if was_empty {
            markup += &format!("</{}>", element.tag.name);
        }
        let offset = element.end_tag.start - closing_margin.map_or(0, str::len);
        // If a `vColl` has just been put around the structure, its end tag must come after this.
        let wrapper_end = self.changes.iter().position(|(range, _)| was_empty && *range == (offset..offset));
        self.changes.insert(wrapper_end.unwrap_or(self.changes.len()), (offset..offset, markup));
        Ok(())
    }

    /// Changes the attributes of a start tag that differ.
    pub(super) fn change_attributes(&mut self, index: usize, old: &Metadata, new: &Metadata) -> Result<()> {
        let element = self.element(index);
        let tag = self.draft.text[element.start_tag.clone()].to_owned();
        let tag = self.with_new_attributes(tag, element, old, new)?;
        self.changes.push((element.start_tag.clone(), tag));
        Ok(())
    }

    /// The text of an element's start tag with the new attributes in place of the old, `feats` apart.
    pub(super) fn with_new_attributes(
        &mut self,
        mut tag: String,
        element: &Located,
        old: &Metadata,
        new: &Metadata,
    ) -> Result<String> {
        for (name, _) in old.attributes() {
            if new.attribute(name).is_none() && !name.starts_with("xmlns") && name != "feats" {
                check_attribute_name(name)?;
                tag = self.document.tag_with(&tag, &element.tag, name, None)?;
            }
        }
        let scope = &element.tag.scope;
        for (name, value) in new.attributes() {
            let declared_prefix = name.strip_prefix("xmlns:");
            let is_inherited =
                declared_prefix.is_some_and(|prefix| scope.namespace_of(&format!("{prefix}:")) == Some(value));
            if old.attribute(name) == Some(value) || is_inherited || name == "feats" {
                continue;
            }
            check_attribute_name(name)?;
            tag = self.document.tag_with(&tag, &element.tag, name, Some(value))?;
            if name == XML_ID {
                self.ids.push(value.into());
            }
            // A prefix that nothing declares gets the namespace that the writer would give it.
            if let Some((prefix, _)) = name.split_once(':').filter(|(prefix, _)| !matches!(*prefix, "xml" | "xmlns")) {
                let declaration = format!("xmlns:{prefix}");
                if scope.declaration_for(name).is_none() && new.attribute(&declaration).is_none() {
                    let namespace = format!("urn:x-prefix:{prefix}");
                    tag = self.document.tag_with(&tag, &element.tag, &declaration, Some(&namespace))?;
                }
            }
        }
        Ok(tag)
    }

    /// Writes an element anew. It spreads over lines if it did, or if it had a line and no children.
    pub(super) fn rewrite(&mut self, index: usize, new: NodeId) -> Result<()> {
        let element = self.element(index);
        let first_child = element.children.first().filter(|&&child| !self.element(child).is_in_entity);
        let child_margin = first_child.and_then(|&child| self.margin_of(child));
        let margin = if element.children.is_empty() {
            self.margin_of(index)
        } else if child_margin.is_some() {
            margin_before(&self.draft.text, element.end_tag.start).or(self.margin_of(index)).or(child_margin)
        } else {
            None
        };
        let indent = child_margin.zip(margin).and_then(|(child, own)| child.strip_prefix(own)).unwrap_or(self.indent);
        let markup =
            self.written(element.style(margin, indent), |writer, value, labels| writer.write_part(value, new, labels))?;
        self.changes.push((element.range(), markup));
        Ok(())
    }

    pub(super) fn remove(&mut self, index: usize) {
        let range = self.element(index).range();
        self.changes.push((range.start - own_line(&self.draft.text, &range)..range.end, String::new()));
    }

    pub(super) fn margin_of(&self, index: usize) -> Option<&'a str> {
        margin_before(&self.draft.text, self.element(index).start_tag.start)
    }

    /// The style for a new element in or beside this one, where its prefix is declared already.
    pub(super) fn style_beside(&self, element: &Located, margin: Option<&str>) -> Style {
        let style = element.style(margin, self.indent);
        if element.tag.element == Element::Fs { Style { declarations: String::new(), ..style } } else { style }
    }

    pub(super) fn written(
        &mut self,
        style: Style,
        write: impl FnOnce(&mut MarkupWriter, &Value, &mut HashMap<NodeId, usize>) -> Result<()>,
    ) -> Result<String> {
        self.writer.style = Style { limits: self.document.options().limits, ..style };
        write(&mut self.writer, self.new, &mut self.labels)?;
        self.document.encodable(self.writer.take())
    }
}
