//! A matrix as HTML.

use std::fmt::{self, Display, Formatter, Write};

use tei_fs::{Org, Value};

use super::{Picture, Sign};

/// Elements for the style sheet `matrix.css`.
pub fn html(value: &Value) -> String {
    format!("<div class=\"tei-fs matrix\" dir=ltr>{}</div>", Html(&Picture::of(value)))
}

/// Text for HTML, within an element or an attribute.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for character in self.0.chars() {
            match character {
                '&' => f.write_str("&amp;"),
                '<' => f.write_str("&lt;"),
                '>' => f.write_str("&gt;"),
                '"' => f.write_str("&quot;"),
                _ => f.write_char(character),
            }?;
        }
        Ok(())
    }
}

struct Html<'a>(&'a Picture<'a>);

impl Display for Html<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Picture::Text(text) => write!(f, "<span>{}</span>", Escaped(text)),
            Picture::String(text) => write!(f, "<span>“<bdi>{}</bdi>”</span>", Escaped(text)),
            // These two are values, and the other signs are set in a softer colour.
            Picture::Sign(sign @ (Sign::Plus | Sign::Minus)) => write!(f, "<span>{}</span>", character_for(*sign)),
            Picture::Sign(sign) => write!(f, "<span class=sign>{}</span>", character_for(*sign)),
            Picture::Label(number) => write!(f, "<span class=label>{number}</span>"),
            Picture::Matrix { type_name, rows } => {
                f.write_str("<span class=fs>")?;
                if let Some(name) = type_name {
                    write!(f, "<span class=type>{}</span>", Escaped(name))?;
                }
                for (name, value) in rows {
                    write!(f, "<span class=name>{}</span>{}", Escaped(name), Html(value))?;
                }
                f.write_str("</span>")
            }
            Picture::Collection(Org::List, members) => write_row(f, "⟨", members, "⟩"),
            Picture::Collection(Org::Set, members) => write_row(f, "{", members, "}"),
            Picture::Collection(Org::Bag, members) => write_row(f, "{|", members, "|}"),
            Picture::Row(parts) => write_row(f, "", parts, ""),
        }
    }
}

fn character_for(sign: Sign) -> char {
    match sign {
        Sign::Plus => '+',
        Sign::Minus => '−',
        Sign::Any => '⊤',
        Sign::Or => '∨',
        Sign::Not => '¬',
        Sign::Comma => ',',
        Sign::Open => '(',
        Sign::Close => ')',
    }
}

fn write_row(f: &mut Formatter<'_>, open: &str, parts: &[Picture<'_>], close: &str) -> fmt::Result {
    write!(f, "<span class=row>{open}")?;
    for part in parts {
        Html(part).fmt(f)?;
    }
    write!(f, "{close}</span>")
}
