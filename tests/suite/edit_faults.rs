//! Edits that once changed other words, spoiled a valid text or lost something.
//!
//! `edit_laws.rs` tries the same laws on random documents. These cases pin the right markup.

use tei_fs::corpus::Corpus;
use tei_fs::{Document, FeatureStructure, Fs, Fsd, Options, Validator, Value};

use crate::support::{folder, fsd, markup, shown_words, v};

const NAMESPACES: &str = "xmlns='http://www.tei-c.org/ns/1.0' xmlns:xi='http://www.w3.org/2001/XInclude'";

fn text(body: &str) -> String {
    format!("<TEI {NAMESPACES}><teiHeader><fileDesc/></teiHeader><text><body>{body}</body></text></TEI>")
}

fn corpus(content: &str) -> String {
    format!("<teiCorpus {NAMESPACES}><teiHeader><fileDesc/></teiHeader>{content}</teiCorpus>")
}

fn parsed(xml: &str) -> Document {
    Document::parse(&markup(xml)).unwrap()
}

fn with_id(id: &str, notation: &str) -> Value {
    let mut value = v(notation);
    value.set_attribute("xml:id", Some(id));
    value
}

fn ana(document: &Document) -> Vec<String> {
    document.words().map(|word| word.attribute("ana").unwrap_or_default().to_owned()).collect()
}

/// What lies between the tags of the first element with this name, with single quotes.
fn content(document: &Document, name: &str) -> String {
    let xml = document.to_string().replace('"', "'");
    xml[xml.find(&format!("<{name}>")).unwrap() + name.len() + 2..xml.rfind(&format!("</{name}>")).unwrap()].to_owned()
}

#[track_caller]
fn assert_refused<T>(document: &mut Document, reason: &str, edit: impl FnOnce(&mut Document) -> tei_fs::Result<T>) {
    let before = document.to_string();
    let error = edit(document).err().expect("the edit is refused");
    assert!(error.message().contains(reason), "{error}");
    assert_eq!(document.to_string(), before);
}

fn annotate_every_word(document: &mut Document, tag: &str) {
    for word in document.words().map(|word| word.handle()).collect::<Vec<_>>() {
        document.annotate(word, &v(tag)).unwrap();
    }
}

#[test]
fn no_id_hides_that_of_a_library() {
    let words = "<p xml:id='p'><w xml:id='a' ana='#N'>a</w> <w xml:id='b' ana='#N'>b</w> <w xml:id='c'>c«[]»</w></p>";
    let folder = folder(&[("a.xml", &text(words)), ("tags.xml", "<fvLib>«N = [num: sg]»</fvLib>")]);
    let options = Options::new().library(folder.path().join("tags.xml"));
    let mut document = Document::open_with(folder.path().join("a.xml"), &options).unwrap();
    let singular: Value = document.words().nth(1).unwrap().structure().unwrap();
    let mut plural = singular.clone();
    plural.set(["num"], v("pl")).unwrap();
    let held = document.handles().next().unwrap();

    assert_refused(&mut document, "hide", |document| document.add(&plural));
    assert_refused(&mut document, "hide", |document| document.add_to("p", &plural));
    assert_refused(&mut document, "hide", |document| document.replace(held, &plural));
    assert_refused(&mut document, "hide", |document| document.set_attribute("c", "xml:id", Some("N")));
    document.annotate("b", &plural).unwrap();
    document.annotate("c", &plural).unwrap();
    document.add(&singular).unwrap();
    assert_eq!(shown_words(&document), ["a:[num: sg]", "b:[num: pl]", "c:[num: pl]"]);
}

#[test]
fn only_an_id_given_on_purpose_answers_a_pointer_that_dangled() {
    for waiting in ["ana='#noun'", "ana='noun'", "msd='noun'"] {
        let mut document = parsed(&text(&format!("<p><w {waiting}>a</w> <w xml:id='b'>b</w></p>")));
        let before = shown_words(&document).remove(0);
        document.annotate("b", &v("noun[plural: -]")).unwrap();
        document.annotate("b", &with_id("noun", "verb[]")).unwrap();
        assert_refused(&mut document, "would change", |document| document.set_attribute("b", "xml:id", Some("noun")));
        assert_refused(&mut document, "would change", |document| document.add_to("b", &with_id("noun", "[]")));
        let held = document.add_to("b", &v("[]")).unwrap();
        assert_refused(&mut document, "would change", |document| document.replace(held, &with_id("noun", "[]")));
        assert_eq!(shown_words(&document), [before, "b:verb[]:[]".into()]);

        document.add(&with_id("noun", "noun[]")).unwrap();
        assert_eq!(shown_words(&document)[0], "a:noun[]");
    }
}

