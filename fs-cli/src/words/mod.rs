//! The formats of words.

pub mod cells;
pub mod columns;
pub mod concordance;
pub mod conllu;
pub mod delimited;
pub mod html;
pub mod json;
pub mod spool;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use foldhash::HashMap;
use tei_fs::corpus::{Word, Words};
use tei_fs::{Analysis, Document, Error, Result, Validator, Value};

use crate::batch::Sink;

/// Bounds the memory of each cache.
const MOST_REMEMBERED: usize = 1 << 15;

/// The structures of those analyses that can be read.
pub fn readable(analyses: &[Analysis]) -> impl Iterator<Item = &Value> + Clone {
    analyses.iter().filter_map(|analysis| analysis.value().ok())
}

/// What has been made of a word's analyses, so that a tag is formatted once however many words have it.
#[derive(Default)]
pub struct TagCache<T> {
    single: HashMap<u64, T>,
    others: HashMap<Vec<u64>, T>,
    /// For analyses that no other word has.
    last: T,
}

impl<T> TagCache<T> {
    #[inline]
    pub fn get(&mut self, analyses: &[Analysis], make: impl FnOnce() -> T) -> &T {
        if self.single.len() + self.others.len() >= MOST_REMEMBERED {
            (self.single, self.others) = Default::default();
        }
        if let [only] = analyses
            && let Some(key) = only.key()
        {
            return self.single.entry(key).or_insert_with(make);
        }
        match analyses.iter().map(Analysis::key).collect() {
            Some(keys) => self.others.entry(keys).or_insert_with(make),
            None => {
                self.last = make();
                &self.last
            }
        }
    }
}

/// The name of the file that the last word was in, as text.
#[derive(Default)]
pub struct FileName(PathBuf, String);

impl FileName {
    #[inline]
    pub fn of(&mut self, file: Option<&Path>) -> &str {
        let file = file.unwrap_or(Path::new(""));
        if self.0.as_os_str() != file.as_os_str() {
            *self = Self(file.into(), file.display().to_string());
        }
        &self.1
    }
}

/// Gives words the analyses that are to be shown, and reports the faulty ones.
pub struct Analyser {
    validator: Option<Validator>,
    completes: bool,
    has_seen_words: AtomicBool,
    has_seen_fsd: AtomicBool,
}

pub struct AnalysedWords<'a, 'd> {
    analyser: &'a Analyser,
    words: Words<'d>,
    is_first: bool,
    /// Those of the last word.
    pub faults: Vec<Error>,
}

impl Analyser {
    /// Without `completes`, a validator only finds faults. `has_fsd` says that it has a declaration of its own.
    pub fn new(validator: Option<Validator>, completes: bool, has_fsd: bool) -> Self {
        let has_seen_fsd = AtomicBool::new(!completes || has_fsd);
        Self { validator, completes, has_seen_words: AtomicBool::new(false), has_seen_fsd }
    }

    pub fn words<'d>(&self, document: &'d Document) -> AnalysedWords<'_, 'd> {
        if !self.has_seen_fsd.load(Relaxed) && document.fsd().is_ok_and(|fsd| !fsd.is_empty()) {
            self.has_seen_fsd.store(true, Relaxed);
        }
        AnalysedWords { analyser: self, words: document.words(), is_first: true, faults: Vec::new() }
    }

    pub fn has_seen_words(&self) -> bool {
        self.has_seen_words.load(Relaxed)
    }

    /// Why there was nothing to do, if so.
    pub fn notes(&self, elements: &[String]) -> Option<String> {
        match elements.first() {
            _ if self.has_seen_words() => (!self.has_seen_fsd.load(Relaxed)).then(|| "note: there is no FSD, so nothing was completed: name one with --fsd".into()),
            Some(name) => Some(format!("note: the input has no element `{name}`")),
            None => Some("note: the input has no `w`, no `pc` and no annotated element: name the element of its words with --element".into()),
        }
    }
}

impl<'d> AnalysedWords<'_, 'd> {
    /// The next word, whose faults are reported. An invalid analysis stays as it is written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(&mut self, sink: &mut Sink<'_>) -> Result<Option<Word<'d>>> {
        let Some(word) = self.words.next() else { return Ok(None) };
        self.faults.clear();
        if self.is_first || self.analyser.validator.is_some() || word.analyses().iter().any(Analysis::is_faulty) {
            return self.analysed(word, sink).map(Some);
        }
        Ok(Some(word))
    }

    #[inline(never)]
    fn analysed(&mut self, word: Word<'d>, sink: &mut Sink<'_>) -> Result<Word<'d>> {
        if std::mem::take(&mut self.is_first) {
            self.analyser.has_seen_words.store(true, Relaxed);
        }
        let completed =
            self.analyser.validator.as_ref().map(|validator| word.clone().completed(validator)).transpose()?;
        self.faults.extend(
            completed
                .as_ref()
                .unwrap_or(&word)
                .analyses()
                .iter()
                .filter_map(|analysis| analysis.value().err())
                .cloned(),
        );
        self.faults.iter().for_each(|fault| sink.error(fault.clone()));
        Ok(completed.filter(|_| self.analyser.completes && self.faults.is_empty()).unwrap_or(word))
    }

    pub fn finish(self, sink: &mut Sink<'_>) {
        sink.warnings(self.words.warnings());
    }
}

/// One format of `words`.
pub trait WordWriter {
    fn document(&mut self, document: &Document, analyser: &Analyser, sink: &mut Sink<'_>) -> Result<()>;
}

/// Calls `write` for each word, for a format that has a line for each.
#[inline]
pub fn each_word<'d>(
    document: &'d Document,
    analyser: &Analyser,
    sink: &mut Sink<'_>,
    mut write: impl FnMut(Word<'d>, &[Error], &mut Sink<'_>),
) -> Result<()> {
    let mut words = analyser.words(document);
    while sink.goes_on()
        && let Some(word) = words.next(sink)?
    {
        write(word, &words.faults, sink);
    }
    words.finish(sink);
    Ok(())
}
