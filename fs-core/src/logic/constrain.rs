//! The part of unification that needs no choice.

use std::borrow::Cow;

use super::atoms::{meet, unresolved_default};
use super::probe::Verdict;
use super::store::{CellId, Content, Features, Members, Opponent, Requirement, Step, Store, Term};
use crate::error::Result;
use crate::limits::deeper;
use crate::value::{Atom, Edge, Head, Metadata, Name, NodeRef, Org, Origin};

impl<'a> Store<'a> {
    /// Narrows a cell to what a term describes.
    pub fn constrain(&mut self, cell: CellId, term: Term) -> Step {
        self.logic.spend(1)?;
        self.constrain_to_node(cell, term, self.node(term))
    }

    /// [`constrain`](Self::constrain), where the node of the term is at hand and its step is paid for.
    fn constrain_to_node(&mut self, cell: CellId, term: Term, node: NodeRef<'a>) -> Step {
        if node.is_shared() {
            match self.binding(term) {
                Some(bound) if bound == cell => return Ok(()),
                Some(bound) => return self.merge(bound, cell),
                None => self.bind(term, cell),
            }
        }
        let cell = self.find(cell);
        match node.head() {
            Head::Any => {
                if self.cell(cell).metadata.is_none() {
                    self.edit(cell).metadata = Some(node.metadata());
                }
                Ok(())
            }
            Head::Atom(atom) => self.constrain_to_atom(cell, atom, node.metadata(), term),
            Head::Structure(_) => deeper(|| self.constrain_to_structure(cell, term, node)),
            _ => deeper(|| self.constrain_compound(cell, term)),
        }
    }

