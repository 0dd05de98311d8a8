//! The command on corpora whose parts lean on one root.

use std::path::{Path, PathBuf};

use crate::command::{status, tei_fs};
use crate::measure::{Ratio, race, row};
use crate::texts::corpus_of_parts;

const WORDS: usize = 2_000_000;
const SPEAKERS: usize = 5000;
const WORDS_IN_UTTERANCE: usize = 20;

fn output(arguments: &[&str], root: &Path) -> String {
    let output = tei_fs(arguments, root).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub fn short_beside_long() {
    let folders = [tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap()];
    let short = corpus_of_parts(folders[0].path(), WORDS / 1000, 1000);
    let long = corpus_of_parts(folders[1].path(), WORDS / 20_000, 20_000);
    // The seed gives both the same words with the same tags.
    let arguments = ["words", "--columns", "text,n0,n7", "--jobs", "1"];
    let table = output(&arguments, &short);
    assert_eq!(table.lines().count(), 1 + WORDS);
    assert!(table == output(&arguments, &long));
    let times = race(5, || status(tei_fs(&arguments, &short)), || status(tei_fs(&arguments, &long)));
    row("`words` on 2 million words in parts of 1,000", "itself on parts of 20,000", times, Ratio::AsMuch);
}

/// Writes a root whose header lists the speakers of all its parts, and gives its path.
fn corpus_of_speakers(folder: &Path, parts: usize) -> PathBuf {
    let mut random = fastrand::Rng::with_seed(24610);
    let mut root = String::from("<teiCorpus xmlns:xi=\"http://www.w3.org/2001/XInclude\"><teiHeader><listPerson>\n");
    for speaker in 0..SPEAKERS {
        root += &format!("<person xml:id=\"p{speaker}\"><surname>S{speaker}</surname></person>\n");
    }
    root += "</listPerson></teiHeader>\n";
    for part in 0..parts {
        let mut text = String::from("<TEI><text><body>\n");
        for _ in 0..1000 / WORDS_IN_UTTERANCE {
            let speaker = random.usize(..SPEAKERS);
            let words = format!("<w>S{speaker}</w> ").repeat(WORDS_IN_UTTERANCE);
            text += &format!("<u who=\"#p{speaker}\">{words}</u>\n");
        }
        std::fs::write(folder.join(format!("{part}.xml")), text + "</body></text></TEI>").unwrap();
        root += &format!("<xi:include href=\"{part}.xml\"/>\n");
    }
    let path = folder.join("root.xml");
    std::fs::write(&path, root + "</teiCorpus>").unwrap();
    path
}

pub fn many_speakers() {
    let folders = [tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap()];
    let large = corpus_of_speakers(folders[0].path(), 4000);
    let small = corpus_of_speakers(folders[1].path(), 400);
    let arguments = ["words", "--columns", "text,in.u.who.surname", "--jobs", "1"];
    for (root, words) in [(&large, 4_000_000), (&small, 400_000)] {
        let names_speaker = |line: &&str| line.split_once('\t').is_some_and(|(text, surname)| text == surname);
        assert_eq!(output(&arguments, root).lines().filter(names_speaker).count(), words);
    }
    let times = race(3, || status(tei_fs(&arguments, &large)), || status(tei_fs(&arguments, &small)));
    row("`words` with 5,000 speakers in the root, 4 million words", "itself on a tenth", times, Ratio::AsMuch);
}
