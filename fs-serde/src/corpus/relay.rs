//! Finding a document's words on one thread while another works on them.
//!
//! A corpus of one large file has nothing else for a second core to do.

use std::sync::mpsc::{self, Receiver, Sender};

use tei_fs_core::Result;

use super::Word;
use super::matches::Matches;
use super::run::{Chunk, STACK_SIZE, Sink};

const WORDS_PER_LOT: usize = 2048;
/// The finder is always exactly so many lots ahead, so the order of the events does not depend on timing.
const LOTS_AHEAD: usize = 3;

/// Some words on their way to the helper, or back with what it has made of them.
#[derive(Default)]
struct Lot<'d> {
    /// They are dropped by the thread that made them, whose core has their analyses in its cache.
    words: Vec<Word<'d>>,
    results: Vec<Chunk>,
}

impl Lot<'_> {
    fn deliver<T: Send + 'static>(&mut self, sink: &mut Sink<'_, T>) {
        self.words.clear();
        for chunk in self.results.drain(..) {
            sink.forward(chunk);
        }
    }
}

#[doc(hidden)]
impl<'d> Matches<'d> {
    /// [`each_word`](Self::each_word), but `take` runs on another thread if the run has one to spare. A fault
    /// may then be reported some thousand words early.
    pub fn each_word_in_relay<T: Send + 'static>(
        &mut self,
        sink: &mut Sink<'_, T>,
        mut take: impl FnMut(&Word<'d>, &mut Sink<'_, T>) + Send,
    ) -> Result<()> {
        if self.has_spare_thread
            && let Some(outcome) = self.with_helper(sink, &mut take)
        {
            return outcome;
        }
        self.each_word(sink, |word, _, sink| take(word, sink))
    }

    /// `None` if no thread can be started.
    fn with_helper<T: Send + 'static>(
        &mut self,
        sink: &mut Sink<'_, T>,
        take: &mut (impl FnMut(&Word<'d>, &mut Sink<'_, T>) + Send),
    ) -> Option<Result<()>> {
        let (to_helper, found_lots) = mpsc::channel::<Lot<'d>>();
        let (to_finder, finished_lots) = mpsc::channel();
        let is_stopped = sink.stop_flag();
        let task = sink.task();
        let help = move || {
            for mut lot in found_lots {
                let mut keep = |chunk| lot.results.push(chunk);
                let mut own_sink = Sink::new(&mut keep, is_stopped, task);
                for word in &lot.words {
                    take(word, &mut own_sink);
                }
                own_sink.flush();
                drop(to_finder.send(lot));
            }
        };
        // If the helper panics, the channels only fail. The scope then passes the panic on.
        std::thread::scope(|scope| {
            std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, help).ok()?;
            Some(self.find_lots(sink, to_helper, &finished_lots))
        })
    }

    fn find_lots<T: Send + 'static>(
        &mut self,
        sink: &mut Sink<'_, T>,
        to_helper: Sender<Lot<'d>>,
        finished_lots: &Receiver<Lot<'d>>,
    ) -> Result<()> {
        for _ in 0..LOTS_AHEAD {
            drop(to_helper.send(Lot::default()));
        }
        let mut lot = Lot::default();
        let outcome = self.each_word(sink, |word, _, sink| {
            lot.words.push(word.clone());
            if lot.words.len() == WORDS_PER_LOT {
                drop(to_helper.send(std::mem::take(&mut lot)));
                lot = finished_lots.recv().unwrap_or_default();
                lot.deliver(sink);
            }
        });
        drop(to_helper.send(lot));
        drop(to_helper);
        for mut lot in finished_lots {
            lot.deliver(sink);
        }
        outcome
    }
}
