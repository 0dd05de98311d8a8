//! `include_fsd!`: its arguments are [read](options), the Rust types [chosen](types), and their
//! definitions [written](definitions).

mod definitions;
mod newtypes;
mod options;
mod recursion;
mod types;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use self::options::Options;
use self::types::Chooser;
use crate::generate::Generator;
use crate::source::load;

/// The same path as a module within the caller's must write it.
fn from_inner_module(path: &syn::Path) -> syn::Path {
    let rest = path.segments.iter().skip(1);
    match path.segments.first() {
        Some(first) if first.ident == "self" => syn::parse_quote!(super #(::#rest)*),
        Some(first) if first.ident == "super" => syn::parse_quote!(super::#path),
        _ => path.clone(),
    }
}

pub fn expand(input: TokenStream) -> syn::Result<TokenStream> {
    let module = format_ident!(
        "__tei_fs_{:08x}",
        BuildHasherDefault::<DefaultHasher>::default().hash_one(input.to_string()) as u32
    );
    let options: Options = syn::parse2(input)?;
    let generator = Generator::new(options.library.as_ref().map(from_inner_module).as_ref());
    let (fsd, embedding) = load(&options.paths, &generator)?;
    let (idents, items): (Vec<_>, Vec<_>) = Chooser::new(&fsd, &options, &generator).define_all()?.into_iter().unzip();
    let imports = (options.library.is_some() || !options.derives.is_empty()).then(|| {
        quote!(
            use super::*;
        )
    });
    // A module of their own keeps the fields of checked newtypes private even from the caller's.
    Ok(quote! {
        #[allow(non_camel_case_types, non_snake_case, clippy::all, clippy::pedantic)]
        mod #module {
            #imports
            #embedding
            #(#items)*
        }
        pub use #module::{#(#idents),*};
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn generated_code_is_pinned() {
        let code = super::expand(quote::quote!("tests/clause.xml")).unwrap().to_string();
        // Before the layout, which depends on the length of the checkout's path.
        let code = code.replace(env!("CARGO_MANIFEST_DIR"), "$CRATE");
        let code = prettyplease::unparse(&syn::parse_file(&code).unwrap());
        let module = &code[code.find("__tei_fs_").unwrap()..][.."__tei_fs_".len() + 8];
        insta::assert_snapshot!(code.replace(module, "__tei_fs_module"));
    }
}
