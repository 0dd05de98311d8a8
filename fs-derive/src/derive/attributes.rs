//! The `#[fs(…)]` attributes.

use heck::{ToKebabCase, ToLowerCamelCase, ToShoutyKebabCase, ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Expr, ExprLit, Ident, Lit, LitStr, Meta, MetaNameValue, Path, Token};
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
    /// The value of `type` or of `name`.
    pub name: Option<LitStr>,
    pub rename_all: Option<Renamer>,
    pub rules: Vec<Rule>,
    pub fsd: Option<Paths>,
    /// The bounds that replace those which the impls would get.
    pub bounds: Option<Vec<syn::WherePredicate>>,
    pub library: Option<Path>,
    pub range: Option<Notation>,
    /// Each default with its condition, if any. The conditional ones come first.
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
    content.parse::<Option<Token![,]>>()?;
    Ok((first, second))
}

/// The text of `key = "text"`.
fn string_value(meta: &Meta) -> Option<String> {
    match meta {
        Meta::NameValue(MetaNameValue { value: Expr::Lit(ExprLit { lit: Lit::Str(text), .. }), .. }) => {
            Some(text.value())
        }
        _ => None,
    }
}

fn renamer(style: &LitStr) -> syn::Result<Renamer> {
    match RENAMERS.iter().find(|(name, _)| style.value() == *name) {
        Some(&(_, renamer)) => Ok(renamer),
        None => {
            Err(syn::Error::new(style.span(), format!("expected one of {}", listed(RENAMERS.map(|(name, _)| name)))))
        }
    }
}

fn bounds(text: &LitStr) -> syn::Result<Vec<syn::WherePredicate>> {
    Ok(text.parse_with(Punctuated::<_, Token![,]>::parse_terminated)?.into_iter().collect())
}

impl Attributes {
    /// Reads the doc comments, and the attributes among `allowed`.
    pub fn parse(attributes: &[Attribute], allowed: &[&str]) -> syn::Result<Self> {
        let named = |name| attributes.iter().filter(move |attribute| attribute.path().is_ident(name));
        let lines: Vec<String> = named("doc").filter_map(|doc| string_value(&doc.meta)).collect();
        let words: Vec<&str> = lines.iter().flat_map(|line| line.split_whitespace()).collect();
        let mut parsed = Self { description: words.join(" "), ..Self::default() };
        for attribute in named("fs") {
            attribute.parse_nested_meta(|meta| parsed.add(&meta, allowed))?;
        }
        parsed.defaults.sort_by_key(|(condition, _)| condition.is_none());
        for attribute in named("serde") {
            parsed.refuse_serde(attribute, allowed)?;
        }
        Ok(parsed)
    }

    /// The derive writes the serde impls itself, so serde's attributes would be passed over in silence.
    /// One that is repeated in `#[fs(…)]` may be meant for another derive.
    fn refuse_serde(&self, serde: &Attribute, allowed: &[&str]) -> syn::Result<()> {
        let Ok(list) = serde.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated) else { return Ok(()) };
        for meta in list {
            let Some(serde_key) = meta.path().get_ident() else { continue };
            let text = string_value(&meta).unwrap_or_else(|| "…".into());
            let serde_name = serde_key.to_string();
            let (our_key, value) = match serde_name.as_str() {
                "rename" if allowed.contains(&"attribute") && text.starts_with('@') => ("attribute", Some(&text[1..])),
                "rename" if allowed.contains(&"type") => ("type", Some(text.as_str())),
                "rename" => ("name", Some(text.as_str())),
                "rename_all" => ("rename_all", Some(text.as_str())),
                same @ ("default" | "flatten" | "skip") => (same, None),
                _ => continue,
            };
            if allowed.contains(&our_key) && self.keys.iter().all(|given| given != our_key) {
                let value = value.map(|value| format!(" = {value:?}")).unwrap_or_default();
                return Err(syn::Error::new(
                    serde_key.span(),
                    format!("`FeatureStructure` does not read serde's attributes: write `#[fs({our_key}{value})]`"),
                ));
            }
        }
        Ok(())
    }

    fn add(&mut self, meta: &ParseNestedMeta<'_>, allowed: &[&str]) -> syn::Result<()> {
        let Some(key) = meta.path.get_ident().filter(|key| allowed.iter().any(|name| key == name)) else {
            if allowed.is_empty() {
                return Err(meta.error("no `fs` attribute belongs here"));
            }
            return Err(meta.error(format!("expected one of {}", listed(allowed.iter().copied()))));
        };
        let name = key.to_string();
        let has_value = meta.input.peek(Token![=]);
        match name.as_str() {
            "type" | "name" => self.name = Some(meta.value()?.parse()?),
            "fsd" => self.fsd = Some(meta.value()?.parse()?),
            "crate" => self.library = Some(library_path(meta.value()?)?),
            "range" => self.range = Some(notation(meta.value()?)?),
            "attribute" if has_value => self.attribute = Some(meta.value()?.parse()?),
            "attribute" => return Err(meta.error(r#"expected the attribute's name, as in `attribute = "xml:lang"`"#)),
            "flatten" => self.is_flattened = true,
            "id" => self.is_id = true,
            "skip" => self.is_skipped = true,
            "bound" => self.bounds = Some(bounds(&meta.value()?.parse()?)?),
            "rename_all" => self.rename_all = Some(renamer(&meta.value()?.parse()?)?),
            "default" if has_value => self.defaults.push((None, default_value(meta.value()?)?)),
            "default" => self.type_default = Some(meta.path.span()),
            "default_if" => {
                let (condition, value) = pair(meta)?;
                self.defaults.push((Some(condition), value));
            }
            rule => {
                let (when, then) = pair(meta)?;
                self.rules.push(Rule { when, then, both_ways: rule == "bicond" });
            }
        }
        let may_repeat = matches!(name.as_str(), "default_if" | "cond" | "bicond");
        if !may_repeat && self.keys.contains(key) {
            return Err(meta.error("this attribute is given twice"));
        }
        self.keys.push(key.clone());
        Ok(())
    }

    /// The name in markup of what Rust calls `ident`, within a container with these attributes.
    pub fn name_for(&self, ident: &Ident, container: Option<&Self>) -> String {
        if let Some(name) = &self.name {
            return name.value();
        }
        let name = ident.unraw().to_string();
        match container.and_then(|container| container.rename_all) {
            Some(rename) => rename(&name),
            None => name,
        }
    }
}
