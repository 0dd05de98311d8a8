//! Reading `fsDecl` elements into types, and following `fsdLink` to those of other files.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use crate::error::{Category, Error, Result};
use crate::fsd::TypeDecl;
use crate::markup::{DeclarationElement, DeclarationReader};
use crate::pointers::{At, Files, Home, Input, bad_pointer};
use crate::value::{Name, XML_ID};
use crate::warning::Warnings;

/// An `fsDecl` or an `fsdLink`.
struct Entry {
    name: Name,
    id: Option<Name>,
    /// The file that holds it. `None` is the input itself.
    holder: Option<Input>,
    content: Content,
}

enum Content {
    Type(Result<Box<TypeDecl>>),
    Link(Box<DeclarationElement>),
}

/// The entries of one spliced text.
type Entries = Rc<[Entry]>;

pub(super) struct DeclarationCollector<'a> {
    home: &'a dyn Home,
    files: &'a Files,
    /// By the identity of each file that has been linked to.
    linked: HashMap<u64, Entries>,
    warnings: &'a mut Warnings,
}

/// The `fsDecl` and `fsdLink` elements of the spliced text that `input` belongs to.
pub(super) fn declaration_elements(input: &Input) -> Result<Vec<(Option<Input>, DeclarationElement)>> {
    let mut elements = Vec::new();
    for (member, content) in input.view.members.iter().enumerate() {
        for key in content.source.declarations().filter(|&key| content.shows(key)) {
            let mut reader = DeclarationReader::new(content.source.limits, content.source.file.clone());
            input.view.visit(At { member, key }, &mut reader)?;
            if let Some(element) = reader.finished {
                elements.push((Some(Input { member, ..input.clone() }), element));
            }
        }
    }
    Ok(elements)
}

impl<'a> DeclarationCollector<'a> {
    /// For each element, the type that it declares or links to, and then the types that a link needs.
    pub fn collect(
        home: &'a dyn Home,
        files: &'a Files,
        elements: Vec<(Option<Input>, DeclarationElement)>,
        warnings: &'a mut Warnings,
    ) -> Result<Vec<Vec<TypeDecl>>> {
        let mut collector = Self { home, files, linked: HashMap::default(), warnings };
        let own = collector.read(elements);
        collector.linked.insert(home.identity().key(), Rc::clone(&own));
        let mut groups = Vec::new();
        let mut errors = Vec::new();
        for index in 0..own.len() {
            groups.push(collector.with_needed_types(&own, index, &mut errors));
        }
        Error::all_distinct(errors).map(|()| groups)
    }

    /// The type of one of the input's own entries. If that is a link, the types that it needs follow.
    fn with_needed_types(&mut self, own: &Entries, first: usize, errors: &mut Vec<Error>) -> Vec<TypeDecl> {
        let mut types = Vec::new();
        let mut wanted = vec![(Rc::clone(own), first)];
        let mut taken = HashSet::default();
        while let Some((entries, index)) = wanted.pop() {
            let is_new = taken.insert((entries.as_ptr(), index));
            if !is_new {
                continue;
            }
            let (origin, declaration) = match self.resolve(Rc::clone(&entries), index) {
                Ok(resolved) => resolved,
                Err(error) => {
                    errors.push(error.recast(Category::Declaration));
                    continue;
                }
            };
            let needed = if Rc::ptr_eq(&origin, own) { Vec::new() } else { declaration.needed_types() };
            if !needed.is_empty() {
                for (index, entry) in origin.iter().enumerate().rev() {
                    if needed.contains(&entry.name) {
                        wanted.push((Rc::clone(&origin), index));
                    }
                }
            }
            types.push(TypeDecl { name: entries[index].name.clone(), ..declaration });
        }
        types
    }

    fn read(&mut self, elements: Vec<(Option<Input>, DeclarationElement)>) -> Entries {
        let entry = |(holder, element): (Option<Input>, DeclarationElement)| {
            let home = holder.as_ref().map_or(self.home, |holder| holder);
            let name = element.attribute("type").unwrap_or_default().into();
            let id = element.attribute(XML_ID).map(|id| id.trim_ascii().into());
            element.warn_of_slips(self.warnings);
            let content = match element.name.as_str() {
                "fsdLink" => Content::Link(Box::new(element)),
                _ => Content::Type(
                    element.into_type(&mut |unit| self.files.link(home, unit, self.warnings)?.whole()).map(Box::new),
                ),
            };
            Entry { name, id, holder, content }
        };
        elements.into_iter().map(entry).collect()
    }

    /// Follows links to a declaration, and returns it with the entries that it stands among.
    fn resolve(&mut self, mut entries: Entries, mut index: usize) -> Result<(Entries, TypeDecl)> {
        let mut passed = HashSet::default();
        loop {
            let here = Rc::clone(&entries);
            let link = match &here[index].content {
                Content::Type(declaration) => return Ok((entries, *declaration.clone()?)),
                Content::Link(link) => link,
            };
            let is_new = passed.insert((here.as_ptr(), index));
            if !is_new {
                return Err(link.fault("this `fsdLink` leads back to itself, in a loop".into()));
            }
            let home = here[index].holder.as_ref().map_or(self.home, |holder| holder);
            (entries, index) = self.follow(home, &here, link).map_err(|error| error.placed(&link.place))?;
        }
    }

    fn follow(&mut self, home: &dyn Home, here: &Entries, link: &DeclarationElement) -> Result<(Entries, usize)> {
        let name = link.required("type")?;
        let target = link.required("target")?.trim_ascii();
        let lead = self.files.lead(home, target, &link.scope, link.key)?;
        let first = lead
            .input
            .clone()
            .map_err(|why| bad_pointer(why.explanation().after(&format!("`{target}` is not fetched: "))))?;
        let id = lead.address.id();
        let is_target = |entry: &Entry| if id.is_empty() { entry.name == name } else { entry.id.as_ref() == Some(id) };
        for input in [first].into_iter().chain(self.files.further_inputs(home, &lead).into_iter().map(Some)) {
            let entries = input.map_or_else(|| Ok(Rc::clone(here)), |input| self.entries_of(&input))?;
            if let Some(index) = entries.iter().position(is_target) {
                return Ok((entries, index));
            }
        }
        Err(bad_pointer(format!("the pointer `{target}` leads to no `fsDecl`")))
    }

    fn entries_of(&mut self, input: &Input) -> Result<Entries> {
        let key = input.view.source().identity.key();
        if !self.linked.contains_key(&key) {
            let entries = self.read(declaration_elements(input)?);
            self.linked.insert(key, entries);
        }
        Ok(Rc::clone(&self.linked[&key]))
    }
}
