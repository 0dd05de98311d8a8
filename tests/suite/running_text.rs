//! Texts are built from known words with random markup. The words must come back, once, and nothing else.

use std::fmt::Write;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use tei_fs::{Document, Options, Reading};

use crate::support::check;

/// How the letters of a word are written.
#[derive(Clone, Copy, Debug)]
enum Spelling {
    Plain,
    Highlighted,
    Corrected,
    Substituted,
    Expanded,
    Hyphenated,
    WithGap,
    WithNote,
    Tiers,
    TiersInChoice,
    Parts,
    Chained,
    Morphs,
}

/// What a word lies in, or what follows it.
#[derive(Clone, Copy, Debug)]
enum Setting {
    Alone,
    InName,
    Corrected,
    Lemma,
    Added,
    Deleted,
    BeforeNote,
    BeforeCatchword,
}

/// How a file says where its spaces are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Spacing {
    Between,
    AtEdges,
    BlankC,
    Join,
}

/// How a file says where its sentences end.
#[derive(Clone, Copy, Debug)]
enum Ending {
    Element,
    Fragments,
    Block,
    Mark,
}

#[derive(Clone, Debug)]
struct Plan {
    /// Two letters or more, for the edited and for the original reading.
    forms: [String; 2],
    spelling: Spelling,
    setting: Setting,
    has_space_after: bool,
}

/// A word as it must be read.
#[derive(Clone, Debug, PartialEq)]
struct Expected {
    text: String,
    /// The sentences of the main text count from 1, and a word in a note has none.
    sentence: Option<usize>,
    tag: Option<String>,
    has_space_after: bool,
}

/// A text that is being written, with what one reading must give.
struct Text {
    reading: Reading,
    spacing: Spacing,
    xml: String,
    words: Vec<Expected>,
    sentence: usize,
    /// The offsets at which text would be stray, each with the number of words before it.
    openings: Vec<(usize, usize)>,
}

