//! Short texts, and quick ways to make and compare them.

/// Names and short texts lie inline, and long ones are shared, so a copy never allocates.
pub type Name = smol_str::SmolStr;

/// `Name::new`, without a call if the text is short.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn inline_name(text: &str) -> Name {
    if text.len() < size_of::<Name>() { Name::new_inline(text) } else { Name::new(text) }
}

/// A cheap number by which most names can be told apart without comparing them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn fingerprint(name: &str) -> u32 {
    match name.as_bytes() {
        [first, .., last] => (name.len() as u32).wrapping_mul(775) ^ (u32::from(*first) * 3 + u32::from(*last)),
        short => short.first().map_or(0, |&only| only.into()),
    }
}

/// `==`, without a call or a loop if the names are short.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn same_name(a: &str, b: &str) -> bool {
    same_bytes(a.as_bytes(), b.as_bytes())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    match a.len() {
        length if length != b.len() => false,
        length @ 1..=3 => (a[0] == b[0]) & (a[length / 2] == b[length / 2]) & (a[length - 1] == b[length - 1]),
        length @ 4..=8 => (a[..4] == b[..4]) & (a[length - 4..][..4] == b[length - 4..][..4]),
        length @ 9..=16 => (a[..8] == b[..8]) & (a[length - 8..][..8] == b[length - 8..][..8]),
        _ => a == b,
    }
}

#[cfg(test)]
mod tests {
    use super::same_name;

    #[test]
    fn names_of_every_length_differ_by_any_byte() {
        for length in 0..20 {
            let name = "a".repeat(length);
            assert!(same_name(&name, &name.clone()) && !same_name(&name, &format!("{name}a")));
            for index in 0..length {
                assert!(!same_name(&name, &format!("{}b{}", &name[..index], &name[index + 1..])));
            }
        }
    }
}
