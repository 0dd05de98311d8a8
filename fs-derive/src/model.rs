//! What the generator needs to know about a Rust type.

use proc_macro2::{Ident, TokenStream};

pub struct Item {
    pub ident: Ident,
    /// With the bounds that the impls need.
    pub generics: syn::Generics,
    pub body: Body,
    /// The type that an untyped outermost structure is taken to have.
    pub type_name: Option<String>,
    pub declaration: Declaration,
}

pub enum Body {
    Struct(Record),
    Newtype {
        content: TokenStream,
        is_recursive: bool,
    },
    /// With `tags`, variants that overlap are told apart.
    Enum {
        variants: Vec<Variant>,
        tags: bool,
    },
}

/// Where an item's FSD comes from.
pub enum Declaration {
    /// It needs none, and is no structure by itself.
    None,
    /// The static `__FSD`.
    Embedded,
    /// A struct's `TypeSpec`.
    Described(TokenStream),
    /// Statements that add its types to `__declarations`.
    Composed(TokenStream),
}

/// A struct, or a variant with named fields.
pub struct Record {
    pub type_name: String,
    pub fields: Vec<Field>,
    pub is_derived: bool,
    /// Whether it is derived, but declared in a file.
    pub is_bound: bool,
}

impl Record {
    pub fn flattened(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.role == Role::Flattened)
    }
}

pub struct Field {
    pub ident: Ident,
    pub ty: TokenStream,
    /// Where a type that no feature can have is reported.
    pub span: proc_macro2::Span,
    pub role: Role,
    /// Whether it has `#[fs(default)]` and a type that differs between the instances of a generic struct.
    pub has_generic_default: bool,
}

#[derive(Clone, PartialEq)]
pub enum Role {
    Feature(String),
    Id,
    Attribute(String),
    Flattened,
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
    /// A value of the enum itself, behind a pointer of this type.
    Recursive(TokenStream),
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