#[test]
fn a_held_structure_that_others_use_is_not_annotated_away() {
    for user in ["<w ana='#held'>b</w>", "<w>b<fs><f name='head' fVal='#held'/></fs></w>"] {
        let mut document = parsed(&text(&format!("<p><w xml:id='a'>a«held = [n: 1]»</w> {user}</p>")));
        assert_refused(&mut document, "would change too", |document| document.annotate("a", &v("[n: 2]")));
        assert_refused(&mut document, "would drop", |document| document.annotate_all("a", Vec::<Value>::new()));
        document.annotate("a", &v("[n: 1]")).unwrap();
    }
}

#[test]
fn an_id_that_an_included_file_points_at_is_not_dropped() {
    let library = "<standOff><fvLib>«N = [num: sg]» «V = []»</fvLib></standOff>";
    let folder = folder(&[
        ("root.xml", &corpus(&format!("{library}{}<xi:include href='part.xml'/>", text("<xi:include href='p.xml'/>")))),
        ("part.xml", &text("<p><w ana='#N'>a</w></p>")),
        ("p.xml", "<p><w ana='#V'>b</w></p>"),
    ]);
    let mut root = Document::open(folder.path().join("root.xml")).unwrap();
    for id in ["N", "V"] {
        assert_refused(&mut root, "would drop", |root| root.set_attribute(id, "xml:id", Some("other")));
    }
}

#[test]
fn a_sentence_goes_where_the_text_ends_and_tei_allows_it() {
    for (body, expected) in [
        ("<div><u>a</u></div>", "<div><u>a</u><p>§</p></div>"),
        ("<p>a</p><trailer/>", "<p>a§</p><trailer/>"),
        ("<lg/><pb/><trailer/><pb/><closer/>", "<lg/><pb/><p>§</p><trailer/><pb/><closer/>"),
        ("<div><p/></div><div><lg/></div><trailer/>", "<div><p/></div><div><lg/><p>§</p></div><trailer/>"),
        ("<p/><sp><p/></sp>", "<p/><sp><p/></sp><p>§</p>"),
        ("<div1><div2><dateline/></div2></div1>", "<div1><div2><dateline/><p>§</p></div2></div1>"),
        ("<div/><divGen/>", "<div><p>§</p></div><divGen/>"),
        ("<div><head/><divGen/><byline/></div>", "<div><head/><p>§</p><divGen/><byline/></div>"),
        ("<floatingText><body><p/></body></floatingText>", "<floatingText><body><p/></body></floatingText><p>§</p>"),
        ("<xi:include href='div.xml'/><trailer/>", "<xi:include href='div.xml'/><div1><p>§</p></div1><trailer/>"),
    ] {
        let folder = folder(&[("a.xml", &text(body)), ("div.xml", "<div1><p/></div1>")]);
        let mut document = Document::open(folder.path().join("a.xml")).unwrap();
        document.add_sentence(["x"]).unwrap();
        let last = document.add_sentence(["y"]).unwrap()[0];
        assert_eq!(content(&document, "body"), expected.replace('§', "<s> <w>x</w></s><s> <w>y</w></s>"));
        document.add_to(last, &v("t[]")).unwrap();
        assert_eq!(shown_words(&document), ["x", "y:t[]"]);
    }
}

#[test]
fn a_declaration_leaves_no_empty_element_behind() {
    let declaration = "<fsdDecl><fsDecl type='old'/></fsdDecl>";
    let declaring = |header: &str, rest: &str| format!("<TEI><teiHeader><fileDesc/>{header}</teiHeader>{rest}</TEI>");
    let texts = [
        declaring(&format!("<encodingDesc>{declaration}</encodingDesc>"), ""),
        declaring(&format!("<encodingDesc><p/>{declaration}</encodingDesc>"), ""),
        declaring("", declaration),
    ];
    let mut document = parsed(&corpus(&texts.concat()));
    let new = "<fsDecl type='new'><fDecl name='f'><vRange><string/></vRange></fDecl></fsDecl>";
    document.set_fsd(&fsd(new)).unwrap();
    let expected = [
        format!("<teiHeader><fileDesc/><encodingDesc><fsdDecl>{new}</fsdDecl></encodingDesc></teiHeader>"),
        declaring("", ""),
        declaring("<encodingDesc><p/></encodingDesc>", ""),
        declaring("", "<fsdDecl><fvLib/></fsdDecl>"),
    ];
    let xml = document.to_string().replace('"', "'").replace("<fvLib></fvLib>", "<fvLib/>");
    assert_eq!(xml, format!("<teiCorpus {NAMESPACES}>{}</teiCorpus>", expected.concat()));

    let original = text("<p/>");
    let mut document = parsed(&original);
    document.set_fsd(&document.fsd().unwrap()).unwrap();
    assert_eq!(document.to_string(), original);
}

