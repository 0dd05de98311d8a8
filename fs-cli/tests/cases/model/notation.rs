//! Reads the text notation. A fault in it is a fault of the case, so it is a panic.

use super::{Graph, Labels, Number, Value};

impl Graph {
    pub fn from_notation(text: &str) -> Self {
        let mut parser = Parser { rest: text, labels: Labels::new() };
        let root = parser.alternation();
        assert!(parser.rest.trim().is_empty(), "`{}` is left over in {text}", parser.rest);
        Self { root, labels: parser.labels }
    }
}

pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '-')
}

struct Parser<'a> {
    rest: &'a str,
    labels: Labels,
}

impl<'a> Parser<'a> {
    fn alternation(&mut self) -> Value {
        let mut members = vec![self.single()];
        while self.take("|") {
            members.push(self.single());
        }
        if members.len() == 1 { members.remove(0) } else { Value::Alternation(members) }
    }

    fn single(&mut self) -> Value {
        let token = self.next();
        if let Some(low) = number(token) {
            let high = if self.take("..") { self.number() } else { low.clone() };
            return Value::interval(low, high);
        }
        match token {
            "(" => {
                let inner = self.alternation();
                self.expect(")");
                inner
            }
            "~" => Value::Not(Box::new(self.single())),
            "#" => self.label(),
            "[" => self.structure(None),
            "<" => self.collection("list", ">"),
            "{" => self.collection("set", "}"),
            "{|" => self.collection("bag", "|}"),
            "merge" => match self.single() {
                Value::Collection { org, members } => Value::Merge { org, members },
                other => panic!("cannot merge {other:?}"),
            },
            "int" if self.peek() == "(" => self.integers(),
            "+" => Value::Binary(true),
            "-" => Value::Binary(false),
            "_" => Value::Any,
            "default" => Value::Default,
            "@" => Value::Pointer(unquoted(self.next())),
            _ if self.peek() == "[" => {
                self.next();
                self.structure(Some(unquoted(token)))
            }
            _ if token.starts_with('"') => Value::String(unquoted(token)),
            _ if token.starts_with('`') => Value::Bare(unquoted(token)),
            _ => Value::Symbol(unquoted(token)),
        }
    }

    fn label(&mut self) -> Value {
        let name = self.next().to_owned();
        self.labels.entry(name.clone()).or_default().uses += 1;
        if !matches!(self.peek(), "" | "," | "]" | ">" | "}" | "|}" | "|" | ")") {
            let value = self.single();
            self.labels.get_mut(&name).unwrap().value = value;
        }
        Value::Label(name)
    }

    fn structure(&mut self, type_name: Option<String>) -> Value {
        let mut features = Vec::new();
        while !self.take("]") {
            let name = unquoted(self.next());
            self.expect(":");
            features.push((name, self.alternation()));
            self.take(",");
        }
        Value::Structure { type_name, features }
    }

    fn collection(&mut self, org: &str, closing: &str) -> Value {
        let mut members = Vec::new();
        while !self.take(closing) {
            members.push(self.alternation());
            self.take(",");
        }
        Value::Collection { org: org.to_owned(), members }
    }

    fn integers(&mut self) -> Value {
        self.expect("(");
        let low = self.number();
        self.expect("..");
        let high = self.number();
        self.expect(")");
        Value::integers(low, high)
    }

    fn number(&mut self) -> Number {
        let token = self.next();
        number(token).unwrap_or_else(|| panic!("`{token}` is no number"))
    }

    fn expect(&mut self, wanted: &str) {
        assert!(self.take(wanted), "expected `{wanted}` before `{}`", self.rest);
    }

    fn take(&mut self, wanted: &str) -> bool {
        let is_there = self.peek() == wanted;
        if is_there {
            self.next();
        }
        is_there
    }

    fn next(&mut self) -> &'a str {
        let token = self.peek();
        assert!(!token.is_empty(), "a value is cut short");
        self.rest = &self.rest.trim_start()[token.len()..];
        token
    }

    /// The next token, which is empty at the end.
    fn peek(&self) -> &'a str {
        let rest = self.rest.trim_start();
        let Some(first) = rest.chars().next() else { return "" };
        let length = match first {
            '"' | '\'' | '`' => quoted_length(rest, first),
            _ if ["{|", "|}", ".."].iter().any(|sign| rest.starts_with(sign)) => 2,
            _ if starts_with_number(rest) => {
                let length = rest.find(|next| !is_name_character(next) && !matches!(next, '/' | '+'));
                let run = &rest[..length.unwrap_or(rest.len())];
                run.find("..").unwrap_or(run.len())
            }
            _ if first.is_alphabetic() => rest.find(|next| !is_name_character(next)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        &rest[..length]
    }
}

fn starts_with_number(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    unsigned.starts_with(|first: char| first.is_ascii_digit()) || unsigned.starts_with("INF") || text.starts_with("NaN")
}

fn number(token: &str) -> Option<Number> {
    if starts_with_number(token) { Number::parse(token) } else { None }
}

/// The length of the quoted text at the start of `text`, with both its quotation marks.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        if character == quote {
            return offset + 1;
        }
        if character == '\\' {
            characters.next();
        }
    }
    panic!("a quotation mark is missing in {text}");
}

fn unquoted(token: &str) -> String {
    if !token.starts_with(['"', '\'', '`']) {
        return token.to_owned();
    }
    let mut text = String::new();
    let mut characters = token[1..token.len() - 1].chars();
    while let Some(character) = characters.next() {
        text.push(if character == '\\' { characters.next().unwrap() } else { character });
    }
    text
}
