//! Words that the fast path takes as leaves read as they do from their events.

use std::path::Path;

use tei_fs::corpus::{Columns, Corpus};
use tei_fs::{Document, Limits, Options, Validator};

use crate::random_texts::{Dice, dice};
use crate::support::{check_valid, folder, markup};

/// `#` stands for the number of the element, and `§` for its text.
const USUAL_ELEMENTS: &[&str] = &[
    r##"<w xml:id="w#" ana="№n">§</w>"##,
    r##"<w xml:id="w#" ana="№n" lemma="§" join="right">§</w>"##,
    r##"<w>§</w>"##,
    r##"<pc xml:id="w#">§</pc>"##,
    r##"<c>§</c>"##,
    r##"<link target="№w1 №v"/>"##,
];
const ODD_ELEMENTS: &[&str] = &[
    r##"<w xml:id="w1" ana="№n">§</w>"##,
    r##"<w xml:id=" w# " ana="№w#">§</w>"##,
    r##"<w xml:id="w#" ana="№gone"/>"##,
    r##"<w xml:id="w#" ana='№v' >§</w >"##,
    r##"<w xml:id="w#" ana="№n">§<hi>§</hi></w>"##,
    r##"<w xml:id="w#" ana="№n" aVeryLongAttribute="§">§</w>"##,
    r##"<w xml:base="sub/" ana="№n">§</w>"##,
    r##"<w xmlns="urn:other">§</w>"##,
    r##"<t:w>§</t:w>"##,
    r##"<w xml:id="w#" xml:id="again">§</w>"##,
    r##"<w>§</pc>"##,
    "<!-- -->",
    "&word;",
    "stray",
];
const USUAL_TEXTS: &[&str] = &["otter", "ž", ".", "a b", "🐦"];
const ODD_TEXTS: &[&str] =
    &["", " ", " a ", "\"", ">", "]]>", "&amp;", "a\nb", "a\r\nb", "\t", "\u{FB01}", "\u{FFFF}", "\u{1}", "LONG"];
const GAPS: &[&str] = &["", " ", "\n", "\r\n", "\n                    ", "\r", "\t\n\n", "\r\n\t"];
/// `§` stands for the content.
const FRAMES: &[&str] = &[
    "<s>§</s>",
    "<s>§</s>",
    "<p><w>a</w>§</p>",
    "<s xmlns='urn:other'>§</s>",
    "<s xml:base='sub/'>§</s>",
    "<egXML>§<hi xml:base='sub/'><hi/></hi></egXML>",
    "<teiHeader>§</teiHeader>",
    "<TEI>§</TEI>",
    "<note>§</note>",
    "<fs><f name='a'><string>§</string></f></fs>",
    "<glyph xml:id='g'><mapping>§</mapping></glyph><w><g ref='#g'/></w>",
];

fn mostly(dice: &mut Dice, usual: &[&'static str], odd: &[&'static str]) -> &'static str {
    if dice.one_in(14) { dice.pick(odd) } else { dice.pick(usual) }
}

fn content(dice: &mut Dice, depth: usize, count: &mut usize) -> String {
    let usual_gap = dice.pick(GAPS);
    let usual_element = dice.pick(USUAL_ELEMENTS);
    let mut xml = String::new();
    for _ in 0..dice.below(12) {
        if depth > 0 && dice.one_in(4) {
            xml += &dice.pick(FRAMES).replace('§', &content(dice, depth - 1, count));
            continue;
        }
        *count += 1;
        let element = if dice.one_in(3) { mostly(dice, USUAL_ELEMENTS, ODD_ELEMENTS) } else { usual_element };
        let text = mostly(dice, USUAL_TEXTS, ODD_TEXTS).replace("LONG", &"long".repeat(70));
        xml += &element.replace('#', &count.to_string()).replace('№', "#").replace('§', &text);
        xml += mostly(dice, &[usual_gap], GAPS);
    }
    xml
}

fn all_that_shows(document: &Document) -> Vec<String> {
    let mut seen = Vec::new();
    let mut columns = Columns::new(["sentence", "id", "text", "in.note", "in.s"]).unwrap();
    let mut words = document.words();
    for word in words.by_ref() {
        let attributes = Vec::from_iter(word.attributes());
        seen.push(format!("{} {attributes:?} {:?} {}", word.place(), word.analyses(), word.has_space_after()));
        columns.each_cell(&word, |_, cell| seen.push(cell.to_owned()));
    }
    seen.push(format!("{:?}", words.warnings()));
    seen.extend(document.annotations().map(|found| format!("{} {} {:?}", found.line(), found.text(), found.id())));
    let findings = document.check(&Validator::new(), |error| seen.push(format!("{error:?}")));
    seen.push(format!("{:?}", findings.map(|findings| findings.warnings().to_vec())));
    seen
}

/// A corpus fills the table of elements in the pass that indexes a file, and a lone document in a later one.
fn read(path: &Path, limits: Limits) -> tei_fs::Result<Vec<Vec<String>>> {
    let options = Options::new().limits(limits);
    let corpus = Corpus::open_with([path], &options)?;
    let documents = corpus.documents().chain([Document::open_with(path, &options)]);
    documents.map(|document| Ok(all_that_shows(&document?))).collect()
}

#[test]
fn both_paths_agree_on_rows_of_words_with_odd_ones_among_them() {
    let doctype = r#"<!DOCTYPE div [<!ENTITY word "<w>in</w><w>an</w><w>entity</w><w>of some length</w>">]>"#;
    let library = markup("<fvLib>«n = noun[]»«v = verb[]»</fvLib>");
    check_valid(400, 40, dice(), |mut dice| {
        let xml = format!("{doctype}<div>{}<w>last</w>{library}</div>", content(&mut dice, 2, &mut 0));
        let folder = folder(&[("text.xml", &xml)]);
        let path = folder.path().join("text.xml");
        let fast = read(&path, Limits::default());
        let general = read(&path, Limits::default().general_way_only());
        assert_eq!(format!("{fast:#?}"), format!("{general:#?}"), "{xml}");
        fast.is_ok()
    });
}
