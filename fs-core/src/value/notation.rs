//! Reading the text notation.

mod patterns;

use foldhash::{HashMap, HashSet};

pub(crate) use self::patterns::{PatternMarks, WrittenExpression, WrittenRepeat, parse_pattern};
use super::{Atom, Edge, Edges, Head, Metadata, Name, Node, NodeId, Number, Org, ROOT, Value};
use crate::error::{Category, Error, Result};
use crate::limits::{Limits, deeper};
use crate::place::LineColumn;

const KEYWORDS: [&str; 5] = ["default", "int", "merge", "INF", "NaN"];
const BRACKETS: [(&str, &str, Org); 3] = [("<", ">", Org::List), ("{|", "|}", Org::Bag), ("{", "}", Org::Set)];

/// Whether a name or a symbol is written without quotes. One with combining marks reads without
/// them too, but the stored format has it quoted.
pub(super) fn is_bare(name: &str) -> bool {
    name.starts_with(char::is_alphabetic) && name.chars().all(is_name_character) && !KEYWORDS.contains(&name)
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '-')
}

/// The bare word that `text` starts with, if any.
fn word(text: &str) -> &str {
    let continues = |c: char| is_name_character(c) || unicode_ident::is_xid_continue(c);
    if text.starts_with(char::is_alphabetic) { prefix(text, continues) } else { "" }
}

