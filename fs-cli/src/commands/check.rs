//! `check`.

use tei_fs::{Document, Result};

use super::Context;
use crate::arguments::{Check, MessageFormat};
use crate::batch::{Batch, Sink};
use crate::messages::Report;
use crate::output::counted;

pub fn check(context: &Context, check: &Check, report: &mut Report) -> Result<()> {
    report.is_strict = check.strict;
    report.json_is_result = true;
    let validator = context.validator(&check.typing, report)?.0.strict(check.strict);
    let is_json = report.format == MessageFormat::Json;
    let worker = |document: &Document, sink: &mut Sink<'_>| {
        let findings = document.check(&validator, |error| {
            if error.file() == document.file() { sink.error(error) } else { sink.shared_error(error) }
        })?;
        sink.findings(findings);
        Ok(())
    };
    match context.corpus(&check.files.paths, report) {
        Ok(corpus) => {
            Batch { prints_results: is_json, must_finish: true, ..context.batch(&corpus) }.run(report, || worker)
        }
        Err(error) => report.failure(&error),
    }
    report.flush();
    let tally = report.tally;
    if tally.undeclared_files > 0 {
        report.note(&format!(
            "note: no FSD for {}, so only markup and pointers were checked",
            counted(tally.undeclared_files, "file")
        ));
    }
    let summary = [(tally.structures, "structure"), (tally.errors, "error"), (tally.warnings, "warning")]
        .map(|(count, what)| counted(count, what))
        .join(", ");
    if is_json {
        report.note(&summary)
    } else {
        report.console.result(summary + "\n")
    }
    Ok(())
}
