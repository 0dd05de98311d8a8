//! Checks on files that other projects publish. `.ci/corpus` builds this beside the declarations
//! that it needs, and passes the corpus folder and a folder for markup to validate.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tei_fs::{Document, Symbol, Value};

mod gpsg {
    tei_fs::include_fsd!("gpsg.xml");
}

macro_rules! inferred {
    ($($module:ident $file:literal)*) => { $(mod $module { tei_fs::include_fsd!($file); })* };
}

inferred!(korap "korap.xml" multext "multext-east.xml" nkjp "nkjp.xml" tei "tei.xml" vicav "vicav.xml");

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Msd {
    #[serde(rename = "@xml:id")]
    id: String,
    #[serde(rename = "CATEGORY")]
    category: Symbol,
    #[serde(flatten)]
    others: BTreeMap<String, Symbol>,
}

fn chapters_example() {
    let read = |notation: &str| tei_fs::from_str::<gpsg::Gpsg>(&tei_fs::to_string(&notation.parse::<Value>()?)?);
    let inverted = read("GPSG[INV: +]").unwrap();
    assert_eq!((inverted.aux, inverted.vform), (Some(true), Some("FIN".into())));
    assert_eq!(read("GPSG[]").map(|plain| (plain.inv, plain.conj)).unwrap(), (false, None));
    assert!(read("GPSG[INV: +, AUX: -]").unwrap_err().message().contains("if [INV: +] then [AUX: +, VFORM: FIN]"));
    assert!(read("GPSG[CONJ: maybe]").unwrap_err().message().contains("and | both | but"));
}

/// Puts each structure that reads as a `T` back, and says how many there were.
fn put_back<T: Serialize + DeserializeOwned>(document: &mut Document) -> tei_fs::Result<usize> {
    let read: Vec<_> = document.handles().filter_map(|handle| Some((handle, document.get::<T>(handle).ok()?))).collect();
    read.iter().try_for_each(|(handle, structure)| document.replace(*handle, structure)).map(|()| read.len())
}

fn putting_back_keeps_the_bytes(file: PathBuf) -> tei_fs::Result<()> {
    let mut document = Document::open(file)?;
    let before = document.to_string();
    assert!(put_back::<Value>(&mut document)? > 0 && document.to_string() == before);
    // `interps` is a `Vec`, so a single value comes back as a list of one, with its own bytes inside.
    let without_lists = |xml: String| xml.replace("<vColl>", "").replace("</vColl>", "");
    assert!(put_back::<nkjp::Morph>(&mut document)? > 0 && without_lists(document.to_string()) == without_lists(before));
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [corpus, out] = [1, 2].map(|index| PathBuf::from(std::env::args().nth(index).expect("two folders")));
    chapters_example();
    putting_back_keeps_the_bytes(corpus.join("nkjp/ann_morphosyntax.xml.gz"))?;
    let open = |name: String| Document::open(corpus.join("multext-east").join(name));
    for language in ["bg", "en", "ro"] {
        let compact = open(format!("msd-fslib-{language}.xml"))?;
        let expanded = open(format!("msd-fslib2-{language}.xml"))?;
        let tags = compact.structures().collect::<Result<Vec<Msd>, _>>()?;
        assert_eq!(tags.len(), expanded.handles().count());
        for tag in &tags {
            assert_eq!(*tag, expanded.get::<Msd>(&tag.id)?);
        }
        let written = tei_fs::to_string(&tags)?;
        assert_eq!(tei_fs::from_str::<Vec<Msd>>(&written)?, tags);
        std::fs::write(out.join(format!("{language}.xml")), written)?;
    }
    let mut count = 0;
    for entry in corpus.join("multext-east").read_dir()? {
        count += Document::open(entry?.path())?.structures::<multext::Tag>().collect::<Result<Vec<_>, _>>()?.len();
    }
    println!("{count} MULTEXT-East tags read into generated types");
    Ok(())
}
