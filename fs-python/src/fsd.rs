//! The class `Fsd`, and what it tells of its types.

use std::path::PathBuf;

use pyo3::exceptions::{PyKeyError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyType};

use crate::messages::{OrRaise, Warnings};
use crate::options::from_keywords;
use crate::value::{Value, operand};
use crate::waiting::interruptibly;

/// A feature system declaration, read from files or directories. Several add up.
///
/// The keywords are those of `Corpus`, such as `library` and `override_ranges`.
#[pyclass(frozen, module = "tei_fs")]
pub struct Fsd(pub tei_fs::Fsd);

impl Fsd {
    /// Wraps a declaration that has just been read, and issues its warnings.
    pub fn announced(py: Python<'_>, fsd: tei_fs::Fsd) -> PyResult<Self> {
        fsd.warnings().iter().cloned().collect::<Warnings>().issue(py)?;
        Ok(Self(fsd))
    }
}

#[pymethods]
impl Fsd {
    #[new]
    #[pyo3(signature = (*paths, **options))]
    fn new(py: Python<'_>, paths: Vec<PathBuf>, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        if paths.is_empty() {
            return Err(PyTypeError::new_err("Fsd() needs at least one path"));
        }
        let options = from_keywords(py, options)?;
        let fsd = interruptibly(py, move || tei_fs::Fsd::from_paths_with(paths, &options))?.or_raise()?;
        Self::announced(py, fsd)
    }

    /// Reads a declaration from its markup.
    #[classmethod]
    fn from_xml(class: &Bound<'_, PyType>, xml: &str) -> PyResult<Self> {
        let py = class.py();
        Self::announced(py, py.detach(|| tei_fs::Fsd::from_str(xml)).or_raise()?)
    }

    /// The structure with what ranges, defaults and rules add. Raises `Invalid` if it breaks the declaration.
    ///
    /// `type` is the type of a structure that has none.
    #[pyo3(signature = (value, *, r#type = None))]
    fn complete(&self, value: &Bound<'_, PyAny>, r#type: Option<&str>) -> PyResult<Value> {
        let structure = operand(value)?;
        let completed = value.py().detach(|| match r#type {
            Some(type_name) => self.0.complete_as(&structure, type_name),
            None => self.0.complete(&structure),
        });
        completed.map(Value).or_raise()
    }

    /// Raises `Invalid` if the structure breaks the declaration.
    ///
    /// With `strict`, it does so too if a rule or an obligation would have to add a feature.
    #[pyo3(signature = (value, *, strict = false))]
    fn validate(&self, value: &Bound<'_, PyAny>, strict: bool) -> PyResult<()> {
        let structure = operand(value)?;
        let validate = if strict { tei_fs::Fsd::validate_strict } else { tei_fs::Fsd::validate };
        value.py().detach(|| validate(&self.0, &structure)).or_raise()
    }

    /// Unifies two values with this declaration's hierarchy of types. Raises `Clash` if nothing fits both.
    fn unify(&self, a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<Value> {
        let left = operand(a)?;
        let right = operand(b)?;
        a.py().detach(|| self.0.unify(&left, &right)).map(Value).or_raise()
    }

    /// Whether `a` describes all that `b` does, with this declaration's hierarchy of types.
    fn subsumes(&self, a: &Bound<'_, PyAny>, b: &Bound<'_, PyAny>) -> PyResult<bool> {
        let general = operand(a)?;
        let specific = operand(b)?;
        a.py().detach(|| self.0.subsumes(&general, &specific)).or_raise()
    }

    /// The declaration as TEI markup.
    fn to_xml(&self) -> PyResult<String> {
        self.0.to_xml().or_raise()
    }

    /// The declared types by their names, in order.
    #[getter]
    fn types<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let types = PyDict::new(py);
        for declared in self.0.types() {
            types.set_item(declared.name(), DeclaredType::new(py, declared)?)?;
        }
        Ok(types)
    }

    fn __getitem__(&self, py: Python<'_>, name: &str) -> PyResult<DeclaredType> {
        let declared = self.0.get(name).ok_or_else(|| PyKeyError::new_err(name.to_owned()))?;
        DeclaredType::new(py, declared)
    }

    fn __contains__(&self, name: &str) -> bool {
        self.0.get(name).is_some()
    }

    fn __repr__(&self) -> String {
        format!("<tei_fs.Fsd of {}>", self.0.type_names().collect::<Vec<_>>().join(", "))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        Ok((py.get_type::<Self>().getattr("from_xml")?, (self.to_xml()?,)))
    }
}

/// One type of a declaration.
#[pyclass(frozen, get_all, module = "tei_fs")]
pub struct DeclaredType {
    /// Its name.
    name: String,
    /// The text of its `fsDescr`.
    description: String,
    /// The names of the types that it inherits from directly.
    bases: Vec<String>,
    /// Its features by their names, with the inherited ones first.
    features: Py<PyDict>,
}

impl DeclaredType {
    fn new(py: Python<'_>, declared: tei_fs::DeclaredType<'_>) -> PyResult<Self> {
        let features = PyDict::new(py);
        for feature in declared.features() {
            features.set_item(feature.name(), DeclaredFeature::new(py, feature)?)?;
        }
        Ok(Self {
            name: declared.name().into(),
            description: declared.description().into(),
            bases: declared.bases().map(|base| base.name().into()).collect(),
            features: features.unbind(),
        })
    }
}

#[pymethods]
impl DeclaredType {
    fn __repr__(&self) -> String {
        format!("<tei_fs.DeclaredType {}>", self.name)
    }
}

/// One feature of a declared type.
#[pyclass(frozen, get_all, module = "tei_fs")]
pub struct DeclaredFeature {
    /// Its name.
    name: String,
    /// The text of its `fDescr`.
    description: String,
    /// Whether every structure of the type must have it.
    obligatory: bool,
    /// Its range, as the value that a `vRange` would hold.
    range: Py<Value>,
    /// The value that it takes whatever the other features are, or None.
    default: Option<Py<Value>>,
}

impl DeclaredFeature {
    fn new(py: Python<'_>, declared: tei_fs::DeclaredFeature<'_>) -> PyResult<Self> {
        Ok(Self {
            name: declared.name().into(),
            description: declared.description().into(),
            obligatory: declared.is_obligatory(),
            range: Py::new(py, Value(declared.range()))?,
            default: declared.default().map(|value| Py::new(py, Value(value))).transpose()?,
        })
    }
}

#[pymethods]
impl DeclaredFeature {
    fn __repr__(&self) -> String {
        format!("<tei_fs.DeclaredFeature {}: {}>", self.name, self.range.get().0)
    }
}
