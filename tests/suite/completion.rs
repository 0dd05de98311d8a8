//! What a declaration does to a structure.

use proptest::prelude::*;
use proptest::sample::select;
use tei_fs::{Category, Fs, Fsd, Value};

use crate::support::{check, check_valid, fsd, markup, notation, parsed, structure, v};

pub fn grammar() -> Fsd {
    Fsd::from_path(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/grammar.xml")).unwrap()
}

const SPECIFIED: &[&str] = &[
    "form: \"x\"",
    "form: \"\"",
    "agr: []",
    "agr: [person: 1, plural: +]",
    "agr: agr[person: 4]",
    "agr: [notes: {|\"a\", \"a\"|}]",
    "score: 0.5",
    "score: 2",
    "case: nom",
    "case: acc",
    "case: `nom`",
    "tags: {a, b}",
    "tags: a",
    "mixed: a",
    "mixed: 2",
    "mixed: \"a\"",
    "mood: imp",
    "mood: ind",
    "tense: past",
    "tense: now",
    "ended: +",
    "ended: -",
    "alone: -",
    "voice: any",
    "object: noun[case: acc]",
    "object: verb[mood: imp]",
    "object: []",
];
const OPEN: &[&str] = &[
    "case: _",
    "case: ~nom",
    "mood: ind | imp",
    "tense: _",
    "agr: _",
    "agr: [person: 1] | [plural: -]",
    "object: [agr: #1], agr: #1",
    "score: ~0",
    "object: noun[] | verb[]",
    "form: _",
    "agr: [person: ~2]",
    "ended: #2, alone: #2",
];

/// Structures of the grammar's types, many of them valid.
pub fn signs(open: bool) -> impl Strategy<Value = Value> {
    let features = prop::collection::vec(select([SPECIFIED, if open { OPEN } else { &[] }].concat()), 0..4);
    parsed(
        (select(&["sign", "noun", "verb", "verb", "gerund", "gerund", "gerund"][..]), features)
            .prop_map(|(name, features)| format!("{name}[{}]", features.join(", "))),
    )
}

#[test]
fn completion_is_idempotent_and_only_adds() {
    let grammar = grammar();
    check_valid(3000, 10, signs(true), |sign| {
        let Ok(full) = grammar.complete(&sign).inspect_err(|error| assert_eq!(error.classify(), Category::Invalid))
        else {
            return false;
        };
        assert_eq!(grammar.complete(&full).unwrap(), full);
        let is_converted = sign.get("tags").is_some_and(|tags| tags.as_str().is_some());
        assert!(is_converted || grammar.subsumes(&sign, &full).unwrap(), "{full}");
        true
    });
}

#[test]
fn completion_does_not_depend_on_the_order_of_features_or_rules() {
    let (grammar, xml) = (grammar(), grammar().to_xml().unwrap());
    let start = xml.find("<cond>").unwrap();
    let end = xml.find("</fsConstraints>").unwrap();
    let rules: Vec<&str> =
        xml[start..end].split_inclusive("</cond>").flat_map(|rules| rules.split_inclusive("</bicond>")).collect();
    let reversed =
        Fsd::from_str(&format!("{}{}{}", &xml[..start], rules.into_iter().rev().collect::<String>(), &xml[end..]))
            .unwrap();
    check(
        3000,
        signs(true).prop_filter("features are moved one by one", |sign| !sign.to_string().contains('#')),
        |sign| {
            let features: Vec<_> = sign.features().collect();
            let mirrored = features
                .into_iter()
                .rev()
                .fold(Fs::typed(sign.type_name().unwrap()), |fs, (name, value)| fs.with(name, value));
            assert_eq!(grammar.complete(&sign).ok(), reversed.complete(&mirrored).ok());
        },
    );
}

#[test]
fn the_fast_path_through_completion_agrees_with_the_general_one() {
    let feature = |name: &str, optional: &str, range: &str, default: &str| {
        let default = if default.is_empty() { String::new() } else { format!("<vDefault>«{default}»</vDefault>") };
        format!("<fDecl name='{name}' optional='{optional}'><vRange>«{range}»</vRange>{default}</fDecl>")
    };
    let rules = [("p: b", "r: a | 2"), ("q: [p: a]", "p: a"), ("r: 1..2", "q: _"), ("r: b", "p: b")]
        .map(|(when, then)| format!("<cond>«[{when}]»<then/>«[{then}]»</cond>"));
    let types = [
        (
            "t",
            "",
            feature("p", "true", "a | b | 1..2", "b") + &feature("q", "true", "t[] | +", "") + "<fDecl name='r'/>",
        ),
        ("u", "t", feature("p", "true", "a | b", "a") + &feature("s", "false", "\"x\"", "\"x\"")),
        ("v", "t", feature("r", "false", "a", "")),
        ("x", "t", feature("r", "false", "a | u[]", "") + &feature("s", "true", "a | b", "a | b")),
        ("w", "t", feature("q", "true", "u[p: b]", "u[]") + &feature("r", "true", "a", "b")),
        ("z", "t", format!("<fsConstraints>{}</fsConstraints>", rules.concat())),
    ];
    let declare = |(name, bases, content)| format!("<fsDecl type='{name}' baseTypes='{bases}'>{content}</fsDecl>");
    let short = fsd(&types.map(declare).join("\n"));
    let general = short.clone().with_limits(tei_fs::Limits::default().general_way_only());
    let atoms =
        select(&["a", "a", "a", "b", "+", "2", "`a`", "_", "default", "#1", "a | b"][..]).prop_map(String::from);
    let of = |values| structure(&["", "t", "t", "u", "u", "v", "w", "x", "y", "z", "z", "z"], &["p", "q", "r"], values);
    check(4000, parsed(of(atoms.prop_recursive(2, 6, 2, of).boxed())), |value| {
        // A fault at a label causes others, and how many depends on how often the walk comes by.
        let has_labels = value.to_string().contains('#');
        let [by_short, by_general] = [&short, &general].map(|fsd| {
            let faults = |error: tei_fs::Error| {
                let faults = error.iter().map(|fault| (fault.path().to_vec(), fault.message().to_owned()));
                (error.classify(), (!has_labels).then(|| faults.collect::<Vec<_>>()))
            };
            let full = fsd.complete_as(&value, "u");
            let strict = [&value].into_iter().chain(&full).map(|value| fsd.validate_strict(value).map_err(faults));
            (strict.collect::<Vec<_>>(), full.map(|full| full.to_string()).map_err(faults))
        });
        assert_eq!(by_short, by_general);
    });
}

#[test]
fn rules_win_over_defaults_and_absence_waits() {
    for (sign, full) in [
        ("verb[]", "verb[mood: ind, tense: now, alone: +]"),
        ("verb[mood: imp, object: []]", "verb[mood: imp, agr: agr[person: 2], object: sign[], voice: active]"),
        ("verb[ended: +, tense: default]", "verb[mood: ind, tense: past, ended: +, alone: +]"),
        ("verb[mood: ~default]", "verb[mood: imp, agr: agr[person: 2], alone: +]"),
        ("noun[tags: <a, a>]", "noun[case: nom | acc, tags: {a}]"),
    ] {
        assert_eq!(grammar().complete(&v(sign)).unwrap(), v(full), "{sign}");
    }
    let declared =
        |name: &str, default: &str| format!("<fDecl name='{name}'><vRange>«x | y»</vRange>{default}</fDecl>");
    let rules = "<cond>«[a: -]»<then/>«[b: y]»</cond><cond>«[c: x]»<then/>«[a: x]»</cond>";
    let default = "<vDefault>«x»</vDefault>";
    let waiting = fsd(&format!(
        "<fsDecl type='t'>{}{}{}<fsConstraints>{rules}</fsConstraints></fsDecl>",
        declared("a", ""),
        declared("b", default),
        declared("c", default)
    ));
    assert_eq!(waiting.complete(&v("t[]")).unwrap(), v("t[a: x, b: x, c: x]"));
    assert_eq!(waiting.complete(&v("t[c: y]")).unwrap(), v("t[b: y, c: y]"));
}

#[test]
fn every_error_has_the_place_of_the_value_and_of_the_declaration() {
    let xml = markup(
        "<fs type='gerund'>\n<f name='case'>«nmo»</f>\n<f name='mood'>«imp»</f>\n<f name='tense'>«now»</f></fs>",
    );
    let error = grammar().validate(&tei_fs::from_str(&xml).unwrap()).unwrap_err();
    let found: Vec<_> =
        error.iter().map(|error| (error.line(), error.path().join("/"), error.declared_at().unwrap().line())).collect();
    assert_eq!(found, [(2, "case".into(), 9), (4, "tense".into(), 30)], "{error}");
    assert!(error.message().ends_with("allows nom | acc; did you mean `nom`?"), "{error}");
}

#[test]
fn a_structure_outside_its_range_is_reported_once() {
    let error = grammar().validate(&v("verb[tense: verb[]]")).unwrap_err();
    let messages: Vec<_> = error.iter().map(tei_fs::Error::message).collect();
    assert_eq!(messages, ["verb[] is outside the range, which allows past | now"]);
}

#[test]
fn strict_validity_catches_what_had_to_be_added() {
    assert_eq!(grammar().validate_strict(&v("noun[]")).unwrap_err().path(), ["case"]);
    assert_eq!(grammar().validate_strict(&v("verb[tense: past, alone: +]")).unwrap_err().path(), ["ended"]);
    grammar().validate_strict(&v("noun[case: nom, agr: []]")).unwrap();
}

#[test]
fn a_merge_of_unknown_values_stays_unless_a_range_has_to_look_into_it() {
    let declared =
        fsd("<fsDecl type='t'><fDecl name='any'/><fDecl name='list' org='list'><vRange>«a»</vRange></fDecl></fsDecl>");
    assert_eq!(
        declared.complete(&v("t[any: merge<_, a | b>, list: merge<a>]")).unwrap(),
        v("t[any: merge<_, a | b>, list: <a>]")
    );
    assert_eq!(declared.complete(&v("t[list: merge<_>]")).unwrap_err().classify(), Category::Unevaluable);
}

#[test]
fn a_negated_number_stays_within_the_numbers() {
    let declared = fsd("<fsDecl type='t'><fDecl name='n'><vRange>«~0»</vRange></fDecl></fsDecl>");
    for outside in ["0", "-1..1", "x"] {
        assert!(declared.validate(&v(&format!("t[n: {outside}]"))).unwrap_err().message().ends_with("allows ~0"));
    }
    assert_eq!(Fsd::from_str(&declared.to_xml().unwrap()).unwrap().complete(&v("t[n: _]")).unwrap(), v("t[n: _]"));
}

#[test]
fn types_meet_in_the_hierarchy() {
    assert_eq!(grammar().unify(&v("noun[]"), &v("verb[]")).unwrap(), v("gerund[]"));
    assert!(
        grammar().subsumes(&v("sign[]"), &v("gerund[]")).unwrap() && !v("sign[]").subsumes(&v("gerund[]")).unwrap()
    );
}

#[test]
fn faults_of_a_declaration_are_all_reported_with_their_lines() {
    let error = Fsd::from_str("<fsdDecl><fsDecl type='a' baseTypes='x'/>\n<fsDecl type='b' baseTypes='b'/></fsdDecl>")
        .unwrap_err();
    assert_eq!(
        error.iter().map(|error| (error.classify(), error.line())).collect::<Vec<_>>(),
        [(Category::Declaration, 1), (Category::Declaration, 2)]
    );
}

#[test]
fn an_inferred_declaration_accepts_its_input_also_once_written() {
    let atoms =
        &["_", "a", "\"s\"", "+", "2", "1..3", "NaN", "[k: `bare`]", "[k: `two words`]", "merge<<a>, b>", "@\"#w\""];
    let structures = parsed(notation(atoms, &[]).prop_map(|value| format!("[x: {value}]")))
        .prop_filter("it describes nothing", |value| value.unify(&v("_")).is_ok());
    check(1000, prop::collection::vec(structures, 1..4), |structures| {
        let inferred = Fsd::infer(&structures, "root").unwrap();
        for fsd in [Fsd::from_str(&inferred.to_xml().unwrap()).unwrap(), inferred] {
            for structure in &structures {
                fsd.complete_as(structure, "root").unwrap_or_else(|error| panic!("{structure}: {error}"));
            }
        }
    });
}

#[test]
fn a_range_that_contradicts_its_base_stands_alone_if_asked() {
    let declared = |name: &str, bases: &str, range: &str| {
        format!(
            "<fsDecl type='{name}' baseTypes='{bases}'><fDecl name='colour'><vRange>«{range}»</vRange></fDecl></fsDecl>"
        )
    };
    for [red, blue] in [["red", "blue"], ["<red>", "<blue>"]] {
        let types = [
            declared("base", "", red).replace("</vRange>", &format!("</vRange><vDefault>«{red}»</vDefault>")),
            declared("sub", "base", blue),
            declared("narrower", "sub", &blue.replace("blue", "blue | green")),
            declared("apart", "", blue),
            "<fsDecl type='diamond' baseTypes='base sub'/><fsDecl type='torn' baseTypes='base apart'/>".into(),
        ];
        let xml = markup(&format!("<fsdDecl>{}</fsdDecl>", types.concat()));
        let read = |options| tei_fs::Document::parse_with(&xml, &options).unwrap().fsd().unwrap();
        let plain = read(tei_fs::Options::new());
        let overriding = read(tei_fs::Options::new().override_ranges(true));
        assert!(plain.warnings()[0].message().contains("`Options::override_ranges`"));

        for name in ["sub", "narrower", "diamond"] {
            let tag = v(&format!("{name}[colour: {blue}]"));
            assert!(plain.validate(&tag).unwrap_err().message().contains("`Options::override_ranges`"), "{tag}");
            assert_eq!(overriding.complete(&tag).unwrap(), tag);
            assert_eq!(overriding.complete(&v(&format!("{name}[]"))).unwrap().features().len(), 0);
            for other in ["red", "green"] {
                assert!(overriding.validate(&v(&format!("{name}[colour: {other}]"))).is_err());
            }
        }
        // Neither base is nearer than the other, so the option cannot help.
        for fsd in [plain, overriding] {
            assert!(fsd.validate(&v(&format!("torn[colour: {blue}]"))).unwrap_err().remedy().is_none());
        }
    }
}
