//! The commands.

mod annotations;
mod check;
mod describe;
mod expand;
mod find;
mod infer;
mod options;
mod pair;
mod words;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use tei_fs::corpus::{Corpus, Query};
use tei_fs::{Document, Fsd, Options, Result, Validator};

use crate::arguments::{Arguments, Command, Typing, WordSource};
use crate::messages::{Report, Status};
use crate::output::failure;

pub fn run(arguments: &Arguments) -> Status {
    let context = Context { options: options::from_flags(arguments), jobs: arguments.jobs };
    let mut report = Report::new(arguments.message_format);
    if let Err(error) = run_command(&arguments.command, &context, &mut report) {
        report.failure(&error);
    }
    report.finish()
}

fn run_command(command: &Command, context: &Context, report: &mut Report) -> Result<()> {
    match command {
        Command::Describe(describe) => describe::describe(context, describe, report),
        Command::Check(check) => check::check(context, check, report),
        Command::Expand(expand) => expand::expand(context, expand, report),
        Command::Unify { pair, format } => pair::unify(context, pair, *format, report),
        Command::Subsumes(pair) => pair::subsumes(context, pair, report),
        Command::Infer { files, type_name } => infer::infer(context, files, type_name, report),
        Command::Annotations { files, format } => annotations::list(context, &files.paths, *format, report),
        Command::Words(words) => words::list(context, words, report),
        Command::Find(find) => find::find(context, find, report),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "tei-fs", &mut script);
            report.console.result(script);
            Ok(())
        }
    }
}

/// What every command works with.
struct Context {
    options: Options,
    jobs: Option<NonZeroUsize>,
}

impl Context {
    /// Opens the files, and lets the report quote from them.
    fn corpus(&self, paths: &[PathBuf], report: &mut Report) -> Result<Corpus> {
        let mut corpus = Corpus::open_with(paths, &self.options)?;
        if let Some(jobs) = self.jobs {
            corpus = corpus.jobs(jobs);
        }
        report.corpus = Some(corpus.clone());
        Ok(corpus)
    }

    fn query(&self, source: &WordSource, report: &mut Report) -> Result<Query> {
        let fsd = self.declaration(&source.typing, report)?;
        let mut query = self.corpus(&source.files.paths, report)?.query().complete(source.complete);
        if let Some(fsd) = fsd {
            query = query.fsd(fsd);
        }
        if let Some(type_name) = &source.typing.type_name {
            query = query.untyped(type_name);
        }
        Ok(query)
    }

    fn document(&self, path: &Path, report: &mut Report) -> Result<Document> {
        if path != Path::new("-") {
            return Document::open_with(path, &self.options);
        }
        let corpus = self.corpus(&[path.into()], report)?;
        let first = corpus.documents().next();
        first.unwrap_or_else(|| Err(failure("standard input is empty")))
    }

    fn fsd(&self, paths: &[PathBuf], report: &mut Report) -> Result<Option<Fsd>> {
        let fsd = match paths {
            [] => return Ok(None),
            [only] if only == Path::new("-") => self.document(only, report)?.fsd()?,
            _ => Fsd::from_paths_with(paths, &self.options)?,
        };
        if fsd.is_empty() {
            return Err(failure("there is no `fsDecl` or `fsdLink` in standard input"));
        }
        Ok(Some(fsd))
    }

    /// The declaration that stands in for each file's own, if one is named. Its warnings are reported.
    fn declaration(&self, typing: &Typing, report: &mut Report) -> Result<Option<Fsd>> {
        let fsd = self.fsd(&typing.fsd, report)?;
        if let Some(fsd) = &fsd {
            report.warnings(fsd.warnings());
        }
        Ok(fsd)
    }
}

fn validator(fsd: Option<Fsd>, typing: &Typing) -> Validator {
    let mut validator = Validator::new();
    if let Some(fsd) = fsd {
        validator = validator.fsd(fsd);
    }
    if let Some(type_name) = &typing.type_name {
        validator = validator.untyped(type_name);
    }
    validator
}
