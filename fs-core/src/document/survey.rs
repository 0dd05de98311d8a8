//! What is wrong in a document outside its outermost structures.

use super::{Document, Handle, Linked};
use crate::error::Error;
use crate::warning::{Oddity, Warning, Warnings};

impl Document {
    /// Warns of library entries that cannot be read, and of each `ana` that cannot be followed.
    /// Neither is an error until it is asked for: an `ana` may well lead to something that is not
    /// ours, in a header that lies elsewhere.
    pub fn survey(&self, warnings: &mut Warnings) {
        let mut warn = |kind, subject: &str, error: &Error| {
            warnings.add(kind, || {
                let message = format!("{subject}: {}", error.message());
                Warning::new(kind, message, error.place().clone()).under(error.path().to_vec())
            });
        };
        let source = &self.source;
        for &entry in source.index.entries.iter().filter(|&&entry| !source.is_removed(entry)) {
            if let Err(error) = self.read(Handle(entry), &mut Warnings::default()).and_then(Linked::whole) {
                warn(Oddity::FaultyEntry, "an entry of a library cannot be read", &error);
            }
        }
        if source.index.has_ana || !source.patches.is_empty() {
            for annotation in self.annotations() {
                annotation.faults().for_each(|error| warn(Oddity::LostAnalysis, "an analysis is missing", error));
            }
        }
    }
}
