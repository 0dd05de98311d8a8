//! Each workload at ten times its size.

use tei_fs::{Document, Fs, Fsd, Handle, Reader, Value};

use crate::command::{RULES, status, tei_fs};
use crate::measure::{Ratio, race, row};
use crate::texts::{TAGS, corpus_of_parts, tagged_text};
use crate::tokens::{COUNT, Token, library, tokens};
use crate::unify;

pub fn scale<I, T>(job: &str, size: usize, make: impl Fn(usize) -> I, work: impl Fn(&I) -> T) {
    let small = make(size);
    let large = make(size * 10);
    // The small job runs ten times over, so that both sides are as exposed to a noisy machine.
    let (once, ten_times) = race(2, || work(&large), || (0..10).map(|_| work(&small)).collect::<Vec<_>>());
    row(&format!("{} {job}", size * 10), &format!("itself on {size}"), (once, ten_times / 10.0), Ratio::AsMuch);
}

fn compact(count: usize) -> String {
    library(&tokens(count), false)
}

pub fn reading() {
    scale("tokens into structs", COUNT, compact, |xml| tei_fs::from_str::<Vec<Token>>(xml).unwrap());
}

pub fn writing() {
    scale("tokens into markup", COUNT, tokens, |tokens| tei_fs::to_string(tokens).unwrap());
}

pub fn reader() {
    scale("tokens through `Reader`", COUNT, compact, |xml| Reader::new(xml.as_bytes()).map(Result::unwrap).count());
}

pub fn document() {
    scale("tokens through `Document`", COUNT, compact, |xml| {
        Document::parse(xml).unwrap().structures::<Value>().map(Result::unwrap).count()
    });
}

pub fn pointers() {
    scale("`ana` pointers into 2,000 tags", 100_000, tagged_text, |xml| {
        for word in Document::parse(xml).unwrap().annotations() {
            word.structure::<Value>().unwrap();
        }
    });
}

/// Makes a text of this many words, and gives each a tag. `also` may edit a word first, given its number.
fn annotated(count: usize, tags: &[Fs], also: impl Fn(&mut Document, Handle, usize)) -> String {
    const SENTENCE: [&str; 20] = ["word"; 20];
    let mut document = Document::new("Words");
    for first in (0..count).step_by(SENTENCE.len()) {
        for (number, word) in (first..).zip(document.add_sentence(SENTENCE).unwrap()) {
            also(&mut document, word, number);
            document.annotate(word, &tags[number % tags.len()]).unwrap();
        }
    }
    assert_eq!(document.handles().count(), tags.len());
    document.to_string()
}

fn tagset() -> Vec<Fs> {
    let tag = |tag: usize| Fs::typed("tag").with("pos", Value::symbol(format!("p{}", tag % 20))).with("kind", tag / 20);
    (0..TAGS).map(tag).collect()
}

pub fn annotating() {
    let tags = tagset();
    scale("words through `add_sentence` and `annotate`", 100_000, std::convert::identity, |&count| {
        annotated(count, &tags, |_, _, _| {})
    });
}

pub fn annotating_with_ids() {
    let tags = tagset();
    scale("words through `annotate`, each given an `xml:id`", 20_000, std::convert::identity, |&count| {
        let xml = annotated(count, &tags, |document, word, number| {
            document.set_attribute(word, "xml:id", Some(&format!("w{number}"))).unwrap();
        });
        assert_eq!(xml.matches("<w xml:id=").count(), count);
    });
}

pub fn parts() {
    let make = |words: usize| {
        let folder = tempfile::tempdir().unwrap();
        (corpus_of_parts(folder.path(), words / 1000, 1000), folder)
    };
    scale("words in parts of 1,000, through `words`", 1_000_000, make, |(root, _)| {
        assert_eq!(status(tei_fs(&["words"], root)), 0);
    });
}

pub fn unifying() {
    scale("pairs to unify", unify::PAIRS, unify::pairs, |pairs| unify::successes(pairs));
}

pub fn rules() {
    let chain = |count: usize| {
        let features: String =
            (0..=count).map(|index| format!("<fDecl name='f{index}'><vRange><binary/></vRange></fDecl>")).collect();
        let holds = |index: usize| format!("<f name='f{index}'><binary value='true'/></f>");
        let rules: String =
            (0..count).rev().map(|index| format!("<cond>{}<then/>{}</cond>", holds(index), holds(index + 1))).collect();
        (
            Fsd::from_str(&format!("<fsDecl type='t'>{features}<fsConstraints>{rules}</fsConstraints></fsDecl>"))
                .unwrap(),
            count,
        )
    };
    scale("rules in a chain, declared last to first, on 100 structures", 100, chain, |(fsd, count)| {
        for _ in 0..100 {
            assert_eq!(fsd.complete(&Fs::typed("t").with("f0", true)).unwrap().features().len(), count + 1);
        }
    });
}

pub fn typos() {
    let make = |count: usize| {
        let mut random = fastrand::Rng::with_seed(24610);
        let symbols: Vec<String> = (0..count).map(|_| (0..8).map(|_| random.lowercase()).collect()).collect();
        let range: String = symbols.iter().map(|symbol| format!("<symbol value='{symbol}'/>")).collect();
        (format!("<fsDecl type='t'><fDecl name='f'><vRange><vAlt>{range}</vAlt></vRange></fDecl></fsDecl>"), symbols)
    };
    scale("typos against as many symbols", 1000, make, |(xml, symbols)| {
        let fsd = Fsd::from_str(xml).unwrap();
        for symbol in symbols {
            let error = fsd.validate(&Fs::typed("t").with("f", Value::symbol(format!("{symbol}x")))).unwrap_err();
            assert!(error.message().ends_with(&format!("did you mean `{symbol}`?")));
        }
    });
}

pub fn faults(fault: &str, from: &str, to: &str, expected: i32) {
    let file = |count| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, compact(count).replace('\n', "").replace("true", "false").replace(from, to))
            .map(|()| file)
            .unwrap()
    };
    scale(&format!("tokens on one line through `check`, each with {fault}"), 10_000, file, |file| {
        assert_eq!(status(tei_fs(&["check", "--fsd", RULES, "--jobs", "1"], file.path())), expected);
    });
}
