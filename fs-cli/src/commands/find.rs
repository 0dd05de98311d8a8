//! `find`.

use std::collections::VecDeque;
use std::io::IsTerminal;
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use tei_fs::corpus::{Pattern, Word};
use tei_fs::{Document, Result};

use super::Context;
use crate::arguments::{Find, LineFormat};
use crate::batch::{Batch, Sink};
use crate::messages::{Report, Status};
use crate::output::push_json;
use crate::words::Analyser;
use crate::words::columns::{Columns, Filled};
use crate::words::concordance::{Concordance, Match};
use crate::words::delimited::Dialect;

const EXAMPLES: &str = "a pattern looks like '[case: gen | dat]', or for a row of words '<[pos: adj], [pos: noun]>'";

/// How many matches there are, in all and for each combination of cells.
#[derive(Default)]
struct Counts {
    all: usize,
    by_cells: HashMap<Vec<String>, usize>,
}

/// Passes on each match with the words around it. Only so many words are held as that needs.
fn search(
    document: &Document,
    pattern: &Pattern,
    analyser: &Analyser,
    context: usize,
    sink: &mut Sink<'_>,
    mut take: impl FnMut(Match<'_, '_>, &mut Sink<'_>),
) -> Result<()> {
    let mut words = analyser.words(document);
    let mut window = VecDeque::<Word<'_>>::new();
    let mut start = 0;
    let ahead = pattern.longest().saturating_add(context);
    while sink.goes_on() {
        while window.len() - start < ahead
            && let Some(word) = words.next(sink)?
        {
            window.push_back(word);
        }
        if start == window.len() {
            break;
        }
        match pattern.match_length(window.range(start..)) {
            Ok(Some(length)) => take(Match { window: &window, words: start..start + length, context }, sink),
            Ok(None) => {}
            Err(error) => sink.error(error),
        }
        if start < context {
            start += 1
        } else {
            window.pop_front();
        }
    }
    words.finish(sink);
    Ok(())
}

pub fn find(context: &Context, find: &Find, report: &mut Report) -> Result<()> {
    let Ok(pattern) = find
        .pattern
        .parse::<Pattern>()
        .map_err(|error| report.bad_argument(&error, "pattern", &find.pattern, EXAMPLES))
    else {
        return Ok(());
    };
    let (validator, fsd) = context.validator(&find.source.typing, report)?;
    if find.source.typing.type_name.is_some() && !find.source.complete {
        report.note("note: --type applies only with --complete");
    }
    let pattern = fsd.iter().cloned().fold(pattern.certain(find.certain), Pattern::with_fsd);
    let validator = find.source.complete.then_some(validator);
    let corpus = context.corpus(&find.source.files.paths, report)?;
    let analyser = Analyser::new(validator.clone(), find.source.complete, fsd.is_some());
    let total = Mutex::new(Counts::default());
    let filled = Filled::new(&find.by);
    let lists = !find.count && find.by.is_empty();
    let new_worker = || {
        let pattern = pattern.clone();
        let mut columns = Columns::new(&filled);
        let analyser = &analyser;
        let total = &total;
        let mut concordance = Concordance::new(find.format, std::io::stdout().is_terminal());
        move |document: &Document, sink: &mut Sink<'_>| {
            let mut counts = Counts::default();
            let outcome =
                search(document, &pattern, analyser, if lists { find.context } else { 0 }, sink, |found, sink| {
                    counts.all += 1;
                    if lists {
                        concordance.push(&mut sink.out, &found);
                    } else if !find.count {
                        let mut cells = Vec::new();
                        columns.each_cell(&found.window[found.words.start], |_, cell| cells.push(cell.to_owned()));
                        *counts.by_cells.entry(cells).or_default() += 1;
                    }
                });
            let mut total = total.lock().unwrap_or_else(PoisonError::into_inner);
            total.all += counts.all;
            counts.by_cells.into_iter().for_each(|(cells, count)| *total.by_cells.entry(cells).or_default() += count);
            outcome
        }
    };
    Batch { prints_results: lists, ..context.batch(&corpus) }.run(report, new_worker);
    let total = total.into_inner().unwrap_or_else(PoisonError::into_inner);
    if find.count {
        report.console.result(format!("{}\n", total.all));
    }
    report.console.result(frequency_list(total.by_cells, find));
    if report.tally.errors > 0 {
        report.raise(Status::CouldNotTell);
    } else if let Some(note) = analyser.notes(&find.source.element) {
        report.note(&note);
    }
    if total.all > 0 {
        filled.notes().for_each(|note| report.note(&note));
    } else {
        report.raise(Status::No);
        let advice = analyser.has_seen_words().then(|| pattern.advice(&corpus, validator.as_ref())).flatten();
        advice.into_iter().for_each(|advice| report.note(&format!("note: {advice}")));
    }
    Ok(())
}

fn frequency_list(counts: HashMap<Vec<String>, usize>, find: &Find) -> Vec<u8> {
    let mut rows = Vec::from_iter(counts);
    let mut out = Vec::new();
    rows.sort_unstable_by(|(cells, count), (other_cells, other_count)| {
        other_count.cmp(count).then_with(|| cells.cmp(other_cells))
    });
    for (cells, count) in rows {
        if find.format == LineFormat::Json {
            push_json(&mut out, &serde_json::json!({ "count": count, "values": cells }));
        } else {
            out.extend_from_slice(count.to_string().as_bytes());
            cells.iter().for_each(|cell| Dialect::Tsv.push_cell(&mut out, 1, cell));
        }
        out.push(b'\n');
    }
    out
}
