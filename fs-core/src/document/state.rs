//! What a document remembers from one edit to the next, so that many edits take linear time.

use foldhash::HashMap;

pub(super) use super::save::LastSaved;
use crate::markup::Style;
use crate::value::{Name, Value};
use crate::xml::ElementKey;

/// Each part but the openings is worked out when an edit first needs it.
#[derive(Clone, Default)]
pub(super) struct EditState {
    /// For the written elements that have been added to.
    pub openings: HashMap<ElementKey, Opening>,
    /// For each id, the units and start tags that point at it, or once did.
    pub references: Option<HashMap<Name, Vec<ElementKey>>>,
    /// The entries of the libraries, each with its pointer. Equal values may differ in attributes.
    pub entries: Option<HashMap<Value, Vec<(Value, String)>>>,
    pub landmarks: Option<Landmarks>,
    /// What the file adds to the margin for each level.
    pub indent: Option<Name>,
}

/// Where and how elements are added at the end of an element.
#[derive(Clone)]
pub(super) struct Opening {
    /// The offset of the original text at which they go.
    pub offset: usize,
    /// Whether the parent was an empty-element tag, which has been given an end tag.
    pub was_empty: bool,
    /// The line end and the white space before each child, unless they all stand on one line.
    pub margin: Option<Name>,
    /// The parent's own prefix.
    pub prefix: Name,
    /// How structures are written here.
    pub style: Style,
}

/// The elements at which a text grows.
#[derive(Clone, Default)]
pub(super) struct Landmarks {
    pub header: Option<ElementKey>,
    pub file_description: Option<ElementKey>,
    pub encoding_description: Option<ElementKey>,
    pub declaration: Option<ElementKey>,
    pub last_text: Option<ElementKey>,
    pub last_body: Option<ElementKey>,
    /// The last `p` or `ab` of that body.
    pub last_paragraph: Option<ElementKey>,
    /// The last `fvLib` that lies in no declaration.
    pub library: Option<ElementKey>,
}