#[test]
fn what_an_edit_cannot_reach_can_be_edited_as_its_error_says() {
    let header = "<teiHeader><fileDesc/><encodingDesc><xi:include href='fsd.xml'/></encodingDesc></teiHeader>";
    let body = "<xi:include href='one.xml'/><xi:include href='two.xml'/>";
    let division = format!("<div {NAMESPACES}><p><w>a</w></p></div>");
    let folder = folder(&[
        ("a.xml", &format!("<TEI {NAMESPACES}>{header}<text><body>{body}</body></text></TEI>")),
        ("fsd.xml", "<fsdDecl><fsDecl type='old'/></fsdDecl>"),
        ("one.xml", &division),
        ("two.xml", &division),
    ]);
    let whole = || Corpus::open([folder.path().join("a.xml")]).unwrap().documents().next().unwrap().unwrap();
    let mut document = whole();
    let word = document.words().next().unwrap().handle();
    let new: Fsd = fsd("<fsDecl type='t'/>");
    assert_refused(&mut document, "one.xml`: open that", |document| document.annotate(word, &v("t[]")));
    assert_refused(&mut document, "fsd.xml`: call `set_fsd`", |document| document.set_fsd(&new));

    let mut declaration = Document::open(folder.path().join("fsd.xml")).unwrap();
    declaration.set_fsd(&new).and_then(|()| declaration.save()).unwrap();
    for name in ["one.xml", "two.xml"] {
        let mut fragment = Document::open(folder.path().join(name)).unwrap();
        annotate_every_word(&mut fragment, "t[]");
        fragment.save().unwrap();
    }
    let document = whole();
    assert_eq!(shown_words(&document), ["a:t[]", "a:t[]"]);
    assert_eq!(document.fsd().unwrap().type_names().collect::<Vec<_>>(), ["t"]);
    assert_ne!(ana(&document)[0], ana(&document)[1]);
}

#[test]
fn a_structure_is_neither_added_nor_removed_where_tei_forbids_it() {
    let alternation = |members: &str| format!("<fs xml:id='s'><f name='f'>{members}</f></fs>");
    let xml = text(&format!(
        "<p><pc xml:id='pc'>.</pc>{}<fs><f xml:id='f' name='f'><vNot>«not = []»</vNot></f></fs></p>",
        alternation("<vAlt><fs xml:id='a'/><fs xml:id='b'/></vAlt>")
    ));
    let mut document = parsed(&xml.replace("</TEI>", "<standOff>«x = []»«y = []»</standOff></TEI>"));
    assert_refused(&mut document, "TEI allows no structure", |document| document.add_to("pc", &v("[]")));
    assert_refused(&mut document, "would lack a value", |document| document.remove("not"));
    assert_refused(&mut document, "TEI requires", |document| document.set_attribute("f", "name", None));
    for id in ["a", "x", "y"] {
        document.remove(id).unwrap();
    }
    assert!(document.to_string().contains(&alternation("<fs xml:id='b'/>")));
    assert_eq!(content(&document, "standOff"), "<fvLib></fvLib>");
}

#[test]
fn a_new_entry_goes_under_the_header_of_its_word() {
    let declaring = |symbol: &str| {
        let declared = format!("<fsDecl type='t'><fDecl name='f'><vRange>«{symbol}»</vRange></fDecl></fsDecl>");
        let header = format!("<fileDesc/><encodingDesc><fsdDecl>{declared}</fsdDecl></encodingDesc>");
        text(&format!("<p><w xml:id='{symbol}'>w</w></p>")).replace("<fileDesc/>", &header)
    };
    let own_text = "<text><body><p><w xml:id='c'>w</w></p></body></text>";
    let mut document = parsed(&corpus(&format!("{own_text}{}{}", declaring("a"), declaring("b"))));
    for (word, tag) in [("a", "t[f: a]"), ("b", "t[f: b]"), ("c", "t[]")] {
        document.annotate(word, &v(tag)).unwrap();
    }
    let saved = Document::parse(&document.to_string()).unwrap();
    assert_eq!(saved.check(&Validator::new(), |error| panic!("{error}")).unwrap().structures(), 3);
    assert!(saved.to_string().contains("</standOff><TEI "), "{saved}");
}

