//! One test for each thing that we assume about serde. If a new version changes one, its test fails.

use std::cell::Cell;
use std::collections::BTreeMap;

use serde::de::value::MapDeserializer;
use serde::de::{Deserializer, Error as _, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::recognise::{self, EXACT_JSON_NUMBER, Format};
use super::state::{self, UnknownFeatures};
use crate::error::{Error, Found, Wanted};

/// A deserializer that fails with what it makes of the first visitor that it is given.
struct Spy;

impl<'de> Deserializer<'de> for Spy {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        let kinds = [
            ("buffer", recognise::is_buffer::<V>()),
            ("struct", recognise::is_flattening_struct::<V>()),
            ("small", recognise::is_field_index::<V::Value>()),
        ];
        let names: Vec<&str> = kinds.into_iter().filter(|&(_, applies)| applies).map(|(name, _)| name).collect();
        Err(Error::custom(names.join(" ")))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for Spy {
    type Error = Error;

    fn next_key_seed<K: serde::de::DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Error> {
        seed.deserialize(Spy).map(Some)
    }

    fn next_value_seed<T: serde::de::DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, Error> {
        seed.deserialize(Spy)
    }
}

#[derive(Debug, Default, Deserialize, Serialize)]
struct Fields {
    #[serde(rename = "@n")]
    n: Option<String>,
    #[serde(deserialize_with = "Option::deserialize")]
    with: Option<u8>,
}

#[derive(Debug, Default, Deserialize, Serialize)]
struct Flattened {
    #[serde(flatten)]
    inner: Option<Fields>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Unit,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "tag")]
enum Tagged {
    Unit,
}

fn seen<T: for<'de> Deserialize<'de> + std::fmt::Debug>(spy: impl for<'de> Deserializer<'de, Error = Error>) -> String {
    T::deserialize(spy).unwrap_err().message().to_owned()
}

fn hints_of<T: for<'de> Deserialize<'de>>(entries: &[(&str, &str)]) -> state::Hints {
    state::attempting(UnknownFeatures::Offer, || {
        drop(T::deserialize(MapDeserializer::<_, Error>::new(entries.iter().copied())));
    })
    .1
    .hints
}

#[test]
fn the_visitors_that_buffer_are_named_content_visitor() {
    assert!(seen::<Untagged>(Spy).contains("buffer") && seen::<Tagged>(Spy).contains("buffer"));
    assert!(!seen::<String>(Spy).contains("buffer") && !seen::<Flattened>(Spy).contains("buffer"));
}

#[test]
fn a_struct_with_flattened_fields_has_a_visitor_named_so() {
    assert!(seen::<Flattened>(Spy).contains("struct") && !seen::<BTreeMap<String, Flattened>>(Spy).contains("struct"));
}

#[test]
fn only_the_key_of_a_struct_with_no_flattened_fields_is_small() {
    let keys = || serde::de::value::MapAccessDeserializer::new(Spy);
    assert!(seen::<Fields>(keys()).contains("small") && !seen::<Flattened>(keys()).contains("small"));
}

#[test]
fn a_flattened_field_is_named_by_an_unsized_str() {
    let of_fields = tei_fs::to_value(Flattened { inner: Some(Fields::default()) }).unwrap();
    let of_a_map = tei_fs::to_value(BTreeMap::from([("with", None::<u8>)])).unwrap();
    assert_eq!((of_fields.to_string(), of_a_map.to_string()), ("[]".into(), "[with: None[]]".into()));
}

#[test]
fn a_flattened_variant_is_written_from_a_line_of_its_own() {
    #[derive(Serialize)]
    enum Variant {
        Content(Option<u8>),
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
    for holder in [Holder::Flattened { variant: Variant::Content(None) }, Holder::Inner(Variant::Content(None))] {
        assert!(tei_fs::to_value(holder).unwrap().get("Content").is_some());
    }
}

#[test]
fn a_field_given_twice_is_heard_of_even_if_the_error_is_swallowed() {
    assert_eq!(hints_of::<Flattened>(&[("@n", "a"), ("@n", "a")]).claimed, ["@n"]);
}

#[test]
fn a_missing_field_with_its_own_function_is_heard_of() {
    assert_eq!(hints_of::<Fields>(&[]).last_missing, Some("with"));
}

#[test]
fn a_struct_with_flattened_fields_denies_an_unknown_one_in_words_that_we_know() {
    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Closed {
        #[serde(flatten)]
        _inner: Option<Fields>,
    }
    let error = Closed::deserialize(MapDeserializer::<_, Error>::new([("other", "a")].into_iter())).unwrap_err();
    assert_eq!(error.refusal().unwrap().0, Found::Feature("other".into()));
}

#[test]
fn visitors_describe_themselves_as_we_expect() {
    fn wanted<T: for<'de> Deserialize<'de> + std::fmt::Debug>() -> Option<Wanted> {
        T::deserialize(IntoDeserializer::<Error>::into_deserializer("x")).unwrap_err().refusal()?.1
    }
    assert_eq!(
        [wanted::<u32>(), wanted::<f64>(), wanted::<isize>(), wanted::<std::num::NonZeroU8>()],
        [Some(Wanted::Number); 4]
    );
    let unit = || IntoDeserializer::<Error>::into_deserializer(());
    assert_eq!(String::deserialize(unit()).unwrap_err().refusal().unwrap().1, Some(Wanted::Text));
    assert_eq!(
        [wanted::<Vec<u8>>(), wanted::<[u8; 1]>(), wanted::<bool>(), wanted::<()>()],
        [Some(Wanted::Sequence), Some(Wanted::Sequence), Some(Wanted::Truth), None]
    );
}

#[test]
fn formats_are_named_as_we_expect() {
    struct Asker(Cell<Option<Format>>);
    impl Serialize for Asker {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            self.0.set(Some(Format::of::<S, S::Error>()));
            serializer.serialize_unit()
        }
    }
    let asker = Asker(Cell::new(None));
    assert_eq!(serde_json::to_string(&asker).map(|_| asker.0.get()).unwrap(), Some(Format::JsonText));
    assert_eq!(serde_json::to_value(&asker).map(|_| asker.0.get()).unwrap(), Some(Format::NarrowIntegers));
    assert_eq!(rmp_serde::to_vec(&asker).map(|_| asker.0.get()).unwrap(), Some(Format::NarrowIntegers));
    assert_eq!(postcard::to_allocvec(&asker).map(|_| asker.0.get()).unwrap(), Some(Format::Opaque));
    assert_eq!(
        Format::of::<&mut serde_json::Deserializer<serde_json::de::StrRead<'_>>, serde_json::Error>(),
        Format::JsonText
    );
}

/// `.ci/run` also runs the standalone crate's tests with that feature on.
#[test]
fn an_exact_json_number_comes_as_a_map_with_a_reserved_key() {
    let exact = MapDeserializer::<_, Error>::new([(EXACT_JSON_NUMBER, "0.1")].into_iter());
    assert_eq!(crate::bridge::gather::from_json_shape(exact).unwrap(), 0.1.into());
}

#[test]
fn neither_a_panic_nor_a_nested_call_leaves_the_state_dirty() {
    let nested = || {
        state::asking(|| {
            state::offering(1.into(), || state::watching_identity(|| std::panic::resume_unwind(Box::new(()))))
        })
    };
    let (_, outer) = state::attempting(UnknownFeatures::PassOver, || {
        assert!(std::panic::catch_unwind(|| state::attempting(UnknownFeatures::Offer, nested)).is_err());
        assert!(state::passes_over_unknown() && !state::is_asked() && state::take_value().is_none());
        hints_of::<Fields>(&[]);
    });
    state::tell_identity(1);
    assert!(outer.hints.last_missing.is_none() && state::is_clean());
}
