//! What can be found wrong with a derived type at compile time.
//!
//! The macro cannot see what a field's type is, so those checks become constant assertions.

use std::collections::HashSet;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, Result};
use tei_fs_core::internal::{
    Atom, Constraint, DefaultDecl, FeatureDecl, ROOT, Range, TypeDecl, check_attribute_name, suggestion,
};
use tei_fs_core::{Fsd, Kind, Limits, Place, Value};

use super::attributes::{Notation, quoting_hint};
use super::generics::respanned;
use super::record::{Written, WrittenField};
use crate::generate::Generator;
use crate::model::{Content, Role, Variant};

/// The name of the type in which one default or rule is tried.
const TRIAL_TYPE: &str = "t";

pub struct Checks<'a> {
    pub generator: &'a Generator,
    /// A generic type gets no assertions, since a constant cannot name a type parameter.
    pub is_generic: bool,
    pub items: Vec<TokenStream>,
}

fn refuse_repeats<'a>(what: &str, names: impl IntoIterator<Item = (&'a Ident, &'a String)>) -> Result<()> {
    let mut seen = HashSet::new();
    for (ident, name) in names {
        if !seen.insert(name) {
            return Err(Error::new(ident.span(), format!("the {what} `{name}` is given twice")));
        }
    }
    Ok(())
}

pub fn fields(written: &Written<'_>) -> Result<()> {
    if let Some(second) = written.fields.iter().filter(|field| field.attributes.is_id).nth(1) {
        return Err(Error::new(second.ident.span(), "only one field can hold `xml:id`"));
    }
    let mut attributes = Vec::new();
    for field in &written.fields {
        refuse_keys_for_features(field)?;
        if field.attributes.is_id {
            attributes.push((field.ident, "xml:id".to_owned()));
        }
        if let Some(name) = &field.attributes.attribute {
            attribute_name(name)?;
            attributes.push((field.ident, name.value()));
        }
    }
    refuse_repeats("attribute", attributes.iter().map(|(ident, name)| (*ident, name)))?;
    refuse_repeats("feature", written.features().map(|field| (field.ident, &field.name)))
}

/// A field that is flattened or is an attribute takes no other key, such as `range`.
fn refuse_keys_for_features(field: &WrittenField<'_>) -> Result<()> {
    let (own, why) = match field.role() {
        Role::Flattened => ("flatten", "put it on the fields of the flattened struct"),
        Role::Attribute(_) => ("attribute", "an attribute is no feature, so use an `Option` if it may be left out"),
        _ => return Ok(()),
    };
    match field.attributes.keys.iter().find(|&key| key != own) {
        Some(other) => Err(Error::new(other.span(), format!("`{other}` does not go with `{own}`: {why}"))),
        None => Ok(()),
    }
}

fn attribute_name(name: &syn::LitStr) -> Result<()> {
    let fault = match name.value().as_str() {
        "type" => "`type` is the structure's type: set it with `#[fs(type = \"…\")]` on the struct".to_owned(),
        "feats" | "copyOf" => "this attribute would be followed on reading: use a `Pointer` field".to_owned(),
        other => match check_attribute_name(other) {
            Ok(()) => return Ok(()),
            Err(error) => format!("{}: write one such as \"n\" or \"xml:lang\"", error.message()),
        },
    };
    Err(Error::new(name.span(), fault))
}

pub fn variants(name: &Ident, variants: &[Variant]) -> Result<()> {
    if variants.is_empty() {
        return Err(Error::new(name.span(), "an enum with no variants has no values"));
    }
    refuse_repeats("symbol", variants.iter().filter_map(|variant| Some((&variant.ident, variant.content.text()?))))?;
    let types = variants.iter().filter_map(|variant| match &variant.content {
        Content::Record(record) => Some((&variant.ident, &record.type_name)),
        _ => None,
    });
    refuse_repeats("type", types)
}

/// Compiles a declaration of one type, so that fs-core finds what is wrong with these parts of it.
fn compile(features: Vec<FeatureDecl>, constraints: Vec<Constraint>) -> tei_fs_core::Result<Fsd> {
    Fsd::from_declarations(vec![TypeDecl { name: TRIAL_TYPE.into(), features, constraints, ..TypeDecl::default() }])
}

