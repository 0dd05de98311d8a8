//! Exact numbers.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::display::shorten;
use crate::error::{Category, Error, Result};
use crate::limits::exceeded;

/// Exact arithmetic is quadratic in the digits, so their number and the exponent are bounded.
const MOST_DIGITS: usize = 1_000;
/// Every decimal of this many digits is the shortest spelling of its nearest `f64`.
const EXACT_F64_DIGITS: usize = 15;
const EXACT_F64_INTEGER: f64 = (1u64 << 53) as f64;

/// An exact number: an integer of any width, a decimal, a fraction, `INF`, `-INF` or `NaN`.
///
/// Numbers compare by value, so `3` equals `3.0`. `NaN` equals itself and sorts last. An `f64`
/// stands for its shortest decimal spelling.
///
/// ```
/// use tei_fs::Number;
///
/// assert_eq!("1/4".parse::<Number>()?, Number::from(0.25));
/// assert_eq!(Number::from(u128::MAX).as_u128(), Some(u128::MAX));
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone)]
pub struct Number(Repr);

#[derive(Clone)]
enum Repr {
    Integer(i64),
    Float(f64),
    Exact(Arc<Exact>),
}

struct Exact {
    ratio: BigRational,
    spelling: String,
}

impl Number {
    /// The number, if it is an integer that fits.
    ///
    /// ```
    /// use tei_fs::Number;
    ///
    /// assert_eq!("3.0".parse::<Number>()?.as_i64(), Some(3));
    /// assert_eq!("3.5".parse::<Number>()?.as_i64(), None);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn as_i64(&self) -> Option<i64> {
        self.as_i128()?.try_into().ok()
    }

    /// The number, if it is an integer that fits.
    #[inline]
    pub fn as_i128(&self) -> Option<i128> {
        match self.0 {
            Repr::Integer(integer) => Some(integer.into()),
            _ => self.ratio().filter(BigRational::is_integer)?.numer().to_i128(),
        }
    }

    /// The number, if it is an integer that fits.
    pub fn as_u128(&self) -> Option<u128> {
        self.ratio().filter(BigRational::is_integer)?.numer().to_u128()
    }

    /// The nearest `f64`.
    ///
    /// ```
    /// assert_eq!("1/4".parse::<tei_fs::Number>()?.to_f64(), 0.25);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Integer(integer) => *integer as f64,
            Repr::Float(float) => *float,
            Repr::Exact(exact) => exact.ratio.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// Whether the number is whole. The infinities and `NaN` are not.
    ///
    /// ```
    /// use tei_fs::Number;
    ///
    /// assert!("6/3".parse::<Number>()?.is_integer());
    /// assert!(!Number::from(f64::INFINITY).is_integer());
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Integer(_) => true,
            Repr::Float(float) => float.fract() == 0.0,
            Repr::Exact(exact) => exact.ratio.is_integer(),
        }
    }

    /// Whether it is written with digits alone: `3` but not `3.0`.
    #[doc(hidden)]
    pub fn is_spelled_as_integer(&self) -> bool {
        match &self.0 {
            Repr::Integer(_) => true,
            Repr::Float(_) => false,
            Repr::Exact(exact) => !exact.spelling.contains(['.', 'e', '/']),
        }
    }

    /// Whether an `i64` or an `f64` holds it as it is.
    #[doc(hidden)]
    pub fn is_primitive(&self) -> bool {
        !matches!(self.0, Repr::Exact(_))
    }

    /// Whether it is neither infinite nor `NaN`.
    pub(crate) fn is_finite(&self) -> bool {
        !matches!(self.0, Repr::Float(float) if !float.is_finite())
    }

    /// The nearest `f32`, unless it is too big for one. It is read from the digits, since rounding twice can miss it.
    #[doc(hidden)]
    pub fn checked_f32(&self) -> Option<f32> {
        let float: f32 = self.spelled(|digits| digits.parse().unwrap_or(self.to_f64() as f32));
        (float.is_finite() == self.is_finite()).then_some(float)
    }

    /// The nearest `f64`, unless it is too big for one.
    #[doc(hidden)]
    #[inline]
    pub fn checked_f64(&self) -> Option<f64> {
        let float = self.to_f64();
        (float.is_finite() == self.is_finite()).then_some(float)
    }

    /// Whether it is an `f64` past 64 bits with all its digits in use, as a rounded integer would be.
    #[doc(hidden)]
    pub fn looks_rounded(&self) -> bool {
        let has_many_digits = |digits: &str| {
            Decimal::split(digits).is_some_and(|decimal| {
                format!("{}{}", decimal.whole, decimal.fraction.unwrap_or("")).trim_matches('0').len()
                    > EXACT_F64_DIGITS
            })
        };
        matches!(self.0, Repr::Float(float) if float.abs() >= i64::MAX as f64) && self.spelled(has_many_digits)
    }

    pub(crate) fn is_nan(&self) -> bool {
        matches!(self.0, Repr::Float(float) if float.is_nan())
    }

    pub(crate) fn floor(&self) -> Self {
        self.rounded(BigRational::floor)
    }

    pub(crate) fn ceil(&self) -> Self {
        self.rounded(BigRational::ceil)
    }

    pub(crate) fn trunc(&self) -> Self {
        self.rounded(BigRational::trunc)
    }

    /// The integer `step` away from this one. The infinities stay.
    pub(crate) fn offset(&self, step: i64) -> Self {
        self.ratio().map_or_else(|| self.clone(), |ratio| Self::exact(ratio + BigInt::from(step)))
    }

    /// Lends the spelling, which is valid both in TEI and in the text notation.
    pub(crate) fn spelled<T>(&self, read: impl FnOnce(&str) -> T) -> T {
        match &self.0 {
            Repr::Integer(integer) => read(itoa::Buffer::new().format(*integer)),
            Repr::Float(float) if float.is_nan() => read("NaN"),
            Repr::Float(f64::INFINITY) => read("INF"),
            Repr::Float(f64::NEG_INFINITY) => read("-INF"),
            Repr::Float(float) => read(zmij::Buffer::new().format_finite(*float)),
            Repr::Exact(exact) => read(&exact.spelling),
        }
    }

    fn rounded(&self, round: fn(&BigRational) -> BigRational) -> Self {
        match self.0 {
            Repr::Integer(_) => self.clone(),
            _ => self.ratio().map_or_else(|| self.clone(), |ratio| Self::exact(round(&ratio))),
        }
    }

    /// The exact value, unless it is infinite or `NaN`.
    fn ratio(&self) -> Option<BigRational> {
        match &self.0 {
            Repr::Integer(integer) => Some(BigInt::from(*integer).into()),
            Repr::Float(_) => self.spelled(|digits| Decimal::split(digits)?.ratio()),
            Repr::Exact(exact) => Some(exact.ratio.clone()),
        }
    }

    fn exact(ratio: BigRational) -> Self {
        match ratio.numer().to_i64().filter(|_| ratio.is_integer()) {
            Some(integer) => Self(Repr::Integer(integer)),
            None => Self(Repr::Exact(Arc::new(Exact { spelling: ratio.to_string(), ratio }))),
        }
    }

    /// Keeps a decimal as an `f64` where that loses nothing. Returns `None` if it is too long.
    fn parse_decimal(text: &str, decimal: &Decimal<'_>) -> Option<Self> {
        if decimal.is_digits_alone() {
            return decimal.ratio().map(Self::exact);
        }
        let float = Self(Repr::Float(text.parse().ok()?));
        let is_short = decimal.whole.len() + decimal.fraction.map_or(0, str::len) <= EXACT_F64_DIGITS;
        if (is_short && decimal.exponent.is_none()) || float.spelled(|digits| digits == text) {
            return Some(float);
        }
        let ratio = decimal.ratio()?;
        if float.ratio().as_ref() == Some(&ratio) {
            return Some(float);
        }
        Some(Self(Repr::Exact(Arc::new(Exact { ratio, spelling: decimal.to_string() }))))
    }

    fn parse_fraction(text: &str) -> Option<Self> {
        let integer = |part| Decimal::split(part).filter(Decimal::is_digits_alone)?.ratio();
        let (numerator, denominator) = text.split_once('/')?;
        let denominator = integer(denominator).filter(|ratio| !ratio.is_zero())?;
        Some(Self::exact(integer(numerator)? / denominator))
    }
}

