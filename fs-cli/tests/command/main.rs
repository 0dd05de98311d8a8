//! The real binary, run on files in a scratch folder.

mod conllu;
mod corpora;
mod describe;
mod library;
mod pictures;
mod threads;

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const FSD: &str = r#"<fsdDecl><fsDecl type="w">
<fDecl name="num" optional="false"><vRange><vAlt><symbol value="sg"/><symbol value="pl"/></vAlt></vRange></fDecl>
<fDecl name="rare"><vRange><binary/></vRange><vDefault><binary value="false"/></vDefault></fDecl>
</fsDecl></fsdDecl>"#;

const TEXT: &str = r##"<TEI><w xml:id="w1" ana="#sg">cat</w><fvLib>
<fs xml:id="sg" type="w"><f name="num"><symbol value="sg"/></f></fs>
<fs xml:id="pl" type="w"><f name="num"><symbol value="pl"/></f></fs>
</fvLib></TEI>"##;

struct Folder(tempfile::TempDir);

impl Folder {
    fn new(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in [("fsd.xml", FSD.as_bytes()), ("text.xml", TEXT.as_bytes())].iter().chain(files) {
            std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path().join(name), bytes).unwrap();
        }
        Self(folder)
    }

    /// The command with these arguments, between which stand spaces. `␣` is a space within one.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tei-fs"));
        command.args(arguments.split(' ').map(|argument| argument.replace('␣', " "))).current_dir(self.0.path());
        command.stdin(std::fs::File::open(self.0.path().join("text.xml")).unwrap());
        command
    }

    /// Standard output and standard error.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let texts = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
        assert_eq!(output.status.code(), Some(status), "{arguments}: {texts:?}");
        texts
    }
}

#[test]
fn check_shows_the_source_line_and_the_declaration() {
    let folder = Folder::new(&[("typo.xml", TEXT.replace("value=\"pl\"", "value=\"lp\"").as_bytes())]);
    assert_eq!(
        folder.run("check text.xml --fsd fsd.xml", 0),
        ("2 structures, 0 errors, 0 warnings\n".into(), String::new())
    );
    assert!(folder.run("check typo.xml", 0).1.contains("only markup and pointers were checked"));
    insta::assert_snapshot!("human", folder.run("check typo.xml --fsd fsd.xml", 1).1);
    insta::assert_snapshot!("messages", folder.run("check typo.xml --fsd fsd.xml --message-format json", 1).0);
}

#[test]
fn strict_makes_warnings_errors() {
    let folder =
        Folder::new(&[("odd.xml", b"<fs><f name='a'><binary value='TRUE'/></f></fs>"), ("bare.xml", b"<fs/>")]);
    folder.run("check odd.xml", 0);
    folder.run("check odd.xml --strict", 1);
    folder.run("check bare.xml --fsd fsd.xml --type w", 0);
    assert!(folder.run("check bare.xml --fsd fsd.xml --type w --strict", 1).1.contains("`num` is missing"));
    folder.run("check bare.xml --fsd fsd.xml --type v", 1);
}

#[test]
fn check_warns_of_a_dangling_ana() {
    let folder = Folder::new(&[("lost.xml", TEXT.replace("#sg", "#gs").as_bytes())]);
    let (results, messages) = folder.run("check lost.xml", 0);
    assert!(results.ends_with("0 errors, 1 warning\n") && messages.contains("`#gs` leads nowhere"), "{messages}");
    folder.run("check lost.xml --strict", 1);
}

#[test]
fn a_file_cut_short_gives_its_place_and_stops_no_other() {
    let folder = Folder::new(&[("cut.xml", &TEXT.as_bytes()[..90])]);
    let (results, messages) = folder.run("check cut.xml missing.xml text.xml", 2);
    assert!(messages.contains("cut.xml:2:40") && messages.contains("missing.xml"), "{messages}");
    assert_eq!(results, "2 structures, 2 errors, 0 warnings\n");
}

