//! Following a unit's pointers to make its [`Plan`].

use std::sync::Arc;

use foldhash::HashSet;

use super::address::{Address, bad_pointer};
use super::files::Files;
use super::home::{Home, Input};
use super::plan::{Action, Found, Linked, Plan, Referent, Step};
use super::resolve::{Lead, Unreached};
use crate::error::{Category, Error, ErrorKind, Result};
use crate::limits::deeper;
use crate::markup::{Link, LinkKind, Unit, UnitElement, unmapped_glyph};
use crate::place::Place;
use crate::remedy::Message;
use crate::value::shorten;
use crate::warning::{Warning, WarningKind, Warnings};
use crate::xml::{ElementKey, Scope};

/// A pointer that is being followed.
struct Hop {
    /// The identity of the file in which it is written.
    home: u64,
    unit: Arc<Unit>,
    /// The element that is being planned, and the one in it that bears the pointer.
    planned: UnitElement,
    bearer: UnitElement,
    is_copy_of: bool,
}

pub(crate) struct Planner<'a> {
    files: &'a Files,
    hops: Vec<Hop>,
    /// How often a pointer stayed because of a cycle, which depends on where the walk began.
    cuts: usize,
    /// How many nodes of targets have been gone through.
    visited: usize,
}

/// What a pointer leads to, and how.
pub(crate) struct Destination {
    pub referent: Referent,
    /// The file that holds it, unless that is the home.
    pub holder: Option<Input>,
    pub lead: Lead,
}

impl Files {
    /// Follows a unit's pointers and joins its labels.
    #[inline]
    pub fn link(&self, home: &dyn Home, unit: Unit, warnings: &mut Warnings) -> Result<Linked> {
        if unit.is_resolved {
            Ok(unit.into_value(warnings).into())
        } else {
            self.link_shared(home, Arc::new(unit), warnings)
        }
    }

    pub fn link_shared(&self, home: &dyn Home, unit: Arc<Unit>, warnings: &mut Warnings) -> Result<Linked> {
        warnings.extend(&unit.warnings);
        let plan = Planner::new(self).plan(home, unit.whole(), unit).map_err(|error| error.in_file(home.file()))?;
        plan.build(&|| home.viewpoint(), &self.options().limits, warnings)
    }
}

impl Lead {
    /// What to say of a pattern that had to be read in Perl's way.
    pub fn doubt(&self) -> Option<String> {
        let why = "matches only as a Perl expression, but TEI reads it as XPath, where `\\w` takes no `_`: list such characters in it";
        self.dubious_prefix.as_ref().map(|prefix| format!("the `matchPattern` of the prefix `{prefix}` {why}"))
    }
}

impl<'a> Planner<'a> {
    pub fn new(files: &'a Files) -> Self {
        Self { files, hops: Vec::new(), cuts: 0, visited: 0 }
    }

    fn plan(&mut self, home: &dyn Home, element: UnitElement, unit: Arc<Unit>) -> Result<Plan> {
        let limits = &self.files.options().limits;
        let (size, links) = reach(&unit, element);
        let mut plan = Plan::new(element, Arc::clone(&unit), size);
        if !self.hops.is_empty() {
            self.visited += size;
        }
        limits.check_nodes(self.visited)?;
        let mut features_seen = HashSet::default();
        for index in links {
            let link = &unit.links[index];
            if link.kind == LinkKind::Features {
                let is_new = features_seen.insert((link.node, &link.pointer));
                if !is_new {
                    continue;
                }
            }
            let placed =
                |error: Error| error.at(link.position).in_file(home.file()).under(&unit.path(element, link.node));
            let mut address = None;
            let action = match self.hop(home, link, &mut plan, &mut address) {
                Ok(action) => action,
                Err(error) if error.classify() == Category::Limit => return Err(placed(error)),
                Err(error) => Action::Fault(placed(error)),
            };
            if let Action::Copy(target) = &action {
                plan.size += target.size;
                plan.hops = plan.hops.max(target.hops + 1);
                plan.shows_pointers |= target.shows_pointers;
                limits.check_nodes(plan.size).map_err(placed)?;
                limits.check_depth(plan.hops).map_err(placed)?;
                // A copied feature does not remember its pointer, as a copied value does.
                if link.kind.points_at_feature() {
                    address = None;
                }
            }
            if address.is_some() && plan.origin.is_none() {
                plan.origin = Some(home.viewpoint());
                plan.shows_pointers = true;
            }
            plan.steps.push(Step { link: index, action, address });
        }
        Ok(plan)
    }

