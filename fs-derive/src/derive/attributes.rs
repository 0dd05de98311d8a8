//! The `#[fs(…)]` attributes.

use heck::{ToKebabCase, ToLowerCamelCase, ToShoutyKebabCase, ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::{Attribute, Expr, ExprLit, Ident, Lit, LitStr, Path, Token};
use tei_fs_core::Value;

use crate::source::Paths;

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
    pub fsd: Option<Paths>,
    /// In place of the bounds that the impls would get.
    pub bounds: Option<Vec<syn::WherePredicate>>,
    pub library: Option<Path>,
    pub range: Option<Notation>,
    /// The conditional ones first.
    pub defaults: Vec<(Option<Notation>, Notation)>,
    /// Where a bare `default` stands.
    pub type_default: Option<proc_macro2::Span>,
    pub attribute: Option<LitStr>,
    pub is_flattened: bool,
    pub is_id: bool,
    /// The keys that were given.
    pub keys: Vec<Ident>,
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

/// A default: notation in a string, or a Rust literal.
fn default_value(input: ParseStream<'_>) -> syn::Result<Notation> {
    if input.peek(LitStr) {
        let literal: LitStr = input.fork().parse()?;
        let hint = |error| syn::Error::new(literal.span(), format!("{error}\n{}", quoting_hint(&literal.value())));
        return notation(input).map_err(hint);
    }
    let expected = |span| {
        syn::Error::new(
            span,
            r#"expected a number, `true`, `false`, or the text notation in quotes, as in `default = "sg"`"#,
        )
    };
    let literal: Lit = input.parse().map_err(|error| expected(error.span()))?;
    let text = match &literal {
        Lit::Bool(truth) => Value::from(truth.value).to_string(),
        Lit::Char(character) => Value::string(character.value().to_string()).to_string(),
        Lit::Int(integer) => integer.base10_digits().to_owned(),
        Lit::Float(float) => float.base10_digits().trim_end_matches('.').to_owned(),
        _ => return Err(expected(literal.span())),
    };
    Ok(Notation {
        value: text.parse().map_err(|_| expected(literal.span()))?,
        literal: LitStr::new(&text, literal.span()),
    })
}

pub fn quoting_hint(text: &str) -> String {
    format!("a string needs quotes of its own: write `default = {:?}`", Value::string(text).to_string())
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
        attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("serde"))
            .try_for_each(|serde| parsed.refuse_serde(serde, allowed))?;
        Ok(parsed)
    }

    /// The derive writes the serde impls itself, so serde's attributes would be passed over in silence.
    /// One that is repeated in `#[fs(…)]` may be meant for another derive.
    fn refuse_serde(&self, serde: &Attribute, allowed: &[&str]) -> syn::Result<()> {
        let Ok(list) = serde.parse_args_with(syn::punctuated::Punctuated::<syn::Meta, Token![,]>::parse_terminated)
        else {
            return Ok(());
        };
        for meta in list {
            let Some(key) = meta.path().get_ident() else { continue };
            let text = match &meta {
                syn::Meta::NameValue(syn::MetaNameValue {
                    value: Expr::Lit(ExprLit { lit: Lit::Str(text), .. }),
                    ..
                }) => text.value(),
                _ => "…".into(),
            };
            let (own, value) = match key.to_string().as_str() {
                "rename" if allowed.contains(&"attribute") && text.starts_with('@') => ("attribute", Some(&text[1..])),
                "rename" => (if allowed.contains(&"type") { "type" } else { "name" }, Some(&text[..])),
                "rename_all" => ("rename_all", Some(&text[..])),
                other => {
                    (["default", "flatten", "skip"].into_iter().find(|&own| own == other).unwrap_or_default(), None)
                }
            };
            if allowed.contains(&own) && self.keys.iter().all(|given| given != own) {
                let value = value.map(|value| format!(" = {value:?}")).unwrap_or_default();
                return Err(syn::Error::new(
                    key.span(),
                    format!("`FeatureStructure` does not read serde's attributes: write `#[fs({own}{value})]`"),
                ));
            }
        }
        Ok(())
    }

    fn unconditional_defaults(&self) -> usize {
        self.defaults.iter().filter(|(condition, _)| condition.is_none()).count()
            + usize::from(self.type_default.is_some())
    }

    fn add(&mut self, meta: &ParseNestedMeta<'_>, allowed: &[&str]) -> syn::Result<()> {
        let key = meta.path.get_ident().map(Ident::to_string).filter(|key| allowed.contains(&key.as_str()));
        self.keys.extend(meta.path.get_ident().cloned());
        let was_set = match key.as_deref() {
            None if allowed.is_empty() => return Err(meta.error("no `fs` attribute belongs here")),
            None => return Err(meta.error(format!("expected one of {}", listed(allowed.iter().copied())))),
            Some("type" | "name") => self.name.replace(meta.value()?.parse()?).is_some(),
            Some("fsd") => self.fsd.replace(meta.value()?.parse()?).is_some(),
            Some("crate") => self.library.replace(library_path(meta.value()?)?).is_some(),
            Some("range") => self.range.replace(notation(meta.value()?)?).is_some(),
            Some("attribute") if !meta.input.peek(Token![=]) => {
                return Err(meta.error(r#"expected the attribute's name, as in `attribute = "xml:lang"`"#));
            }
            Some("attribute") => self.attribute.replace(meta.value()?.parse()?).is_some(),
            Some("flatten") => std::mem::replace(&mut self.is_flattened, true),
            Some("bound") => {
                let bounds = meta
                    .value()?
                    .parse::<LitStr>()?
                    .parse_with(syn::punctuated::Punctuated::<_, Token![,]>::parse_terminated)?;
                self.bounds.replace(Vec::from_iter(bounds)).is_some()
            }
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
            Some("default") if meta.input.peek(Token![=]) => {
                self.defaults.push((None, default_value(meta.value()?)?));
                self.unconditional_defaults() > 1
            }
            Some("default") => {
                self.type_default.replace(syn::spanned::Spanned::span(&meta.path)).is_some()
                    || self.unconditional_defaults() > 1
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
        let unrenamed = ident.unraw().to_string();
        let renamed = || {
            container
                .and_then(|container| container.rename_all)
                .map_or_else(|| unrenamed.clone(), |rename| rename(&unrenamed))
        };
        self.name.as_ref().map_or_else(renamed, LitStr::value)
    }
}
