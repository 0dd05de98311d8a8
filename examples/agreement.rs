//! Checks that German articles and nouns agree, by unification.
//!
//!     cargo run --example agreement

use tei_fs::Value;

fn main() -> tei_fs::Result<()> {
    let phrase: Value = "[agr: #1, article: #1, noun: #1]".parse()?;
    let articles = [
        ("die", "[case: nom | acc, num: pl] | [case: nom | acc, num: sg, gen: f]"),
        ("dem", "[case: dat, num: sg, gen: ~f]"),
    ];
    let nouns = [("Katze", "[num: sg, gen: f]"), ("Hund", "[case: ~gen, num: sg, gen: m]")];
    for (article, article_features) in articles {
        for (noun, noun_features) in nouns {
            let words: Value = format!("[article: {article_features}, noun: {noun_features}]").parse()?;
            match phrase.unify(&words) {
                Ok(unified) => {
                    unified.get("agr").iter().for_each(|agreement| println!("{article} {noun}: {agreement}"))
                }
                Err(error) if error.is_clash() => println!("*{article} {noun}"),
                Err(error) => return Err(error),
            }
        }
    }
    Ok(())
}
