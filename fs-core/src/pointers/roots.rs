//! The directories under which pointers and includes may read files.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::address::bad_pointer;
use crate::error::Error;
use crate::place::File;
use crate::remedy::{Remedy, Setting};

/// The root directories of the options. Each input adds its own.
pub(super) struct Roots {
    given: Vec<PathBuf>,
    real: OnceLock<Vec<PathBuf>>,
}

/// A file that may be read.
#[derive(Clone)]
pub(super) struct Located {
    /// The path by which it is shown and opened.
    pub path: PathBuf,
    /// The same with no symbolic links.
    pub real: PathBuf,
}

/// Why a file may not be read.
pub(super) struct Refusal {
    pub error: Error,
    /// Whether there is no such file, as far as can be told.
    pub is_missing: bool,
}

fn directory_of(file: &File) -> Option<&Path> {
    file.as_deref()?.parent()
}

impl Roots {
    pub fn new(given: &[PathBuf]) -> Self {
        Self { given: given.to_vec(), real: OnceLock::new() }
    }

    fn holds(&self, real: &Path) -> bool {
        let roots = self.real.get_or_init(|| self.given.iter().filter_map(|root| root.canonicalize().ok()).collect());
        roots.iter().any(|root| real.starts_with(root))
    }

    /// The root that an input adds: its directory, unless that is under a root already.
    pub fn own_root(&self, file: &File) -> Option<PathBuf> {
        directory_of(file)?.join(".").canonicalize().ok().filter(|directory| !self.holds(directory))
    }

    /// The file at `written`, seen from the file `from`. If it is missing, its compressed copy will do.
    pub fn locate(&self, from: &File, own_root: Option<&Path>, written: &str) -> Result<Located, Refusal> {
        let fault = |why: &str| bad_pointer(format!("`{written}` {why}"));
        let missing = |why: String| Refusal { error: fault(&why), is_missing: true };
        let Some(directory) = directory_of(from).or(self.given.first().map(PathBuf::as_path)) else {
            let hint = "the input comes from no file: use `Document::open`, or set a root directory";
            return Err(missing(format!("cannot be reached, since {hint}")));
        };
        let find = |path: PathBuf| path.canonicalize().map(|real| Located { path, real });
        let located = find(directory.join(written))
            .or_else(|error| find(directory.join(format!("{written}.gz"))).map_err(|_| error))
            .map_err(|error| missing(format!("cannot be read: {error}")))?;
        if !self.holds(&located.real) && !own_root.is_some_and(|root| located.real.starts_with(root)) {
            let remedy = Remedy::new("allow its folder with ").setting(Setting::new("root", "DIRECTORY"));
            let error = fault("lies outside the root directory").with_remedy(remedy);
            return Err(Refusal { error, is_missing: false });
        }
        if !located.real.is_file() {
            return Err(Refusal { error: fault("is not a file"), is_missing: false });
        }
        Ok(located)
    }
}
