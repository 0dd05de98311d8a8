//! Any text gives a value or an error, and a value's notation reads back equal.

#![no_main]

use tei_fs::{Limits, Value};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(value) = Value::parse_within(text, Limits::default().alternatives(100)) {
        assert_eq!(value.to_string().parse::<Value>().unwrap(), value);
    }
});
