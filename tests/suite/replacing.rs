//! `replace` changes only what differs, and loses no target of a pointer.

use proptest::prelude::*;
use proptest::sample::select;
use serde::{Deserialize, Serialize};
use tei_fs::{Document, FeatureStructure, Options, Set, Symbol, Value};

use crate::support::{check, check_valid, folder, markup, v};

/// `N` stands for the feature's name, and `%` for a number that makes an id unique.
const FEATURES: &[&str] = &[
    "<f name='N' fVal='#shared'/>",
    "<f name='N' xml:id='f%'><symbol xml:id='v%' value='x'/></f>",
    "<f name='N'><fs xml:id='v%'><!-- inner --><f name='p' xml:id='f%'>text</f></fs></f>",
    "<f name='N'><vLabel name='L'><numeric value='1.50'/></vLabel></f>",
    "<f name='N'><vLabel name='L'/></f>",
    "<!-- note --><f name = \"N\" ><string>a&#x62;<g ref='#glyph'/></string></f>",
    "<f name='N'><vAlt><symbol xml:id='v%' value='a'/> <symbol value='b'/></vAlt></f>",
    "<f name='N'><fs copyOf='#shared' feats='#case'/></f>",
    "<f name='N'><vColl org='set'><fs copyOf='#shared'/><binary xml:id='v%' value='1'/></vColl></f>",
    "<f name='N' fVal='#w1'/>",
];

/// Structures `s0`, `s1`, …, and after them one for each nested id, which points at it.
fn documents() -> impl Strategy<Value = String> {
    let structure = (any::<bool>(), proptest::collection::vec(select(FEATURES), 0..4));
    (proptest::collection::vec(structure, 1..3), select(&["", "\n  "][..])).prop_map(|(structures, gap)| {
        let mut xml = markup("<TEI><char xml:id='glyph'><mapping>ſ</mapping></char><w xml:id='w1'/><fLib><f xml:id='case' name='case'>«nom»</f></fLib>«shared = [num: sg]»");
        for (index, (has_feats, features)) in structures.iter().enumerate() {
            xml += &format!("{gap}<fs xml:id='s{index}'{}>", if *has_feats { " feats='#case'" } else { "" });
            let feature = |(at, feature): (usize, &&str)| gap.to_owned() + &feature.replace('N', &format!("n{at}")).replace('%', &format!("{index}{at}"));
            xml += &(features.iter().enumerate().map(feature).collect::<String>() + gap + "</fs>");
        }
        let nested = xml.split("xml:id='v").skip(1).map(|rest| format!("<fs><f name='to' fVal='#v{}'/></fs>", &rest[..2]));
        format!("{xml}{}</TEI>", nested.step_by(2).collect::<String>())
    })
}

#[test]
fn putting_back_what_was_read_changes_no_byte() {
    check(300, (documents(), any::<bool>()), |(xml, follows)| {
        let mut document = Document::parse_with(&xml, &Options::new().follow_pointers(follows)).unwrap();
        for handle in document.handles().collect::<Vec<_>>() {
            document.replace(handle, &document.get::<Value>(handle).unwrap()).unwrap();
        }
        assert_eq!(document.to_string(), xml);
    });
}

#[test]
fn after_a_replacement_the_value_is_what_was_put_and_no_pointer_dangles() {
    let edit = (
        select(&["s0", "s0", "shared"][..]),
        select(&["n0", "n1", "n2", "case", "num"][..]),
        select(&["", "y", "[p: z]", "<x, y>", "\"<\""][..]),
        any::<bool>(),
    );
    check_valid(500, 50, (documents(), edit), |(xml, (id, feature, new, is_fresh))| {
        let mut document = Document::parse(&xml).unwrap();
        let mut value: Value = document.get(id).unwrap();
        if new.is_empty() {
            drop(value.remove_at([feature]));
        } else {
            value.set([feature], v(new)).unwrap();
        }
        // A value that has been through a Rust type has no ids of its own.
        let value = if is_fresh { v(&value.to_string()) } else { value };
        if document.replace(id, &value).is_err() {
            assert_eq!(document.to_string(), xml);
            return false;
        }
        let saved = Document::parse(&document.to_string()).unwrap();
        assert_eq!([document.get::<Value>(id).unwrap(), saved.get(id).unwrap()], [value.clone(), value], "{saved}");
        let dangling = saved
            .structures::<Value>()
            .filter_map(Result::err)
            .find(|error| error.classify() == tei_fs::Category::Pointer);
        assert!(dangling.is_none(), "{dangling:?} in {saved}");
        true
    });
}

