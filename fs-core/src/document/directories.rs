//! The files that a directory stands for.

use std::io;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use walkdir::{DirEntry, WalkDir};

use crate::error::{Error, Result};

fn is_xml(path: &Path) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    name.ends_with(".xml") || name.ends_with(".xml.gz")
}

/// Whether a walk may ignore this: a link to a folder above, or a broken link to a file that is no XML.
fn is_harmless(error: &walkdir::Error) -> bool {
    let is_broken_link = |path: &Path| path.is_symlink() && !path.exists();
    let is_other_file = |path: &Path| path.extension().is_some() && !is_xml(path);
    error.loop_ancestor().is_some() || error.path().is_some_and(|path| is_broken_link(path) && is_other_file(path))
}

/// Every `.xml` and `.xml.gz` file under a directory, in the order of their names. Symbolic links are
/// followed, and a file that several of them lead to is listed once. What has a name that starts with a
/// dot is passed over.
pub(crate) fn xml_files_under(directory: &Path) -> Vec<Result<PathBuf>> {
    let mut seen = HashSet::default();
    let is_wanted = |entry: &DirEntry| {
        let is_hidden = entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        if is_hidden || !(entry.file_type().is_dir() || is_xml(entry.path())) {
            return false;
        }
        match entry.path().canonicalize() {
            Ok(real) => seen.insert(real),
            Err(_) => true,
        }
    };
    let mut files = Vec::new();
    for entry in WalkDir::new(directory).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_wanted) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {}
            Ok(entry) => files.push(Ok(entry.into_path())),
            Err(error) if is_harmless(&error) => {}
            Err(error) => {
                let file = Some(error.path().unwrap_or(directory).into());
                files.push(Err(Error::from(io::Error::from(error)).in_file(&file)));
            }
        }
    }
    if files.is_empty() {
        let error = io::Error::other("there is no .xml or .xml.gz file in this directory");
        files.push(Err(Error::from(error).in_file(&Some(directory.into()))));
    }
    files
}
