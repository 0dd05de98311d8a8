//! A value as an attribute-value matrix, in box-drawing characters.

use std::fmt;

use foldhash::HashMap;
use unicode_width::UnicodeWidthStr;

use super::display::Context;
use super::{Head, NodeId, NodeRef, Org, Value, ValueRef};
use crate::limits::deeper;

/// A value that displays as an attribute-value matrix. See [`Value::matrix`].
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a>(ValueRef<'a>);

impl Value {
    /// The value as linguists draw it: in tall brackets, with the type on top and the columns aligned
    /// by their width on a terminal. A label is a number in brackets.
    ///
    /// ```
    /// let word: tei_fs::Value = "noun[case: nom | acc, agr: #1 [num: sg], head: #1]".parse()?;
    /// let lines = [
    ///     "┌ noun                  ┐",
    ///     "│ case  nom | acc       │",
    ///     "│ agr   [1] [ num  sg ] │",
    ///     "└ head  [1]             ┘",
    /// ];
    /// assert_eq!(word.matrix().to_string(), lines.join("\n"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn matrix(&self) -> Matrix<'_> {
        self.view().matrix()
    }
}

impl<'a> ValueRef<'a> {
    /// See [`Value::matrix`].
    pub fn matrix(self) -> Matrix<'a> {
        Matrix(self)
    }
}

impl fmt::Display for Matrix<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.0.to_value();
        let block = Painter { value: &value, labels: HashMap::default() }.value(super::ROOT, Context::Free);
        f.write_str(&block.lines.iter().map(|line| line.trim_end_matches(' ')).collect::<Vec<_>>().join("\n"))
    }
}

/// Lines that all have one width.
#[derive(Default)]
struct Block {
    lines: Vec<String>,
    width: usize,
}

/// A bracket for one line, and for the top, the middle and the bottom of several.
type Bracket = [&'static str; 4];

const STRUCTURE: [Bracket; 2] = [["[ ", "┌ ", "│ ", "└ "], [" ]", " ┐", " │", " ┘"]];
const PARENTHESES: [Bracket; 2] = [["(", "╭ ", "│ ", "╰ "], [")", " ╮", " │", " ╯"]];

impl Block {
    /// One line. Controls, and the marks that reorder a line, are shown as escapes.
    fn text(text: &str) -> Self {
        let is_hidden = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        let line: String =
            text.chars().map(|c| if is_hidden(c) { c.escape_default().to_string() } else { c.into() }).collect();
        Self { width: line.width(), lines: vec![line] }
    }

    fn padded(mut self, width: usize, height: usize) -> Self {
        for line in &mut self.lines {
            line.extend(std::iter::repeat_n(' ', width - self.width));
        }
        self.lines.resize(height, " ".repeat(width));
        Self { width, ..self }
    }

    /// The blocks side by side, with their tops in line.
    fn row(blocks: impl IntoIterator<Item = Self>) -> Self {
        let blocks: Vec<Self> = blocks.into_iter().collect();
        let mut row = Self::default().padded(0, blocks.iter().map(|block| block.lines.len()).max().unwrap_or(1));
        for block in blocks {
            let width = block.width;
            let height = row.lines.len();
            for (line, more) in row.lines.iter_mut().zip(block.padded(width, height).lines) {
                *line += &more;
            }
            row.width += width;
        }
        row
    }

    fn column(blocks: Vec<Self>) -> Self {
        let width = blocks.iter().map(|block| block.width).max().unwrap_or(0);
        let lines = |block: Self| {
            let height = block.lines.len();
            block.padded(width, height).lines
        };
        Self { lines: blocks.into_iter().flat_map(lines).collect(), width }
    }

    fn within(self, brackets: [Bracket; 2]) -> Self {
        let height = self.lines.len();
        let [left, right] = brackets.map(|[single, top, middle, bottom]| {
            let piece = |index| match index {
                _ if height == 1 => single,
                0 => top,
                _ if index + 1 == height => bottom,
                _ => middle,
            };
            Self::column((0..height).map(|index| Self::text(piece(index))).collect())
        });
        Self::row([left, self, right])
    }
}

struct Painter<'a> {
    value: &'a Value,
    labels: HashMap<NodeId, usize>,
}

impl Painter<'_> {
    fn value(&mut self, id: NodeId, context: Context) -> Block {
        let node = self.value.node(id);
        if !node.is_shared() {
            return deeper(|| self.content(node, context));
        }
        let fresh = self.labels.len() + 1;
        let label = *self.labels.entry(id).or_insert(fresh);
        if label != fresh || *node.head() == Head::Any {
            return Block::text(&format!("[{label}]"));
        }
        Block::row([Block::text(&format!("[{label}] ")), deeper(|| self.content(node, Context::Operand))])
    }

    fn content(&mut self, node: NodeRef<'_>, context: Context) -> Block {
        match node.head() {
            Head::Any | Head::Conjunction => Block::text("_"),
            Head::Atom(atom) => Block::text(&atom.to_string()),
            Head::Structure(type_name) => self.structure(node, type_name.as_deref()),
            Head::Collection(org) => self.collection(node, "", *org),
            Head::Merge(org) => self.collection(node, "merge", *org),
            Head::Negation => Block::row([Block::text("¬"), self.members(node, "", Context::Operand)]),
            Head::Alternation if context == Context::Operand => {
                self.members(node, " | ", Context::Operand).within(PARENTHESES)
            }
            Head::Alternation => self.members(node, " | ", Context::Operand),
        }
    }

    fn members(&mut self, node: NodeRef<'_>, between: &str, context: Context) -> Block {
        let mut blocks = Vec::new();
        for member in node.children() {
            if !blocks.is_empty() {
                blocks.push(Block::text(between));
            }
            blocks.push(self.value(member, context));
        }
        Block::row(blocks)
    }

    fn collection(&mut self, node: NodeRef<'_>, name: &str, org: Org) -> Block {
        let (open, close) = match org {
            Org::List => ("⟨", "⟩"),
            Org::Set => ("{", "}"),
            Org::Bag => ("{|", "|}"),
        };
        Block::row([Block::text(&format!("{name}{open}")), self.members(node, ", ", Context::Free), Block::text(close)])
    }

    fn structure(&mut self, node: NodeRef<'_>, type_name: Option<&str>) -> Block {
        let names: Vec<Block> = node.edges().iter().map(|edge| Block::text(edge.name())).collect();
        let width = names.iter().map(|name| name.width).max().unwrap_or(0) + 2;
        let mut rows = Vec::new();
        if let Some(type_name) = type_name {
            rows.push(Block::text(type_name));
        }
        for (name, part) in names.into_iter().zip(node.children()) {
            rows.push(Block::row([name.padded(width, 1), self.value(part, Context::Free)]));
        }
        if rows.is_empty() { Block::text("[ ]") } else { Block::column(rows).within(STRUCTURE) }
    }
}
