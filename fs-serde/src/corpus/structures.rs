//! All the structures of a corpus: checking them, and inferring their declaration.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use tei_fs_core::{Category, Error, Findings, Fsd, Inference, Result, Validator};

use super::Corpus;
use super::run::{Event, Run, Sink};
use crate::Document;

enum Checked {
    Document(Findings),
    /// A fault in another file than the one at hand, which other tasks may meet too.
    SharedFault(Error),
}

fn check_document(document: &Document, validator: &Validator, sink: &mut Sink<'_, Checked>) -> Result<()> {
    let is_stopped = sink.stop_flag();
    let mut report = |error: Error| {
        if error.file() == document.file() {
            sink.report(Event::Fault(error));
        } else {
            sink.push(Checked::SharedFault(error));
        }
    };
    let findings = document.0.check_until(Some(validator), &mut report, is_stopped)?;
    sink.push(Checked::Document(findings));
    Ok(())
}

fn add_document(document: &Document, inference: &mut Inference, sink: &mut Sink<'_, ()>) -> Result<()> {
    let findings = document.expand(None, |value| {
        match value {
            Ok(value) => inference.add(&value),
            Err(error) => sink.report(Event::Fault(error)),
        }
        if sink.goes_on() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    sink.warn(findings.warnings());
    Ok(())
}

impl Corpus {
    /// [Checks](Document::check) every document, on every core. The run gives each error, and the findings of
    /// each document, which hold its warnings. A fault in a library is given once, however many files meet it.
    ///
    /// ```
    /// use tei_fs::corpus::Corpus;
    /// use tei_fs::{Fsd, Validator};
    ///
    /// let validator = Validator::new().fsd(Fsd::from_path("../examples/data/tags.xml")?);
    /// let corpus = Corpus::open(["../examples/data/text.xml"])?;
    /// let errors: Vec<_> = corpus.check(&validator).filter_map(Result::err).collect();
    /// assert_eq!(errors[0].path(), ["pos"]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn check(&self, validator: &Validator) -> Run<Findings> {
        let corpus = self.clone();
        let validator = validator.clone();
        Run::spawn(move |sink| {
            let worker = |document: &Document, sink: &mut Sink<'_, Checked>| check_document(document, &validator, sink);
            let mut first_tasks = HashMap::<String, usize>::default();
            let take = |task, checked, sink: &mut Sink<'_, Findings>| match checked {
                Checked::Document(findings) => sink.push(findings),
                Checked::SharedFault(error) => {
                    let first_task = *first_tasks.entry(error.to_string()).or_insert(task);
                    if first_task == task {
                        sink.report(Event::Fault(error));
                    }
                }
            };
            corpus.gather(sink, || worker, take);
        })
    }

    /// The declaration that all outermost structures obey, as the run's one result. Untyped ones are declared
    /// as `untyped`. If there is no structure, the run ends with an error.
    pub fn infer(&self, untyped: &str) -> Run<Fsd> {
        // Features and symbols are declared in the order of the input, so one file is read after another.
        let corpus = self.clone().jobs(NonZeroUsize::MIN);
        let untyped = untyped.to_owned();
        Run::spawn(move |sink| {
            let inference = Mutex::new(Inference::new(&untyped));
            let worker = |document: &Document, sink: &mut Sink<'_, ()>| {
                add_document(document, &mut inference.lock().unwrap_or_else(PoisonError::into_inner), sink)
            };
            corpus.gather(sink, || worker, |_, (), _| {});
            sink.report(match inference.into_inner().unwrap_or_else(PoisonError::into_inner).finish() {
                Ok(fsd) if fsd.is_empty() => Event::Failure(Error::new(
                    Category::Data,
                    "there is no structure to infer a declaration from: if the tags lie in another file, name that one",
                )),
                Ok(fsd) => Event::Item(fsd),
                Err(error) => Event::Failure(error),
            });
        })
    }
}
