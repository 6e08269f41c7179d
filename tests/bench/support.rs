//! Finds the data, and measures one run of a program.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};
use wait4::Wait4;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_pcfg");

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A file in tests/data, which has the data that were made for this project.
pub(crate) fn own_data(name: &str) -> PathBuf {
    repository().join("tests/data").join(name)
}

/// A file of the public data.
pub(crate) fn data(name: &str) -> Result<PathBuf> {
    let folder = std::env::var_os("PCFG_DATA")
        .context("set PCFG_DATA to the folder of public data (docs/benchmarks.md)")?;
    Ok(repository().join(folder).join(name))
}

#[derive(Debug)]
pub(crate) struct Measured {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
    pub(crate) wall_seconds: f64,
    /// User and system time over all threads. Other load on the machine barely changes it.
    pub(crate) cpu_seconds: f64,
    pub(crate) peak_megabytes: f64,
}

pub(crate) fn measure(command: &mut Command) -> Result<Measured> {
    let mut stdout = tempfile::NamedTempFile::new()?;
    let mut stderr = tempfile::NamedTempFile::new()?;
    command
        .stdout(Stdio::from(stdout.reopen()?))
        .stderr(Stdio::from(stderr.reopen()?));
    let start = Instant::now();
    let used = command
        .spawn()
        .with_context(|| format!("cannot run {command:?}"))?
        .wait4()?;
    let wall_seconds = start.elapsed().as_secs_f64();
    let text = |file: &mut dyn Read| -> Result<String> {
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    };
    Ok(Measured {
        code: used.status.code(),
        stdout: text(&mut stdout)?,
        stderr: text(&mut stderr)?,
        wall_seconds,
        cpu_seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        peak_megabytes: used.rusage.maxrss as f64 / 1e6,
    })
}
