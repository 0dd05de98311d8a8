//! `find`.

use tei_fs::Result;
use tei_fs::corpus::{Pattern, Query};

use super::Context;
use crate::arguments::{Find, LineFormat};
use crate::listener::follow;
use crate::messages::{Report, Status};
use crate::output::push_json;
use crate::words;
use crate::words::concordance::{Concordance, Style};
use crate::words::delimited::Dialect;

const EXAMPLES: &str = "a pattern looks like '[case: gen | dat]', or for a row of words '<[pos: adj], [pos: noun]>'; \
    a name or a value with `:` or brackets needs single quotes, as in \"['xml:lang': la]\"";

pub fn find(context: &Context, find: &Find, report: &mut Report) -> Result<()> {
    let pattern = match find.pattern.parse::<Pattern>() {
        Ok(pattern) => pattern.certain(find.certain),
        Err(error) => {
            report.bad_argument(&error, "pattern", &find.pattern, EXAMPLES);
            return Ok(());
        }
    };
    let query = context.query(&find.source, report)?.pattern(pattern).context(find.context);
    if find.source.typing.type_name.is_some() && !find.source.complete {
        report.note("--type applies only with --complete");
    }
    let answer = if find.count {
        print_count(&query, report)
    } else if find.by.is_empty() {
        print_concordance(&query, find, report)?
    } else {
        print_frequencies(&query, find, report)?
    };
    // A faulty word might have been a match.
    report.raise(if report.tally.errors > 0 { Status::CouldNotTell } else { answer });
    Ok(())
}

fn print_count(query: &Query, report: &mut Report) -> Status {
    let mut answer = Status::No;
    follow(query.count(), report, |count, report| {
        if count > 0 {
            answer = Status::Yes;
        }
        report.console.result(format!("{count}\n"));
    });
    answer
}

fn print_concordance(query: &Query, find: &Find, report: &mut Report) -> Result<Status> {
    let style = match find.format {
        LineFormat::Json => Style::Json,
        LineFormat::Text if report.console.is_terminal() => Style::Aligned { context: find.context },
        LineFormat::Text => Style::Tabs,
    };
    let columns = query.columns_named(&find.columns)?;
    let run = words::run(query, Some(columns.clone()), move || Concordance::new(style, columns.clone()));
    let mut answer = Status::No;
    follow(run, report, |lines, report| {
        answer = Status::Yes;
        report.console.result(lines);
    });
    Ok(answer)
}

fn print_frequencies(query: &Query, find: &Find, report: &mut Report) -> Result<Status> {
    let mut answer = Status::No;
    follow(query.frequencies(&find.by)?, report, |(row, count), report| {
        answer = Status::Yes;
        let mut line = Vec::new();
        if find.format == LineFormat::Json {
            push_json(&mut line, &serde_json::json!({ "count": count, "values": Vec::from_iter(row.iter()) }));
        } else {
            line.extend_from_slice(count.to_string().as_bytes());
            for cell in row.iter() {
                Dialect::Tsv.push_next_cell(&mut line, cell);
            }
        }
        line.push(b'\n');
        report.console.result(line);
    });
    Ok(answer)
}
