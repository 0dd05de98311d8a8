//! Laying the tags of marks over a file's text, and taking them off again.
//!
//! Each tag is a patch. Several can stand between the same two characters, as in `<s><name><w>`, and a new
//! one may have to go between any two of them. So their keys are far apart, and it takes one in between.

use super::edits::{CDATA_END, CDATA_START, Edits, Patch};
use crate::error::Result;
use crate::limits::exceeded;
use crate::xml::{ElementKey, Side};

/// How far a new tag keeps from its one neighbour. That leaves room for about 500 more on the open side,
/// and for 22 in between.
const STRIDE: u64 = 1 << 22;
/// One more than the last order.
const ORDERS: u64 = 1 << u32::BITS;

/// Where a tag can go.
#[derive(Clone, Copy)]
pub(crate) enum Gap {
    /// At an offset of the original text, inside all the marks that start or end there.
    Written(usize),
    /// The same within a CDATA section, which has to be cut.
    Cdata(usize),
    /// At the place that this key has in the text of an inserted element.
    InInserted(ElementKey),
    /// Just before the start tag with this key, or just after the end tag. An edit has inserted the tag.
    Outside(ElementKey),
}

impl Edits {
    /// The key for a start tag in this gap.
    pub fn key_for_start(&self, gap: Gap) -> Result<ElementKey> {
        let slot = match gap {
            Gap::Written(offset) | Gap::Cdata(offset) => after_insertions(offset).slot(0, Side::StartTags),
            Gap::InInserted(key) => key.slot(key.place(), Side::StartTags),
            Gap::Outside(tag) if tag.is_mark() => tag.with_order(tag.order()),
            Gap::Outside(tag) => tag.margin().slot(ElementKey::MARGIN_PLACE + 1, Side::StartTags),
        };
        let inner = Some(slot.order()).filter(|&order| order > 0);
        let outer_tags = slot.with_order(1)..slot.with_order(inner.unwrap_or(u32::MAX));
        let outer = self.patches.range(outer_tags).next_back().map(|(key, _)| key.order());
        Ok(slot.with_order(self.order_between(outer, inner)?).last_of_order())
    }

    /// The key for an end tag in this gap.
    pub fn key_for_end(&self, gap: Gap) -> Result<ElementKey> {
        let slot = match gap {
            Gap::Written(offset) | Gap::Cdata(offset) => before_insertions(offset).slot(0, Side::EndTags),
            Gap::InInserted(key) => key.slot(key.place(), Side::EndTags),
            Gap::Outside(tag) if tag.is_on(Side::EndTags) => tag,
            Gap::Outside(tag) => tag.slot(0, Side::EndTags),
        };
        let inner = Some(slot.order()).filter(|&order| order > 0);
        let outer_tags = slot.with_order(slot.order() + 1)..slot.with_order(u32::MAX);
        let outer = self.patches.range(outer_tags).next().map(|(key, _)| key.order());
        Ok(slot.with_order(self.order_between(inner, outer)?).last_of_order())
    }

    fn order_between(&self, before: Option<u32>, after: Option<u32>) -> Result<u32> {
        let low = before.map_or(0, u64::from);
        let high = after.map_or(ORDERS - 1, u64::from);
        let half = (high - low) / 2;
        if half == 0 {
            return Err(exceeded("the number of marks that start or end at one place", STRIDE.ilog2() as usize));
        }
        let step = half.min(STRIDE);
        let order = match (before, after) {
            (Some(_), None) => low + step,
            (None, Some(_)) => high - step,
            _ => low + half,
        };
        // A new mark must not take the key of one that was removed, which an old handle would then name.
        Ok((order + self.removed_marks % step.div_ceil(2)) as u32)
    }

    /// Lays a tag in the gap that its key was made for.
    pub fn lay_tag(&mut self, gap: Gap, key: ElementKey, text: String) {
        let offset = match gap {
            Gap::Written(offset) => offset,
            Gap::Cdata(offset) => {
                let [end, start] = seam_at(offset);
                self.insert_at(offset, end, CDATA_END.into());
                self.insert_at(offset, start, CDATA_START.into());
                offset
            }
            Gap::InInserted(place) => {
                self.cut_text(place);
                self.patches[&place.anchor()].replaces.end
            }
            Gap::Outside(tag) => {
                if key.is_mark() && !tag.is_mark() {
                    self.detach_margin(tag);
                }
                self.patches[&tag].replaces.end
            }
        };
        self.insert_at(offset, key, text);
    }

