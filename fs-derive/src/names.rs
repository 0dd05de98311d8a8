//! From any name to a Rust identifier that no other has.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};
use unicode_normalization::UnicodeNormalization;

/// Keywords that not even `r#` can make an identifier of.
const RESERVED: [&str; 4] = ["self", "Self", "super", "crate"];

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Camel,
    Snake,
}

fn sign_name(sign: char) -> String {
    const NAMES: [(char, &str); 23] = [
        ('+', "plus"),
        ('-', "minus"),
        ('−', "minus"),
        ('±', "plus minus"),
        ('_', "underscore"),
        ('.', "dot"),
        (',', "comma"),
        (':', "colon"),
        (';', "semicolon"),
        ('?', "question"),
        ('!', "exclamation"),
        ('*', "star"),
        ('/', "slash"),
        ('=', "equals"),
        ('<', "less"),
        ('>', "greater"),
        ('$', "dollar"),
        ('#', "hash"),
        ('%', "percent"),
        ('&', "and"),
        ('(', "open"),
        (')', "close"),
        (' ', "space"),
    ];
    NAMES
        .iter()
        .find(|&&(known, _)| known == sign)
        .map_or_else(|| format!("u{:x}", u32::from(sign)), |&(_, name)| name.into())
}

/// The name as words, with the signs spelled out that tell it from others.
fn spelled_out(name: &str) -> String {
    let is_letter = |c: char| c != '_' && unicode_ident::is_xid_continue(c);
    let only_signs = !name.contains(is_letter);
    let last = name.chars().count().saturating_sub(1);
    let spell = |(index, c): (usize, char)| match c {
        _ if is_letter(c) => c.to_string(),
        '-' if !only_signs && index != 0 && index != last => " ".into(),
        _ if only_signs || matches!(c, '+' | '-' | '−' | '±' | '$') => format!(" {} ", sign_name(c)),
        _ => " ".into(),
    };
    name.chars().enumerate().map(spell).collect()
}

fn camel_case(words: &str) -> String {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut joined = String::new();
    for word in words.split_whitespace().map(ToUpperCamelCase::to_upper_camel_case) {
        // `1.0` must not become `10`.
        if joined.ends_with(is_digit) && word.starts_with(is_digit) {
            joined.push('_');
        }
        joined += &word;
    }
    joined
}

/// An identifier's text, which may still be a keyword.
pub fn sanitize(name: &str, case: Case) -> String {
    let words = spelled_out(name);
    let cased = match case {
        Case::Snake => words.to_snake_case(),
        Case::Camel => camel_case(&words),
    };
    let text: String = cased.nfc().filter(|&c| unicode_ident::is_xid_continue(c)).collect();
    let (prefix, empty) = if case == Case::Camel { ("V", "Empty") } else { ("v", "empty") };
    match text.chars().next() {
        None => empty.into(),
        Some(first) if !unicode_ident::is_xid_start(first) => format!("{prefix}{text}").nfc().collect(),
        Some(_) if RESERVED.contains(&text.as_str()) => text + "_",
        Some(_) => text,
    }
}

/// [`sanitize`] for a variant, which keeps combining marks such as the virama and tone marks.
pub fn sanitize_with_marks(name: &str) -> String {
    // heck takes a mark for the end of a word, so a letter with no case stands in for each.
    const STAND_IN: char = '\u{3400}';
    let is_hidden =
        |c: &char| *c == STAND_IN || (*c != '_' && unicode_ident::is_xid_continue(*c) && !c.is_alphanumeric());
    let mut marks = name.nfc().filter(is_hidden);
    let cased =
        sanitize(&name.nfc().map(|c| if is_hidden(&c) { STAND_IN } else { c }).collect::<String>(), Case::Camel);
    let text: String = cased.chars().map(|c| if c == STAND_IN { marks.next().unwrap_or(c) } else { c }).nfc().collect();
    if text.starts_with(unicode_ident::is_xid_start) { text } else { format!("V{text}").nfc().collect() }
}

pub fn ident(text: &str) -> Ident {
    let is_keyword = text == "gen" || syn::parse_str::<Ident>(text).is_err();
    if is_keyword { Ident::new_raw(text, Span::call_site()) } else { Ident::new(text, Span::call_site()) }
}

/// The names that are taken among some types, fields or variants.
#[derive(Default)]
pub struct Namespace(HashSet<String>);

impl Namespace {
    /// The wanted name, or if that is taken the same with the first free number from 2 on.
    pub fn claim(&mut self, wanted: &str, case: Case) -> String {
        let joint = if case == Case::Snake || wanted.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        let mut name = wanted.to_owned();
        let mut number = 2;
        while self.0.contains(&name) {
            name = format!("{}{joint}{number}", wanted.trim_end_matches('_'));
            number += 1;
        }
        self.0.insert(name.clone());
        name
    }

    /// Names for these texts, each with the name that it would like. Those that need no change
    /// choose first, so that `N` beside `n` stays `N`.
    pub fn claim_all(&mut self, wanted: &[(&str, String)], case: Case) -> Vec<String> {
        let mut order: Vec<usize> = (0..wanted.len()).collect();
        order.sort_by_key(|&index| wanted[index].0 != wanted[index].1);
        let mut names = vec![String::new(); wanted.len()];
        for index in order {
            names[index] = self.claim(&wanted[index].1, case);
        }
        names
    }
}

/// Text as Markdown that shows just that text: no code, link, tag or heading.
pub fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.split_whitespace().collect::<Vec<_>>().join(" ").chars() {
        if "\\`*_[]<>#~|&".contains(character) || (character == '/' && escaped.ends_with(':')) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
