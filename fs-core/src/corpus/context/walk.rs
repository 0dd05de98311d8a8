//! Following a path from an element: through attributes, pointers, analyses and descendants.

use std::sync::Arc;

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::phrase::phrase;
use super::steps::{OWN_VALUE, Steps};
use super::store::Fault;
use crate::corpus::features::{alternatives, bare, feature_names, values_at};
use crate::corpus::lookup::{Target, target_of};
use crate::document::Document;
use crate::error::Result;
use crate::file::{ElementTable, RowId, RowKind};
use crate::pointers::{Home, Input, Planner, Referent, Unreached, View, split_pointers};
use crate::remedy::Message;
use crate::value::{Fs, Name, Value, XML_ID, same_name, shorten};
use crate::warning::{WarningKind, Warnings};

/// The step that gives an element's text, even if it has a `value` or a `when`.
const TEXT_STEP: &str = "text";
/// How many of an element's descendants are looked at, to list the steps that can follow it.
const MOST_LISTED: usize = 2_000;

#[derive(Clone)]
pub(super) struct Element {
    pub view: Arc<View>,
    pub row: RowId,
}

/// Where a path has got to.
#[derive(Clone)]
enum Reached {
    Element(Element),
    /// An attribute, by the step that led to it. A further step follows it as a pointer.
    Attribute(Element, Name),
    /// An element's text. A further step goes on from its descendants called `text`.
    Text(Element),
    /// A feature value. It is kept whole, since it holds the answers to any further steps.
    Value(Value),
}

/// An element's attributes, each by the step that leads to it.
pub(super) fn attribute_steps(table: &ElementTable, row: RowId) -> impl Iterator<Item = (&str, &str)> {
    table.attributes(row).filter_map(move |(name, value)| match name {
        XML_ID => Some(("id", value)),
        "xml:lang" => Some(("lang", value)),
        "id" if table.attribute(row, XML_ID).is_some() => None,
        "lang" if table.attribute(row, "xml:lang").is_some() => None,
        _ if name.contains('.') => None,
        _ => Some((name, value)),
    })
}

impl Element {
    fn table(&self) -> Result<&ElementTable> {
        self.view.table()
    }

    fn at(&self, row: RowId) -> Self {
        Self { view: Arc::clone(&self.view), row }
    }

    fn attribute(&self, step: &str) -> Result<Option<&str>> {
        let table = self.table()?;
        let standard = match step {
            "id" => table.attribute(self.row, XML_ID),
            "lang" => table.attribute(self.row, "xml:lang"),
            _ => None,
        };
        Ok(standard.or_else(|| table.attribute(self.row, step)))
    }

    /// The descendants of that name on the nearest level that has any. Those in the element's header come
    /// first, since a text may well mention a `date` or a `title` that is not its own.
    fn nearest_descendants(&self, name: &str) -> Result<Vec<Self>> {
        let table = self.table()?;
        if table.kind(self.row) == RowKind::Text
            && let Some(header) = table.children(self.row).find(|&child| table.kind(child) == RowKind::Header)
        {
            let in_header = self.at(header).nearest_descendants(name)?;
            if !in_header.is_empty() {
                return Ok(in_header);
            }
        }
        let mut level = vec![self.row];
        while !level.is_empty() {
            level = level.iter().flat_map(|&row| table.children(row)).collect();
            let named = level.iter().filter(|&&row| same_name(table.name(row), name));
            let found: Vec<Self> = named.map(|&row| self.at(row)).collect();
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }
}

pub(super) struct Walker<'a> {
    /// The document of the word that the path starts from.
    document: &'a Document,
    warns: bool,
    /// How many places have been reached, which the limit on nodes bounds.
    count: usize,
}

