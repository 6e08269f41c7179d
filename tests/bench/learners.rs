//! How well and how fast `pcfg induce` learns.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use grammar_dsl::{Grammar, Sampler, random};
use pcfg_induce::eval::WeakScores;

use crate::support::{BINARY, Measured, data, measure};

/// Each target, the size of its corpus, and the F that Tu and Honavar published for it.
const TARGETS: [(&str, usize, Option<f64>); 8] = [
    ("baseline", 100, Some(1.0)),
    ("num-agr", 100, Some(1.0)),
    ("langley1", 100, Some(1.0)),
    ("langley2", 100, Some(0.99)),
    ("embedding", 200, None),
    ("embedding", 1000, None),
    ("clauses", 200, None),
    ("clauses", 2000, None),
];
const TEXTS: [&str; 2] = ["geoquery", "robot"];
const SAMPLES_TO_SCORE: usize = 200;

/// F against target grammars, and time and memory on real text
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Fresh corpora for each target
    #[arg(long, default_value_t = 20)]
    trials: u64,
    /// The seed of the first corpus; tune on other seeds than you report
    #[arg(long, default_value_t = 1000)]
    first_seed: u64,
    /// Only these data sets
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// More flags for `pcfg induce`
    #[arg(long, allow_hyphen_values = true, default_value = "")]
    flags: String,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let is_wanted = |name: &str| args.only.is_empty() || args.only.iter().any(|wanted| wanted == name);
    println!("| target | sentences | precision | recall | F | published F | rules |\n|---|---|---|---|---|---|---|");
    for (name, size, published) in TARGETS.into_iter().filter(|(name, ..)| is_wanted(name)) {
        let target: Grammar = std::fs::read_to_string(data(&format!("targets/{name}.pcfg"))?)?.parse()?;
        let mut means = [0.0; 4];
        for seed in args.first_seed..args.first_seed + args.trials {
            let figures = trial(&target, size, seed, args)?;
            means.iter_mut().zip(figures).for_each(|(mean, figure)| *mean += figure / args.trials as f64);
        }
        let ([precision, recall, f, rules], published) =
            (means, published.map_or(String::new(), |f| format!("{f:.2}")));
        println!("| {name} | {size} | {precision:.3} | {recall:.3} | {f:.3} | {published} | {rules:.0} |");
    }
    println!("\n| text | rules | seconds | CPU seconds | peak MB |\n|---|---|---|---|---|");
    for name in TEXTS.into_iter().filter(|name| is_wanted(name)) {
        let (grammar, run) = induce(&data(&format!("text/{name}.txt"))?, args)?;
        println!(
            "| {name} | {} | {:.1} | {:.1} | {:.0} |",
            grammar.rules().len(),
            run.wall_seconds,
            run.cpu_seconds,
            run.peak_megabytes
        );
    }
    Ok(())
}

fn trial(target: &Grammar, size: usize, seed: u64, args: &Args) -> Result<[f64; 4]> {
    let (sampler, corpus) = (Sampler::new(target), tempfile::NamedTempFile::new()?);
    let sentences = sampler
        .trees(target.start(), random::seeded(seed))
        .take(size)
        .map(|tree| target.sentence(&tree.words()) + "\n");
    std::fs::write(&corpus, sentences.collect::<String>())?;
    let (learned, _) = induce(corpus.path(), args)?;
    let scores = WeakScores::of(&learned, target, SAMPLES_TO_SCORE, seed);
    Ok([scores.precision, scores.recall, scores.f(), learned.rules().len() as f64])
}

fn induce(corpus: &Path, args: &Args) -> Result<(Grammar, Measured)> {
    let run = measure(Command::new(BINARY).arg("induce").arg(corpus).args(args.flags.split_whitespace()))?;
    ensure!(run.code == Some(0), "{}", run.stderr);
    Ok((run.stdout.parse()?, run))
}
