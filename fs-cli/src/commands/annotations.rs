//! `annotations`.

use std::path::Path;

use serde::Serialize;
use tei_fs_core::internal::{Linked, Plain};
use tei_fs_core::{Result, Value};

use super::Context;
use crate::arguments::LineFormat;
use crate::input;
use crate::output::{json_line, loose};
use crate::report::Report;

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    line: usize,
    element: &'a str,
    id: Option<&'a str>,
    text: &'a str,
    structures: Vec<Plain<'a>>,
}

pub fn list(context: &Context, path: &Path, format: LineFormat, report: &mut Report<'_>) -> Result<()> {
    let document = context.reading.document(path, report)?;
    let file = input::name(path).map(|name| name.display().to_string()).unwrap_or_default();
    for annotation in document.annotations() {
        if report.printer.is_closed() {
            break;
        }
        let read =
            |index| annotation.structure(index).and_then(Linked::whole).map_err(|error| report.error(&error)).ok();
        let values: Vec<Value> = (0..annotation.count()).filter_map(read).collect();
        // Formats that are not TEI, such as KorAP's, have a plain `id`.
        let (id, text) = (annotation.id().or_else(|| annotation.attribute("id")), annotation.text());
        match format {
            _ if values.is_empty() => {}
            LineFormat::Text => {
                let structures: String = values.iter().map(|value| format!("\t{value}")).collect();
                report.result(&format!("{}\t{text}{structures}\n", id.unwrap_or("-")));
            }
            LineFormat::Json => {
                let (line, element, structures) =
                    (annotation.line(), annotation.element(), values.iter().map(loose).collect());
                report.result(&json_line(&Line { file: &file, line, element, id, text: &text, structures })?);
            }
        }
    }
    Ok(())
}
