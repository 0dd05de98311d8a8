//! From plain data to a value.

use std::collections::{HashMap, HashSet};

use ciborium::Value as Shape;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyList, PyMapping, PyString, PyTuple};
use tei_fs::Limits;

use super::{LABEL, LABELLED, NUMBER, SYMBOL, holds_members, holds_values, shape_error, shape_of, string_class};
use crate::messages::OrRaise;
use crate::value::Value;

/// The value that a `Value` or plain data stands for.
pub fn from_python(data: &Bound<'_, PyAny>) -> PyResult<tei_fs::Value> {
    if let Ok(value) = data.cast::<Value>() {
        return Ok(value.get().0.clone());
    }
    let mut conversion = Conversion { repeated: repeated_containers(data)?, ..Conversion::default() };
    conversion.shape(data, 1)?.deserialized().map_err(shape_error)
}

fn address(object: &Bound<'_, PyAny>) -> usize {
    object.as_ptr().addr()
}

/// The addresses of the dicts and lists that stand at several places.
fn repeated_containers(data: &Bound<'_, PyAny>) -> PyResult<HashSet<usize>> {
    let mut seen = HashSet::new();
    let mut repeated = HashSet::new();
    let mut waiting = vec![data.clone()];
    let mut visits = 0;
    while let Some(object) = waiting.pop() {
        visits += 1;
        Limits::default().check_nodes(visits).or_raise()?;
        let is_shareable = object.is_instance_of::<PyDict>() || object.is_instance_of::<PyList>();
        if is_shareable && !seen.insert(address(&object)) {
            repeated.insert(address(&object));
        } else if let Ok(dict) = object.cast::<PyDict>() {
            waiting.extend(dict.iter().map(|(_, value)| value));
        } else if let Ok(list) = object.cast::<PyList>() {
            waiting.extend(list.iter());
        } else if let Ok(tuple) = object.cast::<PyTuple>() {
            waiting.extend(tuple.iter());
        }
    }
    Ok(repeated)
}

/// What a label stands for. Labels of different origins must not meet by accident, so each gets a new number.
#[derive(PartialEq, Eq, Hash)]
enum Shared {
    /// A dict or a list, by its address.
    Object(usize),
    /// A number that the data has under `@label`.
    Written(i128),
    /// A label inside the `Value` object with this serial number.
    Embedded(usize, i128),
}

#[derive(Default)]
struct Conversion {
    repeated: HashSet<usize>,
    labels: HashMap<Shared, usize>,
    embedded_values: usize,
    nodes: usize,
}

fn tagged(key: &str, content: impl Into<Shape>) -> Shape {
    Shape::Map(vec![(key.into(), content.into())])
}

fn is_sequence(data: &Bound<'_, PyAny>) -> bool {
    data.is_instance_of::<PyList>() || data.is_instance_of::<PyTuple>()
}

impl Conversion {
    fn label(&mut self, shared: Shared) -> Shape {
        let next = self.labels.len();
        Shape::from(*self.labels.entry(shared).or_insert(next) as u64)
    }

    fn shape(&mut self, data: &Bound<'_, PyAny>, depth: usize) -> PyResult<Shape> {
        self.nodes += 1;
        Limits::default().check_nodes(self.nodes).or_raise()?;
        if !self.repeated.contains(&address(data)) {
            return self.content(data, depth);
        }
        let shared = Shared::Object(address(data));
        let is_first_place = !self.labels.contains_key(&shared);
        let mut entries = vec![(LABEL.into(), self.label(shared))];
        if is_first_place {
            entries.push((LABELLED.into(), self.content(data, depth)?));
        }
        Ok(Shape::Map(entries))
    }

