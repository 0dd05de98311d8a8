//! What a document remembers from one edit to the next, so that many edits take linear time.

use foldhash::HashMap;

use super::entries::Entries;
use super::library::Libraries;
use super::references::References;
use super::remove::NeedyParents;
use crate::markup::Style;
use crate::value::Name;
use crate::xml::ElementKey;

/// Each part but the openings is worked out when an edit first needs it.
#[derive(Clone, Default)]
pub(super) struct EditState {
    /// Whether some `span` gave an analysis to a range of characters when the first word was annotated.
    pub has_analyses_by_range: Option<bool>,
    /// For the written elements that have been added to.
    pub openings: HashMap<ElementKey, Opening>,
    pub references: Option<References>,
    pub entries: Option<Entries>,
    pub libraries: Option<Libraries>,
    /// The library that `add` adds to.
    pub last_library: Option<ElementKey>,
    /// The paragraph that `add_sentence` adds to.
    pub last_paragraph: Option<ElementKey>,
    pub needy_parents: Option<NeedyParents>,
    /// What the file adds to the margin for each level.
    pub indent: Option<Name>,
}

/// Where and how children are added to an element.
#[derive(Clone)]
pub(super) struct Opening {
    /// The offset of the original text at which they go.
    pub offset: usize,
    /// Whether that is before one of its children. Otherwise it is at its end.
    pub is_before_child: bool,
    /// Whether the parent was an empty-element tag, which has been given an end tag.
    pub was_empty: bool,
    /// The line end and the white space before each child, unless they all stand on one line.
    pub margin: Option<Name>,
    /// The parent's own prefix.
    pub prefix: Name,
    /// How structures are written here.
    pub style: Style,
}
