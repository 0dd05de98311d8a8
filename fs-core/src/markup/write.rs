//! Writing markup.
#![allow(missing_docs, reason = "only the workspace sees these items")]

use foldhash::HashMap;

use crate::error::{Category, Error, Result};
use crate::limits::Limits;
use crate::value::{Group, Name, Number, Org, Sink, Value, XML_ID, is_word, shorten};
use crate::xml::{forbidden, is_xml_char, is_xml_name, needs_no_escape};

/// What comes before the entries of a library, each of which ends its own line.
pub const LIBRARY_START: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<fvLib xmlns=\"http://www.tei-c.org/ns/1.0\">\n";
/// What comes after the entries of a library.
pub const LIBRARY_END: &str = "</fvLib>\n";

/// How markup is laid out.
#[derive(Clone, Debug)]
pub struct Style {
    /// What each level adds to the start of a line. `None` writes no line breaks.
    pub(crate) indent: Option<String>,
    /// The line end, and the margin of the outermost element.
    pub(crate) line_start: String,
    /// The namespace prefix with its colon, or nothing.
    pub(crate) prefix: String,
    /// The namespace declarations of the outermost element, each after a space.
    pub(crate) declarations: String,
    /// Whether names and symbols that TEI does not allow are refused.
    pub strict: bool,
    pub limits: Limits,
}

impl Style {
    pub fn pretty() -> Self {
        Self { indent: Some("  ".into()), ..Self::compact() }
    }

    pub fn compact() -> Self {
        Self {
            indent: None,
            line_start: "\n".into(),
            prefix: String::new(),
            declarations: r#" xmlns="http://www.tei-c.org/ns/1.0""#.into(),
            strict: false,
            limits: Limits::default(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    /// The start tag still lacks its `>`.
    None,
    Inline,
    OnLines,
}

/// Whether an element may share its line with a parent that holds just one value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    MayShareLine,
    OwnLine,
}

/// Where text stands, which decides what in it has to be escaped.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Attribute,
    Content,
}

/// An open element.
struct Frame {
    name: &'static str,
    content: Content,
    /// The offset at which it starts.
    start: usize,
    /// What its parent held then, so that it can be taken back.
    parent_content: Content,
    /// Whether it is a label that is there only because the schema wants one, and ends with its value.
    is_wrapper: bool,
}

/// A [`Sink`] that writes markup into a string.
pub struct MarkupWriter {
    out: String,
    pub style: Style,
    frames: Vec<Frame>,
    open_values: usize,
    labels: HashMap<u64, usize>,
    pub(crate) label_count: usize,
    /// The ids that have been written. Those of serde's `@xml:id` fields are noted only if the style is strict.
    pub(crate) ids: foldhash::HashSet<Name>,
}

impl MarkupWriter {
    pub fn new(style: Style) -> Self {
        Self {
            out: String::with_capacity(512),
            style,
            frames: Vec::new(),
            open_values: 0,
            labels: HashMap::default(),
            label_count: 0,
            ids: foldhash::HashSet::default(),
        }
    }

    /// One entry of a library: indented, on lines of its own, and in the library's namespace.
    ///
    /// `ids` has those of the entries before it. They are kept only if the style is strict.
    pub fn library_entry(
        style: &Style,
        ids: &mut foldhash::HashSet<Name>,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<String> {
        let margin = style.indent.as_deref().unwrap_or("");
        let mut writer =
            Self::new(Style { line_start: format!("\n{margin}"), declarations: String::new(), ..style.clone() });
        writer.out.push_str(margin);
        write(&mut writer)?;
        if style.strict {
            if let Some(id) = writer.ids.iter().filter(|&id| ids.contains(id)).min() {
                return Err(repeated_id(id));
            }
            ids.extend(writer.ids);
        }
        Ok(writer.out + "\n")
    }

    /// Takes the markup so far, and keeps the labels and ids for what follows.
    pub(crate) fn take(&mut self) -> String {
        std::mem::take(&mut self.out)
    }

    pub fn finish(self) -> String {
        self.out
    }

    /// Takes the markup so far, if the value is whole or there is at least so much that cannot change.
    pub fn take_settled(&mut self, at_least: usize) -> Option<String> {
        if self.frames.is_empty() {
            self.begin_unit();
            return Some(self.take());
        }
        let is_settled =
            self.out.len() >= at_least && self.frames.iter().all(|frame| !matches!(frame.name, "fs" | "f"));
        if is_settled { Some(self.take()) } else { None }
    }

    /// Starts a new scope for labels and ids.
    pub(crate) fn begin_unit(&mut self) {
        self.labels.clear();
        self.ids.clear();
        self.label_count = 0;
    }

    pub(super) fn parent(&self) -> Option<&'static str> {
        self.frames.last().map(|frame| frame.name)
    }

