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
    structs: HashMap<&'a str, String>,
    families: HashMap<&'a str, Ident>,
    /// By the type that declares the range, and the feature.
    feature_types: HashMap<(&'a str, &'a str), TokenStream>,
    items: Vec<(Ident, TokenStream)>,
}

/// The feature that a type is being chosen for.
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
            let inner = |name: &&str| {
                Some((
                    self.families.get(name)?.clone(),
                    self.recursion.family(name).iter().map(|member| ident(&self.structs[member])).collect(),
                ))
            };
            let name = self.families[base].clone();
            self.items.push((
                name.clone(),
                self.definer.family(name, &members, family[1..].iter().filter_map(inner).collect()),
            ));
        }
        self.options.check_renames().map(|()| self.items)
    }

    fn claim(&mut self, wanted: &str) -> Ident {
        ident(&self.names.claim(&self.options.renamed(&[wanted]).unwrap_or_else(|| wanted.to_owned()), Case::Camel))
    }

    fn fields(&mut self, definition: &'a TypeDef) -> Vec<FieldPlan<'a>> {
        let wanted = |feature: &'a FeatureDef| {
            let keys = [&definition.name, &feature.range_from].map(|owner| format!("{owner}.{}", feature.name));
            (
                feature.name.as_str(),
                self.options.renamed(&[&keys[0], &keys[1]]).unwrap_or_else(|| sanitize(&feature.name, Case::Snake)),
            )
        };
        let names =
            Namespace::default().claim_all(&definition.features.values().map(wanted).collect::<Vec<_>>(), Case::Snake);
        let plan = |(feature, name): (&'a FeatureDef, String)| {
            let mut ty = self.feature_type(feature);
            if !self.options.underspecified && self.recursion.leads_back(feature, &definition.name, Holding::Inline) {
                ty = quote!(::std::boxed::Box<#ty>);
            }
            let start = if !self.is_always_there(feature, definition) {
                ty = quote!(::core::option::Option<#ty>);
                Start::Absent
            } else if self
                .fsd
                .default_value(feature)
                .is_some_and(|value| !value.has_labels() && self.fits(value.view(), &feature.range))
            {
                Start::Default
            } else {
                Start::Argument
            };
            FieldPlan { ident: ident(&name), ty, feature, start }
        };
        definition.features.values().zip(names).map(plan).collect()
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
        let range = &*feature.range;
        let is_simple = [
            Range { binary: range.binary, ..Range::default() },
            Range { symbols: range.symbols.clone(), ..Range::default() },
        ]
        .contains(range);
        let subject = Subject {
            key: format!("{owner}.{name}"),
            name: format!(
                "{}{}",
                self.structs[owner].trim_end_matches('_'),
                sanitize(&format!("x {name}"), Case::Camel).split_off(1)
            ),
            doc: format!("A value of the feature “{}” of “{}”.", markdown(name), markdown(owner)),
        };
        let subject = if subject.name == self.structs[owner] {
            Subject { name: subject.name.clone() + &sanitize(name, Case::Camel), ..subject }
        } else {
            subject
        };
        let ty =
            self.field_type(&if feature.implicit && !is_simple { Range::anything() } else { range.clone() }, &subject);
        self.feature_types.insert((owner, name), ty.clone());
        ty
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
        let library = &self.definer.generator.library;
        let mut contents: Vec<(String, Content)> = Vec::new();
        for (words, content) in
            [(&range.symbols, Content::Symbol as fn(String) -> Content), (&range.strings, Content::String)]
        {
            contents.extend(
                words
                    .listed
                    .iter()
                    .filter(|_| !words.all_but)
                    .map(|word| (word.to_string(), content(word.to_string()))),
            );
        }
        let mut types: Vec<Option<&str>> = Vec::new();
        for name in
            range.shapes.iter().map(|shape| shape.value.type_name().filter(|name| self.structs.contains_key(name)))
        {
            types.extend((!types.contains(&name)).then_some(name));
        }
        types.sort_by_key(Option::is_none);
        let flags = [range.has_binary(), range.numbers.is_some(), range.symbols.all_but, range.strings.all_but];
        let kinds = contents.len() + flags.iter().filter(|&&flag| flag).count() + types.len() + range.collections.len();
        let name = (kinds > 1 || !contents.is_empty()).then(|| self.claim(&subject.name));
        let part = |suffix: &str| {
            let name = format!("{}{}", subject.name, if name.is_some() { suffix } else { "" });
            Subject { name, key: subject.key.clone(), doc: subject.doc.clone() }
        };

        let mut holders: Vec<(String, TokenStream)> = Vec::new();
        holders.extend(range.has_binary().then(|| ("Binary".into(), quote!(bool))));
        if range.numbers.is_some() {
            let newtype = self.claim(&part("Number").name);
            self.items.push((newtype.clone(), self.definer.number(&newtype, range, &subject.doc)));
            holders.push(("Number".into(), quote!(#newtype)));
        }
        holders.extend(range.symbols.all_but.then(|| ("Symbol".into(), quote!(#library::Symbol))));
        if range.strings.all_but && range.strings.listed.is_empty() {
            holders.push(("String".into(), quote!(::std::string::String)));
        } else if range.strings.all_but {
            let newtype = self.claim(&part("String").name);
            self.items.push((newtype.clone(), self.definer.string(&newtype, range, &subject.doc)));
            holders.push(("String".into(), quote!(#newtype)));
        }
        holders.extend(types.into_iter().map(|name| match name {
            Some(name) => {
                let ty = self.families.get(name).cloned().unwrap_or_else(|| ident(&self.structs[name]));
                (self.structs[name].clone(), quote!(#ty))
            }
            None => ("Fs".into(), quote!(#library::Fs)),
        }));
        for (org, members) in &range.collections {
            holders.push((format!("{org:?}"), self.collection(*org, members, &part("Member"))));
        }
        let Some(name) = name else { return holders.swap_remove(0).1 };

        let word_name = |text: &str| {
            self.options.renamed(&[&format!("{}.{text}", subject.key)]).unwrap_or_else(|| sanitize(text, Case::Camel))
        };
        let wanted = contents
            .iter()
            .map(|(text, _)| (text.as_str(), word_name(text)))
            .chain(holders.iter().map(|(name, _)| ("", name.clone())));
        let mut names = Namespace::default();
        let mut aliases = Vec::new();
        let mut idents = names.claim_all(&wanted.collect::<Vec<_>>(), Case::Camel);
        // Programs use the names without combining marks too, so those stay as aliases.
        for ((text, _), name) in contents.iter().zip(&mut idents) {
            let without = sanitize(text, Case::Camel);
            let with = sanitize_with_marks(text);
            if with != without && word_name(text) == without {
                let alias = std::mem::replace(name, names.claim(&with, Case::Camel));
                aliases.push((ident(&alias), ident(name)));
            }
        }
        let contents = contents
            .into_iter()
            .map(|(_, content)| content)
            .chain(holders.into_iter().map(|(_, ty)| Content::Holder(ty)));
        let variants =
            idents.iter().zip(contents).map(|(name, content)| Variant { ident: ident(name), content }).collect();
        self.items.push((name.clone(), self.definer.choice(name.clone(), variants, &aliases, &subject.doc)));
        quote!(#name)
    }
}

/// Whether only `Value` can hold what the range allows.
fn takes_anything(range: &Range) -> bool {
    range.any || range.is_empty() || range.shapes.iter().any(|shape| shape.value.kind() != Kind::Structure)
}
