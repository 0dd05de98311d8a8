//! Streams the structures of a file of any size into JSON Lines, in constant memory.
//!
//!     cargo run --example jsonl FILE

use std::io::{BufWriter, Write};

use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
struct Tag {
    #[serde(rename(deserialize = "@xml:id"))]
    id: Option<String>,
    pos: Option<String>,
    tense: Option<String>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::args().nth(1).ok_or("usage: jsonl FILE")?;
    let mut out = BufWriter::new(std::io::stdout().lock());
    for tag in tei_fs::Reader::open(file)?.structures::<Tag>() {
        serde_json::to_writer(&mut out, &tag?)?;
        writeln!(out)?;
    }
    Ok(out.flush()?)
}
