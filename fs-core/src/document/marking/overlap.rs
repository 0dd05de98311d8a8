//! Refusing a mark that would spoil a word or a sentence.

use super::cover::Cover;
use super::outline::{Node, Role};
use crate::error::Result;
use crate::xml::ElementKey;

impl Cover<'_> {
    /// Gives the role that the mark will have. `named_words` are the elements that the options make words.
    pub fn check_overlaps(&self, named_words: &[String]) -> Result<Role> {
        let name = self.element.name();
        if self.is_word || name == "c" {
            self.refuse_hiding_words()?;
        }
        if self.is_word {
            self.refuse_overlapping_words(named_words)?;
        } else if matches!(name, "m" | "c") && self.lies_in_one_word() {
            return Ok(Role::Other);
        } else if self.cuts_first_word() || self.cuts_last_word() {
            return Err(self.refusal("it overlaps a word in part"));
        }
        if name == "s" && self.overlapped().any(|node| node.role == Role::Sentence) {
            return Err(self.refusal("it overlaps a sentence: unmark that first"));
        }
        Ok(match name {
            "w" | "pc" | "c" => Role::Word,
            "s" => Role::Sentence,
            _ => Role::Other,
        })
    }

    /// The nodes of the passage that have this key between their tags, innermost first.
    fn around(&self, key: ElementKey) -> impl Iterator<Item = &Node> {
        self.outline.around(key).map(|id| self.outline.node(id)).take_while(|node| self.is_in_passage(node))
    }

    /// The nodes of the passage that the range reaches into.
    fn overlapped(&self) -> impl Iterator<Item = &Node> {
        let keys = self.keys_of(&self.range);
        let inside = self.outline.starting_in(keys.clone()).map(|id| self.outline.node(id));
        self.around(*keys.start()).chain(inside.filter(|node| self.is_in_passage(node)))
    }

    /// The outermost word around this byte of the text.
    fn word_at(&self, offset: usize) -> Option<&Node> {
        self.around(self.text.first_key(offset)).filter(|node| node.is_word()).last()
    }

    /// A word in a note or a list counts for the choice around it too.
    fn refuse_hiding_words(&self) -> Result<()> {
        if self.outline.outwards(self.root).any(|id| self.outline.node(id).role == Role::BorrowedWords) {
            return Err(self.refusal("it overlaps a word of another reading: unmark that first"));
        }
        Ok(())
    }

    fn refuse_overlapping_words(&self, named_words: &[String]) -> Result<()> {
        let is_named = |name: &str| named_words.iter().any(|word| word == name);
        let is_rival =
            |node: &Node| is_named(self.element.name()) && node.element.is_some_and(|own| is_named(own.name()));
        if self.overlapped().any(|node| (node.is_word() && !self.is_letter_in_range(node)) || is_rival(node)) {
            return Err(self.refusal("it overlaps a word: unmark that first"));
        }
        if self.text.has_implied_space(self.range.clone()) {
            return Err(self.refusal("it runs across a block, or across a break that lacks `break=\"no\"`"));
        }
        Ok(())
    }

    /// Whether the node is a `c` with no analysis that a word can take in whole, as an initial letter is.
    fn is_letter_in_range(&self, node: &Node) -> bool {
        if node.element.is_none_or(|element| element.name() != "c") {
            return false;
        }
        let letter = self.text.trimmed(self.range_of(node));
        let has_ana = self.source.start_tag(node.key).is_ok_and(|tag| tag.attribute("ana").is_some());
        self.range.start <= letter.start && letter.end <= self.range.end && !has_ana
    }

    fn lies_in_one_word(&self) -> bool {
        match (self.word_at(self.range.start), self.word_at(self.range.end - 1)) {
            (Some(first), Some(last)) => first.key == last.key && first.role == Role::Word,
            _ => false,
        }
    }

    /// Whether the range starts in the middle of a word, or between two fragments of one.
    fn cuts_first_word(&self) -> bool {
        let Some(word) = self.word_at(self.range.start) else { return false };
        if self.text.trimmed(self.range_of(word)).start < self.range.start {
            return true;
        }
        let before = self.text.trimmed(0..self.range.start);
        !before.is_empty() && self.word_at(before.end - 1).is_some() && self.has_part(word, ["M", "F"])
    }

    /// The same for the end of the range.
    fn cuts_last_word(&self) -> bool {
        let Some(word) = self.word_at(self.range.end - 1) else { return false };
        if self.text.trimmed(self.range_of(word)).end > self.range.end {
            return true;
        }
        let after = self.text.trimmed(self.range.end..self.text.as_str().len());
        !after.is_empty() && self.word_at(after.start).is_some() && self.has_part(word, ["I", "M"])
    }

    fn has_part(&self, node: &Node, values: [&str; 2]) -> bool {
        let tag = self.source.start_tag(node.key);
        tag.is_ok_and(|tag| tag.attribute("part").is_some_and(|part| values.contains(&part)))
    }
}