    /// Writes an atom whole, if it is the value of an `f` and its element has no prefix. That is most of
    /// all markup, and needs no frame. `start` begins with the `>` of the `f`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn atom_in_feature(&mut self, start: &str, text: &str, end: &str) -> bool {
        let is_simple = self.style.prefix.is_empty()
            && !self.style.strict
            && self.open_values < self.style.limits.depth
            && needs_no_escape(text);
        let Some(feature) =
            self.frames.last_mut().filter(|frame| is_simple && frame.name == "f" && frame.content == Content::None)
        else {
            return false;
        };
        feature.content = Content::Inline;
        self.out.push_str(start);
        self.out.push_str(text);
        self.out.push_str(end);
        true
    }

    /// Writes `<name`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open(&mut self, name: &'static str, layout: Layout) {
        let start = self.out.len();
        let mut parent_content = Content::None;
        if let Some(parent) = self.frames.last_mut() {
            parent_content = parent.content;
            let stays_on_line = self.style.indent.is_none()
                || (layout == Layout::MayShareLine
                    && matches!(parent.name, "f" | "vRange" | "vDefault" | "vNot")
                    && parent_content == Content::None);
            parent.content = if stays_on_line { Content::Inline } else { Content::OnLines };
            if parent_content == Content::None {
                self.out.push('>');
            }
            if !stays_on_line {
                self.new_line();
            }
        }
        self.out.push('<');
        self.element_name(name);
        if self.frames.is_empty() {
            self.out.push_str(&self.style.declarations);
        }
        self.frames.push(Frame { name, content: Content::None, start, parent_content, is_wrapper: false });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element_name(&mut self, name: &str) {
        if !self.style.prefix.is_empty() {
            self.out.push_str(&self.style.prefix);
        }
        self.out.push_str(name);
    }

    #[inline]
    pub(super) fn close(&mut self) {
        let Some(Frame { name, content, .. }) = self.frames.pop() else { return };
        if content == Content::None {
            self.out.push_str("/>");
            return;
        }
        if content == Content::OnLines {
            self.new_line();
        }
        if name == "f" && self.style.prefix.is_empty() {
            self.out.push_str("</f>");
            return;
        }
        self.out.push_str("</");
        self.element_name(name);
        self.out.push('>');
    }

    fn new_line(&mut self) {
        self.out.push_str(&self.style.line_start);
        self.out.extend(std::iter::repeat_n(self.style.indent.as_deref().unwrap_or(""), self.frames.len()));
    }

