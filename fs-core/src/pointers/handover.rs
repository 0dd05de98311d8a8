//! Handing what one text has worked out about its pointers on to the next.
//!
//! The parts of a corpus use the same few thousand tags. In a short part, looking each of them up again
//! would cost more than all the rest. An answer holds for another text on two conditions: that text has
//! the same [`Outlook`], and the pointer does not lead into either text itself.

use std::any::Any;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use foldhash::HashSet;

use super::address::Address;
use super::files::Files;
use super::home::{Home, Input};
use super::plan::Referent;
use super::planner::Planner;
use super::view::{Header, View};
use crate::file::short_id_hash;
use crate::markup::PrefixDef;
use crate::xml::{ElementKey, Scope};

/// Each thread needs answers of its own, and a corpus may go back and forth between two folders.
static MOST_KEPT: LazyLock<usize> =
    LazyLock::new(|| 2 * std::thread::available_parallelism().map_or(1, NonZeroUsize::get));

/// The answers that no text is using now, oldest first.
#[derive(Default)]
pub(super) struct Shelf(Mutex<Vec<Kept<dyn Any + Send>>>);

struct Kept<T: ?Sized> {
    outlook: Outlook,
    premises: Premises,
    answers: Box<T>,
}

/// All that decides where a text's pointers lead, apart from its own ids.
struct Outlook {
    /// The serial number of the view that includes the text, and the nearest header there.
    outer: Option<(u64, Header)>,
    folder: Option<PathBuf>,
    own_root: Option<PathBuf>,
    base: String,
    prefixes: Vec<PrefixDef>,
}

/// What must be true of a text, if the answers are to hold for it.
#[derive(Default)]
struct Premises {
    /// The short hashes of the ids that it must lack.
    lacking_ids: HashSet<u32>,
    /// The identities of the files that it must not be.
    other_files: HashSet<u64>,
}

/// Answers that earlier texts have left. They go back on the shelf when this is dropped.
pub(crate) struct Handover<T: Any + Send> {
    shelf: Arc<Shelf>,
    /// It is only taken out by `drop`.
    kept: Option<Kept<T>>,
}

impl Files {
    /// The answers for the pointers that the view's own file writes with this base.
    ///
    /// The first text with some outlook gets none, and only leaves word that it was there. So nothing is
    /// spent on a lone file, or on a corpus whose texts have nothing in common.
    pub fn hand_over<T: Any + Send + Default>(&self, view: &View, base: &str) -> Option<Handover<T>> {
        if !self.given.is_empty() {
            return None;
        }
        let outlook = Outlook::of(view, base)?;
        let shelf = &self.commons.shelf;
        let Some(mut kept) = shelf.take::<T>(&outlook) else {
            shelf.put(Kept::<T>::empty(outlook));
            return None;
        };
        if !kept.premises.hold_for(view) {
            kept = Kept::empty(outlook);
        }
        Some(Handover { shelf: Arc::clone(shelf), kept: Some(kept) })
    }
}

impl<T: Any + Send + Default> Handover<T> {
    #[inline]
    fn kept(&mut self) -> &mut Kept<T> {
        self.kept.as_mut().expect("it is only taken out by `drop`")
    }

    #[inline]
    pub fn answers(&mut self) -> &mut T {
        &mut self.kept().answers
    }

    pub fn forget_all(&mut self) {
        self.kept().premises = Premises::default();
        *self.answers() = T::default();
    }

