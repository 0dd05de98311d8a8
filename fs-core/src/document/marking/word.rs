//! One word, by its id or its handle.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use crate::corpus::Annotated;
use crate::document::{Document, Target};
use crate::error::{Error, Result};

impl Document {
    pub fn word(&self, target: Target<'_>) -> Result<Annotated<'_>> {
        let key = self.key_of(target).map_err(|error| error.in_file(self.file()))?;
        let tag = self.source().start_tag(key).map_err(|error| error.in_file(self.file()))?;
        let handle = self.own_handle(key);
        self.words().find(|word| word.handle() == handle).ok_or_else(|| {
            Error::data(format!("expected a word, found a `{}` that is none", tag.name))
                .at(tag.position)
                .in_file(self.file())
        })
    }
}
