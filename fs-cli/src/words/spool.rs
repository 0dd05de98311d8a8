//! A table of all the columns that words fill. Its header is known only at the end, so the rows wait in a
//! temporary file.
//!
//! There a row is a list of *pieces*. A piece is a column's number with its cell, or the number of a *tag*:
//! the cells of an analysis that many words have, which are kept in memory and laid out once.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use indexmap::IndexMap;
use tei_fs::corpus::Word;
use tei_fs::{Document, Result};

use super::cells::{Cells, MsdCache, WHOLE};
use super::delimited::Dialect;
use super::{Analyser, FileName, MOST_REMEMBERED, TagCache, WordWriter, each_word, readable};
use crate::batch::Sink;
use crate::output::{Console, failure};

const FIRST_COLUMNS: [&str; 4] = ["file", "sentence", "id", "text"];
/// Numbers in the spool that are no column's.
const END_OF_ROW: u32 = u32::MAX;
const TAG: u32 = u32::MAX - 1;
/// Stands for the first columns together, whose cells are written with their separators.
const START_OF_ROW: u32 = u32::MAX - 2;

/// In the order of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Group {
    Attribute,
    Type,
    Feature,
}

#[derive(Default)]
struct Known {
    /// By their numbers. Each has the task that first met it, and how many that task's thread had met before.
    columns: IndexMap<(Group, String), (usize, usize)>,
    /// The pieces of each tag, by its number.
    tags: indexmap::IndexSet<Vec<u8>>,
}

pub struct Table {
    dialect: Dialect,
    known: Mutex<Known>,
}

/// The rows in blocks, each after its length.
pub struct Spool {
    file: File,
    failure: Option<std::io::Error>,
}

fn unusable(error: std::io::Error) -> tei_fs::Error {
    failure(format!(
        "the rows cannot wait in a temporary file: {error}; name the columns with --columns, or set TMPDIR"
    ))
}

impl Spool {
    pub fn push(&mut self, rows: &[u8]) {
        if self.failure.is_none() {
            self.failure =
                self.file.write_all(&(rows.len() as u64).to_le_bytes()).and_then(|()| self.file.write_all(rows)).err();
        }
    }
}

#[inline]
fn push_piece(out: &mut Vec<u8>, number: u32, write: impl FnOnce(&mut Vec<u8>)) {
    out.extend_from_slice(&u64::from(number).to_le_bytes());
    let start = out.len();
    write(out);
    let length = (out.len() - start) as u32;
    out[start - 4..start].copy_from_slice(&length.to_le_bytes());
}

#[inline]
fn pieces(mut bytes: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let (number, rest) = bytes.split_first_chunk()?;
        let (length, rest) = rest.split_first_chunk()?;
        let content;
        (content, bytes) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        Some((u32::from_le_bytes(*number), content))
    })
}

/// Puts one thread's words into the form of the spool.
pub struct Encoder<'a> {
    numbers: Numbers<'a>,
    features: TagCache<Vec<u8>>,
    msd: MsdCache,
    file: FileName,
}

/// One thread's knowledge of the columns' numbers.
struct Numbers<'a> {
    table: &'a Table,
    by_group: [HashMap<String, u32>; 3],
    task: usize,
}

impl Numbers<'_> {
    #[inline]
    fn push_cell(&mut self, out: &mut Vec<u8>, group: Group, name: &str, cell: &str) {
        let number = self.by_group[group as usize].get(name).copied().unwrap_or_else(|| self.meet(group, name));
        push_piece(out, number, |out| self.table.dialect.push_cell(out, 0, cell));
    }

    #[cold]
    fn meet(&mut self, group: Group, name: &str) -> u32 {
        let mut known = self.table.known.lock().unwrap_or_else(PoisonError::into_inner);
        let now = (self.task, self.by_group[group as usize].len());
        let entry = known.columns.entry((group, name.to_owned()));
        let number = entry.index() as u32;
        entry.and_modify(|first| *first = now.min(*first)).or_insert(now);
        self.by_group[group as usize].insert(name.to_owned(), number);
        number
    }

    fn analyses(&mut self, word: &Word<'_>) -> Vec<u8> {
        let mut out = Vec::new();
        for cell in Cells::of(readable(word.analyses())).0 {
            self.push_cell(
                &mut out,
                if cell.path == WHOLE { Group::Type } else { Group::Feature },
                &cell.path,
                &cell.text,
            );
        }
        if word.analyses().iter().all(|analysis| analysis.key().is_some()) {
            let tags = &mut self.table.known.lock().unwrap_or_else(PoisonError::into_inner).tags;
            if tags.len() < MOST_REMEMBERED {
                let number = tags.insert_full(std::mem::take(&mut out)).0 as u32;
                push_piece(&mut out, TAG, |out| out.extend_from_slice(&number.to_le_bytes()));
            }
        }
        out
    }
}

