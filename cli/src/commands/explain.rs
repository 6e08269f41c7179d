//! `pcfg explain`

use anyhow::{Context, Result};
use grammar_dsl::diagnostics::{Code, manual_page};

use crate::{Outcome, output};

/// Say what a diagnostic code means, with an example
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  pcfg explain not-lua
  pcfg explain            list the codes")]
pub(crate) struct Args {
    /// The code, as `pcfg check` prints it
    code: Option<String>,
    /// Print every entry: the manual's page on diagnostics
    #[arg(long, conflicts_with = "code")]
    all: bool,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let text = match &args.code {
        Some(name) => Code::from_name(name)
            .map(Code::manual_entry)
            .with_context(|| {
                format!("`{name}` is not a diagnostic code; `pcfg explain` lists them")
            })?,
        None if args.all => manual_page(),
        None => Code::ALL
            .iter()
            .map(|code| format!("{:26}{}\n", code.name(), code.explanation().summary))
            .collect(),
    };
    output::print(&text)?;
    Ok(Outcome::Fine)
}
