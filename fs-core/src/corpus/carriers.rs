//! Which structures an element carries.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::analysis::{Analysis, Details, Provenance};
use super::lookup::{Target, target_of};
use crate::document::Document;
use crate::error::{Error, ErrorKind, Result};
use crate::file::{ElementTable, Known, RowId, RowKind};
use crate::markup::Unit;
use crate::place::Place;
use crate::pointers::{At, Destination, Home, Input, Plan, Planner, Referent, Unreached, new_serial, split_pointers};
use crate::remedy::{Message, Remedy, Setting};
use crate::value::{Head, shorten};
use crate::warning::{Warning, WarningKind, Warnings};

/// Bounds the memory for attribute values whose analyses are remembered.
const MOST_REMEMBERED: usize = 1 << 15;

pub(super) type Analyses = SmallVec<[Analysis; 1]>;

/// The attribute that a list of pointers stands in.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Ana,
    Via,
    Msd,
    LinkTarget,
}

/// An attribute's value as a key. A short one lies in the key, so that comparing it fetches nothing from the text.
#[derive(PartialEq, Eq, Hash)]
enum Pointers<'d> {
    Short(u128),
    Long(&'d str),
}

impl<'d> Pointers<'d> {
    #[inline]
    fn new(text: &'d str) -> Self {
        // XML has no NUL, so no two texts give one number.
        if text.len() <= size_of::<u128>() {
            Self::Short(text.bytes().fold(0, |packed, byte| packed << 8 | u128::from(byte)))
        } else {
            Self::Long(text)
        }
    }
}

/// What the pointers of one attribute lead to.
#[derive(Default)]
struct Pointed {
    analyses: Analyses,
    /// The structure that its atoms make, which counts only for an element that has no other.
    atoms: Option<Analysis>,
    /// The kind, subject and message of each warning.
    notices: Vec<(WarningKind, String, Message)>,
    /// Whether the warnings of its analyses have been passed on.
    is_mentioned: bool,
}

pub(super) struct Carriers<'d> {
    document: &'d Document,
    table: &'d ElementTable,
    /// For each element, the `link`s that give it analyses.
    links: HashMap<RowId, SmallVec<[RowId; 1]>>,
    /// For each element, the `span`s that cover just it.
    spans: HashMap<RowId, SmallVec<[RowId; 1]>>,
    /// For each role, what the attribute values of the current context lead to.
    remembered: [HashMap<Pointers<'d>, Pointed>; 4],
    /// The rows of the current context.
    context: Range<RowId>,
}

/// Older editions of TEI call it `targets`.
pub(super) fn targets_of(table: &ElementTable, row: RowId) -> Option<&str> {
    table.attribute(row, "target").or_else(|| table.attribute(row, "targets"))
}

impl Document {
    pub(super) fn place_of(&self, table: &ElementTable, row: RowId) -> Place {
        Place::new(self.view.members[table.context(row).member].source.file.clone(), table.position(row))
    }
}

impl<'d> Carriers<'d> {
    /// Warns of the links among `rows` that lead nowhere. `with_spans` is for words.
    pub fn new(
        document: &'d Document,
        table: &'d ElementTable,
        with_spans: bool,
        rows: &Range<RowId>,
        warnings: &mut Warnings,
    ) -> Self {
        let (links, spans, remembered) = Default::default();
        let mut carriers = Self { document, table, links, spans, remembered, context: 0..0 };
        let home = document.home(0);
        let mut elsewhere = Warnings::default();
        for &row in &table.links_and_spans {
            match table.name(row) {
                "link" => {
                    carriers.note_link(&home, row, if rows.contains(&row) { &mut *warnings } else { &mut elsewhere })
                }
                _ if with_spans => carriers.note_span(&home, row),
                _ => {}
            }
        }
        carriers
    }

    fn target(&self, home: &Input, row: RowId, pointer: &str) -> Result<Target> {
        let (home, lead) = home.lead_from(&self.document.files, row, pointer)?;
        target_of(&self.document.files, &home, pointer, lead)
    }

    /// The word or other element of this text that a pointer is the plain id of.
    fn own_element(&self, pointer: &str) -> Option<RowId> {
        let row = self.table.with_id(pointer.strip_prefix('#')?)?;
        (!matches!(self.table.kind(row), RowKind::Structure | RowKind::Opaque)).then_some(row)
    }

