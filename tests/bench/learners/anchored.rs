//! Strong learning: the very grammar, or its very trees.

use anyhow::Result;
use pcfg_induce::eval::{TargetScores, isomorphic};

use super::in_class::random_grammar;
use super::{Args, induce, samples, target};

const SAMPLES: usize = 100_000;

pub(super) fn run(args: &Args) -> Result<()> {
    if args.wants("random") {
        let [exact, seconds] = args.means(|seed| {
            let target = random_grammar(seed);
            let (learned, run) = induce(samples(&target, SAMPLES, seed)?.path(), "anchored")?;
            Ok([
                f64::from(isomorphic(&learned, &target) == Some(true)),
                run.cpu_seconds,
            ])
        })?;
        println!(
            "random grammars in the class: {:.0} of {} learned exactly, in {seconds:.1} CPU seconds each",
            exact * args.trials as f64,
            args.trials
        );
    }
    if args.wants("anchored-1000") {
        let target = target("anchored-1000")?;
        let [exact, ceiling, wall, cpu] = args.means(|seed| {
            let (learned, run) = induce(samples(&target, SAMPLES, seed)?.path(), "anchored")?;
            let scores = TargetScores::of(&learned, &target, 5000, seed)?;
            Ok([
                scores.exact_match,
                scores.exact_match_of_target,
                run.wall_seconds,
                run.cpu_seconds,
            ])
        })?;
        println!(
            "anchored-1000: {exact:.3} of trees exactly right (the target itself: {ceiling:.3}), in {wall:.1} seconds ({cpu:.1} of CPU)"
        );
    }
    Ok(())
}
