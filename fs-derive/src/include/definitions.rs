//! The definitions of generated structs and enums.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use tei_fs_core::internal::{FeatureDef, TypeDef};

use crate::generate::Generator;
use crate::model::{Body, Content, Declaration, Field, Item, Record, Role, Variant, WordVariants};
use crate::names::markdown;

const COMPOUND_TRAITS: [&str; 3] = ["Clone", "Debug", "PartialEq"];
pub const ATOM_TRAITS: [&str; 8] = ["Clone", "Copy", "Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];

pub struct Definer<'a> {
    pub generator: &'a Generator,
    pub derives: &'a [syn::Path],
}

pub struct FieldPlan<'a> {
    pub ident: Ident,
    pub ty: TokenStream,
    pub feature: &'a FeatureDef,
    pub start: Start,
}

/// What `new` puts in a field.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Argument,
    Default,
    Absent,
}

fn doc_or(description: &str, fallback: String) -> String {
    if description.trim().is_empty() { fallback } else { markdown(description) }
}

/// The whole path, which holds even with no prelude.
fn standard_trait(name: &str) -> TokenStream {
    let module = match name {
        "Clone" => quote!(clone),
        "Copy" => quote!(marker),
        "Debug" => quote!(fmt),
        "Hash" => quote!(hash),
        _ => quote!(cmp),
    };
    let name = Ident::new(name, Span::call_site());
    quote!(::core::#module::#name)
}

impl Definer<'_> {
    /// Derives `own`, and what the user asks for unless it is among `covered`.
    pub fn derive(&self, own: &[&str], covered: &[&str]) -> TokenStream {
        let is_covered = |path: &&syn::Path| {
            path.segments
                .last()
                .is_some_and(|last| last.ident == "Default" || covered.iter().any(|name| last.ident == name))
        };
        let own = own.iter().map(|name| standard_trait(name));
        let asked = self.derives.iter().filter(|path| !is_covered(path));
        quote!(#[derive(#(#own,)* #(#asked),*)])
    }

    fn impls(&self, ident: Ident, body: Body, type_name: Option<&str>, declaration: Declaration) -> TokenStream {
        self.generator.impls(&Item {
            ident,
            generics: syn::Generics::default(),
            body,
            type_name: type_name.map(str::to_owned),
            declaration,
        })
    }

    pub fn structure(
        &self,
        name: Ident,
        definition: &TypeDef,
        description: &str,
        fields: Vec<FieldPlan<'_>>,
    ) -> TokenStream {
        let support = &self.generator.support;
        let doc = doc_or(description, format!("A structure of the type “{}”.", markdown(&definition.name)));
        let declared = fields.iter().map(|FieldPlan { ident, ty, feature, .. }| {
            let doc = doc_or(&feature.description, format!("The feature “{}”.", markdown(&feature.name)));
            quote!(#[doc = #doc] pub #ident: #ty)
        });
        let starts = fields.iter().map(|FieldPlan { ident, feature, start, .. }| {
            let feature = feature.name.as_str();
            match start {
                Start::Argument => quote!(#ident),
                Start::Default => quote!(#ident: #support::default_of::<Self, _>(#feature)),
                Start::Absent => quote!(#ident: ::core::option::Option::None),
            }
        });
        let arguments: Vec<&FieldPlan<'_>> = fields.iter().filter(|field| field.start == Start::Argument).collect();
        let parameters = arguments.iter().map(|FieldPlan { ident, ty, .. }| quote!(#ident: #ty));
        let mut value = quote!(Self { #(#starts),* });
        if definition.is_interdependent {
            let given = arguments.iter().map(|field| field.feature.name.as_str());
            value = quote!(#support::settled(#value, &[#(#given),*]));
        }
        let default = arguments
            .is_empty()
            .then(|| quote!(impl ::core::default::Default for #name { fn default() -> Self { Self::new() } }));
        let field = |plan: &FieldPlan<'_>| Field {
            ident: plan.ident.clone(),
            ty: plan.ty.clone(),
            span: Span::call_site(),
            role: Role::Feature(plan.feature.name.to_string()),
            has_generic_default: false,
        };
        let record = Record {
            type_name: definition.name.to_string(),
            fields: fields.iter().map(field).collect(),
            is_derived: false,
            is_bound: false,
        };
        let impls = self.impls(name.clone(), Body::Struct(record), Some(&definition.name), Declaration::Embedded);
        let derive = self.derive(&COMPOUND_TRAITS, &COMPOUND_TRAITS);
        quote! {
            #[doc = #doc]
            #derive
            pub struct #name { #(#declared),* }
            impl #name {
                /// A structure of these features, and of what defaults and rules add to them.
                #[must_use]
                pub fn new(#(#parameters),*) -> Self { #value }
            }
            #default
            #impls
        }
    }

    /// `Any<T>`, given the base and its subtypes, and the like enums of those subtypes.
    pub fn family(&self, name: Ident, members: &[(&str, Ident)], inner: Vec<(Ident, Vec<Ident>)>) -> TokenStream {
        let doc = format!("A structure of the type “{}” or of one of its subtypes.", markdown(members[0].0));
        let idents: Vec<&Ident> = members.iter().map(|(_, ident)| ident).collect();
        let docs = members.iter().map(|(name, _)| format!("Of the type “{}”.", markdown(name)));
        let conversions = inner.iter().map(|(other, variants)| {
            quote! {
                impl ::core::convert::From<#other> for #name {
                    fn from(structure: #other) -> Self { match structure { #(#other::#variants(structure) => Self::#variants(structure)),* } }
                }
            }
        });
        let variants = idents
            .iter()
            .map(|&ident| Variant { ident: ident.clone(), content: Content::Holder(quote!(#ident)) })
            .collect();
        let impls = self.impls(
            name.clone(),
            Body::Enum { variants, may_tag: false },
            Some(members[0].0),
            Declaration::Embedded,
        );
        let derive = self.derive(&COMPOUND_TRAITS, &COMPOUND_TRAITS);
        quote! {
            #[doc = #doc]
            #derive
            pub enum #name { #(#[doc = #docs] #idents(#idents)),* }
            #(impl ::core::convert::From<#idents> for #name { fn from(structure: #idents) -> Self { Self::#idents(structure) } })*
            #(#conversions)*
            #impls
        }
    }

    /// The enum of a range's listed words and other kinds.
    /// Each alias is another name for a variant.
    pub fn choice(&self, name: Ident, variants: Vec<Variant>, aliases: &[(Ident, Ident)], doc: &str) -> TokenStream {
        let aliases = aliases.iter().map(|(alias, variant)| {
            quote!(impl #name { #[doc(hidden)] #[allow(non_upper_case_globals)] pub const #alias: Self = Self::#variant; })
        });
        let declared = variants.iter().map(|Variant { ident, content }| match content {
            Content::Holder(ty) => quote!(#[doc = "A value of this kind."] #ident(#ty)),
            word => {
                let doc = format!("“{}”", markdown(word.text().map_or("", String::as_str)));
                quote!(#[doc = #doc] #ident)
            }
        });
        let declared = quote!(#(#declared),*);
        let words = WordVariants::of(&variants, Content::text);
        let has_only_words = words.idents.len() == variants.len();
        let word_impls = has_only_words.then(|| self.word_impls(&name, &words));
        let traits = if has_only_words { &ATOM_TRAITS[..] } else { &COMPOUND_TRAITS[..] };
        let derive = self.derive(traits, traits);
        let declaration = if has_only_words { Declaration::None } else { Declaration::Embedded };
        let impls = self.impls(name.clone(), Body::Enum { variants, may_tag: false }, None, declaration);
        quote!(#[doc = #doc] #derive pub enum #name { #declared } #(#aliases)* #word_impls #impls)
    }

    fn word_impls(&self, name: &Ident, WordVariants { idents, texts }: &WordVariants<'_>) -> TokenStream {
        let Generator { library, support } = self.generator;
        let count = idents.len();
        quote! {
            impl #name {
                /// Every value, in the order of the declaration.
                pub const ALL: [Self; #count] = [#(Self::#idents),*];
                /// The value as it is written in markup.
                #[must_use]
                pub const fn as_str(self) -> &'static str { match self { #(Self::#idents => #texts),* } }
            }
            impl ::core::fmt::Display for #name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { f.pad(self.as_str()) }
            }
            impl ::core::str::FromStr for #name {
                type Err = #library::Error;
                fn from_str(text: &str) -> #library::Result<Self> { #support::parse(text) }
            }
        }
    }
}
