//! The events of a view's text, with its includes spliced in.

use std::sync::Arc;

use super::view::{At, Inclusion, View};
use crate::error::Result;
use crate::file::{ElementTable, Fetched, TableBuilder};
use crate::limits::{Limits, deeper};
use crate::markup::{Nesting, Unit};
use crate::place::LineColumn;
use crate::xml::{EndTag, Handler, Tag};

/// A handler that is told where its events come from.
trait Spliced: Handler {
    fn enter_member(&mut self, _member: usize) {}
    fn pass_part(&mut self) {}
}

/// Passes on the events of one member, with those of its fragments in place of their includes.
struct Splicer<'a> {
    view: &'a View,
    member: usize,
    inner: &'a mut dyn Spliced,
    /// Whether included elements are placed at their include, and get its address as their base.
    /// A value knows only one file, so its parts must seem to stand there.
    keeps_one_file: bool,
    position: Option<LineColumn>,
    /// For each open element, whether it was passed on.
    open: Vec<bool>,
    /// The depth of the applied include that is open, whose content is dropped.
    dropped_from: Option<usize>,
    /// The depths of the open includes that failed.
    failed: Vec<usize>,
}

impl Splicer<'_> {
    fn include(&mut self, fragment: usize, position: LineColumn) -> Result<()> {
        let view = self.view;
        let member = &self.view.members[fragment];
        let mut scope = member.source.index.scope_around(member.keys.start);
        if self.keeps_one_file {
            let includers = std::iter::successors(member.includer.as_ref(), |(at, _)| {
                view.members[at.member].includer.as_ref().filter(|_| view.members[at.member].is_inside_markup)
            });
            scope = includers.fold(scope, |scope, (_, address)| Arc::new(scope.seen_through(address)));
        }
        self.inner.enter_member(fragment);
        let mut splicer = view.splicer(fragment, self.inner, self.keeps_one_file);
        splicer.position = self.keeps_one_file.then_some(position);
        deeper(|| member.source.visit_in_scope(member.keys.start, scope, &mut splicer))?;
        self.inner.enter_member(self.member);
        Ok(())
    }

    /// Whether the innermost open element is an include, whose text and other children mean nothing.
    fn is_directly_in_include(&self) -> bool {
        self.failed.last() == Some(&self.open.len())
    }
}

impl Handler for Splicer<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let inclusions = &self.view.members[self.member].inclusions;
        let position = self.position.unwrap_or(tag.position);
        let inclusion = (tag.local_name == "include")
            .then(|| inclusions.binary_search_by_key(&tag.key, |(keys, _)| keys.start).ok());
        let is_fallback = self.is_directly_in_include() && tag.local_name == "fallback";
        self.open.push(false);
        match inclusion.flatten().map(|index| inclusions[index].1) {
            _ if self.dropped_from.is_some() || is_fallback => {}
            Some(Inclusion::Failed) => self.failed.push(self.open.len()),
            Some(applied) => {
                self.dropped_from = Some(self.open.len());
                match applied {
                    Inclusion::Fragment(fragment) => self.include(fragment, position)?,
                    _ => self.inner.pass_part(),
                }
            }
            None => {
                self.open.last_mut().into_iter().for_each(|is_passed_on| *is_passed_on = true);
                self.inner.start(&tag.placed_at(position))?;
            }
        }
        Ok(())
    }

    fn text(&mut self, text: &str, offset: usize, position: LineColumn) {
        if self.dropped_from.is_none() && !self.is_directly_in_include() {
            self.inner.text(text, offset, self.position.unwrap_or(position));
        }
    }

    fn end(&mut self, tag: &EndTag) -> Result<()> {
        let depth = self.open.len();
        self.dropped_from.take_if(|from| *from == depth);
        self.failed.pop_if(|from| *from == depth);
        if self.open.pop() == Some(true) { self.inner.end(tag) } else { Ok(()) }
    }

    fn wants_pause(&self) -> bool {
        self.inner.wants_pause()
    }
}

/// Any handler, as one that does not care where its events come from.
struct Indifferent<'a, H>(&'a mut H);

impl<H: Handler> Spliced for Indifferent<'_, H> {}

impl<H: Handler> Handler for Indifferent<'_, H> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        self.0.start(tag)
    }

    fn text(&mut self, text: &str, offset: usize, position: LineColumn) {
        self.0.text(text, offset, position);
    }

    fn end(&mut self, tag: &EndTag) -> Result<()> {
        self.0.end(tag)
    }

    fn wants_pause(&self) -> bool {
        self.0.wants_pause()
    }
}

struct Tabulator {
    builder: TableBuilder,
    nesting: Nesting,
    limits: Limits,
}

impl Spliced for Tabulator {
    fn enter_member(&mut self, member: usize) {
        self.builder.member = member;
    }

    fn pass_part(&mut self) {
        self.builder.pass_part();
    }
}

impl Handler for Tabulator {
    #[inline]
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &self.limits)?;
        self.builder.open(tag, role, &self.nesting);
        Ok(())
    }

    #[inline]
    fn text(&mut self, text: &str, _: usize, _: LineColumn) {
        self.builder.text(text);
    }

    #[inline]
    fn end(&mut self, _: &EndTag) -> Result<()> {
        self.builder.close(self.nesting.depth()).map(|()| self.nesting.leave())
    }
}

impl View {
    fn splicer<'a>(&'a self, member: usize, inner: &'a mut dyn Spliced, keeps_one_file: bool) -> Splicer<'a> {
        Splicer {
            view: self,
            member,
            inner,
            keeps_one_file,
            position: None,
            open: Vec::new(),
            dropped_from: None,
            failed: Vec::new(),
        }
    }

    /// Gives the handler the events of a value or a declaration.
    pub fn visit(&self, at: At, handler: &mut impl Handler) -> Result<()> {
        let member = &self.members[at.member];
        if member.inclusions.is_empty() {
            return member.source.visit(at.key, handler);
        }
        member.source.visit(at.key, &mut self.splicer(at.member, &mut Indifferent(handler), true))
    }

    /// Reads a unit, or the start tag of any other element.
    #[inline]
    pub fn fetch(&self, at: At) -> Result<Fetched<Unit>> {
        let source = &self.members[at.member].source;
        if let Some(unit) = source.usual_unit(at.key) {
            return Ok(Fetched::Unit(unit));
        }
        let mut fetcher = source.fetcher();
        self.visit(at, &mut fetcher)?;
        fetcher.finish()
    }

    /// The elements of the spliced text.
    pub fn table(&self) -> Result<&ElementTable> {
        let build = || {
            let own = &self.members[0];
            let mut tabulator = Tabulator {
                builder: TableBuilder::for_text(&own.source.text),
                nesting: Nesting::default(),
                limits: own.source.limits,
            };
            match own.inclusions[..] {
                [] => own.source.visit(own.keys.start, &mut tabulator),
                _ => own.source.visit(own.keys.start, &mut self.splicer(0, &mut tabulator, false)),
            }
            .map(|()| tabulator.builder.table)
        };
        self.derived.table.get_or_init(build).as_ref().map_err(Clone::clone)
    }
}
