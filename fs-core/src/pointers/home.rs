//! Where a pointer is written, and so where its id is looked up.

use std::path::Path;
use std::sync::Arc;

use super::plan::{Found, Referent};
use super::relocate::Viewpoint;
use super::view::{At, View};
use crate::error::Result;
use crate::file::{Fetched, Identity, Source};
use crate::markup::{PrefixDef, Unit};
use crate::place::File;
use crate::value::{Name, XML_ID};
use crate::xml::ElementKey;

/// The file or the stream in which a pointer is written.
pub(crate) trait Home {
    fn file(&self) -> &File;
    fn identity(&self) -> &Identity;
    /// The root directory that its input adds to those of the options.
    fn own_root(&self) -> Option<&Path>;
    /// The definitions of a prefix for an element, in the order in which they are tried.
    fn prefixes<'a>(&'a self, ident: &'a str, key: ElementKey) -> Box<dyn Iterator<Item = &'a PrefixDef> + 'a>;
    /// The elements with an id. The empty id is the root element's.
    fn find(&self, id: &str) -> Result<Vec<Found>>;
    /// The text that a `charDecl` gives to the glyph with this id.
    fn glyph(&self, id: &str) -> Option<Name>;
    /// Says, for an error, that there is no element with this id.
    fn describe_missing(&self, id: &str) -> String;

    /// The other files of the same spliced text that may have the id, nearest first.
    fn neighbours(&self, _id: &str) -> Vec<Input> {
        Vec::new()
    }

    fn viewpoint(&self) -> Viewpoint {
        let file: Option<Arc<Path>> = self.identity().path().map(Into::into);
        Viewpoint { document: file.clone(), file }
    }

    /// What an id has been found to stand for before.
    fn recall(&self, _id: &str) -> Option<Referent> {
        None
    }

    fn remember(&self, _id: &str, _referent: &Referent) {}
}

/// One member of a view.
#[derive(Clone)]
pub(crate) struct Input {
    pub view: Arc<View>,
    pub member: usize,
}

impl Input {
    /// The view's own file.
    pub fn of(view: &Arc<View>) -> Self {
        Self { view: Arc::clone(view), member: 0 }
    }

    pub fn source(&self) -> &Source {
        &self.view.members[self.member].source
    }

    /// The ids in a unit or on a start tag, if that can be read.
    pub fn ids_at(&self, key: ElementKey) -> Option<Vec<Name>> {
        Some(match self.fetch(key).ok()? {
            Fetched::Unit(unit) => unit.ids().cloned().collect(),
            Fetched::Other(tag) => tag.attribute(XML_ID).map(Name::new).into_iter().collect(),
        })
    }

    /// [`View::fetch`], which parses a unit only once.
    pub fn fetch(&self, key: ElementKey) -> Result<Fetched<Arc<Unit>>> {
        let at = At { member: self.member, key };
        if let Some(unit) = self.view.targets().units.get(&at) {
            return Ok(Fetched::Unit(Arc::clone(unit)));
        }
        let unit = match self.view.fetch(at)? {
            Fetched::Unit(unit) => Arc::new(unit.compacted()),
            Fetched::Other(tag) => return Ok(Fetched::Other(tag)),
        };
        self.view.targets_with_room(unit.weight()).units.insert(at, Arc::clone(&unit));
        Ok(Fetched::Unit(unit))
    }
}

/// A view, and then those that include it, from the inside out.
fn views_around(view: &Arc<View>) -> impl Iterator<Item = &Arc<View>> {
    std::iter::successors(Some(view), |view| view.outer.as_ref().map(|(outer, _)| outer))
}

impl Home for Input {
    fn file(&self) -> &File {
        &self.source().file
    }

    fn identity(&self) -> &Identity {
        &self.source().identity
    }

    fn own_root(&self) -> Option<&Path> {
        self.view.own_root.as_deref()
    }

    fn prefixes<'a>(&'a self, ident: &'a str, key: ElementKey) -> Box<dyn Iterator<Item = &'a PrefixDef> + 'a> {
        Box::new(self.view.prefixes(ident, At { member: self.member, key }))
    }

    fn find(&self, id: &str) -> Result<Vec<Found>> {
        let member = &self.view.members[self.member];
        let mut found = Vec::new();
        let keys = if id.is_empty() { vec![member.keys.start] } else { member.source.candidates(id) };
        for key in keys.into_iter().filter(|&key| member.shows(key)) {
            match self.fetch(key)? {
                Fetched::Unit(unit) if id.is_empty() => found.push(Found::Part(unit.whole(), unit)),
                Fetched::Unit(unit) => {
                    for &element in unit.elements(id) {
                        found.push(Found::Part(element, Arc::clone(&unit)));
                    }
                }
                Fetched::Other(tag) if id.is_empty() || tag.attribute(XML_ID) == Some(id) => found.push(Found::Other),
                Fetched::Other(_) => {}
            }
        }
        Ok(found)
    }

    fn glyph(&self, id: &str) -> Option<Name> {
        self.source().index.glyphs.get(id)
    }

    fn describe_missing(&self, id: &str) -> String {
        format!("no element has the id `{id}`")
    }

    fn neighbours(&self, id: &str) -> Vec<Input> {
        let mut neighbours = Vec::new();
        for view in views_around(&self.view) {
            for member in std::iter::once(0).chain(view.fragment_with_id(id)) {
                let is_itself = member == self.member && Arc::ptr_eq(view, &self.view);
                if !is_itself {
                    neighbours.push(Self { view: Arc::clone(view), member });
                }
            }
        }
        neighbours
    }

    fn viewpoint(&self) -> Viewpoint {
        let document = views_around(&self.view).last().unwrap_or(&self.view).source().identity.path().map(Into::into);
        Viewpoint { file: self.identity().path().map(Into::into), document }
    }

    fn recall(&self, id: &str) -> Option<Referent> {
        self.view.targets().referents.get(&(self.member, Name::new(id))).cloned()
    }

    fn remember(&self, id: &str, referent: &Referent) {
        self.view.targets_with_room(referent.weight()).referents.insert((self.member, id.into()), referent.clone());
    }
}
