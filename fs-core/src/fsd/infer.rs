//! Writing the declaration that a set of structures obeys.

use foldhash::HashSet;
use indexmap::IndexSet;

use super::system::NameMap;
use super::{FeatureDecl, Fsd, Range, TypeDecl, Words};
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
    /// Something was seen that no narrower range is sure to accept.
    any: bool,
    binary: bool,
    strings: bool,
    symbols: Names,
    texts: Names,
    text_count: usize,
    /// The least and the greatest number, and whether all were whole.
    numbers: Option<(Number, Number, bool)>,
    not_a_number: bool,
    types: Names,
    /// The organisation at each level of nesting.
    orgs: Vec<Org>,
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
            has_merge.then(|| Logic::untyped(Limits::default()).evaluate_merges(value.clone()).ok()).flatten();
        let mut walk =
            Walk { value: evaluated.as_ref().unwrap_or(value), types: &mut self.types, seen: HashSet::default() };
        walk.value(ROOT, &mut FeatureUse::default(), 0, &|| self.untyped.clone());
    }

    /// The declaration that all the structures obey.
    pub fn finish(self) -> Result<Fsd> {
        let declare = |(name, uses): (Name, TypeUse)| {
            let feature = |(name, feature): (Name, FeatureUse)| {
                let obligatory = feature.instances == uses.instances;
                Ok(FeatureDecl { name, obligatory, range: Some(feature.range()?), ..FeatureDecl::default() })
            };
            Ok(TypeDecl {
                name,
                features: uses.features.into_iter().map(feature).collect::<Result<_>>()?,
                ..TypeDecl::default()
            })
        };
        Fsd::from_declarations(self.types.into_iter().map(declare).collect::<Result<_>>()?)
    }
}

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
                match feature.orgs.get_mut(level) {
                    Some(known) if known != org => *known = Org::List,
                    Some(_) => {}
                    None => feature.orgs.push(*org),
                }
                (node.children().collect(), level + 1)
            }
            Head::Any | Head::Alternation => (node.children().collect(), level),
            head => {
                feature.any = true;
                (if *head == Head::Negation { self.value.asserted_by(id) } else { node.children().collect() }, level)
            }
        };
        deeper(|| parts.into_iter().for_each(|part| self.value(part, feature, level, untyped)));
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
            Atom::Symbol(symbol) => drop(self.symbols.insert(symbol.clone())),
            Atom::Text(text) => {
                self.text_count += 1;
                self.add_text(text);
            }
            Atom::Number(number) if number.is_nan() => self.not_a_number = true,
            Atom::Number(_) | Atom::Interval(_) => {
                atom.bounds().into_iter().for_each(|(low, high, whole)| self.add_numbers(low, high, whole))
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

    fn add_numbers(&mut self, low: &Number, high: &Number, whole: bool) {
        let (least, greatest, all_whole) = self.numbers.take().unwrap_or_else(|| (low.clone(), high.clone(), true));
        self.numbers = Some((least.min(low.clone()), greatest.max(high.clone()), all_whole && whole));
    }

    fn absorb(&mut self, news: Self) {
        self.any |= news.any;
        self.binary |= news.binary;
        self.strings |= news.strings;
        self.not_a_number |= news.not_a_number;
        self.text_count += news.text_count;
        self.symbols.extend(news.symbols);
        self.types.extend(news.types);
        news.texts.iter().for_each(|text| self.add_text(text));
        news.numbers.into_iter().for_each(|(low, high, whole)| self.add_numbers(&low, &high, whole));
        self.orgs
            .iter_mut()
            .zip(&news.orgs)
            .filter(|(known, new)| *known != *new)
            .for_each(|(known, _)| *known = Org::List);
        self.orgs.extend(news.orgs.iter().skip(self.orgs.len()));
    }

    fn texts_are_symbols(&self) -> bool {
        let is_like_a_symbol = |text: &Name| text.chars().count() <= LONGEST_SYMBOL && crate::value::is_word(text);
        let repeats = self.texts.len() <= FEW_SYMBOLS || self.texts.len() * 3 <= self.text_count * 2;
        repeats && self.texts.len() <= MOST_SYMBOLS && self.texts.iter().all(is_like_a_symbol)
    }

    fn range(mut self) -> Result<Range> {
        if self.texts_are_symbols() && !self.strings {
            self.symbols.extend(self.texts);
        } else {
            self.strings = true;
        }
        let interval = self.numbers.and_then(|(low, high, whole)| Atom::between(&low, &high, whole));
        let numbers = interval.map(Value::from_atom).into_iter().chain(self.not_a_number.then(|| f64::NAN.into()));
        let atoms = Range {
            binary: [self.binary; 2],
            symbols: Words { listed: self.symbols, all_but: false },
            strings: if self.strings { Words::all() } else { Words::default() },
            numbers: Value::one_of(numbers).ok(),
            ..Range::default()
        };
        let range = Range::union(
            [atoms].into_iter().chain(self.types.iter().map(|name| Range::structures(Some(name)))),
            &crate::limits::Limits::default(),
        )?;
        let members = if range.is_empty() { Range::anything() } else { range };
        Ok(if self.any { Range::anything() } else { self.orgs.into_iter().rev().fold(members, Range::collected) })
    }
}
