//! Any pointers into any text, with `;` between the two, give a text or none. What one
//! `string-range` gives is never longer than it asks.

#![no_main]

use tei_fs::Document;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some((pointers, text)) = input.split_once(';') else { return };
    let target = pointers.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let span = match target.split_once('|') {
        Some((from, to)) => format!(r#"<span from="{from}" to="{to}"><fs/></span>"#),
        None => format!(r#"<span target="{target}"><fs/></span>"#),
    };
    let Ok(document) = Document::parse(&format!(r#"<text>{span}<p xml:id="p">{text}</p></text>"#)) else { return };
    let texts: Vec<String> = document.annotations().map(|annotation| annotation.text().to_owned()).collect();
    let arguments = pointers.strip_prefix("#string-range(p,").and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    if let Some((Ok(_), Ok(length))) =
        arguments.map(|(offset, length)| (offset.parse::<u32>(), length.parse::<usize>()))
        && !text.contains("<g")
    {
        assert!(texts[0].chars().count() <= length, "{texts:?}");
    }
    document.words().for_each(drop);
    drop(document.warnings());
});
