//! The mapping from serde's data model to feature values.
//!
//! A *holder* is a structure that is written only to hold one value in its feature `_0`: a newtype or
//! tuple variant, or a `Some` whose content could be taken for `None`.

use serde::Serialize;
use tei_fs_core::internal::markers::{self, CONTENT, Marker};
use tei_fs_core::internal::{Group, Head, MarkupWriter, Sink, ValueBuilder, deeper, state};
use tei_fs_core::{Error, Org, Result, Value};

use super::compound::{Compound, Entries};

/// Where the encoder's calls go.
pub trait Output {
    type Sink: Sink;

    fn sink(&mut self) -> &mut Self::Sink;

    /// Called after each value.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

impl Output for &mut MarkupWriter {
    type Sink = MarkupWriter;

    #[inline]
    fn sink(&mut self) -> &mut MarkupWriter {
        self
    }
}

impl Output for &mut ValueBuilder {
    type Sink = ValueBuilder;

    fn sink(&mut self) -> &mut ValueBuilder {
        self
    }
}

/// An enum's name and a variant's.
pub(super) type Variant = (&'static str, &'static str);

/// What is known about the next value before it shows what it is.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub if_none: IfNone,
    /// How many `Some`s it lies in. They are written only if it could be taken for `None`.
    somes: usize,
    /// It is the content of this variant.
    variant: Option<Variant>,
    role: Role,
    /// It is the one member of a `OneOf`, which is written without its `vAlt`.
    is_only_alternative: bool,
    /// It goes where only a structure may stand, so a unit variant is written as an empty one.
    wants_structure: bool,
}

/// What becomes of a value that is `None`.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum IfNone {
    #[default]
    Write,
    /// It is a struct's field, so its feature is left out.
    LeaveOut,
}

/// What a wrapper wants of the value in it.
#[derive(Clone, Copy, Default, PartialEq)]
enum Role {
    #[default]
    None,
    Whole,
    Symbol,
    Pointer,
    Group(Group),
}

pub struct Encoder<O> {
    pub(super) output: O,
    pub(super) context: Context,
    /// Whether the last field was `None`.
    pub(super) is_left_out: bool,
    /// While this is set nothing is written, and only a value that could be taken for `None` succeeds.
    is_probing: bool,
    /// How many structures and groups are open.
    pub(super) depth: usize,
}

impl<O: Output> Encoder<O> {
    pub(crate) fn new(output: O) -> Self {
        Self { output, context: Context::default(), is_left_out: false, is_probing: false, depth: 0 }
    }

    /// An encoder of a value that is to be a structure.
    pub(crate) fn for_structure(output: O) -> Self {
        Self { context: Context { wants_structure: true, ..Context::default() }, ..Self::new(output) }
    }

