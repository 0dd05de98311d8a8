//! Values as Python's plain data.
//!
//! The library knows the JSON shape of a value, and gives or takes it as a tree. This module only says where
//! Python differs from that shape: a `str` is a symbol, and a shared value is one object at several places.

mod from_python;
mod to_python;

use std::collections::HashSet;

use ciborium::Value as Shape;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;
use tei_fs::{Error, Limits, ValueRef};

pub use self::from_python::from_python;
pub use self::to_python::{part_to_python, to_python};
use crate::messages::{OrRaise, raised};

const LABEL: &str = "@label";
const LABELLED: &str = "@value";
const NUMBER: &str = "@number";
const SYMBOL: &str = "@symbol";
const TEXT: &str = "@text";

/// The class `tei_fs.String`.
fn string_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    CLASS.import(py, "tei_fs._string", "String")
}

fn shape_error(error: ciborium::value::Error) -> PyErr {
    let ciborium::value::Error::Custom(message) = error;
    raised(&Error::data(message))
}

/// Fails if plain data for this value would nest past the limit, as a chain of shared values can. Our
/// conversions recurse, and cannot grow the stack as the library does, since they call into Python.
fn check_depth(value: ValueRef<'_>) -> PyResult<()> {
    let mut seen = HashSet::new();
    let mut waiting = vec![(value, 1)];
    while let Some((part, depth)) = waiting.pop() {
        if part.label().is_some_and(|label| !seen.insert(label)) {
            continue;
        }
        Limits::default().check_depth(depth).or_raise()?;
        let first_added = waiting.len();
        waiting.extend(part.features().map(|(_, inner)| (inner, depth + 1)));
        waiting.extend(part.members().map(|inner| (inner, depth + 1)));
        // A shared value is written out at its first place, so the parts must be visited in order.
        waiting[first_added..].reverse();
    }
    Ok(())
}

fn shape_of(value: &tei_fs::Value) -> PyResult<Shape> {
    check_depth(value.view())?;
    Shape::serialized(value).map_err(shape_error)
}

/// Whether a key's value is another value. That of any other key, such as `@type`, is taken as it stands.
fn holds_values(key: &str) -> bool {
    !key.starts_with('@') || key.starts_with("@@") || key == LABELLED || key == "@not" || holds_members(key)
}

/// Whether a key's value is the list of a group's members, which is no value itself.
fn holds_members(key: &str) -> bool {
    matches!(key, "@set" | "@bag" | "@alt" | "@merge")
}
