//! Building and changing values in code.

use std::fmt;
use std::ops::Deref;

use super::{Atom, Edge, Head, Name, Node, NodeId, Number, Org, ROOT, Value, ValueRef};
use crate::error::{Error, Result};

impl Value {
    /// Any value, `_`.
    pub fn any() -> Self {
        Self::leaf(Head::Any)
    }

    /// The declared default, `default`.
    pub fn declared_default() -> Self {
        Self::from_atom(Atom::Default)
    }

    /// A symbol.
    ///
    /// ```
    /// use tei_fs::Value;
    ///
    /// assert_eq!(Value::symbol("sg").to_string(), "sg");
    /// assert_ne!(Value::symbol("sg"), Value::string("sg"));
    /// ```
    pub fn symbol(symbol: impl AsRef<str>) -> Self {
        Self::from_atom(Atom::Symbol(Name::new(symbol)))
    }

    /// A string.
    pub fn string(text: impl AsRef<str>) -> Self {
        Self::from_atom(Atom::String(Name::new(text)))
    }

    /// Bare text, which is trimmed. If nothing is left, it is any value.
    ///
    /// ```
    /// use tei_fs::Value;
    ///
    /// // It takes the kind of what it meets.
    /// assert_eq!(Value::text(" 3 ").unify(&"1..5".parse()?)?, Value::from(3));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn text(text: impl AsRef<str>) -> Self {
        Self::leaf(Head::bare_text(text.as_ref()))
    }

    /// A pointer that stays a pointer.
    pub fn pointer(target: impl AsRef<str>) -> Self {
        Self::from_atom(Atom::Pointer(Name::new(target)))
    }

    /// The numbers from `low` to `high`.
    ///
    /// ```
    /// use tei_fs::Value;
    ///
    /// assert!(Value::interval(0, 1)?.subsumes(&Value::from(0.5))?);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `high` lies below `low`, or if only one of them is `NaN`.
    pub fn interval(low: impl Into<Number>, high: impl Into<Number>) -> Result<Self> {
        Atom::interval(low.into(), high.into(), false).map(Self::from_atom)
    }

    /// The integers from `low` to `high`, each without its fraction.
    ///
    /// ```
    /// use tei_fs::Value;
    ///
    /// assert_eq!(Value::integers(1, 3.5)?.to_string(), "int(1..3)");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `high` lies below `low`, or if only one of them is `NaN`.
    pub fn integers(low: impl Into<Number>, high: impl Into<Number>) -> Result<Self> {
        Atom::interval(low.into(), high.into(), true).map(Self::from_atom)
    }

    /// A list, a set or a bag.
    ///
    /// ```
    /// use tei_fs::{Org, Value};
    ///
    /// assert_eq!(Value::collection(Org::List, [1, 2]).to_string(), "<1, 2>");
    /// ```
    pub fn collection(org: Org, members: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::group(Head::Collection(org), members.into_iter().map(Into::into))
    }

    /// An alternation, or its only member.
    ///
    /// ```
    /// use tei_fs::Value;
    ///
    /// let case = Value::one_of(["nom", "acc"].map(Value::symbol))?;
    /// assert_eq!(case.to_string(), "nom | acc");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if there are no members.
    pub fn one_of(members: impl IntoIterator<Item = impl Into<Self>>) -> Result<Self> {
        let mut members: Vec<Self> = members.into_iter().map(Into::into).collect();
        match members.len() {
            0 => Err(Error::data("an alternation needs at least one member")),
            1 => Ok(members.swap_remove(0)),
            _ => Ok(Self::group(Head::Alternation, members)),
        }
    }

    /// Everything but this value.
    ///
    /// ```
    /// assert_eq!(tei_fs::Value::symbol("gen").negated().to_string(), "~gen");
    /// ```
    #[must_use]
    pub fn negated(self) -> Self {
        Self::group(Head::Negation, [self])
    }

    /// Sets an attribute that has no meaning in the logic, such as `xml:id`; `None` removes it.
    pub fn set_attribute(&mut self, name: &str, value: Option<&str>) {
        if value.is_none() && self.root().metadata().is_from_rust_type {
            self.node_mut(ROOT).metadata_mut().leave_out(name);
        } else {
            self.node_mut(ROOT).metadata_mut().set_attribute(name, value);
        }
    }

    /// Replaces the value at the end of a path, at every place that shares it. Missing features
    /// are added. The new value and its parts keep each `xml:id` at their places, unless they have
    /// their own.
    ///
    /// ```
    /// use tei_fs::Value;
    ///
    /// let mut word: Value = "[agr: #1 [], head: #1]".parse()?;
    /// word.set(["agr", "num"], Value::symbol("pl"))?;
    /// assert_eq!(word.to_string(), "[agr: #1 [num: pl], head: #1]");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the path runs through something that is no structure.
    pub fn set<S: AsRef<str>>(&mut self, path: impl IntoIterator<Item = S>, value: impl Into<Self>) -> Result<()> {
        let target = self.make_path(path)?;
        let drops_parts = !self.node(target).edges().is_empty();
        let mut value = value.into();
        value.keep_ids_of(self, target);
        self.graft(target, value);
        if drops_parts {
            *self = self.extract(ROOT);
        }
        Ok(())
    }

    /// Takes out the feature at the end of a path, and returns its value. Other places that share
    /// that value keep it, and a structure that is shared loses the feature at all its places.
    ///
    /// ```
    /// let mut word: tei_fs::Value = "[agr: #1 [num: sg, case: nom], head: #1]".parse()?;
    /// assert_eq!(word.remove_at(["agr", "case"]), Some("nom".parse()?));
    /// assert_eq!(word.to_string(), "[agr: #1 [num: sg], head: #1]");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn remove_at<S: AsRef<str>>(&mut self, path: impl IntoIterator<Item = S>) -> Option<Self> {
        let mut path: Vec<S> = path.into_iter().collect();
        let last = path.pop()?;
        let holder = self.at(path)?;
        let removed = holder.get(last.as_ref())?.to_value();
        let holder = holder.node_id();
        self.node_mut(holder).retain_edges(|edge| *edge.name() != last.as_ref());
        *self = self.extract(ROOT);
        Some(removed)
    }

    /// Makes the feature at the path `to` share the value at the path `from`, in place of its own.
    /// Missing features are added.
    ///
    /// ```
    /// let mut clause: tei_fs::Value = "[subj: [agr: [num: sg]]]".parse()?;
    /// clause.share(&["subj", "agr"], &["agr"])?;
    /// assert_eq!(clause.to_string(), "[subj: [agr: #1 [num: sg]], agr: #1]");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `to` is empty, or if a path runs through something that is no structure.
    pub fn share(&mut self, from: &[&str], to: &[&str]) -> Result<()> {
        let (last, way) = to.split_last().ok_or_else(|| Error::data("the path to share at is empty"))?;
        let mut changed = self.clone();
        let source = changed.make_path(from)?;
        changed.make_path(to)?;
        let parent = changed.make_path(way)?;
        for edge in changed.node_mut(parent).edges_mut() {
            if edge.name() == last {
                edge.set_target(source);
            }
        }
        changed.node_mut(source).mark_shared();
        *self = changed.extract(ROOT);
        Ok(())
    }

    /// The node at the end of a path. Features that are missing on the way are added, with any value.
    fn make_path<S: AsRef<str>>(&mut self, path: impl IntoIterator<Item = S>) -> Result<NodeId> {
        let mut id = ROOT;
        let mut walked = Vec::new();
        for feature in path {
            match self.node(id).head() {
                Head::Structure(_) => {}
                Head::Any => self.node_mut(id).set_head(Head::Structure(None)),
                _ => return Err(Error::data("expected a structure").under(&walked)),
            }
            if let Some(edge) = self.node(id).feature(feature.as_ref()) {
                id = edge.target();
            } else {
                let added = self.push(Node::new(Head::Any));
                self.node_mut(id).push_edge(Edge::feature(Name::new(&feature), added));
                id = added;
            }
            walked.push(feature);
        }
        Ok(id)
    }
}

