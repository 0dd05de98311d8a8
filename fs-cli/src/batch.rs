//! Working on many documents at once, and printing in their order.

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tei_fs::corpus::{Corpus, Task};
use tei_fs::{Document, Error, Findings, Result, Warning};

use crate::messages::Report;

/// Results are passed on in pieces of about this many bytes.
const PIECE: usize = 1 << 16;
/// How many pieces and messages a task may be ahead of the printing. With the next, it bounds the memory.
const EVENTS_AHEAD: usize = 128;
const TASKS_AHEAD_PER_THREAD: usize = 2;
/// A run that ends sooner needs no progress bar.
const LONG_RUN: Duration = Duration::from_secs(1);

enum Event {
    Results(Vec<u8>),
    Errors(Vec<Error>),
    /// An error in another file than the one at hand, which other tasks may meet too.
    SharedError(Error),
    Failure(Error),
    Warnings(Vec<Warning>),
    Findings(Findings),
}

/// Where the work on one task puts what it has to say.
pub struct Sink<'a> {
    pub out: Vec<u8>,
    /// The task's number, counted in the order of the text.
    pub task: usize,
    errors: Vec<Error>,
    send: &'a mut dyn FnMut(Event),
    is_closed: &'a AtomicBool,
}

impl Sink<'_> {
    /// Ends a row or an entry. Returns false if results are no longer read.
    #[inline]
    pub fn goes_on(&mut self) -> bool {
        if self.out.len() >= PIECE {
            self.flush();
        }
        !self.is_closed.load(Relaxed)
    }

    fn flush(&mut self) {
        if !self.out.is_empty() {
            (self.send)(Event::Results(std::mem::replace(&mut self.out, Vec::with_capacity(PIECE + PIECE / 8))));
        }
        if !self.errors.is_empty() {
            (self.send)(Event::Errors(std::mem::take(&mut self.errors)));
        }
    }

    fn event(&mut self, event: Event) {
        self.flush();
        (self.send)(event);
    }

    pub fn error(&mut self, error: Error) {
        self.errors.push(error);
        if self.errors.len() >= EVENTS_AHEAD {
            self.flush();
        }
    }

    pub fn shared_error(&mut self, error: Error) {
        self.event(Event::SharedError(error));
    }

    pub fn warnings(&mut self, warnings: &[Warning]) {
        self.event(Event::Warnings(warnings.to_vec()));
    }

    pub fn findings(&mut self, findings: Findings) {
        self.event(Event::Findings(findings));
    }
}

pub struct Batch<'a> {
    pub corpus: &'a Corpus,
    pub jobs: Option<NonZeroUsize>,
    /// Whether results are printed as the work goes on, which a bar on the same screen would garble.
    pub prints_results: bool,
    /// Whether the work goes on when nobody reads the results, since the exit status depends on all of it.
    pub must_finish: bool,
}

impl Batch<'_> {
    /// Runs a worker on each document, and prints its results.
    pub fn run<W: FnMut(&Document, &mut Sink<'_>) -> Result<()>>(
        &self,
        report: &mut Report,
        new_worker: impl Fn() -> W + Sync,
    ) {
        self.run_into(report, new_worker, |report, results| report.console.result(results));
    }

    /// Each thread makes one worker, which gets its tasks in their order. An error that a worker returns
    /// is that document's last message.
    pub fn run_into<W: FnMut(&Document, &mut Sink<'_>) -> Result<()>>(
        &self,
        report: &mut Report,
        new_worker: impl Fn() -> W + Sync,
        mut take_results: impl FnMut(&mut Report, &[u8]),
    ) {
        let is_closed = AtomicBool::new(false);
        let progress = report.console.progress.clone();
        let mut handle = |task: usize, event: Event| {
            match event {
                Event::Results(results) => take_results(report, &results),
                Event::Errors(errors) => errors.iter().for_each(|error| report.error(error)),
                Event::SharedError(error) => report.shared_error(&error, task),
                Event::Failure(error) => report.failure(&error),
                Event::Warnings(warnings) => report.warnings(&warnings, false),
                Event::Findings(findings) => report.findings(&findings),
            }
            is_closed.store(report.console.is_closed() && !self.must_finish, Relaxed);
        };
        let work = |worker: &mut W, (task, documents): (usize, Task<'_>), send: &mut dyn FnMut(Event)| {
            let mut sink = Sink { out: Vec::new(), task, errors: Vec::new(), send, is_closed: &is_closed };
            for document in documents.documents().take_while(|_| !is_closed.load(Relaxed)) {
                if let Err(error) = document.and_then(|document| worker(&document, &mut sink)) {
                    sink.event(Event::Failure(error));
                }
            }
            sink.flush();
        };
        let tasks = Mutex::new(self.corpus.tasks().enumerate().take_while(|_| !is_closed.load(Relaxed)));
        let threads = self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        std::thread::scope(|scope| {
            let (_is_running, ends) = mpsc::channel::<()>();
            if std::io::stderr().is_terminal() && !(self.prints_results && std::io::stdout().is_terminal()) {
                scope.spawn(move || self.show_progress(&progress, &ends));
            }
            // Each task has a channel, and the channels are queued in the order of the tasks.
            let (queue, turns) = mpsc::sync_channel(threads * TASKS_AHEAD_PER_THREAD);
            let spawn = |_| {
                let queue = queue.clone();
                let tasks = &tasks;
                let work = &work;
                let new_worker = &new_worker;
                let next = move || {
                    let mut tasks = tasks.lock().unwrap_or_else(PoisonError::into_inner);
                    let task = tasks.next()?;
                    let (sender, receiver) = mpsc::sync_channel(EVENTS_AHEAD);
                    queue.send((task.0, receiver)).ok().map(|()| (task, sender))
                };
                let run = move || {
                    let mut worker = new_worker();
                    std::iter::from_fn(next)
                        .for_each(|(task, sender)| work(&mut worker, task, &mut |event| drop(sender.send(event))));
                };
                std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, run).ok()
            };
            if threads > 1 && (0..threads).map_while(spawn).count() > 0 {
                drop(queue);
                turns.into_iter().for_each(|(task, events)| events.into_iter().for_each(|event| handle(task, event)));
            } else {
                let mut worker = new_worker();
                let mut tasks = tasks.lock().unwrap_or_else(PoisonError::into_inner);
                tasks
                    .by_ref()
                    .for_each(|(index, task)| work(&mut worker, (index, task), &mut |event| handle(index, event)));
            }
        });
    }

    /// Returns when the other end of `ends` is dropped.
    fn show_progress(&self, bar: &ProgressBar, ends: &mpsc::Receiver<()>) {
        let goes_on = |pause| ends.recv_timeout(pause) == Err(mpsc::RecvTimeoutError::Timeout);
        if goes_on(LONG_RUN) {
            let style = ProgressStyle::with_template("{spinner} {wide_bar} file {pos} of {len}, {elapsed}");
            bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            bar.set_draw_target(ProgressDrawTarget::stderr());
            while goes_on(Duration::from_millis(100)) {
                let (opened, known) = self.corpus.progress();
                bar.set_length(known);
                bar.set_position(opened);
                bar.tick();
            }
            bar.finish_and_clear();
        }
    }
}
