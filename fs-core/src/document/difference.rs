//! The smallest changes that make the markup of a structure say a new value.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::draft::{Draft, Located, margin_before};
use super::read::Document;
use super::remove::own_line;
use crate::error::Result;
use crate::limits::deeper;
use crate::markup::{MarkupWriter, Style};
use crate::pointers::{Planner, Referent, split_pointers};
use crate::value::{Atom, Edge, Head, Metadata, Name, NodeId, Org, ROOT, Value, XML_ID};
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

pub(super) struct Difference<'a> {
    document: &'a Document,
    draft: &'a Draft,
    indent: &'a str,
    keeping: Keeping,
    old: &'a Value,
    /// What the markup should read as, and what is written for that. They have the same node ids.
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
        [old, expected, new]: [&'a Value; 3],
    ) -> Self {
        let mut writer = MarkupWriter::new(Style::new(false));
        // New labels must not meet those that stay.
        let may_stay = keeping < Keeping::Nothing || draft.target > 0;
        let labels = draft.elements.iter().filter(|element| may_stay && element.tag.element == Element::VLabel);
        let numbers = labels.filter_map(|label| label.tag.attribute("name")?.strip_prefix('L')?.parse::<u32>().ok());
        writer.label_count = numbers.max().unwrap_or(0) as usize;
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
        self.value(self.draft.target, ROOT, ROOT)?;
        self.changes.sort_by_key(|(range, _)| (range.start, range.end));
        let mut text = String::new();
        let mut copied = 0;
        for (range, new) in &self.changes {
            text.extend([&self.draft.text[copied..range.start.max(copied)], new]);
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
        let all = || elements.iter().flat_map(|&index| self.within(index));
        let has_labels = || {
            all().any(|element| element.tag.element == Element::VLabel)
                || self.new.reaches(new, |node| node.is_shared())
        };
        match self.keeping {
            Keeping::All => true,
            Keeping::NoLabels => !has_labels(),
            Keeping::NoPointers => {
                !has_labels()
                    && !all().any(|element| {
                        ["fVal", "feats", "copyOf"].iter().any(|name| element.tag.attribute(name).is_some())
                    })
            }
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

    fn value(&mut self, index: usize, old: NodeId, new: NodeId) -> Result<()> {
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
        let is_group =
            |head: &Head| matches!(head, Head::Collection(_) | Head::Alternation | Head::Negation | Head::Merge(_));
        deeper(|| match (element.tag.element, &element.children[..]) {
            (Element::VLabel, &[content]) if keeps_labels => self.value(content, old, new),
            // It follows the place that gives the label its value.
            (Element::VLabel, []) if keeps_labels && node.is_shared() => Ok(()),
            (Element::VLabel, _) => self.rewrite(index, new),
            (Element::Fs, _) if node.is_structure() && old_node.is_structure() => self.structure(index, old, new),
            (kind, children)
                if is_group(node.head())
                    && node.head() == old_node.head()
                    && children.len() == old_node.edges().len()
                    && is_group_element(kind, node.head())
                    && !children.is_empty() =>
            {
                self.retag(index, old_node.metadata(), node.metadata(), &[], false)?;
                self.members(children, old, new)
            }
            (_, []) if node.head() == old_node.head() && node.atom().is_some() => {
                self.retag(index, old_node.metadata(), node.metadata(), &[], false)
            }
            _ if let (Head::Collection(org), [only]) = (node.head(), node.edges())
                && !is_group(old_node.head())
                && node.metadata().is_plain()
                && !node.is_shared()
                && needs_element(self.new, only.target()) =>
            {
                self.wrap(index, *org);
                self.value(index, old, only.target())
            }
            _ => self.rewrite(index, new),
        })
    }

    /// Puts a `vColl` around an element.
    fn wrap(&mut self, index: usize, org: Org) {
        let range = self.element(index).range();
        let prefix = self.element(index).tag.prefix();
        let org = if org == Org::List { String::new() } else { format!(" org=\"{}\"", org.name()) };
        self.changes.extend([
            (range.start..range.start, format!("<{prefix}vColl{org}>")),
            (range.end..range.end, format!("</{prefix}vColl>")),
        ]);
    }

    fn members(&mut self, children: &[usize], old: NodeId, new: NodeId) -> Result<()> {
        let old_members = Vec::from_iter(self.old.node(old).children());
        let members = Vec::from_iter(self.new.node(new).children());
        let partners = self.expected.align(&members, self.old, &old_members);
        let first = self.element(children[0]);
        let margin = self.margin_of(children[0]);
        let mut offset = first.start_tag.start - margin.map_or(0, str::len);
        for (&member, partner) in members.iter().zip(&partners) {
            match *partner {
                Some(partner) => {
                    self.value(children[partner], old_members[partner], member)?;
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
        (0..children.len()).filter(|rank| !kept.contains(rank)).for_each(|rank| self.remove(children[rank]));
        Ok(())
    }

    fn structure(&mut self, index: usize, old: NodeId, new: NodeId) -> Result<()> {
        let element = self.element(index);
        let old_node = self.old.node(old);
        let node = self.new.node(new);
        let mut written = HashMap::<&str, Vec<usize>>::default();
        for &child in &element.children {
            let name =
                self.element(child).tag.attributes.iter().find(|(key, _)| key == "name").map(|(_, name)| name.as_str());
            let Some(name) = name else { return self.rewrite(index, new) };
            written.entry(name).or_default().push(child);
        }
        let pointed = self.pointed_features(element);
        let old_edges: HashMap<&Name, &Edge> = old_node.edges().iter().map(|edge| (edge.name(), edge)).collect();
        let mut unchanged = HashSet::default();
        let mut added = Vec::new();
        for edge in node.edges() {
            let elements = written.remove(edge.name().as_str()).unwrap_or_default();
            let old_edge = old_edges.get(edge.name());
            let is_pointed = pointed.iter().any(|(_, name)| name.as_ref() == Some(edge.name()));
            let may_keep =
                self.may_keep(&elements, edge.target()) && !(is_pointed && self.keeping >= Keeping::NoPointers);
            match old_edge {
                Some(old_edge)
                    if may_keep
                        && metadata_agree(edge.metadata(), old_edge.metadata())
                        && self.is_same(old_edge.target(), edge.target()) =>
                {
                    unchanged.insert(edge.name());
                }
                _ if elements.is_empty() => added.push(edge),
                old_edge => self.feature(&elements, old_edge.copied().filter(|_| !is_pointed), edge)?,
            }
        }
        written.into_values().flatten().for_each(|child| self.remove(child));

        // A pointer that cannot be followed is an attribute of the value, and stays if the new one has it.
        let unfollowed: Vec<&str> = split_pointers(node.metadata().attribute("feats").unwrap_or_default()).collect();
        let stays = |(pointer, name): &&(&str, Option<Name>)| {
            name.as_ref().map_or(unfollowed.contains(pointer), |name| unchanged.contains(name))
        };
        let mut pointers: Vec<&str> = pointed.iter().filter(stays).map(|&(pointer, _)| pointer).collect();
        pointers.extend(unfollowed.iter().filter(|pointer| pointed.iter().all(|(own, _)| own != *pointer)));
        let mut others = Vec::new();
        if !pointers.iter().eq(pointed.iter().map(|(pointer, _)| pointer)) {
            others.push(("feats", Some(pointers.join(" ")).filter(|pointers| !pointers.is_empty())));
        }
        if node.type_name() != old_node.type_name() {
            others.push(("type", node.type_name().map(Name::to_string)));
        }
        self.retag(index, old_node.metadata(), node.metadata(), &others, !added.is_empty())?;
        if added.is_empty() { Ok(()) } else { self.append(index, &added) }
    }

    /// The pointers in `feats`, each with the name of its feature if it is followed.
    fn pointed_features(&self, element: &'a Located) -> Vec<(&'a str, Option<Name>)> {
        let name = |pointer| {
            let destination = Planner::new(&self.document.files)
                .follow(&self.document.home(0), pointer, &element.tag.scope, self.draft.key)
                .ok();
            let Referent::Part(plan) = destination.filter(|_| self.document.options().follows_pointers)?.referent
            else {
                return None;
            };
            if let Some(feature) = plan.unit.feature_of_atom(plan.element) {
                return Some(feature.name().clone());
            }
            let built = plan.build_once(&Default::default, &self.document.options().limits).0;
            Some(built.0.as_ref().ok()?.value.root().edges().first()?.name().clone())
        };
        split_pointers(element.tag.attribute("feats").unwrap_or_default())
            .map(|pointer| (pointer, name(pointer)))
            .collect()
    }

    /// Changes a feature that these `f` elements give. Without `old`, they are not all that gives it.
    fn feature(&mut self, elements: &[usize], old: Option<&Edge>, new: &Edge) -> Result<()> {
        let is_open = |&index: &usize| {
            let element = self.element(index);
            self.is_transparent(element)
                && element.children.iter().all(|&child| self.element(child).tag.element.is_value())
                && !element.children.is_empty()
        };
        let values: Vec<usize> =
            elements.iter().flat_map(|&index| self.element(index).children.iter().copied()).collect();
        if let Some(old) = old.filter(|_| elements.iter().all(is_open) && needs_element(self.new, new.target())) {
            let old_node = self.old.node(old.target());
            let node = self.new.node(new.target());
            // Several values, in one `f` or in one each, are a list that has no element of its own.
            let is_list = |node: crate::value::NodeRef<'_>| {
                *node.head() == Head::Collection(Org::List) && node.metadata().is_plain() && !node.is_shared()
            };
            let stays_list =
                is_list(old_node) && is_list(node) && old_node.edges().len() == values.len() && node.edges().len() > 1;
            let fits = elements.len() == 1 || (elements.len() == values.len() && node.edges().len() == values.len());
            if values.len() == 1 || (stays_list && fits) {
                self.retag(elements[0], old.metadata(), new.metadata(), &[], false)?;
                return if let [only] = values[..] {
                    self.value(only, old.target(), new.target())
                } else {
                    self.members(&values, old.target(), new.target())
                };
            }
        }
        let style = self.element(elements[0]).style(self.margin_of(elements[0]), self.indent);
        let markup = self.written(style, |writer, value, labels| writer.write_feature(value, new, labels))?;
        self.changes.push((self.element(elements[0]).range(), markup));
        elements[1..].iter().for_each(|&index| self.remove(index));
        Ok(())
    }

    /// Adds features at the end of a structure, whose start tag has been opened if it was empty.
    fn append(&mut self, index: usize, features: &[&Edge]) -> Result<()> {
        let element = self.element(index);
        let text = &self.draft.text;
        let closing_margin = margin_before(text, element.end_tag.start).filter(|_| !element.end_tag.is_empty());
        let own_margin = self.margin_of(index).filter(|_| element.children.is_empty() && closing_margin.is_none());
        let margin = match element.children.last() {
            Some(&last) => self.margin_of(last).map(str::to_owned),
            None => closing_margin.or(own_margin).map(|own| format!("{own}{}", self.indent)),
        };
        let mut markup = String::new();
        for &edge in features {
            markup += margin.as_deref().unwrap_or_default();
            markup += &self.written(self.style_beside(element, margin.as_deref()), |writer, value, labels| {
                writer.write_feature(value, edge, labels)
            })?;
        }
        markup += own_margin.unwrap_or_default();
        if element.end_tag.is_empty() {
            markup += &format!("</{}>", element.tag.name);
        }
        let offset = element.end_tag.start - closing_margin.map_or(0, str::len);
        // Before the end of a `vColl` that has just been put around the structure.
        let earlier =
            self.changes.iter().position(|(range, _)| element.end_tag.is_empty() && *range == (offset..offset));
        self.changes.insert(earlier.unwrap_or(self.changes.len()), (offset..offset, markup));
        Ok(())
    }

    /// Changes the attributes of a start tag that differ, and `others`. With `opens`, it stops being empty.
    fn retag(
        &mut self,
        index: usize,
        old: &Metadata,
        new: &Metadata,
        others: &[(&str, Option<String>)],
        opens: bool,
    ) -> Result<()> {
        let element = self.element(index);
        let mut tag = self.draft.text[element.start_tag.clone()].to_owned();
        let gone = old
            .attributes()
            .filter(|&(name, _)| new.attribute(name).is_none() && !name.starts_with("xmlns"))
            .map(|(name, _)| (name, None));
        let is_declared = |name: &str, value| {
            name.strip_prefix("xmlns:")
                .is_some_and(|prefix| element.tag.scope.namespace_of(&format!("{prefix}:")) == Some(value))
        };
        let changed = new
            .attributes()
            .filter(|&(name, value)| old.attribute(name) != Some(value) && !is_declared(name, value))
            .map(|(name, value)| (name, Some(value)));
        let own = gone.chain(changed).filter(|&(name, _)| name != "feats");
        for (name, value) in others.iter().map(|(name, value)| (*name, value.as_deref())).chain(own) {
            crate::markup::check_attribute_name(name)?;
            tag = self.document.tag_with(&tag, &element.tag, name, value)?;
            if let Some((prefix, _)) =
                name.split_once(':').filter(|(prefix, _)| value.is_some() && !matches!(*prefix, "xml" | "xmlns"))
            {
                let declaration = format!("xmlns:{prefix}");
                if element.tag.scope.declaration_for(name).is_none() && new.attribute(&declaration).is_none() {
                    tag = self.document.tag_with(
                        &tag,
                        &element.tag,
                        &declaration,
                        Some(&format!("urn:x-prefix:{prefix}")),
                    )?;
                }
            }
            self.ids.extend(value.filter(|_| name == XML_ID).map(Name::new));
        }
        if opens && element.end_tag.is_empty() {
            tag.remove(tag.len() - "/>".len());
        }
        self.changes.push((element.start_tag.clone(), tag));
        Ok(())
    }

    fn rewrite(&mut self, index: usize, new: NodeId) -> Result<()> {
        let element = self.element(index);
        let text = &self.draft.text;
        let child_margin = element
            .children
            .first()
            .filter(|&&child| !self.element(child).is_in_entity)
            .and_then(|&child| self.margin_of(child));
        let margin = match element.children[..] {
            [] => self.margin_of(index),
            _ => {
                child_margin.and(margin_before(text, element.end_tag.start).or(self.margin_of(index)).or(child_margin))
            }
        };
        let indent = child_margin.zip(margin).and_then(|(child, own)| child.strip_prefix(own)).unwrap_or(self.indent);
        let markup =
            self.written(element.style(margin, indent), |writer, value, labels| writer.write_part(value, new, labels))?;
        self.changes.push((element.range(), markup));
        Ok(())
    }

    fn remove(&mut self, index: usize) {
        let range = self.element(index).range();
        self.changes.push((range.start - own_line(&self.draft.text, &range)..range.end, String::new()));
    }

    fn margin_of(&self, index: usize) -> Option<&'a str> {
        margin_before(&self.draft.text, self.element(index).start_tag.start)
    }

    /// The style for a new element in or beside this one, where its prefix is declared already.
    fn style_beside(&self, element: &Located, margin: Option<&str>) -> Style {
        let style = element.style(margin, self.indent);
        if element.tag.element == Element::Fs { Style { declarations: String::new(), ..style } } else { style }
    }

    fn written(
        &mut self,
        style: Style,
        write: impl FnOnce(&mut MarkupWriter, &Value, &mut HashMap<NodeId, usize>) -> Result<()>,
    ) -> Result<String> {
        self.writer.style = Style { limits: self.document.options().limits, ..style };
        write(&mut self.writer, self.new, &mut self.labels)?;
        self.document.encodable(self.writer.take())
    }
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
