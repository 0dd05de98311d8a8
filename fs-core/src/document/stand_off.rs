//! The analyses that an element gets from a `link` or a `span`, and changing them there.

use super::annotate::{held_by, pointers_in};
use super::entries::Site;
use super::read::Document;
use crate::error::{Error, Result};
use crate::file::{ElementTable, RowId, RowKind, STAND_OFF_POINTERS};
use crate::pointers::{At, Input};
use crate::value::{Value, XML_ID};
use crate::xml::{ElementKey, StartTag};

/// Either a span, which then gives the element all of its analyses, or links.
#[derive(Default)]
pub(super) struct StandOff {
    pub span: Option<(ElementKey, StartTag)>,
    pub links: Vec<Link>,
}

/// A `link` between one element and its analyses.
pub(super) struct Link {
    key: ElementKey,
    tag: StartTag,
    /// `target`, or `targets` as older editions of TEI have it.
    attribute: &'static str,
    /// The pointer at the element.
    subject: String,
}

/// Whether a row is a `span` that gives an analysis to the characters of an XPointer.
fn analyses_a_range(table: &ElementTable, row: RowId) -> bool {
    let is_range = |name| table.attribute(row, name).is_some_and(|pointer| pointer.contains('('));
    let holds_structure = || table.children(row).any(|child| table.kind(child) == RowKind::Structure);
    table.name(row) == "span"
        && STAND_OFF_POINTERS.into_iter().any(is_range)
        && (table.attribute(row, "ana").is_some() || holds_structure())
}

impl Document {
    /// Fails if the element's analyses cannot be changed without a change to some other element.
    pub(super) fn stand_off_of(&mut self, key: ElementKey, tag: &StartTag, held: &[ElementKey]) -> Result<StandOff> {
        let has_any = self.view.members.iter().any(|member| member.source.index.has_stand_off);
        if has_any {
            self.refuse_analysis_by_range(key)?;
        }
        let Some(id) = tag.attribute(XML_ID).filter(|_| has_any) else { return Ok(StandOff::default()) };
        let is_word = RowKind::named(tag.local_name()) == RowKind::Word
            || self.options().word_elements.iter().any(|name| name == tag.local_name());
        let mut pointing: Vec<At> = self.references_to(id).iter().map(|reference| reference.at).collect();
        pointing.dedup();
        let mut spans = Vec::new();
        let mut links = Vec::new();
        for at in pointing {
            let home = self.home(at.member);
            let other = home.source().start_tag(at.key)?;
            match other.local_name() {
                "link" => links.extend(self.link_to_analyses(&home, at, other, id)?),
                "span" if is_word && self.covers_only(&home, at.key, &other, id) => {
                    let in_span = held_by(&home, at.key, &other)?;
                    if self.has_own_analysis(&home, at.key, &other, &in_span) {
                        self.refuse_out_of_reach(at, &other)?;
                        spans.push((at.key, other));
                    }
                }
                _ => {}
            }
        }
        let Some((_, first)) = spans.first() else { return Ok(StandOff { span: None, links }) };
        // Such spans are layers, and nothing says which of them the new analyses belong to.
        if spans.len() > 1 || !links.is_empty() || self.has_own_analysis(&self.home(0), key, tag, held) {
            return Err(Error::data(format!(
                "this element has analyses in several places, one of them the `span` of line {}: \
                 annotate that span, which is among the `annotations`",
                first.position.line
            )));
        }
        Ok(StandOff { span: spans.pop(), links })
    }

    /// Fails if a word has an analysis from a `span` that names its characters, and not its id.
    fn refuse_analysis_by_range(&mut self, key: ElementKey) -> Result<()> {
        // Telling takes the table of the whole file, which each edit drops. Most files are spared that.
        if self.state.has_analyses_by_range.is_none() {
            let table = self.view.table()?;
            let has_any = table.links_and_spans.iter().any(|&row| analyses_a_range(table, row));
            self.state.has_analyses_by_range = Some(has_any);
        }
        if self.state.has_analyses_by_range == Some(false) {
            return Ok(());
        }
        let table = self.view.table()?;
        let Some(word) = self.word_in_whole_text(At { member: 0, key })? else { return Ok(()) };
        let Some(&span) = word.covering_spans().iter().find(|&&span| analyses_a_range(table, span)) else {
            return Ok(());
        };
        let place = self.place_of_element(At { member: table.context(span).member, key: table.key(span) });
        Err(Error::data(format!(
            "this element has an analysis from the `span` of line {}, which covers its characters: \
             annotate that span, which is among the `annotations`",
            place.line()
        )))
    }

