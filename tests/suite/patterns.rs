//! What patterns find. `pattern_model.rs` tries many more of them.

use tei_fs::corpus::{Corpus, Pattern, Word};
use tei_fs::{Category, Document};

use crate::support::{folder, markup};

/// The matches, with a space between the words of one and `;` between two.
fn found(pattern: &Pattern, xml: &str) -> String {
    let document = Document::parse(&markup(xml)).unwrap();
    let words: Vec<Word<'_>> = document.words().collect();
    let mut matches = Vec::new();
    for start in 0..words.len() {
        if let Some(length) = pattern.match_length(&words[start..]).unwrap() {
            matches.push(Vec::from_iter(words[start..start + length].iter().map(Word::text)).join(" "));
        }
    }
    matches.join(";")
}

fn assert_found(xml: &str, cases: &[(&str, &str)]) {
    for (pattern, expected) in cases {
        assert_eq!(found(&pattern.parse().unwrap(), xml), *expected, "{pattern}");
    }
}

#[test]
fn a_pattern_knows_types_members_numbers_and_attributes() {
    let xml = "<s><fsDecl type='top'/><fsDecl type='sub' baseTypes='top'/>\
        <w n='7' lemma='kite'>a«sub[in: {x, y}, ok: `true`]»</w><w lemma='k'>b«top[lemma: \"kite\", n: 1..3]»</w></s>";
    assert_found(
        xml,
        &[
            ("top[]", "a;b"),
            ("sub[]", "a"),
            ("[in: y]", "a"),
            ("[in: _]", "a"),
            ("[in: {y}]", ""),
            ("[ok: +]", "a"),
            ("[n: 3..7]", "a;b"),
            ("[lemma: kite]", "a"),
            ("['fs:lemma': kite]", "b"),
            ("[text: b] | sub[]", "a;b"),
        ],
    );
}

#[test]
fn the_name_of_any_column_works() {
    let xml = "<p><s xml:id='s'><w xml:id='x' file='f' ana='#tag'>a</w> <w>b«[agr: [n: sg, c: nom] | [n: pl, c: gen]]»</w></s>\
        <s><w>c«[p.q: whole, p: [q: nested], agr: {[n: pl], [n: du]}]»</w></s><fvLib>«tag = noun[]»</fvLib></p>";
    assert_found(
        xml,
        &[
            ("[id: x]", "a"),
            ("[sentence: s]", "a;b"),
            ("[sentence: s, sentence.position: 2..9]", "b"),
            ("[sentence: [number: 2]]", "c"),
            ("['@file': f]", "a"),
            ("[fs: noun, fs.id: tag, fs.name: noun]", "a"),
            ("[agr.n: pl]", "b;c"),
            ("[agr.n: pl, agr.c: gen]", "b"),
            ("[agr.n: pl, agr.c: nom]", ""),
            ("['fs:agr.n': du]", "c"),
            ("[p.q: whole]", "c"),
            ("[p.q: nested]", ""),
            ("[p: [q: nested]]", "c"),
        ],
    );
}

#[test]
fn steps_from_one_element_speak_of_the_same_target() {
    let xml = "<TEI><person xml:id='a'><sex value='F'/><birth when='1970'/><affiliation ref='#x' role='head'/>\
        <affiliation ref='#y' role='member'/></person><person xml:id='b'><sex value='M'/><birth when='1980'/></person>\
        <u who='#a #b'><name type='LOC'><w>Ely</w></name> <w>too</w></u></TEI>";
    assert_found(
        xml,
        &[
            ("[in.u.who.sex: F, in.u.who.birth: 1970]", "Ely;too"),
            ("[in.u.who.sex: F, in.u.who.birth: 1980]", ""),
            ("[in.u.who.affiliation: [ref: \"#x\", role: head]]", "Ely;too"),
            ("[in.u.who.affiliation: [ref: \"#x\", role: member]]", ""),
            ("[in.u.who: /#a.*/, in.u.who.sex: M]", "Ely;too"),
            ("[in.name: Ely, in.name.type: LOC]", "Ely"),
            ("[in.name: ~Ely, in.name.type: LOC]", ""),
            ("[in.name: #1, in.name.type: _, text: #1]", "Ely"),
            ("[in.name: []]", "Ely"),
            ("[in.u: ~[who.sex: F | M]]", ""),
        ],
    );
    assert_eq!(found(&"[in.u.who.sex: F]".parse::<Pattern>().unwrap().certain(true), xml), "");
}

