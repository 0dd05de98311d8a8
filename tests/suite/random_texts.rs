//! Valid TEI of many shapes: prose, verse, drama and speech, alone or in a corpus, with tags in every place.

use std::path::{Path, PathBuf};

use proptest::prelude::*;
use tei_fs::corpus::Corpus;
use tei_fs::{Document, Options};

use crate::support::markup;

/// A row of choices. It shrinks towards the first of each.
#[derive(Clone)]
pub struct Dice(std::vec::IntoIter<u16>);

impl std::fmt::Debug for Dice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("some dice")
    }
}

pub fn dice() -> impl Strategy<Value = Dice> {
    prop::collection::vec(any::<u16>(), 600).prop_map(|numbers| Dice(numbers.into_iter()))
}

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) * bound / (1 << u16::BITS)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

/// They all obey [`DECLARATION`].
pub const TAGS: &[&str] =
    &["noun[num: sg]", "noun[num: pl]", "verb[num: sg]", "verb[num: sg | pl]", "verb[]", "noun[gloss: \"a\\nž <\"]"];

pub const DECLARATION: &str = "<fsdDecl>¶\
    <fsDecl type='noun'><fDecl name='num'><vRange>«sg | pl»</vRange></fDecl>\
    <fDecl name='gloss'><vRange><string/></vRange></fDecl></fsDecl>¶\
    <fsDecl type='verb'><fDecl name='num'><vRange>«sg | pl»</vRange></fDecl></fsDecl>¶</fsdDecl>";

/// No file has these ids, but `annotate` would think of them first.
pub const DANGLING_IDS: &[&str] = &["noun.pl", "verb"];

const NAMESPACES: &str = "xmlns='http://www.tei-c.org/ns/1.0' xmlns:xi='http://www.w3.org/2001/XInclude'";

const LIBRARY: &str = "<fvLib xmlns='http://www.tei-c.org/ns/1.0'>\
    <fs xml:id='N' xml:lang='en' type='noun'><f name='num'><symbol value='sg'/></f></fs>«V = verb[num: sg]»</fvLib>";

/// Files in a scratch folder, of which `root.xml` includes the others.
pub struct Edition {
    folder: tempfile::TempDir,
    pub options: Options,
}

impl Edition {
    pub fn random(dice: &mut Dice) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let tags = folder.path().join("tags.xml");
        std::fs::write(&tags, markup(LIBRARY)).unwrap();
        let mut pointers = vec!["tags.xml#N".to_owned()];
        let options = match dice.below(3) {
            0 => Options::new(),
            1 => {
                pointers.push("#N".into());
                Options::new().library(tags)
            }
            _ => {
                pointers.push("tag:V".into());
                Options::new().library_for("tag", tags)
            }
        };
        let mut author = Author { dice, folder: folder.path(), ids: 0, pointers, stand_off: String::new() };
        let root = if author.dice.one_in(2) { author.corpus(0) } else { author.text() };
        author.write("root.xml", &root);
        Self { folder, options }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn root(&self) -> PathBuf {
        self.folder().join("root.xml")
    }

    pub fn documents(&self) -> Vec<Document> {
        Corpus::open_with([self.root()], &self.options).unwrap().documents().map(Result::unwrap).collect()
    }
}

/// Writes markup in which `¶` stands for a place where a line may end.
struct Author<'a> {
    dice: &'a mut Dice,
    folder: &'a Path,
    /// How many ids and file names have been given out.
    ids: usize,
    /// The pointers at tags that a word can use where it stands.
    pointers: Vec<String>,
    /// The links and spans of the text that is being written.
    stand_off: String,
}

