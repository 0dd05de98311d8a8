//! Which structures an element carries.

use std::sync::Arc;

use smallvec::SmallVec;

use super::analysis::{Analysis, Details, Provenance};
use super::memo::Memo;
use super::remembered::{Answer, Remembered};
use super::stand_off::{Purpose, StandOff, targets_of};
use crate::document::Document;
use crate::error::{Error, ErrorKind};
use crate::file::{ElementTable, Known, RowId, RowKind};
use crate::markup::Unit;
use crate::place::Place;
use crate::pointers::{At, Destination, Home, Input, Plan, Planner, Referent, Unreached, new_serial, split_pointers};
use crate::remedy::{Message, Remedy, Setting};
use crate::value::shorten;
use crate::warning::{Warning, WarningKind, Warnings};

pub(super) type Analyses = SmallVec<[Analysis; 1]>;

/// The attribute that a list of pointers stands in.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Ana,
    Via,
    Msd,
    LinkTarget,
}

/// What the pointers of one attribute lead to.
#[derive(Default)]
struct Pointed {
    analyses: Analyses,
    /// The structure that its atoms make, which counts only for an element that has no other.
    atoms: Option<Analysis>,
    notices: Vec<Notice>,
    /// Whether there is nothing but sound analyses, as there nearly always is.
    is_plain: bool,
}

/// A warning that does not have its place yet.
pub(super) struct Notice {
    kind: WarningKind,
    subject: String,
    message: Message,
}

impl Notice {
    pub fn new(kind: WarningKind, message: impl Into<Message>) -> Self {
        Self { kind, subject: String::new(), message: message.into() }
    }

    pub fn report(&self, document: &Document, table: &ElementTable, row: RowId, warnings: &mut Warnings) {
        let warning = || Warning::new(self.kind, self.message.clone(), document.place_of(table, row));
        warnings.add_about(self.kind, &self.subject, warning);
    }
}

/// The analyses of one element, as they are being gathered.
#[derive(Default)]
struct Gathered {
    analyses: Analyses,
    /// The structures that atoms make, which count only if there are no others.
    of_atoms: Analyses,
}

pub(super) struct Carriers<'d> {
    document: &'d Document,
    table: &'d ElementTable,
    stand_off: &'d StandOff,
    /// For each role, what the attribute values lead to.
    remembered: Remembered<'d, Pointed, 4>,
}

impl Document {
    pub(super) fn place_of(&self, table: &ElementTable, row: RowId) -> Place {
        Place::new(self.view.members[table.context(row).member].source.file.clone(), table.position(row))
    }

    /// The outermost structure at a row, as the analysis of the element that holds it.
    pub(super) fn held_analysis(&self, table: &ElementTable, row: RowId, warnings: &mut Warnings) -> Analysis {
        let handle = self.handle(At { member: table.context(row).member, key: table.key(row) });
        Analysis::new(self.read(handle, warnings), Warnings::default(), Provenance::Held(handle))
    }
}

impl<'d> Carriers<'d> {
    pub fn new(document: &'d Document, table: &'d ElementTable, purpose: Purpose) -> Self {
        let stand_off = Memo::of(table).stand_off(document, table, purpose);
        Self { document, table, stand_off, remembered: Remembered::new(document, table) }
    }

    /// Warns of the document's links that lead nowhere.
    pub fn report_links(&self, warnings: &mut Warnings) {
        self.stand_off.report(self.document.stretch, warnings);
    }

    /// The analyses of an element: by `ana`, by other attributes, held, by links, and by spans.
    #[inline]
    pub fn analyses(&mut self, row: RowId, warnings: &mut Warnings) -> Analyses {
        let mut gathered = Gathered::default();
        self.gather_without_spans(row, &mut gathered, warnings);
        if self.stand_off.has_spans() {
            self.add_from_spans(row, &mut gathered, warnings);
        }
        self.with_fallbacks(row, gathered, warnings)
    }

    #[inline]
    fn gather_without_spans(&mut self, row: RowId, gathered: &mut Gathered, warnings: &mut Warnings) {
        let table = self.table;
        if let Some(pointers) = table.known(row, Known::Ana) {
            self.add_pointed(row, Role::Ana, pointers, gathered, warnings);
        }
        for name in self.document.options().linking_attributes.iter().filter(|&name| name != "ana") {
            if let Some(pointers) = table.attribute(row, name) {
                self.add_pointed(row, Role::Via, pointers, gathered, warnings);
            }
        }
        if !table.descendants(row).is_empty() || self.stand_off.has_links() {
            self.add_held_and_linked(row, gathered, warnings);
        }
    }

