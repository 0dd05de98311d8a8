//! Choosing a Rust type for each declared type and each range.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tei_fs_core::internal::{FeatureDef, Range, TypeDef};
use tei_fs_core::{Fsd, Kind, Org, ValueRef};

use super::definitions::{Definer, FieldPlan, Start};
use super::options::Options;
use super::recursion::{Holding, Recursion};
use crate::generate::Generator;
use crate::model::{Content, Variant};
use crate::names::{Case, Namespace, ident, markdown, sanitize, sanitize_with_marks};

pub struct Chooser<'a> {
    fsd: &'a Fsd,
    options: &'a Options,
    definer: Definer<'a>,
    recursion: Recursion<'a>,
    names: Namespace,
    /// The name of each declared type's struct.
    structs: HashMap<&'a str, String>,
    /// The name of the enum `Any…` of each type that has subtypes.
    families: HashMap<&'a str, Ident>,
    /// The Rust types that have been chosen, by the type that declares the range and the feature.
    feature_types: HashMap<(&'a str, &'a str), TokenStream>,
    items: Vec<(Ident, TokenStream)>,
}

/// The Rust type for one kind of value in a range, and the name of its variant if the range has several kinds.
struct Holder {
    variant: String,
    ty: TokenStream,
}

/// The feature that a type is being chosen for.
#[derive(Clone)]
struct Subject {
    /// `type.feature`, as `rename` knows it.
    key: String,
    /// The name for a type of its own.
    name: String,
    doc: String,
}

impl<'a> Chooser<'a> {
    pub fn new(fsd: &'a Fsd, options: &'a Options, generator: &'a Generator) -> Self {
        let wanted = |name| {
            let unrenamed = sanitize(name, Case::Camel);
            (name, options.renamed(&[name, &unrenamed]).unwrap_or(unrenamed))
        };
        let mut names = Namespace::default();
        let structs = fsd
            .type_names()
            .zip(names.claim_all(&fsd.type_names().map(wanted).collect::<Vec<_>>(), Case::Camel))
            .collect();
        let definer = Definer { generator, derives: &options.derives };
        let recursion = Recursion::new(fsd);
        Self {
            fsd,
            options,
            definer,
            recursion,
            names,
            structs,
            families: HashMap::new(),
            feature_types: HashMap::new(),
            items: Vec::new(),
        }
    }

    /// Every generated type, with its definition.
    pub fn define_all(mut self) -> syn::Result<Vec<(Ident, TokenStream)>> {
        let fsd = self.fsd;
        let bases: Vec<&str> = fsd.type_names().filter(|name| self.recursion.family(name).len() > 1).collect();
        for &base in &bases {
            let family = self.claim(&format!("Any{}", self.structs[base]));
            self.families.insert(base, family);
        }
        for declaration in fsd.declarations() {
            let Some(definition) = fsd.definition(&declaration.name) else { continue };
            let name = ident(&self.structs[declaration.name.as_str()]);
            let fields = self.fields(definition);
            self.items.push((name.clone(), self.definer.structure(name, definition, &declaration.description, fields)));
        }
        for base in bases {
            let family = self.recursion.family(base);
            let members: Vec<(&str, Ident)> = family.iter().map(|&name| (name, ident(&self.structs[name]))).collect();
            let mut inner = Vec::new();
            for subtype in &family[1..] {
                if let Some(inner_name) = self.families.get(subtype) {
                    let variants = self.recursion.family(subtype).iter().map(|member| ident(&self.structs[member]));
                    inner.push((inner_name.clone(), variants.collect()));
                }
            }
            let name = self.families[base].clone();
            self.items.push((name.clone(), self.definer.family(name, &members, inner)));
        }
        self.options.check_renames()?;
        Ok(self.items)
    }

    fn claim(&mut self, wanted: &str) -> Ident {
        ident(&self.names.claim(&self.options.renamed(&[wanted]).unwrap_or_else(|| wanted.to_owned()), Case::Camel))
    }

    fn fields(&mut self, definition: &'a TypeDef) -> Vec<FieldPlan<'a>> {
        let wanted = |feature: &'a FeatureDef| {
            let keys = [&definition.name, &feature.range_from].map(|owner| format!("{owner}.{}", feature.name));
            let renamed = self.options.renamed(&[&keys[0], &keys[1]]);
            (feature.name.as_str(), renamed.unwrap_or_else(|| sanitize(&feature.name, Case::Snake)))
        };
        let wanted: Vec<_> = definition.features.values().map(wanted).collect();
        let names = Namespace::default().claim_all(&wanted, Case::Snake);
        definition.features.values().zip(names).map(|(feature, name)| self.field(feature, &name, definition)).collect()
    }

