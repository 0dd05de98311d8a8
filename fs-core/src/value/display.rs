//! Writing the text notation.

use std::borrow::Cow;
use std::fmt::{self, Write};

use foldhash::HashMap;

use super::notation::is_bare;
use super::{Atom, Head, NodeId, NodeRef, Org, ROOT, Value};
use crate::limits::deeper;

/// How many characters of a value or a text a message quotes.
const QUOTED_LENGTH: usize = 160;

/// `text`, cut to the length that a message quotes.
pub(crate) fn shorten(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(QUOTED_LENGTH) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// A buffer that refuses more once it holds enough to quote.
struct Excerpt(String);

impl Write for Excerpt {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.push_str(&shorten(text));
        if self.0.len() > QUOTED_LENGTH * char::MAX_LEN_UTF8 { Err(fmt::Error) } else { Ok(()) }
    }
}

impl Value {
    /// The notation, cut to the length that a message quotes.
    #[doc(hidden)]
    pub fn brief(&self) -> String {
        let mut excerpt = Excerpt(String::new());
        // An error only says that the excerpt is full.
        let _ = write!(excerpt, "{self}");
        shorten(&excerpt.0).into_owned()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unpadded = fmt::from_fn(|f| {
            Printer { value: self, indented: f.alternate(), out: f, labels: HashMap::default(), depth: 0 }
                .node(ROOT, false)
        });
        // `pad` would also cut the text to a precision, which has never applied here.
        match (f.width().filter(|_| f.precision().is_none()), f.alternate()) {
            (None, _) => unpadded.fmt(f),
            (_, true) => f.pad(&format!("{unpadded:#}")),
            (_, false) => f.pad(&unpadded.to_string()),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Binary(truth) => f.write_str(if *truth { "+" } else { "-" }),
            Self::Symbol(symbol) => write_name(f, symbol),
            Self::String(text) => write_quoted(f, '"', text),
            Self::Text(text) => write_quoted(f, '`', text),
            Self::Number(number) => write!(f, "{number}"),
            Self::Interval(span) if span.integers => write!(f, "int({}..{})", span.low, span.high),
            Self::Interval(span) => write!(f, "{}..{}", span.low, span.high),
            Self::Pointer(target) => f.write_char('@').and_then(|()| write_quoted(f, '"', target)),
            Self::Default => f.write_str("default"),
            Self::Every(kind) => write!(f, "any {}", kind.name()),
        }
    }
}

fn write_name(out: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
    if is_bare(name) { out.write_str(name) } else { write_quoted(out, '\'', name) }
}

fn write_quoted(out: &mut fmt::Formatter<'_>, quote: char, text: &str) -> fmt::Result {
    out.write_char(quote)?;
    for character in text.chars() {
        match character {
            // So that a value stays on one line.
            '\n' => out.write_str("\\n")?,
            '\r' => out.write_str("\\r")?,
            _ if character == quote || character == '\\' => write!(out, "\\{character}")?,
            _ => out.write_char(character)?,
        }
    }
    out.write_char(quote)
}

struct Printer<'a, 'f> {
    value: &'a Value,
    out: &'a mut fmt::Formatter<'f>,
    labels: HashMap<NodeId, usize>,
    indented: bool,
    depth: usize,
}

impl Printer<'_, '_> {
    /// With `tight`, an alternation needs parentheses here.
    fn node(&mut self, id: NodeId, tight: bool) -> fmt::Result {
        let node = self.value.node(id);
        if node.is_shared() {
            let fresh = self.labels.len() + 1;
            let label = *self.labels.entry(id).or_insert(fresh);
            write!(self.out, "#{label}")?;
            if label != fresh || *node.head() == Head::Any {
                return Ok(());
            }
            self.out.write_char(' ')?;
        }
        match node.head() {
            Head::Any => self.out.write_char('_'),
            Head::Atom(atom) => write!(self.out, "{atom}"),
            _ => deeper(|| self.compound(node, tight || node.is_shared())),
        }
    }

    fn compound(&mut self, node: NodeRef<'_>, tight: bool) -> fmt::Result {
        match node.head() {
            Head::Structure(name) => {
                name.iter().try_for_each(|name| write_name(self.out, name))?;
                self.bracketed(node, "[", "]")
            }
            Head::Collection(org) | Head::Merge(org) => {
                if matches!(node.head(), Head::Merge(_)) {
                    self.out.write_str("merge")?;
                }
                match org {
                    Org::List => self.bracketed(node, "<", ">"),
                    Org::Set => self.bracketed(node, "{", "}"),
                    Org::Bag => self.bracketed(node, "{|", "|}"),
                }
            }
            Head::Negation => self.joined(node, "~", "", ""),
            Head::Conjunction => self.joined(node, "~(~", " | ~", ")"),
            _ if tight => self.joined(node, "(", " | ", ")"),
            _ => self.joined(node, "", " | ", ""),
        }
    }

    fn joined(&mut self, node: NodeRef<'_>, open: &str, between: &str, close: &str) -> fmt::Result {
        self.out.write_str(open)?;
        for (index, operand) in node.children().enumerate() {
            self.out.write_str(if index == 0 { "" } else { between })?;
            self.node(operand, true)?;
        }
        self.out.write_str(close)
    }

    fn bracketed(&mut self, node: NodeRef<'_>, open: &str, close: &str) -> fmt::Result {
        let is_tall = |child| node.is_structure() || self.value.node(child).is_structure();
        let tall = self.indented && node.children().any(is_tall);
        self.out.write_str(open)?;
        self.depth += usize::from(tall);
        for (index, edge) in node.edges().iter().enumerate() {
            self.out.write_str(if index == 0 { "" } else { "," })?;
            if tall {
                self.new_line()?;
            } else if index > 0 {
                self.out.write_char(' ')?;
            }
            if node.is_structure() {
                write_name(self.out, edge.name())?;
                self.out.write_str(": ")?;
            }
            self.node(edge.target(), false)?;
        }
        if tall {
            self.depth -= 1;
            self.new_line()?;
        }
        self.out.write_str(close)
    }

    fn new_line(&mut self) -> fmt::Result {
        self.out.write_char('\n')?;
        (0..self.depth).try_for_each(|_| self.out.write_str("  "))
    }
}
