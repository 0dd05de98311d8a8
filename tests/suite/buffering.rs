//! Where serde buffers, a struct reads as it does by itself.

use std::fmt::Debug;

use proptest::sample::select;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tei_fs::{Value, from_str, to_string};

use crate::support::{check_valid, markup};

macro_rules! data {
    ($($item:item)*) => { $(#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)] $item)* };
}

data! {
    struct Flattened<T> { #[serde(flatten)] inner: T }
    #[serde(tag = "kind")] enum Internal<T> { Only(T) }
    #[serde(untagged)] enum Untagged<T> { Only(T) }
    struct Fields<A, F> { #[serde(rename = "@n")] n: Option<A>, a: F, b: Option<F> }
    enum Case { Nom, Acc }
    enum Note { Gloss(Option<String>) }
    struct Score { score: f64 }
}

const VALUES: &[&str] = &["3", "«3»", "«0.5»", "true", "«+»", "Nom", "«Acc»", "«\"3\"»", "«<1, 2>»", "«<Nom>»", ""];

/// Says whether the plain struct could be read.
fn reads_alike<T: Clone + Debug + PartialEq + Serialize + DeserializeOwned>(attribute: &str, features: &str) -> bool {
    let xml = markup(&format!("<fs{attribute}><f name='kind'>Only</f>{features}</fs>"));
    let plain = from_str::<T>(&xml).ok();
    let flattened = from_str::<Flattened<T>>(&xml).map(|read| read.inner);
    let twice = from_str::<Flattened<Flattened<T>>>(&xml).map(|read| read.inner.inner);
    let internal = from_str::<Internal<T>>(&xml).map(|Internal::Only(read)| read);
    for read in [flattened, twice, internal] {
        // Bare text and a symbol of one spelling look alike in the buffer, so a `Value` cannot take either.
        if features.matches("Nom").count() == 2
            && read.as_ref().is_err_and(|error| error.message().contains("both look like"))
        {
            return false;
        }
        assert_eq!(read.as_ref().ok(), plain.as_ref(), "{xml} as {}: {read:?}", std::any::type_name::<T>());
    }
    // An untagged enum swallows the errors that would say what is wanted, so it may fail instead. Nor
    // can it be learned which of two empty features is to be `""`; the manual says so.
    if let Ok(Untagged::Only(read)) = from_str::<Untagged<T>>(&xml)
        && xml.matches("'></f>").count() < 2
    {
        assert_eq!(Some(read), plain, "{xml}");
    }
    let Some(plain) = plain else { return false };
    let wrapped = (Flattened { inner: plain.clone() }, Internal::Only(plain.clone()), Untagged::Only(plain));
    assert_eq!(from_str(&to_string(&wrapped).unwrap()).ok(), Some(wrapped), "{xml}");
    true
}

#[test]
fn a_wrapped_struct_reads_like_the_plain_one() {
    macro_rules! types {
        ($($attribute:ty: $($field:ty),*;)*) => { [$($(reads_alike::<Fields<$attribute, $field>> as fn(&str, &str) -> bool),*),*] };
    }
    let types = types!(u32: u32, String, Vec<u8>; String: f64, Case, Vec<Case>; bool: bool, Vec<String>; f64: Value, Option<i8>; Case: Vec<bool>;);
    let attributes = select(&["", "", " n='3'", " n='true'", " n='Nom'", " xml:id='a' n='1'"][..]);
    check_valid(
        2500,
        8,
        (0..types.len(), attributes, select(VALUES), proptest::option::of(select(VALUES))),
        |(index, attribute, a, b)| {
            types[index](
                attribute,
                &format!("<f name='a'>{a}</f>{}", b.map(|b| format!("<f name='b'>{b}</f>")).unwrap_or_default()),
            )
        },
    );
}

#[test]
fn a_flattened_variant_that_holds_none_is_written() {
    let note = Flattened { inner: Note::Gloss(None) };
    assert_eq!(from_str::<Flattened<Note>>(&to_string(&note).unwrap()).unwrap(), note);
}

#[test]
fn an_error_in_a_tagged_enum_has_its_line_and_path() {
    let error = from_str::<Internal<Score>>("<fs><f name='kind'>Only</f>\n<f name='score'>high</f></fs>").unwrap_err();
    assert_eq!((error.line(), error.path()), (2, &["score".to_owned()][..]));
}

#[test]
fn an_f32_survives_the_buffer() {
    // The shortest digits of the first two, read as an `f64` and then narrowed, give another `f32`.
    for float in [7.038531e-26, -7.038531e-26, 0.1, f32::MAX, f32::MIN_POSITIVE, 1e-45] {
        let fields = Fields { n: Some(float), a: float, b: None };
        assert_eq!(from_str::<Fields<f32, f32>>(&to_string(&fields).unwrap()).unwrap(), fields);
        let wrapped = (Flattened { inner: fields.clone() }, Internal::Only(fields.clone()), Untagged::Only(fields));
        assert_eq!(from_str(&to_string(&wrapped).unwrap()).ok(), Some(wrapped));
    }
    assert_eq!(tei_fs::to_value(0.1f32).unwrap().to_string(), "0.1");
}

#[test]
fn a_number_past_every_float_is_not_read_as_infinity() {
    for (attribute, value) in [("", "«1e400»"), ("", "1e400"), (" n='1e400'", "«1»")] {
        assert!(!reads_alike::<Fields<f64, f64>>(attribute, &format!("<f name='a'>{value}</f>")));
    }
    assert!(reads_alike::<Fields<f64, Value>>("", "<f name='a'>«1e400»</f>"));
}
