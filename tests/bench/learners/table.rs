//! Learner by data set.

use std::path::Path;
use std::process::Command;

use anyhow::Result;
use grammar_dsl::random;
use pcfg_induce::corpus::Corpus;
use pcfg_induce::eval::{HeldOutScores, WeakScores};
use rand::seq::SliceRandom;

use super::{Args, file_of, induce, samples, target};
use crate::support::{data, measure};

/// Each target, the size of its corpus, and the F that Tu and Honavar published for BCL and for ADIOS.
const TARGETS: [(&str, usize, &str); 8] = [
    ("baseline", 100, "1.00 / 0.99"),
    ("num-agr", 100, "1.00 / 0.96"),
    ("langley1", 100, "1.00 / 0.96"),
    ("langley2", 100, "0.99 / 0.75"),
    ("embedding", 200, ""),
    ("embedding", 1000, ""),
    ("clauses", 200, ""),
    ("clauses", 2000, ""),
];
const OWN_TARGETS: [&str; 14] = [
    "arithmetic",
    "brackets",
    "centre",
    "gender",
    "head-final",
    "homonyms",
    "palindromes",
    "statements",
    "counting",
    "prefix-logic",
    "queries",
    "records",
    "verb-first",
    "verb-second",
];
/// Each text, the size of its training part, and Yuan et al.'s F for ADIOS, Tu 2013, incremental and batch.
const TEXTS: [(&str, usize, &str); 2] = [
    ("geoquery", 440, "0.437 / 0.500 / 0.437 / 0.584"),
    ("robot", 1000, "0.554 / 0.520 / 0.589 / 0.798"),
];

/// F, rules, CPU seconds and peak MB.
pub(super) fn against_target(
    name: &str,
    size: usize,
    learner: &str,
    args: &Args,
) -> Result<[f64; 4]> {
    let target = target(name)?;
    args.means(|seed| {
        let (learned, run) = induce(samples(&target, size, seed)?.path(), learner)?;
        Ok([
            WeakScores::of(&learned, &target, 200, seed).f(),
            learned.rules().len() as f64,
            run.cpu_seconds,
            run.peak_megabytes,
        ])
    })
}

fn print_targets(
    rows: impl Iterator<Item = (&'static str, usize, String)>,
    heading: &str,
    args: &Args,
) -> Result<()> {
    println!(
        "Each cell: F, rules, CPU seconds, peak MB.\n\n| target | {heading} | {} |",
        args.learners.join(" | ")
    );
    println!("|---|---|{}", "---|".repeat(args.learners.len()));
    for (name, size, remark) in rows.filter(|(name, ..)| args.wants(name)) {
        print!("| {name}, {size} | {remark} |");
        for learner in &args.learners {
            let [f, rules, seconds, megabytes] = against_target(name, size, learner, args)?;
            print!(" {f:.3}, {rules:.0}, {seconds:.1}, {megabytes:.0} |");
        }
        println!();
    }
    Ok(())
}

pub(super) fn own_targets(args: &Args) -> Result<()> {
    let rows: Result<Vec<_>> = OWN_TARGETS
        .into_iter()
        .map(|name| Ok((name, 1000, target(name)?.rules().len().to_string())))
        .collect();
    print_targets(rows?.into_iter(), "its rules", args)
}

pub(super) fn published(args: &Args) -> Result<()> {
    print_targets(
        TARGETS
            .into_iter()
            .map(|(name, size, published)| (name, size, published.to_owned())),
        "published BCL / ADIOS",
        args,
    )?;
    for (name, size, published) in TEXTS.into_iter().filter(|(name, ..)| args.wants(name)) {
        let text = std::fs::read_to_string(data(&format!("text/{name}.txt"))?)?;
        let split = |seed: u64| {
            let mut train: Vec<&str> = text.lines().collect();
            train.shuffle(&mut random::seeded(seed));
            let test = train.split_off(size);
            (train, test)
        };
        println!("\n{name}; published for ADIOS / Tu 2013 / incremental / batch: {published}\n");
        println!(
            "| learner | F | BLEU | recall | swapped | novel | rules | within guards | bigram F | perplexity / bigram's | CPU s | MB |\n{}|",
            "|---".repeat(12)
        );
        for learner in &args.learners {
            // The paper's memory is 4% of the training text, here to the nearest sentence.
            let flags = if learner.ends_with("--incremental") {
                format!("{learner} --memory {}", (size + 12) / 25)
            } else {
                learner.clone()
            };
            let [
                f,
                bleu,
                recall,
                swapped,
                novel,
                rules,
                within,
                bigram,
                perplexity,
                seconds,
                megabytes,
            ] = args.means(|seed| {
                let (train, test) = split(seed);
                let (learned, run) = induce(
                    file_of(train.iter().map(|&line| line.to_owned()))?.path(),
                    &flags,
                )?;
                let [train, test] = [train, test].map(|lines| Corpus::from_text(&lines.join("\n")));
                let scores = HeldOutScores::of(&learned, Some(&train), &test, 1000, seed)?;
                let own = scores.grammar;
                let within = f64::from(scores.guards().iter().all(|guard| guard.holds));
                let bigram = scores.bigram.map_or(f64::NAN, |bigram| bigram.f());
                let perplexity = scores
                    .perplexities
                    .map_or(f64::NAN, |both| both.grammar / both.bigram);
                Ok([
                    own.f(),
                    own.precision,
                    own.recall,
                    own.swapped,
                    own.novel,
                    own.rules as f64,
                    within,
                    bigram,
                    perplexity,
                    run.cpu_seconds,
                    run.peak_megabytes,
                ])
            })?;
            let within = format!("{:.0} of {}", within * args.trials as f64, args.trials);
            println!(
                "| {flags} | {f:.3} | {bleu:.2} | {recall:.2} | {swapped:.3} | {novel:.2} | {rules:.0} | {within} | {bigram:.3} | {perplexity:.2} | {seconds:.1} | {megabytes:.0} |"
            );
        }
        match &args.madios {
            Some(madios) => {
                println!(
                    "\nmadios takes {:.1} CPU seconds.",
                    madios_seconds(madios, &split(args.first_seed).0)?
                )
            }
            None => println!("\nNo madios was given, to compare times with."),
        }
    }
    Ok(())
}

/// With the parameters that its manual recommends.
fn madios_seconds(program: &Path, sentences: &[&str]) -> Result<f64> {
    let corpus = file_of(sentences.iter().map(|sentence| format!("* {sentence} #")))?;
    Ok(measure(
        Command::new(program)
            .arg(corpus.path())
            .args(["0.9", "0.01", "5", "0.65"]),
    )?
    .cpu_seconds)
}
