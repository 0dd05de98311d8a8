//! Markup into structs and back.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::measure::{ROUNDS, Ratio, race, row};
use crate::mirror::{Fs, Library};
use crate::tokens::{Agreement, COUNT, Case, Pos, Token, library, tokens};

mod ranges {
    tei_fs::include_fsd!("ranges.xml");
}

mod rules {
    tei_fs::include_fsd!("rules.xml");
}

fn read<T: DeserializeOwned>(xml: &str) -> Vec<T> {
    tei_fs::from_str(xml).unwrap()
}

fn read_json<T: DeserializeOwned>(json: &str) -> Vec<T> {
    serde_json::from_str(json).unwrap()
}

pub fn read_beside_json(layout: &str, pretty: bool) {
    let tokens = tokens(COUNT);
    let xml = library(&tokens, pretty);
    let json = if pretty { serde_json::to_string_pretty(&tokens) } else { serde_json::to_string(&tokens) }.unwrap();
    assert!(read::<Token>(&xml) == tokens && read_json::<Token>(&json) == tokens);
    let times = race(ROUNDS, || read::<Token>(&xml), || read_json::<Token>(&json));
    row(&format!("markup into structs, {layout}"), &format!("serde_json, {layout}"), times, Ratio::AsMuch);
}

pub fn read_beside_quick_xml() {
    let tokens = tokens(COUNT);
    let xml = library(&tokens, false);
    let by_mirror =
        || Vec::from_iter(quick_xml::de::from_str::<Library<'_>>(&xml).unwrap().fs.into_iter().map(Fs::into_token));
    assert!(read::<Token>(&xml) == tokens && by_mirror() == tokens);
    row(
        "markup into structs, compact",
        "quick-xml's serde, then converted",
        race(ROUNDS, || read::<Token>(&xml), by_mirror),
        Ratio::AsFast,
    );
}

pub fn write_beside_json() {
    let tokens = tokens(COUNT);
    let ours = || tei_fs::to_string(&tokens).unwrap();
    let peer = || serde_json::to_string(&tokens).unwrap();
    assert!(read::<Token>(&ours()) == tokens && read_json::<Token>(&peer()) == tokens);
    row("structs into markup", "serde_json", race(ROUNDS, ours, peer), Ratio::AsMuch);
}

pub fn write_beside_quick_xml() {
    let tokens = tokens(COUNT);
    let xml = library(&tokens, false);
    let mirrored: Library<'_> = quick_xml::de::from_str(&xml).unwrap();
    let ours = || tei_fs::to_string(&tokens).unwrap();
    let peer = || quick_xml::se::to_string(&mirrored).unwrap();
    assert!(read::<Token>(&ours()) == tokens && read::<Token>(&peer()) == tokens);
    row("structs into markup", "quick-xml's serde, from ready mirror structs", race(ROUNDS, ours, peer), Ratio::AsFast);
}

fn generated<T: Serialize + DeserializeOwned>(job: &str) {
    let tokens = tokens(COUNT);
    let xml = library(&tokens, false);
    let json = serde_json::to_string(&tokens).unwrap();
    assert!(
        tei_fs::from_value::<Vec<Token>>(tei_fs::to_value(read::<T>(&xml)).unwrap()).unwrap()
            == read_json::<Token>(&json)
    );
    row(
        job,
        "serde_json into plain structs",
        race(ROUNDS, || read::<T>(&xml), || read_json::<Token>(&json)),
        Ratio::AsMuch,
    );
}

pub fn generated_with_ranges() {
    generated::<ranges::Token>("markup into generated types, with ranges and defaults");
}

pub fn generated_with_rules() {
    generated::<rules::Token>("markup into generated types, with ten constraints");
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Flattened {
    #[serde(rename = "@xml:id")]
    id: String,
    #[serde(rename = "@type")]
    type_name: String,
    form: String,
    lemma: String,
    #[serde(flatten)]
    grammar: Grammar,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Grammar {
    pos: Pos,
    case: Case,
    index: u32,
    proper: bool,
    agr: Agreement,
}

pub fn flattened() {
    let flatten = |Token { form, lemma, pos, case, index, proper, agr }| Flattened {
        id: format!("t{index}"),
        type_name: "Token".into(),
        form,
        lemma,
        grammar: Grammar { pos, case, index, proper, agr },
    };
    let tokens: Vec<Flattened> = tokens(COUNT).into_iter().map(flatten).collect();
    let xml = library(&tokens, false);
    let json = serde_json::to_string(&tokens).unwrap();
    assert!(read::<Flattened>(&xml) == tokens && read_json::<Flattened>(&json) == tokens);
    let times = race(ROUNDS, || read::<Flattened>(&xml), || read_json::<Flattened>(&json));
    row("markup into structs with `flatten` and two attributes", "serde_json with `flatten`", times, Ratio::AsMuch);
}
