//! Reading outermost structures in constant memory.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use foldhash::HashMap;

use super::declarations::DeclarationCollector;
use super::fsd::add_outer;
use super::headers::Headers;
use super::read::Document;
use crate::error::{Category, Error, Result};
use crate::file::{Identity, is_include};
use crate::fsd::{Fsd, TypeDecl};
use crate::limits::Limits;
use crate::markup::{DeclarationElement, DeclarationReader, Glyphs, Nesting, PrefixDef, Unit, UnitReader};
use crate::place::{File, LineColumn, Place};
use crate::pointers::{Commons, Files, Found, Home, Library, Linked, Options};
use crate::remedy::{Remedy, Setting};
use crate::value::{Name, XML_ID};
use crate::warning::{Warning, WarningKind, Warnings};
use crate::xml::{ElementKey, EndTag, Excerpt, Handler, Scope, Tag, TapeStructure, TextStream, Tokenizer, excerpt};

/// The memory for the structures of libraries, and as much again for their other entries. A whole
/// corpus can be one `fvLib`, so there has to be a bound.
const LIBRARY_MEMORY: usize = 8 << 20;

/// So much text before the place that is being read is kept for the excerpts of messages.
const MOST_KEPT_FOR_EXCERPTS: usize = 1 << 16;

/// Outermost structures from a reader.
pub struct Stream<R> {
    input: TextStream<R>,
    /// The text from the end of the last structure but one.
    window: String,
    /// How far the window has been read.
    offset: usize,
    /// The offset and the position at which the reading of the last structure began.
    anchor: (usize, LineColumn),
    state: State,
    tokenizer: Tokenizer,
    collector: Collector,
    files: Files,
    types: Headers<TypeDecl>,
    /// The declaration for the structure that was read last, once it has been asked for.
    fsd: Option<Fsd>,
    warnings: Warnings,
}

enum State {
    Reading,
    /// All text is in the window, and this is what stopped it.
    Drained(Result<()>),
    /// With the error that is still to be given out.
    Done(Option<Error>),
}

/// Reads units of one kind.
struct Gatherer {
    reader: UnitReader,
    /// Whether the open unit lies in a library and has an id, so that later pointers may want it.
    is_target: bool,
}

/// Each kind of unit has its own share of the memory for libraries.
#[derive(Clone, Copy)]
enum UnitKind {
    Structure,
    Entry,
}

/// Takes the events of the stream.
struct Collector {
    nesting: Nesting,
    limits: Limits,
    structures: Gatherer,
    /// For the entries of a library that are no outermost structures.
    entries: Gatherer,
    declaration: Option<DeclarationReader>,
    /// What has happened to the declarations since they were last asked for.
    header_news: Vec<HeaderNews>,
    /// The depths of the open `TEI` and `teiCorpus` elements.
    texts: Vec<usize>,
    applies_includes: bool,
    warnings: Warnings,
    ready: VecDeque<Result<Arc<Unit>>>,
    passed: Passed,
}

enum HeaderNews {
    /// With the depth of its text.
    Declared(usize, Box<DeclarationElement>),
    /// The text at this depth has ended.
    Closed(usize),
}

/// What the stream has passed, as far as pointers can lead to it.
struct Passed {
    file: File,
    identity: Identity,
    own_root: Option<std::path::PathBuf>,
    prefixes: Headers<PrefixDef>,
    glyphs: Glyphs,
    library: HashMap<Name, Vec<Found>>,
    /// How much memory the library takes, for each [`UnitKind`].
    weights: [usize; 2],
    /// The structure whose pointers are being followed.
    current: Option<Arc<Unit>>,
}

