//! Random ranges marked in random markup, in random order, among other edits.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use tei_fs::corpus::Word;
use tei_fs::{Document, Handle, Options, Passage, Reading};

use crate::support::{check, v};

/// In all markup here, `§` stands for the namespace prefix.
const TEXTS: [&str; 18] = [
    "a",
    "bc",
    "déf",
    "日本",
    ".",
    " ",
    " ",
    " gh ",
    "i j",
    "\n",
    "\n  ",
    "&amp;",
    "&#x41;",
    "&two;",
    "&high;",
    "<![CDATA[k<l m\nn]]>",
    "<!-- o -->",
    "<?pi p?>",
];
const EMPTY_ELEMENTS: [&str; 5] =
    ["<§lb/>", "<§lb break='no'/>", "<§pb/>", "<§g ref='#thorn'/>", "<§fs><§f name='held'/></§fs>"];
const WORD: &str = "<§w lemma='old'>ol<§hi>d</§hi></§w>";
const HEADER: &str = "<§teiHeader><§fileDesc><§titleStmt><§title>T</§title></§titleStmt>\
    <§publicationStmt><§p/></§publicationStmt><§sourceDesc><§p/></§sourceDesc></§fileDesc>\
    <§encodingDesc><§charDecl><§glyph xml:id='thorn'><§mapping>th</§mapping></§glyph></§charDecl></§encodingDesc>\
    </§teiHeader>";

/// Why a range that is one of the text may be refused.
const REFUSALS: [&str; 9] = [
    "both sides of a space",
    "has no text to mark",
    "overlaps a word",
    "overlaps a sentence",
    "inside the text of one reference",
    "an entity brings",
    "runs across a block",
    "at a line break",
    "does not allow that in",
];

/// Content that is valid in a paragraph and in each element that it has.
fn content() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![6 => select(&TEXTS[..]), 1 => select(&EMPTY_ELEMENTS[..])].prop_map(String::from);
    let several =
        |piece: BoxedStrategy<String>, most| prop::collection::vec(piece, 1..most).prop_map(|all| all.concat());
    let piece = leaf.prop_recursive(3, 20, 3, move |inner| {
        let inner = several(inner, 4);
        let one = select(&["hi", "hi", "name", "note", "add", "del", "seg", "foreign"][..]);
        let two = select(&[["choice", "sic", "corr"], ["app", "lem", "rdg"], ["subst", "del", "add"]][..]);
        prop_oneof![
            6 => (one, inner.clone()).prop_map(|(name, inner)| format!("<§{name}>{inner}</§{name}>")),
            3 => (two, inner.clone(), inner.clone()).prop_map(|([outer, first, second], a, b)| {
                // With words in both, unmarking those of one would bring out those of the other.
                let b = if a.contains(WORD) { b.replace(WORD, "old") } else { b };
                format!("<§{outer}>\n <§{first}>{a}</§{first}> <§{second}>{b}</§{second}></§{outer}>")
            }),
            1 => inner.prop_map(|inner| format!("<§q><§list><§item>{inner}</§item></§list></§q>")),
            1 => Just(WORD.to_owned()),
        ]
    });
    several(prop_oneof![select(&TEXTS[..]).prop_map(String::from), piece].boxed(), 8)
}

fn edition() -> impl Strategy<Value = String> {
    let styles = (select(&["", "t:"][..]), select(&["\n", "\r\n"][..]));
    (content(), content(), styles).prop_map(|(first, second, (prefix, line_end))| {
        let declaration = if prefix.is_empty() { "xmlns" } else { "xmlns:t" };
        let xml = format!(
            "<!DOCTYPE §TEI [<!ENTITY two 'q r'><!ENTITY high '<§hi>s</§hi>'>]>\n\
             <§TEI {declaration}='http://www.tei-c.org/ns/1.0'>{HEADER}\n<§text><§body>\n\
             <§p>{first}</§p>\n<§p>{second}</§p>\n</§body></§text></§TEI>\n"
        );
        xml.replace('§', prefix).replace('\n', line_end)
    })
}

#[derive(Clone, Debug)]
struct Mark {
    element: &'static str,
    passage: Index,
    start: Index,
    characters: usize,
}

#[derive(Clone, Debug)]
enum Edit {
    Mark(Mark),
    Unmark(Index),
    UnmarkWord(Index),
    Annotate(Index, u8),
    SetAttribute(Index),
    AddTo(Index),
    AddSentence,
    SetOnPassage(Index),
}

