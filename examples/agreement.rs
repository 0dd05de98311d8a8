//! Checks that German articles and nouns agree, by unification.
//!
//!     cargo run --example agreement

use tei_fs::fs;

fn main() -> tei_fs::Result<()> {
    let phrase = fs!("[agr: #1, article: #1, noun: #1]");
    let articles = [
        ("die", fs!("[case: nom | acc, num: pl] | [case: nom | acc, num: sg, gen: f]")),
        ("dem", fs!("[case: dat, num: sg, gen: ~f]")),
    ];
    let nouns = [
        ("Katze", fs!("[num: sg, gen: f]")),
        ("Hund", fs!("[case: ~gen, num: sg, gen: m]")),
        ("Steuer", fs!("[gen: f, num: sg] | [gen: n, num: pl]")),
    ];
    for (article_text, article) in &articles {
        for (noun_text, noun) in &nouns {
            match phrase.unify(&fs!("[article: $article, noun: $noun]")) {
                // Where several readings are left, the alternation is in `agr` or around the whole phrase, where
                // `get` finds nothing. `alternatives` gives each reading, be there one or many.
                Ok(unified) => {
                    let agreements = unified.alternatives().filter_map(|phrase| phrase.get("agr"));
                    for agreement in agreements.flat_map(|agreement| agreement.alternatives()) {
                        println!("{article_text} {noun_text}: {agreement}");
                    }
                }
                Err(error) if error.is_clash() => println!("*{article_text} {noun_text}"),
                Err(error) => return Err(error),
            }
        }
    }
    Ok(())
}
