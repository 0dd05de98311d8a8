//! Finding and opening the files that the command is given.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::read::MultiGzDecoder;
use indicatif::ProgressBar;
use tei_fs_core::internal::{Document, File, SourceText};
use tei_fs_core::{Error, Options, Result};

use crate::report::Report;

/// The name under which standard input is reported. It lies in the current directory.
const STANDARD_INPUT: &str = "<stdin>";

/// How files are read.
pub struct Reading {
    pub options: Options,
    pub progress: ProgressBar,
}

/// The files under each directory, in the order of their names, and the other paths as they are.
pub fn list(paths: &[PathBuf]) -> Vec<Result<PathBuf>> {
    let is_xml = |path: &PathBuf| {
        [".xml", ".xml.gz"].iter().any(|end| path.to_string_lossy().to_lowercase().ends_with(end)) && !path.is_dir()
    };
    let under = |directory: &PathBuf| {
        let unreadable = |error: walkdir::Error| Error::from(std::io::Error::from(error)).in_file(&name(directory));
        let entries = walkdir::WalkDir::new(directory).sort_by_file_name().into_iter();
        let files = entries.map(|entry| entry.map(walkdir::DirEntry::into_path).map_err(unreadable));
        let mut files: Vec<_> = files.filter(|path| path.as_ref().map_or(true, is_xml)).collect();
        if files.is_empty() {
            files.push(Err(Error::from(std::io::Error::other("there is no .xml or .xml.gz file in this directory"))
                .in_file(&name(directory))));
        }
        files
    };
    paths.iter().flat_map(|path| if path.is_dir() { under(path) } else { vec![Ok(path.clone())] }).collect()
}

pub fn name(path: &Path) -> File {
    Some(if path == Path::new("-") { Path::new(STANDARD_INPUT) } else { path }.into())
}

pub fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |metadata| metadata.len())
}

impl Reading {
    /// The bytes of a file, decompressed if they are gzip's.
    pub fn bytes(&self, path: &Path) -> Result<Box<dyn Read>> {
        let open = || {
            let input: Box<dyn Read> =
                if path == Path::new("-") { Box::new(std::io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
            let (mut input, mut magic) = (self.progress.wrap_read(input), Vec::new());
            input.by_ref().take(2).read_to_end(&mut magic)?;
            let (is_gzip, whole) = (magic == [0x1F, 0x8B], Cursor::new(magic).chain(input));
            Ok(if is_gzip { Box::new(MultiGzDecoder::new(whole)) as Box<dyn Read> } else { Box::new(whole) })
        };
        open().map_err(|error: Error| error.in_file(&name(path)))
    }

    /// Reads and indexes a file, and lets the report quote from it.
    pub fn document(&self, path: &Path, report: &mut Report<'_>) -> Result<Document> {
        let (mut text, file) = (SourceText::default(), name(path));
        let outcome = text.read(self.bytes(path)?, usize::try_from(size(path)).unwrap_or(0));
        let text = Arc::new(text);
        report.quote_from(&file, Arc::clone(&text));
        outcome.map_err(|error| error.in_file(&file))?;
        Document::from_text(text, file, &self.options)
    }
}
