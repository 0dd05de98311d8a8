//! `prefixDef`, which makes `mte:Ncmsn` short for a longer pointer.

use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use crate::error::{Category, Error, Result};
use crate::place::File;
use crate::value::Name;
use crate::xml::{Tag, xpath_regex};

/// The texts of a corpus repeat a few patterns, and compiling one can take a millisecond.
const MOST_PATTERNS_KEPT: usize = 256;

#[derive(Clone)]
pub(crate) struct PrefixDef {
    pub ident: Name,
    /// The file that declares it.
    pub file: File,
    pattern: String,
    replacement: String,
    readings: OnceLock<Arc<Readings>>,
}

/// A pattern as TEI means it, and as Perl does, which some files rely on.
struct Readings {
    xpath: Result<regex::Regex, String>,
    /// It is compiled only when a pointer does not match as XPath.
    perl: OnceLock<Option<regex::Regex>>,
}

/// What a pointer with a prefix is short for.
pub(crate) struct Expanded {
    pub pointer: String,
    /// Whether the pattern matches only if it is not read as XPath.
    pub needs_perl: bool,
}

impl Readings {
    fn of(pattern: &str) -> Arc<Self> {
        static KNOWN: LazyLock<Mutex<HashMap<String, Arc<Readings>>>> = LazyLock::new(Mutex::default);
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() >= MOST_PATTERNS_KEPT {
            known.clear();
        }
        let compile = || Self { xpath: xpath_regex(pattern), perl: OnceLock::new() };
        Arc::clone(known.entry(pattern.to_owned()).or_insert_with(|| Arc::new(compile())))
    }
}

/// A pattern that subtracts a class is meant as XPath, and the `regex` crate would take that for a union.
fn perl_regex(pattern: &str) -> Option<regex::Regex> {
    if pattern.contains("-[") { None } else { regex::Regex::new(&format!("^(?:{pattern})$")).ok() }
}

impl PrefixDef {
    /// What a `prefixDef` declares, if it has all three attributes.
    pub fn declared_by(tag: &Tag<'_>, file: &File) -> Option<Self> {
        Some(Self {
            ident: tag.attribute("ident")?.trim_ascii().into(),
            file: file.clone(),
            pattern: tag.attribute("matchPattern")?.into(),
            replacement: tag.attribute("replacementPattern")?.into(),
            readings: OnceLock::new(),
        })
    }

    pub fn says_the_same_as(&self, other: &Self) -> bool {
        (&self.ident, &self.pattern, &self.replacement) == (&other.ident, &other.pattern, &other.replacement)
    }

    /// What `rest`, the text after the colon, is short for. `None` if the pattern does not match.
    pub fn expand(&self, rest: &str) -> Result<Option<Expanded>> {
        let readings = self.readings.get_or_init(|| Readings::of(&self.pattern));
        if let Some(groups) = readings.xpath.as_ref().ok().and_then(|regex| regex.captures(rest)) {
            return Ok(Some(Expanded {
                pointer: self.replaced(|group| Some(groups.get(group)?.as_str())),
                needs_perl: false,
            }));
        }
        let perl = readings.perl.get_or_init(|| perl_regex(&self.pattern));
        match (perl, &readings.xpath) {
            (Some(regex), _) => Ok(regex.captures(rest).map(|groups| Expanded {
                pointer: self.replaced(|group| Some(groups.get(group)?.as_str())),
                needs_perl: true,
            })),
            (None, Ok(_)) => Ok(None),
            (None, Err(why)) => Err(Error::new(
                Category::Pointer,
                format!("the pattern of the prefix `{}` cannot be used: {why}", self.ident),
            )),
        }
    }

    fn replaced<'t>(&self, group: impl Fn(usize) -> Option<&'t str>) -> String {
        // TEI's `$1` is one digit, so that `$1x` and `$10` go on with plain text.
        let mut expanded = String::new();
        let mut characters = self.replacement.chars().peekable();
        while let Some(character) = characters.next() {
            match (character, characters.peek().and_then(|next| next.to_digit(10))) {
                ('$', Some(number)) => {
                    expanded.push_str(group(number as usize).unwrap_or_default());
                    characters.next();
                }
                ('$' | '\\', _) => expanded.push(characters.next_if_eq(&'$').unwrap_or(character)),
                _ => expanded.push(character),
            }
        }
        expanded
    }
}
