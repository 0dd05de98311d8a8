//! The `tei-fs` command: arguments and printing. All logic is the library's.

mod arguments;
mod batch;
mod commands;
mod messages;
mod output;
mod pictures;
mod words;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    ExitCode::from(commands::run(&arguments::Arguments::parse()) as u8)
}
