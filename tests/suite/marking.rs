//! Passages, marks and handles, by example.

use tei_fs::{Document, Handle, Options, Passage, Reading, Value};

use crate::support::{folder, markup, shown_words, v};

fn parse(xml: &str) -> Document {
    Document::parse(&markup(xml)).unwrap()
}

fn texts(document: &Document) -> Vec<String> {
    document.passages().map(|passage| passage.text().to_owned()).collect()
}

/// Marks the first occurrence of some text.
fn mark(document: &mut Document, element: &str, text: &str) -> tei_fs::Result<Handle> {
    let has_text = |passage: &Passage| passage.text().contains(text);
    let passage = document.passages().find(has_text).unwrap_or_else(|| panic!("no `{text}` in {:?}", texts(document)));
    let start = passage.text().find(text).unwrap();
    document.mark(passage.handle(), element, start..start + text.len())
}

/// Checks what the marks give, that the texts stay, and that unmarking gives the old bytes.
#[track_caller]
fn assert_marks(xml: &str, marks: &[(&str, &str)], expected: &str) {
    let mut document = parse(xml);
    let old_texts = texts(&document);
    let handles: Vec<Handle> =
        marks.iter().map(|(element, text)| mark(&mut document, element, text).unwrap()).collect();
    assert_eq!(document.to_string(), markup(expected));
    assert_eq!(texts(&parse(expected)), old_texts);
    for (&handle, &(element, text)) in handles.iter().zip(marks) {
        if matches!(element, "w" | "pc") {
            assert_eq!(document.word(handle).unwrap().text(), text);
        }
    }
    for handle in handles {
        document.unmark(handle).unwrap();
    }
    assert_eq!(document.to_string(), markup(xml));
}

#[track_caller]
fn assert_refused(xml: &str, element: &str, text: &str, message: &str) {
    let mut document = parse(xml);
    let error = mark(&mut document, element, text).unwrap_err();
    assert!(error.message().contains(message), "{error}");
    assert_eq!(document.to_string(), markup(xml));
}

#[test]
fn each_character_of_the_running_text_is_in_one_passage() {
    let document = parse(
        "<TEI><teiHeader><p>No text.</p></teiHeader><text><body><div>
          <head>A   title</head>
          <p>Before<list><item>one</item><item>two</item></list>after<note>An aside.</note>wards «[a: 'x']».</p>
          <sp><speaker>Ann</speaker><l>First line<stage>sits</stage></l><l/></sp>
          <cit><quote>Said</quote><bibl>Source</bibl></cit>
          <fw>12</fw><interp>noun</interp>
        </div></body></text><standOff><listPerson><person><persName>Ann</persName></person></listPerson></standOff></TEI>"
            .replace('\'', "\"")
            .as_str(),
    );
    let expected =
        ["A title", "Before afterwards .", "one", "two", "An aside.", "Ann", "First line", "sits", "Said", "Source"];
    assert_eq!(texts(&document), expected);
}

#[test]
fn a_passage_has_the_reading_of_the_words() {
    let xml = r##"<text><charDecl><glyph xml:id="s"><desc>long s</desc></glyph></charDecl><p><choice>
        <sic>teh</sic> <corr>the</corr> </choice> <subst><del>old</del> <add>new</add></subst> col-
        <lb break="no"/> our one<lb/>two <app><lem>a</lem><rdg>b</rdg></app> <g ref="#s"/></p></text>"##;
    assert_eq!(texts(&parse(xml)), ["the new col-our one two a \u{FFFD}"]);
    let original = Options::new().reading(Reading::Original);
    assert_eq!(texts(&Document::parse_with(xml, &original).unwrap()), ["teh old col-our one two a \u{FFFD}"]);
}

#[test]
fn a_mark_takes_in_whole_elements_where_it_can() {
    assert_marks("<p><hi>T</hi>he end</p>", &[("w", "The")], "<p><w><hi>T</hi>he</w> end</p>");
    assert_marks("<p>col\n <lb break='no'/>our</p>", &[("w", "colour")], "<p><w>col\n <lb break='no'/>our</w></p>");
    let choice = "<choice><sic>teh</sic><corr>the</corr></choice>";
    assert_marks(&format!("<p>{choice}</p>"), &[("w", "the")], &format!("<p><w>{choice}</w></p>"));
    assert_marks(
        "<p><lb/>Yes<note>No</note>.<pb/></p>",
        &[("w", "Yes"), ("pc", "."), ("w", "No"), ("s", "Yes.")],
        "<p><lb/><s><w>Yes</w><note><w>No</w></note><pc>.</pc></s><pb/></p>",
    );
    assert_marks("<p>A <hi>b. </hi>C</p>", &[("s", "A b. ")], "<p><s>A <hi>b. </hi></s>C</p>");
}

