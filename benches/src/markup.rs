//! Markup into structs and back.

use quick_xml::events::Event;

use crate::measure::{Goal, ROUNDS, race, row};
use crate::mirror::{Fs, Library};
use crate::tokens::{COUNT, Token, library, tokens};

mod ranges {
    tei_fs::include_fsd!("ranges.xml");
}

mod rules {
    tei_fs::include_fsd!("rules.xml");
}

fn by_mirror(xml: &str) -> Vec<Token> {
    quick_xml::de::from_str::<Library<'_>>(xml).unwrap().fs.into_iter().map(Fs::into_token).collect()
}

/// Counts the features, having read every attribute and built nothing.
fn floor(xml: &str) -> usize {
    let (mut reader, mut features) = (quick_xml::Reader::from_str(xml), 0);
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                features += tag
                    .attributes()
                    .map(Result::unwrap)
                    .filter(|attribute| std::hint::black_box(attribute).key.0 == "name")
                    .count();
            }
            Event::Eof => return features,
            _ => {}
        }
    }
}

fn read<T: serde::de::DeserializeOwned>(xml: &str) -> Vec<T> {
    tei_fs::from_str(xml).unwrap()
}

fn generated<T: serde::Serialize + serde::de::DeserializeOwned>(job: &str, xml: &str, tokens: &[Token], goal: f64) {
    let plain: Vec<Token> = tei_fs::from_value(tei_fs::to_value(read::<T>(xml)).unwrap()).unwrap();
    assert!(plain == tokens);
    row(job, "our own plain serde structs", race(ROUNDS, || read::<T>(xml), || read::<Token>(xml)), Goal::AtMost(goal));
}

pub fn run() {
    let tokens = tokens(COUNT);
    for (layout, pretty) in [("compact", false), ("indented", true)] {
        let (xml, job) = (library(&tokens, pretty), format!("markup into structs, {layout}"));
        assert!(read::<Token>(&xml) == tokens && by_mirror(&xml) == tokens && floor(&xml) == 9 * COUNT);
        row(
            &job,
            "quick-xml's serde, then converted",
            race(ROUNDS, || read::<Token>(&xml), || by_mirror(&xml)),
            Goal::TimesAsFast(2.5),
        );
        row(&job, "quick-xml's events alone", race(ROUNDS, || read::<Token>(&xml), || floor(&xml)), Goal::AtMost(1.25));
    }

    let xml = library(&tokens, false);
    let mirrored: Library<'_> = quick_xml::de::from_str(&xml).unwrap();
    let (ours, peer) = (|| tei_fs::to_string(&tokens).unwrap(), || quick_xml::se::to_string(&mirrored).unwrap());
    assert!(read::<Token>(&ours()) == tokens && read::<Token>(&peer()) == tokens);
    row(
        "structs into markup",
        "quick-xml's serde, from ready mirror structs",
        race(ROUNDS, ours, peer),
        Goal::TimesAsFast(4.0),
    );

    generated::<ranges::Token>("markup into generated types, ranges and defaults", &xml, &tokens, 1.15);
    generated::<rules::Token>("the same with ten constraints", &xml, &tokens, 2.0);
}
