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
        self.visited += if self.hops.is_empty() { 0 } else { size };
        limits.check_nodes(self.visited)?;
        let mut seen = HashSet::default();
        for index in links {
            let link = &unit.links[index];
            if link.kind == LinkKind::Features && !seen.insert((link.node, &link.pointer)) {
                continue;
            }
            let is_copy_of = matches!(link.kind, LinkKind::CopyOfValue | LinkKind::CopyOfFeature);
            self.hops.push(Hop {
                home: home.identity().key(),
                unit: Arc::clone(&unit),
                planned: element,
                bearer: link.element(),
                is_copy_of,
            });
            let mut address = None;
            let action = limits
                .check_depth(self.hops.len())
                .and_then(|()| deeper(|| self.action(home, link, &mut plan, &mut address)));
            self.hops.pop();
            let place =
                |error: Error| error.at(link.position).in_file(home.file()).under(&unit.path(element, link.node));
            let action = match action.map_err(place) {
                Err(error) if error.classify() != Category::Limit => Action::Fault(error),
                action => action?,
            };
            if let Action::Copy(target) = &action {
                (plan.size, plan.hops) = (plan.size + target.size, plan.hops.max(target.hops + 1));
                limits.check_nodes(plan.size).and_then(|()| limits.check_depth(plan.hops)).map_err(place)?;
                plan.shows_pointers |= target.shows_pointers;
                // A copied feature does not remember its pointer, as a copied value does.
                address = address.filter(|_| !matches!(link.kind, LinkKind::Features | LinkKind::CopyOfFeature));
            }
            if address.is_some() && plan.origin.is_none() {
                plan.origin = Some(home.viewpoint());
                plan.shows_pointers = true;
            }
            plan.steps.push(Step { link: index, action, address });
        }
        Ok(plan)
    }

    /// Also tells where the pointer points, by `address`.
    fn action(
        &mut self,
        home: &dyn Home,
        link: &Link,
        plan: &mut Plan,
        address: &mut Option<Address>,
    ) -> Result<Action> {
        let pointer = shorten(&link.pointer);
        let attribute = link.kind.attribute();
        let key = plan.unit.key;
        let mut warn = |kind, subject: &str, message: &dyn Fn() -> Message| {
            let place = || Place::new(home.file().clone(), link.position);
            plan.warnings.add_about(kind, subject, || {
                Warning::new(kind, message(), place()).under(plan.unit.path(plan.element, link.node))
            });
        };
        let written = |message: &str| format!("`{attribute}=\"{pointer}\"` {message}");
        if let LinkKind::Glyph(_) = link.kind {
            let text = self.files.glyph(home, &link.pointer, &link.scope, key);
            if text.is_none() {
                warn(WarningKind::UnmappedGlyph, "", &|| unmapped_glyph(&pointer).into());
            }
            return Ok(text.map_or(Action::Stay, Action::Glyph));
        }
        if !self.files.options().follows_pointers {
            return Ok(Action::Stay);
        }
        let is_words = link.kind == LinkKind::FeatureValue
            && link.pointer.contains(char::is_whitespace)
            && !link.pointer.contains('#');
        let destination = (!is_words).then(|| self.follow(home, &link.pointer, &link.scope, key)).transpose()?;
        let Some(Destination { referent, lead, .. }) =
            destination.filter(|destination| !matches!(destination.referent, Referent::Missing))
        else {
            if link.kind != LinkKind::FeatureValue {
                return Err(dangling(home, &link.pointer, &link.pointer));
            }
            warn(WarningKind::WordsAsPointer, "", &|| written("is no pointer; read as bare text").into());
            return Ok(Action::Text);
        };
        if let Address::Bare(_) = lead.address {
            warn(WarningKind::MissingHash, "", &|| written("lacks its `#`; read as a pointer to that id").into());
        }
        if let Some(doubt) = lead.doubt() {
            warn(WarningKind::PatternNotXPath, "", &|| doubt.as_str().into());
        }
        *address = Some(lead.address).filter(|address| !matches!(address, Address::Url(url, _) if url.ends_with(':')));
        let wants_feature = matches!(link.kind, LinkKind::Features | LinkKind::CopyOfFeature);
        let is_in_inventory =
            |target: &Plan| link.kind == LinkKind::Features && target.unit.feature_of_atom(target.element).is_some();
        match (referent, lead.input) {
            (Referent::Part(target), _) if target.element.is_feature == wants_feature || is_in_inventory(&target) => {
                Ok(Action::Copy(target))
            }
            (Referent::Part(_) | Referent::Other, _) if wants_feature => {
                Err(bad_pointer(format!("`{attribute}` must point at an `f` here, but `{pointer}` is something else")))
            }
            (Referent::Remote, Err(Unreached::Excused)) => Ok(Action::Stay),
            (Referent::Remote, input) if link.kind == LinkKind::Features => {
                let why = input.as_ref().err().map_or("an XPointer leads to no feature".into(), Unreached::explanation);
                warn(WarningKind::RemoteFeatures, input.as_ref().err().map_or("", Unreached::prefix), &|| {
                    why.clone().after(&written("is kept as an attribute, since "))
                });
                Ok(Action::Stay)
            }
            _ => Ok(Action::Stay),
        }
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
            let missing = dangling(first, pointer, id);
            let mut further = self.files.further_inputs(home, &lead).into_iter();
            while let (Referent::Missing, Some(input)) = (&referent, further.next()) {
                referent = self.referent(&input, id)?;
                holder = Some(input);
            }
            if matches!(referent, Referent::Missing) && !is_bare {
                return Err(missing);
            }
        }
        Ok(Destination { referent, holder, lead })
    }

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
            match chosen {
                Referent::Missing => chosen = referent,
                _ if self.agree(home, &chosen, &referent)? => {}
                _ => return Err(bad_pointer(format!("the id `{id}` is used more than once, for different things"))),
            }
        }
        if self.cuts == cuts {
            home.remember(id, &chosen);
        }
        Ok(chosen)
    }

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
        let label = unit.label_at(node);
        // What a `vLabel` holds is reached with all the others of its name.
        links.extend(
            unit.links_at(node)
                .filter(|&index| if unit.links[index].element().is_feature { is_feature } else { label.is_none() }),
        );
        let holders = match label {
            Some((name, places)) if labels.insert(name) => {
                links.extend(
                    places
                        .iter()
                        .flat_map(|&place| unit.links_at(place))
                        .filter(|&index| !unit.links[index].element().is_feature),
                );
                places
            }
            Some(_) => &[],
            None => std::slice::from_ref(&node),
        };
        for holder in holders.iter().map(|&holder| unit.value.node(holder)) {
            stack.extend(holder.children().map(|node| UnitElement { node, is_feature: holder.is_structure() }));
        }
    }
    links.sort_unstable();
    (size, links)
}
