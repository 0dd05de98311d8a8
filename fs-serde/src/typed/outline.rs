//! What a type's values look like, as far as that can be compared at compile time.

use tei_fs_core::Org;

use super::kinds;

#[derive(Clone, Copy)]
pub enum Outline {
    /// Any value of these [`kinds`].
    Kinds(u8),
    Symbols(&'static [&'static str]),
    Strings(&'static [&'static str]),
    /// The structures of one type.
    Type(&'static str),
    Collection(Org),
    /// A variant that holds its own enum, and so is always tagged.
    Recursive,
    /// An enum's symbols, its strings, and then each other variant.
    Union(&'static [Outline]),
}

// These are loops, since neither `==` on text nor an iterator can be used in a constant.

const fn same(a: &str, b: &str) -> bool {
    if a.len() != b.len() {
        return false;
    }
    let mut index = 0;
    while index < a.len() {
        if a.as_bytes()[index] != b.as_bytes()[index] {
            return false;
        }
        index += 1;
    }
    true
}

const fn contains(mut words: &[&str], word: &str) -> bool {
    while let [first, rest @ ..] = words {
        if same(first, word) {
            return true;
        }
        words = rest;
    }
    false
}

/// Whether a type with these [symbols](super::FeatureValue::SYMBOLS) can hold `symbol`.
pub const fn allows(symbols: Option<&[&str]>, symbol: &str) -> bool {
    if let Some(symbols) = symbols { contains(symbols, symbol) } else { true }
}

const fn any_overlaps(mut parts: &[Outline], other: &Outline) -> bool {
    while let [first, rest @ ..] = parts {
        if first.overlaps(other) {
            return true;
        }
        parts = rest;
    }
    false
}

impl Outline {
    const fn kinds(&self) -> u8 {
        match self {
            Self::Kinds(kinds) => *kinds,
            Self::Symbols([]) | Self::Strings([]) | Self::Union(_) => 0,
            Self::Symbols(_) => kinds::SYMBOL,
            Self::Strings(_) => kinds::STRING,
            Self::Type(_) | Self::Recursive => kinds::STRUCTURE,
            Self::Collection(_) => kinds::COLLECTION,
        }
    }

    /// The symbols that it lists, at any depth.
    pub(super) fn symbols(&self) -> Vec<&'static str> {
        match self {
            Self::Symbols(symbols) => symbols.to_vec(),
            Self::Union(parts) => parts.iter().flat_map(Self::symbols).collect(),
            _ => Vec::new(),
        }
    }

    /// Whether some value may fit both.
    pub const fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Union(parts), _) => {
                let takes_tags = matches!(other, Self::Kinds(own) if *own & kinds::STRUCTURE != 0);
                any_overlaps(parts, other) || (takes_tags && self.has_overlap())
            }
            (_, Self::Union(_)) => other.overlaps(self),
            (Self::Kinds(_), _) | (_, Self::Kinds(_)) => self.kinds() & other.kinds() != 0,
            (Self::Symbols(own), Self::Symbols(others)) | (Self::Strings(own), Self::Strings(others)) => {
                let mut index = 0;
                while index < own.len() && !contains(others, own[index]) {
                    index += 1;
                }
                index < own.len()
            }
            (Self::Type(own), Self::Type(other)) => same(own, other),
            (Self::Collection(own), Self::Collection(other)) => *own as u8 == *other as u8,
            (Self::Recursive, Self::Recursive) => true,
            _ => false,
        }
    }

    /// The tag of a union's part, if a value of it may be taken for one of an earlier part.
    pub const fn tag(&self, part: usize, tag: &'static str) -> Option<&'static str> {
        let Self::Union(parts) = self else { return None };
        if matches!(parts[part], Self::Recursive) || any_overlaps(parts.split_at(part).0, &parts[part]) {
            Some(tag)
        } else {
            None
        }
    }

    /// Whether any part of a union, at any depth, needs a tag.
    pub const fn has_overlap(&self) -> bool {
        let Self::Union(parts) = self else { return false };
        let mut part = 0;
        while part < parts.len() && self.tag(part, "").is_none() && !parts[part].has_overlap() {
            part += 1;
        }
        part < parts.len()
    }
}
