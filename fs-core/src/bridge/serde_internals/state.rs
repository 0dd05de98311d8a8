//! Passing things that serde's data model has no room for.
//!
//! A type announces itself by a reserved newtype name. If the format is ours, the two sides then
//! meet at the state of the current thread; any other format sees an ordinary newtype.

use std::any::Any;
use std::cell::Cell;
use std::panic::Location;
use std::rc::Rc;

use crate::error::{Error, Result};
use crate::value::Value;
use crate::xml::TapeValue;

/// The newtype name of a whole value.
pub const VALUE: &str = "$tei_fs::Value";

/// Finds the value that went into serde's buffer, from what came out of it and the name of its feature.
pub(crate) type Recovery = Rc<dyn Fn(&Value, Option<&str>) -> Result<Option<Value>>>;

/// What the errors of derived code have shown, even those that an untagged enum swallows.
#[derive(Default)]
pub(crate) struct Hints {
    /// The attributes that a struct has complained of getting twice.
    pub claimed: Vec<String>,
    pub last_missing: Option<&'static str>,
    pub was_unit_refused: bool,
    /// The hashes of the texts of the attributes on trial.
    pub trial_texts: foldhash::HashSet<u64>,
    /// Whether every refusal is to count as one of an attribute on trial.
    pub suspects_any_refusal: bool,
    pub was_trial_refused: bool,
}

impl Hints {
    pub fn claim(&mut self, key: &str) {
        if self.claimed.iter().all(|known| known != key) {
            self.claimed.push(key.into());
        }
    }
}

/// Each field has its default whenever none of our functions is running on the thread.
#[derive(Default)]
struct State {
    /// The format is ours, and the wrapper that is serialized next has yet to hear of it.
    is_asked: Cell<bool>,
    value: Cell<Option<Value>>,
    error: Cell<Option<Error>>,
    /// How a typed value would read itself off a tape, and then what it has read.
    tape: Cell<Option<FromTape>>,
    /// Which shared value is about to be deserialized.
    shared: Cell<Option<Box<dyn Any>>>,
    // Each of the rest is `None` unless someone is listening.
    /// The identity of the last shared value that was serialized, if there was one.
    identity: Cell<Option<Option<u64>>>,
    callers: Cell<Option<Vec<&'static Location<'static>>>>,
    attempt: Cell<Option<Box<Attempt>>>,
}

/// Reads a typed value straight off a tape, or gives up.
pub type TapeReader = fn(TapeValue<'_>) -> Option<Box<dyn Any>>;

enum FromTape {
    Wanted(TapeReader),
    Read(Box<dyn Any>),
}

/// The state of one attempt to deserialize.
#[derive(Default)]
pub(crate) struct Attempt {
    pub hints: Hints,
    pub recovery: Option<Recovery>,
    /// Whether anything has gone from a tape into serde's buffer, where no recovery can find it.
    pub has_buffered_tape: bool,
    /// Whether a tape has met something that only the general path can do. Its error may not come to light.
    pub needs_general_path: bool,
    pub unknown_features: UnknownFeatures,
}

/// What becomes of the features that a struct has no fields for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum UnknownFeatures {
    /// The struct gets them, and may ignore or deny them.
    #[default]
    Offer,
    PassOver,
}

thread_local!(static STATE: State = State::default());

/// Puts a field back when it is dropped.
struct Restore<'a, T: Default>(&'a Cell<T>, T);

impl<T: Default> Drop for Restore<'_, T> {
    fn drop(&mut self) {
        self.0.set(std::mem::take(&mut self.1));
    }
}

/// Sets a field while `run` runs. Returns what the field held at the end.
#[inline]
fn scoped<T: Default, R>(field: impl Fn(&State) -> &Cell<T>, value: T, run: impl FnOnce() -> R) -> (R, T) {
    STATE.with(|state| {
        let restore = Restore(field(state), field(state).replace(value));
        (run(), restore.0.take())
    })
}

/// Changes a field, if anyone is listening.
#[inline]
fn if_listening<T, R>(field: impl Fn(&State) -> &Cell<Option<T>>, change: impl FnOnce(&mut T) -> R) -> Option<R> {
    STATE.with(|state| {
        let mut content = field(state).take()?;
        let result = change(&mut content);
        field(state).set(Some(content));
        Some(result)
    })
}

/// Runs `serialize`, and tells the first wrapper in it that the format is ours. Also returns whether a wrapper
/// has answered, which it cannot if serde has buffered it.
#[inline]
pub fn asking<R>(serialize: impl FnOnce() -> R) -> (R, bool) {
    let (result, is_still_asked) = scoped(|state| &state.is_asked, true, serialize);
    (result, !is_still_asked)
}

/// Whether [`asking`] is waiting for an answer. This answers it.
#[inline]
pub fn is_asked() -> bool {
    STATE.with(|state| state.is_asked.take())
}

