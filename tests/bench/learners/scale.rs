//! Time and memory on large corpora.

use std::path::Path;

use anyhow::Result;
use pcfg_induce::corpus::{Corpus, CorpusOptions};
use pcfg_induce::files::Source;

use super::{Args, induce, samples, target};
use crate::support::data;

pub(super) fn run(args: &Args) -> Result<()> {
    let row = |name: &str, corpus: &Path, learner: &str| -> Result<()> {
        let (grammar, run) = induce(corpus, learner)?;
        println!(
            "| {name} | `{learner}` | {} | {:.0} | {:.0} | {:.0} |",
            grammar.rules().len(),
            run.wall_seconds,
            run.cpu_seconds,
            run.peak_megabytes
        );
        Ok(())
    };
    println!(
        "| corpus | learner | rules | seconds | CPU seconds | peak MB |\n|---|---|---|---|---|---|"
    );
    if args.wants("stream") {
        for size in [2000, 20_000] {
            row(
                &format!("{size} samples of clauses"),
                samples(&target("clauses")?, size, args.first_seed)?.path(),
                "andor --incremental",
            )?;
        }
    }
    if args.wants("brown") {
        row(
            "Brown, 1.16 million words",
            &data("tagged/brown.tagged.gz")?,
            "auto",
        )?;
    }
    if args.wants("tags") {
        // No free corpus is as large as the paper's, so the tags are drawn from the grammar of a treebank.
        let trees = data("trees/masc.trees")?;
        let mut reading = CorpusOptions::default();
        reading.tags = true;
        reading.drop_punctuation = true;
        let real = Corpus::read(&[Source::new(&trees)], &reading)?;
        let (grammar, _) = induce(&trees, "treebank --tags --drop-punctuation")?;
        row(
            "12 million tags",
            samples(
                &grammar,
                12_000_000 * real.len() / real.token_count(),
                args.first_seed,
            )?
            .path(),
            "cdc --corpus-format plain",
        )?;
    }
    Ok(())
}
