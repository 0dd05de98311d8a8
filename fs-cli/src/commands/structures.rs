//! `check` and `expand`, which both go through every outermost structure.

use std::num::NonZeroUsize;
use std::path::Path;

use tei_fs_core::internal::{Linked, Stream};
use tei_fs_core::{Fsd, Result, Value};

use super::Context;
use crate::arguments::{Check, Expand, MessageFormat, Typing};
use crate::batch::Batch;
use crate::input;
use crate::output::Formatter;
use crate::report::Report;

/// What is done with each structure.
pub struct Pass<'a> {
    pub context: &'a Context,
    /// `None` if structures are not completed.
    pub completion: Option<Completion<'a>>,
    pub strict: bool,
    /// Whether what lies outside the structures is checked too.
    pub surveys: bool,
}

pub struct Completion<'a> {
    /// The declaration that stands in for each file's own.
    given: Option<Fsd>,
    type_name: Option<&'a str>,
}

impl<'a> Completion<'a> {
    fn new(context: &Context, typing: &'a Typing, report: &mut Report<'_>) -> Result<Self> {
        let given = typing.fsd.as_ref().map(|path| context.fsd(path, report)).transpose()?;
        Ok(Self { given: given.and_then(|fsd| adopt(fsd, report)), type_name: typing.type_name.as_deref() })
    }
}

/// Reports a declaration's warnings, and returns it unless it is empty.
fn adopt(fsd: Fsd, report: &mut Report<'_>) -> Option<Fsd> {
    report.warnings(fsd.warnings(), false);
    Some(fsd).filter(|fsd| !fsd.is_empty())
}

/// Takes one structure.
pub type Consumer<'c> = &'c mut dyn FnMut(Value, &mut Report<'_>) -> Result<()>;

impl Pass<'_> {
    fn given(&self) -> Option<Fsd> {
        self.completion.as_ref()?.given.clone()
    }

    fn wants_own_fsd(&self) -> bool {
        self.completion.as_ref().is_some_and(|completion| completion.given.is_none())
    }

    fn finish(&self, linked: Result<Linked>, fsd: Option<&Fsd>) -> Result<Value> {
        let (value, type_name) =
            (linked?.whole()?, self.completion.as_ref().and_then(|completion| completion.type_name));
        match fsd {
            Some(fsd) => fsd.extension(value, type_name, self.strict),
            None => Ok(value),
        }
    }

    pub fn document(&self, path: &Path, report: &mut Report<'_>, consume: Consumer<'_>) -> Result<()> {
        let document = self.context.reading.document(path, report)?;
        let fsd = if self.wants_own_fsd() { adopt(document.fsd()?, report) } else { self.given() };
        report.tally.undeclared_files += usize::from(fsd.is_none());
        let mut warnings = document.index_warnings();
        for handle in document.handles() {
            if report.printer.is_closed() {
                break;
            }
            report.tally.structures += 1;
            let value = self.finish(document.read(handle, &mut warnings), fsd.as_ref());
            value.and_then(|value| consume(value, report)).unwrap_or_else(|error| report.error(&error));
        }
        if self.surveys {
            document.survey(&mut warnings);
        }
        report.warnings(warnings.as_slice(), self.strict);
        Ok(())
    }

    fn stream(&self, path: &Path, report: &mut Report<'_>, consume: Consumer<'_>) -> Result<()> {
        let (reading, file) = (&self.context.reading, input::name(path));
        let (mut stream, mut fsd) = (Stream::new(reading.bytes(path)?, file.clone(), &reading.options), self.given());
        report.never_open(&file);
        while let Some(linked) = stream.next().filter(|_| !report.printer.is_closed()) {
            if let Some(own) = self.wants_own_fsd().then(|| stream.new_fsd()).flatten() {
                fsd = adopt(own?, report);
            }
            let outcome = self.finish(linked, fsd.as_ref()).and_then(|value| consume(value, report));
            outcome.unwrap_or_else(|error| report.error_quoting(&error, &|position| stream.excerpt(position)));
        }
        report.tally.undeclared_files += usize::from(fsd.is_none());
        report.warnings(stream.warnings.as_slice(), false);
        Ok(())
    }
}

fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

pub fn check(context: &Context, check: &Check, report: &mut Report<'_>) -> Result<()> {
    let completion = Some(Completion::new(context, &check.typing, report)?);
    let pass = Pass { context, completion, strict: check.strict, surveys: true };
    let batch = context.batch(check.message_format == MessageFormat::Json);
    batch.run(&check.files.paths, report, |path, report| pass.document(path, report, &mut |_, _| Ok(())));
    let tally = report.tally;
    if tally.undeclared_files > 0 {
        report.note(&format!(
            "note: no FSD for {}, so only markup and pointers were checked",
            counted(tally.undeclared_files, "file")
        ));
    }
    let summary = [(tally.structures, "structure"), (tally.errors, "error"), (tally.warnings, "warning")]
        .map(|(count, what)| counted(count, what));
    match check.message_format {
        MessageFormat::Human => report.result(&(summary.join(", ") + "\n")),
        MessageFormat::Json => report.note(&summary.join(", ")),
    }
    Ok(())
}

pub fn expand(context: &Context, expand: &Expand, report: &mut Report<'_>) -> Result<()> {
    let completion = expand.complete.then(|| Completion::new(context, &expand.typing, report)).transpose()?;
    if !expand.complete && (expand.typing.fsd.is_some() || expand.typing.type_name.is_some()) {
        report.note("note: --fsd and --type apply only with --complete");
    }
    let (pass, formatter) =
        (Pass { context, completion, strict: false, surveys: false }, Formatter::new(expand.format));
    // Files that wait for their turn would be held in memory.
    let batch = Batch { jobs: expand.stream.then_some(NonZeroUsize::MIN).or(context.jobs), ..context.batch(true) };
    report.result(formatter.frame().0);
    batch.run(&expand.files.paths, report, |path, report| {
        let print: Consumer<'_> = &mut |value, report| formatter.entry(&value).map(|entry| report.result(&entry));
        if expand.stream { pass.stream(path, report, print) } else { pass.document(path, report, print) }
    });
    report.result(formatter.frame().1);
    if expand.complete && report.tally.undeclared_files > 0 {
        report.note(&format!(
            "note: no FSD for {}, so those structures were only expanded",
            counted(report.tally.undeclared_files, "file")
        ));
    }
    Ok(())
}
