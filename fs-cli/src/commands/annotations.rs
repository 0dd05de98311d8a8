//! `annotations`.

use std::path::PathBuf;

use tei_fs::{Document, Result};

use super::Context;
use crate::arguments::LineFormat;
use crate::batch::Sink;
use crate::messages::Report;
use crate::output::push_json;
use crate::words::json::JsonLines;
use crate::words::{TagCache, readable};

/// A tab in a value must not make a column.
fn escaped(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains('\t') { text.replace('\t', "\\t").into() } else { text.into() }
}

pub fn list(context: &Context, paths: &[PathBuf], format: LineFormat, report: &mut Report) -> Result<()> {
    let new_worker = || {
        let mut notations = TagCache::<String>::default();
        let mut json = JsonLines::default();
        move |document: &Document, sink: &mut Sink<'_>| {
            let mut annotations = document.annotations();
            for annotation in annotations.by_ref() {
                let analyses = annotation.analyses();
                analyses
                    .iter()
                    .filter_map(|analysis| analysis.value().err())
                    .for_each(|error| sink.error(error.clone()));
                if readable(analyses).next().is_none() {
                    continue;
                }
                // Formats that are not TEI, such as KorAP's, have a plain `id`.
                let id = annotation.id().or_else(|| annotation.attribute("id"));
                let text = annotation.text();
                let out = &mut sink.out;
                if format == LineFormat::Text {
                    let structures = notations.get(analyses, || {
                        readable(analyses).map(|value| format!("\t{}", escaped(&value.to_string()))).collect()
                    });
                    [&*escaped(id.unwrap_or("-")), "\t", &text, structures]
                        .iter()
                        .for_each(|piece| out.extend_from_slice(piece.as_bytes()));
                } else {
                    json.start(out, annotation.file(), annotation.line());
                    out.extend_from_slice(br#","element":"#);
                    push_json(out, annotation.element());
                    json.finish(out, id, &text, annotation.attributes(), analyses);
                }
                out.push(b'\n');
                if !sink.goes_on() {
                    break;
                }
            }
            sink.warnings(annotations.warnings());
            Ok(())
        }
    };
    context.corpus(paths, report).map(|corpus| context.batch(&corpus).run(report, new_worker))
}
