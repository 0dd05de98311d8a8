//! The `tei-fs` command as a library: arguments, the terminal, and the writers of formats. All logic is in the
//! `tei-fs` crate.
//!
//! It serves the binary and the Python package, and is not a stable interface.
#![warn(missing_docs)]

mod arguments;
mod commands;
mod console;
mod export;
mod listener;
mod messages;
mod output;
mod pictures;
mod terminal;
mod words;

use std::ffi::OsString;
use std::io::Write;

use clap::Parser;

pub use self::export::{Listen, write_words};
use self::messages::Status;
pub use self::words::html::matrix_html;

/// Runs the command, and returns its exit status. The first argument is the name of the program.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let status = match arguments::Arguments::try_parse_from(arguments.into_iter().map(Into::<OsString>::into)) {
        Ok(arguments) => commands::run(&arguments),
        // The help and the version come this way too.
        Err(error) => {
            // If this cannot be printed, there is nowhere left to say so.
            drop(error.print().and_then(|()| std::io::stdout().flush()));
            if error.use_stderr() { Status::CouldNotTell } else { Status::Yes }
        }
    };
    status as u8
}
