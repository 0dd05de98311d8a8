//! Columns and patterns that ask who said a word and what it depends on.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::command::{output, status, tei_fs};
use crate::measure::{Ratio, race, row};
use crate::parliament::{corpus, corpus_with_speakers};

const PLAIN: &str = "text,lemma";
const WITH_CONTEXT: &str = "text,lemma,in.u.who.sex,dep.head.lemma";
const JOB: &str = "`words` with the speaker's sex and the head's lemma";

fn table(columns: &str, root: &Path) -> Command {
    tei_fs(&["words", "--jobs", "1", "--columns", columns], root)
}

fn lines(command: Command) -> Vec<String> {
    String::from_utf8(output(command)).unwrap().lines().map(str::to_owned).collect()
}

pub fn beside_plain_table() {
    let folder = tempfile::tempdir().unwrap();
    let root = corpus(folder.path(), 20, 20_000);
    let plain = lines(table(PLAIN, &root));
    let with_context = lines(table(WITH_CONTEXT, &root));
    assert!(with_context.iter().map(|line| line.rsplitn(3, '\t').last().unwrap()).eq(&plain));
    let times = race(3, || status(table(WITH_CONTEXT, &root)), || status(table(PLAIN, &root)));
    row(&format!("{JOB}, 400,000 words, one thread"), "itself without those two", times, Ratio::AsMuch);
}

pub fn beside_lxml() {
    let folder = tempfile::tempdir().unwrap();
    let root = corpus(folder.path(), 20, 20_000);
    let peer = || {
        let mut python = Command::new("python3");
        python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/lxml_questions.py")).arg(&root);
        python
    };
    assert!(output(table(WITH_CONTEXT, &root)) == output(peer()));
    let times = race(3, || status(table(WITH_CONTEXT, &root)), || status(peer()));
    row(&format!("{JOB}, 400,000 words, one thread"), "Python with lxml", times, Ratio::AsFast);
}

/// Times a command on 400,000 words and on a tenth of that. `make` writes a corpus of so many words.
fn scale(job: &str, make: impl Fn(&Path, usize) -> PathBuf, command: impl Fn(&Path) -> Command) {
    let small_folder = tempfile::tempdir().unwrap();
    let large_folder = tempfile::tempdir().unwrap();
    let small = make(small_folder.path(), 40_000);
    let large = make(large_folder.path(), 400_000);
    assert!(lines(command(&large)).len() > 7 * lines(command(&small)).len());
    // The small job runs ten times over, so that both sides are as exposed to a noisy machine.
    let ten_times = || (0..10).map(|_| status(command(&small))).max();
    let (large_time, small_times) = race(2, || status(command(&large)), ten_times);
    row(&format!("{job}, 400,000 words"), "itself on 40,000", (large_time, small_times / 10.0), Ratio::AsMuch);
}

pub fn scale_in_one_file() {
    scale(&format!("{JOB} in one file"), |folder, words| corpus(folder, 1, words), |root| table(WITH_CONTEXT, root));
}

pub fn scale_with_many_speakers() {
    let make = |folder: &Path, words: usize| corpus_with_speakers(folder, words / 2_000, 2_000, 5_000);
    scale(&format!("{JOB} and 5,000 speakers"), make, |root| table(WITH_CONTEXT, root));
}

pub fn scale_repeats() {
    let pattern = "<[msd.Case: #1, in.u.who.sex: F], []{0,5}, [msd.UPosTag: /N.*/, msd.Case: #1]{1,3}>";
    let find = |root: &Path| tei_fs(&["find", pattern, "--jobs", "1"], root);
    scale("`find` with repeats and a label in one file", |folder, words| corpus(folder, 1, words), find);
}