    /// Works out the [`action`](Self::action) of a link, with the link noted as being followed meanwhile.
    fn hop(&mut self, home: &dyn Home, link: &Link, plan: &mut Plan, address: &mut Option<Address>) -> Result<Action> {
        self.files.options().limits.check_depth(self.hops.len() + 1)?;
        self.hops.push(Hop {
            home: home.identity().key(),
            unit: Arc::clone(&plan.unit),
            planned: plan.element,
            bearer: link.element(),
            is_copy_of: matches!(link.kind, LinkKind::CopyOfValue | LinkKind::CopyOfFeature),
        });
        let action = deeper(|| self.action(home, link, plan, address));
        self.hops.pop();
        action
    }

    /// What becomes of a link. `address` is set to where it points as soon as that is known, so also if
    /// what is there turns out to be of the wrong kind.
    fn action(
        &mut self,
        home: &dyn Home,
        link: &Link,
        plan: &mut Plan,
        address: &mut Option<Address>,
    ) -> Result<Action> {
        let key = plan.unit.key;
        let mut site = Site { home, link, plan };
        if let LinkKind::Glyph(_) = link.kind {
            let Some(text) = self.files.glyph(home, &link.pointer, &link.scope, key) else {
                site.warn(WarningKind::UnmappedGlyph, "", unmapped_glyph(&link.pointer));
                return Ok(Action::Stay);
            };
            return Ok(Action::Glyph(text));
        }
        if !self.files.options().follows_pointers {
            return Ok(Action::Stay);
        }
        let may_be_text = link.kind == LinkKind::FeatureValue;
        if may_be_text && link.pointer.contains(char::is_whitespace) && !link.pointer.contains('#') {
            return Ok(site.read_as_text());
        }
        let Destination { referent, lead, .. } = self.follow(home, &link.pointer, &link.scope, key)?;
        if let Referent::Missing = referent {
            return if may_be_text {
                Ok(site.read_as_text())
            } else {
                Err(dangling(home, &link.pointer, &link.pointer))
            };
        }
        if let Address::Bare(_) = lead.address {
            site.warn(WarningKind::MissingHash, "", site.quoted() + " lacks its `#`; read as a pointer to that id");
        }
        if let Some(doubt) = lead.doubt() {
            site.warn(WarningKind::PatternNotXPath, "", doubt);
        }
        // A prefix for which a library was named has no address that the pointer could be rewritten to.
        let is_only_prefix = matches!(&lead.address, Address::Url(url, _) if url.ends_with(':'));
        if !is_only_prefix {
            *address = Some(lead.address);
        }
        site.action_for(referent, lead.input.err())
    }

    /// Only a bare word can lead to [`Referent::Missing`]: any other dangling pointer is an error.
    pub fn follow(&mut self, home: &dyn Home, pointer: &str, scope: &Scope, key: ElementKey) -> Result<Destination> {
        // An XPointer names characters, so its file need not even be there.
        if pointer.contains('(') && Address::parse(pointer, &scope.base).is_xpointer() {
            let lead = Lead { address: Address::parse(pointer, &scope.base), input: Ok(None), dubious_prefix: None };
            return Ok(Destination { referent: Referent::Remote, holder: None, lead });
        }
        self.arrive(home, pointer, self.files.lead(home, pointer, scope, key)?)
    }

