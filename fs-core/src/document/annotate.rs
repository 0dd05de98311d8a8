//! Giving an element its analyses, with no XML and no ids from the caller.
//!
//! The new analyses go where the old ones were: into the structures that the element holds, the `span`
//! that covers it or its `link`s. Otherwise they go into `ana`. Whatever can be refused is checked before
//! the first change.

use super::draft::{Draft, in_entity};
use super::entries::Site;
use super::handle::Target;
use super::ids::would_dangle;
use super::insert::refuse_other_than_structure;
use super::read::Document;
use super::references::Purpose;
use crate::error::{Error, Result};
use crate::file::RowKind;
use crate::limits::Limits;
use crate::markup::Nesting;
use crate::pointers::{Found, Home, Input, Planner, Referent, split_pointers};
use crate::value::Value;
use crate::xml::{Element, ElementKey, EndTag, Handler, StartTag, Tag};

/// Lists the structures that lie directly in an element.
struct HeldFinder {
    nesting: Nesting,
    limits: Limits,
    held: Vec<ElementKey>,
}

impl Handler for HeldFinder {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &self.limits)?;
        if role.is_outermost && self.nesting.depth() == 2 {
            self.held.push(tag.key);
        }
        Ok(())
    }

    fn end(&mut self, _: &EndTag) -> Result<()> {
        self.nesting.leave();
        Ok(())
    }
}

/// The structures that an element holds as its analyses.
pub(super) fn held_by(home: &Input, key: ElementKey, tag: &StartTag) -> Result<Vec<ElementKey>> {
    let mut finder = HeldFinder { nesting: Nesting::default(), limits: home.source().limits, held: Vec::new() };
    if RowKind::named(tag.local_name()).is_described_by_content() && home.source().may_hold_structures(key) {
        home.source().visit(key, &mut finder)?;
    }
    Ok(finder.held)
}

pub(super) fn pointers_in<'t>(tag: &'t StartTag, attribute: &str) -> Vec<&'t str> {
    split_pointers(tag.attribute(attribute).unwrap_or_default()).collect()
}

impl Document {
    /// Makes these the analyses of an element, in place of those that it has.
    pub fn annotate(&mut self, target: Target<'_>, analyses: Vec<Value>) -> Result<()> {
        let draft = self.draft(target)?;
        let position = draft.element().tag.position;
        let analyses: Vec<Value> = analyses.into_iter().map(Value::into_written_form).collect();
        self.annotate_with_fragments(&draft, analyses).map_err(|error| error.at(position).in_file(self.file()))
    }

    /// A word has the analyses of its later fragments too, so those must lose theirs.
    fn annotate_with_fragments(&mut self, draft: &Draft, analyses: Vec<Value>) -> Result<()> {
        let fragments = self.analysed_fragments_after(draft)?;
        for (fragment, held) in &fragments {
            for &structure in held {
                self.refuse_shared_change(*fragment, held, structure, None)?;
            }
        }
        self.annotate_element(draft, analyses)?;
        for (fragment, held) in fragments {
            self.change_own_analyses(&self.draft_at(fragment, None)?, &held, Vec::new())?;
        }
        Ok(())
    }

    /// The later fragments of a word that have analyses, each with the structures that it holds.
    fn analysed_fragments_after(&self, word: &Draft) -> Result<Vec<(ElementKey, Vec<ElementKey>)>> {
        let first = &word.element().tag;
        let mut analysed = Vec::new();
        if first.attribute("part").or(first.attribute("next")).is_none() {
            return Ok(analysed);
        }
        for key in self.fragments_of(word.key).unwrap_or_default().into_iter().filter(|&key| key > word.key) {
            let tag = self.source().start_tag(key)?;
            let held = held_by(&self.home(0), key, &tag)?;
            let has_pointers = self.analysis_attributes().any(|name| tag.attribute(name).is_some());
            if (has_pointers || !held.is_empty()) && self.continues_word(word.key, key) {
                analysed.push((key, held));
            }
        }
        Ok(analysed)
    }

