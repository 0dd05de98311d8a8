//! Where a word's LEMMA, UPOS, XPOS and FEATS come from.

use foldhash::HashMap;
use tei_fs::Result;
use tei_fs::corpus::cells::{Cell, Cells, MOST_REMEMBERED, MsdCache, TagCache, WHOLE};
use tei_fs::corpus::{Columns, Query, Word};

use super::text::{spelling, tag};
use crate::output::failure;

const UNIVERSAL_TAGS: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN", "PUNCT", "SCONJ",
    "SYM", "VERB", "X",
];

/// A field that the user can fill from any column.
#[derive(Clone, Copy)]
enum Field {
    Lemma,
    Upos,
    Xpos,
}

/// The columns that the user has chosen for some fields.
#[derive(Clone)]
pub struct Fields {
    pub(super) columns: Columns,
    /// The field that each column fills.
    fields: Vec<Field>,
}

impl Fields {
    /// Takes pairs of a field's name and a column.
    pub fn new(pairs: &[(String, String)], query: &Query) -> Result<Self> {
        let mut fields = Vec::new();
        for (name, _) in pairs {
            fields.push(match name.trim().to_lowercase().as_str() {
                "lemma" => Field::Lemma,
                "upos" => Field::Upos,
                "xpos" => Field::Xpos,
                _ => return Err(failure(format!("the field `{name}` cannot be filled: expected lemma, upos or xpos"))),
            });
        }
        Ok(Self { columns: query.columns_named(pairs.iter().map(|(_, column)| column))?, fields })
    }

    /// For each field, the first cell that the word has among its columns.
    fn cells(&mut self, word: &Word<'_>) -> [Option<String>; 3] {
        let mut cells = [None, None, None];
        self.columns.each_cell(word, |index, cell| {
            if !cell.is_empty() {
                cells[self.fields[index] as usize].get_or_insert_with(|| cell.to_owned());
            }
        });
        cells
    }
}

/// What an analysis, or the features that an `msd` spells, give to the fields.
#[derive(Default)]
struct Parts {
    upos: Option<String>,
    xpos: Option<String>,
    pos: Option<String>,
    features: String,
}

impl Parts {
    fn of(cells: &Cells, is_xpos: fn(&str) -> bool) -> Self {
        let mut parts = Self::default();
        let mut pairs = Vec::new();
        for cell in cells.iter().filter(|cell| cell.path != WHOLE) {
            if cell.path.eq_ignore_ascii_case("UPosTag") || cell.path.eq_ignore_ascii_case("upos") {
                parts.upos.get_or_insert_with(|| cell.text.clone());
            } else if is_xpos(&cell.path) {
                parts.xpos.get_or_insert_with(|| cell.text.clone());
            } else {
                pairs.push(pair(cell));
            }
            if cell.path == "pos" {
                parts.pos = Some(cell.text.clone());
            }
        }
        pairs.sort_by_cached_key(|pair| pair.to_lowercase());
        parts.features = tag(&pairs.join("|")).into_owned();
        parts
    }

    fn of_msd(cells: &Cells) -> Self {
        Self::of(cells, |name| name.eq_ignore_ascii_case("XPOS"))
    }

    fn of_analyses(word: &Word<'_>) -> Self {
        Self::of(&Cells::of_analyses(word.analyses()), |_| false)
    }
}

/// One feature of FEATS. The format has no escapes, so its own signs are written as in a URL.
fn pair(cell: &Cell) -> String {
    let escaped = |text: &String| tag(text).replace('|', "%7C").replace('=', "%3D").replace(',', "%2C");
    let mut values: Vec<String> = cell.values.iter().map(escaped).collect();
    values.sort_by_cached_key(|value| value.to_lowercase());
    format!("{}={}", escaped(&cell.path), values.join(","))
}

/// What has been made of each text of an attribute.
struct AttributeCache<T>(HashMap<String, T>);

