//! A text with its analyses, as one page that needs nothing else.

use std::io::Write;
use std::path::PathBuf;

use foldhash::HashMap;
use tei_fs::corpus::cells::{Cells, MOST_REMEMBERED, MsdCache, TagCache, WHOLE, readable};
use tei_fs::corpus::{Matches, Word};
use tei_fs::{Error, Handle, Kind, Result, Value};

use super::conllu::is_joined;
use super::{WordWriter, write_each};
use crate::output::{Pieces, send};
use crate::pictures::{Escaped, html};

const MATRIX_STYLE: &str = include_str!("matrix.css");
/// A browser lays out only the blocks in view, so no block may be huge.
const LONGEST_BLOCK: usize = 200;
/// The most characters of the tag beneath a word.
const LONGEST_TAG: usize = 24;

#[derive(Default)]
pub struct Page {
    /// The matrices of a word's analyses, and its tag.
    analyses: TagCache<(String, String)>,
    msd: MsdCache,
    /// What a word shows when it is chosen stands once in the page, under a number.
    details: HashMap<String, usize>,
    detail_count: usize,
    file: Option<PathBuf>,
}

/// The values of a tag, as in `noun.pl`.
fn short_tag(word: &Word<'_>) -> String {
    if let Some(ids) = word.analyses().iter().map(|analysis| analysis.id()).collect::<Option<Vec<_>>>() {
        return ids.join(" ");
    }
    let cells = Cells::of_analyses(word.analyses());
    let values = cells.iter().filter(|cell| cell.text != word.text() && (cell.path == WHOLE || cell.text != "false"));
    let tag =
        Vec::from_iter(values.map(|cell| if cell.text == "true" { cell.path.as_str() } else { &cell.text })).join(".");
    tag.char_indices().nth(LONGEST_TAG).map_or(tag.clone(), |(end, _)| format!("{}…", &tag[..end]))
}

impl Page {
    pub fn start(paths: &[PathBuf]) -> String {
        let title = Vec::from_iter(paths.iter().take(3).map(|path| path.display().to_string())).join(", ")
            + if paths.len() > 3 { ", …" } else { "" };
        format!(
            include_str!("start.html"),
            title = Escaped(&title),
            style = [include_str!("page.css"), MATRIX_STYLE].concat()
        )
    }

    pub fn end() -> String {
        format!(include_str!("end.html"), script = include_str!("page.js"))
    }

    fn word(&mut self, out: &mut Vec<u8>, word: &Word<'_>, faults: &[Error], is_joined: bool) -> std::io::Result<()> {
        let (matrices, tag) =
            self.analyses.get(word.analyses(), || (readable(word.analyses()).map(html).collect(), short_tag(word)));
        let mut detail = matrices.clone();
        let spelled = self.msd.get(word);
        if spelled.is_some() {
            detail.extend(word.attribute_value("msd").filter(|msd| msd.kind() == Kind::Structure).as_ref().map(html));
        }
        for fault in faults.iter().flat_map(Error::iter) {
            let path = if fault.path().is_empty() { String::new() } else { format!("{}: ", fault.path().join(".")) };
            detail += &format!(
                "<p class=reason>{}{}</p>",
                Escaped(&path),
                Escaped(&fault.message_with(crate::messages::flag))
            );
        }
        let own_tag = word.attribute("pos").or(Some(tag.as_str()).filter(|tag| !tag.is_empty()));
        let tag = own_tag
            .or_else(|| spelled.map_or(word.attribute("msd"), |cells| Some(cells.get("UPosTag"))))
            .unwrap_or_default();
        let class =
            format!("w{}{}", if faults.is_empty() { "" } else { " faulty" }, if is_joined { " joined" } else { "" });
        write!(out, "<span class=\"{class}\" tabindex=0")?;
        let mut template = None;
        if !detail.is_empty() {
            if self.details.len() >= MOST_REMEMBERED {
                self.details.clear();
            }
            let number = self.details.entry(detail).or_insert_with_key(|detail| {
                self.detail_count += 1;
                template = Some(format!("<template id=d{}>{detail}</template>", self.detail_count));
                self.detail_count
            });
            write!(out, " data-d={number}")?;
        }
        let text = if word.text().is_empty() { word.id().unwrap_or("∅") } else { word.text() };
        let lemma = word.attribute("lemma").unwrap_or_default();
        writeln!(
            out,
            "><b>{}</b><i>{}</i><small>{}</small></span>{}",
            Escaped(text),
            Escaped(lemma),
            Escaped(tag),
            template.unwrap_or_default()
        )
    }

    fn block(
        &mut self,
        out: &mut Vec<u8>,
        words: &[(Word<'_>, Vec<Error>)],
        is_continued: bool,
    ) -> std::io::Result<()> {
        let Some((first, _)) = words.first() else { return Ok(()) };
        if self.file.as_deref() != first.file()
            && std::mem::replace(&mut self.file, first.file().map(Into::into)).is_some()
        {
            writeln!(out, "<h2>{}</h2>", Escaped(&self.file.as_deref().unwrap_or("".as_ref()).display().to_string()))?;
        }
        write!(out, "<section{}>", if is_continued { " class=continued" } else { "" })?;
        first.sentence().filter(|_| !is_continued).map_or(Ok(()), |id| write!(out, "<h3>{}</h3>", Escaped(id)))?;
        writeln!(out, "<div dir=auto>")?;
        for (index, (word, faults)) in words.iter().enumerate() {
            self.word(out, word, faults, is_joined(word, words.get(index + 1).map(|(next, _)| next)))?;
        }
        writeln!(out, "</div></section>")
    }
}

impl WordWriter for Page {
    fn document(&mut self, words: &mut Matches<'_>, sink: &mut Pieces<'_>) -> Result<()> {
        let mut block = Vec::new();
        let mut sentence = None::<Handle>;
        let mut is_continued = false;
        let outcome = write_each(words, sink, |out, word, faults| {
            let is_same = std::mem::replace(&mut sentence, word.sentence_handle()) == sentence;
            if !block.is_empty() && (!is_same || block.len() >= LONGEST_BLOCK) {
                // Writing into memory cannot fail.
                drop(self.block(out, &std::mem::take(&mut block), is_continued));
                is_continued = is_same;
            }
            block.push((word.clone(), faults.to_vec()));
        });
        let mut out = Vec::new();
        self.block(&mut out, &block, is_continued)?;
        send(out, sink);
        outcome
    }
}

/// A value as a matrix in HTML. It brings its own style, which touches nothing else in a page.
pub fn matrix_html(value: &Value) -> String {
    format!("<style>{MATRIX_STYLE}</style>{}", html(value))
}
