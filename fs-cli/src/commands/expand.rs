//! `expand`.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use tei_fs::{Document, Fsd, Reader, Result, Value};

use super::Context;
use crate::arguments::Expand;
use crate::batch::Sink;
use crate::messages::Report;
use crate::output::{Formatter, counted};

pub fn expand(context: &Context, expand: &Expand, report: &mut Report) -> Result<()> {
    let (validator, fsd) = expand.complete.then(|| context.validator(&expand.typing, report)).transpose()?.unzip();
    if !expand.complete && (!expand.typing.fsd.is_empty() || expand.typing.type_name.is_some()) {
        report.note("note: --fsd and --type apply only with --complete");
    }
    let formatter = Formatter::new(expand.format);
    let worker = |document: &Document, sink: &mut Sink<'_>| {
        let findings = document.expand(validator.as_ref(), |value| {
            value.and_then(|value| formatter.push(&mut sink.out, &value)).unwrap_or_else(|error| sink.error(error));
            if sink.goes_on() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        sink.findings(findings);
        Ok(())
    };
    report.console.result(formatter.frame().0);
    let outcome = match expand.stream {
        true => Streaming { expand, given: fsd.flatten(), formatter: &formatter }.files(context, report),
        false => {
            context.corpus(&expand.files.paths, report).map(|corpus| context.batch(&corpus).run(report, || worker))
        }
    };
    report.console.result(formatter.frame().1);
    if expand.complete && report.tally.undeclared_files > 0 {
        report.note(&format!(
            "note: no FSD for {}, so those structures were only expanded",
            counted(report.tally.undeclared_files, "file")
        ));
    }
    outcome
}

/// Reads one file after another, in constant memory.
struct Streaming<'a> {
    expand: &'a Expand,
    given: Option<Fsd>,
    formatter: &'a Formatter,
}

impl Streaming<'_> {
    fn files(&self, context: &Context, report: &mut Report) -> Result<()> {
        // A stream applies no includes, so the files that others include are inputs too. And none is read
        // again for the excerpt of a warning, since it may be huge.
        let corpus =
            tei_fs::corpus::Corpus::open_with(&self.expand.files.paths, &context.options.clone().xinclude(false))?;
        report.flush();
        report.corpus = None;
        for path in corpus.files() {
            let outcome = path.and_then(|path| match path == Path::new("-") {
                true => {
                    self.file(Reader::with_options(std::io::stdin(), &context.options), Path::new("<stdin>"), report)
                }
                false => self.file(Reader::open_with(path, &context.options)?, path, report),
            });
            outcome.unwrap_or_else(|error| report.failure(&error));
        }
        Ok(())
    }

    fn file(&self, mut reader: Reader<impl Read>, name: &Path, report: &mut Report) -> Result<()> {
        let mut fsd = self.given.clone();
        let mut entry = Vec::new();
        while let Some(value) = reader.next().filter(|_| !report.console.is_closed()) {
            if self.expand.complete && self.given.is_none() {
                let own = reader.fsd()?;
                if fsd.as_ref().is_none_or(|last| !std::ptr::eq(last.warnings(), own.warnings())) {
                    report.warnings(own.warnings(), false);
                }
                fsd = Some(own).filter(|own| !own.is_empty());
            }
            let completed = |value: Value| match (&fsd, &self.expand.typing.type_name) {
                (Some(fsd), Some(type_name)) => fsd.complete_as(&value, type_name),
                (Some(fsd), None) => fsd.complete(&value),
                (None, _) => Ok(value),
            };
            entry.clear();
            match value.and_then(completed).and_then(|value| self.formatter.push(&mut entry, &value)) {
                Ok(()) => report.console.result(&entry),
                Err(error) => report.error_in(&error, Some(name), &|error| reader.excerpt(error.place())),
            }
        }
        report.tally.undeclared_files += usize::from(fsd.is_none());
        report.warnings(reader.warnings(), false);
        Ok(())
    }
}
