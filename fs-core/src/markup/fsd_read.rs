//! Reading `fsDecl` and `fsdLink`.

use std::sync::Arc;

use super::read::{UnitReader, organisation_named};
use super::unit::Unit;
use crate::error::{Category, Error, Result};
use crate::fsd::{Constraint, DefaultDecl, FeatureDecl, Range, TypeDecl};
use crate::limits::Limits;
use crate::place::{File, LineColumn, Place};
use crate::value::{Atom, Name, Org, Value, is_word, shorten};
use crate::warning::{Warning, WarningKind, Warnings};
use crate::xml::{ElementKey, EndTag, Handler, Scope, Tag, is_xml_name};

/// The attribute in which an embedded declaration keeps the place that it was read from.
pub(super) const PLACE_ATTRIBUTE: &str = "tei-fs-place";
/// The feature that is written for a type with none, since the schema requires one. It is not read.
pub(super) const PLACEHOLDER_FEATURE: &str = "tei-fs-placeholder";
/// No element of a declaration lies deeper, apart from values and prose.
const DEEPEST: usize = 6;

/// Turns a unit into a value by following its pointers.
pub(crate) type Linker<'a> = &'a mut dyn FnMut(Unit) -> Result<Value>;

/// An element of a declaration.
#[derive(Default)]
pub(crate) struct DeclarationElement {
    pub name: Name,
    pub place: Place,
    pub key: ElementKey,
    pub scope: Arc<Scope>,
    attributes: Vec<(Name, Name)>,
    text: String,
    children: Vec<DeclarationElement>,
    /// What it says, if it is a value or an `f`.
    unit: Option<Result<Unit>>,
    limits: Limits,
}

/// Reads one element into a tree.
pub(crate) struct DeclarationReader {
    file: File,
    limits: Limits,
    units: UnitReader,
    open: Vec<DeclarationElement>,
    /// How many elements of prose are open, whose text belongs to their parent.
    inline: usize,
    pub finished: Option<DeclarationElement>,
}

impl DeclarationReader {
    pub fn new(limits: Limits, file: File) -> Self {
        Self { units: UnitReader::new(limits, file.clone()), file, limits, open: Vec::new(), inline: 0, finished: None }
    }
}

impl Handler for DeclarationReader {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let parent = self.open.last().map_or("", |parent| &parent.name);
        if self.units.is_reading() {
            self.units.start(tag);
        } else if self.inline > 0 || matches!(parent, "fsDescr" | "fDescr") || self.open.len() > DEEPEST {
            self.inline += 1;
        } else {
            if tag.element.is_value_or_feature() {
                self.units.reads_range = parent == "vRange";
                self.units.start(tag);
            }
            let embedded = tag.attribute(PLACE_ATTRIBUTE).and_then(embedded_place);
            self.open.push(DeclarationElement {
                name: tag.local_name.into(),
                place: embedded.unwrap_or_else(|| Place::new(self.file.clone(), tag.position)),
                scope: Arc::clone(tag.scope),
                key: tag.key,
                limits: self.limits,
                attributes: tag.owned_attributes(),
                ..DeclarationElement::default()
            });
        }
        Ok(())
    }

    fn text(&mut self, text: &str, offset: usize, position: LineColumn) {
        match self.open.last_mut() {
            Some(_) if self.units.is_reading() => self.units.text(text, offset, position),
            Some(element) => element.text.push_str(text),
            None => {}
        }
    }

    fn end(&mut self, _: &EndTag) -> Result<()> {
        let mut unit = None;
        if self.units.is_reading() {
            let is_whole = self.units.end();
            if !is_whole {
                return Ok(());
            }
            unit = Some(self.units.take());
        }
        if self.inline > 0 {
            self.inline -= 1;
            return Ok(());
        }
        let Some(mut element) = self.open.pop() else { return Ok(()) };
        element.unit = unit;
        match self.open.last_mut() {
            Some(parent) => parent.children.push(element),
            None => self.finished = Some(element),
        }
        Ok(())
    }
}

