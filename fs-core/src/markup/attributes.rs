//! The attributes of a start tag.

use std::borrow::Cow;

use quick_xml::events::attributes::{AttrError, Attributes};

use super::element::{Element, is_plain, is_xml_name};
use super::entities::{Expansion, character, ill_formed, lone_ampersand};
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::value::{same_name, shorten};

/// Past this many attributes, repeats are found by hashing.
const FEW_ATTRIBUTES: usize = 16;

/// An attribute with its references replaced and its white space normalised.
pub(crate) struct Attribute<'t> {
    pub name: &'t str,
    pub value: Cow<'t, str>,
}

impl Attribute<'_> {
    #[inline(always)]
    pub fn find<'a>(attributes: &'a [Self], name: &str) -> Option<&'a str> {
        attributes.iter().find(|attribute| same_name(attribute.name, name)).map(|attribute| &*attribute.value)
    }
}

/// The element and the main attribute of a tag whose `content` has one of the few spellings that
/// nearly all tags of values have. Such a tag has nothing else to read or to check.
#[inline(always)]
pub(super) fn plain_tag(content: &str) -> Option<(Element, Option<&str>)> {
    let (element, rest) = match content.as_bytes().get(..2)? {
        b"f " => (Element::F, content.strip_prefix("f name=\"")),
        b"sy" => (Element::Symbol, content.strip_prefix("symbol value=\"")),
        b"st" => return (content == "string").then_some((Element::String, None)),
        b"fs" if content == "fs" => return Some((Element::Fs, None)),
        b"fs" => (Element::Fs, content.strip_prefix("fs type=\"")),
        b"bi" => (Element::Binary, content.strip_prefix("binary value=\"")),
        b"nu" => (Element::Numeric, content.strip_prefix("numeric value=\"")),
        _ => return None,
    };
    let value = rest?.strip_suffix('"').or_else(|| rest?.strip_suffix("\" "))?;
    is_plain(value).then_some((element, Some(value)))
}

/// Reads the attributes in a tag's `content`, whose first `name_length` bytes are its name, and
/// says whether they change the scope.
#[inline]
pub(super) fn read_attributes<'t>(
    content: &'t str,
    name_length: usize,
    expansion: &mut Expansion,
    into: &mut Vec<Attribute<'t>>,
) -> Result<bool> {
    into.clear();
    // quick-xml's own check for repeats allocates for every tag.
    for attribute in Attributes::new(content, name_length).with_checks(false) {
        let attribute = attribute.map_err(describe)?;
        let (name, mut value) = (attribute.key.into_inner(), attribute.value);
        if !matches!(name, "name" | "value" | "type" | "xml:id") && !is_xml_name(name) {
            return Err(ill_formed(format!("`{}` is no name for an attribute", shorten(name))));
        }
        if !is_plain(&value) {
            let mut normal = String::with_capacity(value.len());
            normalize(&value.replace("\r\n", " "), expansion, &mut normal)?;
            value = normal.into();
        }
        into.push(Attribute { name, value });
    }
    if into.len() > 1 {
        refuse_repeats(into)?;
    }
    Ok(into.iter().any(|attribute| Scope::is_changed_by(attribute.name)))
}

fn refuse_repeats(attributes: &[Attribute<'_>]) -> Result<()> {
    let mut seen = foldhash::HashSet::default();
    let is_repeat = |(index, attribute): &(usize, &Attribute<'_>)| match attributes.len() {
        ..=FEW_ATTRIBUTES => attributes[..*index].iter().any(|earlier| earlier.name == attribute.name),
        _ => !seen.insert(attributes[*index].name),
    };
    match attributes.iter().enumerate().find(is_repeat) {
        Some((_, repeat)) => Err(ill_formed(format!("the attribute `{}` is given twice", repeat.name))),
        None => Ok(()),
    }
}

fn normalize(mut raw: &str, expansion: &mut Expansion, normal: &mut String) -> Result<()> {
    while let Some(found) = raw.find(['&', '<', '\t', '\n', '\r']) {
        normal.push_str(&raw[..found]);
        let special = raw.as_bytes()[found];
        raw = &raw[found + 1..];
        match special {
            b'<' => return Err(ill_formed("an attribute's value holds `<`: write it as `&lt;`, or close the quote")),
            b'&' => {
                let (name, rest) = raw.split_once(';').ok_or_else(lone_ampersand)?;
                raw = rest;
                if let Some(character) = character(name)? {
                    normal.push(character);
                } else {
                    let text = expansion.enter(name)?;
                    deeper(|| normalize(&text, expansion, normal))?;
                    expansion.leave();
                }
            }
            _ => normal.push(' '),
        }
    }
    normal.push_str(raw);
    Ok(())
}

#[cold]
fn describe(error: AttrError) -> Error {
    ill_formed(match error {
        AttrError::ExpectedEq(_) | AttrError::ExpectedValue(_) => "an attribute of this tag has no value",
        AttrError::UnquotedValue(_) => "an attribute's value is not in straight quotes",
        _ => "an attribute's value has no closing quote",
    })
}
