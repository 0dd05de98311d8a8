//! `check`.

use tei_fs::Result;

use super::{Context, validator};
use crate::arguments::{Check, MessageFormat};
use crate::listener::follow;
use crate::messages::Report;
use crate::output::counted;

pub fn check(context: &Context, check: &Check, report: &mut Report) -> Result<()> {
    report.is_strict = check.strict;
    report.json_is_result = true;
    report.must_finish = true;
    let fsd = context.declaration(&check.typing, report)?;
    let validator = validator(fsd, &check.typing).strict(check.strict);
    match context.corpus(&check.files.paths, report) {
        Ok(corpus) => follow(corpus.check(&validator), report, |findings, report| report.findings(&findings)),
        Err(error) => report.failure(&error),
    }

    let tally = report.tally;
    if tally.undeclared_files > 0 {
        let files = counted(tally.undeclared_files, "file");
        report.note(format!("no FSD for {files}, so only markup and pointers were checked"));
    }
    report.flush();
    let structures = counted(tally.structures, "structure");
    let summary = format!("{structures}, {}, {}\n", counted(tally.errors, "error"), counted(tally.warnings, "warning"));
    if report.format == MessageFormat::Json {
        report.console.message(&summary);
    } else {
        report.console.result(summary);
    }
    Ok(())
}
