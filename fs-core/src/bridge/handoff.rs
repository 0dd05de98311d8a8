//! Passing things that serde's data model has no room for.
//!
//! A type announces itself by a reserved newtype name. If the format is ours, the two sides then
//! meet at a slot of the current thread; any other format sees an ordinary newtype.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::error::{Error, Result};
use crate::value::Value;

/// The newtype name of a whole value.
pub const VALUE: &str = "$tei_fs::Value";

/// What a deserializer can learn from the errors of derived code, even from those that an
/// untagged enum swallows.
#[derive(Clone, PartialEq)]
pub enum Hint {
    /// A struct has a field for this attribute.
    Claimed(String),
    Missing(&'static str),
    UnitRefused,
}

/// Finds the value that went into serde's buffer, from what came out of it.
pub type Recovery = Rc<dyn Fn(&Value) -> Result<Option<Value>>>;

thread_local! {
    static IS_ASKED: Cell<bool> = const { Cell::new(false) };
    static SLOT: Cell<Option<Value>> = const { Cell::new(None) };
    static RAISED: Cell<Option<Error>> = const { Cell::new(None) };
    static HINTS: RefCell<Vec<Hint>> = const { RefCell::new(Vec::new()) };
    static RECOVERY: RefCell<Option<Recovery>> = const { RefCell::new(None) };
}

/// Tells the next wrapper that is serialized that the format is ours.
pub fn ask() {
    IS_ASKED.set(true);
}

/// Whether [`ask`] was called and not yet answered. This answers it.
pub fn is_asked() -> bool {
    IS_ASKED.replace(false)
}

pub fn put(value: Value) {
    SLOT.set(Some(value));
}

pub fn take() -> Option<Value> {
    SLOT.take()
}

/// Turns our error into a format's. If the format is ours, it gets the error whole.
pub fn raise_with<E>(error: Error, custom: fn(String) -> E) -> E {
    let message = error.to_string();
    RAISED.set(Some(error));
    let converted = custom(message);
    RAISED.take();
    converted
}

pub fn raise<E: serde::de::Error>(error: Error) -> E {
    raise_with(error, E::custom)
}

pub(super) fn raised(message: &str) -> Option<Error> {
    RAISED.take().filter(|error| error.to_string() == message)
}

pub(super) fn hint(hint: Hint) {
    HINTS.with_borrow_mut(|hints| {
        hints.retain(|known| *known != hint);
        hints.push(hint);
    });
}

/// The hints since the last call, oldest first.
pub fn take_hints() -> Vec<Hint> {
    HINTS.take()
}

pub fn last_missing_field() -> Option<&'static str> {
    HINTS.with_borrow_mut(|hints| match hints.pop_if(|hint| matches!(hint, Hint::Missing(_))) {
        Some(Hint::Missing(field)) => Some(field),
        _ => None,
    })
}

/// Sets the recovery, and returns the one that was set.
pub fn set_recovery(recovery: Option<Recovery>) -> Option<Recovery> {
    RECOVERY.replace(recovery)
}

pub(super) fn recovery() -> Option<Recovery> {
    RECOVERY.with_borrow(Clone::clone)
}
