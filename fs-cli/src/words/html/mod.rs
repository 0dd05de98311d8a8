//! A text with its analyses, as one page that needs nothing else.

use std::io::Write;
use std::path::PathBuf;

use foldhash::HashMap;
use tei_fs::corpus::cells::{Cells, MOST_REMEMBERED, MsdCache, TagCache, WHOLE, readable};
use tei_fs::corpus::{Matches, Word};
use tei_fs::{Error, Result, Value};

use super::{WordWriter, write_each};
use crate::messages::flag;
use crate::output::{Pieces, send};
use crate::pictures::{Escaped, html};

const MATRIX_STYLE: &str = include_str!("matrix.css");
const BLOCK_END: &str = "</div></section>\n";
/// A browser lays out only the blocks in view, so no block may be huge.
const LONGEST_BLOCK: usize = 200;
/// The most characters of the tag beneath a word.
const LONGEST_TAG: usize = 24;
const INFALLIBLE: &str = "memory takes all that is written";

/// A value as a matrix in HTML. It brings its own style, which touches nothing else in a page.
pub fn matrix_html(value: &Value) -> String {
    format!("<style>{MATRIX_STYLE}</style>{}", html(value))
}

#[derive(Default)]
pub struct Page {
    analyses: TagCache<ShownAnalyses>,
    msd: MsdCache,
    /// What a word shows when it is chosen stands once in the page, under a number.
    details: HashMap<String, usize>,
    detail_count: usize,
    document_count: usize,
    file: Option<PathBuf>,
    /// The block that is open.
    block: Option<Block>,
}

#[derive(Default)]
struct ShownAnalyses {
    matrices: String,
    tag: String,
}

/// Words of one sentence in a row. A sentence has several blocks if it is long, or if a note interrupts it.
struct Block {
    sentence: usize,
    length: usize,
}

/// The ids of a word's analyses, or else their values, as in `noun.pl`.
fn short_tag(word: &Word<'_>) -> String {
    if let Some(ids) = word.analyses().iter().map(|analysis| analysis.id()).collect::<Option<Vec<_>>>() {
        return ids.join(" ");
    }
    let cells = Cells::of_analyses(word.analyses());
    let mut values = Vec::new();
    for cell in cells.iter() {
        match cell.text.as_str() {
            text if text == word.text() => {}
            "false" if cell.path != WHOLE => {}
            "true" => values.push(cell.path.as_str()),
            text => values.push(text),
        }
    }
    let tag = values.join(".");
    match tag.char_indices().nth(LONGEST_TAG) {
        Some((end, _)) => format!("{}…", &tag[..end]),
        None => tag,
    }
}

fn reason(fault: &Error) -> String {
    let path = if fault.path().is_empty() { String::new() } else { format!("{}: ", fault.path().join(".")) };
    format!("<p class=reason>{}{}</p>", Escaped(&path), Escaped(&fault.message_with(flag)))
}

impl Page {
    pub fn start(paths: &[PathBuf]) -> String {
        let mut names: Vec<String> = paths.iter().take(3).map(|path| path.display().to_string()).collect();
        if paths.len() > names.len() {
            names.push("…".into());
        }
        let style = [include_str!("page.css"), MATRIX_STYLE].concat();
        format!(include_str!("start.html"), title = Escaped(&names.join(", ")), style = style)
    }

    pub fn end() -> String {
        format!(include_str!("end.html"), script = include_str!("page.js"))
    }

