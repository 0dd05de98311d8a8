//! `annotations`.

use std::borrow::Cow;
use std::path::PathBuf;

use tei_fs::corpus::Event;
use tei_fs::corpus::cells::{TagCache, readable};
use tei_fs::{Annotation, Document, Result};

use super::Context;
use crate::arguments::LineFormat;
use crate::listener::print;
use crate::messages::Report;
use crate::output::{Pieces, push_all, send, send_if_full};
use crate::words::json::{JsonLines, push_member};

pub fn list(context: &Context, paths: &[PathBuf], format: LineFormat, report: &mut Report) -> Result<()> {
    let run = context.corpus(paths, report)?.run(move || {
        let mut lines = Lines { format, notations: TagCache::default(), json: JsonLines::default() };
        move |document: &Document, sink: &mut Pieces<'_>| {
            lines.document(document, sink);
            Ok(())
        }
    });
    print(run, report);
    Ok(())
}

/// A tab in a value must not make a column.
fn escaped(text: &str) -> Cow<'_, str> {
    if text.contains('\t') { text.replace('\t', "\\t").into() } else { text.into() }
}

/// One thread's writer.
struct Lines {
    format: LineFormat,
    notations: TagCache<String>,
    json: JsonLines,
}

impl Lines {
    fn document(&mut self, document: &Document, sink: &mut Pieces<'_>) {
        let mut out = Vec::new();
        let mut annotations = document.annotations();
        while sink.goes_on()
            && let Some(annotation) = annotations.next()
        {
            for analysis in annotation.analyses() {
                if let Err(fault) = analysis.value() {
                    sink.report(Event::Fault(fault.clone()));
                }
            }
            if readable(annotation.analyses()).next().is_some() {
                self.push(&mut out, &annotation);
                send_if_full(&mut out, sink);
            }
        }
        send(out, sink);
        for warning in annotations.warnings() {
            sink.report(Event::Warning(warning.clone()));
        }
    }

    fn push(&mut self, out: &mut Vec<u8>, annotation: &Annotation<'_>) {
        let analyses = annotation.analyses();
        // Formats that are not TEI, such as KorAP's, have a plain `id`.
        let id = annotation.id().or_else(|| annotation.attribute("id"));
        let text = annotation.text();
        if self.format == LineFormat::Text {
            let notate = || readable(analyses).map(|value| format!("\t{}", escaped(&value.to_string()))).collect();
            let structures = self.notations.get(analyses, notate);
            push_all(out, [&escaped(id.unwrap_or("-")), "\t", &text, structures]);
        } else {
            self.json.start(out, annotation.file(), annotation.line());
            push_member(out, "element", annotation.element());
            self.json.finish(out, id, &text, annotation.attributes(), analyses);
        }
        out.push(b'\n');
    }
}