/// The parts of `-12.5e3`.
struct Decimal<'a> {
    negative: bool,
    whole: &'a str,
    fraction: Option<&'a str>,
    exponent: Option<i32>,
}

impl<'a> Decimal<'a> {
    fn split(text: &'a str) -> Option<Self> {
        let digits = |text: &'a str| text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let (whole, mut rest) = digits(text.strip_prefix(['-', '+']).unwrap_or(text));
        let mut fraction = None;
        if let Some((found, after)) = rest.strip_prefix('.').map(digits) {
            fraction = Some(found);
            rest = after;
        }
        let exponent = match rest {
            "" => None,
            _ => Some(rest.strip_prefix(['e', 'E'])?.parse().ok()?),
        };
        let negative = text.starts_with('-');
        (whole.len() + fraction.map_or(0, str::len) > 0).then_some(Self { negative, whole, fraction, exponent })
    }

    fn is_digits_alone(&self) -> bool {
        self.fraction.is_none() && self.exponent.is_none()
    }

    /// The digits before and after the point, without the zeros that mean nothing.
    fn significant(&self) -> (&str, &str) {
        (self.whole.trim_start_matches('0'), self.fraction.unwrap_or("").trim_end_matches('0'))
    }

    fn ratio(&self) -> Option<BigRational> {
        let (whole, fraction) = self.significant();
        let exponent = self.exponent.unwrap_or(0);
        // With room for a sign, a point and an exponent, so that its spelling can be read again.
        if whole.len() + fraction.len() + exponent.unsigned_abs() as usize + 10 > MOST_DIGITS {
            return None;
        }
        let digits: BigInt = format!("0{whole}{fraction}").parse().ok()?;
        let scale = exponent - i32::try_from(fraction.len()).ok()?;
        let ratio = BigRational::from(BigInt::from(10)).pow(scale) * digits;
        Some(if self.negative { -ratio } else { ratio })
    }
}