#[test]
fn input_may_be_a_directory_compressed_or_standard_input() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(b"<fs type='b'/>").unwrap();
    let folder = Folder::new(&[
        ("d/c/c.xml", b"<fs type='c'/>"),
        ("d/b.xml.gz", &gzip.finish().unwrap()),
        ("d/a.xml", b"<fs type='a'/>"),
        ("d/x.txt", b""),
    ]);
    for options in ["--jobs 1", "--jobs 3", "--stream"] {
        assert_eq!(
            folder.run(&format!("expand d - --format text {options}"), 0).0,
            "a[]\nb[]\nc[]\nw[num: sg]\nw[num: pl]\n"
        );
    }
}

#[test]
fn the_formats_are_pinned() {
    let folder = Folder::new(&[("own.xml", format!("<TEI>{FSD}<fs type='w'/></TEI>").as_bytes())]);
    insta::assert_snapshot!("xml", folder.run("expand text.xml --complete --fsd fsd.xml", 0).0);
    assert_eq!(folder.run("expand own.xml --complete --stream --format text", 0).0, "w[rare: -, num: sg | pl]\n");
    let all = r#"t[a:#1␣x,b:#1,c:_,d:<"s",1.5,+>,e:{1},f:{|1|},g:~2,h:x|y,i:int(0..INF),j:default,k:@"w",'@l':`m`]"#;
    insta::assert_snapshot!(
        "json",
        folder.run(&format!("unify -e {all} -e _ --format json"), 0).0
            + &folder.run("annotations text.xml --format json", 0).0
    );
    assert_eq!(folder.run("annotations text.xml", 0).0, "w1\tcat\tw[num: sg]\n");
}

#[test]
fn unify_and_subsumes_answer_by_exit_status() {
    let folder = Folder::new(&[]);
    assert_eq!(folder.run("unify text.xml#sg -e [x:-] --format text", 0).0, "w[num: sg, x: -]\n");
    assert!(folder.run("unify text.xml#sg text.xml#pl", 1).1.contains("at num: sg does not unify with pl"));
    assert!(folder.run("subsumes -e [num:sg|pl] text.xml#sg", 0).0.starts_with("yes"));
    assert!(folder.run("subsumes text.xml#sg -e [num:sg|pl]", 1).0.starts_with("no"));
    for could_not_tell in
        ["unify text.xml -e _", "unify text.xml#gone -e _", "unify -e [ -e _", "unify -e default -e x", "unify -e _"]
    {
        folder.run(could_not_tell, 2);
    }
}

#[test]
fn an_inferred_declaration_catches_a_typo() {
    let folder = Folder::new(&[("typo.xml", TEXT.replace("value=\"pl\"", "value=\"pll\"").as_bytes())]);
    std::fs::write(folder.0.path().join("inferred.xml"), folder.run("infer text.xml", 0).0).unwrap();
    folder.run("check text.xml --fsd inferred.xml --strict", 0);
    assert!(folder.run("check typo.xml --fsd inferred.xml", 1).1.contains("did you mean `pl`?"));
}

#[test]
fn pointers_reach_another_directory_only_with_root() {
    let folder = Folder::new(&[("in/a.xml", b"<fs copyOf='../text.xml#sg'/>")]);
    let status =
        |arguments| folder.command(arguments).current_dir(folder.0.path().join("in")).output().unwrap().status.code();
    assert_eq!([status("check a.xml"), status("check a.xml --root ..")], [Some(1), Some(0)]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder =
        Folder::new(&[("long.xml", format!("<p>{}</p>", "<fs type='a-long-name'/>".repeat(30_000)).as_bytes())]);
    let mut child =
        folder.command("expand --format json long.xml").stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(),
        r#"{"@type":"a-long-name"}"#
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn each_commands_help_has_an_example() {
    for command in
        ["describe", "check", "expand", "unify", "subsumes", "infer", "annotations", "words", "find", "completions"]
    {
        assert!(
            Folder::new(&[]).run(&format!("{command} --help"), 0).0.contains(&format!("Example:\n  tei-fs {command} "))
        );
    }
}
