//! From markup or a `Value` to Rust values. This file finds the outermost values of a text; fs-core reads each.

use std::borrow::Cow;
use std::io::Read;

use serde::Deserialize;
use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, SeqAccess, Visitor};
use tei_fs_core::internal::{LineColumn, Linked, Root, Scan, Session, decode_slice, markers};
use tei_fs_core::{Category, Error, Limits, Options, Org, Result, Value, with_deserializer_methods};

/// Reads a Rust value from markup.
///
/// A lone value gives that value. Of an `fvLib` or a whole document, a `Vec<T>` gets every
/// outermost structure, and any other type needs there to be exactly one.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Word<'a> { lemma: &'a str, freq: u32 }
///
/// let word: Word = tei_fs::from_str(r#"<fs><f name="lemma">cat</f><f name="freq">7</f></fs>"#)?;
/// assert_eq!((word.lemma, word.freq), ("cat", 7));
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the markup is not well-formed or not TEI, if a pointer leads nowhere, or if a value does not fit `T`.
pub fn from_str<'de, T: Deserialize<'de>>(xml: &'de str) -> Result<T> {
    Deserializer::from_str(xml).read()
}

/// Reads a Rust value from markup in UTF-8, UTF-16 or a declared encoding.
///
/// ```
/// let word: String = tei_fs::from_slice(b"<?xml version='1.0' encoding='ISO-8859-1'?><string>caf\xE9</string>")?;
/// assert_eq!(word, "café");
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// # Errors
///
/// Fails as [`from_str`] does, and if the bytes are not in their encoding.
pub fn from_slice<'de, T: Deserialize<'de>>(xml: &'de [u8]) -> Result<T> {
    Deserializer::from_slice(xml).read()
}

/// Reads all of `reader`, and then a Rust value from it. [`Reader`](crate::Reader) takes one
/// structure at a time instead.
///
/// ```
/// let input = std::io::Cursor::new("<fvLib><fs type='noun'/><fs type='verb'/></fvLib>");
/// let tags: Vec<tei_fs::Value> = tei_fs::from_reader(input)?;
/// assert_eq!(tags[1].type_name(), Some("verb"));
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// # Errors
///
/// Fails as [`from_slice`] does, and if reading fails.
pub fn from_reader<R: Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    Deserializer::from_reader(reader).read()
}

/// Turns a [`Value`] into a Rust value.
///
/// ```
/// let numbers: Vec<u8> = tei_fs::from_value("<1, 2>".parse()?)?;
/// assert_eq!(numbers, [1, 2]);
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the value does not fit `T`.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    Session::new("", Limits::default()).read(|| Ok(value.clone().into()))
}

/// A serde deserializer that reads markup.
///
/// ```
/// use tei_fs::{Category, Deserializer, Limits, Options, Value};
///
/// let options = Options::new().limits(Limits::default().depth(1));
/// let deep = Deserializer::from_str("<vColl><fs/></vColl>").with_options(options).read::<Value>();
/// assert_eq!(deep.unwrap_err().classify(), Category::Limit);
/// ```
pub struct Deserializer<'de> {
    text: Result<Cow<'de, str>>,
    options: Options,
}

impl<'de> Deserializer<'de> {
    /// A deserializer of text, whose declared encoding is ignored.
    #[expect(clippy::should_implement_trait, reason = "it borrows the text, which `FromStr` cannot")]
    pub fn from_str(xml: &'de str) -> Self {
        Self { text: Ok(xml.into()), options: Options::new() }
    }

    /// A deserializer of bytes in UTF-8, UTF-16 or a declared encoding.
    pub fn from_slice(xml: &'de [u8]) -> Self {
        Self { text: decode_slice(xml), options: Options::new() }
    }

    /// A deserializer of all the bytes in a reader.
    pub fn from_reader(mut reader: impl Read) -> Self {
        let mut bytes = Vec::new();
        let text = match reader.read_to_end(&mut bytes) {
            Ok(_) => decode_slice(&bytes).map(|text| Cow::Owned(text.into_owned())),
            Err(error) => Err(error.into()),
        };
        Self { text, options: Options::new() }
    }

