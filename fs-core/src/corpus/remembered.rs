//! What the values of pointing attributes lead to, remembered from word to word and from text to text.

use std::collections::hash_map::Entry;
use std::ops::Range;

use foldhash::HashMap;

use crate::document::Document;
use crate::file::{ElementTable, RowId};
use crate::pointers::{Handover, split_pointers};

/// Bounds the memory for one text's own answers, and for those that are handed on.
const MOST_REMEMBERED: usize = 1 << 15;

/// What has been made of an attribute's value.
pub(super) trait Answer: Send + 'static {
    /// Whether it holds nothing of the text for which it was made, such as a place or a handle.
    fn is_portable(&self) -> bool;
}

/// The answers for the rows of one table. `ROLES` is the number of ways in which one value may be read.
pub(super) struct Remembered<'d, T: Answer, const ROLES: usize> {
    document: &'d Document,
    table: &'d ElementTable,
    /// The rows that resolve a pointer as the last one did.
    context: Range<RowId>,
    /// The answers that hold only in that context.
    local: [HashMap<Key<'d>, T>; ROLES],
    /// The base address for which answers were asked of earlier texts, once they have been.
    inherited_base: Option<&'d str>,
    inherited: Option<Handover<Portable<T, ROLES>>>,
    /// Whether the inherited answers hold in the context.
    uses_inherited: bool,
}

/// An attribute's value. A short one lies in the key, so that comparing it fetches nothing from the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'d> {
    Short(u128),
    Long(&'d str),
}

/// The answers that go from text to text.
struct Portable<T, const ROLES: usize> {
    answers: Vec<T>,
    short: [HashMap<u128, usize>; ROLES],
    long: [HashMap<Box<str>, usize>; ROLES],
}

impl<'d, T: Answer, const ROLES: usize> Remembered<'d, T, ROLES> {
    pub fn new(document: &'d Document, table: &'d ElementTable) -> Self {
        Self {
            document,
            table,
            context: 0..0,
            local: std::array::from_fn(|_| HashMap::default()),
            inherited_base: None,
            inherited: None,
            uses_inherited: false,
        }
    }

    /// The answer for the `pointers` that stand on a row. It is made if it is not known.
    #[inline]
    pub fn get(&mut self, row: RowId, role: usize, pointers: &'d str, make: impl FnOnce() -> T) -> &T {
        if !self.context.contains(&row) || self.local[role].len() >= MOST_REMEMBERED {
            self.enter_context(row);
        }
        let key = Key::new(pointers);
        let Some(inherited) = self.inherited.as_mut().filter(|_| self.uses_inherited) else {
            return self.local[role].entry(key).or_insert_with(make);
        };
        if let Some(index) = inherited.answers().index_of(role, key) {
            return &inherited.answers().answers[index];
        }
        let vacancy = match self.local[role].entry(key) {
            Entry::Occupied(known) => return known.into_mut(),
            Entry::Vacant(vacancy) => vacancy,
        };
        let answer = make();
        if inherited.answers().answers.len() >= MOST_REMEMBERED {
            inherited.forget_all();
        }
        if answer.is_portable() && admits(inherited, self.document, self.table, row, pointers) {
            inherited.answers().insert(role, key, answer)
        } else {
            vacancy.insert(answer)
        }
    }

    #[inline(never)]
    fn enter_context(&mut self, row: RowId) {
        self.context = self.table.rows_of_context(row);
        for answers in self.local.iter_mut().filter(|answers| !answers.is_empty()) {
            *answers = HashMap::default();
        }
        let context = self.table.context(row);
        let base = context.scope.base.as_str();
        if context.member == 0 && self.inherited_base.is_none() {
            self.inherited_base = Some(base);
            self.inherited = self.document.files.hand_over(&self.document.view, base);
        }
        self.uses_inherited = context.member == 0 && self.inherited_base == Some(base);
    }
}

#[inline(never)]
fn admits<T: Send + Default + 'static>(
    inherited: &mut Handover<T>,
    document: &Document,
    table: &ElementTable,
    row: RowId,
    pointers: &str,
) -> bool {
    let home = document.home(0);
    let scope = &table.context(row).scope;
    split_pointers(pointers).all(|pointer| inherited.admit(&document.files, &home, pointer, scope, table.key(row)))
}

impl<'d> Key<'d> {
    #[inline]
    fn new(text: &'d str) -> Self {
        // XML has no NUL, so no two texts give one number.
        if text.len() <= size_of::<u128>() {
            Self::Short(text.bytes().fold(0, |packed, byte| packed << 8 | u128::from(byte)))
        } else {
            Self::Long(text)
        }
    }
}

impl<T, const ROLES: usize> Default for Portable<T, ROLES> {
    fn default() -> Self {
        Self {
            answers: Vec::new(),
            short: std::array::from_fn(|_| HashMap::default()),
            long: std::array::from_fn(|_| HashMap::default()),
        }
    }
}

impl<T, const ROLES: usize> Portable<T, ROLES> {
    #[inline]
    fn index_of(&self, role: usize, key: Key<'_>) -> Option<usize> {
        match key {
            Key::Short(packed) => self.short[role].get(&packed).copied(),
            Key::Long(text) => self.long[role].get(text).copied(),
        }
    }

    fn insert(&mut self, role: usize, key: Key<'_>, answer: T) -> &T {
        let index = self.answers.len();
        match key {
            Key::Short(packed) => self.short[role].insert(packed, index),
            Key::Long(text) => self.long[role].insert(text.into(), index),
        };
        self.answers.push(answer);
        &self.answers[index]
    }
}
