//! Words as CoNLL-U, without syntax.

use std::borrow::Cow;

use tei_fs::Result;
use tei_fs::corpus::cells::{Cells, MsdCache, TagCache, WHOLE};
use tei_fs::corpus::{Matches, Word};

use super::{WordWriter, write_each};
use crate::output::{Pieces, send};

/// The feature of `msd` that has a column of its own.
const UPOS: &str = "UPosTag";
/// Words outside all sentences are cut into blocks of this many, so that memory stays bounded.
const LONGEST_BLOCK: usize = 10_000;

#[derive(Default)]
pub struct Conllu {
    features: TagCache<String>,
    msd: MsdCache,
}

/// A field is never empty, and has no white space but single spaces.
fn field(text: &str) -> Cow<'_, str> {
    let is_odd =
        |character: char| character.is_ascii_whitespace() || matches!(character, '\u{85}' | '\u{2028}' | '\u{2029}');
    match text
        .contains(is_odd)
        .then(|| text.split(is_odd).filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(" "))
    {
        Some(cleaned) if !cleaned.is_empty() => cleaned.into(),
        None if !text.is_empty() => text.into(),
        _ => "_".into(),
    }
}

/// FEATS. The format has no escapes, so its own signs are written as in a URL.
fn features(cells: &Cells) -> String {
    let escaped = |text: &String| text.replace('|', "%7C").replace('=', "%3D").replace(',', "%2C");
    let mut cells = Vec::from_iter(cells.iter().filter(|cell| cell.path != WHOLE && cell.path != UPOS));
    cells.sort_by_cached_key(|cell| cell.path.to_lowercase());
    let pairs = cells
        .iter()
        .map(|cell| format!("{}={}", escaped(&cell.path), Vec::from_iter(cell.values.iter().map(escaped)).join(",")));
    Vec::from_iter(pairs).join("|")
}

/// Whether `join` says that no space follows the first of two tokens.
pub fn is_joined(token: &Word<'_>, next: Option<&Word<'_>>) -> bool {
    matches!(token.attribute("join"), Some("right" | "both"))
        || next.is_some_and(|next| matches!(next.attribute("join"), Some("left" | "both")))
}

fn push_line(out: &mut Vec<u8>, fields: [&str; 6], is_joined: bool) {
    let [id, form, lemma, upos, xpos, features] = fields.map(field);
    let line =
        [&*id, &form, &lemma, &upos, &xpos, &features, "_", "_", "_", if is_joined { "SpaceAfter=No" } else { "_" }]
            .join("\t");
    out.extend(line.bytes().chain([b'\n']));
}

impl Conllu {
    /// `next` is the first word of the next sentence.
    fn sentence(&mut self, out: &mut Vec<u8>, words: &[Word<'_>], next: Option<&Word<'_>>) {
        let Some(first) = words.first() else { return };
        let whole = |word: &Word<'_>| word.token().map(|token| token.handle());
        let groups = Vec::from_iter(words.chunk_by(|a, b| whole(a).is_some() && whole(a) == whole(b)));
        let tokens = Vec::from_iter(
            groups.iter().map(|parts| parts[0].token().filter(|_| parts.len() > 1).unwrap_or_else(|| parts[0].clone())),
        );
        let joins = Vec::from_iter(
            tokens.iter().enumerate().map(|(index, token)| is_joined(token, tokens.get(index + 1).or(next))),
        );
        let text: String = tokens
            .iter()
            .zip(&joins)
            .flat_map(|(token, &is_joined)| [token.text(), if is_joined { "" } else { " " }])
            .collect();
        let id = first.sentence().map_or_else(|| first.place().to_string(), str::to_owned);
        out.extend(format!("# sent_id = {}\n# text = {}\n", field(&id), field(&text)).bytes());
        let mut count = 0;
        for ((parts, token), is_joined) in groups.iter().zip(&tokens).zip(joins) {
            if parts.len() > 1 {
                push_line(
                    out,
                    [&format!("{}-{}", count + 1, count + parts.len()), token.text(), "", "", "", ""],
                    is_joined,
                );
            }
            for word in *parts {
                count += 1;
                self.word(out, count, word, is_joined && parts.len() == 1);
            }
        }
        out.push(b'\n');
    }

    fn word(&mut self, out: &mut Vec<u8>, number: usize, word: &Word<'_>, is_joined: bool) {
        let ids = || Vec::from_iter(word.analyses().iter().filter_map(|analysis| analysis.id())).join("|");
        let xpos = word.attribute("pos").map_or_else(|| Cow::Owned(ids()), Cow::Borrowed);
        let (upos, features): (&str, Cow<'_, str>) = match self.msd.get(word) {
            Some(cells) => (cells.get(UPOS), features(cells).into()),
            None => ("", self.features.get(word.analyses(), || features(&Cells::of_analyses(word.analyses()))).into()),
        };
        push_line(
            out,
            [&number.to_string(), word.text(), word.attribute("lemma").unwrap_or_default(), upos, &xpos, &features],
            is_joined,
        );
    }
}

impl WordWriter for Conllu {
    fn document(&mut self, words: &mut Matches<'_>, sink: &mut Pieces<'_>) -> Result<()> {
        let mut sentence: Vec<Word<'_>> = Vec::new();
        let outcome = write_each(words, sink, |out, word, _| {
            let is_too_long = sentence.len() >= LONGEST_BLOCK && word.sentence_handle().is_none();
            if is_too_long || sentence.last().is_some_and(|last| last.sentence_handle() != word.sentence_handle()) {
                self.sentence(out, &sentence, Some(word));
                sentence.clear();
            }
            sentence.push(word.clone());
        });
        let mut out = Vec::new();
        self.sentence(&mut out, &sentence, None);
        send(out, sink);
        outcome
    }
}
