//! Reading outermost structures in constant memory.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use foldhash::HashMap;

use super::address::PrefixDef;
use super::files::Files;
use super::plan::{Found, Home, Identity};
use super::{Document, Linked, Options};
use crate::error::{Category, Error, Result};
use crate::fsd::{Fsd, TypeDecl};
use crate::limits::Limits;
use crate::markup::{
    DeclarationElement, DeclarationReader, Element, EndTag, Excerpt, Handler, Nesting, Tag, TextStream, Tokenizer,
    Unit, UnitReader, excerpt,
};
use crate::place::{File, Position};
use crate::value::{Name, XML_ID};
use crate::warning::Warnings;

/// The memory for the structures of libraries, and as much again for their other entries. A whole
/// corpus can be one `fvLib`, so there has to be a bound.
const LIBRARY_MEMORY: usize = 8 << 20;

/// Outermost structures from a reader.
pub struct Stream<R> {
    input: TextStream<R>,
    /// The text from the end of the last structure but one.
    window: String,
    /// How far the window has been read, and where the reading of the last structure began.
    offset: usize,
    anchor: (usize, Position),
    state: State,
    tokenizer: Tokenizer,
    collector: Collector,
    files: Files,
    declarations: Vec<TypeDecl>,
    pub warnings: Warnings,
}

enum State {
    Reading,
    /// All text is in the window, and this is what stopped it.
    Drained(Result<()>),
    Done(Option<Error>),
}

struct Collector {
    nesting: Nesting,
    limits: Limits,
    structures: UnitReader,
    /// For the entries of a library that are no outermost structures.
    entries: UnitReader,
    /// Whether the open structure, and the open entry, has an id and lies in a library.
    keeps: [bool; 2],
    declaration: Option<DeclarationReader>,
    declarations: Vec<DeclarationElement>,
    ready: VecDeque<Result<Arc<Unit>>>,
    passed: Passed,
}

/// What pointers can lead to.
struct Passed {
    file: File,
    identity: Identity,
    prefixes: Vec<PrefixDef>,
    library: HashMap<Name, Vec<Found>>,
    weights: [usize; 2],
    current: Option<Arc<Unit>>,
}

impl<R: Read> Stream<R> {
    pub fn new(reader: R, file: File, options: &Options) -> Self {
        let (limits, identity) = (options.limits, Identity::of(&file));
        let collector = Collector {
            nesting: Nesting::default(),
            limits,
            structures: UnitReader::new(limits, file.clone()),
            entries: UnitReader::new(limits, file.clone()),
            keeps: [false; 2],
            declaration: None,
            declarations: Vec::new(),
            ready: VecDeque::new(),
            passed: Passed {
                file: file.clone(),
                identity,
                prefixes: Vec::new(),
                library: HashMap::default(),
                weights: [0; 2],
                current: None,
            },
        };
        Self {
            input: TextStream::new(reader),
            window: String::new(),
            offset: 0,
            anchor: (0, Position::START),
            state: State::Reading,
            tokenizer: Tokenizer::for_document(limits),
            collector,
            files: Files::new(&file, options),
            declarations: Vec::new(),
            warnings: Warnings::default(),
        }
    }

    pub fn add_library(&mut self, library: Document) {
        self.files.given.push(Arc::new(library.source));
    }

    pub fn options(&self) -> &Options {
        &self.files.options
    }

    /// All the declarations so far, if any have been passed since the last call.
    pub fn new_fsd(&mut self) -> Option<Result<Fsd>> {
        let elements =
            Some(std::mem::take(&mut self.collector.declarations)).filter(|elements| !elements.is_empty())?;
        let mut warnings = Warnings::default();
        Some(self.files.gather(&self.collector.passed, elements, &mut warnings).and_then(|more| {
            self.declarations.extend(more);
            Fsd::compile(self.declarations.clone(), Vec::new(), warnings, self.collector.limits)
        }))
    }

