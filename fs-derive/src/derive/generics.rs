//! Looking into the types of fields, for the bounds that a generic type's impls need.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Generics, WherePredicate, parse_quote};

/// The tokens on one span, so that the compiler reports them there.
pub fn respanned(tokens: TokenStream, span: Span) -> TokenStream {
    let respan = |mut token: TokenTree| {
        token.set_span(span);
        token
    };
    tokens.into_iter().map(respan).collect()
}

/// Puts `own` in place of `Self`, which a constant beside the impls cannot say.
pub fn without_self(tokens: TokenStream, own: &TokenStream) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => respanned(own.clone(), ident.span()),
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), without_self(group.stream(), own));
            replaced.set_span(group.span());
            TokenStream::from(TokenTree::from(replaced))
        }
        other => other.into(),
    };
    tokens.into_iter().map(replace).collect()
}

/// The tokens, with each group replaced by its content.
fn flat(tokens: TokenStream) -> Vec<TokenTree> {
    let mut all = Vec::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) => all.extend(flat(group.stream())),
            other => all.push(other),
        }
    }
    all
}

pub fn mentions(ty: &TokenStream, name: &Ident) -> bool {
    flat(ty.clone()).iter().any(|token| matches!(token, TokenTree::Ident(ident) if ident == name))
}

/// Whether the type is the enum `own` itself behind pointers, and in no collection.
pub fn is_pointer_to(ty: &syn::Type, own: &Ident) -> bool {
    let path = match ty {
        syn::Type::Group(group) => return is_pointer_to(&group.elem, own),
        syn::Type::Path(path) => &path.path,
        _ => return false,
    };
    let Some(last) = path.segments.last() else { return false };
    let is_wrapper = ["Box", "Rc", "Arc", "Shared", "Option", "OneOf"].iter().any(|wrapper| last.ident == wrapper);
    match &last.arguments {
        syn::PathArguments::AngleBracketed(list) if is_wrapper => {
            matches!(list.args.first(), Some(syn::GenericArgument::Type(inner)) if is_pointer_to(inner, own))
        }
        // `other::Tree` may be another type of the same name.
        _ => path.segments.len() == 1 && (last.ident == *own || last.ident == "Self"),
    }
}

/// As serde does, this bounds the parameters and their associated types rather than whole field types,
/// which would make a recursive type need itself.
pub fn value_bounds(generics: &Generics, ty: &TokenStream, bound: &TokenStream) -> Vec<WherePredicate> {
    let tokens = flat(ty.clone());
    let is_colon = |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ':');
    let mut bounds = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Ident(ident) = token else { continue };
        let is_parameter = generics.type_params().any(|parameter| parameter.ident == *ident);
        let is_later_segment = tokens[..index].last().is_some_and(is_colon);
        if !is_parameter || is_later_segment {
            continue;
        }
        let bounded = match &tokens[index + 1..] {
            // In `<T as Trait>::Item`, only the whole type can be bounded.
            [TokenTree::Ident(next), ..] if next == "as" => quote!(#ty),
            [first, _, TokenTree::Ident(associated), ..] if is_colon(first) => quote!(#ident::#associated),
            _ => quote!(#ident),
        };
        bounds.push(parse_quote!(#bounded: #bound));
    }
    bounds
}

/// A bound on the whole type, if it names a parameter.
pub fn whole_bound(generics: &Generics, ty: &TokenStream, bound: &TokenStream) -> Option<WherePredicate> {
    generics.type_params().any(|parameter| mentions(ty, &parameter.ident)).then(|| parse_quote!(#ty: #bound))
}
