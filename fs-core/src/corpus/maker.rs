//! Giving a word that has been found its text, its tiers and its analyses.

use std::borrow::Cow;

use super::annotated::Annotated;
use super::carriers::{Analyses, Carriers};
use super::chosen::Chooser;
use super::memo::Memo;
use super::stand_off::Purpose;
use super::text::Texts;
use super::tiers::{Tiers, WordTiers};
use super::words::{FoundWord, Fragments, WordElements};
use crate::document::Document;
use crate::file::{ElementTable, RowId, RowKind, into_normalized, normalized};
use crate::remedy::{Remedy, Setting};
use crate::warning::{Warning, WarningKind, Warnings};

/// Elements of no special kind that hold a piece of a word, and never another version of it.
const PIECES: [&str; 20] = [
    "m",
    "seg",
    "hi",
    "emph",
    "unclear",
    "supplied",
    "damage",
    "restore",
    "secl",
    "foreign",
    "num",
    "name",
    "persName",
    "placeName",
    "rs",
    "sup",
    "sub",
    "i",
    "b",
    "syll",
];

pub(super) struct WordMaker<'d> {
    document: &'d Document,
    table: &'d ElementTable,
    pub elements: WordElements<'d>,
    pub carriers: Carriers<'d>,
    texts: Texts<'d>,
    chooser: Chooser<'d>,
    tiers: &'d Tiers,
    fragments: &'d Fragments,
    /// The attribute, tier or child that the options name as the text.
    form: Option<&'d str>,
    /// The first word that was asked for that form.
    first_word: Option<RowId>,
    has_met_form: bool,
}

impl<'d> WordMaker<'d> {
    pub fn new(document: &'d Document, table: &'d ElementTable) -> Self {
        let elements = WordElements::new(table, document.options());
        let memo = Memo::of(table);
        Self {
            document,
            table,
            elements,
            carriers: Carriers::new(document, table, Purpose::of(elements)),
            texts: Texts::new(document),
            chooser: Chooser::new(document, table),
            tiers: memo.tiers(document, elements),
            fragments: memo.fragments(elements),
            form: document.options().form.as_deref(),
            first_word: None,
            has_met_form: false,
        }
    }

    /// Reports what was found out about the file as a whole before any word was made.
    pub fn begin(&self, warnings: &mut Warnings) {
        self.carriers.report_links(warnings);
        if self.document.is_first_stretch() {
            warnings.extend(&self.tiers.warnings);
        }
    }

    /// Reports what is known only after the last word.
    pub fn finish(&mut self, warnings: &mut Warnings) {
        self.chooser.finish(warnings);
        if !self.has_met_form
            && let Some(form) = self.form
            && let Some(row) = self.first_word.take()
        {
            let message = format!("no word of this file has an attribute, a tier or a child `{form}` to be its text");
            let place = self.document.place_of(self.table, row);
            warnings.add_about(WarningKind::UnusedName, form, || Warning::new(WarningKind::UnusedName, message, place));
        }
    }

