//! Measures tei-fs beside its peers, and checks that both sides of each row give the same data.

mod command;
mod compile;
mod document;
mod first_build;
mod marking;
mod markup;
mod measure;
mod mirror;
mod parliament;
mod parts;
mod python;
mod questions;
mod scaling;
mod texts;
mod tokens;
mod unify;

/// Each takes less than a minute, but for `compile`.
const ROWS: &[(&str, fn())] = &[
    ("read-compact", || markup::read_beside_json("compact", false)),
    ("read-indented", || markup::read_beside_json("indented", true)),
    ("read-quick-xml", markup::read_beside_quick_xml),
    ("write-json", markup::write_beside_json),
    ("write-quick-xml", markup::write_beside_quick_xml),
    ("generated-ranges", markup::generated_with_ranges),
    ("generated-rules", markup::generated_with_rules),
    ("flatten", markup::flattened),
    ("document", document::run),
    ("mark-add", marking::beside_adding),
    ("lxml-annotations", || command::beside_lxml(&["annotations"])),
    ("lxml-words", || command::beside_lxml(&["words"])),
    ("lxml-find", || command::beside_lxml(&["find", "[n0: v1]", "--count"])),
    ("lxml-parliament", parliament::columns_beside_lxml),
    ("lxml-context", questions::beside_lxml),
    ("context", questions::beside_plain_table),
    ("unify-nltk", unify::beside_nltk),
    ("unify-nltk-successes", unify::successes_beside_nltk),
    ("unify-treebender", unify::beside_treebender),
    ("python-frame", python::data_frame),
    ("python-unify", python::unifying),
    ("python-duckdb", python::memory_in_duckdb),
    ("threads-words", || command::on_two_threads("words")),
    ("threads-check", || command::on_two_threads("check")),
    ("short-parts", parts::short_beside_long),
    ("compile", compile::run),
    ("first-build", first_build::run),
    ("memory-streams", document::run_streams),
    ("memory-file", command::memory_for_one_file),
    ("memory-parts", command::memory_for_parts),
    ("scale-read", scaling::reading),
    ("scale-write", scaling::writing),
    ("scale-reader", scaling::reader),
    ("scale-document", scaling::document),
    ("scale-pointers", scaling::pointers),
    ("scale-annotate", scaling::annotating),
    ("scale-ids", scaling::annotating_with_ids),
    ("scale-mark", marking::in_paragraphs),
    ("scale-mark-paragraph", marking::in_one_paragraph),
    ("scale-mark-turns", marking::in_turns),
    ("scale-parts", scaling::parts),
    ("scale-speakers", parts::many_speakers),
    ("scale-context", questions::scale_in_one_file),
    ("scale-context-speakers", questions::scale_with_many_speakers),
    ("scale-repeats", questions::scale_repeats),
    ("scale-unify", scaling::unifying),
    ("scale-rules", scaling::rules),
    ("scale-typos", scaling::typos),
    ("scale-errors", || scaling::faults("an error", "\"agr\"", "\"arg\"", 1)),
    ("scale-warnings", || scaling::faults("a warning", "false", "False", 0)),
];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [child, job, file] if child == "child" => return document::run_child(job, file.as_ref()),
        [row, name] if row == "row" => {
            let (_, run) = ROWS.iter().find(|(own, _)| own == name).expect("a row has this name");
            return run();
        }
        [list] if list == "--list" => {
            for (name, _) in ROWS {
                println!("{name}");
            }
            return;
        }
        _ => {}
    }
    if let Some(unknown) = arguments.iter().find(|&wanted| ROWS.iter().all(|(name, _)| !name.starts_with(wanted))) {
        eprintln!("no row starts with `{unknown}`: --list prints their names");
        std::process::exit(2);
    }
    println!("| job | peer | ours | peer's | ratio |\n|---|---|---|---|---|");
    let is_wanted = |name: &str| arguments.is_empty() || arguments.iter().any(|wanted| name.starts_with(wanted));
    // Each row has a process of its own: memory that an earlier one has freed would halve the time of writing.
    for (name, _) in ROWS.iter().filter(|(name, _)| is_wanted(name)) {
        let status = std::process::Command::new(std::env::current_exe().unwrap()).args(["row", name]).status();
        assert!(status.unwrap().success(), "the row `{name}` failed");
    }
}
