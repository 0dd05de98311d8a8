//! Reading a struct straight off the tape of a structure that its declaration takes as it is.

use std::any::Any;

use tei_fs_core::Fsd;
use tei_fs_core::internal::{TapeParts, TapeValue};

use super::{FeatureStructure, FeatureValue, IdField, Outline, TypedReader};

pub(super) fn read<T: FeatureStructure + 'static>(structure: TapeValue<'_>) -> Option<Box<dyn Any>> {
    let Outline::Type(name) = T::OUTLINE else { return None };
    let fsd = T::fsd();
    if !structure.may_be_of_type(name) || !fsd.needs_only_defaults(structure, name) {
        return None;
    }
    Some(Box::new(T::read_tape(structure, fsd)?))
}

/// The features of a structure on a tape. A method that returns `None` gives up, and the general path starts again.
pub struct TapeFeatures<'a> {
    structure: TapeValue<'a>,
    /// The features after the one that was taken last. They mostly come in the order of the fields.
    rest: TapeParts<'a>,
    fields_taken: usize,
    parts_taken: usize,
    type_name: &'static str,
    fsd: &'a Fsd,
}

impl<'a> TapeFeatures<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(structure: TapeValue<'a>, type_name: &'static str, fsd: &'a Fsd) -> Option<Self> {
        structure.may_be_of_type(type_name).then(|| Self {
            structure,
            rest: structure.parts(),
            fields_taken: 0,
            parts_taken: 0,
            type_name,
            fsd,
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take<T: FeatureValue>(&mut self, name: &str) -> Option<T> {
        self.fields_taken += 1;
        match self.find(name) {
            Some(part) => T::read_tape(part, self.fsd),
            None => self.missing(name),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find(&mut self, name: &str) -> Option<TapeValue<'a>> {
        let mut rest = self.rest.clone();
        let next = rest.next();
        if !next.is_some_and(|next| next.is_named(name)) {
            return self.search(name);
        }
        self.rest = rest;
        self.parts_taken += 1;
        next
    }

    #[inline(never)]
    fn search(&mut self, name: &str) -> Option<TapeValue<'a>> {
        if self.parts_taken == self.structure.part_count() {
            return None;
        }
        let part = self.structure.parts().find(|part| part.is_named(name))?;
        self.parts_taken += 1;
        Some(part)
    }

    fn missing<T: FeatureValue>(&self, name: &str) -> Option<T> {
        match self.fsd.tape_default(self.type_name, name, self.fields_taken - 1) {
            Some(default) => T::read(default.view(), &mut TypedReader::default()).ok(),
            None => T::absent(),
        }
    }

    pub fn id<T: IdField>(&self) -> Option<T> {
        T::from_id(self.structure.attribute("xml:id"))
    }
}
