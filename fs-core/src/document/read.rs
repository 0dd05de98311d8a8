//! A document, and reading its values.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use std::io::Read;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::handle::{Handle, Key, Target};
use super::marking::{Extracts, Outline};
use super::save::LastSaved;
use super::state::EditState;
use crate::error::{Error, Result};
use crate::file::{Fetched, Source, no_such_element};
use crate::markup::Unit;
use crate::place::{File, Place};
use crate::pointers::{At, Commons, Files, Home, Input, Linked, Options, Planner, Referent, View, bad_pointer};
use crate::warning::{Warning, WarningKind, Warnings};
use crate::xml::SourceText;

/// A text and its index, from which values are built on demand.
#[derive(Clone)]
pub struct Document {
    pub(crate) view: Arc<View>,
    pub(crate) files: Arc<Files>,
    /// In a corpus, a document covers the spliced text after this many of its parts, up to the
    /// next. Otherwise it covers its own file.
    pub(crate) stretch: Option<usize>,
    pub(super) state: EditState,
    pub(super) last_saved: LastSaved,
    /// The passages, once they have been asked for.
    pub(super) outline: OnceLock<Result<Outline>>,
    pub(super) extracts: Extracts,
}

impl Document {
    pub fn open(path: &Path, options: &Options) -> Result<Self> {
        Self::of_text(Source::read(path)?, Some(path.into()), options)
    }

    pub fn parse(xml: &str, options: &Options) -> Result<Self> {
        Self::of_text(Arc::new(SourceText::new(xml)), None, options)
    }

    pub fn from_reader(reader: impl Read, options: &Options) -> Result<Self> {
        let mut text = SourceText::default();
        text.read(reader, 0)?;
        Self::of_text(Arc::new(text), None, options)
    }

    fn of_text(text: Arc<SourceText>, file: File, options: &Options) -> Result<Self> {
        let commons = Commons::new(options)?;
        let source = Source::new(text, file, commons.xml_settings(), None)?;
        Ok(Self::of_view(Arc::new(commons.view(source)?), commons))
    }

    pub(crate) fn of_view(view: Arc<View>, commons: Arc<Commons>) -> Self {
        Self {
            view,
            files: Arc::new(Files::new(commons)),
            stretch: None,
            state: EditState::default(),
            last_saved: LastSaved::default(),
            outline: OnceLock::new(),
            extracts: Extracts::default(),
        }
    }

    #[inline]
    pub(crate) fn source(&self) -> &Source {
        self.view.source()
    }

    pub(crate) fn home(&self, member: usize) -> Input {
        Input { view: Arc::clone(&self.view), member }
    }

    pub fn file(&self) -> &File {
        &self.source().file
    }

    #[inline]
    pub fn options(&self) -> &Options {
        self.files.options()
    }

    /// Whether it speaks for its file as a whole, and is not a later stretch of it.
    pub fn is_first_stretch(&self) -> bool {
        self.stretch.is_none_or(|stretch| stretch == 0)
    }

    /// The outermost structures, in document order.
    pub fn handles(&self) -> impl Iterator<Item = Handle> {
        let runs = &self.view.runs;
        let up_to = |stretch| self.view.runs.partition_point(|&(own, ..)| own < stretch);
        let runs = self.stretch.map_or(&runs[..], |stretch| &runs[up_to(stretch)..up_to(stretch + 1)]).iter();
        let is_covered = |member: usize| {
            if self.stretch.is_some() { !self.view.members[member].hides_structures } else { member == 0 }
        };
        runs.filter(move |&&(_, member, _)| is_covered(member)).flat_map(move |&(_, member, ref keys)| {
            self.view.members[member].source.structures(keys.clone()).map(move |key| self.handle(At { member, key }))
        })
    }

    #[inline]
    pub(crate) fn unit(&self, at: At) -> Result<Unit> {
        let member = self.view.members.get(at.member).ok_or_else(no_such_element)?;
        match self.view.fetch(at)? {
            Fetched::Unit(unit) => Ok(unit),
            Fetched::Other(tag) => Err(Error::data(format!("`{}` is no feature value", tag.name))
                .at(tag.position)
                .in_file(&member.source.file)),
        }
    }

    #[inline]
    pub(crate) fn read(&self, handle: Handle, warnings: &mut Warnings) -> Result<Linked> {
        let at = self.element_of(handle)?;
        let unit = self.unit(at)?;
        if unit.is_resolved {
            return Ok(unit.into_value(warnings).into());
        }
        self.files.link(&self.home(at.member), unit, warnings)
    }

    /// The value that a target names. An `f` gives a structure of that one feature.
    #[inline]
    pub fn get(&self, target: Target<'_>) -> Result<Linked> {
        match target.0 {
            Key::Id(id) => self.with_id(id).map_err(|error| error.in_file(self.file())),
            Key::Handle(handle) => self.read(handle, &mut Warnings::default()),
            Key::Own(key) => self.read(self.own_handle(key), &mut Warnings::default()),
        }
    }

    fn with_id(&self, id: &str) -> Result<Linked> {
        let home = self.home(0);
        let mut planner = Planner::new(&self.files);
        let mut referent = planner.referent(&home, id)?;
        if let Referent::Missing = referent {
            for input in self.files.inputs_beyond(&home, id) {
                referent = planner.referent(&input, id)?;
                if !matches!(referent, Referent::Missing) {
                    break;
                }
            }
        }
        match referent {
            Referent::Part(plan) => plan.build(&|| home.viewpoint(), &self.options().limits, &mut Warnings::default()),
            Referent::Missing => Err(bad_pointer(home.describe_missing(id))),
            _ => Err(bad_pointer(format!("the element with the id `{id}` is no feature value"))),
        }
    }

    /// The one value that a file holds, be it the root or in a library.
    pub fn only_value(&self) -> Result<Linked> {
        match self.source().index.values {
            (1, Some(key)) => self.read(self.own_handle(key), &mut Warnings::default()),
            (count, _) => {
                Err(Error::data(format!("expected exactly one value, found {count}: name one as `file.xml#id`"))
                    .in_file(self.file()))
            }
        }
    }

    /// The warnings about the file as such: its bytes, its XML, its includes and its ids.
    pub(crate) fn file_warnings(&self) -> Warnings {
        let mut warnings = Warnings::default();
        if !self.is_first_stretch() {
            return warnings;
        }
        warnings.extend(&self.view.warnings);
        for (member, content) in self.view.members.iter().enumerate() {
            let source = &content.source;
            for own in [&source.text.warnings, &source.index.warnings] {
                warnings.extend(&own.clone().in_file(&source.file));
            }
            self.warn_of_repeated_ids(member, &mut warnings);
        }
        warnings
    }

    /// The warning names the first id that is repeated, and counts them all.
    fn warn_of_repeated_ids(&self, member: usize, warnings: &mut Warnings) {
        let content = &self.view.members[member];
        let source = &content.source;
        let repeats = || source.index.repeated_ids().filter(|&(_, key)| content.shows(key));
        let Some((hash, key)) = repeats().min_by_key(|&(_, key)| key) else { return };
        let warning = || {
            let ids = self.home(member).ids_at(key).unwrap_or_default();
            let message = match ids.iter().find(|id| Source::id_hash(id) == hash) {
                Some(id) => format!("the id `{id}` is used more than once"),
                None => "an id is used more than once".into(),
            };
            let place = Place::new(source.file.clone(), source.text.position(key.offset()));
            Warning::new(WarningKind::RepeatedId, message, place)
        };
        for _ in repeats() {
            warnings.add(WarningKind::RepeatedId, warning);
        }
    }
}
