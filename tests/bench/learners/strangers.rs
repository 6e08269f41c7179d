//! Target grammars that other people wrote.

use anyhow::Result;
use pcfg_induce::eval::WeakScores;

use super::{Args, induce, samples, target};

/// Each target, and the size of its corpus.
const TARGETS: [(&str, usize); 4] = [
    ("home-lights", 3000),
    ("home-timers", 3000),
    ("white-cotterell", 20_000),
    ("cfg3b", 500),
];
const SAMPLES: usize = 200;

pub(super) fn run(args: &Args) -> Result<()> {
    println!(
        "| target | learner | precision | recall | F | rules | seconds |\n{}|",
        "|---".repeat(7)
    );
    for (name, size) in TARGETS.into_iter().filter(|(name, _)| args.wants(name)) {
        let target = target(name)?;
        for learner in &args.learners {
            let [precision, recall, f, rules, seconds] = args.means(|seed| {
                let (learned, run) = induce(samples(&target, size, seed)?.path(), learner)?;
                let scores = WeakScores::of(&learned, &target, SAMPLES, seed);
                Ok([
                    scores.precision,
                    scores.recall,
                    scores.f(),
                    learned.rules().len() as f64,
                    run.wall_seconds,
                ])
            })?;
            println!(
                "| {name}, {size} | {learner} | {precision:.3} | {recall:.3} | {f:.3} | {rules:.0} | {seconds:.1} |"
            );
        }
    }
    Ok(())
}
