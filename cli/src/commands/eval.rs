//! `pcfg eval`

use crate::Outcome;

/// Not built yet
#[derive(Debug, clap::Args)]
pub(crate) struct Args {}

pub(crate) fn run(_: &Args) -> anyhow::Result<Outcome> {
    anyhow::bail!("`pcfg eval` is not built yet")
}
