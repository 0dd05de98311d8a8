//! Each workload at ten times its size.

use tei_fs::{Document, Reader, Value};

use crate::measure::{Goal, race, row};
use crate::tokens::{COUNT, Token, library, tagged_text, tokens};
use crate::{command, unify};

fn scale<I, T>(job: &str, size: usize, make: impl Fn(usize) -> I, work: impl Fn(&I) -> T) {
    let (small, large) = (make(size), make(size * 10));
    // The small job runs ten times over, so that both sides are as exposed to a noisy machine.
    let (once, ten_times) = race(5, || work(&large), || (0..10).map(|_| work(&small)).collect::<Vec<_>>());
    let (job, peer) = (format!("{job}, ten times as many"), format!("itself on {size}"));
    row(&job, &peer, (once, ten_times / 10.0), Goal::AtMost(12.0));
}

pub fn run() {
    let compact = |count| library(&tokens(count), false);
    scale("tokens into structs", COUNT, compact, |xml| tei_fs::from_str::<Vec<Token>>(xml).unwrap());
    scale("tokens into markup", COUNT, tokens, |tokens| tei_fs::to_string(tokens).unwrap());
    scale("tokens through `Reader`", COUNT, compact, |xml| Reader::new(xml.as_bytes()).map(Result::unwrap).count());
    scale("tokens through `Document`", COUNT, compact, |xml| {
        Document::parse(xml).unwrap().structures::<Value>().map(Result::unwrap).count()
    });
    scale("`ana` pointers into 2,000 tags", 100_000, tagged_text, |xml| {
        Document::parse(xml).unwrap().annotations().for_each(|word| drop(word.structure::<Value>().unwrap()));
    });
    scale("pairs to unify", unify::PAIRS, unify::pairs, |pairs| unify::successes(pairs));
    for (fault, from, to, status) in [("an error", "\"agr\"", "\"arg\"", 1), ("a warning", "false", "False", 0)] {
        let file = |count| {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, compact(count).replace('\n', "").replace("true", "false").replace(from, to))
                .map(|()| file)
                .unwrap()
        };
        let job = format!("`check` on one line of tokens, each with {fault}");
        scale(&job, 10_000, file, |file| assert_eq!(command::check(file.path(), "1").status.code(), Some(status)));
    }
}
