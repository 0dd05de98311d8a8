//! `dep`: the relation and the head that a `linkGrp` gives a word.

use std::borrow::Cow;
use std::sync::Arc;

use super::lookup::WordLookup;
use super::nearby_ids::NearbyIds;
use super::store::{Dependencies, Fault, Link, Store};
use crate::corpus::analysis::Analysis;
use crate::corpus::annotated::Annotated;
use crate::corpus::lookup::{Target, target_of};
use crate::corpus::stand_off::targets_of;
use crate::document::Document;
use crate::file::{ElementTable, Known, RowId, RowKind};
use crate::remedy::{Message, Remedy, Setting};
use crate::value::shorten;
use crate::warning::WarningKind;

/// The type of the groups that hold Universal Dependencies.
const UNIVERSAL: &str = "UD-SYN";

/// A `linkGrp` whose `targFunc` names `head` and `argument`.
struct Group<'t> {
    row: RowId,
    type_name: &'t str,
    /// How many targets each link has, and where these two stand among them.
    target_count: usize,
    head: usize,
    argument: usize,
}

impl<'t> Group<'t> {
    fn at(table: &'t ElementTable, row: RowId) -> Option<Self> {
        let functions = table.attribute(row, "targFunc")?.split_ascii_whitespace();
        Some(Self {
            row,
            type_name: table.attribute(row, "type").unwrap_or_default(),
            head: functions.clone().position(|function| function == "head")?,
            argument: functions.clone().position(|function| function == "argument")?,
            target_count: functions.count(),
        })
    }
}

/// Some corpora leave out the `#`.
#[inline]
fn id_in(pointer: &str) -> &str {
    pointer.strip_prefix('#').unwrap_or(pointer)
}

impl Document {
    fn report_link<M: Into<Message>>(&self, row: RowId, subject: &str, message: impl FnOnce() -> M) {
        self.report(&Fault { kind: WarningKind::FaultyDependency, subject, view: &self.view, row }, message);
    }

