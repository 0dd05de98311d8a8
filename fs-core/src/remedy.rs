//! Advice on how to mend a fault, which each front end puts in its own words.

use std::fmt;

/// How to mend what an [`Error`](crate::Error) or a [`Warning`](crate::Warning) reports: a sentence that
/// names [settings](Setting). It is displayed for Rust, where a setting is a method.
///
/// ```
/// use tei_fs::Document;
///
/// let document = Document::parse(r#"<s><w ana="tag:noun">cat</w></s>"#)?;
/// let mut words = document.words();
/// words.next();
/// let remedy = words.warnings()[0].remedy().unwrap();
/// assert!(remedy.to_string().contains("Options::library_for"));
/// assert!(remedy.worded(|setting| format!("--{}", setting.name())).contains("--library"));
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Remedy(Vec<Part>);

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Text(String),
    Setting(Setting),
}

/// A setting that a [`Remedy`] recommends. It is a flag of the command, a keyword in Python, and mostly a
/// method of [`Options`](crate::Options) in Rust.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    name: &'static str,
    value: Option<String>,
    /// What Rust calls it, if that is not the method of `Options` with this name.
    rust_name: Option<&'static str>,
}

impl Remedy {
    /// The sentence, with each setting as `word` puts it.
    pub fn worded(&self, word: impl Fn(&Setting) -> String) -> String {
        let mut sentence = String::new();
        for part in &self.0 {
            match part {
                Part::Text(text) => sentence.push_str(text),
                Part::Setting(setting) => sentence.push_str(&word(setting)),
            }
        }
        sentence
    }
}

#[doc(hidden)]
impl Remedy {
    /// Starts a sentence. The text has its own spaces, as in `Remedy::new("name it with ")`.
    pub fn new(text: impl Into<String>) -> Self {
        Self(vec![Part::Text(text.into())])
    }

    pub fn text(mut self, text: impl Into<String>) -> Self {
        self.0.push(Part::Text(text.into()));
        self
    }

    pub fn setting(mut self, setting: Setting) -> Self {
        self.0.push(Part::Setting(setting));
        self
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Setting::to_string))
    }
}

impl Setting {
    /// The setting's name, such as `library` or `override_ranges`.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The value to give it as the command takes it, unless it is a switch. A word in capitals, such as
    /// `FILE`, stands for something that the user chooses.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }
}

#[doc(hidden)]
impl Setting {
    pub fn switch(name: &'static str) -> Self {
        Self { name, value: None, rust_name: None }
    }

    pub fn new(name: &'static str, value: impl Into<String>) -> Self {
        Self { name, value: Some(value.into()), rust_name: None }
    }

    pub fn library() -> Self {
        Self::new("library", "FILE")
    }

    /// A library for a prefix. An empty `file` says that there is none.
    pub fn library_for(prefix: &str, file: &str) -> Self {
        Self::new("library", format!("{prefix}={file}"))
    }

    pub fn called_in_rust(self, rust_name: &'static str) -> Self {
        Self { rust_name: Some(rust_name), ..self }
    }
}

/// A value as an argument in Rust: a placeholder as it is, and other text in quotes.
fn argument(value: &str) -> String {
    let is_placeholder = !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_uppercase());
    if is_placeholder { value.to_owned() } else { format!("{value:?}") }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(rust_name) = self.rust_name {
            return write!(f, "`{rust_name}`");
        }
        let Some(value) = &self.value else {
            return write!(f, "`Options::{}`", self.name);
        };
        match (self.name, value.split_once('=')) {
            ("library", Some((prefix, file))) => write!(f, "`Options::library_for({prefix:?}, {})`", argument(file)),
            ("element", _) if value.contains(',') => {
                write!(f, "`Options::elements({:?})`", value.split(',').collect::<Vec<_>>())
            }
            (name, _) => write!(f, "`Options::{name}({})`", argument(value)),
        }
    }
}

/// What an error or a warning says: a problem, and perhaps a remedy.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Message {
    /// The problem, followed by the remedy as it is worded for Rust.
    text: String,
    /// The remedy, and the offset in `text` at which its wording starts.
    remedy: Option<(usize, Remedy)>,
}

impl Message {
    /// Adds a remedy, in place of any that the message has.
    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        match self.remedy {
            Some((start, _)) => self.text.truncate(start),
            None => self.text.push_str(": "),
        }
        let start = self.text.len();
        self.text.push_str(&remedy.to_string());
        Self { text: self.text, remedy: Some((start, remedy)) }
    }

    /// Puts some context in front, as in `message.after("a link is broken: ")`. The remedy is kept.
    pub(crate) fn after(mut self, context: &str) -> Self {
        self.text.insert_str(0, context);
        if let Some((start, _)) = &mut self.remedy {
            *start += context.len();
        }
        self
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    pub(crate) fn remedy(&self) -> Option<&Remedy> {
        self.remedy.as_ref().map(|(_, remedy)| remedy)
    }

    pub(crate) fn worded(&self, word: impl Fn(&Setting) -> String) -> String {
        match &self.remedy {
            Some((start, remedy)) => format!("{}{}", &self.text[..*start], remedy.worded(word)),
            None => self.text.clone(),
        }
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, remedy: None }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}
