//! Settings for reading.

use std::path::PathBuf;

use crate::limits::Limits;
use crate::reading::Reading;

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
    /// The local names of the elements that are words. If there are none, the file decides.
    pub(crate) word_elements: Vec<String>,
    pub(crate) reading: Reading,
    pub(crate) form: Option<String>,
    pub(crate) sentence_element: Option<String>,
    pub(crate) selecting_path: Option<String>,
    pub(crate) entity_files: Vec<PathBuf>,
    pub(crate) overrides_ranges: bool,
    pub(crate) syntax_type: Option<String>,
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
            word_elements: Vec::new(),
            reading: Reading::Edited,
            form: None,
            sentence_element: None,
            selecting_path: None,
            entity_files: Vec::new(),
            overrides_ranges: false,
            syntax_type: None,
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
    /// If the prefix is empty too, ids that the input lacks are plain tags, and no fault.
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
        self.elements([name])
    }

    /// [`element`](Self::element) for several names, as in `elements(["w", "c"])`.
    #[must_use]
    pub fn elements(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { word_elements: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Chooses between the editor's text and the source's, in `choice`, `del`, `add` and their kin.
    #[must_use]
    pub fn reading(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    /// Takes each word's text from its attribute, tier or child of this name, where it has one.
    #[must_use]
    pub fn form(self, name: impl Into<String>) -> Self {
        Self { form: Some(name.into()), ..self }
    }

    /// Makes the elements with this local name the sentences, in place of `s`.
    #[must_use]
    pub fn sentence(self, name: impl Into<String>) -> Self {
        Self { sentence_element: Some(name.into()), ..self }
    }

    /// Names the feature of a word's analysis that points at the right reading, such as `disamb.choice`.
    /// Each alternation or collection that holds its target keeps only the member that holds it.
    #[must_use]
    pub fn select(self, path: impl Into<String>) -> Self {
        Self { selecting_path: Some(path.into()), ..self }
    }

    /// Adds a local copy of an entity set that a DOCTYPE names. Only its internal entities are read.
    #[must_use]
    pub fn entities(mut self, path: impl Into<PathBuf>) -> Self {
        self.entity_files.push(path.into());
        self
    }

    /// With `true`, a subtype's range that does not overlap its base's stands alone, and is no fault.
    #[must_use]
    pub fn override_ranges(self, overrides_ranges: bool) -> Self {
        Self { overrides_ranges, ..self }
    }

    /// Takes dependencies from the `linkGrp` elements of this type. Without it they come from `UD-SYN`,
    /// or else from the first type that a file has.
    #[must_use]
    pub fn syntax(self, link_group_type: impl Into<String>) -> Self {
        Self { syntax_type: Some(link_group_type.into()), ..self }
    }

    pub(crate) fn disjoint_ranges(&self) -> crate::fsd::DisjointRanges {
        if self.overrides_ranges { crate::fsd::DisjointRanges::Override } else { crate::fsd::DisjointRanges::Unify }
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
