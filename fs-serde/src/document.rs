//! Documents whose structures are read as, and written from, Rust values.

use std::fmt;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tei_fs_core::internal::{self, Linked, SourceText, Warnings};
use tei_fs_core::{Error, Fsd, Handle, Options, Result, Target, Warning};

use crate::de::Session;
use crate::ser::to_value;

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
pub struct Document(pub(crate) internal::Document);

impl Document {
    /// Reads a file and checks that it is well-formed. Pointers may reach the files under its
    /// directory.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::new())
    }

    /// [`open`](Self::open) with other options.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        internal::Document::open(path.as_ref(), options).map(Self)
    }

    /// Reads text, whose declared encoding is ignored.
    pub fn parse(xml: &str) -> Result<Self> {
        Self::parse_with(xml, &Options::new())
    }

    /// [`parse`](Self::parse) with other options.
    pub fn parse_with(xml: &str, options: &Options) -> Result<Self> {
        internal::Document::from_text(Arc::new(SourceText::new(xml)), None, options).map(Self)
    }

    /// Reads all the bytes in a reader, such as one that decompresses.
    pub fn from_reader(reader: impl Read, options: &Options) -> Result<Self> {
        let mut text = SourceText::default();
        text.read(reader, 0)?;
        internal::Document::from_text(Arc::new(text), None, options).map(Self)
    }

    fn read<T: DeserializeOwned>(&self, fetch: impl FnMut() -> Result<Linked>) -> Result<T> {
        Session::new("", self.0.options().current_limits()).read(fetch)
    }

    /// The value with an `xml:id`, or the structure with a [`Handle`]. An `f` gives a structure of
    /// that one feature.
    pub fn get<'a, T: DeserializeOwned>(&self, target: impl Into<Target<'a>>) -> Result<T> {
        let target = target.into();
        self.read(|| self.0.get(target))
    }

    /// The outermost structures, in document order. A fault in one does not cost the others.
    pub fn structures<T: DeserializeOwned>(&self) -> impl Iterator<Item = Result<T>> {
        self.handles().map(|handle| self.get(handle))
    }

    /// A handle for each outermost structure, by which one with no `xml:id` can be edited.
    pub fn handles(&self) -> impl Iterator<Item = Handle> {
        self.0.handles()
    }

    /// The elements that carry structures, by `ana`, by a `link` or by holding them.
    pub fn annotations(&self) -> impl Iterator<Item = Annotation<'_>> {
        self.0.annotations().map(|inner| Annotation { document: self, inner })
    }

    /// The document's own declaration, which [is empty](Fsd::is_empty) if it has none.
    pub fn fsd(&self) -> Result<Fsd> {
        self.0.fsd()
    }

    /// What is odd in the document, one warning of each kind. This reads every structure and
    /// every entry of a library, and follows every `ana`.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings: Warnings = self.0.index_warnings();
        self.handles().for_each(|handle| drop(self.0.read(handle, &mut warnings)));
        self.0.survey(&mut warnings);
        warnings.as_slice().to_vec()
    }

    /// Replaces a structure, in the prefix and the indentation of the old one. The element keeps
    /// its `xml:id`, so pointers to it still hold.
    pub fn replace<'a, T: Serialize + ?Sized>(&mut self, target: impl Into<Target<'a>>, structure: &T) -> Result<()> {
        self.0.replace(target.into(), to_value(structure)?)
    }

    /// Adds a structure at the end of the last `fvLib`.
    pub fn add<T: Serialize + ?Sized>(&mut self, structure: &T) -> Result<Handle> {
        self.0.add(None, &to_value(structure)?)
    }

    /// Adds a structure at the end of an element, such as a word or a library.
    pub fn add_to<'a, T: Serialize + ?Sized>(
        &mut self,
        parent: impl Into<Target<'a>>,
        structure: &T,
    ) -> Result<Handle> {
        self.0.add(Some(parent.into()), &to_value(structure)?)
    }

    /// Removes a structure, and its line if it had one to itself.
    pub fn remove<'a>(&mut self, target: impl Into<Target<'a>>) -> Result<()> {
        self.0.remove(target.into())
    }

    /// Sets an element's `ana` to pointers such as `"#noun #plural"`. Empty text removes it.
    pub fn set_ana<'a>(&mut self, target: impl Into<Target<'a>>, pointers: &str) -> Result<()> {
        self.0.set_ana(target.into(), pointers)
    }

    /// Saves to the file that was opened. If that fails, the old file is whole.
    pub fn save(&self) -> Result<()> {
        self.save_as(
            self.0.file().as_ref().ok_or_else(|| Error::data("the document comes from no file: use `save_as`"))?,
        )
    }

    /// Saves to a file, in the encoding that was read. If that fails, an old file is whole.
    pub fn save_as(&self, path: impl AsRef<Path>) -> Result<()> {
        self.0.save_as(path.as_ref())
    }

    /// Writes the bytes that saving would.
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

/// An element that carries structures. See [`Document::annotations`].
pub struct Annotation<'d> {
    document: &'d Document,
    inner: internal::Annotation<'d>,
}

impl Annotation<'_> {
    /// The element's handle, for [`Document::set_ana`] and [`Document::add_to`].
    pub fn handle(&self) -> Handle {
        self.inner.handle()
    }

    /// The element's local name, such as `w`.
    pub fn element(&self) -> &str {
        self.inner.element()
    }

    /// The element's `xml:id`.
    pub fn id(&self) -> Option<&str> {
        self.inner.id()
    }

    /// An attribute of the element, by the name that it is written with.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.inner.attribute(name)
    }

    /// The line of the element's start tag.
    pub fn line(&self) -> usize {
        self.inner.line()
    }

    /// The annotated text: the element's own, or what a `span` points at. Runs of white space are
    /// one space, and the text of structures is left out.
    pub fn text(&self) -> String {
        self.inner.text()
    }

    /// The element's structures, of which there is at least one. A dangling pointer is an error.
    pub fn structures<T: DeserializeOwned>(&self) -> impl ExactSizeIterator<Item = Result<T>> {
        (0..self.inner.count()).map(|index| self.document.read(|| self.inner.structure(index)))
    }

    /// The element's structure. Fails if it has several.
    pub fn structure<T: DeserializeOwned>(&self) -> Result<T> {
        match self.inner.count() {
            1 => self.document.read(|| self.inner.structure(0)),
            count => {
                Err(self.inner.fault(format!("expected one structure for this `{}`, found {count}", self.element())))
            }
        }
    }

    /// The handles of the structures that lie in the element, for replacing or removing them.
    pub fn held(&self) -> impl Iterator<Item = Handle> {
        self.inner.held()
    }
}

impl fmt::Debug for Annotation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Annotation")
            .field("element", &self.element())
            .field("line", &self.line())
            .finish_non_exhaustive()
    }
}
