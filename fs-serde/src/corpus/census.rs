//! Counting the words that fill each column, for a [`Description`].
//!
//! Each document is counted by itself, and the counts are merged in the order of the text. So the examples do
//! not depend on the threads.

use foldhash::HashMap;
use tei_fs_core::Result;

use super::cells::{self, Cells, FIRST_COLUMNS, Group, MOST_REMEMBERED, MsdCache, TagCache, headings};
use super::describe::{ColumnSummary, Description};
use super::matches::Matches;
use super::run::Sink;
use super::{Columns, Word};

/// Bounds the memory where the names of features are data, and differ from word to word.
pub(super) const MOST_COLUMNS: usize = 2000;
const MOST_EXAMPLES: usize = 5;
/// In characters.
const LONGEST_EXAMPLE: usize = 80;
/// In bytes.
const LONGEST_SENTENCE: usize = 400;
/// The paths that are worth knowing of, though they are no attribute.
const OTHER_PATHS: [&str; 3] = ["dep.rel", "dep.head", "in.TEI.title"];

/// The kinds of column, in the order in which they are listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Section {
    First,
    Own(Group),
    Other,
    Around,
}

/// The index of a column in its census.
type Slot = usize;

#[derive(Default)]
pub(super) struct Census {
    /// It has no columns yet.
    totals: Description,
    columns: Vec<(Section, ColumnSummary)>,
    slots: HashMap<Section, HashMap<String, Slot>>,
    has_left_out_columns: bool,
}

impl Census {
    /// Counts one document, and sends its census.
    pub fn take(words: &mut Matches<'_>, sink: &mut Sink<'_, Self>) -> Result<()> {
        let mut counter = Counter::new()?;
        counter.census.totals.files = u64::from(words.document.0.is_first_stretch());
        let outcome = words.each_word(sink, |word, _, _| counter.count(word));
        sink.push(counter.census);
        sink.flush();
        outcome
    }

    /// `None` if the column is new, and there is no room for it.
    fn slot(&mut self, section: Section, name: &str) -> Option<Slot> {
        let slots = self.slots.entry(section).or_default();
        if let Some(&slot) = slots.get(name) {
            return Some(slot);
        }
        if self.columns.len() >= MOST_COLUMNS {
            self.has_left_out_columns = true;
            return None;
        }
        slots.insert(name.to_owned(), self.columns.len());
        self.columns.push((section, ColumnSummary { name: name.to_owned(), filled: 0, examples: Vec::new() }));
        Some(self.columns.len() - 1)
    }

    /// Notes a cell as an example, without counting a word.
    fn see(&mut self, section: Section, name: &str, cell: &str) -> Option<Slot> {
        if cell.is_empty() {
            return None;
        }
        let slot = self.slot(section, name)?;
        add_example(&mut self.columns[slot].1.examples, cell);
        Some(slot)
    }

    fn count(&mut self, slots: &[Slot]) {
        for &slot in slots {
            self.columns[slot].1.filled += 1;
        }
    }

    fn count_cell(&mut self, section: Section, name: &str, cell: &str) {
        let slot = self.see(section, name, cell);
        self.count(slot.as_slice());
    }

    pub fn merge(&mut self, later: Self) {
        if self.totals.words == 0 {
            later.totals.first_sentence.trim_end().clone_into(&mut self.totals.first_sentence);
        }
        self.totals.files += later.totals.files;
        self.totals.sentences += later.totals.sentences;
        self.totals.words += later.totals.words;
        self.has_left_out_columns |= later.has_left_out_columns;
        for (section, column) in later.columns {
            let Some(slot) = self.slot(section, &column.name) else { continue };
            let (_, known) = &mut self.columns[slot];
            known.filled += column.filled;
            for example in &column.examples {
                add_example(&mut known.examples, example);
            }
        }
    }

    pub fn has_left_out_columns(&self) -> bool {
        self.has_left_out_columns
    }

    pub fn into_description(mut self) -> Description {
        // The features that `msd` spells go together. The sort is stable, so the rest stay as they were met.
        self.columns.sort_by_key(|(section, column)| (*section, column.name.starts_with("msd.")));
        let mut own = Vec::new();
        for (section, column) in &self.columns {
            if let Section::Own(group) = section {
                own.push((*group, column.name.as_str()));
            }
        }
        let mut headings = headings(&own).into_iter();
        for (section, mut column) in self.columns {
            if matches!(section, Section::Own(_)) {
                column.name = headings.next().unwrap_or_default();
            }
            self.totals.columns.push(column);
        }
        self.totals
    }
}

