//! Whatever serializes reads back equal.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::{collection, option};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tei_fs::{Bag, Fs, Not, OneOf, Pointer, Set, Shared, Symbol, Value};

use crate::support::{check, v};

/// Compares by `Debug`, which tells `-0.0` from `0.0` and finds `NaN` equal to itself.
#[track_caller]
fn round_trip<T: Serialize + DeserializeOwned + Debug>(value: &T) {
    let compact = tei_fs::to_string(value).unwrap();
    let pretty = tei_fs::to_string_pretty(value).unwrap();
    let mut bytes = Vec::new();
    tei_fs::to_writer(&mut bytes, value).unwrap();
    assert_eq!(bytes, compact.as_bytes());
    let reads = [
        tei_fs::from_str::<T>(&pretty),
        tei_fs::from_slice(&bytes),
        tei_fs::from_reader(&bytes[..]),
        tei_fs::from_value(tei_fs::to_value(value).unwrap()),
    ];
    for read in reads {
        assert_eq!(
            format!("{:?}", read.unwrap_or_else(|error| panic!("{error}\n{pretty}"))),
            format!("{value:?}"),
            "{pretty}"
        );
    }
}

macro_rules! data {
    ($($item:item)*) => { $(#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)] $item)* };
}

data! {
    struct Unit;
    struct Newtype(Option<i8>);
    #[serde(deny_unknown_fields)]
    struct Leaf { text: String, twice: Option<Option<u8>>, unit: Option<()>, #[serde(rename = "@xml:id")] id: Option<String> }
    #[serde(rename_all = "kebab-case")]
    enum External { JustUnit, Wrapped(Leaf), Plain(Option<String>), Pair(f64, Unit), Fields { inner: Option<Box<External>>, wrapped: Newtype } }
    #[serde(tag = "kind")]
    enum Internal { Unit, Wrapped(Leaf), Fields { external: External, items: Vec<Option<Option<bool>>> } }
    #[serde(tag = "t", content = "c")]
    enum Adjacent { Unit, Plain(Option<i64>), Pair(char, String), Fields { internal: Internal } }
    #[serde(untagged)]
    enum Untagged { Unit, Integer(i64), Float(f64), Text(String), List(Vec<Untagged>), Leaf(Leaf), Fields { adjacent: Adjacent } }
    struct Inner { external: External, optional: Option<String> }
    struct Flat { #[serde(rename = "@n")] n: Option<String>, #[serde(flatten)] inner: Inner, #[serde(flatten)] rest: BTreeMap<String, Option<i8>> }
    struct Wide { big: u128, small: i128, single: f32, keys: BTreeMap<i8, ()>, sorted: BTreeSet<u8>, flat: Flat, untagged: Untagged }
    struct Wrapped {
        symbol: Symbol, set: Set<u8>, bag: Bag<Not<String>>, choice: Option<OneOf<Option<Leaf>>>, shared: Option<Shared<Option<u8>>>, pointer: Pointer,
    }
    struct Flattened<T> { #[serde(flatten)] inner: T }
}

fn text() -> impl Strategy<Value = String> + Clone {
    let pieces =
        select(&["", " ", "\r", "\n", "\t", "]]>", "&amp;", "<", "\"", "'", "a", "@b", "ž𐌰", "\u{FEFF}", "\u{85}"][..]);
    collection::vec(pieces, 0..3).prop_map(|pieces| pieces.concat())
}

fn float() -> impl Strategy<Value = f64> {
    prop_oneof![select(&[-0.0, f64::NAN, f64::INFINITY, 3.0, 1e21, 5e-324][..]), any::<f64>()]
}

fn leaf() -> BoxedStrategy<Leaf> {
    (text(), any::<(Option<Option<u8>>, Option<()>)>(), option::of(text()))
        .prop_map(|(text, (twice, unit), id)| Leaf { text, twice, unit, id })
        .boxed()
}

fn external() -> BoxedStrategy<External> {
    let flat = prop_oneof![
        Just(External::JustUnit),
        leaf().prop_map(External::Wrapped),
        option::of(text()).prop_map(External::Plain),
        float().prop_map(|float| External::Pair(float, Unit)),
    ];
    let nest = |inner| {
        (option::of(inner), any::<Option<i8>>())
            .prop_map(|(inner, number)| External::Fields { inner: inner.map(Box::new), wrapped: Newtype(number) })
    };
    flat.prop_recursive(2, 4, 1, nest).boxed()
}

fn untagged() -> BoxedStrategy<Untagged> {
    let fields = (external(), collection::vec(any::<Option<Option<bool>>>(), 0..3))
        .prop_map(|(external, items)| Internal::Fields { external, items });
    let internal = prop_oneof![Just(Internal::Unit), leaf().prop_map(Internal::Wrapped), fields];
    let adjacent = prop_oneof![
        Just(Adjacent::Unit),
        any::<Option<i64>>().prop_map(Adjacent::Plain),
        (select(&[' ', '\r', '𐌰'][..]), text()).prop_map(|(character, text)| Adjacent::Pair(character, text)),
        internal.prop_map(|internal| Adjacent::Fields { internal }),
    ];
    let flat = prop_oneof![
        1 => Just(Untagged::Unit),
        1 => any::<i64>().prop_map(Untagged::Integer),
        1 => float().prop_map(Untagged::Float),
        1 => text().prop_map(Untagged::Text),
        1 => leaf().prop_map(Untagged::Leaf),
        5 => adjacent.prop_map(|adjacent| Untagged::Fields { adjacent }),
    ];
    flat.prop_recursive(1, 3, 2, |inner| collection::vec(inner, 0..3).prop_map(Untagged::List)).boxed()
}

#[test]
fn the_whole_data_model_reads_back_equal() {
    let rest = collection::btree_map(text(), any::<Option<i8>>(), 0..3);
    let flat = (option::of(text()), external(), option::of(text()), rest);
    let flat = flat.prop_map(|(n, external, optional, rest)| Flat { n, inner: Inner { external, optional }, rest });
    let numbers =
        (prop_oneof![Just(u128::MAX), any::<u128>()], any::<(i128, f32)>(), collection::btree_set(any::<u8>(), 0..3));
    check(500, (numbers, flat, untagged()), |((big, (small, single), sorted), flat, untagged)| {
        round_trip(&untagged);
        round_trip(&flat.inner.external);
        round_trip(&Wide {
            big,
            small,
            single,
            keys: sorted.iter().map(|&key| (key as i8, ())).collect(),
            sorted,
            flat,
            untagged,
        });
    });
}

#[test]
fn wrappers_read_back_equal_also_from_json_and_from_serdes_buffer() {
    let choice = option::of(collection::vec(option::of(leaf()), 1..3));
    check(
        300,
        (
            text(),
            collection::vec(any::<u8>(), 0..3),
            collection::vec(text(), 0..3),
            choice,
            any::<Option<Option<u8>>>(),
        ),
        |(symbol, set, bag, choice, shared)| {
            let bag = bag.into_iter().map(Not).collect();
            let choice = choice.map(OneOf::from);
            let shared = shared.map(Shared::new);
            let wrapped =
                Wrapped { symbol: symbol.into(), set: set.into(), bag, choice, shared, pointer: "#nowhere".into() };
            round_trip(&wrapped);
            round_trip(&Flattened { inner: wrapped.clone() });
            // JSON cannot tell `Some(None)` from `None`.
            let plain = Wrapped { shared: Some(Shared::new(Some(1))), choice: Some([None, None].into()), ..wrapped };
            assert_eq!(serde_json::from_str::<Wrapped>(&serde_json::to_string(&plain).unwrap()).unwrap(), plain);
        },
    );
}

#[test]
fn a_value_is_a_field_like_any_other() {
    data! { struct Holder { value: Value, other: Option<Value> } }
    for notation in ["t[a: #1 sg, b: #1]", "{a, 1..2}", "_", "None[]", "~x", "t[]"] {
        let holder = Holder { value: v(notation), other: Some(v(notation)) };
        round_trip(&holder);
        round_trip(&Flattened { inner: holder });
    }
    round_trip(&Flattened { inner: "t[a: sg, b: {1}]".parse::<Fs>().unwrap() });
}

#[test]
fn an_option_with_its_own_functions_may_be_left_out() {
    mod doubled {
        pub fn serialize<S: serde::Serializer>(number: &Option<u8>, serializer: S) -> Result<S::Ok, S::Error> {
            serde::Serialize::serialize(&number.map(|number| number * 2), serializer)
        }

        pub fn deserialize<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<u8>, D::Error> {
            <Option<u8> as serde::Deserialize>::deserialize(deserializer).map(|number| number.map(|number| number / 2))
        }
    }
    data! { struct Custom { #[serde(with = "doubled")] number: Option<u8>, #[serde(skip)] skipped: u8, #[serde(default, alias = "m")] n: u8 } }
    round_trip(&[None, Some(4)].map(|number| Custom { number, skipped: 0, n: 1 }));
}

#[test]
fn what_could_not_read_back_fails_with_a_reason() {
    data! {
        struct Typed { #[serde(rename = "@type")] name: String }
        enum Holder { Variant(Typed), Zero { _0: u8 } }
        struct Twice { a: u8, #[serde(flatten)] rest: BTreeMap<String, u8> }
    }
    let failures = [
        (tei_fs::to_string("\u{1}"), "U+0001"),
        (tei_fs::to_string(&BTreeMap::from([((1, 2), 3)])), "key"),
        (tei_fs::to_string(&OneOf::<u8>::from([])), "at least one"),
        (tei_fs::to_string(&OneOf::new(OneOf::from([1, 2]))), "only member"),
        (tei_fs::to_string(&Holder::Variant(Typed { name: "t".into() })), "@type"),
        (tei_fs::to_string(&Holder::Zero { _0: 0 }), "_0"),
        (tei_fs::to_string(&Twice { a: 1, rest: [("a".into(), 2)].into() }), "twice"),
    ];
    for (outcome, words) in failures {
        assert!(outcome.as_ref().unwrap_err().message().contains(words), "{outcome:?}");
    }
}
