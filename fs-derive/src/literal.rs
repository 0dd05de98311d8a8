//! `fs!`.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::LitStr;
use tei_fs_core::internal::Template;

use crate::generate::Generator;
use crate::names::ident;

pub fn expand(literal: &LitStr) -> syn::Result<TokenStream> {
    let bad = |error| {
        syn::Error::new(
            literal.span(),
            format!("bad notation: {error}\nwrite a value such as \"noun[num: sg | pl, lemma: $lemma]\""),
        )
    };
    let template = Template::parse(&literal.value()).map_err(bad)?;
    let Generator { library, support } = Generator::new(None);
    let variable = |name: &str| {
        let is_identifier = name.chars().all(unicode_ident::is_xid_continue)
            && name.starts_with(|first| first == '_' || unicode_ident::is_xid_start(first));
        if !is_identifier || ["Self", "super", "crate"].contains(&name) {
            return Err(syn::Error::new(
                literal.span(),
                format!("`${name}` cannot name a variable: bind the value with `let` first"),
            ));
        }
        // With the literal's span it is looked up where the literal was written.
        let mut variable = if name == "self" { Ident::new(name, literal.span()) } else { ident(name) };
        variable.set_span(literal.span());
        Ok(quote_spanned!(literal.span()=> (#name, ::core::convert::Into::<#library::Value>::into(#variable))))
    };
    let variables = template.variables().into_iter().map(variable).collect::<syn::Result<Vec<_>>>()?;
    Ok(quote!(#support::literal(
        { static TEMPLATE: ::std::sync::OnceLock<#support::Template> = ::std::sync::OnceLock::new(); &TEMPLATE },
        #literal,
        &[#(#variables),*],
    )))
}
