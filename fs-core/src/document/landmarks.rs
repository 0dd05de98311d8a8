//! Finding the elements at which a text grows: its header, its last paragraph, its library.

use super::read::Document;
use super::state::Landmarks;
use crate::error::Result;
use crate::xml::{EndTag, Handler, Tag};

#[derive(Default)]
struct LandmarkFinder {
    found: Landmarks,
    /// For each open element, what it lies in or is.
    open: Vec<Zone>,
}

#[derive(Clone, Copy, PartialEq)]
enum Zone {
    Other,
    FirstHeader,
    /// The last body so far, or a `div` in it.
    Body,
    /// Nothing in it is a landmark.
    Closed,
}

impl Handler for LandmarkFinder {
    fn takes_structure(&self) -> bool {
        true
    }

    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let found = &mut self.found;
        let outer = self.open.last().copied().unwrap_or(Zone::Other);
        let key = Some(tag.key);
        let (landmark, zone) = match (tag.local_name, outer) {
            (_, Zone::Closed) | ("egXML" | "include", _) => (None, Zone::Closed),
            ("teiHeader", _) if found.header.is_none() => (Some(&mut found.header), Zone::FirstHeader),
            ("fileDesc", Zone::FirstHeader) => (Some(&mut found.file_description), Zone::Other),
            ("encodingDesc", Zone::FirstHeader) => (Some(&mut found.encoding_description), Zone::Other),
            ("fsdDecl", _) => (Some(&mut found.declaration).filter(|known| known.is_none()), Zone::Closed),
            ("TEI", _) => (Some(&mut found.last_text), Zone::Other),
            ("body", _) => {
                found.last_paragraph = None;
                (Some(&mut found.last_body), Zone::Body)
            }
            ("p" | "ab", Zone::Body) => (Some(&mut found.last_paragraph), Zone::Other),
            ("fvLib", _) => (Some(&mut found.library), Zone::Other),
            (name, Zone::Body) if name.starts_with("div") => (None, Zone::Body),
            _ => (None, Zone::Other),
        };
        landmark.into_iter().for_each(|landmark| *landmark = key);
        self.open.push(zone);
        Ok(())
    }

    fn end(&mut self, _: &EndTag) -> Result<()> {
        self.open.pop();
        Ok(())
    }
}

impl Document {
    pub(super) fn landmarks(&mut self) -> Result<&mut Landmarks> {
        let mut finder = LandmarkFinder::default();
        if self.state.landmarks.is_none() {
            self.source().visit(self.source().index.root, &mut finder)?;
        }
        Ok(self.state.landmarks.get_or_insert(finder.found))
    }
}
