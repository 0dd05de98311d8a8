//! What the Python classes `Corpus` and `Table` stand on.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;

use pyo3::prelude::*;
use tei_fs::corpus::{Corpus, Event, Pattern, Query, Sink};
use tei_fs::{Options, Validator};

use crate::arrow::{Chosen, Rows};
use crate::document::Document;
use crate::found::{Found, Yields};
use crate::fsd::Fsd;
use crate::messages::{OnFault, OrRaise, Warnings, raised, single_exception};
use crate::options::Keywords;
use crate::waiting::{Appetite, Reader, all_events, heed, interruptibly, lock};

/// The first task of a share and the one after its last, as `Corpus::bounds` gives them.
type Bounds = (usize, Option<usize>);

/// The attributes of a `tei_fs._corpus.Settings`.
#[derive(FromPyObject)]
struct Settings {
    paths: Vec<PathBuf>,
    options: Keywords,
    bounds: Bounds,
    jobs: Option<NonZeroUsize>,
    complete: bool,
    #[pyo3(attribute("type"))]
    untyped: Option<String>,
    errors: String,
}

/// A corpus that has been opened, perhaps narrowed to the matches of a pattern.
#[pyclass(frozen, module = "tei_fs._native")]
pub struct Source {
    query: Query,
    untyped: Option<String>,
    on_fault: OnFault,
}

#[pymethods]
impl Source {
    #[new]
    fn new(py: Python<'_>, settings: Settings, fsd: Option<&Fsd>) -> PyResult<Self> {
        let Settings { paths, options, bounds, jobs, complete, untyped, errors } = settings;
        let options = Options::from(options);
        let mut corpus = interruptibly(py, move || Corpus::open_with(paths, &options))?.or_raise()?.within(bounds);
        if let Some(jobs) = jobs {
            corpus = corpus.jobs(jobs);
        }
        let mut query = corpus.query().complete(complete);
        if let Some(fsd) = fsd {
            query = query.fsd(fsd.0.clone());
        }
        if let Some(type_name) = &untyped {
            query = query.untyped(type_name);
        }
        Ok(Self { query, untyped, on_fault: if errors == "warn" { OnFault::Warn } else { OnFault::Raise } })
    }

    fn matching(&self, pattern: &str, certain: bool) -> PyResult<Self> {
        let pattern = pattern.parse::<Pattern>().or_raise()?.certain(certain);
        Ok(Self { query: self.query.clone().pattern(pattern), untyped: self.untyped.clone(), on_fault: self.on_fault })
    }

    /// This first pass gives only the notes on the whole run. Reading the rows gives the other messages.
    fn default_columns(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let mut reader = Reader::new(self.query.columns(), OnFault::Warn);
        let columns = reader.collect(py)?;
        reader.warnings.take_notes().issue(py)?;
        Ok(columns)
    }

    fn rows(&self, columns: Vec<String>, are_named: bool) -> PyResult<Rows> {
        let chosen = if are_named { Chosen::ByName } else { Chosen::ByDefault };
        Rows::new(self.query.clone(), &columns, chosen, self.on_fault)
    }

    fn words(&self) -> Found {
        Found::start(self.query.clone().context(0), Yields::Words, self.on_fault)
    }

    fn matches(&self, context: usize) -> Found {
        Found::start(self.query.clone().context(context), Yields::Matches, self.on_fault)
    }

    fn count(&self, py: Python<'_>) -> PyResult<u64> {
        Reader::new(self.query.count(), self.on_fault).only_item(py)
    }

    /// Issues the notes on why nothing is found. The search itself has issued its warnings.
    fn explain(&self, py: Python<'_>) -> PyResult<()> {
        let mut reader = Reader::new(self.query.count(), OnFault::Warn);
        reader.collect(py)?;
        reader.warnings.take_notes().issue(py)
    }

    fn write(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: &str,
        columns: Vec<String>,
        fields: Vec<(String, String)>,
    ) -> PyResult<()> {
        let mut warnings = Warnings::default();
        let mut outcome = Ok(());
        let mut listen = |event: Option<Event<()>>| {
            outcome = match event {
                Some(event) => heed(event, self.on_fault, &mut warnings).map_err(|error| raised(&error)),
                None => Python::attach(|py| py.check_signals()),
            };
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let written = py.detach(|| tei_fs_cli::write_words(&self.query, &columns, &fields, format, &path, &mut listen));
        outcome?;
        written.or_raise()?;
        warnings.issue(py)
    }

    fn check<'py>(&self, py: Python<'py>, fsd: Option<&Fsd>, strict: bool) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let mut validator = Validator::new().strict(strict);
        if let Some(fsd) = fsd {
            validator = validator.fsd(fsd.0.clone());
        }
        if let Some(type_name) = &self.untyped {
            validator = validator.untyped(type_name);
        }
        let mut errors = Vec::new();
        let mut warnings = Warnings::default();
        for event in all_events(py, self.query.corpus().check(&validator))? {
            if let Event::Item(findings) = &event {
                for warning in findings.fsd_warnings().iter().chain(findings.warnings()) {
                    warnings.add(warning.clone());
                }
            } else if let Err(error) = heed(event, OnFault::Raise, &mut warnings) {
                for fault in error.iter() {
                    errors.push(single_exception(py, fault)?);
                }
            }
        }
        warnings.issue(py)?;
        Ok(errors)
    }

    fn infer(&self, py: Python<'_>, untyped: &str) -> PyResult<Fsd> {
        Reader::new(self.query.corpus().infer(untyped), self.on_fault).only_item(py).map(Fsd)
    }

    /// The summary as JSON. A faulty analysis must not keep it from a user who does not know the corpus.
    fn describe(&self, py: Python<'_>) -> PyResult<String> {
        let description = Reader::new(self.query.describe(), OnFault::Warn).only_item(py)?;
        Ok(serde_json::to_string(&description).expect("a description has only strings as keys"))
    }

    fn documents(&self) -> Documents {
        let run = self.query.corpus().run(|| {
            |document: &tei_fs::Document, sink: &mut Sink<'_, tei_fs::Document>| {
                sink.push(document.clone());
                sink.flush();
                Ok(())
            }
        });
        Documents(Mutex::new(Reader::new(run, self.on_fault)))
    }

    /// The files and the bounds of each share.
    fn split(&self, py: Python<'_>, count: NonZeroUsize) -> PyResult<Vec<(Vec<OsString>, Bounds)>> {
        let corpus = self.query.corpus().clone();
        let mut shares = Vec::new();
        for share in interruptibly(py, move || corpus.split(count))?.or_raise()? {
            let files = share.files().map(|file| file.map(OsString::from));
            shares.push((files.collect::<Result<_, _>>().or_raise()?, share.bounds()));
        }
        Ok(shares)
    }
}

/// An iterator over the documents of a corpus.
#[pyclass(frozen, module = "tei_fs._native")]
pub struct Documents(Mutex<Reader<tei_fs::Document>>);

#[pymethods]
impl Documents {
    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Document>> {
        let mut next = None;
        lock(py, &self.0).read(py, |document| {
            next = Some(document);
            Appetite::Enough
        })?;
        Ok(next.map(Document::from))
    }
}
