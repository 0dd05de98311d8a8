//! From a value to plain data.

use std::collections::HashMap;

use ciborium::Value as Shape;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyList};
use tei_fs::{Kind, Limits, Number, Org, ValueRef};

use super::{LABEL, LABELLED, NUMBER, SYMBOL, TEXT, holds_values, shape_of, string_class};
use crate::messages::OrRaise;
use crate::value::Value;

type Object<'py> = PyResult<Bound<'py, PyAny>>;

/// The whole value as plain data.
pub fn to_python<'py>(py: Python<'py>, value: &tei_fs::Value) -> Object<'py> {
    Conversion { py, shared: HashMap::new() }.object(&shape_of(value)?, None)
}

/// What a lookup gives: plain data for an atom or a list, and a `Value` for anything else.
pub fn part_to_python<'py>(py: Python<'py>, part: ValueRef<'_>) -> Object<'py> {
    part_within(py, part, 1, &mut HashMap::new())
}

/// `lists` has the shared lists that have been met, since a list may hold itself.
fn part_within<'py>(
    py: Python<'py>,
    part: ValueRef<'_>,
    depth: usize,
    lists: &mut HashMap<usize, Bound<'py, PyAny>>,
) -> Object<'py> {
    match part.kind() {
        Kind::Any => py.None().into_bound_py_any(py),
        Kind::Binary(truth) => truth.into_bound_py_any(py),
        Kind::Symbol(text) | Kind::Text(text) => text.into_bound_py_any(py),
        Kind::String(text) => string_class(py)?.call1((text,)),
        Kind::Number(number) => number_object(py, number),
        Kind::Collection(Org::List) => {
            Limits::default().check_depth(depth).or_raise()?;
            let list = PyList::empty(py);
            if let Some(label) = part.label() {
                if let Some(known) = lists.get(&label) {
                    return Ok(known.clone());
                }
                lists.insert(label, list.clone().into_any());
            }
            for member in part.members() {
                list.append(part_within(py, member, depth + 1, lists)?)?;
            }
            Ok(list.into_any())
        }
        _ => Value(part.to_value()).into_bound_py_any(py),
    }
}

fn number_object<'py>(py: Python<'py>, number: &Number) -> Object<'py> {
    if number.is_spelled_as_integer() {
        py.get_type::<PyInt>().call1((number.to_string(),))
    } else {
        number.to_f64().into_bound_py_any(py)
    }
}

struct Conversion<'py> {
    py: Python<'py>,
    /// The dict or list that stands for each label.
    shared: HashMap<i128, Bound<'py, PyAny>>,
}

/// The text of a shape such as `{"@symbol": "noun"}`, with its key.
fn as_atom(shape: &Shape) -> Option<(&str, &str)> {
    let [(key, content)] = shape.as_map()?.as_slice() else { return None };
    let key = key.as_text().filter(|key| [SYMBOL, TEXT, NUMBER].contains(key))?;
    Some((key, content.as_text()?))
}

/// Whether a shape becomes a dict or a list, which Python can share. An atom keeps its label instead.
fn is_container(shape: &Shape) -> bool {
    shape.is_array() || (shape.is_map() && as_atom(shape).is_none())
}

fn entry<'s>(entries: &'s [(Shape, Shape)], wanted: &str) -> Option<&'s Shape> {
    entries.iter().find(|(key, _)| key.as_text() == Some(wanted)).map(|(_, content)| content)
}

impl<'py> Conversion<'py> {
    /// A container is noted under its `label` before it is filled, since it may hold itself.
    fn object(&mut self, shape: &Shape, label: Option<i128>) -> Object<'py> {
        let py = self.py;
        match (shape, as_atom(shape)) {
            (_, Some((NUMBER, digits))) => number_object(py, &digits.parse().or_raise()?),
            (_, Some((_, text))) => text.into_bound_py_any(py),
            (Shape::Text(text), _) => string_class(py)?.call1((text,)),
            (Shape::Bool(truth), _) => truth.into_bound_py_any(py),
            (Shape::Integer(integer), _) => i128::from(*integer).into_bound_py_any(py),
            (Shape::Float(float), _) => float.into_bound_py_any(py),
            (Shape::Array(members), _) => {
                let list = PyList::empty(py);
                self.note(label, &list);
                for member in members {
                    list.append(self.object(member, None)?)?;
                }
                Ok(list.into_any())
            }
            (Shape::Map(entries), _) => self.dict(entries, label),
            _ => py.None().into_bound_py_any(py),
        }
    }

    fn note(&mut self, label: Option<i128>, container: &Bound<'py, PyAny>) {
        if let Some(label) = label {
            self.shared.insert(label, container.clone());
        }
    }

    fn dict(&mut self, entries: &[(Shape, Shape)], label: Option<i128>) -> Object<'py> {
        if let Some(number) = entry(entries, LABEL).and_then(Shape::as_integer).map(i128::from) {
            if let Some(known) = self.shared.get(&number) {
                return Ok(known.clone());
            }
            if let Some(content) = entry(entries, LABELLED).filter(|content| is_container(content)) {
                return self.object(content, Some(number));
            }
        }
        let dict = PyDict::new(self.py);
        self.note(label, &dict);
        for (key, content) in entries {
            let key = key.as_text().unwrap_or_default();
            match content {
                Shape::Text(text) if !holds_values(key) => dict.set_item(key, text)?,
                _ => dict.set_item(key, self.object(content, None)?)?,
            }
        }
        Ok(dict.into_any())
    }
}
