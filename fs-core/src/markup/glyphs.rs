//! The text that a `charDecl` gives to the glyphs which an empty `g` points at.

use foldhash::HashMap;

use crate::value::{Name, XML_ID, shorten};
use crate::xml::Tag;

/// Stands in a text for a glyph that has no mapping.
pub(crate) const UNKNOWN_GLYPH: &str = "\u{FFFD}";

pub(crate) fn unmapped_glyph(pointer: &str) -> String {
    format!("the glyph `{}` has no text; read as U+FFFD: give it a `mapping` in a `charDecl`", shorten(pointer))
}

/// How well a mapping stands for its glyph, from worst to best.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    /// A code point for private use means nothing to others.
    PrivateUse,
    Other,
    Standard,
}

/// Collects mappings from a document's events.
#[derive(Default)]
pub(crate) struct Glyphs {
    /// The best mapping of each glyph, by its id.
    mappings: HashMap<Name, (Rank, String)>,
    /// The id and depth of the open `char` or `glyph`.
    glyph: Option<(Name, usize)>,
    /// The rank and text of the open `mapping`.
    mapping: Option<(Rank, String)>,
}

impl Glyphs {
    pub fn get(&self, id: &str) -> Option<Name> {
        self.mappings.get(id).map(|(_, text)| text.into())
    }

    /// Whether the events that come now lie in a `char` or a `glyph`.
    #[inline]
    pub fn is_in_glyph(&self) -> bool {
        self.glyph.is_some()
    }

    #[inline]
    pub fn start(&mut self, tag: &Tag<'_>, depth: usize) {
        match tag.local_name {
            "char" | "glyph" => self.glyph = tag.attribute(XML_ID).map(|id| (id.trim_ascii().into(), depth)),
            "mapping" if self.glyph.is_some() => {
                let kind = tag.attribute("type").unwrap_or_default().to_ascii_lowercase();
                let rank = match kind.as_str() {
                    "pua" => Rank::PrivateUse,
                    "unicode" => Rank::Standard,
                    kind if kind.starts_with("standard") => Rank::Standard,
                    _ => Rank::Other,
                };
                self.mapping = Some((rank, String::new()));
            }
            _ => {}
        }
    }

    #[inline]
    pub fn text(&mut self, text: &str) {
        if let Some((_, mapping)) = &mut self.mapping {
            mapping.push_str(text);
        }
    }

    /// Takes the end of the element at this depth.
    #[inline]
    pub fn end(&mut self, depth: usize) {
        let Some((id, glyph_depth)) = &self.glyph else { return };
        if let Some((rank, text)) = self.mapping.take_if(|_| depth == glyph_depth + 1) {
            let text = text.trim_ascii();
            if !text.is_empty() && self.mappings.get(id).is_none_or(|(best, _)| rank > *best) {
                self.mappings.insert(id.clone(), (rank, spelled_code_point(text).unwrap_or_else(|| text.into())));
            }
        } else if depth == *glyph_depth {
            self.glyph = None;
        }
    }
}

/// The character of a mapping such as `U+021D`.
fn spelled_code_point(text: &str) -> Option<String> {
    char::from_u32(u32::from_str_radix(text.strip_prefix("U+")?, 16).ok()?).map(String::from)
}
