//! Attribute-value matrices in LaTeX and in HTML. The library draws those for the terminal.

use std::fmt::{self, Display, Write};

use tei_fs::{Kind, Org, Value, ValueRef};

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

fn separated<'a>(members: impl Iterator<Item = Picture<'a>>, sign: Sign) -> Vec<Picture<'a>> {
    members.flat_map(|member| [Picture::Sign(sign), member]).skip(1).collect()
}

/// `labels` has those that have been met, which are then drawn as their numbers alone.
fn picture<'a>(value: ValueRef<'a>, labels: &mut indexmap::IndexSet<usize>) -> Picture<'a> {
    let label = value
        .label()
        .map(|label| labels.insert_full(label))
        .map(|(index, is_new)| (Picture::Label(index + 1), is_new && value.kind() != Kind::Any));
    if let Some((label, false)) = label {
        return label;
    }
    let mut operand = |operand: ValueRef<'a>| match picture(operand, labels) {
        inner @ Picture::Row(_) if operand.kind() == Kind::Alternation => {
            Picture::Row(vec![Picture::Sign(Sign::Open), inner, Picture::Sign(Sign::Close)])
        }
        inner => inner,
    };
    let content = match value.kind() {
        Kind::Any => Picture::Sign(Sign::Any),
        Kind::Binary(truth) => Picture::Sign(if truth { Sign::Plus } else { Sign::Minus }),
        Kind::Symbol(text) | Kind::Text(text) if !text.is_empty() => Picture::Text(text.into()),
        Kind::String(text) => Picture::String(text),
        Kind::Alternation => Picture::Row(separated(value.members().map(operand), Sign::Or)),
        Kind::Negation => {
            Picture::Row([Picture::Sign(Sign::Not)].into_iter().chain(value.members().map(&mut operand)).collect())
        }
        Kind::Structure => Picture::Matrix {
            type_name: value.type_name(),
            rows: value.features().map(|(name, part)| (name, picture(part, labels))).collect(),
        },
        Kind::Collection(org) | Kind::Merge(org) => {
            let members =
                Picture::Collection(org, separated(value.members().map(|member| picture(member, labels)), Sign::Comma));
            if value.kind() == Kind::Merge(org) {
                Picture::Row(vec![Picture::Text("merge".into()), members])
            } else {
                members
            }
        }
        _ => Picture::Text(value.to_value().to_string()),
    };
    match label {
        Some((label, _)) => Picture::Row(vec![label, content]),
        None => content,
    }
}

/// A math expression that needs only `amsmath`.
pub fn latex(value: &Value) -> String {
    Latex(&picture(value.view(), &mut Default::default())).to_string()
}

/// Elements for the page's style sheet.
pub fn html(value: &Value) -> String {
    format!("<div class=\"tei-fs matrix\" dir=ltr>{}</div>", Html(&picture(value.view(), &mut Default::default())))
}

struct Latex<'a>(&'a Picture<'a>);

/// Text for LaTeX's text mode.
struct LatexText<'a>(&'a str);

impl Display for LatexText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut last = ' ';
        for character in self.0.chars() {
            match character {
                '_' | '%' | '&' | '#' | '{' | '}' | '$' => write!(f, "\\{character}"),
                '\\' => f.write_str("\\textbackslash{}"),
                '~' => f.write_str("\\textasciitilde{}"),
                '^' => f.write_str("\\textasciicircum{}"),
                '<' => f.write_str("\\textless{}"),
                '>' => f.write_str("\\textgreater{}"),
                '|' => f.write_str("\\textbar{}"),
                // TeX would make a dash of `--`, and other signs of `''`, `!`` and the like.
                '-' | '\'' | '`' | ' ' if character == last || character == '`' => write!(f, "{{}}{character}"),
                _ if character.is_control() => f.write_str("{} "),
                _ => f.write_char(character),
            }?;
            last = character;
        }
        Ok(())
    }
}

