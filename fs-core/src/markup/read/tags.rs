//! What the attributes of a value's tag say.

use std::sync::Arc;

use super::{UnitReader, fault};
use crate::error::{Category, Error, Result};
use crate::markup::unit::{Link, LinkKind};
use crate::value::{Atom, AtomKind, Extras, Head, Name, NodeId, Number, Org, is_word, shorten};
use crate::warning::WarningKind;
use crate::xml::{Element, Tag, is_xml_name};

impl UnitReader {
    #[inline(never)]
    pub(super) fn other_head(&mut self, tag: &Tag<'_>, node: NodeId) -> Result<Head> {
        let organisation = || tag.main.map_or(Ok(Org::List), organisation_named);
        match (tag.element, tag.main) {
            (Element::Numeric, Some(text)) if !tag.has_other_attributes() => {
                Ok(Head::Atom(Atom::Number(number(text)?)))
            }
            (Element::Numeric, Some(low)) => {
                let truncate = tag.attribute("trunc").map_or(Ok(false), |truth| self.truth(truth, tag))?;
                Atom::interval(number(low)?, number(tag.attribute("max").unwrap_or(low))?, truncate).map(Head::Atom)
            }
            (Element::Numeric, _) => self.atom_without_value(tag, AtomKind::Numeric),
            (Element::Symbol, _) => self.atom_without_value(tag, AtomKind::Symbol),
            (Element::Binary, _) => self.atom_without_value(tag, AtomKind::Binary),
            (Element::VColl, _) => organisation().map(Head::Collection),
            (Element::VMerge, _) => organisation().map(Head::Merge),
            (Element::VAlt, _) => Ok(Head::Alternation),
            (Element::VNot, _) => Ok(Head::Negation),
            (Element::VLabel, _) => self.label(tag, node),
            _ => Ok(Head::Atom(Atom::Default)),
        }
    }

    fn label(&mut self, tag: &Tag<'_>, node: NodeId) -> Result<Head> {
        match tag.main {
            Some(name) => self.unit.labels.push((node, name.trim_ascii().into())),
            None if tag.attribute("copyOf").is_some() => {}
            None => return Err(fault("this `vLabel` has no `name`".into())),
        }
        self.unit.is_resolved = false;
        Ok(Head::Conjunction)
    }

    fn atom_without_value(&self, tag: &Tag<'_>, kind: AtomKind) -> Result<Head> {
        match tag.attribute("copyOf") {
            Some(_) => Ok(Head::Any),
            None if self.reads_range && tag.attribute("max").is_none() && tag.attribute("trunc").is_none() => {
                Ok(Head::Atom(Atom::Every(kind)))
            }
            None => Err(fault(format!("this `{}` has no `value`", kind.name()))),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn check_symbol(&mut self, text: &str, tag: &Tag<'_>) {
        let has_space = !text.bytes().all(|byte| byte.is_ascii_graphic()) && text.contains(char::is_whitespace);
        if text.is_empty() || has_space {
            let message = || format!("the symbol '{}' is empty or has spaces, which TEI does not allow", shorten(text));
            self.warn(WarningKind::IllegalSymbol, tag.position, message);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn checked_feature_name<'t>(&mut self, name: &'t str, tag: &Tag<'_>) -> &'t str {
        if !is_xml_name(name) {
            self.warn_of_name(
                name,
                WarningKind::IllegalFeatureName,
                "the name of a feature, which must be an XML name",
                tag,
            );
        }
        name
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn check_type_name(&mut self, name: &str, tag: &Tag<'_>) {
        if !is_word(name) {
            self.warn_of_name(name, WarningKind::IllegalTypeName, "a type, which must be one word", tag);
        }
    }

    #[cold]
    fn warn_of_name(&mut self, name: &str, kind: WarningKind, role: &str, tag: &Tag<'_>) {
        if name.trim() == name {
            self.warn(kind, tag.position, || {
                format!("TEI does not allow `{}` as {role}; read all the same", shorten(name))
            });
        } else {
            let message = || {
                format!(
                    "the name '{}' has space around it, which is kept: it is not `{}`",
                    shorten(name),
                    shorten(name.trim())
                )
            };
            self.warn(WarningKind::SpaceAroundName, tag.position, message);
        }
    }

    pub(super) fn truth(&mut self, text: &str, tag: &Tag<'_>) -> Result<bool> {
        if let "true" | "false" = text {
            return Ok(text == "true");
        }
        let text = text.trim_ascii();
        let expected = || fault(format!("`{}` is no truth value: expected true, false, 1 or 0", shorten(text)));
        let truth = Atom::truth(text).ok_or_else(expected)?;
        if text.bytes().any(|byte| byte.is_ascii_uppercase()) {
            self.warn(WarningKind::BinaryCase, tag.position, || {
                format!("`{text}` should be in lower case; read as {truth}")
            });
        }
        Ok(truth)
    }

    /// Notes the pointers on a tag, and returns the attributes that have no meaning in the logic.
    #[inline(never)]
    pub(super) fn keep_attributes(&mut self, tag: &Tag<'_>, node: NodeId) -> Extras {
        let mut kept: Vec<(Name, Name)> = Vec::new();
        for (name, value) in tag.attributes().filter(|&(name, _)| Some(name) != tag.element.main_attribute()) {
            let mut link = |kind, pointer: &str| {
                let pointer = pointer.into();
                let scope = Arc::clone(tag.scope);
                self.unit.links.push(Link { node, kind, pointer, position: tag.position, scope });
                self.unit.is_resolved = false;
            };
            match (name, tag.element, value.trim_ascii()) {
                ("value", Element::F, _) | ("max" | "trunc", Element::Numeric, _) => {}
                ("feats", Element::Fs, pointers) => {
                    for pointer in pointers.split_ascii_whitespace() {
                        link(LinkKind::Features, pointer);
                    }
                }
                ("fVal", Element::F, pointer) => link(LinkKind::FeatureValue, pointer),
                ("copyOf", Element::F, pointer) => link(LinkKind::CopyOfFeature, pointer),
                ("copyOf", _, pointer) => link(LinkKind::CopyOfValue, pointer),
                (name, ..) if name == "xmlns" || name.starts_with("xmlns:") => {}
                (name, ..) => {
                    // The declaration of its prefix goes with it, so that it can be written anywhere.
                    if let Some(declaration) = tag.scope.declaration_for(name)
                        && !name.starts_with("xml:")
                        && !kept.contains(declaration)
                    {
                        kept.push(declaration.clone());
                    }
                    kept.push((name.into(), value.into()));
                }
            }
        }
        Extras::from_attributes(kept)
    }
}

fn number(text: &str) -> Result<Number> {
    text.trim_ascii().parse().map_err(|error: Error| error.recast(Category::Markup))
}

pub(in crate::markup) fn organisation_named(name: &str) -> Result<Org> {
    let unknown = || fault(format!("`{}` is no organisation: expected list, set or bag", shorten(name)));
    Org::from_name(name.trim_ascii()).ok_or_else(unknown)
}
