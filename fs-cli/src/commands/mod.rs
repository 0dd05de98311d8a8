//! The commands.

mod annotations;
mod check;
mod expand;
mod find;
mod infer;
mod options;
mod pair;
mod words;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::CommandFactory;
use tei_fs::corpus::Corpus;
use tei_fs::{Document, Fsd, Options, Result, Validator};

use crate::arguments::{Arguments, Command, Files, Typing};
use crate::batch::Batch;
use crate::messages::{Report, Status};
use crate::output::failure;

/// What every command works with.
struct Context {
    options: Options,
    jobs: Option<NonZeroUsize>,
}

impl Context {
    fn new(arguments: &Arguments) -> Self {
        Self { options: options::from_flags(arguments), jobs: arguments.jobs }
    }

    /// Opens the files, and lets the report quote from them.
    fn corpus(&self, paths: &[PathBuf], report: &mut Report) -> Result<Arc<Corpus>> {
        Ok(Arc::clone(report.corpus.insert(Arc::new(Corpus::open_with(paths, &self.options)?))))
    }

    fn batch<'a>(&self, corpus: &'a Corpus) -> Batch<'a> {
        Batch { corpus, jobs: self.jobs, prints_results: true, must_finish: false }
    }

    fn document(&self, path: &Path, report: &mut Report) -> Result<Document> {
        if path != Path::new("-") {
            return Document::open_with(path, &self.options);
        }
        self.corpus(&[path.into()], report)?
            .documents()
            .next()
            .unwrap_or_else(|| Err(failure("standard input is empty")))
    }

    fn fsd(&self, paths: &[PathBuf], report: &mut Report) -> Result<Option<Fsd>> {
        let fsd = match paths {
            [] => return Ok(None),
            [only] if only == Path::new("-") => self.document(only, report)?.fsd()?,
            _ => Fsd::from_paths_with(paths, &self.options)?,
        };
        if fsd.is_empty() { Err(failure("there is no `fsDecl` or `fsdLink` in standard input")) } else { Ok(Some(fsd)) }
    }

    /// Also gives the declaration that stands in for each file's own.
    fn validator(&self, typing: &Typing, report: &mut Report) -> Result<(Validator, Option<Fsd>)> {
        let fsd = self.fsd(&typing.fsd, report)?;
        fsd.iter().for_each(|fsd| report.warnings(fsd.warnings(), false));
        let validator = fsd.iter().cloned().fold(Validator::new(), Validator::fsd);
        Ok((typing.type_name.iter().fold(validator, Validator::untyped), fsd))
    }
}

pub fn run(arguments: &Arguments) -> Status {
    let context = Context::new(arguments);
    let mut report = Report::new(arguments.message_format);
    // With no files and no libraries it cannot fail, and it can quote from any file.
    report.corpus = Corpus::open([""; 0]).ok().map(Arc::new);
    let outcome = match &arguments.command {
        Command::Check(check) => check::check(&context, check, &mut report),
        Command::Expand(expand) => expand::expand(&context, expand, &mut report),
        Command::Unify { pair, format } => pair::unify(&context, pair, *format, &mut report),
        Command::Subsumes(pair) => pair::subsumes(&context, pair, &mut report),
        Command::Infer { files, type_name } => infer::infer(&context, files, type_name, &mut report),
        Command::Annotations { files: Files { paths }, format } => {
            annotations::list(&context, paths, *format, &mut report)
        }
        Command::Words(words) => words::list(&context, words, &mut report),
        Command::Find(find) => find::find(&context, find, &mut report),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "tei-fs", &mut script);
            report.console.result(script);
            Ok(())
        }
    };
    outcome.unwrap_or_else(|error| report.failure(&error));
    report.flush();
    if let Err(error) = report.console.flush() {
        report.json_is_result = false;
        report.failure(&error);
        report.flush();
    }
    report.tally.status
}
