//! The library's options, as the flags set them.

use std::path::Path;

use tei_fs::Options;

use crate::arguments::{Arguments, Command, Reading, WordSource};

pub fn from_flags(arguments: &Arguments) -> Options {
    let reading = match arguments.reading {
        Reading::Edited => tei_fs::Reading::Edited,
        Reading::Original => tei_fs::Reading::Original,
    };
    let mut options = Options::new()
        .root(".")
        .xinclude(!arguments.no_xinclude)
        .reading(reading)
        .override_ranges(arguments.override_ranges);
    for root in &arguments.root {
        options = options.root(root);
    }
    for library in &arguments.library {
        options = match prefixed(library) {
            Some((prefix, path)) => options.library_for(prefix.trim_end_matches(':'), path),
            None => options.library(library),
        };
    }
    for attribute in &arguments.via {
        options = options.via(attribute);
    }
    for path in &arguments.entities {
        options = options.entities(path);
    }
    if let Some(path) = &arguments.text {
        options = options.text(path);
    }
    match &arguments.command {
        Command::Describe(describe) => for_words(options, &describe.source),
        Command::Words(words) => for_words(options, &words.source),
        Command::Find(find) => for_words(options, &find.source),
        _ => options,
    }
}

fn for_words(mut options: Options, source: &WordSource) -> Options {
    options = options.elements(source.element.iter().map(|name| name.trim()));
    if let Some(name) = &source.sentence {
        options = options.sentence(name);
    }
    if let Some(name) = &source.form {
        options = options.form(name);
    }
    if let Some(path) = &source.select {
        options = options.select(path);
    }
    if let Some(link_group_type) = &source.syntax {
        options = options.syntax(link_group_type);
    }
    options
}

/// Splits `PREFIX=FILE`, unless a file has that whole name. Only in `=` by itself is the prefix empty.
fn prefixed(library: &Path) -> Option<(&str, &str)> {
    let (prefix, path) = library.to_str()?.split_once('=')?;
    let is_prefix = !prefix.contains(['/', '\\']) && (!prefix.is_empty() || path.is_empty());
    (is_prefix && !library.exists()).then_some((prefix, path))
}
