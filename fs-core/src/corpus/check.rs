//! Going through all of a document: to complete its structures, or to check everything in it.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use foldhash::HashSet;

use super::analysis::{Analysis, Provenance};
use super::validator::Validator;
use crate::document::{Document, Handle};
use crate::error::{Error, Result};
use crate::file::Source;
use crate::fsd::Fsd;
use crate::pointers::{At, Linked};
use crate::value::Value;
use crate::warning::{Warning, WarningKind, Warnings};

/// What going through a document has found, apart from errors.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    structures: usize,
    lacks_fsd: bool,
    warnings: Warnings,
    fsd_warnings: Warnings,
}

impl Findings {
    /// How many outermost structures were read, faulty ones included.
    pub fn structures(&self) -> usize {
        self.structures
    }

    /// Whether there was no declaration, so that only markup and pointers could be checked. A file
    /// that comes in several stretches says so in its first.
    pub fn lacks_fsd(&self) -> bool {
        self.lacks_fsd
    }

    /// What is odd in the document, one warning for each cause.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// What is odd about the document's own declaration, if that was used.
    pub fn fsd_warnings(&self) -> &[Warning] {
        self.fsd_warnings.as_slice()
    }
}

/// The declarations that a validator has for the elements of one document.
struct Declarations<'a> {
    document: &'a Document,
    validator: Option<&'a Validator>,
    choice: Choice,
}

enum Choice {
    /// One declaration holds for the whole document, or none does.
    Common(Option<Fsd>),
    /// The document's texts each have their own.
    ByText,
}

impl<'a> Declarations<'a> {
    fn new(document: &'a Document, validator: Option<&'a Validator>, findings: &mut Findings) -> Result<Self> {
        let (has_own, texts_agree) = match validator {
            Some(validator) if validator.fsd.is_none() => document.declares_types()?,
            _ => (false, true),
        };
        let choice = match validator {
            None => Choice::Common(None),
            Some(validator) if texts_agree => Choice::Common(validator.applicable(|| document.fsd())?),
            Some(_) => Choice::ByText,
        };
        findings.lacks_fsd = matches!(choice, Choice::Common(None)) && document.is_first_stretch();
        let declarations = Self { document, validator, choice };
        if has_own && document.is_first_stretch() {
            declarations.mention_warnings(&mut findings.fsd_warnings)?;
        }
        Ok(declarations)
    }

    /// Adds what is odd about each of the document's own declarations.
    fn mention_warnings(&self, warnings: &mut Warnings) -> Result<()> {
        for (member, content) in self.document.view.members.iter().enumerate() {
            for key in content.source.declarations().filter(|&key| content.shows(key)) {
                if let Some(fsd) = self.at(At { member, key })? {
                    warnings.mention_all(fsd.warnings());
                }
            }
        }
        Ok(())
    }

    fn at(&self, at: At) -> Result<Option<Fsd>> {
        match &self.choice {
            Choice::Common(fsd) => Ok(fsd.clone()),
            Choice::ByText => self.document.fsd_at(at).map(Some),
        }
    }

    #[inline]
    fn completed(&self, handle: Handle, warnings: &mut Warnings) -> Result<Value> {
        let linked = self.document.read(handle, warnings)?;
        match (self.validator, &self.choice) {
            (None, _) => linked.whole(),
            (Some(validator), Choice::Common(common)) => validator.complete(common.as_ref(), linked),
            (Some(validator), Choice::ByText) => validator.complete(self.at(handle.at)?.as_ref(), linked),
        }
    }

    fn each_structure(&self, findings: &mut Findings, take: &mut dyn FnMut(Result<Value>) -> ControlFlow<()>) {
        for handle in self.document.handles() {
            findings.structures += 1;
            if take(self.completed(handle, &mut findings.warnings)).is_break() {
                break;
            }
        }
    }
}

fn warn_of(error: &Error, kind: WarningKind, subject: &str, warnings: &mut Warnings) {
    warnings.add(kind, || {
        Warning::new(kind, error.to_message().after(&format!("{subject}: ")), error.place().clone())
            .under(error.path().to_vec())
    });
}

impl Document {
    /// Passes on each outermost structure, completed if there is a validator.
    ///
    /// # Errors
    /// If the declaration is faulty.
    pub fn expand(
        &self,
        validator: Option<&Validator>,
        take: &mut dyn FnMut(Result<Value>) -> ControlFlow<()>,
    ) -> Result<Findings> {
        let mut findings = Findings { warnings: self.file_warnings(), ..Findings::default() };
        Declarations::new(self, validator, &mut findings)?.each_structure(&mut findings, take);
        Ok(findings)
    }

    /// Reads and validates every structure, the entries of libraries, and whatever the elements point at.
    ///
    /// # Errors
    /// If the declaration is faulty.
    pub fn check(&self, validator: Option<&Validator>, report: &mut dyn FnMut(Error)) -> Result<Findings> {
        self.check_until(validator, report, &AtomicBool::new(false))
    }