impl WordWriter for Encoder<'_> {
    fn document(&mut self, document: &Document, analyser: &Analyser, sink: &mut Sink<'_>) -> Result<()> {
        let dialect = self.numbers.table.dialect;
        let numbers = &mut self.numbers;
        numbers.task = sink.task;
        each_word(document, analyser, sink, |word, _, Sink { out, .. }| {
            let first = [
                self.file.of(word.file()),
                word.sentence().unwrap_or_default(),
                word.id().unwrap_or_default(),
                word.text(),
            ];
            push_piece(out, START_OF_ROW, |out| {
                first.iter().enumerate().for_each(|(index, cell)| dialect.push_cell(out, index, cell))
            });
            for (name, value) in word.attributes() {
                match name {
                    _ if value.is_empty() => {}
                    "xml:id" => {}
                    "id" if word.id() == Some(value) => {}
                    "msd" if let Some(cells) = self.msd.get(&word) => {
                        cells.0.iter().for_each(|cell| {
                            numbers.push_cell(out, Group::Attribute, &format!("msd.{}", cell.path), &cell.text)
                        });
                    }
                    _ => numbers.push_cell(out, Group::Attribute, name, value),
                }
            }
            out.extend_from_slice(self.features.get(word.analyses(), || numbers.analyses(&word)));
            push_piece(out, END_OF_ROW, |_| {});
        })
    }
}

impl Table {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, known: Mutex::default() }
    }

    pub fn spool(&self) -> Result<Spool> {
        Ok(Spool { file: tempfile::tempfile().map_err(unusable)?, failure: None })
    }

    pub fn encoder(&self) -> Encoder<'_> {
        Encoder {
            numbers: Numbers { table: self, by_group: Default::default(), task: 0 },
            features: TagCache::default(),
            msd: MsdCache::default(),
            file: FileName::default(),
        }
    }

    pub fn print(self, Spool { mut file, failure }: Spool, console: &mut Console) -> Result<()> {
        failure.map_or_else(|| file.rewind(), Err).map_err(unusable)?;
        let dialect = self.dialect;
        let Known { columns, tags } = self.known.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut order = Vec::from_iter(
            columns.iter().enumerate().map(|(number, ((group, name), first))| (*group, *first, name.as_str(), number)),
        );
        order.sort_unstable();
        let names = headings(&Vec::from_iter(order.iter().map(|&(group, _, name, _)| (group, name))));
        console.result(dialect.header(FIRST_COLUMNS.into_iter().chain(names.iter().map(String::as_str))));
        let mut layout = Layout {
            dialect,
            positions: vec![0; order.len()],
            attributes: order.partition_point(|&(group, ..)| group == Group::Attribute),
            tags: Vec::new(),
        };
        order.iter().enumerate().for_each(|(position, &(.., number))| layout.positions[number] = position);
        layout.tags = tags.iter().map(|tag| layout.tag(tag)).collect();
        let mut length = [0; 8];
        let mut rows = Vec::new();
        let mut out = Vec::new();
        while !console.is_closed() && file.read(&mut length[..1]).map_err(unusable)? > 0 {
            file.read_exact(&mut length[1..]).map_err(unusable)?;
            rows.resize(u64::from_le_bytes(length) as usize, 0);
            file.read_exact(&mut rows).map_err(unusable)?;
            out.clear();
            layout.push_rows(&mut out, &rows);
            console.result(&out);
        }
        Ok(())
    }
}

/// A feature whose name is taken gets `fs:` before it, and an attribute `@`.
fn headings(columns: &[(Group, &str)]) -> Vec<String> {
    let is_reserved = |name: &str| FIRST_COLUMNS.contains(&name) || name == "fs";
    let attributes = columns.iter().filter(|(group, _)| *group == Group::Attribute);
    let attributes: foldhash::HashSet<&str> =
        attributes.flat_map(|&(_, name)| [name, if name.starts_with("msd.") { "msd" } else { name }]).collect();
    let is_taken = |name: &str| is_reserved(name) || attributes.contains(name);
    let heading = |&(group, name): &(Group, &str)| match group {
        Group::Type => "fs".into(),
        Group::Attribute if is_reserved(name) => format!("@{name}"),
        Group::Feature if is_taken(name) || name.split('.').next().is_some_and(is_taken) => format!("fs:{name}"),
        _ => name.into(),
    };
    columns.iter().map(heading).collect()
}

/// Where the pieces of a row go.
struct Layout {
    dialect: Dialect,
    /// For each column's number, its place after the first columns.
    positions: Vec<usize>,
    /// How many of those places are attributes.
    attributes: usize,
    /// Each tag's part of a line.
    tags: Vec<Vec<u8>>,
}

impl Layout {
    #[inline]
    fn push_cells(&self, out: &mut Vec<u8>, cells: &mut [&[u8]]) {
        for cell in cells {
            out.push(self.dialect.separator());
            out.extend_from_slice(std::mem::take(cell));
        }
    }

    fn tag(&self, tag: &[u8]) -> Vec<u8> {
        let mut cells = vec![&[][..]; self.positions.len()];
        let mut out = Vec::new();
        pieces(tag).for_each(|(number, cell)| cells[self.positions[number as usize]] = cell);
        self.push_cells(&mut out, &mut cells[self.attributes..]);
        out
    }

    fn push_rows(&self, out: &mut Vec<u8>, rows: &[u8]) {
        let mut cells = vec![&[][..]; self.positions.len()];
        let mut tag = None;
        for (number, content) in pieces(rows) {
            match number {
                START_OF_ROW => out.extend_from_slice(content),
                TAG => tag = content.first_chunk().map(|number| &self.tags[u32::from_le_bytes(*number) as usize][..]),
                END_OF_ROW => {
                    let end = if tag.is_some() { self.attributes } else { cells.len() };
                    self.push_cells(out, &mut cells[..end]);
                    out.extend_from_slice(tag.take().unwrap_or_default());
                    out.extend_from_slice(self.dialect.line_end());
                }
                column => cells[self.positions[column as usize]] = content,
            }
        }
    }
}
