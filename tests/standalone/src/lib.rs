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


/// Both macros with no prelude, and with the library under a relative path.
pub mod bare {
    #![no_implicit_prelude]
    #![forbid(unused_imports)]

    use ::structures as renamed;

    /// The types of a file.
    pub mod generated {
        ::structures::include_fsd!("data/awkward.xml", crate = super::renamed);
    }

    /// A derived type.
    pub mod derived {
        /// One of each kind of variant and field.
        #[derive(::structures::FeatureStructure)]
        #[fs(crate = super::renamed)]
        #[allow(missing_docs)]
        pub enum Sign {
            Gap,
            Count(u8),
            Weight(f64),
            Word {
                #[fs(default)]
                rank: u8,
                #[fs(attribute = "n")]
                n: u8,
                #[fs(skip)]
                cache: u8,
            },
        }
    }
}

/// Any dependency can switch on `serde_json`'s `arbitrary_precision`, as this crate's tests do.
#[test]
fn numbers_read_back_from_json_of_arbitrary_precision() {
    #[derive(structures::FeatureStructure, Debug, PartialEq)]
    struct Numbers {
        weight: f64,
        wide: u128,
        any: structures::Value,
    }
    let numbers = Numbers { weight: 0.1, wide: (1 << 64) + 1, any: structures::fs!("<2.5, 7>") };
    assert_eq!(serde_json::from_str::<Numbers>(&serde_json::to_string(&numbers).unwrap()).unwrap(), numbers);
    assert_eq!(serde_json::from_str::<structures::OneOf<f64>>("0.5").unwrap()[..], [0.5]);
}
