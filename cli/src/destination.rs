//! Where `-o` writes. It is tried before the work begins, and is never one of the inputs.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use pcfg_induce::corpus::files_in;
use pcfg_induce::files::{
    MAX_FILE_BYTES, Source, TextFile, check_grammar_size, keep_a_copy, try_writing,
    write_atomically,
};
use same_file::Handle;

use crate::output;

/// A file, or else standard output.
pub(crate) struct Destination(Option<PathBuf>);

impl Destination {
    /// `inputs` are all that must not be written over. A folder stands for its files.
    pub(crate) fn new(path: Option<&Path>, inputs: &[Source]) -> Result<Self> {
        let Some(Source::Path(path)) = path.map(Source::new) else {
            return Ok(Self(None));
        };
        let target = Source::Path(path.clone());
        if let Some(existing) = handle_of(&target) {
            let is_the_same = |input: &Source| handle_of(input).as_ref() == Some(&existing);
            if let Some(input) = files_in(inputs)?.into_iter().find(is_the_same) {
                bail!(
                    "{target}: writing there would destroy the input {input}; give -o another file"
                );
            }
        }
        try_writing(&path)?;
        Ok(Self(Some(path)))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.0.as_deref()
    }

    /// If there is a file already, keeps a copy beside it, and says where.
    pub(crate) fn keep_old_file(&self) -> Result<()> {
        if let Some(path) = self.path().filter(|path| path.is_file()) {
            let copy = keep_a_copy(path)?;
            output::note(format_args!(
                "the work was cut short, so the earlier {} is kept as {}",
                path.display(),
                copy.display()
            ));
        }
        Ok(())
    }

    pub(crate) fn write(&self, text: &str) -> Result<()> {
        refuse_unreadable(text)?;
        match self.path() {
            Some(path) => Ok(write_atomically(path, text.as_bytes())?),
            None => output::print_data(text),
        }
    }

    /// The same for a new version of `file`, which is stored in the encoding of the old.
    pub(crate) fn write_revision(&self, file: &TextFile, text: &str) -> Result<()> {
        refuse_unreadable(text)?;
        match self.path() {
            Some(path) => Ok(file.save_as(path, text)?),
            None => output::print_data(text),
        }
    }
}

/// Replaces a file with its new version. What came from standard input goes to standard output.
pub(crate) fn write_back(file: &TextFile, text: &str) -> Result<()> {
    let path = match file.source() {
        Source::Path(path) => Some(path.clone()),
        Source::Stdin => None,
    };
    Destination(path).write_revision(file, text)
}

/// Two names have equal handles if they are one file, through any kind of link. Opening a pipe may
/// wait for ever, so only a plain file is opened.
fn handle_of(source: &Source) -> Option<Handle> {
    match source {
        Source::Path(path) if path.is_file() => Handle::from_path(path).ok(),
        Source::Path(_) => None,
        Source::Stdin => Handle::stdin().ok(),
    }
}

fn refuse_unreadable(text: &str) -> Result<()> {
    ensure!(
        text.len() <= MAX_FILE_BYTES,
        "the result has {} MiB, and no command reads a grammar of more than {} MiB, so it is not written",
        text.len().div_ceil(1 << 20),
        MAX_FILE_BYTES >> 20
    );
    check_grammar_size(&[text]).context("no command could read the result, so it is not written")
}
