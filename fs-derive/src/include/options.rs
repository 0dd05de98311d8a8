//! The arguments of `include_fsd!`.

use std::cell::Cell;

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{LitStr, Path, Token, parenthesized};

pub struct Options {
    pub paths: crate::source::Paths,
    pub underspecified: bool,
    pub derives: Vec<Path>,
    pub library: Option<Path>,
    renames: Vec<Rename>,
}

struct Rename {
    from: LitStr,
    to: Ident,
    is_used: Cell<bool>,
}

impl Options {
    /// The name that the user gave to what any of these keys stands for.
    pub fn renamed(&self, keys: &[&str]) -> Option<String> {
        let rename = self.renames.iter().find(|rename| keys.contains(&rename.from.value().as_str()))?;
        rename.is_used.set(true);
        Some(rename.to.unraw().to_string())
    }

    pub fn check_renames(&self) -> syn::Result<()> {
        let Some(unused) = self.renames.iter().find(|rename| !rename.is_used.get()) else { return Ok(()) };
        let forms = r#"expected "type", "type.feature", "type.feature.symbol" or the name of a generated type"#;
        Err(syn::Error::new(unused.from.span(), format!("nothing is called `{}`: {forms}", unused.from.value())))
    }
}

impl Parse for Options {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut options = Self {
            paths: input.parse()?,
            underspecified: false,
            derives: Vec::new(),
            library: None,
            renames: Vec::new(),
        };
        while !input.is_empty() {
            input.parse::<Token![,]>()?;
            if input.is_empty() {
                break;
            }
            let option = input.call(Ident::parse_any)?;
            let list;
            match option.to_string().as_str() {
                "underspecified" => options.underspecified = true,
                "crate" => {
                    input.parse::<Token![=]>()?;
                    options.library = Some(crate::derive::library_path(input)?);
                }
                "derive" => {
                    parenthesized!(list in input);
                    options.derives.extend(list.parse_terminated(Path::parse_mod_style, Token![,])?);
                }
                "rename" => {
                    parenthesized!(list in input);
                    options.renames.extend(list.parse_terminated(Rename::parse, Token![,])?);
                }
                _ => {
                    return Err(syn::Error::new(
                        option.span(),
                        "expected `underspecified`, `derive(..)`, `rename(..)` or `crate = path`",
                    ));
                }
            }
        }
        Ok(options)
    }
}

impl Parse for Rename {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let from = if input.peek(LitStr) {
            input.parse()?
        } else {
            let name = input.call(Ident::parse_any)?;
            LitStr::new(&name.unraw().to_string(), name.span())
        };
        input.parse::<Token![=]>()?;
        let to = if input.peek(LitStr) { input.parse::<LitStr>()?.parse()? } else { input.parse()? };
        Ok(Self { from, to, is_used: Cell::new(false) })
    }
}
