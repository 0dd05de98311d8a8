//! Applying XInclude: from one file to its [`View`].

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;

use super::address::Address;
use super::cache::FileCache;
use super::options::Options;
use super::roots::{Located, Roots};
use super::view::{At, Derived, Inclusion, Member, Part, View};
use crate::error::{Category, Error, Result};
use crate::file::{Include, Source};
use crate::limits::{MOST_APPLICATIONS, deeper, exceeded};
use crate::place::Place;
use crate::remedy::Message;
use crate::value::{Name, XML_ID, shorten};
use crate::warning::{Warning, WarningKind, Warnings};
use crate::xml::{ElementKey, EndTag, Handler, Tag, TextStream, Tokenizer, XmlSettings, is_xml_name};

/// What is needed to apply includes, for a whole run.
pub(super) struct Includer {
    pub options: Options,
    pub settings: XmlSettings,
    pub roots: Roots,
    fragments: FileCache<PathBuf, Source>,
}

struct Splicing<'a> {
    includer: &'a Includer,
    view: View,
    /// How often each `xi:include`, by its file's identity and its key, has been applied.
    applications: HashMap<(u64, ElementKey), usize>,
}

/// Why an include is not applied.
struct Obstacle {
    why: Message,
    /// Whether the file's author has provided for it, if there is a fallback.
    is_missing_file: bool,
}

impl Includer {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            settings: XmlSettings::without_entities(options.limits),
            roots: Roots::new(&options.roots),
            fragments: FileCache::default(),
        }
    }

    /// The view of a file, or of the element in it that an `xpointer` names.
    pub fn view(
        &self,
        source: Source,
        xpointer: Option<Name>,
        own_root: Option<PathBuf>,
        outer: Option<(Arc<View>, At)>,
    ) -> Result<View> {
        let keys = xpointer
            .as_ref()
            .and_then(|id| element_with_id(&source, id))
            .map_or(source.index.root..ElementKey::END, |(keys, _)| keys);
        let parts = Vec::new();
        let runs = Vec::new();
        let warnings = Warnings::default();
        let derived = Derived::default();
        let view = View {
            members: vec![member(Arc::new(source), keys, xpointer)],
            parts,
            runs,
            outer,
            own_root,
            warnings,
            derived,
        };
        let mut splicing = Splicing { includer: self, view, applications: HashMap::default() };
        splicing.splice(0).map(|()| splicing.view)
    }
}

fn member(source: Arc<Source>, keys: Range<ElementKey>, xpointer: Option<Name>) -> Member {
    Member {
        source,
        includer: None,
        keys,
        xpointer,
        hides_structures: false,
        is_inside_markup: false,
        inclusions: Vec::new(),
        applied: Vec::new(),
    }
}