    /// Serializes a part. Asking for room on the stack takes time, so only every few levels do.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn part<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.depth += 1;
        let outcome =
            if self.depth.is_multiple_of(4) { self.part_with_room(value) } else { value.serialize(&mut *self) };
        self.depth -= 1;
        outcome
    }

    #[inline(never)]
    fn part_with_room<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        deeper(|| value.serialize(self))
    }

    #[inline]
    pub(super) fn sink(&mut self) -> &mut O::Sink {
        self.output.sink()
    }

    fn begin_variant(&mut self, (name, variant): Variant) -> Result<()> {
        self.sink().begin_structure(Some(variant))?;
        self.sink().set_attribute("n", Some(&format!("{name}::{variant}")))
    }

    fn begin_holder(&mut self, variant: Variant) -> Result<()> {
        self.begin_variant(variant)?;
        self.sink().begin_feature(CONTENT)
    }

    /// Starts a value, and returns how many holders it lies in.
    #[inline]
    fn begin(&mut self) -> Result<usize> {
        if self.is_probing {
            // The probe has its answer: this value cannot be taken for `None`.
            return Err(Error::data(String::new()));
        }
        let Some(variant) = std::mem::take(&mut self.context).variant else { return Ok(0) };
        self.begin_holder(variant)?;
        Ok(1)
    }

    #[inline]
    pub(super) fn end(&mut self, holders: usize) -> Result<()> {
        for _ in 0..holders {
            self.sink().end_feature();
            self.sink().end();
        }
        self.output.flush()
    }

    #[inline]
    fn leaf(&mut self, write: impl FnOnce(&mut O::Sink) -> Result<()>) -> Result<()> {
        let holders = self.begin()?;
        write(self.sink())?;
        self.end(holders)
    }

    /// Writes a value that could be taken for `None`, with the `Some`s around it.
    fn none_like(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.is_probing {
            return Ok(());
        }
        let somes = self.context.somes;
        let holders = self.begin()?;
        for _ in 0..somes {
            self.begin_holder(("Option", markers::SOME))?;
        }
        write(self)?;
        self.end(holders + somes)
    }

    fn empty_structure(&mut self, type_name: Option<&str>, n: Option<&str>) -> Result<()> {
        self.none_like(|this| {
            this.sink().begin_structure(type_name)?;
            this.sink().set_attribute("n", n)?;
            this.sink().end();
            Ok(())
        })
    }

    /// A derived enum gives the type that it declares for the variant, where serde gives the enum's name.
    #[inline(never)]
    fn unit_variant_as_structure(&mut self, name: &str, variant: &str) -> Result<()> {
        let is_derived = self.context.role == Role::Whole;
        self.leaf(|sink| {
            if is_derived {
                sink.begin_structure(Some(name))?;
            } else {
                sink.begin_structure(Some(variant))?;
                sink.set_attribute("n", Some(&format!("{name}::{variant}{}", markers::UNIT)))?;
            }
            sink.end();
            Ok(())
        })
    }

    fn whole(&mut self, value: &Value) -> Result<()> {
        let root = value.view().node();
        if *root.head() == Head::Alternation {
            self.refuse_lone_alternative()?;
        }
        if *root.head() == Head::Any || matches!(Marker::of(root), Some(Marker::None | Marker::Some(_) | Marker::Unit))
        {
            return self.none_like(|this| this.sink().value(value));
        }
        self.leaf(|sink| sink.value(value))
    }

    fn refuse_lone_alternative(&self) -> Result<()> {
        if self.context.is_only_alternative {
            return Err(Error::data(
                "an alternation cannot be the only member of a `OneOf`: it would read back as its members",
            ));
        }
        Ok(())
    }

    /// Serializes what a wrapper holds, having told it that the format is ours.
    fn wrapped<T: Serialize + ?Sized>(&mut self, role: Role, wrapper: &T) -> Result<()> {
        self.context.role = role;
        let (outcome, was_answered) = state::asking(|| wrapper.serialize(&mut *self));
        if !was_answered {
            return Err(Error::data(
                "serde buffers the fields of a flattened or inner enum, which this type cannot pass through",
            ));
        }
        outcome
    }

    fn negation<T: Serialize + ?Sized>(&mut self, wrapper: &T) -> Result<()> {
        let holders = self.begin()?;
        self.sink().begin_group(Group::Negation)?;
        deeper(|| self.wrapped(Role::None, wrapper))?;
        self.sink().end();
        self.end(holders)
    }

    /// Writes a `Shared`. A first pass that writes nothing finds its identity, and whether it is like `None`.
    fn shared<T: Serialize + ?Sized>(&mut self, wrapper: &T) -> Result<()> {
        let context = std::mem::take(&mut self.context);
        let was_probing = std::mem::replace(&mut self.is_probing, true);
        let (probe, identity) = state::watching_identity(|| deeper(|| wrapper.serialize(&mut *self)));
        self.context = context;
        self.is_probing = was_probing;
        if was_probing {
            return probe;
        }
        let write_label = |this: &mut Self| {
            if let Some(identity) = identity {
                let is_new = this.sink().begin_label(identity)?;
                if !is_new {
                    return Ok(());
                }
            }
            this.context.is_only_alternative = context.is_only_alternative;
            deeper(|| wrapper.serialize(&mut *this))?;
            if identity.is_some() {
                this.sink().end();
            }
            Ok(())
        };
        if probe.is_ok() {
            return self.none_like(write_label);
        }
        let holders = self.begin()?;
        write_label(self)?;
        self.end(holders)
    }

    #[inline]
    fn structure(&mut self, type_name: Option<&str>) -> Result<Compound<'_, O>> {
        let holders = self.begin()?;
        self.sink().begin_structure(type_name)?;
        if type_name == Some(markers::NONE) {
            self.sink().set_attribute("n", type_name)?;
        }
        Ok(Compound { holders, ..Compound::new(self) })
    }

    fn variant(&mut self, variant: Variant) -> Result<Compound<'_, O>> {
        let holders = self.begin()?;
        self.begin_variant(variant)?;
        Ok(Compound { holders, variant: Some(variant.1), ..Compound::new(self) })
    }

    /// Makes the next value the content of a variant, inside any that is pending. Also returns how many holders
    /// that has opened.
    fn in_variant<T>(&mut self, variant: Variant, then: impl FnOnce(&mut Self) -> Result<T>) -> Result<(usize, T)> {
        let holders = self.begin()?;
        self.context.variant = Some(variant);
        deeper(|| then(self)).map(|outcome| (holders, outcome))
    }

    /// Serializes the content of a `Some` or a newtype. A pending variant gets its holder first, since only a
    /// struct that lies directly in a variant lends it its fields.
    fn through<T: Serialize + ?Sized>(&mut self, value: &T, change: impl FnOnce(&mut Context)) -> Result<()> {
        let holders = if self.context.variant.is_some() { self.begin()? } else { 0 };
        self.context.if_none = IfNone::Write;
        change(&mut self.context);
        value.serialize(&mut *self)?;
        if holders > 0 { self.end(holders) } else { Ok(()) }
    }
}

