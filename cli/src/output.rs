//! Results go to standard output or a file; notes and errors go to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use anyhow::Result;
use clap::builder::styling::{AnsiColor, Style};
use pcfg_induce::corpus::Summary;
use pcfg_induce::files::{Source, TextFile, write_atomically};
use serde::Serialize;

use crate::hints::{error_with_flags, with_flags};

/// The values of `--format`, for commands that have no others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// For people
    #[default]
    Text,
    /// One JSON object a line
    Json,
}

/// Buffered standard output. Flush it, or a failure of the last write goes unseen.
pub(crate) fn stdout() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(64 << 10, io::stdout().lock())
}

/// One JSON object on one line. An infinite number or NaN becomes `null`.
pub(crate) fn json_line(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}

pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes())?;
    Ok(out.flush()?)
}

/// Writes to the file of `-o`, atomically, or else to standard output.
pub(crate) fn write_result(path: Option<&Path>, text: &str) -> Result<()> {
    match path.map(Source::new) {
        Some(Source::Path(path)) => Ok(write_atomically(&path, text.as_bytes())?),
        _ => print(text),
    }
}

/// The same for a new version of `file`, which is stored in the encoding of the old.
pub(crate) fn write_revision(file: &TextFile, target: &Source, text: &str) -> Result<()> {
    match target {
        Source::Path(path) => Ok(file.save_as(path, text)?),
        Source::Stdin => print(text),
    }
}

/// A line on standard error. Failing to write there is no reason to stop.
pub(crate) fn say(message: impl Display) {
    let _ = writeln!(anstream::stderr(), "{message}");
}

pub(crate) fn note(message: impl Display) {
    labelled("note", Style::new().bold(), message);
}

pub(crate) fn corpus_summary(summary: &Summary) {
    for message in summary.messages() {
        note(with_flags(&message));
    }
    say(summary);
}

pub(crate) fn warning(message: impl Display) {
    labelled("warning", AnsiColor::Yellow.on_default().bold(), message);
}

pub(crate) fn error(error: &anyhow::Error) {
    let causes: Vec<String> = error.chain().map(error_with_flags).collect();
    let mut message = causes.join(": ");
    // Files have their own error type, so a bare one comes from standard output.
    if causes.len() == 1 && error.is::<io::Error>() {
        message = format!("cannot write the output: {message}");
    }
    labelled("error", AnsiColor::Red.on_default().bold(), message);
}

fn labelled(label: &str, style: Style, message: impl Display) {
    say(format_args!("{style}{label}:{style:#} {message}"));
}

/// Whether the reader of our output has gone, as `head` does once it has enough.
pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