/// Lets `run` [take](take_value) a whole value.
#[inline]
pub fn offering<R>(value: Value, run: impl FnOnce() -> R) -> R {
    scoped(|state| &state.value, Some(value), run).0
}

#[inline]
pub fn take_value() -> Option<Value> {
    STATE.with(|state| state.value.take())
}

/// Lets `run` [use](read_tape) this reader. Also gives what that has read.
#[inline]
pub(crate) fn offering_reader<R>(reader: TapeReader, run: impl FnOnce() -> R) -> (R, Option<Box<dyn Any>>) {
    let (result, tape) = scoped(|state| &state.tape, Some(FromTape::Wanted(reader)), run);
    match tape {
        Some(FromTape::Read(typed)) => (result, Some(typed)),
        _ => (result, None),
    }
}

/// Lets the reader that is on offer read the value. Returns false if there is none, or if it gives up.
#[inline]
pub(crate) fn read_tape(value: TapeValue<'_>) -> bool {
    STATE.with(|state| {
        let Some(FromTape::Wanted(reader)) = state.tape.take() else { return false };
        let Some(typed) = reader(value) else { return false };
        state.tape.set(Some(FromTape::Read(typed)));
        true
    })
}

#[inline]
pub(crate) fn has_read_tape() -> bool {
    if_listening(|state| &state.tape, |tape| matches!(tape, FromTape::Read(_))).unwrap_or(false)
}

/// Tells the shared value that `run` deserializes which one it is.
pub(crate) fn offering_shared<R>(which: impl Any, run: impl FnOnce() -> R) -> R {
    scoped(|state| &state.shared, Some(Box::new(which) as Box<dyn Any>), run).0
}

pub fn take_shared<T: Any>() -> Option<T> {
    STATE.with(|state| state.shared.take())?.downcast().ok().map(|which| *which)
}

/// Runs `serialize`, and also returns the identity of the outermost shared value in it.
pub fn watching_identity<R>(serialize: impl FnOnce() -> R) -> (R, Option<u64>) {
    let (result, identity) = scoped(|state| &state.identity, Some(None), serialize);
    (result, identity.flatten())
}

pub fn tell_identity(identity: u64) {
    if_listening(|state| &state.identity, |known| *known = Some(identity));
}

/// The callers that `run` has [told](tell_caller).
pub(super) fn watching_callers(run: impl FnOnce()) -> Vec<&'static Location<'static>> {
    scoped(|state| &state.callers, Some(Vec::new()), run).1.unwrap_or_default()
}

/// Reports a caller to [`watching_callers`], and returns whether that is running.
pub(super) fn tell_caller(caller: &'static Location<'static>) -> bool {
    if_listening(|state| &state.callers, |callers| callers.push(caller)).is_some()
}

/// Turns our error into a format's. If the format is ours, it gets the error whole.
pub fn raise_with<E>(error: Error, custom: fn(String) -> E) -> E {
    let message = error.to_string();
    scoped(|state| &state.error, Some(error), || custom(message)).0
}

pub fn raise<E: serde_core::de::Error>(error: Error) -> E {
    raise_with(error, E::custom)
}

/// The error that is being [raised](raise_with), if this is its message.
pub(crate) fn raised(message: &str) -> Option<Error> {
    STATE.with(|state| state.error.take()).filter(|error| error.to_string() == message)
}

/// Runs one attempt to deserialize, apart from any around it, and gives the hints that it has left.
#[inline]
pub(crate) fn attempting<R>(unknown_features: UnknownFeatures, run: impl FnOnce() -> R) -> (R, Box<Attempt>) {
    let (result, attempt) =
        scoped(|state| &state.attempt, Some(Box::new(Attempt { unknown_features, ..Attempt::default() })), run);
    (result, attempt.unwrap_or_default())
}

/// Looks at or changes the attempt that is under way, if any.
#[inline]
pub(crate) fn in_attempt<R>(change: impl FnOnce(&mut Attempt) -> R) -> Option<R> {
    if_listening(|state| &state.attempt, |attempt| change(attempt))
}

/// Whether a typed structure is to pass over the features that it does not name.
pub fn passes_over_unknown() -> bool {
    in_attempt(|attempt| attempt.unknown_features) == Some(UnknownFeatures::PassOver)
}

#[cfg(test)]
pub(super) fn is_clean() -> bool {
    STATE.with(|State { is_asked, value, error, tape, shared, identity, callers, attempt }| {
        let holds = [
            tape.take().is_some(),
            value.take().is_some(),
            error.take().is_some(),
            shared.take().is_some(),
            identity.take().is_some(),
            callers.take().is_some(),
            attempt.take().is_some(),
        ];
        !is_asked.take() && !holds.contains(&true)
    })
}