impl Text {
    fn form<'a>(&self, [edited, original]: &'a [String; 2]) -> &'a str {
        if self.reading == Reading::Edited { edited } else { original }
    }

    /// The markup of a word, and the text that it has in this reading.
    fn spell(&self, plan: &Plan) -> (String, String) {
        let [edited, original] = &plan.forms;
        let (head, tail) = edited.split_at(edited.chars().next().unwrap().len_utf8());
        let join = match (self.spacing, plan.has_space_after) {
            (Spacing::Join, true) => " join='no'",
            (Spacing::Join, false) => " join='right'",
            _ => "",
        };
        let edge = if self.spacing == Spacing::AtEdges && plan.has_space_after { " " } else { "" };
        let id = format!("w{}", self.xml.len());
        let either = self.form(&plan.forms).to_owned();
        let (content, text) = match plan.spelling {
            Spelling::Plain => (edited.clone(), edited.clone()),
            Spelling::Highlighted => (format!("<hi>{head}</hi>{tail}"), edited.clone()),
            Spelling::Corrected => {
                (format!("<choice>\n<sic>{original}</sic>\n<corr>{edited}</corr>\n</choice>"), either)
            }
            Spelling::Substituted => {
                (format!("x<subst> <del>{original}</del> <add>{edited}</add> </subst>"), format!("x{either}"))
            }
            Spelling::Expanded => {
                (format!("<expan>x<am>{original}</am><ex>{edited}</ex></expan>"), format!("x{either}"))
            }
            Spelling::Hyphenated => (format!("{head}<pc>-</pc>\n<lb break='no'/>\n{tail}"), format!("{head}-{tail}")),
            Spelling::WithGap => (format!("{head}<gap><desc>a blot</desc></gap>{tail}"), edited.clone()),
            Spelling::WithNote => {
                (format!("{head}<note>a remark</note>{tail}<fs><f name='n'>1</f></fs>"), edited.clone())
            }
            Spelling::Tiers => {
                (format!("<x:ana type='#tag'>{original}</x:ana><x:form>{edited}</x:form>"), edited.clone())
            }
            Spelling::TiersInChoice => {
                (format!("<choice><x:facs>{edited}</x:facs> <x:tag>{original}</x:tag></choice>"), edited.clone())
            }
            Spelling::Morphs => (format!("<m>{head}</m><w>{tail}</w>"), edited.clone()),
            Spelling::Parts => {
                let parts = format!("<hi><w part='I'>{head}</w></hi>\n<lb/><w part='F'{join}>{tail}{edge}</w>");
                return (parts, edited.clone());
            }
            Spelling::Chained => {
                let chain = format!("<w next='#{id}'>{head}</w><fw>12</fw><w xml:id='{id}'{join}>{tail}{edge}</w>");
                return (chain, edited.clone());
            }
        };
        (format!("<w{join}>{content}{edge}</w>"), text)
    }

    fn word(&mut self, plan: &Plan) {
        let (markup, text) = self.spell(plan);
        let space = match (self.spacing, plan.has_space_after) {
            (Spacing::Between, true) | (Spacing::Join, _) | (Spacing::BlankC, false) => "\n",
            (Spacing::BlankC, true) => "\n<c> </c>\n",
            _ => "",
        };
        let markup = markup + space;
        let is_edited = self.reading == Reading::Edited;
        let is_read = match plan.setting {
            Setting::Added => is_edited,
            Setting::Deleted => !is_edited,
            _ => true,
        };
        if is_read {
            let tag = matches!(plan.spelling, Spelling::Tiers | Spelling::TiersInChoice).then(|| plan.forms[1].clone());
            self.words.push(Expected {
                text,
                sentence: Some(self.sentence),
                tag,
                has_space_after: plan.has_space_after,
            });
        }
        let other = "<w>other</w> ";
        match plan.setting {
            Setting::Alone => write!(self.xml, "{markup}"),
            Setting::InName => write!(self.xml, "<name>{markup}</name>"),
            Setting::Corrected if is_edited => {
                write!(self.xml, "<choice> <orig>{other}</orig> <reg>{markup}</reg> </choice>")
            }
            Setting::Corrected => write!(self.xml, "<choice> <reg>{other}</reg> <orig>{markup}</orig> </choice>"),
            Setting::Lemma => write!(self.xml, "<app><rdg>{other}</rdg> <rdgGrp> <lem>{markup}</lem></rdgGrp></app>"),
            Setting::Added => write!(self.xml, "<add>{markup}</add>"),
            Setting::Deleted => write!(self.xml, "<del>{markup}</del>"),
            Setting::BeforeCatchword => write!(self.xml, "{markup}<fw>{other}</fw>"),
            Setting::BeforeNote => {
                self.words.push(Expected { text: "gloss".into(), sentence: None, tag: None, has_space_after: true });
                write!(self.xml, "{markup}<note> <w>gloss</w> </note>")
            }
        }
        .unwrap();
    }

    fn sentence(&mut self, plans: &[Plan], ending: Ending) {
        self.sentence += 1;
        let [start, middle, end] = match ending {
            Ending::Element => ["<s>", "", "</s>"],
            Ending::Fragments => ["<q><s part='I'>", "</s></q><s part='F'>", "</s>"],
            Ending::Block => ["<head>", "", "</head>"],
            Ending::Mark => ["", "", "<pc unit='sentence'/>"],
        };
        self.xml += start;
        // Each sentence starts with a word that both readings have, and a space by which its file shows its way.
        let first = Plan {
            forms: ["So".into(), "So".into()],
            spelling: Spelling::Plain,
            setting: Setting::Alone,
            has_space_after: true,
        };
        for (index, plan) in [&first, &first].into_iter().chain(plans).enumerate() {
            self.openings.push((self.xml.len(), self.words.len()));
            if index == 1 {
                self.xml += middle;
            }
            self.word(plan);
        }
        self.openings.push((self.xml.len(), self.words.len()));
        self.xml += end;
    }

    fn read(&self, xml: &str) -> Document {
        let xml =
            format!("<TEI xmlns:x='urn:x'><teiHeader><w>Title</w></teiHeader><text><div>{xml}</div></text></TEI>");
        Document::parse_with(&xml, &Options::new().reading(self.reading)).unwrap()
    }
}