    /// Adds an attribute to the start tag that is being written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn attribute(&mut self, name: &str, value: &str) -> Result<()> {
        self.out.push(' ');
        self.out.push_str(name);
        self.out.push_str("=\"");
        escape(value, Within::Attribute, &mut self.out)?;
        self.out.push('"');
        Ok(())
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str) -> Result<()> {
        if let Some(frame) = self.frames.last_mut().filter(|_| !text.is_empty()) {
            frame.content = Content::Inline;
            self.out.push('>');
        }
        escape(text, Within::Content, &mut self.out)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn open_value(&mut self, name: &'static str, layout: Layout) -> Result<()> {
        if matches!(name, "vNot" | "vMerge") && self.parent() == Some("vColl") {
            // The schema allows neither directly in a `vColl`.
            self.open_label(None)?;
            if let Some(label) = self.frames.last_mut() {
                label.is_wrapper = true;
            }
        }
        self.open_values += 1;
        self.style.limits.check_depth(self.open_values)?;
        self.open(name, layout);
        Ok(())
    }

    #[inline]
    pub(super) fn close_value(&mut self) {
        if self.parent() != Some("vLabel") {
            self.open_values -= 1;
        }
        self.close();
        if self.frames.last().is_some_and(|frame| frame.is_wrapper) {
            self.close();
        }
    }

    /// Opens the `vLabel` with this number, or with a new one, which is returned.
    pub(super) fn open_label(&mut self, known: Option<usize>) -> Result<usize> {
        let number = if let Some(number) = known {
            self.open("vLabel", Layout::MayShareLine);
            number
        } else {
            self.open("vLabel", Layout::OwnLine);
            self.label_count += 1;
            self.label_count
        };
        self.attribute("name", &format!("L{number}"))?;
        Ok(number)
    }

    pub(super) fn organisation(&mut self, org: Org) -> Result<()> {
        if org == Org::List { Ok(()) } else { self.attribute("org", org.name()) }
    }

    /// Writes a type or a symbol, which TEI wants to be one visible word.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn word(&mut self, attribute: &str, word: &str) -> Result<()> {
        if self.style.strict && !is_word(word) {
            return Err(not_tei(word, "a type or a symbol, which must be one word"));
        }
        self.attribute(attribute, word)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn feature_name(&mut self, name: &str) -> Result<()> {
        if self.style.strict && !is_xml_name(name) {
            return Err(not_tei(name, "the name of a feature, which must be an XML name"));
        }
        self.attribute("name", name)
    }

    #[inline(never)]
    fn begin_any_feature(&mut self, name: &str) -> Result<()> {
        self.open("f", Layout::OwnLine);
        self.feature_name(name)
    }

    /// Writes an atom wherever it stands. A `string` holds its text, and the others have it in `value`.
    #[inline(never)]
    fn any_atom(&mut self, element: &'static str, text: &str) -> Result<()> {
        self.open_value(element, Layout::MayShareLine)?;
        match element {
            "string" => self.text(text)?,
            "symbol" => self.word("value", text)?,
            _ => self.attribute("value", text)?,
        }
        self.close_value();
        Ok(())
    }

    /// Adds an attribute whose name comes from a user.
    pub(super) fn foreign_attribute(
        &mut self,
        name: &str,
        value: &str,
        is_declared: impl Fn(&str) -> bool,
    ) -> Result<()> {
        check_attribute_name(name)?;
        if let Some((prefix, _)) = name.split_once(':').filter(|&(prefix, _)| !matches!(prefix, "xml" | "xmlns")) {
            let declaration = format!("xmlns:{prefix}");
            let tag = &self.out[self.frames.last().map_or(0, |frame| frame.start)..];
            if !is_declared(&declaration) && find_attribute(tag, &declaration).is_none() {
                self.attribute(&declaration, &format!("urn:x-prefix:{prefix}"))?;
            }
        }
        self.attribute(name, value)
    }
}

impl Sink for MarkupWriter {
    #[inline]
    fn begin_structure(&mut self, type_name: Option<&str>) -> Result<()> {
        self.open_value("fs", Layout::OwnLine)?;
        type_name.map_or(Ok(()), |name| self.word("type", name))
    }

