//! Converts CoNLL-U into TEI, with the tagset declared in the header and each distinct tag in a library.
//!
//!     cargo run --example conllu FROM.conllu TO.xml

use tei_fs::{Document, FeatureStructure, Fs, OneOf, Symbol, Value};

type Values = Option<OneOf<Symbol>>;

/// A part of speech with its features, as in Universal Dependencies.
#[derive(FeatureStructure)]
#[fs(type = "tag", rename_all = "PascalCase")]
#[rustfmt::skip]
struct Tag {
    #[fs(range = "ADJ | ADP | ADV | AUX | CCONJ | DET | INTJ | NOUN | NUM | PART | PRON | PROPN | PUNCT | SCONJ | SYM | VERB | X")]
    upos: Symbol,
    abbr: Values, animacy: Values, aspect: Values, case: Values, definite: Values, degree: Values,
    foreign: Values, gender: Values, gender_psor: Values, mood: Values, num_form: Values, num_type: Values,
    number: Values, number_psor: Values, person: Values, polarity: Values, poss: Values, pron_type: Values,
    reflex: Values, tense: Values, variant: Values, verb_form: Values, voice: Values,
}

/// A feature that `Tag` lacks is an error that names it.
fn tag(upos: &str, features: &str) -> tei_fs::Result<Tag> {
    let mut tag = Fs::new().with("Upos", Value::symbol(upos));
    for (name, values) in features.split('|').filter_map(|feature| feature.split_once('=')) {
        // TEI allows no brackets in a feature's name.
        tag.insert(name.replace("[psor]", "Psor"), Value::one_of(values.split(',').map(Value::symbol))?);
    }
    tei_fs::from_value(tag.into())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [from, to] = &arguments[..] else { return Err("usage: conllu FROM.conllu TO.xml".into()) };
    let text = std::fs::read_to_string(from)?;
    let lines: Vec<Vec<&str>> =
        text.trim_start_matches('\u{FEFF}').lines().map(|line| line.split('\t').collect()).collect();
    let mut document = Document::new(from);
    document.set_fsd(Tag::fsd())?;
    for sentence in lines.split(|fields| fields == &[""]) {
        // Comments, ranges such as `1-2` and empty nodes such as `1.1` are no words.
        let rows = sentence.iter().filter(|fields| fields[0].parse::<u32>().is_ok());
        let rows: Result<Vec<[&str; 10]>, _> = rows
            .map(|fields| fields[..].try_into().map_err(|_| format!("expected ten fields in {fields:?}")))
            .collect();
        let rows = rows?;
        if rows.is_empty() {
            continue;
        }
        let words = document.add_sentence(rows.iter().map(|row| row[1]))?;
        for (word, [_, _, lemma, upos, _, features, .., misc]) in words.into_iter().zip(rows) {
            document.set_attribute(word, "lemma", Some(lemma))?;
            document.set_attribute(word, "join", misc.contains("SpaceAfter=No").then_some("right"))?;
            document.annotate(word, &tag(upos, features)?)?;
        }
    }
    document.save_as(to)?;
    println!("{} words, {} distinct tags", document.words().count(), document.handles().count());
    Ok(())
}