    /// The groups of the one type that counts in this file.
    fn syntax_groups<'t>(&self, table: &'t ElementTable) -> Vec<Group<'t>> {
        if !table.has_element("linkGrp") {
            return Vec::new();
        }
        let rows = (0..table.len()).filter(|&row| table.end(row) > row + 1 && table.name(row) == "linkGrp");
        let mut groups: Vec<Group<'t>> = rows.filter_map(|row| Group::at(table, row)).collect();
        let Some(first) = groups.first() else { return groups };
        let has_type = |wanted: &str| groups.iter().any(|group| group.type_name == wanted);
        let chosen = match self.options().syntax_type.as_deref() {
            Some(wanted) => wanted,
            None if has_type(UNIVERSAL) => UNIVERSAL,
            None => first.type_name,
        };
        if !has_type(chosen) {
            self.report_link(first.row, "type", || {
                let remedy = Remedy::new("this group is read with ").setting(Setting::new("syntax", first.type_name));
                Message::from(format!("the file has no dependencies of the type `{chosen}`")).with_remedy(remedy)
            });
        }
        groups.retain(|group| group.type_name == chosen);
        groups
    }

    fn read_dependencies(&self, table: &ElementTable) -> Dependencies {
        let groups = self.syntax_groups(table);
        let Some(first_group) = groups.first() else { return Dependencies::default() };
        let mut dependencies = Dependencies {
            first: vec![Link::NONE; table.len() as usize],
            is_universal: first_group.type_name == UNIVERSAL,
            has_plain_words: self.has_plain_words(table),
            ..Dependencies::default()
        };
        let mut nearby = NearbyIds::new();
        for group in &groups {
            nearby.move_to(table, table.parent(group.row));
            for row in table.children(group.row).filter(|&row| table.name(row) == "link") {
                match self.ends_of_link(table, group, &nearby, row) {
                    Ok((head, argument)) if dependencies.first[argument as usize] == Link::NONE => {
                        dependencies.first[argument as usize] = Link { row, head };
                    }
                    Ok((head, argument)) => dependencies.further.entry(argument).or_default().push(Link { row, head }),
                    Err(why) => self.report_link(row, "targets", || why.after("this dependency is left out: ")),
                }
            }
        }
        dependencies
    }

    fn has_plain_words(&self, table: &ElementTable) -> bool {
        let options = self.options();
        let may_join = |attribute| table.elements_with(attribute).any(|name| matches!(name, "w" | "pc" | "s"));
        options.word_elements.is_empty()
            && options.sentence_element.is_none()
            && table.has_words
            && (self.stretch.is_some() || self.view.members.len() == 1)
            && ![Known::Part, Known::Next, Known::Prev].into_iter().any(may_join)
    }

    /// The rows of a link's head and argument.
    fn ends_of_link(
        &self,
        table: &ElementTable,
        group: &Group<'_>,
        nearby: &NearbyIds<'_>,
        link: RowId,
    ) -> Result<(RowId, RowId), Message> {
        let mut head = "";
        let mut argument = "";
        let mut count = 0;
        // XML has made a space of any other white space in an attribute, and a search for one byte is quicker.
        let targets = targets_of(table, link).unwrap_or_default();
        let mut start = 0;
        for end in memchr::memchr_iter(b' ', targets.as_bytes()).chain([targets.len()]) {
            let pointer = &targets[start..end];
            start = end + 1;
            if pointer.is_empty() {
                continue;
            }
            if count == group.head {
                head = pointer;
            } else if count == group.argument {
                argument = pointer;
            }
            count += 1;
        }
        if count != group.target_count {
            let expected = group.target_count;
            return Err(format!("`targFunc` names {expected} targets, but the link has {count}").into());
        }
        let row_of = |pointer| match nearby.row_of(id_in(pointer)) {
            Some(row) => Ok(row),
            None => self.linked_row(table, link, pointer),
        };
        let argument_row = row_of(argument)?;
        // A lone `w` or `pc` is a word, unless the options leave it out. Of a `w` and its parts, only one is.
        let is_word = |row: RowId| matches!(table.kind(row), RowKind::Word | RowKind::Character);
        let is_lone_word = is_word(argument_row)
            && !is_word(table.parent(argument_row))
            && !table.descendants(argument_row).any(is_word);
        if !is_lone_word && WordLookup::new(self, table).standing(argument_row).is_none() {
            return Err(format!("its argument `{}` is no word", shorten(argument)).into());
        }
        Ok((row_of(head)?, argument_row))
    }

    fn linked_row(&self, table: &ElementTable, link: RowId, pointer: &str) -> Result<RowId, Message> {
        if let Some(row) = table.with_id(id_in(pointer)) {
            return Ok(row);
        }
        let lead = self.home(0).lead_from(&self.files, link, pointer);
        let target = lead.and_then(|(home, lead)| target_of(&self.files, &home, pointer, lead));
        match target.map_err(|error| error.to_message())? {
            Target::Element(holder, row) if Arc::ptr_eq(&holder.view, &self.view) => Ok(row),
            _ => Err(format!("`{}` is no element of this text", shorten(pointer)).into()),
        }
    }
}

/// The link that counts for a word.
struct Dependency {
    link: Link,
    head: Head,
}

/// What a sound link has as its head.
#[derive(Clone, Copy, PartialEq)]
enum Head {
    Word,
    Sentence,
}

/// The `s` around a row, if only elements such as `name` and `hi` lie between them.
#[inline]
fn plain_sentence(table: &ElementTable, row: RowId) -> Option<RowId> {
    let nearest = table.ancestors(row).find(|&around| table.kind(around) != RowKind::Other)?;
    (table.kind(nearest) == RowKind::Sentence).then_some(nearest)
}