    /// The analyses that have been gathered, or else those that count only where there are no others.
    #[inline]
    fn with_fallbacks(&mut self, row: RowId, mut gathered: Gathered, warnings: &mut Warnings) -> Analyses {
        if !gathered.analyses.is_empty() {
            return gathered.analyses;
        }
        // An `msd` mostly spells its features out, and then it is no pointer.
        let may_be_pointer = |msd: &&str| !msd.bytes().any(|byte| matches!(byte, b'=' | b'|'));
        if let Some(pointers) = self.table.known(row, Known::Msd).filter(may_be_pointer) {
            self.add_pointed(row, Role::Msd, pointers, &mut gathered, warnings);
        }
        if !gathered.of_atoms.is_empty() {
            gathered.analyses.append(&mut gathered.of_atoms);
        }
        gathered.analyses
    }

    fn add_held_and_linked(&mut self, row: RowId, gathered: &mut Gathered, warnings: &mut Warnings) {
        let table = self.table;
        if table.kind(row).is_described_by_content() {
            for structure in table.children(row).filter(|&child| table.kind(child) == RowKind::Structure) {
                gathered.analyses.push(self.document.held_analysis(table, structure, warnings));
            }
        }
        for &link in self.stand_off.links_to(row) {
            self.add_pointed(link, Role::LinkTarget, targets_of(table, link).unwrap_or_default(), gathered, warnings);
        }
    }

    /// A span that covers such a span is not followed, so no loop of them can lead back here.
    #[inline(never)]
    fn add_from_spans(&mut self, row: RowId, gathered: &mut Gathered, warnings: &mut Warnings) {
        for &span in self.stand_off.spans_over(row) {
            let mut of_span = Gathered::default();
            self.gather_without_spans(span, &mut of_span, warnings);
            gathered.analyses.extend(self.with_fallbacks(span, of_span, warnings));
        }
    }

    #[inline]
    fn add_pointed(
        &mut self,
        row: RowId,
        role: Role,
        pointers: &'d str,
        gathered: &mut Gathered,
        warnings: &mut Warnings,
    ) {
        let document = self.document;
        let table = self.table;
        let pointed =
            self.remembered.get(row, role as usize, pointers, || Pointed::of(document, table, row, role, pointers));
        if pointed.is_plain {
            for analysis in &pointed.analyses {
                gathered.analyses.push(analysis.clone());
            }
        } else {
            pointed.add_with_faults(document, table, row, gathered, warnings);
        }
    }
}

/// The warning for a pointer that is not followed, unless the options excuse it.
pub(super) fn unreached(pointer: &str, why: &Unreached) -> Option<Notice> {
    let message = why.message_for(pointer);
    match why {
        Unreached::Excused => None,
        Unreached::Url => Some(Notice::new(WarningKind::UnreachedUrl, message)),
        _ => Some(Notice { kind: WarningKind::UnreachedPrefix, subject: why.prefix().into(), message }),
    }
}

impl Answer for Pointed {
    fn is_portable(&self) -> bool {
        let is_foreign = |analysis: &Analysis| matches!(analysis.0.source, Provenance::Foreign { .. });
        self.atoms.is_none() && self.analyses.iter().all(is_foreign)
    }
}