    fn annotate_element(&mut self, draft: &Draft, analyses: Vec<Value>) -> Result<()> {
        let tag = &draft.element().tag;
        if tag.element != Element::Other || matches!(tag.local_name(), "prefixDef" | "include") {
            return Err(Error::data(format!("`{}` is no part of the text, and cannot be annotated", tag.name)));
        }
        for analysis in &analyses {
            refuse_other_than_structure(analysis)?;
        }
        let held = held_by(&self.home(0), draft.key, tag)?;
        let stand_off = self.stand_off_of(draft.key, tag, &held)?;
        if let Some((span, span_tag)) = stand_off.span {
            let held = held_by(&self.home(0), span, &span_tag)?;
            return self.change_own_analyses(&self.draft_at(span, None)?, &held, analyses);
        }
        if stand_off.links.is_empty() {
            return self.change_own_analyses(draft, &held, analyses);
        }
        if held.is_empty() {
            self.refuse_unwritable(&analyses)?;
            self.relink(draft.key, &stand_off.links, analyses)?;
            return self.point_at(draft, &[]);
        }
        self.refuse_unlinking(&stand_off.links)?;
        self.change_own_analyses(draft, &held, analyses)?;
        self.relink(draft.key, &stand_off.links, Vec::new())
    }

    /// Changes the analyses that an element has by its own attributes and content.
    fn change_own_analyses(&mut self, draft: &Draft, held: &[ElementKey], analyses: Vec<Value>) -> Result<()> {
        let key = draft.key;
        let tag = &draft.element().tag;
        if analyses.len() > 1 {
            self.refuse_unwritable(&analyses)?;
        }
        if !held.is_empty() {
            // The element may point at a structure that it holds, which must be there to be recognised.
            let changes = self.attribute_changes(key, tag, &[]);
            self.replace_held(key, held, analyses)?;
            return self.change_attributes(draft, changes);
        }
        let site = Site { key, scope: &tag.scope };
        let old = pointers_in(tag, "ana");
        let mut pointers: Vec<String> = Vec::new();
        for analysis in analyses {
            let pointer = self.pointer_to(analysis, &site, key, &old)?;
            if !pointers.contains(&pointer) {
                pointers.push(pointer);
            }
        }
        self.point_at(draft, &pointers)
    }

    pub(super) fn refuse_unwritable(&self, analyses: &[Value]) -> Result<()> {
        for analysis in analyses {
            self.ids_to_write(analysis)?;
        }
        Ok(())
    }

    /// Makes these the only pointers of an element that lead to values.
    fn point_at(&mut self, draft: &Draft, pointers: &[String]) -> Result<()> {
        let changes = self.attribute_changes(draft.key, &draft.element().tag, pointers);
        self.change_attributes(draft, changes)
    }

    /// The attributes that [`Self::point_at`] changes, each with its new pointers.
    fn attribute_changes(&self, key: ElementKey, tag: &StartTag, pointers: &[String]) -> Vec<(String, String)> {
        let home = self.home(0);
        let mut changes = Vec::new();
        // An old `select` would hide all of the new analyses, or all but one.
        for name in self.analysis_attributes().chain(["select"]) {
            let given: Vec<&str> =
                if name == "ana" { pointers.iter().map(String::as_str).collect() } else { Vec::new() };
            let old = pointers_in(tag, name);
            let (old_analyses, others): (Vec<&str>, Vec<&str>) = old
                .iter()
                .partition(|pointer| given.contains(pointer) || self.leads_to_value(&home, pointer, tag, key));
            if old_analyses != given {
                changes.push((name.to_owned(), [given, others].concat().join(" ")));
            }
        }
        changes
    }

