//! Rewriting a pointer that is copied into another file, so that it keeps its target.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::address::Address;
use crate::value::Name;

const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b'#').add(b'?').add(b':');

/// Where a pointer is written. The paths have no symbolic links.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Viewpoint {
    pub file: Option<Arc<Path>>,
    /// The file that includes it, at whatever remove, or else the file itself. They share their ids.
    pub document: Option<Arc<Path>>,
}

fn without_dots(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir && clean.parent().is_some() {
            clean.pop();
        } else {
            clean.push(component);
        }
    }
    clean
}

/// The address of a file as one in `directory` would write it.
pub(crate) fn relative_address(file: &Path, directory: &Path) -> String {
    let path = pathdiff::diff_paths(file, directory).unwrap_or_else(|| file.to_owned());
    let segment = |part: &std::ffi::OsStr| utf8_percent_encode(&part.to_string_lossy(), ESCAPED).to_string();
    path.iter().map(segment).collect::<Vec<_>>().join("/").replace("//", "/")
}

impl Viewpoint {
    /// How a pointer from `origin` has to be written here. `None` if it can stay as it is.
    pub(super) fn rewrite(&self, address: &Address, origin: &Self) -> Option<Name> {
        if origin == self {
            return None;
        }
        let fragment = |id: &str| if id.is_empty() { String::new() } else { format!("#{id}") };
        let (target, id) = match address {
            Address::Url(url, id) => return Some(format!("{url}{}", fragment(id)).into()),
            Address::Here(_) | Address::Bare(_) if origin.document == self.document => return None,
            Address::Here(id) | Address::Bare(id) => (origin.file.as_deref()?.to_owned(), id),
            Address::File(path, id) => (without_dots(&origin.file.as_deref()?.with_file_name(path)), id),
        };
        let file = match self.file.as_deref() {
            Some(own) if own == target && !id.is_empty() => String::new(),
            own => relative_address(&target, own.and_then(Path::parent).unwrap_or(Path::new(""))),
        };
        Some(format!("{file}{}", fragment(id)).into())
    }
}