    /// The second half of [`follow`](Self::follow): looks the id up.
    pub fn arrive(&mut self, home: &dyn Home, pointer: &str, lead: Lead) -> Result<Destination> {
        let id = lead.address.id();
        let is_bare = matches!(lead.address, Address::Bare(_));
        let mut holder = match &lead.input {
            Ok(input) if !lead.address.is_xpointer() => input.clone(),
            _ => return Ok(Destination { referent: Referent::Remote, holder: None, lead }),
        };
        match lead.address {
            Address::Here(_) if id.is_empty() => return Err(bad_pointer("the pointer `#` names no id")),
            Address::Bare(_) if id.is_empty() => return Ok(Destination { referent: Referent::Missing, holder, lead }),
            _ => {}
        }
        let first = holder.as_ref().map_or(home, |input| input);
        let mut referent = self.referent(first, id)?;
        if let Referent::Missing = referent {
            match self.first_referent(self.files.further_inputs(home, &lead), id)? {
                Some((found, input)) => {
                    referent = found;
                    holder = Some(input);
                }
                None if is_bare => {}
                None => return Err(dangling(first, pointer, id)),
            }
        }
        Ok(Destination { referent, holder, lead })
    }

    /// What an id stands for in the first of these inputs that has it.
    fn first_referent(&mut self, inputs: Vec<Input>, id: &str) -> Result<Option<(Referent, Input)>> {
        for input in inputs {
            match self.referent(&input, id)? {
                Referent::Missing => {}
                referent => return Ok(Some((referent, input))),
            }
        }
        Ok(None)
    }

    /// What an id stands for in `home` itself.
    pub fn referent(&mut self, home: &dyn Home, id: &str) -> Result<Referent> {
        if let Some(known) = home.recall(id) {
            return Ok(known);
        }
        let cuts = self.cuts;
        let mut chosen = Referent::Missing;
        for found in home.find(id)? {
            let referent = match found {
                Found::Other => Referent::Other,
                Found::Part(element, unit) if self.closes_cycle(home, element, &unit, id)? => Referent::Cycle,
                Found::Part(element, unit) => Referent::Part(Arc::new(self.plan(home, element, unit)?)),
            };
            if let Referent::Missing = chosen {
                chosen = referent;
            } else if !self.agree(home, &chosen, &referent)? {
                return Err(bad_pointer(format!("the id `{id}` is used more than once, for different things")));
            }
        }
        // Where a cycle is cut depends on where the walk began, so such a referent holds only for this walk.
        if self.cuts == cuts {
            home.remember(id, &chosen);
        }
        Ok(chosen)
    }

    /// Whether an element is being planned, or holds a pointer that is being followed. A loop of nothing
    /// but `copyOf` has no value at all, and is an error.
    fn closes_cycle(&mut self, home: &dyn Home, element: UnitElement, unit: &Unit, id: &str) -> Result<bool> {
        let key = home.identity().key();
        let is_here = |hop: &Hop| hop.unit.key == unit.key && hop.home == key;
        let Some(first) = self
            .hops
            .iter()
            .position(|hop| is_here(hop) && (hop.planned == element || unit.holds(element, hop.bearer)))
        else {
            return Ok(false);
        };
        self.cuts += 1;
        let start = &self.hops[first];
        let rest = &self.hops[first + 1..];
        if start.bearer == element
            && start.is_copy_of
            && rest.iter().all(|hop| hop.is_copy_of && hop.bearer == hop.planned)
        {
            return Err(bad_pointer(format!("`copyOf` leads back to `#{id}`, in a loop")));
        }
        Ok(true)
    }

    /// Whether two elements with one id mean the same.
    fn agree(&self, home: &dyn Home, a: &Referent, b: &Referent) -> Result<bool> {
        let build = |plan: &Plan| {
            plan.build(&|| home.viewpoint(), &self.files.options().limits, &mut Warnings::default())?.whole()
        };
        Ok(match (a, b) {
            (Referent::Part(a), Referent::Part(b)) => {
                a.element.is_feature == b.element.is_feature && build(a)? == build(b)?
            }
            _ => std::mem::discriminant(a) == std::mem::discriminant(b),
        })
    }
}