impl Splicing<'_> {
    fn splice(&mut self, index: usize) -> Result<()> {
        let Member { source, keys, .. } = self.view.members[index].clone();
        let mut from = keys.start;
        for include in source
            .index
            .includes
            .iter()
            .filter(|include| self.includer.options.applies_includes && keys.contains(&include.keys.start))
        {
            // It lies in the fallback of one that was applied.
            if include.keys.start < from {
                continue;
            }
            self.view.runs.push((self.view.parts.len(), index, from..include.keys.start));
            let at = At { member: index, key: include.keys.start };
            let inclusion =
                self.apply(include, at).map_err(|error| error.at(include.tag.position).in_file(&source.file))?;
            let member = &mut self.view.members[index];
            member.inclusions.push((include.keys.clone(), inclusion));
            member.applied.extend((inclusion != Inclusion::Failed).then(|| include.keys.clone()));
            from = if inclusion == Inclusion::Failed { include.keys.start } else { include.keys.end };
        }
        self.view.runs.push((self.view.parts.len(), index, from..keys.end));
        Ok(())
    }

    fn apply(&mut self, include: &Include, at: At) -> Result<Inclusion> {
        let source = Arc::clone(&self.view.members[at.member].source);
        let applications = self.applications.entry((source.identity.key(), at.key)).or_default();
        *applications += 1;
        if *applications > MOST_APPLICATIONS {
            return Err(exceeded("the number of times that one `xi:include` is applied", MOST_APPLICATIONS));
        }
        let outcome = match target(&self.includer.roots, &source, self.view.own_root.as_deref(), include) {
            Ok((address, file)) => self.take(include, at, address, file)?,
            Err(obstacle) => Err(obstacle),
        };
        Ok(outcome.unwrap_or_else(|Obstacle { why, is_missing_file }| {
            if !(is_missing_file && include.has_fallback) {
                let place = Place::new(source.file.clone(), include.tag.position);
                let warning = || {
                    Warning::new(WarningKind::UnappliedInclude, why.after("an `xi:include` is not applied: "), place)
                };
                self.view.warnings.add_about(
                    WarningKind::UnappliedInclude,
                    if is_missing_file { "file" } else { "" },
                    warning,
                );
            }
            Inclusion::Failed
        }))
    }

    fn take(
        &mut self,
        include: &Include,
        at: At,
        address: String,
        file: Located,
    ) -> Result<Result<Inclusion, Obstacle>> {
        let xpointer = include.tag.attribute("xpointer").map(Name::new);
        let settings = &self.includer.settings;
        self.refuse_loop(at, &file, xpointer.as_ref())?;
        let open = || {
            self.includer.fragments.get_or_read(file.real.clone(), &file.real, || Source::open(&file.path, settings))
        };
        let (keys, name) = match &xpointer {
            None => (None, root_element_of(&file.path, settings).unwrap_or_default()),
            Some(id) => match element_with_id(&*open()?, id) {
                Some((keys, name)) => (Some(keys), name),
                None => {
                    let why = format!("`{address}` has no element with the id `{}` outside its values", shorten(id));
                    return Ok(Err(Obstacle { why: why.into(), is_missing_file: true }));
                }
            },
        };
        if matches!(name.as_str(), "TEI" | "teiCorpus") && !include.is_inside_markup {
            self.view.parts.push(Part { include: at, path: file.path, xpointer, is_corpus: name == "teiCorpus" });
            return Ok(Ok(Inclusion::Part));
        }
        let source = open()?;
        let includer = &self.view.members[at.member];
        let keys = keys.unwrap_or(source.index.root..ElementKey::END);
        self.view.members.push(Member {
            includer: Some((at, address)),
            hides_structures: include.hides_structures || includer.hides_structures,
            is_inside_markup: include.is_inside_markup || includer.is_inside_markup,
            ..member(source, keys, xpointer)
        });
        let index = self.view.members.len() - 1;
        deeper(|| self.splice(index))?;
        Ok(Ok(Inclusion::Fragment(index)))
    }

    fn refuse_loop(&self, at: At, file: &Located, xpointer: Option<&Name>) -> Result<()> {
        let mut depth = 0;
        for (view, at) in self.view.outwards(at) {
            for member in std::iter::successors(Some(&view.members[at.member]), |member| {
                Some(&view.members[member.includer.as_ref()?.0.member])
            }) {
                if member.source.identity.path() == Some(&file.real) && member.xpointer.as_ref() == xpointer {
                    return Err(Error::new(
                        Category::Syntax,
                        format!("`{}` includes itself, in a loop", file.path.display()),
                    ));
                }
                depth += 1;
            }
        }
        self.includer.options.limits.check_depth(depth)
    }
}

