//! The macros behind the `tei-fs` crate.
//!
//! Depend on `tei-fs`, not on this crate.

#![warn(missing_docs)]

// `include_fsd!` and the derive describe their types in `model`, for which `generate` writes the impls.
mod derive;
mod generate;
mod include;
mod literal;
mod manifest;
mod model;
mod names;
mod source;

use proc_macro::TokenStream;

/// A `Value` in the text notation, checked at compile time.
///
/// `$name` takes a variable from the scope, by `Into<Value>`. What it holds is a value, never notation.
///
/// ```
/// let lemma = "dog | cat";
/// let noun = tei_fs::fs!("noun[num: sg | pl, lemma: $lemma]");
/// assert_eq!(noun.to_string(), r#"noun[num: sg | pl, lemma: "dog | cat"]"#);
/// ```
#[proc_macro]
pub fn fs(input: TokenStream) -> TokenStream {
    let expansion = syn::parse(input).and_then(|literal| literal::expand(&literal));
    expansion.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Turns a feature system declaration into Rust types. The path is relative to the crate's
/// `Cargo.toml`. Several paths in brackets, as in `["a.xml", "b.xml"]`, add up.
///
/// ```
/// mod grammar {
///     tei_fs::include_fsd!("tests/clause.xml");
/// }
///
/// let clause: grammar::Clause = tei_fs::from_str(r#"<fs><f name="mood">imperative</f></fs>"#)?;
/// assert_eq!(clause.mood, grammar::ClauseMood::Imperative);
/// assert_eq!(clause.person.get(), 2);
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// Options follow the path:
///
/// | option | effect |
/// |---|---|
/// | `underspecified` | fields are `OneOf<T>`, so that they can hold a choice |
/// | `derive(Eq, Hash)` | more derives for the types |
/// | `rename("noun" = N, "noun.num" = number, "noun.num.sg" = One, NounNum = Num)` | other names for a type, a field, a variant, or any generated type |
/// | `crate = path` | where `tei_fs` is, if it is no direct dependency |
#[proc_macro]
pub fn include_fsd(input: TokenStream) -> TokenStream {
    include::expand(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Makes a struct or an enum a declared type, and writes its serde impls.
///
/// ```
/// use tei_fs::FeatureStructure;
///
/// #[derive(FeatureStructure, Debug, PartialEq)]
/// #[fs(type = "verb", cond("[inv: +]", "[aux: +]"))]
/// struct Verb {
///     #[fs(range = "int(1..3)")]
///     person: u8,
///     #[fs(default = "-")]
///     inv: bool,
///     aux: Option<bool>,
/// }
///
/// let verb: Verb = tei_fs::from_value("[person: 3, inv: +]".parse()?)?;
/// assert_eq!(verb.aux, Some(true));
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// | on | in `#[fs(…)]` |
/// |---|---|
/// | a struct, or a variant with fields | `type = "…"`, `cond(when, then)`, `bicond(a, b)`, `rename_all = "…"` |
/// | a struct | `fsd = "file.xml"`, which takes ranges, defaults and rules from there |
/// | a struct or an enum | `rename_all = "…"`, `crate = path`, `bound = "T: Trait"` |
/// | a field | `name = "…"`, `range = "…"`, `default`, `default = …`, `default_if(condition, value)` |
/// | a field that is no feature | `id`, `attribute = "xml:lang"`, `flatten`, `skip` |
/// | a unit variant | `name = "…"` |
///
/// `name = "@xml:lang"` makes a *feature* of that name, unlike serde's `rename`. Use `attribute` for an attribute.
#[proc_macro_derive(FeatureStructure, attributes(fs))]
pub fn derive_feature_structure(input: TokenStream) -> TokenStream {
    syn::parse(input).and_then(|input| derive::expand(&input)).unwrap_or_else(syn::Error::into_compile_error).into()
}
