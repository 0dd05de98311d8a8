//! The other files that pointers may reach, and the libraries that stand in for them.

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashMap;

use super::address::bad_pointer;
use super::cache::FileCache;
use super::handover::Shelf;
use super::home::{Home, Input};
use super::includes::Includer;
use super::options::Options;
use super::parts::CorpusIds;
use super::view::{Part, View};
use crate::error::{Category, Error, Result};
use crate::file::{BaseText, Identity, Source};
use crate::place::File;
use crate::value::Name;
use crate::xml::XmlSettings;

/// What the documents of one corpus have in common, so that each library is read once.
pub(crate) struct Commons {
    includer: Includer,
    libraries: Vec<Library>,
    /// Whether an id in `ana` that no file has is a plain tag, and no fault.
    has_plain_tags: bool,
    /// By real path and own root.
    views: FileCache<(PathBuf, Option<PathBuf>), View>,
    base_texts: FileCache<PathBuf, BaseText>,
    /// By the address of the outermost file's index, which its stretches share.
    corpus_ids: FileCache<usize, Mutex<CorpusIds>>,
    pub(super) shelf: Arc<Shelf>,
}

#[derive(Clone)]
pub(crate) struct Library {
    pub prefix: Option<Name>,
    /// `None` says that the prefix leads to no structures.
    pub view: Option<Arc<View>>,
}

/// The files that one document has reached.
pub(crate) struct Files {
    pub commons: Arc<Commons>,
    /// Libraries besides those of the options.
    pub given: Vec<Library>,
    opened: Mutex<HashMap<Reference, Opened>>,
    /// By the identity of the layer.
    layer_texts: Mutex<HashMap<u64, LayerText>>,
}

/// A path as a pointer gives it.
#[derive(PartialEq, Eq, Hash)]
struct Reference {
    /// The identity of the file that holds the pointer.
    home: u64,
    /// The file that the path is relative to, if that is another.
    from: File,
    path: String,
}

type LayerText = Option<Result<Arc<BaseText>>>;

/// What a path leads to.
#[derive(Clone)]
pub(super) enum Opened {
    /// The file that asked.
    Itself,
    Other(Arc<View>),
    Missing(Error),
    Refused(Error),
}

impl Opened {
    pub fn is_found(&self) -> bool {
        matches!(self, Self::Itself | Self::Other(_))
    }
}

impl Commons {
    /// Reads the entity sets, the libraries and the base text that the options name.
    pub fn new(options: &Options) -> Result<Arc<Self>> {
        let mut commons = Self::without_libraries(options);
        commons.includer.settings = XmlSettings::new(options.limits, &options.entity_files)?;
        for (prefix, path) in &options.libraries {
            let has_no_file = prefix.is_some() && path.as_os_str().is_empty();
            let prefix = prefix.as_deref().filter(|prefix| !prefix.is_empty()).map(Name::new);
            if !has_no_file {
                let own_root = commons.own_root(&Some(path.as_path().into()));
                let view = commons.view_of_file(path, own_root)?;
                commons.libraries.push(Library { prefix, view: Some(view) });
            } else if prefix.is_some() {
                commons.libraries.push(Library { prefix, view: None });
            } else {
                commons.has_plain_tags = true;
            }
        }
        if let Some(path) = &options.base_text {
            commons.base_text(path)?;
        }
        Ok(Arc::new(commons))
    }

    pub fn without_libraries(options: &Options) -> Self {
        Self {
            includer: Includer::new(options),
            libraries: Vec::new(),
            has_plain_tags: false,
            views: FileCache::default(),
            base_texts: FileCache::default(),
            corpus_ids: FileCache::default(),
            shelf: Arc::default(),
        }
    }

    pub fn options(&self) -> &Options {
        &self.includer.options
    }

    pub fn xml_settings(&self) -> &XmlSettings {
        &self.includer.settings
    }

    pub fn own_root(&self, file: &File) -> Option<PathBuf> {
        self.includer.roots.own_root(file)
    }

    /// The view of an input.
    pub fn view(&self, source: Source) -> Result<View> {
        let own_root = self.own_root(&source.file);
        self.includer.view(source, None, own_root, None)
    }

    /// The view of one of the parts that `outer` includes.
    pub fn view_of_part(&self, source: Source, outer: &Arc<View>, part: &Part) -> Result<View> {
        let includer = Some((Arc::clone(outer), part.include));
        self.includer.view(source, part.selected.as_deref(), outer.own_root.clone(), includer)
    }

    fn view_of_file(&self, path: &Path, own_root: Option<PathBuf>) -> Result<Arc<View>> {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let read = || self.includer.view(Source::open(path, self.xml_settings())?, None, own_root.clone(), None);
        self.views.get_or_read((real, own_root.clone()), path, read)
    }

    /// The ids of the corpus that a view belongs to.
    pub fn corpus_ids(&self, view: &Arc<View>) -> Result<Arc<Mutex<CorpusIds>>> {
        let root = view.outermost();
        let path = root.source().file.as_deref().unwrap_or(Path::new(""));
        let key = Arc::as_ptr(&root.source().index).addr();
        self.corpus_ids.get_or_read(key, path, || Ok(Mutex::new(CorpusIds::new(root))))
    }

    pub fn base_text(&self, path: &Path) -> Result<Arc<BaseText>> {
        self.base_texts.get_or_read(path.to_owned(), path, || BaseText::open(path, self.xml_settings()))
    }
}

impl Files {
    pub fn new(commons: Arc<Commons>) -> Self {
        Self { commons, given: Vec::new(), opened: Mutex::default(), layer_texts: Mutex::default() }
    }

