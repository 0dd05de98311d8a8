//! Runs the `console` blocks of Markdown pages, and compares what they show with what is printed.
//!
//! A line after `$ ` is a command for `sh`. Each page runs in a scratch copy of the sample files,
//! so its commands can build on each other. `TEI_FS_REWRITE_GOLDEN=1` rewrites the manual's output.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

const PROJECT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn copy_folder(from: &Path, to: &Path) {
    for entry in walkdir::WalkDir::new(from).into_iter().map(Result::unwrap).filter(|entry| entry.path().is_file()) {
        let copy = to.join(entry.path().strip_prefix(from).unwrap());
        std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
        std::fs::copy(entry.path(), copy).unwrap();
    }
}

/// What a command prints on both streams, and its exit status if that is not 0.
fn output_of(command: &str, folder: &Path) -> String {
    let tools = Path::new(env!("CARGO_BIN_EXE_tei-fs")).parent().unwrap();
    let path = format!("{}:{}", tools.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1\n{command}")).current_dir(folder).env("PATH", path).env("NO_COLOR", "1");
    let output = shell.output().unwrap();
    let status = output.status.code().filter(|&status| status != 0).map(|status| format!("[exit status {status}]\n"));
    String::from_utf8(output.stdout).unwrap() + &status.unwrap_or_default()
}

/// The page with the real output under each command.
fn replayed(page: &str, folder: &Path) -> String {
    let mut replayed = String::new();
    let mut is_in_block = false;
    let mut lines = page.split_inclusive('\n');
    while let Some(line) = lines.next() {
        if line.starts_with("```") {
            is_in_block = line.trim_end() == "```console";
            replayed += line;
        } else if !is_in_block {
            replayed += line;
        } else if let Some(start) = line.strip_prefix("$ ") {
            let mut command = start.to_owned();
            while command.ends_with("\\\n") {
                command += lines.next().unwrap();
            }
            replayed += &format!("$ {command}{}", output_of(&command, folder));
        }
    }
    replayed
}

/// Replays the commands that were frozen in this folder.
fn assert_release_stays(release: &str) {
    let release = Path::new(PROJECT).join(release);
    let folder = tempfile::tempdir().unwrap();
    copy_folder(&release, folder.path());
    let page = std::fs::read_to_string(release.join("commands.md")).unwrap();
    assert_eq!(replayed(&page, folder.path()), page);
}

#[test]
fn the_commands_of_the_first_release_print_what_they_did() {
    assert_release_stays("tests/release");
}

#[test]
fn the_commands_of_the_second_release_print_what_they_did() {
    assert_release_stays("tests/release-2");
}

#[test]
fn the_manual_shows_what_its_commands_print() {
    let pages = std::fs::read_dir(Path::new(PROJECT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    for path in pages.chain([Path::new(PROJECT).join("README.md")]) {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&Path::new(PROJECT).join("examples/data"), folder.path());
        let page = std::fs::read_to_string(&path).unwrap();
        let real = replayed(&page, folder.path());
        if std::env::var_os("TEI_FS_REWRITE_GOLDEN").is_some() {
            std::fs::write(&path, real).unwrap();
        } else {
            for (real, shown) in real.lines().zip(page.lines()) {
                assert_eq!(real, shown, "{}", path.display());
            }
            assert_eq!(real, page, "{}", path.display());
        }
    }
}
