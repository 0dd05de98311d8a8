//! Narrowing values to their ranges.

use super::complete::{Completion, Fitting, Flow, Mode, Slot, Slots, Stage, Stop};
use super::definition::{FeatureDef, TypeDef};
use super::inherit::override_remedy;
use super::range::{Range, Shape};
use crate::error::{Category, Error};
use crate::limits::deeper;
use crate::value::{Atom, Edge, Head, Node, NodeId, Org, Origin, ROOT, Value};

impl<'a> Completion<'a> {
    /// Checks that each feature is declared, and narrows its value.
    pub fn fit_features(&mut self, id: NodeId, definition: &'a TypeDef, stage: Stage) -> Flow<Slots> {
        let mut slots = Slots::from_elem(Slot::Missing, definition.features.len());
        let mut index = 0;
        let mut expected = 0;
        while let Some(edge) = self.value.node(id).edges().get(index) {
            let Some((slot, feature)) = definition.find_feature(edge.name(), expected) else {
                self.undeclared_feature(edge.clone(), definition, stage)?;
                index += 1;
                continue;
            };
            let node = self.value.node(edge.target());
            slots[slot] = match node.atom() {
                Some(atom) if feature.range.surely_admits(atom) => Slot::Atom,
                Some(Atom::Default) if !node.is_shared() => {
                    self.written_defaults.insert((id, feature.name.clone()));
                    self.value.node_mut(id).remove_edge(index);
                    self.replaced(id);
                    continue;
                }
                _ if self.awaits_default(edge.target()) => Slot::Waiting(edge.target()),
                _ => self.fit_feature(id, index, feature)?,
            };
            index += 1;
            expected = slot + 1;
        }
        Ok(slots)
    }

    #[cold]
    fn undeclared_feature(&mut self, edge: Edge, definition: &TypeDef, stage: Stage) -> Flow {
        let hint = self.system.suggest_key(edge.name(), &definition.features);
        let message = format!("the type `{}` has no feature `{}`{hint}", definition.name, edge.name());
        self.under(edge.name(), |this| {
            this.report(Error::new(Category::Invalid, message).declared(&definition.place), edge.metadata().position);
            // What a rule put there may grow without end.
            if edge.metadata().origin == Origin::Written { this.visit(edge.target(), stage) } else { Ok(()) }
        })
    }

    fn fit_feature(&mut self, id: NodeId, index: usize, feature: &'a FeatureDef) -> Flow<Slot> {
        let known = self.errors.len();
        let fitted = self.under(&feature.name, |this| this.fit_edge(id, index, &feature.range, Fitting::Whole));
        for error in self.errors[known..].iter_mut().filter(|error| error.declared_at().is_none()) {
            *error = error.clone().declared(&feature.place);
            if feature.could_be_overridden {
                *error = error.clone().with_remedy(override_remedy());
            }
        }
        fitted.map(Slot::Compound)
    }

    fn fit_edge(&mut self, id: NodeId, index: usize, range: &'a Range, fitting: Fitting) -> Flow<NodeId> {
        let fitted = self.fit(self.value.node(id).edges()[index].target(), range, fitting)?;
        // A cycle may have led back here and changed the edges.
        if let Some(edge) = self.value.node_mut(id).edges_mut().get_mut(index) {
            edge.set_target(fitted);
        }
        Ok(fitted)
    }

