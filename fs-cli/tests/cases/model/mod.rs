//! Feature values as the cases state them.
//!
//! Nothing here uses the library, so that a fault in its reader, its writer or its equality cannot
//! hide itself by being on both sides of a comparison.

mod equality;
mod notation;
mod read;
mod write;

use std::collections::HashMap;

use num_bigint::BigInt;
use num_rational::BigRational;

pub use read::read_library;

pub const TEI: &str = "http://www.tei-c.org/ns/1.0";

/// A value, with what its labels stand for.
#[derive(Debug)]
pub struct Graph {
    root: Value,
    labels: Labels,
}

type Labels = HashMap<String, Label>;

#[derive(Debug, Default)]
struct Label {
    value: Value,
    /// At how many places the label stands.
    uses: usize,
}

#[derive(Debug, Default, PartialEq)]
enum Value {
    #[default]
    Any,
    Default,
    Binary(bool),
    Symbol(String),
    String(String),
    Bare(String),
    Pointer(String),
    Numeric {
        low: Number,
        high: Number,
        integers_only: bool,
    },
    Structure {
        type_name: Option<String>,
        features: Vec<(String, Value)>,
    },
    Collection {
        org: String,
        members: Vec<Value>,
    },
    Merge {
        org: String,
        members: Vec<Value>,
    },
    Alternation(Vec<Value>),
    Not(Box<Value>),
    Label(String),
}

impl Value {
    fn interval(low: Number, high: Number) -> Self {
        Self::Numeric { low, high, integers_only: false }
    }

    /// The integers between two bounds, which are cut towards zero as `trunc` asks.
    fn integers(low: Number, high: Number) -> Self {
        let low = low.truncated();
        let high = high.truncated();
        Self::Numeric { integers_only: low != high, low, high }
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Number {
    Exact(BigRational),
    /// `INF`, `-INF` or `NaN`.
    Special(String),
}

impl Number {
    fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_start_matches('+');
        if matches!(text, "INF" | "-INF" | "NaN") {
            return Some(Self::Special(text.to_owned()));
        }
        if text.contains('/') {
            return text.parse().ok().map(Self::Exact);
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits: BigInt = format!("{whole}{fraction}").parse().ok()?;
        let exponent = exponent.parse::<i32>().ok()? - i32::try_from(fraction.len()).ok()?;
        Some(Self::Exact(BigRational::from_integer(10.into()).pow(exponent) * digits))
    }

    fn truncated(self) -> Self {
        match self {
            Self::Exact(number) => Self::Exact(number.trunc()),
            special => special,
        }
    }
}

/// Replaces each `«value»` by that value's markup. `«id = value»` also gives it an `xml:id`.
pub fn fill_in_values(text: &str) -> String {
    let mut filled = String::new();
    let mut rest = text;
    while let Some((before, after_start)) = rest.split_once('«')
        && let Some((quoted, after_end)) = after_start.split_once('»')
    {
        filled += before;
        filled += &markup_of(quoted);
        rest = after_end;
    }
    filled + rest
}

fn markup_of(quoted: &str) -> String {
    match quoted.split_once(" = ") {
        Some((id, notation)) if id.chars().all(notation::is_name_character) => {
            let mut markup = Graph::from_notation(notation).to_markup();
            let end_of_name = markup.find([' ', '/', '>']).expect("only an element can have an id");
            markup.insert_str(end_of_name, &format!(r#" xml:id="{id}""#));
            markup
        }
        _ => Graph::from_notation(quoted).to_markup(),
    }
}