    /// Whether a pointer of the element at `key` leads to the same value from other texts. If it does, its
    /// premises are noted.
    pub fn admit(&mut self, files: &Files, home: &Input, pointer: &str, scope: &Scope, key: ElementKey) -> bool {
        let Ok(lead) = files.lead(home, pointer, scope, key) else { return false };
        let premises = &mut self.kept().premises;
        match (&lead.input, &lead.address) {
            (Err(_), _) => return true,
            (Ok(Some(input)), _) => {
                premises.other_files.insert(input.identity().key());
            }
            (Ok(None), Address::Here(id) | Address::Bare(id)) if !id.is_empty() && !may_have_id(home, id) => {
                premises.lacking_ids.insert(short_id_hash(id));
            }
            (Ok(None), _) => return false,
        }
        // A pointer that stays in a value is rewritten for the file from which the value is seen.
        let destination = Planner::new(files).arrive(home, pointer, lead);
        !matches!(destination.map(|destination| destination.referent), Ok(Referent::Part(plan)) if plan.shows_pointers)
    }
}

fn may_have_id(home: &Input, id: &str) -> bool {
    home.source().index.keys(id).next().is_some() || home.view.fragment_with_id(id).is_some()
}

impl<T: Any + Send> Drop for Handover<T> {
    fn drop(&mut self) {
        if let Some(kept) = self.kept.take() {
            self.shelf.put(kept);
        }
    }
}

impl<T: Default> Kept<T> {
    fn empty(outlook: Outlook) -> Self {
        Self { outlook, premises: Premises::default(), answers: Box::default() }
    }
}

impl Shelf {
    fn take<T: Any>(&self, outlook: &Outlook) -> Option<Kept<T>> {
        let mut shelf = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let index = shelf.iter().rposition(|kept| kept.answers.is::<T>() && kept.outlook.is_same(outlook))?;
        let Kept { outlook, premises, answers } = shelf.remove(index);
        Some(Kept { outlook, premises, answers: answers.downcast().ok()? })
    }

    fn put<T: Any + Send>(&self, Kept { outlook, premises, answers }: Kept<T>) {
        let mut shelf = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if shelf.len() >= *MOST_KEPT {
            shelf.remove(0);
        }
        shelf.push(Kept { outlook, premises, answers });
    }
}

impl Outlook {
    /// Only a view of one unedited text has an outlook that is the same from each of its elements.
    fn of(view: &View, base: &str) -> Option<Self> {
        let own = view.source();
        let is_one_text = own.index.texts.iter().all(|text| text.keys.start == own.index.root)
            && view.parts.is_empty()
            && view.members[1..].iter().all(|member| member.source.index.texts.is_empty());
        if !is_one_text || !own.edits.patches.is_empty() {
            return None;
        }
        let mut prefixes = Vec::new();
        for member in &view.members {
            let shown = member.source.index.prefixes.iter().filter(|(key, _)| member.shows(*key));
            prefixes.extend(shown.map(|(_, prefix)| prefix.clone()));
        }
        let outer = view.outer.as_ref().map(|(outer, at)| (outer.serial(), outer.headers_of(*at).next().flatten()));
        Some(Self {
            outer,
            folder: own.file.as_deref()?.parent().map(PathBuf::from),
            own_root: view.own_root.clone(),
            base: base.to_owned(),
            prefixes,
        })
    }

    fn is_same(&self, other: &Self) -> bool {
        let folder_of = |prefix: &PrefixDef| prefix.file.as_deref().and_then(|file| file.parent()).map(PathBuf::from);
        let is_same_prefix = |(a, b): (&PrefixDef, &PrefixDef)| a.says_the_same_as(b) && folder_of(a) == folder_of(b);
        self.outer == other.outer
            && self.folder == other.folder
            && self.own_root == other.own_root
            && self.base == other.base
            && self.prefixes.len() == other.prefixes.len()
            && self.prefixes.iter().zip(&other.prefixes).all(is_same_prefix)
    }
}

impl Premises {
    fn hold_for(&self, view: &View) -> bool {
        if !self.other_files.is_empty() && self.other_files.contains(&view.source().identity.key()) {
            return false;
        }
        let mut ids = view.members.iter().flat_map(|member| member.source.index.short_id_hashes());
        self.lacking_ids.is_empty() || !ids.any(|hash| self.lacking_ids.contains(&hash))
    }
}
