//! The elements of a text that have analyses: annotations and words.

use std::fmt;
use std::path::Path;

use serde::de::DeserializeOwned;
use tei_fs_core::internal::{Annotated, Elements, Session};
use tei_fs_core::{Analysis, Fsd, Handle, Place, Result, Validator, Value, Warning};

/// An element that carries structures. See [`Document::annotations`](crate::Document::annotations).
///
/// ```
/// use tei_fs::{Document, Value};
///
/// let document = Document::parse(r#"<p>Two <seg>otters<fs><f name="num">pl</f></fs></seg></p>"#)?;
/// let annotation = document.annotations().next().unwrap();
/// let structure: Value = annotation.structure()?;
/// assert_eq!(annotation.text(), "otters");
/// assert_eq!(structure.get("num").and_then(|num| num.as_str()), Some("pl"));
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone)]
pub struct Annotation<'d>(Annotated<'d>);

/// A word of a text, analysed or not. See [`Document::words`](crate::Document::words).
///
/// ```
/// use tei_fs::Document;
///
/// #[derive(serde::Deserialize)]
/// struct Row { lemma: String, num: String }
///
/// let xml = r#"<s><w lemma="cat">cats<fs><f name="num">pl</f></fs></w></s>"#;
/// for word in Document::parse(xml)?.words() {
///     let row: Row = word.features()?;
///     assert_eq!([word.text(), &row.lemma, &row.num], ["cats", "cat", "pl"]);
/// }
/// # Ok::<(), tei_fs::Error>(())
/// ```
#[derive(Clone)]
pub struct Word<'d>(pub(crate) Annotated<'d>);

fn session(element: &Annotated<'_>) -> Session<'static> {
    Session::new("", element.document().options().current_limits())
}

macro_rules! elements {
    ($($(#[$doc:meta])* $iterator:ident of $element:ident;)*) => {$(
        $(#[$doc])*
        pub struct $iterator<'d>(pub(crate) Elements<'d>);

        impl $iterator<'_> {
            /// What could not be reached so far, or was odd: one warning for each cause.
            pub fn warnings(&self) -> &[Warning] {
                self.0.warnings()
            }
        }

        impl<'d> Iterator for $iterator<'d> {
            type Item = $element<'d>;

            #[inline]
            fn next(&mut self) -> Option<$element<'d>> {
                self.0.next().map($element)
            }
        }

        impl<'d> $element<'d> {
            /// The element's handle, by which it can be edited.
            pub fn handle(&self) -> Handle {
                self.0.handle()
            }

            /// The element's local name, such as `w`.
            #[inline]
            pub fn element(&self) -> &'d str {
                self.0.element()
            }

            /// An attribute of the element, by the name that it is written with. A word's tiers count as attributes.
            #[inline]
            pub fn attribute(&self, name: &str) -> Option<&'d str> {
                self.0.attribute(name)
            }

            /// The names and values of the element's attributes, in their order.
            #[inline]
            pub fn attributes(&self) -> impl Iterator<Item = (&'d str, &'d str)> + use<'d> {
                self.0.attributes()
            }

            /// The file that the element stands in, which may be an included one.
            #[inline]
            pub fn file(&self) -> Option<&'d Path> {
                self.0.file()
            }

            /// The line of the element's start tag.
            #[inline]
            pub fn line(&self) -> usize {
                self.0.line()
            }

            /// The file, line and column of the element's start tag.
            pub fn place(&self) -> Place {
                self.0.place()
            }

            /// The element's structures as Rust values.
            ///
            /// # Errors
            ///
            /// An item is an error if its pointer leads nowhere, or if its structure is faulty or does not fit `T`.
            pub fn structures<T: DeserializeOwned>(&self) -> impl ExactSizeIterator<Item = Result<T>> {
                self.0.analyses().iter().map(|analysis| session(&self.0).read(|| analysis.linked()))
            }

            /// The element's one structure.
            ///
            /// # Errors
            ///
            /// Fails if the element has none or several, or if the structure is faulty or does not fit `T`.
            pub fn structure<T: DeserializeOwned>(&self) -> Result<T> {
                let analysis = self.0.only_analysis()?;
                session(&self.0).read(|| analysis.linked())
            }

            /// The element's structures as they are kept, which costs no copy.
            #[inline]
            pub fn analyses(&self) -> &[Analysis] {
                self.0.analyses()
            }

            /// The handles of the structures that lie in the element, for replacing or removing them.
            pub fn held(&self) -> impl Iterator<Item = Handle> {
                self.0.held()
            }

            /// The handles of the structures of this file that the element points at.
            pub fn targets(&self) -> impl Iterator<Item = Handle> {
                self.0.targets()
            }
        }

        impl fmt::Debug for $element<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($element))
                    .field("element", &self.element())
                    .field("line", &self.line())
                    .finish_non_exhaustive()
            }
        }
    )*};
}

elements! {
    /// The annotated elements of a document, in order.
    Annotations of Annotation;
    /// The words of a document, in order.
    Words of Word;
}

