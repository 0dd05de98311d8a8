//! A structure as the cells of a table.

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use crate::corpus::analysis::Analysis;
use crate::limits::deeper;
use crate::value::{Kind, Value, ValueRef};

/// The path of the analysis itself, whose cell has its type.
pub const WHOLE: &str = "";

/// Labels can make a small value stand for a huge one. Past this many parts, the rest is in the notation.
const MOST_PARTS: usize = 10_000;

/// Paths such as `agr.num`, each with its values, in the order in which they were first met.
#[derive(Default)]
pub struct Cells(Vec<Cell>);

pub struct Cell {
    pub path: String,
    pub values: Vec<String>,
    /// The values, joined by `|`.
    pub text: String,
}

/// The structures of those analyses that can be read.
pub fn readable(analyses: &[Analysis]) -> impl Iterator<Item = &Value> + Clone {
    analyses.iter().filter_map(|analysis| analysis.value().ok())
}

impl Cells {
    pub fn of<'a>(values: impl IntoIterator<Item = &'a Value>) -> Self {
        let mut flattener = Flattener::default();
        for value in values {
            flattener.add(WHOLE, value.view());
        }
        let cell = |(path, values): (String, IndexSet<String, RandomState>)| {
            let values = Vec::from_iter(values);
            Cell { path, text: values.join("|"), values }
        };
        Self(flattener.cells.into_iter().map(cell).collect())
    }

    /// The cells of those analyses that can be read.
    pub fn of_analyses(analyses: &[Analysis]) -> Self {
        Self::of(readable(analyses))
    }

    /// The text of a cell, which is empty if there is no such cell.
    pub fn get(&self, path: &str) -> &str {
        self.iter().find(|cell| cell.path == path).map_or("", |cell| &cell.text)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.0.iter()
    }
}

#[derive(Default)]
struct Flattener {
    cells: IndexMap<String, IndexSet<String, RandomState>, RandomState>,
    /// The labels of the values around the one at hand. To meet one again is to have gone round a cycle.
    open_labels: Vec<usize>,
    parts: usize,
}

impl Flattener {
    fn add(&mut self, path: &str, value: ValueRef<'_>) {
        self.parts += 1;
        let Some(label) = value.label() else { return self.add_with_parts(path, value) };
        let has_parts = matches!(value.kind(), Kind::Structure | Kind::Alternation | Kind::Collection(_));
        if has_parts && (self.parts > MOST_PARTS || self.open_labels.contains(&label)) {
            return self.put(path, value.to_string());
        }
        self.open_labels.push(label);
        self.add_with_parts(path, value);
        self.open_labels.pop();
    }

    fn add_with_parts(&mut self, path: &str, value: ValueRef<'_>) {
        match value.kind() {
            Kind::Symbol(text) | Kind::String(text) | Kind::Text(text) => self.put(path, text.to_owned()),
            Kind::Binary(truth) => self.put(path, truth.to_string()),
            Kind::Structure => {
                // A feature that holds an empty structure must not look like a missing one.
                let is_blank = value.features().len() == 0 && path != WHOLE;
                self.put(path, value.type_name().unwrap_or(if is_blank { "[]" } else { "" }).to_owned());
                for (name, part) in value.features() {
                    let inner_path = if path == WHOLE { name.to_owned() } else { format!("{path}.{name}") };
                    deeper(|| self.add(&inner_path, part));
                }
            }
            Kind::Alternation | Kind::Collection(_) => {
                for member in value.members() {
                    deeper(|| self.add(path, member));
                }
            }
            _ => self.put(path, value.to_string()),
        }
    }

    fn put(&mut self, path: &str, text: String) {
        if !text.is_empty() {
            self.cells.entry(path.to_owned()).or_default().insert(text);
        }
    }
}
