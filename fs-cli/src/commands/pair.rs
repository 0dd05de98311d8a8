//! `unify` and `subsumes`, which both take two values.

use std::path::Path;

use tei_fs::{Fsd, Result, Value};

use super::Context;
use crate::arguments::{Format, Operand, Pair};
use crate::messages::{Report, Status};
use crate::output::Formatter;

const EXAMPLE: &str = "a value looks like noun[num: sg | pl, lemma: \"dog\"]";

/// `None` if it is bad notation, which has been reported.
fn value(context: &Context, operand: &Operand, report: &mut Report) -> Result<Option<Value>> {
    match operand {
        Operand::Notation(text) => {
            let parsed = text.parse();
            if let Err(error) = &parsed {
                report.bad_argument(error, "-e", text, EXAMPLE);
            }
            Ok(parsed.ok())
        }
        Operand::File(name) => match name.rsplit_once('#').filter(|_| !Path::new(name).exists()) {
            Some((path, id)) => context.document(Path::new(path), report)?.get(id).map(Some),
            None => context.document(Path::new(name), report)?.only_value().map(Some),
        },
    }
}

fn operands(context: &Context, pair: &Pair, report: &mut Report) -> Result<Option<(Option<Fsd>, Value, Value)>> {
    let fsd = context.fsd(&pair.fsd, report)?;
    let [a, b] = &pair.operands.0;
    let Some(a) = value(context, a, report)? else { return Ok(None) };
    let Some(b) = value(context, b, report)? else { return Ok(None) };
    Ok(Some((fsd, a, b)))
}

pub fn unify(context: &Context, pair: &Pair, format: Format, report: &mut Report) -> Result<()> {
    let Some((fsd, a, b)) = operands(context, pair, report)? else { return Ok(()) };
    let outcome = match fsd {
        Some(fsd) => fsd.unify(&a, &b),
        None => a.unify(&b),
    };
    match outcome {
        Ok(unified) => {
            let formatter = Formatter::new(format);
            let mut out = Vec::from(formatter.start());
            formatter.push(&mut out, &unified)?;
            out.extend_from_slice(formatter.end().as_bytes());
            report.console.result(out);
        }
        Err(error) => report.error(&error),
    }
    Ok(())
}

pub fn subsumes(context: &Context, pair: &Pair, report: &mut Report) -> Result<()> {
    let Some((fsd, a, b)) = operands(context, pair, report)? else { return Ok(()) };
    let subsumes = match fsd {
        Some(fsd) => fsd.subsumes(&a, &b)?,
        None => a.subsumes(&b)?,
    };
    if subsumes {
        report.console.result("yes: A subsumes B\n");
    } else {
        report.console.result("no: A does not subsume B\n");
        report.raise(Status::No);
    }
    Ok(())
}
