//! The definitions of checked numbers and strings.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tei_fs_core::internal::{Atom, ROOT, Range};
use tei_fs_core::{Limits, Number, Value};

use super::definitions::{ATOM_TRAITS, Definer};
use crate::generate::{Generator, SerdeKind};
use crate::names::markdown;

/// The ends of each number or interval in the range, and whether it holds integers only.
fn spans(range: &Range) -> Vec<(&Number, &Number, bool)> {
    let Some(numbers) = &range.numbers else { return Vec::new() };
    let mut spans = Vec::new();
    for member in numbers.members_or_self(ROOT) {
        // An interval with holes is a negation that asserts the interval.
        let intervals = if numbers.node(member).atom().is_some() { vec![member] } else { numbers.asserted_by(member) };
        spans.extend(intervals.into_iter().filter_map(|id| numbers.node(id).atom()?.bounds()));
    }
    spans
}

pub fn is_integral(range: &Range) -> bool {
    spans(range).iter().all(|&(_, _, integers)| integers)
}

/// The least and the greatest value that the newtype can hold, as expressions.
fn extremes(range: &Range) -> Option<[TokenStream; 2]> {
    let admits = |number: Number| range.admits(&Atom::Number(number), &Limits::default()).unwrap_or(false);
    let ends = spans(range).into_iter().flat_map(|(low, high, _)| [low, high]);
    if is_integral(range) {
        let mut held: Vec<i64> =
            ends.filter_map(Number::as_i64).chain([i64::MIN, i64::MAX]).filter(|&end| admits(end.into())).collect();
        held.sort_unstable();
        return Some([held.first()?, held.last()?].map(|end| quote!(#end)));
    }
    // An end may itself be excluded, or lie between two floats.
    let near = ends.map(Number::to_f64).flat_map(|end| [end.next_down(), end, end.next_up()]);
    let mut held: Vec<f64> = near.filter(|&end| admits(end.into())).collect();
    held.sort_by(f64::total_cmp);
    let greatest = held.iter().rfind(|end| !end.is_nan()).or(held.last())?;
    Some([held.first()?, greatest].map(|&end| match end {
        _ if end.is_finite() => quote!(#end),
        f64::INFINITY => quote!(f64::INFINITY),
        f64::NEG_INFINITY => quote!(f64::NEG_INFINITY),
        _ => quote!(f64::NAN),
    }))
}

impl Definer<'_> {
    pub fn number(&self, name: &Ident, range: &Range, doc: &str) -> TokenStream {
        let Generator { library, support } = self.generator;
        let is_integral = is_integral(range);
        let inner = if is_integral { quote!(i64) } else { quote!(f64) };
        let constants = extremes(range).map(|[least, greatest]| {
            quote! {
                /// The least value.
                pub const MIN: Self = Self(#least);
                /// The greatest value.
                pub const MAX: Self = Self(#greatest);
            }
        });
        let comparisons = (!is_integral).then(|| {
            quote! {
                impl ::core::cmp::PartialEq for #name { fn eq(&self, other: &Self) -> bool { ::core::cmp::Ord::cmp(self, other).is_eq() } }
                impl ::core::cmp::Eq for #name {}
                impl ::core::cmp::PartialOrd for #name {
                    fn partial_cmp(&self, other: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
                        ::core::option::Option::Some(::core::cmp::Ord::cmp(self, other))
                    }
                }
                impl ::core::cmp::Ord for #name {
                    fn cmp(&self, other: &Self) -> ::core::cmp::Ordering { ::core::cmp::Ord::cmp(&#support::float_key(self.0), &#support::float_key(other.0)) }
                }
                impl ::core::hash::Hash for #name {
                    fn hash<H: ::core::hash::Hasher>(&self, state: &mut H) { ::core::hash::Hash::hash(&#support::float_key(self.0), state) }
                }
            }
        });
        let derive = self.derive(if is_integral { &ATOM_TRAITS } else { &ATOM_TRAITS[..3] }, &ATOM_TRAITS);
        let common = self.checked(name, &inner, &range.numbers.clone().unwrap_or_default(), doc, derive);
        quote! {
            #common
            impl #name {
                #constants
                /// The number, if it lies in the range.
                pub fn new(number: #inner) -> #library::Result<Self> { Self::checker().check(number).map(Self) }
                /// The number.
                #[must_use]
                pub const fn get(self) -> #inner { self.0 }
            }
            impl ::core::cmp::PartialEq<#inner> for #name { fn eq(&self, number: &#inner) -> bool { self.0 == *number } }
            #comparisons
        }
    }

    pub fn string(&self, name: &Ident, range: &Range, doc: &str) -> TokenStream {
        let library = &self.generator.library;
        let inner = quote!(::std::string::String);
        let traits: Vec<&str> = ATOM_TRAITS.into_iter().filter(|&name| name != "Copy").collect();
        let allowed = Range { strings: range.strings.clone(), ..Range::default() }.to_value();
        let common = self.checked(name, &inner, &allowed, doc, self.derive(&traits, &ATOM_TRAITS));
        quote! {
            #common
            impl #name {
                /// The string, if it lies in the range.
                pub fn new(text: impl ::core::convert::Into<#inner>) -> #library::Result<Self> { Self::checker().check(text.into()).map(Self) }
                /// The string.
                #[must_use]
                pub fn as_str(&self) -> &str { &self.0 }
            }
            impl ::core::ops::Deref for #name { type Target = str; fn deref(&self) -> &str { &self.0 } }
            impl ::core::convert::TryFrom<&str> for #name {
                type Error = #library::Error;
                fn try_from(text: &str) -> #library::Result<Self> { Self::new(text) }
            }
            impl ::core::str::FromStr for #name {
                type Err = #library::Error;
                fn from_str(text: &str) -> #library::Result<Self> { Self::new(text) }
            }
        }
    }

    fn checked(
        &self,
        name: &Ident,
        inner: &TokenStream,
        allowed: &Value,
        doc: &str,
        derive: TokenStream,
    ) -> TokenStream {
        let Generator { library, support } = self.generator;
        let notation = allowed.to_string();
        let doc = format!("{doc} It lies in {}.", markdown(&allowed.brief()));
        let members = self.generator.value_members(
            quote!(<#inner as #support::FeatureValue>::KINDS),
            quote!(Self::checker().get().cloned()),
            quote!(Self::checker().read(__value, __reader).map(Self)),
            quote!(#support::FeatureValue::write(&self.0, __out)),
        );
        // The declaration has admitted the value, and only a fraction could be rounded out of its range.
        let read_tape = (inner.to_string() != "f64")
            .then(|| self.generator.tape_member(&quote!(#support::FeatureValue::read_tape(__value, __fsd).map(Self))));
        let serde = self.generator.serde(name, &syn::Generics::default(), SerdeKind::Atom);
        quote! {
            #[doc = #doc]
            #derive
            pub struct #name(#inner);
            impl #name {
                fn checker() -> &'static #support::LazyRange {
                    static RANGE: #support::LazyRange = #support::LazyRange::new(#notation);
                    &RANGE
                }
            }
            impl ::core::convert::TryFrom<#inner> for #name {
                type Error = #library::Error;
                fn try_from(value: #inner) -> #library::Result<Self> { Self::new(value) }
            }
            impl ::core::convert::From<#name> for #inner { fn from(value: #name) -> Self { value.0 } }
            impl ::core::fmt::Display for #name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { ::core::fmt::Display::fmt(&self.0, f) }
            }
            impl #support::FeatureValue for #name { #members #read_tape }
            #serde
        }
    }
}