fn mark() -> impl Strategy<Value = Mark> {
    let short = (select(&["w", "w", "w", "pc", "m"][..]), 1..5_usize);
    let long = (select(&["w", "s", "s", "name", "seg"][..]), 1..16_usize);
    (prop_oneof![short, long], any::<Index>(), any::<Index>())
        .prop_map(|((element, characters), passage, start)| Mark { element, passage, start, characters })
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        10 => mark().prop_map(Edit::Mark),
        2 => any::<Index>().prop_map(Edit::Unmark),
        1 => any::<Index>().prop_map(Edit::UnmarkWord),
        3 => (any::<Index>(), 0..3_u8).prop_map(|(word, tag)| Edit::Annotate(word, tag)),
        1 => any::<Index>().prop_map(Edit::SetAttribute),
        1 => any::<Index>().prop_map(Edit::AddTo),
        1 => Just(Edit::AddSentence),
        1 => any::<Index>().prop_map(Edit::SetOnPassage),
    ]
}

fn options() -> impl Strategy<Value = Options> {
    select(&[Reading::Edited, Reading::Original][..]).prop_map(|reading| Options::new().reading(reading))
}

impl Mark {
    fn range_in(&self, text: &str) -> Range<usize> {
        let offsets: Vec<usize> = text.char_indices().map(|(offset, _)| offset).collect();
        let first = self.start.index(offsets.len());
        offsets[first]..offsets.get(first + self.characters).copied().unwrap_or(text.len())
    }

    /// Makes the mark, and gives its handle with the text that it should have. A refusal must change nothing.
    fn apply(&self, document: &mut Document, passages: &[Passage]) -> Option<(Handle, String)> {
        let passage = (!passages.is_empty()).then(|| self.passage.get(passages))?;
        let range = self.range_in(passage.text());
        let before = document.to_string();
        match document.mark(passage.handle(), self.element, range.clone()) {
            Ok(handle) => Some((handle, passage.text()[range].trim().to_owned())),
            Err(error) => {
                assert!(REFUSALS.iter().any(|refusal| error.message().contains(refusal)), "{error}");
                assert_eq!(document.to_string(), before);
                None
            }
        }
    }

    fn is_word(&self) -> bool {
        matches!(self.element, "w" | "pc")
    }
}

fn texts(document: &Document) -> Vec<String> {
    document.passages().map(|passage| passage.text().to_owned()).collect()
}

/// A word's text and its analyses.
fn shown(word: &Word<'_>) -> String {
    let analyses = word.analyses().iter().map(|analysis| format!(":{}", analysis.value().unwrap()));
    word.text().to_owned() + &analyses.collect::<String>()
}

/// The same with all that a word knows of its surroundings.
fn in_context(word: &Word<'_>) -> String {
    let sentence = (word.sentence_handle(), word.sentence_number(), word.sentence_position(), word.ends_sentence());
    let columns = ["lemma", "n", "in.p.n", "in.name", "in.pb"].map(|column| word.get(column).unwrap());
    format!("{} {} {sentence:?} {} {columns:?}", shown(word), word.line(), word.has_space_after())
}

/// The `w` and `pc` among the words. In a file that has none, the words are the annotated elements.
fn tokens(document: &Document) -> impl Iterator<Item = Word<'_>> {
    document.words().filter(|word| matches!(word.element(), "w" | "pc"))
}

fn words(document: &Document) -> BTreeMap<Handle, String> {
    tokens(document).map(|word| (word.handle(), shown(&word))).collect()
}

/// The third law. Handles sort in the order of the text, so both lists have that order.
fn assert_reopens_alike(document: &Document, options: &Options) {
    let xml = document.to_string();
    let reopened = Document::parse_with(&xml, options).unwrap_or_else(|error| panic!("{error}\n{xml}"));
    assert_eq!(texts(&reopened), texts(document), "{xml}");
    assert!(words(&reopened).values().eq(words(document).values()), "{xml}");
}

/// With `TEI_FS_MARKED` set to a folder, keeps a document there, so that `.ci/marking` can check the second law.
fn keep(name: &str, count: &Cell<usize>, document: &Document) {
    if let Some(folder) = std::env::var_os("TEI_FS_MARKED") {
        let number = count.replace(count.get() + 1);
        document.save_as(std::path::Path::new(&folder).join(format!("{name}-{number}.xml"))).unwrap();
    }
}

