//! What each element is to words and to their text.

/// The attributes by which a `span` or a `link` names what it is about. Older editions of TEI have `targets`.
pub(crate) const STAND_OFF_POINTERS: [&str; 4] = ["target", "targets", "from", "to"];

/// What an element is to words and to their text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowKind {
    /// `w` or `pc`.
    Word,
    /// `c`.
    Character,
    /// `s`.
    Sentence,
    /// `TEI` or `teiCorpus`.
    Text,
    /// `teiHeader`.
    Header,
    /// A block that holds structures without being what they describe, such as `div`.
    Container,
    /// Any other element at whose edges a run of text ends, such as `p`.
    Block,
    /// A line of verse, which a sentence may run through.
    Line,
    Note,
    /// An outermost structure.
    Structure,
    /// Any other unit, or an example.
    Opaque,
    /// What is said about the text or stands beside it, such as `desc` or `fw`.
    NeverText,
    /// A `span` that points at elements. Its own text is a comment on them.
    Span,
    /// `link`, `join`, `ptr`, or a `span` with offsets.
    Pointer,
    /// `choice` or `app`.
    Choice,
    /// `subst` or `rdgGrp`.
    Group,
    /// `del` or `surplus`.
    Deleted,
    /// `add`.
    Added,
    /// `am`.
    AbbreviationMark,
    /// `ex`.
    Expansion,
    /// `lb`, `cb`, `pb` or `space`, which stands for white space between words.
    Break,
    /// An element with `break="no"`.
    NoBreak,
    /// `g`.
    Glyph,
    Other,
}

impl RowKind {
    /// The kind of an element outside the values, as far as its name decides that.
    pub fn named(local_name: &str) -> Self {
        match local_name {
            "w" | "pc" => Self::Word,
            "c" => Self::Character,
            "s" => Self::Sentence,
            "TEI" | "teiCorpus" => Self::Text,
            "teiHeader" => Self::Header,
            "fvLib" | "encodingDesc" | "standOff" | "text" | "front" | "body" | "back" | "group" | "div" | "div1"
            | "div2" | "div3" | "div4" | "div5" | "div6" | "div7" => Self::Container,
            "p" | "ab" | "u" | "sp" | "speaker" | "stage" | "head" | "item" | "cell" | "lg" | "list" | "label"
            | "row" | "table" | "trailer" | "byline" | "dateline" | "opener" | "closer" | "salute" | "signed"
            | "argument" | "epigraph" | "postscript" | "castList" | "castGroup" | "castItem" | "titlePage"
            | "titlePart" | "docTitle" | "docImprint" | "docEdition" | "imprimatur" | "caption" | "floatingText"
            | "annotationBlock" | "entry" | "listBibl" | "spGrp" | "post" | "posting" => Self::Block,
            "l" => Self::Line,
            "note" => Self::Note,
            "fw" | "desc" | "figDesc" | "index" | "metamark" | "witDetail" => Self::NeverText,
            "link" | "join" | "ptr" | "span" => Self::Pointer,
            "choice" | "app" => Self::Choice,
            "subst" | "rdgGrp" => Self::Group,
            "del" | "surplus" => Self::Deleted,
            "add" => Self::Added,
            "am" => Self::AbbreviationMark,
            "ex" => Self::Expansion,
            "lb" | "cb" | "pb" | "space" => Self::Break,
            "g" => Self::Glyph,
            _ => Self::Other,
        }
    }

    /// Whether the structures in such an element are its analyses.
    #[inline]
    pub fn is_described_by_content(self) -> bool {
        !matches!(self, Self::Text | Self::Header | Self::Container | Self::Structure | Self::Opaque)
    }

    /// Whether a run of text ends where such an element starts or ends.
    #[inline]
    pub fn is_block(self) -> bool {
        matches!(self, Self::Block | Self::Container | Self::Text)
    }

    /// Whether it is a feature value or an example, whose elements have no rows.
    #[inline]
    pub fn is_value(self) -> bool {
        matches!(self, Self::Structure | Self::Opaque)
    }

    /// Whether no reading has the text of such an element.
    #[inline]
    pub fn is_never_text(self) -> bool {
        matches!(self, Self::Structure | Self::Opaque | Self::NeverText | Self::Span)
    }

    /// Whether such an element holds only elements, so that white space directly in it is mere layout.
    #[inline]
    pub fn drops_blank_text(self) -> bool {
        matches!(self, Self::Choice | Self::Group)
    }

    /// Whether the text of such an element is what it points at, if it points at anything.
    #[inline]
    pub fn may_point(self) -> bool {
        matches!(self, Self::Span | Self::Pointer)
    }
}
