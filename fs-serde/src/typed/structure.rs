//! The trait of declared types.

use tei_fs_core::internal::Mode;
use tei_fs_core::{Category, Error, Fs, Fsd, Result, Value};

use super::skipped::Kept;
use super::{FeatureValue, TypedReader, TypedWriter};

/// A Rust type that stands for a declared type. `include_fsd!` and `#[derive(FeatureStructure)]`
/// implement it; it cannot be implemented by hand.
///
/// Deserializing such a type completes the structure, and serializing an invalid one fails.
///
/// ```
/// use tei_fs::FeatureStructure;
///
/// #[derive(FeatureStructure, Debug, PartialEq)]
/// #[fs(cond("[inverted: +]", "[auxiliary: +]"))]
/// struct Verb { inverted: bool, auxiliary: Option<bool> }
///
/// let verb = Verb { inverted: true, auxiliary: None };
/// assert_eq!(verb.complete()?.auxiliary, Some(true));
/// assert!(Verb { auxiliary: Some(false), ..verb }.validate().is_err());
/// # Ok::<(), tei_fs::Error>(())
/// ```
pub trait FeatureStructure: FeatureValue {
    /// The declaration of this type and of those that it needs.
    fn fsd() -> &'static Fsd;

    /// Checks ranges and rules, and reports every fault.
    ///
    /// # Errors
    ///
    /// Fails if a value is outside its range or a rule is broken. The error [holds](Error::iter) every fault.
    fn validate(&self) -> Result<()> {
        Self::fsd().extension(value_of(self)?, None, Mode::Extend).map(drop)
    }

    /// This structure with what defaults and rules add. Skipped fields are kept if they are `Clone`.
    ///
    /// # Errors
    ///
    /// Fails if the structure is invalid, or if a feature is left as a choice that its field cannot hold.
    fn complete(&self) -> Result<Self> {
        let mut kept = Vec::new();
        let value = TypedWriter::keeping(self, &mut kept)?;
        completed(value, kept)
    }

    /// The completed unification. A feature that is `None` says nothing. Attributes and skipped fields are
    /// those of `self`, where it has any.
    ///
    /// ```
    /// use tei_fs::FeatureStructure;
    ///
    /// #[derive(FeatureStructure, Debug, PartialEq)]
    /// struct Agreement { person: Option<u8>, plural: Option<bool> }
    ///
    /// let subject = Agreement { person: Some(3), plural: None };
    /// let verb = Agreement { person: None, plural: Some(true) };
    /// assert_eq!(subject.unify(&verb)?, Agreement { person: Some(3), plural: Some(true) });
    /// assert!(subject.subsumes(&subject.unify(&verb)?)?);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails with a [clash](Error::is_clash) if the two disagree, and otherwise as [`complete`](Self::complete) does.
    fn unify(&self, other: &Self) -> Result<Self> {
        let mut kept = Vec::new();
        let unified =
            Self::fsd().unify(&TypedWriter::keeping(self, &mut kept)?, &TypedWriter::keeping(other, &mut kept)?)?;
        completed(unified, kept)
    }

    /// Whether `other` says all that this structure does.
    ///
    /// # Errors
    ///
    /// Fails if either has no feature value, as an empty `OneOf` has none, or if a limit is passed.
    fn subsumes(&self, other: &Self) -> Result<bool> {
        Self::fsd().subsumes(&value_of(self)?, &value_of(other)?)
    }
}

pub(super) fn value_of<T: FeatureValue>(typed: &T) -> Result<Value> {
    let mut out = TypedWriter::default();
    typed.write(&mut out)?;
    Ok(out.finish())
}

#[inline]
pub(super) fn read<T: FeatureValue>(value: &Value, kept: Vec<Kept>) -> Result<T> {
    let place = |error: Error| error.at(value.view().node().metadata().position).in_file(value.file());
    T::read(value.view(), &mut TypedReader::with(kept)).map_err(place)
}

/// Completes a value, and reads that.
#[inline]
pub(super) fn completed<T: FeatureStructure>(value: Value, kept: Vec<Kept>) -> Result<T> {
    let has_merged_types = T::fsd().rust_types().is_some_and(|types| types.has_merged_types);
    if !has_merged_types || !kept.is_empty() {
        return completed_by(Mode::Extend, value, kept);
    }
    // `Guess<u8>` and `Guess<String>` share one range, by which the text "1" is a number even in the second.
    // The range's reading comes first, since what is stored in other formats relies on it.
    completed_by(Mode::Extend, value.clone(), kept).or_else(|error| {
        if error.classify() != Category::Data {
            return Err(error);
        }
        let typed: T = completed_by(Mode::KeepText, value, Vec::new())?;
        typed.validate()?;
        Ok(typed)
    })
}

#[inline]
fn completed_by<T: FeatureStructure>(mode: Mode, value: Value, kept: Vec<Kept>) -> Result<T> {
    let completed = T::fsd().extension(value, T::TYPE, mode)?;
    if let Some(rust_types) = T::fsd().rust_types()
        && let Some(variant) = completed.type_name().and_then(|name| rust_types.variant_with_type(name))
    {
        return read(&Value::symbol(&variant.symbol), kept);
    }
    read(&completed, kept)
}

/// The default of one of `S`'s features. The macro has checked that there is one and that it fits.
pub fn default_of<S: FeatureStructure, T: FeatureValue>(feature: &str) -> T {
    let feature = S::TYPE.and_then(|name| S::fsd().definition(name)?.features.get(feature));
    let value = feature.and_then(|feature| S::fsd().default_value(feature));
    value.and_then(|value| read(&value, Vec::new()).ok()).expect("the default was checked when the type was generated")
}

/// The completion of the given features alone, so that rules win over defaults. If they break a
/// rule or leave a choice, the structure stays as it is, for `validate` to judge.
pub fn settled<T: FeatureStructure>(unsettled: T, given: &[&str]) -> T {
    let complete = || {
        let mut structure = Fs::try_from(value_of(&unsettled)?)?;
        let others: Vec<String> = structure
            .features()
            .map(|(name, _)| name.to_owned())
            .filter(|name| !given.contains(&name.as_str()))
            .collect();
        for name in &others {
            structure.remove(name);
        }
        completed(structure.into(), Vec::new())
    };
    complete().unwrap_or(unsettled)
}
