//! Reading a declaration from files, or from text.

use std::path::Path;
use std::str::FromStr;

use super::directories::xml_files_under;
use super::read::Document;
use crate::error::{Category, Error, Result};
use crate::fsd::Fsd;
use crate::pointers::Options;
use crate::warning::Warnings;

fn no_declaration(file: Option<&Path>) -> Error {
    Error::new(Category::Declaration, "there is no `fsDecl` or `fsdLink` in this input").in_file(&file.map(Into::into))
}

impl Fsd {
    /// Reads every `fsDecl` and `fsdLink` in a file.
    ///
    /// ```
    /// let fsd = tei_fs::Fsd::from_path("../examples/data/tags.xml")?;
    /// assert!(fsd.get("word").is_some());
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read, declares nothing, or has a faulty declaration.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_path_with(path, &Options::new())
    }

    /// [`from_path`](Self::from_path) with other limits or root directories.
    ///
    /// # Errors
    ///
    /// Fails as `from_path` does.
    pub fn from_path_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::from_paths_with([path], options)
    }

    /// Adds up the declarations of several files, or of all those under a directory. A type may
    /// have its bases in another of them.
    ///
    /// # Errors
    ///
    /// Fails if a file cannot be read, a path has no declaration at all, or a declaration is faulty.
    pub fn from_paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        Self::from_paths_with(paths, &Options::new())
    }

    /// [`from_paths`](Self::from_paths) with other limits or root directories.
    ///
    /// # Errors
    ///
    /// Fails as `from_paths` does.
    pub fn from_paths_with(paths: impl IntoIterator<Item = impl AsRef<Path>>, options: &Options) -> Result<Self> {
        let mut types = Vec::new();
        let mut files = Vec::new();
        let mut warnings = Warnings::default();
        let mut errors = Vec::new();
        for path in paths {
            let path = path.as_ref();
            let types_before = types.len();
            let errors_before = errors.len();
            let listed = if path.is_dir() { xml_files_under(path) } else { vec![Ok(path.to_owned())] };
            for file in listed {
                let add = || -> Result<()> {
                    let document = Document::open(&file?, options)?;
                    types.extend(document.types_at(&document.view, None)?);
                    warnings.mention(&document.declared(&document.view)?.warnings);
                    warnings.mention(&document.file_warnings());
                    files.extend(document.paths());
                    Ok(())
                };
                if let Err(error) = add() {
                    errors.push(error);
                }
            }
            if types.len() == types_before && errors.len() == errors_before {
                errors.push(no_declaration(Some(path)));
            }
        }
        Error::all_distinct(errors)?;
        if types.is_empty() {
            Err(no_declaration(None))
        } else {
            Self::compile(types, files, warnings, options.limits, options.disjoint_ranges())
        }
    }

    /// Reads every `fsDecl` and `fsdLink` in some markup.
    ///
    /// # Errors
    ///
    /// Fails if the markup is ill-formed, declares nothing, or has a faulty declaration.
    #[expect(clippy::should_implement_trait, reason = "it does; this spares callers the import")]
    pub fn from_str(xml: &str) -> Result<Self> {
        let fsd = Document::parse(xml, &Options::new())?.fsd()?;
        if fsd.is_empty() { Err(no_declaration(None)) } else { Ok(fsd) }
    }
}

impl FromStr for Fsd {
    type Err = Error;

    fn from_str(xml: &str) -> Result<Self> {
        Self::from_str(xml)
    }
}
