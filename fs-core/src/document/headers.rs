//! What the headers that a stream has passed declare, with the nearest first.

/// Items, each with the depth of the `TEI` or `teiCorpus` whose header it is in.
pub(super) struct Headers<T> {
    /// Innermost last.
    open: Vec<(usize, T)>,
    /// Those of texts that have ended. They count where no open header says otherwise.
    closed: Vec<T>,
}

impl<T> Default for Headers<T> {
    fn default() -> Self {
        Self { open: Vec::new(), closed: Vec::new() }
    }
}

impl<T> Headers<T> {
    pub fn push(&mut self, text_depth: usize, item: T) {
        self.open.push((text_depth, item));
    }

    /// Ends the text at this depth, and says whether its header had anything. An item that repeats
    /// an earlier one is dropped, so that memory does not grow with the number of texts.
    pub fn close(&mut self, text_depth: usize, repeats: impl Fn(&T, &T) -> bool) -> bool {
        let own = self.open.split_off(self.open.partition_point(|&(depth, _)| depth < text_depth));
        let had_items = !own.is_empty();
        for (_, item) in own {
            if !self.closed.iter().any(|known| repeats(known, &item)) {
                self.closed.push(item);
            }
        }
        had_items
    }

    /// The items of each open header, nearest first, and then those of the closed ones.
    pub fn groups(&self) -> impl Iterator<Item = Vec<&T>> {
        let open =
            self.open.chunk_by(|a, b| a.0 == b.0).rev().map(|group| group.iter().map(|(_, item)| item).collect());
        open.chain([self.closed.iter().collect()])
    }
}
