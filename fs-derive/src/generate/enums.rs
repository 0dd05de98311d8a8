//! The impls for an enum.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::Generator;
use crate::model::{Content, Variant, words};

/// An enum's outline has its symbols and its strings before its other variants.
const FIRST_CONTENT_PART: usize = 2;

/// The code for one variant with a content.
struct Parts {
    kinds: TokenStream,
    outline: TokenStream,
    range: TokenStream,
    /// Whether an untagged `__value` is of this variant.
    test: TokenStream,
    read: TokenStream,
    pattern: TokenStream,
    write: TokenStream,
}

fn with_contents(variants: &[Variant]) -> impl Iterator<Item = (usize, &Variant)> {
    (FIRST_CONTENT_PART..).zip(variants.iter().filter(|variant| variant.content.text().is_none()))
}

impl Generator {
    /// An expression for the variant's tag, which is `None` unless it overlaps with an earlier one.
    fn tag(&self, tagged: Option<&Ident>, part: usize, variant: &Variant) -> TokenStream {
        let Some(name) = tagged else { return quote!(::core::option::Option::None) };
        let support = &self.support;
        let tag = format!("{}.{}", name.unraw(), variant.ident.unraw());
        quote!(const { <Self as #support::FeatureValue>::OUTLINE.tag(#part, #tag) })
    }

    /// The statements that declare the tags of a derived enum.
    pub fn declare_tags(&self, name: &Ident, variants: &[Variant]) -> TokenStream {
        let declare = |(part, variant): (usize, &Variant)| {
            let support = &self.support;
            let tag = self.tag(Some(name), part, variant);
            let range = match &variant.content {
                Content::Recursive(ty) => quote!(<#ty as #support::FeatureValue>::range(__open)),
                _ => self.parts(variant)?.range,
            };
            Some(quote!(__declarations.add_tag(#tag, |__open| #range);))
        };
        with_contents(variants).filter_map(declare).collect()
    }

    fn parts(&self, Variant { ident, content }: &Variant) -> Option<Parts> {
        let support = &self.support;
        let holder = |ty: &TokenStream| {
            let value = quote!(<#ty as #support::FeatureValue>);
            Parts {
                kinds: quote!(#value::KINDS),
                outline: quote!(#value::OUTLINE),
                range: quote!(#value::range(__open)),
                test: quote!(#value::accepts(__value)),
                read: quote!(#value::read(__value, __reader).map(Self::#ident)),
                pattern: quote!(Self::#ident(__content)),
                write: quote!(#value::write(__content, __out)),
            }
        };
        Some(match content {
            Content::Symbol(_) | Content::String(_) => return None,
            Content::Holder(ty) => holder(ty),
            Content::Recursive(ty) => Parts {
                kinds: quote!(#support::kinds::STRUCTURE),
                outline: quote!(#support::Outline::Recursive),
                range: quote!(::core::result::Result::Ok(<#support::Range as ::core::default::Default>::default())),
                test: quote!(false),
                write: quote!(__out.recursive(__content)),
                ..holder(ty)
            },
            Content::Record(record) => {
                let name = &record.type_name;
                let path = quote!(Self::#ident);
                let read = self.read_fields(record, &path);
                let (pattern, write) = self.write_fields(record, &path);
                Parts {
                    kinds: quote!(#support::kinds::STRUCTURE),
                    outline: quote!(#support::Outline::Type(#name)),
                    range: self.record_range(record),
                    test: quote!(__value.type_name() == ::core::option::Option::Some(#name)),
                    read: quote!({ let __features = &mut #support::Features::of(__value, #name, __reader)?; #read }),
                    pattern,
                    write: quote!(__out.structure(::core::option::Option::Some(#name), |__out| { #write })),
                }
            }
        })
    }

    /// `tagged` is the enum's name, if its variants may be tagged.
    pub(super) fn enum_members(&self, variants: &[Variant], tagged: Option<&Ident>) -> TokenStream {
        let Self { library, support } = self;
        let (symbol_idents, symbols) = words(variants, false);
        let (string_idents, strings) = words(variants, true);
        let is_of_one_kind = symbols.len() == variants.len() || strings.len() == variants.len();
        let out = if is_of_one_kind { quote!(__out) } else { quote!(__out.among_kinds()) };
        let [mut kinds, mut outlines, mut ranges, mut reads, mut tests, mut writes, mut tags, mut arms] =
            Default::default();
        let add = |list: &mut Vec<TokenStream>, code| list.push(code);
        for (part, (idents, texts, kind)) in
            [(&symbol_idents, &symbols, "SYMBOL"), (&string_idents, &strings, "STRING")]
                .into_iter()
                .enumerate()
                .filter(|(_, (idents, ..))| !idents.is_empty())
        {
            let (is_string, kind, write) =
                (part == 1, format_ident!("{kind}"), format_ident!("{}", kind.to_lowercase()));
            add(&mut kinds, quote!(#support::kinds::#kind));
            add(
                &mut tests,
                quote! {
                    if #support::word(__value, #is_string).is_some_and(|__word| [#(#texts),*].contains(&__word)) {
                        return ::core::option::Option::Some(#part);
                    }
                },
            );
            add(
                &mut reads,
                quote! {
                    if let ::core::option::Option::Some(__word) = #support::word(__value, #is_string) {
                        match __word { #(#texts => return ::core::result::Result::Ok(Self::#idents),)* _ => {} }
                    }
                },
            );
            add(&mut writes, quote!(#(Self::#idents => #out.#write(#texts)),*));
        }
        for (part, variant) in with_contents(variants) {
            let Some(Parts { kinds: own_kinds, outline, range, test, read, pattern, write }) = self.parts(variant)
            else {
                continue;
            };
            let tag = self.tag(tagged, part, variant);
            add(&mut kinds, own_kinds);
            add(&mut outlines, outline);
            add(&mut ranges, quote!(#support::range_of_variant(#range, #tag)));
            if tagged.is_some() {
                tests.insert(
                    0,
                    quote!(if #support::is_tagged(__value, #tag) { return ::core::option::Option::Some(#part); }),
                );
                add(&mut tags, tag.clone());
            }
            add(&mut tests, quote!(if #test { return ::core::option::Option::Some(#part); }));
            add(
                &mut arms,
                quote!(::core::option::Option::Some(#part) => return __reader.variant(__value, #tag, |__value, __reader| #read),),
            );
            add(&mut writes, quote!(#pattern => { #write?; __out.end_variant::<Self>(#part, #tag) }));
        }
        let is_closed = arms.is_empty();
        if !is_closed {
            reads.extend(
                (!tags.is_empty()).then(|| quote!(let __value = __reader.without_tags(__value, &[#(#tags),*]);)),
            );
            add(&mut reads, quote!(match <Self as #support::FeatureValue>::variant_for(__value) { #(#arms)* _ => {} }));
        }
        let members = self.value_members(
            quote!(0 #(| #kinds)*),
            quote!(__open.range_of::<Self>(|__open| #support::range_of_enum(&[#(#symbols),*], &[#(#strings),*], [#(#ranges),*]))),
            quote!(#(#reads)* ::core::result::Result::Err(#support::no_variant::<Self>(__value))),
            quote!(match self { #(#writes,)* }),
        );
        let more = match is_closed {
            true => {
                let read_tape = self.tape_member(&quote! {
                    ::core::option::Option::Some(match __value.word()? {
                        #((#symbols, false) => Self::#symbol_idents,)*
                        #((#strings, true) => Self::#string_idents,)*
                        _ => return ::core::option::Option::None,
                    })
                });
                quote! {
                    const SYMBOLS: ::core::option::Option<&'static [&'static str]> = ::core::option::Option::Some(&[#(#symbols),*]);
                    #read_tape
                }
            }
            false => quote! {
                fn variant_for(__value: #library::ValueRef<'_>) -> ::core::option::Option<usize> { #(#tests)* ::core::option::Option::None }
                fn accepts(__value: #library::ValueRef<'_>) -> bool { <Self as #support::FeatureValue>::variant_for(__value).is_some() }
            },
        };
        let overlap = (!tags.is_empty())
            .then(|| quote!(const HAS_OVERLAP: bool = <Self as #support::FeatureValue>::OUTLINE.has_overlap();));
        quote! {
            const OUTLINE: #support::Outline = #support::Outline::Union(&[
                #support::Outline::Symbols(&[#(#symbols),*]),
                #support::Outline::Strings(&[#(#strings),*]),
                #(#outlines),*
            ]);
            #overlap
            #members
            #more
        }
    }
}