    fn content(&mut self, data: &Bound<'_, PyAny>, depth: usize) -> PyResult<Shape> {
        Limits::default().check_depth(depth).or_raise()?;
        if let Ok(text) = data.cast::<PyString>() {
            return text_shape(text);
        }
        if let Ok(value) = data.cast::<Value>() {
            let mut shape = shape_of(&value.get().0)?;
            self.embedded_values += 1;
            self.adopt(&mut shape, depth)?;
            return Ok(shape);
        }
        if is_sequence(data) {
            return self.members(data, depth);
        }
        if let Ok(mapping) = data.cast::<PyMapping>() {
            return self.entries(mapping, depth);
        }
        scalar_shape(data)
    }

    fn members(&mut self, sequence: &Bound<'_, PyAny>, depth: usize) -> PyResult<Shape> {
        let mut members = Vec::new();
        for member in sequence.try_iter()? {
            members.push(self.shape(&member?, depth + 1)?);
        }
        Ok(Shape::Array(members))
    }

    fn entries(&mut self, mapping: &Bound<'_, PyMapping>, depth: usize) -> PyResult<Shape> {
        let mut entries = Vec::new();
        for item in mapping.items()? {
            let (key, data): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
            let Ok(key) = key.cast::<PyString>() else {
                return Err(PyTypeError::new_err(format!("the name of a feature must be a str, not {}", key.repr()?)));
            };
            let key = key.to_str()?;
            let shape = if key == LABEL {
                self.label(Shared::Written(data.extract()?))
            } else if holds_members(key) && is_sequence(&data) {
                self.members(&data, depth)?
            } else if holds_values(key) {
                self.shape(&data, depth + 1)?
            } else if let Ok(text) = data.cast::<PyString>() {
                text.to_str()?.into()
            } else {
                scalar_shape(&data)?
            };
            entries.push((key.into(), shape));
        }
        Ok(Shape::Map(entries))
    }

    /// Counts the nodes of an embedded value, and gives its labels numbers that no others have.
    fn adopt(&mut self, shape: &mut Shape, depth: usize) -> PyResult<()> {
        let mut waiting = vec![(shape, depth)];
        while let Some((shape, depth)) = waiting.pop() {
            Limits::default().check_depth(depth).or_raise()?;
            Limits::default().check_nodes(self.nodes).or_raise()?;
            match shape {
                Shape::Array(members) => {
                    self.nodes += members.len();
                    waiting.extend(members.iter_mut().map(|member| (member, depth + 1)));
                }
                Shape::Map(entries) => {
                    for (key, content) in entries {
                        let key = key.as_text().unwrap_or_default();
                        if key == LABEL {
                            let number = content.as_integer().map_or(0, i128::from);
                            *content = self.label(Shared::Embedded(self.embedded_values, number));
                        } else if key == LABELLED || holds_members(key) {
                            waiting.push((content, depth));
                        } else if holds_values(key) {
                            self.nodes += 1;
                            waiting.push((content, depth + 1));
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn text_shape(text: &Bound<'_, PyString>) -> PyResult<Shape> {
    let content = text.to_str()?;
    let is_string =
        content.is_empty() || content.contains(char::is_whitespace) || text.is_instance(string_class(text.py())?)?;
    Ok(if is_string { content.into() } else { tagged(SYMBOL, content) })
}

fn scalar_shape(data: &Bound<'_, PyAny>) -> PyResult<Shape> {
    if data.is_none() {
        return Ok(Shape::Null);
    }
    if let Ok(truth) = data.cast::<PyBool>() {
        return Ok(truth.is_true().into());
    }
    if let Ok(float) = data.cast::<PyFloat>() {
        return Ok(float.value().into());
    }
    // This also takes NumPy's integers, and those that are too wide for Rust.
    if data.hasattr("__index__")? {
        return Ok(tagged(NUMBER, data.call_method0("__index__")?.str()?.to_str()?));
    }
    let name = data.get_type().name()?;
    let hint = if name == "set" || name == "frozenset" { r#": write {"@set": [...]} or {"@alt": [...]}"# } else { "" };
    Err(PyTypeError::new_err(format!("expected a Value, dict, list, str, number, bool or None, found {name}{hint}")))
}
