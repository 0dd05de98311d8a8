//! The ends of attribute values and of texts, found sixteen bytes at a time.
//!
//! Long ids, pointers, `msd` and indentation are most of a real corpus. They are too long for a loop
//! over single bytes, and too short for a call of memchr to pay.

const BLOCK: usize = 16;

/// How many bytes at the start mean themselves in a value that ends with `quote`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn value_length(bytes: &[u8], quote: u8) -> usize {
    // The characters beyond ASCII that XML forbids start with 0xEF.
    length_before(bytes, |byte| (byte < b' ') | (byte == quote) | (byte == b'&') | (byte == b'<') | (byte == 0xEF))
}

/// How many bytes come before the first `<`, `>` or `&`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(in crate::xml) fn text_length(bytes: &[u8]) -> usize {
    length_before(bytes, |byte| (byte == b'<') | (byte == b'>') | (byte == b'&'))
}

/// How many bytes at the start mean themselves both in text and between double quotes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn hole_length(bytes: &[u8]) -> usize {
    let is_markup = |byte: u8| (byte == b'"') | (byte == b'&') | (byte == b'<') | (byte == b'>');
    length_before(bytes, |byte| (byte < b' ') | is_markup(byte) | (byte == 0xEF))
}

/// How many spaces and tabs are at the start.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn indentation_length(bytes: &[u8]) -> usize {
    length_before(bytes, |byte| (byte != b' ') & (byte != b'\t'))
}

/// `is_end` must not branch, so it is written with `|`. Then a block takes a few vector instructions.
#[cfg_attr(not(debug_assertions), inline(always))]
fn length_before(bytes: &[u8], is_end: impl Fn(u8) -> bool) -> usize {
    let (blocks, rest) = bytes.as_chunks::<BLOCK>();
    let mut length = 0;
    for block in blocks {
        let mut marks = [0; BLOCK];
        for (mark, &byte) in marks.iter_mut().zip(block) {
            *mark = if is_end(byte) { 0xFF } else { 0 };
        }
        let marks = u128::from_le_bytes(marks);
        if marks != 0 {
            return length + marks.trailing_zeros() as usize / 8;
        }
        length += BLOCK;
    }
    length + rest.iter().take_while(|&&byte| !is_end(byte)).count()
}

#[cfg(test)]
mod tests {
    use super::{BLOCK, text_length, value_length};

    #[test]
    fn the_first_end_is_found_at_any_offset() {
        for length in 0..3 * BLOCK + 2 {
            for after in ["", "<x", "a long tail, which fills another block"] {
                let bytes = |end: &str| format!("{}{end}{after}", "a".repeat(length)).into_bytes();
                for end in ["'", "&", "<", "\n", "\u{FFFF}"] {
                    assert_eq!(value_length(&bytes(end), b'\''), length);
                }
                for end in ["<", ">", "&"] {
                    assert_eq!(text_length(&bytes(end)), length);
                }
            }
            assert_eq!(text_length(&vec![b' '; length]), length);
        }
    }
}
