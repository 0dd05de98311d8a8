//! Reading and writing structures one at a time.

use std::io::{Read, Write};
use std::marker::PhantomData;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tei_fs_core::internal::{File, LIBRARY_END, LIBRARY_START, MarkupWriter, Name, Session, Stream, Style};
use tei_fs_core::{Error, Excerpt, Fsd, Options, Place, Result, Value, Warning};

use crate::document::Document;
use crate::ser::Encoder;

/// The outermost structures of any input, in constant memory.
///
/// It follows pointers within a structure, and into libraries that it has passed or
/// [was given](Self::with_library). It yields [`Value`]s, or by [`structures`](Self::structures)
/// any other type. A fault in one structure does not cost the others; XML that is not well-formed
/// ends the stream.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Token { form: String }
///
/// let xml = r#"<text><fs><f name="form">Hi</f></fs><fs><f name="form">!</f></fs></text>"#;
/// let mut text = String::new();
/// for token in tei_fs::Reader::new(xml.as_bytes()).structures::<Token>() {
///     text += &token?.form;
/// }
/// assert_eq!(text, "Hi!");
/// # Ok::<(), tei_fs::Error>(())
/// ```
pub struct Reader<R, T = Value> {
    stream: Stream<R>,
    item: PhantomData<fn() -> T>,
}

impl Reader<std::fs::File> {
    /// A reader of a file, plain or gzipped. Pointers may also reach the files under its directory.
    ///
    /// ```
    /// for tag in tei_fs::Reader::open("../examples/data/text.xml")? {
    ///     println!("{}", tag?);
    /// }
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be opened. A fault in its content is an item of the stream.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::new())
    }

    /// [`open`](Self::open) with other options.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be opened.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let file: File = Some(path.as_ref().into());
        let input = std::fs::File::open(path).map_err(|error| Error::from(error).in_file(&file))?;
        Ok(Self { stream: Stream::new(input, file, options), item: PhantomData })
    }
}

impl<R: Read> Reader<R> {
    /// A reader of bytes in UTF-8, UTF-16 or a declared encoding. It has a buffer of its own.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, &Options::new())
    }

    /// [`new`](Self::new) with other options.
    pub fn with_options(reader: R, options: &Options) -> Self {
        Self { stream: Stream::new(reader, None, options), item: PhantomData }
    }
}

impl<R: Read, T> Reader<R, T> {
    /// Lets pointers lead into a document: those to a file of its name, and those to an id that
    /// the input has not shown.
    #[must_use]
    pub fn with_library(mut self, library: Document) -> Self {
        self.stream.add_library(library.0);
        self
    }

    /// The same reader, yielding another type.
    pub fn structures<U: DeserializeOwned>(self) -> Reader<R, U> {
        Reader { stream: self.stream, item: PhantomData }
    }

    /// What was odd in the structures so far, one warning of each kind.
    pub fn warnings(&self) -> &[Warning] {
        self.stream.warnings()
    }

    /// The declaration that the headers give to the structure that was read last.
    ///
    /// # Errors
    ///
    /// Fails if the declaration is faulty.
    pub fn fsd(&mut self) -> Result<Fsd> {
        self.stream.fsd()
    }

    /// The text around a place in the structure that was read last.
    pub fn excerpt(&self, place: &Place) -> Option<Excerpt> {
        self.stream.excerpt(place)
    }
}

impl<R: Read, T: DeserializeOwned> Iterator for Reader<R, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        let linked = self.stream.next()?;
        Some(Session::new("", self.stream.options().current_limits()).read(|| linked.clone()))
    }
}

/// Writes structures into one `fvLib`, in constant memory.
///
/// ```
/// use tei_fs::{Fs, Value, Writer};
///
/// let mut writer = Writer::new(Vec::new());
/// writer.write(&Fs::typed("noun"))?;
/// writer.write(&Fs::typed("verb"))?;
/// let xml = writer.finish()?;
/// assert_eq!(tei_fs::from_slice::<Vec<Value>>(&xml)?.len(), 2);
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[must_use = "the library is not whole until `finish` is called"]
pub struct Writer<W> {
    writer: W,
    style: Style,
    has_begun: bool,
    has_library: bool,
    /// The ids that have been written, if the writer is strict.
    ids: foldhash::HashSet<Name>,
}

impl<W: Write> Writer<W> {
    /// A writer that puts each structure on one line. Give it a `BufWriter` for a file.
    pub fn new(writer: W) -> Self {
        Self { writer, style: Style::compact(), has_begun: false, has_library: true, ids: Default::default() }
    }

    /// A writer that indents.
    pub fn pretty(writer: W) -> Self {
        Self { style: Style::pretty(), ..Self::new(writer) }
    }

    /// Writes only the entries, for a library that is put together from pieces. They may be any values.
    pub fn entries_only(self) -> Self {
        Self { has_library: false, ..self }
    }

    /// With `true`, names, symbols and ids that TEI does not allow are errors, and so is an id that repeats.
    /// The writer then keeps all ids in memory.
    pub fn strict(mut self, strict: bool) -> Self {
        self.style.strict = strict;
        self
    }

    /// Writes one structure. One that fails to serialize leaves no trace in the output.
    ///
    /// # Errors
    ///
    /// Fails if the value is no structure or has no form in markup, or if writing fails.
    pub fn write<T: Serialize + ?Sized>(&mut self, structure: &T) -> Result<()> {
        let entry = MarkupWriter::library_entry(&self.style, &mut self.ids, |markup| {
            let mut encoder = if self.has_library { Encoder::for_structure(markup) } else { Encoder::new(markup) };
            structure.serialize(&mut encoder)
        })?;
        if self.has_library && !entry.trim_ascii_start().starts_with("<fs") {
            return Err(Error::data(
                "a `Writer` takes only structures, since a reader would pass over any other value",
            ));
        }
        self.emit(&entry)
    }

    /// Ends the library, flushes, and gives the writer back.
    ///
    /// # Errors
    ///
    /// Fails if writing fails.
    pub fn finish(mut self) -> Result<W> {
        self.emit(if self.has_library { LIBRARY_END } else { "" })?;
        self.writer.flush()?;
        Ok(self.writer)
    }

    fn emit(&mut self, markup: &str) -> Result<()> {
        if self.has_library && !self.has_begun {
            self.has_begun = true;
            self.writer.write_all(LIBRARY_START.as_bytes())?;
        }
        Ok(self.writer.write_all(markup.as_bytes())?)
    }
}
