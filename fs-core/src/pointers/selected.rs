//! One element of a file, as an `xpointer` selects it.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::file::Source;
use crate::value::{Name, XML_ID};
use crate::xml::{ElementKey, EndTag, Handler, Scope, Tag};

#[derive(Clone)]
pub(crate) struct Selected {
    /// Its own key, and those of all that it holds.
    pub keys: Range<ElementKey>,
    pub local_name: Name,
    pub id: Option<Name>,
    /// The scope around it, which the index does not know for an element inside a value.
    scope: Arc<Scope>,
}

impl Selected {
    pub fn root_of(source: &Source) -> Result<Self> {
        let tag = source.start_tag(source.index.root)?;
        Ok(Self {
            keys: source.index.root..ElementKey::END,
            local_name: tag.local_name().into(),
            id: tag.attribute(XML_ID).map(Name::new),
            scope: Arc::default(),
        })
    }

    /// The elements for whose ids the index gives `key`: the element there, and if that is a unit, all in it.
    pub fn indexed_under(source: &Source, key: ElementKey) -> Result<Vec<Self>> {
        let mut is_unit = false;
        let mut finder = Finder::new(|tag: &Tag<'_>, depth| {
            is_unit |= depth == 0 && tag.element.is_value_or_feature();
            (depth == 0 || is_unit) && tag.attribute(XML_ID).is_some()
        });
        source.visit(key, &mut finder)?;
        Ok(finder.found)
    }

    pub fn children(&self, source: &Source) -> Result<Vec<Self>> {
        let mut finder = Finder::new(|_: &Tag<'_>, depth| depth == 1);
        source.visit_in_scope(self.keys.start, Arc::clone(&self.scope), &mut finder)?;
        Ok(finder.found)
    }

    /// The file as it would be if this element were all of it. An `fs` from inside a value is an
    /// outermost structure there, and no other id of the file is known.
    pub fn alone_in(&self, whole: &Source) -> Result<Source> {
        let index = whole.index.of_element(&whole.text, &whole.file, whole.limits, |indexer| {
            whole.visit_in_scope(self.keys.start, Arc::clone(&self.scope), indexer)
        })?;
        let mut alone = whole.clone();
        alone.index = Arc::new(index);
        Ok(alone)
    }
}

/// Collects the elements that are wanted, given their tag and how many elements lie around them.
struct Finder<F> {
    is_wanted: F,
    found: Vec<Selected>,
    /// For each open element, its index among those found.
    open: Vec<Option<usize>>,
    last_key: ElementKey,
}

impl<F: FnMut(&Tag<'_>, usize) -> bool> Finder<F> {
    fn new(is_wanted: F) -> Self {
        Self { is_wanted, found: Vec::new(), open: Vec::new(), last_key: ElementKey::default() }
    }
}

impl<F: FnMut(&Tag<'_>, usize) -> bool> Handler for Finder<F> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        self.last_key = tag.key;
        if !(self.is_wanted)(tag, self.open.len()) {
            self.open.push(None);
            return Ok(());
        }
        self.open.push(Some(self.found.len()));
        self.found.push(Selected {
            keys: tag.key..ElementKey::END,
            local_name: tag.local_name.into(),
            id: tag.attribute(XML_ID).map(|id| id.trim_ascii().into()),
            scope: Arc::clone(tag.outer_scope),
        });
        Ok(())
    }

    fn end(&mut self, tag: &EndTag) -> Result<()> {
        if let Some(Some(index)) = self.open.pop() {
            let keys = &mut self.found[index].keys;
            keys.end = tag.key_after(keys.start, self.last_key);
        }
        Ok(())
    }
}