impl<'d> Annotated<'d> {
    #[inline]
    fn dependencies(&self) -> &'d Dependencies {
        let document = self.document;
        Store::of(self.table).dependencies.get_or_init(|| document.read_dependencies(self.table))
    }

    /// The first sound link of which the word is the argument.
    #[inline]
    fn dependency(&self) -> Option<Dependency> {
        let dependencies = self.dependencies();
        let first = dependencies.first.get(self.row as usize).filter(|&&link| link != Link::NONE)?;
        let further = if dependencies.further.is_empty() { None } else { dependencies.further.get(&self.row) };
        let mut chosen = None;
        for link in std::iter::once(first).chain(further.into_iter().flatten()) {
            let plain_head = if dependencies.has_plain_words { self.plain_head(link.head) } else { None };
            match plain_head.or_else(|| self.sound_head(link.head)) {
                None => self.report_head(link.row, "head", "has a head that is no word of its sentence"),
                Some(_) if chosen.is_some() => self.report_head(link.row, "second", "has a head already"),
                Some(head) => chosen = Some(Dependency { link: *link, head }),
            }
        }
        chosen
    }

    /// What a row is as the word's head, unless it is neither its sentence nor a word of that.
    fn sound_head(&self, row: RowId) -> Option<Head> {
        match WordLookup::new(self.document, self.table).standing(row) {
            Some(standing) => (standing.sentence_number == self.standing.sentence_number).then_some(Head::Word),
            None => self.is_rooted_at(row).then_some(Head::Sentence),
        }
    }

    /// The fast path to [`sound_head`](Self::sound_head), which spares a second walk through the words.
    #[inline]
    fn plain_head(&self, row: RowId) -> Option<Head> {
        let sentence = plain_sentence(self.table, self.row)?;
        if row == sentence {
            return Some(Head::Sentence);
        }
        let is_in_it = self.table.parent(row) == sentence || plain_sentence(self.table, row) == Some(sentence);
        (is_in_it && self.table.is_plain_word(row)).then_some(Head::Word)
    }

    /// Whether a row that is no word stands for the word's sentence.
    fn is_rooted_at(&self, row: RowId) -> bool {
        let lies_in_it = self.table.descendants(row).contains(&self.row) && self.table.kind(row) != RowKind::Word;
        lies_in_it || self.sentence_row() == Some(row)
    }

    #[cold]
    fn report_head(&self, link: RowId, subject: &str, fault: &str) {
        let message = || format!("this dependency is left out: the word `{}` {fault}", shorten(self.text()));
        self.document.report_link(link, subject, message);
    }

    /// The word's relation to its head: the id in the link's `ana`, or else its `type`.
    pub fn relation(&self) -> Option<Cow<'d, str>> {
        if let Some(word) = self.in_whole_text() {
            return word.relation();
        }
        let link = self.dependency()?.link.row;
        let pointer = self.table.attribute(link, "ana").and_then(|ana| ana.split_ascii_whitespace().next());
        let relation = match pointer {
            Some(pointer) => pointer.rsplit_once('#').or_else(|| pointer.split_once(':')).map_or(pointer, |(_, id)| id),
            None => self.table.attribute(link, "type")?,
        };
        // An id cannot have the colon of a subtype, so TEI treebanks write `flat_name` for `flat:name`.
        if self.dependencies().is_universal && relation.contains('_') {
            return Some(relation.replace('_', ":").into());
        }
        Some(relation.into())
    }

    /// The fast path to an attribute that is written on the tag of the word's head.
    #[inline]
    pub(in crate::corpus) fn written_attribute_of_head(&self, name: &str) -> Option<&'d str> {
        if let Some(word) = self.in_whole_text() {
            return word.written_attribute_of_head(name);
        }
        let dependency = self.dependency().filter(|dependency| dependency.head == Head::Word)?;
        self.table.attribute(dependency.link.head, name)
    }

    /// The word that this one depends on. It is completed if this one is.
    #[inline]
    pub fn head(&self) -> Option<Self> {
        if let Some(word) = self.in_whole_text() {
            return word.head();
        }
        let link = self.dependency().filter(|dependency| dependency.head == Head::Word)?.link;
        let lookup = WordLookup::new(self.document, self.table);
        let head = lookup.head(link.head, lookup.standing(link.head)?, || self.dependencies().heads());
        let Some(validator) = &self.completed_by else { return Some(head) };
        // The head reports its own faults when its turn comes, and is shown as it is written.
        let completed = head.clone().completed(validator).ok();
        let is_valid = |word: &Self| !word.analyses().iter().any(Analysis::is_faulty);
        Some(Self { completed_by: self.completed_by.clone(), ..completed.filter(is_valid).unwrap_or(head) })
    }
}
