//! Looking into a value.

use std::fmt;

use super::{Atom, Head, NodeId, NodeRef, Number, Org, ROOT, Value, XML_ID};

/// A part of a [`Value`]. Labels are looked through: each place of a shared value shows it whole.
///
/// ```
/// use tei_fs::{Kind, Value};
///
/// let word: Value = "noun[case: nom | acc]".parse()?;
/// let case = word.get("case").expect("the feature is there");
/// assert_eq!(case.kind(), Kind::Alternation);
/// assert_eq!(case.members().filter_map(|m| m.as_str()).collect::<Vec<_>>(), ["nom", "acc"]);
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct ValueRef<'a> {
    value: &'a Value,
    id: NodeId,
}

/// What a value is. The parts of a compound one are its [features](ValueRef::features) or
/// [members](ValueRef::members).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind<'a> {
    /// Any value: an empty `f`.
    Any,
    /// `binary`.
    Binary(bool),
    /// `symbol`.
    Symbol(&'a str),
    /// `string`.
    String(&'a str),
    /// Bare text in an `f`.
    Text(&'a str),
    /// `numeric`, one number.
    Number(&'a Number),
    /// `numeric` with `max`.
    Interval {
        /// The least number in it.
        low: &'a Number,
        /// The greatest number in it.
        high: &'a Number,
        /// Whether it holds only integers.
        integers: bool,
    },
    /// A pointer that was not copied.
    Pointer(&'a str),
    /// `default`.
    Default,
    /// `fs`.
    Structure,
    /// `vColl`.
    Collection(Org),
    /// `vAlt`.
    Alternation,
    /// `vNot`; its one member is what it excludes.
    Negation,
    /// `vMerge`.
    Merge(Org),
}

impl<'a> ValueRef<'a> {
    /// What this value is.
    #[inline]
    pub fn kind(self) -> Kind<'a> {
        match self.node().head() {
            Head::Any | Head::Conjunction | Head::Atom(Atom::Every(_)) => Kind::Any,
            Head::Atom(Atom::Binary(truth)) => Kind::Binary(*truth),
            Head::Atom(Atom::Symbol(symbol)) => Kind::Symbol(symbol),
            Head::Atom(Atom::String(text)) => Kind::String(text),
            Head::Atom(Atom::Text(text)) => Kind::Text(text),
            Head::Atom(Atom::Number(number)) => Kind::Number(number),
            Head::Atom(Atom::Interval(span)) => {
                Kind::Interval { low: &span.low, high: &span.high, integers: span.integers }
            }
            Head::Atom(Atom::Pointer(target)) => Kind::Pointer(target),
            Head::Atom(Atom::Default) => Kind::Default,
            Head::Structure(_) => Kind::Structure,
            Head::Collection(org) => Kind::Collection(*org),
            Head::Alternation => Kind::Alternation,
            Head::Negation => Kind::Negation,
            Head::Merge(org) => Kind::Merge(*org),
        }
    }

    /// The value of a feature. Only a structure has features: see [`Value::get`].
    ///
    /// ```
    /// let word: tei_fs::Value = "[agr: [num: sg]]".parse()?;
    /// let agreement = word.get("agr").unwrap();
    /// assert_eq!(agreement.get("num").and_then(|number| number.as_str()), Some("sg"));
    /// assert!(agreement.get("case").is_none());
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn get(self, feature: &str) -> Option<Self> {
        self.node().feature(feature).map(|edge| self.sibling(edge.target()))
    }

    /// The value at the end of a path of features.
    pub fn at<S: AsRef<str>>(self, path: impl IntoIterator<Item = S>) -> Option<Self> {
        path.into_iter().try_fold(self, |part, feature| part.get(feature.as_ref()))
    }

    /// The features of a structure, in the order written. Other values have none.
    #[inline]
    pub fn features(self) -> impl ExactSizeIterator<Item = (&'a str, ValueRef<'a>)> {
        let edges = if self.node().is_structure() { self.node().edges() } else { &[] };
        edges.iter().map(move |edge| (edge.name().as_str(), self.sibling(edge.target())))
    }

    /// The members of a collection or an alternation, or the operands of a merge or a negation.
    ///
    /// ```
    /// let word: tei_fs::Value = "[forms: <go, went>]".parse()?;
    /// let forms: Vec<_> = word.get("forms").unwrap().members().filter_map(|form| form.as_str()).collect();
    /// assert_eq!(forms, ["go", "went"]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn members(self) -> impl ExactSizeIterator<Item = ValueRef<'a>> {
        let edges = if self.node().is_structure() { &[] } else { self.node().edges() };
        edges.iter().map(move |edge| self.sibling(edge.target()))
    }

    /// The members of an alternation, or else this value alone.
    pub fn alternatives(self) -> impl ExactSizeIterator<Item = ValueRef<'a>> {
        self.value.members_or_self(self.id).into_iter().map(move |id| self.sibling(id))
    }

    /// The type of a structure.
    #[inline]
    pub fn type_name(self) -> Option<&'a str> {
        self.node().type_name().map(|name| name.as_str())
    }

    /// An attribute that has no meaning in the logic, such as `xml:lang` or `n`.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.node().metadata().attribute(name)
    }

    /// All attributes that have no meaning in the logic.
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.node().metadata().attributes()
    }

    /// The `xml:id`.
    pub fn id(self) -> Option<&'a str> {
        self.attribute(XML_ID)
    }

    /// The text of a symbol, a string or bare text.
    #[inline]
    pub fn as_str(self) -> Option<&'a str> {
        match self.node().atom()? {
            Atom::Symbol(text) | Atom::String(text) | Atom::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The truth of a binary value.
    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        if let Kind::Binary(truth) = self.kind() { Some(truth) } else { None }
    }

    /// A single number.
    #[inline]
    pub fn as_number(self) -> Option<&'a Number> {
        if let Kind::Number(number) = self.kind() { Some(number) } else { None }
    }

    /// A single number, if it is an integer that fits.
    pub fn as_i64(self) -> Option<i64> {
        self.as_number()?.as_i64()
    }

    /// The `f64` nearest to a single number.
    pub fn as_f64(self) -> Option<f64> {
        self.as_number().map(Number::to_f64)
    }

    /// Whether both are one value at one or two places, and not merely equal.
    ///
    /// ```
    /// let word: tei_fs::Value = "[a: #1 x, b: #1, c: x]".parse()?;
    /// let a = word.get("a").unwrap();
    /// assert!(a.is_shared_with(word.get("b").unwrap()));
    /// assert!(!a.is_shared_with(word.get("c").unwrap()));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn is_shared_with(self, other: Self) -> bool {
        std::ptr::eq(self.value, other.value) && self.id == other.id
    }

    /// If this value stands at several places, a number that it has at each of them, and that no other
    /// part of the same [`Value`] has.
    pub fn label(self) -> Option<usize> {
        self.node().is_shared().then_some(self.id as usize)
    }

    /// A copy that stands by itself.
    ///
    /// ```
    /// let word: tei_fs::Value = "[agr: #1 [num: sg], head: #1]".parse()?;
    /// assert_eq!(word.get("head").unwrap().to_value().to_string(), "[num: sg]");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn to_value(self) -> Value {
        self.value.extract(self.id)
    }
}