impl<R: Read> Stream<R> {
    /// If a library of the options cannot be read, that is the stream's only item.
    pub fn new(reader: R, file: File, options: &Options) -> Self {
        let (commons, state) = match Commons::new(options) {
            Ok(commons) => (commons, State::Reading),
            Err(error) => (Commons::without_libraries(options).into(), State::Done(Some(error))),
        };
        let limits = options.limits;
        let identity = Identity::of(&file);
        let collector = Collector {
            nesting: Nesting::default(),
            limits,
            structures: Gatherer::new(limits, &file),
            entries: Gatherer::new(limits, &file),
            declaration: None,
            header_news: Vec::new(),
            texts: Vec::new(),
            applies_includes: options.applies_includes,
            warnings: Warnings::default(),
            ready: VecDeque::new(),
            passed: Passed {
                file: file.clone(),
                identity,
                own_root: commons.own_root(&file),
                prefixes: Headers::default(),
                glyphs: Glyphs::default(),
                library: HashMap::default(),
                weights: [0; 2],
                current: None,
            },
        };
        Self {
            input: TextStream::new(reader),
            window: String::new(),
            offset: 0,
            anchor: (0, LineColumn::START),
            state,
            tokenizer: Tokenizer::for_document(commons.xml_settings()),
            collector,
            files: Files::new(commons),
            types: Headers::default(),
            fsd: None,
            warnings: Warnings::default(),
        }
    }

    pub fn add_library(&mut self, library: Document) {
        self.files.given.push(Library { prefix: None, view: Some(library.view) });
    }

    pub fn options(&self) -> &Options {
        self.files.options()
    }

    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// The declaration that holds for the structure that was read last.
    pub fn fsd(&mut self) -> Result<Fsd> {
        let mut news = std::mem::take(&mut self.collector.header_news).into_iter().peekable();
        let mut warnings = Warnings::default();
        while let Some(first) = news.next() {
            let (depth, element) = match first {
                HeaderNews::Closed(depth) => {
                    let has_changed = self.types.close(depth, |a, b| a.name == b.name);
                    if has_changed {
                        self.fsd = None;
                    }
                    continue;
                }
                HeaderNews::Declared(depth, element) => (depth, element),
            };
            let mut elements = vec![(None, *element)];
            while let Some(HeaderNews::Declared(_, element)) =
                news.next_if(|next| matches!(next, HeaderNews::Declared(own, _) if *own == depth))
            {
                elements.push((None, *element));
            }
            let groups = DeclarationCollector::collect(&self.collector.passed, &self.files, elements, &mut warnings)?;
            for declaration in groups.into_iter().flatten() {
                self.types.push(depth, declaration);
            }
            self.fsd = None;
        }
        if let Some(fsd) = &self.fsd {
            return Ok(fsd.clone());
        }
        let mut types = Vec::new();
        for group in self.types.groups() {
            add_outer(&mut types, group);
        }
        let fsd = Fsd::compile(types, Vec::new(), warnings, self.collector.limits, self.options().disjoint_ranges())?;
        Ok(self.fsd.insert(fsd).clone())
    }

    /// The text around a place in the structure that was read last.
    pub fn excerpt(&self, place: &Place) -> Option<Excerpt> {
        excerpt(&self.window, self.anchor, place.position).filter(|_| place.file == self.collector.passed.file)
    }

    /// Takes over the warnings about the bytes and the XML so far.
    fn collect_warnings(&mut self) {
        for own in [&mut self.input.warnings, &mut self.tokenizer.slips.warnings, &mut self.collector.warnings] {
            if !own.as_slice().is_empty() {
                self.warnings.extend(&std::mem::take(own).in_file(&self.collector.passed.file));
            }
        }
    }

    fn advance(&mut self) -> Result<()> {
        // A line end may be cut in two at the end of the window.
        let held_back = usize::from(matches!(self.state, State::Reading) && self.window.ends_with('\r'));
        let end = (self.window.len() - held_back).max(self.offset);
        self.offset = self.tokenizer.run(&self.window, self.offset..end, &mut self.collector)?;
        if self.collector.wants_pause() {
            return Ok(());
        }
        match std::mem::replace(&mut self.state, State::Done(None)) {
            State::Reading => self.refill(),
            State::Drained(Ok(())) => self.tokenizer.finish(&self.window, self.offset, &mut self.collector)?,
            State::Drained(Err(error)) if error.classify() == Category::Io => return Err(error),
            State::Drained(Err(error)) => {
                return Err(
                    error.at(self.tokenizer.position.after(self.window.as_bytes(), self.offset..self.window.len()))
                );
            }
            State::Done(_) => {}
        }
        Ok(())
    }

