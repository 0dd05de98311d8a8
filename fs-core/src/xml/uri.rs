//! Resolving addresses by RFC 3986.

use oxiri::IriRef;

/// Stands for a folder above the file, whose name is not known here. No XML text can hold it.
const UNKNOWN_FOLDER: &str = "\0/";
const NO_SCHEME: &str = "x-relative:";

fn scheme(address: &str) -> Option<&str> {
    let (scheme, _) = address.split_once(':')?;
    let is_legal = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
    // One letter is a Windows drive.
    (scheme.len() > 1 && scheme.chars().all(is_legal)).then_some(scheme)
}

/// Whether an address names anything but a local file.
pub(crate) fn is_remote(address: &str) -> bool {
    address.starts_with("//") || scheme(address).is_some_and(|scheme| !scheme.eq_ignore_ascii_case("file"))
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
    use super::resolve;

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
