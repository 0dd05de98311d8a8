//! Saving: encodings, compression, and other programs' changes.

use tei_fs::{Document, Fs, Reader, Serializer, Value, Writer};

use crate::support::{folder, gzipped, v};

fn saved_with(encoding: &str, text: &str) -> Vec<u8> {
    let folder = folder(&[("a.xml", &format!("<?xml version='1.0' encoding='{encoding}'?><fs xml:id='a'/>"))]);
    let path = folder.path().join("a.xml");
    let value = Fs::new().with("s", text);
    let mut document = Document::open(&path).unwrap();
    document.replace("a", &value).and_then(|()| document.save()).unwrap();
    assert_eq!(Document::open(&path).unwrap().get::<Fs>("a").unwrap(), value);
    std::fs::read(path).unwrap()
}

#[test]
fn what_an_encoding_lacks_becomes_a_character_reference() {
    for (encoding, text, bytes) in [
        ("US-ASCII", "é€", &b"&#233;&#8364;"[..]),
        ("ISO-8859-1", "é€", b"\xE9&#8364;"),
        ("windows-1252", "€", b"\x80"),
        ("Shift_JIS", "¥", b"&#165;"),
    ] {
        let saved = saved_with(encoding, text);
        let wanted = [b"<string>", bytes, b"</string>"].concat();
        assert!(saved.windows(wanted.len()).any(|window| window == wanted), "{}", String::from_utf8_lossy(&saved));
    }
}

#[test]
fn a_file_with_the_bytes_of_a_wider_encoding_still_opens() {
    let bytes = b"<?xml version='1.0' encoding='US-ASCII'?><fs><f name='s'>\x80</f></fs>";
    assert_eq!(tei_fs::from_slice::<Value>(bytes).unwrap(), v("[s: `€`]"));
}

#[test]
fn parsed_text_is_saved_in_the_encoding_that_it_declares() {
    let file = tempfile::NamedTempFile::new().unwrap();
    Document::parse("<?xml version='1.0' encoding='ISO-8859-2'?><fs xml:id='a'><f name='s'>ž</f></fs>")
        .unwrap()
        .save_as(&file)
        .unwrap();
    assert_eq!(Document::open(&file).unwrap().get::<Value>("a").unwrap(), v("[s: `ž`]"));
}

#[test]
fn saving_refuses_to_overwrite_another_programs_change() {
    let folder = folder(&[("a.xml", "<fs xml:id='a'/>")]);
    let path = folder.path().join("a.xml");
    let mut document = Document::open(&path).unwrap();
    for notation in ["t[]", "u[]"] {
        document.replace("a", &v(notation)).and_then(|()| document.save()).unwrap();
    }
    let theirs = std::fs::read_to_string(&path).unwrap().replace("\"u\"", "\"x\"");
    std::fs::write(&path, &theirs).unwrap();
    assert!(document.save().unwrap_err().message().contains("changed"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), theirs);
}

#[cfg(unix)]
#[test]
fn saving_keeps_the_mode_and_the_owner() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    let folder = folder(&[("a.xml", "<fs xml:id='a'/>")]);
    let path = folder.path().join("a.xml");
    std::fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    // Only root may give a file away. For anyone else, the owner to keep is the test's own.
    let _ = std::os::unix::fs::chown(&path, Some(1234), Some(1234));
    let standing = || path.metadata().map(|file| (file.mode(), file.uid(), file.gid())).unwrap();
    let before = standing();
    let mut document = Document::open(&path).unwrap();
    document.replace("a", &v("t[]")).and_then(|()| document.save()).unwrap();
    assert_eq!(standing(), before);
}

#[test]
fn a_compressed_file_stays_compressed_and_may_be_padded() {
    let folder = folder(&[]);
    let path = folder.path().join("a.xml.gz");
    std::fs::write(&path, [gzipped(b"<fs xml:id='a'/>"), vec![0; 512]].concat()).unwrap();
    let mut document = Document::open(&path).unwrap();
    document.replace("a", &v("t[]")).and_then(|()| document.save()).unwrap();
    assert!(std::fs::read(&path).unwrap().starts_with(&[0x1F, 0x8B]));
    assert_eq!(Reader::open(&path).unwrap().map(Result::unwrap).collect::<Vec<_>>(), [v("t[]")]);
}

#[test]
fn strict_writing_refuses_a_bad_id_and_a_repeated_one() {
    let with_id = |id| {
        let mut structure = Fs::new();
        structure.set_attribute("xml:id", Some(id));
        structure
    };
    let write = |ids: &[&'static str], strict| {
        serde::Serialize::serialize(
            &Vec::from_iter(ids.iter().copied().map(with_id)),
            &mut Serializer::new(Vec::new()).strict(strict),
        )
        .is_ok()
    };
    assert_eq!(
        [write(&["a", "b"], true), write(&["1 x"], true), write(&["a", "a"], true), write(&["1 x", "1 x"], false)],
        [true, false, false, true]
    );
    let mut writer = Writer::new(Vec::new()).strict(true);
    assert_eq!(["a", "b", "a"].map(|id| writer.write(&with_id(id)).is_ok()), [true, true, false]);
}

#[test]
fn an_empty_library_is_opened_with_the_files_indentation() {
    let mut document = Document::parse("<TEI>\n  <fvLib/>\n</TEI>").unwrap();
    document.add(&v("t[]")).unwrap();
    assert_eq!(document.to_string(), "<TEI>\n  <fvLib>\n    <fs type=\"t\"/>\n  </fvLib>\n</TEI>");
}
