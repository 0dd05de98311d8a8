//! Which types are subtypes of which.

use std::sync::LazyLock;

use indexmap::IndexSet;
use smallvec::{SmallVec, smallvec};

use crate::value::{Name, same_name};

/// Types, each with the set of its subtypes as bits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hierarchy {
    names: IndexSet<Name, foldhash::fast::RandomState>,
    bases: Vec<Vec<usize>>,
    /// A type is among its own subtypes. Empty for a type that has no others.
    subtypes: Vec<Vec<u64>>,
}

impl Hierarchy {
    /// The hierarchy in which no type has a subtype.
    pub fn flat() -> &'static Self {
        static FLAT: LazyLock<Hierarchy> = LazyLock::new(Hierarchy::default);
        &FLAT
    }

    /// From types and their direct bases, where each type comes after its bases.
    pub fn new<'a>(types: impl IntoIterator<Item = (&'a Name, &'a [Name])>) -> Self {
        let mut hierarchy = Self::default();
        for (name, bases) in types {
            let bases = bases.iter().filter_map(|base| hierarchy.names.get_index_of(base)).collect();
            hierarchy.bases.push(bases);
            hierarchy.names.insert(name.clone());
        }
        let count = hierarchy.names.len();
        hierarchy.subtypes = vec![Vec::new(); count];
        // Subtypes come first, so that each type is complete when it hands its subtypes to its bases.
        for index in (0..count).rev() {
            let own = std::mem::take(&mut hierarchy.subtypes[index]);
            for &base in &hierarchy.bases[index] {
                let bits = &mut hierarchy.subtypes[base];
                bits.resize(count.div_ceil(64), 0);
                for (word, own) in bits.iter_mut().zip(&own) {
                    *word |= own;
                }
                for bit in [index, base] {
                    bits[bit / 64] |= 1 << (bit % 64);
                }
            }
            hierarchy.subtypes[index] = own;
        }
        hierarchy
    }

    /// Whether `name` is `base` or lies below it.
    #[inline]
    pub fn is_subtype(&self, name: &str, base: &str) -> bool {
        same_name(name, base) || self.indices(name, base).is_some_and(|(name, base)| self.is_below(name, base))
    }

    /// Whether the type has a base or a subtype.
    pub fn is_related(&self, name: &str) -> bool {
        let index = self.names.get_index_of(name);
        index.is_some_and(|index| !self.bases[index].is_empty() || !self.subtypes[index].is_empty())
    }

    /// The most general common subtypes.
    pub fn meet<'a>(&'a self, a: &'a Name, b: &'a Name) -> SmallVec<[&'a Name; 2]> {
        if self.is_subtype(a, b) {
            return smallvec![a];
        }
        if self.is_subtype(b, a) {
            return smallvec![b];
        }
        let Some((a, b)) = self.indices(a, b) else { return SmallVec::new() };
        let is_common = |index: usize| self.is_below(index, a) && self.is_below(index, b);
        let is_most_general =
            |&index: &usize| is_common(index) && !self.bases[index].iter().any(|&base| is_common(base));
        (a.max(b)..self.names.len()).filter(is_most_general).map(|index| &self.names[index]).collect()
    }

    fn indices(&self, a: &str, b: &str) -> Option<(usize, usize)> {
        self.names.get_index_of(a).zip(self.names.get_index_of(b))
    }

    fn is_below(&self, index: usize, base: usize) -> bool {
        self.subtypes[base].get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }
}
