//! The columns that are worked out: `in`, `dep`, `sentence.*`, `fs.*`, `covered` and `value`.

use tei_fs::corpus::{Columns, Corpus, Word};
use tei_fs::{Category, Document, Options, Validator};

use crate::support::{folder, markup, v};

fn parse(xml: &str, options: &Options) -> Document {
    Document::parse_with(&markup(xml), options).unwrap()
}

/// The cell of each word in one column, with `;` between them. `Word::get` must agree with the table.
fn column(document: &Document, name: &str) -> String {
    let mut columns = Columns::new([name]).unwrap();
    let mut cells = Vec::new();
    for word in document.words() {
        let cell = columns.cells(&word).concat();
        let value = word.get(name).unwrap();
        let texts = value.iter().flat_map(|value| value.alternatives());
        let texts = texts.map(|atom| atom.as_str().map_or_else(|| atom.to_string(), str::to_owned));
        assert_eq!(Vec::from_iter(texts).join("|"), cell, "{name}");
        cells.push(cell);
    }
    cells.join(";")
}

fn assert_columns(document: &Document, cases: &[(&str, &str)]) {
    for (name, expected) in cases {
        assert_eq!(column(document, name), *expected, "{name}");
    }
}

/// The line, the count and the message of each warning.
fn warnings(document: &Document) -> Vec<String> {
    let shown = |warning: tei_fs::Warning| format!("{} ×{} {}", warning.line(), warning.count(), warning.message());
    document.context_warnings().into_iter().map(shown).collect()
}

#[test]
fn a_step_is_an_attribute_then_a_feature_then_descendants() {
    let xml = "<TEI><person xml:id='a'><sex value='F'>female</sex><persName><surname>Alder</surname></persName>\
        <note><p><surname>Deep</surname></p></note><affiliation ref='#party'/></person>\
        <org xml:id='party'><orgName>Reeds</orgName></org>«mood = [tone: warm, n: 9, voice: [pitch: low]]»\
        <text xml:lang='en'><u xml:id='u' who='a' ana='#mood' n='1'><tone>cold</tone><w>Yes</w></u></text></TEI>";
    let document = parse(xml, &Options::new());
    assert_columns(
        &document,
        &[
            ("in.u.n", "1"),
            ("in.u.tone", "warm"),
            ("in.u.voice.pitch", "low"),
            ("in.u.ana.n", "9"),
            ("in.u.id", "u"),
            ("in.text.lang", "en"),
            ("in.TEI.text.lang", "en"),
            ("in.u.who", "a"),
            ("in.u.who.sex", "F"),
            ("in.u.who.sex.text", "female"),
            ("in.u.who.surname", "Alder"),
            ("in.u.who.affiliation.ref.orgName", "Reeds"),
            ("in.u.who.age", ""),
            ("in.div.n", ""),
        ],
    );
    assert_eq!(warnings(&document), [""; 0]);
}

#[test]
fn the_nearest_element_counts_and_a_milestone_holds_within_its_text() {
    let xml = "<teiCorpus><TEI><div n='1'><w>a</w><pb n='4'/><div n='2'><w>b<pb n='5'/>c</w></div><w>d</w></div></TEI>\
        <TEI><w>e</w></TEI></teiCorpus>";
    assert_columns(&parse(xml, &Options::new()), &[("in.div.n", "1;2;1;"), ("in.pb.n", ";4;5;")]);
}

#[test]
fn an_element_of_words_is_spaced_as_its_words_are() {
    for (xml, text) in [
        ("<s>\n<w join='right'>Yes</w>\n<pc>,</pc>\n<w>do</w>\n<note><w>sic</w></note></s>", "Yes, do"),
        ("<s><w>Otter</w><w>Bay</w></s>", "Otter Bay"),
        ("<s><w>Otter</w>-<w>Bay</w> itself</s>", "Otter-Bay itself"),
        ("<s><w join='right'>del<w norm='de'/><w norm='el'/></w> <pc>.</pc></s>", "del."),
    ] {
        let document = parse(xml, &Options::new());
        assert_eq!(document.words().next().unwrap().cell("in.s").unwrap(), text);
    }
}

