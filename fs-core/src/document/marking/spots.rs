//! The text of a passage, and where each of its characters stands in the source.

use std::ops::Range;

use crate::file::{CDATA_END, CDATA_START, Gap};
use crate::xml::{ElementKey, Side};

/// Where a character stands, as a key that sorts among those of the tags around it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Spot(pub ElementKey);

/// How some characters are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// As themselves, byte for byte.
    Literal,
    /// The same in a CDATA section, whose first characters they may be.
    Cdata { opens_section: bool },
    /// As one reference of so many bytes, which no tag can divide.
    Reference(usize),
    /// Not where a tag could go beside them: a glyph's text, or a space that stands for a line break.
    Unplaced,
    /// Not at all. This is a space that an element stands for, such as `lb` or a list.
    Implied,
}

/// Some characters that are written in one way, with nothing between them.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// That of the first one.
    pub spot: Spot,
    pub form: Form,
}

#[derive(Clone, Default)]
pub(super) struct MappedText {
    text: String,
    /// The offset in the text from which each origin holds.
    runs: Vec<(usize, Origin)>,
}

impl Spot {
    /// The spot that is so many bytes later in the same text.
    pub fn plus(self, bytes: usize) -> Self {
        let Self(key) = self;
        if key.is_inserted() {
            Self(key.slot((key.place() + bytes).min(ElementKey::MARGIN_PLACE), Side::Text))
        } else {
            Self(ElementKey::written(key.offset() + bytes))
        }
    }

    /// How many bytes later a tag with this key stands, if it stands in the same text.
    fn distance_to(self, tag: ElementKey) -> Option<usize> {
        let Self(key) = self;
        if key.is_inserted() {
            (tag.anchor() == key.anchor()).then(|| tag.place() - key.place())
        } else {
            Some(tag.offset() - key.offset())
        }
    }

    fn gap(self) -> Option<Gap> {
        let Self(key) = self;
        if key.is_inserted() {
            (key.place() < ElementKey::MARGIN_PLACE).then_some(Gap::InInserted(key))
        } else {
            Some(Gap::Written(key.offset()))
        }
    }
}

impl Origin {
    /// The origin of the characters from this offset on.
    pub fn after(self, bytes: usize) -> Self {
        match self.form {
            Form::Literal => Self { spot: self.spot.plus(bytes), ..self },
            Form::Cdata { .. } if bytes > 0 => {
                Self { spot: self.spot.plus(bytes), form: Form::Cdata { opens_section: false } }
            }
            _ => self,
        }
    }

    fn is(self, other: Self) -> bool {
        self.spot == other.spot && self.form == other.form
    }
}

impl MappedText {
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn push(&mut self, text: &str, origin: Origin) {
        let end = self.text.len();
        if !self.runs.last().is_some_and(|&(start, last)| last.after(end - start).is(origin)) {
            self.runs.push((end, origin));
        }
        self.text.push_str(text);
    }

    /// The origin of the last characters.
    pub fn last_origin(&self) -> Option<Origin> {
        self.runs.last().map(|&(_, origin)| origin)
    }

    fn run(&self, index: usize) -> (Range<usize>, Origin) {
        let (start, origin) = self.runs[index];
        let end = self.runs.get(index + 1).map_or(self.text.len(), |&(next, _)| next);
        (start..end, origin)
    }

    fn run_at(&self, offset: usize) -> (Range<usize>, Origin) {
        self.run(self.runs.partition_point(|&(start, _)| start <= offset) - 1)
    }

    pub fn form_at(&self, offset: usize) -> Form {
        self.run_at(offset).1.form
    }

    /// A key that comes after every tag before this byte of the text, and before every other.
    pub fn first_key(&self, offset: usize) -> ElementKey {
        let (run, origin) = self.run_at(offset);
        origin.after(offset - run.start).spot.0
    }

    /// The same for the byte before this offset. It comes after the elements that an entity produces.
    pub fn last_key(&self, end: usize) -> ElementKey {
        let (run, origin) = self.run_at(end - 1);
        match origin.form {
            Form::Reference(length) => origin.spot.plus(length - 1).0,
            _ => origin.after(end - 1 - run.start).spot.0,
        }
    }

    /// How much of the text comes before the tag with this key.
    pub fn offset_of(&self, tag: ElementKey) -> usize {
        let Some(index) = self.runs.partition_point(|(_, origin)| origin.spot.0 < tag).checked_sub(1) else { return 0 };
        let (run, origin) = self.run(index);
        match origin.form {
            Form::Literal | Form::Cdata { .. } => {
                origin.spot.distance_to(tag).map_or(run.end, |distance| run.end.min(run.start + distance))
            }
            _ => run.end,
        }
    }

    /// The range without the spaces at its ends.
    pub fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let bytes = self.text.as_bytes();
        let Range { mut start, mut end } = range;
        if start < end && bytes[start] == b' ' {
            start += 1;
        }
        if start < end && bytes[end - 1] == b' ' {
            end -= 1;
        }
        start..end
    }

    /// The gap just before the character at this offset, unless no tag can go there.
    pub fn gap_before(&self, offset: usize) -> Option<Gap> {
        let (run, origin) = self.run_at(offset);
        let Origin { spot, form } = origin.after(offset - run.start);
        match form {
            Form::Literal => spot.gap(),
            Form::Cdata { opens_section: true } => Some(Gap::Written(spot.0.offset() - CDATA_START.len())),
            Form::Cdata { opens_section: false } => Some(Gap::Cdata(spot.0.offset())),
            Form::Reference(_) if offset == run.start => spot.gap(),
            Form::Reference(_) | Form::Unplaced | Form::Implied => None,
        }
    }

    /// The gap just after the character that ends at this offset, unless no tag can go there.
    pub fn gap_after(&self, end: usize, original: &str) -> Option<Gap> {
        let (run, origin) = self.run_at(end - 1);
        let spot = origin.after(end - run.start).spot;
        match origin.form {
            Form::Literal => spot.gap(),
            Form::Cdata { .. } if original[spot.0.offset()..].starts_with(CDATA_END) => {
                Some(Gap::Written(spot.0.offset() + CDATA_END.len()))
            }
            Form::Cdata { .. } => Some(Gap::Cdata(spot.0.offset())),
            Form::Reference(length) if end == run.end => spot.plus(length).gap(),
            Form::Reference(_) | Form::Unplaced | Form::Implied => None,
        }
    }

    /// Whether a space in the range is one that only an element stands for.
    pub fn has_implied_space(&self, range: Range<usize>) -> bool {
        let mut spaces = self.text[range.clone()].match_indices(' ');
        spaces.any(|(offset, _)| self.form_at(range.start + offset) == Form::Implied)
    }
}
