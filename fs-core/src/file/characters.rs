//! From counts of characters to offsets of bytes, without reading the text from its start each time.

/// The distance in bytes between the places whose counts are kept.
const STRIDE: usize = 256;

/// How many characters come before each stride of a text.
pub(crate) struct CharacterIndex(Vec<usize>);

/// How many characters start in these bytes of UTF-8.
fn count(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl CharacterIndex {
    pub fn of(text: &str) -> Self {
        let mut totals = vec![0];
        let mut total = 0;
        for stride in text.as_bytes().chunks(STRIDE) {
            total += count(stride);
            totals.push(total);
        }
        Self(totals)
    }

    /// How many characters the text has.
    pub fn total(&self) -> usize {
        self.0.last().copied().unwrap_or(0)
    }

    /// The offset that lies so many characters after `from`, or before it, if the text reaches there.
    pub fn moved(&self, text: &str, from: usize, characters: i64) -> Option<usize> {
        let before = self.0[from / STRIDE] + count(&text.as_bytes()[from / STRIDE * STRIDE..from]);
        let wanted = before.checked_add_signed(characters.try_into().ok()?)?;
        let stride = self.0.partition_point(|&total| total <= wanted) - 1;
        let start = text.ceil_char_boundary(stride * STRIDE);
        let offsets = text[start..].char_indices().map(|(offset, _)| start + offset);
        offsets.chain([text.len()]).nth(wanted - self.0[stride])
    }
}
