//! The columns that say one thing of a word, and that are neither an attribute nor a feature.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::store::Fault;
use crate::corpus::analysis::Analysis;
use crate::corpus::annotated::Annotated;
use crate::corpus::features::{alternatives, bare};
use crate::fsd::Fsd;
use crate::value::{Value, ValueRef};
use crate::warning::WarningKind;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::corpus) enum Fact {
    File,
    Sentence,
    Id,
    SentenceNumber,
    SentencePosition,
    Type,
    AnalysisId,
    AnalysisName,
    Covered,
    SpanValue,
    Relation,
}

/// The alternatives that a word has for a fact. Mostly there is one.
pub(in crate::corpus) type Texts<'a> = SmallVec<[Cow<'a, str>; 1]>;

impl Fact {
    pub const ALL: [Self; 11] = [
        Self::File,
        Self::Sentence,
        Self::Id,
        Self::SentenceNumber,
        Self::SentencePosition,
        Self::Type,
        Self::AnalysisId,
        Self::AnalysisName,
        Self::Covered,
        Self::SpanValue,
        Self::Relation,
    ];

    pub fn path(self) -> &'static str {
        match self {
            Self::File => "file",
            Self::Sentence => "sentence",
            Self::Id => "id",
            Self::SentenceNumber => "sentence.number",
            Self::SentencePosition => "sentence.position",
            Self::Type => "fs",
            Self::AnalysisId => "fs.id",
            Self::AnalysisName => "fs.name",
            Self::Covered => "covered",
            Self::SpanValue => "value",
            Self::Relation => "dep.rel",
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::SentenceNumber | Self::SentencePosition)
    }

    /// The fact about a word with some of its analyses, as text. `fsd` stands in for the word's own declaration.
    pub fn texts<'a>(self, word: &'a Annotated<'_>, analyses: &'a [Analysis], fsd: Option<&Fsd>) -> Texts<'a> {
        let text = match self {
            Self::File => word.file().map(|file| file.to_string_lossy()),
            Self::Sentence => word.sentence_id().map(Cow::from),
            Self::Id => word.any_id().map(Cow::from),
            Self::SentenceNumber => Some(word.sentence_number().to_string().into()),
            Self::SentencePosition => Some(word.sentence_position().to_string().into()),
            Self::Covered => word.covered().map(Cow::from),
            Self::SpanValue => word.span_value(),
            Self::Relation => word.relation(),
            Self::Type => return distinct(type_names(analyses).map(Cow::from)),
            Self::AnalysisId => return distinct(analyses.iter().filter_map(id_of).map(Cow::from)),
            Self::AnalysisName => return distinct(type_names(analyses).map(|name| word.described(name, fsd))),
        };
        distinct(text.into_iter())
    }

    pub fn value(self, word: &Annotated<'_>, analyses: &[Analysis], fsd: Option<&Fsd>) -> Option<Value> {
        let value = |text: &Cow<'_, str>| match text.parse::<u64>() {
            Ok(number) if self.is_integer() => Value::from(number),
            _ => bare(text),
        };
        alternatives(self.texts(word, analyses, fsd).iter().map(value).collect())
    }
}

fn distinct<'a>(texts: impl Iterator<Item = Cow<'a, str>>) -> Texts<'a> {
    let mut distinct = Texts::new();
    for text in texts {
        if !text.is_empty() && !distinct.contains(&text) {
            distinct.push(text);
        }
    }
    distinct
}

fn type_names(analyses: &[Analysis]) -> impl Iterator<Item = &str> {
    let values = analyses.iter().filter_map(|analysis| analysis.value().ok());
    values.flat_map(Value::alternatives).filter_map(ValueRef::type_name)
}

fn id_of(analysis: &Analysis) -> Option<&str> {
    analysis.id().filter(|id| !id.is_empty()).or_else(|| analysis.value().ok()?.id())
}

impl Annotated<'_> {
    /// The `fsDescr` of a type, or else its name.
    fn described<'a>(&self, type_name: &'a str, fsd: Option<&Fsd>) -> Cow<'a, str> {
        let fsd = match fsd.cloned().map_or_else(|| self.fsd(), Ok) {
            Ok(fsd) => fsd,
            Err(error) => {
                let fault =
                    Fault { kind: WarningKind::LostContext, subject: "fs.name", view: &self.document.view, row: 0 };
                self.document.report(&fault, || error.to_message().after("`fs.name` is just the type, since "));
                return type_name.into();
            }
        };
        match fsd.get(type_name).map(|declared| declared.description()) {
            None | Some("") => type_name.into(),
            Some(description) => description.to_owned().into(),
        }
    }
}
