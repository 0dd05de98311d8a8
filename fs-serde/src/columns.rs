//! Words as the rows of a table.

use std::fmt;

use tei_fs_core::internal::columns as internal;
use tei_fs_core::{Fsd, Result, Validator, Value, Warning};

use crate::Document;
use crate::corpus::Corpus;
use crate::elements::Word;

/// The columns of a table of words. It gives the cells that `tei-fs words --columns` prints.
///
/// ```
/// use tei_fs::Document;
/// use tei_fs::corpus::Columns;
///
/// let document = Document::parse(r#"<s><w lemma="otter" msd="Number=Plur">otters</w></s>"#)?;
/// let mut columns = Columns::new(["text", "lemma", "msd.Number"])?;
/// for word in document.words() {
///     assert_eq!(columns.cells(&word), ["otters", "otter", "Plur"]);
/// }
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// It remembers the cells of each tag. Give each thread a clone.
#[derive(Clone)]
pub struct Columns(pub(crate) internal::Columns);

impl Columns {
    /// The columns with these names.
    ///
    /// # Errors
    /// Fails if a path has more than 32 steps.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        internal::Columns::new(names.into_iter()).map(Self)
    }

    /// Takes `fs.name` from this declaration, and not from each document's own.
    #[must_use]
    pub fn with_fsd(self, fsd: Fsd) -> Self {
        Self(self.0.with_fsd(fsd))
    }

    /// The names of the columns, in order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.names()
    }

    /// Whether the column with this index counts something, as `sentence.number` does.
    pub fn is_integer(&self, index: usize) -> bool {
        self.0.is_integer(index)
    }

    /// A word's cells. One for which the word has nothing is empty, and a faulty analysis fills none.
    pub fn cells(&mut self, word: &Word<'_>) -> Vec<String> {
        let mut cells = Vec::with_capacity(self.names().len());
        self.each_cell(word, |_, cell| cells.push(cell.to_owned()));
        cells
    }

    /// Passes on each of those [`cells`](Self::cells) with its index, without copying it.
    #[inline]
    pub fn each_cell(&mut self, word: &Word<'_>, take: impl FnMut(usize, &str)) {
        self.0.each_cell(&word.0, take);
    }

    /// The names of the columns that no word has filled so far, here or in any clone.
    pub fn unfilled(&self) -> impl Iterator<Item = &str> {
        self.0.unfilled()
    }

    /// A sentence for each of those columns, with the nearest path that some word has. If there are any, it
    /// reads the start of the corpus again, with analyses completed if there is a validator.
    pub fn advice(&self, corpus: &Corpus, validator: Option<&Validator>) -> Vec<String> {
        self.0.advice(&corpus.inner, validator)
    }
}

impl fmt::Debug for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}

/// Finds the columns that `tei-fs words` prints when none are named: `file`, `sentence`, `id` and `text`,
/// then each attribute and each feature that some word has.
///
/// ```
/// use tei_fs::Document;
/// use tei_fs::corpus::ColumnFinder;
///
/// let document = Document::parse(r#"<s><w pos="NN">otter<fs><f name="pos">noun</f></fs></w></s>"#)?;
/// let mut finder = ColumnFinder::new();
/// for word in document.words() {
///     finder.see(&word);
/// }
/// assert!(finder.columns().names().eq(["file", "sentence", "id", "text", "pos", "fs:pos"]));
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Default)]
pub struct ColumnFinder(internal::ColumnFinder);

impl ColumnFinder {
    /// A finder that has seen no word.
    pub fn new() -> Self {
        Self::default()
    }

    /// Notes the columns that a word fills.
    pub fn see(&mut self, word: &Word<'_>) {
        self.0.see(&word.0);
    }

    /// Takes in what another finder has seen. Columns stand in the order in which they were first
    /// met, so that one should have seen a later part of the text.
    pub fn merge(&mut self, later: Self) {
        self.0.merge(later.0);
    }

    /// The columns that have been found.
    pub fn columns(&self) -> Columns {
        Columns(internal::Columns::found_by(&self.0))
    }
}

