//! Attribute-value matrices in LaTeX and in HTML. The library draws those for the terminal.

mod html;
mod latex;

use indexmap::IndexSet;
use tei_fs::{Kind, Org, Value, ValueRef};

pub use self::html::{Escaped, html};
pub use self::latex::latex;

/// What there is to draw.
enum Picture<'a> {
    /// A symbol, or what the notation writes for another atom.
    Text(String),
    String(&'a str),
    Sign(Sign),
    Label(usize),
    Matrix {
        type_name: Option<&'a str>,
        rows: Vec<(&'a str, Self)>,
    },
    /// Members between a pair of brackets.
    Collection(Org, Vec<Self>),
    Row(Vec<Self>),
}

#[derive(Clone, Copy)]
enum Sign {
    Plus,
    Minus,
    Any,
    Or,
    Not,
    Comma,
    Open,
    Close,
}

impl<'a> Picture<'a> {
    fn of(value: &'a Value) -> Self {
        Drawing::default().value(value.view())
    }
}

fn separated(members: Vec<Picture<'_>>, sign: Sign) -> Vec<Picture<'_>> {
    let mut row = Vec::new();
    for member in members {
        if !row.is_empty() {
            row.push(Picture::Sign(sign));
        }
        row.push(member);
    }
    row
}

#[derive(Default)]
struct Drawing {
    /// The labels that have been met. From then on, each is drawn as its number alone.
    labels: IndexSet<usize>,
}

impl Drawing {
    fn value<'a>(&mut self, value: ValueRef<'a>) -> Picture<'a> {
        let Some(label) = value.label() else { return self.content(value) };
        let (index, is_new) = self.labels.insert_full(label);
        let number = Picture::Label(index + 1);
        if is_new && value.kind() != Kind::Any { Picture::Row(vec![number, self.content(value)]) } else { number }
    }

    fn content<'a>(&mut self, value: ValueRef<'a>) -> Picture<'a> {
        match value.kind() {
            Kind::Any => Picture::Sign(Sign::Any),
            Kind::Binary(true) => Picture::Sign(Sign::Plus),
            Kind::Binary(false) => Picture::Sign(Sign::Minus),
            Kind::Symbol(text) | Kind::Text(text) if !text.is_empty() => Picture::Text(text.into()),
            Kind::String(text) => Picture::String(text),
            Kind::Alternation => Picture::Row(separated(self.operands(value), Sign::Or)),
            Kind::Negation => {
                let mut row = self.operands(value);
                row.insert(0, Picture::Sign(Sign::Not));
                Picture::Row(row)
            }
            Kind::Structure => Picture::Matrix {
                type_name: value.type_name(),
                rows: value.features().map(|(name, part)| (name, self.value(part))).collect(),
            },
            Kind::Collection(org) => self.collection(org, value),
            Kind::Merge(org) => Picture::Row(vec![Picture::Text("merge".into()), self.collection(org, value)]),
            _ => Picture::Text(value.to_value().to_string()),
        }
    }

    fn collection<'a>(&mut self, org: Org, value: ValueRef<'a>) -> Picture<'a> {
        let members = value.members().map(|member| self.value(member)).collect();
        Picture::Collection(org, separated(members, Sign::Comma))
    }

    /// The members of an alternation or a negation. One that is an alternation itself gets parentheses.
    fn operands<'a>(&mut self, value: ValueRef<'a>) -> Vec<Picture<'a>> {
        let mut operands = Vec::new();
        for member in value.members() {
            let mut picture = self.value(member);
            if member.kind() == Kind::Alternation && matches!(picture, Picture::Row(_)) {
                picture = Picture::Row(vec![Picture::Sign(Sign::Open), picture, Picture::Sign(Sign::Close)]);
            }
            operands.push(picture);
        }
        operands
    }
}
