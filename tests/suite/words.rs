//! Which elements are words, and their texts and analyses.

use tei_fs::{Document, FeatureStructure, Options, Validator};

use crate::support::{folder, markup, shown_words};

#[track_caller]
fn assert_words(xml: &str, expected: &[&str]) {
    assert_eq!(shown_words(&Document::parse(&markup(xml)).unwrap()), expected);
}

#[test]
fn a_word_with_parts_is_one_only_if_it_has_an_analysis() {
    assert_words(
        "<s><w>am<w norm='an'/><w norm='dem'/></w><w ana='#t'>z<w>u</w>m</w><pc>!</pc>«t = []»</s>",
        &["an", "dem", "zum:[]", "!"],
    );
    assert_words(
        "<p><seg ana='#t'>kite</seg><seg>none</seg>«t = []»</p>".replace("p>", "div2>").as_str(),
        &["kite:[]"],
    );
}

#[test]
fn an_analysis_may_come_by_msd_a_span_a_link_or_an_inventory() {
    let xml = "<body><w msd='#t'>a</w><w xml:id='b'>b</w><w xml:id='c'>c</w><w ana='#du #neg'>d</w><w ana='#t #du' msd='#u'>e</w>
        <span target='#b' ana='#u'/><span from='#b' to='#c' ana='#t'/><link target='#c #t'/>«t = t[]»«u = u[]»
        <fLib><f name='num'><vAlt>«sg»«du = dual»</vAlt></f><f name='pol'>«neg = -»</f></fLib></body>";
    assert_words(xml, &["a:t[]", "b:u[]", "c:t[]", "d:[num: dual, pol: -]", "e:t[]"]);
}

#[test]
fn editorial_markup_has_one_reading() {
    let xml = "<p><w>ki<pb break='no'/>\n te</w><w><choice><abbr>Dr</abbr><expan>Doctor</expan></choice></w><w><choice><orig>olde</orig><reg>old</reg></choice></w>
        <w><app><rdg>one</rdg><rdg>two</rdg></app><fw>3</fw><note>n</note></w><w>a<g ref='#s'/></w><char xml:id='s'><mapping>ſ</mapping></char></p>";
    assert_words(xml, &["kite", "Doctor", "old", "one", "aſ"]);
}

#[test]
fn a_text_is_found_through_pointers_or_is_empty() {
    let texts = |element: &str| {
        let xml = format!(
            "<body><ab xml:id='p'>Čáp <hi xml:id='b'>🐦 flies</hi> <seg xml:id='c'>home</seg></ab><span xml:id='to-c' target='#c'/>{element}«t = []»</body>"
        );
        let document = Document::parse(&markup(&xml)).unwrap();
        let mut annotations = document.annotations();
        (annotations.next().unwrap().text(), annotations.warnings().len())
    };
    for (element, text) in [
        ("<span ana='#t' from='#b' to='#c'/>", "🐦 flies home"),
        ("<join ana='#t' target='#to-c #b'/>", "home 🐦 flies"),
        ("<seg ana='#t'><ptr target='#c'/></seg>", "home"),
        ("<seg ana='#t' corresp='#string-range(p,2,3)'/>", "p 🐦"),
        ("<span ana='#t' target='#range(left(b),string-index(c,1))'/>", "🐦 flies h"),
        ("<span ana='#t' target='#c #gone'/>", ""),
        ("<span ana='#t' target='#string-range(p,0,99)'/>", ""),
        ("<span ana='#t' target='#range(//hi,c)'/>", ""),
        ("<span ana='#t' from='0' to='3'/>", ""),
    ] {
        assert_eq!(texts(element), (text.into(), usize::from(text.is_empty())), "{element}");
    }
}

#[test]
fn offsets_count_the_characters_of_a_named_text() {
    let folder = folder(&[
        ("text.txt", "Čáp 🐦 flies"),
        ("d/data.xml", "<raw_text><text>a &lt; b</text></raw_text>"),
        ("d/t/layer.xml", "<layer><span from='2' to='5'>«[]»</span></layer>"),
    ]);
    let words =
        |options: &Options| shown_words(&Document::open_with(folder.path().join("d/t/layer.xml"), options).unwrap());
    assert_eq!(
        [words(&Options::new()), words(&Options::new().text(folder.path().join("text.txt")))],
        [["< b:[]"], ["p 🐦:[]"]]
    );
}

#[test]
fn a_words_features_reach_a_type_that_names_only_some() {
    #[derive(FeatureStructure, Debug, PartialEq)]
    struct Msd {
        #[fs(name = "Case")]
        case: String,
    }
    #[derive(FeatureStructure, Debug, PartialEq)]
    struct Row {
        text: String,
        lemma: String,
        #[fs(name = "fs:lemma")]
        other: String,
        msd: Msd,
        rank: u8,
    }
    let document = Document::parse(&markup(
        "<w n='1' lemma='kite' msd='Case=Acc|Number=Sing'>kites«noun[lemma: \"k\", rank: 2, more: x]»</w>",
    ))
    .unwrap();
    let row =
        Row { text: "kites".into(), lemma: "kite".into(), other: "k".into(), msd: Msd { case: "Acc".into() }, rank: 2 };
    assert_eq!(document.words().next().unwrap().features::<Row>().unwrap(), row);
}

#[test]
fn each_text_is_checked_by_its_nearest_header() {
    let text = |symbol| {
        format!(
            "<TEI><fsDecl type='t'><fDecl name='a'><vRange>«{symbol}»</vRange></fDecl></fsDecl><w>«t[a: x]»</w></TEI>"
        )
    };
    let document = Document::parse(&markup(&format!("<teiCorpus>{}{}</teiCorpus>", text("x"), text("y")))).unwrap();
    let is_valid =
        document.words().map(|word| word.completed(&Validator::new()).unwrap().analyses()[0].value().is_ok());
    assert_eq!(Vec::from_iter(is_valid), [true, false]);
}

#[test]
fn what_users_hold_can_be_shared_between_threads() {
    fn shared<T: Send + Sync>(_: &T) {}
    let document = Document::parse("<w/>").unwrap();
    shared(&(
        &document,
        document.words(),
        document.annotations(),
        document.words().next(),
        tei_fs::corpus::Corpus::open(["."]),
    ));
    assert_eq!(document.words().count(), 1);
}
