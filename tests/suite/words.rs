//! Which elements are words, and their texts and analyses.

use tei_fs::{Document, FeatureStructure, Options, Reading, Validator};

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

/// The text as it is read, with `/` after each sentence, and the messages of the warnings.
fn read_with(xml: &str, options: &Options) -> (String, Vec<String>) {
    let document = Document::parse_with(&markup(xml), options).unwrap();
    let mut words = document.words();
    let mut text = String::new();
    for word in words.by_ref() {
        text += word.text();
        if word.ends_sentence() {
            text += "/";
        } else if word.has_space_after() {
            text += " ";
        }
    }
    (text, words.warnings().iter().map(ToString::to_string).collect())
}

#[track_caller]
fn assert_reads_with(xml: &str, options: &Options, expected: &str) {
    assert_eq!(read_with(xml, options), (expected.into(), Vec::new()));
}

#[track_caller]
fn assert_reads(xml: &str, expected: &str) {
    assert_reads_with(xml, &Options::new(), expected);
}

#[track_caller]
fn assert_warns_with(xml: &str, options: &Options, expected: &str, said: &[&str]) {
    let (text, messages) = read_with(xml, options);
    assert_eq!(text, expected);
    assert_eq!(messages.len(), said.len(), "{messages:?}");
    assert!(messages.iter().zip(said).all(|(message, said)| message.contains(said)), "{messages:?}");
}

#[test]
fn a_word_that_the_reading_strikes_out_is_none() {
    let xml = "<s><w>a</w> <w lemma='big'><del>big</del></w> <w><add>wet</add></w> <w>otter</w></s>";
    assert_reads(xml, "a wet otter/");
    assert_reads_with(xml, &Options::new().reading(Reading::Original), "a big otter/");
    assert_reads_with(xml, &Options::new().element("del"), "big/");
}

#[test]
fn indentation_between_morphs_is_no_part_of_the_word() {
    assert_reads("<s><w>\n  <m>un</m>\n  <m>kind</m>\n</w><w><m>New</m> <m>York</m></w></s>", "unkind New York/");
}

#[test]
fn fragments_join_unless_a_word_of_their_sentence_lies_between() {
    assert_reads("<s><w part='I'>New</w><hi><w part='M'> Y</w></hi><w part='F'>ork</w></s>", "New York/");
    assert_reads("<s><w part='I'>ot</w><note><w>sic</w></note><w part='F'>ter</w> <w>x</w></s>", "otter sic/x/");
    assert_reads("<s><w part='I'>steh</w> <w>du</w> <w part='F'>auf</w></s>", "steh du auf/");
    assert_reads("<div><u><w part='I'>ot</w></u><u><w>hm</w></u><u><w part='F'>ter</w></u></div>", "otter/hm/");
    assert_reads("<s><w part='I'>never</w> <w xml:id='a' next='#a'>ended</w></s>", "never ended/");
    assert_reads(
        "<div><sp><s xml:id='a'><w>If</w></s></sp><stage><w>aside</w></stage><sp><s prev='#a'><w>so</w></s></sp></div>",
        "If aside/so/",
    );
}

#[test]
fn an_inner_sentence_interrupts_but_words_outside_any_are_ended_by_one() {
    assert_reads("<s><w>He</w> <s><w>Go</w></s> <w>said</w></s>", "He Go/said/");
    assert_reads("<p><pc>(</pc><s><w>Go</w></s><pc>)</pc></p>", "(/Go/)/");
    assert_reads_with(
        "<lg><l><w>a</w> <s><w>b</w></s></l><l><w>c</w></l></lg>",
        &Options::new().sentence("l"),
        "a b/c/",
    );
}

#[test]
fn breaks_are_spaces_and_a_file_with_no_white_space_has_one_after_each_word() {
    assert_reads("<s><w>a</w> <w>b</w><lb/><w>c</w>\n<lb break='no'/><w>d</w><pc>.</pc></s>", "a b cd./");
    assert_reads("<s><w>a</w><w>b</w><pc>.</pc></s>", "a b ./");
    assert_reads("<p><s><w>a</w><pc>.</pc></s>\n<s><w>b</w><pc>.</pc></s></p>", "a ./b ./");
    assert_reads("<p><s><w>a</w><pc>.</pc></s> <s><w>b</w><pc>.</pc></s></p>", "a./b./");
    let omitting = Options::new().element("w");
    assert_reads_with(
        "<s><w join='right'>a</w><pc>,</pc><w join='right'>b</w><pc join='right'>-</pc><w>c</w></s>",
        &omitting,
        "a bc/",
    );
}

#[test]
fn text_without_words_is_reported_by_its_outermost_element_unless_it_is_a_heading() {
    let options = Options::new();
    let name = "<s><w>to</w> <name><expan><abbr>P</abbr><ex>ublius</ex></expan></name></s>";
    assert_warns_with(name, &options, "to/", &["this `name` has no words, so its text `Publius`"]);
    assert_reads_with(name, &Options::new().elements(["w", "name"]), "to Publius/");
    let blocks = "<div><head>One</head><p><w>a</w><note>b</note></p><p>Not <hi>split</hi> yet</p></div>";
    assert_warns_with(blocks, &options, "a/", &["this `p` has no words"]);
    assert_reads("<div><ab xml:id='p'>Otters</ab><w corresp='#p'/></div>", "Otters/");
}

