//! Unification and subsumption.
//!
//! Inputs are never changed or copied. They are *terms* that constrain the cells of a
//! [store](store), which is a union-find structure with an undo log. Whatever needs a choice or a
//! negation waits on its cell as a *requirement*. A unification then [writes the store out](normal),
//! trying each choice within the smallest part that it touches. A subsumption
//! [searches](refute) for something that one value describes and the other does not.

mod alternatives;
mod atoms;
mod bans;
mod choices;
mod conjunctions;
mod constrain;
mod hierarchy;
mod layout;
mod matching;
mod merges;
mod normal;
mod output;
mod prepare;
mod probe;
mod refute;
mod small_map;
mod store;
mod template;

use std::cell::Cell;

pub use template::Template;

pub(crate) use atoms::{covers, meet};
pub(crate) use hierarchy::Hierarchy;

use self::store::{Fail, ROOT_CELL, Step, Store, holds};
use crate::error::Result;
use crate::limits::{Limits, exceeded};
use crate::value::{Value, ValueRef};

/// Steps granted for each node of the input, so that work linear in it never meets the limit.
const STEPS_PER_NODE: usize = 32;

/// One operation's type hierarchy, limits and remaining steps.
pub(crate) struct Logic<'a> {
    pub hierarchy: &'a Hierarchy,
    pub limits: Limits,
    steps: Cell<usize>,
}

impl<'a> Logic<'a> {
    pub fn new(hierarchy: &'a Hierarchy, limits: Limits) -> Self {
        Self { hierarchy, limits, steps: Cell::new(limits.steps()) }
    }

    /// The logic in which types are unrelated.
    pub fn untyped(limits: Limits) -> Self {
        Self::new(Hierarchy::flat(), limits)
    }

    /// Adds the steps that an input of this size is allowed.
    pub fn grant(&self, input: &Value) {
        self.steps.set(self.steps.get().saturating_add(input.node_count() * STEPS_PER_NODE));
    }

    /// Counts steps of a search, and fails once none are left.
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<()> {
        let Some(left) = self.steps.get().checked_sub(steps) else {
            return Err(exceeded("the number of steps spent searching alternatives", self.limits.steps()));
        };
        self.steps.set(left);
        Ok(())
    }

    pub fn unify(&self, a: &Value, b: &Value) -> Result<Value> {
        let a = self.prepare(a)?;
        let b = self.prepare(b)?;
        self.intersect(&a, Some(&b))
    }

    /// The normal form of a value. Fails with a clash if it describes nothing.
    pub fn normalize(&self, value: &Value) -> Result<Value> {
        self.intersect(&*self.prepare(value)?, None)
    }

    pub fn subsumes(&self, general: &Value, specific: &Value) -> Result<bool> {
        self.subsumes_prepared(&*self.prepare(general)?, &*self.prepare(specific)?)
    }

    /// The unification, or `None` for a clash.
    pub fn try_unify(&self, a: &Value, b: &Value) -> Result<Option<Value>> {
        unless_clash(self.unify(a, b))
    }

    /// What one or two prepared values describe, in normal form.
    fn intersect(&self, first: &Value, second: Option<&Value>) -> Result<Value> {
        let largest = first.node_count().max(second.map_or(0, Value::node_count));
        let mut store = Store::new(self, largest * 3 / 2);
        let mut result = match store.intersect(first, second) {
            Ok(result) => result,
            Err(Fail::Clash) => return Err(store.describe_clash()),
            Err(Fail::Error(error)) => return Err(error),
        };
        match (&first.file, second.and_then(|second| second.file.as_ref())) {
            // Positions from two files would be taken for positions in one.
            (Some(file), Some(other)) if file != other => result.forget_positions(),
            (file, other) => result.file = file.as_ref().or(other).cloned(),
        }
        result.check_depth(&self.limits)?;
        Ok(result)
    }