macro_rules! serialize_numbers {
    ($($method:ident($number:ty))*) => {$(
        #[inline]
        fn $method(self, number: $number) -> Result<()> {
            self.leaf(|sink| sink.number(number.into()))
        }
    )*};
}

impl<'a, O: Output> serde::Serializer for &'a mut Encoder<O> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Compound<'a, O>;
    type SerializeTuple = Compound<'a, O>;
    type SerializeTupleStruct = Compound<'a, O>;
    type SerializeTupleVariant = Compound<'a, O>;
    type SerializeMap = Entries<'a, O>;
    type SerializeStruct = Compound<'a, O>;
    type SerializeStructVariant = Compound<'a, O>;

    serialize_numbers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_f32(f32) serialize_f64(f64)
    }

    #[inline]
    fn serialize_bool(self, truth: bool) -> Result<()> {
        self.leaf(|sink| sink.binary(truth))
    }

    fn serialize_char(self, character: char) -> Result<()> {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<()> {
        match self.context.role {
            Role::Symbol => self.leaf(|sink| sink.symbol(text)),
            Role::Pointer => self.leaf(|sink| sink.value(&Value::pointer(text))),
            _ => self.leaf(|sink| sink.string(text)),
        }
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        self.collect_seq(bytes)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        if self.context.if_none == IfNone::LeaveOut {
            self.is_left_out = true;
            return Ok(());
        }
        self.empty_structure(Some(markers::NONE), None)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.through(value, |context| context.somes += 1)
    }

    fn serialize_unit(self) -> Result<()> {
        // A `Value` poses as a unit, and passes itself beside serde's data model.
        if self.context.role == Role::Whole
            && let Some(value) = state::take_value()
        {
            return self.whole(&value);
        }
        self.empty_structure(None, Some(markers::UNIT))
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<()> {
        self.empty_structure(Some(name), Some(markers::UNIT))
    }

    #[inline]
    fn serialize_unit_variant(self, name: &'static str, _: u32, variant: &'static str) -> Result<()> {
        if self.context.wants_structure {
            return self.unit_variant_as_structure(name, variant);
        }
        self.leaf(|sink| sink.symbol(variant))
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &'static str, value: &T) -> Result<()> {
        match name {
            _ if !name.starts_with('$') => self.through(value, |_| {}),
            markers::SYMBOL => self.through(value, |context| context.role = Role::Symbol),
            markers::SET => self.through(value, |context| context.role = Role::Group(Group::Collection(Org::Set))),
            markers::BAG => self.through(value, |context| context.role = Role::Group(Group::Collection(Org::Bag))),
            markers::POINTER => self.wrapped(Role::Pointer, value),
            markers::ONE_OF => {
                self.refuse_lone_alternative()?;
                self.wrapped(Role::Group(Group::Alternation), value)
            }
            markers::NOT => self.negation(value),
            markers::SHARED => self.shared(value),
            state::VALUE => self.wrapped(Role::Whole, value),
            _ => self.through(value, |_| {}),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let (holders, ()) = self.in_variant((name, variant), |this| value.serialize(this))?;
        self.end(holders)
    }

    fn serialize_seq(self, len: Option<usize>) -> Result<Compound<'a, O>> {
        let group = if let Role::Group(group) = self.context.role { group } else { Group::Collection(Org::List) };
        match (group, len) {
            (Group::Alternation, Some(0)) => return Err(Error::data("a `OneOf` needs at least one member")),
            (Group::Alternation, Some(1)) => {
                let holders = if self.context.variant.is_some() { self.begin()? } else { 0 };
                let context = Context {
                    somes: self.context.somes,
                    wants_structure: self.context.wants_structure,
                    is_only_alternative: true,
                    ..Context::default()
                };
                return Ok(Compound { holders, only_member: Some(context), ..Compound::new(self) });
            }
            _ => {}
        }
        let holders = self.begin()?;
        self.sink().begin_group(group)?;
        Ok(Compound { holders, ..Compound::new(self) })
    }

    fn serialize_tuple(self, len: usize) -> Result<Compound<'a, O>> {
        self.serialize_seq(Some(len))
    }

    fn serialize_tuple_struct(self, _: &'static str, len: usize) -> Result<Compound<'a, O>> {
        self.serialize_seq(Some(len))
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        len: usize,
    ) -> Result<Compound<'a, O>> {
        let (outer, inner) =
            self.in_variant((name, variant), |this| this.serialize_seq(Some(len)).map(|list| list.holders))?;
        Ok(Compound { holders: outer + inner, ..Compound::new(self) })
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Entries<'a, O>> {
        self.structure(None).map(Entries::new)
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Compound<'a, O>> {
        match self.context.variant.take() {
            Some(variant) => self.variant(variant),
            None => self.structure(Some(name)),
        }
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<'a, O>> {
        self.variant((name, variant))
    }
}