impl Display for Latex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all =
            |f: &mut fmt::Formatter<'_>, parts: &[Picture<'_>]| parts.iter().try_for_each(|part| Latex(part).fmt(f));
        match self.0 {
            Picture::Text(text) => write!(f, "\\text{{{}}}", LatexText(text)),
            Picture::String(text) => write!(f, "\\text{{``{{}}{}{{}}''}}", LatexText(text)),
            Picture::Sign(sign) => {
                f.write_str(["{+}", "{-}", "\\top ", " \\lor ", "\\lnot ", ", ", "\\left(", "\\right)"][*sign as usize])
            }
            Picture::Label(number) => write!(f, "\\boxed{{\\scriptstyle {number}}}\\,"),
            Picture::Matrix { type_name: None, rows } if rows.is_empty() => f.write_str("\\left[\\;\\right]"),
            Picture::Matrix { type_name, rows } => {
                // The type has an array of its own, since notebooks know no `\multicolumn`.
                f.write_str("\\left[")?;
                type_name.map_or(Ok(()), |name| {
                    write!(
                        f,
                        "\\begin{{array}}{{l}}\\textit{{{}}}{}",
                        LatexText(name),
                        if rows.is_empty() { "" } else { "\\\\ \\hspace{-0.5em}" }
                    )
                })?;
                for (index, (name, value)) in rows.iter().enumerate() {
                    write!(
                        f,
                        "{}\\text{{{}}} & {}",
                        if index == 0 { "\\begin{array}{ll}" } else { " \\\\[2pt] " },
                        LatexText(name),
                        Latex(value)
                    )?;
                }
                f.write_str(if rows.is_empty() { "" } else { "\\end{array}" })?;
                f.write_str(if type_name.is_some() {
                    if rows.is_empty() { "\\end{array}\\right]" } else { "\\hspace{-0.5em}\\end{array}\\right]" }
                } else {
                    "\\right]"
                })
            }
            Picture::Collection(org, members) => {
                let (open, close) = match org {
                    Org::List => ("\\left\\langle ", "\\right\\rangle "),
                    Org::Set => ("\\left\\{", "\\right\\}"),
                    Org::Bag => ("\\left\\{\\!\\left|", "\\right|\\!\\right\\}"),
                };
                f.write_str(open)
                    .and_then(|()| if members.is_empty() { f.write_str("\\;") } else { all(f, members) })
                    .and_then(|()| f.write_str(close))
            }
            Picture::Row(parts) => all(f, parts),
        }
    }
}

/// Text for HTML, within an element or an attribute.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => f.write_char(character),
        })
    }
}

struct Html<'a>(&'a Picture<'a>);

impl Display for Html<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |f: &mut fmt::Formatter<'_>, [open, close]: [&str; 2], parts: &[Picture<'_>]| {
            write!(f, "<span class=row>{open}")?;
            parts.iter().try_for_each(|part| Html(part).fmt(f))?;
            write!(f, "{close}</span>")
        };
        match self.0 {
            Picture::Text(text) => write!(f, "<span>{}</span>", Escaped(text)),
            Picture::String(text) => write!(f, "<span>“<bdi>{}</bdi>”</span>", Escaped(text)),
            Picture::Sign(sign @ (Sign::Plus | Sign::Minus)) => {
                write!(f, "<span>{}</span>", ["+", "−"][*sign as usize])
            }
            Picture::Sign(sign) => {
                write!(f, "<span class=sign>{}</span>", ["+", "−", "⊤", "∨", "¬", ",", "(", ")"][*sign as usize])
            }
            Picture::Label(number) => write!(f, "<span class=label>{number}</span>"),
            Picture::Matrix { type_name, rows } => {
                f.write_str("<span class=fs>")?;
                type_name.map_or(Ok(()), |name| write!(f, "<span class=type>{}</span>", Escaped(name)))?;
                rows.iter().try_for_each(|(name, value)| {
                    write!(f, "<span class=name>{}</span>{}", Escaped(name), Html(value))
                })?;
                f.write_str("</span>")
            }
            Picture::Collection(Org::List, members) => row(f, ["⟨", "⟩"], members),
            Picture::Collection(Org::Set, members) => row(f, ["{", "}"], members),
            Picture::Collection(Org::Bag, members) => row(f, ["{|", "|}"], members),
            Picture::Row(parts) => row(f, ["", ""], parts),
        }
    }
}
