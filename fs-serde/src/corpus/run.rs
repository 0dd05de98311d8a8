//! Work that goes on in the background, and whose results arrive in the order of the text.

use std::any::Any;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::task::Poll;
use std::thread::JoinHandle;
use std::time::Duration;

use tei_fs_core::{Error, Result, Warning};

/// A sink passes its events on when it has this many.
const EVENTS_PER_CHUNK: usize = 256;
/// How many chunks may wait for the reader of a run.
const CHUNKS_AHEAD: usize = 4;
/// As much as a main thread has, so that a worker can recurse as deeply.
pub(super) const STACK_SIZE: usize = 8 << 20;

/// A `Vec<Event<T>>`. Its type is hidden so that the code of threads and channels is compiled only once.
pub(super) type Chunk = Box<dyn Any + Send>;

pub(super) fn events_in<T: 'static>(chunk: Chunk) -> Vec<Event<T>> {
    *chunk.downcast().expect("a sink and its reader have the same type of item")
}

/// One thing that a [`Run`] has to say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event<T> {
    /// A result.
    Item(T),
    /// A structure or an analysis is wrong. A word with such an analysis still gets its row, after this.
    Fault(Error),
    /// A file or a declaration cannot be read, so some results are missing.
    Failure(Error),
    /// Something odd in one document. [`Warning::absorb`] joins those that have one cause.
    Warning(Warning),
    /// A remark on the run as a whole, such as that a column has stayed empty. Notes come last.
    Note(Warning),
}

impl<T> Event<T> {
    /// The item, or else the same message as an event of another type.
    #[doc(hidden)]
    #[allow(clippy::result_large_err, reason = "it is the event that was passed in, and no larger")]
    pub fn into_item<U>(self) -> Result<T, Event<U>> {
        match self {
            Self::Item(item) => Ok(item),
            Self::Fault(error) => Err(Event::Fault(error)),
            Self::Failure(error) => Err(Event::Failure(error)),
            Self::Warning(warning) => Err(Event::Warning(warning)),
            Self::Note(note) => Err(Event::Note(note)),
        }
    }

    /// What an iterator yields for this event. A warning or a note goes into `warnings` instead.
    pub(super) fn into_result(self, warnings: &mut Vec<Warning>) -> Option<Result<T>> {
        match self {
            Self::Item(item) => return Some(Ok(item)),
            Self::Fault(error) | Self::Failure(error) => return Some(Err(error)),
            Self::Note(note) => warnings.push(note),
            Self::Warning(warning) => add_warning(warnings, warning),
        }
        None
    }
}

fn add_warning(warnings: &mut Vec<Warning>, warning: Warning) {
    for known in warnings.iter_mut() {
        if known.absorb(&warning) {
            return;
        }
    }
    warnings.push(warning);
}

/// Where a worker of [`Corpus::run`](super::Corpus::run) puts what it has to say.
pub struct Sink<'a, T> {
    pending: Vec<Event<T>>,
    send: &'a mut dyn FnMut(Chunk),
    is_stopped: &'a AtomicBool,
    task: usize,
}

impl<'a, T: Send + 'static> Sink<'a, T> {
    pub(super) fn new(send: &'a mut dyn FnMut(Chunk), is_stopped: &'a AtomicBool, task: usize) -> Self {
        Self { pending: Vec::new(), send, is_stopped, task }
    }

    /// Adds a result. Results are passed on some hundreds at a time, so call [`flush`](Self::flush) after a
    /// large one.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.report(Event::Item(item));
    }

    /// Adds any event, such as a fault or a warning.
    #[inline]
    pub fn report(&mut self, event: Event<T>) {
        self.pending.push(event);
        if self.pending.len() >= EVENTS_PER_CHUNK {
            self.flush();
        }
    }

    /// Passes on all that has been added. It waits if the work is far ahead of its reader.
    pub fn flush(&mut self) {
        if !self.pending.is_empty() {
            (self.send)(Box::new(std::mem::take(&mut self.pending)));
        }
    }

    /// Whether the run is still wanted. Ask often, and return when it is not.
    #[inline]
    pub fn goes_on(&self) -> bool {
        !self.is_stopped.load(Relaxed)
    }

    /// The number of the task at hand, counted in the order of the text.
    #[doc(hidden)]
    pub fn task(&self) -> usize {
        self.task
    }

    /// Passes on what another sink has collected.
    pub(super) fn forward(&mut self, chunk: Chunk) {
        self.flush();
        (self.send)(chunk);
    }

    pub(super) fn report_all(&mut self, events: Vec<Event<T>>) {
        for event in events {
            self.report(event);
        }
    }

    pub(super) fn warn(&mut self, warnings: &[Warning]) {
        for warning in warnings {
            self.report(Event::Warning(warning.clone()));
        }
    }

    pub(super) fn stop_flag(&self) -> &'a AtomicBool {
        self.is_stopped
    }
}

