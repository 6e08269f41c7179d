//! `pcfg lsp`

use anyhow::{Context, Result};

use crate::Outcome;

/// Run the language server on standard input and output
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  pcfg lsp --stdio      the command to give an editor for .pcfg files")]
pub(crate) struct Args {
    /// Accepted because many clients pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
}

pub(crate) fn run(_: &Args) -> Result<Outcome> {
    // The protocol asks for status 1 after an `exit` with no `shutdown`.
    Ok(Outcome::findings_if(
        !pcfg_lsp::serve_stdio().context("cannot start the server")?,
    ))
}
