//! Reads the grammar that a command is given.

use std::path::PathBuf;

use anyhow::{Result, bail};
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::{Analysis, Grammar};
use pcfg_induce::files::{Source, TextEncoding, TextFile};

use crate::output;
use crate::render::Report;

#[derive(Clone, Copy, Debug, clap::Args)]
pub(crate) struct EncodingArg {
    /// The encoding of the input, such as utf-16 or latin1 [default: detected]
    #[arg(long, value_name = "NAME", display_order = 800)]
    pub(crate) encoding: Option<TextEncoding>,
}

/// The one grammar of a command that reads nothing else.
#[derive(Debug, clap::Args)]
pub(crate) struct GrammarArg {
    /// The grammar; `-` is standard input
    #[arg(default_value = "-")]
    pub(crate) file: PathBuf,
    #[command(flatten)]
    pub(crate) encoding: EncodingArg,
}

impl GrammarArg {
    pub(crate) fn load(&self) -> Result<LoadedGrammar> {
        LoadedGrammar::read(&Source::new(&self.file), self.encoding.encoding)
    }
}

/// Reads a file that should hold a grammar, without judging it.
pub(crate) fn read_text(source: &Source, encoding: Option<TextEncoding>) -> Result<TextFile> {
    let file = TextFile::read(source, encoding)?;
    if file.text().trim().is_empty() {
        bail!(source.error(None, "the file is empty"));
    }
    if let Some(note) = file.note() {
        output::note(note);
    }
    Ok(file)
}

/// A grammar without errors, and the file it came from.
#[derive(Debug)]
pub(crate) struct LoadedGrammar {
    pub(crate) file: TextFile,
    pub(crate) analysis: Analysis,
}

impl LoadedGrammar {
    /// Fails, after showing them, if the grammar has errors.
    pub(crate) fn read(source: &Source, encoding: Option<TextEncoding>) -> Result<Self> {
        const ERRORS_SHOWN: usize = 5;
        let file = read_text(source, encoding)?;
        let analysis = Analysis::parse(file.text());
        let errors = analysis.errors();
        if !errors.is_empty() {
            let report = Report::new(source, file.text());
            errors.iter().take(ERRORS_SHOWN).for_each(|error| output::say(report.render(error)));
            bail!(source.error(None, format!("the grammar has {}", counted(errors.len(), "error"))));
        }
        Ok(Self { file, analysis })
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        self.analysis.grammar()
    }
}
