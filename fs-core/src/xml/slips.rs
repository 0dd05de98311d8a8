//! Slips in the XML that leave only one way to read it. They are warnings, not errors.

use quick_xml::events::Event;

use super::attributes::Attribute;
use super::element::is_xml_name;
use super::scope::{Scope, TEI_NAMESPACE};
use crate::place::{LineColumn, Place};
use crate::remedy::Message;
use crate::value::shorten;
use crate::warning::{Warning, WarningKind, Warnings};

/// Past this many attributes on one tag, none loses its prefix, so that the work stays linear.
const MOST_COMPARED: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Whereabouts {
    InElement,
    OutsideRoot,
}

#[derive(Default)]
pub(crate) struct Slips {
    pub warnings: Warnings,
    has_doctype: bool,
}

impl Slips {
    #[cold]
    fn add<M: Into<Message>>(
        &mut self,
        kind: WarningKind,
        subject: &str,
        position: LineColumn,
        message: impl FnOnce() -> M,
    ) {
        self.warnings.add_about(kind, subject, || Warning::new(kind, message(), Place::new(None, position)));
    }

    pub(super) fn ill_formed(&mut self, fault: &str, position: LineColumn) {
        self.add(WarningKind::IllFormed, fault, position, || {
            format!("{fault}; read all the same, but other XML parsers refuse it")
        });
    }

    pub(super) fn unread_doctype(&mut self, message: Message, position: LineColumn) {
        self.add(WarningKind::UnreadDoctype, "", position, || message);
    }

    pub(super) fn check_text(&mut self, text: &str, position: LineColumn) {
        if let Some(offset) = text.find("]]>") {
            self.ill_formed(
                "`]]>` stands in text, where it must be written `]]&gt;`",
                position.after(text.as_bytes(), 0..offset),
            );
        }
    }

    /// Checks the prefixes of a tag, and takes TEI's own off its attributes.
    #[inline(never)]
    pub(super) fn check_prefixes(
        &mut self,
        element: &str,
        attributes: &mut [Attribute<'_>],
        scope: &Scope,
        position: LineColumn,
    ) {
        self.check_name(element, scope, position);
        for index in 0..attributes.len() {
            let name = attributes[index].name;
            let Some((prefix, local_name)) = name.split_once(':') else { continue };
            self.check_name(name, scope, position);
            if prefix == "xmlns" && attributes[index].value.is_empty() {
                self.ill_formed("a prefix is declared with no namespace", position);
            }
            if attributes.len() > MOST_COMPARED {
                continue;
            }
            let Some(namespace) = scope.namespace_of(name) else { continue };
            let is_twin = |other: &Attribute<'_>| {
                other.name.split_once(':').is_some_and(|(_, other)| other == local_name)
                    && scope.namespace_of(other.name) == Some(namespace)
            };
            if attributes[..index].iter().any(is_twin) {
                self.ill_formed("one attribute is given under two prefixes", position);
            } else if namespace == TEI_NAMESPACE && Attribute::find(attributes, local_name).is_none() {
                attributes[index].name = local_name;
                self.add(WarningKind::PrefixedAttribute, "", position, || {
                    format!("TEI's attributes have no prefix; `{name}` is read as `{local_name}`")
                });
            }
        }
    }

    fn check_name(&mut self, name: &str, scope: &Scope, position: LineColumn) {
        match name.split_once(':') {
            Some((prefix, local_name)) if prefix.is_empty() || local_name.contains(':') || !is_xml_name(local_name) => {
                self.ill_formed("a name is not a prefix, one colon and a local name", position);
            }
            Some((prefix, _)) if !matches!(prefix, "xml" | "xmlns") && scope.declaration_for(name).is_none() => {
                self.ill_formed(
                    &format!("the prefix `{0}` has no `xmlns:{0}` to declare it", shorten(prefix)),
                    position,
                );
            }
            _ => {}
        }
    }

    pub(super) fn check_rare_event(
        &mut self,
        event: &Event<'_>,
        written: &str,
        whereabouts: Whereabouts,
        position: LineColumn,
    ) {
        let had_doctype = self.has_doctype;
        self.has_doctype |= matches!(event, Event::DocType(_));
        let fault = match event {
            Event::Comment(text) if text.contains("--") || text.ends_with('-') => "a comment holds `--`",
            Event::Decl(_) if position != LineColumn::START => {
                "the XML declaration is not at the very start of the file"
            }
            Event::Decl(declaration) if declaration.version().is_err() => {
                "the XML declaration does not start with its `version`"
            }
            Event::PI(instruction)
                if !is_xml_name(instruction.target()) || instruction.target().eq_ignore_ascii_case("xml") =>
            {
                "a processing instruction has no legal name"
            }
            Event::DocType(_) if had_doctype => "there is a second DOCTYPE",
            Event::DocType(_) if !written.starts_with("<!DOCTYPE") => "`DOCTYPE` is not in capitals",
            Event::CData(_) | Event::GeneralRef(_) if whereabouts == Whereabouts::OutsideRoot => {
                "a reference or CDATA stands outside the root element"
            }
            _ => return,
        };
        self.ill_formed(fault, position);
    }
}