impl fmt::Display for Decimal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.negative { "-" } else { "" };
        let (whole, fraction) = self.significant();
        write!(f, "{sign}{whole:0>1}.{fraction:0>1}")?;
        self.exponent.map_or(Ok(()), |exponent| write!(f, "e{exponent}"))
    }
}

impl FromStr for Number {
    type Err = Error;

    /// Reads the like of `3`, `-0.25`, `1.5E3`, `1/3`, `INF` or `NaN`.
    ///
    /// # Errors
    ///
    /// Fails on any other text, and on a number whose digits and exponent pass the limit of 1,000.
    fn from_str(text: &str) -> Result<Self> {
        if let Ok(integer) = text.parse() {
            return Ok(Self(Repr::Integer(integer)));
        }
        let too_long = || exceeded("the length or exponent of a number", MOST_DIGITS);
        if text.len() > MOST_DIGITS && text.bytes().take(MOST_DIGITS).all(|b| b"0123456789+-./".contains(&b)) {
            return Err(too_long());
        }
        let number = match text {
            "INF" | "+INF" => Some(f64::INFINITY.into()),
            "-INF" => Some(f64::NEG_INFINITY.into()),
            "NaN" => Some(f64::NAN.into()),
            _ if text.len() > MOST_DIGITS => None,
            _ => match Decimal::split(text) {
                Some(decimal) => Some(Self::parse_decimal(text, &decimal).ok_or_else(too_long)?),
                None => Self::parse_fraction(text),
            },
        };
        number.ok_or_else(|| {
            let hint = if text.contains(',') {
                "write a decimal point, not a comma"
            } else {
                "expected the like of 3, -0.25, 1.5E3, 1/3, INF or NaN"
            };
            Error::new(Category::Syntax, format!("`{}` is not a number: {hint}", shorten(text)))
        })
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Repr::Integer(a), Repr::Integer(b)) = (&self.0, &other.0) {
            return a.cmp(b);
        }
        let a = self.to_f64();
        let b = other.to_f64();
        match a.partial_cmp(&b) {
            None => a.is_nan().cmp(&b.is_nan()),
            Some(Ordering::Equal) if a.abs() < EXACT_F64_INTEGER && self.is_primitive() && other.is_primitive() => {
                Ordering::Equal
            }
            // Rounding keeps order, so only a tie needs the exact values.
            Some(Ordering::Equal) => match (self.ratio(), other.ratio()) {
                (Some(x), Some(y)) => x.cmp(&y),
                // One is infinite, and the other may be only too large for an `f64`.
                (x, y) if a > 0.0 => x.is_none().cmp(&y.is_none()),
                (x, y) => y.is_none().cmp(&x.is_none()),
            },
            Some(order) => order,
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Adding zero turns -0.0 into 0.0.
        state.write_u64(if self.is_nan() { u64::MAX } else { (self.to_f64() + 0.0).to_bits() });
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spelled(|digits| f.pad(digits))
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<f64> for Number {
    #[inline]
    fn from(float: f64) -> Self {
        Self(Repr::Float(float))
    }
}

impl From<f32> for Number {
    fn from(float: f32) -> Self {
        // By way of its digits, so that 0.1f32 is 0.1 and not 0.10000000149011612.
        let shortest = zmij::Buffer::new().format(float).parse::<f64>().ok();
        // serde's buffer narrows an `f64`, and rounding twice takes 7.038531e-26 to its neighbour.
        Self(Repr::Float(shortest.filter(|&wide| wide as f32 == float).unwrap_or(float.into())))
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Number {
            #[inline]
            fn from(integer: $integer) -> Self {
                match integer.to_i64() {
                    Some(small) => Self(Repr::Integer(small)),
                    None => Self::exact(BigInt::from(integer).into()),
                }
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
