//! One of the structures that an element carries.

use std::fmt;
use std::num::NonZeroU64;
use std::sync::Arc;

use crate::document::Handle;
use crate::error::{Error, Result};
use crate::pointers::Linked;
use crate::value::{Name, NodeId, Value};
use crate::warning::Warnings;

/// One of the structures that a word or another element carries. A tag is built once, however many
/// words point at it, and clones are cheap.
#[derive(Clone)]
pub struct Analysis(pub(super) Arc<Details>, Summary);

/// What is asked of every word's analysis. It is kept at hand, since the details may be far away in memory.
#[derive(Clone, Copy)]
struct Summary {
    key: Option<NonZeroU64>,
    is_faulty: bool,
    has_select: bool,
}

#[derive(Clone)]
pub(super) struct Details {
    pub built: Arc<(Result<Linked>, Warnings)>,
    pub key: Option<u64>,
    pub id: Option<Name>,
    pub source: Provenance,
}

impl Details {
    #[inline]
    fn value(&self) -> Result<&Value, &Error> {
        let linked = self.built.0.as_ref()?;
        linked.dangling.first().map_or(Ok(&linked.value), |(_, error)| Err(error))
    }
}

impl From<Details> for Analysis {
    fn from(details: Details) -> Self {
        let has_select = |value: &Value| {
            (0..value.node_count() as NodeId).any(|node| value.view().sibling(node).attribute("select").is_some())
        };
        let summary = Summary {
            key: details.key.and_then(NonZeroU64::new),
            is_faulty: details.value().is_err(),
            has_select: details.value().is_ok_and(has_select),
        };
        Self(Arc::new(details), summary)
    }
}

/// Where an analysis comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Provenance {
    /// A structure that lies in the element.
    Held(Handle),
    /// A structure of the document's spliced text, with its handle if it has one. `is_outermost` says that it
    /// is, or lies in, an outermost structure, and `is_whole` that it lies in no other value.
    Own { handle: Option<Handle>, is_outermost: bool, is_whole: bool },
    /// A structure of another file. `is_whole` says that it lies in no other value.
    Foreign { is_whole: bool },
    /// A structure made of the features that one attribute points at.
    Features,
    /// A pointer that leads nowhere.
    Lost,
}

impl Analysis {
    pub(super) fn new(outcome: Result<Linked>, warnings: Warnings, source: Provenance) -> Self {
        Details { built: Arc::new((outcome, warnings)), key: None, id: None, source }.into()
    }

    /// The structure.
    ///
    /// ```
    /// use tei_fs::Document;
    ///
    /// let document = Document::parse(r##"<div><w ana="#n #gone">otter</w><fs xml:id="n" type="noun"/></div>"##)?;
    /// let word = document.words().next().unwrap();
    /// assert_eq!(word.analyses()[0].value().unwrap().type_name(), Some("noun"));
    /// assert!(word.analyses()[1].value().is_err());
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the pointer to it leads nowhere, or if the structure cannot be read.
    #[inline]
    pub fn value(&self) -> Result<&Value, &Error> {
        self.0.value()
    }

    /// Whether [`value`](Self::value) is an error.
    #[inline]
    pub fn is_faulty(&self) -> bool {
        self.1.is_faulty
    }

    /// Whether an element in it has the attribute `select`.
    #[inline]
    pub(super) fn has_select(&self) -> bool {
        self.1.has_select
    }

    /// A number that analyses share only if they are the same structure, so that work on it can be
    /// remembered. It means nothing outside this process. A structure that a word holds has none.
    #[inline]
    pub fn key(&self) -> Option<u64> {
        self.1.key.map(NonZeroU64::get)
    }

    /// The id by which it was pointed at.
    pub fn id(&self) -> Option<&str> {
        self.0.id.as_deref()
    }

    #[doc(hidden)]
    pub fn linked(&self) -> Result<Linked> {
        self.0.built.0.clone()
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}