impl<'d> Annotation<'d> {
    /// The element's `xml:id`.
    #[inline]
    pub fn id(&self) -> Option<&'d str> {
        self.attribute("xml:id")
    }

    /// The annotated text: the element's own, or what it points at. Runs of white space are one
    /// space, and the text of structures is left out.
    #[inline]
    pub fn text(&self) -> String {
        self.0.text().to_owned()
    }
}

impl<'d> Word<'d> {
    /// The word's `xml:id`, or else its plain `id`.
    #[inline]
    pub fn id(&self) -> Option<&'d str> {
        self.0.any_id()
    }

    /// The word's text: its own, or what it points at. It is empty, with a [warning](Words::warnings),
    /// if some of it cannot be found.
    #[inline]
    pub fn text(&self) -> &str {
        self.0.text()
    }

    /// The id of the nearest `s` around the word, or of its first fragment. A word in a `note` is no part of an
    /// `s` around the note.
    #[inline]
    pub fn sentence(&self) -> Option<&'d str> {
        self.0.sentence_id()
    }

    /// The handle of that `s`, which tells sentences apart even if they have no ids.
    #[inline]
    pub fn sentence_handle(&self) -> Option<Handle> {
        self.0.sentence_handle()
    }

    /// The number of the word's sentence in its file, from 1. It tells sentences apart even where there is no `s`.
    ///
    /// The words of a `note` have a number of their own, and the sentence that they interrupt goes on after them.
    ///
    /// ```
    /// use tei_fs::Document;
    ///
    /// let document = Document::parse("<p><w>Wet</w><note><w>sic</w></note> <w>otters</w></p>")?;
    /// let places = document.words().map(|word| (word.sentence_number(), word.sentence_position()));
    /// assert_eq!(Vec::from_iter(places), [(1, 1), (2, 1), (1, 2)]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    #[inline]
    pub fn sentence_number(&self) -> usize {
        self.0.sentence_number()
    }

    /// The word's position in its sentence, from 1.
    #[inline]
    pub fn sentence_position(&self) -> usize {
        self.0.sentence_position()
    }

    /// Whether it is the last word of its sentence.
    #[inline]
    pub fn ends_sentence(&self) -> bool {
        self.0.ends_sentence()
    }

    /// Whether a space follows the word, be that said by `join`, by a blank `c` or by white space.
    ///
    /// ```
    /// use tei_fs::Document;
    ///
    /// let document = Document::parse("<s><w>We</w><w>’re</w> <w>wet</w><pc>.</pc></s>")?;
    /// let mut text = String::new();
    /// for word in document.words() {
    ///     text += word.text();
    ///     text += if word.has_space_after() { " " } else { "" };
    /// }
    /// assert_eq!(text, "We’re wet. ");
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    #[inline]
    pub fn has_space_after(&self) -> bool {
        self.0.has_space_after()
    }

    /// Whether text that is in no word lies between this word and the one before it in its sentence.
    /// A pattern does not match across such text.
    #[inline]
    pub fn follows_stray_text(&self) -> bool {
        self.0.follows_stray_text()
    }

    /// The ids in the word's `ana`, whether or not they can be followed. Those that lead to something other
    /// than a structure, such as a category, are left out.
    pub fn ana_ids(&self) -> Vec<String> {
        self.0.ana_ids()
    }

    /// The `w` that this word is a part of, as `de` is of `del`.
    ///
    /// ```
    /// use tei_fs::Document;
    ///
    /// let document = Document::parse(r#"<w>del<w norm="de"/><w norm="el"/></w>"#)?;
    /// let first = document.words().next().unwrap();
    /// assert_eq!([first.text(), first.token().unwrap().text()], ["de", "del"]);
    /// # Ok::<(), tei_fs::Error>(())
    /// ```
    pub fn token(&self) -> Option<Self> {
        self.0.token().map(Self)
    }

    /// An attribute as patterns see it: bare text, or the structure that an `msd` such as
    /// `Case=Nom|Number=Sing` spells.
    pub fn attribute_value(&self, name: &str) -> Option<Value> {
        self.0.attribute_value(name)
    }

    /// Reads the word's `text`, its attributes and the features of its analysis as one structure.
    /// What `T` does not name is passed over. [`Word`] has an example.
    ///
    /// # Errors
    ///
    /// Fails if the word has several analyses or a faulty one, or if the structure does not fit `T`.
    pub fn features<T: DeserializeOwned>(&self) -> Result<T> {
        session(&self.0).passing_over_unknown().read(|| self.0.features().map(Into::into))
    }

    /// The declaration that holds where the word stands.
    ///
    /// # Errors
    ///
    /// Fails if that declaration is faulty.
    pub fn fsd(&self) -> Result<Fsd> {
        self.0.fsd()
    }

    /// The word with each analysis completed. An invalid analysis becomes its error.
    ///
    /// # Errors
    ///
    /// Fails only if the declaration is faulty.
    pub fn completed(self, validator: &Validator) -> Result<Self> {
        self.0.completed(validator).map(Self)
    }
}
