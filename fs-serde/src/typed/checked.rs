//! The ranges of checked newtypes.

use std::sync::OnceLock;

use tei_fs_core::internal::Range;
use tei_fs_core::{Category, Error, Limits, Number, Result, Value, ValueRef};

use super::{FeatureValue, TypedReader};

/// A range in the text notation, read when it is first needed.
pub struct LazyRange {
    notation: &'static str,
    range: OnceLock<Result<Range>>,
}

impl LazyRange {
    pub const fn new(notation: &'static str) -> Self {
        Self { notation, range: OnceLock::new() }
    }

    #[inline]
    pub fn get(&self) -> Result<&Range> {
        self.range
            .get_or_init(|| Range::from_value(&self.notation.parse()?, &Limits::default()))
            .as_ref()
            .map_err(Clone::clone)
    }

    #[inline]
    fn admit(&self, value: ValueRef<'_>) -> Result<()> {
        match value.node().atom() {
            Some(atom) if self.get()?.admits(atom, &Limits::default())? => Ok(()),
            _ => Err(Error::new(
                Category::Invalid,
                format!("{value} is outside the range, which allows {}", self.notation),
            )),
        }
    }

    /// The value, if it lies in the range.
    pub fn check<T: Clone + Into<Value>>(&self, value: T) -> Result<T> {
        self.admit(value.clone().into().view())?;
        Ok(value)
    }

    #[inline]
    pub fn read<T: FeatureValue + Clone + Into<Value>>(
        &self,
        value: ValueRef<'_>,
        reader: &mut TypedReader,
    ) -> Result<T> {
        let read = T::read(value, reader)?;
        // Bare text has only now got its kind, and a fraction has been rounded.
        let is_as_written = value.node().atom().and_then(|atom| atom.kind()).is_some()
            && value.as_number().is_none_or(Number::is_primitive);
        if !is_as_written {
            return self.check(read);
        }
        self.admit(value)?;
        Ok(read)
    }
}

/// What floats are compared and hashed by, so that `NaN` equals itself.
pub fn float_key(float: f64) -> Number {
    float.into()
}