#[test]
fn a_mark_goes_inside_what_it_cannot_or_should_not_hold() {
    assert_marks("<p><name>Ann</name></p>", &[("w", "Ann")], "<p><name><w>Ann</w></name></p>");
    assert_marks("<p><hi><name>Ann</name></hi></p>", &[("w", "Ann")], "<p><hi><name><w>Ann</w></name></hi></p>");
    assert_marks("<p><hi>a<stage>b</stage></hi></p>", &[("w", "a")], "<p><hi><w>a</w><stage>b</stage></hi></p>");
    assert_marks("<p><hi>!</hi></p>", &[("pc", "!")], "<p><hi><pc>!</pc></hi></p>");
    assert_marks("<p><hi>a </hi>b</p>", &[("w", "a")], "<p><hi><w>a</w> </hi>b</p>");
    assert_marks(
        "<p><choice><abbr>&amp;c</abbr><expan>et cetera</expan></choice></p>",
        &[("w", "cetera"), ("w", "et")],
        "<p><choice><abbr>&amp;c</abbr><expan><w>et</w> <w>cetera</w></expan></choice></p>",
    );
}

#[test]
fn the_order_of_marking_does_not_matter() {
    let marks = [("s", "Ann"), ("name", "Ann"), ("w", "Ann")];
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        assert_marks("<p>Ann</p>", &order.map(|index| marks[index]), "<p><s><name><w>Ann</w></name></s></p>");
    }
}

#[test]
fn a_mark_that_crosses_a_boundary_becomes_fragments() {
    assert_marks(
        "<p><hi>so bo</hi>l<name>d as</name></p>",
        &[("w", "bold")],
        r#"<p><hi>so <w part="I">bo</w></hi><w part="M">l</w><name><w part="F">d</w> as</name></p>"#,
    );
    assert_marks(
        "<p><hi>in New</hi> York</p>",
        &[("w", "New York")],
        r#"<p><hi>in <w part="I">New</w></hi><w part="F"> York</w></p>"#,
    );
    assert_marks(
        "<p>See <list><item>this</item></list> now.</p>",
        &[("s", "See now."), ("s", "this")],
        r#"<p><s part="I">See</s> <list><item><s>this</s></item></list> <s part="F">now.</s></p>"#,
    );
}

#[test]
fn fragments_of_an_element_without_part_point_at_each_other() {
    let xml = "<p><hi>Dear Ann</hi> Lee</p>";
    let mut document = parse(xml);
    mark(&mut document, "name", "Ann Lee").unwrap();
    let marked = document.to_string();
    let first = marked.split('"').nth(1).unwrap();
    let second = first.strip_suffix('1').unwrap().to_owned() + "2";
    let expected = format!(
        r##"<p><hi>Dear <name xml:id="{first}" next="#{second}">Ann</name></hi> <name xml:id="{second}" prev="#{first}">Lee</name></p>"##
    );
    assert_eq!(marked, expected);
    let mut reopened = parse(&marked);
    reopened.unmark(&second).unwrap();
    assert_eq!(reopened.to_string(), xml);
}

#[test]
fn references_comments_cdata_and_line_ends_stay() {
    assert_marks(
        "<!DOCTYPE p [<!ENTITY e 'é'><!ENTITY t '<hi>T</hi>'>]><p>&t;h&e; <!-- c -->R&amp;<?pi?>D\r\n&#x41;</p>",
        &[("w", "Thé"), ("w", "R&D"), ("w", "A")],
        "<!DOCTYPE p [<!ENTITY e 'é'><!ENTITY t '<hi>T</hi>'>]><p><w>&t;h&e;</w> <!-- c --><w>R&amp;<?pi?>D</w>\r\n<w>&#x41;</w></p>",
    );
    assert_marks("<p><![CDATA[a<b]]></p>", &[("w", "a<b")], "<p><w><![CDATA[a<b]]></w></p>");
    assert_marks(
        "<p><![CDATA[a\r\n<b]]></p>",
        &[("w", "a"), ("pc", "<"), ("w", "b")],
        "<p><w><![CDATA[a]]></w><![CDATA[\r\n]]><pc><![CDATA[<]]></pc><w><![CDATA[b]]></w></p>",
    );
}