    fn change_attributes(&mut self, draft: &Draft, changes: Vec<(String, String)>) -> Result<()> {
        for (name, pointers) in changes {
            let value = Some(pointers.as_str()).filter(|pointers| !pointers.is_empty());
            // The tag may have changed since: by the last attribute, or by being opened up for a library.
            if self.source().edits.patches.get(&draft.key).is_none_or(|patch| patch.text == draft.text) {
                self.set_attribute_in(draft, &name, value)?;
            } else {
                self.set_attribute_in(&self.draft_at(draft.key, None)?, &name, value)?;
            }
        }
        Ok(())
    }

    /// The attributes by which an element points at its analyses.
    pub(super) fn analysis_attributes(&self) -> impl Iterator<Item = &str> {
        ["ana", "msd"].into_iter().chain(self.options().linking_attributes.iter().map(String::as_str))
    }

    /// Whether a pointer leads to a value or a feature, be that faulty.
    pub(super) fn leads_to_value(&self, home: &Input, pointer: &str, tag: &StartTag, key: ElementKey) -> bool {
        if let Ok(destination) = Planner::new(&self.files).follow(home, pointer, &tag.scope, key) {
            return matches!(destination.referent, Referent::Part(_));
        }
        let Ok(lead) = self.files.lead(home, pointer, &tag.scope, key) else { return false };
        let Ok(first) = lead.input.clone() else { return false };
        let id = lead.address.id();
        for input in [first.unwrap_or_else(|| home.clone())].into_iter().chain(self.files.further_inputs(home, &lead)) {
            match input.find(id) {
                Ok(found) if found.is_empty() => {}
                Ok(found) => return found.iter().any(|found| matches!(found, Found::Part(..))),
                // Only a value or a feature is read far enough to fail.
                Err(_) => return true,
            }
        }
        false
    }

    fn replace_held(&mut self, holder: ElementKey, held: &[ElementKey], analyses: Vec<Value>) -> Result<()> {
        for (index, &key) in held.iter().enumerate() {
            if key.is_in_entity() {
                return Err(in_entity());
            }
            self.refuse_shared_change(holder, held, key, analyses.get(index))?;
        }
        let before: Vec<_> = held.iter().map(|key| self.source().edits.patches.get(key).cloned()).collect();
        let count = analyses.len();
        for (index, analysis) in analyses.into_iter().enumerate() {
            let analysis = self.without_harmful_ids(analysis, held.get(index).copied());
            let outcome = match held.get(index) {
                Some(&key) => self.replace(Target::own(key), analysis),
                None => self.draft_at(holder, None).and_then(|draft| self.add_structure(&draft, &analysis)).map(drop),
            };
            if outcome.is_err() {
                for (&key, patch) in held.iter().zip(before).take(index) {
                    self.take_back(key, patch);
                }
                return outcome;
            }
        }
        for &key in held.iter().skip(count) {
            self.remove(Target::own(key))?;
        }
        Ok(())
    }

    /// Fails if a held structure is to change or to go, and other elements depend on it.
    fn refuse_shared_change(
        &mut self,
        holder: ElementKey,
        held: &[ElementKey],
        key: ElementKey,
        new: Option<&Value>,
    ) -> Result<()> {
        let is_outside = |own: Option<ElementKey>| own.is_none_or(|own| own != holder && !held.contains(&own));
        for id in self.home(0).ids_at(key).unwrap_or_default() {
            let mut references = self.references_to(&id);
            references.retain(|reference| is_outside(reference.own_key()));
            if new.is_some() {
                references.retain(|reference| reference.purpose != Purpose::Mention);
            }
            let nearby = references.first().map(|reference| self.place_of_element(reference.at));
            let Some(place) = nearby.or_else(|| self.part_pointing_at(&id)) else { continue };
            let Some(new) = new else { return Err(would_dangle(&id, &place)) };
            if self.get(Target::own(key)).is_ok_and(|old| old.value == *new) {
                return Ok(());
            }
            return Err(Error::data(format!(
                "the element of line {} points at `{id}` in this element's structure, and would change too: \
                 annotate that one first, or change both with `replace`",
                place.line()
            )));
        }
        Ok(())
    }
}
