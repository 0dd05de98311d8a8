//! The files that a corpus starts from: those named or found, less those that another includes.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use foldhash::{HashMap, HashSet};

use crate::document::xml_files_under;
use crate::error::Result;
use crate::pointers::{Options, included_files};

#[derive(Clone)]
pub(super) struct Input {
    pub path: PathBuf,
    /// Whether it may have parts, which are then worth handing out to threads.
    pub may_include: bool,
}

/// For each file, those that it includes. All are named by their real paths.
type Includes = HashMap<PathBuf, Vec<PathBuf>>;

/// A file whose includes are to be looked up.
struct Includer {
    real: PathBuf,
    /// The path by which it was reached, against which its includes are resolved.
    path: PathBuf,
}

pub(super) fn inputs(paths: Vec<PathBuf>, options: &Options) -> Vec<Result<Input>> {
    let mut files: Vec<Result<PathBuf>> = Vec::new();
    for path in paths {
        if path.is_dir() {
            files.extend(xml_files_under(&path));
        } else {
            files.push(Ok(path));
        }
    }
    if files.len() < 2 || !options.applies_includes {
        let may_include = options.applies_includes;
        return files.into_iter().map(|path| path.map(|path| Input { path, may_include })).collect();
    }

    let reals: Vec<Option<PathBuf>> = files.iter().map(|path| path.as_ref().ok()?.canonicalize().ok()).collect();
    let mut includers = Vec::new();
    for (path, real) in files.iter().zip(&reals) {
        if let (Ok(path), Some(real)) = (path, real) {
            includers.push(Includer { real: real.clone(), path: path.clone() });
        }
    }
    let includes = includes_from(includers, options);
    let parts = parts_among(&reals, &includes);

    let mut inputs = Vec::new();
    for (index, (path, real)) in files.into_iter().zip(&reals).enumerate() {
        if !parts.contains(&index) {
            let may_include = real.as_ref().and_then(|real| includes.get(real)).is_some_and(|files| !files.is_empty());
            inputs.push(path.map(|path| Input { path, may_include }));
        }
    }
    inputs
}

/// The indices of the files that will be read as parts of others.
fn parts_among(reals: &[Option<PathBuf>], includes: &Includes) -> HashSet<usize> {
    let included: HashSet<&PathBuf> = includes.values().flatten().collect();
    let mut reached = HashSet::default();
    for root in reals.iter().flatten().filter(|real| !included.contains(real)) {
        reach_from(root, includes, &mut reached);
    }
    let mut parts = HashSet::default();
    for (index, real) in reals.iter().enumerate() {
        let Some(real) = real.as_ref().filter(|real| included.contains(real)) else { continue };
        if reached.contains(real) {
            parts.insert(index);
        } else {
            // Files in a loop all include each other. The first of them is read, so that the loop is reported.
            reach_from(real, includes, &mut reached);
        }
    }
    parts
}

/// Adds what a file includes, and what that includes in turn.
fn reach_from<'a>(start: &'a PathBuf, includes: &'a Includes, reached: &mut HashSet<&'a PathBuf>) {
    let mut unvisited = vec![start];
    while let Some(file) = unvisited.pop() {
        for other in includes.get(file).into_iter().flatten() {
            if reached.insert(other) {
                unvisited.push(other);
            }
        }
    }
}

/// What these files include, and what that includes in turn.
fn includes_from(mut includers: Vec<Includer>, options: &Options) -> Includes {
    let mut includes = Includes::default();
    while !includers.is_empty() {
        add_direct_includes(&includers, options, &mut includes);
        let found = includers.iter().flat_map(|includer| &includes[&includer.real]);
        let new: HashSet<&PathBuf> = found.filter(|&file| !includes.contains_key(file)).collect();
        includers = new.into_iter().map(|file| Includer { real: file.clone(), path: file.clone() }).collect();
    }
    includes
}

/// Looks into the files on every core, since each must be read to its end.
fn add_direct_includes(includers: &[Includer], options: &Options, includes: &mut Includes) {
    let look_into = |share: &[Includer]| -> Includes {
        share.iter().map(|includer| (includer.real.clone(), included_files(&includer.path, options))).collect()
    };
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    std::thread::scope(|scope| {
        let shares = includers.chunks(includers.len().div_ceil(cores));
        let threads: Vec<_> = shares.map(|share| scope.spawn(move || look_into(share))).collect();
        for thread in threads {
            includes.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
    });
}