    /// [`check`](Self::check), which breaks off once another thread sets the flag.
    ///
    /// # Errors
    /// If the declaration is faulty.
    pub fn check_until(
        &self,
        validator: Option<&Validator>,
        report: &mut dyn FnMut(Error),
        is_stopped: &AtomicBool,
    ) -> Result<Findings> {
        self.offer_ids();
        let mut findings = Findings { warnings: self.file_warnings(), ..Findings::default() };
        let declarations = Declarations::new(self, validator, &mut findings)?;
        declarations.each_structure(&mut findings, &mut |outcome| {
            if let Err(error) = outcome {
                report(error);
            }
            if is_stopped.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let mut checker =
            Checker { document: self, declarations, warnings: &mut findings.warnings, report, is_stopped };
        if self.is_first_stretch() {
            checker.check_entries();
        }
        if self.may_point_at_analyses() {
            checker.check_annotations()?;
        }
        self.warn_of_shared_ids(&mut findings.warnings);
        Ok(findings)
    }

    fn may_point_at_analyses(&self) -> bool {
        let may_point = |source: &Source| source.index.has_links || !source.edits.patches.is_empty();
        self.view.members.iter().any(|member| may_point(&member.source))
            || !self.options().linking_attributes.is_empty()
    }
}

/// Checks what a document has besides its outermost structures.
struct Checker<'a> {
    document: &'a Document,
    declarations: Declarations<'a>,
    warnings: &'a mut Warnings,
    report: &'a mut dyn FnMut(Error),
    is_stopped: &'a AtomicBool,
}

impl Checker<'_> {
    /// Reads the entries of the libraries, and the structures that an include hides.
    fn check_entries(&mut self) {
        let document = self.document;
        for (member, content) in document.view.members.iter().enumerate() {
            let is_checked_here = member == 0 || document.stretch.is_some();
            if !is_checked_here || content.is_inside_markup {
                continue;
            }
            let index = &content.source.index;
            let hidden = if content.hides_structures { &index.structures[..] } else { &[] };
            for &key in index.entries.iter().chain(hidden) {
                if self.is_stopped.load(Relaxed) {
                    return;
                }
                if content.shows(key) && !content.source.edits.has_removed(key) {
                    self.check_entry(At { member, key });
                }
            }
        }
    }

    /// An entry that cannot be read is no error until something asks for it.
    fn check_entry(&mut self, at: At) {
        let index = &self.document.view.members[at.member].source.index;
        let is_structure =
            index.declared_structures.binary_search(&at.key).is_ok() || index.structures.binary_search(&at.key).is_ok();
        let handle = self.document.handle(at);
        let mut own = Warnings::default();
        if let Err(error) = self.document.read(handle, &mut own).and_then(Linked::whole) {
            warn_of(&error, WarningKind::FaultyEntry, "an entry of a library cannot be read", self.warnings);
        } else if is_structure && let Err(error) = self.declarations.completed(handle, &mut Warnings::default()) {
            (self.report)(error);
        }
        self.warnings.mention(&own);
    }

    /// A lost analysis is only a warning, since `ana` may well lead to something that is not ours.
    fn check_annotations(&mut self) -> Result<()> {
        let mut annotations = self.document.annotations_to_check();
        let mut seen = HashSet::default();
        while !self.is_stopped.load(Relaxed)
            && let Some(annotation) = annotations.next()
        {
            for analysis in annotation.analyses() {
                if let (Provenance::Lost, Err(error)) = (analysis.0.source, analysis.value()) {
                    warn_of(error, WarningKind::LostAnalysis, "an analysis is missing", self.warnings);
                } else if !self.is_checked_where_it_stands(analysis) {
                    let fsd = self.declarations.at(annotation.handle().at)?;
                    let is_new = seen.insert((analysis.0.key, fsd.as_ref().map(Fsd::key)));
                    if is_new {
                        self.check_analysis(analysis, fsd.as_ref());
                    }
                }
            }
        }
        self.warnings.mention(&annotations.warnings);
        Ok(())
    }

    /// Whether any fault in it has been reported with the document's structures or entries.
    fn is_checked_where_it_stands(&self, analysis: &Analysis) -> bool {
        let declared = &self.document.source().index.declared_structures;
        match analysis.0.source {
            Provenance::Held(_) => true,
            Provenance::Own { handle, is_outermost, .. } => {
                let is_declared = handle.is_some_and(|handle| declared.binary_search(&handle.at.key).is_ok());
                is_outermost || is_declared || analysis.is_faulty()
            }
            _ => false,
        }
    }

    fn check_analysis(&mut self, analysis: &Analysis, fsd: Option<&Fsd>) {
        let checked = match (self.declarations.validator, fsd) {
            (Some(validator), Some(fsd)) => validator.complete_analysis(fsd, analysis),
            _ => analysis.clone(),
        };
        if let Err(error) = checked.value() {
            (self.report)(error.clone());
        }
    }
}
