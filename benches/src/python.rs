//! The Python package, which `python_package.py` drives.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::measure::{Ratio, peak, race_of_times, row, row_in};
use crate::texts::{corpus_of_parts, tagged_text};
use crate::unify::{PAIRS, pairs_for_nltk};

fn script(arguments: &[&str]) -> Command {
    let mut python = Command::new("python3");
    python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/python_package.py")).args(arguments);
    python
}

/// The lines that a script prints for some input.
fn lines(mut script: Command, input: &str) -> Vec<String> {
    let mut python = script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    python.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = python.wait_with_output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap().lines().map(Into::into).collect()
}

pub fn data_frame() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, tagged_text(1_000_000)).unwrap();
    let frame = |side| lines(script(&["frame", side, file.path().to_str().unwrap()]), "");
    assert_eq!(frame("ours")[1], frame("lxml")[1]);
    let seconds = |side| frame(side)[0].parse().unwrap();
    let times = race_of_times(5, || seconds("ours"), || seconds("lxml"));
    row("a data frame of a million words in 12 columns", "lxml's `iterparse` and pandas", times, Ratio::AsFast);
}

pub fn unifying() {
    let printed = lines(script(&["unify"]), &pairs_for_nltk(PAIRS));
    let times = (printed[0].parse().unwrap(), printed[1].parse().unwrap());
    row("unify 2,000 pairs from Python, half of them clashing", "NLTK's `featstruct`", times, Ratio::AsFast);
}

pub fn memory_in_duckdb() {
    let folder = tempfile::tempdir().unwrap();
    let root = corpus_of_parts(folder.path(), 10_000, 1000);
    let count = || script(&["duckdb", root.to_str().unwrap()]);
    assert_eq!(lines(count(), ""), ["10000000"]);
    let size: u64 = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().metadata().unwrap().len()).sum();
    let job = "DuckDB counts 10 million words in 10,000 parts by tag, peak memory";
    row_in("MB", job, "the files' size", (peak(&count()), size as f64 / 1_048_576.0), Ratio::AsMuch);
}