    fn field(&mut self, feature: &'a FeatureDef, name: &str, owner: &TypeDef) -> FieldPlan<'a> {
        let mut ty = self.feature_type(feature);
        if !self.options.underspecified && self.recursion.leads_back(feature, &owner.name, Holding::Inline) {
            ty = quote!(::std::boxed::Box<#ty>);
        }
        let start = if !self.is_always_there(feature, owner) {
            ty = quote!(::core::option::Option<#ty>);
            Start::Absent
        } else if self.has_usable_default(feature) {
            Start::Default
        } else {
            Start::Argument
        };
        FieldPlan { ident: ident(name), ty, feature, start }
    }

    fn has_usable_default(&mut self, feature: &FeatureDef) -> bool {
        let Some(default) = self.fsd.default_value(feature) else { return false };
        !default.has_labels() && self.fits(default.view(), &feature.range)
    }

    fn is_always_there(&mut self, feature: &'a FeatureDef, owner: &TypeDef) -> bool {
        (feature.obligatory && !self.recursion.leads_back(feature, &owner.name, Holding::Obligatory))
            || (feature.is_always_defaulted() && !owner.may_forbid(&feature.name))
    }

    /// Whether a completed value is sure to fit the type that is chosen for its range.
    fn fits(&mut self, value: ValueRef<'_>, range: &Range) -> bool {
        match value.kind() {
            _ if takes_anything(range) => true,
            Kind::Binary(_) | Kind::Symbol(_) | Kind::String(_) => true,
            Kind::Number(number) => {
                number.is_primitive() && (number.as_i64().is_some() || !super::newtypes::is_integral(range))
            }
            Kind::Collection(org) => range
                .collections
                .iter()
                .any(|(own, members)| *own == org && value.members().all(|member| self.fits(member, members))),
            Kind::Structure => value.type_name().and_then(|name| self.fsd.definition(name)).is_none_or(|definition| {
                definition.features.values().all(|feature| match value.get(&feature.name) {
                    Some(part) => self.fits(part, &feature.range),
                    None => !self.is_always_there(feature, definition),
                })
            }),
            _ => false,
        }
    }

    fn feature_type(&mut self, feature: &'a FeatureDef) -> TokenStream {
        let owner = feature.range_from.as_str();
        let name = feature.name.as_str();
        if let Some(known) = self.feature_types.get(&(owner, name)) {
            return known.clone();
        }
        // The range of an implicit feature is only a guess from the rules, so few guesses get a type of their own.
        let range = &*feature.range;
        let is_simple = *range == Range { binary: range.binary, ..Range::default() }
            || *range == Range { symbols: range.symbols.clone(), ..Range::default() };
        let range = if feature.implicit && !is_simple { &Range::anything() } else { range };
        let ty = self.field_type(range, &self.subject(owner, name));
        self.feature_types.insert((owner, name), ty.clone());
        ty
    }

    fn subject(&self, owner: &str, feature: &str) -> Subject {
        // After another word, a name that starts with a digit needs no prefix.
        let suffix = sanitize(&format!("x {feature}"), Case::Camel).split_off(1);
        let mut name = format!("{}{suffix}", self.structs[owner].trim_end_matches('_'));
        if name == self.structs[owner] {
            name += &sanitize(feature, Case::Camel);
        }
        let doc = format!("A value of the feature “{}” of “{}”.", markdown(feature), markdown(owner));
        Subject { key: format!("{owner}.{feature}"), name, doc }
    }

    fn field_type(&mut self, range: &Range, subject: &Subject) -> TokenStream {
        let library = &self.definer.generator.library;
        match &range.collections[..] {
            _ if takes_anything(range) => quote!(#library::Value),
            [(org, members)] if !range.has_singles() => self.collection(*org, members, subject),
            _ => {
                let ty = self.choice(range, subject);
                if self.options.underspecified { quote!(#library::OneOf<#ty>) } else { ty }
            }
        }
    }

    fn collection(&mut self, org: Org, members: &Range, subject: &Subject) -> TokenStream {
        let library = &self.definer.generator.library;
        let member = self.field_type(members, subject);
        match org {
            Org::List => quote!(::std::vec::Vec<#member>),
            Org::Set => quote!(#library::Set<#member>),
            Org::Bag => quote!(#library::Bag<#member>),
        }
    }

    /// The type of a range's one kind, or an enum of its kinds and its listed words.
    fn choice(&mut self, range: &Range, subject: &Subject) -> TokenStream {
        let words = listed_words(range);
        let open_kinds = [range.has_binary(), range.numbers.is_some(), range.symbols.all_but, range.strings.all_but];
        let holder_count = open_kinds.into_iter().filter(|&is_allowed| is_allowed).count()
            + self.structure_types(range).len()
            + range.collections.len();
        if words.is_empty() && holder_count == 1 {
            return self.holders(range, &|_| subject.clone()).swap_remove(0).ty;
        }
        let name = self.claim(&subject.name);
        let part = |suffix: &str| Subject { name: format!("{}{suffix}", subject.name), ..subject.clone() };
        let holders = self.holders(range, &part);
        self.define_enum(&name, words, holders, subject);
        quote!(#name)
    }

    /// The declared types that a range names, and last `None` if it allows other structures.
    fn structure_types<'r>(&self, range: &'r Range) -> Vec<Option<&'r str>> {
        let mut types = Vec::new();
        for shape in &range.shapes {
            let name = shape.value.type_name().filter(|name| self.structs.contains_key(name));
            if !types.contains(&name) {
                types.push(name);
            }
        }
        types.sort_by_key(Option::is_none);
        types
    }

    /// A type for each kind in the range, other than its listed words. `part` names a type that has to be defined.
    fn holders(&mut self, range: &Range, part: &dyn Fn(&str) -> Subject) -> Vec<Holder> {
        let library = &self.definer.generator.library;
        let mut holders = Vec::new();
        let mut add = |name: &str, ty| holders.push(Holder { variant: name.to_owned(), ty });
        if range.has_binary() {
            add("Binary", quote!(bool));
        }
        if range.numbers.is_some() {
            let subject = part("Number");
            let newtype = self.claim(&subject.name);
            self.items.push((newtype.clone(), self.definer.number(&newtype, range, &subject.doc)));
            add("Number", quote!(#newtype));
        }
        if range.symbols.all_but {
            add("Symbol", quote!(#library::Symbol));
        }
        if range.strings.all_but && range.strings.listed.is_empty() {
            add("String", quote!(::std::string::String));
        } else if range.strings.all_but {
            let subject = part("String");
            let newtype = self.claim(&subject.name);
            self.items.push((newtype.clone(), self.definer.string(&newtype, range, &subject.doc)));
            add("String", quote!(#newtype));
        }
        for type_name in self.structure_types(range) {
            match type_name {
                Some(name) => {
                    let ty = self.families.get(name).cloned().unwrap_or_else(|| ident(&self.structs[name]));
                    add(&self.structs[name], quote!(#ty));
                }
                None => add("Fs", quote!(#library::Fs)),
            }
        }
        for (org, members) in &range.collections {
            add(&format!("{org:?}"), self.collection(*org, members, &part("Member")));
        }
        holders
    }

    fn define_enum(&mut self, name: &Ident, words: Vec<Content>, holders: Vec<Holder>, subject: &Subject) {
        let texts: Vec<&str> = words.iter().filter_map(Content::text).map(String::as_str).collect();
        let word_name = |text: &str| {
            self.options.renamed(&[&format!("{}.{text}", subject.key)]).unwrap_or_else(|| sanitize(text, Case::Camel))
        };
        let mut wanted: Vec<(&str, String)> = texts.iter().map(|&text| (text, word_name(text))).collect();
        wanted.extend(holders.iter().map(|holder| ("", holder.variant.clone())));
        let mut namespace = Namespace::default();
        let mut names = namespace.claim_all(&wanted, Case::Camel);

        // Programs use the names without combining marks too, so those stay as aliases.
        let mut aliases = Vec::new();
        for (text, name) in texts.into_iter().zip(&mut names) {
            let without_marks = sanitize(text, Case::Camel);
            let with_marks = sanitize_with_marks(text);
            if with_marks != without_marks && word_name(text) == without_marks {
                let alias = std::mem::replace(name, namespace.claim(&with_marks, Case::Camel));
                aliases.push((ident(&alias), ident(name)));
            }
        }

        let contents = words.into_iter().chain(holders.into_iter().map(|holder| Content::Holder(holder.ty)));
        let variants =
            names.iter().zip(contents).map(|(name, content)| Variant { ident: ident(name), content }).collect();
        self.items.push((name.clone(), self.definer.choice(name.clone(), variants, &aliases, &subject.doc)));
    }
}

/// The symbols and then the strings that a range lists as allowed.
fn listed_words(range: &Range) -> Vec<Content> {
    let mut words = Vec::new();
    if !range.symbols.all_but {
        words.extend(range.symbols.listed.iter().map(|symbol| Content::Symbol(symbol.to_string())));
    }
    if !range.strings.all_but {
        words.extend(range.strings.listed.iter().map(|text| Content::String(text.to_string())));
    }
    words
}

/// Whether only `Value` can hold what the range allows.
fn takes_anything(range: &Range) -> bool {
    range.any || range.is_empty() || range.shapes.iter().any(|shape| shape.value.kind() != Kind::Structure)
}