    fn refill(&mut self) {
        if self.offset - self.anchor.0 > MOST_KEPT_FOR_EXCERPTS {
            self.anchor = (self.offset, self.tokenizer.position);
        }
        let dropped = std::mem::take(&mut self.anchor.0);
        self.window.drain(..dropped);
        self.offset -= dropped;
        self.tokenizer.skipped += dropped;
        // An unfinished tag or comment is read again from its start, so the window must double.
        let unread = self.window.len() - self.offset;
        let wanted = self.window.len() + if unread > 4096 { unread } else { 1 };
        self.state = State::Reading;
        while matches!(self.state, State::Reading) && self.window.len() < wanted {
            match self.input.fill(&mut self.window) {
                Ok(true) => {}
                outcome => self.state = State::Drained(outcome.map(drop)),
            }
        }
    }
}

impl<R: Read> Iterator for Stream<R> {
    type Item = Result<Linked>;

    fn next(&mut self) -> Option<Result<Linked>> {
        self.anchor = (self.offset, self.tokenizer.position);
        let unit = loop {
            if let Some(unit) = self.collector.ready.pop_front() {
                break unit;
            }
            if let State::Done(error) = &mut self.state {
                return error.take().map(|error| Err(error.in_file(&self.collector.passed.file)));
            }
            if let Err(error) = self.advance() {
                self.state = State::Done(Some(error));
            }
            self.collect_warnings();
        };
        let files = &self.files;
        let passed = &mut self.collector.passed;
        let warnings = &mut self.warnings;
        Some(unit.and_then(|unit| {
            let unit = match Arc::try_unwrap(unit) {
                Ok(unit) if unit.is_resolved => return files.link(passed, unit, warnings),
                Ok(unit) => Arc::new(unit),
                Err(shared) => shared,
            };
            passed.current = Some(Arc::clone(&unit));
            files.link_shared(passed, unit, warnings)
        }))
    }
}

impl Gatherer {
    fn new(limits: Limits, file: &File) -> Self {
        Self { reader: UnitReader::new(limits, file.clone()), is_target: false }
    }

    /// Takes the first tag of a unit, or one inside it.
    #[inline]
    fn start(&mut self, tag: &Tag<'_>, nesting: &Nesting) {
        if !self.reader.is_reading() {
            self.is_target = false;
        }
        self.is_target |= nesting.is_in_library() && tag.attribute(XML_ID).is_some();
        self.reader.start(tag);
    }

    /// Takes any end tag, and gives the unit if that was its last.
    #[inline]
    fn end(&mut self) -> Option<Result<Unit>> {
        if !self.reader.is_reading() {
            return None;
        }
        let is_whole = self.reader.end();
        is_whole.then(|| self.reader.take())
    }
}

impl Passed {
    /// Adds a unit to the library, if there is room.
    fn keep(&mut self, unit: Unit, kind: UnitKind) -> Arc<Unit> {
        if self.weights[kind as usize] > LIBRARY_MEMORY {
            return Arc::new(unit);
        }
        let unit = Arc::new(unit.compacted());
        self.weights[kind as usize] += unit.weight();
        for id in unit.ids() {
            let parts = unit.elements(id).iter().map(|&element| Found::Part(element, Arc::clone(&unit)));
            self.library.entry(id.clone()).or_default().extend(parts);
        }
        unit
    }
}

impl Home for Passed {
    fn file(&self) -> &File {
        &self.file
    }

    fn identity(&self) -> &Identity {
        &self.identity
    }

    fn own_root(&self) -> Option<&std::path::Path> {
        self.own_root.as_deref()
    }

    fn prefixes<'a>(&'a self, ident: &'a str, _: ElementKey) -> Box<dyn Iterator<Item = &'a PrefixDef> + 'a> {
        Box::new(self.prefixes.groups().flatten().filter(move |prefix| prefix.ident == ident))
    }

    fn glyph(&self, id: &str) -> Option<Name> {
        self.glyphs.get(id)
    }

    fn find(&self, id: &str) -> Result<Vec<Found>> {
        if let Some(unit) = self.current.as_ref().filter(|unit| !unit.elements(id).is_empty()) {
            return Ok(unit.elements(id).iter().map(|&element| Found::Part(element, Arc::clone(unit))).collect());
        }
        Ok(self.library.get(id).cloned().unwrap_or_default())
    }

    fn describe_missing(&self, id: &str) -> String {
        let is_full = self.weights.iter().any(|&weight| weight > LIBRARY_MEMORY);
        let libraries = if is_full { "the first 8 MB of the libraries" } else { "the libraries" };
        format!("`{id}` is not in this structure or {libraries} before it, and a stream sees no more: use a `Document`")
    }
}