fn documents_of(root: &std::path::Path) -> Vec<Document> {
    Corpus::open([root]).unwrap().documents().map(Result::unwrap).collect()
}

fn corpus_warnings(root: &std::path::Path) -> Vec<String> {
    documents_of(root).iter().flat_map(Document::warnings).map(|warning| warning.message().to_owned()).collect()
}

#[test]
fn parts_get_ids_of_their_own_and_share_the_entries_of_the_root() {
    let part = text("<p><w>a</w> <w>b</w></p>");
    let includes = "<xi:include href='a/t.xml'/><xi:include href='b/t.xml'/>";
    let root = corpus(&format!("<standOff><fvLib>«V = verb[]»</fvLib></standOff>{includes}"));
    let folder = folder(&[("root.xml", &root), ("a/t.xml", &part), ("b/t.xml", &part)]);
    let root = folder.path().join("root.xml");
    let mut parts = documents_of(&root).split_off(1);
    for (index, part) in parts.iter_mut().enumerate() {
        let words: Vec<_> = part.words().map(|word| word.handle()).collect();
        part.annotate(words[0], &with_id("brought", "noun[num: pl]")).unwrap();
        part.annotate(words[1], &v("verb[]")).unwrap();
        assert_eq!(part.set_attribute(words[0], "xml:id", Some("w1")).is_ok(), index == 0);
        assert!(ana(part)[0].starts_with("#noun.pl-") && ana(part)[1] == "#V");
    }
    parts.iter().try_for_each(Document::save).unwrap();
    assert_ne!(ana(&parts[0])[0], ana(&parts[1])[0]);
    assert_eq!(corpus_warnings(&root), [""; 0]);
}

#[test]
fn check_warns_of_an_id_that_two_parts_share() {
    let part = text("<p xml:id='same'/>");
    let folder = folder(&[
        ("root.xml", &corpus("<xi:include href='one.xml'/><xi:include href='inner.xml'/>")),
        ("inner.xml", &corpus("<xi:include href='two.xml'/>")),
        ("one.xml", &part),
        ("two.xml", &part),
    ]);
    let root = folder.path().join("root.xml");
    let [warning] = <[String; 1]>::try_from(corpus_warnings(&root)).unwrap();
    assert!(warning.contains("`same` is also used in") && warning.contains("one.xml"), "{warning}");
    // The later part is blamed, in whatever order they are checked.
    let blamed = documents_of(&root).iter().rev().map(|document| document.warnings().len()).collect::<Vec<_>>();
    assert_eq!(blamed, [1, 0, 0, 0]);
}

#[test]
fn the_stretches_of_one_file_save_their_edits_together() {
    let word = text("<p><w>a</w></p>");
    let root = corpus(&format!("{word}<xi:include href='part.xml'/>{word}"));
    let folder = folder(&[("root.xml", &root), ("part.xml", &word), ("copy/keep", "")]);
    let root = folder.path().join("root.xml");
    let mut documents = documents_of(&root);
    for round in ["first[]", "second[]"] {
        for document in &mut documents {
            document.set_fsd(&fsd("<fsDecl type='first'/><fsDecl type='second'/>")).unwrap();
            annotate_every_word(document, round);
            document.save().unwrap();
            document.save_as(folder.path().join("copy").join(document.file().unwrap().file_name().unwrap())).unwrap();
        }
    }
    for root in [root.clone(), folder.path().join("copy/root.xml")] {
        assert_eq!(documents_of(&root).iter().flat_map(shown_words).collect::<Vec<_>>(), ["a:second[]"; 3]);
        assert_eq!(corpus_warnings(&root), [""; 0]);
    }

    let saved = std::fs::read(&root).unwrap();
    documents[2].set_fsd(&fsd("<fsDecl type='other'/>")).unwrap();
    assert!(documents[2].save().unwrap_err().message().contains("a different edit"));
    assert_eq!(std::fs::read(&root).unwrap(), saved);
}