#[test]
fn a_mark_takes_the_prefix_and_the_scope_of_its_place() {
    let start = r#"<t:p xmlns:t="http://www.tei-c.org/ns/1.0" xmlns:x="urn:x">"#;
    let mut document = parse(&format!("{start}a <x:y>b</x:y></t:p>"));
    let word = mark(&mut document, "w", "a").unwrap();
    mark(&mut document, "w", "b").unwrap();
    document.set_attribute(word, "x:n", Some("1")).unwrap();
    assert_eq!(document.to_string(), format!(r#"{start}<t:w x:n="1">a</t:w> <x:y><t:w>b</t:w></x:y></t:p>"#));
}

#[test]
fn a_range_must_be_one_of_the_text() {
    let mut document = parse("<p>é a</p>");
    let passage = document.passages().next().unwrap().handle();
    let backwards = std::ops::Range { start: 3, end: 2 };
    let cases = [(0..0, "no text"), (2..3, "no text"), (0..1, "inside a character"), (3..5, "past its 4 bytes")];
    for (range, message) in cases.into_iter().chain([(backwards, "ends before")]) {
        let error = document.mark(passage, "w", range).unwrap_err();
        assert!(error.message().contains(message) && error.line() == 1, "{error}");
    }
    let word = document.mark(passage, "w", 0..2).unwrap();
    assert!(document.mark(word, "m", 0..2).unwrap_err().message().contains("expected a passage"));
}

#[test]
fn what_would_spoil_the_text_or_the_markup_is_refused() {
    for element in ["p", "note", "del", "choice", "lb", "expan", "word", "a b", ""] {
        assert_refused("<p>a</p>", element, "a", "expected a phrase element");
    }
    assert_refused("<!DOCTYPE p [<!ENTITY e 'ab'>]><p>&e;</p>", "w", "a", "inside the text of one reference");
    assert_refused("<!DOCTYPE p [<!ENTITY e '<name>a</name>'>]><p>&e;</p>", "w", "a", "an entity brings `name`");
    assert_refused("<!DOCTYPE p [<!ENTITY e '<note>a</note>'>]><p>&e;</p>", "w", "a", "comes from an entity");
    assert_refused("<p><w>ab</w>c</p>", "w", "bc", "overlaps a word");
    assert_refused("<p><w>ab</w></p>", "w", "ab", "overlaps a word");
    assert_refused("<p><w>ab</w>c</p>", "name", "bc", "overlaps a word in part");
    assert_refused("<p><w part='I'>a</w><w part='F'>b</w></p>", "name", "a", "overlaps a word in part");
    assert_refused("<p><choice><sic><w>a</w></sic><corr>b</corr></choice></p>", "w", "b", "overlaps a word");
    assert_refused("<p><s>a b</s> c</p>", "s", "b c", "overlaps a sentence");
    assert_refused("<p>a<hi><stage> </stage></hi>b</p>", "w", "a b", "runs across a block");
    assert_refused("<p>a<lb/>b</p>", "w", "a b", "lacks `break=\"no\"`");
    assert_refused("<p><hi>a b</hi>\nc</p>", "w", "b c", "at a line break");
    assert_refused("<p><idno>12</idno></p>", "w", "12", "does not allow that in `idno`");
    assert_refused("<p><formula><mi xmlns='urn:m'>x</mi></formula></p>", "w", "x", "another namespace");
}

#[test]
fn a_word_that_the_options_name_is_kept_whole_too() {
    let mut document = Document::parse_with("<p>a b</p>", &Options::new().element("seg")).unwrap();
    let word = mark(&mut document, "seg", "a b").unwrap();
    assert_eq!(document.word(word).unwrap().text(), "a b");
    assert!(mark(&mut document, "seg", "a").unwrap_err().message().contains("overlaps a word"));
}

#[test]
fn morphemes_go_into_a_word() {
    assert_marks("<p>cats</p>", &[("w", "cats"), ("m", "s"), ("m", "cat")], "<p><w><m>cat</m><m>s</m></w></p>");
}

#[test]
fn a_structure_stays_with_the_element_that_it_describes() {
    assert_marks(
        "<s>a «[n: 1]»b</s>",
        &[("seg", "a b")],
        r#"<s><seg part="I">a</seg> «[n: 1]»<seg part="F">b</seg></s>"#,
    );
}

#[test]
fn marks_take_every_other_edit() {
    let mut document = parse("<TEI><text><body><p>Herons\n  <hi xml:id='h'>wai</hi>t</p></body></text></TEI>");
    document.set_attribute("h", "rend", Some("b")).unwrap();
    let first = mark(&mut document, "w", "Herons").unwrap();
    let added = document.add_sentence(["Ann", "Lee", "R&D"]).unwrap();
    let second = mark(&mut document, "w", "wait").unwrap();
    let name = mark(&mut document, "name", "Ann Lee").unwrap();
    mark(&mut document, "m", "&D").unwrap();
    document.annotate(first, &v("[n: pl]")).unwrap();
    document.annotate(added[2], &v("[n: sg]")).unwrap();
    let held = document.add_to(second, &v("[t: now]")).unwrap();
    document.replace(held, &v("[t: past]")).unwrap();
    document.set_attribute(name, "xml:id", Some("ann")).unwrap();
    document.add_sentence(["End"]).unwrap();

    let expected = ["Herons:[n: pl]", "wait:[t: past]", "Ann", "Lee", "R&D:[n: sg]", "End"];
    let saved = document.to_string();
    assert_eq!([shown_words(&document), shown_words(&parse(&saved))], [expected, expected]);
    assert!(saved.contains("</w>\n  <w><hi xml:id='h' rend=\"b\">wai</hi>t<fs>"), "{saved}");
    assert!(saved.contains(r#" <name xml:id="ann"><w>Ann</w> <w>Lee</w></name> "#) && saved.contains("R<m>&amp;D</m>"));

    document.unmark(second).unwrap();
    document.unmark(added[0]).unwrap();
    document.unmark(added[1]).unwrap();
    mark(&mut document, "w", "Ann Lee").unwrap();
    assert_eq!(shown_words(&document), ["Herons:[n: pl]", "Ann Lee", "R&D:[n: sg]", "End"]);
    assert!(document.get::<Value>(held).is_err());
}

#[test]
fn words_of_the_file_can_be_split_and_joined() {
    let mut document = parse(
        "<s>\n <w xml:id='a' n='>'>cannot«[p: v]»</w> <w xml:id='b'>New</w>\n <w xml:id='c'>York</w><pc xml:id='d'/></s>",
    );
    for id in ["a", "b", "c", "d"] {
        document.unmark(id).unwrap();
    }
    for text in ["not", "can", "New York"] {
        mark(&mut document, "w", text).unwrap();
    }
    assert_eq!(document.to_string(), "<s>\n <w>can</w><w>not</w> <w>New\n York</w></s>");
    assert!(document.word("a").is_err());
}

#[test]
fn a_word_of_another_reading_can_make_way() {
    let mut document = parse("<p><choice><sic><w xml:id='x'>teh</w></sic><corr>the<note>So</note></corr></choice></p>");
    for text in ["the", "So"] {
        assert!(mark(&mut document, "w", text).unwrap_err().message().contains("overlaps a word"));
    }
    document.unmark("x").unwrap();
    mark(&mut document, "w", "the").unwrap();
    assert_eq!(shown_words(&document), ["the"]);
}

#[test]
fn unmarking_a_fragment_of_the_file_takes_them_all() {
    let mut document = parse(
        "<lg><l><w part='I'>a</w><note><w part='I'>x</w><w part='F'>y</w></note></l>\
         <l><w part='M' xml:id='m'>b</w><w part='F'>c</w><w part='I'>d</w></l></lg>",
    );
    document.unmark("m").unwrap();
    assert_eq!(
        document.to_string(),
        "<lg><l>a<note><w part='I'>x</w><w part='F'>y</w></note></l><l>bc<w part='I'>d</w></l></lg>"
    );
}

#[test]
fn unmarking_is_refused_where_it_would_break_something() {
    let cases = [
        ("<div><p xml:id='x'>a</p></div>", "only phrase elements"),
        ("<p><w xml:id='x'>a</w><ptr target='#x'/></p>", "would drop the id `x`"),
        ("<p><w xml:id='x'>a«y = [n: 1]»</w><w ana='#y'>b</w></p>", "would drop the id `y`"),
        ("<p><choice><seg xml:id='x'>a</seg><seg>b</seg></choice></p>", "no bare text"),
        ("<p><del><name xml:id='x'>a</name></del></p>", "no part of the running text"),
        ("<s><seg xml:id='x'><stage>a</stage></seg></s>", "does not allow `stage` in `s`"),
        ("<p><seg xml:id='x' xmlns:y='urn:y'><y:z/></seg></p>", "depend on its `xmlns:y`"),
        ("<p><w xml:id='x'>]]</w>></p>", "`]]>`"),
        ("<p xmlns:y='urn:y'><w xml:id='x'><y:form>a</y:form><y:tag>N</y:tag></w></p>", "tiers"),
    ];
    for (xml, message) in cases {
        let mut document = parse(xml);
        let error = document.unmark("x").unwrap_err();
        assert!(error.message().contains(message), "{xml}: {error}");
        assert_eq!(document.to_string(), markup(xml));
    }
}

#[test]
fn the_handle_of_a_removed_mark_names_no_later_one() {
    let mut document = parse("<p>cannot</p>");
    let old = mark(&mut document, "w", "cannot").unwrap();
    document.set_attribute(old, "xml:id", Some("w1")).unwrap();
    document.unmark(old).unwrap();
    let new = mark(&mut document, "w", "can").unwrap();
    assert!(document.word(old).is_err() && document.unmark(old).is_err() && document.annotate(old, &v("[]")).is_err());
    document.set_attribute(new, "xml:id", Some("w1")).unwrap();
    assert_eq!(document.word("w1").unwrap().handle(), new);
}

#[test]
fn hundreds_of_marks_can_start_at_one_place() {
    let mut document = parse(&format!("<p>{}</p>", "a".repeat(400)));
    let passage = document.passages().next().unwrap().handle();
    for length in (1..=200).rev().chain(201..=400) {
        document.mark(passage, "seg", 0..length).unwrap();
    }
    assert_eq!(document.to_string(), format!("<p>{}{}</p>", "<seg>".repeat(400), "a</seg>".repeat(400)));
}

#[test]
fn a_handle_has_a_text_and_belongs_to_its_document() {
    let xml = "<p><w>one</w> two«[n: 1]»</p>";
    let mut document = parse(xml);
    let written = document.words().next().unwrap().handle();
    let marked = mark(&mut document, "w", "two").unwrap();
    for handle in [written, marked] {
        assert_eq!(handle.to_string().parse::<Handle>().unwrap(), handle);
        assert!(document.clone().word(handle).is_ok());
    }
    assert_eq!(parse(xml).word(written).unwrap().text(), "one");
    assert!(parse(xml).word(marked).is_err());

    let mut other = parse(&xml.replace("one", "uno"));
    let structure = document.handles().next().unwrap();
    let passage = document.passages().next().unwrap().handle();
    let errors = [
        other.word(written).map(drop),
        other.get::<Value>(structure).map(drop),
        other.annotate(written, &v("[]")),
        other.remove(structure),
        other.unmark(written),
        other.mark(passage, "w", 4..7).map(drop),
    ];
    for error in errors {
        assert!(error.unwrap_err().message().contains("another document"));
    }

    let slip = written.to_string().replacen("-0-", "-1-", 1);
    for text in ["", "w1", "h", "h1-2-3-4-5-6", &slip] {
        assert!(text.parse::<Handle>().unwrap_err().message().starts_with("expected the text of a handle"));
    }
}

#[test]
fn word_gives_only_words() {
    let document = parse("<s xml:id='s'><w xml:id='w'>a</w><del><w xml:id='gone'>b</w></del></s>");
    assert_eq!(document.word("#w").unwrap().sentence(), Some("s"));
    for id in ["s", "gone"] {
        assert!(document.word(id).unwrap_err().message().starts_with("expected a word"));
    }
    assert!(document.word("none").is_err());
    assert_eq!(parse("<s><w id='plain'>a</w></s>").word("plain").unwrap().text(), "a");
}

#[test]
fn an_id_that_was_taken_away_names_nothing() {
    let mut document = parse("<p xml:id='p'><w xml:id='w'>a</w> b</p>");
    for id in ["p", "w"] {
        document.set_attribute(id, "xml:id", None).unwrap();
    }
    assert!(document.word("w").is_err() && document.unmark("w").is_err() && document.mark("p", "w", 2..3).is_err());
}

#[test]
fn after_an_edit_a_word_still_has_what_lies_elsewhere() {
    let bodies = [
        "<w xml:id='x'>a</w><link target='#x #tag'/>",
        "<w xml:id='x'>a</w><span target='#x' ana='#tag'/>",
        "<w xml:id='x'>a</w><span from='#x' to='#x' type='gloss'>one</span>",
        "<seg xml:id='t'><w xml:id='x'>a</w></seg><span target='#string-range(t,0,1)' type='gloss'>one</span>",
        "<w xml:id='x' corresp='#t'/><seg xml:id='t'>a</seg>",
        "<w xml:id='x' next='#y'>a</w><w xml:id='y'>b</w>",
        "<w xml:id='x'>a</w><w prev='#x'>b</w>",
        "<l><w xml:id='x' part='I'>a</w></l><l><w part='F'>b</w></l>",
        "<w xml:id='x' part='I'>a</w><w>b</w><w part='F'>c</w>",
        "<s xml:id='s' part='I'><w>a</w></s><s part='F'><w xml:id='x'>b</w></s>",
        "<s xml:id='s' next='#t'><w>a</w></s><s xml:id='t'><w xml:id='x'>b</w></s>",
        "<w n='token'><w>a</w><w xml:id='x'>b</w></w>",
        "<w xml:id='x' xmlns:y='urn:y'><y:form>a</y:form><y:gloss>one</y:gloss></w>",
        "<s><w xml:id='h'>a</w><w xml:id='x'>b</w><linkGrp targFunc='head argument'><link target='#h #x' type='d'/></linkGrp></s>",
    ];
    let summary = |word: tei_fs::corpus::Word<'_>| {
        let analyses: Vec<_> = word.structures::<Value>().map(Result::unwrap).collect();
        let token = word.token().map(|token| token.text().to_owned());
        let attributes: Vec<_> = word.attributes().collect();
        format!(
            "{} {analyses:?} {attributes:?} {:?} {token:?} {:?}",
            word.text(),
            word.sentence(),
            word.get("dep.head")
        )
    };
    for body in bodies {
        let mut document = parse(&format!("<text xml:id='root'><p>{body}</p><fvLib>«tag = [n: 1]»</fvLib></text>"));
        let expected = summary(document.words().find(|word| word.id() == Some("x")).unwrap());
        document.set_attribute("root", "n", Some("1")).unwrap();
        assert_eq!(summary(document.word("x").unwrap()), expected, "{body}");
    }
}

#[test]
fn each_passage_of_a_corpus_is_in_one_of_its_documents() {
    let root = "<teiCorpus xmlns:xi='http://www.w3.org/2001/XInclude'><TEI><text><p>a</p></text></TEI>\
        <xi:include href='part.xml'><xi:fallback><p>no</p></xi:fallback></xi:include>\
        <TEI><text><p>c</p></text></TEI></teiCorpus>";
    let folder = folder(&[("root.xml", root), ("part.xml", "<TEI><text><p>b</p></text></TEI>")]);
    let corpus = tei_fs::corpus::Corpus::open([folder.path().join("root.xml")]).unwrap();
    let by_document: Vec<_> = corpus.documents().map(|document| texts(&document.unwrap())).collect();
    assert_eq!(by_document, [["a"], ["b"], ["c"]]);

    for (document, text) in corpus.documents().zip(["a", "b", "c"]) {
        let mut document = document.unwrap();
        let word = mark(&mut document, "w", text).unwrap();
        assert_eq!(document.word(word).unwrap().text(), text);
        document.save().unwrap();
    }
    let saved = std::fs::read_to_string(folder.path().join("root.xml")).unwrap();
    assert_eq!(saved, root.replace(">a<", "><w>a</w><").replace(">c<", "><w>c</w><"));
}

#[test]
fn a_word_takes_in_an_initial_letter() {
    let mut document = Document::parse("<p><c>I</c>n time</p>").unwrap();
    let passage = document.passages().next().unwrap().handle();
    let word = document.mark(passage, "w", 0..2).unwrap();
    assert_eq!(document.word(word).unwrap().text(), "In");
    assert_eq!(document.to_string(), "<p><w><c>I</c>n</w> time</p>");
    assert_refused("<p><c>In</c> time</p>", "w", "n", "overlaps a word");
}

#[test]
fn annotating_a_word_reaches_its_later_fragments_and_no_other_word() {
    let xml = "<p><w part='I' ana='#n'>a</w><w part='F' ana='#n'>b</w> \
        <w part='I' ana='#n'>c</w> <w>d</w> <w part='F' ana='#n'>e</w><fs xml:id='n' type='noun'/></p>";
    let mut document = Document::parse(xml).unwrap();
    let words: Vec<_> = document.words().map(|word| word.handle()).collect();
    for word in &words[..2] {
        document.annotate_all(*word, Vec::<tei_fs::Value>::new()).unwrap();
    }
    let left: Vec<_> = document.words().map(|word| format!("{}{}", word.text(), word.analyses().len())).collect();
    assert_eq!(left, ["ab0", "c0", "d0", "e1"]);
}
