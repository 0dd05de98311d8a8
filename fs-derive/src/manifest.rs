//! Finding the name under which the crate that is being compiled depends on `tei-fs`.
//!
//! Cargo has checked the manifest, so this only has to pick keys out of valid TOML. A full parser would
//! add a twentieth to every user's first build.

use std::path::{Path, PathBuf};

const PACKAGE: &str = "tei-fs";

/// A value that is no table and no array, with all the keys that lead to it.
struct Setting {
    keys: Vec<String>,
    value: String,
}

enum Token<'a> {
    /// A bare word, or a string without its quotes.
    Text(&'a str),
    Sign(char),
}

/// The library's name in Rust code.
pub fn library_name() -> String {
    let folder = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let manifest = settings_in(&folder);
    let name = dependency_name(&manifest, || workspace_settings(&folder, &manifest));
    name.unwrap_or(PACKAGE).replace('-', "_")
}

/// The name that the manifest gives the package, if it is another than its own.
fn dependency_name(manifest: &[Setting], read_workspace: impl FnOnce() -> Vec<Setting>) -> Option<&str> {
    let mut inherited = Vec::new();
    for kind in ["dependencies", "dev-dependencies"] {
        for Setting { keys, value } in manifest {
            // A table for one platform starts with `target` and the platform.
            let keys = if keys[0] == "target" { keys.get(2..).unwrap_or_default() } else { keys };
            match keys {
                [table, ..] if table != kind => {}
                [_, name, key] if key == "package" && value == PACKAGE => return Some(name),
                [_, name, ..] if name == PACKAGE => return None,
                [_, name, key] if key == "workspace" => inherited.push(name.as_str()),
                _ => {}
            }
        }
    }
    if inherited.is_empty() {
        return None;
    }
    let workspace = read_workspace();
    inherited.into_iter().find(|name| get(&workspace, &["workspace", "dependencies", name, "package"]) == Some(PACKAGE))
}

/// The manifest that the package names as its workspace, or else the nearest one that has a workspace.
fn workspace_settings(folder: &Path, manifest: &[Setting]) -> Vec<Setting> {
    if let Some(root) = get(manifest, &["package", "workspace"]) {
        return settings_in(&folder.join(root));
    }
    let has_workspace = |settings: &Vec<Setting>| settings.iter().any(|setting| setting.keys[0] == "workspace");
    folder.ancestors().map(settings_in).find(has_workspace).unwrap_or_default()
}

fn get<'a>(settings: &'a [Setting], keys: &[&str]) -> Option<&'a str> {
    settings.iter().find(|setting| setting.keys == keys).map(|setting| setting.value.as_str())
}

fn settings_in(folder: &Path) -> Vec<Setting> {
    settings(&std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default())
}

fn settings(mut toml: &str) -> Vec<Setting> {
    let mut settings = Vec::new();
    // The keys of the last header, then those of each inline table or array that is open.
    let mut enclosing: Vec<Vec<String>> = vec![Vec::new()];
    let mut keys = Vec::new();
    let mut is_value = false;
    while let Some(token) = next_token(&mut toml) {
        let is_header = enclosing.len() == 1 && !is_value;
        match token {
            Token::Text(value) if is_value && !keys.is_empty() => {
                settings.push(Setting { keys: [enclosing.concat(), keys.clone()].concat(), value: value.into() });
            }
            Token::Text(key) => keys.push(key.to_owned()),
            Token::Sign('=') => is_value = true,
            Token::Sign('[') if is_header => {}
            Token::Sign(']') if is_header => enclosing[0].clone_from(&keys),
            Token::Sign('{' | '[') => {
                enclosing.push(std::mem::take(&mut keys));
                is_value = false;
            }
            Token::Sign('}' | ']') if enclosing.len() > 1 => {
                enclosing.pop();
            }
            Token::Sign(',' | '\n') => {
                keys.clear();
                is_value = false;
            }
            Token::Sign(_) => {}
        }
    }
    settings
}

fn next_token<'a>(toml: &mut &'a str) -> Option<Token<'a>> {
    if toml.starts_with('#') {
        *toml = &toml[toml.find('\n')?..];
    }
    for quote in ["\"\"\"", "'''", "\"", "'"] {
        if let Some(rest) = toml.strip_prefix(quote) {
            let length = string_length(rest, quote)?;
            *toml = &rest[length + quote.len()..];
            return Some(Token::Text(&rest[..length]));
        }
    }
    let is_bare = |character: char| character.is_ascii_alphanumeric() || matches!(character, '_' | '-');
    let first = toml.chars().next()?;
    if !is_bare(first) {
        *toml = &toml[first.len_utf8()..];
        return Some(Token::Sign(first));
    }
    let (word, rest) = toml.split_at(toml.find(|character| !is_bare(character)).unwrap_or(toml.len()));
    *toml = rest;
    Some(Token::Text(word))
}

/// The offset of the quote that closes a string.
fn string_length(text: &str, quote: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    while let Some((offset, character)) = characters.next() {
        // A string in triple quotes may end in a quote of its own.
        let is_last_quote = quote.len() == 1 || !text[offset + character.len_utf8()..].starts_with(quote);
        if character == '\\' && quote.starts_with('"') {
            characters.next();
        } else if text[offset..].starts_with(quote) && is_last_quote {
            return Some(offset);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::{dependency_name, settings};

    const WORKSPACE: &str = "[workspace.dependencies]\nother = '1'\nshared = { package = 'tei-fs', version = '0.1' }";

    fn name_in(manifest: &str) -> Option<String> {
        dependency_name(&settings(manifest), || settings(WORKSPACE)).map(String::from)
    }

    #[test]
    fn a_renamed_dependency_is_found_however_it_is_written() {
        for manifest in [
            "[dependencies]\nserde = { features = ['derive', \"rc\"] }\nown = { features = [], package = \"tei-fs\" }",
            "[dependencies.own] # A 'comment\r\npackage = 'tei-fs'\r\n",
            "[[bin]]\nname = 'a'\n[dependencies]\n\"own\".package = 'tei-fs'",
            "dependencies = { own = {\n  version = '0.1', # [\n  package = 'tei-fs',\n} }",
            "[target.'cfg(target_os = \"linux\")'.dev-dependencies]\nown = { package = 'tei-fs' }",
            "[dev-dependencies]\ntei-fs = '0.1'\n[dependencies]\nown.package = 'tei-fs'",
            "[package]\ndescription = \"\"\"\n[dependencies]\ntei-fs = \"1\"\"\"\"\nx = \"ž\\\"\"\n[dependencies]\nown.package = 'tei-fs'",
        ] {
            assert_eq!(name_in(manifest).as_deref(), Some("own"), "{manifest}");
        }
        assert_eq!(name_in("[dependencies]\nother.workspace = true\nshared.workspace = true").unwrap(), "shared");
    }

    #[test]
    fn nothing_else_is_taken_for_one() {
        for manifest in [
            "",
            "[dependencies]\ntei-fs = '0.1'",
            "[dependencies]\n# own = { package = 'tei-fs' }\nother.workspace = true",
            "[build-dependencies]\nown.package = 'tei-fs'",
            "[package.metadata.dependencies]\nown.package = 'tei-fs'",
            WORKSPACE,
        ] {
            assert_eq!(name_in(manifest), None, "{manifest}");
        }
    }
}
