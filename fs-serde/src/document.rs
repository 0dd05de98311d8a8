//! Documents whose structures are read as, and written from, Rust values.

use std::fmt;
use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tei_fs_core::internal::{self, Linked, Session};
use tei_fs_core::{Error, Findings, Fsd, Handle, Options, Result, Target, Validator, Value, Warning};

use crate::elements::{Annotations, Words};
use crate::ser::to_structure;

/// A TEI file: its text and an index, from which structures are built on demand. Edits change
/// only the bytes of the element that they are about.
///
/// ```
/// use tei_fs::{Document, Value};
///
/// let mut document = Document::parse(
///     r##"<text><w xml:id="w1" ana="#sg">cats</w><fvLib>
///       <fs xml:id="sg"><f name="num"><symbol value="sg"/></f></fs>
///       <fs xml:id="pl"><f name="num"><symbol value="pl"/></f></fs>
///     </fvLib></text>"##,
/// )?;
/// document.set_ana("w1", "#pl")?;
/// for word in document.annotations() {
///     let tag: Value = word.structure()?;
///     assert_eq!(format!("{} {tag}", word.text()), "cats [num: pl]");
/// }
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone)]
pub struct Document(pub(crate) internal::Document);

impl Document {
    /// A valid TEI document with this title and no text.
    ///
    /// ```
    /// use tei_fs::{Document, fs};
    ///
    /// let mut document = Document::new("A title");
    /// let words = document.add_sentence(["Dogs", "bark", "."])?;
    /// document.set_attribute(words[0], "lemma", Some("dog"))?;
    /// document.annotate(words[0], &fs!("noun[num: pl]"))?;
    /// assert_eq!(document.annotations().count(), 1);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn new(title: &str) -> Self {
        Self::new_with(title, &Options::new()).expect("with the default options, no file is read")
    }

    /// [`new`](Self::new) with other options.
    ///
    /// # Errors
    ///
    /// Fails if a library cannot be read.
    pub fn new_with(title: &str, options: &Options) -> Result<Self> {
        internal::Document::new(title, options).map(Self)
    }

    /// Reads a file, plain or gzipped, and checks that it is well-formed. Pointers may reach the files
    /// under its directory.
    ///
    /// ```
    /// let document = tei_fs::Document::open("../examples/data/tagset.xml")?;
    /// assert_eq!(document.handles().count(), 2);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read, is not well-formed, or is past a limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::new())
    }

    /// [`open`](Self::open) with other options.
    ///
    /// # Errors
    ///
    /// Fails as `open` does, and if a library cannot be read.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        internal::Document::open(path.as_ref(), options).map(Self)
    }

    /// Reads text, whose declared encoding is ignored.
    ///
    /// # Errors
    ///
    /// Fails if the text is not well-formed, or is past a limit.
    pub fn parse(xml: &str) -> Result<Self> {
        Self::parse_with(xml, &Options::new())
    }

    /// [`parse`](Self::parse) with other options.
    ///
    /// # Errors
    ///
    /// Fails as `parse` does, and if a library cannot be read.
    pub fn parse_with(xml: &str, options: &Options) -> Result<Self> {
        internal::Document::parse(xml, options).map(Self)
    }

    /// Reads all the bytes in a reader, plain or gzipped.
    ///
    /// # Errors
    ///
    /// Fails as [`open_with`](Self::open_with) does.
    pub fn from_reader(reader: impl Read, options: &Options) -> Result<Self> {
        internal::Document::from_reader(reader, options).map(Self)
    }

    fn read<T: DeserializeOwned>(&self, fetch: impl FnMut() -> Result<Linked>) -> Result<T> {
        Session::new("", self.0.options().current_limits()).read(fetch)
    }

    /// The value with an `xml:id`, or the structure with a [`Handle`]. An `f` gives a structure of
    /// that one feature.
    ///
    /// ```
    /// use tei_fs::{Document, Value, fs};
    ///
    /// let document = Document::open("../examples/data/tagset.xml")?;
    /// let tag: Value = document.get("noun.pl")?;
    /// assert!(fs!("[pos: noun]").subsumes(&tag)?);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if there is no such value, if it is faulty, or if it does not fit `T`.
    pub fn get<'a, T: DeserializeOwned>(&self, target: impl Into<Target<'a>>) -> Result<T> {
        let target = target.into();
        self.read(|| self.0.get(target))
    }

    /// The one value that the file holds, as its root or in a library. It need not be a structure.
    ///
    /// # Errors
    ///
    /// Fails if the file has no value or several, or as [`get`](Self::get) does.
    pub fn only_value<T: DeserializeOwned>(&self) -> Result<T> {
        self.read(|| self.0.only_value())
    }

    /// The file that the document was read from.
    pub fn file(&self) -> Option<&Path> {
        self.0.file().as_deref()
    }

    /// The outermost structures, in document order. A fault in one does not cost the others.
    pub fn structures<T: DeserializeOwned>(&self) -> impl Iterator<Item = Result<T>> {
        self.handles().map(|handle| self.get(handle))
    }

    /// A handle for each outermost structure, by which one with no `xml:id` can be edited.
    pub fn handles(&self) -> impl Iterator<Item = Handle> {
        self.0.handles()
    }

    /// The elements that carry structures: by `ana` or `msd`, by a `link`, or by holding them.
    pub fn annotations(&self) -> Annotations<'_> {
        Annotations(self.0.annotations())
    }

    /// Every `w` and `pc`, analysed or not. In a file that has neither, each annotated element is a word.
    ///
    /// ```
    /// let document = tei_fs::Document::parse("<s><w>Owls</w> <w>hoot</w><pc>.</pc></s>")?;
    /// let texts: Vec<String> = document.words().map(|word| word.text().to_owned()).collect();
    /// assert_eq!(texts, ["Owls", "hoot", "."]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn words(&self) -> Words<'_> {
        Words(self.0.words())
    }

    /// The document's own declaration, which [is empty](Fsd::is_empty) if it has none.
    ///
    /// # Errors
    ///
    /// Fails if the declaration is faulty.
    pub fn fsd(&self) -> Result<Fsd> {
        self.0.fsd()
    }

    /// What is odd in the document, one warning of each kind. This reads every structure and
    /// every entry of a library, and follows every `ana`.
    pub fn warnings(&self) -> Vec<Warning> {
        self.0.check(None, &mut drop).map(|findings| findings.warnings().to_vec()).unwrap_or_default()
    }

    /// Validates every structure, and whatever the elements point at, and reports each error.
    ///
    /// ```
    /// use tei_fs::{Document, Fsd, Validator};
    ///
    /// let validator = Validator::new().fsd(Fsd::from_path("../examples/data/tags.xml")?);
    /// let mut errors = Vec::new();
    /// Document::parse("<fs type='wort'/>")?.check(&validator, |error| errors.push(error))?;
    /// assert_eq!(errors.len(), 1);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails only if the declaration is faulty.
    pub fn check(&self, validator: &Validator, mut report: impl FnMut(Error)) -> Result<Findings> {
        self.0.check(Some(validator), &mut report)
    }

    /// Passes on each outermost structure, completed if there is a validator, until `take` breaks off.
    ///
    /// # Errors
    ///
    /// Fails only if the declaration is faulty.
    pub fn expand(
        &self,
        validator: Option<&Validator>,
        mut take: impl FnMut(Result<Value>) -> ControlFlow<()>,
    ) -> Result<Findings> {
        self.0.expand(validator, &mut take)
    }

    /// Replaces a structure, for every word that points at it. What has not changed keeps its bytes, with its
    /// pointers, ids and comments, and with the attributes that `T` has no place for. A changed value keeps
    /// the `xml:id` at its place.
    ///
    /// ```
    /// use tei_fs::{Document, fs};
    ///
    /// let xml = "<fs xml:id='tag'><!-- checked --><f name='num'>sg</f></fs>";
    /// let mut document = Document::parse(xml)?;
    /// document.replace("tag", &fs!("[num: `sg`, rare: +]"))?;
    /// assert!(document.to_string().contains("<!-- checked --><f name='num'>sg</f>"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the target or the value is no structure, if a new id is taken, or if an id that the text
    /// points at would be lost.
    pub fn replace<'a, T: Serialize + ?Sized>(&mut self, target: impl Into<Target<'a>>, structure: &T) -> Result<()> {
        self.0.replace(target.into(), to_structure(structure)?)
    }

    /// Adds a structure at the end of the last `fvLib`, which is made if there is none.
    ///
    /// ```
    /// use tei_fs::{Document, Value, fs};
    ///
    /// let mut document = Document::new("Tags");
    /// let entry = document.add(&fs!("noun[num: pl]"))?;
    /// assert_eq!(document.get::<Value>(entry)?, fs!("noun[num: pl]"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the value is no structure or cannot be written, or if an id in it is taken.
    pub fn add<T: Serialize + ?Sized>(&mut self, structure: &T) -> Result<Handle> {
        self.0.add(None, &to_structure(structure)?)
    }

    /// Adds a structure at the end of an element, such as a word or a library.
    ///
    /// # Errors
    ///
    /// Fails as [`add`](Self::add) does, and if TEI allows no structure there.
    pub fn add_to<'a, T: Serialize + ?Sized>(
        &mut self,
        parent: impl Into<Target<'a>>,
        structure: &T,
    ) -> Result<Handle> {
        self.0.add(Some(parent.into()), &to_structure(structure)?)
    }

    /// Removes a structure, and its line if it had one to itself.
    ///
    /// # Errors
    ///
    /// Fails if the target is no structure, or if the element around it cannot do without it.
    pub fn remove<'a>(&mut self, target: impl Into<Target<'a>>) -> Result<()> {
        self.0.remove(target.into())
    }

    /// Sets an element's `ana` to pointers such as `"#noun #plural"`. Empty text removes it.
    ///
    /// # Errors
    ///
    /// Fails if the document has no such element, or cannot edit it.
    pub fn set_ana<'a>(&mut self, target: impl Into<Target<'a>>, pointers: &str) -> Result<()> {
        self.set_attribute(target, "ana", Some(pointers).filter(|pointers| !pointers.is_empty()))
    }

    /// Sets an attribute of any element, or with `None` removes it.
    ///
    /// ```
    /// let mut document = tei_fs::Document::parse("<w xml:id='w1'>Owls</w>")?;
    /// document.set_attribute("w1", "lemma", Some("owl"))?;
    /// assert_eq!(document.to_string(), r#"<w xml:id='w1' lemma="owl">Owls</w>"#);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if a new id is taken or the old one is pointed at, if TEI requires an attribute that is to be
    /// removed, or if the attribute bears on how the file is read, as `xml:base` does.
    pub fn set_attribute<'a>(&mut self, target: impl Into<Target<'a>>, name: &str, value: Option<&str>) -> Result<()> {
        self.0.set_attribute(target.into(), name, value)
    }

    /// Makes this the element's analysis, and changes no other word. `ana` is pointed at an equal entry of a
    /// library, which is added if there is none. If the element holds its structure, or has a `link` or a
    /// `span` of its own, the analysis goes there.
    ///
    /// ```
    /// use tei_fs::{Document, Value, fs};
    ///
    /// let mut document = Document::parse("<p><w xml:id='w1'>Owls</w></p>")?;
    /// document.annotate("w1", &fs!("noun[num: pl]"))?;
    /// let word = document.words().next().unwrap();
    /// assert_eq!(word.attribute("ana"), Some("#noun.pl"));
    /// assert_eq!(word.structure::<Value>()?, fs!("noun[num: pl]"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the analysis is no structure or cannot be written, or if other elements share the structure
    /// or the `link` that would have to change.
    pub fn annotate<'a, T: Serialize + ?Sized>(&mut self, target: impl Into<Target<'a>>, analysis: &T) -> Result<()> {
        self.annotate_all(target, [analysis])
    }

    /// Gives an element several analyses, or with none takes them away.
    ///
    /// # Errors
    ///
    /// Fails as [`annotate`](Self::annotate) does.
    pub fn annotate_all<'a>(
        &mut self,
        target: impl Into<Target<'a>>,
        analyses: impl IntoIterator<Item = impl Serialize>,
    ) -> Result<()> {
        self.0.annotate(target.into(), analyses.into_iter().map(to_structure).collect::<Result<_>>()?)
    }

    /// Adds an `s` at the end of the text, and gives the handles of its words. Punctuation becomes `pc`.
    ///
    /// # Errors
    ///
    /// Fails if the file has no `body`, or if a word has a character that XML cannot hold.
    pub fn add_sentence(&mut self, words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Vec<Handle>> {
        let words: Vec<_> = words.into_iter().collect();
        self.0.add_sentence(&mut words.iter().map(AsRef::as_ref))
    }

    /// Puts a declaration into the header, in place of one that is there.
    ///
    /// ```
    /// use tei_fs::{Document, Fsd};
    ///
    /// let mut document = Document::new("Owls");
    /// document.set_fsd(&Fsd::from_path("../examples/data/tags.xml")?)?;
    /// assert!(document.fsd()?.get("word").is_some());
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the file has no header, if the old declaration lies in an included file, or if the text points
    /// at an id in it.
    pub fn set_fsd(&mut self, fsd: &Fsd) -> Result<()> {
        self.0.set_fsd(fsd)
    }

    /// Saves to the file that was opened. A document that comes from no file is saved where
    /// [`save_as`](Self::save_as) last put it. If saving fails, the old file is whole.
    ///
    /// # Errors
    ///
    /// Fails if there is no such file to save to, if another program has changed it since, or if it cannot
    /// be written.
    pub fn save(&self) -> Result<()> {
        self.0.save()
    }

    /// Saves to a file, in the encoding that was read, and gzipped if its name ends in `.gz`. If that fails,
    /// an old file is whole.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be written, or if its encoding would change bytes that were not edited.
    pub fn save_as(&self, path: impl AsRef<Path>) -> Result<()> {
        self.0.save_as(path.as_ref())
    }

    /// Writes the bytes that saving would.
    ///
    /// # Errors
    ///
    /// Fails if the writer does, or if the encoding would change bytes that were not edited.
    pub fn write_to(&self, writer: impl Write) -> Result<()> {
        self.0.write_to(writer)
    }
}

/// The current text.
impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.text().try_for_each(|piece| f.write_str(piece))
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("file", self.0.file()).finish_non_exhaustive()
    }
}
