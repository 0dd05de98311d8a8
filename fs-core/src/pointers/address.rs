//! What a pointer's text says.

use percent_encoding::percent_decode_str;

use crate::error::{Category, Error};
use crate::remedy::Message;
use crate::value::Name;
use crate::xml::{local_path, resolve};

/// Schemes whose addresses have no `//`. Any other word before a colon is taken for a prefix.
const OPAQUE_SCHEMES: [&str; 8] = ["file", "urn", "mailto", "doi", "hdl", "info", "data", "tel"];

#[derive(Clone)]
pub(crate) enum Address {
    /// `#id`.
    Here(Name),
    /// Text with nothing of an address about it: an id without its `#`, or plain words.
    Bare(Name),
    /// A local file and an id in it, or with an empty id its root element.
    File(String, Name),
    /// A URL and its fragment. It is never fetched.
    Url(String, Name),
}

#[track_caller]
pub(crate) fn bad_pointer(message: impl Into<Message>) -> Error {
    Error::new(Category::Pointer, message)
}

/// The pointers in an attribute. Space between the brackets of an XPointer does not end one.
pub(crate) fn split_pointers(value: &str) -> impl Iterator<Item = &str> {
    let mut open_brackets = 0usize;
    let ends_pointer = move |character: char| {
        match character {
            '(' => open_brackets += 1,
            ')' => open_brackets = open_brackets.saturating_sub(1),
            _ => {}
        }
        open_brackets == 0 && character.is_ascii_whitespace()
    };
    value.split(ends_pointer).filter(|pointer| !pointer.is_empty())
}

/// Whether a pointer looks as if it had a prefix, and not like an address.
pub(super) fn seems_prefixed(pointer: &str) -> bool {
    let Some((prefix, rest)) = pointer.split_once(':') else { return false };
    let is_scheme =
        rest.starts_with(['/', '\\']) || OPAQUE_SCHEMES.iter().any(|scheme| prefix.eq_ignore_ascii_case(scheme));
    !is_scheme && !prefix.is_empty() && !prefix.contains(['#', '/'])
}

impl Address {
    /// Reads a pointer that has no declared prefix.
    pub fn parse(pointer: &str, base: &str) -> Self {
        let is_bare = !pointer.contains(['#', '/', ':']) && !pointer.contains(".xml");
        if is_bare { Self::Bare(pointer.into()) } else { Self::of_uri(pointer, base) }
    }

    pub fn of_uri(uri: &str, base: &str) -> Self {
        let (file, id) = uri.split_once('#').unwrap_or((uri, ""));
        let id = percent_decode_str(id).decode_utf8_lossy().into();
        if file.is_empty() {
            return Self::Here(id);
        }
        let file = resolve(base, file);
        match local_path(&file) {
            Some(path) => Self::File(path, id),
            None => Self::Url(file, id),
        }
    }

    /// The id, or an XPointer expression in its place.
    pub fn id(&self) -> &Name {
        match self {
            Self::Here(id) | Self::Bare(id) | Self::File(_, id) | Self::Url(_, id) => id,
        }
    }

    pub fn is_xpointer(&self) -> bool {
        !matches!(self, Self::Bare(_)) && self.id().contains('(')
    }
}
