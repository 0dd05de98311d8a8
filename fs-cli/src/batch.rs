//! Working on many files at once, and printing in their order.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tei_fs_core::Result;

use crate::input;
use crate::output::Buffer;
use crate::report::Report;

/// How many files each thread may be ahead of the printing.
const FILES_AHEAD: usize = 4;
/// Runs over less input than this end before a progress bar is of any use.
const LONG_RUN_BYTES: u64 = 50 << 20;
const LONG_RUN: Duration = Duration::from_secs(1);

pub struct Batch<'a> {
    pub jobs: Option<NonZeroUsize>,
    pub progress: &'a ProgressBar,
    /// Whether results are printed as the work goes on, which a bar on the same screen would garble.
    pub prints_results: bool,
}

impl Batch<'_> {
    /// Runs `work` on each file. An error that it returns is that file's last message.
    pub fn run(
        &self,
        paths: &[PathBuf],
        report: &mut Report<'_>,
        work: impl Fn(&Path, &mut Report<'_>) -> Result<()> + Sync,
    ) {
        let (files, format) = (input::list(paths), report.format);
        let one = |file: &Result<PathBuf>, printer: &mut dyn crate::output::Printer| {
            let mut report = Report::new(printer, format);
            if let Err(error) = file.clone().and_then(|path| work(&path, &mut report)) {
                report.failure(&error);
            }
            report.tally
        };
        let threads = self
            .jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get)
            .min(files.len());
        let pool = (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok()).flatten();
        let (started, total) = (Instant::now(), files.iter().flatten().map(|path| input::size(path)).sum());
        let show_progress = || self.show_progress(total, total > LONG_RUN_BYTES || started.elapsed() > LONG_RUN);
        show_progress();
        match pool {
            None => files.iter().for_each(|file| {
                if !report.printer.is_closed() {
                    report.tally.add(one(file, report.printer));
                    show_progress();
                }
            }),
            Some(pool) => pool.in_place_scope_fifo(|scope| {
                let (sender, receiver) = mpsc::channel();
                let (mut waiting, mut finished) = (files.iter().enumerate(), BTreeMap::new());
                for turn in 0..files.len() {
                    for (index, file) in waiting.by_ref().take(if turn == 0 { threads * FILES_AHEAD } else { 1 }) {
                        let (sender, one) = (sender.clone(), &one);
                        scope.spawn_fifo(move |_| {
                            let mut buffer = Buffer::default();
                            // A panic is passed on, so that the printing does not wait for ever.
                            let tally =
                                std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| one(file, &mut buffer)));
                            drop(sender.send((index, (tally, buffer))));
                        });
                    }
                    while !finished.contains_key(&turn) {
                        finished.extend(receiver.recv());
                    }
                    let Some((tally, buffer)) = finished.remove(&turn).filter(|_| !report.printer.is_closed()) else {
                        break;
                    };
                    buffer.replay(report.printer);
                    report.tally.add(tally.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
                    show_progress();
                }
            }),
        }
        self.progress.finish_and_clear();
    }

    fn show_progress(&self, total: u64, is_long: bool) {
        let is_free = || std::io::stderr().is_terminal() && !(self.prints_results && std::io::stdout().is_terminal());
        if is_long && self.progress.is_hidden() && is_free() {
            let style = ProgressStyle::with_template("{spinner} {wide_bar} {bytes} of {total_bytes} read, {elapsed}");
            self.progress.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            self.progress.set_length(total);
            self.progress.set_draw_target(ProgressDrawTarget::stderr());
            self.progress.enable_steady_tick(Duration::from_millis(200));
        }
    }
}
