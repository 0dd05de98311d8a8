//! The seeded workloads of tagged text.

use std::path::{Path, PathBuf};

pub const TAGS: usize = 2000;
const SENTENCE: usize = 20;

/// A library of tags, each made of pointers to eight features.
fn library(random: &mut fastrand::Rng) -> String {
    let features = (0..40)
        .map(|index| format!("<f xml:id=\"f{index}\" name=\"n{}\"><symbol value=\"v{index}\"/></f>\n", index / 5));
    let mut xml = format!("<fLib>{}</fLib><fvLib>", features.collect::<String>());
    for tag in 0..TAGS {
        let pointers: Vec<String> = (0..8).map(|feature| format!("#f{}", feature * 5 + random.usize(..5))).collect();
        xml += &format!("<fs xml:id=\"t{tag}\" feats=\"{}\"/>\n", pointers.join(" "));
    }
    xml + "</fvLib>"
}

fn sentences(random: &mut fastrand::Rng, words: usize, pointer: &str) -> String {
    let mut xml = String::new();
    for sentence in 0..words / SENTENCE {
        xml += &format!("<s xml:id=\"s{sentence}\">\n");
        for index in sentence * SENTENCE..(sentence + 1) * SENTENCE {
            let text: String =
                (0..random.usize(2..9)).map(|_| if random.u8(..30) == 0 { 'ž' } else { random.lowercase() }).collect();
            xml += &format!("<w xml:id=\"w{index}\" ana=\"{pointer}t{}\">{text}</w>\n", random.usize(..TAGS));
        }
        xml += "</s>\n";
    }
    xml
}

/// A text whose words point into its library.
pub fn tagged_text(words: usize) -> String {
    let mut random = fastrand::Rng::with_seed(24610);
    format!("<TEI>{}<p>{}</p></TEI>", library(&mut random), sentences(&mut random, words, "#"))
}

/// Writes a root whose parts point into a library beside it, and gives its path.
pub fn corpus_of_parts(folder: &Path, parts: usize, words_in_each: usize) -> PathBuf {
    let mut random = fastrand::Rng::with_seed(24610);
    let mut includes = String::new();
    std::fs::write(folder.join("tags.xml"), format!("<TEI>{}</TEI>", library(&mut random))).unwrap();
    for part in 0..parts {
        let text =
            format!("<TEI><text><body><p>{}</p></body></text></TEI>", sentences(&mut random, words_in_each, "tag:"));
        std::fs::write(folder.join(format!("{part}.xml")), text).unwrap();
        includes += &format!("<xi:include href=\"{part}.xml\"/>\n");
    }
    let header =
        r#"<teiHeader><prefixDef ident="tag" matchPattern="(.+)" replacementPattern="tags.xml#$1"/></teiHeader>"#;
    let root = format!("<teiCorpus xmlns:xi=\"http://www.w3.org/2001/XInclude\">{header}{includes}</teiCorpus>");
    std::fs::write(folder.join("root.xml"), root).map(|()| folder.join("root.xml")).unwrap()
}