/// Reports an error of fs-core at the literal that caused it.
fn at(notation: &Notation) -> impl Fn(tei_fs_core::Error) -> Error {
    let span = notation.literal.span();
    move |error| Error::new(span, error.message())
}

/// The range of an integer type that is named outright, perhaps in an `Option`.
fn integer_range(ty: &TokenStream) -> Option<Range> {
    let text = ty.to_string().replace(' ', "");
    let name = text.strip_prefix("Option<").and_then(|inner| inner.strip_suffix('>')).unwrap_or(&text);
    let bits: u32 = name.get(1..)?.parse().ok()?;
    if ![8, 16, 32, 64, 128].contains(&bits) {
        return None;
    }
    let unused = 128 - bits;
    let integers = match &name[..1] {
        "u" => Value::integers(0, u128::MAX >> unused),
        "i" => Value::integers(i128::MIN >> unused, i128::MAX >> unused),
        _ => return None,
    };
    Range::from_value(&integers.ok()?, &Limits::default()).ok()
}

impl Checks<'_> {
    fn assert(&mut self, span: Span, condition: &TokenStream, message: &str) {
        if !self.is_generic {
            self.items.push(quote_spanned!(span=> const _: () = ::core::assert!(#condition, "{}", #message);));
        }
    }

    /// The kinds of value in a range, as an expression.
    fn kinds(&self, range: &Range) -> TokenStream {
        let kinds = [
            (range.any, quote!(ALL)),
            (range.has_binary(), quote!(BINARY)),
            (!range.symbols.is_empty(), quote!(SYMBOL)),
            (!range.strings.is_empty(), quote!(STRING)),
            (range.numbers.is_some(), quote!(NUMERIC)),
            (!range.shapes.is_empty(), quote!(STRUCTURE)),
            (!range.collections.is_empty(), quote!(COLLECTION)),
        ];
        let support = &self.generator.support;
        let names = kinds.into_iter().filter(|(has, _)| *has).map(|(_, name)| name);
        quote!((0 #(| #support::kinds::#names)*))
    }

    fn field_value(&self, field: &WrittenField<'_>) -> TokenStream {
        let ty = &field.ty;
        let support = &self.generator.support;
        quote!(<#ty as #support::FeatureValue>)
    }

    /// Asserts that the field, or its members, can hold some of the range.
    fn assert_overlap(&mut self, field: &WrittenField<'_>, range: &Range, notation: &Notation, message: &str) {
        let value = self.field_value(field);
        let kinds = self.kinds(range);
        self.assert(notation.literal.span(), &quote!((#value::KINDS | #value::MEMBER_KINDS) & #kinds != 0), message);
    }

    /// Checks the fields that are attributes or are flattened.
    pub fn roles(&mut self, written: &Written<'_>) {
        let support = &self.generator.support;
        for field in written.fields.iter().filter(|field| matches!(field.role(), Role::Attribute(_))) {
            let value = self.field_value(field);
            let compound = quote!((#support::kinds::STRUCTURE | #support::kinds::COLLECTION));
            let message = "an attribute is text: use a string, a number, a `bool` or an enum of unit variants";
            self.assert(field.ty.span(), &quote!(#value::KINDS & !#compound != 0), message);
        }
        if let Some(last) = written.fields.iter().rfind(|field| field.role() == Role::Flattened) {
            let names = self.generator.feature_names(&written.record());
            let message =
                "a flattened struct has a feature that is there already: rename one with `#[fs(name = \"…\")]`";
            self.assert(last.ident.span(), &quote!(!#names.has_overlap()), message);

            let names = self.generator.attribute_names(&written.record());
            let message = "a flattened struct has an attribute that another field holds already: keep one of the two";
            self.assert(last.ident.span(), &quote!(!#names.has_overlap()), message);
        }
    }

    /// Fails unless a field holds the feature. What a flattened one holds is known only to the compiler.
    fn demand_feature(&mut self, written: &Written<'_>, name: &str, span: Span, message: String) -> Result<()> {
        if written.features().any(|field| field.name == name) {
            return Ok(());
        }
        if !written.has_flattened() {
            return Err(Error::new(span, message));
        }
        let support = &self.generator.support;
        let names = self.generator.feature_names(&written.record());
        self.assert(span, &quote!(#support::Outline::Symbols(&[#name]).overlaps(&#names)), &message);
        Ok(())
    }

    /// Checks ranges, defaults and rules, by letting fs-core compile them.
    pub fn attributes(&mut self, written: &Written<'_>) -> Result<()> {
        for field in written.features() {
            self.range_and_defaults(field)?;
        }
        let sides = written.attributes.rules.iter().flat_map(|rule| [&rule.when, &rule.then]);
        for side in sides.clone() {
            let value = &side.value;
            let rule =
                Constraint { when: value.clone(), then: value.clone(), both_ways: false, place: Place::default() };
            compile(Vec::new(), vec![rule]).map_err(at(side))?;
        }
        let conditions = written
            .features()
            .flat_map(|field| &field.attributes.defaults)
            .filter_map(|(condition, _)| condition.as_ref());
        for side in sides.chain(conditions) {
            for (name, _) in side.value.features() {
                let hint = suggestion(name, written.features().map(|field| field.name.as_str()));
                let message = format!("no field holds the feature `{name}`{hint}");
                self.demand_feature(written, name, side.literal.span(), message)?;
            }
        }
        Ok(())
    }

    fn range_and_defaults(&mut self, field: &WrittenField<'_>) -> Result<()> {
        let mut range = integer_range(&field.ty).unwrap_or_else(Range::anything);
        if let Some(notation) = &field.attributes.range {
            let given = Range::from_value(&notation.value, &Limits::default()).map_err(at(notation))?;
            range = given.narrowed(&range, &Limits::default()).map_err(at(notation))?;
            let message = format!("the type of `{}` can hold no value of this range", field.ident);
            self.assert_overlap(field, &range, notation, &message);
        }
        for (condition, default) in &field.attributes.defaults {
            let declare = |condition: Option<Value>| {
                let feature = FeatureDecl {
                    name: field.name.as_str().into(),
                    range: Some(range.clone()),
                    defaults: vec![DefaultDecl { condition, value: default.value.clone() }],
                    ..FeatureDecl::default()
                };
                compile(vec![feature], Vec::new())
            };
            let unconditional = declare(None).map_err(at(default))?;
            if let Some(condition) = condition {
                declare(Some(condition.value.clone())).map_err(at(condition))?;
            }
            self.default(field, default, &unconditional)?;
        }
        Ok(())
    }

    /// Checks that a default fits its field. `fsd` declares the one feature with this default alone.
    fn default(&mut self, field: &WrittenField<'_>, default: &Notation, fsd: &Fsd) -> Result<()> {
        let value = &default.value;
        let declared = fsd.definition(TRIAL_TYPE).and_then(|definition| definition.features.get(field.name.as_str()));
        let Some(feature) = declared else { return Ok(()) };
        // The types of nested structures are not known here.
        if (ROOT..).take(value.node_count()).any(|id| value.node(id).type_name().is_some()) {
            return Ok(());
        }
        let message = format!("the default {value} is outside the range of `{}`", field.ident);
        if feature.unconditional_default().is_some() && fsd.default_value(feature).is_none() {
            let allowed = feature.range.to_value().brief();
            return Err(Error::new(default.literal.span(), format!("{message}, which allows {allowed}")));
        }
        let members = match value.kind() {
            Kind::Collection(_) => value.node(ROOT).children().collect(),
            _ => value.members_or_self(ROOT),
        };
        for atom in members.into_iter().filter_map(|id| value.node(id).atom()) {
            self.assert_holds_default(field, atom, default, &message);
        }
        Ok(())
    }

    /// Asserts that the field's type can hold one atom of its default.
    fn assert_holds_default(&mut self, field: &WrittenField<'_>, atom: &Atom, default: &Notation, message: &str) {
        let value = self.field_value(field);
        let support = &self.generator.support;
        let span = default.literal.span();
        let holds = |kind| quote!((#value::KINDS | #value::MEMBER_KINDS) & #support::kinds::#kind != 0);
        match (atom, atom.kind()) {
            // For a feature with no binary value, `-` says that the feature is absent, and `+` that it is there.
            (Atom::Binary(false), _) => {
                let truths = holds(quote!(BINARY));
                self.assert(span, &quote!(#value::IS_OPTIONAL || #truths), message);
            }
            (Atom::Binary(true), _) | (_, None) => {}
            (Atom::Symbol(symbol), _) => {
                let symbol = symbol.as_str();
                let symbols = holds(quote!(SYMBOL));
                let strings = holds(quote!(STRING));
                let hint =
                    format!("`{symbol}` is a symbol, and `{}` holds strings; {}", field.ident, quoting_hint(symbol));
                self.assert(span, &quote!(#support::allows(#value::SYMBOLS, #symbol)), message);
                self.assert(span, &quote!(#symbols || !(#strings)), &hint);
                self.assert(span, &quote!(#symbols || #strings), message);
            }
            (_, Some(kind)) => self.assert_overlap(field, &Range::every(kind), default, message),
        }
    }

    /// Checks that a struct fits the type that it is bound to.
    pub fn against_file(&mut self, written: &Written<'_>, fsd: &Fsd) -> Result<()> {
        let name = &written.type_name;
        let Some(definition) = fsd.definition(name) else {
            let span = written.attributes.name.as_ref().map_or(written.ident.span(), syn::LitStr::span);
            let hint = suggestion(name, fsd.type_names());
            return Err(Error::new(span, format!("the FSD declares no type `{name}`{hint}")));
        };
        if let Some(span) = first_own_declaration(written) {
            return Err(Error::new(span, "with `fsd`, ranges, defaults and rules come from that file"));
        }
        for field in written.features() {
            let Some(feature) = definition.features.get(field.name.as_str()) else {
                let hint = suggestion(&field.name, definition.features.keys().map(|name| name.as_str()));
                let message = format!("the type `{name}` has no feature `{}`{hint}", field.name);
                return Err(Error::new(field.ident.span(), message));
            };
            self.assert_kinds_fit(field, &feature.range);
            self.warn_of_overlap(field);
        }
        for feature in definition.features.values().filter(|feature| feature.obligatory) {
            let message = format!("no field holds the obligatory feature `{}`", feature.name);
            self.demand_feature(written, &feature.name, written.ident.span(), message)?;
        }
        Ok(())
    }

    fn assert_kinds_fit(&mut self, field: &WrittenField<'_>, range: &Range) {
        let value = self.field_value(field);
        let kinds = self.kinds(range);
        let mut fits = quote!(#value::KINDS & #kinds != 0);
        if let [(_, members)] = &range.collections[..]
            && !range.has_singles()
        {
            let kinds = self.kinds(members);
            fits = quote!(#fits && #value::MEMBER_KINDS & #kinds != 0);
        }
        let allowed = range.to_value().brief();
        let message = format!("`{}` is of the wrong kind for a feature that allows {allowed}", field.ident);
        self.assert(field.ty.span(), &fits, &message);
    }

    /// Makes the compiler warn if the field is an enum whose variants overlap, which a file cannot tell apart.
    fn warn_of_overlap(&mut self, field: &WrittenField<'_>) {
        if self.is_generic {
            return;
        }
        let value = self.field_value(field);
        // rustc reports no deprecation in tokens that a derive made, so the path poses as the user's.
        let span = field.ident.span();
        let support = respanned(self.generator.support.clone(), span);
        let warning = quote_spanned!(span=> #support::Overlap::<{ #value::HAS_OVERLAP }>::overlapping_variants());
        self.items.push(quote_spanned!(span=> const _: () = #warning;));
    }
}

/// Where the struct first gives a range, a default or a rule of its own.
fn first_own_declaration(written: &Written<'_>) -> Option<Span> {
    for field in written.features() {
        let default = field.attributes.defaults.first().map(|(_, value)| value);
        if let Some(notation) = field.attributes.range.as_ref().or(default) {
            return Some(notation.literal.span());
        }
    }
    match written.attributes.rules.first() {
        Some(rule) => Some(rule.when.literal.span()),
        None => written.features().find_map(|field| field.attributes.type_default),
    }
}
