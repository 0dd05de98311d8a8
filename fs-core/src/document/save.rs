//! Writing a document back, in its own encoding.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::collections::BTreeMap;
use std::hash::Hasher;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use flate2::write::GzEncoder;
use foldhash::HashMap;

use super::changes::{Change, changes_in, merged};
use super::read::Document;
use super::whole_file::replace_file;
use crate::error::{Error, Result};
use crate::file::Source;
use crate::xml::{ElementKey, declared_encoding};

/// How much text is encoded at a time.
const CHUNK: usize = 1 << 20;

type ChangesByStretch = BTreeMap<usize, Vec<Change>>;

/// What a document knows of earlier saves.
#[derive(Default)]
pub(super) struct LastSaved {
    own: Mutex<OwnSave>,
    /// The stretches of a file are clones of one document, and so they share this. For each file that
    /// they were saved to, it has the changes of each.
    of_stretches: Arc<Mutex<HashMap<PathBuf, ChangesByStretch>>>,
}

/// A document's last save to its own file.
#[derive(Clone, Default)]
struct OwnSave {
    /// The file that has become its own, if it was read from none.
    adopted: Option<PathBuf>,
    /// The hash of the text.
    hash: Option<u64>,
    /// For a stretch, its own changes.
    changes: Vec<Change>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Clone for LastSaved {
    fn clone(&self) -> Self {
        Self { own: Mutex::new(lock(&self.own).clone()), of_stretches: Arc::clone(&self.of_stretches) }
    }
}

/// What saving does to a file that has changed since the document read or wrote it.
#[derive(Clone, Copy, PartialEq)]
enum IfChanged {
    Refuse,
    Overwrite,
}

impl Document {
    /// The current text, piece by piece.
    pub fn text(&self) -> impl Iterator<Item = &str> {
        self.source().pieces(ElementKey::default()).map(|piece| &piece.text[piece.range])
    }