#[doc(hidden)]
impl<'a> ValueRef<'a> {
    #[inline]
    pub fn node(self) -> NodeRef<'a> {
        self.value.node(self.id)
    }

    #[inline]
    pub fn node_id(self) -> NodeId {
        self.id
    }

    #[inline]
    pub fn whole(self) -> &'a Value {
        self.value
    }

    /// Another part of the same value.
    #[inline]
    pub fn sibling(self, id: NodeId) -> Self {
        Self { id, ..self }
    }
}

impl Value {
    /// The whole value as a [`ValueRef`], which has every accessor.
    #[inline]
    pub fn view(&self) -> ValueRef<'_> {
        ValueRef { value: self, id: ROOT }
    }

    /// What this value is.
    ///
    /// ```
    /// use tei_fs::{Kind, Value};
    ///
    /// assert_eq!("sg".parse::<Value>()?.kind(), Kind::Symbol("sg"));
    /// assert_eq!("[num: sg]".parse::<Value>()?.kind(), Kind::Structure);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn kind(&self) -> Kind<'_> {
        self.view().kind()
    }

    /// The value of a feature. Only a structure has features, and unification can lift an alternation
    /// to the root, where this finds nothing. So look into each of the [`alternatives`](Self::alternatives).
    ///
    /// ```
    /// let word: tei_fs::Value = "noun[num: sg]".parse()?;
    /// assert_eq!(word.get("num").and_then(|number| number.as_str()), Some("sg"));
    /// assert!(word.get("case").is_none());
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn get(&self, feature: &str) -> Option<ValueRef<'_>> {
        self.view().get(feature)
    }

    /// The value at the end of a path of features.
    ///
    /// ```
    /// let word: tei_fs::Value = "[agr: [per: 3]]".parse()?;
    /// assert_eq!(word.at(["agr", "per"]).and_then(|person| person.as_i64()), Some(3));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn at<S: AsRef<str>>(&self, path: impl IntoIterator<Item = S>) -> Option<ValueRef<'_>> {
        self.view().at(path)
    }

    /// The features of a structure, in the order written. Other values have none.
    ///
    /// ```
    /// let word: tei_fs::Value = "[num: sg, case: nom | acc]".parse()?;
    /// let features: Vec<_> = word.features().map(|(name, value)| format!("{name}={value}")).collect();
    /// assert_eq!(features, ["num=sg", "case=nom | acc"]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn features(&self) -> impl ExactSizeIterator<Item = (&str, ValueRef<'_>)> {
        self.view().features()
    }

    /// The type of a structure.
    pub fn type_name(&self) -> Option<&str> {
        self.view().type_name()
    }

    /// The `xml:id`.
    pub fn id(&self) -> Option<&str> {
        self.view().id()
    }

    /// The members of an alternation, or else this value alone.
    ///
    /// ```
    /// let either: tei_fs::Value = "[case: nom] | [case: acc]".parse()?;
    /// let cases: Vec<_> = either.alternatives().filter_map(|one| one.get("case")?.as_str()).collect();
    /// assert_eq!(cases, ["nom", "acc"]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn alternatives(&self) -> impl ExactSizeIterator<Item = ValueRef<'_>> {
        self.view().alternatives()
    }

    /// The members of a collection or an alternation, or the operands of a merge or a negation.
    pub fn members(&self) -> impl ExactSizeIterator<Item = ValueRef<'_>> {
        self.view().members()
    }

    /// An attribute that has no meaning in the logic, such as `xml:lang` or `n`.
    ///
    /// ```
    /// let word: tei_fs::Value = tei_fs::from_str(r#"<fs n="7"/>"#)?;
    /// assert_eq!(word.attribute("n"), Some("7"));
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.view().attribute(name)
    }

    /// All attributes that have no meaning in the logic.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.view().attributes()
    }

    /// The text of a symbol, a string or bare text.
    pub fn as_str(&self) -> Option<&str> {
        self.view().as_str()
    }

    /// The truth of a binary value.
    pub fn as_bool(&self) -> Option<bool> {
        self.view().as_bool()
    }

    /// A single number.
    pub fn as_number(&self) -> Option<&Number> {
        self.view().as_number()
    }

    /// A single number, if it is an integer that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.view().as_i64()
    }

    /// The `f64` nearest to a single number.
    pub fn as_f64(&self) -> Option<f64> {
        self.view().as_f64()
    }
}

impl fmt::Display for ValueRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_value(), f)
    }
}

impl fmt::Debug for ValueRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for ValueRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.to_value() == other.to_value()
    }
}

impl Eq for ValueRef<'_> {}

impl PartialEq<Value> for ValueRef<'_> {
    fn eq(&self, other: &Value) -> bool {
        self.to_value() == *other
    }
}

impl std::hash::Hash for ValueRef<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.to_value().hash(state);
    }
}