fn plans() -> impl Strategy<Value = Plan> {
    use Spelling as S;
    const SPELLINGS: &[Spelling] = &[
        S::Plain,
        S::Highlighted,
        S::Corrected,
        S::Substituted,
        S::Expanded,
        S::Hyphenated,
        S::WithGap,
        S::WithNote,
        S::Tiers,
        S::TiersInChoice,
        S::Parts,
        S::Chained,
        S::Morphs,
    ];
    const SETTINGS: &[Setting] = &[
        Setting::Alone,
        Setting::InName,
        Setting::Corrected,
        Setting::Lemma,
        Setting::Added,
        Setting::Deleted,
        Setting::BeforeNote,
        Setting::BeforeCatchword,
    ];
    let form = || vec(select(&['a', 'b', 'ž', 'ſ', '🦦'][..]), 2..5).prop_map(String::from_iter);
    ([form(), form()], select(SPELLINGS), select(SETTINGS), any::<bool>())
        .prop_map(|(forms, spelling, setting, has_space_after)| Plan { forms, spelling, setting, has_space_after })
}

type Outline = (Vec<(Vec<Plan>, Ending)>, Spacing, Reading);

fn outlines() -> impl Strategy<Value = Outline> {
    let endings = select(&[Ending::Element, Ending::Fragments, Ending::Block, Ending::Mark][..]);
    let spacings = select(&[Spacing::Between, Spacing::AtEdges, Spacing::BlankC, Spacing::Join][..]);
    (vec((vec(plans(), 0..7), endings), 1..5), spacings, select(&[Reading::Edited, Reading::Original][..]))
}

fn written((sentences, spacing, reading): &Outline) -> Text {
    let mut text = Text {
        reading: *reading,
        spacing: *spacing,
        xml: String::new(),
        words: Vec::new(),
        sentence: 0,
        openings: Vec::new(),
    };
    for (plans, ending) in sentences {
        text.sentence(plans, *ending);
    }
    text
}

#[test]
fn the_words_come_back_with_their_sentences_tiers_and_spaces() {
    check(600, outlines(), |outline| {
        let text = written(&outline);
        let document = text.read(&text.xml);
        let mut words = document.words();
        let found: Vec<_> = words.by_ref().collect();
        let texts: Vec<&str> = found.iter().map(|word| word.text()).collect();
        assert_eq!(texts, Vec::from_iter(text.words.iter().map(|word| &word.text)), "{}", text.xml);
        assert!(words.warnings().is_empty(), "{:?}\n{}", words.warnings(), text.xml);

        for (index, (word, expected)) in found.iter().zip(&text.words).enumerate() {
            let is_beside = |other: &Expected| expected.sentence.is_some() && other.sentence == expected.sentence;
            let is_last = !text.words[index + 1..].iter().any(is_beside);
            let position = 1 + text.words[..index].iter().filter(|&other| is_beside(other)).count();
            let context = format!("word {index} of {}", text.xml);
            assert_eq!((word.sentence_position(), word.ends_sentence()), (position, is_last), "{context}");
            let companions = found.iter().filter(|other| other.sentence_number() == word.sentence_number());
            assert_eq!(
                companions.count(),
                text.words.iter().filter(|&other| is_beside(other)).count().max(1),
                "{context}"
            );
            assert_eq!(word.attribute("tag"), expected.tag.as_deref(), "{context}");
            assert!(is_last || word.has_space_after() == expected.has_space_after, "{context}");
            assert!(!word.follows_stray_text(), "{context}");
        }
    });
}

#[test]
fn stray_text_anywhere_in_a_sentence_is_reported() {
    let strays = select(&["oops", " ; ", "<mark>,</mark>", "<hi>a <hi>lot</hi></hi>", "<![CDATA[<]]>", "&#x200B;"][..]);
    check(600, (outlines(), any::<Index>(), strays), |(outline, opening, stray)| {
        let text = written(&outline);
        let &(offset, words_before) = opening.get(&text.openings);
        let xml = format!("{}{stray}{}", &text.xml[..offset], &text.xml[offset..]);
        let document = text.read(&xml);
        let mut words = document.words();
        let found: Vec<_> = words.by_ref().collect();
        assert!(found.iter().map(|word| word.text()).eq(text.words.iter().map(|word| &word.text)), "{xml}");
        let [note] = words.warnings() else { panic!("{:?}\n{xml}", words.warnings()) };
        assert!(note.is_note() && note.count() == 1 && note.remedy().is_some(), "{note}\n{xml}");

        let cut = found.iter().position(|word| word.follows_stray_text());
        let next_word = found.get(words_before).filter(|word| word.sentence_position() > 1);
        assert_eq!(cut, next_word.map(|_| words_before), "{xml}");
    });
}
