//! The Rust types that hold one atom, or one whole value.

use std::borrow::Cow;
use std::num::NonZero;
use std::rc::Rc;
use std::sync::Arc;

use tei_fs_core::internal::{Atom, AtomKind, Range, Sink, TapeValue};
use tei_fs_core::{Error, Fs, Fsd, Kind, Limits, Number, Result, Value, ValueRef};

use super::reader::mismatch;
use super::{FeatureValue, Guide, OpenTypes, Outline, TypedReader, TypedWriter, kinds, string, symbol};
use crate::{Pointer, Symbol};

#[inline]
fn number(value: ValueRef<'_>) -> Option<Cow<'_, Number>> {
    value.node().atom()?.to_number()?.ok()
}

#[inline]
fn owned<T: From<String>>(text: &str) -> T {
    text.to_owned().into()
}

/// Each entry has the types, their kind, their range and how a message names it, and then the bodies of
/// `read`, `write` and `read_tape`.
macro_rules! atoms {
    ($($($type:ty),+: $kinds:ident, $range:expr, $expected:expr, |$value:ident| $read:expr, |$this:ident, $out:ident| $write:expr, |$tape:ident| $read_tape:expr;)*) => {$($(
        impl FeatureValue for $type {
            const KINDS: u8 = kinds::$kinds;

            fn range(_: &mut OpenTypes) -> Result<Range> {
                Ok($range)
            }

            #[inline]
            fn read($value: ValueRef<'_>, _: &mut TypedReader) -> Result<Self> {
                $read.ok_or_else(|| mismatch($value, $expected))
            }

            #[inline]
            fn read_tape($tape: TapeValue<'_>, _: &Fsd) -> Option<Self> {
                $read_tape
            }

            fn write(&self, $out: &mut TypedWriter) -> Result<()> {
                let $this = self;
                $write
            }
        }
    )+)*};
}

atoms! {
    bool: BINARY, Range::every(AtomKind::Binary), "a binary value",
        |value| value.node().atom().and_then(Atom::to_truth),
        |truth, out| out.builder.binary(*truth),
        |tape| tape.truth();
    String, Box<str>, Rc<str>, Arc<str>, Cow<'static, str>: STRING, Range::every(AtomKind::String), "a string",
        |value| string(value).map(owned),
        |text, out| out.string(text),
        |tape| tape.word().filter(|&(_, is_string)| is_string).map(|(text, _)| owned(text));
    char: STRING, Range::every(AtomKind::String), "a string of one character",
        |value| string(value).and_then(|text| text.parse().ok()),
        |character, out| out.string(&character.to_string()),
        |tape| tape.word().filter(|&(_, is_string)| is_string)?.0.parse().ok();
    Symbol: SYMBOL, Range::every(AtomKind::Symbol), "a symbol",
        |value| symbol(value).map(Self::new),
        |symbol, out| out.symbol(symbol),
        |tape| tape.word().filter(|&(_, is_string)| !is_string).map(|(text, _)| Self::new(text));
    f32: NUMERIC, Range::every(AtomKind::Numeric), "a number",
        |value| number(value).and_then(|number| number.checked_f32()),
        |float, out| out.builder.number((*float).into()),
        |tape| tape.atom()?.to_number()?.ok()?.checked_f32();
    f64: NUMERIC, Range::every(AtomKind::Numeric), "a number",
        |value| number(value).and_then(|number| number.checked_f64()),
        |float, out| out.builder.number((*float).into()),
        |tape| tape.atom()?.to_number()?.ok()?.checked_f64();
    Number: NUMERIC, Range::every(AtomKind::Numeric), "a number",
        |value| number(value).map(Cow::into_owned),
        |exact, out| out.among_kinds().builder.number(exact.clone()),
        |tape| tape.atom()?.to_number()?.ok().map(Cow::into_owned);
    Fs: STRUCTURE, Range::structures(None), "a structure",
        |value| Self::try_from(value.to_value()).ok(),
        |structure, out| out.among_kinds().builder.value(structure),
        |_tape| None;
}

#[inline]
fn integer<T: TryFrom<i128> + TryFrom<u128>>(value: ValueRef<'_>, expected: &str) -> Result<T> {
    let number = number(value).ok_or_else(|| mismatch(value, expected))?;
    // JSON behind a buffer gives a wide integer as a float. A value with a position is from markup.
    let is_wide = size_of::<T>() > size_of::<u64>();
    if is_wide && !value.node().metadata().position.is_known() && number.looks_rounded() {
        return Err(Error::data(format!("expected {expected}, found {number}, which the format has rounded")));
    }
    let fitted = match number.as_i128() {
        Some(signed) => signed.try_into().ok(),
        None => number.as_u128().and_then(|unsigned| unsigned.try_into().ok()),
    };
    fitted.ok_or_else(|| mismatch(value, expected))
}

macro_rules! integers {
    ($($($integer:ty)* => $guide:ident;)*) => {$($(
        impl FeatureValue for $integer {
            const KINDS: u8 = kinds::NUMERIC;

            fn range(_: &mut OpenTypes) -> Result<Range> {
                Range::from_value(&Value::integers(Self::MIN, Self::MAX)?, &Limits::default())
            }

            fn guide() -> Guide {
                Guide::$guide
            }

            #[inline]
            fn read(value: ValueRef<'_>, _: &mut TypedReader) -> Result<Self> {
                integer(value, concat!("an integer that fits `", stringify!($integer), "`"))
            }

            #[inline]
            fn read_tape(value: TapeValue<'_>, _: &Fsd) -> Option<Self> {
                value.integer()?.try_into().ok()
            }

            fn write(&self, out: &mut TypedWriter) -> Result<()> {
                out.may_be_misread |= size_of::<Self>() > size_of::<u64>();
                out.builder.number((*self).into())
            }
        }

        impl FeatureValue for NonZero<$integer> {
            const KINDS: u8 = kinds::NUMERIC;

            fn range(_: &mut OpenTypes) -> Result<Range> {
                let negative = Value::integers(<$integer>::MIN, -1).ok();
                let positive = Value::integers(1, <$integer>::MAX)?;
                Range::from_value(&Value::one_of(negative.into_iter().chain([positive]))?, &Limits::default())
            }

            fn guide() -> Guide {
                Guide::$guide
            }

            fn read(value: ValueRef<'_>, reader: &mut TypedReader) -> Result<Self> {
                Self::new(<$integer>::read(value, reader)?).ok_or_else(|| mismatch(value, "an integer other than 0"))
            }

            fn write(&self, out: &mut TypedWriter) -> Result<()> {
                self.get().write(out)
            }
        }
    )*)*};
}

integers! {
    i8 i16 i32 i64 isize u8 u16 u32 u64 usize => None;
    i128 => Signed;
    u128 => Unsigned;
}

impl FeatureValue for Pointer {
    const KINDS: u8 = kinds::ALL;
    const OUTLINE: Outline = Outline::Kinds(kinds::POINTER);

    fn range(_: &mut OpenTypes) -> Result<Range> {
        Ok(Range::anything())
    }

    fn read(value: ValueRef<'_>, _: &mut TypedReader) -> Result<Self> {
        let kept = if let Kind::Pointer(pointer) = value.kind() { Some(pointer) } else { None };
        value.node().metadata().pointer().or(kept).map(Self::new).ok_or_else(|| mismatch(value, "a pointer"))
    }

    fn write(&self, out: &mut TypedWriter) -> Result<()> {
        out.builder.value(&Value::pointer(self))
    }
}

impl FeatureValue for Value {
    const KINDS: u8 = kinds::ALL;
    const MEMBER_KINDS: u8 = kinds::ALL;
    const TAKES_CHOICES: bool = true;

    fn range(_: &mut OpenTypes) -> Result<Range> {
        Ok(Range::anything())
    }

    fn read(value: ValueRef<'_>, _: &mut TypedReader) -> Result<Self> {
        Ok(value.to_value())
    }

    fn write(&self, out: &mut TypedWriter) -> Result<()> {
        out.among_kinds().builder.value(self)
    }
}
