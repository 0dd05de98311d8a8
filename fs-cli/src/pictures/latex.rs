//! A matrix as LaTeX.

use std::fmt::{self, Display, Formatter, Write};

use tei_fs::{Org, Value};

use super::{Picture, Sign};

/// A math expression that needs only `amsmath`.
pub fn latex(value: &Value) -> String {
    Latex(&Picture::of(value)).to_string()
}

/// Text for LaTeX's text mode.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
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

struct Latex<'a>(&'a Picture<'a>);

impl Display for Latex<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Picture::Text(text) => write!(f, "\\text{{{}}}", Text(text)),
            Picture::String(text) => write!(f, "\\text{{``{{}}{}{{}}''}}", Text(text)),
            Picture::Sign(sign) => f.write_str(command_for(*sign)),
            Picture::Label(number) => write!(f, "\\boxed{{\\scriptstyle {number}}}\\,"),
            Picture::Matrix { type_name, rows } => write_matrix(f, *type_name, rows),
            Picture::Collection(org, members) => write_collection(f, *org, members),
            Picture::Row(parts) => write_all(f, parts),
        }
    }
}

fn command_for(sign: Sign) -> &'static str {
    match sign {
        Sign::Plus => "{+}",
        Sign::Minus => "{-}",
        Sign::Any => "\\top ",
        Sign::Or => " \\lor ",
        Sign::Not => "\\lnot ",
        Sign::Comma => ", ",
        Sign::Open => "\\left(",
        Sign::Close => "\\right)",
    }
}

fn write_all(f: &mut Formatter<'_>, parts: &[Picture<'_>]) -> fmt::Result {
    for part in parts {
        Latex(part).fmt(f)?;
    }
    Ok(())
}

fn write_matrix(f: &mut Formatter<'_>, type_name: Option<&str>, rows: &[(&str, Picture<'_>)]) -> fmt::Result {
    f.write_str("\\left[")?;
    match type_name {
        None if rows.is_empty() => f.write_str("\\;")?,
        None => write_rows(f, rows)?,
        // The type has an array of its own around the rows, since notebooks know no `\multicolumn`.
        Some(name) => {
            write!(f, "\\begin{{array}}{{l}}\\textit{{{}}}", Text(name))?;
            if !rows.is_empty() {
                f.write_str("\\\\ \\hspace{-0.5em}")?;
                write_rows(f, rows)?;
                f.write_str("\\hspace{-0.5em}")?;
            }
            f.write_str("\\end{array}")?;
        }
    }
    f.write_str("\\right]")
}

fn write_rows(f: &mut Formatter<'_>, rows: &[(&str, Picture<'_>)]) -> fmt::Result {
    f.write_str("\\begin{array}{ll}")?;
    for (index, (name, value)) in rows.iter().enumerate() {
        if index > 0 {
            f.write_str(" \\\\[2pt] ")?;
        }
        write!(f, "\\text{{{}}} & {}", Text(name), Latex(value))?;
    }
    f.write_str("\\end{array}")
}

fn write_collection(f: &mut Formatter<'_>, org: Org, members: &[Picture<'_>]) -> fmt::Result {
    let (open, close) = match org {
        Org::List => ("\\left\\langle ", "\\right\\rangle "),
        Org::Set => ("\\left\\{", "\\right\\}"),
        Org::Bag => ("\\left\\{\\!\\left|", "\\right|\\!\\right\\}"),
    };
    f.write_str(open)?;
    if members.is_empty() {
        f.write_str("\\;")?;
    }
    write_all(f, members)?;
    f.write_str(close)
}