#[test]
fn a_head_is_a_whole_word() {
    let xml = "<s><w xml:id='a'>old</w> <w xml:id='b' lemma='otter'>otters«noun[n: pl, c: nom]»«noun[n: sg, c: gen]»</w>\
        <linkGrp targFunc='head argument'><link type='amod' target='#b #a'/></linkGrp></s>";
    assert_found(
        xml,
        &[
            ("[dep.head: otters]", "old"),
            ("[dep.head: noun[]]", "old"),
            ("[dep.head: verb[]]", ""),
            ("[dep.head: otters, dep.head.lemma: otter]", "old"),
            ("[dep: [rel: amod, head: [n: sg, c: gen]]]", "old"),
            ("[dep.head.n: sg, dep.head.c: nom]", ""),
            ("~[dep.head: _]", "otters"),
        ],
    );
}

#[test]
fn a_regular_expression_stands_wherever_an_atom_can() {
    let xml = "<s><w>Čaj«[v: 12]»</w> <w>and/or«[v: {nom, gen}]»</w> <w>open«[v: _]»</w> <w>yes«[v: +]»</w></s>";
    assert_found(
        xml,
        &[
            ("[text: /čAJ/i]", "Čaj"),
            (r"[text: /\p{Lu}\w+/]", "Čaj"),
            (r"[text: /and\/or/]", "and/or"),
            ("[text: /a|an|es/]", ""),
            (r"[v: /\d+/]", "Čaj;open"),
            ("[v: /true/]", "open;yes"),
            ("[v: /g.*/]", "and/or;open"),
            ("[v: {/g.*/, /n.*/}]", "and/or;open"),
            ("[v: {/g.*/, /x.*/}]", "open"),
            ("[text: ~(/o.*/ | /y.*/)]", "Čaj;and/or"),
        ],
    );
    assert_eq!(found(&"[v: /.*/]".parse::<Pattern>().unwrap().certain(true), xml), "Čaj;and/or;yes");
}

#[test]
fn a_row_passes_over_a_note_but_not_over_stray_text() {
    let xml = "<p><s><w>a</w> <note><w>x</w> <w>y</w></note> <w>b</w> and <w>c</w></s> <s><w>d</w></s></p>";
    assert_found(xml, &[("<[], []>", "a x y b;x y")]);
}

/// Backtracking, or trying each combination of readings, would never end here.
#[test]
fn many_repeats_and_many_readings_do_not_multiply() {
    let xml = format!("<s>{}<w>z«[c: d]»</w></s>", "<w>w«[c: a | b | c]»</w> ".repeat(60));
    let document = Document::parse(&markup(&xml)).unwrap();
    let words: Vec<Word<'_>> = document.words().collect();
    for (pattern, length) in [
        (format!("<{}[text: never]>", "[]{0,100}, ".repeat(9)), None),
        (format!("<{}[c: #1]>", "[c: #1]{0,10}, []{0,10}, ".repeat(6)), Some(61)),
        ("<[c: #1]{1,100}>".into(), Some(60)),
        ("<[c: ~#1]{1,100}, [c: #1]>".into(), Some(61)),
    ] {
        assert_eq!(pattern.parse::<Pattern>().unwrap().match_length(&words).unwrap(), length, "{pattern}");
    }
}