/// A link of a plan that is being made.
struct Site<'a> {
    home: &'a dyn Home,
    link: &'a Link,
    plan: &'a mut Plan,
}

impl Site<'_> {
    /// The attribute as a message shows it.
    fn quoted(&self) -> String {
        format!("`{}=\"{}\"`", self.link.kind.attribute(), shorten(&self.link.pointer))
    }

    fn warn(&mut self, kind: WarningKind, subject: &str, message: impl Into<Message>) {
        let Plan { warnings, unit, element, .. } = self.plan;
        warnings.add_about(kind, subject, || {
            let place = Place::new(self.home.file().clone(), self.link.position);
            Warning::new(kind, message, place).under(unit.path(*element, self.link.node))
        });
    }

    fn read_as_text(&mut self) -> Action {
        self.warn(WarningKind::WordsAsPointer, "", self.quoted() + " is no pointer; read as bare text");
        Action::Text
    }

    fn action_for(&mut self, referent: Referent, unreached: Option<Unreached>) -> Result<Action> {
        let kind = self.link.kind;
        let wants_feature = kind.points_at_feature();
        // In `feats`, an atom in an inventory stands for its feature.
        let fits = |target: &Plan| {
            target.element.is_feature == wants_feature
                || (kind == LinkKind::Features && target.unit.feature_of_atom(target.element).is_some())
        };
        match referent {
            Referent::Part(target) if fits(&target) => Ok(Action::Copy(target)),
            Referent::Part(_) | Referent::Other if wants_feature => Err(bad_pointer(format!(
                "`{}` must point at an `f` here, but `{}` is something else",
                kind.attribute(),
                shorten(&self.link.pointer)
            ))),
            Referent::Remote if kind == LinkKind::Features => {
                let (subject, why) = match &unreached {
                    Some(Unreached::Excused) => return Ok(Action::Stay),
                    Some(why) => (why.prefix(), why.explanation()),
                    None => ("", "an XPointer leads to no feature".into()),
                };
                let message = why.after(&(self.quoted() + " is kept as an attribute, since "));
                self.warn(WarningKind::RemoteFeatures, subject, message);
                Ok(Action::Stay)
            }
            _ => Ok(Action::Stay),
        }
    }
}

fn dangling(home: &dyn Home, pointer: &str, id: &str) -> Error {
    bad_pointer(format!("the pointer `{}` leads nowhere: {}", shorten(pointer), home.describe_missing(&shorten(id))))
        .of_kind(ErrorKind::MissingId)
}

/// How many nodes an element has, with the values that its labels have elsewhere in the unit, and
/// the links on them in order.
fn reach(unit: &Unit, element: UnitElement) -> (usize, Vec<usize>) {
    let mut size = 0;
    let mut links = Vec::new();
    let mut stack = vec![element];
    let mut labels = HashSet::default();
    while let Some(UnitElement { node, is_feature }) = stack.pop() {
        size += 1;
        let is_on_feature = |index: &usize| unit.links[*index].element().is_feature;
        if is_feature {
            links.extend(unit.links_at(node).filter(is_on_feature));
        }
        // What a `vLabel` holds is reached once, together with all the others of its name.
        let holders = match unit.label_at(node) {
            None => std::slice::from_ref(&node),
            Some((name, places)) => {
                let is_first_of_name = labels.insert(name);
                if is_first_of_name { places } else { &[] }
            }
        };
        for &holder in holders {
            links.extend(unit.links_at(holder).filter(|index| !is_on_feature(index)));
        }
        for holder in holders.iter().map(|&holder| unit.value.node(holder)) {
            stack.extend(holder.children().map(|node| UnitElement { node, is_feature: holder.is_structure() }));
        }
    }
    links.sort_unstable();
    (size, links)
}
