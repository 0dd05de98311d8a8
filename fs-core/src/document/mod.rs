//! Whole files: the index of ids, pointers, annotations, edits and streams.

mod address;
mod annotations;
mod copy;
mod declarations;
mod edit;
mod files;
mod index;
mod options;
mod pieces;
mod plan;
mod save;
mod scan;
mod source;
mod stream;
mod survey;
mod text;

use std::path::Path;
use std::sync::Arc;

pub use annotations::{Annotation, Annotations};
pub use copy::Linked;
pub use options::Options;
pub use scan::Scan;
pub use stream::Stream;

use self::files::Files;
use self::plan::{Home, Planner, Referent};
use self::source::Source;
use crate::error::{Category, Error, Result};
use crate::markup::{SourceText, Spot};
use crate::place::File;
use crate::warning::Warnings;

/// One element of a document. It stays valid through edits of that document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(Spot);

/// An element of a document: an `xml:id` as a string, or a [`Handle`].
#[derive(Clone, Copy, Debug)]
pub struct Target<'a>(Key<'a>);

#[derive(Clone, Copy, Debug)]
enum Key<'a> {
    Id(&'a str),
    Handle(Handle),
}

impl<'a, S: AsRef<str> + ?Sized> From<&'a S> for Target<'a> {
    /// The id may have the `#` of a pointer before it.
    fn from(id: &'a S) -> Self {
        Self(Key::Id(id.as_ref().strip_prefix('#').unwrap_or(id.as_ref())))
    }
}

impl From<Handle> for Target<'_> {
    fn from(handle: Handle) -> Self {
        Self(Key::Handle(handle))
    }
}

/// A text and its index, from which values are built on demand.
pub struct Document {
    source: Source,
    files: Files,
}

impl Document {
    pub fn open(path: &Path, options: &Options) -> Result<Self> {
        Source::open(path, options).map(|source| Self::of(source, options))
    }

    pub fn from_text(text: Arc<SourceText>, file: File, options: &Options) -> Result<Self> {
        Source::new(text, file, options).map(|source| Self::of(source, options))
    }

    fn of(source: Source, options: &Options) -> Self {
        Self { files: Files::new(&source.file, options), source }
    }

    pub fn file(&self) -> &File {
        &self.source.file
    }

    pub fn options(&self) -> &Options {
        &self.files.options
    }

    /// The outermost structures, in document order.
    pub fn handles(&self) -> impl Iterator<Item = Handle> {
        self.source.structures().map(Handle)
    }

    /// The warnings that belong to no one structure.
    pub fn index_warnings(&self) -> Warnings {
        self.source.index_warnings()
    }

    pub fn read(&self, handle: Handle, warnings: &mut Warnings) -> Result<Linked> {
        self.files.link(&self.source, self.source.unit(handle.0)?, warnings)
    }

    /// An `f` gives a structure of that one feature.
    pub fn get(&self, target: Target<'_>) -> Result<Linked> {
        let id = match target {
            Target(Key::Id(id)) => id,
            Target(Key::Handle(handle)) => return self.read(handle, &mut Warnings::default()),
        };
        let missing = |message: String| Error::new(Category::Pointer, message).in_file(self.file());
        match Planner::new(&self.files).referent(&self.source, id).map_err(|error| error.in_file(self.file()))? {
            Referent::Part(plan) => plan.build(&self.files.options.limits, &mut Warnings::default()),
            Referent::Missing => Err(missing(self.source.describe_missing(id))),
            _ => Err(missing(format!("the element with the id `{id}` is no feature value"))),
        }
    }

    /// The one value that a file holds, be it the root or in a library.
    pub fn only_value(&self) -> Result<Linked> {
        match self.source.index.values {
            (1, Some(spot)) => self.read(Handle(spot), &mut Warnings::default()),
            (count, _) => {
                let message = format!("expected exactly one value, found {count}: name one as `file.xml#id`");
                Err(Error::data(message).in_file(self.file()))
            }
        }
    }
}
