//! Going through all of a document: to complete its structures, or to check everything in it.

use std::ops::ControlFlow;

use foldhash::HashSet;

use super::analysis::Provenance;
use super::validator::Validator;
use crate::document::{Document, Handle};
use crate::error::{Error, Result};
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
    /// The one declaration, unless the document's texts each have their own.
    common: Option<Option<Fsd>>,
}

impl<'a> Declarations<'a> {
    fn new(document: &'a Document, validator: Option<&'a Validator>, findings: &mut Findings) -> Result<Self> {
        let (has_own, texts_agree) = match validator {
            Some(validator) if validator.fsd.is_none() => document.declares_types()?,
            _ => (false, true),
        };
        let common = texts_agree
            .then(|| validator.map_or(Ok(None), |validator| validator.applicable(|| document.fsd())))
            .transpose()?;
        findings.lacks_fsd = matches!(common, Some(None)) && document.is_first_stretch();
        let declarations = Self { document, validator, common };
        if has_own && document.is_first_stretch() {
            for (member, content) in document.view.members.iter().enumerate() {
                for key in content.source.declarations().filter(|&key| content.shows(key)) {
                    declarations
                        .at(At { member, key })?
                        .iter()
                        .for_each(|fsd| findings.fsd_warnings.mention_all(fsd.warnings()));
                }
            }
        }
        Ok(declarations)
    }

    fn at(&self, at: At) -> Result<Option<Fsd>> {
        self.common.clone().map_or_else(|| self.document.fsd_at(at).map(Some), Ok)
    }

    #[inline]
    fn completed(&self, handle: Handle, warnings: &mut Warnings) -> Result<Value> {
        let linked = self.document.read(handle, warnings)?;
        match (self.validator, &self.common) {
            (None, _) => linked.whole(),
            (Some(validator), Some(common)) => validator.complete(common.as_ref(), linked),
            (Some(validator), None) => validator.complete(self.at(handle.at)?.as_ref(), linked),
        }
    }

    fn each_structure(&self, findings: &mut Findings, take: &mut dyn FnMut(Result<Value>) -> ControlFlow<()>) {
        let _ = self.document.handles().try_for_each(|handle| {
            findings.structures += 1;
            take(self.completed(handle, &mut findings.warnings))
        });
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
    pub fn check(&self, validator: Option<&Validator>, report: &mut dyn FnMut(Error)) -> Result<Findings> {
        let mut findings = Findings { warnings: self.file_warnings(), ..Findings::default() };
        let declarations = Declarations::new(self, validator, &mut findings)?;
        declarations.each_structure(&mut findings, &mut |outcome| {
            outcome.err().into_iter().for_each(&mut *report);
            ControlFlow::Continue(())
        });
        if self.is_first_stretch() {
            self.check_entries(&declarations, &mut findings.warnings, report);
        }
        let may_point = |source: &crate::file::Source| source.index.has_links || !source.edits.patches.is_empty();
        if self.view.members.iter().any(|member| may_point(&member.source))
            || !self.options().linking_attributes.is_empty()
        {
            self.check_annotations(&declarations, &mut findings.warnings, report)?;
        }
        Ok(findings)
    }

    /// An entry that cannot be read is no error until something asks for it.
    fn check_entries(&self, declarations: &Declarations<'_>, warnings: &mut Warnings, report: &mut dyn FnMut(Error)) {
        for (member, content) in self
            .view
            .members
            .iter()
            .enumerate()
            .filter(|(member, content)| (*member == 0 || self.stretch.is_some()) && !content.is_inside_markup)
        {
            let index = &content.source.index;
            let hidden = index.structures.iter().filter(|_| content.hides_structures);
            for &key in index
                .entries
                .iter()
                .chain(hidden)
                .filter(|&&key| content.shows(key) && !content.source.edits.has_removed(key))
            {
                let handle = self.handle(At { member, key });
                let mut own = Warnings::default();
                let is_structure = index.declared_structures.binary_search(&key).is_ok()
                    || index.structures.binary_search(&key).is_ok();
                match self.read(handle, &mut own).and_then(Linked::whole) {
                    Err(error) => {
                        warn_of(&error, WarningKind::FaultyEntry, "an entry of a library cannot be read", warnings)
                    }
                    Ok(_) if is_structure => declarations
                        .completed(handle, &mut Warnings::default())
                        .err()
                        .into_iter()
                        .for_each(&mut *report),
                    Ok(_) => {}
                }
                warnings.mention(&own);
            }
        }
    }

    /// A lost analysis is only a warning, since `ana` may well lead to something that is not ours.
    fn check_annotations(
        &self,
        declarations: &Declarations<'_>,
        warnings: &mut Warnings,
        report: &mut dyn FnMut(Error),
    ) -> Result<()> {
        let mut annotations = self.annotations_to_check();
        let mut seen = HashSet::default();
        for annotation in annotations.by_ref() {
            for analysis in annotation.analyses() {
                let is_declared =
                    |Handle { at, .. }| self.source().index.declared_structures.binary_search(&at.key).is_ok();
                match (analysis.0.source, analysis.value()) {
                    (Provenance::Lost, Err(error)) => {
                        warn_of(error, WarningKind::LostAnalysis, "an analysis is missing", warnings)
                    }
                    (Provenance::Held(_) | Provenance::Own { is_outermost: true, .. }, _)
                    | (Provenance::Own { .. }, Err(_)) => {}
                    (Provenance::Own { handle: Some(handle), .. }, _) if is_declared(handle) => {}
                    _ => {
                        let fsd = declarations.at(annotation.handle().at)?;
                        if seen.insert((analysis.0.key, fsd.as_ref().map(Fsd::key))) {
                            let completed = declarations
                                .validator
                                .zip(fsd)
                                .map(|(validator, fsd)| validator.complete_analysis(&fsd, analysis));
                            completed
                                .as_ref()
                                .unwrap_or(analysis)
                                .value()
                                .err()
                                .cloned()
                                .into_iter()
                                .for_each(&mut *report);
                        }
                    }
                }
            }
        }
        warnings.mention(&annotations.warnings);
        Ok(())
    }
}
