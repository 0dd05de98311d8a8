//! The trait impls of a type. They hold names and call the library; no rule is restated here.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::parse_quote;

use crate::model::{Body, Content, Declaration, Item, Record, Role, Variant, words};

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
            let name = match proc_macro_crate::crate_name("tei-fs") {
                Ok(proc_macro_crate::FoundCrate::Name(name)) => format_ident!("{name}"),
                _ => format_ident!("tei_fs"),
            };
            quote!(::#name)
        });
        Self { support: quote!(#library::__private), library }
    }

    pub fn impls(&self, item: &Item) -> TokenStream {
        let Self { library, support } = self;
        let (ident, mut generics) = (&item.ident, item.generics.clone());
        for parameter in generics.type_params_mut() {
            parameter.bounds.push(parse_quote!(#support::FeatureValue));
            parameter.bounds.push(parse_quote!('static));
        }
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let members = match &item.body {
            Body::Struct(record) => self.struct_members(record),
            Body::Enum(variants) => self.enum_members(variants),
        };
        let type_name = item.type_name.iter();
        let (declare, fsd) = match &item.declaration {
            Declaration::None => (None, None),
            Declaration::Embedded(embedded) => {
                (Some(quote!(__declarations.embed(&#embedded);)), Some(quote!(#embedded.get())))
            }
            Declaration::Composed(statements) => {
                let cached = quote! {
                    static FSD: ::std::sync::OnceLock<&#library::Fsd> = ::std::sync::OnceLock::new();
                    FSD.get_or_init(#support::fsd_of::<Self>)
                };
                let fsd = if generics.params.is_empty() { cached } else { quote!(#support::fsd_of::<Self>()) };
                (Some(quote!(if __declarations.is_new::<Self>() { #statements })), Some(fsd))
            }
        };
        let serde = self.serde(ident, &generics, fsd.is_some());
        let (declare, fsd) = (declare.iter(), fsd.iter());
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
            #serde
        }
    }

    pub fn serde(&self, ident: &Ident, generics: &syn::Generics, is_structure: bool) -> TokenStream {
        let support = &self.support;
        let kind = if is_structure { "structure" } else { "atom" };
        let (serialize, deserialize) = (format_ident!("serialize_{kind}"), format_ident!("deserialize_{kind}"));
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
            fn range() -> #library::Result<#support::Range> { #range }
            fn read(__value: #library::ValueRef<'_>, __reading: &mut #support::Reading) -> #library::Result<Self> { #read }
            fn write(&self, __out: &mut #support::ValueBuilder) -> #library::Result<()> { #write }
        }
    }

    fn struct_members(&self, record: &Record) -> TokenStream {
        let Self { library, support } = self;
        let (name, (pattern, write)) = (&record.type_name, self.write_record(record, &quote!(Self)));
        let members = self.value_members(
            quote!(#support::kinds::STRUCTURE),
            self.record_range(record),
            self.read_record(record, &quote!(Self)),
            quote!(let #pattern = self; #write),
        );
        quote! {
            #members
            fn accepts(__value: #library::ValueRef<'_>) -> bool { __value.type_name() == ::core::option::Option::Some(#name) }
        }
    }

    fn record_range(&self, record: &Record) -> TokenStream {
        let (support, name) = (&self.support, &record.type_name);
        quote!(::core::result::Result::Ok(#support::Range::structures(::core::option::Option::Some(#name))))
    }

    fn read_record(&self, record: &Record, path: &TokenStream) -> TokenStream {
        let (support, name) = (&self.support, &record.type_name);
        let features = format_ident!("__features");
        let fields = record.fields.iter().map(|field| {
            let ident = &field.ident;
            match &field.role {
                Role::Feature(name) => quote_spanned!(field.span=> #ident: #features.take(#name)?),
                Role::Id => quote_spanned!(field.span=> #ident: #features.id()?),
                Role::Skipped => quote_spanned!(field.span=> #ident: ::core::default::Default::default()),
            }
        });
        quote! {
            let #features = &mut #support::Features::of(__value, #name, __reading)?;
            ::core::result::Result::Ok(#path { #(#fields),* })
        }
    }

    /// A pattern that binds the fields, and the statements that write them.
    fn write_record(&self, record: &Record, path: &TokenStream) -> (TokenStream, TokenStream) {
        let (support, name) = (&self.support, &record.type_name);
        let (mut bindings, mut puts, mut id) = (Vec::new(), Vec::new(), quote!(::core::option::Option::None));
        for (index, field) in record.fields.iter().enumerate() {
            let (ident, binding) = (&field.ident, format_ident!("__field{index}"));
            match &field.role {
                Role::Feature(name) => puts.push(quote!(#support::put(__out, #name, #binding)?;)),
                Role::Id => id = quote!(#support::IdField::as_id(#binding)),
                Role::Skipped => continue,
            }
            bindings.push(quote!(#ident: #binding));
        }
        (
            quote!(#path { #(#bindings,)* .. }),
            quote!(#support::begin(__out, #name, #id)?; #(#puts)* #support::end(__out)),
        )
    }

    fn enum_members(&self, variants: &[Variant]) -> TokenStream {
        let Self { library, support } = self;
        let ((symbol_idents, symbols), (string_idents, strings)) = (words(variants, false), words(variants, true));
        let (mut kinds, mut ranges, mut reads, mut tests, mut writes) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (idents, texts, is_string, kind) in
            [(&symbol_idents, &symbols, false, "SYMBOL"), (&string_idents, &strings, true, "STRING")]
        {
            if !idents.is_empty() {
                let (kind, write) = (format_ident!("{kind}"), format_ident!("{}", kind.to_lowercase()));
                kinds.push(quote!(#support::kinds::#kind));
                tests.push(
                    quote!(#support::word(__value, #is_string).is_some_and(|__word| [#(#texts),*].contains(&__word))),
                );
                reads.push(quote! {
                    if let ::core::option::Option::Some(__word) = #support::word(__value, #is_string) {
                        match __word { #(#texts => return ::core::result::Result::Ok(Self::#idents),)* _ => {} }
                    }
                });
                writes.push(quote!(#(Self::#idents => #support::Sink::#write(__out, #texts)),*));
            }
        }
        for Variant { ident, content } in variants {
            let (test, read) = match content {
                Content::Symbol(_) | Content::String(_) => continue,
                Content::Holder(ty) => {
                    let value = quote!(<#ty as #support::FeatureValue>);
                    kinds.push(quote!(#value::KINDS));
                    ranges.push(quote!(#value::range()));
                    writes.push(quote!(Self::#ident(__content) => #value::write(__content, __out)));
                    (quote!(#value::accepts(__value)), quote!(#value::read(__value, __reading).map(Self::#ident)))
                }
                Content::Record(record) => {
                    let (name, (pattern, write)) =
                        (&record.type_name, self.write_record(record, &quote!(Self::#ident)));
                    kinds.push(quote!(#support::kinds::STRUCTURE));
                    ranges.push(self.record_range(record));
                    writes.push(quote!(#pattern => { #write }));
                    (
                        quote!(__value.type_name() == ::core::option::Option::Some(#name)),
                        self.read_record(record, &quote!(Self::#ident)),
                    )
                }
            };
            reads.push(quote!(if #test { return { #read }; }));
            tests.push(test);
        }
        let is_closed = ranges.is_empty();
        let members = self.value_members(
            quote!(0 #(| #kinds)*),
            quote!(#support::range_of_enum::<Self>(&[#(#symbols),*], &[#(#strings),*], || ::std::vec::Vec::from([#(#ranges),*]))),
            quote!(#(#reads)* ::core::result::Result::Err(#support::no_variant::<Self>(__value))),
            quote!(match self { #(#writes,)* }),
        );
        let closed = is_closed.then(|| quote!(const SYMBOLS: ::core::option::Option<&'static [&'static str]> = ::core::option::Option::Some(&[#(#symbols),*]);));
        let accepts =
            (!is_closed).then(|| quote!(fn accepts(__value: #library::ValueRef<'_>) -> bool { #(#tests)||* }));
        quote!(#closed #members #accepts)
    }
}
