//! Brackets against MASC's trees, and Tables 4 and 5 of Clark 2001 for our data.

use anyhow::Result;
use grammar_dsl::Grammar;
use grammar_dsl::chart::Parser;
use pcfg_induce::corpus::{CorpusOptions, CorpusReader, Sentence};
use pcfg_induce::eval::{BracketOptions, GoldScores};
use pcfg_induce::files::Source;

use super::{Args, file_of, induce};
use crate::support::data;

const AS_TAGS: &str = "--tags --drop-punctuation";

pub(super) fn run(args: &Args) -> Result<()> {
    let mut reading = CorpusOptions::default();
    (reading.tags, reading.drop_punctuation) = (true, true);
    let read =
        |name: &str| -> Result<Vec<Sentence>> {
            Ok(CorpusReader::open(&[Source::new(&data(name)?)], &reading)?
                .collect::<Result<_, _>>()?)
        };
    let trees = read("trees/masc.trees")?;
    let row = |name: &str, grammar: &Grammar, longest: usize, evalb: bool| -> Result<()> {
        let mut options = BracketOptions::default();
        (options.max_length, options.evalb, options.over_tags) = (Some(longest), evalb, true);
        let GoldScores {
            grammar: own,
            right_branching,
            ..
        } = GoldScores::of(&Parser::new(grammar)?, &trees, options);
        let counting = if evalb { ", as EVALB" } else { "" };
        println!(
            "| {name} | up to {longest}{counting} | {:.3} | {:.3} | {:.3} | {:.3} |",
            own.precision(),
            own.recall(),
            own.f(),
            right_branching.f()
        );
        Ok(())
    };
    println!(
        "| learner, and what it learns from | words | precision | recall | F | right-branching |\n|---|---|---|---|---|---|"
    );
    if args.wants("auto") {
        let tagged = read("tagged/masc.tagged.gz")?;
        let short: Vec<Sentence> = trees
            .iter()
            .filter(|sentence| sentence.words.len() <= 10)
            .cloned()
            .collect();
        for (name, sentences) in [
            ("the tags of those sentences", &short),
            ("tagged MASC", &tagged),
        ] {
            let learn = |order: fn(&[String]) -> Vec<String>| {
                induce(
                    file_of(
                        sentences
                            .iter()
                            .map(|sentence| order(&sentence.words).join(" ")),
                    )?
                    .path(),
                    "auto --goal brackets --corpus-format plain",
                )
            };
            row(
                &format!("`--goal brackets`, {name}"),
                &learn(<[String]>::to_vec)?.0,
                10,
                false,
            )?;
            row(
                "the same, mirrored",
                &mirrored(&learn(|words| words.iter().rev().cloned().collect())?.0),
                10,
                false,
            )?;
        }
    }
    if args.wants("cdc") {
        for name in ["cdc", "cdc --plain-information --plain-phrases"] {
            let (grammar, _) = induce(
                &data("tagged/masc.tagged.gz")?,
                &format!("{name} {AS_TAGS}"),
            )?;
            [(10, false), (10, true), (40, false), (40, true)]
                .into_iter()
                .try_for_each(|(longest, evalb)| {
                    row(&format!("`{name}`, tagged MASC"), &grammar, longest, evalb)
                })?;
        }
    }
    for name in ["masc", "brown"]
        .into_iter()
        .filter(|_| args.wants("clusters"))
    {
        let corpus = data(&format!("tagged/{name}.tagged.gz"))?;
        // By default, most clusters that mutual information would reject never form.
        let (_, run) = induce(
            &corpus,
            &format!("cdc {AS_TAGS} --show-clusters --plain-phrases --rounds 1"),
        )?;
        let (grammar, _) = induce(&corpus, &format!("cdc {AS_TAGS}"))?;
        println!("\n{name}: the first round's clusters that would save most");
        run.stderr
            .lines()
            .filter(|line| line.starts_with("cluster"))
            .take(16)
            .for_each(|line| println!("  {line}"));
        let mut phrases: Vec<_> = grammar
            .nonterminals()
            .filter(|&id| id != grammar.start())
            .collect();
        let expectations = grammar_dsl::expectation::Expectations::of(&grammar);
        phrases.sort_by(|&a, &b| {
            expectations
                .nonterminal_count(b)
                .total_cmp(&expectations.nonterminal_count(a))
        });
        for &id in phrases.iter().take(3) {
            grammar.rules_of(id).iter().take(10).for_each(|&rule| {
                println!(
                    "  {:.3}  {}",
                    grammar.rule(rule).weight,
                    grammar.rule_text(rule)
                )
            });
        }
    }
    Ok(())
}

/// Scoring the mirror of a grammar on the trees is scoring the grammar on the mirrored trees.
fn mirrored(grammar: &Grammar) -> Grammar {
    let mut builder = grammar_dsl::GrammarBuilder::with_symbols_of(grammar);
    grammar.rules().iter().for_each(|rule| {
        _ = builder.add_rule(rule.lhs, rule.rhs.iter().rev().copied(), rule.weight)
    });
    builder.build(grammar.start())
}