    /// Narrows a value, and returns the node that now stands for it. What a rule supplied is always
    /// cut to fit.
    pub fn fit(&mut self, id: NodeId, range: &'a Range, fitting: Fitting) -> Flow<NodeId> {
        if range.any {
            return Ok(id);
        }
        if let Head::Merge(_) = self.value.node(id).head() {
            let evaluated =
                self.logic.evaluate_merges(self.value.extract(id)).map_err(|error| error.under(&self.path))?;
            self.value.graft(id, evaluated);
            self.replaced(id);
        }
        let organised = range.organise(&mut self.value, id);
        let before = self.changes;
        if organised != id {
            self.replaced(organised);
        }
        let node = self.value.node(organised);
        if node.is_shared() && !node.edges().is_empty() {
            let is_new = self.fitted.insert((organised, range));
            if !is_new {
                return Ok(organised);
            }
        }
        let fitting = if fitting == Fitting::Cut { fitting } else { Fitting::of(node.metadata().origin) };
        let outcome = match node.head() {
            Head::Any => self.fit_any(organised, range),
            Head::Atom(_) => self.fit_atom(organised, range, fitting),
            Head::Structure(_) => self.fit_structure(organised, range, fitting),
            &Head::Collection(org) => deeper(|| self.fit_members(organised, org, range, fitting)),
            Head::Negation => deeper(|| self.fit_negation(organised, range, fitting)),
            _ => deeper(|| self.each_alternative(organised, fitting, |this, member| this.fit(member, range, fitting))),
        };
        if self.changes != before {
            self.reopen(organised);
        }
        match outcome {
            Err(Stop::Misfit(_)) => Ok(self.fit_as_member(organised, range, fitting)?),
            Err(stop) => {
                self.fitted.clear();
                Err(stop)
            }
            Ok(()) => Ok(organised),
        }
    }

    /// A single value that does not fit may still be a member of a collection that does.
    fn fit_as_member(&mut self, id: NodeId, range: &'a Range, fitting: Fitting) -> Flow<NodeId> {
        let Some((org, members)) = range.collection_for(&self.value, id) else { return Ok(self.misfit(id, range)) };
        let known = self.errors.len();
        let member = self.fit(id, members, fitting)?;
        if self.errors.len() > known {
            self.errors.truncate(known);
            return Ok(self.misfit(id, range));
        }
        let collection = self.value.push(Node::with_members(Head::Collection(*org), [member]));
        self.replaced(collection);
        Ok(collection)
    }

    #[cold]
    fn misfit(&mut self, id: NodeId, range: &Range) -> NodeId {
        let node = self.value.node(id);
        let found = self.misfits.entry(id).or_insert_with(|| self.value.extract(id).brief());
        let allowed = range.summary();
        let hint = match node.atom() {
            Some(Atom::Symbol(word) | Atom::String(word) | Atom::Text(word)) => {
                self.system.suggester.suggest(word, range, range.listed_count(), |index| range.listed(index))
            }
            _ => String::new(),
        };
        let message = match node.metadata().origin {
            _ if range.admits_no_content() => "the ranges of this feature do not overlap, so no value fits it".into(),
            Origin::Written => format!("{found} is outside the range, which allows {allowed}{hint}"),
            Origin::Defaulted => format!("the default {found} is outside the range, which allows {allowed}"),
            _ => {
                format!("{found}, which a rule or another range demands, is outside the range, which allows {allowed}")
            }
        };
        self.report(Error::new(Category::Invalid, message), node.metadata().position);
        id
    }

    fn fit_any(&mut self, id: NodeId, range: &Range) -> Flow {
        if range.is_empty() {
            return Err(outside());
        }
        if !range.is_open() {
            let was_written = self.value.node(id).metadata().origin == Origin::Written;
            self.overwrite(id, range.filler());
            if was_written {
                self.value.node_mut(id).metadata_mut().origin = Origin::Filled;
            }
        } else if self.value.node(id).is_shared() {
            let all = match self.open_ranges.get(&id) {
                Some(known) => known.intersection(range, self.logic)?,
                None => range.clone(),
            };
            if all.is_empty() {
                return Err(outside());
            }
            self.open_ranges.insert(id, all);
        }
        Ok(())
    }