    /// What a word shows when it is chosen, and the tag beneath it.
    fn detail_and_tag(&mut self, word: &Word<'_>, faults: &[Error]) -> (String, String) {
        let show = || ShownAnalyses { matrices: readable(word.analyses()).map(html).collect(), tag: short_tag(word) };
        let shown = self.analyses.get(word.analyses(), show);
        let spelled = self.msd.get(word);
        let mut detail = shown.matrices.clone();
        if spelled.is_some()
            && let Some(structure) = word.attribute_value("msd")
        {
            detail += &html(&structure);
        }
        for fault in faults.iter().flat_map(Error::iter) {
            detail += &reason(fault);
        }
        let tag = match (word.attribute("pos"), spelled) {
            (Some(pos), _) => pos,
            _ if !shown.tag.is_empty() => &shown.tag,
            (None, Some(cells)) => cells.get("UPosTag"),
            (None, None) => word.attribute("msd").unwrap_or_default(),
        };
        (detail, tag.to_owned())
    }

    /// The number of a detail. One that is new is written as a template.
    fn number_of(&mut self, out: &mut Vec<u8>, detail: String) -> std::io::Result<usize> {
        if let Some(&number) = self.details.get(&detail) {
            return Ok(number);
        }
        if self.details.len() >= MOST_REMEMBERED {
            self.details.clear();
        }
        self.detail_count += 1;
        write!(out, "<template id=d{}>{detail}</template>", self.detail_count)?;
        self.details.insert(detail, self.detail_count);
        Ok(self.detail_count)
    }

    fn word(&mut self, out: &mut Vec<u8>, word: &Word<'_>, faults: &[Error]) -> std::io::Result<()> {
        self.enter_block(out, word)?;
        let (detail, tag) = self.detail_and_tag(word, faults);
        let number = if detail.is_empty() { None } else { Some(self.number_of(out, detail)?) };
        let faulty = if faults.is_empty() { "" } else { " faulty" };
        let joined = if word.has_space_after() { "" } else { " joined" };
        write!(out, "<span class=\"w{faulty}{joined}\" tabindex=0")?;
        if let Some(number) = number {
            write!(out, " data-d={number}")?;
        }
        if let Some(relation) = word.relation() {
            write!(out, " data-rel=\"{}\"", Escaped(&relation))?;
        }
        if let Some(head) = word.head() {
            write!(out, " data-head={}", head.sentence_position())?;
        }
        let text = if word.text().is_empty() { word.id().unwrap_or("∅") } else { word.text() };
        let lemma = word.attribute("lemma").unwrap_or_default();
        writeln!(out, "><b>{}</b><i>{}</i><small>{}</small></span>", Escaped(text), Escaped(lemma), Escaped(&tag))
    }

    /// Counts the word in the open block, or starts a new one for it.
    fn enter_block(&mut self, out: &mut Vec<u8>, word: &Word<'_>) -> std::io::Result<()> {
        let sentence = word.sentence_number();
        if let Some(block) = &mut self.block {
            if block.sentence == sentence && block.length < LONGEST_BLOCK {
                block.length += 1;
                return Ok(());
            }
            out.extend_from_slice(BLOCK_END.as_bytes());
        }
        self.block = Some(Block { sentence, length: 1 });
        if let Some(file) = word.file().filter(|&file| self.file.as_deref() != Some(file)) {
            // The title of the page stands for the first file.
            if self.file.is_some() {
                writeln!(out, "<h2>{}</h2>", Escaped(&file.display().to_string()))?;
            }
            self.file = Some(file.into());
        }
        let is_continued = word.sentence_position() > 1;
        let class = if is_continued { " class=continued" } else { "" };
        write!(out, "<section{class} data-s={}.{sentence}>", self.document_count)?;
        if let Some(id) = word.sentence().filter(|_| !is_continued) {
            write!(out, "<h3>{}</h3>", Escaped(id))?;
        }
        writeln!(out, "<div dir=auto>")
    }
}

impl WordWriter for Page {
    fn document(&mut self, words: &mut Matches<'_>, sink: &mut Pieces<'_>) -> Result<()> {
        self.document_count += 1;
        let outcome = write_each(words, sink, |out, word, faults| self.word(out, word, faults).expect(INFALLIBLE));
        if self.block.take().is_some() {
            send(BLOCK_END.into(), sink);
        }
        outcome
    }
}
