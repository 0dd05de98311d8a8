//! Messages for people, for editors and for programs.

use std::sync::LazyLock;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use tei_fs::corpus::Corpus;

use super::message::{Location, Message, Severity, Source};
use crate::terminal::harmless;

static RENDERER: LazyLock<Renderer> = LazyLock::new(|| match anstream::AutoStream::choice(&std::io::stderr()) {
    anstream::ColorChoice::Never => Renderer::plain(),
    _ => Renderer::styled(),
});

/// How many more there are like this one, and where the first of them are.
fn repeats(message: &Message) -> Option<String> {
    let more = message.count? - 1;
    let mut places: Vec<String> = message.other_locations.iter().map(Location::to_string).collect();
    if places.is_empty() {
        return Some(format!("and {more} more like it"));
    }
    if places.len() < more {
        places.push("…".into());
    }
    Some(format!("and {more} more like it, at {}", places.join(", ")))
}

pub fn note(text: &str) -> String {
    format!("note: {}\n", harmless(text))
}

pub fn json(message: &Message) -> String {
    let line = serde_json::to_string(message).expect("every key is a string");
    format!("{}\n", harmless(&line))
}

pub fn short(message: &Message) -> String {
    let mut line = message.location.to_string();
    if !line.is_empty() {
        line += ": ";
    }
    line += match message.severity {
        Severity::Error => "error: ",
        Severity::Warning => "warning: ",
        Severity::Note => "note: ",
    };
    line += &message.title();
    if let Some(repeats) = repeats(message) {
        line += &format!(" ({repeats})");
    }
    line.replace(char::is_control, " ") + "\n"
}

/// The source line, with the tag or the character at the message's place marked.
fn snippet(message: &Message, corpus: Option<&Corpus>) -> Option<Snippet<'static, Annotation<'static>>> {
    if message.location.line == 0 {
        return None;
    }
    let (before, after) = match &message.source {
        Source::File(place) => corpus?.excerpt(place).map(|excerpt| (excerpt.before, excerpt.after))?,
        Source::Quoted(line) => line.clone()?,
    };
    let before = harmless(&before).into_owned();
    let after = harmless(&after);
    // Only a message about an argument has help, and in an argument `<` starts no tag.
    let is_tag = after.starts_with('<') && message.help.is_none();
    let length = match after.find('>') {
        Some(end) if is_tag => end + 1,
        _ => after.chars().next().map_or(0, char::len_utf8),
    };
    let mark = AnnotationKind::Primary.span(before.len()..before.len() + length);
    Some(Snippet::source(before + &after).line_start(message.location.line).annotation(mark))
}

pub fn human(message: &Message, corpus: Option<&Corpus>) -> String {
    let level = match message.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(level.primary_title(harmless(&message.title()).into_owned()));
    // The excerpt may start in the middle of a long line, so the place is given apart from it.
    let place = harmless(&message.location.to_string()).into_owned();
    if !place.is_empty() {
        group = group.element(Origin::path(place));
    }
    if let Some(snippet) = snippet(message, corpus) {
        group = group.element(snippet);
    }
    if let Some(place) = &message.declared {
        group = group.element(Level::NOTE.message(format!("declared at {}", harmless(&place.to_string()))));
    }
    if let Some(repeats) = repeats(message) {
        group = group.element(Level::NOTE.message(harmless(&repeats).into_owned()));
    }
    if let Some(help) = &message.help {
        group = group.element(Level::HELP.message(help));
    }
    let mut text = String::new();
    for line in RENDERER.render(&[group]).lines() {
        // The renderer heads the excerpt with the name of its file, which has been given already.
        let is_heading = line.contains(":::") && anstream::adapter::strip_str(line).to_string().trim() == ":::";
        if !is_heading {
            text += line;
            text.push('\n');
        }
    }
    text
}
