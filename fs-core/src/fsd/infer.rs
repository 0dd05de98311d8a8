//! Writing the declaration that a set of structures obeys.

use foldhash::HashSet;
use indexmap::IndexSet;

use super::declaration::{FeatureDecl, TypeDecl};
use super::names::NameMap;
use super::operations::Fsd;
use super::range::{Range, Words};
use crate::error::Result;
use crate::limits::{Limits, deeper};
use crate::logic::Logic;
use crate::value::{Atom, Head, Name, NodeId, Number, Org, ROOT, Value};

/// Bare text with more distinct values than this is taken for strings.
const MOST_SYMBOLS: usize = 200;
/// So few distinct values are taken for symbols even if none of them repeats.
const FEW_SYMBOLS: usize = 3;
const LONGEST_SYMBOL: usize = 32;

type Names = IndexSet<Name, foldhash::fast::RandomState>;

/// [`Fsd::infer`] for structures that come one at a time.
///
/// ```
/// let mut inference = tei_fs::Inference::new("tag");
/// inference.add(&"[pos: noun]".parse()?);
/// assert_eq!(inference.finish()?.type_names().collect::<Vec<_>>(), ["tag"]);
/// # Ok::<(), tei_fs::Error>(())
/// ```
pub struct Inference {
    untyped: Name,
    types: NameMap<TypeUse>,
}

#[derive(Default)]
struct TypeUse {
    instances: usize,
    features: NameMap<FeatureUse>,
}

#[derive(Default)]
struct FeatureUse {
    /// In how many instances it has a value.
    instances: usize,
    /// Whether something was seen that no narrower range is sure to accept.
    any: bool,
    binary: bool,
    strings: bool,
    symbols: Names,
    texts: Names,
    text_count: usize,
    numbers: Option<NumberSpan>,
    not_a_number: bool,
    types: Names,
    /// The organisation at each level of nesting.
    orgs: Vec<Org>,
}

/// What the numbers of a feature have in common.
struct NumberSpan {
    least: Number,
    greatest: Number,
    is_whole: bool,
}

impl Fsd {
    /// The declaration that all these structures obey. Untyped outermost structures get the type
    /// `untyped`, and untyped nested ones a type named `Outer.feature`.
    ///
    /// ```
    /// use tei_fs::{Fsd, Value};
    ///
    /// let tags: [Value; 2] = ["[pos: noun, num: sg]".parse()?, "[pos: adverb]".parse()?];
    /// let fsd = Fsd::infer(&tags, "tag")?;
    /// let typo = fsd.validate(&"tag[pos: nuon]".parse()?).unwrap_err();
    /// assert!(typo.message().ends_with("did you mean `noun`?"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails only if a range is past the default [`Limits`].
    pub fn infer<V: std::borrow::Borrow<Value>>(
        structures: impl IntoIterator<Item = V>,
        untyped: &str,
    ) -> Result<Self> {
        let mut inference = Inference::new(untyped);
        for structure in structures {
            inference.add(structure.borrow());
        }
        inference.finish()
    }
}

impl Inference {
    /// Untyped outermost structures get the type `untyped`.
    pub fn new(untyped: &str) -> Self {
        Self { untyped: untyped.into(), types: NameMap::default() }
    }

    /// Takes one more structure into account.
    pub fn add(&mut self, value: &Value) {
        let has_merge = value.has_head(|head| matches!(head, Head::Merge(_)));
        let evaluated =
            if has_merge { Logic::untyped(Limits::default()).evaluate_merges(value.clone()).ok() } else { None };
        let mut walk =
            Walk { value: evaluated.as_ref().unwrap_or(value), types: &mut self.types, seen: HashSet::default() };
        walk.value(ROOT, &mut FeatureUse::default(), 0, &|| self.untyped.clone());
    }

    /// The declaration that all the structures obey.
    ///
    /// # Errors
    ///
    /// Fails only if a range is past the default [`Limits`].
    pub fn finish(self) -> Result<Fsd> {
        let mut declarations = Vec::new();
        for (name, uses) in self.types {
            let mut features = Vec::new();
            for (name, feature) in uses.features {
                let obligatory = feature.instances == uses.instances;
                features.push(FeatureDecl {
                    name,
                    obligatory,
                    range: Some(feature.range()?),
                    ..FeatureDecl::default()
                });
            }
            declarations.push(TypeDecl { name, features, ..TypeDecl::default() });
        }
        Fsd::from_declarations(declarations)
    }
}

/// The walk over one structure, which notes how each type and feature is used.
struct Walk<'a> {
    value: &'a Value,
    types: &'a mut NameMap<TypeUse>,
    seen: HashSet<NodeId>,
}

