//! Many files as one corpus, its words, and patterns over them.
//!
//! A [`Query`] gives tables, frequency lists and counts. They are worked out on every core:
//!
//! ```
//! let corpus = tei_fs::corpus::Corpus::open(["../examples/data/text.xml"])?;
//! for row in corpus.query().pattern("[pos: noun]".parse()?).rows(["text", "agr.number"])? {
//!     println!("{:?}", row?);
//! }
//! # Ok::<(), tei_fs::Error>(())
//! ```
//!
//! For anything else, go through the documents and their words, here or with [`Corpus::run`]:
//!
//! ```
//! use tei_fs::corpus::{Corpus, Pattern};
//!
//! let corpus = Corpus::open(["../examples/data/text.xml"])?;
//! let plural: Pattern = "[agr: [number: pl]]".parse()?;
//! for document in corpus.documents() {
//!     for word in document?.words().filter(|word| plural.matches(word)) {
//!         println!("{}: {}", word.line(), word.text());
//!     }
//! }
//! # Ok::<(), tei_fs::Error>(())
//! ```

mod census;
mod describe;
mod matches;
mod query;
mod relay;
mod run;
mod structures;
mod table;
mod threads;

use std::fmt;
use std::num::NonZeroUsize;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use tei_fs_core::{Error, Excerpt, Fsd, Options, Place, Result, Validator, internal};

pub use self::describe::{ColumnSummary, Description};
pub use self::matches::{Match, Matches};
pub use self::query::Query;
pub use self::run::{Event, Run, Sink};
pub use self::table::Row;
use crate::Document;
#[doc(hidden)]
pub use crate::columns::cells;
pub use crate::columns::{ColumnFinder, Columns};
pub use crate::elements::{Word, Words};

/// Files and directories, with all that they include. Only the document at hand is held in memory, and
/// a library is read once. Clones are cheap, and share their libraries.
#[derive(Clone)]
pub struct Corpus {
    pub(crate) inner: Arc<internal::Corpus>,
    jobs: Option<NonZeroUsize>,
}

/// Some of a corpus's documents, which can be read on a thread of their own.
pub struct Task<'c>(internal::Task<'c>);

impl Corpus {
    /// Takes files, plain or gzipped, and directories, which stand for every `.xml` and `.xml.gz` under
    /// them. `-` is standard input. A file that another one includes is read only as its part.
    ///
    /// A file that cannot be read is an error among the [documents](Self::documents), unless it is missing
    /// and the only one.
    ///
    /// # Errors
    /// If the only file is missing.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        Self::open_with(paths, &Options::new())
    }

    /// [`open`](Self::open) with other options.
    ///
    /// # Errors
    /// If the only file is missing, or if a library cannot be read.
    pub fn open_with(paths: impl IntoIterator<Item = impl AsRef<Path>>, options: &Options) -> Result<Self> {
        let paths = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Ok(Self { inner: Arc::new(internal::Corpus::open(paths, options)?), jobs: None })
    }

    /// Sets how many documents a [`Run`] works on at once. The default is one for each core.
    #[must_use]
    pub fn jobs(self, jobs: NonZeroUsize) -> Self {
        Self { jobs: Some(jobs), ..self }
    }

    /// The documents, in the order of the text. Each included `TEI` or `teiCorpus` is one, and so is each
    /// stretch of a file between two such parts.
    pub fn documents(&self) -> impl Iterator<Item = Result<Document>> {
        self.tasks().flat_map(Task::documents)
    }

    /// The same documents in groups, to be handed out to threads.
    pub fn tasks(&self) -> impl Iterator<Item = Task<'_>> {
        self.inner.tasks().map(Task)
    }

    /// The files that the corpus starts from.
    pub fn files(&self) -> impl Iterator<Item = Result<&Path>> {
        self.inner.files()
    }

    /// Cuts the corpus into at most `count` shares of about equal size, for other processes or machines.
    /// Together they have each word once and in order, and each still sees the headers above its parts. No
    /// file or part is cut.
    ///
    /// A share is described by its [files](Self::files), its options and its [bounds](Self::bounds):
    ///
    /// ```
    /// use tei_fs::corpus::Corpus;
    ///
    /// let shares = Corpus::open(["../examples/data/parts/corpus.xml"])?.split(2.try_into()?)?;
    /// let files = shares[1].files().collect::<Result<Vec<_>, _>>()?;
    /// let elsewhere = Corpus::open(files)?.within(shares[1].bounds());
    /// assert!(elsewhere.query().rows(["file"])?.all(|row| row.unwrap()[0].ends_with("two.xml")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a directory cannot be read, or if the corpus has standard input.
    pub fn split(&self, count: NonZeroUsize) -> Result<Vec<Self>> {
        let shares = self.inner.split(count)?;
        Ok(shares.into_iter().map(|share| Self { inner: Arc::new(share), jobs: self.jobs }).collect())
    }

    /// Where a [share](Self::split) starts in its first file and ends in its last, counted in
    /// [tasks](Self::tasks). A whole corpus has `(0, None)`. They hold as long as the files are not changed.
    pub fn bounds(&self) -> (usize, Option<usize>) {
        self.inner.bounds()
    }

    /// The share of these files that has these [bounds](Self::bounds).
    #[must_use]
    pub fn within(&self, bounds: (usize, Option<usize>)) -> Self {
        Self { inner: Arc::new(self.inner.within(bounds)), jobs: self.jobs }
    }

    /// How many files have been opened so far, and how many are known of.
    pub fn progress(&self) -> (u64, u64) {
        self.inner.progress()
    }

    /// The text around the place of an error or a warning. The file is read again for it.
    pub fn excerpt(&self, place: &Place) -> Option<Excerpt> {
        self.inner.excerpt(place)
    }
}