/// A [`Value`] that is a structure. It dereferences to `Value` for everything but changes.
///
/// ```
/// use tei_fs::{Fs, Value};
///
/// let mut word = Fs::typed("noun").with("lemma", "cat").with("num", Value::symbol("sg"));
/// word.insert("animate", true);
/// assert_eq!(word.to_string(), r#"noun[lemma: "cat", num: sg, animate: +]"#);
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Fs(Value);

impl Fs {
    /// An untyped structure with no features.
    pub fn new() -> Self {
        Self(Value::leaf(Head::Structure(None)))
    }

    /// A typed structure with no features.
    pub fn typed(type_name: impl AsRef<str>) -> Self {
        Self(Value::leaf(Head::Structure(Some(Name::new(type_name)))))
    }

    /// Sets or removes the type.
    pub fn set_type(&mut self, type_name: Option<&str>) {
        self.0.node_mut(ROOT).set_head(Head::Structure(type_name.map(Name::new)));
    }

    /// Sets an attribute that has no meaning in the logic, such as `xml:id`; `None` removes it.
    pub fn set_attribute(&mut self, name: &str, value: Option<&str>) {
        self.0.set_attribute(name, value);
    }

    /// This structure with a feature set.
    ///
    /// ```
    /// let word = tei_fs::Fs::new().with("lemma", "cat").with("count", 2);
    /// assert_eq!(word.to_string(), r#"[lemma: "cat", count: 2]"#);
    /// ```
    #[must_use]
    pub fn with(mut self, feature: impl AsRef<str>, value: impl Into<Value>) -> Self {
        self.insert(feature, value);
        self
    }