    /// The text around a position in the structure that was read last.
    pub fn excerpt(&self, position: Position) -> Option<Excerpt> {
        excerpt(&self.window, self.anchor, position)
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
        const MOST_KEPT_FOR_EXCERPTS: usize = 1 << 16;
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
        };
        let (files, passed, warnings) = (&self.files, &mut self.collector.passed, &mut self.warnings);
        Some(unit.and_then(|unit| match Arc::try_unwrap(unit) {
            Ok(unit) if unit.is_plain => files.link(passed, unit, warnings),
            unit => {
                let unit = unit.map_or_else(|shared| shared, Arc::new);
                passed.current = Some(Arc::clone(&unit));
                files.link_shared(passed, unit, warnings)
            }
        }))
    }
}

impl Passed {
    fn keep(&mut self, unit: Unit, kind: usize) -> Arc<Unit> {
        if self.weights[kind] > LIBRARY_MEMORY {
            return Arc::new(unit);
        }
        let unit = Arc::new(unit.compacted());
        self.weights[kind] += unit.weight();
        for id in unit.ids() {
            let parts = unit.sites(id).iter().map(|&site| Found::Part(site, Arc::clone(&unit)));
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

    fn prefixes(&self) -> &[PrefixDef] {
        &self.prefixes
    }

    fn find(&self, id: &str) -> Result<Vec<Found>> {
        let own =
            self.current.iter().flat_map(|unit| unit.sites(id).iter().map(|&site| Found::Part(site, Arc::clone(unit))));
        let found: Vec<Found> = own.collect();
        Ok(if found.is_empty() { self.library.get(id).cloned().unwrap_or_default() } else { found })
    }

    fn describe_missing(&self, id: &str) -> String {
        let is_full = self.weights.iter().any(|&weight| weight > LIBRARY_MEMORY);
        let libraries = if is_full { "the first 8 MB of the libraries" } else { "the libraries" };
        format!("`{id}` is not in this structure or {libraries} before it, and a stream sees no more: use a `Document`")
    }
}

impl Handler for Collector {
    #[inline]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &self.limits)?;
        let is_in_library = self.nesting.is_in_library();
        let begins = [role.is_outermost, role.starts_unit && !role.is_outermost && is_in_library];
        for (kind, reader) in [&mut self.structures, &mut self.entries].into_iter().enumerate() {
            if reader.is_reading() || begins[kind] {
                self.keeps[kind] =
                    (self.keeps[kind] && !begins[kind]) || (is_in_library && tag.attribute(XML_ID).is_some());
                reader.start(tag);
            }
        }
        if self.nesting.unit().is_none() {
            self.passed.prefixes.extend(PrefixDef::declared_by(tag));
            if tag.element == Element::Declaration && tag.local_name() != "fsdDecl" {
                self.declaration.get_or_insert_with(|| DeclarationReader::new(self.limits, self.passed.file.clone()));
            }
        }
        self.declaration.as_mut().map_or(Ok(()), |reader| reader.start(tag))
    }

    #[inline]
    fn text(&mut self, text: &str, offset: usize, position: Position) {
        self.structures.text(text, offset, position);
        self.entries.text(text, offset, position);
        self.declaration.iter_mut().for_each(|reader| reader.text(text, offset, position));
    }

    #[inline]
    fn end(&mut self, tag: &EndTag) -> Result<()> {
        self.nesting.leave();
        if self.structures.is_reading() && self.structures.end() {
            let keep = |unit| if self.keeps[0] { self.passed.keep(unit, 0) } else { Arc::new(unit) };
            self.ready.push_back(self.structures.take().map(keep));
        }
        if self.entries.is_reading()
            && self.entries.end()
            && let Ok(unit) = self.entries.take()
            && self.keeps[1]
        {
            self.passed.keep(unit, 1);
        }
        if let Some(reader) = &mut self.declaration {
            reader.end(tag)?;
            self.declarations.extend(
                self.declaration.take_if(|reader| reader.finished.is_some()).and_then(|reader| reader.finished),
            );
        }
        Ok(())
    }

    fn wants_pause(&self) -> bool {
        !self.ready.is_empty()
    }
}
