//! The parts of sequences, structs and maps.

use foldhash::HashSet;
use serde::Serialize;
use serde::ser::{self, SerializeStruct};
use tei_fs_core::internal::markers::CONTENT;
use tei_fs_core::internal::{Sink, recognise};
use tei_fs_core::{Error, Result};

use super::encoder::{Context, Encoder, IfNone, Output};
use super::text::Text;

/// An open structure or group.
pub struct Compound<'a, O> {
    pub(super) encoder: &'a mut Encoder<O>,
    /// How many [holders](super::encoder) lie around it, and end with it.
    pub(super) holders: usize,
    /// The variant whose fields these are.
    pub(super) variant: Option<&'static str>,
    /// The context of the one member of a `OneOf`, whose `vAlt` is not written.
    pub(super) only_member: Option<Context>,
    /// Whether the last feature was `None`.
    pub(super) was_left_out: bool,
}

impl<'a, O: Output> Compound<'a, O> {
    #[inline]
    pub(super) fn new(encoder: &'a mut Encoder<O>) -> Self {
        Self { encoder, holders: 0, variant: None, only_member: None, was_left_out: false }
    }

    fn member<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.encoder.context = self.only_member.unwrap_or_default();
        self.encoder.part(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn field<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<()> {
        match name.strip_prefix('@') {
            Some(attribute) => self.attribute(attribute, value),
            None if self.variant.is_some() && name == CONTENT => {
                Err(Error::data("a variant cannot have a field named `_0`, which stands for a variant's whole content"))
            }
            None => self.feature(name, value, IfNone::LeaveOut),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn feature<T: Serialize + ?Sized>(&mut self, name: &str, value: &T, if_none: IfNone) -> Result<()> {
        self.encoder.context = Context::default();
        self.encoder.context.if_none = if_none;
        self.encoder.sink().begin_feature(name)?;
        self.encoder.part(value).map_err(|error| error.under(&[name]))?;
        self.was_left_out = std::mem::take(&mut self.encoder.is_left_out);
        if self.was_left_out {
            self.encoder.sink().cancel_feature();
        } else {
            self.encoder.sink().end_feature();
        }
        Ok(())
    }

    fn attribute<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<()> {
        let text = value.serialize(Text).map_err(|error| error.under(&[format!("@{name}")]))?;
        match (name, &text) {
            ("type", _) if self.variant.is_some_and(|variant| text.as_deref() != Some(variant)) => {
                Err(Error::data("a struct in an enum's variant cannot set `@type`, which names the variant"))
            }
            ("feats" | "copyOf", Some(_)) => {
                Err(Error::data(format!("`@{name}` would be followed on reading: use a `Pointer` field")))
            }
            _ => self.encoder.sink().set_attribute(name, text.as_deref()),
        }
    }

    #[inline]
    fn finish(self) -> Result<()> {
        if self.only_member.is_none() {
            self.encoder.sink().end();
        }
        self.encoder.end(self.holders)
    }
}

macro_rules! compounds {
    ($($kind:ident::$method:ident($($name:ident)?) => $part:ident;)*) => {$(
        impl<O: Output> ser::$kind for Compound<'_, O> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? value: &T) -> Result<()> {
                self.$part($($name,)? value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.finish()
            }
        }
    )*};
}

compounds! {
    SerializeSeq::serialize_element() => member;
    SerializeTuple::serialize_element() => member;
    SerializeTupleStruct::serialize_field() => member;
    SerializeTupleVariant::serialize_field() => member;
    SerializeStruct::serialize_field(name) => field;
    SerializeStructVariant::serialize_field(name) => field;
}

/// An open map, or a struct with flattened fields.
pub struct Entries<'a, O> {
    structure: Compound<'a, O>,
    seen: HashSet<String>,
    /// The key that was serialized last.
    key: String,
    /// Whether that key is the name of a struct's field.
    is_field: bool,
}

impl<'a, O> Entries<'a, O> {
    pub(super) fn new(structure: Compound<'a, O>) -> Self {
        Self { structure, seen: HashSet::default(), key: String::new(), is_field: false }
    }
}

impl<O: Output> ser::SerializeMap for Entries<'_, O> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.is_field = recognise::is_field_name::<T>();
        self.key = key.serialize(Text)?.ok_or_else(|| Error::data("`None` cannot be the key of a map"))?;
        if self.seen.insert(self.key.clone()) {
            return Ok(());
        }
        match self.key.strip_prefix('@') {
            Some(name) if self.is_field => Err(Error::data(format!("the attribute `{name}` is given twice"))),
            _ => Err(Error::data(format!("the feature `{}` is given twice", self.key))),
        }
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if self.is_field {
            self.structure.field(&self.key, value)
        } else {
            self.structure.feature(&self.key, value, IfNone::Write)
        }
    }

    /// A field's `None` is left out, but not that of a flattened variant, which would leave no trace.
    #[track_caller]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(&mut self, key: &K, value: &V) -> Result<()> {
        self.serialize_key(key)?;
        self.serialize_value(value)?;
        let was_left_out = std::mem::take(&mut self.structure.was_left_out);
        if was_left_out && recognise::is_variant_entry(std::panic::Location::caller(), write_variant_samples) {
            self.structure.feature(&self.key, value, IfNone::Write)?;
        }
        Ok(())
    }

    fn end(self) -> Result<()> {
        SerializeStruct::end(self.structure)
    }
}

/// Makes serde write a variant's `None` as the entry of a map, in each way that it can.
fn write_variant_samples() {
    #[derive(Serialize)]
    enum Variant {
        Content(Option<()>),
    }

    #[derive(Serialize)]
    #[serde(tag = "tag")]
    enum Holder {
        Flattened {
            #[serde(flatten)]
            variant: Variant,
        },
        Inner(Variant),
    }

    for sample in [Holder::Flattened { variant: Variant::Content(None) }, Holder::Inner(Variant::Content(None))] {
        // Only the calls that it makes are of interest.
        let _ = super::to_value(sample);
    }
}