    /// Sets a feature and returns its old value. Other places that shared that value keep it. If none
    /// did, the new value keeps its `xml:id`s, as in [`Value::set`].
    ///
    /// ```
    /// use tei_fs::{Fs, Value};
    ///
    /// let mut word: Fs = "[num: sg]".parse()?;
    /// assert_eq!(word.insert("num", Value::symbol("pl")), Some(Value::symbol("sg")));
    /// assert_eq!(word.to_string(), "[num: pl]");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn insert(&mut self, feature: impl AsRef<str>, value: impl Into<Value>) -> Option<Value> {
        let mut value = value.into();
        let old = self.get(feature.as_ref());
        if let Some(old) = old
            && old.label().is_none()
        {
            value.keep_ids_of(&self.0, old.node_id());
        }
        let old = old.map(ValueRef::to_value);
        let target = self.0.adopt(value);
        let edges = self.0.node_mut(ROOT).edges_mut();
        match edges.iter_mut().find(|edge| *edge.name() == feature.as_ref()) {
            Some(edge) => {
                edge.set_target(target);
                self.0 = self.0.extract(ROOT);
            }
            None => self.0.node_mut(ROOT).push_edge(Edge::feature(Name::new(feature), target)),
        }
        old
    }

    /// Takes a feature out and returns its value.
    ///
    /// ```
    /// let mut word: tei_fs::Fs = "[num: sg, per: 3]".parse()?;
    /// assert_eq!(word.remove("per"), Some(3.into()));
    /// assert_eq!(word.remove("per"), None);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn remove(&mut self, feature: &str) -> Option<Value> {
        self.0.remove_at([feature])
    }

    /// [`Value::remove_at`].
    pub fn remove_at<S: AsRef<str>>(&mut self, path: impl IntoIterator<Item = S>) -> Option<Value> {
        self.0.remove_at(path)
    }

    /// [`Value::set`].
    ///
    /// # Errors
    ///
    /// Fails where that does, and if the path is empty and the value is no structure.
    pub fn set<S: AsRef<str>>(&mut self, path: impl IntoIterator<Item = S>, value: impl Into<Value>) -> Result<()> {
        let mut path = path.into_iter().peekable();
        let value = value.into();
        let value = if path.peek().is_none() { Self::try_from(value)?.0 } else { value };
        self.0.set(path, value)
    }

    /// [`Value::share`].
    ///
    /// # Errors
    ///
    /// Fails where that does.
    pub fn share(&mut self, from: &[&str], to: &[&str]) -> Result<()> {
        self.0.share(from, to)
    }
}

impl<K: AsRef<str>, V: Into<Value>> Extend<(K, V)> for Fs {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, features: I) {
        // A set of the names keeps this linear, where `insert` would search the features each time.
        let mut names: foldhash::HashSet<Name> = self.0.root().edges().iter().map(|edge| edge.name().clone()).collect();
        for (name, value) in features {
            if names.insert(Name::new(&name)) {
                let target = self.0.adopt(value.into());
                self.0.node_mut(ROOT).push_edge(Edge::feature(Name::new(name), target));
            } else {
                self.insert(name, value);
            }
        }
    }
}

/// An untyped structure. Of two features with one name, the later wins.
impl<K: AsRef<str>, V: Into<Value>> FromIterator<(K, V)> for Fs {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(features: I) -> Self {
        let mut structure = Self::new();
        structure.extend(features);
        structure
    }
}

impl From<&Value> for Value {
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

impl From<&Fs> for Value {
    fn from(structure: &Fs) -> Self {
        structure.0.clone()
    }
}

impl From<&String> for Value {
    fn from(text: &String) -> Self {
        Self::string(text)
    }
}

impl Default for Fs {
    fn default() -> Self {
        Self::new()
    }
}

impl Default for Value {
    /// Any value.
    fn default() -> Self {
        Self::any()
    }
}

impl Deref for Fs {
    type Target = Value;

    fn deref(&self) -> &Value {
        &self.0
    }
}

impl std::borrow::Borrow<Value> for Fs {
    fn borrow(&self) -> &Value {
        &self.0
    }
}

impl fmt::Display for Fs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Fs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl TryFrom<Value> for Fs {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        if value.root().is_structure() {
            return Ok(Self(value));
        }
        let error = Error::data(format!("expected a structure, found {}", value.brief()));
        Err(error.at(value.root().metadata().position).in_file(&value.file))
    }
}

impl From<Fs> for Value {
    fn from(structure: Fs) -> Self {
        structure.0
    }
}

impl From<ValueRef<'_>> for Value {
    fn from(part: ValueRef<'_>) -> Self {
        part.to_value()
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::from_atom(Atom::Binary(truth))
    }
}

impl From<&str> for Value {
    /// A string. For a symbol use [`Value::symbol`], and for the text notation `parse`.
    fn from(text: &str) -> Self {
        Self::string(text)
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::string(text)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(members: Vec<T>) -> Self {
        Self::collection(Org::List, members)
    }
}

macro_rules! from_numbers {
    ($($number:ty)*) => {$(
        impl From<$number> for Value {
            fn from(number: $number) -> Self {
                Self::from_atom(Atom::Number(number.into()))
            }
        }
    )*};
}

from_numbers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64 Number);
