//! What a corpus holds: how much there is, and which columns can be asked for.

use serde::ser::{Serialize, SerializeStruct, Serializer};
use tei_fs_core::Result;
use tei_fs_core::internal::notes;

use super::census::{Census, MOST_COLUMNS};
use super::matches::Matches;
use super::query::Query;
use super::run::{Event, Run, Sink};

/// A summary of a corpus. See [`Query::describe`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description {
    pub(super) files: u64,
    pub(super) sentences: u64,
    pub(super) words: u64,
    pub(super) first_sentence: String,
    pub(super) columns: Vec<ColumnSummary>,
}

/// A column that some words fill.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnSummary {
    pub(super) name: String,
    pub(super) filled: u64,
    pub(super) examples: Vec<String>,
}

impl Description {
    /// How many inputs and included parts were read.
    pub fn files(&self) -> u64 {
        self.files
    }

    /// How many sentences have words.
    pub fn sentences(&self) -> u64 {
        self.sentences
    }

    /// How many words there are, with punctuation.
    pub fn words(&self) -> u64 {
        self.words
    }

    /// The first sentence, with its spaces as they were read. A long one is cut short.
    pub fn first_sentence(&self) -> &str {
        &self.first_sentence
    }

    /// The columns of the default table, then those under `dep` and `in`. Under `in` are the attributes of
    /// the elements around the words, and after each that points, the steps that can follow it.
    pub fn columns(&self) -> &[ColumnSummary] {
        &self.columns
    }
}

impl ColumnSummary {
    /// The name by which tables and patterns ask for it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many words fill it.
    pub fn filled(&self) -> u64 {
        self.filled
    }

    /// Its first few distinct cells. A long one is cut short.
    pub fn examples(&self) -> &[String] {
        &self.examples
    }
}

impl Serialize for Description {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Description", 5)?;
        fields.serialize_field("files", &self.files)?;
        fields.serialize_field("sentences", &self.sentences)?;
        fields.serialize_field("words", &self.words)?;
        fields.serialize_field("first_sentence", &self.first_sentence)?;
        fields.serialize_field("columns", &self.columns)?;
        fields.end()
    }
}

impl Serialize for ColumnSummary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("ColumnSummary", 3)?;
        fields.serialize_field("name", &self.name)?;
        fields.serialize_field("filled", &self.filled)?;
        fields.serialize_field("examples", &self.examples)?;
        fields.end()
    }
}

impl Query {
    /// A summary of all words, whatever the pattern, as the run's one result. Its memory does not grow with
    /// the corpus.
    ///
    /// ```
    /// let corpus = tei_fs::corpus::Corpus::open(["../examples/data/text.xml"])?;
    /// let description = corpus.query().describe().next().unwrap()?;
    /// assert_eq!((description.sentences(), description.words()), (3, 19));
    /// let sex = description.columns().iter().find(|column| column.name() == "in.u.who.sex").unwrap();
    /// assert_eq!(sex.examples(), ["F", "M"]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn describe(&self) -> Run<Description> {
        let mut query = self.clone();
        query.pattern = None;
        Run::spawn(move |sink| {
            let worker = |words: &mut Matches<'_>, sink: &mut Sink<'_, Census>| Census::take(words, sink);
            let mut whole = Census::default();
            let mut notes = query.gather(None, sink, || worker, |later, _| whole.merge(later));
            if whole.has_left_out_columns() {
                let message = format!("there are more than {MOST_COLUMNS} columns, so some are missing or counted low");
                notes.push(Event::Note(notes::advice(message)));
            }
            sink.push(whole.into_description());
            sink.report_all(notes);
        })
    }
}
