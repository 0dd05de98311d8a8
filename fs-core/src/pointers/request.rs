//! What the attributes of an `xi:include` ask for, and why that may not be granted.

use std::path::Path;

use super::roots::{Located, Roots};
use super::selector::Selector;
use crate::file::{Include, Source};
use crate::remedy::Message;
use crate::value::shorten;
use crate::xml::{local_path, resolve};

pub(super) struct Request<'a> {
    /// The other file. `None` is the document in which the include stands.
    pub file: Option<Located>,
    /// The address of that file, as seen from the including one.
    pub address: String,
    pub content: Content<'a>,
}

pub(super) enum Content<'a> {
    Whole,
    /// With the `xpointer` as it is written.
    Element(Vec<Selector>, &'a str),
    /// With the name of its encoding.
    Text(Option<&'a str>),
}

/// Why an include is not applied.
#[derive(Clone)]
pub(super) struct Obstacle {
    pub why: Message,
    /// Whether the file or the element is just not there. A fallback provides for that, so it needs no warning.
    pub is_absence: bool,
}

impl Obstacle {
    pub fn refusal(why: impl Into<Message>) -> Self {
        Self { why: why.into(), is_absence: false }
    }

    pub fn absence(why: impl Into<Message>) -> Self {
        Self { why: why.into(), is_absence: true }
    }
}

impl<'a> Request<'a> {
    pub fn of(include: &'a Include, source: &Source, roots: &Roots, own_root: Option<&Path>) -> Result<Self, Obstacle> {
        let content = Content::of(include)?;
        let href = include.tag.attribute("href").unwrap_or_default();
        let (href, fragment) = href.split_once('#').unwrap_or((href, ""));
        let address = if href.is_empty() { String::new() } else { resolve(&include.tag.scope.base, href) };
        let Some(path) = local_path(&address) else {
            return Err(Obstacle::refusal(format!("`{}` is never fetched: include a local copy", shorten(&address))));
        };
        if !fragment.is_empty() {
            return Err(Obstacle::refusal("its `href` has a `#`: put the id in `xpointer`"));
        }
        if href.is_empty() {
            return Ok(Self { file: None, address, content });
        }
        match roots.locate(&source.file, own_root, &path) {
            Ok(file) => Ok(Self { file: Some(file), address, content }),
            Err(refusal) => Err(Obstacle { why: refusal.error.to_message(), is_absence: refusal.is_missing }),
        }
    }
}

impl<'a> Content<'a> {
    fn of(include: &'a Include) -> Result<Self, Obstacle> {
        let tag = &include.tag;
        match (tag.attribute("parse").unwrap_or("xml"), tag.attribute("xpointer")) {
            ("xml", None) => Ok(Self::Whole),
            ("xml", Some(xpointer)) => {
                let selectors = Selector::all_in(xpointer);
                if selectors.is_empty() {
                    return Err(Obstacle::refusal(format!(
                        "the `xpointer` `{}` is no bare id and no `element()`: name the element by its `xml:id`",
                        shorten(xpointer)
                    )));
                }
                Ok(Self::Element(selectors, xpointer))
            }
            ("text", None) if tag.attribute("fragid").is_none() => Ok(Self::Text(tag.attribute("encoding"))),
            ("text", _) => Err(Obstacle::refusal("a text can only be included whole")),
            (other, _) => Err(Obstacle::refusal(format!("`parse` must be `xml` or `text`, not `{}`", shorten(other)))),
        }
    }
}