    fn insert_at(&mut self, offset: usize, key: ElementKey, text: String) {
        self.patches.insert(key, Patch { replaces: offset..offset, text });
    }

    /// Makes the text of an inserted element a patch of its own from this place on.
    fn cut_text(&mut self, place: ElementKey) {
        let anchor = place.anchor();
        let rest_key = anchor.slot(place.place(), Side::Text);
        let mut patches = self.patches.range_mut(anchor..=rest_key);
        let Some((&key, patch)) = patches.rfind(|(key, _)| **key == anchor || key.is_on(Side::Text)) else { return };
        let tag_length = patch.text.rfind('>').map_or(0, |bracket| bracket + 1);
        let cut = tag_length + place.place() - key.place();
        if key != rest_key && cut < patch.text.len() {
            let rest = patch.text.split_off(cut);
            let offset = patch.replaces.end;
            self.insert_at(offset, rest_key, rest);
        }
    }

    /// Makes the white space before an inserted tag a patch of its own.
    fn detach_margin(&mut self, tag: ElementKey) {
        let Some(patch) = self.patches.get_mut(&tag) else { return };
        let margin: String = patch.text.drain(..patch.text.find('<').unwrap_or(0)).collect();
        let offset = patch.replaces.start;
        if !margin.is_empty() {
            self.insert_at(offset, tag.margin(), margin);
        }
    }

    /// The key and the offset for a structure that goes just before this end tag of a mark.
    pub fn place_before(&self, end_tag: ElementKey) -> Result<(ElementKey, usize)> {
        let first = end_tag.with_order(end_tag.order());
        let key = self.patches.range(first..end_tag).next_back().map_or(first, |(last, _)| last.successor());
        if key == end_tag {
            return Err(exceeded("the number of structures added to one mark", ElementKey::MOST_IN_MARK as usize));
        }
        Ok((key, self.patches[&end_tag].replaces.start))
    }

    /// Takes away the tags of a mark, and the structures that were added to it.
    pub fn remove_mark(&mut self, start_tag: ElementKey, end_tag: ElementKey) {
        let added = self.patches.range(end_tag.with_order(end_tag.order())..end_tag);
        let keys: Vec<ElementKey> = added.map(|(&key, _)| key).chain([start_tag, end_tag]).collect();
        for key in keys {
            self.patches.remove(&key);
            self.structures.remove(&key);
            // A CDATA section is whole again when its last tag is gone.
            let [end, start] = seam_at(key.offset());
            if self.patches.range(end..=start).map(|(&key, _)| key).eq([end, start]) {
                self.patches.remove(&end);
                self.patches.remove(&start);
            }
        }
        self.scopes.remove(&start_tag);
        self.fragments.remove(&start_tag);
        self.removed_marks += 1;
    }

    /// Takes away a tag that is no mark's, and leaves the text around it.
    pub fn remove_tag(&mut self, original: &str, key: ElementKey) {
        if !key.is_inserted() {
            let start = key.offset();
            self.patches.insert(key, Patch { replaces: start..end_of_tag(original, start), text: String::new() });
            return;
        }
        self.detach_margin(key);
        self.cut_text(key);
        if let Some(patch) = self.patches.get_mut(&key) {
            patch.text.clear();
        }
    }
}

/// The offset after the well-formed tag that starts at this one, or that has its `>` there.
pub(crate) fn end_of_tag(text: &str, start: usize) -> usize {
    let mut quote = None;
    for (offset, byte) in text.bytes().enumerate().skip(start) {
        match (quote, byte) {
            (None, b'>') => return offset + 1,
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if byte == open => quote = None,
            _ => {}
        }
    }
    text.len()
}

/// End tags take this anchor, so that what is added to their parent comes after them.
fn before_insertions(offset: usize) -> ElementKey {
    ElementKey::inserted(offset, 0)
}

fn after_insertions(offset: usize) -> ElementKey {
    ElementKey::inserted(offset, ElementKey::MOST_INSERTIONS)
}

/// The keys of the `]]>` before the tags at an offset, and of the `<![CDATA[` after them.
fn seam_at(offset: usize) -> [ElementKey; 2] {
    [before_insertions(offset).slot(0, Side::EndTags), after_insertions(offset).slot(0, Side::Text)]
}
