//! Changing a document in place.

use proptest::sample::select;
use tei_fs::{Document, Value};

use crate::support::{check, v};

const TEXT: &str = "<?xml version='1.0' encoding='UTF-16'?>
<tei:TEI xmlns:tei='http://www.tei-c.org/ns/1.0'>
\t<tei:w xml:id = 'w1'  ana='#a' >žluť</tei:w><!-- keep -->
\t<tei:w xml:id='w2'/>
\t<tei:fvLib>
\t\t<tei:fs xml:id='a'>
\t\t\t<tei:f name='old'><tei:fs xml:id='inner'/></tei:f>
\t\t</tei:fs>
\t\t<tei:fs xml:id='b'/>
\t</tei:fvLib>
</tei:TEI>
";

fn saved(text: &str) -> Vec<u8> {
    format!("\u{FEFF}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Edits the sample in UTF-16 with CRLF, and expects exactly these changes to its bytes.
#[track_caller]
fn assert_edit(edit: impl FnOnce(&mut Document) -> tei_fs::Result<()>, changes: &[(&str, &str)]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, saved(TEXT)).unwrap();
    let mut document = Document::open(&file).unwrap();
    edit(&mut document).unwrap();
    document.save().unwrap();
    let expected = changes.iter().fold(TEXT.to_owned(), |text, (old, new)| text.replacen(old, new, 1));
    assert_eq!(document.to_string().replace("\r\n", "\n"), expected);
    assert_eq!(std::fs::read(&file).unwrap(), saved(&expected));
    let all = |document: &Document| document.structures::<Value>().map(Result::unwrap).collect::<Vec<_>>();
    assert_eq!(all(&document), all(&Document::open(&file).unwrap()));
}

#[test]
fn a_replacement_fits_the_prefix_and_the_indentation() {
    let old = "'a'>\n\t\t\t<tei:f name='old'><tei:fs xml:id='inner'/></tei:f>";
    let new = "'a'>\n\t\t\t<tei:f name=\"n\"><tei:numeric value=\"2\"/></tei:f>";
    assert_edit(
        |document| document.replace("a", &v("[n: 1]")).and_then(|()| document.replace("a", &v("[n: 2]"))),
        &[(old, new)],
    );
    assert_edit(|document| document.replace("inner", &v("t[]")), &[("xml:id='inner'", "xml:id='inner' type=\"t\"")]);
}

#[test]
fn structures_are_added_and_removed() {
    let edit = |document: &mut Document| {
        let first = document.add(&v("gone[]"))?;
        document.add(&v("t[]"))?;
        document.add_to("w2", &v("u[]"))?;
        document.remove(first)?;
        document.remove("b")
    };
    assert_edit(
        edit,
        &[("<tei:fs xml:id='b'/>", "<tei:fs type=\"t\"/>"), ("'w2'/>", "'w2'><tei:fs type=\"u\"/></tei:w>")],
    );
}

#[test]
fn ana_is_set_changed_and_removed() {
    let both = |document: &mut Document| document.set_ana("w1", "#b").and_then(|()| document.set_ana("w2", "#a #b"));
    assert_edit(both, &[("'#a'", "'#b'"), ("'w2'", "'w2' ana=\"#a #b\"")]);
    assert_edit(|document| document.set_ana("w1", ""), &[("  ana='#a'", "")]);
}

#[test]
fn reads_see_the_edits() {
    let mut document = Document::parse(TEXT).unwrap();
    let mut new = v("new[]");
    new.set_attribute("xml:id", Some("c"));
    document.add(&new).unwrap();
    assert!(document.add(&new).unwrap_err().message().contains("already in use"));
    let word = document.annotations().next().unwrap().handle();
    document.remove("a").unwrap();
    document.set_ana(word, "#c").unwrap();
    assert_eq!(document.annotations().next().unwrap().structure::<Value>().unwrap(), new);
    assert!(document.get::<Value>("a").is_err() && document.get::<Value>("inner").is_err());
    assert!(document.replace("w1", &new).is_err() && document.replace("b", &1).is_err());
}

/// All that can be read from a document.
fn contents(document: &Document, ids: &[&str]) -> Vec<String> {
    let show = |read: tei_fs::Result<Value>| {
        read.and_then(|value| tei_fs::to_string(&value)).unwrap_or_else(|error| error.message().into())
    };
    let annotations = document.annotations().flat_map(|word| {
        [format!("{} {:?} {}", word.element(), word.id(), word.text())]
            .into_iter()
            .chain(word.structures().map(show).collect::<Vec<_>>())
    });
    document.structures().chain(ids.iter().map(|id| document.get(id))).map(show).chain(annotations).collect()
}

#[test]
fn an_edited_document_reads_like_its_saved_text() {
    const IDS: &[&str] = &["root", "s", "w1", "w2", "held", "lib", "empty", "f", "in-f", "a", "inner", "b", "new"];
    const LAYOUT: &str = "<TEI xml:id='root'>¶<s xml:id='s'>¶<w xml:id='w1' ana='#a'>one<fs xml:id='held'/></w>¶<w xml:id='w2'/>¶</s>¶\
        <span from='#w1' to='#w2' ana='#b #f'/>¶<fLib>¶<f xml:id='f' name='f'><fs xml:id='in-f'/></f>¶</fLib>¶\
        <fvLib xml:id='lib'>¶<fs xml:id='a'>¶<f name='x'>¶<fs xml:id='inner'/>¶</f>¶</fs>¶<fs xml:id='b' feats='#f'><f name='y' fVal='#inner'/></fs>¶</fvLib>¶\
        <fvLib xml:id='empty'/>¶</TEI>";
    let edits = proptest::collection::vec((0..7, select(IDS), select(IDS)), 1..8);
    check(250, (select(&["", " ", "\n  ", "\r\n"][..]), edits), |(gap, edits)| {
        let mut document = Document::parse(&LAYOUT.replace('¶', gap)).unwrap();
        for (step, (kind, target, other)) in edits.into_iter().enumerate() {
            let mut new = v(&format!("[step: {step}]"));
            let before = document.to_string();
            let last = document.handles().last();
            new.set_attribute("xml:id", Some(other).filter(|_| step % 2 == 1));
            let outcome = match (kind, last) {
                (0, _) => document.replace(target, &new),
                (1, _) => document.remove(target),
                (2, _) => document.add_to(target, &new).map(drop),
                (3, _) => document.set_ana(target, &format!("#{other}")),
                (4, Some(last)) => document.replace(last, &new),
                (5, Some(last)) => document.remove(last),
                _ => document.add(&new).map(drop),
            };
            let after = document.to_string();
            assert!(outcome.is_ok() || after == before, "{after}");
            assert_eq!(contents(&document, IDS), contents(&Document::parse(&after).unwrap(), IDS), "{after}");
        }
    });
}

#[test]
fn a_save_that_fails_leaves_the_old_file_whole() {
    // Shift_JIS has two spellings of this sign, and encoding gives the other one.
    let bytes = b"<?xml version='1.0' encoding='Shift_JIS'?><p>\x87\x90<fs xml:id='a'/></p>";
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("text.xml");
    std::fs::write(&file, bytes).unwrap();
    let mut document = Document::open(&file).unwrap();
    document.replace("a", &v("t[]")).unwrap();
    assert!(document.save().unwrap_err().message().contains("Shift_JIS"));
    assert_eq!((std::fs::read(&file).unwrap(), folder.path().read_dir().unwrap().count()), (bytes.to_vec(), 1));
}
