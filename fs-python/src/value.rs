//! The class `Value`.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PyList, PyTuple, PyType};
use tei_fs::{Document, Error, Kind};

use crate::messages::OrRaise;
use crate::plain::{from_python, part_to_python, to_python};

/// A feature value: a structure, an atom, a collection or an alternation. It never changes.
///
/// It is made from plain data, in which a `str` is a symbol unless it is a `tei_fs.String`, is empty or has
/// white space. A structure is read like a mapping.
///
/// >>> Value.parse("[case: nom | acc]").unify({"case": "acc"})["case"]
/// 'acc'
#[pyclass(frozen, mapping, module = "tei_fs")]
pub struct Value(pub tei_fs::Value);

/// An argument where a value is expected. A `Value` is not copied.
pub fn operand<'a>(data: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, tei_fs::Value>> {
    match data.cast::<Value>() {
        Ok(value) => Ok(Cow::Borrowed(&value.get().0)),
        Err(_) => from_python(data).map(Cow::Owned),
    }
}

fn json_error(error: &serde_json::Error) -> Error {
    Error::data(error.to_string())
}

#[pymethods]
impl Value {
    #[new]
    fn new(data: &Bound<'_, PyAny>) -> PyResult<Self> {
        from_python(data).map(Self)
    }

    /// Reads the text notation, such as `noun[case: nom | acc]`.
    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| text.parse()).map(Self).or_raise()
    }

    /// Reads the one value that some TEI markup holds.
    #[staticmethod]
    fn from_xml(py: Python<'_>, xml: &str) -> PyResult<Self> {
        py.detach(|| Document::parse(xml)?.only_value()).map(Self).or_raise()
    }

    /// Takes an NLTK `FeatStruct`, with its re-entrancy. Its variables become labels.
    #[staticmethod]
    fn from_nltk(structure: &Bound<'_, PyAny>) -> PyResult<Self> {
        Self::new(&structure.py().import("tei_fs._nltk")?.call_method1("to_plain", (structure,))?)
    }

    /// The value as TEI markup.
    #[pyo3(signature = (*, pretty = false))]
    fn to_xml(&self, pretty: bool) -> PyResult<String> {
        if pretty { tei_fs::to_string_pretty(&self.0) } else { tei_fs::to_string(&self.0) }.or_raise()
    }

    /// The value as plain data. A shared structure or list is one object at all its places.
    fn to_python<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &self.0)
    }

    /// The value as an NLTK `FeatStruct`. Raises `DataError` for what NLTK cannot hold, such as an alternation.
    fn to_nltk<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.import("tei_fs._nltk")?.call_method1("from_plain", (self.to_python(py)?,))
    }

    /// The value that describes what fits both. Raises `Clash` if nothing does.
    fn unify(&self, other: &Bound<'_, PyAny>) -> PyResult<Self> {
        let value = operand(other)?;
        other.py().detach(|| self.0.unify(&value)).map(Self).or_raise()
    }

    /// Whether this value describes all that the other does.
    fn subsumes(&self, other: &Bound<'_, PyAny>) -> PyResult<bool> {
        let value = operand(other)?;
        other.py().detach(|| self.0.subsumes(&value)).or_raise()
    }

    /// The type of a structure, or None.
    #[getter]
    fn r#type(&self) -> Option<&str> {
        self.0.type_name()
    }

    /// The `xml:id`, or None.
    #[getter]
    fn id(&self) -> Option<&str> {
        self.0.id()
    }

    /// The attributes that have no meaning in the logic, such as `xml:lang`.
    #[getter]
    fn attributes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        crate::word::dict_of(py, self.0.attributes())
    }

    /// The members of an alternation, or else this value alone.
    fn alternatives<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.0.alternatives().map(|part| part_to_python(py, part)).collect()
    }

    /// The members of a collection or an alternation, or the operands of a merge or a negation.
    fn members<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.0.members().map(|part| part_to_python(py, part)).collect()
    }

    /// The value of a feature, or `default` if there is no such feature.
    #[pyo3(signature = (feature, default = None))]
    fn get<'py>(&self, py: Python<'py>, feature: &str, default: Option<Py<PyAny>>) -> PyResult<Bound<'py, PyAny>> {
        match self.0.get(feature) {
            Some(part) => part_to_python(py, part),
            None => default.into_bound_py_any(py),
        }
    }

    /// The names of the features.
    fn keys(&self) -> Vec<&str> {
        self.0.features().map(|(name, _)| name).collect()
    }

    /// The values of the features.
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.0.features().map(|(_, part)| part_to_python(py, part)).collect()
    }

    /// Each feature's name with its value.
    fn items<'py>(&self, py: Python<'py>) -> PyResult<Vec<(&str, Bound<'py, PyAny>)>> {
        self.0.features().map(|(name, part)| Ok((name, part_to_python(py, part)?))).collect()
    }

    /// The value as an attribute-value matrix, for a terminal.
    fn matrix(&self) -> String {
        self.0.matrix().to_string()
    }

    fn __getitem__<'py>(&self, py: Python<'py>, feature: &str) -> PyResult<Bound<'py, PyAny>> {
        let part = self.0.get(feature).ok_or_else(|| PyKeyError::new_err(feature.to_owned()))?;
        part_to_python(py, part)
    }

    fn __contains__(&self, feature: &Bound<'_, PyAny>) -> bool {
        feature.extract::<&str>().is_ok_and(|feature| self.0.get(feature).is_some())
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyList::new(py, self.keys())?.try_iter()
    }

    fn __len__(&self) -> usize {
        self.0.features().len()
    }

    /// Only a structure has a length, so an atom would otherwise count as false.
    fn __bool__(&self) -> bool {
        self.0.as_bool().unwrap_or(true)
    }

    fn __eq__<'py>(&self, other: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = other.py();
        // A tuple has a hash of its own, which an equal value would have to share.
        match operand(other) {
            Ok(value) if !other.is_instance_of::<PyTuple>() => (self.0 == *value).into_bound_py_any(py),
            _ => py.NotImplemented().into_bound_py_any(py),
        }
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        // An atom equals its plain data, and so must hash like it. Python gives each NaN another hash.
        let is_plain = match self.0.kind() {
            Kind::Number(number) => !number.to_f64().is_nan(),
            kind => matches!(kind, Kind::Any | Kind::Binary(_) | Kind::Symbol(_) | Kind::String(_)),
        };
        if is_plain {
            return part_to_python(py, self.0.view())?.hash();
        }
        let mut hasher = DefaultHasher::new();
        self.0.hash(&mut hasher);
        Ok(hasher.finish() as isize)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Value.parse({})", self.__str__().into_pyobject(py)?.repr()?))
    }

    fn _repr_html_(&self) -> String {
        tei_fs_cli::matrix_html(&self.0)
    }

    /// Reads what a pickle holds.
    #[classmethod]
    fn _unpickle(_class: &Bound<'_, PyType>, text: String) -> PyResult<Self> {
        let value = tei_fs::notation::deserialize(serde_json::Value::String(text));
        value.map(Self).map_err(|error| json_error(&error)).or_raise()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        let stored = tei_fs::notation::serialize(&self.0, serde_json::value::Serializer);
        let text = stored.and_then(serde_json::from_value).map_err(|error| json_error(&error)).or_raise()?;
        Ok((py.get_type::<Self>().getattr("_unpickle")?, (text,)))
    }
}