#[test]
fn a_part_sees_the_elements_and_the_headers_around_it() {
    let root = "<teiCorpus xmlns:xi='http://www.w3.org/2001/XInclude' n='all'><teiHeader><xi:include href='people.xml'/></teiHeader>\
        <teiCorpus n='inner'><teiHeader/><xi:include href='one.xml'/></teiCorpus><xi:include href='two.xml'/></teiCorpus>";
    let folder = folder(&[
        ("root.xml", root),
        ("people.xml", "<listPerson><person xml:id='a'>«[age: 7]»</person></listPerson>"),
        ("one.xml", "<TEI><u who='#a'><w>one</w></u></TEI>"),
        ("two.xml", "<TEI><u who='people.xml#a'><w>two</w></u></TEI>"),
    ]);
    let corpus = Corpus::open([folder.path().join("root.xml")]).unwrap();
    let mut columns = Columns::new(["in.teiCorpus.n", "in.u.who.age"]).unwrap();
    let mut rows = Vec::new();
    for document in corpus.documents() {
        rows.extend(document.unwrap().words().map(|word| columns.cells(&word)));
    }
    assert_eq!(rows, [["inner", "7"], ["all", "7"]]);
}

#[test]
fn a_lost_pointer_is_counted_once_for_each_element() {
    let xml = "<p>\n<u who='#gone'><w>a</w> <w>b</w></u>\n<u who='nobody'><w>c</w></u></p>";
    let document = parse(xml, &Options::new());
    assert_columns(&document, &[("in.u.who", "#gone;#gone;nobody")]);
    assert_eq!(warnings(&document), [""; 0]);
    assert_columns(&document, &[("in.u.who.sex", ";;"), ("in.u.who.birth", ";;")]);
    let [warning] = &warnings(&document)[..] else { panic!("{:?}", warnings(&document)) };
    assert!(warning.starts_with("2 ×2 `who` leads nowhere") && warning.contains("gone"), "{warning}");
}

#[test]
fn pointers_that_fork_at_every_step_do_not_multiply_the_work() {
    let xml = "<p><seg xml:id='a' n='1' next='#a #b'><w>a</w></seg><seg xml:id='b' n='2' next='#a #b'/></p>";
    let document = parse(xml, &Options::new());
    assert_eq!(column(&document, &format!("in.seg{}.n", ".next".repeat(29))), "1|2");
    let too_long = format!("in.seg{}.n", ".next".repeat(30));
    assert_eq!(Columns::new([&too_long]).unwrap_err().classify(), Category::Limit);
    assert!(document.words().next().unwrap().get(&too_long).is_err());
}

#[test]
fn a_words_own_names_win() {
    let xml =
        "<s xml:id='s'><w value='v' dep='obj'>a«[in: [s: x], covered: c]»</w> <w>b«['sentence.number': 7]»</w></s>";
    let cases = [("in.s", "x;a b"), ("value", "v;"), ("covered", "c;"), ("sentence.number", "1;7"), ("dep", "obj;")];
    assert_columns(&parse(xml, &Options::new()), &cases);
}

#[test]
fn get_gives_structures_numbers_and_faults() {
    let document = parse("<s><w msd='N=a,b'>a«[agr: [n: sg]]»</w> <w lemma='b' ana='#gone'>b</w></s>", &Options::new());
    let words: Vec<Word<'_>> = document.words().collect();
    assert_eq!(words[0].get("agr").unwrap(), Some(v("[n: sg]")));
    assert_eq!(words[0].get("msd.N").unwrap(), Some(v("`a` | `b`")));
    assert_eq!(words[1].get("sentence.position").unwrap(), Some(v("2")));
    assert_eq!(words[1].get("lemma").unwrap(), Some(v("`b`")));
    assert_eq!(words[1].get("agr").unwrap_err().classify(), Category::Pointer);
    let columns = Columns::new(["sentence", "sentence.number", "dep.head.sentence.position"]).unwrap();
    assert_eq!([0, 1, 2].map(|index| columns.is_integer(index)), [false, true, true]);
}

const TREES: &str = "<p><s xml:id='s'><w xml:id='a'>Joe</w> <w xml:id='b'>Otter</w> <w xml:id='c'>swims«v[]»</w></s>\
    <standOff><linkGrp type='OWN' targFunc='argument label head'><link type='of_it' target='a s b'/></linkGrp>\
    <linkGrp type='UD-SYN' targFunc='head argument'><link ana='ud:flat_name' target='#a #b'/>\
    <link ana='#nsubj' type='other' target='#c\n\t#a'/><link ana='ud:root' target='#s #c'/></linkGrp></standOff>\
    <fsDecl type='v'><fDecl name='tense'><vRange>«now | past»</vRange><vDefault>«now»</vDefault></fDecl></fsDecl></p>";

