//! Unification and subsumption.
//!
//! Inputs are never changed or copied. They are *terms* that constrain the cells of a
//! [store](store), which is a union-find structure with an undo log. Whatever needs a choice or a
//! negation waits on its cell as a *requirement*. A unification then [writes the store out](normal),
//! trying each choice within the smallest part that it touches. A subsumption
//! [searches](refute) for something that one value describes and the other does not.

mod alternatives;
mod atoms;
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

use self::store::{Fail, ROOT_CELL, Store, holds};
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

    pub fn grant(&self, input: &Value) {
        self.steps.set(self.steps.get().saturating_add(input.node_count() * STEPS_PER_NODE));
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> Result<()> {
        let left = self.steps.get().checked_sub(steps);
        let what = "the number of steps spent searching alternatives";
        self.steps.set(left.ok_or_else(|| exceeded(what, self.limits.steps()))?);
        Ok(())
    }

    pub fn unify(&self, a: &Value, b: &Value) -> Result<Value> {
        self.intersect(&[&*self.prepare(a)?, &*self.prepare(b)?])
    }

    /// The normal form of a value. Fails with a clash if it describes nothing.
    pub fn normalize(&self, value: &Value) -> Result<Value> {
        self.intersect(&[&*self.prepare(value)?])
    }

    pub fn subsumes(&self, general: &Value, specific: &Value) -> Result<bool> {
        self.subsumes_prepared(&*self.prepare(general)?, &*self.prepare(specific)?)
    }

    /// The unification, or `None` for a clash.
    pub fn try_unify(&self, a: &Value, b: &Value) -> Result<Option<Value>> {
        unless_clash(self.unify(a, b))
    }

    fn intersect(&self, values: &[&Value]) -> Result<Value> {
        let mut store = Store::new(self, values.iter().map(|value| value.node_count()).max().unwrap_or(0) * 3 / 2);
        let loaded = store.start_with(values[0]).and_then(|()| {
            values[1..].iter().try_for_each(|value| {
                let term = store.load(value);
                store.constrain(ROOT_CELL, term)
            })
        });
        match loaded.and_then(|()| store.normal_form(ROOT_CELL, 1)) {
            Ok(mut result) => {
                let mut files = values.iter().filter(|value| value.file.is_some());
                result.file = files.next().and_then(|value| value.file.clone());
                if files.any(|value| value.file != result.file) {
                    result.forget_positions();
                }
                result.check_depth(&self.limits).map(|()| result)
            }
            Err(Fail::Clash) => Err(store.describe_clash()),
            Err(Fail::Error(error)) => Err(error),
        }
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

/// Turns a clash into `None`.
pub(crate) fn unless_clash<T>(result: Result<T>) -> Result<Option<T>> {
    result.map(Some).or_else(|error| if error.is_clash() { Ok(None) } else { Err(error) })
}

impl Value {
    /// What both values describe, in normal form. If that is nothing, the error
    /// [is a clash](crate::Error::is_clash) and holds the path and the two values. Types unify
    /// only if they have one name; [`Fsd::unify`](crate::Fsd::unify) knows subtypes.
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
    pub fn unify(&self, other: &Self) -> Result<Self> {
        self.unify_within(other, Limits::default())
    }

    /// Whether this value describes everything that `other` does.
    ///
    /// ```
    /// use tei_fs::Value;
    ///
    /// let (general, specific): (Value, Value) = ("[n: 1..5 | 5..9]".parse()?, "t[n: 2..8]".parse()?);
    /// assert!(general.subsumes(&specific)? && !specific.subsumes(&general)?);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn subsumes(&self, other: &Self) -> Result<bool> {
        self.subsumes_within(other, Limits::default())
    }

    /// [`unify`](Self::unify) with other limits.
    pub fn unify_within(&self, other: &Self, limits: Limits) -> Result<Self> {
        Logic::untyped(limits).unify(self, other)
    }

    /// [`subsumes`](Self::subsumes) with other limits.
    pub fn subsumes_within(&self, other: &Self, limits: Limits) -> Result<bool> {
        Logic::untyped(limits).subsumes(self, other)
    }

    /// Positions from two files would be taken for positions in one.
    fn forget_positions(&mut self) {
        self.file = None;
        for metadata in self.all_metadata_mut() {
            metadata.position = Default::default();
        }
    }
}

impl ValueRef<'_> {
    /// [`Value::unify`] for a part of a value. The other may be a `ValueRef` or a `&Value`.
    pub fn unify(self, other: impl Into<Value>) -> Result<Value> {
        self.to_value().unify(&other.into())
    }

    /// [`Value::subsumes`] for a part of a value. The other may be a `ValueRef` or a `&Value`.
    pub fn subsumes(self, other: impl Into<Value>) -> Result<bool> {
        self.to_value().subsumes(&other.into())
    }
}
