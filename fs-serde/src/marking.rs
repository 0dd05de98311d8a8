//! Marking words in a text that has none yet.

use std::ops::Range;

use tei_fs_core::{Handle, Passage, Result, Target};

use crate::document::Document;
use crate::elements::Word;

/// Marking words in a text that exists.
impl Document {
    /// The running text, passage by passage: each paragraph, heading, line of verse, note and the like,
    /// outside the header. Each character is in exactly one, so a note is no part of its paragraph.
    ///
    /// ```
    /// let xml = "<p><hi>T</hi>he <choice><sic>herron</sic><corr>heron</corr></choice><note>Grey.</note></p>";
    /// let document = tei_fs::Document::parse(xml)?;
    /// let passages: Vec<_> = document.passages().collect();
    /// assert_eq!([passages[0].text(), passages[1].text()], ["The heron", "Grey."]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn passages(&self) -> impl Iterator<Item = Passage> {
        self.0.passages()
    }

    /// Puts `s`, `w`, `pc`, `name`, `seg` or another phrase element around some bytes of a
    /// [passage's text](Passage::text), and gives its handle. Spaces at the ends of the range stay outside.
    ///
    /// The element takes in others whole where it can. Otherwise it goes inside them, in fragments if need be,
    /// and the handle is that of the first. The text never changes, so ranges can be marked in any order.
    ///
    /// ```
    /// let mut document = tei_fs::Document::parse("<p><hi>T</hi>he heron</p>")?;
    /// let passage = document.passages().next().unwrap();
    /// let word = document.mark(passage.handle(), "w", 0..3)?;
    /// document.set_attribute(word, "lemma", Some("the"))?;
    /// assert_eq!(document.to_string(), r#"<p><w lemma="the"><hi>T</hi>he</w> heron</p>"#);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails, and changes nothing, if the range is empty, ends inside a character or a reference, would spoil a
    /// word or a sentence, or lies where TEI does not allow the element.
    pub fn mark<'a>(&mut self, passage: impl Into<Target<'a>>, element: &str, range: Range<usize>) -> Result<Handle> {
        self.0.mark(passage.into(), element, range)
    }

    /// Takes away the tags of a word, a sentence or another phrase, and leaves its text. Its other fragments go
    /// too, and so do the structures that it holds. The element may be one that the file had when it was opened.
    ///
    /// ```
    /// let mut document = tei_fs::Document::parse(r#"<p><w xml:id="w1">cannot</w></p>"#)?;
    /// let passage = document.passages().next().unwrap();
    /// document.unmark("w1")?;
    /// document.mark(passage.handle(), "w", 0..3)?;
    /// document.mark(passage.handle(), "w", 3..6)?;
    /// assert_eq!(document.to_string(), "<p><w>can</w><w>not</w></p>");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails, and changes nothing, if the element is no phrase of the running text, if the file points at it, or
    /// if TEI does not allow its content in its parent.
    pub fn unmark<'a>(&mut self, target: impl Into<Target<'a>>) -> Result<()> {
        self.0.unmark(target.into())
    }

    /// One of the [`words`](Self::words), by its id or its handle.
    ///
    /// ```
    /// use tei_fs::{Document, Handle};
    ///
    /// let document = Document::parse(r#"<s><w xml:id="w1">Herons</w> <w>wait</w></s>"#)?;
    /// assert_eq!(document.word("w1")?.text(), "Herons");
    ///
    /// let name = document.words().last().unwrap().handle().to_string();
    /// assert_eq!(document.word(name.parse::<Handle>()?)?.text(), "wait");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the document has no such element, or if that is no word.
    pub fn word<'a>(&self, target: impl Into<Target<'a>>) -> Result<Word<'_>> {
        self.0.word(target.into()).map(Word)
    }
}
