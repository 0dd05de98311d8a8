//! Following a run of the library, for whoever takes its results and its messages.

use std::task::Poll;
use std::time::Duration;

use tei_fs::corpus::{Event, Run};

/// The longest that a listener waits to be asked whether it goes on.
const PAUSE: Duration = Duration::from_millis(100);

/// The terminal, or a file together with the program that has asked for it.
pub trait Listener {
    fn results(&mut self, bytes: &[u8]);

    /// Takes any event but an item.
    fn message(&mut self, message: Event<()>);

    /// Whether more is wanted. It is asked several times a second, so it may also show progress.
    fn goes_on(&mut self) -> bool;
}

/// Passes a run's items to `take` and its messages to the listener, for as long as that goes on.
pub fn follow<T: Send + 'static, L: Listener + ?Sized>(
    mut run: Run<T>,
    listener: &mut L,
    mut take: impl FnMut(T, &mut L),
) {
    while listener.goes_on() {
        match run.next_event(PAUSE) {
            Poll::Pending => {}
            Poll::Ready(None) => return,
            Poll::Ready(Some(event)) => match event.into_item() {
                Ok(item) => take(item, listener),
                Err(message) => listener.message(message),
            },
        }
    }
}

/// [`follow`] for a run whose items are pieces of output.
pub fn print(run: Run<Vec<u8>>, listener: &mut dyn Listener) {
    follow(run, listener, |piece, listener| listener.results(&piece));
}
