//! A field of the spool: a number and a length, of four bytes each, and then the content.

/// Ends a row, and has no content. This number and the next two are no column's.
pub const END_OF_ROW: u32 = u32::MAX;
/// Its content is the number of a tag.
pub const TAG: u32 = u32::MAX - 1;
/// Its content is the first columns together, with their separators.
pub const START_OF_ROW: u32 = u32::MAX - 2;

#[inline]
pub fn push_field(out: &mut Vec<u8>, number: u32, write_content: impl FnOnce(&mut Vec<u8>)) {
    // The upper half is room for the length, which is known only afterwards.
    out.extend_from_slice(&u64::from(number).to_le_bytes());
    let start = out.len();
    write_content(out);
    let length = (out.len() - start) as u32;
    out[start - 4..start].copy_from_slice(&length.to_le_bytes());
}

/// The number and the content of each field.
#[inline]
pub fn fields(mut bytes: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let (number, rest) = bytes.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let (content, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        bytes = rest;
        Some((u32::from_le_bytes(*number), content))
    })
}