    #[inline]
    pub fn options(&self) -> &Options {
        self.commons.options()
    }

    /// Whether an id in `ana` that no file has is a plain tag, and no fault.
    pub fn has_plain_tags(&self) -> bool {
        self.commons.has_plain_tags
    }

    pub fn libraries(&self) -> impl Iterator<Item = &Library> {
        self.commons.libraries.iter().chain(&self.given)
    }

    /// The libraries that answer for any id.
    pub(super) fn general_libraries(&self) -> impl Iterator<Item = Input> {
        self.libraries()
            .filter(|library| library.prefix.is_none())
            .filter_map(|library| library.view.as_ref().map(Input::of))
    }

    /// The file at `path`, relative to the file `from`, for a pointer in `home`.
    pub(super) fn open(&self, home: &dyn Home, from: &File, path: &str) -> Opened {
        let other_file = if from == home.file() { None } else { from.clone() };
        let reference = Reference { home: home.identity().key(), from: other_file, path: path.to_owned() };
        let mut opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        opened.entry(reference).or_insert_with(|| self.open_anew(home, from, path)).clone()
    }

    fn open_anew(&self, home: &dyn Home, from: &File, path: &str) -> Opened {
        let from = &if from == home.file() { home.identity().current_name(from) } else { from.clone() };
        match self.commons.includer.roots.locate(from, home.own_root(), path) {
            Ok(file) if home.identity().path() == Some(&file.real) => Opened::Itself,
            Ok(file) if let Some(library) = self.library_at(&file.real) => Opened::Other(library),
            Ok(file) => match self.commons.view_of_file(&file.path, home.own_root().map(Path::to_owned)) {
                Ok(view) => Opened::Other(view),
                Err(error) if error.classify() == Category::Limit => Opened::Refused(error),
                Err(error) => Opened::Refused(bad_pointer(format!("`{path}` cannot be read: {error}"))),
            },
            Err(refusal) if refusal.is_missing => Opened::Missing(refusal.error),
            // A library may lie outside the roots.
            Err(refusal) => {
                let real = from.as_deref().and_then(|from| from.with_file_name(path).canonicalize().ok());
                match real.and_then(|real| self.library_at(&real)) {
                    Some(library) => Opened::Other(library),
                    None => Opened::Refused(refusal.error),
                }
            }
        }
    }

    /// The text of a KorAP layer: `data.xml` in the folder above. It alone may lie outside the roots,
    /// so a symbolic link must not lead it anywhere else.
    pub fn text_of_layer(&self, layer: &Identity) -> Option<Result<Arc<BaseText>>> {
        let find = || {
            let folder = layer.path()?.parent()?.parent()?;
            let path = ["data.xml", "data.xml.gz"]
                .map(|name| folder.join(name))
                .into_iter()
                .find(|path| path.is_file() && !path.is_symlink())?;
            Some(self.commons.base_text(&path))
        };
        self.layer_texts.lock().unwrap_or_else(PoisonError::into_inner).entry(layer.key()).or_insert_with(find).clone()
    }

    fn library_at(&self, real: &Path) -> Option<Arc<View>> {
        self.libraries()
            .filter_map(|library| library.view.as_ref())
            .find(|view| view.source().identity.path() == Some(real))
            .cloned()
    }

    /// The library that stands in for a URL or a missing file: of those with its name, the one whose
    /// folders agree furthest. So en/tags.xml does not answer for de/tags.xml if that is there too.
    pub(super) fn stand_in(&self, address: &str) -> Option<Input> {
        let without_query = address.split('?').next().unwrap_or_default();
        let wanted = without_gz(without_query);
        let mut best = None;
        let mut longest_agreement = 0;
        for library in self.general_libraries() {
            let agreement = agreement(&library, wanted);
            if agreement > longest_agreement {
                longest_agreement = agreement;
                best = Some(library);
            }
        }
        best
    }

    /// The files that pointers have led to, with those that they include, as they were opened.
    pub fn paths(&self) -> Vec<PathBuf> {
        let opened = self.opened.lock().unwrap_or_else(PoisonError::into_inner);
        let mut paths = Vec::new();
        for file in opened.values() {
            if let Opened::Other(view) = file {
                paths.extend(view.paths());
            }
        }
        paths.sort();
        paths.dedup();
        paths
    }
}

fn without_gz(path: &str) -> &Path {
    Path::new(path.strip_suffix(".gz").unwrap_or(path))
}

/// In how many segments a library's path ends as `wanted` does. It is 0 if the library is not what is wanted.
fn agreement(library: &Input, wanted: &Path) -> usize {
    let Some(given) = library.file().as_deref() else { return 0 };
    // The real path shows more folders, but a symbolic link may have been given for its name.
    let path = library.identity().path().filter(|real| real.file_name() == given.file_name()).unwrap_or(given);
    let text = path.to_string_lossy();
    let segments = without_gz(&text).iter().rev().zip(wanted.iter().rev());
    let count = segments.take_while(|(own, wanted)| own == wanted).count();
    if count == 1 && has_namesake_in_wanted_folder(path, wanted) { 0 } else { count }
}

/// Whether, say, de/tags.xml lies beside the library en/tags.xml, when an address ends in de/tags.xml.
fn has_namesake_in_wanted_folder(library: &Path, wanted: &Path) -> bool {
    let Some(Component::Normal(folder)) = wanted.components().rev().nth(1) else { return false };
    let (Some(above), Some(name)) = (library.parent().and_then(Path::parent), library.file_name()) else {
        return false;
    };
    above.join(folder).join(name).exists()
}
