//! What an element inherits: its base address and its namespace prefixes.

use super::attributes::Attribute;
use crate::value::Name;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Scope {
    /// The `xml:base` in force, relative to the file.
    pub base: String,
    /// `xmlns:` attributes, innermost last.
    namespaces: Vec<(Name, Name)>,
}

impl Scope {
    pub(super) fn is_changed_by(attribute: &str) -> bool {
        attribute == "xml:base" || attribute.starts_with("xmlns:")
    }

    pub(super) fn within(&self, attributes: &[Attribute<'_>]) -> Self {
        let mut scope = self.clone();
        for Attribute { name, value } in attributes.iter().filter(|attribute| Self::is_changed_by(attribute.name)) {
            match *name {
                "xml:base" => scope.base = join(&scope.base, value),
                _ => scope.namespaces.push((Name::new(name), Name::new(value))),
            }
        }
        scope
    }

    /// The attribute that declares the prefix of `name`.
    pub fn declaration_for(&self, name: &str) -> Option<&(Name, Name)> {
        let (prefix, _) = name.split_once(':')?;
        self.namespaces.iter().rfind(|(declared, _)| declared.strip_prefix("xmlns:") == Some(prefix))
    }
}

fn scheme(address: &str) -> Option<&str> {
    let (scheme, _) = address.split_once(':')?;
    let is_legal = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
    // One letter is a Windows drive.
    (scheme.len() > 1 && scheme.chars().all(is_legal)).then_some(scheme)
}

/// Whether an address names anything but a local file.
pub(crate) fn is_remote(address: &str) -> bool {
    address.starts_with("//") || scheme(address).is_some_and(|scheme| !scheme.eq_ignore_ascii_case("file"))
}

/// Resolves an address against a base.
pub(crate) fn join(base: &str, address: &str) -> String {
    if scheme(address).is_some() || (address.starts_with('/') && !is_remote(base)) {
        return address.to_owned();
    }
    let folder = base.rfind('/').map_or(0, |slash| slash + 1);
    if address.is_empty() { base.to_owned() } else { format!("{}{address}", &base[..folder]) }
}