fn label_in_ranges(label: &str, first: &str, second: &str) -> String {
    let shared = |name| format!(r#"<f name="{name}"><vLabel name="{label}"/></f>"#);
    format!(
        "the label `{label}` stands in the ranges of both `{first}` and `{second}`, where it shares nothing. \
To make them one value, put this in `fsConstraints`: <cond><fs/><then/><fs>{}{}</fs></cond>",
        shared(first),
        shared(second)
    )
}

fn embedded_place(text: &str) -> Option<Place> {
    let mut parts = text.splitn(3, ':');
    let position = LineColumn { line: parts.next()?.parse().ok()?, column: parts.next()?.parse().ok()? };
    Some(Place::new(parts.next().map(|file| std::path::Path::new(file).into()), position))
}

impl DeclarationElement {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn required(&self, attribute: &str) -> Result<&str> {
        self.attribute(attribute).ok_or_else(|| self.fault(format!("this `{}` has no `{attribute}`", self.name)))
    }

    pub fn fault(&self, message: String) -> Error {
        Error::new(Category::Declaration, message).placed(&self.place)
    }

    fn unexpected(&self, expected: &str) -> Error {
        self.fault(format!("found `{}` where {expected} was expected", self.name))
    }

    fn take_children(&mut self) -> Result<Vec<Self>> {
        if !self.text.trim_ascii().is_empty() {
            return Err(self.fault(format!(
                "`{}` may hold no text, but has `{}`",
                self.name,
                shorten(self.text.trim_ascii())
            )));
        }
        if self.attribute("copyOf").is_some() {
            return Err(self.fault(format!("`copyOf` is followed on values and features, but not on `{}`", self.name)));
        }
        Ok(std::mem::take(&mut self.children))
    }

    fn prose(&self) -> String {
        self.text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Warns of what an `fsDecl` is unlikely to mean: a name that TEI forbids, or a label in two ranges.
    pub fn warn_of_slips(&self, warnings: &mut Warnings) {
        let mut warn = |kind, place: &Place, message| warnings.add(kind, || Warning::new(kind, message, place.clone()));
        if let Some(name) = self.attribute("type").filter(|name| !is_word(name)) {
            warn(
                WarningKind::IllegalTypeName,
                &self.place,
                format!("TEI does not allow '{}' as a type, which must be one word with no space", shorten(name)),
            );
        }
        let mut features_by_label = foldhash::HashMap::<&Name, &str>::default();
        for feature in self.children.iter().filter(|child| child.name == "fDecl") {
            let Some(name) = feature.attribute("name") else { continue };
            if !is_xml_name(name) {
                let message = format!(
                    "TEI does not allow '{}' as the name of a feature, which must be an XML name with no space",
                    shorten(name)
                );
                warn(WarningKind::IllegalFeatureName, &feature.place, message);
            }
            for label in feature.labels_in_range() {
                let earlier = features_by_label.insert(label, name);
                if let Some(other) = earlier.filter(|&other| other != name) {
                    warn(WarningKind::LabelInRanges, &feature.place, label_in_ranges(label, other, name));
                }
            }
        }
    }

    /// The names of the labels in the range of an `fDecl`.
    fn labels_in_range(&self) -> impl Iterator<Item = &Name> {
        let values = self.children.iter().filter(|child| child.name == "vRange").flat_map(|range| &range.children);
        let units = values.filter_map(|value| value.unit.as_ref()?.as_ref().ok());
        units.flat_map(|unit| &unit.labels).map(|(_, name)| name)
    }

    /// Reads an `fsDecl`, and reports the faults of all its parts.
    pub fn into_type(mut self, linker: Linker<'_>) -> Result<TypeDecl> {
        let bases = self.attribute("baseTypes").unwrap_or("").split_ascii_whitespace().map(Name::new).collect();
        let mut declaration =
            TypeDecl { name: self.required("type")?.into(), bases, place: self.place.clone(), ..TypeDecl::default() };
        let mut errors = Vec::new();
        for child in self.take_children()? {
            if let Err(error) = child.add_to_type(&mut declaration, linker) {
                errors.push(error.recast(Category::Declaration));
            }
        }
        Error::all(errors)?;
        Ok(declaration)
    }

    /// Reads one child of an `fsDecl`.
    fn add_to_type(mut self, declaration: &mut TypeDecl, linker: Linker<'_>) -> Result<()> {
        match self.name.as_str() {
            "fsDescr" => declaration.description = self.prose(),
            "fDecl" if self.attribute("name") == Some(PLACEHOLDER_FEATURE) => {}
            "fDecl" => declaration.features.push(self.into_feature(linker)?),
            "fsConstraints" => {
                for rule in self.take_children()? {
                    declaration.constraints.push(rule.into_constraint(linker)?);
                }
            }
            _ => return Err(self.unexpected("`fsDescr`, `fDecl` or `fsConstraints`")),
        }
        Ok(())
    }

    fn into_feature(mut self, linker: Linker<'_>) -> Result<FeatureDecl> {
        let optional = self.attribute("optional").map(str::trim_ascii).unwrap_or("true");
        let optional = Atom::truth(optional)
            .ok_or_else(|| self.fault(format!("`optional` must be true or false, not `{optional}`")))?;
        let mut feature = FeatureDecl {
            name: self.required("name")?.into(),
            obligatory: !optional,
            place: self.place.clone(),
            ..FeatureDecl::default()
        };
        for mut child in self.take_children()? {
            match child.name.as_str() {
                "fDescr" => feature.description = child.prose(),
                "vRange" if feature.range.is_none() => feature.range = Some(child.range(linker)?),
                "vDefault" if feature.defaults.is_empty() => feature.defaults = child.defaults(linker)?,
                _ => return Err(child.unexpected("one each of `fDescr`, `vRange` and `vDefault`")),
            }
        }
        // `unit` is what older editions of TEI call a single value.
        if let Some(org) = self.attribute("org").filter(|&org| org != "unit") {
            let org = organisation_named(org).map_err(|error| error.placed(&self.place))?;
            let mut range = feature.range.unwrap_or_else(Range::anything);
            for (own, _) in &mut range.collections {
                *own = org;
            }
            feature.range = Some(if range.collections.is_empty() { range.collected(org) } else { range });
        }
        Ok(feature)
    }

    fn range(&mut self, linker: Linker<'_>) -> Result<Range> {
        let Ok([only]) = <[Self; 1]>::try_from(self.take_children()?) else {
            return Err(self.fault("a `vRange` must hold exactly one value: put several in a `vAlt`".into()));
        };
        Range::from_value(&only.into_value(linker)?, &self.limits).map_err(|error| error.placed(&self.place))
    }

    fn defaults(&mut self, linker: Linker<'_>) -> Result<Vec<DefaultDecl>> {
        let (conditional, unconditional): (Vec<_>, Vec<_>) =
            self.take_children()?.into_iter().partition(|child| child.name == "if");
        let mut defaults = Vec::new();
        for case in conditional {
            let (condition, value) = case.sides("then")?;
            defaults.push(DefaultDecl {
                condition: Some(condition.into_structure(linker)?),
                value: value.into_value(linker)?,
            });
        }
        let mut values = unconditional.into_iter().map(|value| value.into_value(linker)).collect::<Result<Vec<_>>>()?;
        let value = if values.len() > 1 { Some(Value::collection(Org::List, values)) } else { values.pop() };
        if let Some(value) = value {
            defaults.push(DefaultDecl { condition: None, value });
        }
        Ok(defaults)
    }

    fn into_constraint(self, linker: Linker<'_>) -> Result<Constraint> {
        let both_ways = self.name == "bicond";
        let place = self.place.clone();
        if !both_ways && self.name != "cond" {
            return Err(self.unexpected("`cond` or `bicond`"));
        }
        let (when, then) = self.sides(if both_ways { "iff" } else { "then" })?;
        Ok(Constraint { when: when.into_structure(linker)?, then: then.into_structure(linker)?, both_ways, place })
    }

    fn sides(mut self, separator: &str) -> Result<(Self, Self)> {
        match <[Self; 3]>::try_from(self.take_children()?) {
            Ok([left, middle, right]) if middle.name == separator && middle.children.is_empty() => Ok((left, right)),
            _ => Err(self
                .fault(format!("`{}` must hold one element, an empty `{separator}`, and one more element", self.name))),
        }
    }

    fn into_structure(self, linker: Linker<'_>) -> Result<Value> {
        match self.unit {
            Some(unit) if matches!(self.name.as_str(), "fs" | "f") => linker(unit?),
            _ => Err(self.unexpected("`fs` or `f`")),
        }
    }

    fn into_value(self, linker: Linker<'_>) -> Result<Value> {
        match self.unit {
            Some(unit) if self.name != "f" => linker(unit?),
            _ => Err(self.unexpected("a feature value")),
        }
    }
}
