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
    /// This is all that is kept of the default namespace. Some texts change that in every word, and
    /// each new scope costs memory and a fresh start for pointers.
    has_xinclude_as_default: bool,
}

/// The drafts of XInclude had other years in their namespace.
fn is_xinclude(namespace: &str) -> bool {
    namespace.ends_with("/XInclude")
}

impl Scope {
    pub(super) fn is_changed_by(&self, attribute: &Attribute<'_>) -> bool {
        match attribute.name {
            "xml:base" => true,
            "xmlns" => is_xinclude(&attribute.value) != self.has_xinclude_as_default,
            name => name.starts_with("xmlns:"),
        }
    }

    pub(super) fn within(&self, attributes: &[Attribute<'_>]) -> Self {
        let mut scope = self.clone();
        for Attribute { name, value } in attributes.iter().filter(|attribute| self.is_changed_by(attribute)) {
            match *name {
                "xml:base" => scope.base = resolve(&scope.base, value),
                "xmlns" => scope.has_xinclude_as_default = is_xinclude(value),
                _ => scope.namespaces.push((Name::new(name), Name::new(value))),
            }
        }
        scope
    }

    /// Whether an element with this name is XInclude's. The prefix `xi` is, even if it is not declared.
    pub fn is_in_xinclude(&self, name: &str) -> bool {
        if !name.contains(':') {
            return self.has_xinclude_as_default;
        }
        self.namespace_of(name).map_or(name.starts_with("xi:"), is_xinclude)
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
