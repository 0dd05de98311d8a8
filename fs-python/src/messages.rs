//! Errors as Python's exceptions, and warnings through its `warnings` module.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;
use tei_fs::{Error, Place, Setting, Warning};

use crate::value::Value;

/// An argument in Python's spelling. A word in capitals stands for what the user chooses, and gets no quotes.
fn argument(value: &str) -> String {
    if value.is_empty() {
        "None".into()
    } else if value.bytes().all(|byte| byte.is_ascii_uppercase()) {
        value.into()
    } else {
        format!("{value:?}")
    }
}

/// A setting as a keyword argument.
fn keyword(setting: &Setting) -> String {
    let name = setting.name();
    let Some(value) = setting.value() else { return format!("{name}=True") };
    match value.split_once('=') {
        Some((key, value)) => format!("{name}={{{key:?}: {}}}", argument(value)),
        None => format!("{name}={}", argument(value)),
    }
}

/// What an exception and a warning both tell, as the keywords of their classes.
fn details<'py>(py: Python<'py>, place: &Place, path: &[String]) -> PyResult<Bound<'py, PyDict>> {
    let details = PyDict::new(py);
    if let Some(file) = place.file() {
        details.set_item(intern!(py, "file"), file.as_os_str())?;
    }
    if place.line() > 0 {
        details.set_item(intern!(py, "line"), place.line())?;
        details.set_item(intern!(py, "column"), place.column())?;
    }
    details.set_item(intern!(py, "path"), path)?;
    Ok(details)
}

/// The module that has the classes. It is kept, since a program may catch millions of clashes.
fn python_side(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    MODULE.get_or_try_init(py, || py.import("tei_fs._messages").map(Bound::unbind)).map(|module| module.bind(py))
}

/// The exception for the first fault of an error. The faults that were found with it are its `others`.
pub fn exception<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let first = single_exception(py, error)?;
    let others = error.iter().skip(1).map(|other| single_exception(py, other));
    first.setattr(intern!(py, "others"), others.collect::<PyResult<Vec<_>>>()?)?;
    Ok(first)
}

/// The exception for the first fault of an error alone.
pub fn single_exception<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let category = format!("{:?}", error.classify());
    let cause = error.io_error_kind().map(|kind| format!("{kind:?}"));
    let class = python_side(py)?.call_method1(intern!(py, "error_class"), (category, cause))?;
    let exception = class.call((error.message_with(keyword),), Some(&details(py, error.place(), error.path())?))?;
    if let Some(place) = error.declared_at() {
        exception.setattr(intern!(py, "declared_at"), place.to_string())?;
    }
    if let Some((left, right)) = error.clashing_values() {
        exception.setattr(intern!(py, "values"), (Value(left.clone()), Value(right.clone())))?;
    }
    Ok(exception)
}

pub fn raised(error: &Error) -> PyErr {
    Python::attach(|py| match exception(py, error) {
        Ok(exception) => PyErr::from_value(exception),
        Err(failure) => failure,
    })
}

/// Turns the library's errors into exceptions.
pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, Error> {
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| raised(&error))
    }
}

/// What Python does with a faulty analysis.
#[derive(Clone, Copy, PartialEq)]
pub enum OnFault {
    Raise,
    Warn,
}

/// Something that is to become a warning in Python.
struct Pending {
    cause: Cause,
    is_issued: bool,
}

#[derive(Clone)]
enum Cause {
    Warning(Warning),
    Note(Warning),
    /// A faulty analysis, and how many words have had one of its category.
    Fault(Error, usize),
}

/// Collects warnings, and issues each cause once.
#[derive(Default)]
pub struct Warnings(Vec<Pending>);

impl Warnings {
    pub fn add(&mut self, warning: Warning) {
        for pending in &mut self.0 {
            if let Cause::Warning(known) = &mut pending.cause
                && known.absorb(&warning)
            {
                return;
            }
        }
        self.push(Cause::Warning(warning));
    }

    pub fn add_note(&mut self, note: Warning) {
        self.push(Cause::Note(note));
    }

    pub fn add_fault(&mut self, fault: Error) {
        for pending in &mut self.0 {
            if let Cause::Fault(first, count) = &mut pending.cause
                && first.classify() == fault.classify()
            {
                *count += 1;
                return;
            }
        }
        self.push(Cause::Fault(fault, 1));
    }

    fn push(&mut self, cause: Cause) {
        self.0.push(Pending { cause, is_issued: false });
    }

    /// Takes out the causes that have not been issued, so that they can be issued with no lock held.
    pub fn take_new(&mut self) -> Self {
        let mut new = Self::default();
        for pending in self.0.iter_mut().filter(|pending| !pending.is_issued) {
            pending.is_issued = true;
            new.push(pending.cause.clone());
        }
        new
    }

    /// Takes out the notes on a whole run.
    pub fn take_notes(&mut self) -> Self {
        Self(self.0.extract_if(.., |pending| matches!(pending.cause, Cause::Note(_))).collect())
    }

    /// Fails if Python's filters turn a warning into an exception.
    pub fn issue(self, py: Python<'_>) -> PyResult<()> {
        for pending in self.0 {
            let (class, message, details) = match &pending.cause {
                Cause::Warning(warning) | Cause::Note(warning) => {
                    let is_note = warning.is_note() || matches!(pending.cause, Cause::Note(_));
                    let details = details(py, warning.place(), warning.path())?;
                    details.set_item(intern!(py, "count"), warning.count())?;
                    (if is_note { "Note" } else { "InputWarning" }, warning.message_with(keyword), details)
                }
                Cause::Fault(fault, count) => {
                    let details = details(py, fault.place(), fault.path())?;
                    details.set_item(intern!(py, "count"), count)?;
                    ("InputWarning", fault.message_with(keyword), details)
                }
            };
            let warning = python_side(py)?.call_method(class, (message,), Some(&details))?;
            python_side(py)?.call_method1(intern!(py, "issue"), (warning,))?;
        }
        Ok(())
    }
}

impl FromIterator<Warning> for Warnings {
    fn from_iter<I: IntoIterator<Item = Warning>>(warnings: I) -> Self {
        let mut all = Self::default();
        for warning in warnings {
            all.add(warning);
        }
        all
    }
}
