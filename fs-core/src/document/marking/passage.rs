//! The passages of a document.
#![allow(missing_docs, reason = "only the workspace sees the methods of `Document`")]

use super::outline::Outline;
use crate::document::{Document, Handle};
use crate::error::Result;
use crate::pointers::At;
use crate::xml::StartTag;

/// A run of running text: a paragraph, a heading, a line of verse, a note or the like. It borrows nothing
/// from its document, so you can mark words while you hold it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Passage {
    handle: Handle,
    text: String,
}

impl Passage {
    /// The handle of the element that holds the text.
    pub fn handle(&self) -> Handle {
        self.handle
    }

    /// The text in the document's reading, with each run of white space as one space. It is never empty,
    /// and marking never changes it.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Document {
    /// The passages of the document's own file, in the order of their start tags.
    pub fn passages(&self) -> impl Iterator<Item = Passage> {
        // Only a file that is too big for a table has no outline, and its words warn of that.
        self.outline().into_iter().flat_map(move |outline| {
            outline.passages.iter().filter_map(move |passage| {
                let key = outline.node(passage.root).key;
                let text = passage.text.as_str();
                (passage.is_read && !text.is_empty() && self.covers(At { member: 0, key }))
                    .then(|| Passage { handle: self.own_handle(key), text: text.into() })
            })
        })
    }

    pub(super) fn outline(&self) -> Result<&Outline> {
        self.outline.get_or_init(|| Outline::of(self)).as_ref().map_err(Clone::clone)
    }

    pub(super) fn outline_mut(&mut self) -> Result<&mut Outline> {
        self.outline()?;
        self.outline.get_mut().expect("the outline was just made").as_mut().map_err(|error| error.clone())
    }

    /// To be called when an edit has changed the running text.
    pub(in crate::document) fn forget_passages(&mut self) {
        self.outline.take();
    }

    /// To be called when an attribute is set, since a few of them bear on the running text or on other words.
    pub(in crate::document) fn note_attribute(&mut self, tag: &StartTag, name: &str) {
        if name == "break" || (name == "ref" && tag.local_name() == "g") {
            self.forget_passages();
        }
        if let Some(Ok(outline)) = self.outline.get_mut() {
            outline.ties.note_attribute(tag, name);
        }
    }
}
