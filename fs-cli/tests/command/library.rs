//! The command as a library, as the Python package calls it.

use std::ops::ControlFlow;

use tei_fs::corpus::{Corpus, Event};

use crate::Folder;

#[test]
fn a_usage_error_is_a_status_and_does_not_end_the_process() {
    assert_eq!([tei_fs_cli::run(["tei-fs", "--version"]), tei_fs_cli::run(["tei-fs", "wrods"])], [0, 2]);
}

#[test]
fn a_file_gets_what_the_command_prints() {
    let folder = Folder::new(&[("w.xml", b"<s><w pos='N'>otters</w> <w ana='#gone'>swim</w></s>")]);
    let input = folder.0.path().join("w.xml");
    let output = folder.0.path().join("out");
    let query = Corpus::open([&input]).unwrap().query();
    for format in ["tsv", "csv", "json", "conllu", "html"] {
        let mut faults = 0;
        let mut listen = |event| {
            faults += usize::from(matches!(event, Some(Event::Fault(_))));
            ControlFlow::Continue(())
        };
        tei_fs_cli::write_words(&query, &[], &[], format, &output, &mut listen).unwrap();
        let (printed, _) = folder.run(&format!("words {} --format {format}", input.display()), 1);
        assert_eq!((std::fs::read_to_string(&output).unwrap(), faults), (printed, 1));
    }

    let nouns = query.pattern("[pos: N]".parse().unwrap());
    let mut go_on = |_| ControlFlow::Continue(());
    tei_fs_cli::write_words(&nouns, &["text".into()], &[], "tsv", &output, &mut go_on).unwrap();
    for format in ["conllu", "parquet"] {
        assert!(tei_fs_cli::write_words(&nouns, &[], &[], format, &output, &mut go_on).is_err());
    }
    assert_eq!(std::fs::read_to_string(&output).unwrap(), "text\notters\n");
}

#[test]
fn a_matrix_brings_its_style() {
    let html = tei_fs_cli::matrix_html(&"[lemma: \"<b>\"]".parse().unwrap());
    assert!(html.starts_with("<style>.tei-fs ") && html.contains("&lt;b&gt;"), "{html}");
}
