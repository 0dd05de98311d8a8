//! Remarks on a run as a whole, which say why its answer is empty or lacks something.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use crate::place::Place;
use crate::pointers::Options;
use crate::remedy::{Remedy, Setting};
use crate::warning::{Warning, WarningKind};

pub fn advice(message: String) -> Warning {
    Warning::new(WarningKind::AboutRun, message, Place::default())
}

pub fn no_words(options: &Options) -> Warning {
    if options.word_elements.is_empty() {
        let remedy = Remedy::new("name the element of its words with ").setting(Setting::switch("element"));
        return advice("the input has no `w`, no `pc` and no annotated element".into()).with_remedy(remedy);
    }
    advice(format!("the input has no element `{}`", options.word_elements.join("` or `")))
}

pub fn no_fsd() -> Warning {
    let remedy = Remedy::new("name one with ").setting(Setting::switch("fsd").called_in_rust("Query::fsd"));
    advice("there is no FSD, so nothing was completed".into()).with_remedy(remedy)
}
