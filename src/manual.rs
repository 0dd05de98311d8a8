//! The manual. Start with [`tutorial_rust`], or for the command line with [`tutorial_linguists`].

macro_rules! pages {
    ($($module:ident $file:literal)*) => {$(
        // The first definition of a link wins, so these take the place of the page's own.
        #[doc = include_str!("manual_links.md")]
        #[doc = include_str!(concat!("../docs/", $file))]
        pub mod $module {}
    )*};
}

pages! {
    tutorial_linguists "tutorial-linguists.md"
    tutorial_rust "tutorial-rust.md"
    recipes "recipes.md"
    python "python.md"
    corpora "corpora.md"
    columns "columns.md"
    search "search.md"
    command_line "command-line.md"
    markup "markup.md"
    logic "logic.md"
    serde_format "serde.md"
    macros "macros.md"
    documents "documents.md"
    marking "marking.md"
    limits_and_errors "limits-and-errors.md"
    performance "performance.md"
}