impl Pointed {
    /// Follows the pointers in an attribute of this row.
    #[inline(never)]
    fn of(document: &Document, table: &ElementTable, row: RowId, role: Role, pointers: &str) -> Self {
        let context = table.context(row);
        let key = table.key(row);
        let home = document.home(context.member);
        let mut pointed = Self::default();
        let mut features = Vec::new();
        let mut atoms = Vec::new();
        // In `msd`, text such as `Masc.Sg` or `subst:sg:nom` is a tag in its own right.
        let is_text = |pointer: &str| {
            let has_prefix =
                pointer.split_once(':').is_some_and(|(prefix, _)| home.prefixes(prefix, key).next().is_some());
            role == Role::Msd && !pointer.starts_with('#') && !pointer.contains(".xml#") && !has_prefix
        };
        for pointer in split_pointers(pointers) {
            let destination = match Planner::new(&document.files).follow(&home, pointer, &context.scope, key) {
                Ok(destination) => destination,
                Err(error) => {
                    if !is_text(pointer) && !document.is_plain_tag(pointer, &error) {
                        pointed.analyses.push(lost(pointer, error));
                    }
                    continue;
                }
            };
            if let Some(doubt) = destination.lead.doubt() {
                pointed.notices.push(Notice::new(WarningKind::PatternNotXPath, doubt));
            }
            match (&destination.referent, &destination.lead.input) {
                (Referent::Part(plan), _) if plan.element.is_feature => features.push(pointer),
                (Referent::Part(plan), _) if plan.unit.feature_of_atom(plan.element).is_some() => atoms.push(pointer),
                (Referent::Part(plan), _) if plan.unit.value.node(plan.element.node).atom().is_none() => {
                    pointed.analyses.push(analysis_at(document, &home, plan, &destination));
                }
                (_, Err(Unreached::UndeclaredPrefix(_) | Unreached::Url)) if role == Role::Msd => {}
                (_, Err(why)) => pointed.notices.extend(unreached(pointer, why)),
                (Referent::Missing, _) if document.files.has_plain_tags() => {}
                (Referent::Missing, _) if role == Role::Ana => {
                    pointed.notices.push(unknown(WarningKind::UnknownWord, pointer));
                }
                (Referent::Missing, _) if role == Role::Via => {
                    pointed.notices.push(unknown(WarningKind::UnreachedId, pointer));
                }
                _ => {}
            }
        }
        let structure_of = |pointers: &[&str]| {
            let unit = Unit::of_features(pointers, key, table.position(row), &context.scope, home.file());
            let mut warnings = Warnings::default();
            let linked = document.files.link_shared(&home, Arc::new(unit), &mut warnings);
            let built = Arc::new((linked, warnings));
            Analysis::from(Details { built, key: Some(new_serial()), id: None, source: Provenance::Features })
        };
        if !features.is_empty() {
            pointed.analyses.push(structure_of(&features));
        }
        if !atoms.is_empty() {
            pointed.atoms = Some(structure_of(&atoms));
        }
        let is_sound = |analysis: &Analysis| !analysis.is_faulty() && analysis.0.built.1.as_slice().is_empty();
        pointed.is_plain =
            pointed.atoms.is_none() && pointed.notices.is_empty() && pointed.analyses.iter().all(is_sound);
        pointed
    }

    /// Gives the analyses to the element at this row, and reports what is odd about them there.
    #[inline(never)]
    fn add_with_faults(
        &self,
        document: &Document,
        table: &ElementTable,
        row: RowId,
        gathered: &mut Gathered,
        warnings: &mut Warnings,
    ) {
        for analysis in &self.analyses {
            warnings.mention(&analysis.0.built.1);
            gathered.analyses.push(match (analysis.0.source, analysis.value()) {
                (Provenance::Lost, Err(error)) => {
                    let placed = error.clone().placed(&document.place_of(table, row));
                    Analysis::new(Err(placed), Warnings::default(), Provenance::Lost)
                }
                _ => analysis.clone(),
            });
        }
        gathered.of_atoms.extend(self.atoms.clone());
        for notice in &self.notices {
            notice.report(document, table, row, warnings);
        }
    }
}

/// Ends a remedy for an id that the input lacks.
fn or_plain_tags(remedy: Remedy) -> Remedy {
    remedy.text("; if such ids are plain tags, say so with ").setting(Setting::library_for("", ""))
}

/// The warning for a bare word that names no id.
fn unknown(kind: WarningKind, pointer: &str) -> Notice {
    let remedy = Remedy::new("if it is a tag, name its library with ").setting(Setting::library());
    Notice::new(kind, Message::from(format!("`{}` names no id", shorten(pointer))).with_remedy(or_plain_tags(remedy)))
}

/// The analysis of a pointer that leads nowhere.
fn lost(pointer: &str, mut error: Error) -> Analysis {
    if error.kind() == ErrorKind::MissingId {
        let remedy = Remedy::new("if another file has it, name that with ").setting(Setting::library());
        error = error.with_remedy(if pointer.starts_with('#') { or_plain_tags(remedy) } else { remedy });
    }
    Analysis::new(Err(error), Warnings::default(), Provenance::Lost)
}

fn analysis_at(document: &Document, home: &Input, plan: &Plan, destination: &Destination) -> Analysis {
    let holder = destination.holder.as_ref().unwrap_or(home);
    let is_whole = plan.element == plan.unit.whole();
    let source = if Arc::ptr_eq(&holder.view, &document.view) {
        let member = &holder.view.members[holder.member];
        let key = plan.unit.key;
        let is_outermost = !member.hides_structures && member.source.structures(key..key.plus(1)).next().is_some();
        Provenance::Own {
            handle: (is_whole && holder.member == 0).then(|| document.handle(At { member: 0, key })),
            is_outermost,
            is_whole,
        }
    } else {
        Provenance::Foreign { is_whole }
    };
    let (built, is_same_everywhere) = plan.build_once(&|| home.viewpoint(), &document.options().limits);
    let key = Some(if is_same_everywhere { plan.serial } else { new_serial() });
    Details { built, key, id: Some(destination.lead.address.id().clone()), source }.into()
}
