//! The attributes of a start tag.

use std::borrow::Cow;

use quick_xml::events::attributes::{AttrError, Attributes};

use super::element::{is_xml_name, needs_no_escape};
use super::entities::{Expansion, character, ill_formed, lone_ampersand};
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find<'a>(attributes: &'a [Self], name: &str) -> Option<&'a str> {
        attributes.iter().find(|attribute| same_name(attribute.name, name)).map(|attribute| &*attribute.value)
    }
}

/// Reads the attributes in a tag's `content`, whose first `name_length` bytes are its name. Says
/// whether each has white space before it, as XML demands and quick-xml does not check.
pub(super) fn read_attributes<'t>(
    content: &'t str,
    name_length: usize,
    expansion: &mut Expansion,
    into: &mut Vec<Attribute<'t>>,
) -> Result<bool> {
    let mut is_spaced = true;
    into.clear();
    // quick-xml's own check for repeats allocates for every tag.
    for attribute in Attributes::new(content, name_length).with_checks(false) {
        let attribute = attribute.map_err(describe)?;
        let name = attribute.key.into_inner();
        let mut value = attribute.value;
        let before_name = &content[..name.as_ptr().addr() - content.as_ptr().addr()];
        is_spaced &= before_name.ends_with(|c: char| c.is_ascii_whitespace());
        if !is_xml_name(name) {
            return Err(ill_formed(format!("`{}` is no name for an attribute", shorten(name))));
        }
        if !needs_no_escape(&value) {
            let mut normal = String::with_capacity(value.len());
            normalize(&value.replace("\r\n", " "), expansion, &mut normal)?;
            value = normal.into();
        }
        into.push(Attribute { name, value });
    }
    Ok(is_spaced)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn refuse_repeats(attributes: &[Attribute<'_>]) -> Result<()> {
    match attributes {
        [] | [_] => Ok(()),
        [first, second] if !same_name(first.name, second.name) => Ok(()),
        _ => search_for_repeats(attributes),
    }
}

fn search_for_repeats(attributes: &[Attribute<'_>]) -> Result<()> {
    let mut seen = None;
    for (index, attribute) in attributes.iter().enumerate() {
        let is_repeat = if attributes.len() <= FEW_ATTRIBUTES {
            attributes[..index].iter().any(|earlier| same_name(earlier.name, attribute.name))
        } else {
            !seen.get_or_insert_with(foldhash::HashSet::default).insert(attribute.name)
        };
        if is_repeat {
            return Err(ill_formed(format!("the attribute `{}` is given twice", attribute.name)));
        }
    }
    Ok(())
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
