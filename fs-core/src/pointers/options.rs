//! Settings for reading.

use std::path::PathBuf;

use crate::limits::Limits;

/// Settings for reading markup.
///
/// ```
/// use tei_fs::{Document, Options, Value};
///
/// let xml = r##"<fs xml:id="a"><f name="head" fVal="#elsewhere"/></fs>"##;
/// let document = Document::parse_with(xml, &Options::new().follow_pointers(false))?;
/// assert_eq!(document.get::<Value>("a")?.to_string(), r##"[head: @"#elsewhere"]"##);
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) limits: Limits,
    pub(crate) follows_pointers: bool,
    pub(crate) roots: Vec<PathBuf>,
    pub(crate) applies_includes: bool,
    /// Each with the prefix that it answers for, if any.
    pub(crate) libraries: Vec<(Option<String>, PathBuf)>,
    pub(crate) linking_attributes: Vec<String>,
    pub(crate) base_text: Option<PathBuf>,
    pub(crate) word_element: Option<String>,
}

impl Options {
    /// The default limits, with pointers followed within the file's own directory.
    pub fn new() -> Self {
        Self {
            limits: Limits::default(),
            follows_pointers: true,
            roots: Vec::new(),
            applies_includes: true,
            libraries: Vec::new(),
            linking_attributes: Vec::new(),
            base_text: None,
            word_element: None,
        }
    }

    /// Sets the limits.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// With `false`, every `feats`, `fVal` and `copyOf` is kept as it is written.
    #[must_use]
    pub fn follow_pointers(self, follows_pointers: bool) -> Self {
        Self { follows_pointers, ..self }
    }

    /// Lets pointers reach the files under one more directory. Input that comes from no file is
    /// taken to lie in the first such directory, and without one can point at no file.
    #[must_use]
    pub fn root(mut self, directory: impl Into<PathBuf>) -> Self {
        self.roots.push(directory.into());
        self
    }

    /// With `false`, no `xi:include` is applied.
    #[must_use]
    pub fn xinclude(self, applies_includes: bool) -> Self {
        Self { applies_includes, ..self }
    }

    /// Adds a library, which may lie anywhere. It answers for ids that the input lacks, and for a
    /// URL or a missing file whose last segment is its name. It also lends its `prefixDef`s.
    #[must_use]
    pub fn library(mut self, path: impl Into<PathBuf>) -> Self {
        self.libraries.push((None, path.into()));
        self
    }

    /// Adds a library that answers for `prefix:id`, whether or not a `prefixDef` declares the
    /// prefix. An empty path says that the prefix leads to no structures, which ends its warning.
    #[must_use]
    pub fn library_for(mut self, prefix: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        self.libraries.push((Some(prefix.into()), path.into()));
        self
    }

    /// Names one more attribute that points at analyses, as `ana` does. Its values may be bare ids.
    #[must_use]
    pub fn via(mut self, attribute: impl Into<String>) -> Self {
        self.linking_attributes.push(attribute.into());
        self
    }

    /// Names the file whose characters are counted by offsets such as `from="4" to="11"`. It is plain
    /// text, or XML with a `text` element.
    #[must_use]
    pub fn text(self, path: impl Into<PathBuf>) -> Self {
        Self { base_text: Some(path.into()), ..self }
    }

    /// Makes the elements with this local name the words, in place of `w` and `pc`. With `fs`, each
    /// outermost structure is a word with no text.
    #[must_use]
    pub fn element(self, name: impl Into<String>) -> Self {
        Self { word_element: Some(name.into()), ..self }
    }

    #[doc(hidden)]
    pub fn current_limits(&self) -> Limits {
        self.limits
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
