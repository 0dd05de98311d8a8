//! The `tei-fs` command: arguments and printing. All logic is fs-core's.

mod arguments;
mod batch;
mod commands;
mod input;
mod output;
mod report;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    ExitCode::from(commands::run(&arguments::Arguments::parse()) as u8)
}
