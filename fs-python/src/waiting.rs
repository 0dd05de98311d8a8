//! Waiting for long work without the interpreter's lock, and with an ear for Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::Poll;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use tei_fs::Error;
use tei_fs::corpus::{Event, Run};

use crate::messages::{OnFault, Warnings, raised};

/// How long we wait before we look for a signal.
const PATIENCE: Duration = Duration::from_millis(100);
/// As much as a main thread has.
const STACK_SIZE: usize = 8 << 20;

/// Locks a mutex. If it has to wait, other Python threads go on meanwhile, and one of them may hold it.
pub fn lock<'m, T>(py: Python<'_>, mutex: &'m Mutex<T>) -> MutexGuard<'m, T> {
    mutex.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
}

/// Does work that cannot be stopped, on a thread of its own. After Ctrl-C it runs to its end unseen.
pub fn interruptibly<T: Send + 'static>(py: Python<'_>, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(move || drop(sender.send(work())))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                let panic = thread.join().expect_err("work that does not panic sends its result");
                std::panic::resume_unwind(panic);
            }
        }
    }
}

/// What the taker of an item says.
#[derive(Clone, Copy, PartialEq)]
pub enum Appetite {
    More,
    Enough,
}

/// Reads a run for Python: it passes on the items, raises the errors and collects the warnings.
pub struct Reader<T> {
    /// `None` after the end or an error.
    run: Option<Run<T>>,
    on_fault: OnFault,
    pub warnings: Warnings,
}

impl<T: Send + 'static> Reader<T> {
    pub fn new(run: Run<T>, on_fault: OnFault) -> Self {
        Self { run: Some(run), on_fault, warnings: Warnings::default() }
    }

    /// Passes on items until `take` has enough or the run ends.
    pub fn read(&mut self, py: Python<'_>, mut take: impl FnMut(T) -> Appetite + Send) -> PyResult<()> {
        loop {
            match py.detach(|| self.read_for_a_while(&mut take)) {
                Ok(Poll::Ready(())) => return Ok(()),
                Ok(Poll::Pending) => py.check_signals()?,
                Err(error) => {
                    self.run = None;
                    return Err(raised(&error));
                }
            }
        }
    }

    fn read_for_a_while(&mut self, take: &mut impl FnMut(T) -> Appetite) -> Result<Poll<()>, Error> {
        /// Asking for the time costs as much as a row does.
        const EVENTS_PER_LOOK: usize = 64;

        let Some(run) = &mut self.run else { return Ok(Poll::Ready(())) };
        let start = Instant::now();
        while start.elapsed() < PATIENCE {
            for _ in 0..EVENTS_PER_LOOK {
                match run.next_event(PATIENCE / EVENTS_PER_LOOK as u32) {
                    Poll::Pending => {}
                    Poll::Ready(None) => {
                        self.run = None;
                        return Ok(Poll::Ready(()));
                    }
                    Poll::Ready(Some(Event::Item(item))) => {
                        if take(item) == Appetite::Enough {
                            return Ok(Poll::Ready(()));
                        }
                    }
                    Poll::Ready(Some(event)) => heed(event, self.on_fault, &mut self.warnings)?,
                }
            }
        }
        Ok(Poll::Pending)
    }

    /// All the items that are left. The warnings are not issued.
    pub fn collect(&mut self, py: Python<'_>) -> PyResult<Vec<T>> {
        let mut items = Vec::new();
        self.read(py, |item| {
            items.push(item);
            Appetite::More
        })?;
        Ok(items)
    }

    /// The one result of a run that has just one, after its warnings have been issued.
    pub fn only_item(mut self, py: Python<'_>) -> PyResult<T> {
        let item = self.collect(py)?.pop();
        self.warnings.issue(py)?;
        Ok(item.expect("a run that does not fail has its result"))
    }
}

/// Takes in an event that is no item. Fails if Python is to raise it.
pub fn heed<T>(event: Event<T>, on_fault: OnFault, warnings: &mut Warnings) -> Result<(), Error> {
    match event {
        Event::Fault(fault) if on_fault == OnFault::Warn => warnings.add_fault(fault),
        Event::Fault(error) | Event::Failure(error) => return Err(error),
        Event::Warning(warning) => warnings.add(warning),
        Event::Note(note) => warnings.add_note(note),
        _ => {}
    }
    Ok(())
}

/// Every event of a run, errors too.
pub fn all_events<T: Send + 'static>(py: Python<'_>, mut run: Run<T>) -> PyResult<Vec<Event<T>>> {
    let mut events = Vec::new();
    loop {
        let run = &mut run;
        match py.detach(move || run.next_event(PATIENCE)) {
            Poll::Ready(Some(event)) => events.push(event),
            Poll::Ready(None) => return Ok(events),
            Poll::Pending => {}
        }
        py.check_signals()?;
    }
}
