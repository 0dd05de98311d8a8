//! The declaration of a document, of one of its texts, and of some files.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::{Arc, PoisonError};

use foldhash::{HashMap, HashSet};

use super::declarations::{DeclarationCollector, declaration_elements};
use super::read::Document;
use crate::error::{Category, Error, Result};
use crate::fsd::{Fsd, TypeDecl};
use crate::pointers::{At, Declared, Header, Input, Options, View};
use crate::warning::Warnings;

/// Adds the types of a header that is further out, but for those that a nearer one has declared.
pub(super) fn add_outer<'a>(types: &mut Vec<TypeDecl>, outer: impl IntoIterator<Item = &'a TypeDecl>) {
    let nearer: HashSet<_> = types.iter().map(|declaration| declaration.name.clone()).collect();
    types.splice(..0, outer.into_iter().filter(|declaration| !nearer.contains(&declaration.name)).cloned());
}

impl Document {
    fn declared<'v>(&self, view: &'v Arc<View>) -> Result<&'v Declared> {
        let collect = || {
            let home = Input::of(view);
            let mut declared = Declared::default();
            let elements = declaration_elements(&home)?;
            let place =
                |holder: &Option<Input>, key| At { member: holder.as_ref().map_or(0, |holder| holder.member), key };
            let headers: Vec<Header> = elements
                .iter()
                .map(|(holder, element)| view.headers_of(place(holder, element.key)).next().flatten())
                .collect();
            let groups = DeclarationCollector::collect(&home, &self.files, elements, &mut declared.warnings)?;
            let mut firsts = HashMap::default();
            for (header, declaration) in headers
                .into_iter()
                .zip(groups)
                .flat_map(|(header, group)| group.into_iter().map(move |one| (header, one)))
            {
                let &mut (first_header, index) = firsts.entry(declaration.name.clone()).or_insert_with(|| {
                    declared.firsts.push(declaration.clone());
                    (header, declared.firsts.len() - 1)
                });
                declared.headers_differ |= first_header != header && !declared.firsts[index].agrees_with(&declaration);
                declared.by_header.entry(header).or_default().push(declaration);
            }
            Ok(declared)
        };
        view.derived.declared.get_or_init(collect).as_ref().map_err(Clone::clone)
    }

    /// The types for an element, or with none for the whole view. The nearest header wins.
    fn types_at(&self, view: &Arc<View>, at: Option<At>) -> Result<Vec<TypeDecl>> {
        let declared = self.declared(view)?;
        let mut types = Vec::new();
        match at {
            Some(at) => view
                .headers_of(at)
                .filter_map(|header| declared.by_header.get(&header))
                .for_each(|outer| add_outer(&mut types, outer)),
            None => types.extend(declared.by_header.values().flatten().cloned()),
        }
        if let Some((outer, include)) = &view.outer {
            add_outer(&mut types, &self.types_at(outer, Some(*include))?);
        }
        // A text may also use a type that only another text of its file declares.
        add_outer(&mut types, &declared.firsts);
        Ok(types)
    }

    fn fsd_in(&self, view: &Arc<View>, at: Option<At>) -> Result<Fsd> {
        let declared = self.declared(view)?;
        if let Some((outer, include)) = view.outer.as_ref().filter(|_| declared.firsts.is_empty()) {
            return self.fsd_in(outer, Some(*include));
        }
        let at = at.filter(|_| declared.headers_differ);
        let header = at.map(|at| view.headers_of(at).find(|header| declared.by_header.contains_key(header)).flatten());
        let compile = || {
            Fsd::compile(
                self.types_at(view, at)?,
                self.paths(),
                declared.warnings.clone(),
                self.options().limits,
                self.options().disjoint_ranges(),
            )
        };
        view.derived.fsds.lock().unwrap_or_else(PoisonError::into_inner).entry(header).or_insert_with(compile).clone()
    }

    /// Every file that has been read for this document.
    fn paths(&self) -> Vec<PathBuf> {
        self.view.paths().chain(self.files.paths()).collect()
    }

    /// Every `fsDecl` and `fsdLink` that the document can see, which may be none.
    pub fn fsd(&self) -> Result<Fsd> {
        self.fsd_in(&self.view, None)
    }

    /// The declaration that holds for an element.
    pub(crate) fn fsd_at(&self, at: At) -> Result<Fsd> {
        self.fsd_in(&self.view, Some(at))
    }

    /// Whether the document declares types itself, and its texts agree about them.
    pub(crate) fn declares_types(&self) -> Result<(bool, bool)> {
        self.declared(&self.view).map(|declared| (!declared.firsts.is_empty(), !declared.headers_differ))
    }
}

