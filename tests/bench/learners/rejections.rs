//! What ten `#@reject` lines do for a learned grammar, with the reference grammar as the judge.

use anyhow::Result;
use grammar_dsl::chart::Recognizer;
use grammar_dsl::{Grammar, Sampler, random};
use pcfg_induce::corpus::Corpus;
use pcfg_induce::eval::{TextFit, accepted_share};

use super::{Args, file_of, induce, lines_of, reference, seeded};
use crate::support::data;

const REJECTED: usize = 10;
const SAMPLES: usize = 2000;

pub(super) fn run(args: &Args) -> Result<()> {
    println!(
        "| text | grammar | accepted | other bad samples gone | coverage |\n|---|---|---|---|---|"
    );
    for name in ["geoquery", "robot"]
        .into_iter()
        .filter(|name| args.wants(name))
    {
        let means: [f64; 9] = args.means(|seed| trial(name, seed))?;
        for (title, row) in ["as learned", "gone on from", "with ten rejected"]
            .into_iter()
            .zip(means.chunks(3))
        {
            println!(
                "| {name} | {title} | {:.3} | {:.3} | {:.3} |",
                row[0], row[1], row[2]
            );
        }
    }
    Ok(())
}

/// The three figures for the first grammar, for going on from it, and for going on with the rejections.
fn trial(name: &str, seed: u64) -> Result<[f64; 9]> {
    let reference = reference(name)?;
    let corpus = data(&format!("text/{name}.train.txt"))?;
    let train_lines = lines_of(&format!("text/{name}.train.txt"))?;
    let train = Corpus::from_text(&train_lines.join("\n"));
    let test = Corpus::from_text(&lines_of(&format!("text/{name}.test.txt"))?.join("\n"));
    let learner = seeded("auto", seed);
    let (first, run) = induce(&corpus, &learner)?;

    let judge = Recognizer::new(&reference);
    let sampler = Sampler::new(&first);
    let samples = sampler
        .trees(first.start(), random::seeded(seed))
        .take(SAMPLES)
        .map(|tree| first.sentence(&tree.words()));
    // A user would not reject a sentence of their own corpus, though the reference lacks some.
    let mut bad: Vec<String> = samples
        .filter(|sample| !accepts(&judge, sample) && !train_lines.contains(sample))
        .collect();
    let rejected: Vec<String> = bad.drain(..REJECTED.min(bad.len())).collect();
    bad.retain(|sample| !rejected.contains(sample));

    let going_on = |tests: &[String]| -> Result<Grammar> {
        let lines = tests
            .iter()
            .map(|sentence| format!("#@reject {sentence}"))
            .chain([run.stdout.clone()]);
        let file = file_of(lines)?;
        Ok(induce(
            &corpus,
            &format!("{learner} --from {}", file.path().display()),
        )?
        .0)
    };
    let mut figures = [0.0; 9];
    for (grammar, row) in [first.clone(), going_on(&[])?, going_on(&rejected)?]
        .iter()
        .zip(figures.chunks_mut(3))
    {
        let recognizer = Recognizer::new(grammar);
        row[0] = accepted_share(grammar, &reference, SAMPLES, seed);
        row[1] = bad
            .iter()
            .filter(|sample| !accepts(&recognizer, sample))
            .count() as f64
            / bad.len().max(1) as f64;
        row[2] = TextFit::of(grammar, Some(&train), &test, seed)?.coverage;
    }
    Ok(figures)
}

fn accepts(recognizer: &Recognizer<'_>, sentence: &str) -> bool {
    recognizer.accepts(&sentence.split(' ').collect::<Vec<&str>>())
}
