//! How users name an element.

use std::fmt;
use std::str::FromStr;

use super::read::Document;
use crate::error::{Category, Error, Result};
use crate::pointers::At;
use crate::value::shorten;
use crate::xml::ElementKey;

/// One element of a document. It stays valid through edits of that document, and any other
/// document refuses it. A clone, or the same bytes opened again, is the same document.
///
/// `Display` and `FromStr` turn it into letters, digits and hyphens and back, so that a web client
/// can name a word. That text is no `xml:id`: parse it before you use it as a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle {
    /// The [fingerprint](crate::file::Source::fingerprint) of the document's own file.
    document: u64,
    pub(crate) at: At,
}

/// An element of a document: an `xml:id` as a string, or a [`Handle`].
#[derive(Clone, Copy, Debug)]
pub struct Target<'a>(pub(super) Key<'a>);

#[derive(Clone, Copy, Debug)]
pub(super) enum Key<'a> {
    Id(&'a str),
    Handle(Handle),
    /// An element of the document's own file, which one edit names to another.
    Own(ElementKey),
}

impl Target<'_> {
    /// An element of the document's own file.
    pub(super) fn own(key: ElementKey) -> Self {
        Self(Key::Own(key))
    }
}

impl<'a, S: AsRef<str> + ?Sized> From<&'a S> for Target<'a> {
    /// The id may have the `#` of a pointer before it.
    fn from(id: &'a S) -> Self {
        Self(Key::Id(id.as_ref().strip_prefix('#').unwrap_or(id.as_ref())))
    }
}

impl From<Handle> for Target<'_> {
    fn from(handle: Handle) -> Self {
        Self(Key::Handle(handle))
    }
}

impl Document {
    #[inline]
    pub(crate) fn handle(&self, at: At) -> Handle {
        Handle { document: self.source().fingerprint(), at }
    }

    /// The handle of an element of the document's own file.
    pub(super) fn own_handle(&self, key: ElementKey) -> Handle {
        self.handle(At { member: 0, key })
    }

    /// The element that a user's handle names. Fails if the handle is another document's.
    #[inline]
    pub(crate) fn element_of(&self, handle: Handle) -> Result<At> {
        if handle.document == self.source().fingerprint() && handle.at.member < self.view.members.len() {
            return Ok(handle.at);
        }
        let message = "this handle belongs to another document, or to another version of this file";
        Err(Error::new(Category::Pointer, message).in_file(self.file()))
    }
}

impl Handle {
    fn numbers(self) -> [u64; 5] {
        let [outer, inner, mark] = self.at.key.to_numbers();
        [self.document, self.at.member as u64, outer, inner, mark]
    }

    /// The text ends with this, so that a slip in it is an error and names no other element.
    fn checksum(self) -> u32 {
        let mut crc = flate2::Crc::new();
        for number in self.numbers() {
            crc.update(&number.to_le_bytes());
        }
        crc.sum()
    }

    fn from_text(text: &str) -> Option<Self> {
        let fields = text.strip_prefix('h')?.split('-');
        let numbers: Vec<u64> = fields.map(|field| u64::from_str_radix(field, 16).ok()).collect::<Option<_>>()?;
        let [document, member, outer, inner, mark, checksum] = numbers[..] else { return None };
        let at = At { member: member.try_into().ok()?, key: ElementKey::from_numbers([outer, inner, mark]) };
        let handle = Self { document, at };
        (u64::from(handle.checksum()) == checksum).then_some(handle)
    }
}

impl fmt::Display for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("h")?;
        for number in self.numbers() {
            write!(f, "{number:x}-")?;
        }
        write!(f, "{:x}", self.checksum())
    }
}

impl FromStr for Handle {
    type Err = Error;

    /// Reads what `Display` wrote.
    fn from_str(text: &str) -> Result<Self> {
        Self::from_text(text).ok_or_else(|| {
            Error::new(Category::Syntax, format!("expected the text of a handle, found `{}`", shorten(text)))
        })
    }
}