impl<T> AttributeCache<T> {
    fn new() -> Self {
        Self(HashMap::default())
    }

    fn get(&mut self, text: &str, make: impl FnOnce() -> T) -> &T {
        if !self.0.contains_key(text) {
            if self.0.len() >= MOST_REMEMBERED {
                self.0.clear();
            }
            self.0.insert(text.to_owned(), make());
        }
        &self.0[text]
    }
}

/// One thread's memory of the tags that it has met.
pub struct Tagger {
    fields: Fields,
    analyses: TagCache<Parts>,
    /// `None` for an `msd` that spells no features.
    msd: AttributeCache<Option<Parts>>,
    /// The ids in each `ana`.
    ana: AttributeCache<String>,
}

impl Tagger {
    pub fn new(fields: Fields) -> Self {
        Self { fields, analyses: TagCache::default(), msd: AttributeCache::new(), ana: AttributeCache::new() }
    }

    /// In another document, the same `ana` may lead elsewhere.
    pub fn start_document(&mut self) {
        self.ana.0.clear();
    }

    /// Adds LEMMA, UPOS, XPOS and FEATS, with a tab after each.
    pub fn push_tags(&mut self, line: &mut String, word: &Word<'_>) {
        let [chosen_lemma, chosen_upos, chosen_xpos] = self.fields.cells(word);
        let attribute = |name: &str| word.attribute(name).filter(|text| !text.is_empty());
        let analysis = self.analyses.get(word.analyses(), || Parts::of_analyses(word));
        let spell = || MsdCache::default().get(word).map(Parts::of_msd);
        let msd = attribute("msd").and_then(|text| self.msd.get(text, spell).as_ref());

        let form_of_punctuation = is_punctuation(word).then(|| word.text());
        let lemma = chosen_lemma.as_deref().or(attribute("lemma")).or(form_of_punctuation);

        let universal_pos = attribute("pos").or(analysis.pos.as_deref()).filter(|pos| UNIVERSAL_TAGS.contains(pos));
        let upos = chosen_upos
            .as_deref()
            .or(msd.and_then(|msd| msd.upos.as_deref()))
            .or(analysis.upos.as_deref())
            .or(attribute("upos"))
            .or(universal_pos);

        let named_xpos = chosen_xpos.as_deref().or(msd.and_then(|msd| msd.xpos.as_deref())).or(attribute("pos"));
        let xpos = named_xpos.map_or_else(|| xpos_from_pointers(word, &mut self.ana), str::to_owned);

        let features = &msd.unwrap_or(analysis).features;
        for field in [&*spelling(lemma.unwrap_or_default()), &tag(upos.unwrap_or_default()), &tag(&xpos), features] {
            line.push_str(field);
            line.push('\t');
        }
    }
}

/// Older corpora, such as the BNC, have `c` where newer ones have `pc`.
fn is_punctuation(word: &Word<'_>) -> bool {
    word.element() == "pc" || (word.element() == "c" && !word.text().contains(char::is_alphanumeric))
}

/// The ids of a word's tags, or else an `msd` that is one plain tag.
fn xpos_from_pointers(word: &Word<'_>, cache: &mut AttributeCache<String>) -> String {
    // With `select`, only some of the tags in `ana` are the word's.
    if let Some(ana) = word.attribute("ana").filter(|_| word.attribute("select").is_none()) {
        let ids = cache.get(ana, || word.ana_ids().join("|"));
        if !ids.is_empty() {
            return ids.clone();
        }
    }
    let ids: Vec<&str> = word.analyses().iter().filter_map(|analysis| analysis.id()).collect();
    if !ids.is_empty() {
        return ids.join("|");
    }
    let msd = word.attribute("msd").unwrap_or_default().trim();
    let is_plain_tag = !msd.contains(['=', '#']) && !msd.contains(char::is_whitespace);
    if is_plain_tag { msd.to_owned() } else { String::new() }
}
