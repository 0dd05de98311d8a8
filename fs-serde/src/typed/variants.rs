//! Enums with contents. A variant is written as its content, unless that would be read as an earlier
//! variant. Then it is *tagged*: `Pos.Verb[value: …]`.

use tei_fs_core::internal::{Origin, Range};
use tei_fs_core::{Error, Limits, Result, ValueRef};

use super::{FeatureValue, Outline, TypedReader, TypedWriter};

/// The one feature of a tag.
pub(super) const CONTENT: &str = "value";

#[inline]
pub fn is_tagged(value: ValueRef<'_>, tag: Option<&str>) -> bool {
    tag.is_some() && value.type_name() == tag
}

pub fn range_of_variant(content: Result<Range>, tag: Option<&str>) -> Result<Range> {
    let mut ranges = vec![content?];
    if tag.is_some() {
        ranges.push(Range::structures(tag));
    }
    Range::union(ranges, &Limits::default())
}

pub fn range_of_enum<const N: usize>(symbols: &[&str], strings: &[&str], others: [Result<Range>; N]) -> Result<Range> {
    let mut words = Range::default();
    words.symbols.listed.extend(symbols.iter().map(|&symbol| symbol.into()));
    words.strings.listed.extend(strings.iter().map(|&text| text.into()));
    let mut ranges = vec![words];
    for range in others {
        ranges.push(range?);
    }
    Range::union(ranges, &Limits::default())
}

impl TypedReader {
    /// Reads a variant's content, from under its tag if it has that.
    #[inline]
    pub fn variant<T>(
        &mut self,
        value: ValueRef<'_>,
        tag: Option<&str>,
        read: impl FnOnce(ValueRef<'_>, &mut Self) -> Result<T>,
    ) -> Result<T> {
        if !is_tagged(value, tag) {
            return read(value, self);
        }
        let content = value.get(CONTENT).ok_or_else(|| Error::data(format!("the feature `{CONTENT}` is missing")))?;
        self.nested(content, read).map_err(|error| error.under(&[CONTENT]))
    }

    /// If a range has tags too, completion leaves an empty, untyped structure as a choice of types. Such a
    /// structure is never a tag, so this gives the one other choice, if there is just one.
    #[inline]
    pub fn without_tags<'a>(&self, value: ValueRef<'a>, tags: &[Option<&str>]) -> ValueRef<'a> {
        if value.node().metadata().origin != Origin::Demanded {
            return value;
        }
        let mut others = value.alternatives().filter(|&member| tags.iter().all(|&tag| !is_tagged(member, tag)));
        match (others.next(), others.next()) {
            (Some(only), None) => only,
            _ => value,
        }
    }
}

impl TypedWriter {
    /// Tags the content that has just been written for this part of `T`'s outline, if it needs that.
    #[inline]
    pub fn end_variant<T: FeatureValue>(&mut self, part: usize, tag: Option<&str>) -> Result<()> {
        self.may_be_misread = true;
        if !T::HAS_OVERLAP || self.is_bound {
            return Ok(());
        }
        let is_recursive = matches!(T::OUTLINE, Outline::Union(parts) if matches!(parts[part], Outline::Recursive));
        let is_misread =
            || self.builder.inspect_last(|content| T::variant_for(content)).is_some_and(|read| read != part);
        if is_recursive || is_misread() {
            let tag =
                tag.ok_or_else(|| Error::data("the content of this variant would be read back as another variant"))?;
            self.builder.wrap_last(tag, CONTENT);
        }
        Ok(())
    }
}

/// Stable Rust lets a macro warn only by using something deprecated.
pub struct Overlap<const HAS_OVERLAP: bool>;

impl Overlap<false> {
    pub const fn overlapping_variants() {}
}

impl Overlap<true> {
    #[deprecated(
        note = "variants of this field's enum can hold the same value, and under `fsd =` it is read as the first of them: give each variant a type or a kind of its own"
    )]
    pub const fn overlapping_variants() {}
}