impl<'c> Task<'c> {
    /// The task's documents, in order.
    pub fn documents(self) -> impl Iterator<Item = Result<Document>> + use<'c> {
        self.0.documents().map(|document| document.map(Document))
    }
}

impl fmt::Debug for Corpus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.files().flatten()).finish()
    }
}

/// What a word, or a row of words, must be. It is written in the text notation.
///
/// ```
/// use tei_fs::Document;
/// use tei_fs::corpus::{Pattern, Word};
///
/// let document = Document::parse(r#"<s><w msd="Number=Plur">these</w> <w msd="Number=Sing">dog</w></s>"#)?;
/// let words: Vec<Word> = document.words().collect();
/// let clash: Pattern = "<[msd: [Number: #1]], [msd: [Number: ~#1]]>".parse()?;
/// assert_eq!(clash.match_length(&words)?, Some(2));
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// A pattern remembers its answer for each tag. Give each thread a clone, and none waits for another.
#[derive(Clone)]
pub struct Pattern(internal::Pattern);

impl Pattern {
    /// With `true`, the pattern must subsume every reading of a word. Otherwise it need only unify with one.
    #[must_use]
    pub fn certain(self, is_certain: bool) -> Self {
        Self(self.0.certain(is_certain))
    }

    /// Takes subtypes from this declaration, and not from each document's own.
    #[must_use]
    pub fn with_fsd(self, fsd: Fsd) -> Self {
        Self(self.0.with_fsd(fsd))
    }

    /// Whether the word by itself is a match. It is also `false` where there is no answer, as for a
    /// `default` that has not been completed; [`match_length`](Self::match_length) gives the error.
    #[inline]
    pub fn matches(&self, word: &Word<'_>) -> bool {
        self.match_length([word]).is_ok_and(|length| length.is_some())
    }

    /// How many words make the match that starts at the first of these, if one does. The longest counts.
    ///
    /// # Errors
    /// If there is no answer, as for a `default` that has not been completed, or if the declaration is faulty.
    #[inline]
    pub fn match_length<'w, 'd: 'w>(
        &self,
        words: impl IntoIterator<Item = &'w Word<'d>, IntoIter: Clone>,
    ) -> Result<Option<usize>> {
        self.0.match_length(words.into_iter().map(|word| &word.0))
    }

    /// The most words that a match can have.
    pub fn longest(&self) -> usize {
        self.0.longest()
    }

    /// Why nothing is found, if the pattern names a feature, a type or a value that no word has. It reads
    /// the corpus again, with analyses completed if there is a validator.
    pub fn advice(&self, corpus: &Corpus, validator: Option<&Validator>) -> Option<String> {
        self.0.advice(&corpus.inner, validator, &|| true)
    }
}

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        internal::Pattern::parse(text).map(Self)
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.text())
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pattern").field(&self.0.text()).finish()
    }
}
