//! `pcfg generate`

use std::io::Write;

use anyhow::{Context, Result, bail};
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::{Sampler, random};
use serde_json::json;

use crate::Outcome;
use crate::input::GrammarArg;
use crate::output::{self, Format};

/// Sample sentences from a grammar, one a line
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  pcfg generate english.pcfg -n 100 --seed 1
  pcfg generate english.pcfg --from NP --trees")]
pub(crate) struct Args {
    #[command(flatten)]
    grammar: GrammarArg,
    /// How many sentences
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// The nonterminal to start from [default: the start symbol]
    #[arg(long, value_name = "SYMBOL")]
    from: Option<String>,
    /// Print each sentence's tree, in brackets
    #[arg(long)]
    trees: bool,
    /// The same seed gives the same sentences [default: a new one each time]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Abandon a draw whose tree grows past this many nodes
    #[arg(long, value_name = "N", default_value_t = Sampler::DEFAULT_NODE_LIMIT)]
    max_nodes: usize,
    /// How to print the sentences
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let loaded = args.grammar.load()?;
    let (source, grammar) = (loaded.file.source(), loaded.grammar());
    let from = match &args.from {
        Some(name) => {
            grammar.find_nonterminal(name).with_context(|| format!("{source}: there is no nonterminal {name}"))?
        }
        None => grammar.start(),
    };
    let sampler = Sampler::new(grammar).with_node_limit(args.max_nodes);
    if !sampler.can_sample(from) {
        bail!("{source}: {} derives no sentence", grammar.symbol_text(from));
    }
    let seed = args.seed.unwrap_or_else(random::fresh_seed);
    let mut samples = sampler.trees(from, random::seeded(seed));
    let mut out = output::stdout();
    let mut written = 0;
    for tree in samples.by_ref().take(args.count) {
        let sentence = || grammar.sentence(&tree.words());
        match args.format {
            Format::Json => {
                let fields = json!({ "sentence": sentence(), "tree": tree.bracketed(grammar), "log_prob": tree.log_prob(grammar) });
                output::json_line(&mut out, &fields)?;
            }
            Format::Text if args.trees => writeln!(out, "{}", tree.bracketed(grammar))?,
            Format::Text => writeln!(out, "{}", sentence())?,
        }
        written += 1;
    }
    out.flush()?;
    if samples.abandoned() > 0 {
        let draws = counted(samples.abandoned(), "draw");
        output::note(format_args!("abandoned {draws} that did not end within {} nodes (--max-nodes)", args.max_nodes));
    }
    if written < args.count {
        output::warning(format_args!("gave up after {written} of {}", counted(args.count, "sentence")));
    }
    Ok(Outcome::findings_if(written < args.count))
}
