//! Where a pointer leads.

use tei_fs::{Document, Options, Reader, Value};

use crate::support::{folder, markup, shown_words, v};

fn words(text: &str, options: impl Fn(&std::path::Path) -> Options) -> Vec<String> {
    let tags = |name| format!("<fvLib>«n = [in: {name}]»«a_b = [in: '{name}_']»</fvLib>");
    let files = [
        ("tags.xml", tags("top")),
        ("a/tags.xml", tags("a")),
        ("a/b c.xml", tags("spaced")),
        ("a/zipped.xml.gz", tags("zipped")),
        ("a/text.xml", text.into()),
    ];
    let folder = folder(&files.each_ref().map(|(name, text)| (*name, &text[..])));
    shown_words(&Document::open_with(folder.path().join("a/text.xml"), &options(folder.path())).unwrap())
}

#[test]
fn a_pointer_is_resolved_as_a_uri() {
    for (attributes, expected) in [
        ("ana='tags.xml#n'", "a"),
        ("xml:base='..' ana='tags.xml#n'", "top"),
        ("xml:base='../' ana='a/./tags.xml#n'", "a"),
        ("xml:base='../other.xml' ana='tags.xml#n'", "top"),
        ("ana='b%20c.xml#n'", "spaced"),
        ("ana='zipped.xml#n'", "zipped"),
    ] {
        assert_eq!(
            words(&format!("<w {attributes}/>"), |top| Options::new().root(top)),
            [format!(":[in: {expected}]")],
            "{attributes}"
        );
    }
}

#[test]
fn a_prefix_has_an_xpath_pattern() {
    let through = |pattern: &str, rest: &str| {
        words(&format!("<p><prefixDef ident='t' matchPattern='{pattern}' replacementPattern='tags.xml#$1'/><w ana='t:{rest}'/></p>"), |_| Options::new()).remove(0)
    };
    assert_eq!(
        [through(r"(\i\c*)", "n"), through("([a-z-[aeiou]]+)", "n"), through(r"(\p{Ll})", "n")],
        [":[in: a]"; 3]
    );
    assert!(through("([a-z-[n]]+)", "n").contains("matches no pattern"));
    assert_eq!(through(r"(\w+)", "a_b"), ":[in: a_]");
}

#[test]
fn a_library_answers_for_missing_ids_urls_and_prefixes() {
    let text = "<p><w ana='#n'/><w ana='https://example.org/v1/tags.xml#n'/><w ana='gone/tags.xml#n'/><w ana='t:n'/><w ana='tags.xml#n'/><w tag='n'/></p>";
    let options = |top: &std::path::Path| {
        Options::new().library(top.join("tags.xml")).library_for("t", top.join("a/b c.xml")).via("tag")
    };
    assert_eq!(words(text, options), ["top", "top", "top", "spaced", "a", "top"].map(|name| format!(":[in: {name}]")));
}

#[test]
fn a_readers_library_does_not_answer_for_another_file_of_its_name() {
    let folder = folder(&[
        ("en/tags.xml", "«n = [in: en]»"),
        ("de/tags.xml", "«n = [in: de]»"),
        ("a.xml", "<fs copyOf='de/tags.xml#n'/>"),
    ]);
    let english = Document::open(folder.path().join("en/tags.xml")).unwrap();
    assert_eq!(
        Reader::open(folder.path().join("a.xml")).unwrap().with_library(english).next().unwrap().unwrap(),
        v("[in: de]")
    );
}

#[test]
fn each_row_of_the_table_of_pointers_holds() {
    let read = |content: &str| {
        let xml = markup(&format!(
            "<p><w xml:id='w'/>«t = [n: 1]»<fs xml:id='x'>{content}</fs><fs xml:id='loop' copyOf='#loop'/></p>"
        ));
        Document::parse(&xml)
            .unwrap()
            .get::<Value>("x")
            .map(|value| value.get("a").unwrap().to_string())
            .map_err(|error| error.classify())
    };
    for (pointer, value) in [
        ("#t", "[n: 1]"),
        ("t", "[n: 1]"),
        ("#w", "@\"#w\""),
        ("#x", "@\"#x\""),
        ("https://example.org/#t", "@\"https://example.org/#t\""),
        ("#range(a,b)", "@\"#range(a,b)\""),
        ("two words", "`two words`"),
    ] {
        assert_eq!(read(&format!("<f name='a' fVal='{pointer}'/>")), Ok(value.into()));
    }
    assert_eq!(read("<f name='a' fVal='#t'>«[m: 2]»</f>").map(|text| v(&text)), Ok(v("[n: 1, m: 2]")));
    for content in [
        "<f name='a' fVal='#no'/>",
        "<f name='a' fVal='/etc/a.xml#t'/>",
        "<f name='a'><fs feats='#t'/></f>",
        "<f name='a' fVal='#loop'/>",
    ] {
        assert_eq!(read(content), Err(tei_fs::Category::Pointer), "{content}");
    }
}