#[test]
fn one_type_of_link_group_holds_the_syntax() {
    let document = parse(TREES, &Options::new());
    assert_columns(
        &document,
        &[("dep.rel", "nsubj;flat:name;root"), ("dep.head", "swims;Joe;"), ("dep.head.dep.rel", "root;nsubj;")],
    );
    assert_eq!(warnings(&document), [""; 0]);
    assert_columns(&parse(TREES, &Options::new().syntax("OWN")), &[("dep.rel", "of_it;;"), ("dep.head", "Otter;;")]);

    let document = parse(TREES, &Options::new().syntax("JOS"));
    assert_columns(&document, &[("dep.rel", ";;")]);
    assert!(warnings(&document)[0].contains("no dependencies of the type `JOS`"));
}

#[test]
fn the_head_of_a_completed_word_is_completed() {
    let document = parse(TREES, &Options::new());
    let word = document.words().next().unwrap();
    assert_eq!(word.cell("dep.head.tense").unwrap(), "");
    assert_eq!(word.completed(&Validator::new()).unwrap().cell("dep.head.tense").unwrap(), "now");
}

#[test]
fn the_first_sound_link_counts() {
    let xml = "<p><s><w xml:id='a'>a</w> <w xml:id='b'>b</w> <w xml:id='c'>c</w></s> <s xml:id='t'><w xml:id='d'>d</w></s>\
        <linkGrp targFunc='head argument'>\n<link type='far' target='#d #a'/>\n<link type='good' target='#b #a'/>\
        \n<link type='second' target='#c #a'/>\n<link type='lost' target='#gone #b'/>\n<link type='short' target='#c'/>\
        \n<link type='root' target='#t #c'/></linkGrp></p>";
    let document = parse(xml, &Options::new());
    assert_columns(&document, &[("dep.rel", "good;;;"), ("dep.head", "b;;;")]);
    let warnings = warnings(&document);
    assert_eq!(Vec::from_iter(warnings.iter().map(|warning| &warning[..5])), ["5 ×2", "2 ×2", "4 ×1"], "{warnings:?}");
}

#[test]
fn a_link_looks_for_its_ids_around_its_group_and_then_in_the_file() {
    let sentence = |head: &str, dependent: &str| {
        format!(
            "<s><w xml:id='t1'>{dependent}</w> <w xml:id='t2'>{head}</w>\
             <linkGrp targFunc='head argument'><link type='nsubj' target='#t2 #t1'/></linkGrp></s>"
        )
    };
    let apart = "<s><w xml:id='a107'>Eels</w> <w xml:id='b107'>hide</w></s>\
        <s><linkGrp targFunc='head argument'><link type='nsubj' target='#b107 #a107'/></linkGrp></s>";
    let alike = "<s><w xml:id='c107'>Owls</w> <w xml:id='d107'>hoot</w>\
        <linkGrp targFunc='head argument'><link type='nsubj' target='#d107 #c107'/></linkGrp></s>";
    let xml = format!("<p>{}{}{apart}{alike}</p>", sentence("swim", "Otters"), sentence("wade", "Herons"));
    assert_columns(&parse(&xml, &Options::new()), &[("dep.head", "swim;;wade;;hide;;hoot;")]);
}

#[test]
fn a_link_to_a_token_whose_parts_are_the_words_gets_a_warning() {
    let xml = "<s><w xml:id='a'>del<w norm='de'/><w norm='el'/></w> <w xml:id='b'>mar</w>\
        <linkGrp targFunc='head argument'><link type='case' target='#b #a'/></linkGrp></s>";
    let document = parse(xml, &Options::new());
    assert_columns(&document, &[("dep.rel", ";;")]);
    assert!(warnings(&document)[0].contains("`#a` is no word"));
}

#[test]
fn an_edit_changes_the_answers() {
    let mut document = parse("<u xml:id='u' n='1'><w>a</w></u>", &Options::new());
    assert_eq!(column(&document, "in.u.n"), "1");
    document.set_attribute("u", "n", Some("2")).unwrap();
    assert_eq!(column(&document, "in.u.n"), "2");
}

