//! The `tei-fs` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(tei_fs_cli::run(std::env::args_os()))
}
