//! What the macros need of a field's type.

use std::any::TypeId;

use tei_fs_core::internal::{Range, TapeValue, TypeDecl};
use tei_fs_core::{Fsd, Result, Value, ValueRef};

use super::{Declarations, Features, Guide, Outline, TypedReader, TypedWriter};

/// Bits for the kinds of value that a type can hold.
pub mod kinds {
    pub const BINARY: u8 = 1;
    pub const SYMBOL: u8 = 2;
    pub const STRING: u8 = 4;
    pub const NUMERIC: u8 = 8;
    pub const STRUCTURE: u8 = 16;
    pub const COLLECTION: u8 = 32;
    pub const POINTER: u8 = 64;
    pub const ALL: u8 = u8::MAX;
}

/// A type that a field of a typed structure can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the value of a feature",
    note = "use a scalar, a `String`, a wrapper of tei-fs, or a type with `#[derive(FeatureStructure)]`"
)]
pub trait FeatureValue: Sized {
    /// The [`kinds`] of value that it can hold.
    const KINDS: u8;
    /// The kinds of its members, if it is a collection.
    const MEMBER_KINDS: u8 = 0;
    /// The type that an untyped outermost structure is taken to have.
    const TYPE: Option<&'static str> = None;
    /// All its symbols, if it has a closed set of them.
    const SYMBOLS: Option<&'static [&'static str]> = None;
    const IS_OPTIONAL: bool = false;
    /// Whether it can hold an alternation, as `OneOf` and `Value` can.
    const TAKES_CHOICES: bool = false;
    const OUTLINE: Outline = Outline::Kinds(Self::KINDS);
    /// Whether it is, or collects, a derived enum with variants that overlap.
    const HAS_OVERLAP: bool = false;

    fn range(open: &mut OpenTypes) -> Result<Range>;

    /// Adds the types that its range names.
    fn declare(_: &mut Declarations) {}

    /// Where it has integers of 128 bits.
    fn guide() -> Guide {
        Guide::None
    }

    /// Whether this is the type to try, among the variants of an enum.
    fn accepts(value: ValueRef<'_>) -> bool {
        Self::read(value, &mut TypedReader::default()).is_ok()
    }

    /// For an enum with contents, the part of its outline that a value is read as.
    fn variant_for(_: ValueRef<'_>) -> Option<usize> {
        None
    }

    fn read(value: ValueRef<'_>, reader: &mut TypedReader) -> Result<Self>;

    /// Reads a value off its tape, once its declaration has been seen to take it as it is. On `None`, the
    /// general path starts again.
    #[inline]
    fn read_tape(value: TapeValue<'_>, _: &Fsd) -> Option<Self> {
        if Self::TAKES_CHOICES {
            return None;
        }
        Self::read(Value::from_atom(value.atom()?).view(), &mut TypedReader::default()).ok()
    }

    fn write(&self, out: &mut TypedWriter) -> Result<()>;

    /// What it is if its feature is missing, unless that is an error.
    fn absent() -> Option<Self> {
        None
    }

    fn is_absent(&self) -> bool {
        false
    }
}

/// A struct's fields apart from its type, so that they can be flattened into another.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be flattened",
    note = "`#[fs(flatten)]` takes a struct with named fields from `#[derive(FeatureStructure)]` or `include_fsd!`"
)]
pub trait Fields: FeatureValue {
    /// The names of its features, as symbols.
    const NAMES: Outline;
    /// The names of the attributes that its fields hold, as symbols.
    const ATTRIBUTES: Outline = Outline::Symbols(&[]);

    /// Gives its own declaration, and adds the types that this needs.
    fn describe(declarations: &mut Declarations) -> Result<TypeDecl>;

    fn read_fields(features: &mut Features<'_, '_>) -> Result<Self>;

    fn write_fields(&self, out: &mut TypedWriter) -> Result<()>;
}

/// The types whose ranges are being put together.
#[derive(Default)]
pub struct OpenTypes(Vec<TypeId>);

impl OpenTypes {
    /// The range of a type that may hold itself. It allows any value there.
    pub fn range_of<T: 'static>(&mut self, range: impl FnOnce(&mut Self) -> Result<Range>) -> Result<Range> {
        if self.0.contains(&TypeId::of::<T>()) {
            return Ok(Range::anything());
        }
        self.0.push(TypeId::of::<T>());
        let range = range(self);
        self.0.pop();
        range
    }
}