fn add_example(examples: &mut Vec<String>, cell: &str) {
    if examples.len() >= MOST_EXAMPLES || examples.iter().any(|known| known == cell) {
        return;
    }
    let example = match cell.char_indices().nth(LONGEST_EXAMPLE) {
        Some((end, _)) => format!("{}…", &cell[..end]),
        None => cell.to_owned(),
    };
    if !examples.contains(&example) {
        examples.push(example);
    }
}

/// Takes the census of one document. It remembers which columns each tag and each pointer fills.
struct Counter {
    census: Census,
    /// The first columns, and then the other paths.
    named: Columns,
    msd: MsdCache,
    tags: TagCache<Vec<Slot>>,
    /// By the name of an attribute's column together with its value.
    attributes_around: HashMap<String, Vec<Slot>>,
    /// The last key of that map, for its memory.
    key: String,
    first_sentence_number: Option<usize>,
}

impl Counter {
    fn new() -> Result<Self> {
        Ok(Self {
            census: Census::default(),
            named: Columns::new(FIRST_COLUMNS.iter().chain(&OTHER_PATHS))?,
            msd: MsdCache::default(),
            tags: TagCache::default(),
            attributes_around: HashMap::default(),
            key: String::new(),
            first_sentence_number: None,
        })
    }

    fn count(&mut self, word: &Word<'_>) {
        self.add_to_first_sentence(word);
        let census = &mut self.census;
        census.totals.words += 1;
        census.totals.sentences += u64::from(word.ends_sentence());
        self.named.each_cell(word, |index, cell| match FIRST_COLUMNS.get(index) {
            Some(name) => census.count_cell(Section::First, name, cell),
            None => census.count_cell(Section::Other, OTHER_PATHS[index - FIRST_COLUMNS.len()], cell),
        });
        self.msd.each_attribute_cell(word, |name, cell| census.count_cell(Section::Own(Group::Attribute), name, cell));
        let slots = self.tags.get(word.analyses(), || see_analyses(census, word));
        census.count(slots);
        cells::each_surrounding(word, |element, attribute, value| self.count_around(word, element, attribute, value));
    }

    fn add_to_first_sentence(&mut self, word: &Word<'_>) {
        let number = *self.first_sentence_number.get_or_insert(word.sentence_number());
        let text = &mut self.census.totals.first_sentence;
        if number != word.sentence_number() || word.text().is_empty() || text.len() > LONGEST_SENTENCE {
            return;
        }
        text.push_str(word.text());
        if word.has_space_after() && !word.ends_sentence() {
            text.push(' ');
        }
        if text.len() > LONGEST_SENTENCE {
            text.truncate(text.floor_char_boundary(LONGEST_SENTENCE));
            // This makes it too long again, so no more is added.
            text.push_str(" […]");
        }
    }

    fn count_around(&mut self, word: &Word<'_>, element: &str, attribute: &str, value: &str) {
        self.key.clear();
        self.key.extend(["in.", element, ".", attribute]);
        let name_length = self.key.len();
        self.key.extend(["=", value]);
        if let Some(slots) = self.attributes_around.get(&self.key) {
            return self.census.count(slots);
        }
        let name = &self.key[..name_length];
        let mut slots = Vec::from_iter(self.census.see(Section::Around, name, value));
        // An id leads only to its own element, and the id of a target only repeats the pointer.
        if attribute != "id" {
            for path in cells::steps_after(word, name).into_iter().filter(|path| !path.ends_with(".id")) {
                slots.extend(self.census.see(Section::Around, &path, &word.cell(&path).unwrap_or_default()));
            }
        }
        self.census.count(&slots);
        if self.attributes_around.len() >= MOST_REMEMBERED {
            self.attributes_around.clear();
        }
        self.attributes_around.insert(self.key.clone(), slots);
    }
}

fn see_analyses(census: &mut Census, word: &Word<'_>) -> Vec<Slot> {
    let mut slots = Vec::new();
    for cell in Cells::of_analyses(word.analyses()).iter() {
        slots.extend(census.see(Section::Own(Group::of_path(&cell.path)), &cell.path, &cell.text));
    }
    slots
}
