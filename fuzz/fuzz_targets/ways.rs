//! The fast path and the general path give the same values, warnings, errors and positions.

#![no_main]

#[path = "../../tests/suite/ways.rs"]
mod ways;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ways::assert_both_ways_agree(
        bytes,
        tei_fs::Limits::default().depth(12).nodes(200).alternatives(100).entity_text(5000),
    );
});
