//! What the name of a column means, and one word's value in it.

use super::cells::{WHOLE, readable};
use crate::corpus::annotated::Annotated;
use crate::corpus::context::{Asked, Fact, Steps, check_path};
use crate::corpus::features::{alternatives, bare, values_at};
use crate::corpus::names::{Meaning, TYPE_COLUMN, leading_names};
use crate::error::Result;
use crate::file::NameFilter;
use crate::value::{Kind, Value};

/// Where the cells of a column come from.
pub(super) enum Source {
    File,
    Sentence,
    Id,
    Text,
    Feature,
    /// A feature that `msd` spells, or else one of the analysis.
    Msd(String),
    /// The attribute where the word has it, or else the feature.
    Attribute(String),
    /// The attribute, in a table that has another column for the feature.
    OnlyAttribute(String),
    /// Something that is worked out, unless the word has an attribute or a feature of that name.
    Computed(Computed),
}

pub(super) enum Computed {
    Fact(Fact),
    /// `in.ELEMENT.PATH`.
    Around {
        element: String,
        path: String,
        steps: Steps,
    },
    /// A column of the word's head.
    Head(Box<Column>),
}

pub(super) struct Column {
    pub name: String,
    pub source: Source,
    /// The path of the feature that the column shows, or falls back to.
    pub feature: String,
    /// The attributes that win over what is worked out for it.
    pub hiding_attributes: Vec<String>,
    /// The attribute that it shows, or else those that hide it.
    pub attribute_filter: NameFilter,
}

impl Column {
    pub fn new(name: &str, source: Source, feature: &str) -> Self {
        let hiding_attributes = leading_names(name).map(str::to_owned).collect();
        let attribute_filter = match &source {
            Source::Attribute(attribute) => NameFilter::of([attribute.as_str()]),
            _ => NameFilter::of(leading_names(name)),
        };
        Self { name: name.to_owned(), source, feature: feature.to_owned(), hiding_attributes, attribute_filter }
    }

    /// [`named`](Self::named) for a name that a user gives.
    pub fn parse(name: &str) -> Result<Self> {
        check_path(name)?;
        Ok(Self::named(name.trim()))
    }

    pub fn named(name: &str) -> Self {
        let (source, feature) = match Meaning::of(name) {
            Meaning::Feature(path) => (Source::Feature, path),
            Meaning::Attribute(attribute) => (Source::Attribute(attribute.to_owned()), name),
            Meaning::Either("file") => (Source::File, name),
            Meaning::Either("sentence") => (Source::Sentence, name),
            Meaning::Either("id") => (Source::Id, name),
            Meaning::Either("text") => (Source::Text, name),
            Meaning::Either(TYPE_COLUMN) => (Source::Feature, WHOLE),
            Meaning::Either(_) if let Some(feature) = name.strip_prefix("msd.") => (Source::Msd(feature.into()), name),
            Meaning::Either(_) if let Some(asked) = Asked::by(name) => (Source::Computed(asked.into()), name),
            Meaning::Either(_) => (Source::Attribute(name.to_owned()), name),
        };
        Self::new(name, source, feature)
    }

    pub fn is_integer(&self) -> bool {
        match &self.source {
            Source::Computed(Computed::Fact(fact)) => fact.is_integer(),
            Source::Computed(Computed::Head(column)) => column.is_integer(),
            _ => false,
        }
    }

    fn value(&self, word: &Annotated<'_>) -> Result<Option<Value>> {
        let fact = |fact: Fact| Ok(fact.value(word, word.analyses(), None));
        match &self.source {
            Source::File => fact(Fact::File),
            Source::Sentence => fact(Fact::Sentence),
            Source::Id => fact(Fact::Id),
            Source::Text => Ok((!word.text().is_empty()).then(|| bare(word.text()))),
            Source::Feature => self.feature_value(word),
            Source::Msd(path) => match word.attribute_value("msd") {
                Some(msd) if msd.kind() == Kind::Structure => Ok(alternatives(values_at(&msd, path))),
                _ => self.feature_value(word),
            },
            Source::Attribute(name) => {
                word.attribute_value(name).map_or_else(|| self.feature_value(word), |own| Ok(Some(own)))
            }
            Source::OnlyAttribute(name) => Ok(word.attribute_value(name)),
            Source::Computed(_) if let Some(own) = word.attribute_value(&self.name) => Ok(Some(own)),
            Source::Computed(_) if word.owns(&self.name) => self.feature_value(word),
            Source::Computed(computed) => computed.value(word),
        }
    }

    fn feature_value(&self, word: &Annotated<'_>) -> Result<Option<Value>> {
        if let Some(fault) = word.analyses().iter().find_map(|analysis| analysis.value().err()) {
            return Err(fault.clone());
        }
        if self.feature == WHOLE {
            return Ok(Fact::Type.value(word, word.analyses(), None));
        }
        Ok(alternatives(readable(word.analyses()).flat_map(|value| values_at(value, &self.feature)).collect()))
    }
}

impl From<Asked<'_>> for Computed {
    fn from(asked: Asked<'_>) -> Self {
        match asked {
            Asked::Fact(fact) => Self::Fact(fact),
            Asked::Around { element, rest } => {
                Self::Around { element: element.into(), path: rest.into(), steps: Steps::to_value_at(rest) }
            }
            Asked::Head { rest: "" } => Self::Head(Box::new(Column::named("text"))),
            Asked::Head { rest } => Self::Head(Box::new(Column::named(rest))),
        }
    }
}

impl Computed {
    fn value(&self, word: &Annotated<'_>) -> Result<Option<Value>> {
        match self {
            Self::Fact(fact) => Ok(fact.value(word, word.analyses(), None)),
            Self::Around { element, path, steps } => {
                let Some(anchor) = word.anchor(element) else { return Ok(None) };
                let answer = anchor.answer(steps, word.document)?;
                Ok(answer.value.as_ref().and_then(|value| alternatives(values_at(value, path))))
            }
            Self::Head(column) => word.head().map_or(Ok(None), |head| column.value(&head)),
        }
    }
}

impl Annotated<'_> {
    /// The word's value in a column.
    pub fn get(&self, path: &str) -> Result<Option<Value>> {
        Column::parse(path)?.value(self)
    }
}
