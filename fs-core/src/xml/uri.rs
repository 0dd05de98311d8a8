//! Resolving addresses by RFC 3986.

use oxiri::IriRef;
use percent_encoding::percent_decode_str;

/// Stands for a folder above the file, whose name is not known here. No XML text can hold it.
const UNKNOWN_FOLDER: &str = "\0/";
const NO_SCHEME: &str = "x-relative:";

fn scheme(address: &str) -> Option<&str> {
    let (scheme, _) = address.split_once(':')?;
    let is_legal = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
    // One letter is a Windows drive.
    (scheme.len() > 1 && scheme.chars().all(is_legal)).then_some(scheme)
}

/// The path that an address with no fragment names, if it names a file on this machine.
///
/// By RFC 8089 a `file:` URI does so only if its host is absent or `localhost`.
pub(crate) fn local_path(address: &str) -> Option<String> {
    let escaped = match scheme(address) {
        None => address.to_owned(),
        Some(scheme) if scheme.eq_ignore_ascii_case("file") => {
            let uri = IriRef::parse_unchecked(address);
            let host = uri.authority().unwrap_or_default();
            if !host.is_empty() && !host.eq_ignore_ascii_case("localhost") {
                return None;
            }
            without_slash_before_drive(uri.path()).to_owned()
        }
        Some(_) => return None,
    };
    let path = percent_decode_str(&escaped).decode_utf8_lossy();
    // Two slashes start the name of a host, and Windows would ask that host for the file.
    let names_host = matches!(path.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..]);
    if names_host { None } else { Some(path.into_owned()) }
}

/// On Windows, `file:///C:/corpus` is `C:/corpus`.
fn without_slash_before_drive(path: &str) -> &str {
    match path.as_bytes() {
        [b'/', letter, b':', ..] if cfg!(windows) && letter.is_ascii_alphabetic() => &path[1..],
        _ => path,
    }
}

/// Resolves an address against a base. If both are relative to the file, so is the result.
///
/// The RFC needs an absolute base, so the file is put under enough unknown folders for every `..`.
/// Each of them that the result has left behind becomes a `..` again.
pub(crate) fn resolve(base: &str, address: &str) -> String {
    let folders = 1 + base.matches("..").count() + address.matches("..").count();
    let file = IriRef::parse_unchecked(format!("{NO_SCHEME}/{}", UNKNOWN_FOLDER.repeat(folders)));
    let step = |base: IriRef<String>, address: &str| base.resolve_unchecked(&IriRef::parse_unchecked(address));
    let resolved = step(step(file, base), address).into_inner();
    let Some(path) = resolved.strip_prefix(NO_SCHEME) else { return resolved };
    match path.matches(UNKNOWN_FOLDER).count() {
        0 => path.to_owned(),
        kept => "../".repeat(folders.saturating_sub(kept)) + path.rsplit(UNKNOWN_FOLDER).next().unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::{local_path, resolve};

    #[test]
    fn a_file_uri_with_a_host_is_no_path() {
        for (address, path) in [
            ("my%20tags.xml", Some("my tags.xml")),
            ("file:///x/my%20tags.xml", Some("/x/my tags.xml")),
            ("file:/x/a.xml", Some("/x/a.xml")),
            ("FILE://LocalHost/x/a.xml?v=2", Some("/x/a.xml")),
            ("file:a.xml", Some("a.xml")),
            ("file://lib/a.xml", None),
            ("file://localhost.example/a.xml", None),
            ("file:////lib/a.xml", None),
            ("//lib/a.xml", None),
            ("%5C%5Clib%5Ca.xml", None),
            ("https://example.org/a.xml", None),
        ] {
            assert_eq!(local_path(address).as_deref(), path, "{address}");
        }
    }

    #[test]
    fn dot_segments_go_whatever_the_base() {
        for (base, address, resolved) in [
            ("", "lib.xml", "lib.xml"),
            ("..", "lib.xml", "../lib.xml"),
            ("a/.", "lib.xml", "a/lib.xml"),
            ("a/b/..", "./lib.xml", "a/lib.xml"),
            ("a/1.xml", "../../../lib.xml", "../../lib.xml"),
            ("a/", "/x/../my lib.xml", "/my lib.xml"),
            ("a/b.xml", "", "a/b.xml"),
            ("http://h/a/b?q/r", "../c", "http://h/c"),
            ("http://h/a/b", "/c", "http://h/c"),
            ("a/", "//h/c", "//h/c"),
            ("a/", "file:///x/./y.xml", "file:///x/y.xml"),
        ] {
            assert_eq!(resolve(base, address), resolved, "{base} {address}");
        }
    }
}