impl<'a> Walker<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self { document, warns: true, count: 0 }
    }

    /// A walker for trying out paths that nobody has asked for.
    pub fn quiet(document: &'a Document) -> Self {
        Self { warns: false, ..Self::new(document) }
    }

    /// What the steps lead to, as a structure that has just those paths.
    pub fn answer(&mut self, start: Element, steps: &Steps) -> Result<Option<Value>> {
        self.answer_for_all(vec![Reached::Element(start)], steps)
    }

    fn answer_for_all(&mut self, places: Vec<Reached>, steps: &Steps) -> Result<Option<Value>> {
        self.count += places.len();
        self.document.options().limits.check_nodes(self.count)?;
        let mut members = Vec::new();
        if !steps.wants_structure {
            for place in places {
                members.push(self.value_of(place)?);
            }
        } else if !steps.wants_value && steps.next.len() <= 1 {
            // Along one path it does not matter which place led where. So the places are taken together,
            // each once, and pointers that fork at every step cannot multiply the work.
            if places.is_empty() {
                return Ok(None);
            }
            let (elements, values) = self.entered(places)?;
            if !elements.is_empty() {
                members.push(self.structure(&elements, steps)?.into());
            }
            members.extend(values);
        } else {
            for place in places {
                self.add_each_target(place, steps, &mut members)?;
            }
        }
        Ok(alternatives(members))
    }

    /// Adds a structure for each element behind a place, so that all the steps speak of the same one.
    fn add_each_target(&mut self, place: Reached, steps: &Steps, members: &mut Vec<Value>) -> Result<()> {
        let own_value = if steps.wants_value { Some(self.value_of(place.clone())?) } else { None };
        let is_value = matches!(place, Reached::Value(_));
        let (elements, values) = self.entered(vec![place])?;
        members.extend(values);
        let mut structures = Vec::new();
        for element in elements {
            structures.push(self.structure(&[element], steps)?);
        }
        if structures.is_empty() && !is_value {
            structures.push(Fs::new());
        }
        for mut structure in structures {
            if let Some(own_value) = &own_value {
                structure.insert(OWN_VALUE, own_value.clone());
            }
            members.push(structure.into());
        }
        Ok(())
    }

    fn structure(&mut self, elements: &[Element], steps: &Steps) -> Result<Fs> {
        let mut structure = Fs::new();
        for (step, further) in &steps.next {
            let places = self.step_from_all(elements, step)?;
            if let Some(value) = self.answer_for_all(places, further)? {
                structure.insert(step, value);
            }
        }
        Ok(structure)
    }

    /// The value of a path that ends at this place.
    fn value_of(&self, place: Reached) -> Result<Value> {
        Ok(match place {
            Reached::Value(value) => value,
            Reached::Attribute(element, step) => bare(element.attribute(&step)?.unwrap_or_default()),
            Reached::Text(element) => self.text_of(&element),
            Reached::Element(element) => match element.attribute("value")?.or(element.attribute("when")?) {
                Some(stated) => bare(stated),
                None => self.text_of(&element),
            },
        })
    }

    fn text_of(&self, element: &Element) -> Value {
        let mut warnings = Warnings::default();
        let text = self.in_document_of(element, |document| phrase(document, element.row, &mut warnings));
        self.pass_on(&warnings);
        bare(&text)
    }

    fn in_document_of<T>(&self, element: &Element, read: impl FnOnce(&Document) -> T) -> T {
        if Arc::ptr_eq(&element.view, &self.document.view) {
            return read(self.document);
        }
        read(&Document::of_view(Arc::clone(&element.view), Arc::clone(&self.document.files.commons)))
    }

    /// The elements from which a further step is taken, each once, and the feature values among the places.
    fn entered(&self, places: Vec<Reached>) -> Result<(Vec<Element>, Vec<Value>)> {
        let mut elements = Vec::new();
        let mut values = Vec::new();
        for place in places {
            match place {
                Reached::Element(element) => elements.push(element),
                Reached::Value(value) => values.push(value),
                Reached::Text(element) => elements.extend(element.nearest_descendants(TEXT_STEP)?),
                Reached::Attribute(element, step) => {
                    for pointer in split_pointers(element.attribute(&step)?.unwrap_or_default()) {
                        match self.follow(&element, pointer) {
                            Ok(Some(Reached::Element(target))) => elements.push(target),
                            Ok(Some(Reached::Value(value))) => values.push(value),
                            Ok(_) => {}
                            Err(why) => self.warn(&element, &step, why.after(&format!("`{step}` leads nowhere: "))),
                        }
                    }
                }
            }
        }
        if elements.len() > 1 {
            let mut seen = HashSet::default();
            elements.retain(|element| seen.insert((Arc::as_ptr(&element.view), element.row)));
        }
        Ok((elements, values))
    }

    /// What a pointer leads to. It is `None` if the options say that it need not be followed.
    fn follow(&self, element: &Element, pointer: &str) -> Result<Option<Reached>, Message> {
        let files = &self.document.files;
        let lead = || Input::of(&element.view).lead_from(files, element.row, pointer);
        let target = lead().and_then(|(home, lead)| target_of(files, &home, pointer, lead));
        let shown = || shorten(pointer);
        match target.map_err(|error| error.to_message())? {
            Target::Element(holder, row) => Ok(Some(Reached::Element(Element { view: holder.view, row }))),
            Target::Value => {
                let read = || {
                    let (home, lead) = lead()?;
                    let Referent::Part(plan) = Planner::new(files).arrive(&home, pointer, lead)?.referent else {
                        return Ok(None);
                    };
                    let (built, _) = plan.build_once(&|| home.viewpoint(), &self.document.options().limits);
                    built.0.clone()?.whole().map(|value| Some(Reached::Value(value)))
                };
                read().map_err(|error| error.to_message())
            }
            Target::Unreached(Unreached::Excused) => Ok(None),
            Target::Unreached(why) => Err(why.explanation().after(&format!("`{}` is not followed, since ", shown()))),
            Target::Unknown => Err(format!("no element has the id `{}`", shown()).into()),
            Target::XPointer(_) => Err(format!("`{}` names characters, not an element", shown()).into()),
        }
    }

    fn step_from_all(&self, elements: &[Element], step: &str) -> Result<Vec<Reached>> {
        let mut places = Vec::new();
        for element in elements {
            places.extend(self.step(element, step)?);
        }
        Ok(places)
    }

    /// A step is an attribute, or else a feature of the element's analysis, or else descendants.
    fn step(&self, element: &Element, step: &str) -> Result<Vec<Reached>> {
        if element.attribute(step)?.is_some() {
            return Ok(vec![Reached::Attribute(element.clone(), step.into())]);
        }
        if step == TEXT_STEP {
            return Ok(vec![Reached::Text(element.clone())]);
        }
        let mut warnings = Warnings::default();
        let analyses = self.in_document_of(element, |document| document.analyses_of(element.row, &mut warnings));
        let structures = analyses.iter().filter_map(|analysis| analysis.value().ok());
        let mut places: Vec<Reached> =
            structures.flat_map(|value| values_at(value, step)).map(Reached::Value).collect();
        if places.is_empty() {
            places.extend(element.nearest_descendants(step)?.into_iter().map(Reached::Element));
        }
        // An analysis that cannot be reached matters only if the step may have been meant for it.
        if places.is_empty() {
            self.pass_on(&warnings);
            if let Some(error) = analyses.iter().find_map(|analysis| analysis.value().err()) {
                let context = format!("the analysis of this `{}` cannot be read: ", element.table()?.name(element.row));
                self.warn(element, "", error.to_message().after(&context));
            }
        }
        Ok(places)
    }

    /// The steps that can follow a path: features, then descendants from the nearest on, then attributes.
    pub fn steps_after(&self, start: Element, path: &str) -> Result<Vec<String>> {
        let mut elements = vec![start];
        let mut values = Vec::new();
        for step in path.split('.').filter(|step| !step.is_empty()) {
            let mut places = self.step_from_all(&elements, step)?;
            places.extend(values.iter().flat_map(|value| values_at(value, step)).map(Reached::Value));
            (elements, values) = self.entered(places)?;
        }
        let mut steps = IndexSet::<String, RandomState>::default();
        steps.extend(values.iter().flat_map(feature_names));
        for element in elements.iter().take(MOST_LISTED) {
            let table = element.table()?;
            let analyses =
                self.in_document_of(element, |document| document.analyses_of(element.row, &mut Warnings::default()));
            steps.extend(analyses.iter().filter_map(|analysis| analysis.value().ok()).flat_map(feature_names));
            let deeper_rows = table.descendants(element.row).take(MOST_LISTED);
            for row in table.children(element.row).take(MOST_LISTED).chain(deeper_rows) {
                if !table.kind(row).is_value() && !steps.contains(table.name(row)) {
                    steps.insert(table.name(row).to_owned());
                }
            }
            steps.extend(attribute_steps(table, element.row).map(|(step, _)| step.to_owned()));
        }
        Ok(steps.into_iter().collect())
    }

    fn warn(&self, element: &Element, subject: &str, message: Message) {
        if self.warns {
            let fault = Fault { kind: WarningKind::LostContext, subject, view: &element.view, row: element.row };
            self.document.report(&fault, || message);
        }
    }

    fn pass_on(&self, warnings: &Warnings) {
        if self.warns {
            self.document.report_all(warnings);
        }
    }
}
