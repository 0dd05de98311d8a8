//! `#[derive(FeatureStructure)]`: the [attributes] are read, then [checked](validate), and the
//! declaration is written as a table for the library to put together.

mod attributes;
mod generics;
mod record;
mod validate;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Fields, WherePredicate, parse_quote};

use self::attributes::Attributes;
pub use self::attributes::library_path;
use self::generics::{is_pointer_to, mentions, value_bounds, whole_bound, without_self};
use self::record::Written;
use self::validate::Checks;
use crate::generate::Generator;
use crate::model::{Body, Content, Declaration, Item, Role, Variant};
use crate::source::load;

const ON_RECORDS: [&str; 4] = ["type", "cond", "bicond", "rename_all"];
const ON_STRUCTS: [&str; 7] = ["type", "cond", "bicond", "rename_all", "fsd", "crate", "bound"];

/// The state of reading one type.
struct Reader<'a> {
    input: &'a DeriveInput,
    generator: &'a Generator,
    checks: Checks<'a>,
    bounds: Vec<WherePredicate>,
}

/// The one field of a newtype.
fn content_of(fields: &Fields) -> Option<&syn::Field> {
    fields.iter().next().filter(|only| fields.len() == 1 && only.ident.is_none())
}

pub fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    if let Some(lifetime) = input.generics.lifetimes().next() {
        return Err(syn::Error::new(
            lifetime.span(),
            "a declared structure owns its values, so it cannot have a lifetime",
        ));
    }
    let allowed = match &input.data {
        Data::Struct(data) if content_of(&data.fields).is_some() => &["crate", "bound"],
        Data::Struct(_) => &ON_STRUCTS[..],
        _ => &["rename_all", "crate", "bound"],
    };
    let mut attributes = Attributes::parse(&input.attrs, allowed)?;
    let generator = Generator::new(attributes.library.as_ref());
    let given_bounds = attributes.bounds.take();
    let checks = Checks { generator: &generator, is_generic: !input.generics.params.is_empty(), items: Vec::new() };
    let mut reader = Reader { input, generator: &generator, checks, bounds: Vec::new() };
    let (body, type_name, declaration) = match &input.data {
        Data::Struct(data) if let Some(field) = content_of(&data.fields) => {
            let (content, declare) = reader.content(field)?;
            let is_recursive = mentions(&content, &input.ident);
            (Body::Newtype { content, is_recursive }, None, Declaration::Composed(declare))
        }
        Data::Struct(data) => reader.structure(attributes, &data.fields)?,
        Data::Enum(data) => {
            let mut variants = Vec::new();
            let mut statements = TokenStream::new();
            for written in &data.variants {
                let (variant, declare) = reader.variant(written, &attributes)?;
                variants.push(variant);
                statements.extend(declare);
            }
            validate::variants(&input.ident, &variants)?;
            statements.extend(generator.declare_tags(&input.ident, &variants));
            (Body::Enum { variants, may_tag: true }, None, Declaration::Composed(statements))
        }
        Data::Union(_) => return Err(syn::Error::new(input.ident.span(), "expected a struct or an enum")),
    };
    let mut generics = input.generics.clone();
    for parameter in generics.type_params_mut() {
        parameter.bounds.push(parse_quote!('static));
    }
    generics.make_where_clause().predicates.extend(given_bounds.unwrap_or(reader.bounds));
    let impls = generator.impls(&Item { ident: input.ident.clone(), generics, body, type_name, declaration });
    let items = reader.checks.items;
    Ok(quote!(const _: () = { #(#items)* #impls };))
}

impl<'a> Reader<'a> {
    fn type_of(&self, field: &syn::Field) -> TokenStream {
        let ident = &self.input.ident;
        let (_, arguments, _) = self.input.generics.split_for_impl();
        without_self(field.ty.to_token_stream(), &quote!(#ident #arguments))
    }

    /// The type of a newtype's field, and the statement that declares what it needs.
    fn content(&mut self, field: &syn::Field) -> syn::Result<(TokenStream, TokenStream)> {
        Attributes::parse(&field.attrs, &[])?;
        let ty = self.type_of(field);
        let support = &self.generator.support;
        self.bounds.extend(value_bounds(
            &self.input.generics,
            &field.ty.to_token_stream(),
            &quote!(#support::FeatureValue),
        ));
        Ok((ty.clone(), quote!(<#ty as #support::FeatureValue>::declare(__declarations);)))
    }

    fn record(
        &mut self,
        ident: &'a syn::Ident,
        type_name: String,
        attributes: Attributes,
        fields: &'a Fields,
    ) -> syn::Result<Written<'a>> {
        let written =
            Written::new(ident, type_name, attributes, fields, &self.input.generics, |field| self.type_of(field))?;
        validate::fields(&written)?;
        let generics = &self.input.generics;
        let support = &self.generator.support;
        let default = quote!(::core::default::Default);
        for (field, source) in written.fields.iter().zip(fields) {
            match field.role() {
                Role::Skipped => self.bounds.extend(whole_bound(generics, &field.ty, &default)),
                Role::Flattened => self.bounds.extend(whole_bound(generics, &field.ty, &quote!(#support::Fields))),
                _ => self.bounds.extend(value_bounds(
                    generics,
                    &source.ty.to_token_stream(),
                    &quote!(#support::FeatureValue),
                )),
            }
            if field.attributes.type_default.is_some() {
                self.bounds.extend(whole_bound(generics, &field.ty, &default));
            }
        }
        self.checks.roles(&written);
        Ok(written)
    }

    fn structure(
        &mut self,
        attributes: Attributes,
        fields: &'a Fields,
    ) -> syn::Result<(Body, Option<String>, Declaration)> {
        let ident = &self.input.ident;
        let written = self.record(ident, attributes.name_for(ident, None), attributes, fields)?;
        let declaration = match &written.attributes.fsd {
            Some(paths) => {
                let (fsd, embedding) = load(paths, self.generator)?;
                self.checks.against_file(&written, &fsd)?;
                self.checks.items.push(embedding);
                Declaration::Embedded
            }
            None => {
                self.checks.attributes(&written)?;
                Declaration::Described(written.spec(self.generator))
            }
        };
        Ok((Body::Struct(written.record()), Some(written.type_name), declaration))
    }

    /// A variant, and the statements that declare what it needs.
    fn variant(&mut self, variant: &'a syn::Variant, container: &Attributes) -> syn::Result<(Variant, TokenStream)> {
        let ident = &variant.ident;
        let (content, statements) = match &variant.fields {
            Fields::Unit => {
                let symbol = Attributes::parse(&variant.attrs, &["name"])?.name_for(ident, Some(container));
                (Content::Symbol(symbol), quote!())
            }
            fields if let Some(field) = content_of(fields) => {
                Attributes::parse(&variant.attrs, &[])?;
                let (ty, declare) = self.content(field)?;
                let is_recursive = is_pointer_to(&field.ty, &self.input.ident);
                let content = if is_recursive { Content::Recursive(ty) } else { Content::Holder(ty) };
                (content, declare)
            }
            fields => {
                let attributes = Attributes::parse(&variant.attrs, &ON_RECORDS)?;
                let written = self.record(ident, attributes.name_for(ident, Some(container)), attributes, fields)?;
                self.checks.attributes(&written)?;
                let spec = written.spec(self.generator);
                let declare = self.generator.add_type(&quote!(|__declarations| __declarations.describe(&#spec)));
                (Content::Record(written.record()), declare)
            }
        };
        Ok((Variant { ident: ident.clone(), content }, statements))
    }
}
