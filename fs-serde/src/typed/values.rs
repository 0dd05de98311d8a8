//! The Rust types that a field of a typed structure can have.

use std::borrow::Cow;
use std::collections::BTreeSet;

use tei_fs_core::internal::{Atom, AtomKind, Group, Head, Origin, Range, Sink, ValueBuilder};
use tei_fs_core::{Error, Fs, Kind, Limits, Number, Org, Result, Value, ValueRef};

use super::{Declarations, Reading, mismatch, word};
use crate::{Bag, OneOf, Pointer, Set, Shared, Symbol};

/// Bits for the kinds of value that a type can hold.
pub mod kinds {
    pub const BINARY: u8 = 1;
    pub const SYMBOL: u8 = 2;
    pub const STRING: u8 = 4;
    pub const NUMERIC: u8 = 8;
    pub const STRUCTURE: u8 = 16;
    pub const COLLECTION: u8 = 32;
    pub const ALL: u8 = u8::MAX;
}

/// A type that a field of a typed structure can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the value of a feature",
    note = "use a scalar, a `String`, a wrapper of tei-fs, or a type with `#[derive(FeatureStructure)]`"
)]
pub trait FeatureValue: Sized {
    const KINDS: u8;
    /// The kinds of its members, if it is a collection.
    const MEMBER_KINDS: u8 = 0;
    /// The type that an untyped outermost structure is taken to have.
    const TYPE: Option<&'static str> = None;
    /// All its symbols, if it has a closed set of them.
    const SYMBOLS: Option<&'static [&'static str]> = None;
    const IS_OPTIONAL: bool = false;
    const TAKES_CHOICES: bool = false;

    fn range() -> Result<Range>;

    /// Adds the types that its range names.
    fn declare(_: &mut Declarations) {}

    /// Whether this is the type to try, among the variants of an enum.
    fn accepts(value: ValueRef<'_>) -> bool {
        Self::read(value, &mut Reading::default()).is_ok()
    }

    fn read(value: ValueRef<'_>, reading: &mut Reading) -> Result<Self>;

    fn write(&self, out: &mut ValueBuilder) -> Result<()>;

    fn absent() -> Option<Self> {
        None
    }

    fn is_absent(&self) -> bool {
        false
    }
}

/// Whether a type with these [symbols](FeatureValue::SYMBOLS) can hold `symbol`.
pub const fn allows(symbols: Option<&[&str]>, symbol: &str) -> bool {
    const fn same(a: &[u8], b: &[u8]) -> bool {
        match (a, b) {
            ([x, a @ ..], [y, b @ ..]) => *x == *y && same(a, b),
            _ => a.len() == b.len(),
        }
    }
    let Some(mut symbols) = symbols else { return true };
    while let [first, rest @ ..] = symbols {
        if same(first.as_bytes(), symbol.as_bytes()) {
            return true;
        }
        symbols = rest;
    }
    false
}

