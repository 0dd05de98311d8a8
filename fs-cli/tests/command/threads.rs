//! What is printed does not depend on the number of threads.

use crate::Folder;

const PARTS: usize = 12;

/// Parts differ in their length, so they end out of order. Each brings a column of its own, and one has a fault.
fn part(number: usize) -> String {
    let mut text = String::from("<TEI>");
    for index in 0..[900, 2, 40][number % 3] {
        let kind = index % 5;
        text += &format!("<s><w lemma='l{kind}' a{number}='x' ana='#t'>w{index}</w> <w lemma='p{number}'>b</w></s>\n");
    }
    if number == 4 {
        text += "<w ana='#gone'>lost</w>";
    }
    text + &format!("<fs xml:id='t'><f name='f{number}'><binary value='TRUE'/></f></fs></TEI>")
}

#[test]
fn one_thread_and_several_print_the_same() {
    let mut files: Vec<(String, String)> = (0..PARTS).map(|number| (format!("{number}.xml"), part(number))).collect();
    let includes: Vec<String> = files.iter().map(|(name, _)| format!("<xi:include href='{name}'/>")).collect();
    let root = format!("<teiCorpus xmlns:xi='http://www.w3.org/2001/XInclude'>{}</teiCorpus>", includes.concat());
    files.push(("root.xml".into(), root));
    let folder = Folder::new(&Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), text.as_bytes()))));
    for (arguments, status) in [
        ("words root.xml", 1),
        ("words root.xml --columns text,lemma,f3 --message-format short", 1),
        ("words root.xml --format conllu", 1),
        ("describe root.xml", 1),
        ("find <[lemma:l1],[]> root.xml", 2),
        ("find [] root.xml --by lemma", 2),
    ] {
        let alone = folder.run(&format!("{arguments} --jobs 1"), status);
        assert!(alone.0.lines().count() > PARTS && alone.1.contains("#gone"), "{arguments}: {}", alone.1);
        assert!(alone == folder.run(&format!("{arguments} --jobs 4"), status), "{arguments}");
    }
}