impl Collector {
    /// Takes an element that lies in no value and no example.
    fn start_surroundings(&mut self, tag: &Tag<'_>) {
        let depth = self.nesting.depth();
        let passed = &mut self.passed;
        passed.glyphs.start(tag, depth);
        match tag.local_name {
            "TEI" | "teiCorpus" => self.texts.push(depth),
            "prefixDef" => {
                if let Some(prefix) = PrefixDef::declared_by(tag, &passed.file) {
                    passed.prefixes.push(self.texts.len(), prefix);
                }
            }
            "fsDecl" | "fsdLink" => {
                self.declaration.get_or_insert_with(|| DeclarationReader::new(self.limits, passed.file.clone()));
            }
            _ if self.applies_includes && is_include(tag) => {
                let message = "a stream does not apply `xi:include`";
                let remedy = Remedy::new("name the included files, or read the file as a corpus and not with ")
                    .setting(Setting::switch("stream").called_in_rust("Reader"));
                self.warnings.add(WarningKind::UnappliedInclude, || {
                    Warning::new(WarningKind::UnappliedInclude, message, Place::new(None, tag.position))
                        .with_remedy(remedy)
                });
            }
            _ => {}
        }
    }
}

impl Handler for Collector {
    #[inline]
    fn takes_structure(&self) -> bool {
        self.nesting.is_between_units() && !self.nesting.hides_structures()
    }

    fn structure(&mut self, structure: TapeStructure<'_>, key: ElementKey, _: &Arc<Scope>) -> Result<()> {
        self.nesting.pass_structure(&self.limits)?;
        let unit = Unit::of_value(structure.to_value(0, &self.passed.file), key);
        let is_entry = self.nesting.is_in_library() && structure.ids().next().is_some();
        self.ready.push_back(Ok(if is_entry { self.passed.keep(unit, UnitKind::Structure) } else { Arc::new(unit) }));
        Ok(())
    }

    #[inline]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &self.limits)?;
        if role.is_outermost || self.structures.reader.is_reading() {
            self.structures.start(tag, &self.nesting);
        }
        let starts_entry = role.starts_unit && !role.is_outermost && self.nesting.is_in_library();
        if starts_entry || self.entries.reader.is_reading() {
            self.entries.start(tag, &self.nesting);
        }
        if self.nesting.is_between_units() {
            self.start_surroundings(tag);
        }
        if let Some(reader) = &mut self.declaration {
            reader.start(tag)?;
        }
        Ok(())
    }

    #[inline]
    fn text(&mut self, text: &str, offset: usize, position: LineColumn) {
        self.passed.glyphs.text(text);
        self.structures.reader.text(text, offset, position);
        self.entries.reader.text(text, offset, position);
        if let Some(reader) = &mut self.declaration {
            reader.text(text, offset, position);
        }
    }

    #[inline]
    fn end(&mut self, tag: &EndTag) -> Result<()> {
        let depth = self.nesting.depth();
        let text_depth = self.texts.len();
        self.passed.glyphs.end(depth);
        if self.texts.last() == Some(&depth) {
            self.texts.pop();
            self.passed.prefixes.close(text_depth, PrefixDef::says_the_same_as);
            // A long corpus whose declarations nobody asks for must not pile up news.
            if !matches!(self.header_news.last(), Some(&HeaderNews::Closed(last)) if last <= text_depth) {
                self.header_news.push(HeaderNews::Closed(text_depth));
            }
        }
        self.nesting.leave();
        if let Some(outcome) = self.structures.end() {
            let is_target = self.structures.is_target;
            let keep = |unit| if is_target { self.passed.keep(unit, UnitKind::Structure) } else { Arc::new(unit) };
            self.ready.push_back(outcome.map(keep));
        }
        if let Some(Ok(unit)) = self.entries.end()
            && self.entries.is_target
        {
            self.passed.keep(unit, UnitKind::Entry);
        }
        if let Some(reader) = &mut self.declaration {
            reader.end(tag)?;
            if let Some(element) = reader.finished.take() {
                self.declaration = None;
                self.header_news.push(HeaderNews::Declared(text_depth, Box::new(element)));
            }
        }
        Ok(())
    }

    fn wants_pause(&self) -> bool {
        !self.ready.is_empty()
    }
}