#[test]
fn an_entry_with_more_attributes_is_reused_by_the_pointer_that_the_file_would_write() {
    let tags = "<fvLib><fs xml:id='N' xml:lang='en' type='noun'/></fvLib>";
    let prefix =
        |target: &str| format!("<prefixDef ident='tag' matchPattern='(.+)' replacementPattern='{target}#$1'/>");
    for (header, prefix_of_library, expected) in [
        (String::new(), Some(""), "tags.xml#N"),
        (String::new(), Some("tag"), "tags.xml#N"),
        (prefix(""), Some(""), "tags.xml#N"),
        (prefix("https://example.org/tags.xml"), Some(""), "tag:N"),
        (prefix("https://example.org/other.xml"), Some("tag"), "tag:N"),
        (prefix("tags.xml"), None, "tag:N"),
    ] {
        let xml = text("<p><w xml:id='a'>a</w> <w xml:id='b'>b</w></p>").replace("<fileDesc/>", &header);
        let folder = folder(&[("a.xml", &xml), ("tags.xml", tags)]);
        let library = folder.path().join("tags.xml");
        let options = match prefix_of_library {
            None => Options::new(),
            Some("") => Options::new().library(library),
            Some(prefix) => Options::new().library_for(prefix, library),
        };
        let mut document = Document::open_with(folder.path().join("a.xml"), &options).unwrap();
        let mut slovene = v("noun[]");
        slovene.set_attribute("xml:lang", Some("sl"));
        document.annotate("a", &v("noun[]")).unwrap();
        document.annotate("b", &slovene).unwrap();
        assert_eq!(ana(&document), [expected, "#noun"], "{header}");
    }
}

#[test]
fn an_entry_that_means_more_than_it_reads_as_is_not_reused() {
    let entry = "<fs xml:id='N' type='noun' feats='https://example.org/features.xml#plural'/>";
    let mut document = parsed(&text(&format!("<p><w xml:id='a'>a</w></p><fvLib>{entry}</fvLib>")));
    document.annotate("a", &v("noun[]")).unwrap();
    assert_eq!(ana(&document), ["#noun"]);
}

#[test]
fn a_tag_of_a_published_library_is_pointed_at_as_the_other_words_do() {
    let words = "<p><w ana='../tags/all.xml#N'>a</w> <w xml:id='b'>b</w></p>";
    let folder = folder(&[("texts/a.xml", &text(words)), ("tags/all.xml", "<fvLib>«N = n[]»«V = v[]»</fvLib>")]);
    let options = Options::new().root(folder.path());
    let mut document = Document::open_with(folder.path().join("texts/a.xml"), &options).unwrap();
    document.annotate("b", &v("v[]")).unwrap();
    assert_eq!(ana(&document), ["../tags/all.xml#N", "../tags/all.xml#V"]);
}

#[test]
fn annotating_repairs_a_word_whose_structure_is_faulty() {
    for faulty in [
        "<fs xml:id='bad'><f name='f'><binary value='maybe'/></f></fs>",
        "<fs xml:id='bad' feats='#gone'/>",
        "<fs xml:id='bad' copyOf='#bad'/>",
        "«bad = a[]»«bad = b[]»",
    ] {
        let word = "<w xml:id='w' ana='#bad #theme' select='#bad'>a</w><interp xml:id='theme'/>";
        let mut document = parsed(&text(&format!("<p>{word}</p><fvLib>{faulty}</fvLib>")));
        document.annotate("w", &v("good[]")).unwrap();
        assert!(document.to_string().contains("<w xml:id='w' ana='#good #theme'>"), "{document}");
        assert_eq!(shown_words(&document), ["a:good[]"]);
    }
}

