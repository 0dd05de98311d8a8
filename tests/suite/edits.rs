//! Changing a document in place.

use tei_fs::{Document, Value};

use crate::support::v;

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
    let new = "\"a\">\n\t\t\t<tei:f name=\"n\"><tei:numeric value=\"2\"/></tei:f>";
    assert_edit(
        |document| document.replace("a", &v("[n: 1]")).and_then(|()| document.replace("a", &v("[n: 2]"))),
        &[(old, new)],
    );
    assert_edit(|document| document.replace("inner", &v("t[]")), &[("xml:id='inner'", "type=\"t\" xml:id=\"inner\"")]);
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
    let (mut document, mut new) = (Document::parse(TEXT).unwrap(), v("new[]"));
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