    #[inline]
    pub fn make(&mut self, found: FoundWord, warnings: &mut Warnings) -> Annotated<'d> {
        let FoundWord { row, standing, analyses } = found;
        if self.table.kind(row) == RowKind::Structure {
            return Annotated { standing, ..self.structure_as_word(row, warnings) };
        }
        let mut analyses = analyses.unwrap_or_else(|| self.carriers.analyses(row, warnings));
        let tiers = self.tiers.of_word(row);
        let mut text = self.text(row, tiers.as_ref(), warnings);
        if standing.continuations > 0 {
            text = self.join_fragments(row, standing.continuations, &text, &mut analyses, warnings).into();
        }
        self.chooser.narrow(row, &mut analyses, warnings);
        Annotated {
            document: self.document,
            table: self.table,
            row,
            standing,
            text,
            analyses,
            tiers,
            completed_by: None,
        }
    }

    #[inline(never)]
    fn structure_as_word(&self, row: RowId, warnings: &mut Warnings) -> Annotated<'d> {
        let analysis = self.document.held_analysis(self.table, row, warnings);
        Annotated::new(self.document, self.table, row, "".into(), Analyses::from_buf([analysis]))
    }

    #[inline]
    fn text(&mut self, row: RowId, tiers: Option<&WordTiers<'d>>, warnings: &mut Warnings) -> Cow<'d, str> {
        if let Some(form) = self.form
            && let Some(text) = self.named_form(row, form, tiers)
        {
            return text;
        }
        if let Some(text) = tiers.and_then(WordTiers::text) {
            return text.into();
        }
        match self.texts.find(self.table, row, warnings) {
            Some(text) if !text.is_empty() => {
                if !self.table.descendants(row).is_empty() {
                    self.warn_of_versions(row, warnings);
                    self.warn_of_foreign_piece(row, warnings);
                }
                text
            }
            _ if let Some(norm) = self.table.attribute(row, "norm") => norm.into(),
            Some(_) => self.texts.of_blank_word(self.table, row, warnings).into(),
            None => "".into(),
        }
    }

    /// The value of the attribute or the layer that the options name. A child of that name is the text already.
    #[inline(never)]
    fn named_form(&mut self, row: RowId, form: &str, tiers: Option<&WordTiers<'d>>) -> Option<Cow<'d, str>> {
        let table = self.table;
        let own = table.attribute(row, form).filter(|text| !text.is_empty());
        let is_child = || {
            let children = table.children_and_options(row);
            children.iter().any(|&child| table.name(child) == form || table.tier_name(child) == form)
        };
        let text = if own.is_none() && is_child() {
            tiers.and_then(WordTiers::text)
        } else {
            own.or_else(|| tiers?.get(form))
        };
        self.has_met_form |= text.is_some();
        self.first_word.get_or_insert(row);
        text.map(normalized)
    }

    /// Children with different names and no text beside them may be several texts, such as a form and a lemma.
    #[inline(never)]
    fn warn_of_versions(&self, row: RowId, warnings: &mut Warnings) {
        let table = self.table;
        let may_be_version = |&child: &RowId| {
            table.kind(child) == RowKind::Other
                && !PIECES.contains(&table.name(child))
                && table.has_text(child, self.elements.reading)
        };
        let mut names = table.children(row).filter(may_be_version).map(|child| table.name(child));
        let Some(first) = names.next() else { return };
        let Some(second) = names.find(|&name| name != first) else { return };
        if table.has_direct_text(row) || table.kind(row).is_block() || table.kind(row).may_point() {
            return;
        }
        warnings.add(WarningKind::GluedText, || {
            let message =
                format!("the `{first}` and the `{second}` in this `{}` are read as one text", table.name(row));
            let remedy = Remedy::new("if they are different things, name the one that is the text with ")
                .setting(Setting::new("form", first));
            Warning::new(WarningKind::GluedText, message, self.document.place_of(table, row)).with_remedy(remedy)
        });
    }

    /// A child in another namespace is no tier if the word has other text. It may have been meant as one.
    #[inline(never)]
    fn warn_of_foreign_piece(&self, row: RowId, warnings: &mut Warnings) {
        let table = self.table;
        let is_foreign_piece = |&child: &RowId| {
            table.namespace(child) != table.namespace(row)
                && table.kind(child) == RowKind::Other
                && !PIECES.contains(&table.name(child))
                && table.has_text(child, self.elements.reading)
        };
        let Some(child) = table.children(row).find(is_foreign_piece).filter(|_| table.kind(row) == RowKind::Word)
        else {
            return;
        };
        let name = table.name(child);
        warnings.add_about(WarningKind::GluedText, name, || {
            let message = format!(
                "the `{name}` in this `{}` is read as a piece of its text, since there is other text beside it: if it \
                 is a tag, put that other text in an element of the same namespace",
                table.name(row)
            );
            Warning::new(WarningKind::GluedText, message, self.document.place_of(table, child))
        });
    }

    /// The text of a word in fragments. If the first has no analysis, the next one that has any gives them.
    #[inline(never)]
    fn join_fragments(
        &mut self,
        first: RowId,
        continuations: u32,
        first_text: &str,
        analyses: &mut Analyses,
        warnings: &mut Warnings,
    ) -> String {
        // An attribute such as `norm` gives the whole word, if the further fragments do not repeat it.
        let has_whole_form = |table: &ElementTable, form, later| {
            table.attribute(first, form).is_some() && table.attribute(later, form).is_none()
        };
        let mut joined = self.with_edges(first, first_text);
        let mut row = first;
        for _ in 0..continuations {
            let Some(next) = self.fragments.next(row) else { break };
            row = next;
            if !self.form.is_some_and(|form| has_whole_form(self.table, form, row)) {
                let text = self.text(row, self.tiers.of_word(row).as_ref(), warnings);
                joined.push_str(&self.with_edges(row, &text));
            }
            if analyses.is_empty() {
                *analyses = self.carriers.analyses(row, warnings);
            }
        }
        into_normalized(joined.into()).into_owned()
    }

    /// A fragment's text with the spaces at its edges. White space with a line break is mere layout.
    fn with_edges(&self, row: RowId, text: &str) -> String {
        let written = self.table.spaced_text_of(row, self.elements.reading, &mut |_| "?".into());
        let before = &written[..written.len() - written.trim_ascii_start().len()];
        let after = &written[written.trim_ascii_end().len()..];
        let [before, after] = [before, after].map(|edge| if edge.contains('\n') { "" } else { edge });
        format!("{before}{text}{after}")
    }
}
