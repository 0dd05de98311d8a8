//! What the generator needs to know about a Rust type.

use proc_macro2::{Ident, TokenStream};

pub struct Item {
    pub ident: Ident,
    pub generics: syn::Generics,
    pub body: Body,
    /// The type that an untyped outermost structure is taken to have.
    pub type_name: Option<String>,
    pub declaration: Declaration,
}

pub enum Body {
    Struct(Record),
    Enum(Vec<Variant>),
}

/// Where an item's FSD comes from.
pub enum Declaration {
    /// It needs none, and is no structure by itself.
    None,
    /// A path to a static `Embedded`.
    Embedded(TokenStream),
    /// Statements that add its types to `__declarations`.
    Composed(TokenStream),
}

/// A struct, or a variant with named fields.
pub struct Record {
    pub type_name: String,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub ident: Ident,
    /// Where a type that no feature can have is reported.
    pub span: proc_macro2::Span,
    pub role: Role,
}

pub enum Role {
    Feature(String),
    Id,
    Skipped,
}

pub struct Variant {
    pub ident: Ident,
    pub content: Content,
}

pub enum Content {
    Symbol(String),
    String(String),
    /// A value of this type.
    Holder(TokenStream),
    Record(Record),
}

/// The variants that stand for symbols, or for strings, with their text.
pub fn words(variants: &[Variant], strings: bool) -> (Vec<&Ident>, Vec<&String>) {
    let word = |variant: &'_ Variant| match &variant.content {
        Content::Symbol(_) => !strings,
        Content::String(_) => strings,
        _ => false,
    };
    variants
        .iter()
        .filter(|variant| word(variant))
        .filter_map(|variant| Some((&variant.ident, variant.content.text()?)))
        .unzip()
}

impl Content {
    pub fn text(&self) -> Option<&String> {
        match self {
            Self::Symbol(text) | Self::String(text) => Some(text),
            _ => None,
        }
    }
}