impl fmt::Debug for ColumnFinder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ColumnFinder").field(&self.columns()).finish()
    }
}

impl Word<'_> {
    /// The word's value in any column. Several results are an alternation.
    ///
    /// ```
    /// use tei_fs::Document;
    ///
    /// let document = Document::parse(
    ///     r##"<TEI><person xml:id="ada"><sex value="F"/></person><u who="#ada"><w>Yes</w></u></TEI>"##,
    /// )?;
    /// let word = document.words().next().unwrap();
    /// assert_eq!(word.get("in.u.who.sex")?.unwrap().as_str(), Some("F"));
    /// assert_eq!(word.get("sentence.position")?.unwrap().as_i64(), Some(1));
    /// assert_eq!(word.get("in.name")?, None);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails if the path has more than 32 steps, or leads into an analysis that cannot be read.
    pub fn get(&self, path: &str) -> Result<Option<Value>> {
        self.0.get(path)
    }

    /// The word's syntactic relation, such as `nsubj`, if a `linkGrp` gives it one.
    pub fn relation(&self) -> Option<String> {
        self.0.relation().map(Into::into)
    }

    /// The word that this one depends on. The root of a sentence has a [relation](Self::relation) and no head.
    ///
    /// ```
    /// use tei_fs::Document;
    ///
    /// let document = Document::parse(
    ///     r##"<s><w xml:id="a">Otters</w> <w xml:id="b">swim</w>
    ///     <linkGrp targFunc="head argument"><link type="nsubj" target="#b #a"/></linkGrp></s>"##,
    /// )?;
    /// let word = document.words().next().unwrap();
    /// assert_eq!(word.relation().unwrap(), "nsubj");
    /// assert_eq!(word.head().unwrap().text(), "swim");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn head(&self) -> Option<Self> {
        self.0.head().map(Self)
    }

    /// The word's cell in one column, which is empty if it has nothing there. For many words,
    /// [`Columns`] is faster.
    ///
    /// # Errors
    /// Fails if the path has more than 32 steps.
    pub fn cell(&self, column: &str) -> Result<String> {
        Ok(Columns::new([column])?.cells(self).concat())
    }
}

impl Document {
    /// What the paths under `in` and `dep` have met so far, such as a speaker who is not in the header or a
    /// word with two heads. They are followed only when a column, a pattern or a method asks for them, so
    /// call this after the last word.
    pub fn context_warnings(&self) -> Vec<Warning> {
        self.0.context_warnings()
    }
}

/// The parts that [`Columns`] is made of, for the formats of the command. They are not stable.
#[allow(missing_docs, reason = "only the workspace sees these items")]
pub mod cells {
    pub use super::internal::{
        Cell, Cells, FIRST_COLUMNS, FileName, Group, MOST_REMEMBERED, TagCache, WHOLE, headings, readable,
    };
    use super::{Word, internal};

    /// Passes on the element, the step and the value of each `in.ELEMENT.ATTRIBUTE` that a word has.
    pub fn each_surrounding<'d>(word: &Word<'d>, take: impl FnMut(&'d str, &'d str, &'d str)) {
        word.0.each_surrounding(take);
    }

    /// The paths that are one step longer than this one, and that a word has.
    pub fn steps_after(word: &Word<'_>, path: &str) -> Vec<String> {
        word.0.paths_after(path)
    }

    /// The features that each `msd` spells.
    #[derive(Default)]
    pub struct MsdCache(internal::MsdCache);

    impl MsdCache {
        /// `None` if the word has no `msd`, or one that is just a tag.
        #[inline]
        pub fn get(&mut self, word: &Word<'_>) -> Option<&Cells> {
            self.0.get(&word.0)
        }

        /// Passes on the name and the cell of each column that a word's attributes fill.
        #[inline]
        pub fn each_attribute_cell(&mut self, word: &Word<'_>, take: impl FnMut(&str, &str)) {
            self.0.each_attribute_cell(&word.0, take);
        }
    }
}
