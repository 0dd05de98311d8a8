//! A structure as the cells of a table.

use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};
use tei_fs::corpus::Word;
use tei_fs::{Kind, Value, ValueRef};

use super::MOST_REMEMBERED;

/// The path of the analysis itself, whose cell has its type.
pub const WHOLE: &str = "";

/// Labels can make a small value stand for a huge one. Past this many parts, the rest is in the notation.
const MOST_PARTS: usize = 10_000;

/// Paths such as `agr.num`, each with its values, in the order first met.
#[derive(Default)]
pub struct Cells(pub Vec<Cell>);

pub struct Cell {
    pub path: String,
    pub values: Vec<String>,
    /// The values, joined.
    pub text: String,
}

#[derive(Default)]
struct Flattener {
    cells: IndexMap<String, IndexSet<String>>,
    open_labels: Vec<usize>,
    parts: usize,
}

impl Flattener {
    fn add(&mut self, path: &str, value: ValueRef<'_>) {
        self.parts += 1;
        let is_cut = value.label().is_some_and(|label| self.parts > MOST_PARTS || self.open_labels.contains(&label));
        self.open_labels.extend(value.label());
        let text = match value.kind() {
            Kind::Symbol(text) | Kind::String(text) | Kind::Text(text) => text.to_owned(),
            Kind::Binary(truth) => truth.to_string(),
            Kind::Structure if !is_cut => {
                let is_blank = value.features().len() == 0 && path != WHOLE;
                self.put(path, value.type_name().unwrap_or(if is_blank { "[]" } else { "" }).to_owned());
                value.features().for_each(|(name, part)| {
                    self.add(&if path == WHOLE { name.to_owned() } else { format!("{path}.{name}") }, part)
                });
                String::new()
            }
            Kind::Alternation | Kind::Collection(_) if !is_cut => {
                value.members().for_each(|member| self.add(path, member));
                String::new()
            }
            _ => value.to_string(),
        };
        self.put(path, text);
        self.open_labels.truncate(self.open_labels.len() - usize::from(value.label().is_some()));
    }

    fn put(&mut self, path: &str, text: String) {
        if !text.is_empty() {
            self.cells.entry(path.to_owned()).or_default().insert(text);
        }
    }
}

impl Cells {
    pub fn of<'a>(values: impl IntoIterator<Item = &'a Value>) -> Self {
        let mut flattener = Flattener::default();
        values.into_iter().for_each(|value| flattener.add(WHOLE, value.view()));
        let cell = |(path, values): (String, IndexSet<String>)| {
            let values = Vec::from_iter(values);
            Cell { path, text: values.join("|"), values }
        };
        Self(flattener.cells.into_iter().map(cell).collect())
    }

    pub fn get(&self, path: &str) -> &str {
        self.0.iter().find(|cell| cell.path == path).map_or("", |cell| &cell.text)
    }
}

/// The features that each `msd` spells.
#[derive(Default)]
pub struct MsdCache(HashMap<String, Option<Cells>>);

impl MsdCache {
    /// `None` if the word has no `msd`, or one that is just a tag.
    #[inline]
    pub fn get(&mut self, word: &Word<'_>) -> Option<&Cells> {
        let msd = word.attribute("msd")?;
        if !self.0.contains_key(msd) {
            if self.0.len() >= MOST_REMEMBERED {
                self.0.clear();
            }
            let structure = word.attribute_value("msd").filter(|value| value.kind() == Kind::Structure);
            self.0.insert(msd.to_owned(), structure.map(|structure| Cells::of([&structure])));
        }
        self.0.get(msd)?.as_ref()
    }
}
