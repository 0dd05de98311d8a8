//! Writing a declaration as TEI.

use std::path::Path;

use super::fsd_read::{PLACE_ATTRIBUTE, PLACEHOLDER_FEATURE};
use super::write::{MarkupWriter, Style};
use crate::error::Result;
use crate::fsd::{FeatureDecl, Fsd, Range, TypeDecl};
use crate::place::Place;
use crate::value::{Origin, Value};

impl Fsd {
    /// The declaration as one `fsdDecl` element, with linked types written out. Fails if a name or
    /// a description holds a character that XML cannot.
    pub fn to_xml(&self) -> Result<String> {
        DeclarationWriter { writer: MarkupWriter::new(Style::new(true)), folder: None, is_in_document: false }
            .write(self)
            .map(|xml| xml + "\n")
    }

    /// Each `fsDecl` by itself, in this style.
    pub(crate) fn to_elements(&self, style: &Style) -> Result<Vec<String>> {
        self.check()?;
        let write = |declaration| {
            let mut writer =
                DeclarationWriter { writer: MarkupWriter::new(style.clone()), folder: None, is_in_document: true };
            writer.declaration(declaration).map(|()| writer.writer.finish())
        };
        self.declarations().iter().map(write).collect()
    }

    /// Compact markup that also holds where each part was read, relative to `folder`.
    #[doc(hidden)]
    pub fn to_embedded(&self, folder: &Path) -> Result<String> {
        DeclarationWriter { writer: MarkupWriter::new(Style::new(false)), folder: Some(folder), is_in_document: false }
            .write(self)
    }
}

struct DeclarationWriter<'a> {
    writer: MarkupWriter,
    folder: Option<&'a Path>,
    is_in_document: bool,
}

/// The schema has no form for a type with no features, so such a type gets one that no value fits.
fn placeholder_feature() -> FeatureDecl {
    FeatureDecl {
        name: PLACEHOLDER_FEATURE.into(),
        description: "TEI requires a feature here. It is never used.".into(),
        range: Some(Range::default()),
        ..FeatureDecl::default()
    }
}

impl DeclarationWriter<'_> {
    fn write(mut self, fsd: &Fsd) -> Result<String> {
        fsd.check()?;
        self.element("fsdDecl", |this| {
            fsd.declarations().iter().try_for_each(|declaration| this.declaration(declaration))
        })?;
        Ok(self.writer.finish())
    }

    fn element(&mut self, name: &'static str, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.writer.open(name, false);
        content(self).map(|()| self.writer.close())
    }

    fn place(&mut self, place: &Place) -> Result<()> {
        let Some(folder) = self.folder else { return Ok(()) };
        let file = place.file().map(|file| format!(":{}", file.strip_prefix(folder).unwrap_or(file).display()));
        self.writer
            .attribute(PLACE_ATTRIBUTE, &format!("{}:{}{}", place.line(), place.column(), file.unwrap_or_default()))
    }

    fn description(&mut self, name: &'static str, text: &str) -> Result<()> {
        if text.is_empty() { Ok(()) } else { self.element(name, |this| this.writer.text(text)) }
    }

    /// Without its attributes, since inheritance and links could repeat an id.
    fn value(&mut self, value: &Value) -> Result<()> {
        self.writer.begin_unit();
        self.writer.write_value(&value.clone().supplied_as(Origin::Written))
    }

    fn sides(&mut self, left: &Value, separator: &'static str, right: &Value) -> Result<()> {
        self.value(left)?;
        self.element(separator, |_| Ok(()))?;
        self.value(right)
    }

    fn declaration(&mut self, declaration: &TypeDecl) -> Result<()> {
        self.element("fsDecl", |this| {
            this.writer.attribute("type", &declaration.name)?;
            if !declaration.bases.is_empty() {
                this.writer.attribute("baseTypes", &declaration.bases.join(" "))?;
            }
            this.place(&declaration.place)?;
            this.description("fsDescr", &declaration.description)?;
            declaration.features.iter().try_for_each(|feature| this.element("fDecl", |this| this.feature(feature)))?;
            if this.needs_placeholder(declaration) {
                this.element("fDecl", |this| this.feature(&placeholder_feature()))?;
            }
            if declaration.constraints.is_empty() {
                return Ok(());
            }
            this.element("fsConstraints", |this| {
                declaration.constraints.iter().try_for_each(|rule| {
                    let (name, separator) = if rule.both_ways { ("bicond", "iff") } else { ("cond", "then") };
                    this.element(name, |this| {
                        this.place(&rule.place).and_then(|()| this.sides(&rule.when, separator, &rule.then))
                    })
                })
            })
        })
    }

    /// A subtype with no features of its own gets one only in a document, which has to stay valid.
    fn needs_placeholder(&self, declaration: &TypeDecl) -> bool {
        declaration.features.is_empty() && (declaration.bases.is_empty() || self.is_in_document)
    }

    fn feature(&mut self, feature: &FeatureDecl) -> Result<()> {
        self.writer.attribute("name", &feature.name)?;
        if feature.obligatory {
            self.writer.attribute("optional", "false")?;
        }
        self.place(&feature.place)?;
        self.description("fDescr", &feature.description)?;
        self.element("vRange", |this| this.value(&feature.range.as_ref().map_or_else(Value::any, Range::to_tei)))?;
        match &feature.defaults[..] {
            [] => Ok(()),
            [only] if only.condition.is_none() => self.element("vDefault", |this| this.value(&only.value)),
            // TEI cannot mix the two forms, so a last resort gets the condition that always holds.
            cases => self.element("vDefault", |this| {
                cases.iter().try_for_each(|case| {
                    let condition = case.condition.clone().unwrap_or_else(|| crate::value::Fs::new().into());
                    this.element("if", |this| this.sides(&condition, "then", &case.value))
                })
            }),
        }
    }
}
