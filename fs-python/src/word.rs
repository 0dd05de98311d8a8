//! The classes `Word` and `Match`.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tei_fs::corpus::{self, Columns};

use crate::document::Handle;
use crate::messages::{OnFault, OrRaise, Warnings, raised};
use crate::value::Value;
use crate::waiting::lock;

type Words<'d> = Vec<corpus::Word<'d>>;

self_cell::self_cell!(
    /// Some words together with the document that they borrow from, which Python has no lifetime for.
    pub struct OwnedWords {
        owner: tei_fs::Document,
        #[not_covariant]
        dependent: Words,
    }
);

/// What all the words of one iterator share.
pub struct Lookups {
    on_fault: OnFault,
    /// Each column that has been asked for, since it remembers the cells of each tag.
    columns: Mutex<HashMap<String, Columns>>,
    pub warnings: Mutex<Warnings>,
}

impl Lookups {
    pub fn new(on_fault: OnFault) -> Arc<Self> {
        Arc::new(Self { on_fault, columns: Mutex::default(), warnings: Mutex::default() })
    }

    /// Issues the warnings whose causes are new.
    pub fn issue_warnings(&self, py: Python<'_>) -> PyResult<()> {
        let new = lock(py, &self.warnings).take_new();
        new.issue(py)
    }

    fn fault(&self, py: Python<'_>, fault: &tei_fs::Error) -> PyResult<()> {
        if self.on_fault == OnFault::Raise {
            return Err(raised(fault));
        }
        lock(py, &self.warnings).add_fault(fault.clone());
        self.issue_warnings(py)
    }
}

pub fn dict_of<'py, 'a>(
    py: Python<'py>,
    pairs: impl Iterator<Item = (&'a str, &'a str)>,
) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    for (name, value) in pairs {
        dict.set_item(name, value)?;
    }
    Ok(dict)
}

/// A word of a text. `word["agr.number"]` gives its cell in any column of a table.
#[pyclass(frozen, mapping, module = "tei_fs")]
pub struct Word {
    all: Arc<OwnedWords>,
    index: usize,
    lookups: Arc<Lookups>,
}

impl Word {
    pub fn new(all: &Arc<OwnedWords>, index: usize, lookups: &Arc<Lookups>) -> Self {
        Self { all: Arc::clone(all), index, lookups: Arc::clone(lookups) }
    }

    fn with<T>(&self, look: impl FnOnce(&corpus::Word<'_>) -> T) -> T {
        self.all.with_dependent(|_, words| look(&words[self.index]))
    }

    /// The word's cell, which is `None` if it is empty.
    fn cell<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let mut known = lock(py, &self.lookups.columns);
        if !known.contains_key(name) {
            known.insert(name.into(), Columns::new([name]).or_raise()?);
        }
        let column = known.get_mut(name).expect("the column has just been added");
        let cell = self.with(|word| column.cells(word)).concat();
        let integer = cell.parse::<i64>().ok().filter(|_| column.is_integer(0));
        drop(known);

        for warning in self.all.borrow_owner().context_warnings() {
            lock(py, &self.lookups.warnings).add(warning);
        }
        self.lookups.issue_warnings(py)?;
        if cell.is_empty() {
            // The cell may be empty only because the analysis cannot be read.
            self.analyses(py)?;
            return Ok(None);
        }
        match integer {
            Some(integer) => integer.into_bound_py_any(py).map(Some),
            None => cell.into_bound_py_any(py).map(Some),
        }
    }
}

#[pymethods]
impl Word {
    /// The word's text.
    #[getter]
    fn text(&self) -> String {
        self.with(|word| word.text().to_owned())
    }

    /// The word's `xml:id`, or else its plain `id`, or None.
    #[getter]
    fn id(&self) -> Option<String> {
        self.with(|word| word.id().map(str::to_owned))
    }

    /// The name of the word's element, such as `w` or `pc`.
    #[getter]
    fn element(&self) -> String {
        self.with(|word| word.element().to_owned())
    }

    /// The element's attributes.
    #[getter]
    fn attributes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.with(|word| dict_of(py, word.attributes()))
    }

    /// The word's structures. A faulty one raises its error, or is left out if the corpus has `errors="warn"`.
    #[getter]
    fn analyses(&self, py: Python<'_>) -> PyResult<Vec<Value>> {
        let mut values = Vec::new();
        for analysis in self.with(|word| word.analyses().to_vec()) {
            match analysis.value() {
                Ok(value) => values.push(Value(value.clone())),
                Err(fault) => self.lookups.fault(py, fault)?,
            }
        }
        Ok(values)
    }

    /// The file that the word stands in, or None.
    #[getter]
    fn file(&self) -> Option<std::ffi::OsString> {
        self.with(|word| word.file().map(|file| OsStr::new(file).to_owned()))
    }

    /// The line of the word's start tag.
    #[getter]
    fn line(&self) -> usize {
        self.with(|word| word.line())
    }

    /// The handle by which the word can be edited.
    #[getter]
    pub fn handle(&self) -> Handle {
        Handle(self.with(|word| word.handle()))
    }

    /// The word's cell in a column, or `default` if that is empty.
    #[pyo3(signature = (column, default = None))]
    fn get<'py>(&self, py: Python<'py>, column: &str, default: Option<Py<PyAny>>) -> PyResult<Bound<'py, PyAny>> {
        match self.cell(py, column)? {
            Some(cell) => Ok(cell),
            None => default.into_bound_py_any(py),
        }
    }

    fn __getitem__<'py>(&self, py: Python<'py>, column: &str) -> PyResult<Bound<'py, PyAny>> {
        self.cell(py, column)?.ok_or_else(|| PyKeyError::new_err(column.to_owned()))
    }

    fn __contains__(&self, py: Python<'_>, column: &str) -> PyResult<bool> {
        Ok(self.cell(py, column)?.is_some())
    }

    fn __str__(&self) -> String {
        self.text()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<tei_fs.Word {} at line {}>", self.text().into_pyobject(py)?.repr()?, self.line()))
    }
}

/// Where the words of a match lie in a list of words.
#[derive(Clone)]
pub struct Extent {
    pub with_context: Range<usize>,
    pub matched: Range<usize>,
}

/// The words that match a pattern, with those around them.
#[pyclass(frozen, module = "tei_fs")]
pub struct Match {
    pub all: Arc<OwnedWords>,
    pub extent: Extent,
    pub lookups: Arc<Lookups>,
}

impl Match {
    fn words_at(&self, indices: Range<usize>) -> Vec<Word> {
        indices.map(|index| Word::new(&self.all, index, &self.lookups)).collect()
    }
}

fn joined(words: &[Word]) -> String {
    words.iter().map(Word::text).collect::<Vec<_>>().join(" ")
}

#[pymethods]
impl Match {
    /// The words that match. There is at least one.
    #[getter]
    fn words(&self) -> Vec<Word> {
        self.words_at(self.extent.matched.clone())
    }

    /// The words before the match.
    #[getter]
    fn left(&self) -> Vec<Word> {
        self.words_at(self.extent.with_context.start..self.extent.matched.start)
    }

    /// The words after the match.
    #[getter]
    fn right(&self) -> Vec<Word> {
        self.words_at(self.extent.matched.end..self.extent.with_context.end)
    }

    fn __str__(&self) -> String {
        let line = format!("{} [{}] {}", joined(&self.left()), joined(&self.words()), joined(&self.right()));
        line.trim().to_owned()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<tei_fs.Match {}>", self.__str__().into_pyobject(py)?.repr()?))
    }
}
