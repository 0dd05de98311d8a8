//! The library's options, from the keywords that `tei_fs._options` has checked.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tei_fs::{Options, Reading};

/// The attributes of a `tei_fs._options.Options`.
#[derive(FromPyObject)]
pub struct Keywords {
    /// Each library with the prefix that it answers for, if any. An empty path says that there is none.
    library: Vec<(Option<String>, PathBuf)>,
    root: Vec<PathBuf>,
    via: Vec<String>,
    text: Option<PathBuf>,
    entities: Vec<PathBuf>,
    element: Vec<String>,
    reading: String,
    form: Option<String>,
    sentence: Option<String>,
    select: Option<String>,
    syntax: Option<String>,
    override_ranges: bool,
    no_xinclude: bool,
}

impl From<Keywords> for Options {
    fn from(keywords: Keywords) -> Self {
        let reading = if keywords.reading == "original" { Reading::Original } else { Reading::Edited };
        let mut options = Self::new()
            .elements(keywords.element)
            .reading(reading)
            .override_ranges(keywords.override_ranges)
            .xinclude(!keywords.no_xinclude);
        for (prefix, path) in keywords.library {
            options = match prefix {
                Some(prefix) => options.library_for(prefix, path),
                None => options.library(path),
            };
        }
        options = keywords.root.into_iter().fold(options, Self::root);
        options = keywords.via.into_iter().fold(options, Self::via);
        options = keywords.entities.into_iter().fold(options, Self::entities);
        if let Some(path) = keywords.text {
            options = options.text(path);
        }
        if let Some(name) = keywords.form {
            options = options.form(name);
        }
        if let Some(name) = keywords.sentence {
            options = options.sentence(name);
        }
        if let Some(path) = keywords.select {
            options = options.select(path);
        }
        if let Some(link_group_type) = keywords.syntax {
            options = options.syntax(link_group_type);
        }
        options
    }
}

/// The options that a method's `**options` ask for.
pub fn from_keywords(py: Python<'_>, keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Options> {
    let checked = py.import("tei_fs._options")?.call_method("checked", (), keywords)?;
    Ok(checked.extract::<Keywords>()?.into())
}
