//! The `#[fs(…)]` attributes.

use heck::{ToKebabCase, ToLowerCamelCase, ToShoutyKebabCase, ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::{Attribute, Expr, ExprLit, Ident, Lit, LitStr, Path, Token};
use tei_fs_core::Value;

/// A value in the text notation, and where it is written.
pub struct Notation {
    pub literal: LitStr,
    pub value: Value,
}

pub struct Rule {
    pub when: Notation,
    pub then: Notation,
    pub both_ways: bool,
}

type Renamer = fn(&str) -> String;

#[derive(Default)]
pub struct Attributes {
    pub description: String,
    /// `type` or `name`.
    pub name: Option<LitStr>,
    pub rename_all: Option<Renamer>,
    pub rules: Vec<Rule>,
    pub fsd: Option<LitStr>,
    pub library: Option<Path>,
    pub range: Option<Notation>,
    /// The conditional ones first.
    pub defaults: Vec<(Option<Notation>, Notation)>,
    pub is_id: bool,
    pub is_skipped: bool,
}

const RENAMERS: [(&str, Renamer); 8] = [
    ("lowercase", str::to_lowercase),
    ("UPPERCASE", str::to_uppercase),
    ("PascalCase", str::to_upper_camel_case),
    ("camelCase", str::to_lower_camel_case),
    ("snake_case", str::to_snake_case),
    ("SCREAMING_SNAKE_CASE", str::to_shouty_snake_case),
    ("kebab-case", str::to_kebab_case),
    ("SCREAMING-KEBAB-CASE", str::to_shouty_kebab_case),
];

fn listed<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    words.into_iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(", ")
}

/// A path, bare or in quotes.
pub fn library_path(input: ParseStream<'_>) -> syn::Result<Path> {
    if input.peek(LitStr) {
        input.parse::<LitStr>()?.parse_with(Path::parse_mod_style)
    } else {
        Path::parse_mod_style(input)
    }
}

fn notation(input: ParseStream<'_>) -> syn::Result<Notation> {
    let literal: LitStr = input.parse()?;
    let value =
        literal.value().parse().map_err(|error| syn::Error::new(literal.span(), format!("bad notation: {error}")))?;
    Ok(Notation { literal, value })
}

fn pair(meta: &ParseNestedMeta<'_>) -> syn::Result<(Notation, Notation)> {
    let content;
    syn::parenthesized!(content in meta.input);
    let first = notation(&content)?;
    content.parse::<Token![,]>()?;
    let second = notation(&content)?;
    content.parse::<Option<Token![,]>>().map(|_| (first, second))
}

impl Attributes {
    /// Reads the doc comments, and the attributes among `allowed`.
    pub fn parse(attributes: &[Attribute], allowed: &[&str]) -> syn::Result<Self> {
        let mut parsed = Self::default();
        for attribute in attributes {
            if attribute.path().is_ident("fs") {
                attribute.parse_nested_meta(|meta| parsed.add(&meta, allowed))?;
            } else if let Ok(Expr::Lit(ExprLit { lit: Lit::Str(line), .. })) =
                attribute.meta.require_name_value().map(|pair| &pair.value)
            {
                parsed.description +=
                    &if attribute.path().is_ident("doc") { line.value() + " " } else { String::new() };
            }
        }
        parsed.description = parsed.description.split_whitespace().collect::<Vec<_>>().join(" ");
        parsed.defaults.sort_by_key(|(condition, _)| condition.is_none());
        Ok(parsed)
    }

    fn add(&mut self, meta: &ParseNestedMeta<'_>, allowed: &[&str]) -> syn::Result<()> {
        let key = meta.path.get_ident().map(Ident::to_string).filter(|key| allowed.contains(&key.as_str()));
        let was_set = match key.as_deref() {
            None if allowed.is_empty() => return Err(meta.error("no `fs` attribute belongs here")),
            None => return Err(meta.error(format!("expected one of {}", listed(allowed.iter().copied())))),
            Some("type" | "name") => self.name.replace(meta.value()?.parse()?).is_some(),
            Some("fsd") => self.fsd.replace(meta.value()?.parse()?).is_some(),
            Some("crate") => self.library.replace(library_path(meta.value()?)?).is_some(),
            Some("range") => self.range.replace(notation(meta.value()?)?).is_some(),
            Some("id") => std::mem::replace(&mut self.is_id, true),
            Some("skip") => std::mem::replace(&mut self.is_skipped, true),
            Some("rename_all") => {
                let style: LitStr = meta.value()?.parse()?;
                let unknown = || {
                    syn::Error::new(style.span(), format!("expected one of {}", listed(RENAMERS.map(|(name, _)| name))))
                };
                self.rename_all
                    .replace(RENAMERS.iter().find(|(name, _)| style.value() == *name).ok_or_else(unknown)?.1)
                    .is_some()
            }
            Some("default") => {
                self.defaults.push((None, notation(meta.value()?)?));
                self.defaults.iter().filter(|(condition, _)| condition.is_none()).count() > 1
            }
            Some("default_if") => {
                pair(meta).map(|(condition, value)| self.defaults.push((Some(condition), value))).map(|()| false)?
            }
            Some(rule) => pair(meta)
                .map(|(when, then)| self.rules.push(Rule { when, then, both_ways: rule == "bicond" }))
                .map(|()| false)?,
        };
        if was_set { Err(meta.error("this attribute is given twice")) } else { Ok(()) }
    }

    /// The name in markup of what Rust calls `ident`, within a container with these attributes.
    pub fn name_for(&self, ident: &Ident, container: Option<&Self>) -> String {
        let plain = ident.unraw().to_string();
        let renamed = || {
            container.and_then(|container| container.rename_all).map_or_else(|| plain.clone(), |rename| rename(&plain))
        };
        self.name.as_ref().map_or_else(renamed, LitStr::value)
    }
}