/// The address and the file that an include names.
fn target(
    roots: &Roots,
    source: &Source,
    own_root: Option<&Path>,
    include: &Include,
) -> Result<(String, Located), Obstacle> {
    let tag = &include.tag;
    let obstacle = |why: String| Obstacle { why: why.into(), is_missing_file: false };
    if tag.attribute("parse").is_some_and(|parse| parse != "xml") {
        return Err(obstacle("only XML is included, not text: put the text in an element".into()));
    }
    if let Some(xpointer) = tag.attribute("xpointer").filter(|xpointer| !is_xml_name(xpointer)) {
        return Err(obstacle(format!(
            "the `xpointer` `{}` is no bare id: name the element by its `xml:id`",
            shorten(xpointer)
        )));
    }
    let own_name =
        || source.file.as_deref().and_then(Path::file_name).unwrap_or_default().to_string_lossy().into_owned();
    let path = match Address::of_uri(tag.attribute("href").unwrap_or_default(), &tag.scope.base) {
        Address::Url(url, _) => {
            return Err(obstacle(format!("`{}` is never fetched: include a local copy", shorten(&url))));
        }
        address if !address.id().is_empty() => {
            return Err(obstacle("its `href` has a `#`: put the id in `xpointer`".into()));
        }
        Address::File(path, _) => path,
        _ => own_name(),
    };
    match roots.locate(&source.file, own_root, &path) {
        Ok(file) => Ok((path, file)),
        Err(refusal) => Err(Obstacle { why: refusal.error.to_message(), is_missing_file: refusal.is_missing }),
    }
}

/// Finds the extent and the local name of the first element that it is given.
#[derive(Default)]
struct FirstElement {
    name: Option<Name>,
    id: Option<Name>,
    end: usize,
    wants_end: bool,
}

impl Handler for FirstElement {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        if self.name.is_none() {
            self.name = Some(tag.local_name.into());
            self.id = tag.attribute(XML_ID).map(|id| id.trim_ascii().into());
        }
        Ok(())
    }

    fn end(&mut self, tag: &EndTag) -> Result<()> {
        self.end = tag.range.end;
        Ok(())
    }

    fn wants_pause(&self) -> bool {
        self.name.is_some() && !self.wants_end
    }
}

fn element_with_id(source: &Source, id: &str) -> Option<(Range<ElementKey>, Name)> {
    source.candidates(id).into_iter().filter(|key| !key.is_in_entity()).find_map(|key| {
        let mut element = FirstElement { wants_end: true, ..FirstElement::default() };
        source.visit(key, &mut element).ok().filter(|()| element.id.as_deref() == Some(id))?;
        Some((key..ElementKey::inserted(element.end, 0), element.name?))
    })
}

/// The local name of a file's root element, for which only the start of the file is read.
fn root_element_of(path: &Path, settings: &XmlSettings) -> Option<Name> {
    let input = std::fs::File::open(path).ok()?;
    // Nearly every root starts within the first few lines, and a corpus may have thousands of parts.
    let mut stream = TextStream::new((&input).take(1024).chain(&input));
    let mut text = String::new();
    let mut offset = 0;
    let mut element = FirstElement::default();
    let mut tokenizer = Tokenizer::for_document(settings);
    loop {
        let wanted = text.len() * 2 + 1;
        let mut has_more = true;
        while has_more && text.len() < wanted {
            has_more = stream.fill(&mut text).unwrap_or(false);
        }
        offset = tokenizer.run(&text, offset..text.len(), &mut element).ok()?;
        if element.name.is_some() || !has_more {
            return element.name;
        }
    }
}

/// The real paths of the files that a file includes whole. Most files need only a search for one word.
pub(crate) fn included_files(path: &Path, options: &Options) -> Vec<PathBuf> {
    let mentions_include = |text: &str| {
        ["XInclude", "<xi:include"].iter().any(|word| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some())
    };
    let text = path.is_file().then(|| Source::read(path).ok()).flatten().filter(|text| mentions_include(text.as_str()));
    let has_include = text.filter(|text| ["<include", ":include"].iter().any(|word| text.as_str().contains(word)));
    let Some(source) = has_include.and_then(|text| {
        Source::new(text, Some(path.into()), &XmlSettings::new(options.limits, &options.entity_files).ok()?, None).ok()
    }) else {
        return Vec::new();
    };
    let roots = Roots::new(&options.roots);
    let own_root = roots.own_root(&source.file);
    let mut files = Vec::new();
    let mut from = ElementKey::default();
    for include in &source.index.includes {
        if let Some((_, file)) =
            target(&roots, &source, own_root.as_deref(), include).ok().filter(|_| include.keys.start >= from)
        {
            from = include.keys.end;
            files.extend(include.tag.attribute("xpointer").is_none().then_some(file.real));
        }
    }
    files
}
