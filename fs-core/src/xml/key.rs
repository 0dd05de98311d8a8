//! What identifies an element of a file, through any edits.

/// An element, or any other patch, in document order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ElementKey {
    /// A byte offset of the text as it was read. Below it, a rank among the elements that were inserted
    /// before that offset, or that an entity there produces.
    outer: u64,
    /// A rank within an inserted element.
    inner: u64,
    /// Zero, unless marking has put this after the key that the other two fields make, which is then its
    /// *anchor*. From the highest bits down, it holds a [place](Self::place), a [`Side`], an
    /// [order](Self::order), and a rank among the structures that were added to a mark.
    mark: u64,
}

/// What marking can put between two characters, in the order of the text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    EndTags = 1,
    StartTags = 2,
    /// The text that goes on after the tags.
    Text = 3,
}

impl ElementKey {
    const RANK_BITS: u32 = 24;
    /// The rank of the element that is written at the offset.
    const WRITTEN: u64 = 1 << (Self::RANK_BITS - 1);
    pub const MOST_INSERTIONS: u64 = Self::WRITTEN - 1;
    pub const END: Self = Self { outer: u64::MAX, inner: u64::MAX, mark: u64::MAX };

    #[inline]
    pub fn written(offset: usize) -> Self {
        Self::inserted(offset, Self::WRITTEN)
    }

    #[inline]
    pub fn inserted(offset: usize, rank: u64) -> Self {
        Self::unpacked((offset as u64) << Self::RANK_BITS | rank)
    }

    /// The half that is all there is to an element which no edit inserted, for big tables.
    pub fn packed(self) -> u64 {
        self.outer
    }

    #[inline]
    pub fn unpacked(outer: u64) -> Self {
        Self { outer, inner: 0, mark: 0 }
    }

    pub fn to_numbers(self) -> [u64; 3] {
        [self.outer, self.inner, self.mark]
    }

    pub fn from_numbers([outer, inner, mark]: [u64; 3]) -> Self {
        Self { outer, inner, mark }
    }

    /// The key that comes so many steps later within the same inserted element.
    pub fn plus(self, steps: u64) -> Self {
        Self { inner: self.inner + steps, ..self }
    }

    /// Its rank within the outermost inserted element around it.
    pub fn inner(self) -> u64 {
        self.inner
    }

    pub fn offset(self) -> usize {
        (self.outer >> Self::RANK_BITS) as usize
    }

    fn rank(self) -> u64 {
        self.outer & ((1 << Self::RANK_BITS) - 1)
    }

    pub fn is_inserted(self) -> bool {
        self.rank() < Self::WRITTEN
    }

    pub fn is_in_entity(self) -> bool {
        self.rank() > Self::WRITTEN
    }

    /// The next element that the entity at this offset produces, if there is room.
    pub(super) fn next_in_entity(self) -> Option<Self> {
        Some(Self::unpacked(self.outer + 1)).filter(|next| next.is_in_entity())
    }
}

/// The keys of marks. A *slot* is the run of keys that have the same anchor, place and side.
impl ElementKey {
    const ORDER_SHIFT: u32 = 10;
    const SIDE_SHIFT: u32 = Self::ORDER_SHIFT + u32::BITS;
    const PLACE_SHIFT: u32 = Self::SIDE_SHIFT + 2;
    /// The place of the next element's margin. No text reaches it, and one more place follows it.
    pub const MARGIN_PLACE: usize = (u64::MAX >> Self::PLACE_SHIFT) as usize - 1;
    /// How many structures fit before the end tag of a mark.
    pub const MOST_IN_MARK: u64 = (1 << Self::ORDER_SHIFT) - 1;

    pub fn anchor(self) -> Self {
        Self { mark: 0, ..self }
    }

    /// The key of the white space before this inserted tag. Its anchor is the last before the tag's.
    pub fn margin(self) -> Self {
        let anchor = match self.inner.checked_sub(1) {
            Some(inner) => Self { inner, ..self },
            None => Self { outer: self.outer - 1, inner: u64::MAX, mark: 0 },
        };
        anchor.slot(Self::MARGIN_PLACE, Side::Text)
    }

    /// The first key of a slot of this anchor.
    pub fn slot(self, place: usize, side: Side) -> Self {
        Self { mark: (place as u64) << Self::PLACE_SHIFT | (side as u64) << Self::SIDE_SHIFT, ..self }
    }

    /// A byte offset in the text of an inserted element, which has no offsets in the file.
    pub fn place(self) -> usize {
        (self.mark >> Self::PLACE_SHIFT) as usize
    }

    pub fn is_on(self, side: Side) -> bool {
        (self.mark >> Self::SIDE_SHIFT) & 0b11 == side as u64
    }

    /// Whether it is the start tag of a mark.
    pub fn is_mark(self) -> bool {
        self.is_on(Side::StartTags)
    }

    /// What tells the tags of one slot apart. No tag has the order 0.
    pub fn order(self) -> u32 {
        (self.mark >> Self::ORDER_SHIFT) as u32
    }

    /// The first key of the same slot that has this order.
    pub fn with_order(self, order: u32) -> Self {
        let slot = self.mark >> Self::SIDE_SHIFT << Self::SIDE_SHIFT;
        Self { mark: slot | u64::from(order) << Self::ORDER_SHIFT, ..self }
    }

    /// The last key with the same order, which is the one that a tag takes.
    pub fn last_of_order(self) -> Self {
        Self { mark: self.mark | Self::MOST_IN_MARK, ..self }
    }

    /// The very next key.
    pub fn successor(self) -> Self {
        Self { mark: self.mark + 1, ..self }
    }
}