fn prefix(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

/// Parses a value. Each label, and the root, is a conjunction of the values given for it.
pub(crate) fn parse_notation(text: &str, limits: &Limits) -> Result<Value> {
    let mut parser = Parser::new(text, limits);
    parser.whole()?;
    Ok(parser.value)
}

/// What a variable's name stands after, in the pointer that holds its place.
pub(crate) const VARIABLE: &str = "\0$";

/// [`parse_notation`], which also takes `$name` for a value.
pub(crate) fn parse_with_variables(text: &str, limits: &Limits) -> Result<Value> {
    let mut parser = Parser { has_variables: true, ..Parser::new(text, limits) };
    parser.whole()?;
    Ok(parser.value)
}

struct Parser<'a> {
    text: &'a str,
    has_variables: bool,
    offset: usize,
    /// The last offset whose line and column were asked for, from which the next are counted.
    located: (usize, LineColumn),
    value: Value,
    labels: HashMap<&'a str, NodeId>,
    limits: &'a Limits,
    depth: usize,
    /// `Some` in a pattern, which may also have regular expressions and repeats.
    marks: Option<PatternMarks>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, limits: &'a Limits) -> Self {
        Self {
            text,
            has_variables: false,
            offset: 0,
            located: (0, LineColumn::START),
            value: Value::leaf(Head::Conjunction),
            labels: HashMap::default(),
            limits,
            depth: 0,
            marks: None,
        }
    }

    fn whole(&mut self) -> Result<()> {
        let root = self.alternation()?;
        self.repeat(root)?;
        if !self.rest().is_empty() {
            return Err(self.expected("the end of the value"));
        }
        self.value.node_mut(ROOT).push_edge(Edge::member(root));
        Ok(())
    }

    /// Skips blanks, and returns the text after them.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.offset..].trim_start();
        self.offset = self.text.len() - rest.len();
        rest
    }

    fn position(&mut self) -> LineColumn {
        self.rest();
        let (from, known) = self.located;
        self.located = (self.offset, known.after(self.text.as_bytes(), from..self.offset));
        self.located.1
    }

    /// Skips a token if it comes next.
    fn take(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        if found {
            self.offset += token.len();
        }
        found
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.take(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&mut self, what: &str) -> Error {
        let error = match self.rest().chars().next() {
            Some(found) => Error::new(Category::Syntax, format!("expected {what}, found `{found}`")),
            None => Error::new(Category::Eof, format!("expected {what}, but the text ends")),
        };
        error.at(self.position())
    }

    fn alternation(&mut self) -> Result<NodeId> {
        let metadata = Metadata::at(self.position());
        let mut members = vec![self.single()?];
        while !self.rest().starts_with("|}") && self.take("|") {
            members.push(self.single()?);
        }
        Ok(match members[..] {
            [only] => only,
            _ => self.value.push(Node::with_members(Head::Alternation, members).with_metadata(metadata)),
        })
    }

    /// A value that is no alternation, unless it stands in parentheses.
    fn single(&mut self) -> Result<NodeId> {
        let position = self.position();
        // A label and parentheses nest in the text but not in the value, whose depth is checked
        // when it is whole.
        self.depth += 1;
        self.limits.check_depth(self.depth / 3).map_err(|error| error.at(position))?;
        let id = deeper(|| {
            if self.take("(") {
                let inner = self.alternation()?;
                self.expect(")")?;
                Ok(inner)
            } else if self.take("#") {
                self.label(position)
            } else if self.is_at_expression() {
                self.expression()
            } else {
                let node = self.node().map_err(|error| error.at(position))?;
                Ok(self.value.push(node.with_metadata(Metadata::at(position))))
            }
        })?;
        self.depth -= 1;
        Ok(id)
    }

    fn label(&mut self, position: LineColumn) -> Result<NodeId> {
        let name = prefix(&self.text[self.offset..], |c| c.is_alphanumeric() || c == '_');
        if name.is_empty() {
            return Err(self.expected("the name of a label"));
        }
        self.offset += name.len();
        let label = Node::new(Head::Conjunction).with_metadata(Metadata::at(position)).shared();
        let id = *self.labels.entry(name).or_insert_with(|| self.value.push(label));
        if !self.rest().is_empty() && !self.rest().starts_with([',', ']', '>', '}', '|', ')']) {
            let given = self.single()?;
            self.value.node_mut(id).push_edge(Edge::member(given));
        }
        Ok(id)
    }

    fn node(&mut self) -> Result<Node> {
        if self.take("~") {
            return Ok(Node::with_members(Head::Negation, [self.single()?]));
        }
        if self.take("[") {
            return self.structure(None);
        }
        if let Some(collection) = self.collection(Head::Collection)? {
            return Ok(collection);
        }
        if self.take("_") {
            return Ok(Node::new(Head::Any));
        }
        let rest = self.rest();
        let atom = if !number(rest).is_empty() {
            let low = self.number()?;
            let high = if self.take("..") { self.number()? } else { low.clone() };
            Atom::interval(low, high, false)?
        } else if rest.starts_with('\'') || !word(rest).is_empty() {
            return self.named();
        } else if self.take("+") || self.take("-") {
            Atom::Binary(rest.starts_with('+'))
        } else if self.has_variables && self.take("$") {
            self.variable()?
        } else if self.take("@") {
            Atom::Pointer(self.quoted("\"")?)
        } else if rest.starts_with('"') {
            Atom::String(self.quoted("\"")?)
        } else if rest.starts_with('`') {
            return Ok(Node::new(Head::bare_text(&self.quoted("`")?)));
        } else {
            return Err(self.expected("a value"));
        };
        Ok(Node::new(Head::Atom(atom)))
    }

    /// The pointer that holds the place of a variable.
    fn variable(&mut self) -> Result<Atom> {
        let name = prefix(&self.text[self.offset..], |c| c.is_alphanumeric() || c == '_');
        if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') || name == "_" {
            return Err(self.expected("the name of a variable"));
        }
        self.offset += name.len();
        Ok(Atom::Pointer([VARIABLE, name].into_iter().collect()))
    }

    /// A keyword, a symbol or a typed structure.
    fn named(&mut self) -> Result<Node> {
        let keyword = word(self.rest());
        let name = self.name()?;
        if self.take("[") {
            return self.structure(Some(name));
        }
        let atom = match keyword {
            "default" => Atom::Default,
            "int" if self.take("(") => {
                let low = self.number()?;
                self.expect("..")?;
                let high = self.number()?;
                self.expect(")")?;
                Atom::interval(low, high, true)?
            }
            "merge" => match self.collection(Head::Merge)? {
                Some(merge) if merge.edges().is_empty() => {
                    return Err(Error::new(Category::Syntax, "a merge needs at least one operand"));
                }
                Some(merge) => return Ok(merge),
                None => Atom::Symbol(name),
            },
            _ => Atom::Symbol(name),
        };
        Ok(Node::new(Head::Atom(atom)))
    }

    fn collection(&mut self, head: fn(Org) -> Head) -> Result<Option<Node>> {
        let Some((_, close, org)) = BRACKETS.into_iter().find(|(open, ..)| self.take(open)) else {
            return Ok(None);
        };
        let edges = self.separated(close, |parser| {
            let member = parser.alternation()?;
            parser.repeat(member)?;
            Ok(Edge::member(member))
        })?;
        Ok(Some(Node::with_edges(head(org), edges)))
    }

    fn structure(&mut self, type_name: Option<Name>) -> Result<Node> {
        let mut seen = HashSet::default();
        let edges = self.separated("]", |parser| {
            let position = parser.position();
            let name = parser.name()?;
            if !seen.insert(name.clone()) {
                let message = format!("the feature `{name}` is given twice");
                return Err(Error::new(Category::Syntax, message).at(position));
            }
            parser.expect(":")?;
            let target = parser.alternation().map_err(|error| error.under(&[&name]))?;
            Ok(Edge::new(name, target, Metadata::at(position)))
        })?;
        Ok(Node::with_edges(Head::Structure(type_name), edges))
    }

    fn separated(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Result<Edge>) -> Result<Edges> {
        let mut items = Edges::new();
        while !self.take(close) {
            items.push(item(self)?);
            if !self.take(",") && !self.rest().starts_with(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn name(&mut self) -> Result<Name> {
        match word(self.rest()) {
            "" if self.rest().starts_with('\'') => self.quoted("'"),
            "" => Err(self.expected("a name")),
            name => {
                self.offset += name.len();
                Ok(name.into())
            }
        }
    }

    fn number(&mut self) -> Result<Number> {
        let digits = number(self.rest());
        if digits.is_empty() {
            return Err(self.expected("a number"));
        }
        self.offset += digits.len();
        if self.text[self.offset..].starts_with(char::is_alphabetic) {
            let message = "a symbol that starts with a digit needs single quotes, as in '3sg'";
            return Err(Error::new(Category::Syntax, message));
        }
        digits.parse()
    }

    fn quoted(&mut self, quote: &str) -> Result<Name> {
        self.expect(quote)?;
        let mut content = String::new();
        let mut characters = self.text[self.offset..].chars();
        while let Some(character) = characters.next() {
            if quote.starts_with(character) {
                self.offset = self.text.len() - characters.as_str().len();
                return Ok(content.into());
            }
            if character != '\\' {
                content.push(character);
                continue;
            }
            match characters.next() {
                Some('n') => content.push('\n'),
                Some('r') => content.push('\r'),
                Some(escaped) => content.push(escaped),
                None => break,
            }
        }
        self.offset = self.text.len();
        Err(self.expected(&format!("a closing {quote}")))
    }
}

/// The number that `text` starts with, if any.
fn number(text: &str) -> &str {
    let bytes = text.as_bytes();
    let after_sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'-' | b'+')));
    let after_digits = |at: usize| {
        let count = bytes.get(at..)?.iter().take_while(|b| b.is_ascii_digit()).count();
        (count > 0).then_some(at + count)
    };
    let start = after_sign(0);
    let Some(mut end) = after_digits(start) else {
        let word = word(&text[start..]);
        let special = ["INF", "NaN"].into_iter().any(|name| word.split("..").next() == Some(name));
        // `INF..x` is a symbol, and only `-INF` can start an interval.
        return if special && (word.len() == 3 || start == 1) { &text[..start + 3] } else { "" };
    };
    if matches!(bytes.get(end), Some(b'.' | b'/')) {
        end = after_digits(end + 1).unwrap_or(end);
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) {
        end = after_digits(after_sign(end + 1)).unwrap_or(end);
    }
    &text[..end]
}
