//! The macros in a crate that has no dependency but tei-fs, under another name and strict lints.

#![deny(warnings, missing_docs, clippy::pedantic)]

/// Three declarations in one module.
pub mod tags {
    structures::include_fsd!("data/grammar.xml");
    structures::include_fsd!("data/awkward.xml", derive(Eq, Hash));
    structures::include_fsd!("data/agreement.xml", underspecified, crate = structures, rename("agreement" = Open));
}

/// A derived type around a generated one.
#[derive(structures::FeatureStructure, Debug, PartialEq)]
#[fs(cond("[known: +]", "[sign: _]"))]
pub struct Token {
    #[fs(default = "-")]
    known: bool,
    sign: Option<tags::AnySign>,
}

#[test]
fn generated_and_derived_types_work_together() {
    let token: Token = structures::from_str("<fs><f name='sign'><fs type='verb'/></f></fs>").unwrap();
    assert_eq!(token, Token { known: false, sign: Some(tags::Verb::default().into()) });
}
