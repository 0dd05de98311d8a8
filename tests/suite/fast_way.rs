//! The fast path and the general path agree on values, warnings, errors and positions.

use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use tei_fs::Limits;

use crate::support::{check_valid, markup};
use crate::ways::assert_both_ways_agree;

const ODD_VALUES: &[&str] = &[
    "«\"ž 🐦\"»",
    "«-0»",
    "«1.50»",
    "«<1, 2>»",
    "«{x, x}»",
    "«x | y»",
    "«[]»",
    "«None[]»",
    " 1 ",
    "x",
    "",
    "«~x»",
    "«99999999999999999999»",
];
const SLIPS: &[&str] = &[
    " ",
    "\t",
    "\r",
    "\r\n",
    "ž",
    "\u{FFFF}",
    "\u{1}",
    "&amp;",
    "&",
    "<",
    ">",
    "\"",
    "'",
    "/",
    ":",
    "<!---->",
    "]]>",
    " n=\"1\"",
    "<f name=\"a\">y</f>",
    "</f>",
];

fn structure(depth: u32) -> BoxedStrategy<String> {
    let value = |common: &'static [&'static str]| {
        prop_oneof![12 => select(common), 1 => select(ODD_VALUES)].prop_map(String::from)
    };
    let inner = if depth == 0 { Just("«t[]»".to_owned()).boxed() } else { structure(depth - 1) };
    let attributes = select(&[" type=\"t\"", " type=\"t\"", " type=\"t\" xml:id=\"i\"", "", " n=\"3\" type=\"t\""][..]);
    (
        attributes,
        subsequence(&[0, 1, 2, 3][..], 0..=4).prop_shuffle(),
        value(&["«x»", "«y»", "«y»"]),
        value(&["«1»", "«2»", "«3»"]),
        value(&["«-»", "«-»", "«+»"]),
        inner,
    )
        .prop_map(|(attributes, order, a, b, c, d)| {
            let features = order.into_iter().map(|index: usize| {
                format!("¶<f name=\"{}\">{}</f>", ["a", "b", "c", "d"][index], [&a, &b, &c, &d][index])
            });
            format!("<fs{attributes}>{}¶</fs>", String::from_iter(features))
        })
        .boxed()
}

#[test]
fn both_paths_agree_on_common_markup_and_on_slips_in_it() {
    let slips = prop_oneof![Just(Vec::new()), prop::collection::vec((any::<Index>(), select(SLIPS), 0..2usize), 1..3)];
    let frames = select(
        &[
            "§",
            "<fvLib>¶§¶§</fvLib>",
            "<fvLib><fs><!----></fs>§</fvLib>",
            "<fvLib>§<fs><!----></fs></fvLib>",
            "<s>¶<w n=\"ž\">a§</w><w ana=\"#i\">b</w></s>",
            "<vColl>§</vColl>",
        ][..],
    );
    let limits = prop_oneof![6 => Just(Limits::default()), 1 => (1..4usize).prop_map(|depth| Limits::default().depth(depth)), 1 => (1..6usize).prop_map(|nodes| Limits::default().nodes(nodes))];
    check_valid(
        1500,
        8,
        (structure(1), frames, select(&["", "\n  ", "\r\n\t"][..]), slips, limits),
        |(structure, frame, gap, slips, limits)| {
            let mut xml = markup(&frame.replace('§', &structure).replace('¶', gap));
            for (at, slip, replaced) in slips {
                let start = xml.floor_char_boundary(at.index(xml.len()));
                xml.replace_range(start..xml.ceil_char_boundary(start + replaced), slip);
            }
            assert_both_ways_agree(xml.as_bytes(), limits)
        },
    );
}

#[test]
fn a_buffered_value_keeps_its_kind_after_a_structure_that_took_the_general_path() {
    #[derive(serde::Deserialize)]
    struct Open {
        #[serde(flatten)]
        rest: std::collections::BTreeMap<String, tei_fs::Value>,
    }
    let xml = markup(r#"<fvLib><fs><!----><f name="a">«"x"»</f></fs><fs><f name="a">«x»</f></fs></fvLib>"#);
    let read: Vec<Open> = tei_fs::from_str(&xml).unwrap();
    assert_eq!(Vec::from_iter(read.iter().map(|open| open.rest["a"].to_string())), ["\"x\"", "x"]);
}

/// The fast path keeps a table of short lists of short words and of one interval, and asks the range about the rest.
#[test]
fn both_paths_agree_at_the_edges_of_ranges() {
    #[derive(Debug, tei_fs::FeatureStructure)]
    struct Edges {
        #[fs(range = "a | abcdefgh | abcdefghijklmno | abcdefghijklmnop")]
        few: Option<tei_fs::Symbol>,
        #[fs(range = "a | b | c | d | e | f | g | h | i | j | k | l | m | n | o | p | q")]
        many: Option<tei_fs::Symbol>,
        #[fs(range = "~\"a\"")]
        text: Option<String>,
        #[fs(range = "int(-2..2)")]
        span: Option<i8>,
        #[fs(range = "1 | int(4..5)")]
        spans: Option<i8>,
        #[fs(range = "+")]
        truth: Option<bool>,
    }
    let cases: [(&str, &[&str], &[&str]); 6] = [
        ("few", &["a", "abcdefgh", "abcdefghijklmno", "abcdefghijklmnop"], &["aa", "abcdefghijklmn", "\"a\""]),
        ("many", &["a", "q"], &["r", "\"q\""]),
        ("text", &["\"b\""], &["\"a\"", "b"]),
        ("span", &["-2", "2"], &["-3", "3"]),
        ("spans", &["1", "5"], &["2", "6"]),
        ("truth", &["+"], &["-"]),
    ];
    for (name, inside, outside) in cases {
        for value in inside.iter().chain(outside) {
            let xml = markup(&format!(r#"<fvLib><fs type="Edges"><f name="{name}">«{value}»</f></fs></fvLib>"#));
            let [fast, general] = [Limits::default(), Limits::default().general_way_only()].map(|limits| {
                tei_fs::Deserializer::from_str(&xml)
                    .with_options(tei_fs::Options::new().limits(limits))
                    .read::<Vec<Edges>>()
            });
            assert_eq!(fast.is_ok(), inside.contains(value), "{xml}");
            assert_eq!(format!("{fast:?}"), format!("{general:?}"));
        }
    }
}
