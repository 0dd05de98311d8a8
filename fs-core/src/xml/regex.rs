//! XPath's regular expressions (XML Schema part 2, appendix F), put into the `regex` crate's syntax.

use std::iter::Peekable;
use std::str::Chars;

use regex::Regex;

const NAME_START: &str = r":A-Z_a-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\x{B7}\x{300}-\x{36F}\x{203F}\x{2040}";

/// An expression that matches a whole text as `pattern` does in XPath, or why there is none.
pub(crate) fn xpath_regex(pattern: &str) -> Result<Regex, String> {
    let mut translated = String::new();
    let mut rest = pattern.chars().peekable();
    // How many classes the innermost bracket lies in: `[a-z-[aeiou]]` takes one from another.
    let mut open_classes = 0usize;
    while let Some(character) = rest.next() {
        match character {
            '\\' => translated += &escape(&mut rest)?,
            // The extra bracket makes `^` bind tighter than a subtraction, as it does in XPath.
            '[' => {
                open_classes += 1;
                translated += if rest.next_if_eq(&'^').is_some() { "[[^" } else { "[[" };
            }
            '-' if open_classes > 0 && rest.peek() == Some(&'[') => translated += "]--[",
            ']' if open_classes > 0 => {
                open_classes -= 1;
                translated += "]]";
            }
            '&' | '~' | ':' if open_classes > 0 => translated += &format!(r"\x{{{:X}}}", u32::from(character)),
            '-' if open_classes > 0 && rest.peek().is_some_and(|next| "-]".contains(*next)) => translated += r"\-",
            '.' if open_classes == 0 => translated += r"[^\n\r]",
            _ => translated.push(character),
        }
    }
    Regex::new(&format!("^(?:{translated})$"))
        .map_err(|error| error.to_string().lines().last().unwrap_or_default().into())
}

/// Whether a word consists of what Unicode calls punctuation.
pub(crate) fn is_punctuation(word: &str) -> bool {
    static PUNCTUATION: std::sync::LazyLock<Option<Regex>> = std::sync::LazyLock::new(|| xpath_regex(r"\p{P}+").ok());
    !word.starts_with(char::is_alphanumeric) && PUNCTUATION.as_ref().is_some_and(|regex| regex.is_match(word))
}

/// What the escape after a backslash stands for.
fn escape(rest: &mut Peekable<Chars<'_>>) -> Result<String, String> {
    let letter = rest.next().ok_or("it ends in a backslash")?;
    let members = match letter.to_ascii_lowercase() {
        's' => r" \t\n\r".into(),
        'd' => r"\p{Nd}".into(),
        'w' => r"[^\p{P}\p{Z}\p{C}]".into(),
        'i' => NAME_START.into(),
        'c' => format!("{NAME_START}{NAME_REST}"),
        'p' if rest.next_if_eq(&'{').is_some() => {
            let name: String = rest.take_while(|&character| character != '}').collect();
            name.strip_prefix("Is").map_or_else(|| Ok(format!(r"\p{{{name}}}")), block)?
        }
        '1'..='9' => return Err("back-references are not supported".into()),
        _ if "nrt\\|.?*+(){}-[]^$".contains(letter) => return Ok(format!("\\{letter}")),
        _ => return Err(format!("`\\{letter}` is no escape in XPath")),
    };
    Ok(format!("[{}{members}]", if letter.is_ascii_uppercase() { "^" } else { "" }))
}

/// The characters of a Unicode block, such as `BasicLatin`.
fn block(name: &str) -> Result<String, String> {
    let name = if name == "Greek" { "GreekandCoptic" } else { name };
    // Every block starts at a multiple of 16.
    let blocks = ('\0'..=char::MAX).step_by(16).filter_map(unicode_blocks::find_unicode_block);
    let found = blocks.into_iter().find(|block| block.name().chars().filter(|&c| c != ' ').eq(name.chars()));
    found
        .map(|block| format!(r"\x{{{:X}}}-\x{{{:X}}}", block.start(), block.end()))
        .ok_or_else(|| format!("`Is{name}` is no block of Unicode"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn classes_mean_what_they_do_in_xpath() {
        for (pattern, matches, differs) in [
            (r"\w+", "žlu+", "a_b"),
            (r"\d", "٣", "a"),
            (r"\i\c*", "t.1", "1t"),
            (r"\S\s\W", "a -", "a\u{A0}-"),
            (r"[a-z-[aeiou]]+", "xyz", "xay"),
            (r"[^a-c-[x]]", "y", "x"),
            (r"[a&&b~:-]+", "&~:-", "c"),
            (r"\p{IsCyrillic}\P{Lu}", "жa", "жA"),
            (r"a.|b\.", "až", "bc"),
        ] {
            let regex = super::xpath_regex(pattern).unwrap();
            assert!(regex.is_match(matches) && !regex.is_match(differs), "{pattern}");
        }
        assert!([r"(a)\1", r"\b", r"\p{IsNowhere}", "("].iter().all(|pattern| super::xpath_regex(pattern).is_err()));
    }
}