    fn note_link(&mut self, home: &Input, link: RowId, warnings: &mut Warnings) {
        let mut annotated = SmallVec::<[RowId; 4]>::new();
        let mut faults = Vec::new();
        let mut has_value = false;
        for pointer in split_pointers(targets_of(self.table, link).unwrap_or_default()) {
            if let Some(row) = self.own_element(pointer) {
                annotated.push(row);
                continue;
            }
            match self.target(home, link, pointer) {
                Ok(Target::Value) => has_value = true,
                Ok(Target::Element(input, row)) if Arc::ptr_eq(&input.view, &home.view) => annotated.push(row),
                other => {
                    annotated.push(link);
                    faults.extend(match other {
                        Err(error) => Some((
                            WarningKind::LostLinkTarget,
                            String::new(),
                            error.to_message().after("a `link` is broken: "),
                        )),
                        Ok(Target::Unreached(why)) if !why.prefix().is_empty() => unreached(pointer, &why),
                        _ => None,
                    });
                }
            }
        }
        if has_value {
            annotated.sort_unstable();
            annotated.dedup();
            annotated.into_iter().for_each(|row| self.links.entry(row).or_default().push(link));
        } else {
            self.warn(link, &faults, warnings);
        }
    }

    fn note_span(&mut self, home: &Input, span: RowId) {
        let table = self.table;
        let ends = ["from", "to"].into_iter().filter_map(|name| table.attribute(span, name));
        let element = |pointer| match self.own_element(pointer).ok_or_else(|| self.target(home, span, pointer)) {
            Ok(row) => Some(row),
            Err(Ok(Target::Element(input, row))) if Arc::ptr_eq(&input.view, &home.view) => Some(row),
            Err(_) => None,
        };
        let is_offset = |pointer: &str| pointer.bytes().all(|byte| byte.is_ascii_digit());
        let pointers = ends.chain(split_pointers(targets_of(table, span).unwrap_or_default()));
        let mut covered = pointers.map(|pointer| (!is_offset(pointer)).then(|| element(pointer)).flatten());
        if let Some(Some(first)) = covered.next()
            && covered.all(|other| other == Some(first))
        {
            self.spans.entry(first).or_default().push(span);
        }
    }

    fn warn(&self, row: RowId, notices: &[(WarningKind, String, Message)], warnings: &mut Warnings) {
        for (kind, subject, message) in notices {
            warnings.add_about(*kind, subject, || {
                Warning::new(*kind, message.clone(), self.document.place_of(self.table, row))
            });
        }
    }

    /// The analyses of an element: by `ana`, by other attributes, held, by links, and by spans.
    #[inline]
    pub fn analyses(&mut self, row: RowId, warnings: &mut Warnings) -> Analyses {
        let table = self.table;
        let mut analyses = Analyses::new();
        let mut atoms = Analyses::new();
        if let Some(pointers) = table.known(row, Known::Ana) {
            self.add_pointed(row, Role::Ana, pointers, [&mut analyses, &mut atoms], warnings);
        }
        for name in self.document.options().linking_attributes.iter().filter(|&name| name != "ana") {
            table
                .attribute(row, name)
                .into_iter()
                .for_each(|pointers| self.add_pointed(row, Role::Via, pointers, [&mut analyses, &mut atoms], warnings));
        }
        if table.end(row) > row + 1 || !self.links.is_empty() || !self.spans.is_empty() {
            self.add_stand_off_and_held(row, [&mut analyses, &mut atoms], warnings);
        }
        if !analyses.is_empty() {
            return analyses;
        }
        // An `msd` mostly spells its features out, and then it is no pointer.
        if let Some(pointers) = table.known(row, Known::Msd).filter(|msd| !msd.contains(['=', '|'])) {
            self.add_pointed(row, Role::Msd, pointers, [&mut analyses, &mut atoms], warnings);
        }
        analyses.extend(atoms);
        analyses
    }

    fn add_stand_off_and_held(&mut self, row: RowId, [analyses, atoms]: [&mut Analyses; 2], warnings: &mut Warnings) {
        let table = self.table;
        let children = table.children(row).filter(|_| table.kind(row).is_described_by_content());
        for structure in children.filter(|&child| table.kind(child) == RowKind::Structure) {
            let handle =
                self.document.handle(At { member: table.context(structure).member, key: table.key(structure) });
            analyses.push(Analysis::new(
                self.document.read(handle, warnings),
                Warnings::default(),
                Provenance::Held(handle),
            ));
        }
        for link in self.links.get(&row).cloned().unwrap_or_default() {
            self.add_pointed(
                link,
                Role::LinkTarget,
                targets_of(table, link).unwrap_or_default(),
                [analyses, atoms],
                warnings,
            );
        }
        // Taken out meanwhile, so that a span which covers itself cannot lead back here.
        let spans = std::mem::take(&mut self.spans);
        for &span in spans.get(&row).into_iter().flatten().filter(|&&span| span != row) {
            analyses.extend(self.analyses(span, warnings));
        }
        self.spans = spans;
    }

