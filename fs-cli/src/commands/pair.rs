//! `unify` and `subsumes`, which both take two values.

use std::path::Path;
use std::sync::Arc;

use tei_fs_core::internal::{File, SourceText};
use tei_fs_core::{Fsd, Result, Value};

use super::Context;
use crate::arguments::{Format, Operand, Pair};
use crate::output::Formatter;
use crate::report::{Report, Status};

fn value(context: &Context, operand: &Operand, report: &mut Report<'_>) -> Result<Value> {
    match operand {
        Operand::Notation(text) => text.parse().map_err(|error: tei_fs_core::Error| {
            let name: File = Some(Path::new("-e").into());
            report.quote_from(&name, Arc::new(SourceText::new(text)));
            error.in_file(&name)
        }),
        Operand::File(name) => match name.rsplit_once('#').filter(|_| !Path::new(name).exists()) {
            Some((path, id)) => context.reading.document(Path::new(path), report)?.get(id.into())?.whole(),
            None => context.reading.document(Path::new(name), report)?.only_value()?.whole(),
        },
    }
}

fn operands(context: &Context, pair: &Pair, report: &mut Report<'_>) -> Result<(Fsd, Value, Value)> {
    let fsd = pair.fsd.as_ref().map_or_else(|| Fsd::from_declarations(Vec::new()), |path| context.fsd(path, report))?;
    Ok((fsd, value(context, &pair.operands.0[0], report)?, value(context, &pair.operands.0[1], report)?))
}

pub fn unify(context: &Context, pair: &Pair, format: Format, report: &mut Report<'_>) -> Result<()> {
    let ((fsd, a, b), formatter) = (operands(context, pair, report)?, Formatter::new(format));
    match fsd.unify(&a, &b) {
        Ok(unified) => report.result(&[formatter.frame().0, &formatter.entry(&unified)?, formatter.frame().1].concat()),
        Err(error) => report.error(&error),
    }
    Ok(())
}

pub fn subsumes(context: &Context, pair: &Pair, report: &mut Report<'_>) -> Result<()> {
    let (fsd, a, b) = operands(context, pair, report)?;
    let (answer, status) = if fsd.subsumes(&a, &b)? {
        ("yes: A subsumes B\n", Status::Yes)
    } else {
        ("no: A does not subsume B\n", Status::No)
    };
    report.result(answer);
    report.raise(status);
    Ok(())
}