    #[inline(never)]
    fn constrain_compound(&mut self, cell: CellId, term: Term) -> Step {
        let node = self.node(term);
        let opponent = Opponent::Term(term);
        match node.head() {
            Head::Collection(org) => {
                // A set or a bag that fits already needs no search for a pairing.
                if *org != Org::List && self.probe(term, cell)? == Verdict::Yes && self.is_closed(term) {
                    return Ok(());
                }
                self.adopt_metadata(cell, node.metadata());
                let members = self.new_members(cell, node.edges().len());
                for (index, member) in node.children().enumerate() {
                    self.constrain(self.members(members)[index], term.part(member))?;
                }
                self.meet_collection(self.find(cell), *org, members, opponent)
            }
            Head::Alternation => match self.probe(term, cell)? {
                Verdict::No => self.fail(cell, opponent),
                Verdict::Yes if self.is_closed(term) => Ok(()),
                _ => {
                    self.require(cell, Requirement::Either(term));
                    Ok(())
                }
            },
            Head::Negation => {
                for inner in node.children() {
                    self.exclude(cell, term.part(inner), opponent)?;
                }
                Ok(())
            }
            // Every merge has been evaluated, so only a conjunction is left.
            _ => {
                for operand in node.children() {
                    self.constrain(cell, term.part(operand))?;
                }
                Ok(())
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constrain_to_structure(&mut self, mut cell: CellId, term: Term, node: NodeRef<'a>) -> Step {
        self.adopt_metadata(cell, node.metadata());
        let is_as_wanted = node.type_name().is_none() && matches!(self.cell(cell).content, Content::Structure { .. });
        if !is_as_wanted {
            self.meet_structure(cell, node.type_name(), Opponent::Term(term))?;
        }
        let value = self.value(term);
        let edges = node.edges();
        // The names of a term's features all differ, so those that this loop adds need not be searched.
        let mut earlier = self.features_of(cell);
        for edge in edges {
            let part = value.node(edge.target());
            let part_term = term.part(edge.target());
            let known = self.feature_among(cell, earlier, edge);
            if let Some(atom) = part.atom()
                && !part.is_shared()
            {
                match known {
                    Some(target) => self.constrain_to_atom(self.find(target), atom, part.metadata(), part_term)?,
                    None => {
                        self.add_missing_feature(cell, edge, Some((atom, part.metadata())))?;
                    }
                }
                continue;
            }
            let target = match known {
                Some(target) => target,
                None => self.add_missing_feature(cell, edge, None)?,
            };
            let count = self.features_of(cell).len();
            self.constrain_to_node(target, part_term, part)?;
            // A label in the part may have led back to this cell, and merged it or given it features.
            if self.find(cell) != cell || self.features_of(cell).len() != count {
                cell = self.find(cell);
                earlier = self.features_of(cell);
            }
        }
        Ok(self.logic.spend(edges.len())?)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constrain_to_atom(&mut self, cell: CellId, atom: &'a Atom, metadata: &'a Metadata, term: Term) -> Step {
        self.adopt_metadata(cell, metadata);
        match &self.cell(cell).content {
            Content::Atom(own) if own.is_same_symbol(atom) => Ok(()),
            _ => self.meet_atom(cell, Cow::Borrowed(atom), Opponent::Term(term)),
        }
    }

    /// Makes two cells one.
    pub fn merge(&mut self, kept: CellId, gone: CellId) -> Step {
        let kept = self.find(kept);
        let gone = self.find(gone);
        if kept == gone {
            return Ok(());
        }
        self.logic.spend(1)?;
        let old = self.cell(gone).clone();
        let opponent = Opponent::Cell(gone);
        self.forward(gone, kept);
        self.edit(kept).is_shared |= old.is_shared;
        if let Some(metadata) = old.metadata
            && !matches!(old.content, Content::Open)
        {
            self.adopt_metadata(kept, metadata);
        }
        match old.content {
            Content::Open => {}
            Content::Atom(atom) => self.meet_atom(kept, atom, opponent)?,
            Content::Collection(org, members) => deeper(|| self.meet_collection(kept, org, members, opponent))?,
            Content::Structure { type_name, mut features } => {
                self.meet_structure(kept, type_name, opponent)?;
                while let Some((edge, target)) = features.take_first(self) {
                    let kept = self.find(kept);
                    match self.feature(kept, edge) {
                        Some(own) => deeper(|| self.merge(own, target))?,
                        None => self.add_feature(kept, edge, target),
                    }
                }
            }
        }
        let kept = self.find(kept);
        if self.cell(gone).ever_had_requirements() {
            let newest_first: Vec<_> = self.requirements(gone).map(|(requirement, _)| requirement).collect();
            for requirement in newest_first.into_iter().rev() {
                self.attach(kept, requirement);
            }
        }
        self.check_bans(kept, opponent)
    }

    /// A cell keeps the place and the attributes of the first written value that says something.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn adopt_metadata(&mut self, cell: CellId, metadata: &'a Metadata) {
        let known = self.cell(cell);
        let replaces = known.metadata.is_none_or(|old| {
            let says_more = matches!(known.content, Content::Open)
                || (old.origin != Origin::Written && metadata.origin == Origin::Written);
            says_more && old.is_plain()
        });
        if replaces {
            self.edit(cell).metadata = Some(metadata);
        }
    }

    fn meet_atom(&mut self, cell: CellId, atom: Cow<'a, Atom>, opponent: Opponent) -> Step {
        let narrowed = match &self.cell(cell).content {
            Content::Open => Some(atom),
            Content::Atom(own) if *own == atom => return Ok(()),
            Content::Atom(own) => meet(own, &atom)?.map(|met| Cow::Owned(met.into_owned())),
            _ if *atom == Atom::Default => return Err(unresolved_default().into()),
            _ => None,
        };
        let Some(narrowed) = narrowed else { return self.fail(cell, opponent) };
        if self.cell(cell).ever_had_requirements() && !self.leaves_some(&narrowed, &self.banned_atoms(cell))? {
            return self.fail(cell, opponent);
        }
        self.edit(cell).content = Content::Atom(narrowed);
        Ok(())
    }

    /// Narrows a cell to a structure, and to a type if one is given.
    pub fn meet_structure(&mut self, cell: CellId, type_name: Option<&'a Name>, opponent: Opponent) -> Step {
        let narrowed = match (&self.cell(cell).content, type_name) {
            (Content::Open, _) => {
                self.edit(cell).content = Content::Structure { type_name, features: Features::NONE };
                return self.check_bans(cell, opponent);
            }
            (Content::Structure { .. }, None) => return Ok(()),
            (Content::Structure { type_name: None, .. }, Some(name)) => name,
            (Content::Structure { type_name: Some(own), .. }, Some(name)) => {
                match self.logic.hierarchy.meet(own, name)[..] {
                    [] => return self.fail(cell, opponent),
                    [only] => only,
                    ref several => {
                        self.require(cell, Requirement::Types(several.into()));
                        return Ok(());
                    }
                }
            }
            _ => return self.fail_on_kind(cell, opponent),
        };
        if let Content::Structure { type_name, .. } = &mut self.edit(cell).content {
            *type_name = Some(narrowed);
        }
        self.check_bans(cell, opponent)
    }

    /// The cell of a structure's feature, which is added if it is missing.
    pub fn require_feature(&mut self, cell: CellId, edge: &'a Edge) -> Step<CellId> {
        let cell = self.find(cell);
        match self.feature(cell, edge) {
            Some(target) => Ok(target),
            None => self.add_missing_feature(cell, edge, None),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_missing_feature(
        &mut self,
        cell: CellId,
        edge: &'a Edge,
        atom: Option<(&'a Atom, &'a Metadata)>,
    ) -> Step<CellId> {
        let target = self.new_cell(cell, Some(edge.name()), atom);
        self.add_feature(cell, edge, target);
        self.check_bans(cell, Opponent::Cell(cell))?;
        Ok(target)
    }

    /// Narrows a cell to a collection of these cells.
    pub fn meet_collection(&mut self, cell: CellId, org: Org, members: Members, opponent: Opponent) -> Step {
        let is_definite = |&member: &CellId| self.definite_atom(member).is_some();
        let may_repeat = org == Org::Set && members.len > 1 && !self.members(members).iter().all(is_definite);
        match self.cell(cell).content {
            Content::Open => {
                self.edit(cell).content = Content::Collection(org, members);
                if may_repeat {
                    self.require(cell, Requirement::Distinct);
                }
                self.check_bans(cell, opponent)
            }
            Content::Collection(own_org, own) if own_org == org && own.len == members.len => match org {
                Org::List => {
                    for index in 0..own.len as usize {
                        self.merge(self.members(own)[index], self.members(members)[index])?;
                    }
                    Ok(())
                }
                Org::Set | Org::Bag => self.pair_off(cell, own, members, opponent),
            },
            _ => self.fail_on_kind(cell, opponent),
        }
    }

    /// Fails because the cell holds another kind of value.
    fn fail_on_kind(&mut self, cell: CellId, opponent: Opponent) -> Step {
        self.refuse_default(cell)?;
        self.fail(cell, opponent)
    }

    /// `default` neither meets a value nor clashes with one: there is no answer before completion.
    pub fn refuse_default(&self, cell: CellId) -> Result<()> {
        match &self.cell(cell).content {
            Content::Atom(atom) if **atom == Atom::Default => Err(unresolved_default()),
            _ => Ok(()),
        }
    }

    /// The atom in a cell, if it is exactly one thing.
    pub fn definite_atom(&self, cell: CellId) -> Option<&Atom> {
        match &self.cell(self.find(cell)).content {
            Content::Atom(atom) if atom.is_definite() => Some(atom),
            _ => None,
        }
    }
}
