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
}

impl Options {
    /// The default limits, with pointers followed within the file's own directory.
    pub fn new() -> Self {
        Self { limits: Limits::default(), follows_pointers: true, roots: Vec::new() }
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
