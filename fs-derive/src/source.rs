//! Reading a declaration at compile time.

use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{LitStr, Token};
use tei_fs_core::{Fsd, Options};

use crate::generate::Generator;

/// One path, or several in brackets. They are relative to the crate.
pub struct Paths(Vec<LitStr>);

impl Parse for Paths {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if !input.peek(syn::token::Bracket) {
            return Ok(Self(vec![input.parse()?]));
        }
        let list;
        let brackets = syn::bracketed!(list in input);
        let paths = Vec::from_iter(list.parse_terminated(<LitStr as Parse>::parse, Token![,])?);
        if paths.is_empty() {
            return Err(syn::Error::new(
                brackets.span.join(),
                r#"expected at least one path, as in ["a.xml", "b.xml"]"#,
            ));
        }
        Ok(Self(paths))
    }
}

/// Reads the files. Returns their declaration with the items that embed it as the static `__FSD`, and
/// that make Cargo rebuild when one of the files changes.
pub fn load(Paths(paths): &Paths, generator: &Generator) -> syn::Result<(Fsd, TokenStream)> {
    let folder = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let whole = |path: &LitStr| folder.join(path.value());
    let fault = |error: tei_fs_core::Error| {
        let culprit = paths
            .iter()
            .find(|path| error.file().is_some_and(|file| file.starts_with(whole(path))))
            .unwrap_or(&paths[0]);
        syn::Error::new(culprit.span(), error.to_string().replace(&folder.join("").display().to_string(), ""))
    };
    let fsd = Fsd::from_paths_with(paths.iter().map(whole), &Options::new().root(&folder)).map_err(fault)?;
    let xml = fsd.to_embedded(&folder).map_err(fault)?;
    let support = &generator.support;
    let is_behind_link =
        |file: &PathBuf| file.ancestors().take_while(|&step| !folder.starts_with(step)).any(Path::is_symlink);
    let can_change_unseen = fsd.files().iter().any(is_behind_link) || paths.iter().any(|path| whole(path).is_dir());
    let stamp = if can_change_unseen { fresh_stamp() } else { None };
    let files = fsd.files().iter().chain(&stamp).map(|file| file.to_string_lossy());
    let items = quote! {
        #(const _: &[u8] = ::core::include_bytes!(#files);)*
        static __FSD: #support::Embedded = #support::Embedded::new(#xml);
    };
    Ok((fsd, items))
}

/// Cargo compares the times of files, so it notices neither a link that is pointed at an older file nor a
/// new file in a folder. A file that is written during the build is always too new, so the crate is
/// rebuilt each time.
fn fresh_stamp() -> Option<PathBuf> {
    let folder = std::env::args_os().skip_while(|argument| argument != "--out-dir").nth(1)?;
    let stamp = Path::new(&folder).join(format!("{}.tei-fs-stamp", std::env::var("CARGO_CRATE_NAME").ok()?));
    let file = std::fs::File::create(&stamp).ok()?;
    file.set_modified(std::time::SystemTime::now()).ok()?;
    std::path::absolute(stamp).ok()
}
