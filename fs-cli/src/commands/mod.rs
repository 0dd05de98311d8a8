//! The commands.

mod annotations;
mod infer;
mod pair;
mod structures;

use std::num::NonZeroUsize;
use std::path::Path;

use indicatif::ProgressBar;
use tei_fs_core::{Fsd, Options, Result};

use crate::arguments::{Arguments, Command, MessageFormat};
use crate::batch::Batch;
use crate::input::Reading;
use crate::output::Console;
use crate::report::{Report, Status};

/// What every command works with.
struct Context {
    reading: Reading,
    jobs: Option<NonZeroUsize>,
}

impl Context {
    fn batch(&self, prints_results: bool) -> Batch<'_> {
        Batch { jobs: self.jobs, progress: &self.reading.progress, prints_results }
    }

    fn fsd(&self, path: &Path, report: &mut Report<'_>) -> Result<Fsd> {
        self.reading.document(path, report)?.required_fsd()
    }
}

pub fn run(arguments: &Arguments) -> Status {
    let options = arguments.root.iter().fold(Options::new().root("."), Options::root);
    let context = Context { reading: Reading { options, progress: ProgressBar::hidden() }, jobs: arguments.jobs };
    let mut console = Console::new(context.reading.progress.clone());
    let format =
        if let Command::Check(check) = &arguments.command { check.message_format } else { MessageFormat::Human };
    let mut report = Report::new(&mut console, format);
    let outcome = match &arguments.command {
        Command::Check(check) => structures::check(&context, check, &mut report),
        Command::Expand(expand) => structures::expand(&context, expand, &mut report),
        Command::Unify { pair, format } => pair::unify(&context, pair, *format, &mut report),
        Command::Subsumes(pair) => pair::subsumes(&context, pair, &mut report),
        Command::Infer { files, type_name } => infer::infer(&context, files, type_name, &mut report),
        Command::Annotations { files, format } => {
            context
                .batch(true)
                .run(&files.paths, &mut report, |path, report| annotations::list(&context, path, *format, report));
            Ok(())
        }
    };
    outcome.unwrap_or_else(|error| report.failure(&error));
    let status = report.tally.status;
    console.flush().map(|()| status).unwrap_or_else(|error| {
        Report::new(&mut Console::new(ProgressBar::hidden()), MessageFormat::Human).failure(&error);
        Status::CouldNotTell
    })
}