#[test]
fn marks_read_back_and_come_off_without_a_trace() {
    let kept = Cell::new(0);
    let made = Cell::new(0);
    let tried = Cell::new(0);
    let marks = prop::collection::vec((mark(), any::<u8>()), 1..16);
    check(200, (edition(), options(), marks), |(xml, options, marks)| {
        let mut document = Document::parse_with(&xml, &options).unwrap();
        let passages: Vec<Passage> = document.passages().collect();
        let mut expected = words(&document);
        let mut handles = Vec::new();
        for (mark, turn) in &marks {
            tried.set(tried.get() + 1);
            let Some((handle, text)) = mark.apply(&mut document, &passages) else { continue };
            made.set(made.get() + 1);
            handles.push((turn, handle));
            if mark.is_word() {
                assert_eq!(document.word(handle).unwrap().text(), text, "{document}");
                expected.insert(handle, text);
            }
        }
        assert_eq!(words(&document), expected, "{document}");
        assert_eq!(document.passages().collect::<Vec<_>>(), passages);
        assert_reopens_alike(&document, &options);
        keep("marked", &kept, &document);

        // A mark may be needed as the parent of another, as a `seg` is for a `pc` in an `m`.
        handles.sort_unstable();
        while !handles.is_empty() {
            let count = handles.len();
            handles.retain(|&(_, handle)| document.unmark(handle).is_err());
            assert!(handles.len() < count, "{:?}\n{document}", document.unmark(handles[0].1));
        }
        assert_eq!(document.to_string(), xml);
    });
    assert!(made.get() * 2 > tried.get(), "only {} of {} marks were made", made.get(), tried.get());
}

/// A document, and what its words should be.
struct Session {
    document: Document,
    expected: BTreeMap<Handle, String>,
    marks: Vec<Handle>,
}

impl Session {
    fn word(&self, index: Index) -> Option<Handle> {
        self.expected.keys().nth(index.index(self.expected.len().max(1))).copied()
    }

    fn unmark(&mut self, handle: Handle) {
        let before = self.document.to_string();
        if let Err(error) = self.document.unmark(handle) {
            assert!(error.message().contains("does not allow"), "{error}");
            assert_eq!(self.document.to_string(), before);
            return;
        }
        self.expected.remove(&handle);
        self.marks.retain(|&other| other != handle);
    }

    fn apply(&mut self, edit: &Edit) -> Option<()> {
        match *edit {
            Edit::Mark(ref mark) => {
                let passages: Vec<Passage> = self.document.passages().collect();
                let (handle, text) = mark.apply(&mut self.document, &passages)?;
                self.marks.push(handle);
                if mark.is_word() {
                    self.expected.insert(handle, text);
                }
            }
            Edit::Unmark(index) => self.unmark(*self.marks.get(index.index(self.marks.len().max(1)))?),
            Edit::UnmarkWord(index) => self.unmark(self.word(index)?),
            Edit::Annotate(index, tag) => {
                let word = self.word(index)?;
                let text = self.document.word(word).unwrap().text().to_owned();
                self.document.annotate(word, &v(&format!("[n: {tag}]"))).unwrap();
                self.expected.insert(word, format!("{text}:[n: {tag}]"));
            }
            Edit::SetAttribute(index) => self.document.set_attribute(self.word(index)?, "n", Some(">")).unwrap(),
            Edit::AddTo(index) => {
                let word = self.word(index)?;
                // TEI allows no structure in a `pc`.
                self.document.word(word).ok().filter(|word| word.element() == "w")?;
                self.document.add_to(word, &v("[added: +]")).unwrap();
                self.expected.get_mut(&word)?.push_str(":[added: +]");
            }
            Edit::AddSentence => {
                let texts = ["New", "R&D", "!"];
                let handles = self.document.add_sentence(texts).unwrap();
                self.expected.extend(handles.into_iter().zip(texts.map(String::from)));
            }
            Edit::SetOnPassage(index) => {
                let passages: Vec<Passage> = self.document.passages().collect();
                let passage = passages.get(index.index(passages.len().max(1)))?.handle();
                self.document.set_attribute(passage, "n", Some("1")).unwrap();
                self.document.add_to(passage, &v("[passage: +]")).unwrap();
            }
        }
        Some(())
    }
}

#[test]
fn marks_and_other_edits_change_only_what_they_name() {
    let kept = Cell::new(0);
    check(200, (edition(), options(), prop::collection::vec(edit(), 1..24)), |(xml, options, edits)| {
        let document = Document::parse_with(&xml, &options).unwrap();
        let mut session = Session { expected: words(&document), document, marks: Vec::new() };
        for edit in &edits {
            let old_texts = texts(&session.document);
            session.apply(edit);
            let Session { document, expected, .. } = &session;
            // Right after an edit, `word` takes its shortcut.
            let singly: Vec<_> = expected.keys().map(|&handle| document.word(handle).unwrap()).collect();
            assert_eq!(&words(document), expected, "{document}");
            assert!(singly.iter().map(in_context).eq(tokens(document).map(|word| in_context(&word))), "{document}");
            assert!(matches!(edit, Edit::AddSentence) || texts(document) == old_texts, "{document}");
        }
        assert_reopens_alike(&session.document, &options);
        keep("edited", &kept, &session.document);
    });
}
