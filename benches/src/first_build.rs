//! How long the first build of a small program takes, with all its dependencies.

use std::path::Path;
use std::process::Command;

use crate::measure::{Ratio, row, row_in};

const OUR_DEPENDENCIES: &str = "tei-fs = { path = '../../..' }";
const PEER_DEPENDENCIES: &str = "serde = { version = '1', features = ['derive'] }\nserde_json = '1'";

/// In seconds.
struct Times {
    elapsed: f64,
    processor: f64,
}

/// A program that writes one derived type in a format, reads it back and prints it.
fn program(derives: &str, format: &str) -> String {
    format!(
        "#[derive(Debug, {derives})]
        struct Word {{ lemma: String, plural: bool }}

        fn main() {{
            let text = {format}::to_string(&Word {{ lemma: \"cat\".into(), plural: true }}).unwrap();
            print!(\"{{:?}}\", {format}::from_str::<Word>(&text).unwrap());
        }}"
    )
}

fn build_from_nothing(name: &str, dependencies: &str, program: &str) -> Times {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folder = root.join("target/first-build").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    std::fs::create_dir_all(folder.join("src")).unwrap();
    let manifest = format!("[package]\nname = 'first'\nedition = '2024'\n[dependencies]\n{dependencies}\n[workspace]");
    std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    std::fs::write(folder.join("src/main.rs"), program).unwrap();
    std::fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    assert!(Command::new("cargo").args(["fetch", "--quiet"]).current_dir(&folder).status().unwrap().success());

    // Cargo builds a dependency incrementally only if it is given by a path, which a user's is not.
    let build = Command::new("time")
        .args(["-f", "%e %U %S", "cargo", "build", "--quiet", "--target-dir", "target"])
        .env("CARGO_INCREMENTAL", "0")
        .current_dir(&folder)
        .output()
        .expect("GNU time is installed");
    let report = String::from_utf8_lossy(&build.stderr);
    assert!(build.status.success(), "{report}");
    let printed = Command::new(folder.join("target/debug/first")).output().unwrap().stdout;
    assert_eq!(String::from_utf8_lossy(&printed), r#"Word { lemma: "cat", plural: true }"#);
    std::fs::remove_dir_all(&folder).unwrap();

    let seconds: Vec<f64> = report.lines().last().unwrap().split(' ').map(|time| time.parse().unwrap()).collect();
    Times { elapsed: seconds[0], processor: seconds[1] + seconds[2] }
}

pub fn run() {
    let ours = build_from_nothing("ours", OUR_DEPENDENCIES, &program("tei_fs::FeatureStructure", "tei_fs"));
    let peer =
        build_from_nothing("peer", PEER_DEPENDENCIES, &program("serde::Serialize, serde::Deserialize", "serde_json"));
    let job = "a first `cargo build` of a crate that derives one type";
    let peer_name = "the same with serde and serde_json";
    row(job, peer_name, (ours.elapsed, peer.elapsed), Ratio::AsMuch);
    row_in("s", &format!("{job}, processor time"), peer_name, (ours.processor, peer.processor), Ratio::AsMuch);
}
