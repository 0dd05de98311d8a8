//! The changes to a structure's features, which may be written in it or pointed at by `feats`.

use foldhash::{HashMap, HashSet};

use super::{Difference, Keeping, metadata_agree, needs_element};
use crate::document::draft::Located;
use crate::error::Result;
use crate::pointers::{Planner, Referent, split_pointers};
use crate::value::{Edge, Head, Name, NodeId, NodeRef, Org};

/// One pointer in `feats`.
struct PointedFeature<'a> {
    pointer: &'a str,
    /// `None` if the pointer is not followed.
    name: Option<Name>,
}

/// Whether several values in one `f`, or in one each, can stand for this node with no `vColl`.
fn is_plain_list(node: NodeRef<'_>) -> bool {
    *node.head() == Head::Collection(Org::List) && node.metadata().is_plain() && !node.is_shared()
}

/// The pointers that `feats` should have. One that is followed stays if its feature is unchanged. Any other
/// is an attribute of the value, and stays if the new value has it.
fn new_feats<'p>(old: &[PointedFeature<'p>], unchanged: &HashSet<&Name>, new: NodeRef<'p>) -> Vec<&'p str> {
    let unfollowed: Vec<&str> = split_pointers(new.metadata().attribute("feats").unwrap_or_default()).collect();
    let stays = |feature: &&PointedFeature<'_>| match &feature.name {
        Some(name) => unchanged.contains(name),
        None => unfollowed.contains(&feature.pointer),
    };
    let mut pointers: Vec<&str> = old.iter().filter(stays).map(|feature| feature.pointer).collect();
    pointers.extend(unfollowed.iter().filter(|&&pointer| old.iter().all(|feature| feature.pointer != pointer)));
    pointers
}

impl<'a> Difference<'a> {
    pub(super) fn change_structure(&mut self, index: usize, old: NodeId, new: NodeId) -> Result<()> {
        let element = self.element(index);
        let old_node = self.old.node(old);
        let node = self.new.node(new);
        let Some(mut written) = self.children_by_name(element) else { return self.rewrite(index, new) };
        let pointed = self.pointed_features(element);
        let old_edges: HashMap<&Name, &Edge> = old_node.edges().iter().map(|edge| (edge.name(), edge)).collect();
        let mut unchanged = HashSet::default();
        let mut added = Vec::new();
        for edge in node.edges() {
            let elements = written.remove(edge.name().as_str()).unwrap_or_default();
            let old_edge = old_edges.get(edge.name()).copied();
            let is_pointed = pointed.iter().any(|feature| feature.name.as_ref() == Some(edge.name()));
            let may_keep =
                self.may_keep(&elements, edge.target()) && !(is_pointed && self.keeping >= Keeping::NoPointers);
            let is_same = |old: &Edge| {
                metadata_agree(edge.metadata(), old.metadata()) && self.is_same(old.target(), edge.target())
            };
            if may_keep && old_edge.is_some_and(is_same) {
                unchanged.insert(edge.name());
            } else if elements.is_empty() {
                added.push(edge);
            } else {
                self.change_feature(&elements, old_edge.filter(|_| !is_pointed), edge)?;
            }
        }
        for child in written.into_values().flatten() {
            self.remove(child);
        }

        let mut tag = self.draft.text[element.start_tag.clone()].to_owned();
        let feats = new_feats(&pointed, &unchanged, node);
        if !feats.iter().eq(pointed.iter().map(|feature| &feature.pointer)) {
            let feats = Some(feats.join(" ")).filter(|feats| !feats.is_empty());
            tag = self.document.tag_with(&tag, &element.tag, "feats", feats.as_deref())?;
        }
        if node.type_name() != old_node.type_name() {
            tag = self.document.tag_with(&tag, &element.tag, "type", node.type_name().map(Name::as_str))?;
        }
        tag = self.with_new_attributes(tag, element, old_node.metadata(), node.metadata())?;
        if !added.is_empty() && element.end_tag.is_empty() {
            tag.remove(tag.len() - "/>".len());
        }
        self.changes.push((element.start_tag.clone(), tag));
        if added.is_empty() { Ok(()) } else { self.append(index, &added) }
    }

    /// The `f` elements of each name. `None` if a child has no name.
    fn children_by_name(&self, structure: &Located) -> Option<HashMap<&'a str, Vec<usize>>> {
        let mut by_name = HashMap::<&str, Vec<usize>>::default();
        for &child in &structure.children {
            let (_, name) = self.element(child).tag.attributes.iter().find(|(key, _)| key == "name")?;
            by_name.entry(name).or_default().push(child);
        }
        Some(by_name)
    }

    fn pointed_features(&self, structure: &'a Located) -> Vec<PointedFeature<'a>> {
        let pointers = split_pointers(structure.tag.attribute("feats").unwrap_or_default());
        pointers.map(|pointer| PointedFeature { pointer, name: self.feature_at(pointer, structure) }).collect()
    }

    /// The name of the feature that a pointer in `feats` leads to.
    fn feature_at(&self, pointer: &str, structure: &Located) -> Option<Name> {
        let options = self.document.options();
        if !options.follows_pointers {
            return None;
        }
        let mut planner = Planner::new(&self.document.files);
        let destination = planner.follow(&self.document.home(0), pointer, &structure.tag.scope, self.draft.key).ok()?;
        let Referent::Part(plan) = destination.referent else { return None };
        if let Some(feature) = plan.unit.feature_of_atom(plan.element) {
            return Some(feature.name().clone());
        }
        let (built, _) = plan.build_once(&Default::default, &options.limits);
        let linked = built.0.as_ref().ok()?;
        Some(linked.value.root().edges().first()?.name().clone())
    }

    /// Changes a feature that these `f` elements give. Without `old`, they are not all that gives it.
    fn change_feature(&mut self, elements: &[usize], old: Option<&Edge>, new: &Edge) -> Result<()> {
        let holds_only_values = |&index: &usize| {
            let element = self.element(index);
            self.is_transparent(element)
                && element.children.iter().all(|&child| self.element(child).tag.element.is_value())
                && !element.children.is_empty()
        };
        if let Some(old) = old
            && elements.iter().all(holds_only_values)
            && needs_element(self.new, new.target())
        {
            let values: Vec<usize> =
                elements.iter().flat_map(|&index| self.element(index).children.iter().copied()).collect();
            if let [only] = values[..] {
                self.change_attributes(elements[0], old.metadata(), new.metadata())?;
                return self.change_value(only, old.target(), new.target());
            }
            let old_node = self.old.node(old.target());
            let node = self.new.node(new.target());
            let was_list = is_plain_list(old_node) && old_node.edges().len() == values.len();
            let stays_list = is_plain_list(node) && node.edges().len() > 1;
            // With an `f` for each member, there is no place to add one or to take one away.
            let fits = elements.len() == 1 || (elements.len() == values.len() && node.edges().len() == values.len());
            if was_list && stays_list && fits {
                self.change_attributes(elements[0], old.metadata(), new.metadata())?;
                return self.change_members(&values, old.target(), new.target());
            }
        }
        let style = self.element(elements[0]).style(self.margin_of(elements[0]), self.indent);
        let markup = self.written(style, |writer, value, labels| writer.write_feature(value, new, labels))?;
        self.changes.push((self.element(elements[0]).range(), markup));
        for &index in &elements[1..] {
            self.remove(index);
        }
        Ok(())
    }
}