    /// Sets the limits, and how pointers are followed.
    #[must_use]
    pub fn with_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Reads a value. Unlike `T::deserialize(&mut deserializer)`, it gives a struct with flattened
    /// fields only the attributes that it has fields for, and it reads a missing feature into an
    /// `Option` that has `deserialize_with`.
    ///
    /// # Errors
    ///
    /// Fails as [`from_str`] does, and if the input could not be read or decoded.
    pub fn read<T: Deserialize<'de>>(&self) -> Result<T> {
        self.session().attempt(|session| T::deserialize(self.input(session)?))
    }

    /// Checks that the whole text is well-formed. Reading a value does so too.
    ///
    /// # Errors
    ///
    /// Fails if the input could not be read or decoded, or is not well-formed.
    pub fn end(&mut self) -> Result<()> {
        let text = self.text.as_ref().map_err(Clone::clone)?;
        let last_fault = Scan::of_sequence(text, &self.options).filter_map(Result::err).last();
        match last_fault {
            Some(error) if matches!(error.classify(), Category::Syntax | Category::Eof) => Err(error),
            _ => Ok(()),
        }
    }

    fn session(&self) -> Session<'de> {
        // Nothing can be borrowed from text that had to be decoded.
        let borrowable = if let Ok(Cow::Borrowed(text)) = self.text { text } else { "" };
        Session::new(borrowable, self.options.current_limits())
    }

    fn input<'a>(&'a self, session: &'a Session<'de>) -> Result<Input<'a, 'de>> {
        Ok(Input { text: self.text.as_ref().map_err(Clone::clone)?, options: &self.options, session })
    }
}

/// The whole text, during one attempt to read it.
#[derive(Clone, Copy)]
struct Input<'a, 'de> {
    text: &'a str,
    options: &'a Options,
    session: &'a Session<'de>,
}

impl<'a, 'de> Input<'a, 'de> {
    /// The lone value, or the one outermost structure.
    fn single(self) -> Result<Root<'a, 'de>> {
        let mut scan = Scan::new(self.text, self.options);
        let first = scan.next().transpose()?;
        let second = scan.next().transpose()?;
        match (first, second) {
            (Some(only), None) => Ok(Root::new(self.session, only)),
            (None, _) => Err(Error::data("expected one structure, found none").at(LineColumn::START)),
            (_, Some(second)) => {
                let error = Error::data("expected one structure, found a second: read them into a `Vec`");
                Err(error.at(second.value.view().node().metadata().position))
            }
        }
    }

    /// The lone value, or a list of the outermost structures.
    fn gathered(self) -> Result<Root<'a, 'de>> {
        let mut scan = Scan::new(self.text, self.options);
        let mut items = scan.by_ref().collect::<Result<Vec<Linked>>>()?;
        if scan.is_lone_value()
            && let Some(lone) = items.pop()
        {
            return Ok(Root::new(self.session, lone));
        }
        let mut values = Vec::new();
        let mut dangling = Vec::new();
        for item in items {
            values.push(item.value);
            dangling.extend(item.dangling);
        }
        Ok(Root::new(self.session, Linked { value: Value::collection(Org::List, values), dangling }))
    }
}

/// The outermost structures of a text, as a sequence.
struct Items<'a, 'de> {
    scan: Scan<'a>,
    session: &'a Session<'de>,
}

impl<'de> SeqAccess<'de> for Items<'_, 'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some(item) = self.scan.next_item().transpose()? else { return Ok(None) };
        self.session.read_item(item, seed).map(Some)
    }
}

macro_rules! to_single {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.single()?.$method($($argument,)* visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Input<'_, 'de> {
    type Error = Error;

    with_deserializer_methods!(to_single);

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut items = Items { scan: Scan::of_sequence(self.text, self.options), session: self.session };
        let value = match items.scan.take_lone_value()? {
            Some(lone) => Root::new(self.session, lone).deserialize_seq(visitor),
            None => visitor.visit_seq(&mut items).map_err(|error| error.at(LineColumn::START)),
        }?;
        match items.next_element::<IgnoredAny>()? {
            Some(_) => Err(Error::data("there are more structures than expected").at(LineColumn::START)),
            None => Ok(value),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &'static str, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut scan = Scan::new(self.text, self.options);
        match scan.next().transpose()? {
            None => visitor.visit_none(),
            Some(_) if !scan.is_lone_value() => visitor.visit_some(self),
            Some(lone) => {
                // What follows the root element may still be ill-formed.
                scan.next().transpose()?;
                Root::new(self.session, lone).deserialize_option(visitor)
            }
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        match name {
            markers::SET | markers::BAG => self.gathered()?.deserialize_newtype_struct(name, visitor),
            _ if name.starts_with('$') => self.single()?.deserialize_newtype_struct(name, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.gathered()?.deserialize_ignored_any(visitor)
    }
}

macro_rules! to_input {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            let session = self.session();
            session.once(|| self.input(&session)?.$method($($argument,)* visitor))
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Error;

    with_deserializer_methods!(to_input);

    to_input! {
        deserialize_seq() deserialize_option() deserialize_ignored_any() deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize) deserialize_newtype_struct(name: &'static str)
    }
}
