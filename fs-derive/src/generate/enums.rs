//! The impls for an enum.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::Generator;
use crate::model::{Content, Variant, WordVariants};

// An enum's outline has a part for its symbols, one for its strings, and then one for each other variant.
const SYMBOLS_PART: usize = 0;
const STRINGS_PART: usize = 1;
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

/// The pieces of an enum's impl, in the order in which they are tried.
#[derive(Default)]
struct EnumCode {
    kinds: Vec<TokenStream>,
    outlines: Vec<TokenStream>,
    ranges: Vec<TokenStream>,
    /// Statements that return the part of the outline which `__value` belongs to.
    tests: Vec<TokenStream>,
    /// Statements that return the variant if `__value` is one of the enum's words.
    word_reads: Vec<TokenStream>,
    /// Match arms on a part of the outline, which read a variant's content.
    content_reads: Vec<TokenStream>,
    /// Match arms on a variant.
    writes: Vec<TokenStream>,
    tags: Vec<TokenStream>,
}

/// The variants that are no words, each with its part of the outline.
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

    /// Adds the variants that are symbols or strings, as `part` says. They are written to `out`.
    fn add_words(&self, code: &mut EnumCode, words: &WordVariants<'_>, part: usize, out: &TokenStream) {
        let support = &self.support;
        let WordVariants { idents, texts } = words;
        if idents.is_empty() {
            return;
        }
        let (kind, word) =
            if part == SYMBOLS_PART { (quote!(SYMBOL), quote!(symbol)) } else { (quote!(STRING), quote!(string)) };
        code.kinds.push(quote!(#support::kinds::#kind));
        code.tests.push(quote! {
            if #support::#word(__value).is_some_and(|__word| [#(#texts),*].contains(&__word)) {
                return ::core::option::Option::Some(#part);
            }
        });
        code.word_reads.push(quote! {
            if let ::core::option::Option::Some(__word) = #support::#word(__value) {
                match __word { #(#texts => return ::core::result::Result::Ok(Self::#idents),)* _ => {} }
            }
        });
        code.writes.push(quote!(#(Self::#idents => #out.#word(#texts)),*));
    }

    fn add_content(&self, code: &mut EnumCode, variant: &Variant, part: usize, tagged: Option<&Ident>) {
        let support = &self.support;
        let Some(Parts { kinds, outline, range, test, read, pattern, write }) = self.parts(variant) else { return };
        let tag = self.tag(tagged, part, variant);
        let found = quote!(::core::option::Option::Some(#part));
        code.kinds.push(kinds);
        code.outlines.push(outline);
        code.ranges.push(quote!(#support::range_of_variant(#range, #tag)));
        if tagged.is_some() {
            // A tag is looked for first, since an earlier variant may take any structure.
            code.tests.insert(0, quote!(if #support::is_tagged(__value, #tag) { return #found; }));
            code.tags.push(tag.clone());
        }
        code.tests.push(quote!(if #test { return #found; }));
        code.content_reads.push(quote!(#found => return __reader.variant(__value, #tag, |__value, __reader| #read),));
        code.writes.push(quote!(#pattern => { #write?; __out.end_variant::<Self>(#part, #tag) }));
    }

    /// The body of `FeatureValue::read`.
    fn read_enum(&self, EnumCode { word_reads, content_reads, tags, .. }: &EnumCode) -> TokenStream {
        let support = &self.support;
        let mut body = quote!(#(#word_reads)*);
        if !tags.is_empty() {
            body.extend(quote!(let __value = __reader.without_tags(__value, &[#(#tags),*]);));
        }
        if !content_reads.is_empty() {
            body.extend(
                quote!(match <Self as #support::FeatureValue>::variant_for(__value) { #(#content_reads)* _ => {} }),
            );
        }
        quote!(#body ::core::result::Result::Err(#support::no_variant::<Self>(__value)))
    }

    /// The members that only an enum of nothing but words has.
    fn closed_members(&self, symbols: &WordVariants<'_>, strings: &WordVariants<'_>) -> TokenStream {
        let WordVariants { idents: symbol_idents, texts: symbols } = symbols;
        let WordVariants { idents: string_idents, texts: strings } = strings;
        let as_bytes = |text: &&String| Literal::byte_string(text.as_bytes());
        let symbol_bytes = symbols.iter().map(as_bytes);
        let string_bytes = strings.iter().map(as_bytes);
        let read_tape = self.tape_member(&quote! {
            ::core::option::Option::Some(match __value.word_bytes()? {
                #((#symbol_bytes, false) => Self::#symbol_idents,)*
                #((#string_bytes, true) => Self::#string_idents,)*
                _ => return ::core::option::Option::None,
            })
        });
        quote! {
            const SYMBOLS: ::core::option::Option<&'static [&'static str]> = ::core::option::Option::Some(&[#(#symbols),*]);
            #read_tape
        }
    }

    /// The members that only an enum with contents has.
    fn open_members(&self, tests: &[TokenStream]) -> TokenStream {
        let Self { library, support } = self;
        quote! {
            fn variant_for(__value: #library::ValueRef<'_>) -> ::core::option::Option<usize> { #(#tests)* ::core::option::Option::None }
            fn accepts(__value: #library::ValueRef<'_>) -> bool { <Self as #support::FeatureValue>::variant_for(__value).is_some() }
        }
    }

    /// The members of `FeatureValue` for an enum. `tagged` is the enum's name, if its variants may be tagged.
    pub(super) fn enum_members(&self, variants: &[Variant], tagged: Option<&Ident>) -> TokenStream {
        let support = &self.support;
        let symbols = WordVariants::of(variants, Content::symbol);
        let strings = WordVariants::of(variants, Content::string);
        let is_of_one_kind = symbols.idents.len() == variants.len() || strings.idents.len() == variants.len();
        let out = if is_of_one_kind { quote!(__out) } else { quote!(__out.among_kinds()) };

        let mut code = EnumCode::default();
        self.add_words(&mut code, &symbols, SYMBOLS_PART, &out);
        self.add_words(&mut code, &strings, STRINGS_PART, &out);
        for (part, variant) in with_contents(variants) {
            self.add_content(&mut code, variant, part, tagged);
        }

        let EnumCode { kinds, outlines, ranges, tests, content_reads, writes, tags, .. } = &code;
        let further =
            if content_reads.is_empty() { self.closed_members(&symbols, &strings) } else { self.open_members(tests) };
        let overlap = (!tags.is_empty())
            .then(|| quote!(const HAS_OVERLAP: bool = <Self as #support::FeatureValue>::OUTLINE.has_overlap();));
        let symbols = &symbols.texts;
        let strings = &strings.texts;
        let members = self.value_members(
            quote!(0 #(| #kinds)*),
            quote!(__open.range_of::<Self>(|__open| #support::range_of_enum(&[#(#symbols),*], &[#(#strings),*], [#(#ranges),*]))),
            self.read_enum(&code),
            quote!(match self { #(#writes,)* }),
        );
        quote! {
            const OUTLINE: #support::Outline = #support::Outline::Union(&[
                #support::Outline::Symbols(&[#(#symbols),*]),
                #support::Outline::Strings(&[#(#strings),*]),
                #(#outlines),*
            ]);
            #overlap
            #members
            #further
        }
    }
}
