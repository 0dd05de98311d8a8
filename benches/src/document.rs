//! Whole files: time and memory.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use tei_fs::{Document, Reader, Value, ValueRef, Writer};

use crate::command::tei_fs;
use crate::measure::{ROUNDS, Ratio, peak, race, row, row_in};
use crate::tokens::{COUNT, library, tokens};

/// The length of all the names of features, by which both sides show that they saw the same.
fn weigh(value: ValueRef<'_>) -> usize {
    value.features().map(|(name, part)| name.len() + weigh(part)).sum()
}

fn ours(file: &Path) -> usize {
    Document::open(file).unwrap().structures::<Value>().map(|value| weigh(value.unwrap().view())).sum()
}

fn peer(file: &Path) -> usize {
    let text = std::fs::read_to_string(file).unwrap();
    roxmltree::Document::parse(&text)
        .unwrap()
        .descendants()
        .filter_map(|node| node.attribute("name"))
        .map(str::len)
        .sum()
}

pub fn run_child(job: &str, file: &Path) {
    let weight = match job {
        "ours" => ours(file),
        "peer" => peer(file),
        _ => Reader::open(file).unwrap().map(|value| weigh(value.unwrap().view())).sum(),
    };
    assert!(weight > 0);
}

fn peak_of_child(job: &str, file: &Path) -> f64 {
    peak(Command::new(std::env::current_exe().unwrap()).args(["child", job]).arg(file))
}

pub fn run() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let file = file.path();
    let job = "`Document`: open and get every `Value`";
    std::fs::write(file, library(&tokens(COUNT), false)).unwrap();
    assert_eq!(ours(file), peer(file));
    row(job, "roxmltree's parse and a walk", race(ROUNDS, || ours(file), || peer(file)), Ratio::AsMuch);
    row_in(
        "MB",
        "the same, peak memory",
        "the same",
        (peak_of_child("ours", file), peak_of_child("peer", file)),
        Ratio::AsMuch,
    );
}

pub fn run_streams() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let mut writer = Writer::new(BufWriter::new(file.as_file_mut()));
    for (index, token) in tokens(1000).iter().cycle().take(2_400_000).enumerate() {
        let mut value = tei_fs::to_value(token).unwrap();
        value.set_attribute("xml:id", Some(&format!("t{index}")));
        writer.write(&value).unwrap();
    }
    writer.finish().unwrap().flush().unwrap();
    let size = file.as_file().metadata().unwrap().len() as f64 / 1_048_576.0;
    let file = file.path();
    let peaks = [
        ("`Reader`", peak_of_child("reader", file)),
        ("`expand --stream`", peak(&tei_fs(&["expand", "--stream"], file))),
        ("`Document`", peak_of_child("ours", file)),
    ];
    for (job, peak) in peaks {
        row_in("MB", &format!("{job}, peak memory"), "the file's size", (peak, size), Ratio::AsMuch);
    }
}
