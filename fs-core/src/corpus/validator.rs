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
    /// The tags that have been completed, by the keys of the analysis and of the declaration.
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
        let fsd = match &self.fsd {
            Some(given) => given.clone(),
            None => own()?,
        };
        Ok(if fsd.is_empty() { None } else { Some(fsd) })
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

    /// An analysis that many words share is completed only once.
    pub(super) fn complete_analysis(&self, fsd: &Fsd, analysis: &Analysis) -> Analysis {
        let Some(key) = analysis.0.key else { return self.complete_anew(fsd, analysis) };
        let mut completed = self.completed.lock().unwrap_or_else(PoisonError::into_inner);
        if completed.len() >= MOST_REMEMBERED {
            completed.clear();
        }
        let known = completed.entry((key, fsd.key())).or_insert_with(|| self.complete_anew(fsd, analysis));
        if known.0.source == analysis.0.source && known.0.id == analysis.0.id {
            return known.clone();
        }
        // Another document has reached the same structure by another id, or in its own file.
        Details { built: Arc::clone(&known.0.built), key: known.0.key, ..Details::clone(&analysis.0) }.into()
    }

    fn complete_anew(&self, fsd: &Fsd, analysis: &Analysis) -> Analysis {
        // The type for untyped structures is only for outermost ones.
        let type_name = match analysis.0.source {
            Provenance::Own { is_whole: false, .. } | Provenance::Foreign { is_whole: false } => None,
            _ => self.type_name.as_deref(),
        };
        let completed = match analysis.value() {
            Ok(value) => fsd.extension(value.clone(), type_name, self.mode()),
            Err(error) => Err(error.clone()),
        };
        Analysis::from(Details {
            built: Arc::new((completed.map(Linked::from), Warnings::default())),
            key: analysis.0.key.map(|_| new_serial()),
            ..Details::clone(&analysis.0)
        })
    }
}

impl Annotated<'_> {
    /// The same element with each analysis completed, or with the error that stands in the way.
    ///
    /// # Errors
    /// If the declaration is faulty.
    pub fn completed(mut self, validator: &Validator) -> Result<Self> {
        // Only a `linkGrp` can lead from this word to another.
        if self.table.has_element("linkGrp") {
            self.completed_by = Some(Arc::new(validator.clone()));
        }
        if !self.analyses.is_empty()
            && let Some(fsd) = validator.applicable(|| self.fsd())?
        {
            for analysis in &mut self.analyses {
                *analysis = validator.complete_analysis(&fsd, analysis);
            }
        }
        Ok(self)
    }
}
