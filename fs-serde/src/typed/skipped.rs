//! Carrying skipped fields through completion. The structure gets a note of where each copy is kept.

use std::any::Any;

/// Makes a copy of a skipped field's value.
pub type Kept = Box<dyn Fn() -> Box<dyn Any>>;

/// `Skipped(&field).keep()` finds the method here if the field is `Clone`, and else the one behind `Deref`.
pub struct Skipped<'a, T>(pub &'a T);

pub struct NotClone;

impl<T: Clone + 'static> Skipped<'_, T> {
    pub fn keep(&self) -> Option<Kept> {
        let value = self.0.clone();
        Some(Box::new(move || Box::new(value.clone())))
    }
}

impl<T> std::ops::Deref for Skipped<'_, T> {
    type Target = NotClone;

    fn deref(&self) -> &NotClone {
        &NotClone
    }
}

impl NotClone {
    pub fn keep(&self) -> Option<Kept> {
        None
    }
}
