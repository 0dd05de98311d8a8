//! `infer`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use tei_fs::{Document, Inference, Result};

use super::Context;
use crate::arguments::Files;
use crate::batch::{Batch, Sink};
use crate::messages::Report;
use crate::output::failure;

pub fn infer(context: &Context, files: &Files, untyped: &str, report: &mut Report) -> Result<()> {
    let corpus = context.corpus(&files.paths, report)?;
    let inference = Mutex::new(Inference::new(untyped));
    let worker = |document: &Document, sink: &mut Sink<'_>| {
        let mut inference = inference.lock().unwrap_or_else(PoisonError::into_inner);
        let findings = document.expand(None, |value| {
            value.map_or_else(|error| sink.error(error), |value| inference.add(&value));
            ControlFlow::Continue(())
        })?;
        sink.findings(findings);
        Ok(())
    };
    // One file after another, since features and symbols are declared in the order of the input.
    Batch { jobs: Some(NonZeroUsize::MIN), prints_results: false, ..context.batch(&corpus) }.run(report, || worker);
    let fsd = inference.into_inner().unwrap_or_else(PoisonError::into_inner).finish()?;
    if fsd.is_empty() {
        return Err(failure(
            "there is no structure to infer a declaration from: if the tags lie in another file, name that one",
        ));
    }
    fsd.to_xml().map(|xml| report.console.result(xml))
}
