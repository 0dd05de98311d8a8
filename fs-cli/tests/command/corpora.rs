//! `words`, `find`, and what `check` vouches for.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::Folder;

const WORDS: &str = r##"<TEI><s xml:id="s"><w xml:id="a" lemma="=1" pos="N" ana="#sg">a&#9;"b"</w>
<w msd="Case=Acc,Dat" ana="#sg #pl" join="right">c</w><pc>.</pc></s><fvLib>
<fs xml:id="sg" type="w"><f name="num"><symbol value="sg"/></f><f name="pos">n</f></fs>
<fs xml:id="pl" type="w"><f name="num"><symbol value="pl"/></f></fs></fvLib></TEI>"##;

fn with_words() -> Folder {
    Folder::new(&[("w.xml", WORDS.as_bytes())])
}

#[test]
fn each_format_of_words_is_pinned() {
    let formats =
        ["tsv", "csv", "json", "conllu"].map(|format| with_words().run(&format!("words w.xml --format {format}"), 0).0);
    assert!(formats[1].starts_with('\u{FEFF}') && formats[1].matches("\r\n").count() == 4);
    insta::assert_snapshot!("words", formats.join("\n").replace(['\u{FEFF}', '\r'], ""));
}

#[test]
fn a_bare_column_is_the_attribute_and_else_the_feature() {
    assert_eq!(
        with_words().run("words w.xml --columns pos,fs:pos,num", 0).0,
        "pos\tfs:pos\tnum\nN\tn\tsg\nn\tn\tsg|pl\n\t\t\n"
    );
}

#[test]
fn a_faulty_word_keeps_its_row() {
    let folder = Folder::new(&[("w.xml", b"<s><w>a<fs><f name='n'><numeric value='x'/></f></fs></w><w>b</w></s>")]);
    let (rows, messages) = folder.run("words w.xml --columns text", 1);
    assert!(rows == "text\na\nb\n" && messages.contains("w.xml:1:24"), "{rows}{messages}");
}

#[test]
fn find_answers_as_grep_does() {
    let folder = with_words();
    assert_eq!(folder.run("find [num:sg] w.xml --count", 0).0, "2\n");
    assert_eq!(folder.run("find [num:sg] w.xml --count --certain", 0).0, "1\n");
    assert_eq!(folder.run("find [num:pl] w.xml --context 0", 0).0, "w.xml:2\t\tc\t\n");
    assert_eq!(folder.run("find <[num:#1],[num:#1]> w.xml --by id,num", 0).0, "1\ta\tsg\n");
    assert!(folder.run("find [nmu:sg] w.xml", 1).1.contains("did you mean `num`"));
    let message = folder.run("find [num:sg w.xml", 2).1;
    assert!(message.contains("pattern:1:8") && message.contains("a pattern looks like"), "{message}");
}

#[test]
fn a_concordance_has_quoted_cells_and_the_named_columns() {
    let find = |flags: &str| with_words().run(&format!("find [num:pl] w.xml --columns msd.Case,lema {flags}"), 0);
    let (line, note) = find("--context 1");
    assert_eq!(line, "w.xml:2\t\"a \"\"b\"\"\"\tc\t.\tAcc|Dat\t\n");
    assert!(note.contains("`lema`"), "{note}");
    assert!(find("--format json").0.ends_with("],\"values\":[\"Acc|Dat\",\"\"]}\n"));
}

#[test]
fn a_lost_speaker_is_reported_and_a_misspelled_column_is_corrected() {
    let folder = Folder::new(&[("u.xml", b"<u who='#gone'><w lemma='a'>a</w></u>")]);
    for arguments in ["words u.xml --columns", "find [] u.xml --columns", "find [] u.xml --by"] {
        let (_, messages) = folder.run(&format!("{arguments} lema,in.u.who.sex"), 0);
        assert!(messages.contains("warning") && messages.contains("#gone"), "{messages}");
        assert!(messages.contains("did you mean `lemma`"), "{messages}");
    }
}

#[test]
fn a_tab_makes_no_column_of_annotations() {
    let folder = Folder::new(&[("t.xml", b"<w>a<fs><f name='n'><string>x&#9;y</string></f></fs></w>")]);
    assert_eq!(folder.run("annotations t.xml", 0).0, "-\ta\t[n: \"x\\ty\"]\n");
}

#[test]
fn a_repeated_message_is_counted_for_people_and_kept_for_programs() {
    let folder = Folder::new(&[("a.xml", format!("<p>{}</p>", "<fs type='v'/>\n".repeat(50)).as_bytes())]);
    let check = |format: &str| folder.run(&format!("check a.xml --fsd fsd.xml --message-format {format}"), 1);
    let human = check("human").1;
    assert!(human.matches("error:").count() == 1 && human.contains("49 more"), "{human}");
    assert_eq!(check("json").0.lines().count(), 50);
    let (results, messages) = check("short");
    assert!((results + &messages).lines().any(|line| line.starts_with("a.xml:1:4: error: ")), "{messages}");
}

#[cfg(unix)]
#[test]
fn no_message_has_a_raw_control_character() {
    let xml = "<s><w pos='\u{9b}2J'>a</w><w ana='#\u{9b}2J'>b</w><w ana='#\u{9b}2J'>c</w></s>";
    let folder = Folder::new(&[("\u{1b}[2J.xml", xml.as_bytes())]);
    for format in ["human", "short", "json"] {
        let (_, messages) = folder.run(&format!("find [pos:\"a2J\"] \u{1b}[2J.xml --message-format {format}"), 2);
        assert!(messages.contains("2J") && !messages.contains(['\u{1b}', '\u{9b}']), "{messages:?}");
    }
}

#[cfg(unix)]
#[test]
fn check_goes_into_linked_folders_once() {
    let folder = Folder::new(&[("real/bad.xml", b"<fs><f/></fs>"), ("top/good.xml", b"<fs/>")]);
    for (target, link) in [("../real", "top/link"), (".", "top/loop")] {
        std::os::unix::fs::symlink(target, folder.0.path().join(link)).unwrap();
    }
    assert!(folder.run("check top", 1).0.starts_with("2 structures, 1 error"));
}

#[test]
fn check_does_not_pass_a_faulty_corpus_when_its_pipe_is_closed() {
    let folder = Folder::new(&[("a.xml", format!("<p>{}</p>", "<fs><f/></fs>\n".repeat(20_000)).as_bytes())]);
    let mut child = folder.command("check a.xml --message-format json").stdout(Stdio::piped()).spawn().unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap().contains("error"));
    assert!(!child.wait().unwrap().success());
}

#[test]
fn completions_know_the_flags() {
    assert!(Folder::new(&[]).run("completions bash", 0).0.contains("--no-xinclude"));
}
