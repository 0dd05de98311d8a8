//! Reading a declaration at compile time.

use std::path::PathBuf;

use proc_macro2::TokenStream;
use quote::quote;
use syn::LitStr;
use tei_fs_core::{Fsd, Options};

use crate::generate::Generator;

/// Reads the file at a path relative to the crate. Returns it with the items that embed it as the
/// static `__FSD`, and that make Cargo rebuild when one of its files changes.
pub fn load(path: &LitStr, generator: &Generator) -> syn::Result<(Fsd, TokenStream)> {
    let folder = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let fault = |error: tei_fs_core::Error| {
        let prefix = folder.join("").display().to_string();
        syn::Error::new(path.span(), error.to_string().replace(&prefix, ""))
    };
    let fsd = Fsd::from_path_with(folder.join(path.value()), &Options::new().root(&folder)).map_err(fault)?;
    let (xml, support) = (fsd.to_embedded(&folder).map_err(fault)?, &generator.support);
    let files = fsd.files().iter().map(|file| file.to_string_lossy());
    let items = quote! {
        #(const _: &[u8] = ::core::include_bytes!(#files);)*
        static __FSD: #support::Embedded = #support::Embedded::new(#xml);
    };
    Ok((fsd, items))
}
