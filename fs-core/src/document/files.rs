//! The other files that pointers may reach.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::address::bad_pointer;
use super::copy::Linked;
use super::options::Options;
use super::plan::{Home, Planner};
use super::source::Source;
use crate::error::{Category, Result};
use crate::markup::Unit;
use crate::place::File;
use crate::warning::Warnings;

pub(super) struct Files {
    pub options: Options,
    /// Libraries that stand in for files and for ids that the input lacks.
    pub given: Vec<Arc<Source>>,
    own_directory: Option<PathBuf>,
    roots: OnceLock<Vec<PathBuf>>,
    loaded: Mutex<Loaded>,
}

#[derive(Default)]
struct Loaded {
    /// By the path as it was asked for.
    requests: HashMap<PathBuf, Result<PathBuf>>,
    sources: HashMap<PathBuf, Result<Arc<Source>>>,
}

fn directory_of(file: &File) -> Option<&Path> {
    file.as_deref()?.parent()
}

impl Files {
    pub fn new(file: &File, options: &Options) -> Self {
        let own_directory = directory_of(file).map(|directory| directory.join("."));
        Self {
            options: options.clone(),
            given: Vec::new(),
            own_directory,
            roots: OnceLock::new(),
            loaded: Mutex::default(),
        }
    }

    /// Follows a unit's pointers and joins its labels.
    #[inline]
    pub fn link(&self, home: &dyn Home, unit: Unit, warnings: &mut Warnings) -> Result<Linked> {
        if !unit.is_plain {
            return self.link_shared(home, Arc::new(unit), warnings);
        }
        warnings.extend(&unit.warnings);
        Ok(unit.value.into())
    }

    pub fn link_shared(&self, home: &dyn Home, unit: Arc<Unit>, warnings: &mut Warnings) -> Result<Linked> {
        warnings.extend(&unit.warnings);
        let plan = Planner::new(self).plan(home, unit.whole(), unit).map_err(|error| error.in_file(home.file()))?;
        plan.build(&self.options.limits, warnings)
    }

    /// The file at `path`, relative to `home`; `None` if that is `home` itself.
    pub fn open(&self, home: &dyn Home, path: &str) -> Result<Option<Arc<Source>>> {
        let name = Path::new(path).file_name();
        if let Some(given) = self.given.iter().find(|given| given.file.as_deref().and_then(Path::file_name) == name) {
            return Ok(Some(Arc::clone(given)));
        }
        let Some(directory) = directory_of(home.file()).or(self.options.roots.first().map(PathBuf::as_path)) else {
            let hint = "the input comes from no file: use `Document::open`, or set a root directory";
            return Err(bad_pointer(format!("`{path}` cannot be reached, since {hint}")));
        };
        let wanted = directory.join(path);
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let real = loaded.requests.entry(wanted.clone()).or_insert_with(|| self.locate(&wanted, path)).clone()?;
        if home.identity().path() == Some(&real) {
            return Ok(None);
        }
        let load = || {
            Source::open(&wanted, &self.options).map(Arc::new).map_err(|error| match error.classify() {
                Category::Limit => error,
                _ => bad_pointer(format!("`{path}` cannot be read: {error}")),
            })
        };
        loaded.sources.entry(real).or_insert_with(load).clone().map(Some)
    }

    fn locate(&self, wanted: &Path, written: &str) -> Result<PathBuf> {
        let roots = self.roots.get_or_init(|| {
            self.own_directory.iter().chain(&self.options.roots).filter_map(|root| root.canonicalize().ok()).collect()
        });
        let real =
            wanted.canonicalize().map_err(|error| bad_pointer(format!("`{written}` cannot be read: {error}")))?;
        if !roots.iter().any(|root| real.starts_with(root)) {
            return Err(bad_pointer(format!("`{written}` lies outside the root directory")));
        }
        if real.is_file() { Ok(real) } else { Err(bad_pointer(format!("`{written}` is not a file"))) }
    }

    /// The files that pointers have led to.
    pub fn paths(&self) -> Vec<PathBuf> {
        let mut paths: Vec<_> =
            self.loaded.lock().unwrap_or_else(PoisonError::into_inner).sources.keys().cloned().collect();
        paths.sort();
        paths
    }
}