    fn subsumes_prepared(&self, general: &Value, specific: &Value) -> Result<bool> {
        let mut store = Store::new(self, specific.node_count());
        if !holds(store.start_with(specific))? {
            return Ok(true);
        }
        let general = store.load(general);
        Ok(!store.can_escape(ROOT_CELL, general)?)
    }
}

impl<'a> Store<'a> {
    fn intersect(&mut self, first: &'a Value, second: Option<&'a Value>) -> Step<Value> {
        self.start_with(first)?;
        if let Some(second) = second {
            let term = self.load(second);
            self.constrain(ROOT_CELL, term)?;
        }
        self.normal_form(ROOT_CELL, 1)
    }
}

/// Turns a clash into `None`.
pub(crate) fn unless_clash<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.is_clash() => Ok(None),
        Err(error) => Err(error),
    }
}

impl Value {
    /// What both values describe, in normal form. Types unify only if they have one name;
    /// [`Fsd::unify`](crate::Fsd::unify) knows subtypes.
    ///
    /// ```
    /// use tei_fs::Value;
    ///
    /// let article: Value = "[case: nom | acc, num: sg]".parse()?;
    /// assert_eq!(article.unify(&"[case: ~nom]".parse()?)?, "[case: acc, num: sg]".parse()?);
    ///
    /// let clash = article.unify(&"[num: pl]".parse()?).unwrap_err();
    /// assert_eq!(clash.to_string(), "at num: sg does not unify with pl");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails with a [clash](crate::Error::is_clash), which holds the path and the two values, if nothing
    /// fits both; and with another error past the [`Limits`], or on a `default` or a merge that cannot be
    /// evaluated yet.
    pub fn unify(&self, other: &Self) -> Result<Self> {
        self.unify_within(other, Limits::default())
    }

    /// Whether this value describes everything that `other` does.
    ///
    /// ```
    /// use tei_fs::Value;
    ///
    /// let general: Value = "[n: 1..5 | 5..9]".parse()?;
    /// let specific: Value = "t[n: 2..8]".parse()?;
    /// assert!(general.subsumes(&specific)?);
    /// assert!(!specific.subsumes(&general)?);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails past the [`Limits`], and on a `default` or a merge that cannot be evaluated yet.
    pub fn subsumes(&self, other: &Self) -> Result<bool> {
        self.subsumes_within(other, Limits::default())
    }

    /// [`unify`](Self::unify) with other limits.
    ///
    /// # Errors
    ///
    /// Fails where [`unify`](Self::unify) does.
    pub fn unify_within(&self, other: &Self, limits: Limits) -> Result<Self> {
        Logic::untyped(limits).unify(self, other)
    }

    /// [`subsumes`](Self::subsumes) with other limits.
    ///
    /// # Errors
    ///
    /// Fails where [`subsumes`](Self::subsumes) does.
    pub fn subsumes_within(&self, other: &Self, limits: Limits) -> Result<bool> {
        Logic::untyped(limits).subsumes(self, other)
    }

    fn forget_positions(&mut self) {
        self.file = None;
        for metadata in self.all_metadata_mut() {
            metadata.position = Default::default();
        }
    }
}

impl ValueRef<'_> {
    /// [`Value::unify`] for a part of a value. The other may be a `ValueRef` or a `&Value`.
    ///
    /// ```
    /// let clause: tei_fs::Value = "[subj: [num: sg], verb: [per: 3]]".parse()?;
    /// let subject = clause.get("subj").unwrap();
    /// let verb = clause.get("verb").unwrap();
    /// assert_eq!(subject.unify(verb)?.to_string(), "[num: sg, per: 3]");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails where [`Value::unify`] does.
    pub fn unify(self, other: impl Into<Value>) -> Result<Value> {
        self.to_value().unify(&other.into())
    }

    /// [`Value::subsumes`] for a part of a value. The other may be a `ValueRef` or a `&Value`.
    ///
    /// # Errors
    ///
    /// Fails where [`Value::subsumes`] does.
    pub fn subsumes(self, other: impl Into<Value>) -> Result<bool> {
        self.to_value().subsumes(&other.into())
    }
}
