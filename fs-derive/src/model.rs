//! What the generator needs to know about a Rust type.

use proc_macro2::{Ident, TokenStream};

pub struct Item {
    pub ident: Ident,
    /// Its parameters, with the bounds that the impls need.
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
    Enum {
        variants: Vec<Variant>,
        /// Whether a variant that overlaps with an earlier one is written under a tag.
        may_tag: bool,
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

/// The variants of an enum that stand for symbols, or those that stand for strings.
#[derive(Default)]
pub struct WordVariants<'a> {
    pub idents: Vec<&'a Ident>,
    pub texts: Vec<&'a String>,
}

impl<'a> WordVariants<'a> {
    /// The variants for which `text_of` gives a text.
    pub fn of(variants: &'a [Variant], text_of: fn(&Content) -> Option<&String>) -> Self {
        let mut words = Self::default();
        for variant in variants {
            if let Some(text) = text_of(&variant.content) {
                words.idents.push(&variant.ident);
                words.texts.push(text);
            }
        }
        words
    }
}

impl Content {
    pub fn symbol(&self) -> Option<&String> {
        if let Self::Symbol(text) = self { Some(text) } else { None }
    }

    pub fn string(&self) -> Option<&String> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    pub fn text(&self) -> Option<&String> {
        match self {
            Self::Symbol(text) | Self::String(text) => Some(text),
            _ => None,
        }
    }
}
