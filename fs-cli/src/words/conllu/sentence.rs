//! The lines of one sentence: its text, its tokens and its words.

use std::fmt::Write;

use tei_fs::Place;
use tei_fs::corpus::Word;

use super::tags::Tagger;
use super::text::{is_space, spelling, tag, would_combine};

pub struct Sentence {
    pub id: Option<String>,
    /// That of its first word.
    pub place: Place,
    /// All but the line of its id, which depends on the sentences before it.
    pub lines: String,
}

/// What the text of a sentence is made of: one word, or several that are written as one.
struct Token<'a, 'd> {
    form: String,
    words: &'a [Word<'d>],
    has_space_after: bool,
}

fn tokens<'a, 'd>(words: &'a [Word<'d>]) -> Vec<Token<'a, 'd>> {
    let outer = |word: &Word<'_>| word.token().map(|token| token.handle());
    let mut tokens = Vec::new();
    for parts in words.chunk_by(|word, next| outer(word).is_some_and(|handle| Some(handle) == outer(next))) {
        let last = parts.len() - 1;
        let whole = parts[0].token().filter(|_| parts.len() > 1);
        let whole_text = whole.as_ref().map_or("", Word::text);
        if !whole_text.is_empty() && !whole_text.contains(is_space) {
            let form = spelling(whole_text).into_owned();
            tokens.push(Token { form, words: parts, has_space_after: parts[last].has_space_after() });
            continue;
        }
        // The form of a range may have no space, so these parts are tokens of their own.
        let spell_the_whole = last > 0 && parts.iter().map(Word::text).collect::<String>() == whole_text;
        for (index, part) in parts.iter().enumerate() {
            let has_space_after = if index == last { part.has_space_after() } else { !spell_the_whole };
            tokens.push(Token {
                form: spelling(part.text()).into_owned(),
                words: &parts[index..=index],
                has_space_after,
            });
        }
    }
    tokens
}

/// The tokens as they are written. One that would not stay apart from the text before it gets a space.
fn text_of(tokens: &mut [Token<'_, '_>]) -> String {
    let mut text = String::new();
    for index in 0..tokens.len() {
        if index > 0 && (tokens[index - 1].has_space_after || would_combine(&text, &tokens[index].form)) {
            tokens[index - 1].has_space_after = true;
            text.push(' ');
        }
        text += &tokens[index].form;
    }
    text
}

/// HEAD: the number of the word's head among these words, or 0 for the root.
fn head_number(word: &Word<'_>, words: &[Word<'_>]) -> Option<usize> {
    let Some(head) = word.head() else { return Some(0) };
    let index = head.sentence_position().checked_sub(words[0].sentence_position())?;
    (words.get(index)?.handle() == head.handle()).then_some(index + 1)
}

/// HEAD and DEPREL, with a tab between them.
fn push_syntax(lines: &mut String, word: &Word<'_>, words: &[Word<'_>]) {
    let Some(relation) = word.relation() else { return lines.push_str("_\t_") };
    match head_number(word, words) {
        Some(number) => lines.push_str(&number.to_string()),
        None => lines.push('_'),
    }
    lines.push('\t');
    lines.push_str(&tag(&relation));
}

impl Sentence {
    /// There is at least one word.
    pub fn of(words: &[Word<'_>], tagger: &mut Tagger) -> Self {
        let mut tokens = tokens(words);
        let mut lines = format!("# text = {}\n", text_of(&mut tokens));
        let mut number = 0;
        // Writing into a string cannot fail.
        for token in &tokens {
            let mut misc = if token.has_space_after { "_" } else { "SpaceAfter=No" };
            if token.words.len() > 1 {
                let last = number + token.words.len();
                let _ = writeln!(lines, "{}-{last}\t{}\t_\t_\t_\t_\t_\t_\t_\t{misc}", number + 1, token.form);
                misc = "_";
            }
            for word in token.words {
                number += 1;
                let _ = write!(lines, "{number}\t{}\t", spelling(word.text()));
                tagger.push_tags(&mut lines, word);
                push_syntax(&mut lines, word, words);
                let _ = writeln!(lines, "\t_\t{misc}");
            }
        }
        lines.push('\n');
        Self { id: words[0].sentence().map(str::to_owned), place: words[0].place(), lines }
    }
}
