//! Pointers, warnings and annotations in whole documents.

use tei_fs::{Document, Options, Pointer, Value};

use crate::support::{markup, v};

fn document(body: &str) -> Document {
    Document::parse(&markup(&format!("<TEI>{body}</TEI>"))).unwrap()
}

#[test]
fn a_copy_brings_its_labels_values_and_drops_its_ids() {
    let document = document(
        "<fs><f name='a'><vLabel name='L'>«x»</vLabel></f><f xml:id='f' name='b' xml:lang='en'><vLabel name='L'/></f></fs>
         <fs xml:id='s' feats='#f'><f name='c'><vLabel name='L'/></f></fs>",
    );
    let copy: Value = document.get("s").unwrap();
    assert_eq!(copy, v("[b: x, c: _]"));
    assert!(tei_fs::to_string(&copy).unwrap().contains(r#"xml:id="s"><f name="b" xml:lang="en">"#));
}

#[test]
fn pointers_can_be_kept_as_written() {
    #[derive(serde::Deserialize)]
    struct Edge {
        to: Pointer,
    }
    let xml = r##"<fs xmlns="http://www.tei-c.org/ns/1.0" xml:id="s" feats="#a #b"><f name="to" fVal="#c"/></fs>"##;
    let kept: Value = Document::parse_with(xml, &Options::new().follow_pointers(false)).unwrap().get("s").unwrap();
    assert_eq!(tei_fs::to_string(&kept).unwrap(), xml);
    assert_eq!(
        document("<fs xml:id='t'/><fs xml:id='s'><f name='to' fVal='#t'/></fs>").get::<Edge>("s").unwrap().to,
        "#t"
    );
}

#[test]
fn a_foreign_attribute_is_written_back_with_its_namespace() {
    let value: Value = tei_fs::from_str("<p xmlns:x='urn:x'><fs x:sure='no'/></p>").unwrap();
    assert!(tei_fs::to_string(&value).unwrap().contains(r#"xmlns:x="urn:x" x:sure="no""#));
}

#[test]
fn one_bad_structure_costs_no_other_and_warnings_are_counted() {
    let odd = "<fs><f name='a'><binary value='True'/></f></fs>";
    let document = document(&format!("{odd}\n<fs><f name='a'>x«y»</f></fs>{odd}<fs feats='#gone'/>{odd}"));
    let lines: Vec<_> = document.structures::<Value>().map(|item| item.map_err(|error| error.line()).err()).collect();
    assert_eq!(lines, [None, Some(2), None, Some(2), None]);
    assert_eq!(
        document.warnings().iter().map(|warning| (warning.line(), warning.count())).collect::<Vec<_>>(),
        [(1, 3)]
    );
}

#[test]
fn a_faulty_library_entry_and_a_dangling_ana_are_warnings() {
    let mut document = document(
        "<fLib><f xml:id='good' name='a'>x</f>\n<f name='b'><binary value='maybe'/></f><f name='c' fVal='#gone'/></fLib>
         <w xml:id='w' ana='#good #other'/><interp xml:id='other'/>",
    );
    let found = |document: &Document| -> Vec<_> {
        document.warnings().iter().map(|warning| (warning.line(), warning.path().join("/"), warning.count())).collect()
    };
    assert_eq!(found(&document), [(2, "b".into(), 2)]);
    document.set_ana("w", "#godo").unwrap();
    assert_eq!(found(&document), [(2, "b".into(), 2), (3, String::new(), 1)]);
}

#[test]
fn structures_annotate_by_ana_link_span_and_containment() {
    let document = document(
        "<s><w xml:id='w1' ana='#n #v #other'>Time</w> <w xml:id='w2'>flies</w>
         <w ana='#a #b'>fast</w><w>!«[held: +]»</w><w ana='#other'>no</w></s>
         <link target='#w2 #v'/><span from='#w1' to='#w2' ana='#n'/><span target='#w2 #w1' ana='#v'/>
         <interp xml:id='other'/><fLib><f xml:id='a' name='a'>«1»</f><f xml:id='b' name='b'>«2»</f></fLib>
         <fvLib><fs xml:id='n' type='n'/><fs xml:id='v' type='v'/></fvLib>",
    );
    let show = |found: tei_fs::Annotation<'_>| {
        format!("{} {:?}", found.text(), found.structures::<Value>().flatten().collect::<Vec<_>>())
    };
    let expected = [
        "Time [n[], v[]]",
        "flies [v[]]",
        "fast [[a: 1, b: 2]]",
        "! [[held: +]]",
        "Time flies [n[]]",
        "flies Time [v[]]",
    ];
    assert_eq!(document.annotations().map(show).collect::<Vec<_>>(), expected);
}

#[test]
fn a_library_may_lie_in_another_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("tags.xml"), "<fvLib><fs xml:id='Nc' type='noun'/></fvLib>").unwrap();
    let text = "<TEI><prefixDef ident='mte' matchPattern='(.+)' replacementPattern='tags.xml#$1'/><w ana='mte:Nc'/><w ana='mte:X'/></TEI>";
    std::fs::write(folder.path().join("text.xml"), text).unwrap();
    let document = Document::open(folder.path().join("text.xml")).unwrap();
    let tags: Vec<_> = document.annotations().map(|word| word.structure::<Value>()).collect();
    assert_eq!(tags[0].as_ref().unwrap(), &v("noun[]"));
    assert!(tags[1].as_ref().unwrap_err().message().contains("mte:X"));
}
