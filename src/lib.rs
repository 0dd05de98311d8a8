//! TEI feature structures (TEI P5 chapter 18, ISO 24610) for Rust.
//!
//! | to | use |
//! |---|---|
//! | read and write your own types | [`from_str`], [`to_string`] and their kin, with [`Symbol`], [`Set`], [`Bag`], [`OneOf`], [`Not`], [`Shared`], [`Pointer`] |
//! | get checked types from a declaration | [`include_fsd!`], [`macro@FeatureStructure`] |
//! | unify, subsume, validate and complete | [`Value`], [`Fs`], [`Fsd`] |
//! | write a value in the text notation | [`fs!`] |
//! | make, tokenize, annotate and edit a TEI file | [`Document`] |
//! | read, search and tabulate the words of many files | [`corpus`] |
//! | stream a corpus | [`Reader`], [`Writer`] |
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize, Debug, PartialEq)]
//! struct Word { lemma: String, plural: bool }
//!
//! let xml = r#"<fs><f name="lemma">cat</f><f name="plural"><binary value="true"/></f></fs>"#;
//! let word: Word = tei_fs::from_str(xml)?;
//! assert_eq!(tei_fs::to_value(&word)?.to_string(), r#"Word[lemma: "cat", plural: +]"#);
//! # Ok::<(), tei_fs::Error>(())
//! ```
//!
//! The [`manual`] has two tutorials, recipes and the reference. The macros are behind the default feature `derive`.

#![warn(missing_docs)]

pub use tei_fs_core::{
    Analysis, Category, DeclaredFeature, DeclaredType, Error, Excerpt, Findings, Fs, Fsd, Handle, Inference, Kind,
    Limits, Matrix, Number, Options, Org, Passage, Place, Reading, Remedy, Result, Setting, Target, Validator, Value,
    ValueRef, Warning,
};
#[cfg(feature = "derive")]
pub use tei_fs_derive::{FeatureStructure, fs, include_fsd};
#[doc(hidden)]
pub use tei_fs_serde::typed as __private;
pub use tei_fs_serde::{
    Annotation, Annotations, Bag, Deserializer, Document, FeatureStructure, Not, OneOf, Pointer, Reader, Serializer,
    Set, Shared, Symbol, Writer, corpus, from_reader, from_slice, from_str, from_value, notation, to_string,
    to_string_pretty, to_value, to_writer, to_writer_pretty, unbuffered,
};

#[cfg(any(doc, doctest))]
pub mod manual;

/// The README, so that its example is compiled and run.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