    fn set_attribute(&mut self, name: &str, value: Option<&str>) -> Result<()> {
        let Some(frame) = self.frames.last() else { return Ok(()) };
        // Past the `>` that may close the parent's tag, the first one ends this tag, since
        // attribute values escape it.
        let start = frame.start + 1;
        let content = self.out.split_off(self.out[start..].find('>').map_or(self.out.len(), |end| start + end));
        if let Some(old) = find_attribute(&self.out[start..], name) {
            self.out.replace_range(start + old.start..start + old.end, "");
        }
        match value {
            Some(value) if name == "type" => self.word(name, value)?,
            Some(id) if name == XML_ID && self.style.strict => {
                check_id(id)?;
                let is_new = self.ids.insert(id.into());
                if !is_new {
                    return Err(repeated_id(id));
                }
                self.attribute(name, id)?;
            }
            Some(value) => self.foreign_attribute(name, value, |_| false)?,
            None => {}
        }
        self.out.push_str(&content);
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin_feature(&mut self, name: &str) -> Result<()> {
        let is_simple =
            self.style.indent.is_none() && self.style.prefix.is_empty() && !self.style.strict && needs_no_escape(name);
        let Some(parent) = self.frames.last_mut().filter(|_| is_simple) else { return self.begin_any_feature(name) };
        let start = self.out.len();
        let parent_content = std::mem::replace(&mut parent.content, Content::Inline);
        if parent_content == Content::None {
            self.out.push_str("><f name=\"");
        } else {
            self.out.push_str("<f name=\"");
        }
        self.out.push_str(name);
        self.out.push('"');
        self.frames.push(Frame { name: "f", content: Content::None, start, parent_content, is_wrapper: false });
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_feature(&mut self) {
        match self.frames.pop_if(|feature| feature.content == Content::Inline && self.style.prefix.is_empty()) {
            Some(_) => self.out.push_str("</f>"),
            None => self.close(),
        }
    }

    fn cancel_feature(&mut self) {
        let Some(feature) = self.frames.pop() else { return };
        self.out.truncate(feature.start);
        if let Some(parent) = self.frames.last_mut() {
            parent.content = feature.parent_content;
        }
    }

    fn begin_group(&mut self, group: Group) -> Result<()> {
        match group {
            Group::Collection(org) => {
                self.open_value("vColl", Layout::OwnLine)?;
                self.organisation(org)
            }
            Group::Alternation => self.open_value("vAlt", Layout::OwnLine),
            Group::Negation => self.open_value("vNot", Layout::OwnLine),
        }
    }

    fn begin_label(&mut self, identity: u64) -> Result<bool> {
        let known = self.labels.get(&identity).copied();
        let number = self.open_label(known)?;
        if known.is_some() {
            self.close();
        } else {
            self.labels.insert(identity, number);
        }
        Ok(known.is_none())
    }

    #[inline]
    fn end(&mut self) {
        self.close_value();
    }

    #[inline]
    fn binary(&mut self, truth: bool) -> Result<()> {
        let is_written = if truth {
            self.atom_in_feature("><binary value=\"true\"/>", "", "")
        } else {
            self.atom_in_feature("><binary value=\"false\"/>", "", "")
        };
        if is_written { Ok(()) } else { self.any_atom("binary", if truth { "true" } else { "false" }) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn symbol(&mut self, symbol: &str) -> Result<()> {
        if self.atom_in_feature("><symbol value=\"", symbol, "\"/>") { Ok(()) } else { self.any_atom("symbol", symbol) }
    }

    #[inline]
    fn string(&mut self, text: &str) -> Result<()> {
        if !text.is_empty() && self.atom_in_feature("><string>", text, "</string>") {
            Ok(())
        } else {
            self.any_atom("string", text)
        }
    }

    #[inline]
    fn number(&mut self, number: Number) -> Result<()> {
        number.spelled(|digits| {
            if self.atom_in_feature("><numeric value=\"", digits, "\"/>") {
                Ok(())
            } else {
                self.any_atom("numeric", digits)
            }
        })
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        let place = |error: Error| error.at(value.root().metadata().position).in_file(&value.file);
        self.write_value(value).map_err(|error| if value.file.is_some() { place(error) } else { error })
    }
}

/// The bytes of ` name="…"` in a tag that this writer wrote.
fn find_attribute(tag: &str, name: &str) -> Option<std::ops::Range<usize>> {
    let mut start = 0;
    let mut pieces = tag.split('"');
    while let Some((before, value)) = pieces.next().zip(pieces.next()) {
        let end = start + before.len() + value.len() + 2;
        if let Some(rest) = before.strip_suffix('=').and_then(|before| before.strip_suffix(name)?.strip_suffix(' ')) {
            return Some(start + rest.len()..end);
        }
        start = end;
    }
    None
}

#[cold]
fn not_tei(text: &str, role: &str) -> Error {
    Error::data(format!("TEI does not allow `{}` as {role}", shorten(text)))
}

pub fn check_attribute_name(name: &str) -> Result<()> {
    if !is_xml_name(name) || name == "xmlns" || name.split(':').count() > 2 || name.split(':').any(str::is_empty) {
        return Err(Error::data(format!("`{}` is no name for an attribute", shorten(name))));
    }
    Ok(())
}

pub(crate) fn check_id(id: &str) -> Result<()> {
    if is_xml_name(id) && !id.contains(':') {
        Ok(())
    } else {
        Err(not_tei(id, "an `xml:id`, which must be an XML name with no colon"))
    }
}

#[cold]
pub(super) fn repeated_id(id: &str) -> Error {
    Error::data(format!("the id `{}` is used more than once", shorten(id)))
}

pub(crate) fn escape_text(text: &str) -> Result<String> {
    let mut escaped = String::new();
    escape_each(text, Within::Content, &mut escaped)?;
    Ok(escaped)
}

pub(crate) fn escape_attribute(text: &str) -> Result<String> {
    let mut escaped = String::new();
    escape_each(text, Within::Attribute, &mut escaped)?;
    Ok(escaped)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn escape(text: &str, within: Within, out: &mut String) -> Result<()> {
    if !needs_no_escape(text) {
        return escape_each(text, within, out);
    }
    out.push_str(text);
    Ok(())
}

/// Unlike quick-xml's escaping, this keeps tabs and line ends from being normalised on reading,
/// and refuses what XML cannot hold.
fn escape_each(text: &str, within: Within, out: &mut String) -> Result<()> {
    let in_attribute = within == Within::Attribute;
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '\r' => out.push_str("&#13;"),
            '"' if in_attribute => out.push_str("&quot;"),
            '\t' if in_attribute => out.push_str("&#9;"),
            '\n' if in_attribute => out.push_str("&#10;"),
            _ if is_xml_char(character) => out.push(character),
            _ => return Err(forbidden(character.into()).recast(Category::Data)),
        }
    }
    Ok(())
}