#[test]
fn a_faulty_pattern_gets_an_error_at_its_place() {
    let long_path = format!("[a: b, in{}: x]", ".u".repeat(32));
    let long_nested_path = format!("[dep: [head{}: x]]", ".u".repeat(31));
    let long_row = format!("<{}[]>", "[]{100}, ".repeat(10));
    for (pattern, column, category, words) in [
        ("[a: ", 5, Category::Eof, "expected a value"),
        ("<[], x>", 6, Category::Syntax, "expected a word"),
        ("<>", 1, Category::Syntax, "at least one word"),
        ("<[]{0}>", 1, Category::Syntax, "at least one word"),
        ("[a: ~#1]", 6, Category::Syntax, "to disagree with"),
        ("[a: /bč(/]", 8, Category::Syntax, "unclosed group"),
        ("[a: /b)(c/]", 7, Category::Syntax, "unopened group"),
        ("[a: /b]", 5, Category::Eof, "no closing"),
        ("[a: /b/g]", 8, Category::Syntax, "the only flag"),
        (r"[a: /(\w{999}){999}/]", 6, Category::Syntax, "size limit"),
        ("[a: #1 [b: /c/]]", 12, Category::Syntax, "under a label"),
        ("<[]{0,101}>", 4, Category::Limit, "100"),
        ("<[]{99999999999999999999}>", 4, Category::Limit, "100"),
        ("<[]{3,2}>", 4, Category::Syntax, "greater"),
        ("<[]*>", 4, Category::Syntax, "upper bound"),
        ("<[]{1,}>", 7, Category::Syntax, "a number of words"),
        ("[a: <b?>]", 7, Category::Syntax, "only a word of a row"),
        (&long_path, 8, Category::Limit, "32"),
        (&long_nested_path, 8, Category::Limit, "32"),
        (&long_row, 92, Category::Limit, "1000"),
    ] {
        let error = pattern.parse::<Pattern>().unwrap_err();
        assert_eq!((error.column(), error.classify()), (column, category), "{pattern}: {error}");
        assert!(error.message().contains(words), "{pattern}: {error}");
    }
}

#[test]
fn advice_names_what_no_word_has() {
    let xml = "<TEI><person xml:id='a'><sex value='F'/></person>\
        <u who='#a'><w msd='Case=Nom'>one«noun[agr: [number: sg]]»</w></u></TEI>";
    let folder = folder(&[("a.xml", xml)]);
    let corpus = Corpus::open([folder.path()]).unwrap();
    for (pattern, advice) in [
        ("[agr: [numbr: sg]]", "no word has the feature `numbr` in `agr`; did you mean `number`?"),
        ("[Case: Nom]", "no word has the feature `Case`; did you mean `msd.Case`?"),
        ("[msd.Case: Nm]", "no word has the value `Nm` for `msd.Case`; did you mean `Nom`?"),
        ("[in.u.sex: F]", "no word has the feature `in.u.sex`; did you mean `in.u.who.sex`?"),
        ("[in.u.who.sex: W]", "no word has the value `W` for `in.u.who.sex`"),
        ("nuon[]", "no word has the type `nuon`; did you mean `noun`?"),
        ("[text: /x/, in.u.who.sex: F, in.u.who: \"#a\"]", ""),
    ] {
        assert_eq!(pattern.parse::<Pattern>().unwrap().advice(&corpus, None).unwrap_or_default(), advice);
    }
}

#[test]
fn a_part_that_cannot_match_gets_a_note_even_beside_matches() {
    let files = folder(&[("a.xml", "<s><w pos='D' msd='Case=Nom'>the</w> <w pos='N'>dog</w></s>")]);
    let corpus = Corpus::open([files.path()]).unwrap();
    let misspelt = "no word has the feature `poss`; did you mean `pos`?";
    let no_atom = "`msd` holds features, which a regular expression cannot match: name one, as in `msd.Case`";
    for (pattern, count, note) in [
        ("~[poss: N]", 2, misspelt),
        ("[pos: N] | [poss: A]", 1, misspelt),
        ("<[pos: D], [poss: A]?, [pos: N]>", 1, misspelt),
        ("[msd: /.*Nom.*/]", 0, no_atom),
        ("[msd: ~/.*Nom.*/]", 1, no_atom),
        ("<[pos: D], [pos: A]?, [pos: N | V, text: ~/c.*/]>", 1, ""),
    ] {
        let mut run = corpus.query().pattern(pattern.parse().unwrap()).count();
        assert_eq!(run.by_ref().map(Result::unwrap).sum::<u64>(), count, "{pattern}");
        assert_eq!(run.warnings().iter().map(|note| note.message()).collect::<String>(), note, "{pattern}");
    }
}
