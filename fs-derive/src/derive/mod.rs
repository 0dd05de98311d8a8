//! `#[derive(FeatureStructure)]`: the [attributes] are read, then [checked](validate), and the
//! declaration is written as a table for the library to put together.

mod attributes;
mod validate;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Fields, Ident};

use self::attributes::Attributes;
pub use self::attributes::library_path;
use crate::generate::Generator;
use crate::model::{Body, Content, Declaration, Field, Item, Record, Role, Variant};
use crate::source::load;

const ON_STRUCTS: [&str; 6] = ["type", "cond", "bicond", "rename_all", "fsd", "crate"];
const ON_FIELDS: [&str; 6] = ["name", "range", "default", "default_if", "id", "skip"];

/// A struct, or a variant with named fields, as it is written.
pub struct Written<'a> {
    ident: &'a Ident,
    type_name: String,
    attributes: Attributes,
    fields: Vec<WrittenField<'a>>,
}

pub struct WrittenField<'a> {
    ident: &'a Ident,
    ty: &'a syn::Type,
    name: String,
    attributes: Attributes,
}

pub fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    if let Some(lifetime) = input.generics.lifetimes().next() {
        return Err(syn::Error::new(
            lifetime.span(),
            "a declared structure owns its values, so it cannot have a lifetime",
        ));
    }
    let allowed = if matches!(input.data, Data::Struct(_)) { &ON_STRUCTS[..] } else { &["rename_all", "crate"] };
    let attributes = Attributes::parse(&input.attrs, allowed)?;
    let generator = Generator::new(attributes.library.as_ref());
    let mut checks =
        validate::Checks { generator: &generator, is_generic: !input.generics.params.is_empty(), items: Vec::new() };
    let (body, type_name, declaration) = match &input.data {
        Data::Struct(data) => {
            let written =
                Written::new(&input.ident, attributes.name_for(&input.ident, None), attributes, &data.fields)?;
            let declaration = match &written.attributes.fsd {
                Some(path) => {
                    let (fsd, embedding) = load(path, &generator)?;
                    checks.against_file(&written, &fsd)?;
                    checks.items.push(embedding);
                    Declaration::Embedded(quote!(__FSD))
                }
                None => checks.attributes(&written).map(|()| Declaration::Composed(written.declare(&generator)))?,
            };
            (Body::Struct(written.record()), Some(written.type_name), declaration)
        }
        Data::Enum(data) => {
            let variants = data.variants.iter().map(|variant| read_variant(variant, &attributes, &mut checks));
            let (variants, statements): (Vec<Variant>, TokenStream) =
                variants.collect::<syn::Result<Vec<_>>>()?.into_iter().unzip();
            validate::variants(&input.ident, &variants)?;
            (Body::Enum(variants), None, Declaration::Composed(statements))
        }
        Data::Union(_) => return Err(syn::Error::new(input.ident.span(), "expected a struct or an enum")),
    };
    let impls = generator.impls(&Item {
        ident: input.ident.clone(),
        generics: input.generics.clone(),
        body,
        type_name,
        declaration,
    });
    let items = checks.items;
    Ok(quote!(const _: () = { #(#items)* #impls };))
}

/// A variant, and the statements that declare what it needs.
fn read_variant(
    variant: &syn::Variant,
    container: &Attributes,
    checks: &mut validate::Checks<'_>,
) -> syn::Result<(Variant, TokenStream)> {
    let (ident, support) = (&variant.ident, &checks.generator.support);
    let (content, statements) = match &variant.fields {
        Fields::Unit => {
            (Content::Symbol(Attributes::parse(&variant.attrs, &["name"])?.name_for(ident, Some(container))), quote!())
        }
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => {
            Attributes::parse(&variant.attrs, &[]).and_then(|_| Attributes::parse(&fields.unnamed[0].attrs, &[]))?;
            let ty = &fields.unnamed[0].ty;
            (Content::Holder(quote!(#ty)), quote!(<#ty as #support::FeatureValue>::declare(__declarations);))
        }
        fields => {
            let attributes = Attributes::parse(&variant.attrs, &ON_STRUCTS[..4])?;
            let written = Written::new(ident, attributes.name_for(ident, Some(container)), attributes, fields)?;
            checks.attributes(&written)?;
            (Content::Record(written.record()), written.declare(checks.generator))
        }
    };
    Ok((Variant { ident: ident.clone(), content }, statements))
}

fn optional(text: Option<&syn::LitStr>) -> TokenStream {
    text.map_or_else(|| quote!(::core::option::Option::None), |text| quote!(::core::option::Option::Some(#text)))
}

impl<'a> Written<'a> {
    fn new(ident: &'a Ident, type_name: String, attributes: Attributes, fields: &'a Fields) -> syn::Result<Self> {
        let read = |field: &'a syn::Field| {
            let ident = field
                .ident
                .as_ref()
                .ok_or_else(|| syn::Error::new(field.span(), "features have names, so this field needs one"))?;
            let own = Attributes::parse(&field.attrs, &ON_FIELDS)?;
            Ok(WrittenField { ident, ty: &field.ty, name: own.name_for(ident, Some(&attributes)), attributes: own })
        };
        let fields = fields.iter().map(read).collect::<syn::Result<_>>()?;
        let written = Self { ident, type_name, attributes, fields };
        validate::fields(&written).map(|()| written)
    }

    fn features(&self) -> impl Iterator<Item = &WrittenField<'a>> {
        self.fields.iter().filter(|field| !field.attributes.is_id && !field.attributes.is_skipped)
    }

    fn record(&self) -> Record {
        let field = |field: &WrittenField<'_>| {
            let role = match &field.attributes {
                Attributes { is_skipped: true, .. } => Role::Skipped,
                Attributes { is_id: true, .. } => Role::Id,
                _ => Role::Feature(field.name.clone()),
            };
            Field { ident: field.ident.clone(), span: proc_macro2::Span::call_site().located_at(field.ty.span()), role }
        };
        Record { type_name: self.type_name.clone(), fields: self.fields.iter().map(field).collect() }
    }

    fn declare(&self, generator: &Generator) -> TokenStream {
        let (support, name, description) = (&generator.support, &self.type_name, &self.attributes.description);
        let features = self.features().map(|WrittenField { ty, name, attributes, .. }| {
            let (description, range) =
                (&attributes.description, optional(attributes.range.as_ref().map(|range| &range.literal)));
            let conditions = attributes
                .defaults
                .iter()
                .map(|(condition, _)| optional(condition.as_ref().map(|condition| &condition.literal)));
            let (values, value) =
                (attributes.defaults.iter().map(|(_, value)| &value.literal), quote!(<#ty as #support::FeatureValue>));
            quote! {
                #support::FeatureSpec {
                    name: #name, description: #description, field_range: #value::range, declare_field: #value::declare,
                    is_optional: #value::IS_OPTIONAL, range: #range, defaults: &[#((#conditions, #values)),*],
                }
            }
        });
        let rules = self.attributes.rules.iter().map(|rule| {
            let (when, then, both_ways) = (&rule.when.literal, &rule.then.literal, rule.both_ways);
            quote!(#support::RuleSpec { when: #when, then: #then, both_ways: #both_ways })
        });
        let place = quote_spanned!(self.ident.span()=> (::core::file!(), ::core::line!(), ::core::column!()));
        quote! {
            __declarations.add(&#support::TypeSpec {
                name: #name, description: #description, features: &[#(#features),*], rules: &[#(#rules),*], place: #place,
            });
        }
    }
}
