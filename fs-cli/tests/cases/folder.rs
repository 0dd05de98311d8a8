//! A scratch folder, and the command run in it.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::Outcome;

/// A command that runs for longer is taken to hang.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Folder(tempfile::TempDir);

/// What the command gave.
pub struct Run {
    pub status: i32,
    pub output: String,
    pub messages: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// The path for a new file, whose folders are made.
    pub fn prepare(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.prepare(name), content).unwrap();
    }

    /// Runs the command. It is a failure if that hangs, dies of a signal or prints what is not UTF-8.
    pub fn run(&self, arguments: &[&str]) -> Outcome<Run> {
        // Files take any amount of output while we wait, which pipes would not.
        let output = tempfile::tempfile().unwrap();
        let messages = tempfile::tempfile().unwrap();
        let mut child = Command::new(env!("CARGO_BIN_EXE_tei-fs"))
            .args(arguments)
            .current_dir(self.0.path())
            .env("NO_COLOR", "1")
            .stdin(Stdio::null())
            .stdout(output.try_clone().unwrap())
            .stderr(messages.try_clone().unwrap())
            .spawn()
            .unwrap();
        let start = Instant::now();
        while child.try_wait().unwrap().is_none() {
            if start.elapsed() > PATIENCE {
                child.kill().unwrap();
                child.wait().unwrap();
                return Err(format!("`{}` hangs", arguments.join(" ")));
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        let status = child.wait().unwrap();
        Ok(Run {
            status: status.code().ok_or_else(|| format!("`{}` ends with {status}", arguments.join(" ")))?,
            output: text_of(output)?,
            messages: text_of(messages)?,
        })
    }
}

fn text_of(mut file: File) -> Outcome<String> {
    let mut text = String::new();
    file.rewind().unwrap();
    file.read_to_string(&mut text).map_err(|error| error.to_string())?;
    Ok(text)
}
