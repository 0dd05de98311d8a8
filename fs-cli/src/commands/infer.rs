//! `infer`.

use tei_fs::Result;

use super::Context;
use crate::arguments::Files;
use crate::listener::follow;
use crate::messages::Report;

pub fn infer(context: &Context, files: &Files, untyped: &str, report: &mut Report) -> Result<()> {
    let corpus = context.corpus(&files.paths, report)?;
    follow(corpus.infer(untyped), report, |fsd, report| match fsd.to_xml() {
        Ok(xml) => report.console.result(xml),
        Err(error) => report.failure(&error),
    });
    Ok(())
}
