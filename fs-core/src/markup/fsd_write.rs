//! Writing a declaration as TEI.

use std::path::Path;

use super::fsd_read::{PLACE_ATTRIBUTE, PLACEHOLDER_FEATURE};
use super::write::{Layout, MarkupWriter, Style};
use crate::error::Result;
use crate::fsd::{Constraint, DefaultDecl, FeatureDecl, Fsd, Range, TypeDecl};
use crate::place::Place;
use crate::value::{Fs, Origin, Value};

impl Fsd {
    /// The declaration as one `fsdDecl` element, with linked types written out.
    ///
    /// # Errors
    ///
    /// Fails if a name or a description holds a character that XML cannot.
    pub fn to_xml(&self) -> Result<String> {
        Ok(DeclarationWriter::new(Style::pretty()).write(self)? + "\n")
    }

    /// Each `fsDecl` by itself, in this style.
    pub(crate) fn to_elements(&self, style: &Style) -> Result<Vec<String>> {
        self.check()?;
        let mut elements = Vec::new();
        for declaration in self.declarations() {
            let mut writer = DeclarationWriter { is_in_document: true, ..DeclarationWriter::new(style.clone()) };
            writer.declaration(declaration)?;
            elements.push(writer.writer.finish());
        }
        Ok(elements)
    }

    /// Compact markup that also holds where each part was read, relative to `folder`.
    #[doc(hidden)]
    pub fn to_embedded(&self, folder: &Path) -> Result<String> {
        DeclarationWriter { folder: Some(folder), ..DeclarationWriter::new(Style::compact()) }.write(self)
    }
}

struct DeclarationWriter<'a> {
    writer: MarkupWriter,
    /// If places are written too, the folder to which their files are relative.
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
    fn new(style: Style) -> Self {
        Self { writer: MarkupWriter::new(style), folder: None, is_in_document: false }
    }

    fn write(mut self, fsd: &Fsd) -> Result<String> {
        fsd.check()?;
        self.open("fsdDecl");
        for declaration in fsd.declarations() {
            self.declaration(declaration)?;
        }
        self.writer.close();
        Ok(self.writer.finish())
    }

    fn open(&mut self, name: &'static str) {
        self.writer.open(name, Layout::OwnLine);
    }

    fn element(&mut self, name: &'static str, content: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.open(name);
        content(self)?;
        self.writer.close();
        Ok(())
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

    /// Writes a value without its attributes, since inheritance and links could repeat an id.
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
        self.open("fsDecl");
        self.writer.attribute("type", &declaration.name)?;
        if !declaration.bases.is_empty() {
            self.writer.attribute("baseTypes", &declaration.bases.join(" "))?;
        }
        self.place(&declaration.place)?;
        self.description("fsDescr", &declaration.description)?;
        for feature in &declaration.features {
            self.feature(feature)?;
        }
        if self.needs_placeholder(declaration) {
            self.feature(&placeholder_feature())?;
        }
        if !declaration.constraints.is_empty() {
            self.open("fsConstraints");
            for rule in &declaration.constraints {
                self.constraint(rule)?;
            }
            self.writer.close();
        }
        self.writer.close();
        Ok(())
    }

    fn constraint(&mut self, rule: &Constraint) -> Result<()> {
        let (name, separator) = if rule.both_ways { ("bicond", "iff") } else { ("cond", "then") };
        self.element(name, |this| {
            this.place(&rule.place)?;
            this.sides(&rule.when, separator, &rule.then)
        })
    }

    /// A subtype with no features of its own gets one only in a document, which has to stay valid.
    fn needs_placeholder(&self, declaration: &TypeDecl) -> bool {
        declaration.features.is_empty() && (declaration.bases.is_empty() || self.is_in_document)
    }

    fn feature(&mut self, feature: &FeatureDecl) -> Result<()> {
        self.open("fDecl");
        self.writer.attribute("name", &feature.name)?;
        if feature.obligatory {
            self.writer.attribute("optional", "false")?;
        }
        self.place(&feature.place)?;
        self.description("fDescr", &feature.description)?;
        self.element("vRange", |this| this.value(&feature.range.as_ref().map_or_else(Value::any, Range::to_tei)))?;
        if !feature.defaults.is_empty() {
            self.element("vDefault", |this| this.defaults(&feature.defaults))?;
        }
        self.writer.close();
        Ok(())
    }

    fn defaults(&mut self, cases: &[DefaultDecl]) -> Result<()> {
        if let [DefaultDecl { condition: None, value }] = cases {
            return self.value(value);
        }
        for case in cases {
            // TEI cannot mix the two forms, so a last resort gets the condition that always holds.
            let condition = case.condition.clone().unwrap_or_else(|| Fs::new().into());
            self.element("if", |this| this.sides(&condition, "then", &case.value))?;
        }
        Ok(())
    }
}