/// The range of an enum with these symbols, strings and other variants. One that holds itself
/// allows any value there.
pub fn range_of_enum<T>(symbols: &[&str], strings: &[&str], others: fn() -> Vec<Result<Range>>) -> Result<Range> {
    thread_local!(static OPEN: std::cell::RefCell<Vec<&'static str>> = const { std::cell::RefCell::new(Vec::new()) });
    let name = std::any::type_name::<T>();
    if OPEN.with_borrow(|open| open.contains(&name)) {
        return Ok(Range::anything());
    }
    OPEN.with_borrow_mut(|open| open.push(name));
    let others = others();
    OPEN.with_borrow_mut(Vec::pop);
    let mut words = Range::default();
    words.symbols.listed.extend(symbols.iter().map(|&symbol| symbol.into()));
    words.strings.listed.extend(strings.iter().map(|&text| text.into()));
    Range::union([Ok(words)].into_iter().chain(others).collect::<Result<Vec<_>>>()?)
}

#[inline]
fn number(value: ValueRef<'_>) -> Option<Cow<'_, Number>> {
    match value.node().atom()? {
        Atom::Number(number) => Some(Cow::Borrowed(number)),
        Atom::Text(text) => text.parse().ok().map(Cow::Owned),
        _ => None,
    }
}

macro_rules! atoms {
    ($($type:ty: $kinds:ident, $range:expr, $expected:expr, |$value:ident| $read:expr, |$this:ident, $out:ident| $write:expr;)*) => {$(
        impl FeatureValue for $type {
            const KINDS: u8 = kinds::$kinds;

            fn range() -> Result<Range> {
                $range
            }

            #[inline]
            fn read($value: ValueRef<'_>, _: &mut Reading) -> Result<Self> {
                $read.ok_or_else(|| mismatch($value, $expected))
            }

            fn write(&self, $out: &mut ValueBuilder) -> Result<()> {
                let $this = self;
                $write
            }
        }
    )*};
}

atoms! {
    bool: BINARY, Ok(Range::every(AtomKind::Binary)), "a binary value",
        |value| value.as_bool().or_else(|| if let Kind::Text(text) = value.kind() { Atom::truth(text) } else { None }),
        |truth, out| out.binary(*truth);
    String: STRING, Ok(Range::every(AtomKind::String)), "a string",
        |value| word(value, true).map(str::to_owned), |text, out| out.string(text);
    char: STRING, Ok(Range::every(AtomKind::String)), "a string of one character",
        |value| word(value, true).and_then(|text| text.parse().ok()), |character, out| out.string(&character.to_string());
    Symbol: SYMBOL, Ok(Range::every(AtomKind::Symbol)), "a symbol",
        |value| word(value, false).map(Self::new), |symbol, out| out.symbol(symbol);
    f32: NUMERIC, Ok(Range::every(AtomKind::Numeric)), "a number",
        |value| number(value).map(|number| (number.to_f32(), number.is_finite())).filter(|(float, finite)| float.is_finite() == *finite).map(|(float, _)| float),
        |float, out| out.number((*float).into());
    f64: NUMERIC, Ok(Range::every(AtomKind::Numeric)), "a number",
        |value| number(value).filter(|number| number.to_f64().is_finite() == number.is_finite()).map(|number| number.to_f64()),
        |float, out| out.number((*float).into());
    Pointer: ALL, Ok(Range::anything()), "a pointer",
        |value| value.node().mark.pointer().or(if let Kind::Pointer(pointer) = value.kind() { Some(pointer) } else { None }).map(Self::new),
        |pointer, out| out.value(&Value::pointer(pointer));
    Fs: STRUCTURE, Ok(Range::structures(None)), "a structure",
        |value| Self::try_from(value.to_value()).ok(), |structure, out| out.value(structure);
}

macro_rules! integers {
    ($($integer:ty)*) => {
        atoms! {$(
            $integer: NUMERIC, Range::from_value(&Value::integers(Self::MIN, Self::MAX)?), concat!("an integer that fits `", stringify!($integer), "`"),
                |value| number(value).and_then(|number| number.as_i128().map_or_else(|| number.as_u128()?.try_into().ok(), |integer| integer.try_into().ok())),
                |integer, out| out.number((*integer).into());
        )*}
    };
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl FeatureValue for Value {
    const KINDS: u8 = kinds::ALL;
    const MEMBER_KINDS: u8 = kinds::ALL;
    const TAKES_CHOICES: bool = true;

    fn range() -> Result<Range> {
        Ok(Range::anything())
    }

    fn read(value: ValueRef<'_>, _: &mut Reading) -> Result<Self> {
        Ok(value.to_value())
    }

    fn write(&self, out: &mut ValueBuilder) -> Result<()> {
        out.value(self)
    }
}

/// The items of a wrapper that takes the values of `T`.
macro_rules! like_content {
    () => {
        const KINDS: u8 = T::KINDS;
        const MEMBER_KINDS: u8 = T::MEMBER_KINDS;
        const TYPE: Option<&'static str> = T::TYPE;
        const SYMBOLS: Option<&'static [&'static str]> = T::SYMBOLS;

        fn range() -> Result<Range> {
            T::range()
        }

        fn declare(declarations: &mut Declarations) {
            T::declare(declarations);
        }

        fn accepts(value: ValueRef<'_>) -> bool {
            T::accepts(value)
        }
    };
}

impl<T: FeatureValue> FeatureValue for Option<T> {
    const IS_OPTIONAL: bool = true;

    like_content!();

    #[inline]
    fn read(value: ValueRef<'_>, reading: &mut Reading) -> Result<Self> {
        let node = value.node();
        let is_empty = if T::TAKES_CHOICES {
            node.head == Head::Any && T::KINDS != kinds::ALL
        } else {
            node.head == Head::Any || node.mark.origin == Origin::Filled
        };
        // What a rule or an obligation demands must not pass for an empty `f`.
        if is_empty && node.mark.origin != Origin::Demanded { Ok(None) } else { T::read(value, reading).map(Some) }
    }

    fn write(&self, out: &mut ValueBuilder) -> Result<()> {
        match self {
            Some(value) if !value.is_absent() => value.write(out),
            _ => Err(Error::data("`None` can only leave a feature out: a declared structure has no value for it")),
        }
    }

    fn absent() -> Option<Self> {
        Some(None)
    }

    fn is_absent(&self) -> bool {
        self.is_none()
    }
}

impl<T: FeatureValue> FeatureValue for Box<T> {
    const TAKES_CHOICES: bool = T::TAKES_CHOICES;

    like_content!();

    fn read(value: ValueRef<'_>, reading: &mut Reading) -> Result<Self> {
        T::read(value, reading).map(Self::new)
    }

    fn write(&self, out: &mut ValueBuilder) -> Result<()> {
        T::write(self, out)
    }
}

impl<T: FeatureValue + 'static> FeatureValue for Shared<T> {
    const TAKES_CHOICES: bool = T::TAKES_CHOICES;

    like_content!();

    fn read(value: ValueRef<'_>, reading: &mut Reading) -> Result<Self> {
        reading.allocations.get_or_insert_default().clone().get_or_read(value.node_id(), || T::read(value, reading))
    }

    fn write(&self, out: &mut ValueBuilder) -> Result<()> {
        if out.begin_label(Self::identity(self))? { T::write(self, out).map(|()| out.end()) } else { Ok(()) }
    }
}

impl<T: FeatureValue> FeatureValue for OneOf<T> {
    const TAKES_CHOICES: bool = true;

    like_content!();

    fn read(value: ValueRef<'_>, reading: &mut Reading) -> Result<Self> {
        let mut members = Vec::new();
        for member in value.whole().alternatives(value.node_id()).into_iter().map(|id| value.sibling(id)) {
            match member.kind() {
                Kind::Interval { low, high, integers: true }
                    if let Some((low, high)) = low.as_i64().zip(high.as_i64()) =>
                {
                    Limits::default().check_alternatives(members.len().saturating_add(high.abs_diff(low) as usize))?;
                    (low..=high).try_for_each(|integer| {
                        T::read(Value::from(integer).view(), reading).map(|read| members.push(read))
                    })?;
                }
                Kind::Any | Kind::Interval { .. } | Kind::Negation if !T::TAKES_CHOICES => {
                    return Err(Error::data(format!(
                        "{} stands for more values than a `OneOf` can list",
                        member.to_value().brief()
                    )));
                }
                _ => members.push(reading.part(member)?),
            }
        }
        Ok(Self(members))
    }

    fn write(&self, out: &mut ValueBuilder) -> Result<()> {
        match &self[..] {
            [] => Err(Error::data("a `OneOf` needs at least one member")),
            [only] => only.write(out),
            members => write_group(Group::Alternation, members, out),
        }
    }
}

fn write_group<'a, T: FeatureValue + 'a>(
    group: Group,
    members: impl IntoIterator<Item = &'a T>,
    out: &mut ValueBuilder,
) -> Result<()> {
    out.begin_group(group)?;
    members.into_iter().try_for_each(|member| member.write(out)).map(|()| out.end())
}

macro_rules! collections {
    ($($collection:ident $(: $bound:ident)? => $org:ident, $wrap:expr;)*) => {$(
        impl<T: FeatureValue $(+ $bound)?> FeatureValue for $collection<T> {
            const KINDS: u8 = kinds::COLLECTION;
            const MEMBER_KINDS: u8 = T::KINDS;
            const SYMBOLS: Option<&'static [&'static str]> = T::SYMBOLS;

            fn range() -> Result<Range> {
                T::range().map(|members| members.collected(Org::$org))
            }

            fn declare(declarations: &mut Declarations) {
                T::declare(declarations);
            }

            fn accepts(value: ValueRef<'_>) -> bool {
                // Only atoms are tried, since a collection can hold itself.
                let fits = |member: ValueRef<'_>| member.node().atom().is_none() || T::accepts(member);
                value.kind() == Kind::Collection(Org::$org) && value.members().all(fits)
            }

            fn read(value: ValueRef<'_>, reading: &mut Reading) -> Result<Self> {
                if !matches!(value.kind(), Kind::Collection(_)) {
                    return Err(mismatch(value, "a collection"));
                }
                value.members().map(|member| reading.part(member)).collect::<Result<Vec<T>>>().map($wrap)
            }

            fn write(&self, out: &mut ValueBuilder) -> Result<()> {
                write_group(Group::Collection(Org::$org), self, out)
            }
        }
    )*};
}

collections! {
    Vec => List, |members| members;
    Set => Set, Set;
    Bag => Bag, Bag;
    BTreeSet: Ord => Set, Self::from_iter;
}
