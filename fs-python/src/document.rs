//! The classes `Document`, `Passage` and `Handle`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PyList, PyMapping, PyString};
use tei_fs::{Error, Target};

use crate::fsd::Fsd;
use crate::messages::{OnFault, OrRaise, raised};
use crate::options::from_keywords;
use crate::plain::from_python;
use crate::value::Value;
use crate::waiting::{interruptibly, lock};
use crate::word::{Lookups, OwnedWords, Word};

/// One element of a document. It stays valid through edits, and `Handle(str(handle))` gives it back.
#[derive(PartialEq, Eq, Hash)]
#[pyclass(frozen, eq, hash, module = "tei_fs")]
pub struct Handle(pub tei_fs::Handle);

#[pymethods]
impl Handle {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        text.parse().map(Self).or_raise()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("Handle('{}')", self.0)
    }

    fn __getnewargs__(&self) -> (String,) {
        (self.__str__(),)
    }
}

/// A run of running text, such as a paragraph or a line of verse, in which words can be marked.
#[pyclass(frozen, module = "tei_fs")]
pub struct Passage {
    passage: tei_fs::Passage,
    /// The byte offset of each character, and of the end.
    offsets: OnceLock<Vec<usize>>,
}

impl Passage {
    fn byte_offset(&self, character: isize) -> PyResult<usize> {
        let text = self.passage.text();
        let offsets =
            self.offsets.get_or_init(|| text.char_indices().map(|(offset, _)| offset).chain([text.len()]).collect());
        let offset = usize::try_from(character).ok().and_then(|character| offsets.get(character));
        offset.copied().ok_or_else(|| {
            let length = offsets.len() - 1;
            raised(&Error::data(format!("expected an offset from 0 to {length} in this passage, found {character}")))
        })
    }
}

#[pymethods]
impl Passage {
    /// The text, with each run of white space as one space. Marking never changes it.
    #[getter]
    fn text(&self) -> &str {
        self.passage.text()
    }

    /// The handle of the passage's element.
    #[getter]
    fn handle(&self) -> Handle {
        Handle(self.passage.handle())
    }

    fn __str__(&self) -> &str {
        self.text()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<tei_fs.Passage {}>", PyString::new(py, self.text()).repr()?))
    }
}

/// The element that an argument names: by an `xml:id`, a `Handle`, a `Word` or a `Passage`.
fn target<'a>(named: &'a Bound<'_, PyAny>) -> PyResult<Target<'a>> {
    if let Ok(id) = named.cast::<PyString>() {
        Ok(id.to_str()?.into())
    } else if let Ok(handle) = named.cast::<Handle>() {
        Ok(handle.get().0.into())
    } else if let Ok(word) = named.cast::<Word>() {
        Ok(word.get().handle().0.into())
    } else if let Ok(passage) = named.cast::<Passage>() {
        Ok(passage.get().passage.handle().into())
    } else {
        let found = named.get_type().name()?;
        Err(PyTypeError::new_err(format!("expected an xml:id, a Handle, a Word or a Passage, found {found}")))
    }
}

/// The items of an argument that should have several. A text or a structure would be taken apart by mistake.
fn items<'py>(several: &Bound<'py, PyAny>, what: &str) -> PyResult<Vec<Bound<'py, PyAny>>> {
    if several.is_instance_of::<PyString>() || several.cast::<PyMapping>().is_ok() {
        return Err(PyTypeError::new_err(format!("expected a list of {what}, found a {}", several.get_type().name()?)));
    }
    several.try_iter()?.collect()
}

/// A TEI file to mark and annotate. An edit changes only the bytes that it is about.
///
/// A target is an `xml:id`, a `Handle`, a `Word` or a `Passage`.
#[pyclass(frozen, module = "tei_fs")]
pub struct Document {
    document: Arc<Mutex<tei_fs::Document>>,
    lookups: Arc<Lookups>,
}

