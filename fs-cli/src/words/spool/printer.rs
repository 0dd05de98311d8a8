//! Turning the rows of the spool into lines, once all columns are known.

use tei_fs::corpus::cells::{FIRST_COLUMNS, Group, headings};

use super::encoder::Known;
use super::field::{END_OF_ROW, START_OF_ROW, TAG, fields};
use crate::words::delimited::Dialect;

pub struct Printer {
    dialect: Dialect,
    /// The names of the columns after the first ones.
    headings: Vec<String>,
    /// For each column's number, the index of its heading.
    positions: Vec<usize>,
    /// How many headings are those of attributes. These come first.
    attributes: usize,
    /// Each tag's part of a line.
    tags: Vec<Vec<u8>>,
}

/// Some rows, and the lines that one thread makes of them.
#[derive(Clone, Default)]
pub struct Sheet {
    pub rows: Vec<u8>,
    pub lines: Vec<u8>,
}

impl Printer {
    pub fn new(known: &Known, dialect: Dialect) -> Self {
        let mut order: Vec<_> = known.columns.iter().enumerate().collect();
        order.sort_unstable_by_key(|&(_, ((group, name), first_met))| (group, first_met, name));
        let mut positions = vec![0; order.len()];
        let mut columns = Vec::new();
        for (number, ((group, name), _)) in order {
            positions[number] = columns.len();
            columns.push((*group, name.as_str()));
        }
        let attributes = columns.partition_point(|&(group, _)| group == Group::Attribute);
        let mut printer = Self { dialect, headings: headings(&columns), positions, attributes, tags: Vec::new() };
        printer.tags = known.tags.iter().map(|tag| printer.lay_out_tag(tag)).collect();
        printer
    }

    pub fn header(&self) -> Vec<u8> {
        self.dialect.header(FIRST_COLUMNS.into_iter().chain(self.headings.iter().map(String::as_str)))
    }

    fn empty_cells<'a>(&self) -> Vec<&'a [u8]> {
        vec![&[]; self.positions.len()]
    }

    /// Writes the cells, and leaves them empty for the next row.
    #[inline]
    fn push_cells(&self, out: &mut Vec<u8>, cells: &mut [&[u8]]) {
        for cell in cells {
            out.push(self.dialect.separator());
            out.extend_from_slice(std::mem::take(cell));
        }
    }

    fn lay_out_tag(&self, tag: &[u8]) -> Vec<u8> {
        let mut cells = self.empty_cells();
        for (number, cell) in fields(tag) {
            cells[self.positions[number as usize]] = cell;
        }
        let mut out = Vec::new();
        self.push_cells(&mut out, &mut cells[self.attributes..]);
        out
    }

    /// Prints each sheet on a thread of its own.
    pub fn print_all(&self, sheets: &mut [Sheet]) -> std::io::Result<()> {
        let Some((first, others)) = sheets.split_first_mut() else { return Ok(()) };
        std::thread::scope(|scope| {
            for sheet in others {
                std::thread::Builder::new().spawn_scoped(scope, || self.print(sheet))?;
            }
            self.print(first);
            Ok(())
        })
    }

    fn print(&self, Sheet { rows, lines: out }: &mut Sheet) {
        out.clear();
        let mut cells = self.empty_cells();
        let mut tag = None;
        for (number, content) in fields(rows) {
            match number {
                START_OF_ROW => out.extend_from_slice(content),
                TAG => tag = content.first_chunk().map(|number| &self.tags[u32::from_le_bytes(*number) as usize]),
                END_OF_ROW => {
                    if let Some(tag) = tag.take() {
                        self.push_cells(out, &mut cells[..self.attributes]);
                        out.extend_from_slice(tag);
                    } else {
                        self.push_cells(out, &mut cells);
                    }
                    out.extend_from_slice(self.dialect.line_end());
                }
                column => cells[self.positions[column as usize]] = content,
            }
        }
    }
}
