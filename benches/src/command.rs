//! The command on whole corpora.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::{Ratio, peak, race, row, row_in};
use crate::texts::{corpus_of_parts, tagged_text};
use crate::tokens::{library, tokens};

pub const RULES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/rules.xml");

pub fn tei_fs(arguments: &[&str], file: &Path) -> Command {
    let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../target/release/tei-fs"));
    command.args(arguments).arg(file);
    command
}

/// Runs a command with nobody reading its output, and gives its exit status.
pub fn status(mut command: Command) -> i32 {
    command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().code().unwrap()
}

/// Runs a command that must succeed, and gives what it prints.
pub fn output(mut command: Command) -> Vec<u8> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

pub fn beside_lxml(arguments: &[&str]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, tagged_text(1_000_000)).unwrap();
    let ours = || tei_fs(arguments, file.path());
    let peer = || {
        let mut python = Command::new("python3");
        python.args([concat!(env!("CARGO_MANIFEST_DIR"), "/lxml_words.py"), arguments[0]]).arg(file.path());
        python
    };
    assert!(output(ours()) == output(peer()));
    let job = format!("`{}` on a million words with 2,000 tags", arguments[0]);
    row(&job, "Python with lxml's `iterparse`", race(3, || status(ours()), || status(peer())), Ratio::AsFast);
}

pub fn on_two_threads(job: &str) {
    let folder = tempfile::tempdir().unwrap();
    let root = corpus_of_parts(folder.path(), 100, 20_000);
    let mut arguments = vec![job];
    if job == "check" {
        for (index, tokens) in tokens(200_000).chunks(2000).enumerate() {
            let structures = library(tokens, true);
            let part = format!("<TEI>{}</TEI>", &structures[structures.find("<fvLib").unwrap()..]);
            std::fs::write(folder.path().join(format!("{index}.xml")), part).unwrap();
        }
        arguments.extend(["--fsd", RULES]);
        assert!(output(tei_fs(&arguments, &root)).starts_with(b"200000 structures, 0 errors"));
    }
    let on = |threads| tei_fs(&[&arguments[..], &["--jobs", threads]].concat(), &root);
    assert!(output(on("2")) == output(on("1")));
    let times = race(5, || status(on("2")), || status(on("1")));
    row(&format!("`{job}` on a root with 100 parts, 2 threads"), "itself on one thread", times, Ratio::AsFast);
}

pub fn memory_for_one_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = tagged_text(3_000_000);
    std::fs::write(&file, &text).unwrap();
    let words = || tei_fs(&["words"], file.path());
    assert_eq!(output(words()).iter().filter(|&&byte| byte == b'\n').count(), 1 + 3_000_000);
    let sizes = (peak(&words()), text.len() as f64 / 1_048_576.0);
    row_in("MB", "`words` on 3 million words in one file, peak memory", "the file's size", sizes, Ratio::AsMuch);
}

pub fn memory_for_parts() {
    let folder = tempfile::tempdir().unwrap();
    let root = corpus_of_parts(folder.path(), 10_000, 1000);
    assert_eq!(output(tei_fs(&["find", "[]", "--count"], &root)), b"10000000\n");
    let size: u64 = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().metadata().unwrap().len()).sum();
    for arguments in [&["words"][..], &["find", "<[n0: #1], [n0: #1]>"]] {
        let job = format!("`{}` on 10 million words in 10,000 parts, peak memory", arguments[0]);
        row_in(
            "MB",
            &job,
            "the files' size",
            (peak(&tei_fs(arguments, &root)), size as f64 / 1_048_576.0),
            Ratio::AsMuch,
        );
    }
}
