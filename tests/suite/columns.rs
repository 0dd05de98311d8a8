//! Words as rows of cells.

use tei_fs::Document;
use tei_fs::corpus::{ColumnFinder, Columns};

use crate::support::markup;

/// The rows of a table, with `;` between the cells.
fn rows(document: &Document, mut columns: Columns) -> Vec<String> {
    document.words().map(|word| columns.cells(&word).join(";")).collect()
}

const CLASHING_NAMES: &str = "<s xml:id='s'><w xml:id='a' id='x' pos='NN' msd='Case=Acc,Dat'>one«t[pos: noun, id: 7]»</w> \
    <w file='f' msd='Ncn'>two«[pos: verb, fs: y, msd: [Case: Nom], agr: [n: sg | pl]]»</w></s>";

#[test]
fn a_bare_name_is_the_attribute_or_else_the_feature() {
    let document = Document::parse(&markup(CLASHING_NAMES)).unwrap();
    let columns = Columns::new(["id", "pos", "fs:pos", "@file", "fs", "msd.Case", "agr.n", "none"]).unwrap();
    assert_eq!(rows(&document, columns.clone()), ["a;NN;noun;;t;Acc|Dat;;", ";verb;verb;f;;Nom;sg|pl;"]);
    assert!(columns.unfilled().eq(["none"]));
    assert_eq!(document.words().next().unwrap().cell("fs:id").unwrap(), "7");
}

#[test]
fn found_columns_show_each_attribute_and_feature_once() {
    let document = Document::parse(&markup(CLASHING_NAMES)).unwrap();
    let mut finder = ColumnFinder::new();
    for word in document.words() {
        let mut later = ColumnFinder::new();
        later.see(&word);
        finder.merge(later);
    }
    assert_eq!(
        Vec::from_iter(finder.columns().names()).join(";"),
        "file;sentence;id;text;@id;pos;msd.Case;@file;msd;fs;fs:pos;fs:id;fs:fs;fs:msd.Case;agr.n"
    );
    assert_eq!(
        rows(&document, finder.columns()),
        [";s;a;one;x;NN;Acc|Dat;;;t;noun;7;;;", ";s;;two;;;;f;Ncn;;verb;;y;Nom;sg|pl"]
    );
}

#[cfg(feature = "derive")]
#[test]
fn a_field_for_an_attribute_gets_the_words() {
    #[derive(tei_fs::FeatureStructure)]
    struct Typed {
        #[fs(attribute = "xml:lang")]
        language: Option<String>,
        text: String,
    }
    #[derive(serde::Deserialize)]
    struct Plain {
        #[serde(rename = "@n")]
        number: Option<u8>,
    }

    let xml = "<s><w xml:lang='la' n='1'>a</w> <w xml:lang='la' n='2'>b<fs xml:lang='en' n='9'/></w> <w>c</w></s>";
    let document = Document::parse(xml).unwrap();
    let mut read = Vec::new();
    for word in document.words() {
        let typed: Typed = word.features().unwrap();
        let plain: Plain = word.features().unwrap();
        read.push(format!("{} {:?} {:?}", typed.text, typed.language, plain.number));
    }
    assert_eq!(read, [r#"a Some("la") Some(1)"#, r#"b Some("la") Some(9)"#, "c None None"]);
}
