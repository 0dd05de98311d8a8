//! What has been worked out about one file, kept as long as the file is unchanged.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use foldhash::{HashMap, HashSet};

use super::milestones::Milestones;
use super::steps::Steps;
use crate::corpus::carriers::Analyses;
use crate::corpus::memo::Memo;
use crate::document::Document;
use crate::file::{ElementTable, RowId};
use crate::place::Place;
use crate::pointers::{View, new_serial};
use crate::remedy::Message;
use crate::value::{Name, Value};
use crate::warning::{Warning, WarningKind, Warnings};

/// Bounds the memory for answers.
const MOST_ANSWERS: usize = 1 << 15;

pub(in crate::corpus) struct Store {
    /// No other store of this process has the same.
    pub(super) serial: u64,
    pub(super) dependencies: OnceLock<Dependencies>,
    /// The analyses of each word that is a head.
    pub(super) analyses_of_heads: OnceLock<HashMap<RowId, Analyses>>,
    /// The rows of each kind of milestone.
    pub(super) milestones: OnceLock<[Milestones; 4]>,
    /// If the file is a part, the row of the outer file that includes it.
    pub(super) includer: OnceLock<Option<RowId>>,
    /// For the id of each structure, the elements that point at it, with their texts.
    pub(super) carriers: OnceLock<HashMap<Name, Vec<(RowId, String)>>>,
    answers: Mutex<Answers>,
    reports: Mutex<Reports>,
}

/// The `link`s that give words their heads.
#[derive(Default)]
pub(super) struct Dependencies {
    /// For each row, the first link of which it is the argument. It is empty if there are no links.
    pub first: Vec<Link>,
    /// The further links of the few rows that have several.
    pub further: HashMap<RowId, Vec<Link>>,
    /// Whether the relations are those of Universal Dependencies.
    pub is_universal: bool,
    /// Whether words and sentences are just the `w`, `pc` and `s` of one file, with no fragments among them.
    pub has_plain_words: bool,
}

impl Dependencies {
    /// The rows that any link names as a head.
    pub fn heads(&self) -> impl Iterator<Item = RowId> {
        let links = self.first.iter().filter(|&&link| link != Link::NONE).chain(self.further.values().flatten());
        links.map(|link| link.head)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Link {
    pub row: RowId,
    pub head: RowId,
}

impl Link {
    /// No link can be the first row, since it lies in its group.
    pub const NONE: Self = Self { row: 0, head: 0 };
}

/// What some steps from an element lead to.
pub(in crate::corpus) struct Answer {
    /// Answers with the same serial have equal values.
    pub serial: u64,
    pub value: Option<Value>,
}

#[derive(Default)]
struct Answers {
    by_question: HashMap<Steps, HashMap<RowId, Arc<Answer>>>,
    /// A thousand speeches have two or three answers for the speaker's sex, and so a pattern need
    /// compare only those.
    by_value: HashMap<Option<Value>, Arc<Answer>>,
    count: usize,
}

#[derive(Default)]
struct Reports {
    /// For each stretch of the file.
    warnings: HashMap<Option<usize>, Warnings>,
    /// The faults that have been counted, by store, row and subject. Many words may lead to one.
    counted: HashSet<(u64, RowId, Name)>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Store {
    #[inline]
    pub(super) fn of(table: &ElementTable) -> &Self {
        Memo::of(table).context.get_or_init(Self::new)
    }

    fn new() -> Self {
        Self {
            serial: new_serial(),
            dependencies: OnceLock::new(),
            analyses_of_heads: OnceLock::new(),
            milestones: OnceLock::new(),
            includer: OnceLock::new(),
            carriers: OnceLock::new(),
            answers: Mutex::default(),
            reports: Mutex::default(),
        }
    }

    pub(super) fn recall(&self, row: RowId, steps: &Steps) -> Option<Arc<Answer>> {
        lock(&self.answers).by_question.get(steps)?.get(&row).cloned()
    }

    pub(super) fn remember(&self, row: RowId, steps: &Steps, value: Option<Value>) -> Arc<Answer> {
        let mut answers = lock(&self.answers);
        if answers.count >= MOST_ANSWERS {
            *answers = Answers::default();
        }
        answers.count += 1;
        let new_answer = |value: &Option<Value>| Arc::new(Answer { serial: new_serial(), value: value.clone() });
        let answer = Arc::clone(answers.by_value.entry(value).or_insert_with_key(new_answer));
        answers.by_question.entry(steps.clone()).or_default().insert(row, Arc::clone(&answer));
        answer
    }
}

/// Something that is wrong with an element.
pub(super) struct Fault<'a> {
    pub kind: WarningKind,
    /// What the warnings of this kind are counted by.
    pub subject: &'a str,
    pub view: &'a View,
    pub row: RowId,
}

impl Document {
    /// What `in` and `dep` have met so far, for any word of this document.
    pub fn context_warnings(&self) -> Vec<Warning> {
        let Some(reports) = self.reports() else { return Vec::new() };
        reports.warnings.get(&self.stretch).map_or_else(Vec::new, |warnings| warnings.as_slice().to_vec())
    }

    fn reports(&self) -> Option<MutexGuard<'_, Reports>> {
        Some(lock(&Store::of(self.view.table().ok()?).reports))
    }

    /// Counts a fault, unless it has been counted.
    pub(super) fn report<M: Into<Message>>(&self, fault: &Fault<'_>, message: impl FnOnce() -> M) {
        let Ok(table) = fault.view.table() else { return };
        let Some(mut reports) = self.reports() else { return };
        if reports.counted.insert((Store::of(table).serial, fault.row, fault.subject.into())) {
            let warning = || {
                let file = fault.view.members[table.context(fault.row).member].source.file.clone();
                Warning::new(fault.kind, message(), Place::new(file, table.position(fault.row)))
            };
            reports.warnings.entry(self.stretch).or_default().add_about(fault.kind, fault.subject, warning);
        }
    }

    /// Passes on the causes of those warnings that are new.
    pub(super) fn report_all(&self, warnings: &Warnings) {
        if !warnings.as_slice().is_empty()
            && let Some(mut reports) = self.reports()
        {
            reports.warnings.entry(self.stretch).or_default().mention(warnings);
        }
    }
}
