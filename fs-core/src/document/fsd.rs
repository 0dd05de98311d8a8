//! The declaration of a document, and of each of its texts.

use std::path::PathBuf;
use std::sync::{Arc, PoisonError};

use foldhash::{HashMap, HashSet};

use super::declarations::{DeclarationCollector, declaration_elements};
use super::read::Document;
use crate::error::Result;
use crate::fsd::{Fsd, TypeDecl};
use crate::pointers::{At, Declared, Header, Input, View};

/// Adds the types of a header that is further out, but for those that a nearer one has declared.
pub(super) fn add_outer<'a>(types: &mut Vec<TypeDecl>, outer: impl IntoIterator<Item = &'a TypeDecl>) {
    let nearer: HashSet<_> = types.iter().map(|declaration| declaration.name.clone()).collect();
    types.splice(..0, outer.into_iter().filter(|declaration| !nearer.contains(&declaration.name)).cloned());
}

impl Document {
    pub(super) fn declared<'v>(&self, view: &'v Arc<View>) -> Result<&'v Declared> {
        view.derived.declared.get_or_init(|| self.read_declarations(view)).as_ref().map_err(Clone::clone)
    }

    fn read_declarations(&self, view: &Arc<View>) -> Result<Declared> {
        let home = Input::of(view);
        let elements = declaration_elements(&home)?;
        let mut headers: Vec<Header> = Vec::new();
        for (holder, element) in &elements {
            let at = At { member: holder.as_ref().map_or(0, |holder| holder.member), key: element.key };
            headers.push(view.headers_of(at).next().flatten());
        }
        let mut declared = Declared::default();
        let groups = DeclarationCollector::collect(&home, &self.files, elements, &mut declared.warnings)?;
        // For each name, the first header to declare it, and the index of that declaration in `firsts`.
        let mut firsts = HashMap::default();
        for (header, group) in headers.into_iter().zip(groups) {
            for declaration in group {
                if let Some(&(first_header, index)) = firsts.get(&declaration.name) {
                    let first: &TypeDecl = &declared.firsts[index];
                    declared.headers_differ |= first_header != header && !first.agrees_with(&declaration);
                } else {
                    firsts.insert(declaration.name.clone(), (header, declared.firsts.len()));
                    declared.firsts.push(declaration.clone());
                }
                declared.by_header.entry(header).or_default().push(declaration);
            }
        }
        Ok(declared)
    }

    /// The types for an element, or with none for the whole view. The nearest header wins.
    pub(super) fn types_at(&self, view: &Arc<View>, at: Option<At>) -> Result<Vec<TypeDecl>> {
        let declared = self.declared(view)?;
        let mut types = Vec::new();
        match at {
            Some(at) => {
                for outer in view.headers_of(at).filter_map(|header| declared.by_header.get(&header)) {
                    add_outer(&mut types, outer);
                }
            }
            None => types.extend(declared.by_header.values().flatten().cloned()),
        }
        if let Some((outer, include)) = &view.outer {
            add_outer(&mut types, &self.types_at(outer, Some(*include))?);
        }
        // A text may also use a type that only another text of its file declares.
        add_outer(&mut types, &declared.firsts);
        Ok(types)
    }

    fn fsd_in(&self, view: &Arc<View>, at: Option<At>) -> Result<Fsd> {
        let declared = self.declared(view)?;
        if let Some((outer, include)) = view.outer.as_ref().filter(|_| declared.firsts.is_empty()) {
            return self.fsd_in(outer, Some(*include));
        }
        let at = at.filter(|_| declared.headers_differ);
        let header = at.map(|at| view.headers_of(at).find(|header| declared.by_header.contains_key(header)).flatten());
        let compile = || {
            Fsd::compile(
                self.types_at(view, at)?,
                self.paths(),
                declared.warnings.clone(),
                self.options().limits,
                self.options().disjoint_ranges(),
            )
        };
        view.derived.fsds.lock().unwrap_or_else(PoisonError::into_inner).entry(header).or_insert_with(compile).clone()
    }

    /// Every file that has been read for this document.
    pub(super) fn paths(&self) -> Vec<PathBuf> {
        self.view.paths().chain(self.files.paths()).collect()
    }

    /// Every `fsDecl` and `fsdLink` that the document can see, which may be none.
    pub fn fsd(&self) -> Result<Fsd> {
        self.fsd_in(&self.view, None)
    }

    /// The declaration that holds for an element.
    pub(crate) fn fsd_at(&self, at: At) -> Result<Fsd> {
        self.fsd_in(&self.view, Some(at))
    }

    /// Whether the document declares types itself, and its texts agree about them.
    pub(crate) fn declares_types(&self) -> Result<(bool, bool)> {
        self.declared(&self.view).map(|declared| (!declared.firsts.is_empty(), !declared.headers_differ))
    }
}
