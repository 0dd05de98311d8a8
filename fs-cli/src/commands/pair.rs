//! `unify` and `subsumes`, which both take two values.

use std::path::Path;

use tei_fs::{Fsd, Result, Value};

use super::Context;
use crate::arguments::{Format, Operand, Pair};
use crate::messages::{Report, Status};
use crate::output::Formatter;

/// `None` if it is bad notation, which has been reported.
fn value(context: &Context, operand: &Operand, report: &mut Report) -> Result<Option<Value>> {
    match operand {
        Operand::Notation(text) => Ok(text
            .parse()
            .map_err(|error| {
                report.bad_argument(&error, "-e", text, "a value looks like noun[num: sg | pl, lemma: \"dog\"]")
            })
            .ok()),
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
    Ok(value(context, b, report)?.map(|b| (fsd, a, b)))
}

pub fn unify(context: &Context, pair: &Pair, format: Format, report: &mut Report) -> Result<()> {
    let Some((fsd, a, b)) = operands(context, pair, report)? else { return Ok(()) };
    match fsd.map_or_else(|| a.unify(&b), |fsd| fsd.unify(&a, &b)) {
        Ok(unified) => {
            let formatter = Formatter::new(format);
            let mut out = Vec::from(formatter.frame().0);
            formatter.push(&mut out, &unified)?;
            report.console.result([&out, formatter.frame().1.as_bytes()].concat());
        }
        Err(error) => report.error(&error),
    }
    Ok(())
}

pub fn subsumes(context: &Context, pair: &Pair, report: &mut Report) -> Result<()> {
    let Some((fsd, a, b)) = operands(context, pair, report)? else { return Ok(()) };
    let subsumes = fsd.map_or_else(|| a.subsumes(&b), |fsd| fsd.subsumes(&a, &b))?;
    report.console.result(if subsumes { "yes: A subsumes B\n" } else { "no: A does not subsume B\n" });
    report.raise(if subsumes { Status::Yes } else { Status::No });
    Ok(())
}
