//! Messages for people, and for editors.

use std::sync::LazyLock;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use tei_fs::corpus::Corpus;

use super::message::{Location, Message, Severity, Source};

static RENDERER: LazyLock<Renderer> = LazyLock::new(|| match anstream::AutoStream::choice(&std::io::stderr()) {
    anstream::ColorChoice::Never => Renderer::plain(),
    _ => Renderer::styled(),
});

fn repeats(message: &Message) -> Option<String> {
    let more = message.count? - 1;
    let places = Vec::from_iter(message.other_locations.iter().map(Location::to_string));
    Some(match places.len() {
        0 => format!("and {more} more like it"),
        named => format!("and {more} more like it, at {}{}", places.join(", "), if named < more { ", …" } else { "" }),
    })
}

pub fn short(message: &Message) -> String {
    let severity = match message.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    let place = Some(message.location.to_string())
        .filter(|place| !place.is_empty())
        .map(|place| place + ": ")
        .unwrap_or_default();
    let repeats = repeats(message).map(|repeats| format!(" ({repeats})")).unwrap_or_default();
    format!("{place}{severity}: {}{repeats}", message.title()).replace(char::is_control, " ") + "\n"
}

pub fn human(message: &Message, corpus: Option<&Corpus>) -> String {
    let level = match message.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(level.primary_title(message.title()));
    // The excerpt may start in the middle of a long line, so the place is given apart from it.
    group = group.elements(Some(message.location.to_string()).filter(|place| !place.is_empty()).map(Origin::path));
    let excerpt = match &message.source {
        Source::File(place) => {
            corpus.and_then(|corpus| corpus.excerpt(place)).map(|excerpt| (excerpt.before, excerpt.after))
        }
        Source::Quoted(line) => line.clone(),
    };
    if let Some((before, after)) = excerpt.filter(|_| message.location.line > 0) {
        let is_tag = after.starts_with('<') && message.help.is_none();
        let length =
            after.find('>').filter(|_| is_tag).map_or(after.chars().next().map_or(0, char::len_utf8), |end| end + 1);
        let mark = AnnotationKind::Primary.span(before.len()..before.len() + length);
        group = group.element(Snippet::source(before + &after).line_start(message.location.line).annotation(mark));
    }
    let notes = message.declared.iter().map(|place| format!("declared at {place}")).chain(repeats(message));
    group = group
        .elements(notes.map(|note| Level::NOTE.message(note)))
        .elements(message.help.iter().map(|help| Level::HELP.message(help)));
    let rendered = RENDERER.render(&[group]);
    // The renderer heads the excerpt with the name of its file, which has been given already.
    let lines = rendered
        .lines()
        .filter(|line| !(line.contains(":::") && anstream::adapter::strip_str(line).to_string().trim() == ":::"));
    lines.flat_map(|line| [line, "\n"]).collect()
}
