//! CoNLL-U. `.ci/validator` has the official validator read it.

use crate::Folder;

/// The output for one file, with `|` for each tab.
fn conllu(xml: &str, flags: &str) -> String {
    let arguments = format!("words a.xml --format conllu {flags}");
    Folder::new(&[("a.xml", xml.as_bytes())]).run(arguments.trim_end(), 0).0.replace('\t', "|")
}

/// What follows the comments.
fn lines(xml: &str, flags: &str) -> Vec<String> {
    conllu(xml, flags).lines().filter(|line| line.starts_with(char::is_numeric)).map(str::to_owned).collect()
}

#[test]
fn each_field_takes_the_first_source_that_the_word_has() {
    for (word, fields) in [
        ("<w msd='upos=NOUN|XPOS=Nc' pos='VERB' ana='t:x'>a</w>", "_|NOUN|Nc|_"),
        ("<w pos='VERB' ana='t:x' lemma='be'>a</w>", "be|VERB|VERB|_"),
        ("<w pos='verb'>a</w>", "_|_|verb|_"),
        ("<w ana='t:x' msd='Rgp'>a</w>", "_|_|x|_"),
        ("<w ana='#sad' msd='Rgp'>a</w><interp xml:id='sad'/>", "_|_|Rgp|_"),
        ("<w msd='two words'>a</w>", "_|_|_|_"),
        ("<w>a<fs><f name='UPOS'>ADV</f><f name='Degree'>Pos</f></fs></w>", "_|ADV|_|Degree=Pos"),
        ("<pc>a</pc>", "a|_|_|_"),
    ] {
        assert_eq!(lines(&format!("<s>{word}</s>"), "--library t="), [format!("1|a|{fields}|_|_|_|_")], "{word}");
    }
}

#[test]
fn a_c_has_its_form_as_lemma_only_if_it_is_punctuation() {
    assert_eq!(lines("<s><c>,</c> <c>x</c> <w>a</w></s>", "")[..2], ["1|,|,|_|_|_|_|_|_|_", "2|x|_|_|_|_|_|_|_|_"]);
}

#[test]
fn a_field_is_filled_from_the_first_named_column_that_has_a_cell() {
    let xml = "<s><w hw='x' base='y' lemma='z' c5='NN1'>a</w> <w base='y' lemma='z'>b</w> <w lemma='z'>c</w></s>";
    assert_eq!(
        lines(xml, "--field lemma=hw --field LEMMA=base --field xpos=c5"),
        ["1|a|x|_|NN1|_|_|_|_|_", "2|b|y|_|_|_|_|_|_|_", "3|c|z|_|_|_|_|_|_|_"]
    );
    let folder = Folder::new(&[("a.xml", xml.as_bytes())]);
    assert!(folder.run("words a.xml --format conllu --field lemma=hww", 0).1.contains("`hww` is empty"));
    assert!(folder.run("words a.xml --format conllu --field feats=hw", 2).1.contains("lemma, upos or xpos"));
    assert!(folder.run("words a.xml --field lemma=hw", 2).1.contains("only to the format conllu"));
}

#[test]
fn features_and_their_values_are_sorted_without_regard_to_case() {
    let [line] = &lines("<w msd='NumType=Ord|Number=Sing,dual|Number[psor]=Plur'>a</w>", "")[..] else { panic!() };
    assert!(line.contains("|Number=dual,Sing|Number[psor]=Plur|NumType=Ord|"), "{line}");
}

#[test]
fn text_is_in_nfc_with_spaces_only_where_they_are_allowed() {
    let xml = "<s><w pos='N pl' lemma=' e\u{301}\u{a0} x'>cafe\u{301}</w> <w>\u{FFFD}e</w><w>\u{301}</w></s>";
    assert_eq!(
        conllu(xml, ""),
        "# sent_id = a.xml:1:4\n# text = café 〓e \u{301}\n\
         1|café|é\u{a0}x|_|N_pl|_|_|_|_|_\n2|〓e|_|_|_|_|_|_|_|_\n3|\u{301}|_|_|_|_|_|_|_|_\n\n"
    );
}

#[test]
fn a_token_with_a_space_gets_no_range() {
    let xml = "<s><w join='right'>a la<w norm='a'/><w norm='la'/></w><pc>.</pc></s>";
    assert!(conllu(xml, "").contains("# text = a la.\n1|a|_|_|_|_|_|_|_|_\n2|la|_|_|_|_|_|_|_|SpaceAfter=No\n3|"));
}

#[test]
fn a_note_follows_the_sentence_that_it_interrupts() {
    let output = conllu("<p><s><w>a</w><note><w>n</w></note> <w>b</w></s> <s><w>c</w></s></p>", "");
    assert_eq!(Vec::from_iter(output.lines().filter_map(|line| line.strip_prefix("# text = "))), ["a b", "n", "c"]);
}

#[test]
fn sentence_ids_are_unique_in_a_run() {
    let xml = b"<p><s xml:id='s1'><w>a</w></s><s><w>b</w></s></p>";
    let folder = Folder::new(&[("a.xml", xml), ("my dir/b.xml", xml)]);
    let (output, _) = folder.run("words a.xml my␣dir/b.xml my␣dir/b.xml --format conllu", 0);
    assert_eq!(
        Vec::from_iter(output.lines().filter_map(|line| line.strip_prefix("# sent_id = "))),
        ["s1", "a.xml:1:34", "my_dir_b.xml:s1", "my_dir_b.xml:1:34", "my_dir_b.xml:s1-5", "my_dir_b.xml:1:34-6"]
    );
}

#[test]
fn heads_count_the_words_of_their_own_sentence() {
    let xml = "<s xml:id='s'><w>del<w xml:id='a' norm='de'/><w xml:id='b' norm='el'/></w><note><w>n</w></note> \
        <w xml:id='c'>mar</w> <w>x</w><linkGrp type='UD-SYN' targFunc='head argument'>\
        <link type='case' target='#c #a'/><link ana='ud:det_poss' target='#c #b'/><link type='root' target='#s #c'/>\
        </linkGrp></s>";
    let syntax = |line: &String| line.split('|').skip(6).take(2).collect::<Vec<_>>().join(" ");
    let found: Vec<String> = lines(xml, "--library ud=").iter().map(syntax).collect();
    assert_eq!(found, ["_ _", "3 case", "3 det:poss", "0 root", "_ _", "_ _"]);
}
