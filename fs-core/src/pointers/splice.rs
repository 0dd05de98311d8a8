//! The events of a view's text, with its includes spliced in.

use std::sync::Arc;

use super::view::{At, Inclusion, View};
use crate::error::Result;
use crate::file::{ElementTable, Fetched, TableBuilder};
use crate::limits::{Limits, deeper};
use crate::markup::{Nesting, Unit};
use crate::place::LineColumn;
use crate::xml::{ElementKey, EndTag, Handler, LeafScanner, Scope, Tag, resolve};

/// A handler that is told where its events come from.
trait Spliced: Handler {
    fn enter_member(&mut self, _member: usize) {}
    fn pass_part(&mut self) {}
}

/// Passes on the events of one member, with what its includes stand for in their place.
struct Splicer<'a> {
    view: &'a View,
    member: usize,
    inner: &'a mut dyn Spliced,
    placement: Placement,
    /// What has become of each open element.
    open: Vec<Fate>,
}

/// Where included elements seem to stand.
enum Placement {
    /// In their own files.
    Apart,
    /// In the file in which the visit began, since a value knows only one file. They are placed at the
    /// outermost include, and have the address of their own file as their base.
    Together { include: Option<LineColumn>, address: String },
}

#[derive(Clone, Copy)]
enum Fate {
    PassedOn,
    /// It is left out with all that it holds.
    Dropped,
    /// It is an include that failed, of which only the fallback with this key counts.
    Failed(ElementKey),
    /// It is a fallback, whose content is passed on without it.
    Unwrapped,
}

impl Splicer<'_> {
    fn placed(&self, position: LineColumn) -> LineColumn {
        match self.placement {
            Placement::Together { include: Some(include), .. } => include,
            _ => position,
        }
    }

    /// Passes on an element that is not left out, or what it stands for.
    fn take(&mut self, tag: &Tag<'_>) -> Result<Fate> {
        let position = self.placed(tag.position);
        let inclusions = &self.view.members[self.member].inclusions;
        let index = match tag.local_name {
            "include" => inclusions.binary_search_by_key(&tag.key, |&(key, _)| key).ok(),
            _ => None,
        };
        let Some(index) = index else {
            self.inner.start(&tag.placed_at(position))?;
            return Ok(Fate::PassedOn);
        };
        match &inclusions[index].1 {
            Inclusion::Fragment(fragment) => self.include(*fragment, position)?,
            Inclusion::Part => self.inner.pass_part(),
            Inclusion::Text(text) => self.inner.text(text, tag.range.start, position),
            Inclusion::Failed { fallback: Some(fallback) } => return Ok(Fate::Failed(*fallback)),
            Inclusion::Failed { fallback: None } => {}
        }
        Ok(Fate::Dropped)
    }

    fn include(&mut self, fragment: usize, position: LineColumn) -> Result<()> {
        let member = &self.view.members[fragment];
        let mut scope = member.source.index.scope_around(member.keys.start);
        let mut placement = Placement::Apart;
        if let (Placement::Together { address: own, .. }, Some((_, address))) = (&self.placement, &member.includer) {
            let address = resolve(own, address);
            scope = Arc::new(scope.seen_through(&address));
            placement = Placement::Together { include: Some(position), address };
        }
        self.inner.enter_member(fragment);
        let mut splicer = self.view.splicer(fragment, self.inner, placement);
        deeper(|| member.source.visit_in_scope(member.keys.start, scope, &mut splicer))?;
        self.inner.enter_member(self.member);
        Ok(())
    }
}

impl Handler for Splicer<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let fate = match self.open.last() {
            Some(Fate::Failed(fallback)) if *fallback == tag.key => Fate::Unwrapped,
            Some(Fate::Failed(_) | Fate::Dropped) => Fate::Dropped,
            Some(Fate::PassedOn | Fate::Unwrapped) | None => self.take(tag)?,
        };
        self.open.push(fate);
        Ok(())
    }

    fn text(&mut self, text: &str, offset: usize, position: LineColumn) {
        if !matches!(self.open.last(), Some(Fate::Failed(_) | Fate::Dropped)) {
            let position = self.placed(position);
            self.inner.text(text, offset, position);
        }
    }

    fn end(&mut self, tag: &EndTag) -> Result<()> {
        match self.open.pop() {
            Some(Fate::PassedOn) => self.inner.end(tag),
            _ => Ok(()),
        }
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

/// Fills the table of elements.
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
    fn leaves(&mut self, ahead: &mut LeafScanner<'_>, scope: &Arc<Scope>) {
        if self.nesting.can_pass_leaf() {
            self.builder.take_leaves(ahead, scope, |_, _| {});
        }
    }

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
        self.builder.close(self.nesting.depth())?;
        self.nesting.leave();
        Ok(())
    }
}

impl View {
    fn splicer<'a>(&'a self, member: usize, inner: &'a mut dyn Spliced, placement: Placement) -> Splicer<'a> {
        Splicer { view: self, member, inner, placement, open: Vec::new() }
    }

    /// Gives the handler the events of a value or a declaration.
    pub fn visit(&self, at: At, handler: &mut impl Handler) -> Result<()> {
        let member = &self.members[at.member];
        if member.inclusions.is_empty() {
            return member.source.visit(at.key, handler);
        }
        let placement = Placement::Together { include: None, address: String::new() };
        member.source.visit(at.key, &mut self.splicer(at.member, &mut Indifferent(handler), placement))
    }

    /// Reads a unit, or the start tag of any other element.
    #[inline]
    pub fn fetch(&self, at: At) -> Result<Fetched<Unit>> {
        let source = &self.members[at.member].source;
        if let Some(unit) = source.unit_by_fast_path(at.key) {
            return Ok(Fetched::Unit(unit));
        }
        let mut fetcher = source.fetcher();
        self.visit(at, &mut fetcher)?;
        fetcher.finish()
    }

    /// The elements of the spliced text.
    pub fn table(&self) -> Result<&ElementTable> {
        self.derived.table.get_or_init(|| self.build_table()).as_ref().map_err(Clone::clone)
    }

    fn build_table(&self) -> Result<ElementTable> {
        let own = &self.members[0];
        let builder = TableBuilder::for_text(&own.source.text);
        let mut tabulator = Tabulator { builder, nesting: Nesting::default(), limits: own.source.limits };
        if own.inclusions.is_empty() {
            own.source.visit(own.keys.start, &mut tabulator)?;
        } else {
            own.source.visit(own.keys.start, &mut self.splicer(0, &mut tabulator, Placement::Apart))?;
        }
        Ok(tabulator.builder.table)
    }
}