    /// What was given as text is saved in UTF-8, so it must not declare otherwise.
    fn with_true_declaration<'a>(&self, mut pieces: Vec<&'a str>) -> Vec<&'a str> {
        let Some(&first) = pieces.first().filter(|_| self.source().text.was_given_as_text) else { return pieces };
        let Some(label) = declared_encoding(first.trim_start_matches('\u{FEFF}').as_bytes()) else { return pieces };
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes());
        // Shift_JIS reads these two bytes as other signs.
        let is_plain_ascii = |piece: &&str| piece.is_ascii() && !piece.contains(['\\', '~']);
        let is_true = label.eq_ignore_ascii_case("UTF-8")
            || (encoding.is_some_and(encoding_rs::Encoding::is_ascii_compatible) && pieces.iter().all(is_plain_ascii));
        let attribute = first.find("encoding").map_or(0, |start| start + "encoding".len());
        if let Some(start) = first[attribute..].find(&label).filter(|_| !is_true) {
            let start = attribute + start;
            pieces.splice(..1, [&first[..start], "UTF-8", &first[start + label.len()..]]);
        }
        pieces
    }

    pub fn write_to(&self, mut writer: impl Write) -> Result<()> {
        self.encode(&self.with_true_declaration(self.text().collect()), &mut writer)
    }

    fn encode(&self, pieces: &[&str], writer: &mut dyn Write) -> Result<()> {
        let text = &self.source().text;
        let encoding = text.encoding;
        if !encoding.is_reversible() {
            let mut checksum = std::hash::DefaultHasher::new();
            checksum.write(&encoding.encode(text.as_str()));
            if checksum.finish() != text.checksum {
                return Err(Error::data(format!(
                    "saving in {} would change bytes that were not edited: convert the file to UTF-8",
                    encoding.name()
                )));
            }
            return Ok(writer.write_all(&encoding.encode(&pieces.concat()))?);
        }
        writer.write_all(&encoding.byte_order_mark())?;
        for mut piece in pieces.iter().copied() {
            while !piece.is_empty() {
                let (chunk, rest) = piece.split_at(piece.floor_char_boundary(CHUNK));
                writer.write_all(&encoding.encode(chunk))?;
                piece = rest;
            }
        }
        Ok(())
    }

    /// Saves to the document's own file, unless that has changed since it was read or last saved.
    pub fn save(&self) -> Result<()> {
        let opened = self.source().identity.absolute_path().map(Path::to_owned);
        let Some(path) = opened.or_else(|| lock(&self.last_saved.own).adopted.clone()) else {
            return Err(Error::data("the document comes from no file: use `save_as`"));
        };
        let name = self.file().clone().or(Some(path.as_path().into()));
        self.save_to(&path, IfChanged::Refuse).map_err(|error| error.in_file(&name))
    }

    pub fn save_as(&self, path: &Path) -> Result<()> {
        self.save_to(path, IfChanged::Overwrite).map_err(|error| error.in_file(&Some(path.into())))
    }

    fn save_to(&self, path: &Path, if_changed: IfChanged) -> Result<()> {
        let path = real_path(path)?;
        let opened = self.source().identity.absolute_path();
        let was_opened = opened.is_some_and(|opened| real_path(opened).is_ok_and(|opened| opened == path));
        // Both stay locked, so that stretches on several threads save one after another.
        let mut of_stretches = lock(&self.last_saved.of_stretches);
        let mut own = lock(&self.last_saved.own);
        let stretch = self.stretch.filter(|_| !self.view.parts.is_empty());
        let by_stretch = of_stretches.get(&path).into_iter().flatten();
        let others: Vec<&Change> =
            by_stretch.filter(|&(&other, _)| Some(other) != stretch).flat_map(|(_, changes)| changes).collect();

        if if_changed == IfChanged::Refuse {
            let expected = match own.hash {
                Some(hash) if others.is_empty() => hash,
                _ => hash_of(&self.merge(&own.changes, &others)?),
            };
            refuse_other_text(&path, expected)?;
        }
        let changes = if stretch.is_some() { changes_in(self.source()) } else { Vec::new() };
        let pieces = if others.is_empty() { self.text().collect() } else { self.merge(&changes, &others)? };
        let pieces = self.with_true_declaration(pieces);
        let has_gzip_name = path.extension().is_some_and(|extension| extension == "gz");
        let is_gzip = if was_opened { self.source().text.is_gzip } else { has_gzip_name };
        replace_file(&path, |file| if is_gzip { self.compress(&pieces, file) } else { self.encode(&pieces, file) })?;

        if was_opened || opened.is_none() {
            let adopted = opened.is_none().then(|| path.clone());
            *own = OwnSave { adopted, hash: Some(hash_of(&pieces)), changes: changes.clone() };
        }
        if let Some(stretch) = stretch {
            of_stretches.entry(path).or_default().insert(stretch, changes);
        }
        Ok(())
    }

    /// The text with a stretch's own changes, and those that the other stretches have saved.
    fn merge<'a>(&'a self, own: &'a [Change], others: &[&'a Change]) -> Result<Vec<&'a str>> {
        let text = &self.source().text;
        merged(text.as_str(), own.iter().chain(others.iter().copied())).map_err(|offset| {
            let message = "another document of this file has saved a different edit here: open the corpus again";
            Error::data(message).at(text.position(offset))
        })
    }

    fn compress(&self, pieces: &[&str], file: &mut dyn Write) -> Result<()> {
        let mut encoder = BufWriter::new(GzEncoder::new(file, flate2::Compression::default()));
        self.encode(pieces, &mut encoder)?;
        encoder.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        Ok(())
    }
}

/// The path with no symbolic links, so that a link stays a link. The file need not be there yet.
fn real_path(path: &Path) -> io::Result<PathBuf> {
    if let Ok(real) = path.canonicalize() {
        return Ok(real);
    }
    let absolute = std::path::absolute(path)?;
    match (absolute.parent(), absolute.file_name()) {
        (Some(directory), Some(name)) => Ok(directory.canonicalize()?.join(name)),
        _ => Ok(absolute),
    }
}

/// Fails unless the file has the text with this hash, or is gone.
fn refuse_other_text(path: &Path, expected: u64) -> Result<()> {
    let is_unchanged = match Source::read(path) {
        Ok(now) => hash_of(&[now.as_str()]) == expected,
        Err(error) => error.io_error_kind() == Some(ErrorKind::NotFound),
    };
    if is_unchanged {
        return Ok(());
    }
    let message = "the file has changed since it was read: open it again, or overwrite it with `save_as`";
    Err(io::Error::other(message).into())
}

/// It is the same however the text is cut into pieces, and with a byte order mark or without.
fn hash_of(pieces: &[&str]) -> u64 {
    let mut hasher = std::hash::DefaultHasher::new();
    for (index, piece) in pieces.iter().enumerate() {
        let piece = if index == 0 { piece.trim_start_matches('\u{FEFF}') } else { piece };
        hasher.write(piece.as_bytes());
    }
    hasher.finish()
}
