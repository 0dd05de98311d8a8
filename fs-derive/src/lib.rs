//! The macros behind the `tei-fs` crate.
//!
//! Depend on `tei-fs`, not on this crate.

// Both macros describe their types in `model`, for which `generate` writes the impls.
mod derive;
mod generate;
mod include;
mod model;
mod names;
mod source;

use proc_macro::TokenStream;

/// Turns a feature system declaration into Rust types. The path is relative to the crate's
/// `Cargo.toml`.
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
/// | a struct or an enum | `rename_all = "…"`, `crate = path` |
/// | a field | `name = "…"`, `range = "…"`, `default = "…"`, `default_if(condition, value)`, `id`, `skip` |
/// | a unit variant | `name = "…"` |
#[proc_macro_derive(FeatureStructure, attributes(fs))]
pub fn derive_feature_structure(input: TokenStream) -> TokenStream {
    syn::parse(input).and_then(|input| derive::expand(&input)).unwrap_or_else(syn::Error::into_compile_error).into()
}
