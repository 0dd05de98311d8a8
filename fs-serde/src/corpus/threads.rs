//! Handing a corpus's tasks out to threads, and taking their results back in order.
//!
//! Each task has a channel of its own. The channels are queued in the order of the tasks, and one thread reads
//! each to its end. Both the queue and the channels are bounded, and so is the memory.

use std::num::NonZeroUsize;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};

use tei_fs_core::Result;

use super::run::{Chunk, Event, Run, STACK_SIZE, Sink, events_in};
use super::{Corpus, Task};
use crate::Document;

/// How many chunks a task may be ahead of the reader.
const CHUNKS_AHEAD: usize = 128;
const TASKS_AHEAD_PER_THREAD: usize = 2;
/// More jobs than this would only use up the memory for their stacks.
const MOST_THREADS: usize = 1024;

/// Does the task with this number, and sends its chunks.
type Worker<'a> = Box<dyn FnMut(usize, Task<'_>, &mut dyn FnMut(Chunk)) + 'a>;

impl Corpus {
    /// Does any work on each document, on every core. The results arrive in the order of the text.
    ///
    /// Each thread makes one worker, which gets its documents in order. An error that a worker returns
    /// becomes a [failure](Event::Failure), and the run goes on with the next document.
    ///
    /// ```
    /// use tei_fs::Document;
    /// use tei_fs::corpus::{Corpus, Sink};
    ///
    /// let corpus = Corpus::open(["../examples/data/text.xml", "../examples/data/msd.xml"])?;
    /// let lengths = corpus.run(|| {
    ///     |document: &Document, sink: &mut Sink<usize>| {
    ///         sink.push(document.words().count());
    ///         Ok(())
    ///     }
    /// });
    /// assert_eq!(lengths.collect::<Result<Vec<_>, _>>()?, [19, 3]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn run<T, W>(&self, new_worker: impl Fn() -> W + Send + Sync + 'static) -> Run<T>
    where
        T: Send + 'static,
        W: FnMut(&Document, &mut Sink<'_, T>) -> Result<()>,
    {
        let corpus = self.clone();
        Run::spawn(move |sink| {
            corpus.gather(sink, new_worker, |_, item, sink| sink.push(item));
        })
    }

    /// Runs workers on all documents, and gives `take` each of their items in order, with the number of its
    /// task. Their messages go on to `sink`. Returns how many errors there were.
    pub(super) fn gather<P, T, W>(
        &self,
        sink: &mut Sink<'_, T>,
        new_worker: impl Fn() -> W + Sync,
        mut take: impl FnMut(usize, P, &mut Sink<'_, T>),
    ) -> usize
    where
        P: Send + 'static,
        T: Send + 'static,
        W: FnMut(&Document, &mut Sink<'_, P>) -> Result<()>,
    {
        let is_stopped = sink.stop_flag();
        let new_task_worker = || -> Worker<'_> {
            let mut worker = new_worker();
            Box::new(move |number, task, send| do_task(&mut worker, task, Sink::new(send, is_stopped, number)))
        };
        let mut errors = 0;
        self.in_order(is_stopped, &new_task_worker, &mut |task, chunk| {
            for event in events_in::<P>(chunk) {
                errors += usize::from(matches!(event, Event::Fault(_) | Event::Failure(_)));
                match event.into_item() {
                    Ok(item) => take(task, item, sink),
                    Err(message) => sink.report(message),
                }
            }
            sink.flush();
        });
        errors
    }

    /// How many threads a run may keep busy.
    #[doc(hidden)]
    pub fn thread_count(&self) -> usize {
        let wanted = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        wanted.map_or(1, NonZeroUsize::get).min(MOST_THREADS)
    }

    fn in_order<'a>(
        &self,
        is_stopped: &AtomicBool,
        new_worker: &(dyn Fn() -> Worker<'a> + Sync),
        take: &mut dyn FnMut(usize, Chunk),
    ) {
        let tasks = Tasks { remaining: Mutex::new(Box::new(self.tasks().enumerate())), is_stopped };
        let threads = self.thread_count();
        if threads > 1 {
            tasks.do_on_threads(threads, new_worker, take);
        }
        // This also serves where no thread could be started.
        tasks.do_here(new_worker, take);
    }
}

fn do_task<T: Send + 'static>(
    worker: &mut impl FnMut(&Document, &mut Sink<'_, T>) -> Result<()>,
    task: Task<'_>,
    mut sink: Sink<'_, T>,
) {
    for document in task.documents() {
        if !sink.goes_on() {
            break;
        }
        if let Err(error) = document.and_then(|document| worker(&document, &mut sink)) {
            sink.report(Event::Failure(error));
        }
    }
    sink.flush();
}

/// The tasks that no thread has taken yet, each with its number.
struct Tasks<'c> {
    remaining: Mutex<Box<dyn Iterator<Item = (usize, Task<'c>)> + Send + 'c>>,
    is_stopped: &'c AtomicBool,
}

/// A task's number, and the channel of its results.
type Turn = (usize, Receiver<Chunk>);

impl<'c> Tasks<'c> {
    fn goes_on(&self) -> bool {
        !self.is_stopped.load(Relaxed)
    }

    fn do_here<'a>(&self, new_worker: &dyn Fn() -> Worker<'a>, take: &mut dyn FnMut(usize, Chunk)) {
        let mut remaining = self.remaining.lock().unwrap_or_else(PoisonError::into_inner);
        let mut worker = None;
        while self.goes_on()
            && let Some((number, task)) = remaining.next()
        {
            worker.get_or_insert_with(new_worker)(number, task, &mut |chunk| take(number, chunk));
        }
    }

    fn do_on_threads<'a>(
        &self,
        count: usize,
        new_worker: &(dyn Fn() -> Worker<'a> + Sync),
        take: &mut dyn FnMut(usize, Chunk),
    ) {
        std::thread::scope(|scope| {
            let (queue, turns) = mpsc::sync_channel(count * TASKS_AHEAD_PER_THREAD);
            let mut threads = Vec::new();
            for _ in 0..count {
                let queue = queue.clone();
                let builder = std::thread::Builder::new().stack_size(STACK_SIZE);
                match builder.spawn_scoped(scope, move || self.work(new_worker(), &queue)) {
                    Ok(thread) => threads.push(thread),
                    Err(_) => break,
                }
            }
            drop(queue);
            for (number, chunks) in turns {
                for chunk in chunks {
                    take(number, chunk);
                }
                if !self.goes_on() {
                    break;
                }
            }
            for thread in threads {
                if let Err(panic) = thread.join() {
                    std::panic::resume_unwind(panic);
                }
            }
        });
    }

    fn work(&self, mut worker: Worker<'_>, queue: &SyncSender<Turn>) {
        while let Some((number, task, sender)) = self.take_turn(queue) {
            // The guard is dropped before the sender, so the reader does not go past a task that has panicked.
            let _guard = StopOnPanic(self.is_stopped);
            worker(number, task, &mut |chunk| drop(sender.send(chunk)));
        }
    }

    /// Takes the next task and queues its channel. Both happen under one lock, which keeps the queue in order.
    fn take_turn(&self, queue: &SyncSender<Turn>) -> Option<(usize, Task<'c>, SyncSender<Chunk>)> {
        let mut remaining = self.remaining.lock().ok()?;
        if !self.goes_on() {
            return None;
        }
        let (number, task) = remaining.next()?;
        let (sender, receiver) = mpsc::sync_channel(CHUNKS_AHEAD);
        queue.send((number, receiver)).ok()?;
        Some((number, task, sender))
    }
}

struct StopOnPanic<'a>(&'a AtomicBool);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Relaxed);
        }
    }
}
