//! `Value` in code, in text, in markup and in JSON.

use std::hash::{BuildHasher, RandomState};

use tei_fs::{Deserializer, Document, Fs, Number, Options, Reader, Value};

use crate::support::{check, notation, parsed, v};

const EVERY_KIND: &[&str] = &[
    "_",
    "+",
    "sg",
    "'two words'",
    "'3'",
    "''",
    "'default'",
    "'a\\'b'",
    "格",
    "\"\"",
    "\" \t\\r\\n]]>&\\\"\"",
    "3",
    "-0.0",
    "1/3",
    "1e300",
    "340282366920938463463374607431768211455",
    "0.1234567890123456789012",
    "NaN",
    "-INF..2.5",
    "int(0..INF)",
    "default",
    "[k: `bare`]",
    "@\"https://example.org/#c\"",
    "merge{<a>, b}",
    "'t u'['a b': x]",
];

#[test]
fn every_kind_reads_back_equal_by_every_route() {
    let hasher = RandomState::new();
    check(1500, parsed(notation(EVERY_KIND, &[])), |value| {
        let value = Value::from(Fs::new().with("x", value));
        assert_eq!(v(&value.to_string()), value);
        assert_eq!(v(&format!("{value:#}")), value);
        assert_eq!(serde_json::from_str::<Value>(&serde_json::to_string(&value).unwrap()).unwrap(), value);
        for xml in [tei_fs::to_string(&value).unwrap(), tei_fs::to_string_pretty(&value).unwrap()] {
            let unfollowed = Deserializer::from_str(&xml).with_options(Options::new().follow_pointers(false)).read();
            let indexed = Document::parse(&xml).unwrap().structures().next().unwrap();
            for read in
                [tei_fs::from_str::<Value>(&xml), unfollowed, indexed, Reader::new(xml.as_bytes()).next().unwrap()]
            {
                let read = read.unwrap();
                assert_eq!((&read, hasher.hash_one(&read)), (&value, hasher.hash_one(&value)), "{xml}");
            }
        }
    });
}

#[test]
fn equality_ignores_order_and_label_names_but_not_sharing() {
    assert_eq!(v("[a: #x {|1, 2, 1|}, b: #x, c: p | q]"), v("[c: q | p, b: #y {|1.0, 1, 2|}, a: #y]"));
    assert_eq!(v("[s: {#1, #2}, a: #1, b: #2]"), v("[s: {#2, #1}, a: #1, b: #2]"));
    assert_ne!(v("[a: #1 x, b: #1]"), v("[a: x, b: x]"));
    assert_ne!(v("<a, b>"), v("<b, a>"));
}

#[test]
fn numbers_compare_exactly() {
    let number = |text: &str| text.parse::<Number>().unwrap();
    assert!(number("9007199254740993") > number("9007199254740992.0") && number("1e400") < number("INF"));
    assert!(number("1/10") == number("0.1") && number("1/3") > number("0.3333333333333333"));
    assert_eq!(number(&number("882e-987").to_string()), number("882e-987"));
    assert!(["8/88e994", "1.0/2", "1/0", "9e999"].iter().all(|text| text.parse::<Number>().is_err()));
    assert_eq!(Number::from(0.1f32), number(".1"));
}

#[test]
fn values_are_built_and_changed_in_code() {
    let mut value = Value::from(Fs::typed("s").with("n", 1));
    value.share(&["agr"], &["subj", "agr"]).unwrap();
    value.set(["agr", "num"], Value::symbol("sg")).unwrap();
    assert_eq!(value, v("s[n: 1, agr: #1 [num: sg], subj: [agr: #1]]"));
    assert_eq!(value.set(["n", "m"], true).unwrap_err().path(), ["n"]);

    let mut structure = Fs::try_from(value).unwrap();
    assert_eq!(structure.remove("agr"), Some(v("[num: sg]")));
    assert_eq!(structure.insert("n", 2), Some(v("1")));
    assert_eq!(*structure, v("s[n: 2, subj: [agr: [num: sg]]]"));
}

#[test]
fn bad_notation_says_where_and_what() {
    for (text, column, words) in [
        ("[a: x b: y]", 7, "`,` or `]`"),
        ("[a: 3sg]", 5, "single quotes"),
        ("\"abc", 5, "closing"),
        ("[a: x, a: y]", 8, "twice"),
    ] {
        let error = text.parse::<Value>().unwrap_err();
        assert!(error.column() == column && error.message().contains(words), "{text}: {error}");
    }
}

#[test]
fn a_part_can_do_what_a_value_can() {
    let mut value = v("t[a: #1 [x: 1, y: \"s\"], b: #1, c: p | q]");
    let a = value.get("a").unwrap();
    let c = value.get("c").unwrap();
    let extra = &v("[z: +]");
    let member = &v("p");
    assert_eq!((a.unify(extra).unwrap(), c.subsumes(member).unwrap()), (v("[x: 1, y: \"s\", z: +]"), true));
    assert_eq!(<u8 as serde::Deserialize>::deserialize(a.get("x").unwrap()).unwrap(), 1);
    assert_eq!(
        (c.alternatives().len(), value.alternatives().len(), v("x").as_str(), v("<1, 2>").members().len()),
        (2, 1, Some("x"), 2)
    );
    assert_eq!(value.remove_at(["a", "x"]), Some(v("1")));
    assert_eq!(value, v("t[a: #1 [y: \"s\"], b: #1, c: p | q]"));
    let collected: tei_fs::Fs = [("a", tei_fs::Symbol::new("x"))].into_iter().collect();
    assert_eq!(format!("{collected:>8}|{:4}|", v("+")), "  [a: x]|+   |");
    assert!(std::collections::HashSet::from([tei_fs::Symbol::new("x")]).contains("x"));
}

#[test]
fn a_declaration_can_be_looked_into() {
    let fsd = crate::support::fsd(
        "<fsDecl type='sign'><fDecl name='num' optional='false'><fDescr>Number.</fDescr><vRange>«sg | pl»</vRange><vDefault>«sg»</vDefault></fDecl></fsDecl>
         <fsDecl type='noun' baseTypes='sign'/>",
    );
    let sign = fsd.get("sign").unwrap();
    let noun = fsd.get("noun").unwrap();
    assert_eq!(
        (Vec::from_iter(sign.subtypes().map(|own| own.name())), Vec::from_iter(noun.bases().map(|own| own.name()))),
        (vec!["noun"], vec!["sign"])
    );
    let num = noun.feature("num").unwrap();
    assert_eq!(
        (num.range(), num.default(), num.description(), num.is_obligatory()),
        (v("sg | pl"), Some(v("sg")), "Number.", true)
    );
}

#[test]
fn a_fault_in_declarations_that_add_up_is_reported_once() {
    let folder = crate::support::folder(&[
        ("a.xml", "<fsDecl type='a' baseTypes='gone'/>"),
        ("b.xml", "<fsDecl type='b' baseTypes='a'/>"),
    ]);
    let error =
        tei_fs::Fsd::from_paths([folder.path().join("a.xml"), folder.path().join("b.xml"), folder.path().into()])
            .unwrap_err();
    assert_eq!(error.iter().count(), 1, "{error}");
}

#[test]
fn a_name_with_combining_marks_reads_bare_and_is_written_quoted() {
    assert_eq!(v("[कर्म: e\u{301}]").to_string(), "['कर्म': 'e\u{301}']");
}
