//! Matrices for the terminal and for LaTeX, and the page. `.ci/pictures` renders the last two.

use unicode_width::UnicodeWidthStr;

use crate::Folder;

/// Each line of `values.txt` and a `vMerge`, which `unify` would evaluate, drawn in one format.
fn drawn(format: &str) -> String {
    let notations = include_str!("values.txt").lines().chain(["[all: merge<a, <b, c>>]"]);
    let values: Vec<tei_fs::Value> = notations.map(|line| line.parse().unwrap()).collect();
    let xml = values.iter().map(|value| tei_fs::to_string(&tei_fs::Fs::new().with("v", value)).unwrap());
    let folder = Folder::new(&[("all.xml", format!("<p><w xml:id='w1'/>{}</p>", String::from_iter(xml)).as_bytes())]);
    folder.run(&format!("expand all.xml --format {format}"), 0).0
}

#[test]
fn each_kind_of_value_has_its_matrix() {
    let matrices = drawn("avm");
    for matrix in matrices.split_terminator("\n\n") {
        let widths: Vec<usize> = matrix.lines().map(UnicodeWidthStr::width).collect();
        assert!(widths.iter().all(|&width| width == widths[0]), "{widths:?}\n{matrix}");
    }
    insta::assert_snapshot!("avm", matrices);
    insta::assert_snapshot!("latex", drawn("latex"));
}

#[test]
fn the_page_keeps_text_as_text_and_says_why_a_word_is_faulty() {
    let xml = "<s><w lemma='&lt;i>'>&lt;/script><fs type='w'><f name='num'>&lt;b></f></fs></w></s>";
    let page = Folder::new(&[("a.xml", xml.as_bytes())]).run("words a.xml --fsd fsd.xml --format html", 1).0;
    assert!(page.contains("<b>&lt;/script&gt;</b><i>&lt;i&gt;</i>"), "{page}");
    assert!(page.contains("class=\"w faulty\"") && page.contains("<p class=reason>num: "), "{page}");
    assert_eq!((page.matches("</script>").count(), page.matches("<b>").count()), (1, 1));
}
