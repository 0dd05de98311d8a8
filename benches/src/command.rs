//! The command on many files.

use std::ffi::OsStr;
use std::process::{Command, Output};

use crate::measure::{Goal, race, row};
use crate::tokens::{library, tokens};

pub const BINARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/release/tei-fs");
const RULES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/rules.xml");

pub fn check(path: impl AsRef<OsStr>, jobs: &str) -> Output {
    Command::new(BINARY).args(["check", "--fsd", RULES, "--jobs", jobs]).arg(path).output().unwrap()
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    for (index, tokens) in tokens(200_000).chunks(2000).enumerate() {
        std::fs::write(folder.path().join(format!("{index}.xml")), library(tokens, true)).unwrap();
    }
    let (two, one) = (|| check(folder.path(), "2"), || check(folder.path(), "1"));
    assert!(two() == one() && one().stdout.starts_with(b"200000 structures, 0 errors"));
    row("`tei-fs check` on 100 files, 2 threads", "itself on one thread", race(5, two, one), Goal::TimesAsFast(1.7));
}
