//! `#[derive(FeatureStructure)]`.

use tei_fs::{FeatureStructure, Fsd, Set, Symbol, from_value, to_value};

use crate::support::v;

#[derive(FeatureStructure, Debug, Clone, Copy, PartialEq)]
#[fs(rename_all = "lowercase")]
enum Number {
    Sg,
    #[fs(name = "pl.")]
    Pl,
}

/// A finite verb.
#[derive(FeatureStructure, Debug, Clone, PartialEq)]
#[fs(type = "verb", cond("[inv: +]", "[aux: +]"), bicond("[person: 1]", "[speaker: +]"))]
pub struct Verb {
    #[fs(id)]
    id: Option<String>,
    #[fs(range = "int(1..3)")]
    person: u8,
    #[fs(default = "-")]
    inv: bool,
    aux: Option<bool>,
    speaker: Option<bool>,
    /// Of the subject.
    #[fs(name = "NUM", default = "sg", default_if("[person: 2]", "'pl.'"))]
    number: Number,
    tags: Option<Set<Symbol>>,
    weight: Option<f64>,
    object: Option<Box<Phrase>>,
    #[fs(skip)]
    cache: u8,
}

#[derive(FeatureStructure, Debug, Clone, PartialEq)]
#[fs(rename_all = "lowercase")]
enum Phrase {
    Gap,
    Clause(Verb),
    Noun { head: Pair<String>, numbers: Option<Pair<Number>> },
}

#[derive(FeatureStructure, Debug, Clone, PartialEq)]
struct Pair<T> {
    left: T,
    right: Option<T>,
}

#[test]
fn a_derived_type_completes_and_checks() {
    let verb: Verb =
        from_value(v("[person: 2, inv: +, object: noun[head: [left: \"cat\"], numbers: [left: sg]]]")).unwrap();
    assert_eq!((verb.aux, verb.number, verb.cache), (Some(true), Number::Pl, 0));
    let verb = Verb { id: Some("v1".into()), ..verb };
    assert_eq!(tei_fs::from_str::<Verb>(&tei_fs::to_string(&verb).unwrap()).unwrap(), verb);
    assert_eq!(tei_fs::to_string(&Verb { person: 4, ..verb.clone() }).unwrap_err().path(), ["person"]);
    assert!(Verb { speaker: Some(true), ..verb }.validate().unwrap_err().message().contains("if and only if"));
    assert_eq!(from_value::<Phrase>(v("gap")).unwrap(), Phrase::Gap);
    assert!(from_value::<Pair<u8>>(v("[left: 256]")).is_err());
}

mod regenerated {
    tei_fs::include_fsd!("tests/golden/derived.xml");
}

#[test]
fn its_declaration_gives_types_that_accept_the_same_markup() {
    crate::golden::assert_pinned("derived.xml", &Verb::fsd().to_xml().unwrap());
    assert!(Fsd::from_str(include_str!("../golden/derived.xml")).unwrap().warnings().is_empty());
    for (verb, is_valid) in [
        ("[person: 1, tags: x, weight: NaN, object: verb[person: 2, object: gap]]", true),
        ("[speaker: +, NUM: 'pl.']", true),
        ("[person: 3, inv: +, aux: -]", false),
        ("[person: 3, tags: \"x\"]", false),
        ("[]", false),
    ] {
        let derived = from_value::<Verb>(v(verb)).and_then(to_value).ok();
        assert_eq!(
            (derived.is_some(), derived),
            (is_valid, from_value::<regenerated::Verb>(v(verb)).and_then(to_value).ok()),
            "{verb}"
        );
    }
}

#[test]
fn a_bound_struct_obeys_the_file() {
    #[derive(FeatureStructure, Debug, PartialEq)]
    #[fs(fsd = "tests/data/agreement.xml", type = "agreement")]
    struct Agreement {
        person: u8,
        plural: Option<bool>,
    }
    assert_eq!(from_value::<Agreement>(v("[]")).unwrap(), Agreement { person: 3, plural: None });
    assert!(Agreement { person: 4, plural: None }.validate().is_err());
}

#[test]
fn mistakes_are_compile_errors_that_point_at_their_cause() {
    // The macros look for files beside the manifest that trybuild makes.
    let project = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild/tei-fs");
    std::fs::create_dir_all(&project).unwrap();
    for file in std::fs::read_dir("tests/data").unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), project.join(file.file_name())).unwrap();
    }
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
