//! A test that changes the current directory, and so needs a process of its own.

use tei_fs::{Document, Value};

#[test]
fn saving_and_pointers_find_their_files_after_a_change_of_directory() -> Result<(), Box<dyn std::error::Error>> {
    let first = tempfile::tempdir()?;
    let second = tempfile::tempdir()?;
    std::fs::write(first.path().join("t.xml"), "<p><fs xml:id='a'/><w ana='tags.xml#n'>otter</w></p>")?;
    std::fs::write(first.path().join("tags.xml"), "<fs xml:id='n' type='noun'/>")?;
    std::env::set_current_dir(&first)?;
    let mut document = Document::open("t.xml")?;
    std::env::set_current_dir(&second)?;

    assert_eq!(document.words().next().unwrap().structure::<Value>()?, "noun[]".parse()?);

    let tag: Value = "t[]".parse()?;
    document.replace("a", &tag)?;
    document.save()?;
    assert_eq!(Document::open(first.path().join("t.xml"))?.get::<Value>("a")?, tag);
    assert_eq!(second.path().read_dir()?.count(), 0);
    Ok(())
}