    fn fit_atom(&mut self, id: NodeId, range: &Range, fitting: Fitting) -> Flow {
        match self.value.node(id).atom() {
            Some(Atom::Text(text)) if self.mode == Mode::KeepText => {
                range.read_text(text, &self.logic.limits)?.ok_or_else(outside)?;
                Ok(())
            }
            Some(Atom::Text(text)) => {
                let atom = Head::Atom(range.read_text(text, &self.logic.limits)?.ok_or_else(outside)?);
                let is_change = *self.value.node(id).head() != atom;
                self.value.node_mut(id).set_head(atom);
                if is_change {
                    self.changes += 1;
                }
                Ok(())
            }
            Some(atom) if *atom == Atom::Default || range.admits(atom, &self.logic.limits)? => Ok(()),
            Some(Atom::Interval(_)) if fitting == Fitting::Cut => {
                self.conjoin(id, range.numbers.as_ref().ok_or_else(outside)?)
            }
            _ => Err(outside()),
        }
    }

    fn fit_members(&mut self, id: NodeId, org: Org, range: &'a Range, fitting: Fitting) -> Flow {
        let members = range.collection_for(&self.value, id).map_or(range, |(_, members)| members);
        let mut index = 0;
        while index < self.value.node(id).edges().len() {
            self.fit_edge(id, index, members, fitting)?;
            index += 1;
        }
        if org == Org::Set {
            self.value.drop_repeats(id);
            self.has_unreachable_nodes |= self.value.node(id).edges().len() < index;
        }
        Ok(())
    }

    fn fit_negation(&mut self, id: NodeId, range: &'a Range, fitting: Fitting) -> Flow {
        let asserted = self.value.asserted_by(id);
        for &part in &asserted {
            self.fit(part, range, Fitting::Cut)?;
        }
        for excluded in self.value.excluded_by(id) {
            let node = self.value.node(excluded);
            let is_written = fitting == Fitting::Whole && node.metadata().origin == Origin::Written;
            // Excluding a symbol that the range does not have is a slip of the pen.
            if let Some(Atom::Symbol(symbol)) = node.atom()
                && is_written
                && !range.symbols.all_but
                && !range.symbols.contains(symbol)
            {
                self.misfit(excluded, range);
            }
        }
        if asserted.is_empty() && !range.is_open() { self.conjoin(id, &range.filler()) } else { Ok(()) }
    }

    fn fit_structure(&mut self, id: NodeId, range: &'a Range, fitting: Fitting) -> Flow {
        let own = self.value.node(id).type_name();
        let hierarchy = self.logic.hierarchy;
        if range.admits_type(own, hierarchy) {
            return Ok(());
        }
        let types_meet = |shape: &&Shape| {
            own.zip(shape.value.root().type_name()).is_none_or(|(a, b)| !hierarchy.meet(a, b).is_empty())
        };
        let mut shapes: Vec<&'a Shape> =
            range.shapes.iter().filter(|shape| shape.value.root().atom().is_none()).filter(types_meet).collect();
        if shapes.len() > 1 {
            let value = self.value.extract(id);
            shapes.retain(|shape| !self.logic.unify(&value, &shape.value).is_err_and(|error| error.is_clash()));
            if let Some(&met) = shapes.iter().find(|shape| self.logic.subsumes(&shape.value, &value).unwrap_or(false)) {
                shapes = vec![met];
            }
        }
        let [shape] = shapes[..] else {
            let choice = Value::one_of(shapes.iter().map(|shape| shape.value.clone())).map_err(|_| outside())?;
            return self.conjoin(id, &choice.supplied_as(Origin::Demanded));
        };
        let known = self.errors.len();
        for (name, range) in &shape.features {
            let index = self.value.node(id).edges().iter().position(|edge| edge.name() == name);
            if let Some(index) =
                index.filter(|&index| !self.awaits_default(self.value.node(id).edges()[index].target()))
            {
                self.under(name, |this| deeper(|| this.fit_edge(id, index, range, fitting)))?;
            }
        }
        if self.errors.len() == known { self.impose(id, &shape.value, ROOT) } else { Ok(()) }
    }
}

/// The misfit of a value that [`Completion::fit`] is to describe.
#[cold]
fn outside() -> Stop {
    Stop::Misfit(Error::new(Category::Invalid, ""))
}