#[test]
fn an_analysis_is_changed_in_its_link_or_span() {
    let words = "<p><w xml:id='a'>a</w> <w xml:id='b'>b</w></p><fvLib>«n = n[]»«v = v[]»</fvLib>";
    let two_links = "<linkGrp><link target='#a #n'/><link target='#v #a'/></linkGrp>";
    for (stand_off, tags, expected) in [
        (two_links, &["v[]"][..], "<linkGrp><link target='#a #v'/></linkGrp>"),
        (two_links, &["v[]", "n[]", "x[]"], "<linkGrp><link target='#a #v'/><link target='#n #x #a'/></linkGrp>"),
        (two_links, &[], ""),
        ("<span target='#a' ana='#n'/>", &["v[]"], "<span target='#a' ana='#v'/>"),
        ("<span from='#a' to='#a'>«n[]»</span>", &["v[]"], "<span from='#a' to='#a'><fs type='v'/></span>"),
    ] {
        let mut document = parsed(&text(&format!("{words}<ab>{stand_off}</ab>")));
        document.annotate_all("a", tags.iter().map(|tag| v(tag))).unwrap();
        assert_eq!(content(&document, "ab"), expected);
        let analyses: String = tags.iter().map(|tag| format!(":{tag}")).collect();
        assert_eq!(shown_words(&document), [format!("a{analyses}"), "b".into()]);
    }
    let mut document = parsed(&text(&format!("{words}<link target='#a #b #n'/>")));
    assert_refused(&mut document, "`replace` on `#n`", |document| document.annotate("a", &v("v[]")));
    let mut document = parsed(&text(&format!("{words}<span target='#a' ana='#n'/><span target='#a' ana='#v'/>")));
    assert_refused(&mut document, "annotate that span", |document| document.annotate("a", &v("v[]")));
}

#[test]
fn a_unit_variant_is_a_tag_that_reads_back_and_obeys_its_declaration() {
    #[derive(FeatureStructure, Debug, PartialEq)]
    enum Tag {
        Noun { plural: bool },
        Adverb,
    }
    let tags = [Tag::Noun { plural: true }, Tag::Adverb];
    let mut document = Document::new("Dogs");
    document.set_fsd(Tag::fsd()).unwrap();
    for (word, tag) in document.add_sentence(["Dogs", "here"]).unwrap().into_iter().zip(&tags) {
        document.annotate(word, tag).unwrap();
    }
    let saved = Document::parse(&document.to_string()).unwrap();
    assert_eq!(saved.words().map(|word| word.structure().unwrap()).collect::<Vec<Tag>>(), tags);
    assert_eq!(saved.check(&Validator::new().strict(true), |error| panic!("{error}")).unwrap().structures(), 2);
}

#[test]
fn a_new_document_takes_a_structure_and_keeps_the_file_that_it_was_saved_as() {
    let folder = folder(&[]);
    let path = folder.path().join("new.xml.gz");
    let mut document = Document::new("Žaba");
    assert_refused(&mut document, "XML", |document| document.add(&Fs::new().with("s", "\0")));
    document.save_as(&path).unwrap();
    for notation in ["t[]", "u[]"] {
        document.add(&v(notation)).and_then(|_| document.save()).unwrap();
    }
    assert_eq!(Document::open(&path).unwrap().to_string(), document.to_string());
    assert_eq!(content(&document, "standOff").matches("<fvLib>").count(), 1);

    std::fs::write(&path, "<theirs/>").unwrap();
    assert!(document.save().unwrap_err().message().contains("changed"));
}

#[test]
fn a_line_break_in_a_string_takes_the_line_ends_of_the_file() {
    for line_end in ["\r\n", "\r", "\n"] {
        let mut document = parsed(&text(&format!("{line_end}<p><w xml:id='a'>a«[]»</w></p>")));
        let lines = Fs::new().with("s", "one\ntwo\r\nthree");
        document.annotate("a", &lines).unwrap();
        document.add(&lines).unwrap();
        document.add_sentence(["b\nc"]).unwrap();
        assert!(!document.to_string().replace(line_end, "").contains(['\r', '\n']), "{document:?}");
        let saved = Document::parse(&document.to_string()).unwrap();
        assert_eq!(saved.structures().map(Result::unwrap).collect::<Vec<Fs>>(), [lines.clone(), lines]);
    }
}

#[test]
fn a_word_that_a_span_analyses_by_its_characters_gets_no_second_analysis() {
    let xml = "<TEI><s xml:id='s'><w>cats</w> <w>nap</w></s><fvLib><fs xml:id='n' type='noun'/></fvLib>\
        <span target='#string-range(s,0,4)' ana='#n'/></TEI>";
    let mut document = Document::parse(xml).unwrap();
    let words: Vec<_> = document.words().map(|word| word.handle()).collect();
    let verb = tei_fs::Fs::typed("verb");
    assert!(document.annotate(words[0], &verb).unwrap_err().message().contains("annotate that span"));
    assert_eq!(document.to_string(), xml);
    document.annotate(words[1], &verb).unwrap();
    assert!(document.words().all(|word| word.analyses().len() == 1));
}
