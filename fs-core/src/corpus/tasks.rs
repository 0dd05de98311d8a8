//! A corpus: its files and their parts, as documents or as tasks for threads.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::inputs::{Input, inputs};
use super::parts::{Texts, Walk, Work};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::file::{Identity, Source, TableBuilder};
use crate::place::{File, Place};
use crate::pointers::{Commons, FileCache, Options, Part, View};
use crate::xml::{Excerpt, SourceText};

/// The name under which standard input is reported. It lies in the current directory.
const STANDARD_INPUT: &str = "<stdin>";

pub struct Corpus {
    commons: Arc<Commons>,
    inputs: Vec<Result<Input>>,
    bounds: Bounds,
    /// Kept for excerpts, since it cannot be read again. After a fault it is the text before that.
    standard_input: OnceLock<(Arc<SourceText>, Result<()>)>,
    quoted: FileCache<PathBuf, SourceText>,
    files_opened: AtomicU64,
    files_known: AtomicU64,
}

/// The part of its files that a corpus has: the index of its first task in the first file, and the index at
/// which it ends in the last file, if it does not have all of that.
type Bounds = (usize, Option<usize>);

/// Where a task is in its corpus.
#[derive(Clone, Copy)]
pub(super) struct TaskIndex {
    pub input: usize,
    /// Counted from the start of that input.
    pub task: usize,
}

/// Some documents that can be read apart from all others.
pub struct Task<'c> {
    corpus: &'c Corpus,
    work: Work,
}

impl Corpus {
    /// # Errors
    /// If a library cannot be read, or if the only file is missing.
    pub fn open(paths: Vec<PathBuf>, options: &Options) -> Result<Self> {
        let commons = Commons::new(options)?;
        let inputs = inputs(paths, options);
        if let [Ok(Input { path, .. })] = &inputs[..]
            && path != Path::new("-")
        {
            path.metadata().map_err(|error| Error::from(error).in_file(&Some(path.as_path().into())))?;
        }
        Ok(Self::new(commons, inputs, (0, None)))
    }

    fn new(commons: Arc<Commons>, inputs: Vec<Result<Input>>, bounds: Bounds) -> Self {
        Self {
            commons,
            files_known: AtomicU64::new(inputs.len() as u64),
            inputs,
            bounds,
            standard_input: OnceLock::new(),
            quoted: FileCache::default(),
            files_opened: AtomicU64::new(0),
        }
    }

    /// A corpus of some of these inputs, with the same libraries.
    pub(super) fn share(&self, inputs: Range<usize>, bounds: Bounds) -> Self {
        Self::new(Arc::clone(&self.commons), self.inputs[inputs].to_vec(), bounds)
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub fn within(&self, bounds: Bounds) -> Self {
        self.share(0..self.inputs.len(), bounds)
    }

    pub fn options(&self) -> &Options {
        self.commons.options()
    }

    /// The files that it starts from.
    pub fn files(&self) -> impl Iterator<Item = Result<&Path>> {
        self.inputs.iter().map(|input| input.as_ref().map(|input| input.path.as_path()).map_err(Clone::clone))
    }

    pub fn tasks(&self) -> impl Iterator<Item = Task<'_>> {
        self.indexed_tasks().map(|(_, task)| task)
    }

    pub(super) fn indexed_tasks(&self) -> impl Iterator<Item = (TaskIndex, Task<'_>)> {
        (0..self.inputs.len()).flat_map(move |input| {
            let (start, end) = self.bounds;
            let start = if input == 0 { start } else { 0 };
            let end = end.filter(|_| input + 1 == self.inputs.len()).unwrap_or(usize::MAX);
            let all = self.work_for(&self.inputs[input]).enumerate();
            all.take(end).skip(start).map(move |(task, work)| (TaskIndex { input, task }, Task { corpus: self, work }))
        })
    }

