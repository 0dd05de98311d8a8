//! What identifies an element of a file, through any edits.

/// An element, in document order: a byte offset of the text as it was read, a rank among the
/// elements that were inserted before that offset or that an entity there produces, and a rank
/// within an inserted element; and a rank among the marks that follow that element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ElementKey {
    outer: u64,
    inner: u64,
    mark: u64,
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
