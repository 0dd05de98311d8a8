//! Writing a document back, in its own encoding.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::hash::Hasher;
use std::io::{BufWriter, ErrorKind, Write};
use std::path::Path;

use flate2::write::GzEncoder;

use super::read::Document;
use crate::error::{Error, Result};
use crate::file::Source;
use crate::xml::{ElementKey, declared_encoding};

/// How much text is encoded at a time.
const CHUNK: usize = 1 << 20;

impl Document {
    /// The current text, piece by piece.
    pub fn text(&self) -> impl Iterator<Item = &str> {
        self.source().pieces(ElementKey::default()).map(|piece| &piece.text[piece.range])
    }

    /// The text to be saved. What was given as text is saved in UTF-8, so it must not declare otherwise.
    fn text_to_save(&self) -> impl Iterator<Item = &str> {
        let mut pieces = self.text();
        let first = pieces.next().unwrap_or_default();
        let label = declared_encoding(first.trim_start_matches('\u{FEFF}').as_bytes())
            .filter(|label| !label.eq_ignore_ascii_case("UTF-8"));
        let misleads = |label: &String| {
            let is_ascii_compatible =
                encoding_rs::Encoding::for_label(label.as_bytes()).is_some_and(|scheme| scheme.is_ascii_compatible());
            self.source().text.was_given_as_text
                && !(is_ascii_compatible && self.text().all(|piece| piece.is_ascii() && !piece.contains(['\\', '~'])))
        };
        let offset = label.filter(misleads).and_then(|label| {
            let attribute = first.find("encoding")? + "encoding".len();
            first[attribute..].find(&label).map(|start| (attribute + start, label.len()))
        });
        let start =
            offset.map_or([first, "", ""], |(start, length)| [&first[..start], "UTF-8", &first[start + length..]]);
        start.into_iter().chain(pieces)
    }

    pub fn write_to(&self, mut writer: impl Write) -> Result<()> {
        let text = &self.source().text;
        let encoding = self.source().text.encoding;
        if !encoding.is_reversible() {
            let mut checksum = std::hash::DefaultHasher::new();
            checksum.write(&encoding.encode(text.as_str()));
            if checksum.finish() != text.checksum {
                return Err(Error::data(format!(
                    "saving in {} would change bytes that were not edited: convert the file to UTF-8",
                    encoding.name()
                )));
            }
            return Ok(writer.write_all(&encoding.encode(&self.text().collect::<String>()))?);
        }
        writer.write_all(&encoding.byte_order_mark())?;
        for mut piece in self.text_to_save() {
            while !piece.is_empty() {
                let (chunk, rest) = piece.split_at(piece.floor_char_boundary(CHUNK));
                writer.write_all(&encoding.encode(chunk))?;
                piece = rest;
            }
        }
        Ok(())
    }

    /// Saves to the file that was opened, unless that has changed since it was read or last saved.
    pub fn save(&self) -> Result<()> {
        let path = self.file().as_ref().ok_or_else(|| Error::data("the document comes from no file: use `save_as`"))?;
        let is_unchanged = match (Source::read(path), *self.last_saved.lock()) {
            (Ok(now), Some(saved)) => hash_of([now.as_str()]) == saved,
            (Ok(now), None) => now.as_str() == self.source().text.as_str(),
            (Err(error), _) => error.io_error_kind() == Some(ErrorKind::NotFound),
        };
        if !is_unchanged {
            let message = "the file has changed since it was read: open it again, or overwrite it with `save_as`";
            return Err(Error::from(std::io::Error::other(message)).in_file(self.file()));
        }
        self.save_as(path)
    }

    /// Writes a new file beside `path` and then renames it, so that a failure leaves the old one.
    pub fn save_as(&self, path: &Path) -> Result<()> {
        // A symbolic link stays a link.
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let is_own_file =
            self.file().as_deref().is_some_and(|own| own == path || own.canonicalize().is_ok_and(|own| own == real));
        let compresses = if is_own_file {
            self.source().text.is_gzip
        } else {
            path.extension().is_some_and(|extension| extension == "gz")
        };
        self.write_file(&real, compresses).map_err(|error| error.in_file(&Some(path.into())))?;
        if is_own_file {
            *self.last_saved.lock() = Some(hash_of(self.text()));
        }
        Ok(())
    }

    fn write_file(&self, path: &Path, compresses: bool) -> Result<()> {
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(std::io::Error::new(ErrorKind::PermissionDenied, "the file is read-only").into());
        }
        let directory = path.parent().unwrap_or(Path::new("")).join(".");
        // Made as any new file is, since a temporary file's own permissions are narrower.
        let file =
            tempfile::Builder::new().prefix(".tei-fs-").make_in(&directory, |path| std::fs::File::create_new(path))?;
        if let Some(old) = &old {
            #[cfg(unix)]
            keep_owner(file.as_file(), old);
            file.as_file().set_permissions(old.permissions())?;
        }
        let mut writer = BufWriter::new(file.as_file());
        if compresses {
            let mut encoder = BufWriter::new(GzEncoder::new(&mut writer, flate2::Compression::default()));
            self.write_to(&mut encoder)?;
            encoder.into_inner().map_err(|failure| failure.into_error())?.finish()?;
        } else {
            self.write_to(&mut writer)?;
        }
        writer.into_inner().map_err(|failure| failure.into_error())?.sync_all()?;
        file.persist(path).map_err(|failure| failure.error)?;
        // The new name survives a crash only once the directory is on disk. Not every system can sync one.
        match std::fs::File::open(&directory).map(|directory| directory.sync_all()) {
            Ok(Err(error)) if !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
                Err(error.into())
            }
            _ => Ok(()),
        }
    }
}

/// The same however the text is cut into pieces.
fn hash_of<'a>(pieces: impl IntoIterator<Item = &'a str>) -> u64 {
    let mut hasher = std::hash::DefaultHasher::new();
    pieces.into_iter().for_each(|piece| hasher.write(piece.as_bytes()));
    hasher.finish()
}

/// Only a privileged user may give a file away. Anyone else keeps at least its group, if a member.
#[cfg(unix)]
fn keep_owner(file: &std::fs::File, old: &std::fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}
