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
use tei_fs_core::{Fsd, Kind, Limits, Value};

use super::attributes::{Notation, quoting_hint};
use super::record::{Written, WrittenField};
use crate::generate::Generator;
use crate::model::{Content, Role, Variant};

pub struct Checks<'a> {
    pub generator: &'a Generator,
    /// A constant cannot name a type parameter.
    pub is_generic: bool,
    pub items: Vec<TokenStream>,
}

fn refuse_repeats<'a>(what: &str, names: impl IntoIterator<Item = (&'a Ident, &'a String)>) -> Result<()> {
    let mut seen = HashSet::new();
    let repeat = names.into_iter().find(|(_, name)| !seen.insert(*name));
    repeat.map_or(Ok(()), |(ident, name)| Err(Error::new(ident.span(), format!("the {what} `{name}` is given twice"))))
}

pub fn fields(written: &Written<'_>) -> Result<()> {
    if let Some(second) = written.fields.iter().filter(|field| field.attributes.is_id).nth(1) {
        return Err(Error::new(second.ident.span(), "only one field can hold `xml:id`"));
    }
    let mut attributes = Vec::new();
    for field in &written.fields {
        let keys = &field.attributes.keys;
        let (own, why) = match field.role() {
            Role::Flattened => ("flatten", "put it on the fields of the flattened struct"),
            Role::Attribute(_) => ("attribute", "an attribute is no feature, so use an `Option` if it may be left out"),
            _ => ("", ""),
        };
        if let Some(other) = keys.iter().find(|&key| !own.is_empty() && key != own) {
            return Err(Error::new(other.span(), format!("`{other}` does not go with `{own}`: {why}")));
        }
        attributes.extend(field.attributes.is_id.then(|| (field.ident, "xml:id".to_owned())));
        if let Some(name) = &field.attributes.attribute {
            let fault = match name.value().as_str() {
                "type" => {
                    Some("`type` is the structure's type: set it with `#[fs(type = \"…\")]` on the struct".into())
                }
                "feats" | "copyOf" => Some("this attribute would be followed on reading: use a `Pointer` field".into()),
                other => check_attribute_name(other)
                    .err()
                    .map(|error| format!("{}: write one such as \"n\" or \"xml:lang\"", error.message())),
            };
            fault.map_or(Ok(()), |fault: String| Err(Error::new(name.span(), fault)))?;
            attributes.push((field.ident, name.value()));
        }
    }
    refuse_repeats("attribute", attributes.iter().map(|(ident, name)| (*ident, name)))?;
    refuse_repeats("feature", written.features().map(|field| (field.ident, &field.name)))
}

pub fn variants(name: &Ident, variants: &[Variant]) -> Result<()> {
    if variants.is_empty() {
        return Err(Error::new(name.span(), "an enum with no variants has no values"));
    }
    refuse_repeats("symbol", variants.iter().filter_map(|variant| Some((&variant.ident, variant.content.text()?))))?;
    let types = variants.iter().filter_map(|variant| {
        if let Content::Record(record) = &variant.content { Some((&variant.ident, &record.type_name)) } else { None }
    });
    refuse_repeats("type", types)
}

fn at(notation: &Notation) -> impl Fn(tei_fs_core::Error) -> Error {
    let span = notation.literal.span();
    move |error| Error::new(span, error.message())
}

