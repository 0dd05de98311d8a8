//! Which elements TEI allows in which, as far as marking has to know.

use std::sync::LazyLock;

use foldhash::HashMap;

/// The first paragraph says how to read it.
const TABLE: &str = include_str!("content_models.txt");

static SCHEMA: LazyLock<Schema> = LazyLock::new(Schema::read);

#[derive(Default)]
struct Schema {
    /// Each element's name, and the index of its model if it may hold text.
    elements: Vec<(&'static str, Option<u8>)>,
    by_name: HashMap<&'static str, TeiElement>,
    /// For each model, whether it allows each element.
    models: Vec<Vec<bool>>,
}

/// An element that TEI declares.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct TeiElement(u16);

/// What an element may hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    /// No text, and so no mark.
    Elements,
    /// Text, and the elements of the model with this index.
    Mixed(u8),
    /// TEI has nothing to say, since it does not know the element or the file breaks its rules already.
    Anything,
}

impl Schema {
    fn read() -> Self {
        // A checkout may have changed the line ends.
        let separator = if TABLE.contains('\r') { "\r\n\r\n" } else { "\n\n" };
        let paragraphs = TABLE.split(separator).skip(1);
        let mut schema = Self::default();
        let mut spellings = Vec::new();
        for paragraph in paragraphs {
            let (names, model) = match paragraph.split_once('=') {
                Some((names, spelling)) => {
                    spellings.push(spelling);
                    (names, Some(spellings.len() as u8 - 1))
                }
                None => (paragraph, None),
            };
            for name in names.split_ascii_whitespace() {
                schema.by_name.insert(name, TeiElement(schema.elements.len() as u16));
                schema.elements.push((name, model));
            }
        }
        for spelling in spellings {
            schema.models.push(schema.model(spelling));
        }
        schema
    }

    fn model(&self, spelling: &str) -> Vec<bool> {
        let index_of = |name: &str| usize::from(self.by_name[name].0);
        let mut allows = vec![false; self.elements.len()];
        for word in spelling.split_ascii_whitespace() {
            if let Some(name) = word.strip_prefix('@') {
                let (_, model) = self.elements[index_of(name)];
                allows.clone_from(&self.models[usize::from(model.expect("`@` names an element that holds text"))]);
            } else if let Some(name) = word.strip_prefix('-') {
                allows[index_of(name)] = false;
            } else {
                allows[index_of(word)] = true;
            }
        }
        allows
    }
}

impl TeiElement {
    pub fn named(local_name: &str) -> Option<Self> {
        SCHEMA.by_name.get(local_name).copied()
    }

    pub fn name(self) -> &'static str {
        SCHEMA.elements[usize::from(self.0)].0
    }

    pub fn content(self) -> Content {
        SCHEMA.elements[usize::from(self.0)].1.map_or(Content::Elements, Content::Mixed)
    }

    /// Whether it may stand in a phrase, as opposed to only in a paragraph or in some special element.
    pub fn is_phrase_level(self) -> bool {
        Self::named("phr").is_some_and(|phrase| phrase.content().allows(Some(self)))
    }

    /// Whether it has the attribute `part`. This answers only for the elements that can be marked.
    pub fn has_part(self) -> bool {
        matches!(self.name(), "s" | "cl" | "phr" | "seg" | "w" | "m" | "c" | "pc")
    }
}

impl Content {
    /// A child that TEI does not know is taken for a phrase, as `name` is one.
    pub fn allows(self, child: Option<TeiElement>) -> bool {
        match (self, child.or_else(|| TeiElement::named("name"))) {
            (Self::Mixed(model), Some(child)) => SCHEMA.models[usize::from(model)][usize::from(child.0)],
            _ => self == Self::Anything,
        }
    }
}
