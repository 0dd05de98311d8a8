//! The trait impls of a type. They hold names and call the library; no rule is restated here.

mod enums;
mod records;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::parse_quote;

use crate::model::{Body, Declaration, Item};

/// Which of the library's functions a type's serde impls call.
#[derive(Clone, Copy)]
pub enum SerdeKind {
    /// The type has a declaration, by which it is completed and validated.
    Structure,
    Atom,
}

/// Writes code that reaches the library by one path.
pub struct Generator {
    /// The path of `tei_fs`.
    pub library: TokenStream,
    /// The path of its module for generated code.
    pub support: TokenStream,
}

impl Generator {
    /// With no path, the library is looked up in `Cargo.toml`, where it may be renamed.
    pub fn new(path: Option<&syn::Path>) -> Self {
        let library = path.map(|path| quote!(#path)).unwrap_or_else(|| {
            let name = crate::names::ident(&crate::manifest::library_name());
            quote!(::#name)
        });
        Self { support: quote!(#library::__private), library }
    }

    pub fn impls(&self, item: &Item) -> TokenStream {
        let Self { library, support } = self;
        let ident = &item.ident;
        let generics = &item.generics;
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let (members, fields) = match &item.body {
            Body::Struct(record) => (self.struct_members(record), Some(self.fields_members(record, &item.declaration))),
            Body::Newtype { content, is_recursive: true } => (self.newtype_members(content, &quote!()), None),
            Body::Newtype { content, .. } => (self.newtype_members(content, &self.deep_constants(content)), None),
            Body::Enum { variants, may_tag } => (self.enum_members(variants, may_tag.then_some(ident)), None),
        };
        // As iterators, the parts that a type lacks drop out of the repetitions below.
        let type_name = item.type_name.iter();
        let fields = fields.iter();
        let composed = |statements: &TokenStream| {
            let cached = quote! {
                static FSD: ::std::sync::OnceLock<&#library::Fsd> = ::std::sync::OnceLock::new();
                FSD.get_or_init(#support::fsd_of::<Self>)
            };
            let fsd = if generics.params.is_empty() { cached } else { quote!(#support::fsd_of::<Self>()) };
            (Some(quote!(if __declarations.is_new::<Self>() { #statements })), Some(fsd))
        };
        let (declare, fsd) = match &item.declaration {
            Declaration::None => (None, None),
            Declaration::Embedded => (Some(quote!(__declarations.embed(&__FSD);)), Some(quote!(__FSD.get()))),
            Declaration::Described(_) => composed(&self.add_type(&quote!(<Self as #support::Fields>::describe))),
            Declaration::Composed(statements) => composed(statements),
        };
        let serde = self.serde(ident, generics, if fsd.is_some() { SerdeKind::Structure } else { SerdeKind::Atom });
        let declare = declare.iter();
        let fsd = fsd.iter();
        quote! {
            #[automatically_derived]
            impl #parameters #support::FeatureValue for #ident #arguments #bounds {
                #(const TYPE: ::core::option::Option<&'static str> = ::core::option::Option::Some(#type_name);)*
                #members
                #(fn declare(__declarations: &mut #support::Declarations) { #declare })*
            }
            #(
                #[automatically_derived]
                impl #parameters #library::FeatureStructure for #ident #arguments #bounds {
                    fn fsd() -> &'static #library::Fsd { #fsd }
                }
            )*
            #(
                #[automatically_derived]
                impl #parameters #support::Fields for #ident #arguments #bounds {
                    #fields
                }
            )*

            #serde
        }
    }

    /// The statement that adds a derived type, given the function that describes it.
    pub fn add_type(&self, describe: &TokenStream) -> TokenStream {
        let support = &self.support;
        quote!({
            static SOURCE: #support::Source = #support::Source::new();
            __declarations.add(&SOURCE, #describe);
        })
    }

    pub fn serde(&self, ident: &Ident, generics: &syn::Generics, kind: SerdeKind) -> TokenStream {
        let support = &self.support;
        let kind = match kind {
            SerdeKind::Structure => "structure",
            SerdeKind::Atom => "atom",
        };
        let serialize = format_ident!("serialize_{kind}");
        let deserialize = format_ident!("deserialize_{kind}");
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let mut with_lifetime = generics.clone();
        with_lifetime.params.insert(0, parse_quote!('de));
        let (with_lifetime, ..) = with_lifetime.split_for_impl();
        quote! {
            #[automatically_derived]
            impl #parameters #support::Serialize for #ident #arguments #bounds {
                fn serialize<__S: #support::Serializer>(&self, __serializer: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                    #support::#serialize(self, __serializer)
                }
            }
            #[automatically_derived]
            impl #with_lifetime #support::Deserialize<'de> for #ident #arguments #bounds {
                fn deserialize<__D: #support::Deserializer<'de>>(__deserializer: __D) -> ::core::result::Result<Self, __D::Error> {
                    #support::#deserialize(__deserializer)
                }
            }
        }
    }

    /// The members of `FeatureValue` that every type has, given their bodies.
    pub fn value_members(
        &self,
        kinds: TokenStream,
        range: TokenStream,
        read: TokenStream,
        write: TokenStream,
    ) -> TokenStream {
        let Self { library, support } = self;
        quote! {
            const KINDS: u8 = #kinds;
            fn range(__open: &mut #support::OpenTypes) -> #library::Result<#support::Range> { #range }
            fn read(__value: #library::ValueRef<'_>, __reader: &mut #support::TypedReader) -> #library::Result<Self> { #read }
            fn write(&self, __out: &mut #support::TypedWriter) -> #library::Result<()> { #write }
        }
    }

    /// `FeatureValue::read_tape`, given its body.
    pub fn tape_member(&self, body: &TokenStream) -> TokenStream {
        let Self { library, support } = self;
        quote! {
            #[inline]
            fn read_tape(__value: #support::TapeValue<'_>, __fsd: &#library::Fsd) -> ::core::option::Option<Self> { #body }
        }
    }

    /// The constants that look into collections. A newtype that holds itself cannot pass them on.
    fn deep_constants(&self, content: &TokenStream) -> TokenStream {
        let support = &self.support;
        let value = quote!(<#content as #support::FeatureValue>);
        quote! {
            const SYMBOLS: ::core::option::Option<&'static [&'static str]> = #value::SYMBOLS;
            const HAS_OVERLAP: bool = #value::HAS_OVERLAP;
        }
    }

    fn newtype_members(&self, content: &TokenStream, deep_constants: &TokenStream) -> TokenStream {
        let Self { library, support } = self;
        let value = quote!(<#content as #support::FeatureValue>);
        let members = self.value_members(
            quote!(#value::KINDS),
            quote!(__open.range_of::<Self>(#value::range)),
            quote!(#value::read(__value, __reader).map(Self)),
            quote!(#value::write(&self.0, __out)),
        );
        let read_tape = self.tape_member(&quote!(#value::read_tape(__value, __fsd).map(Self)));
        quote! {
            #members
            #read_tape
            #deep_constants
            const MEMBER_KINDS: u8 = #value::MEMBER_KINDS;
            const TYPE: ::core::option::Option<&'static str> = #value::TYPE;
            const IS_OPTIONAL: bool = #value::IS_OPTIONAL;
            const TAKES_CHOICES: bool = #value::TAKES_CHOICES;
            const OUTLINE: #support::Outline = #value::OUTLINE;
            fn guide() -> #support::Guide { #value::guide() }
            fn accepts(__value: #library::ValueRef<'_>) -> bool { #value::accepts(__value) }
            fn absent() -> ::core::option::Option<Self> { #value::absent().map(Self) }
            fn is_absent(&self) -> bool { #value::is_absent(&self.0) }
        }
    }
}