impl From<tei_fs::Document> for Document {
    fn from(document: tei_fs::Document) -> Self {
        Self { document: Arc::new(Mutex::new(document)), lookups: Lookups::new(OnFault::Raise) }
    }
}

impl Document {
    /// Does a short piece of work on the document.
    fn briefly<T>(&self, py: Python<'_>, work: impl FnOnce(&mut tei_fs::Document) -> Result<T, Error>) -> PyResult<T> {
        let outcome = work(&mut lock(py, &self.document));
        outcome.or_raise()
    }

    /// Does work that takes longer for a larger document.
    fn at_length<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&tei_fs::Document) -> T + Send + 'static,
    ) -> PyResult<T> {
        let document = Arc::clone(&self.document);
        interruptibly(py, move || work(&document.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

#[pymethods]
impl Document {
    /// Reads a file, plain or gzipped. The keywords are those of `Corpus`, such as `library`.
    #[staticmethod]
    #[pyo3(signature = (path, **options))]
    fn open(py: Python<'_>, path: PathBuf, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let options = from_keywords(py, options)?;
        interruptibly(py, move || tei_fs::Document::open_with(path, &options))?.map(Self::from).or_raise()
    }

    /// Reads a document from its text.
    #[staticmethod]
    #[pyo3(signature = (xml, **options))]
    fn parse(py: Python<'_>, xml: String, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let options = from_keywords(py, options)?;
        interruptibly(py, move || tei_fs::Document::parse_with(&xml, &options))?.map(Self::from).or_raise()
    }

    /// A valid TEI document with this title and no text.
    #[staticmethod]
    #[pyo3(name = "new", signature = (title, **options))]
    fn titled(py: Python<'_>, title: String, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let options = from_keywords(py, options)?;
        interruptibly(py, move || tei_fs::Document::new_with(&title, &options))?.map(Self::from).or_raise()
    }

    /// The file that the document was read from, or None.
    #[getter]
    fn file(&self, py: Python<'_>) -> Option<OsString> {
        lock(py, &self.document).file().map(OsString::from)
    }

    /// The words that the document has now. It may be edited while they are gone through.
    fn words<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let (all, warnings) = self.at_length(py, |document| {
            let mut warnings = Vec::new();
            let all = OwnedWords::new(document.clone(), |document| {
                let mut words = document.words();
                let listed = words.by_ref().collect();
                warnings = words.warnings().to_vec();
                listed
            });
            (Arc::new(all), warnings)
        })?;
        for warning in warnings {
            lock(py, &self.lookups.warnings).add(warning);
        }
        self.lookups.issue_warnings(py)?;
        let count = all.with_dependent(|_, words| words.len());
        PyList::new(py, (0..count).map(|index| Word::new(&all, index, &self.lookups)))?.try_iter()
    }

    /// One word, as it is now.
    fn word(&self, py: Python<'_>, target: &Bound<'_, PyAny>) -> PyResult<Word> {
        let target = self::target(target)?;
        let one = self.briefly(py, |document| {
            OwnedWords::try_new(document.clone(), |document| document.word(target).map(|word| vec![word]))
        })?;
        Ok(Word::new(&Arc::new(one), 0, &self.lookups))
    }

    /// The runs of running text outside the header. Each character of the text is in exactly one.
    fn passages<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let passages = self.at_length(py, |document| document.passages().collect::<Vec<_>>())?;
        PyList::new(py, passages.into_iter().map(|passage| Passage { passage, offsets: OnceLock::new() }))?.try_iter()
    }

    /// Puts an element such as `w`, `pc` or `s` around `passage.text[start:end]`, and returns its handle.
    ///
    /// `passage` is one of `passages()`. Raises `DataError` where TEI allows no such element, as in an `idno`.
    fn mark(&self, py: Python<'_>, passage: &Passage, element: &str, start: isize, end: isize) -> PyResult<Handle> {
        let range = passage.byte_offset(start)?..passage.byte_offset(end)?;
        self.briefly(py, |document| document.mark(passage.passage.handle(), element, range)).map(Handle)
    }

    /// Takes an element's tags away, and leaves its text.
    fn unmark(&self, py: Python<'_>, target: &Bound<'_, PyAny>) -> PyResult<()> {
        let target = self::target(target)?;
        self.briefly(py, |document| document.unmark(target))
    }

    /// Adds a sentence at the end of the text, and returns the handles of its words.
    fn add_sentence(&self, py: Python<'_>, words: &Bound<'_, PyAny>) -> PyResult<Vec<Handle>> {
        let words = items(words, "words")?.iter().map(|word| word.extract()).collect::<PyResult<Vec<String>>>()?;
        let handles = self.briefly(py, |document| document.add_sentence(words))?;
        Ok(handles.into_iter().map(Handle).collect())
    }

    /// Makes a structure the element's analysis. Equal ones share one entry of a library.
    fn annotate(&self, py: Python<'_>, target: &Bound<'_, PyAny>, analysis: &Bound<'_, PyAny>) -> PyResult<()> {
        let target = self::target(target)?;
        let analysis = from_python(analysis)?;
        self.briefly(py, |document| document.annotate(target, &analysis))
    }

    /// Gives an element several analyses, or with none takes them away.
    fn annotate_all(&self, py: Python<'_>, target: &Bound<'_, PyAny>, analyses: &Bound<'_, PyAny>) -> PyResult<()> {
        let target = self::target(target)?;
        let analyses = items(analyses, "analyses")?.iter().map(from_python).collect::<PyResult<Vec<_>>>()?;
        self.briefly(py, |document| document.annotate_all(target, analyses))
    }

    /// Sets an attribute of any element, or with None removes it.
    fn set_attribute(
        &self,
        py: Python<'_>,
        target: &Bound<'_, PyAny>,
        name: &str,
        value: Option<&str>,
    ) -> PyResult<()> {
        let target = self::target(target)?;
        self.briefly(py, |document| document.set_attribute(target, name, value))
    }

    /// The value with an `xml:id`, such as an entry of a library.
    fn get(&self, py: Python<'_>, target: &Bound<'_, PyAny>) -> PyResult<Value> {
        let target = self::target(target)?;
        self.briefly(py, |document| document.get(target)).map(Value)
    }

    /// Replaces the structure with an `xml:id`, for all the words that point at it.
    fn replace(&self, py: Python<'_>, target: &Bound<'_, PyAny>, structure: &Bound<'_, PyAny>) -> PyResult<()> {
        let target = self::target(target)?;
        let structure = from_python(structure)?;
        self.briefly(py, |document| document.replace(target, &structure))
    }

    /// The document's own declaration, which has no types if there is none.
    fn fsd(&self, py: Python<'_>) -> PyResult<Fsd> {
        Fsd::announced(py, self.at_length(py, tei_fs::Document::fsd)?.or_raise()?)
    }

    /// Puts a declaration into the header, in place of one that is there.
    fn set_fsd(&self, py: Python<'_>, fsd: &Fsd) -> PyResult<()> {
        self.briefly(py, |document| document.set_fsd(&fsd.0))
    }

    /// Saves to the document's file, unless another program has changed it. If that fails, the old file is whole.
    fn save(&self, py: Python<'_>) -> PyResult<()> {
        self.at_length(py, tei_fs::Document::save)?.or_raise()
    }

    /// Saves to a file, which is gzipped if its name ends in `.gz`.
    fn save_as(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.at_length(py, |document| document.save_as(path))?.or_raise()
    }

    fn __str__(&self, py: Python<'_>) -> PyResult<String> {
        self.at_length(py, ToString::to_string)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        match self.file(py) {
            Some(file) => Ok(format!("<tei_fs.Document {}>", file.into_pyobject(py)?.repr()?)),
            None => Ok("<tei_fs.Document>".into()),
        }
    }
}