    /// An input that may have parts is opened here, so that they can go to several threads.
    fn work_for(&self, input: &Result<Input>) -> Walk<'_> {
        match input {
            Err(error) => Walk::only(self, Work::Ready(Err(error.clone()))),
            Ok(input) if input.may_include => Walk::through(self, Work::Input(input.path.clone()), Texts::Defer),
            Ok(input) => Walk::only(self, Work::Input(input.path.clone())),
        }
    }

    /// How many files have been opened, and how many are known of.
    pub fn progress(&self) -> (u64, u64) {
        (self.files_opened.load(Relaxed), self.files_known.load(Relaxed))
    }

    /// The text around a place. The file is read again for it.
    pub fn excerpt(&self, place: &Place) -> Option<Excerpt> {
        let path = place.file().filter(|_| place.line() > 0)?;
        if let Some((text, _)) = self.standard_input.get().filter(|_| path == Path::new(STANDARD_INPUT)) {
            return text.excerpt(place.position);
        }
        // Reading anything but a plain file, such as a pipe, might wait for ever.
        if !path.is_file() {
            return None;
        }
        let read = || {
            let mut text = SourceText::default();
            // After a fault it holds the text up to there, which is what an error about that quotes.
            let _ = text.read_file(path);
            Ok(text)
        };
        self.quoted.get_or_read(path.to_owned(), path, read).ok()?.excerpt(place.position)
    }

    fn text_of(&self, path: &Path) -> Result<(Arc<SourceText>, File)> {
        if path != Path::new("-") {
            return Ok((Source::read(path)?, Some(path.into())));
        }
        let (text, outcome) = self.standard_input.get_or_init(|| {
            let mut text = SourceText::default();
            let outcome = text.read(std::io::stdin(), 0);
            (Arc::new(text), outcome)
        });
        let file: File = Some(Path::new(STANDARD_INPUT).into());
        outcome.clone().map_err(|error| error.in_file(&file))?;
        Ok((Arc::clone(text), file))
    }

    pub(super) fn document(&self, path: &Path, part: Option<(&Arc<View>, &Part)>) -> Result<Document> {
        self.files_opened.fetch_add(1, Relaxed);
        let (text, file) = self.text_of(path)?;
        // Words are listed in the pass that indexes the text. A file with none, such as a lexicon, is
        // indexed sooner without a table.
        let mut builder = seems_to_have_words(text.as_str()).then(|| TableBuilder::for_text(&text));
        let mut source = Source::new(Arc::clone(&text), file, self.commons.xml_settings(), builder.as_mut())?;
        if path == Path::new("-") {
            // Its name is only for messages, and nothing may be saved under it.
            source.identity = Identity::of(&None);
        }
        let view = match part {
            Some((outer, part)) => self.commons.view_of_part(source, outer, part)?,
            None => self.commons.view(source)?,
        };
        if let Some(builder) = builder.filter(|_| view.is_one_whole_file()) {
            view.derived.table.get_or_init(|| Ok(builder.table));
        }
        self.files_known.fetch_add(view.parts.len() as u64, Relaxed);
        Ok(Document::of_view(Arc::new(view), Arc::clone(&self.commons)))
    }
}

/// A guess from the start of the text. Only the speed depends on it.
fn seems_to_have_words(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(1 << 20)];
    ["<w ", "<w>", ":w "].iter().any(|tag| start.contains(tag))
}

impl<'c> Task<'c> {
    /// About how many bytes of text it has. The stretches around the parts of a file count for nothing.
    pub(super) fn size(&self) -> u64 {
        let size_of = |path: &Path| path.metadata().map_or(0, |metadata| metadata.len());
        match &self.work {
            Work::Ready(Ok(document)) if document.view.parts.is_empty() => {
                document.file().as_deref().map_or(0, size_of)
            }
            Work::Ready(_) => 0,
            Work::Input(path) => size_of(path),
            Work::Part(outer, index, _) => size_of(&outer.parts[*index].path),
        }
    }

    pub fn documents(self) -> impl Iterator<Item = Result<Document>> + use<'c> {
        Walk::through(self.corpus, self.work, Texts::Open).map(|work| match work {
            Work::Ready(document) => document.map(|document| *document),
            Work::Input(_) | Work::Part(..) => unreachable!("this walk opens every file"),
        })
    }
}
