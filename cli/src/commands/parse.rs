//! `pcfg parse`

use crate::Outcome;

/// Not built yet
#[derive(Debug, clap::Args)]
pub(crate) struct Args {}

pub(crate) fn run(_: &Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("`pcfg parse` is not built yet")
}
