//! A corpus: its files and their parts, as documents or as tasks for threads.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::inputs::{Input, inputs};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::file::{Source, TableBuilder};
use crate::place::{File, Place};
use crate::pointers::{self, At, FileCache, Options, Part, Run, View};
use crate::xml::{Excerpt, SourceText};

/// The name under which standard input is reported. It lies in the current directory.
const STANDARD_INPUT: &str = "<stdin>";

pub struct Corpus {
    run: Arc<Run>,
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

enum Work {
    Ready(Result<Box<Document>>),
    Input(PathBuf),
    /// The part with this index.
    Part(Arc<View>, usize, Arc<Applications>),
}

/// How often each `xi:include` of a part has been applied for one input.
#[derive(Default)]
struct Applications {
    counts: Mutex<pointers::Applications>,
    is_refused: AtomicBool,
}

/// Goes through a file's stretches and the parts between them, at any depth.
struct Walk<'c> {
    corpus: &'c Corpus,
    /// Each open file, with the number of its stretches and parts that have been passed.
    open: Vec<(Document, usize)>,
    applications: Arc<Applications>,
    /// Whether a part that is a single text is left unopened, as work for another thread.
    defers_texts: bool,
}

impl Corpus {
    /// Fails if a library cannot be read, or if not one of the files is there.
    pub fn open(paths: Vec<PathBuf>, options: &Options) -> Result<Self> {
        let run = Run::new(options)?;
        let inputs = inputs(paths, options);
        if let [Ok(Input { path, .. })] = &inputs[..]
            && path != Path::new("-")
        {
            path.metadata().map_err(|error| Error::from(error).in_file(&Some(path.as_path().into())))?;
        }
        Ok(Self::new(run, inputs, (0, None)))
    }

    fn new(run: Arc<Run>, inputs: Vec<Result<Input>>, bounds: Bounds) -> Self {
        Self {
            run,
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
        Self::new(Arc::clone(&self.run), self.inputs[inputs].to_vec(), bounds)
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub fn within(&self, bounds: Bounds) -> Self {
        self.share(0..self.inputs.len(), bounds)
    }

    pub fn options(&self) -> &Options {
        self.run.options()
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
    fn work_for(&self, input: &Result<Input>) -> impl Iterator<Item = Work> + use<'_> {
        let (first, rest) = match input {
            Err(error) => Walk::start(self, Work::Ready(Err(error.clone())), false),
            Ok(Input { path, may_include: false }) => {
                (Some(Work::Input(path.clone())), Walk::new(self, Arc::default(), true))
            }
            Ok(Input { path, .. }) => Walk::start(self, Work::Input(path.clone()), true),
        };
        first.into_iter().chain(rest)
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
        let read = || {
            let mut text = SourceText::default();
            // After a fault it holds the text up to there, which is what an error about that quotes.
            let _ = text.read_file(path);
            Ok(text)
        };
        // Anything else, such as a pipe, might wait for ever.
        path.is_file().then(|| self.quoted.get_or_read(path.to_owned(), path, read).ok())??.excerpt(place.position)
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
        outcome.clone().map_err(|error| error.in_file(&file)).map(|()| (Arc::clone(text), file))
    }

    fn document(&self, path: &Path, part: Option<(&Arc<View>, &Part)>) -> Result<Document> {
        self.files_opened.fetch_add(1, Relaxed);
        let (text, file) = self.text_of(path)?;
        // Words are listed in the pass that indexes the text. A file with none, such as a lexicon, is
        // indexed sooner without a table.
        let head = &text.as_str()[..text.as_str().floor_char_boundary(1 << 20)];
        let mut builder =
            ["<w ", "<w>", ":w "].iter().any(|start| head.contains(start)).then(|| TableBuilder::for_text(&text));
        let source = Source::new(Arc::clone(&text), file, self.run.xml_settings(), builder.as_mut())?;
        let view = match part {
            Some((outer, part)) => self.run.view_of_part(source, outer, part)?,
            None => self.run.view(source)?,
        };
        if let Some(builder) = builder.filter(|_| view.is_one_whole_file()) {
            view.derived.table.get_or_init(|| Ok(builder.table));
        }
        self.files_known.fetch_add(view.parts.len() as u64, Relaxed);
        Ok(Document::of_view(Arc::new(view), Arc::clone(&self.run)))
    }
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
        let (first, rest) = Walk::start(self.corpus, self.work, false);
        first.into_iter().chain(rest).filter_map(|work| {
            if let Work::Ready(document) = work { Some(document.map(|document| *document)) } else { None }
        })
    }
}

impl<'c> Walk<'c> {
    fn new(corpus: &'c Corpus, applications: Arc<Applications>, defers_texts: bool) -> Self {
        Self { corpus, open: Vec::new(), applications, defers_texts }
    }

    /// Opens what is to be opened. Gives what comes first, and the walk through the rest.
    fn start(corpus: &'c Corpus, work: Work, defers_texts: bool) -> (Option<Work>, Self) {
        let (opened, applications) = match work {
            ready @ Work::Ready(_) => return (Some(ready), Self::new(corpus, Arc::default(), defers_texts)),
            Work::Input(path) => (corpus.document(&path, None), Arc::default()),
            Work::Part(_, _, applications) if applications.is_refused.load(Relaxed) => {
                return (None, Self::new(corpus, applications, defers_texts));
            }
            Work::Part(outer, index, applications) => {
                (corpus.document(&outer.parts[index].path, Some((&outer, &outer.parts[index]))), applications)
            }
        };
        let mut walk = Self::new(corpus, applications, defers_texts);
        (walk.enter(opened), walk)
    }

    fn enter(&mut self, opened: Result<Document>) -> Option<Work> {
        match opened {
            Ok(document) => {
                self.open.push((document, 0));
                None
            }
            Err(error) => Some(Work::Ready(Err(error))),
        }
    }

    fn count_application(&self, view: &View, At { member, key }: At) -> Result<()> {
        let mut counts = self.applications.counts.lock().unwrap_or_else(PoisonError::into_inner);
        counts
            .count(&view.members[member].source, key)
            .inspect_err(|_| self.applications.is_refused.store(true, Relaxed))
    }
}

impl Iterator for Walk<'_> {
    type Item = Work;

    fn next(&mut self) -> Option<Work> {
        while !self.applications.is_refused.load(Relaxed) {
            let (document, passed) = self.open.last_mut()?;
            let step = std::mem::replace(passed, *passed + 1);
            let view = Arc::clone(&document.view);
            let index = step / 2;
            let is_last = step == view.parts.len() * 2;
            if step % 2 == 0 {
                let mut stretch = if is_last { self.open.pop()?.0 } else { document.clone() };
                stretch.stretch = Some(index);
                if index == 0 || view.table().map_or(true, |table| !stretch.rows_in(table).is_empty()) {
                    return Some(Work::Ready(Ok(Box::new(stretch))));
                }
                continue;
            }
            let part = &view.parts[index];
            if let Err(error) = self.count_application(&view, part.include) {
                return Some(Work::Ready(Err(error)));
            }
            if self.defers_texts && !part.is_corpus {
                return Some(Work::Part(Arc::clone(&view), index, Arc::clone(&self.applications)));
            }
            if let Some(failure) = self.enter(self.corpus.document(&part.path, Some((&view, part)))) {
                return Some(failure);
            }
        }
        None
    }
}