    #[inline]
    fn add_pointed(
        &mut self,
        row: RowId,
        role: Role,
        pointers: &'d str,
        [analyses, atoms]: [&mut Analyses; 2],
        warnings: &mut Warnings,
    ) {
        if !self.context.contains(&row) || self.remembered[role as usize].len() >= MOST_REMEMBERED {
            self.context = self.table.rows_of_context(row);
            self.remembered.iter_mut().filter(|known| !known.is_empty()).for_each(|known| *known = HashMap::default());
        }
        let document = self.document;
        let table = self.table;
        let pointed = self.remembered[role as usize]
            .entry(Pointers::new(pointers))
            .or_insert_with(|| Pointed::of(document, table, row, role, pointers));
        if !std::mem::replace(&mut pointed.is_mentioned, true) {
            pointed.analyses.iter().for_each(|analysis| warnings.mention(&analysis.0.built.1));
        }
        for analysis in &pointed.analyses {
            analyses.push(match analysis.0.source {
                Provenance::Lost if let Err(error) = &analysis.0.built.0 => Analysis::new(
                    Err(error.clone().placed(&document.place_of(table, row))),
                    Warnings::default(),
                    Provenance::Lost,
                ),
                _ => analysis.clone(),
            });
        }
        if pointed.atoms.is_some() || !pointed.notices.is_empty() {
            atoms.extend(pointed.atoms.clone());
            self.warn(row, &self.remembered[role as usize][&Pointers::new(pointers)].notices, warnings);
        }
    }
}

fn unreached(pointer: &str, why: &Unreached) -> Option<(WarningKind, String, Message)> {
    let message = why.message_for(pointer);
    match why {
        Unreached::Excused => None,
        Unreached::Url => Some((WarningKind::UnreachedUrl, String::new(), message)),
        _ => Some((WarningKind::UnreachedPrefix, why.prefix().into(), message)),
    }
}

impl Pointed {
    #[inline(never)]
    fn of(document: &Document, table: &ElementTable, row: RowId, role: Role, pointers: &str) -> Self {
        let context = table.context(row);
        let key = table.key(row);
        let home = document.home(context.member);
        let mut pointed = Self::default();
        let mut features = Vec::new();
        let mut atoms = Vec::new();
        // In `msd`, text such as `Masc.Sg` or `subst:sg:nom` is a tag in its own right.
        let may_be_text = |pointer: &str| role == Role::Msd && !pointer.starts_with('#') && !pointer.contains(".xml#");
        for pointer in split_pointers(pointers) {
            let outcome = Planner::new(&document.files).follow(&home, pointer, &context.scope, key);
            let destination = match outcome {
                Ok(destination) => destination,
                Err(_)
                    if may_be_text(pointer)
                        && pointer
                            .split_once(':')
                            .is_none_or(|(prefix, _)| home.prefixes(prefix, key).next().is_none()) =>
                {
                    continue;
                }
                Err(error) => {
                    pointed.analyses.push(lost(error));
                    continue;
                }
            };
            pointed.notices.extend(
                destination.lead.doubt().map(|doubt| (WarningKind::PatternNotXPath, String::new(), doubt.into())),
            );
            match (&destination.referent, &destination.lead.input) {
                (Referent::Part(plan), _) if plan.element.is_feature => features.push(pointer),
                (Referent::Part(plan), _) if plan.unit.feature_of_atom(plan.element).is_some() => atoms.push(pointer),
                (Referent::Part(plan), _)
                    if !matches!(plan.unit.value.node(plan.element.node).head(), Head::Atom(_)) =>
                {
                    pointed.analyses.push(analysis_at(document, &home, plan, &destination));
                }
                (_, Err(Unreached::UndeclaredPrefix(_) | Unreached::Url)) if role == Role::Msd => {}
                (_, Err(why)) => pointed.notices.extend(unreached(pointer, why)),
                (Referent::Missing, _) if matches!(role, Role::Ana | Role::Via) => {
                    let kind = if role == Role::Ana { WarningKind::UnknownWord } else { WarningKind::UnreachedId };
                    let message = Message::from(format!("`{}` names no id", shorten(pointer)))
                        .with_remedy(Remedy::new("if it is a tag, name its library with ").setting(Setting::library()));
                    pointed.notices.push((kind, String::new(), message));
                }
                _ => {}
            }
        }
        let structure_of = |pointers: &[&str]| {
            let unit = Unit::of_features(pointers, key, table.position(row), &context.scope, home.file());
            let mut warnings = Warnings::default();
            let linked = document.files.link_shared(&home, Arc::new(unit), &mut warnings);
            Analysis::from(Details {
                built: Arc::new((linked, warnings)),
                key: Some(new_serial()),
                id: None,
                source: Provenance::Features,
            })
        };
        pointed.analyses.extend((!features.is_empty()).then(|| structure_of(&features)));
        pointed.atoms = (!atoms.is_empty()).then(|| structure_of(&atoms));
        pointed
    }
}

fn lost(mut error: Error) -> Analysis {
    if error.kind() == ErrorKind::MissingId {
        error = error.with_remedy(Remedy::new("if another file has it, name that with ").setting(Setting::library()));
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
