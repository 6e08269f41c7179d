//! Uses the two libraries to induce a grammar, check it and sample from it. Usage: outside CORPUS
//!
//! This file uses the libraries as release 1 has them, and must keep compiling.

mod short;

use std::error::Error;

use grammar_dsl::diagnostics::{self, Severity};
use grammar_dsl::{Analysis, Sampler, random};
use pcfg_induce::corpus::{Corpus, CorpusOptions};
use pcfg_induce::files::Source;
use pcfg_induce::learners::{Monitor, Settings, bcl::Bcl, induce};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: outside CORPUS")?;
    let corpus = Corpus::read(&[Source::new(&path)], &CorpusOptions::default())?;
    let learned = induce(
        &corpus,
        &Bcl::default(),
        &Settings::default(),
        &Monitor::default(),
    )?;
    assert_eq!(
        short::grammar_of(path.as_ref())?,
        learned.grammar.to_string()
    );

    let analysis = Analysis::parse(learned.grammar.to_string());
    let findings = analysis.diagnostics(&diagnostics::Settings::default());
    if let Some(fault) = findings
        .iter()
        .find(|finding| finding.severity <= Severity::Warning)
    {
        return Err(fault.message.clone().into());
    }

    let (grammar, mut rng) = (analysis.grammar(), random::seeded(1));
    let sampler = Sampler::new(grammar);
    for _ in 0..5 {
        println!(
            "{}",
            grammar.sentence(&sampler.words(grammar.start(), &mut rng)?)
        );
    }
    Ok(())
}