#[test]
fn a_changed_value_keeps_its_id_and_its_neighbours_their_bytes() {
    let xml = "<p><fs xml:id='a'><f name='x' fVal='#b'/><!-- c --><f name='y'><symbol xml:id='y' value='old'/></f></fs><fs xml:id='b'/><w ana='#y'/></p>";
    let mut document = Document::parse(xml).unwrap();
    document.replace("a", &v("[x: [], y: new]")).unwrap();
    assert_eq!(
        document.to_string().replace('"', "'").replace("value='new' xml:id='y'", "xml:id='y' value='new'"),
        xml.replace("old", "new")
    );
    assert!(document.replace("a", &v("[x: []]")).unwrap_err().message().contains("`y`"));
    let mut value: Value = document.get("a").unwrap();
    value.set(["y"], 1).unwrap();
    assert_eq!(value.get("y").unwrap().id(), Some("y"));
}

#[test]
fn a_pointer_from_another_file_still_names_its_own_word() {
    let layer = "<TEI><w xml:id='w1'/><fs xml:id='edge'><f name='head' fVal='#w1'/></fs></TEI>";
    let folder =
        folder(&[("a.xml", "<TEI><w xml:id='w1'/><fs xml:id='both' copyOf='b.xml#edge'/></TEI>"), ("b.xml", layer)]);
    assert_eq!(
        Document::open(folder.path().join("a.xml")).unwrap().get::<Value>("both").unwrap(),
        v("[head: @\"b.xml#w1\"]")
    );
}

const WITH_ATTRIBUTES: &str = "<fs xml:id='s' xml:lang='en' n='1' type='Tag'>\
    <f name='num'><symbol value='sg' datcat='urn:sg'/></f>\
    <f name='cases'><vColl org='set' n='c'><symbol value='nom' n='N'/><symbol value='acc' n='A'/></vColl></f></fs>";

#[derive(FeatureStructure)]
#[fs(type = "Tag")]
struct Declared {
    #[fs(attribute = "n")]
    number: Option<String>,
    num: Symbol,
    cases: std::collections::BTreeSet<Symbol>,
}

#[derive(Serialize, Deserialize)]
struct Tag {
    #[serde(rename = "@n")]
    number: Option<String>,
    num: Symbol,
    cases: Set<Symbol>,
}

fn replaced<T: Serialize + serde::de::DeserializeOwned>(xml: &str, change: impl FnOnce(&mut T)) -> String {
    let mut document = Document::parse(xml).unwrap();
    let mut value: T = document.get("s").unwrap();
    change(&mut value);
    document.replace("s", &value).unwrap();
    document.to_string().replace('"', "'")
}

#[test]
fn what_is_unchanged_keeps_the_attributes_that_its_type_has_no_place_for() {
    #[derive(Serialize, Deserialize)]
    struct Loose {
        num: Vec<String>,
    }
    assert_eq!(replaced(WITH_ATTRIBUTES, |_: &mut Tag| {}), WITH_ATTRIBUTES);
    assert_eq!(replaced(WITH_ATTRIBUTES, |_: &mut Declared| {}), WITH_ATTRIBUTES);

    let plural = WITH_ATTRIBUTES.replace("'sg' datcat='urn:sg'", "'pl'").replace(" xml:lang='en'", "");
    assert_eq!(replaced(WITH_ATTRIBUTES, |tag: &mut Tag| tag.num = "pl".into()), plural);

    let untyped = "<fs xml:id='s' xml:lang='en'><f name='num'><symbol value='sg' datcat='urn:sg'/></f></fs>";
    let loose = replaced(untyped, |_: &mut Loose| {});
    assert!(loose.contains("xml:lang='en'") && loose.contains("<string datcat='urn:sg'>sg"), "{loose}");
}

#[test]
fn an_attribute_that_has_a_place_can_be_taken_away() {
    let expected = WITH_ATTRIBUTES.replace(" n='1'", "");
    assert_eq!(replaced(WITH_ATTRIBUTES, |tag: &mut Tag| tag.number = None), expected);
    assert_eq!(replaced(WITH_ATTRIBUTES, |tag: &mut Declared| tag.number = None), expected);
    assert_eq!(replaced(WITH_ATTRIBUTES, |tag: &mut Value| tag.set_attribute("n", None)), expected);
    assert!(!replaced(WITH_ATTRIBUTES, |tag: &mut Value| *tag = v(&tag.to_string())).contains("datcat"));
}