#[test]
fn children_that_may_be_several_texts_are_not_glued_in_silence() {
    let xml = "<s><w><orig>olde</orig><reg>old</reg></w></s>";
    assert_warns_with(xml, &Options::new(), "oldeold/", &["Options::form(\"orig\")"]);
    assert_reads_with(xml, &Options::new().form("reg"), "old/");
    let mixed = "<w xmlns:x='urn:x'>old<x:tag>JJ</x:tag></w>";
    assert_warns_with(mixed, &Options::new(), "oldJJ/", &["the `tag` in this `w` is read as a piece"]);
    assert_warns_with("<w>old</w>", &Options::new().form("rge"), "old/", &["`rge`"]);
}

#[test]
fn no_text_has_the_tags_of_its_words_glued_in() {
    let xml = "<s xmlns='urn:tei' ana='#t'><w pos='N'><form xmlns='urn:x'>Otters</form><pos xmlns='urn:x'>NNS</pos></w> <w xml:id='b'>swim</w>
        <span type='pos' from='#b'>VB</span><span type='pos' target='#b'>VBP</span>«t = []»</s>";
    let document = Document::parse(&markup(xml)).unwrap();
    assert_eq!(document.annotations().next().unwrap().text(), "Otters swim");
    let tags: Vec<_> = document.words().map(|word| word.attribute("pos")).collect();
    assert_eq!(tags, [Some("N"), Some("VB|VBP")]);
}

#[test]
fn offsets_give_a_blank_word_its_text_or_a_warning() {
    let folder = folder(&[("text.txt", "\u{FEFF}Hi\r\nOtters")]);
    let options = Options::new().text(folder.path().join("text.txt"));
    let xml = "<s><w from='0' to='2'/> <w startPos='4' endPos='6'/> <w><ptr target='x://y#char=6,'/></w></s>";
    assert_reads_with(xml, &options, "Hi Ot ters/");
    assert_warns_with(xml, &Options::new(), "  /", &["Options::text"]);
    assert_warns_with("<w><ptr target='#char=4,99'/></w>", &options, "/", &["no characters from `4` to `99`"]);
}

#[test]
fn a_selection_that_is_none_of_the_readings_keeps_them_all_with_a_warning() {
    let shared = "<p><w ana='#t' select='#b'>a</w> <w ana='#t'>b</w><fs xml:id='t'><f name='n'><vAlt>«a = sg»«b = pl»</vAlt></f></fs></p>";
    assert_words(&shared.replace("p>", "div>"), &["a:[n: pl]", "b:[n: sg | pl]"]);
    assert_warns_with("<w select='#gone'>a«[n: sg | pl]»</w>", &Options::new(), "a/", &["`#gone`"]);
    assert_warns_with("<w>a«[n: sg | pl]»</w>", &Options::new().select("choice"), "a/", &["`choice`"]);
}

#[test]
fn plain_tags_make_words_where_there_is_no_w() {
    let xml = "<p ana='#mood'><seg ana='#n1'>otter</seg> <seg ana='#cat'>not</seg><category xml:id='cat'/></p>";
    assert_reads_with(xml, &Options::new().library_for("", ""), "otter/");
    let document =
        Document::parse(&markup("<p><w ana='#n1 #cat #t x:y'/><category xml:id='cat'/>«t = []»</p>")).unwrap();
    assert_eq!(document.words().next().unwrap().ana_ids(), ["n1", "t", "y"]);
}

#[test]
fn attributes_read_the_same_however_they_are_written() {
    let long = "x".repeat(300);
    let gap = " ".repeat(300);
    let xml = format!(
        "<!DOCTYPE s [<!ENTITY e '<w a=\"1\" b=\"2\"/>'>]><s><w a='1' b='2'/>\n<w\n a = ' 1 ' b='&#50;'/><w a='1'{gap}b='2'/>&e;<w xmlns:x='y' a='1' b='2'/><w a='{long}' b='2'/></s>"
    );
    let document = Document::parse(&xml).unwrap();
    let found: Vec<_> = document.words().map(|word| (Vec::from_iter(word.attributes()), word.line())).collect();
    let expected = [("1", 1), ("1", 2), ("1", 3), ("1", 3), ("1", 3), (&long[..], 3)];
    assert_eq!(found, expected.map(|(a, line)| (vec![("a", a), ("b", "2")], line)));
}

#[test]
fn restore_gap_and_spans_of_deletion_are_heeded() {
    assert_words("<s><w>I</w> <restore><del><w>do</w></del></restore> <del><w>so</w></del></s>", &["I", "do"]);

    let xml = "<s><w>a</w> <gap/> <w>b</w> <delSpan spanTo='#e'/><w>c</w><anchor xml:id='e'/></s>";
    let document = Document::parse(xml).unwrap();
    let mut words = document.words();
    let listed: Vec<_> = words.by_ref().collect();
    let pair: tei_fs::corpus::Pattern = "<[], []>".parse().unwrap();
    assert_eq!([pair.match_length(&listed).unwrap(), pair.match_length(&listed[1..]).unwrap()], [None, Some(2)]);
    assert!(words.warnings()[0].message().contains("`delSpan` are kept"));
}
