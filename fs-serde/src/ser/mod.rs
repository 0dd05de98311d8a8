//! From Rust values to markup or to a `Value`.

mod compound;
mod encoder;
mod text;

use std::io::Write;

use serde::Serialize;
use tei_fs_core::internal::{MarkupWriter, Style, ValueBuilder};
use tei_fs_core::{Error, Limits, Result, Value};

use self::compound::Compound;
pub(crate) use self::encoder::{Encoder, Output};

/// How much markup is gathered before it is passed on to a writer.
const CHUNK: usize = 64 * 1024;

/// Writes a value as markup on one line.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Word { lemma: &'static str, plural: bool }
///
/// assert_eq!(
///     tei_fs::to_string(&Word { lemma: "cat", plural: true })?,
///     r#"<fs xmlns="http://www.tei-c.org/ns/1.0" type="Word">"#.to_owned()
///         + r#"<f name="lemma"><string>cat</string></f>"#
///         + r#"<f name="plural"><binary value="true"/></f></fs>"#,
/// );
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the value has no form in markup, such as a character that XML cannot hold or an empty `OneOf`.
pub fn to_string<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    markup(value, Style::compact())
}

/// Writes a value as indented markup.
///
/// ```
/// let xml = tei_fs::to_string_pretty(&["a", "b"])?;
/// assert_eq!(xml.lines().nth(1), Some("  <string>a</string>"));
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// # Errors
///
/// Fails as [`to_string`] does.
pub fn to_string_pretty<T: Serialize + ?Sized>(value: &T) -> Result<String> {
    markup(value, Style::pretty())
}

fn markup<T: Serialize + ?Sized>(value: &T, style: Style) -> Result<String> {
    let mut writer = MarkupWriter::new(style);
    value.serialize(&mut Encoder::new(&mut writer))?;
    Ok(writer.finish())
}

/// Writes a value as markup on one line, in UTF-8.
///
/// ```
/// let mut bytes = Vec::new();
/// tei_fs::to_writer(&mut bytes, &[1, 2])?;
/// assert_eq!(tei_fs::from_slice::<Vec<u8>>(&bytes)?, [1, 2]);
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// # Errors
///
/// Fails as [`to_string`] does, and if writing fails.
pub fn to_writer<W: Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    value.serialize(&mut Serializer::new(writer))
}

/// Writes a value as indented markup, in UTF-8.
///
/// # Errors
///
/// Fails as [`to_writer`] does.
pub fn to_writer_pretty<W: Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    value.serialize(&mut Serializer::pretty(writer))
}

/// Turns a Rust value into a [`Value`], for use with the logic.
///
/// ```
/// let value = tei_fs::to_value(std::collections::BTreeMap::from([("n", [1, 2])]))?;
/// assert_eq!(value.to_string(), "[n: <1, 2>]");
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the Rust value is no feature value, such as a map whose keys are not text.
pub fn to_value<T: Serialize>(value: T) -> Result<Value> {
    let mut builder = ValueBuilder::new(Limits::default());
    value.serialize(&mut Encoder::new(&mut builder))?;
    Ok(builder.finish())
}

/// [`to_value`] for a place where only a structure may stand. A unit variant becomes an empty one.
pub(crate) fn to_structure<T: Serialize>(value: T) -> Result<Value> {
    let mut builder = ValueBuilder::new(Limits::default());
    value.serialize(&mut Encoder::for_structure(&mut builder))?;
    Ok(builder.finish())
}

/// A serde serializer that writes markup.
///
/// ```
/// use serde::Serialize;
/// use tei_fs::{Serializer, Symbol};
///
/// let mut serializer = Serializer::pretty(Vec::new()).strict(true);
/// assert!(Symbol::new("two words").serialize(&mut serializer).is_err());
/// ```
pub struct Serializer<W> {
    encoder: Encoder<Streaming<W>>,
}

/// Markup on its way to a writer.
pub struct Streaming<W> {
    markup: MarkupWriter,
    writer: W,
}

impl<W: Write> Serializer<W> {
    /// A serializer that writes on one line.
    pub fn new(writer: W) -> Self {
        Self::styled(writer, Style::compact())
    }

    /// A serializer that indents.
    pub fn pretty(writer: W) -> Self {
        Self::styled(writer, Style::pretty())
    }

    fn styled(writer: W, style: Style) -> Self {
        Self { encoder: Encoder::new(Streaming { markup: MarkupWriter::new(style), writer }) }
    }

    /// With `true`, names, symbols and ids that TEI does not allow are errors, and so is an id that
    /// repeats. Otherwise they are written all the same.
    #[must_use]
    pub fn strict(mut self, strict: bool) -> Self {
        self.encoder.output.markup.style.strict = strict;
        self
    }

    /// Sets the limits, of which the depth applies to writing.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.encoder.output.markup.style.limits = limits;
        self
    }

    /// Gives the writer back.
    pub fn into_inner(self) -> W {
        self.encoder.output.writer
    }
}

impl<W: Write> Output for Streaming<W> {
    type Sink = MarkupWriter;

    fn sink(&mut self) -> &mut MarkupWriter {
        &mut self.markup
    }

    fn flush(&mut self) -> Result<()> {
        if let Some(markup) = self.markup.take_settled(CHUNK) {
            self.writer.write_all(markup.as_bytes())?;
        }
        Ok(())
    }
}

macro_rules! forward {
    ($($method:ident $(<$generic:ident>)? ($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        fn $method $(<$generic: Serialize + ?Sized>)? (self, $($argument: $type),*) -> Result<$result> {
            self.encoder.$method($($argument),*)
        }
    )*};
}

impl<'a, W: Write> serde::Serializer for &'a mut Serializer<W> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Compound<'a, Streaming<W>>;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeTupleVariant = Self::SerializeSeq;
    type SerializeMap = compound::Entries<'a, Streaming<W>>;
    type SerializeStruct = Self::SerializeSeq;
    type SerializeStructVariant = Self::SerializeSeq;

    forward! {
        serialize_bool(value: bool) -> ();
        serialize_i8(value: i8) -> ();
        serialize_i16(value: i16) -> ();
        serialize_i32(value: i32) -> ();
        serialize_i64(value: i64) -> ();
        serialize_i128(value: i128) -> ();
        serialize_u8(value: u8) -> ();
        serialize_u16(value: u16) -> ();
        serialize_u32(value: u32) -> ();
        serialize_u64(value: u64) -> ();
        serialize_u128(value: u128) -> ();
        serialize_f32(value: f32) -> ();
        serialize_f64(value: f64) -> ();
        serialize_char(value: char) -> ();
        serialize_str(value: &str) -> ();
        serialize_bytes(value: &[u8]) -> ();
        serialize_none() -> ();
        serialize_some<T>(value: &T) -> ();
        serialize_unit() -> ();
        serialize_unit_struct(name: &'static str) -> ();
        serialize_unit_variant(name: &'static str, index: u32, variant: &'static str) -> ();
        serialize_newtype_struct<T>(name: &'static str, value: &T) -> ();
        serialize_newtype_variant<T>(name: &'static str, index: u32, variant: &'static str, value: &T) -> ();
        serialize_seq(len: Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(len: usize) -> Self::SerializeSeq;
        serialize_tuple_struct(name: &'static str, len: usize) -> Self::SerializeSeq;
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, len: usize) -> Self::SerializeSeq;
        serialize_map(len: Option<usize>) -> Self::SerializeMap;
        serialize_struct(name: &'static str, len: usize) -> Self::SerializeSeq;
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, len: usize) -> Self::SerializeSeq;
    }
}
