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
            let is_indented = f.alternate();
            let mut printer = Printer { value: self, out: f, labels: HashMap::default(), is_indented, depth: 0 };
            printer.node(ROOT, Context::Free)
        });
        // `pad` would also cut the text to a precision, which has never applied here.
        if f.width().is_none() || f.precision().is_some() {
            unpadded.fmt(f)
        } else if f.alternate() {
            f.pad(&format!("{unpadded:#}"))
        } else {
            f.pad(&unpadded.to_string())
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
            Self::Pointer(target) => {
                f.write_char('@')?;
                write_quoted(f, '"', target)
            }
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
            // Line ends are escaped, so that a value stays on one line.
            '\n' => out.write_str("\\n")?,
            '\r' => out.write_str("\\r")?,
            _ if character == quote || character == '\\' => write!(out, "\\{character}")?,
            _ => out.write_char(character)?,
        }
    }
    out.write_char(quote)
}

/// Where a value is shown, which decides whether an alternation needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    /// At the root, in a feature or in a collection.
    Free,
    /// After a label or an operator, which binds tighter than `|`.
    Operand,
}

struct Printer<'a, 'f> {
    value: &'a Value,
    out: &'a mut fmt::Formatter<'f>,
    /// The number of each label that has been written.
    labels: HashMap<NodeId, usize>,
    is_indented: bool,
    depth: usize,
}

impl Printer<'_, '_> {
    fn node(&mut self, id: NodeId, mut context: Context) -> fmt::Result {
        let node = self.value.node(id);
        if node.is_shared() {
            let fresh = self.labels.len() + 1;
            let label = *self.labels.entry(id).or_insert(fresh);
            write!(self.out, "#{label}")?;
            if label != fresh || *node.head() == Head::Any {
                return Ok(());
            }
            self.out.write_char(' ')?;
            context = Context::Operand;
        }
        match node.head() {
            Head::Any => self.out.write_char('_'),
            Head::Atom(atom) => write!(self.out, "{atom}"),
            _ => deeper(|| self.compound(node, context)),
        }
    }

    fn compound(&mut self, node: NodeRef<'_>, context: Context) -> fmt::Result {
        match node.head() {
            Head::Structure(name) => {
                if let Some(name) = name {
                    write_name(self.out, name)?;
                }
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
            _ if context == Context::Operand => self.joined(node, "(", " | ", ")"),
            _ => self.joined(node, "", " | ", ""),
        }
    }

    fn joined(&mut self, node: NodeRef<'_>, open: &str, between: &str, close: &str) -> fmt::Result {
        self.out.write_str(open)?;
        for (index, operand) in node.children().enumerate() {
            if index > 0 {
                self.out.write_str(between)?;
            }
            self.node(operand, Context::Operand)?;
        }
        self.out.write_str(close)
    }

    fn bracketed(&mut self, node: NodeRef<'_>, open: &str, close: &str) -> fmt::Result {
        let needs_own_line = |child| node.is_structure() || self.value.node(child).is_structure();
        let is_tall = self.is_indented && node.children().any(needs_own_line);
        self.out.write_str(open)?;
        if is_tall {
            self.depth += 1;
        }
        for (index, edge) in node.edges().iter().enumerate() {
            if index > 0 {
                self.out.write_char(',')?;
            }
            if is_tall {
                self.new_line()?;
            } else if index > 0 {
                self.out.write_char(' ')?;
            }
            if node.is_structure() {
                write_name(self.out, edge.name())?;
                self.out.write_str(": ")?;
            }
            self.node(edge.target(), Context::Free)?;
        }
        if is_tall {
            self.depth -= 1;
            self.new_line()?;
        }
        self.out.write_str(close)
    }

    fn new_line(&mut self) -> fmt::Result {
        self.out.write_char('\n')?;
        for _ in 0..self.depth {
            self.out.write_str("  ")?;
        }
        Ok(())
    }
}
