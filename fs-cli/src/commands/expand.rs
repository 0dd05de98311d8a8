//! `expand`.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use tei_fs::corpus::{Corpus, Event, Sink};
use tei_fs::{Document, Findings, Fsd, Reader, Result, Validator, Value};

use super::{Context, validator};
use crate::arguments::Expand;
use crate::listener::follow;
use crate::messages::Report;
use crate::output::{Formatter, PIECE, counted};

pub fn expand(context: &Context, expand: &Expand, report: &mut Report) -> Result<()> {
    let mut fsd = None;
    if expand.complete {
        fsd = context.declaration(&expand.typing, report)?;
    } else if !expand.typing.fsd.is_empty() || expand.typing.type_name.is_some() {
        report.note("--fsd and --type apply only with --complete");
    }
    let expansion = Expansion { arguments: expand, given: fsd, formatter: Formatter::new(expand.format) };
    report.console.result(expansion.formatter.start());
    let outcome =
        if expand.stream { expansion.stream(context, report) } else { expansion.in_parallel(context, report) };
    report.console.result(expansion.formatter.end());
    if expand.complete && report.tally.undeclared_files > 0 {
        let files = counted(report.tally.undeclared_files, "file");
        report.note(format!("no FSD for {files}, so those structures were only expanded"));
    }
    outcome
}

struct Expansion<'a> {
    arguments: &'a Expand,
    /// The declaration that stands in for each file's own.
    given: Option<Fsd>,
    formatter: Formatter,
}

enum Expanded {
    Piece(Vec<u8>),
    Document(Findings),
}

fn expand_document(
    document: &Document,
    validator: Option<&Validator>,
    formatter: Formatter,
    sink: &mut Sink<'_, Expanded>,
) -> Result<()> {
    let mut out = Vec::new();
    let findings = document.expand(validator, |value| {
        if let Err(error) = value.and_then(|value| formatter.push(&mut out, &value)) {
            sink.report(Event::Fault(error));
        }
        if out.len() >= PIECE {
            sink.push(Expanded::Piece(std::mem::take(&mut out)));
            sink.flush();
        }
        if sink.goes_on() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    sink.push(Expanded::Piece(out));
    sink.push(Expanded::Document(findings));
    Ok(())
}

impl Expansion<'_> {
    fn in_parallel(&self, context: &Context, report: &mut Report) -> Result<()> {
        let validator = self.arguments.complete.then(|| validator(self.given.clone(), &self.arguments.typing));
        let formatter = self.formatter;
        let run = context.corpus(&self.arguments.files.paths, report)?.run(move || {
            let validator = validator.clone();
            move |document: &Document, sink: &mut Sink<'_, Expanded>| {
                expand_document(document, validator.as_ref(), formatter, sink)
            }
        });
        follow(run, report, |expanded, report| match expanded {
            Expanded::Piece(piece) => report.console.result(piece),
            Expanded::Document(findings) => report.findings(&findings),
        });
        Ok(())
    }

    /// Reads one file after another, in constant memory.
    fn stream(&self, context: &Context, report: &mut Report) -> Result<()> {
        // A stream applies no includes, so the files that others include are inputs too.
        let corpus = Corpus::open_with(&self.arguments.files.paths, &context.options.clone().xinclude(false))?;
        // No file is read again for the excerpt of a warning, since it may be huge.
        report.flush();
        report.corpus = None;
        for path in corpus.files() {
            if let Err(error) = path.and_then(|path| self.stream_path(path, context, report)) {
                report.failure(&error);
            }
        }
        Ok(())
    }

    fn stream_path(&self, path: &Path, context: &Context, report: &mut Report) -> Result<()> {
        if path == Path::new("-") {
            self.stream_file(Reader::with_options(std::io::stdin(), &context.options), Path::new("<stdin>"), report)
        } else {
            self.stream_file(Reader::open_with(path, &context.options)?, path, report)
        }
    }

    fn stream_file(&self, mut reader: Reader<impl Read>, name: &Path, report: &mut Report) -> Result<()> {
        let mut fsd = self.given.clone();
        let mut entry = Vec::new();
        while !report.console.is_closed()
            && let Some(value) = reader.next()
        {
            // A file's own declaration may change as the stream goes on.
            if self.arguments.complete && self.given.is_none() {
                let own = reader.fsd()?;
                let is_new = fsd.as_ref().is_none_or(|last| !std::ptr::eq(last.warnings(), own.warnings()));
                if is_new {
                    report.warnings(own.warnings());
                }
                fsd = Some(own).filter(|own| !own.is_empty());
            }
            entry.clear();
            let completed = value.and_then(|value| self.completed(value, fsd.as_ref()));
            match completed.and_then(|value| self.formatter.push(&mut entry, &value)) {
                Ok(()) => report.console.result(&entry),
                Err(error) => report.error_in(&error, name, &|error| reader.excerpt(error.place())),
            }
        }
        if fsd.is_none() {
            report.tally.undeclared_files += 1;
        }
        report.warnings(reader.warnings());
        Ok(())
    }

    fn completed(&self, value: Value, fsd: Option<&Fsd>) -> Result<Value> {
        let Some(fsd) = fsd else { return Ok(value) };
        match &self.arguments.typing.type_name {
            Some(type_name) => fsd.complete_as(&value, type_name),
            None => fsd.complete(&value),
        }
    }
}
