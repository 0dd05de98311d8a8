//! One indexed file.

use std::hash::BuildHasher;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use super::edits::{Edits, Piece};
use super::index::Index;
use super::table_builder::TableBuilder;
use crate::error::Result;
use crate::limits::Limits;
use crate::place::File;
use crate::xml::{ElementKey, Scope, SourceText, XmlSettings};

/// The text of a file as it was read, its index, and the edits that have been made since.
#[derive(Clone)]
pub(crate) struct Source {
    pub text: Arc<SourceText>,
    pub file: File,
    pub limits: Limits,
    pub index: Arc<Index>,
    pub identity: Identity,
    pub edits: Edits,
    fingerprint: OnceLock<u64>,
    line_end: OnceLock<&'static str>,
}

/// What tells one input from another, also if a file is loaded twice.
#[derive(Clone)]
pub(crate) struct Identity {
    serial: u64,
    absolute_path: Option<PathBuf>,
    real_path: OnceLock<Option<PathBuf>>,
    key: OnceLock<u64>,
}

impl Identity {
    pub fn of(file: &File) -> Self {
        static INPUTS: AtomicU64 = AtomicU64::new(0);
        Self {
            serial: INPUTS.fetch_add(1, Ordering::Relaxed),
            absolute_path: file.as_ref().and_then(|file| std::path::absolute(file).ok()),
            real_path: OnceLock::new(),
            key: OnceLock::new(),
        }
    }

    /// The file's path from the directory that was current when it was opened.
    pub fn absolute_path(&self) -> Option<&Path> {
        self.absolute_path.as_deref()
    }

    /// A path to the file that was opened as `file`. It is that one, unless the current directory has changed.
    pub fn current_name(&self, file: &File) -> File {
        let now = std::path::absolute(file.as_deref()?).ok();
        match self.absolute_path() {
            Some(opened) if now.as_deref() != Some(opened) => Some(opened.into()),
            _ => file.clone(),
        }
    }

    /// The file's path with no symbolic links.
    pub fn path(&self) -> Option<&Path> {
        self.real_path.get_or_init(|| self.absolute_path()?.canonicalize().ok()).as_deref()
    }

    /// A number that two inputs share only if they are one file.
    pub fn key(&self) -> u64 {
        *self.key.get_or_init(|| {
            self.path().map_or(self.serial, |path| foldhash::quality::FixedState::default().hash_one(path))
        })
    }
}

impl Source {
    pub fn read(path: &Path) -> Result<Arc<SourceText>> {
        let mut text = SourceText::default();
        text.read_file(path).map_err(|error| error.in_file(&Some(path.into())))?;
        Ok(Arc::new(text))
    }

    pub fn open(path: &Path, settings: &XmlSettings) -> Result<Self> {
        Self::new(Self::read(path)?, Some(path.into()), settings, None)
    }

    /// Indexes a text, and in the same pass fills `table`.
    pub fn new(
        text: Arc<SourceText>,
        file: File,
        settings: &XmlSettings,
        table: Option<&mut TableBuilder>,
    ) -> Result<Self> {
        let index = Arc::new(Index::of(&text, &file, settings, table).map_err(|error| error.in_file(&file))?);
        Ok(Self {
            index,
            identity: Identity::of(&file),
            limits: settings.limits,
            text,
            file,
            edits: Edits::default(),
            fingerprint: OnceLock::new(),
            line_end: OnceLock::new(),
        })
    }

    /// The length and the checksum of the text as it was read, which are the same in every process.
    #[inline]
    pub fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let bytes = self.text.as_str().as_bytes();
            let mut crc = flate2::Crc::new();
            crc.update(bytes);
            (bytes.len() as u64) << u32::BITS | u64::from(crc.sum())
        })
    }

    /// What ends the first line.
    pub fn line_end(&self) -> &'static str {
        self.line_end.get_or_init(|| {
            let bytes = self.text.as_str().as_bytes();
            match memchr::memchr2(b'\r', b'\n', bytes).map(|offset| &bytes[offset..]) {
                Some([b'\r', b'\n', ..]) => "\r\n",
                Some([b'\r', ..]) => "\r",
                _ => "\n",
            }
        })
    }

    /// The base address and the prefixes that an element inherits.
    pub fn scope_around(&self, key: ElementKey) -> Arc<Scope> {
        self.edits.scopes.get(&key).map_or_else(|| self.index.scope_around(key), Arc::clone)
    }

    /// The current text from an element on, or all of it.
    pub fn pieces(&self, from: ElementKey) -> impl Iterator<Item = Piece<'_>> {
        self.edits.pieces(self.text.as_str(), from)
    }

    /// The outermost structures among these keys.
    pub fn structures(&self, keys: Range<ElementKey>) -> impl Iterator<Item = ElementKey> {
        let all = &self.index.structures;
        let first = all.partition_point(|&key| key < keys.start);
        let end = all.partition_point(|&key| key < keys.end);
        let mut written = all[first..end].iter().peekable();
        let mut added = self.edits.structures.range(keys).peekable();
        // Both lists are sorted, so the earlier of their heads comes next.
        let next = move || match (written.peek(), added.peek()) {
            (Some(next_written), Some(next_added)) if next_added < next_written => added.next(),
            (Some(_), _) => written.next(),
            (None, _) => added.next(),
        };
        std::iter::from_fn(next).copied().filter(|&key| !self.edits.has_removed(key))
    }

    /// `false` only if no structure lies directly in an element that is no library. Most texts keep all theirs
    /// in libraries.
    pub fn may_hold_structures(&self, key: ElementKey) -> bool {
        let has_added_loose_one = self.edits.structures.len() > self.edits.entries.len();
        self.index.has_loose_structures || has_added_loose_one || self.index.is_in_library(key)
    }

    /// The `fsDecl` and `fsdLink` elements.
    pub fn declarations(&self) -> impl Iterator<Item = ElementKey> {
        let all = self.index.declarations.iter().chain(&self.edits.declarations);
        all.copied().filter(|&key| !self.edits.has_removed(key))
    }

    /// The elements and units that have, or had, this id.
    pub fn candidates(&self, id: &str) -> Vec<ElementKey> {
        let mut keys: Vec<ElementKey> = self.index.keys(id).collect();
        if let Some(edited) = self.edits.ids.get(id) {
            keys.extend(edited);
        }
        keys.sort_unstable();
        keys.dedup();
        keys.retain(|&key| !self.edits.has_removed(key));
        keys
    }

    pub fn id_hash(id: &str) -> u64 {
        Index::hash(id)
    }
}
