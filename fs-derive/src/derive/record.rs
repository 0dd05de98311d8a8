//! A struct, or a variant with named fields, as it is written.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Fields, Ident};

use super::attributes::Attributes;
use super::generics::mentions;
use crate::generate::Generator;
use crate::model::{Field, Record, Role};

const ON_FIELDS: [&str; 8] = ["name", "range", "default", "default_if", "id", "attribute", "flatten", "skip"];

pub struct Written<'a> {
    pub ident: &'a Ident,
    pub type_name: String,
    pub attributes: Attributes,
    pub fields: Vec<WrittenField<'a>>,
}

pub struct WrittenField<'a> {
    pub ident: &'a Ident,
    /// Its type, with `Self` spelled out.
    pub ty: TokenStream,
    /// Whether the type names a parameter.
    pub is_generic: bool,
    pub name: String,
    pub attributes: Attributes,
}

fn optional(code: Option<impl quote::ToTokens>) -> TokenStream {
    code.map_or_else(|| quote!(::core::option::Option::None), |code| quote!(::core::option::Option::Some(#code)))
}

impl WrittenField<'_> {
    pub fn role(&self) -> Role {
        match &self.attributes {
            Attributes { is_skipped: true, .. } => Role::Skipped,
            Attributes { is_id: true, .. } => Role::Id,
            Attributes { is_flattened: true, .. } => Role::Flattened,
            Attributes { attribute: Some(name), .. } => Role::Attribute(name.value()),
            _ => Role::Feature(self.name.clone()),
        }
    }

    fn member(&self, support: &TokenStream) -> Option<TokenStream> {
        let Self { ty, attributes, .. } = self;
        let name = match self.role() {
            Role::Feature(name) => name,
            Role::Flattened => return Some(quote!(#support::Member::Flattened(<#ty as #support::Fields>::describe))),
            _ => return None,
        };
        let description = &attributes.description;
        let range = optional(attributes.range.as_ref().map(|range| &range.literal));
        let conditions = attributes
            .defaults
            .iter()
            .map(|(condition, _)| optional(condition.as_ref().map(|condition| &condition.literal)));
        let values = attributes.defaults.iter().map(|(_, value)| &value.literal);
        let value = quote!(<#ty as #support::FeatureValue>);
        let type_default = optional(attributes.type_default.map(|_| quote!(#support::type_default::<#ty>)));
        Some(quote! {
            #support::Member::Feature(#support::FeatureSpec {
                name: #name,
                description: #description,
                field_range: #value::range,
                declare_field: #value::declare,
                is_optional: #value::IS_OPTIONAL,
                range: #range,
                defaults: &[#((#conditions, #values)),*],
                type_default: #type_default,
            })
        })
    }
}

impl<'a> Written<'a> {
    pub fn new(
        ident: &'a Ident,
        type_name: String,
        attributes: Attributes,
        fields: &'a Fields,
        generics: &syn::Generics,
        type_of: impl Fn(&syn::Field) -> TokenStream,
    ) -> syn::Result<Self> {
        let read = |field: &'a syn::Field| {
            let ident = field
                .ident
                .as_ref()
                .ok_or_else(|| syn::Error::new(field.span(), "features have names, so this field needs one"))?;
            let own = Attributes::parse(&field.attrs, &ON_FIELDS)?;
            let ty = type_of(field);
            Ok(WrittenField {
                ident,
                is_generic: generics.type_params().any(|parameter| mentions(&ty, &parameter.ident)),
                ty,
                name: own.name_for(ident, Some(&attributes)),
                attributes: own,
            })
        };
        let fields = fields.iter().map(read).collect::<syn::Result<_>>()?;
        Ok(Self { ident, type_name, attributes, fields })
    }

    pub fn features(&self) -> impl Iterator<Item = &WrittenField<'a>> {
        self.fields.iter().filter(|field| matches!(field.role(), Role::Feature(_)))
    }

    pub fn has_flattened(&self) -> bool {
        self.fields.iter().any(|field| field.role() == Role::Flattened)
    }

    pub fn record(&self) -> Record {
        let field = |field: &WrittenField<'_>| Field {
            ident: field.ident.clone(),
            ty: field.ty.clone(),
            span: Span::call_site().located_at(field.ty.span()),
            role: field.role(),
            has_generic_default: field.attributes.type_default.is_some() && field.is_generic,
        };
        Record {
            type_name: self.type_name.clone(),
            fields: self.fields.iter().map(field).collect(),
            is_derived: true,
            is_bound: self.attributes.fsd.is_some(),
        }
    }

    /// The `TypeSpec` expression from which the library makes its declaration.
    pub fn spec(&self, generator: &Generator) -> TokenStream {
        let support = &generator.support;
        let name = &self.type_name;
        let description = &self.attributes.description;
        let members = self.fields.iter().filter_map(|field| field.member(support));
        let rules = self.attributes.rules.iter().map(|rule| {
            let when = &rule.when.literal;
            let then = &rule.then.literal;
            let both_ways = rule.both_ways;
            quote!(#support::RuleSpec { when: #when, then: #then, both_ways: #both_ways })
        });
        let place = quote_spanned!(self.ident.span()=> (::core::file!(), ::core::line!(), ::core::column!()));
        let attributes = generator.attribute_names(&self.record());
        quote!(#support::TypeSpec {
            name: #name,
            description: #description,
            members: &[#(#members),*],
            attributes: const { #attributes },
            rules: &[#(#rules),*],
            place: #place,
        })
    }
}
