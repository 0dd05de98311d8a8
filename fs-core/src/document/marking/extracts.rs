//! Small tables that hold one word each, so that reading a word after an edit does not read the whole file.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::Result;
use crate::file::{ElementTable, Source, TableBuilder};
use crate::markup::Nesting;
use crate::place::LineColumn;
use crate::xml::{ElementKey, EndTag, Handler, Tag};

/// One extract takes about as much memory as the table of so many bytes of a file.
const BYTES_PER_EXTRACT: usize = 4096;

/// The extracts that have been made since the last edit. Words borrow them, so none can go before the next.
#[derive(Default)]
pub(in crate::document) struct Extracts {
    count: AtomicUsize,
    first: OnceLock<Box<Shelf>>,
}

/// Room for some extracts. The next shelf has twice as much.
struct Shelf {
    tables: Vec<OnceLock<ElementTable>>,
    next: OnceLock<Box<Shelf>>,
}

impl Clone for Extracts {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Extracts {
    /// Whether they have cost as much as a table of the whole file would, which then serves all further words.
    pub(super) fn are_enough(&self, source: &Source) -> bool {
        let bytes = source.text.as_str().len() + source.edits.patches.len() * size_of::<ElementKey>();
        self.count.load(Ordering::Relaxed) > 16 + bytes / BYTES_PER_EXTRACT
    }

    pub(super) fn keep(&self, table: ElementTable) -> &ElementTable {
        let mut index = self.count.fetch_add(1, Ordering::Relaxed);
        let mut place = &self.first;
        let mut room = 1;
        loop {
            let shelf = place.get_or_init(|| {
                Box::new(Shelf { tables: (0..room).map(|_| OnceLock::new()).collect(), next: OnceLock::new() })
            });
            if index < room {
                return shelf.tables[index].get_or_init(|| table);
            }
            index -= room;
            room *= 2;
            place = &shelf.next;
        }
    }
}

struct Extractor<'s> {
    source: &'s Source,
    builder: TableBuilder,
    nesting: Nesting,
    /// The depth at which to pause, when only a start tag is wanted.
    pause_at: Option<usize>,
}

/// A table with the start tags of the `ancestors`, outermost first, and in the last of them the `elements`.
pub(super) fn extract(source: &Source, ancestors: &[ElementKey], elements: &[ElementKey]) -> Result<ElementTable> {
    let builder = TableBuilder::for_extract(&source.text);
    let mut extractor = Extractor { source, builder, nesting: Nesting::default(), pause_at: None };
    for &ancestor in ancestors {
        extractor.pause_at = Some(extractor.nesting.depth() + 1);
        source.visit(ancestor, &mut extractor)?;
    }
    extractor.pause_at = None;
    for &element in elements {
        source.visit(element, &mut extractor)?;
    }
    for _ in ancestors {
        extractor.end(&EndTag { range: 0..0 })?;
    }
    Ok(extractor.builder.table)
}

impl Handler for Extractor<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &self.source.limits)?;
        self.builder.open(tag, role, &self.nesting);
        Ok(())
    }

    fn text(&mut self, text: &str, _: usize, _: LineColumn) {
        self.builder.text(text);
    }

    fn end(&mut self, _: &EndTag) -> Result<()> {
        self.builder.close(self.nesting.depth())?;
        self.nesting.leave();
        Ok(())
    }

    fn wants_pause(&self) -> bool {
        self.pause_at == Some(self.nesting.depth())
    }
}