impl Author<'_> {
    fn id(&mut self, stem: &str) -> String {
        self.ids += 1;
        format!("{stem}{}", self.ids)
    }

    fn maybe(&mut self, one_in: usize, markup: &str) -> String {
        if self.dice.one_in(one_in) { markup.to_owned() } else { String::new() }
    }

    fn several(&mut self, most: usize, mut write: impl FnMut(&mut Self) -> String) -> String {
        (0..=self.dice.below(most)).map(|_| write(self)).collect()
    }

    /// Writes a file with its own line ends, and perhaps with a prefix on every element.
    fn write(&mut self, name: &str, element: &str) {
        let name_end = element.find([' ', '>']).unwrap();
        let mut xml = markup(&format!("{} {NAMESPACES}{}", &element[..name_end], &element[name_end..]));
        if self.dice.one_in(5) {
            xml = xml.replace('<', "<t:").replace("<t:/", "</t:").replace("t:xi:", "xi:").replace("xmlns=", "xmlns:t=");
        }
        let line_end = self.dice.pick(&["", "\n", "\n  ", "\r\n\t"]);
        std::fs::write(self.folder.join(name), xml.replace('¶', line_end)).unwrap();
    }

    fn included(&mut self, element: &str) -> String {
        let name = self.id("file") + ".xml";
        self.write(&name, element);
        format!("<xi:include href='{name}'/>")
    }

    fn perhaps_included(&mut self, one_in: usize, element: String) -> String {
        if self.dice.one_in(one_in) { self.included(&element) } else { element }
    }

    fn header(&mut self) -> String {
        let description = "<fileDesc><titleStmt><title>T</title></titleStmt>\
            <publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc>";
        let description = self.perhaps_included(12, description.to_owned());
        let mut encoding = self.maybe(3, &format!("¶{DECLARATION}")) + &self.maybe(4, "¶<p/>");
        if self.dice.one_in(4) {
            encoding += "¶<listPrefixDef>\
                <prefixDef ident='tag' matchPattern='(.+)' replacementPattern='tags.xml#$1'/></listPrefixDef>";
            self.pointers.push("tag:N".into());
        }
        if !encoding.is_empty() {
            encoding = format!("¶<encodingDesc>{encoding}¶</encodingDesc>");
        }
        let revisions = self.maybe(3, "¶<revisionDesc><change/></revisionDesc>");
        format!("<teiHeader>¶{description}{encoding}{revisions}¶</teiHeader>")
    }

    /// Some structures, which words may then point at.
    fn entries(&mut self) -> String {
        self.several(3, |author| {
            let id = author.id("tag");
            author.pointers.push(format!("#{id}"));
            if author.dice.one_in(10) {
                return format!("¶<fs xml:id='{id}' feats='#gone'/>");
            }
            format!("¶«{id} = {}»", author.dice.pick(TAGS))
        })
    }

    fn corpus(&mut self, depth: usize) -> String {
        let outer_pointers = self.pointers.len();
        let mut content = self.header();
        if self.dice.one_in(2) {
            content += &format!("¶<standOff>¶<fvLib>{}¶</fvLib>¶</standOff>", self.entries());
        }
        if self.dice.one_in(8) {
            content += &format!("¶<text>¶{}¶</text>", self.body());
        }
        let includes_one_in = self.dice.pick(&[1000, 2, 1]);
        content += &self.several(3, |author| {
            let inner = if depth == 0 && author.dice.one_in(8) { author.corpus(1) } else { author.text() };
            "¶".to_owned() + &author.perhaps_included(includes_one_in, inner)
        });
        self.pointers.truncate(outer_pointers);
        format!("<teiCorpus>¶{content}¶</teiCorpus>")
    }

    fn text(&mut self) -> String {
        let outer_pointers = self.pointers.len();
        self.stand_off.clear();
        let header = self.header();
        let mut back = String::new();
        let mut stand_off = String::new();
        match self.dice.below(5) {
            0 | 1 => {}
            2 => back = format!("¶<back>¶<div>¶<fvLib>{}¶</fvLib>¶</div>¶</back>", self.entries()),
            3 => stand_off = format!("¶<fvLib>{}¶</fvLib>", self.entries()),
            _ => stand_off = self.entries(),
        }
        let mut body = self.body();
        if self.dice.one_in(8) {
            body = format!("<group>¶<text>{body}</text>¶<text>{}</text>¶</group>", self.body());
        }
        stand_off += &self.stand_off;
        if !stand_off.is_empty() {
            stand_off = format!("¶<standOff>{stand_off}¶</standOff>");
        }
        self.pointers.truncate(outer_pointers);
        format!("<TEI>¶{header}¶<text>¶{body}{back}¶</text>{stand_off}¶</TEI>")
    }

    fn body(&mut self) -> String {
        let content = match self.dice.below(3) {
            0 => self.blocks(),
            1 => self.divisions(&["div", "div"]),
            _ => self.maybe(3, "¶<p/>") + &self.divisions(&["div1", "div2"]),
        };
        format!("<body>{}{content}{}¶</body>", self.top(), self.bottom())
    }

    fn top(&mut self) -> String {
        self.maybe(4, "¶<head>Head</head>") + &self.maybe(6, "¶<dateline>Here</dateline>")
    }

    fn bottom(&mut self) -> String {
        self.dice.pick(&["", "", "¶<pb/>", "¶<trailer>End</trailer>", "¶<signed>A</signed>¶<pb/>¶<closer/>"]).into()
    }

    fn divisions(&mut self, names: &[&str]) -> String {
        let divisions = self.several(2, |author| {
            let content = match author.dice.below(6) {
                5 => String::new(),
                4 if names.len() > 1 => author.divisions(&names[1..]) + &author.bottom(),
                _ => author.blocks() + &author.bottom(),
            };
            let division = format!("<{0}>{1}{content}¶</{0}>", names[0], author.top());
            "¶".to_owned() + &author.perhaps_included(12, division)
        });
        divisions + &self.maybe(10, "¶<divGen type='index'/>")
    }

    fn blocks(&mut self) -> String {
        self.several(2, |author| {
            let frame = author.dice.pick(&[
                "<p>§</p>",
                "<p>¶<s>§</s>¶</p>",
                "<ab>§ <note>aside</note></ab>",
                "<lg>¶<l>§</l>¶</lg>",
                "<sp>¶<speaker>A</speaker>¶<p>§</p>¶</sp>¶<stage>Exit</stage>",
                "<u>§ <pause/></u>",
                "<annotationBlock><u>§</u></annotationBlock>",
                "<list>¶<item>§</item>¶</list>",
                "<floatingText><body><p>§</p></body></floatingText>",
            ]);
            "¶".to_owned() + &frame.replace('§', &author.several(3, Self::word))
        })
    }

    fn word(&mut self) -> String {
        let id = self.id("w");
        let pointer = self.dice.pick(&self.pointers);
        let other = self.dice.pick(&self.pointers);
        let tag = self.dice.pick(TAGS);
        let text = self.ids;
        match self.dice.below(14) {
            0 => format!("<w>a{text}</w> "),
            1 => format!("<w xml:id='{id}'><hi>b</hi>{text}</w> "),
            2 => "<pc>.</pc> ".to_owned(),
            3 | 4 => format!("<w ana='{pointer}'>c{text}</w> "),
            5 => format!("<w xml:id='{id}' ana='{pointer} {other}'>d{text}</w> "),
            6 => format!("<w ana='#{}'>e{text}</w> ", self.dice.pick(DANGLING_IDS)),
            7 => format!("<w>f{text}«{tag}»</w> "),
            8 => format!("<w>g{text}«{tag}»«{}»</w> ", self.dice.pick(TAGS)),
            9 => format!("<w>h{text}«{id} = {tag}»</w> <w ana='#{id}'>i{text}</w> "),
            10 => format!("<w ana='#{id} {pointer}'>j{text}</w><interp xml:id='{id}'/> "),
            kind => {
                self.stand_off += &match kind {
                    11 => format!("¶<linkGrp>¶<link target='#{id} {pointer}'/>¶</linkGrp>"),
                    12 => format!("¶<link target='#{id} {pointer}'/>¶<link target='{other} #{id}'/>"),
                    _ => format!("¶<spanGrp><span target='#{id}' ana='{pointer}'/></spanGrp>"),
                };
                format!("<w xml:id='{id}'>k{text}</w> ")
            }
        }
    }
}
