//! `pcfg convert`

use std::path::PathBuf;

use anyhow::{Context, Result};
use grammar_dsl::syntax::spelling::format_number;
use grammar_dsl::{Grammar, Writer, transform};

use crate::input::GrammarArg;
use crate::{Outcome, output};

/// Write a grammar in a normal form, or with other weights; every sentence keeps its probability
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  pcfg convert english.pcfg --to cnf -o binary.pcfg
  pcfg convert english.pcfg --to bottom-up

Inline tests and #@prepare carry over. Comments do not.")]
pub(crate) struct Args {
    #[command(flatten)]
    grammar: GrammarArg,
    /// The form to write
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Target,
    /// Write the grammar to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Target {
    /// The same rules, with every probability written out as NLTK reads it
    Pcfg,
    /// Chomsky normal form
    Cnf,
    /// Tu and Honavar's And-Or form
    AndOr,
    /// The same rules, with Clark's bottom-up weights
    BottomUp,
}

pub(crate) fn run(args: &Args) -> Result<Outcome> {
    let loaded = args.grammar.load()?;
    let converted =
        convert(loaded.grammar(), args.to).with_context(|| loaded.file.source().to_string())?.with_nltk_names();
    let (pragmas, syntax) = (loaded.analysis.document().pragmas(), loaded.analysis.document().syntax());
    let mut writer = Writer::new(&converted);
    if args.to == Target::BottomUp {
        writer = writer.pragma("weights", "bottom-up");
    }
    if let Some(flags) = pragmas.prepare {
        writer = writer.pragma("prepare", syntax.slice(flags));
    }
    for test in &pragmas.tests {
        let words: Vec<&str> = test.words.iter().map(|&word| syntax.slice(word)).collect();
        writer = writer.pragma(if test.accept { "accept" } else { "reject" }, &words.join(" "));
    }
    output::write_result(args.output.as_deref(), &writer.to_string())?;
    Ok(Outcome::Fine)
}

fn convert(grammar: &Grammar, target: Target) -> Result<Grammar> {
    let converted = match target {
        Target::Pcfg => grammar.clone(),
        Target::Cnf => transform::chomsky_normal_form(grammar)?,
        Target::AndOr => transform::and_or_form(grammar)?,
        Target::BottomUp => {
            let (weighted, total) = transform::bottom_up(grammar)?;
            if (total - 1.0).abs() > 1e-6 {
                output::warning(format_args!(
                    "the sentences' probabilities sum to {}; each is divided by that",
                    format_number(total, 6)
                ));
            }
            return Ok(weighted);
        }
    };
    let is_probability = converted.rules().iter().all(|rule| rule.weight <= 1.0 + 1e-12);
    anyhow::ensure!(
        is_probability,
        "a weight would come out above 1; normalise the grammar first, with `pcfg check --fix`"
    );
    Ok(converted)
}
