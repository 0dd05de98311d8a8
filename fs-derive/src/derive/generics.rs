//! Looking into the types of fields, for the bounds that a generic type's impls need.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::quote;
use syn::{Generics, WherePredicate, parse_quote};

/// A constant beside the impls cannot say `Self`.
pub fn without_self(tokens: TokenStream, own: &TokenStream) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => own
            .clone()
            .into_iter()
            .map(|mut token| {
                token.set_span(ident.span());
                token
            })
            .collect(),
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), without_self(group.stream(), own));
            replaced.set_span(group.span());
            TokenStream::from(TokenTree::from(replaced))
        }
        other => other.into(),
    };
    tokens.into_iter().map(replace).collect()
}

fn flat(tokens: TokenStream) -> Vec<TokenTree> {
    tokens
        .into_iter()
        .flat_map(|token| if let TokenTree::Group(group) = token { flat(group.stream()) } else { vec![token] })
        .collect()
}

pub fn mentions(ty: &TokenStream, name: &Ident) -> bool {
    flat(ty.clone()).iter().any(|token| matches!(token, TokenTree::Ident(ident) if ident == name))
}

/// Whether the type is the enum `own` itself behind pointers, and in no collection.
pub fn is_pointer_to(ty: &syn::Type, own: &Ident) -> bool {
    let last = match ty {
        syn::Type::Group(group) => return is_pointer_to(&group.elem, own),
        syn::Type::Path(path) => path.path.segments.last(),
        _ => None,
    };
    let Some(last) = last else { return false };
    let is_wrapper = ["Box", "Rc", "Arc", "Shared", "Option", "OneOf"].iter().any(|wrapper| last.ident == wrapper);
    match &last.arguments {
        syn::PathArguments::AngleBracketed(list) if is_wrapper => {
            matches!(list.args.first(), Some(syn::GenericArgument::Type(inner)) if is_pointer_to(inner, own))
        }
        // `other::Tree` may be another type of the same name.
        _ => {
            (last.ident == *own || last.ident == "Self")
                && matches!(ty, syn::Type::Path(path) if path.path.segments.len() == 1)
        }
    }
}

/// As serde does, this bounds the parameters and their associated types rather than whole field types,
/// which would make a recursive type need itself.
pub fn value_bounds(generics: &Generics, ty: &TokenStream, bound: &TokenStream) -> Vec<WherePredicate> {
    let tokens = flat(ty.clone());
    let is_colon = |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ':');
    let bound_at = |(index, token): (usize, &TokenTree)| {
        let is_parameter = |ident: &Ident| generics.type_params().any(|parameter| parameter.ident == *ident);
        match (token, &tokens[index + 1..]) {
            (TokenTree::Ident(ident), _) if !is_parameter(ident) || tokens[..index].last().is_some_and(is_colon) => {
                None
            }
            (TokenTree::Ident(_), [TokenTree::Ident(next), ..]) if next == "as" => Some(quote!(#ty)),
            (TokenTree::Ident(ident), [first, _, TokenTree::Ident(associated), ..]) if is_colon(first) => {
                Some(quote!(#ident::#associated))
            }
            (TokenTree::Ident(ident), _) => Some(quote!(#ident)),
            _ => None,
        }
    };
    tokens.iter().enumerate().filter_map(bound_at).map(|ty| parse_quote!(#ty: #bound)).collect()
}

/// A bound on the whole type, if it names a parameter.
pub fn whole_bound(generics: &Generics, ty: &TokenStream, bound: &TokenStream) -> Option<WherePredicate> {
    generics.type_params().any(|parameter| mentions(ty, &parameter.ident)).then(|| parse_quote!(#ty: #bound))
}
