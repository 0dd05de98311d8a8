//! The attributes of a start tag.

use std::borrow::Cow;

use quick_xml::events::attributes::{AttrError, Attributes};

use super::element::{is_plain, is_xml_name};
use super::entities::{Expansion, character, ill_formed, lone_ampersand};
use super::scope::Scope;
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::value::shorten;

/// Past this many attributes, repeats are found by hashing.
const FEW_ATTRIBUTES: usize = 16;

/// An attribute with its references replaced and its white space normalised.
pub(crate) struct Attribute<'t> {
    pub name: &'t str,
    pub value: Cow<'t, str>,
}

/// Reads the attributes in a tag's `content`, whose first `name_length` bytes are its name, and
/// says whether they change the scope.
#[inline(always)]
pub(super) fn read_attributes<'t>(
    content: &'t str,
    name_length: usize,
    expansion: &mut Expansion,
    into: &mut Vec<Attribute<'t>>,
) -> Result<bool> {
    into.clear();
    if content.len() == name_length {
        return Ok(false);
    }
    if let Some((name, value)) = lone_plain_attribute(&content[name_length..]) {
        into.push(Attribute { name, value: value.into() });
        return Ok(false);
    }
    read_any_attributes(content, name_length, expansion, into)?;
    Ok(into.iter().any(|attribute| Scope::is_changed_by(attribute.name)))
}

/// Nearly every tag of a value has one attribute, written just so. It is known at a glance.
#[inline(always)]
fn lone_plain_attribute(attributes: &str) -> Option<(&str, &str)> {
    let length = match attributes.as_bytes() {
        [b' ', b'n', b'a', b'm', b'e', b'=', b'"', .., b'"'] | [b' ', b't', b'y', b'p', b'e', b'=', b'"', .., b'"'] => {
            4
        }
        [b' ', b'v', b'a', b'l', b'u', b'e', b'=', b'"', .., b'"'] => 5,
        _ => return None,
    };
    let value = &attributes[length + 3..attributes.len() - 1];
    is_plain(value).then(|| (&attributes[1..=length], value))
}

fn read_any_attributes<'t>(
    content: &'t str,
    name_length: usize,
    expansion: &mut Expansion,
    into: &mut Vec<Attribute<'t>>,
) -> Result<()> {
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
    if into.len() > 1 { refuse_repeats(into) } else { Ok(()) }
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