#[test]
fn a_structure_covers_the_text_of_its_carriers() {
    let xml = "<TEI><fsDecl type='T'><fsDescr>Animal</fsDescr></fsDecl><ab><seg ana='#a'>Sea ot</seg><seg ana='#a #b'>ters</seg> \
        <seg ana='#a'><hi ana='#a'>swim</hi></seg> and <seg ana='#a'>dive</seg> <seg>deep«U[]»</seg></ab>\
        <fvLib>«a = T[]»«b = U[]»«unused = T[]»</fvLib></TEI>";
    assert_columns(
        &parse(xml, &Options::new().element("fs")),
        &[("covered", "deep;Sea otters swim … dive;ters;"), ("fs.id", ";a;b;unused"), ("fs.name", "U;Animal;U;Animal")],
    );
}

#[test]
fn carriers_that_point_at_characters_are_neighbours_by_those() {
    let seg = |ana: &str, range: &str| format!("<seg {ana}><ptr target='app://doc#char={range}'/></seg>\n");
    let pieces = [
        seg("ana='#a'", "0,4"),
        seg("ana='#a'", "4,6"),
        seg("ana='#a'", "6,10"),
        seg("", "10,15"),
        seg("ana='#a'", "15,19"),
    ];
    let xml = format!("<TEI><ab>{}</ab><fvLib>«a = T[]»</fvLib></TEI>", pieces.concat());
    let folder = folder(&[("text.txt", "Sea otters can dive")]);
    let options = Options::new().element("fs").text(folder.path().join("text.txt"));
    assert_columns(&parse(&xml, &options), &[("covered", "Sea otters … dive")]);
}

#[test]
fn an_empty_column_gets_the_nearest_path_that_exists() {
    let xml = "<TEI><person xml:id='a'><sex value='F'/><birth when='1970'/></person><u who='#a'>\
        <s><w xml:id='x' lemma='a' msd='Case=Nom'>a«[agr: [n: sg]]»</w> <w xml:id='y'>b</w>\
        <linkGrp targFunc='head argument'><link type='t' target='#x #y'/></linkGrp></s></u></TEI>";
    let folder = folder(&[("a.xml", xml)]);
    let corpus = Corpus::open([folder.path()]).unwrap();
    for (name, hint) in [
        ("lema", "; did you mean `lemma`?"),
        ("case", "; did you mean `msd.Case`?"),
        ("in.u.woh.brith", "; did you mean `in.u.who.birth`?"),
        ("in.who.sex", "; did you mean `in.u.who.sex`?"),
        ("head.lemma", "; did you mean `dep.head.lemma`?"),
        ("in.u.who.gender", "; after `in.u.who` can come `sex`, `birth`, `id`"),
        ("in.paragraph.n", "; after `in` can come `s`, `u`, `TEI`"),
        ("lemma.stem", "; the nearest path is `lemma`"),
        ("agr", "; after it can come `n`"),
        ("colour", ""),
    ] {
        let advice = Columns::new([name]).unwrap().advice(&corpus, None);
        assert_eq!(advice, [format!("the column `{name}` is empty{hint}")]);
    }
}

#[test]
fn a_word_is_on_the_page_of_its_first_letter() {
    let xml = "<p><pb n='1'/><w>a</w> <w><pb n='2'/>b</w> <w>c<pb n='3'/>c</w> \
        <app><lem><w>d</w></lem><rdg><pb n='77'/><w>x</w></rdg></app> <w>e</w> \
        <note><w>f</w> <pb n='4'/><w>g</w></note> <w>h</w> <note><w>i</w></note></p>";
    assert_columns(&parse(xml, &Options::new()), &[("in.pb.n", "1;2;2;3;3;3;4;3;3")]);
}

#[test]
fn a_date_in_the_text_does_not_hide_that_of_the_header() {
    let xml = "<TEI><teiHeader><fileDesc><sourceDesc><bibl><date>1850</date></bibl></sourceDesc></fileDesc></teiHeader>\
        <text><body><head>Days</head><p><date><w>Monday</w></date></p></body></text></TEI>";
    assert_columns(&parse(xml, &Options::new()), &[("in.TEI.date", "1850"), ("in.TEI.head", "Days")]);
}
