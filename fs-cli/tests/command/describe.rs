//! `describe`.

use serde_json::{Value, json};

use crate::Folder;

const TALK: &str = "<TEI><teiHeader><title>Talk</title><person xml:id='a'><sex value='F'/></person>\
    <person xml:id='b'><birth when='1970'/></person></teiHeader>\
    <u who='#a'><s xml:id='s'><w xml:id='x' pos='N' msd='Case=Nom'>Otters<fs type='t'><f name='pos'>n</f></fs></w> \
    <name type='LOC'><w xml:id='y' pos='V'>swim</w></name>\
    <linkGrp targFunc='head argument'><link type='nsubj' target='#y #x'/></linkGrp></s></u>\
    <pb n='2'/><u who='#b'><w pos='N'>Rain</w></u></TEI>";

fn described(folder: &Folder, files: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("describe {files} --format json"), 0).0).unwrap()
}

#[test]
fn each_column_is_filled_as_often_as_a_table_has_it() {
    let folder = Folder::new(&[("a.xml", TALK.as_bytes()), ("b.xml", TALK.replace("'F'", "'M'").as_bytes())]);
    let description = described(&folder, "a.xml b.xml");
    assert_eq!(["files", "sentences", "words"].map(|key| description[key].clone()), [2, 4, 6]);
    let columns = description["columns"].as_array().unwrap();
    assert!(columns.contains(&json!({"name": "in.u.who.sex", "filled": 4, "examples": ["F", "M"]})), "{description}");

    let names: Vec<&str> = columns.iter().map(|column| column["name"].as_str().unwrap()).collect();
    for name in ["text", "pos", "fs:pos", "fs", "msd.Case", "dep.rel", "in.name.type", "in.u.who.birth", "in.pb.n"] {
        assert!(names.contains(&name), "{name}: {names:?}");
    }
    let (table, notes) = folder.run(&format!("words a.xml b.xml --columns {}", names.join(",")), 0);
    assert_eq!(notes, "");
    for (index, column) in columns.iter().enumerate() {
        let cells = table.lines().skip(1).map(|row| row.split('\t').nth(index).unwrap());
        assert_eq!(column["filled"], cells.filter(|cell| !cell.is_empty()).count(), "{column}");
    }
}

#[test]
fn a_corpus_with_no_words_says_what_to_do() {
    let (summary, note) = Folder::new(&[("a.xml", b"<p>Otters swim</p>")]).run("describe a.xml", 0);
    assert_eq!(summary, "1 file, 0 sentences, 0 words\n");
    assert!(note.contains("--element"), "{note}");
}

#[test]
fn the_summary_does_not_grow_with_the_corpus() {
    let words: String = (0..2100).map(|index| format!("<w a{index}='x'>{}{index}</w> ", "é".repeat(90))).collect();
    let folder = Folder::new(&[("a.xml", format!("<s>{words}</s>").as_bytes())]);
    let (json, note) = folder.run("describe a.xml --format json", 0);
    let description: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(description["columns"].as_array().unwrap().len(), 2000);
    assert_eq!(description["columns"][1]["examples"], json!([format!("{}…", "é".repeat(80))]));
    assert!(description["first_sentence"].as_str().unwrap().len() < 500);
    assert!(note.contains("more than 2000 columns"), "{note}");
}
