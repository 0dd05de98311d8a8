//! One file of cases: reading it, running each case, and reporting all that fail.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Table;

use crate::Outcome;
use crate::folder::Folder;

/// The keys that tell the cases of one section apart.
const NAMING_KEYS: [&str; 4] = ["in", "a", "b", "run"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Group {
    section: Vec<Section>,
}

#[derive(Deserialize)]
struct Section {
    name: String,
    /// A section without this key is itself the one case.
    cases: Option<Vec<Table>>,
    #[serde(flatten)]
    shared_keys: Table,
}

/// Checks each case of `file` in an empty folder of its own, and panics with all the failures.
pub fn run<Case: DeserializeOwned>(file: &str, check: fn(&Case, &Folder) -> Outcome) {
    let cases = read(file);
    assert!(!cases.is_empty(), "{file} has no cases");
    let filter = std::env::var("TEI_FS_CASE").unwrap_or_default();
    let mut failures = Vec::new();
    for (name, keys) in cases {
        if !name.contains(&filter) {
            continue;
        }
        let case = keys.try_into().unwrap_or_else(|error| panic!("{file}: {name}: {error}"));
        if let Err(fault) = check(&case, &Folder::new()) {
            failures.push(format!("FAIL {name}\n    {}", fault.trim_end().replace('\n', "\n    ")));
        }
    }
    assert!(failures.is_empty(), "{} cases of {file} fail:\n{}", failures.len(), failures.join("\n"));
}

/// The name and the keys of each case, with the keys that its section lends it.
fn read(file: &str) -> Vec<(String, Table)> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(file);
    let group: Group = toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    let mut cases = Vec::new();
    for section in group.section {
        for own_keys in section.cases.unwrap_or_else(|| vec![Table::new()]) {
            let mut keys = section.shared_keys.clone();
            keys.extend(own_keys);
            let details: Vec<&str> = NAMING_KEYS.iter().filter_map(|&key| keys.get(key)?.as_str()).collect();
            cases.push((format!("{}: {}", section.name, details.join(" with ")), keys));
        }
    }
    cases
}
