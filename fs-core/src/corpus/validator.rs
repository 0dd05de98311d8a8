//! What the structures of a corpus are completed and checked against.

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;

use super::analysis::{Analysis, Details, Provenance};
use super::annotated::Annotated;
use crate::error::Result;
use crate::fsd::{Fsd, Mode};
use crate::pointers::{Linked, new_serial};
use crate::value::Value;
use crate::warning::Warnings;

/// Bounds the memory for completed tags.
const MOST_REMEMBERED: usize = 1 << 14;

/// Says how the structures of documents are completed and checked: by which declaration, as which
/// type, and how strictly. By default each is checked against the declaration that its own header sees.
///
/// ```
/// use tei_fs::{Document, Fsd, Validator, Value};
///
/// let fsd = Fsd::infer(["[num: sg | pl]".parse::<Value>()?], "tag")?;
/// let document = Document::parse(r#"<fs><f name="num">dual</f></fs>"#)?;
/// let mut errors = Vec::new();
/// document.check(&Validator::new().fsd(fsd).untyped("tag"), |error| errors.push(error))?;
/// assert_eq!(errors[0].path(), ["num"]);
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Validator {
    pub(super) fsd: Option<Fsd>,
    type_name: Option<String>,
    is_strict: bool,
    /// By the keys of the analysis and of the declaration.
    completed: Arc<Mutex<HashMap<(u64, u64), Analysis>>>,
}

impl Validator {
    /// A validator that uses each document's own declaration.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this declaration in place of each document's own.
    #[must_use]
    pub fn fsd(self, fsd: Fsd) -> Self {
        Self { fsd: Some(fsd), completed: Arc::default(), ..self }
    }

    /// Takes untyped outermost structures to be of this type.
    #[must_use]
    pub fn untyped(self, type_name: impl Into<String>) -> Self {
        Self { type_name: Some(type_name.into()), completed: Arc::default(), ..self }
    }

    /// With `true`, asks for [strict validity](Fsd::validate_strict).
    #[must_use]
    pub fn strict(self, is_strict: bool) -> Self {
        Self { is_strict, completed: Arc::default(), ..self }
    }

    fn mode(&self) -> Mode {
        if self.is_strict { Mode::Strict } else { Mode::Extend }
    }

    /// The declaration that applies, unless there is none.
    pub(super) fn applicable(&self, own: impl FnOnce() -> Result<Fsd>) -> Result<Option<Fsd>> {
        Ok(Some(self.fsd.clone().map_or_else(own, Ok)?).filter(|fsd| !fsd.is_empty()))
    }

    /// Completes an outermost structure. With no declaration, it stays as it is.
    #[inline]
    pub(super) fn complete(&self, fsd: Option<&Fsd>, linked: Linked) -> Result<Value> {
        let value = linked.whole()?;
        match fsd {
            Some(fsd) => fsd.extension(value, self.type_name.as_deref(), self.mode()),
            None => Ok(value),
        }
    }

    pub(super) fn complete_analysis(&self, fsd: &Fsd, analysis: &Analysis) -> Analysis {
        let complete = || {
            let is_part = matches!(
                analysis.0.source,
                Provenance::Own { is_whole: false, .. } | Provenance::Foreign { is_whole: false }
            );
            let type_name = self.type_name.as_deref().filter(|_| !is_part);
            let value = analysis
                .value()
                .map_err(Clone::clone)
                .and_then(|value| fsd.extension(value.clone(), type_name, self.mode()));
            Analysis::from(Details {
                built: Arc::new((value.map(Linked::from), Warnings::default())),
                key: analysis.0.key.map(|_| new_serial()),
                ..Details::clone(&analysis.0)
            })
        };
        let Some(key) = analysis.0.key else { return complete() };
        let mut completed = self.completed.lock().unwrap_or_else(PoisonError::into_inner);
        if completed.len() >= MOST_REMEMBERED {
            completed.clear();
        }
        // Another document may have reached it by another id, or in its own file.
        match completed.entry((key, fsd.key())).or_insert_with(complete) {
            known if known.0.source == analysis.0.source && known.0.id == analysis.0.id => known.clone(),
            known => {
                Details { built: Arc::clone(&known.0.built), key: known.0.key, ..Details::clone(&analysis.0) }.into()
            }
        }
    }
}

impl Annotated<'_> {
    /// The same element with each analysis completed, or with the error that stands in the way.
    pub fn completed(mut self, validator: &Validator) -> Result<Self> {
        if !self.analyses.is_empty()
            && let Some(fsd) = validator.applicable(|| self.fsd())?
        {
            self.analyses.iter_mut().for_each(|analysis| *analysis = validator.complete_analysis(&fsd, analysis));
        }
        Ok(self)
    }
}
