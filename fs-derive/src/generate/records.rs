//! The impls for a struct, and the parts of those for a variant with named fields.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::Generator;
use crate::model::{Declaration, Field, Record, Role};

/// The key of the note that says where a skipped field is kept.
fn note_key(record: &Record, field: &Field) -> String {
    format!(" {}.{}", record.type_name, field.ident)
}

impl Generator {
    pub(super) fn struct_members(&self, record: &Record) -> TokenStream {
        let Self { library, support } = self;
        let name = &record.type_name;
        let members = self.value_members(
            quote!(#support::kinds::STRUCTURE),
            self.record_range(record),
            quote!(#support::Fields::read_fields(&mut #support::Features::of(__value, #name, __reader)?)),
            quote!(__out.structure(::core::option::Option::Some(#name), |__out| #support::Fields::write_fields(self, __out))),
        );
        let guide = self.guide(record);
        let read_tape = self.read_tape(record);
        quote! {
            const OUTLINE: #support::Outline = #support::Outline::Type(#name);
            #members
            #guide
            #read_tape
            fn accepts(__value: #library::ValueRef<'_>) -> bool { __value.type_name() == ::core::option::Option::Some(#name) }
        }
    }

    pub(super) fn fields_members(&self, record: &Record, declaration: &Declaration) -> TokenStream {
        let Self { library, support } = self;
        let name = &record.type_name;
        let names = self.feature_names(record);
        let read = self.read_fields(record, &quote!(Self));
        let (pattern, mut write) = self.write_fields(record, &quote!(Self));
        if record.is_bound {
            write = quote!(__out.bound(|__out| { #write }));
        }
        let describe = match declaration {
            Declaration::Described(spec) => quote!(__declarations.describe(&#spec)),
            _ => quote!(__declarations.describe_embedded(&__FSD, #name)),
        };
        let attributes = record.is_derived.then(|| {
            let names = self.attribute_names(record);
            quote!(const ATTRIBUTES: #support::Outline = #names;)
        });
        quote! {
            const NAMES: #support::Outline = #names;
            #attributes
            fn describe(__declarations: &mut #support::Declarations) -> #library::Result<#support::TypeDecl> { #describe }
            fn read_fields(__features: &mut #support::Features<'_, '_>) -> #library::Result<Self> { #read }
            fn write_fields(&self, __out: &mut #support::TypedWriter) -> #library::Result<()> { let #pattern = self; #write }
        }
    }

    /// Only a struct of features and an id is read off a tape.
    fn read_tape(&self, record: &Record) -> Option<TokenStream> {
        let name = &record.type_name;
        let features = format_ident!("__features");
        let read = |Field { ident, role, span, .. }: &Field| match role {
            Role::Feature(name) => Some(quote_spanned!(*span=> #ident: #features.take(#name)?)),
            Role::Id => Some(quote_spanned!(*span=> #ident: #features.id()?)),
            _ => None,
        };
        let support = &self.support;
        let fields = record.fields.iter().map(read).collect::<Option<Vec<_>>>()?;
        Some(self.tape_member(&quote! {
            let #features = &mut #support::TapeFeatures::of(__value, #name, __fsd)?;
            ::core::option::Option::Some(Self { #(#fields),* })
        }))
    }

    /// An outline of the names of the features, flattened ones included.
    pub fn feature_names(&self, record: &Record) -> TokenStream {
        let support = &self.support;
        let own = record.fields.iter().filter_map(|field| match &field.role {
            Role::Feature(name) => Some(name),
            _ => None,
        });
        let flattened =
            record.flattened().map(|Field { ty, span, .. }| quote_spanned!(*span=> <#ty as #support::Fields>::NAMES));
        quote!(#support::Outline::Union(&[#support::Outline::Symbols(&[#(#own),*]) #(, #flattened)*]))
    }

    /// An outline of the names of the attributes that fields hold, flattened ones included.
    pub fn attribute_names(&self, record: &Record) -> TokenStream {
        let support = &self.support;
        let own = record.fields.iter().filter_map(|field| match &field.role {
            Role::Id => Some("xml:id"),
            Role::Attribute(name) => Some(name.as_str()),
            _ => None,
        });
        let flattened = record
            .flattened()
            .map(|Field { ty, span, .. }| quote_spanned!(*span=> <#ty as #support::Fields>::ATTRIBUTES));
        quote!(#support::Outline::Union(&[#support::Outline::Symbols(&[#(#own),*]) #(, #flattened)*]))
    }

    /// Generated types have no wide integers, and so need no guide.
    fn guide(&self, record: &Record) -> Option<TokenStream> {
        let support = &self.support;
        let arms = record.fields.iter().filter_map(|Field { ty, role, span, .. }| match role {
            Role::Feature(name) => Some(quote_spanned!(*span=> #name => <#ty as #support::FeatureValue>::guide(),)),
            _ => None,
        });
        let flattened = record.flattened().map(|field| &field.ty);
        record.is_derived.then(|| {
            quote! {
                fn guide() -> #support::Guide {
                    #support::Guide::Features(|__name| match __name {
                        #(#arms)*
                        _ => #support::Guide::None #(.or(<#flattened as #support::FeatureValue>::guide().part(__name)))*,
                    })
                }
            }
        })
    }

    pub(super) fn record_range(&self, record: &Record) -> TokenStream {
        let support = &self.support;
        let name = &record.type_name;
        quote!(::core::result::Result::Ok(#support::Range::structures(::core::option::Option::Some(#name))))
    }

    /// An expression that makes the record from `__features`.
    pub(super) fn read_fields(&self, record: &Record, path: &TokenStream) -> TokenStream {
        let support = &self.support;
        let features = format_ident!("__features");
        let fields = record.fields.iter().map(|field| {
            let ident = &field.ident;
            let key = note_key(record, field);
            match &field.role {
                Role::Feature(name) if field.has_generic_default => {
                    quote_spanned!(field.span=> #ident: #features.take_or_default(#name)?)
                }
                Role::Feature(name) => quote_spanned!(field.span=> #ident: #features.take(#name)?),
                Role::Id => quote_spanned!(field.span=> #ident: #features.id()?),
                Role::Attribute(name) => quote_spanned!(field.span=> #ident: #features.attribute(#name)?),
                Role::Flattened => quote_spanned!(field.span=> #ident: #support::Fields::read_fields(#features)?),
                Role::Skipped => quote_spanned!(field.span=> #ident: #features.skipped(#key)),
            }
        });
        quote!(::core::result::Result::Ok(#path { #(#fields),* }))
    }

    /// A pattern that binds the fields, and the statements that write them.
    pub(super) fn write_fields(&self, record: &Record, path: &TokenStream) -> (TokenStream, TokenStream) {
        let support = &self.support;
        let out = format_ident!("__out");
        let write = |(index, field): (usize, &Field)| {
            let ident = &field.ident;
            let binding = format_ident!("__field{index}", span = field.span);
            let key = note_key(record, field);
            let statement = match &field.role {
                Role::Feature(name) => quote_spanned!(field.span=> #out.field(#name, #binding)?;),
                Role::Id => quote_spanned!(field.span=> #out.id(#support::IdField::as_id(#binding))?;),
                Role::Attribute(name) => quote_spanned!(field.span=> #out.attribute(#name, #binding)?;),
                Role::Flattened => quote_spanned!(field.span=> #support::Fields::write_fields(#binding, #out)?;),
                Role::Skipped => quote!(#out.skipped(#key, || #support::Skipped(#binding).keep())?;),
            };
            (quote!(#ident: #binding,), statement)
        };
        let (bindings, statements): (TokenStream, TokenStream) = record.fields.iter().enumerate().map(write).unzip();
        (quote!(#path { #bindings }), quote!(#statements ::core::result::Result::Ok(())))
    }
}
