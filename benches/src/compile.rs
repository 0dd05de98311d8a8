//! How long a big declaration takes to compile.

use std::path::Path;
use std::process::Command;

use crate::measure::{Ratio, race, row};

const TYPES: usize = 500;

/// The same types as an FSD and as Rust: four enums, three strings, two truths and a number each.
fn sources() -> (String, String) {
    let mut fsd = String::from("<fsdDecl>");
    let mut rust = String::new();
    let derive = "#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]";
    for index in 0..TYPES {
        let mut features = String::new();
        let mut fields = String::new();
        for feature in 0..10 {
            let (range, ty) = match feature {
                0..4 => {
                    rust += &format!(
                        "{derive} #[derive(Copy, Eq, Hash, PartialOrd, Ord)] pub enum T{index}F{feature} {{ A, B, C }}\n"
                    );
                    (
                        "<vAlt><symbol value='a'/><symbol value='b'/><symbol value='c'/></vAlt>",
                        format!("T{index}F{feature}"),
                    )
                }
                4..7 => ("<string/>", "String".into()),
                7..9 => ("<binary/>", "bool".into()),
                _ => ("<numeric value='1' max='9' trunc='true'/>", "i64".into()),
            };
            features += &format!("<fDecl name='f{feature}'><vRange>{range}</vRange></fDecl>");
            fields += &format!("pub f{feature}: Option<{ty}>, ");
        }
        fsd += &format!("<fsDecl type='t{index}'>{features}</fsDecl>\n");
        rust += &format!("{derive} pub struct T{index} {{ {fields} }}\n");
    }
    (fsd + "</fsdDecl>", rust)
}

pub fn run() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folder = root.join("target/compile-time");
    let (fsd, rust) = sources();
    let dependencies = "tei-fs = { path = '../..' }\nserde = { version = '1', features = ['derive'] }";
    std::fs::create_dir_all(folder.join("src")).unwrap();
    std::fs::write(
        folder.join("Cargo.toml"),
        format!("[package]\nname = 'big'\nedition = '2024'\n[dependencies]\n{dependencies}\n[workspace]"),
    )
    .unwrap();
    std::fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    std::fs::write(folder.join("big.xml"), fsd).unwrap();
    let check = |source: &str| {
        std::fs::write(folder.join("src/lib.rs"), source).unwrap();
        assert!(
            Command::new("cargo")
                .args(["check", "--quiet"])
                .env("CARGO_INCREMENTAL", "0")
                .current_dir(&folder)
                .status()
                .unwrap()
                .success()
        );
    };
    check("");
    let times = race(1, || check("tei_fs::include_fsd!(\"big.xml\");"), || check(&rust));
    row(
        "`cargo check` of 500 types with 10 features each",
        "the same types with serde's derives",
        times,
        Ratio::AsMuch,
    );
}
