//! The smallest changes that make the markup of a structure say a new value.
//!
//! The old and the new value are walked side by side with the old markup. An `index` is that of an
//! element of the draft, and `old` and `new` are the nodes at its place.

mod features;
mod markup;

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::draft::{Draft, Located};
use super::read::Document;
use crate::error::Result;
use crate::limits::deeper;
use crate::markup::{MarkupWriter, Style};
use crate::value::{Atom, Head, Metadata, Name, NodeId, ROOT, Value, XML_ID};
use crate::xml::Element;

/// Which old markup may stay where it seems to say the new value.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Keeping {
    All,
    /// Whatever has to do with a label is written anew.
    NoLabels,
    /// So is whatever has a pointer into the same unit.
    NoPointers,
    Nothing,
}

/// The values that a difference is worked out from.
#[derive(Clone, Copy)]
pub(super) struct Versions<'a> {
    /// What the markup reads as now.
    pub old: &'a Value,
    /// What it should read as.
    pub expected: &'a Value,
    /// What is written for that, which may have a pointer in place of a part. Its nodes have the same ids.
    pub new: &'a Value,
}

pub(super) struct Difference<'a> {
    document: &'a Document,
    draft: &'a Draft,
    indent: &'a str,
    keeping: Keeping,
    old: &'a Value,
    expected: &'a Value,
    new: &'a Value,
    writer: MarkupWriter,
    labels: HashMap<NodeId, usize>,
    changes: Vec<(Range<usize>, String)>,
    /// The ids of start tags that were changed in place.
    ids: Vec<Name>,
}

/// Whether a value in this form has an element of its own in an `f`.
fn needs_element(value: &Value, id: NodeId) -> bool {
    value.node(id).is_shared()
        || !matches!(value.node(id).head(), Head::Any | Head::Atom(Atom::Text(_) | Atom::Pointer(_)))
}

impl<'a> Difference<'a> {
    pub fn new(
        document: &'a Document,
        draft: &'a Draft,
        indent: &'a str,
        keeping: Keeping,
        Versions { old, expected, new }: Versions<'a>,
    ) -> Self {
        let mut writer = MarkupWriter::new(Style::compact());
        // New labels must not meet those that stay.
        if keeping < Keeping::Nothing || draft.target > 0 {
            let labels = draft.elements.iter().filter(|element| element.tag.element == Element::VLabel);
            let number_of = |label: &Located| label.tag.attribute("name")?.strip_prefix('L')?.parse::<u32>().ok();
            writer.label_count = labels.filter_map(number_of).max().unwrap_or(0) as usize;
        }
        Self {
            document,
            draft,
            indent,
            keeping,
            old,
            expected,
            new,
            writer,
            labels: HashMap::default(),
            changes: Vec::new(),
            ids: Vec::new(),
        }
    }

    /// The new text of the draft, and the ids that were written.
    pub fn applied(mut self) -> Result<(String, Vec<Name>)> {
        self.change_value(self.draft.target, ROOT, ROOT)?;
        self.changes.sort_by_key(|(range, _)| (range.start, range.end));
        let mut text = String::new();
        let mut copied = 0;
        for (range, new) in &self.changes {
            text.push_str(&self.draft.text[copied..range.start.max(copied)]);
            text.push_str(new);
            copied = range.end.max(copied);
        }
        self.ids.extend(self.writer.ids);
        Ok((text + &self.draft.text[copied..], self.ids))
    }

    /// Whether a part reads as it should, attributes included. An id that only the new part has counts.
    pub fn is_same(&self, old: NodeId, new: NodeId) -> bool {
        let equal = if old == ROOT && new == ROOT && self.expected.node_count() == self.new.node_count() {
            self.old == self.expected
        } else {
            self.old.extract(old) == self.expected.extract(new)
        };

        equal && self.expected.attributes_agree(new, self.old, old, &metadata_agree, &mut HashSet::default())
    }

