//! Input past the limits, and pointers that reach too far.

use tei_fs::{Category, Document, Fs, Options, Reader, Result, Value, from_str};

use crate::support::{fsd, v};

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T>, category: Category, words: &str) {
    let error = outcome.unwrap_err();
    assert!(error.classify() == category && error.message().contains(words), "{error:?}");
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in [
        ("<fs><f name='a'>", "</f></fs>"),
        ("<vColl>", "</vColl>"),
        ("<vLabel name='a'>", "</vLabel>"),
        ("<div>", "</div>"),
    ] {
        assert_refused(from_str::<Value>(&(open.repeat(100_000) + &close.repeat(100_000))), Category::Limit, "depth");
    }
    for open in ["[a: ", "(", "~", "#1 "] {
        assert_refused(open.repeat(100_000).parse::<Value>(), Category::Limit, "depth");
    }
    assert!(from_str::<Value>(&("<vColl>".repeat(256) + &"</vColl>".repeat(256))).is_ok());
}

#[test]
fn a_deep_value_built_in_code_never_overflows_the_stack() {
    let mut deep = Value::any();
    deep.set(vec!["a"; 50_000], 1).unwrap();
    assert!(deep.clone() == deep && deep.to_string().len() > 200_000);
    assert_refused(deep.unify(&deep), Category::Limit, "depth");
    assert_refused(tei_fs::to_string(&deep), Category::Limit, "depth");
}

#[test]
fn what_doubles_thirty_times_is_refused() {
    let link = |level: usize| {
        format!("<fs xml:id='s{}'><f name='a' fVal='#s{level}'/><f name='b' fVal='#s{level}'/></fs>", level + 1)
    };
    let xml = format!("<fvLib><fs xml:id='s0'/>{}</fvLib>", (0..30).map(link).collect::<String>());
    assert_refused(Document::parse(&xml).unwrap().get::<Value>("s30"), Category::Limit, "nodes");

    let labels = (0..30).fold("x".to_owned(), |inner, level| format!("<#{level} {inner}, #{level}>"));
    assert_refused(tei_fs::from_value::<serde_json::Value>(v(&labels)), Category::Limit, "nodes");

    let entities: String = (0..30).map(|level| format!("<!ENTITY e{} '&e{level};&e{level};'>", level + 1)).collect();
    for body in ["<string>&e30;</string>", "<symbol value='&e30;'/>"] {
        assert_refused(
            from_str::<Value>(&format!("<!DOCTYPE x [<!ENTITY e0 ''>{entities}]>{body}")),
            Category::Limit,
            "entities",
        );
    }
}

#[test]
fn loops_are_named() {
    assert_refused(
        from_str::<Vec<Value>>("<p><fs xml:id='a' copyOf='#b'/><fs xml:id='b' copyOf='#a'/></p>"),
        Category::Pointer,
        "loop",
    );
    assert_refused(from_str::<Value>("<!DOCTYPE x [<!ENTITY a '&a;'>]><string>&a;</string>"), Category::Syntax, "loop");
    assert_refused(tei_fs::from_value::<serde_json::Value>(v("#1 [a: #1]")), Category::Limit, "depth");
    let growing =
        fsd("<fsDecl type='t'><fDecl name='a'><vRange>«t[]»</vRange><vDefault>«t[]»</vDefault></fDecl></fsDecl>");
    assert_refused(growing.complete(&Fs::typed("t")), Category::Limit, "depth");
    assert_refused("1e99999999".parse::<Value>(), Category::Limit, "exponent");
}

#[test]
fn nothing_outside_the_root_directory_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let inner = folder.path().join("inner");
    let outer = folder.path().join("outer.xml");
    std::fs::create_dir(&inner).unwrap();
    std::fs::write(&outer, "<symbol xml:id='s' value='private'/>").unwrap();
    let mut pointers = vec!["../outer.xml".to_owned(), outer.display().to_string()];
    #[cfg(unix)]
    pointers.push(std::os::unix::fs::symlink(&outer, inner.join("link.xml")).map(|()| "link.xml".into()).unwrap());
    for pointer in pointers {
        let file = inner.join("in.xml");
        std::fs::write(&file, format!("<fs xml:id='a'><f name='a' fVal='{pointer}#s'/></fs>")).unwrap();
        assert_refused(Document::open(&file).unwrap().get::<Value>("a"), Category::Pointer, "outside the root");
        assert_refused(Reader::open(&file).unwrap().next().unwrap(), Category::Pointer, "outside the root");
        assert_eq!(
            Document::open_with(&file, &Options::new().root(folder.path())).unwrap().get::<Value>("a").unwrap(),
            v("[a: private]")
        );
    }
    let external = format!("<!DOCTYPE x [<!ENTITY e SYSTEM '{}'>]><string>&e;</string>", outer.display());
    assert_refused(from_str::<Value>(&external), Category::Syntax, "never loaded");
}
