//! Gathering a document's declarations, and those that it links to.

use std::path::Path;
use std::rc::Rc;
use std::str::FromStr;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::address::{Address, bad_pointer};
use super::files::Files;
use super::plan::Home;
use super::source::Source;
use super::{Document, Options};
use crate::error::{Category, Error, Result};
use crate::fsd::{Fsd, TypeDecl};
use crate::markup::{DeclarationElement, DeclarationReader, SourceText};
use crate::value::{Name, XML_ID};
use crate::warning::Warnings;

/// An `fsDecl` or an `fsdLink`.
struct Entry {
    name: Name,
    id: Option<Name>,
    content: Content,
}

enum Content {
    Type(Result<TypeDecl>),
    Link(DeclarationElement),
}

/// A file's entries. The input itself has no source here.
#[derive(Clone)]
struct Shelf {
    source: Option<Arc<Source>>,
    entries: Rc<[Entry]>,
}

struct Gatherer<'a> {
    home: &'a dyn Home,
    files: &'a Files,
    shelves: HashMap<u64, Shelf>,
    warnings: &'a mut Warnings,
}

impl Source {
    fn declaration_elements(&self) -> Result<Vec<DeclarationElement>> {
        let read = |&spot| {
            let mut reader = DeclarationReader::new(self.limits, self.file.clone());
            self.visit(spot, &mut reader).map(|()| reader.finished).transpose()
        };
        self.index.declarations.iter().filter_map(read).collect()
    }
}

impl Files {
    /// The types that these elements declare or link to, and the types that those need.
    pub fn gather(
        &self,
        home: &dyn Home,
        elements: Vec<DeclarationElement>,
        warnings: &mut Warnings,
    ) -> Result<Vec<TypeDecl>> {
        let mut gatherer = Gatherer { home, files: self, shelves: HashMap::default(), warnings };
        let own = gatherer.shelve(None, elements);
        let mut wanted: Vec<(Shelf, usize)> = (0..own.entries.len()).rev().map(|index| (own.clone(), index)).collect();
        let (mut declarations, mut errors, mut taken) = (Vec::new(), Vec::new(), HashSet::default());
        while let Some((shelf, index)) = wanted.pop() {
            if !taken.insert((shelf.entries.as_ptr(), index)) {
                continue;
            }
            match gatherer.resolve(shelf.clone(), index) {
                Ok((origin, declaration)) => {
                    let needed = if origin.source.is_some() { declaration.needed_types() } else { Vec::new() };
                    let entries =
                        (0..origin.entries.len()).filter(|&index| needed.contains(&origin.entries[index].name));
                    wanted.extend(entries.rev().map(|index| (origin.clone(), index)));
                    declarations.push(TypeDecl { name: shelf.entries[index].name.clone(), ..declaration });
                }
                Err(error) => errors.push(error.recast(Category::Declaration)),
            }
        }
        Error::all(errors).map(|()| declarations)
    }
}

impl Gatherer<'_> {
    fn shelve(&mut self, source: Option<Arc<Source>>, elements: Vec<DeclarationElement>) -> Shelf {
        let home = source.as_deref().map_or(self.home, |source| source);
        let entry = |element: DeclarationElement| Entry {
            name: element.attribute("type").unwrap_or_default().into(),
            id: element.attribute(XML_ID).map(|id| id.trim_ascii().into()),
            content: match element.name.as_str() {
                "fsdLink" => Content::Link(element),
                _ => Content::Type(element.into_type(&mut |unit| self.files.link(home, unit, self.warnings)?.whole())),
            },
        };
        let shelf = Shelf { entries: elements.into_iter().map(entry).collect(), source: source.clone() };
        self.shelves.insert(home.identity().key(), shelf.clone());
        shelf
    }

    /// Follows links to a declaration, and returns it with the shelf that it stands on.
    fn resolve(&mut self, mut shelf: Shelf, mut index: usize) -> Result<(Shelf, TypeDecl)> {
        let mut passed = HashSet::default();
        loop {
            let entries = Rc::clone(&shelf.entries);
            let link = match &entries[index].content {
                Content::Type(declaration) => return Ok((shelf, declaration.clone()?)),
                Content::Link(link) => link,
            };
            if !passed.insert((entries.as_ptr(), index)) {
                return Err(link.fault("this `fsdLink` leads back to itself, in a loop".into()));
            }
            (shelf, index) = self.follow(&shelf, link).map_err(|error| error.placed(&link.place))?;
        }
    }

    fn follow(&mut self, from: &Shelf, link: &DeclarationElement) -> Result<(Shelf, usize)> {
        let home = from.source.as_deref().map_or(self.home, |source| source);
        let (name, target) = (link.required("type")?, link.required("target")?.trim_ascii());
        let (source, id) = match Address::parse(target, &link.scope, home.prefixes())? {
            Address::Here(id) => (None, id.into_owned()),
            Address::Bare(id) => (None, id.to_owned()),
            Address::File(path, id) => (self.files.open(home, &path)?, id),
            Address::Remote => return Err(bad_pointer(format!("`{target}` is not fetched: link to a local copy"))),
        };
        let shelf = match source {
            None => from.clone(),
            Some(source) => match self.shelves.get(&source.identity().key()) {
                Some(known) => known.clone(),
                None => self.shelve(Some(Arc::clone(&source)), source.declaration_elements()?),
            },
        };
        let is_target =
            |entry: &Entry| if id.is_empty() { entry.name == name } else { entry.id.as_deref() == Some(&id) };
        let index = shelf.entries.iter().position(is_target);
        index
            .map(|index| (shelf, index))
            .ok_or_else(|| bad_pointer(format!("the pointer `{target}` leads to no `fsDecl`")))
    }
}

impl Document {
    /// Every `fsDecl` and `fsdLink` of the document, which may be none.
    pub fn fsd(&self) -> Result<Fsd> {
        let mut warnings = Warnings::default();
        let declarations = self.files.gather(&self.source, self.source.declaration_elements()?, &mut warnings)?;
        let files = self.source.path().into_iter().chain(self.files.paths()).collect();
        Fsd::compile(declarations, files, warnings, self.source.limits)
    }

    /// The declaration of a file that is meant to hold one.
    pub fn required_fsd(&self) -> Result<Fsd> {
        let none = || {
            Error::new(Category::Declaration, "there is no `fsDecl` or `fsdLink` in this input").in_file(self.file())
        };
        Some(self.fsd()?).filter(|fsd| !fsd.is_empty()).ok_or_else(none)
    }
}

impl Fsd {
    /// Reads every `fsDecl` and `fsdLink` in a file. Fails if there is none.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_path_with(path, &Options::new())
    }

    /// [`from_path`](Self::from_path) with other limits or root directories.
    pub fn from_path_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Document::open(path.as_ref(), options)?.required_fsd()
    }

    /// Reads every `fsDecl` and `fsdLink` in some markup. Fails if there is none.
    #[expect(clippy::should_implement_trait, reason = "it does; this spares callers the import")]
    pub fn from_str(xml: &str) -> Result<Self> {
        Document::from_text(Arc::new(SourceText::new(xml)), None, &Options::new())?.required_fsd()
    }
}

impl FromStr for Fsd {
    type Err = Error;

    fn from_str(xml: &str) -> Result<Self> {
        Self::from_str(xml)
    }
}
