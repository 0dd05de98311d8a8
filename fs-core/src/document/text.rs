//! The text of annotated elements.

use super::source::Source;
use crate::error::Result;
use crate::markup::{EndTag, Handler, Spot, Tag};
use crate::place::Position;

/// Gathers the text from one element to the end of another, leaving out feature structures.
struct Gatherer {
    first: Spot,
    last: Spot,
    has_begun: bool,
    /// How many elements are open in the last one, once it has begun.
    open_in_last: Option<usize>,
    open_in_structure: usize,
    text: String,
}

impl Source {
    /// The text from `first` to the end of `last`, with runs of white space as one space.
    pub fn text_between(&self, first: Spot, last: Spot) -> Result<String> {
        let mut gatherer = Gatherer {
            first,
            last: last.max(first),
            has_begun: false,
            open_in_last: None,
            open_in_structure: 0,
            text: String::new(),
        };
        self.visit_from(first, &mut gatherer)?;
        Ok(gatherer.text.split_ascii_whitespace().collect::<Vec<_>>().join(" "))
    }
}

impl Handler for Gatherer {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        self.has_begun |= tag.spot == self.first;
        match &mut self.open_in_last {
            Some(0) => {}
            Some(open) => *open += 1,
            None => self.open_in_last = (tag.spot == self.last).then_some(1),
        }
        self.open_in_structure += usize::from(self.open_in_structure > 0 || tag.element.is_value_or_feature());
        Ok(())
    }

    fn text(&mut self, text: &str, _: usize, _: Position) {
        if self.has_begun && self.open_in_structure == 0 && !self.wants_pause() {
            self.text.push_str(text);
        }
    }

    fn end(&mut self, _: &EndTag) -> Result<()> {
        self.open_in_last = self.open_in_last.map(|open| open.saturating_sub(1));
        self.open_in_structure = self.open_in_structure.saturating_sub(1);
        Ok(())
    }

    fn wants_pause(&self) -> bool {
        self.open_in_last == Some(0)
    }
}
