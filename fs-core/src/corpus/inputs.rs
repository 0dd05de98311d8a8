//! The files that a corpus starts from: those named or found, less those that another includes.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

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

pub(super) fn inputs(paths: Vec<PathBuf>, options: &Options) -> Vec<Result<Input>> {
    let files: Vec<Result<PathBuf>> = paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { xml_files_under(&path) } else { vec![Ok(path)] })
        .collect();
    if files.len() < 2 || !options.applies_includes {
        let may_include = options.applies_includes;
        return files.into_iter().map(|path| path.map(|path| Input { path, may_include })).collect();
    }
    let reals: Vec<Option<PathBuf>> = files.iter().map(|path| path.as_ref().ok()?.canonicalize().ok()).collect();
    let named = files.iter().zip(&reals).filter_map(|(path, real)| Some((real.clone()?, path.as_ref().ok()?.clone())));
    let includes = includes_from(named.collect(), options);

    // Files in a loop all include each other. The first of them is read, so that the loop is reported.
    let included: HashSet<&PathBuf> = includes.values().flatten().collect();
    let mut reached = HashSet::default();
    let mut is_read = vec![true; files.len()];
    for takes_included in [false, true] {
        for (index, real) in reals.iter().enumerate().filter_map(|(index, real)| Some((index, real.as_ref()?))) {
            if included.contains(real) != takes_included {
                continue;
            }
            is_read[index] = !(takes_included && reached.contains(real));
            let mut stack = vec![real];
            while let Some(file) = stack.pop() {
                stack.extend(includes.get(file).into_iter().flatten().filter(|&other| reached.insert(other)));
            }
        }
    }
    let may_include = |real: &Option<PathBuf>| {
        real.as_ref().and_then(|real| includes.get(real)).is_some_and(|files| !files.is_empty())
    };
    let kept = files.into_iter().zip(&reals).zip(is_read).filter(|&(_, is_read)| is_read);
    kept.map(|((path, real), _)| path.map(|path| Input { path, may_include: may_include(real) })).collect()
}

/// What these files include, and what that includes in turn, by real paths.
fn includes_from(mut files: Vec<(PathBuf, PathBuf)>, options: &Options) -> HashMap<PathBuf, Vec<PathBuf>> {
    let mut includes = HashMap::<PathBuf, Vec<PathBuf>>::default();
    while !files.is_empty() {
        let look = |(real, path): &(PathBuf, PathBuf)| (real.clone(), included_files(Path::new(path), options));
        let share = files.len().div_ceil(std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
        std::thread::scope(|scope| {
            let threads: Vec<_> = files
                .chunks(share)
                .map(|files| scope.spawn(move || files.iter().map(look).collect::<Vec<_>>()))
                .collect();
            includes.extend(
                threads
                    .into_iter()
                    .flat_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
            );
        });
        let next: HashSet<&PathBuf> =
            files.iter().flat_map(|(real, _)| &includes[real]).filter(|&file| !includes.contains_key(file)).collect();
        files = next.into_iter().map(|file| (file.clone(), file.clone())).collect();
    }
    includes
}
