//! A seeded corpus in the shape of ParlaMint, and the rows that are measured on it.
//!
//! Real corpora are heavier than our tagged text: ids are long, each word spells its features in `msd`, a
//! `link` for each word gives the syntax, and everything is indented.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::command::{output, status, tei_fs};
use crate::measure::{Ratio, race, row};

const TEI: &str = r#"xmlns="http://www.tei-c.org/ns/1.0""#;
const SPEAKERS: usize = 300;
const SENTENCES_IN_SPEECH: usize = 8;
const RELATIONS: [&str; 8] = ["nsubj", "obj", "obl", "amod", "nmod", "case", "det", "advmod"];
const FEATURES: [(&str, &[&str]); 5] = [
    ("Case", &["Nom", "Gen", "Dat", "Acc", "Loc", "Ins"]),
    ("Gender", &["Masc", "Fem", "Neut"]),
    ("Number", &["Sing", "Dual", "Plur"]),
    ("Person", &["1", "2", "3"]),
    ("Tense", &["Pres", "Past"]),
];

fn msd(random: &mut fastrand::Rng) -> String {
    let (tag, features) =
        random.choice([("NOUN", 3), ("ADJ", 3), ("VERB", 5), ("PRON", 4), ("ADP", 1), ("ADV", 0)]).unwrap();
    let mut msd = format!("UPosTag={tag}");
    for (name, values) in &FEATURES[..features] {
        write!(msd, "|{name}={}", random.choice(*values).unwrap()).unwrap();
    }
    msd
}

/// Writes a sentence, and gives the number of its words.
fn sentence(random: &mut fastrand::Rng, id: &str, xml: &mut String) -> usize {
    let length = random.usize(5..36);
    writeln!(xml, r#"                  <s xml:id="{id}">"#).unwrap();
    for number in 1..length {
        let lemma: String =
            (0..random.usize(1..8)).map(|_| if random.u8(..25) == 0 { 'č' } else { random.lowercase() }).collect();
        let join = if number + 1 == length { r#" join="right""# } else { "" };
        let ending = random.lowercase();
        let mut word =
            format!(r#"<w xml:id="{id}.{number}" msd="{}" lemma="{lemma}"{join}>{lemma}{ending}</w>"#, msd(random));
        if random.u8(..30) == 0 {
            word = format!(r#"<name type="PER">{word}</name>"#);
        }
        writeln!(xml, "                     {word}").unwrap();
    }
    writeln!(xml, r#"                     <pc xml:id="{id}.{length}" msd="UPosTag=PUNCT">.</pc>"#).unwrap();
    writeln!(xml, r#"                     <linkGrp targFunc="head argument" type="UD-SYN">"#).unwrap();
    writeln!(xml, r##"                        <link ana="ud-syn:root" target="#{id} #{id}.1"/>"##).unwrap();
    for number in 2..=length {
        let relation = random.choice(RELATIONS).unwrap();
        let target = format!("#{id}.{} #{id}.{number}", random.usize(1..number));
        writeln!(xml, r#"                        <link ana="ud-syn:{relation}" target="{target}"/>"#).unwrap();
    }
    xml.push_str("                     </linkGrp>\n                  </s>\n");
    length
}

/// One sitting with at least so many words.
fn sitting(random: &mut fastrand::Rng, id: &str, words: usize, speakers: usize) -> String {
    let mut xml = format!("<TEI {TEI} xml:id=\"{id}\">\n   <text>\n      <body>\n         <div>\n");
    let mut written = 0;
    for speech in 1.. {
        let who = random.usize(..speakers);
        writeln!(xml, r##"            <note type="speaker">Member {who}:</note>"##).unwrap();
        writeln!(xml, r##"            <u xml:id="{id}.u{speech}" who="#member{who}" ana="#regular">"##).unwrap();
        writeln!(xml, r#"               <seg xml:id="{id}.seg{speech}">"#).unwrap();
        for number in 1..=SENTENCES_IN_SPEECH {
            written += sentence(random, &format!("{id}.seg{speech}.{number}"), &mut xml);
        }
        xml.push_str("               </seg>\n            </u>\n");
        if written >= words {
            break;
        }
    }
    xml + "         </div>\n      </body>\n   </text>\n</TEI>\n"
}

fn header(speakers: usize) -> String {
    let mut xml = String::from("<teiHeader>\n<taxonomy>\n");
    for category in RELATIONS.into_iter().chain(["root", "regular"]) {
        writeln!(xml, r#"<category xml:id="{category}"/>"#).unwrap();
    }
    xml.push_str(
        "</taxonomy>\n<prefixDef ident=\"ud-syn\" matchPattern=\"(.+)\" replacementPattern=\"#$1\"/>\n<listPerson>\n",
    );
    for member in 0..speakers {
        writeln!(xml, r#"<person xml:id="member{member}"><sex value="{}"/></person>"#, ["F", "M"][member % 2]).unwrap();
    }
    xml + "</listPerson>\n</teiHeader>\n"
}

/// Writes a root and its sittings, and gives the root's path.
pub fn corpus(folder: &Path, sittings: usize, words_in_each: usize) -> PathBuf {
    corpus_with_speakers(folder, sittings, words_in_each, SPEAKERS)
}

pub fn corpus_with_speakers(folder: &Path, sittings: usize, words_in_each: usize, speakers: usize) -> PathBuf {
    let mut random = fastrand::Rng::with_seed(24610);
    let mut root = format!("<teiCorpus {TEI} xmlns:xi=\"http://www.w3.org/2001/XInclude\">\n{}", header(speakers));
    for number in 0..sittings {
        let id = format!("Parliament-XX_2020-01-01-{number:04}");
        std::fs::write(folder.join(format!("{id}.xml")), sitting(&mut random, &id, words_in_each, speakers)).unwrap();
        writeln!(root, r#"<xi:include href="{id}.xml"/>"#).unwrap();
    }
    let path = folder.join("root.xml");
    std::fs::write(&path, root + "</teiCorpus>\n").unwrap();
    path
}

pub fn columns_beside_lxml() {
    let folder = tempfile::tempdir().unwrap();
    let root = corpus(folder.path(), 20, 20_000);
    let ours = || tei_fs(&["words", "--jobs", "1", "--columns", "sentence,id,text,lemma,msd.UPosTag,msd.Case"], &root);
    let peer = || {
        let mut python = Command::new("python3");
        python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/lxml_parliament.py")).arg(&root);
        python
    };
    assert!(output(ours()) == output(peer()));
    let times = race(3, || status(ours()), || status(peer()));
    let job = "`words --columns` on 400,000 words in ParlaMint's shape, one thread";
    row(job, "Python with lxml's `iterparse`", times, Ratio::AsFast);
}