/// Every `.xml` and `.xml.gz` file under a directory, in the order of their names. Symbolic links
/// are followed, and a file that several of them lead to is listed once. What has a name that starts with a dot is
/// passed over.
pub(crate) fn xml_files_under(directory: &Path) -> Vec<Result<PathBuf>> {
    let is_xml =
        |path: &Path| [".xml", ".xml.gz"].iter().any(|end| path.to_string_lossy().to_lowercase().ends_with(end));
    let mut files = Vec::new();
    let mut seen = HashSet::default();
    let is_new = |entry: &walkdir::DirEntry| {
        let is_hidden = entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        !is_hidden
            && (entry.file_type().is_dir() || is_xml(entry.path()))
            && entry.path().canonicalize().map_or(true, |real| seen.insert(real))
    };
    for entry in
        walkdir::WalkDir::new(directory).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_new)
    {
        match entry {
            Ok(entry) => files.extend((!entry.file_type().is_dir()).then(|| Ok(entry.into_path()))),
            // A link to a folder above leads to nothing new, and a broken link to no XML file is not ours.
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error)
                if error.path().is_some_and(|path| {
                    path.is_symlink() && !path.exists() && path.extension().is_some() && !is_xml(path)
                }) => {}
            Err(error) => {
                let file = Some(error.path().unwrap_or(directory).into());
                files.push(Err(Error::from(std::io::Error::from(error)).in_file(&file)));
            }
        }
    }
    if files.is_empty() {
        files.push(Err(Error::from(std::io::Error::other("there is no .xml or .xml.gz file in this directory"))
            .in_file(&Some(directory.into()))));
    }
    files
}

fn no_declaration(file: Option<&Path>) -> Error {
    Error::new(Category::Declaration, "there is no `fsDecl` or `fsdLink` in this input").in_file(&file.map(Into::into))
}

impl Fsd {
    /// Reads every `fsDecl` and `fsdLink` in a file. Fails if there is none.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_path_with(path, &Options::new())
    }

    /// [`from_path`](Self::from_path) with other limits or root directories.
    pub fn from_path_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::from_paths_with([path], options)
    }

    /// Adds up the declarations of several files, or of all those under a directory. A type may
    /// have its bases in another of them. Fails if a path has no declaration at all.
    pub fn from_paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        Self::from_paths_with(paths, &Options::new())
    }

    /// [`from_paths`](Self::from_paths) with other limits or root directories.
    pub fn from_paths_with(paths: impl IntoIterator<Item = impl AsRef<Path>>, options: &Options) -> Result<Self> {
        let mut types = Vec::new();
        let mut files = Vec::new();
        let mut warnings = Warnings::default();
        let mut errors = Vec::new();
        for path in paths {
            let path = path.as_ref();
            let known = (types.len(), errors.len());
            for file in if path.is_dir() { xml_files_under(path) } else { vec![Ok(path.to_owned())] } {
                let added = file.and_then(|file| Document::open(&file, options)).and_then(|document| {
                    types.extend(document.types_at(&document.view, None)?);
                    warnings.mention(&document.declared(&document.view)?.warnings);
                    warnings.mention(&document.file_warnings());
                    files.extend(document.paths());
                    Ok(())
                });
                errors.extend(added.err());
            }
            errors.extend((known == (types.len(), errors.len())).then(|| no_declaration(Some(path))));
        }
        Error::all_distinct(errors)?;
        if types.is_empty() {
            Err(no_declaration(None))
        } else {
            Self::compile(types, files, warnings, options.limits, options.disjoint_ranges())
        }
    }

    /// Reads every `fsDecl` and `fsdLink` in some markup. Fails if there is none.
    #[expect(clippy::should_implement_trait, reason = "it does; this spares callers the import")]
    pub fn from_str(xml: &str) -> Result<Self> {
        Some(Document::parse(xml, &Options::new())?.fsd()?)
            .filter(|fsd| !fsd.is_empty())
            .ok_or_else(|| no_declaration(None))
    }
}

impl FromStr for Fsd {
    type Err = Error;

    fn from_str(xml: &str) -> Result<Self> {
        Self::from_str(xml)
    }
}
