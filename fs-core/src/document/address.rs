//! What a pointer's text says.

use std::borrow::Cow;
use std::sync::OnceLock;

use percent_encoding::percent_decode_str;
use regex_lite::Regex;

use crate::error::{Category, Error, Result};
use crate::markup::{Scope, Tag, is_remote, join};

/// A `prefixDef`.
pub(super) struct PrefixDef {
    ident: String,
    pattern: String,
    replacement: String,
    regex: OnceLock<Result<Regex, regex_lite::Error>>,
}

pub(super) enum Address<'a> {
    /// `#id`.
    Here(Cow<'a, str>),
    /// Text with nothing of an address about it: an id without its `#`, or plain words.
    Bare(&'a str),
    /// A local file and an id in it, or with an empty id its root element.
    File(String, String),
    /// A URL, or an XPointer expression. It is never followed.
    Remote,
}

pub(super) fn bad_pointer(message: String) -> Error {
    Error::new(Category::Pointer, message)
}

impl PrefixDef {
    pub fn declared_by(tag: &Tag<'_>) -> Option<Self> {
        let attribute = |name| tag.attribute(name).map(str::to_owned);
        (tag.local_name() == "prefixDef").then_some(())?;
        let (pattern, replacement) = (attribute("matchPattern")?, attribute("replacementPattern")?);
        Some(Self { ident: attribute("ident")?, pattern, replacement, regex: OnceLock::new() })
    }

    fn expand(&self, rest: &str) -> Result<Option<String>> {
        let regex = self.regex.get_or_init(|| Regex::new(&format!("^(?:{})$", self.pattern))).as_ref();
        let regex = regex.map_err(|error| {
            bad_pointer(format!("the pattern of the prefix `{}` cannot be used: {error}", self.ident))
        })?;
        Ok(regex.captures(rest).map(|groups| {
            // TEI's `$1` is one digit, so that `$1x` and `$10` go on with plain text.
            let (mut expanded, mut characters) = (String::new(), self.replacement.chars().peekable());
            while let Some(character) = characters.next() {
                match (character, characters.peek().and_then(|next| next.to_digit(10))) {
                    ('$', Some(group)) => {
                        expanded.push_str(groups.get(group as usize).map_or("", |found| found.as_str()));
                        characters.next();
                    }
                    ('$' | '\\', _) => expanded.push(characters.next_if_eq(&'$').unwrap_or(character)),
                    _ => expanded.push(character),
                }
            }
            expanded
        }))
    }
}

impl<'a> Address<'a> {
    pub fn parse(pointer: &'a str, scope: &Scope, prefixes: &[PrefixDef]) -> Result<Self> {
        let (ident, rest) = pointer.split_once(':').unwrap_or_default();
        let mut definitions = prefixes.iter().filter(|prefix| prefix.ident == ident && !ident.is_empty()).peekable();
        if definitions.peek().is_none() {
            let is_bare = !pointer.contains(['#', '/', ':']) && !pointer.contains(".xml");
            return Ok(if is_bare { Self::Bare(pointer) } else { Self::of_uri(pointer, scope) });
        }
        let expanded = definitions.find_map(|prefix| prefix.expand(rest).transpose());
        let expanded = expanded
            .ok_or_else(|| bad_pointer(format!("`{pointer}` matches no pattern of the prefix `{ident}`")))??;
        Ok(match Address::of_uri(&expanded, scope) {
            Address::Here(id) => Self::Here(id.into_owned().into()),
            Address::File(file, id) => Self::File(file, id),
            _ => Self::Remote,
        })
    }

    fn of_uri(uri: &'a str, scope: &Scope) -> Self {
        let (file, id) = uri.split_once('#').unwrap_or((uri, ""));
        let decoded = |text: &'a str| percent_decode_str(text).decode_utf8_lossy();
        if id.contains('(') {
            return Self::Remote;
        }
        if file.is_empty() {
            return Self::Here(decoded(id));
        }
        let file = join(&scope.base, file);
        if is_remote(&file) {
            return Self::Remote;
        }
        let path = ["file://localhost", "file://", "file:"]
            .iter()
            .find_map(|scheme| file.strip_prefix(scheme))
            .unwrap_or(&file);
        Self::File(percent_decode_str(path).decode_utf8_lossy().into_owned(), decoded(id).into_owned())
    }
}
