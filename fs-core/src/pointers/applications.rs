//! The limit on how often an `xi:include` is applied.
//!
//! Each of many words may include one small file, which includes another. So the limit grows with the
//! number of includes that are written. Includes that double at each level outgrow it at once.

use foldhash::HashMap;

use crate::error::Result;
use crate::file::Source;
use crate::limits::exceeded;
use crate::xml::ElementKey;

/// How often an include may be applied on average, and how often any one may be to start with.
const MOST_ON_AVERAGE: usize = 256;
/// How much more often one include may be applied for each other one that has been met.
const MORE_FOR_EACH_OTHER: usize = 16;

#[derive(Default)]
pub(crate) struct Applications {
    /// By the identity of the including file, and the packed key of the include there.
    counts: HashMap<(u64, u64), usize>,
    total: usize,
}

impl Applications {
    /// Counts one more application of the include at `key`, and fails if that is one too many.
    pub fn count(&mut self, source: &Source, key: ElementKey) -> Result<()> {
        let count = self.counts.entry((source.identity.key(), key.packed())).or_default();
        *count += 1;
        let count = *count;
        self.total += 1;
        let most_for_one = MOST_ON_AVERAGE + MORE_FOR_EACH_OTHER * (self.counts.len() - 1);
        let error = if count > most_for_one {
            exceeded("the number of times that one `xi:include` is applied", most_for_one)
        } else if self.total > MOST_ON_AVERAGE * self.counts.len() {
            exceeded("the average number of times that each `xi:include` is applied", MOST_ON_AVERAGE)
        } else {
            return Ok(());
        };
        Err(error.at(source.text.position(key.offset())).in_file(&source.file))
    }
}