impl Walk<'_> {
    /// Notes a value that lies in `level` collections within its feature.
    fn value(&mut self, id: NodeId, feature: &mut FeatureUse, level: usize, untyped: &dyn Fn() -> Name) {
        let node = self.value.node(id);
        let is_typed = node.type_name().is_some();
        if node.is_shared() {
            // Two ranges for one value could ask for two types or kinds.
            feature.any |= !is_typed && !node.atom().is_some_and(Atom::is_definite);
            feature.types.extend(node.type_name().cloned());
            if node.atom().is_none() && !self.seen.insert(id) {
                return;
            }
        }
        let (parts, level): (Vec<NodeId>, _) = match node.head() {
            Head::Atom(atom) => return feature.add(atom),
            Head::Structure(name) => {
                let name = name.clone().unwrap_or_else(untyped);
                deeper(|| self.structure(id, &name));
                feature.types.insert(name);
                return;
            }
            Head::Collection(org) => {
                // A narrow range might leave open members of a set no way to differ.
                feature.any |= *org == Org::Set && !self.value.is_fully_specified(id);
                feature.add_org(level, *org);
                (node.children().collect(), level + 1)
            }
            Head::Any | Head::Alternation => (node.children().collect(), level),
            head => {
                feature.any = true;
                (if *head == Head::Negation { self.value.asserted_by(id) } else { node.children().collect() }, level)
            }
        };
        for part in parts {
            deeper(|| self.value(part, feature, level, untyped));
        }
    }

    fn structure(&mut self, id: NodeId, type_name: &Name) {
        let entry = self.types.entry(type_name.clone());
        let index = entry.index();
        entry.or_default().instances += 1;
        for edge in self.value.node(id).edges() {
            let head = self.value.node(edge.target()).head();
            let known = self.types[index].features.entry(edge.name().clone()).or_default();
            known.instances += usize::from(!matches!(head, Head::Any | Head::Atom(Atom::Default)));
            match head {
                Head::Atom(atom) if !self.value.node(edge.target()).is_shared() => known.add(atom),
                // Nested structures may add to this very feature, so its news is gathered apart.
                _ => {
                    let mut news = FeatureUse::default();
                    self.value(edge.target(), &mut news, 0, &|| format!("{type_name}.{}", edge.name()).into());
                    self.types[index].features[edge.name()].absorb(news);
                }
            }
        }
    }
}

impl FeatureUse {
    fn add(&mut self, atom: &Atom) {
        match atom {
            Atom::Binary(_) => self.binary = true,
            Atom::String(_) => self.strings = true,
            Atom::Symbol(symbol) => {
                self.symbols.insert(symbol.clone());
            }
            Atom::Text(text) => {
                self.text_count += 1;
                self.add_text(text);
            }
            Atom::Number(number) if number.is_nan() => self.not_a_number = true,
            Atom::Number(_) | Atom::Interval(_) => {
                if let Some((low, high, is_whole)) = atom.bounds() {
                    self.add_numbers(NumberSpan { least: low.clone(), greatest: high.clone(), is_whole });
                }
            }
            Atom::Default => {}
            Atom::Pointer(_) | Atom::Every(_) => self.any = true,
        }
    }

    fn add_text(&mut self, text: &Name) {
        if self.texts.len() <= MOST_SYMBOLS {
            self.texts.insert(text.clone());
        }
    }

    fn add_numbers(&mut self, new: NumberSpan) {
        self.numbers = Some(match self.numbers.take() {
            Some(known) => NumberSpan {
                least: known.least.min(new.least),
                greatest: known.greatest.max(new.greatest),
                is_whole: known.is_whole && new.is_whole,
            },
            None => new,
        });
    }

    fn add_org(&mut self, level: usize, org: Org) {
        match self.orgs.get_mut(level) {
            // A list can hold the members of any collection.
            Some(known) if *known != org => *known = Org::List,
            Some(_) => {}
            None => self.orgs.push(org),
        }
    }

    fn absorb(&mut self, news: Self) {
        self.any |= news.any;
        self.binary |= news.binary;
        self.strings |= news.strings;
        self.not_a_number |= news.not_a_number;
        self.text_count += news.text_count;
        self.symbols.extend(news.symbols);
        self.types.extend(news.types);
        for text in &news.texts {
            self.add_text(text);
        }
        if let Some(numbers) = news.numbers {
            self.add_numbers(numbers);
        }
        for (level, org) in news.orgs.into_iter().enumerate() {
            self.add_org(level, org);
        }
    }

    fn texts_are_symbols(&self) -> bool {
        let is_like_a_symbol = |text: &Name| text.chars().count() <= LONGEST_SYMBOL && crate::value::is_word(text);
        let repeats = self.texts.len() <= FEW_SYMBOLS || self.texts.len() * 3 <= self.text_count * 2;
        repeats && self.texts.len() <= MOST_SYMBOLS && self.texts.iter().all(is_like_a_symbol)
    }

    fn range(mut self) -> Result<Range> {
        if self.any {
            return Ok(Range::anything());
        }
        if self.texts_are_symbols() && !self.strings {
            self.symbols.extend(self.texts);
        } else {
            self.strings = true;
        }
        let mut numbers = Vec::new();
        if let Some(span) = &self.numbers {
            numbers.extend(Atom::between(&span.least, &span.greatest, span.is_whole).map(Value::from_atom));
        }
        if self.not_a_number {
            numbers.push(f64::NAN.into());
        }
        let atoms = Range {
            binary: [self.binary; 2],
            symbols: Words { listed: self.symbols, all_but: false },
            strings: if self.strings { Words::all() } else { Words::default() },
            numbers: Value::one_of(numbers).ok(),
            ..Range::default()
        };
        let mut ranges = vec![atoms];
        ranges.extend(self.types.iter().map(|name| Range::structures(Some(name))));
        let mut range = Range::union(ranges, &Limits::default())?;
        if range.is_empty() {
            range = Range::anything();
        }
        for org in self.orgs.into_iter().rev() {
            range = range.collected(org);
        }
        Ok(range)
    }
}
