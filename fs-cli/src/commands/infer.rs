//! `infer`.

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};

use tei_fs_core::internal::Inference;
use tei_fs_core::{Error, Result};

use super::Context;
use super::structures::Pass;
use crate::arguments::Files;
use crate::batch::Batch;
use crate::report::Report;

pub fn infer(context: &Context, files: &Files, untyped: &str, report: &mut Report<'_>) -> Result<()> {
    let pass = Pass { context, completion: None, strict: false, surveys: false };
    let inference = Mutex::new(Inference::new(untyped));
    // One file after another, since features and symbols are declared in the order of the input.
    Batch { jobs: Some(NonZeroUsize::MIN), ..context.batch(false) }.run(&files.paths, report, |path, report| {
        let mut inference = inference.lock().unwrap_or_else(PoisonError::into_inner);
        pass.document(path, report, &mut |value, _| {
            inference.add(&value);
            Ok(())
        })
    });
    let fsd = inference.into_inner().unwrap_or_else(PoisonError::into_inner).finish()?;
    if fsd.is_empty() {
        return Err(Error::data("there is no structure to infer a declaration from"));
    }
    fsd.to_xml().map(|xml| report.result(&xml))
}
