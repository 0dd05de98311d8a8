//! The native module of the Python package `tei_fs`. It converts arguments and results, and holds no rule
//! of its own. The package's Python side is in `python/tei_fs`.

#![cfg(feature = "python")]

mod arrow;
mod corpus;
mod document;
mod found;
mod fsd;
mod messages;
mod options;
mod plain;
mod value;
mod waiting;
mod word;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::arrow::{Batches, Rows};
    #[pymodule_export]
    use crate::corpus::{Documents, Source};
    #[pymodule_export]
    use crate::document::{Document, Handle, Passage};
    #[pymodule_export]
    use crate::found::Found;
    #[pymodule_export]
    use crate::fsd::{DeclaredFeature, DeclaredType, Fsd};
    #[pymodule_export]
    use crate::value::Value;
    #[pymodule_export]
    use crate::word::{Match, Word};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command `tei-fs`, and returns its exit status. The first argument is the command's name.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| tei_fs_cli::run(arguments))
    }
}