    fn element(&self, index: usize) -> &'a Located {
        &self.draft.elements[index]
    }

    /// The element and those in it.
    fn within(&self, index: usize) -> &'a [Located] {
        let last = std::iter::successors(Some(index), |&index| self.element(index).children.last().copied()).last();
        &self.draft.elements[index..=last.unwrap_or(index)]
    }

    /// Whether this round lets the markup of these elements stay for the value.
    fn may_keep(&self, elements: &[usize], new: NodeId) -> bool {
        let all = || elements.iter().flat_map(|&index| self.within(index)).map(|element| &element.tag);
        let has_labels =
            || all().any(|tag| tag.element == Element::VLabel) || self.new.reaches(new, |node| node.is_shared());
        let has_pointers =
            || all().any(|tag| ["fVal", "feats", "copyOf"].iter().any(|name| tag.attribute(name).is_some()));
        match self.keeping {
            Keeping::All => true,
            Keeping::NoLabels => !has_labels(),
            Keeping::NoPointers => !has_labels() && !has_pointers(),
            Keeping::Nothing => false,
        }
    }

    /// Whether the element's children are all that makes its value, and have bytes of their own.
    fn is_transparent(&self, element: &Located) -> bool {
        let is_written_here =
            |&child: &usize| !self.element(child).is_in_entity && self.element(child).tag.element != Element::Other;
        ["copyOf", "fVal"].iter().all(|name| element.tag.attribute(name).is_none())
            && element.children.iter().all(is_written_here)
    }

    fn change_value(&mut self, index: usize, old: NodeId, new: NodeId) -> Result<()> {
        if self.may_keep(&[index], new) && self.is_same(old, new) {
            return Ok(());
        }
        let element = self.element(index);
        let old_node = self.old.node(old);
        let node = self.new.node(new);
        let keeps_labels = self.keeping == Keeping::All && old_node.is_shared() == node.is_shared();
        if self.keeping == Keeping::Nothing || !self.is_transparent(element) || (node.is_shared() && !keeps_labels) {
            return self.rewrite(index, new);
        }
        let children = &element.children[..];
        if element.tag.element == Element::VLabel {
            return match children {
                &[content] if keeps_labels => deeper(|| self.change_value(content, old, new)),
                // An empty label follows the place that gives it its value.
                [] if keeps_labels && node.is_shared() => Ok(()),
                _ => self.rewrite(index, new),
            };
        }
        if element.tag.element == Element::Fs && node.is_structure() && old_node.is_structure() {
            return deeper(|| self.change_structure(index, old, new));
        }
        let has_same_head = node.head() == old_node.head();
        let writes_each_member = !children.is_empty() && children.len() == old_node.edges().len();
        if has_same_head && writes_each_member && is_group_element(element.tag.element, node.head()) {
            self.change_attributes(index, old_node.metadata(), node.metadata())?;
            return deeper(|| self.change_members(children, old, new));
        }
        if has_same_head && children.is_empty() && node.atom().is_some() {
            return self.change_attributes(index, old_node.metadata(), node.metadata());
        }
        // A value that has become the one member of a collection keeps its markup inside that.
        if let (Head::Collection(org), [only]) = (node.head(), node.edges())
            && !is_group(old_node.head())
            && node.metadata().is_plain()
            && !node.is_shared()
            && needs_element(self.new, only.target())
        {
            self.wrap(index, *org);
            return deeper(|| self.change_value(index, old, only.target()));
        }
        self.rewrite(index, new)
    }

    fn change_members(&mut self, children: &[usize], old: NodeId, new: NodeId) -> Result<()> {
        let old_members = Vec::from_iter(self.old.node(old).children());
        let members = Vec::from_iter(self.new.node(new).children());
        let partners = self.expected.align(&members, self.old, &old_members);
        let first = self.element(children[0]);
        let margin = self.margin_of(children[0]);
        let mut offset = first.start_tag.start - margin.map_or(0, str::len);
        for (&member, partner) in members.iter().zip(&partners) {
            match *partner {
                Some(partner) => {
                    self.change_value(children[partner], old_members[partner], member)?;
                    offset = self.element(children[partner]).end_tag.end;
                }
                None => {
                    let markup = self.written(self.style_beside(first, margin), |writer, value, labels| {
                        writer.write_part(value, member, labels)
                    })?;
                    self.changes.push((offset..offset, format!("{}{markup}", margin.unwrap_or_default())));
                }
            }
        }
        let kept: HashSet<usize> = partners.into_iter().flatten().collect();
        for (rank, &child) in children.iter().enumerate() {
            if !kept.contains(&rank) {
                self.remove(child);
            }
        }
        Ok(())
    }
}

pub(super) fn is_group(head: &Head) -> bool {
    matches!(head, Head::Collection(_) | Head::Alternation | Head::Negation | Head::Merge(_))
}

fn is_group_element(element: Element, head: &Head) -> bool {
    matches!(
        (element, head),
        (Element::VColl, Head::Collection(_))
            | (Element::VAlt, Head::Alternation)
            | (Element::VNot, Head::Negation)
            | (Element::VMerge, Head::Merge(_))
    )
}

/// Whether a new part has the attributes of the old. It need not have its id.
fn metadata_agree(new: &Metadata, old: &Metadata) -> bool {
    new.same_attributes(old, new.attribute(XML_ID).is_some())
}
