//! `pcfg induce`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::{Sampler, random};
use pcfg_induce::corpus::{Corpus, CorpusOptions, CorpusReader};
use pcfg_induce::files::Source;
use pcfg_induce::learners::{
    Algorithm, Monitor, Parameters, Progress, Settings, corpus_path_from, grammar_text_with_corpus,
    induce, induce_stream,
};

use crate::input::LoadedGrammar;
use crate::{Outcome, output, progress};

/// Learn a grammar from a corpus
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  pcfg induce corpus.txt -o learned.pcfg --samples 5
  pcfg induce corpus.txt --from edited.pcfg --effort 4 -o better.pcfg
  pcfg induce tagged.txt --tags --goal brackets -o phrases.pcfg
  pcfg induce corpus.txt -a bcl --and-or --discard-unreduced     as in Tu and Honavar's paper
  pcfg induce corpus.txt -a adios --runs 10 --ensemble forest

Ctrl-C writes the best grammar so far.")]
pub(crate) struct Args {
    /// The corpus: files or folders, usually with one sentence a line [default: standard input]
    corpus: Vec<PathBuf>,
    /// The learner
    #[arg(short, long, value_enum, default_value_t)]
    algorithm: Algorithm,
    /// Write the grammar to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Go on from this grammar, and keep its names and its `#@keep`, `#@accept` and `#@reject` lines
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// Also print N sentences of the new grammar; without -o, to standard error
    #[arg(long, value_name = "N", default_value_t = 0)]
    samples: usize,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    reading: CorpusOptions,
    #[command(flatten)]
    parameters: Parameters,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let learner = &*args.parameters.choose(args.algorithm)?;
    let (mut settings, mut reading) = (args.settings.clone(), args.reading.clone());
    if let Some(source) = args.from.as_deref().map(Source::new) {
        let saved = LoadedGrammar::read(&source, reading.encoding)?;
        reading = reading
            .prepared_for(saved.analysis.document())
            .map_err(|cause| source.error(None, cause))?;
        settings
            .go_on_from(saved.analysis.document())
            .map_err(|error| source.error(None, error.to_string()))?;
    }
    let sources = Source::all(&args.corpus);
    let (learned, summary) = if learner.is_streaming() && settings.runs_of(learner) == 1 {
        let (mut reader, mut failure) = (CorpusReader::open(&sources, &reading)?, None);
        let sentences = reader
            .by_ref()
            .map_while(|sentence| sentence.map_err(|error| failure = Some(error)).ok());
        let mut words = sentences
            .flat_map(|sentence| std::iter::repeat_n(sentence.words, sentence.count as usize));
        let learned = watched(|monitor| induce_stream(&mut words, learner, &settings, monitor));
        drop(words);
        failure.map_or(Ok(()), Err)?;
        output::corpus_summary(&reader.summary());
        (learned, reader.summary())
    } else {
        let corpus = Corpus::read(&sources, &reading)?;
        output::corpus_summary(corpus.summary());
        (
            watched(|monitor| induce(&corpus, learner, &settings, monitor)),
            corpus.summary().clone(),
        )
    };
    let learned = learned.with_context(|| summary.files.join(", "))?;
    let corpus_path = corpus_to_name(&sources, &reading, args.output.as_deref());
    let text = grammar_text_with_corpus(
        &learned,
        &summary,
        learner,
        &settings,
        corpus_path.as_deref(),
    );
    output::write_result(args.output.as_deref(), &text)?;
    let grammar = &learned.grammar;
    learned.notes.iter().for_each(output::say);
    output::say(format_args!(
        "learned {} for {}",
        counted(grammar.rules().len(), "rule"),
        counted(grammar.nonterminals().len(), "nonterminal")
    ));

    let is_in_a_file = args
        .output
        .as_ref()
        .is_some_and(|path| Source::new(path) != Source::Stdin);
    for tree in Sampler::new(grammar)
        .trees(grammar.start(), random::seeded(args.settings.seed))
        .take(args.samples)
    {
        let sentence = grammar.sentence(&tree.words());
        if is_in_a_file {
            output::print(&(sentence + "\n"))?;
        } else {
            output::say(sentence);
        }
    }
    Ok(Outcome::Fine)
}

/// The path for the `#@corpus` line, where one file is learned from and another is written.
fn corpus_to_name(
    sources: &[Source],
    reading: &CorpusOptions,
    output: Option<&Path>,
) -> Option<String> {
    let [Source::Path(corpus)] = sources else {
        return None;
    };
    let Source::Path(output) = Source::new(output?) else {
        return None;
    };
    let is_a_device = output.exists() && !output.is_file();
    let replaces_the_corpus = output.canonicalize().ok() == corpus.canonicalize().ok();
    if !corpus.is_file() || is_a_device || replaces_the_corpus {
        return None;
    }
    corpus_path_from(output.parent()?, corpus, reading)
}

/// Learns with a progress bar, and so that Ctrl-C gives the best grammar so far.
fn watched<T>(learn: impl FnOnce(&Monitor<'_>) -> T) -> T {
    const STEPS: u64 = 1000;
    let bar = progress::bar(STEPS);
    let show = |progress: Progress<'_>| {
        bar.set_position((progress.done * STEPS as f64) as u64);
        bar.set_message(progress.message.to_string());
    };
    let mut monitor = Monitor::default();
    monitor.cancel = progress::cancel_on_interrupt();
    monitor.on_progress = Some(&show);
    learn(&monitor)
}
