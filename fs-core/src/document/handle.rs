//! How users name an element.

use crate::pointers::At;

/// One element of a document. It stays valid through edits of that document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(pub(crate) At);

/// An element of a document: an `xml:id` as a string, or a [`Handle`].
#[derive(Clone, Copy, Debug)]
pub struct Target<'a>(pub(super) Key<'a>);

#[derive(Clone, Copy, Debug)]
pub(super) enum Key<'a> {
    Id(&'a str),
    Handle(Handle),
}

impl Handle {
    /// An element of the document's own file.
    pub(super) fn own(key: crate::xml::ElementKey) -> Self {
        Self(At { member: 0, key })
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
