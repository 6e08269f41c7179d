//! What the report on Clark's conditions costs, and how much it decides.

use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::support::{BINARY, data, measure};

/// Time, memory and rules decided, for `pcfg clark`
#[derive(Debug, clap::Args)]
pub(crate) struct Args {}

pub(crate) fn run(_: &Args) -> Result<()> {
    let induced = tempfile::NamedTempFile::new()?;
    std::fs::write(
        &induced,
        measure(
            Command::new(BINARY)
                .arg("induce")
                .arg(data("text/geoquery.txt")?),
        )?
        .stdout,
    )?;
    let grammars = [
        ("anchored-1000", data("targets/anchored-1000.pcfg")?),
        ("ATIS", data("grammars/atis.cfg")?),
        ("induced from Geoquery", induced.path().to_owned()),
    ];
    println!(
        "| grammar | rules | LUA decided | redundancy decided | seconds | peak MB |\n|---|---|---|---|---|---|"
    );
    for (name, path) in grammars {
        let run = measure(
            Command::new(BINARY)
                .args(["clark", "--format", "json"])
                .arg(path),
        )?;
        let report: Value = serde_json::from_str(&run.stdout).context(run.stderr)?;
        let rules = report["rules"]
            .as_array()
            .context("the report has no rules")?;
        let lua = rules
            .iter()
            .filter(|rule| rule["lua"] != "undecided")
            .count();
        let redundancy = rules
            .iter()
            .filter(|rule| !rule["redundant"].is_null())
            .count();
        println!(
            "| {name} | {} | {lua} | {redundancy} | {:.2} | {:.0} |",
            rules.len(),
            run.wall_seconds,
            run.peak_megabytes
        );
    }
    Ok(())
}