/// The results of work on a corpus, in the order of the text.
///
/// The work goes on in the background, and stays only a little ahead of the reader, so memory is bounded.
/// Dropping a run does not wait. Its threads stop at their next word, or when the file that they are opening
/// has been read.
///
/// As an iterator it yields each result, and an error for each faulty analysis or unreadable file. It goes on
/// after an error. Look at its [`warnings`](Self::warnings) at the end.
///
/// ```
/// let corpus = tei_fs::corpus::Corpus::open(["../examples/data/text.xml"])?;
/// let mut rows = corpus.query().rows(["text", "lema"])?;
/// assert_eq!(rows.by_ref().collect::<Result<Vec<_>, _>>()?.len(), 19);
/// assert!(rows.warnings()[0].message().contains("`lema`"));
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[must_use = "a run stops when it is dropped"]
pub struct Run<T> {
    arrived: std::vec::IntoIter<Event<T>>,
    /// `None` when the work has ended.
    background: Option<Background>,
    warnings: Vec<Warning>,
}

impl<T: Send + 'static> Run<T> {
    pub(super) fn spawn(work: impl FnOnce(&mut Sink<'_, T>) + Send + 'static) -> Self {
        let started = Background::spawn(Box::new(move |send, is_stopped| {
            let mut sink = Sink::new(send, is_stopped, 0);
            work(&mut sink);
            sink.flush();
        }));
        let mut run = Self { arrived: Vec::new().into_iter(), background: None, warnings: Vec::new() };
        match started {
            Ok(background) => run.background = Some(background),
            Err(error) => run.arrived = vec![Event::Failure(error.into())].into_iter(),
        }
        run
    }

    /// The next event, or `None` at the end. It is pending if none arrives in time, so that a program can
    /// show its progress or heed an interrupt.
    ///
    /// # Panics
    /// If a worker has panicked.
    pub fn next_event(&mut self, timeout: Duration) -> Poll<Option<Event<T>>> {
        loop {
            if let Some(event) = self.arrived.next() {
                return Poll::Ready(Some(event));
            }
            let Some(background) = &mut self.background else { return Poll::Ready(None) };
            match std::task::ready!(background.receive(timeout)) {
                Some(chunk) => self.arrived = events_in(chunk).into_iter(),
                None => self.background = None,
            }
        }
    }

    /// The warnings and notes that iterating has passed so far, one for each cause.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl<T: Send + 'static> Iterator for Run<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        loop {
            if let Poll::Ready(event) = self.next_event(Duration::MAX)
                && let Some(result) = event?.into_result(&mut self.warnings)
            {
                return Some(result);
            }
        }
    }
}

impl<T> fmt::Debug for Run<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}

/// The thread behind a run.
struct Background {
    chunks: Receiver<Chunk>,
    is_stopped: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

/// It is given the way to send a chunk, and the flag that asks it to stop.
type Work = Box<dyn FnOnce(&mut dyn FnMut(Chunk), &AtomicBool) + Send>;

impl Background {
    fn spawn(work: Work) -> std::io::Result<Self> {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        let is_stopped = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&is_stopped);
        // Sending fails only when the run has been dropped, which the flag tells the work.
        let run = move || work(&mut |chunk| drop(sender.send(chunk)), &flag);
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run)?;
        Ok(Self { chunks, is_stopped, thread: Some(thread) })
    }

    fn receive(&mut self, timeout: Duration) -> Poll<Option<Chunk>> {
        match self.chunks.recv_timeout(timeout) {
            Ok(chunk) => Poll::Ready(Some(chunk)),
            Err(RecvTimeoutError::Timeout) => Poll::Pending,
            Err(RecvTimeoutError::Disconnected) => {
                // Results that a panic has cut short must not pass for whole.
                if let Some(Err(panic)) = self.thread.take().map(JoinHandle::join) {
                    std::panic::resume_unwind(panic);
                }
                Poll::Ready(None)
            }
        }
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.is_stopped.store(true, Relaxed);
    }
}