/// The range of an integer type that is named outright, perhaps in an `Option`.
fn integer_range(ty: &TokenStream) -> Option<Range> {
    let text = ty.to_string().replace(' ', "");
    let name = text.strip_prefix("Option<").and_then(|inner| inner.strip_suffix('>')).unwrap_or(&text);
    let unused = 128 - name.get(1..)?.parse::<u32>().ok().filter(|bits| [8, 16, 32, 64, 128].contains(bits))?;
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
        let compile = |features, constraints| {
            Fsd::from_declarations(vec![TypeDecl { name: "t".into(), features, constraints, ..TypeDecl::default() }])
        };
        for field in written.features() {
            let mut range = integer_range(&field.ty).unwrap_or_else(Range::anything);
            if let Some(notation) = &field.attributes.range {
                range = Range::from_value(&notation.value, &Limits::default())
                    .and_then(|given| given.narrowed(&range, &Limits::default()))
                    .map_err(at(notation))?;
                self.assert_overlap(
                    field,
                    &range,
                    notation,
                    &format!("the type of `{}` can hold no value of this range", field.ident),
                );
            }
            for (condition, default) in &field.attributes.defaults {
                let feature = |condition: Option<&Notation>| {
                    let defaults = vec![DefaultDecl {
                        condition: condition.map(|condition| condition.value.clone()),
                        value: default.value.clone(),
                    }];
                    vec![FeatureDecl {
                        name: field.name.as_str().into(),
                        range: Some(range.clone()),
                        defaults,
                        ..FeatureDecl::default()
                    }]
                };
                let fsd = compile(feature(None), Vec::new()).map_err(at(default))?;
                condition.iter().try_for_each(|condition| {
                    compile(feature(Some(condition)), Vec::new()).map(drop).map_err(at(condition))
                })?;
                self.default(field, default, &fsd)?;
            }
        }
        for rule in &written.attributes.rules {
            for side in [&rule.when, &rule.then] {
                let constraint = Constraint {
                    when: side.value.clone(),
                    then: side.value.clone(),
                    both_ways: false,
                    place: Default::default(),
                };
                compile(Vec::new(), vec![constraint]).map_err(at(side))?;
            }
        }
        let conditions = written
            .features()
            .flat_map(|field| &field.attributes.defaults)
            .filter_map(|(condition, _)| condition.as_ref());
        for side in written.attributes.rules.iter().flat_map(|rule| [&rule.when, &rule.then]).chain(conditions) {
            for (name, _) in side.value.features() {
                let hint = suggestion(name, written.features().map(|field| field.name.as_str()));
                self.demand_feature(
                    written,
                    name,
                    side.literal.span(),
                    format!("no field holds the feature `{name}`{hint}"),
                )?;
            }
        }
        Ok(())
    }

    /// `fsd` declares the one feature with this default alone.
    fn default(&mut self, field: &WrittenField<'_>, default: &Notation, fsd: &Fsd) -> Result<()> {
        let message = format!("the default {} is outside the range of `{}`", default.value, field.ident);
        let Some(feature) = fsd.definition("t").and_then(|definition| definition.features.get(field.name.as_str()))
        else {
            return Ok(());
        };
        // The types of nested structures are not known here.
        if (0..default.value.node_count()).any(|id| default.value.node(id as u32).type_name().is_some()) {
            return Ok(());
        }
        if feature.unconditional_default().is_some() && fsd.default_value(feature).is_none() {
            return Err(Error::new(
                default.literal.span(),
                format!("{message}, which allows {}", feature.range.to_value().brief()),
            ));
        }
        let value = self.field_value(field);
        let support = &self.generator.support;
        let members = if matches!(default.value.kind(), Kind::Collection(_)) {
            default.value.node(ROOT).children().collect()
        } else {
            default.value.members_or_self(ROOT)
        };
        for atom in members.into_iter().filter_map(|id| default.value.node(id).atom()) {
            match (atom, atom.kind()) {
                (Atom::Binary(false), _) => {
                    let can_be = quote!(#value::IS_OPTIONAL || (#value::KINDS | #value::MEMBER_KINDS) & #support::kinds::BINARY != 0);
                    self.assert(default.literal.span(), &can_be, &message);
                }
                // For a feature with no binary value, it says that the feature is there.
                (Atom::Binary(true), _) | (_, None) => {}
                (Atom::Symbol(symbol), _) => {
                    let symbol = symbol.as_str();
                    self.assert(default.literal.span(), &quote!(#support::allows(#value::SYMBOLS, #symbol)), &message);
                    let holds = |kind| quote!((#value::KINDS | #value::MEMBER_KINDS) & #support::kinds::#kind != 0);
                    let symbols = holds(quote!(SYMBOL));
                    let strings = holds(quote!(STRING));
                    let hint = format!(
                        "`{symbol}` is a symbol, and `{}` holds strings; {}",
                        field.ident,
                        quoting_hint(symbol)
                    );
                    self.assert(default.literal.span(), &quote!(#symbols || !(#strings)), &hint);
                    self.assert(default.literal.span(), &quote!(#symbols || #strings), &message);
                }
                (_, Some(kind)) => self.assert_overlap(field, &Range::every(kind), default, &message),
            }
        }
        Ok(())
    }

    /// Checks that a struct fits the type that it is bound to.
    pub fn against_file(&mut self, written: &Written<'_>, fsd: &Fsd) -> Result<()> {
        let name = &written.type_name;
        let span = written.attributes.name.as_ref().map_or(written.ident.span(), syn::LitStr::span);
        let undeclared =
            || Error::new(span, format!("the FSD declares no type `{name}`{}", suggestion(name, fsd.type_names())));
        let definition = fsd.definition(name).ok_or_else(undeclared)?;
        let own = written.features().flat_map(|field| {
            field.attributes.range.iter().chain(field.attributes.defaults.iter().map(|(_, value)| value))
        });
        let own = own.chain(written.attributes.rules.iter().map(|rule| &rule.when)).map(|own| own.literal.span());
        if let Some(own) = own.chain(written.features().filter_map(|field| field.attributes.type_default)).next() {
            return Err(Error::new(own, "with `fsd`, ranges, defaults and rules come from that file"));
        }
        for field in written.features() {
            let Some(feature) = definition.features.get(field.name.as_str()) else {
                let hint = suggestion(&field.name, definition.features.keys().map(|name| name.as_str()));
                return Err(Error::new(
                    field.ident.span(),
                    format!("the type `{name}` has no feature `{}`{hint}", field.name),
                ));
            };
            let value = self.field_value(field);
            let kinds = self.kinds(&feature.range);
            let mut fits = quote!(#value::KINDS & #kinds != 0);
            if let ([(_, members)], false) = (&feature.range.collections[..], feature.range.has_singles()) {
                let kinds = self.kinds(members);
                fits = quote!(#fits && #value::MEMBER_KINDS & #kinds != 0);
            }
            let message = format!(
                "`{}` is of the wrong kind for a feature that allows {}",
                field.ident,
                feature.range.to_value().brief()
            );
            self.assert(field.ty.span(), &fits, &message);
            // rustc reports no deprecation in tokens that a derive made, so the path poses as the user's.
            let span = field.ident.span();
            let support = self.generator.support.clone().into_iter().map(|mut token| {
                token.set_span(span);
                token
            });
            let warning =
                quote_spanned!(span=> #(#support)*::Overlap::<{ #value::HAS_OVERLAP }>::overlapping_variants());
            self.items.extend((!self.is_generic).then(|| quote_spanned!(span=> const _: () = #warning;)));
        }
        definition.features.values().filter(|feature| feature.obligatory).try_for_each(|feature| {
            self.demand_feature(
                written,
                &feature.name,
                written.ident.span(),
                format!("no field holds the obligatory feature `{}`", feature.name),
            )
        })
    }
}