    fn has_own_analysis(&self, home: &Input, key: ElementKey, tag: &StartTag, held: &[ElementKey]) -> bool {
        let mut pointers = self.analysis_attributes().flat_map(|name| pointers_in(tag, name));
        !held.is_empty() || pointers.any(|pointer| self.leads_to_value(home, pointer, tag, key))
    }

    fn names(&self, home: &Input, pointer: &str, key: ElementKey, tag: &StartTag, id: &str) -> bool {
        let lead = self.files.lead(home, pointer, &tag.scope, key);
        lead.is_ok_and(|lead| matches!(lead.input, Ok(None)) && lead.address.id() == id)
    }

    fn covers_only(&self, home: &Input, key: ElementKey, span: &StartTag, id: &str) -> bool {
        let covered = STAND_OFF_POINTERS.map(|name| pointers_in(span, name)).concat();
        !covered.is_empty() && covered.iter().all(|pointer| self.names(home, pointer, key, span, id))
    }

    /// `None` if the link gives the element with this id no analysis.
    fn link_to_analyses(&self, home: &Input, at: At, tag: StartTag, id: &str) -> Result<Option<Link>> {
        let attribute = if tag.attribute("target").is_some() { "target" } else { "targets" };
        let (analyses, elements): (Vec<&str>, Vec<&str>) = pointers_in(&tag, attribute)
            .into_iter()
            .partition(|pointer| self.leads_to_value(home, pointer, &tag, at.key));
        let is_subject = |pointer: &&&str| self.names(home, pointer, at.key, &tag, id);
        let Some(subject) = elements.iter().find(is_subject).filter(|_| !analyses.is_empty()) else { return Ok(None) };
        if !elements.iter().all(|pointer| is_subject(&pointer)) {
            return Err(Error::data(format!(
                "the `link` of line {} gives its analysis to other elements too: \
                 change it for all of them with `replace` on `{}`",
                tag.position.line, analyses[0]
            )));
        }
        self.refuse_out_of_reach(at, &tag)?;
        let subject = (*subject).to_owned();
        Ok(Some(Link { key: at.key, tag, attribute, subject }))
    }

    fn refuse_out_of_reach(&self, at: At, tag: &StartTag) -> Result<()> {
        let origin = match at.member {
            0 if !at.key.is_in_entity() => return Ok(()),
            0 => "an entity".to_owned(),
            member => super::ids::shown(&self.view.members[member].source.file),
        };
        Err(Error::data(format!(
            "this element gets an analysis from a `{}` in {origin}, which an edit of this file cannot change",
            tag.name
        )))
    }

    /// Fails unless these links can be removed.
    pub(super) fn refuse_unlinking(&mut self, links: &[Link]) -> Result<()> {
        let keys: Vec<ElementKey> = links.iter().map(|link| link.key).collect();
        self.refuse_removing_pointed_at(&keys)
    }

    /// Gives each link one analysis, and the last link all that are left. A link that gets none is removed.
    pub(super) fn relink(&mut self, element: ElementKey, links: &[Link], analyses: Vec<Value>) -> Result<()> {
        let (kept, surplus) = links.split_at(analyses.len().min(links.len()));
        self.refuse_unlinking(surplus)?;
        let mut analyses = analyses.into_iter();
        for (index, link) in kept.iter().enumerate() {
            let site = Site { key: link.key, scope: &link.tag.scope };
            let old = pointers_in(&link.tag, link.attribute);
            let share = if index + 1 == kept.len() { usize::MAX } else { 1 };
            let mut pointers = Vec::new();
            for analysis in analyses.by_ref().take(share) {
                pointers.push(self.pointer_to(analysis, &site, element, &old)?);
            }
            let subject_index = if old[0] == link.subject { 0 } else { pointers.len() };
            pointers.insert(subject_index, link.subject.clone());
            if pointers != old {
                self.set_attribute_in(&self.draft_at(link.key, None)?, link.attribute, Some(&pointers.join(" ")))?;
            }
        }
        for link in surplus {
            self.remove_child(link.key)?;
        }
        Ok(())
    }
}
