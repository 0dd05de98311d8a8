//! What an element inherits: its base address and its namespace prefixes.

use super::attributes::Attribute;
use super::uri::resolve;
use crate::value::Name;

pub(crate) const TEI_NAMESPACE: &str = "http://www.tei-c.org/ns/1.0";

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
                "xml:base" => scope.base = resolve(&scope.base, value),
                _ => scope.namespaces.push((Name::new(name), Name::new(value))),
            }
        }
        scope
    }

    /// The same scope, as a file sees it in which this one's file has the given address.
    pub fn seen_through(&self, address: &str) -> Self {
        Self { base: resolve(address, &self.base), ..self.clone() }
    }

    /// The attribute that declares the prefix of `name`.
    pub fn declaration_for(&self, name: &str) -> Option<&(Name, Name)> {
        let (prefix, _) = name.split_once(':')?;
        self.namespaces.iter().rfind(|(declared, _)| declared.strip_prefix("xmlns:") == Some(prefix))
    }

    /// The namespace that the prefix of `name` stands for.
    pub fn namespace_of(&self, name: &str) -> Option<&str> {
        self.declaration_for(name).map(|(_, namespace)| namespace.as_str())
    }
}
