//! Re-estimates a grammar's weights from sentences, by expectation maximisation.
//!
//! ```
//! use grammar_dsl::train::{Options, train};
//! use grammar_dsl::{Cancel, Grammar};
//!
//! let grammar: Grammar = "S -> 'a' | 'b'".parse()?;
//! let sentences: Vec<_> = grammar.terminals().map(|word| vec![word]).zip([3.0, 1.0]).collect();
//! let trained = train(&grammar, &sentences, &[], &Options::default(), &Cancel::new(), |_| {})?;
//! assert_eq!(trained.rules()[0].weight, 0.75);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use rayon::prelude::*;

use crate::math::chart::{Likelihood, Parser, UnsuitableGrammar};
use crate::math::{Cancel, Grammar, TerminalId};

/// A rule that no sentence uses keeps this much, so that training leaves the language as it is.
const LEAST_WEIGHT: f64 = 1e-20;
/// Sums are taken over chunks of a fixed size, and in order, so they do not depend on the threads.
const CHUNK: usize = 8;
const CHUNKS_AT_ONCE: usize = 64;

/// A sentence in the grammar's terminals, and how many times it counts.
pub type Weighted = (Vec<TerminalId>, f64);

/// How to train.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The most passes over the sentences.
    pub iterations: usize,
    /// Stop once a pass raises the log likelihood by less than this share of it.
    pub tolerance: f64,
    /// Added to each rule's count.
    pub pseudo_count: f64,
    /// Count only each sentence's best tree.
    pub viterbi: bool,
    /// Stepwise online EM: update after so many sentences, the k-th time by a step of (k + 2)^-0.7.
    pub batch_size: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            iterations: 50,
            tolerance: 1e-6,
            pseudo_count: 0.0,
            viterbi: false,
            batch_size: None,
        }
    }
}

/// What one pass found, under the weights that it began with.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pass {
    /// Which pass, from 1.
    pub number: usize,
    /// Of the sentences that have a parse; in Viterbi training, of their best trees.
    pub log_likelihood: f64,
    /// How many have none.
    pub unparsed: f64,
    /// The log likelihood of the held-out sentences that have a parse, after this pass.
    pub held_out: Option<f64>,
}

/// The expected uses of each rule in some sentences.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Counts {
    /// By the rule's index.
    pub rules: Vec<f64>,
    /// Of the sentences that have a parse.
    pub log_likelihood: f64,
    /// How many have none.
    pub unparsed: f64,
}

impl Counts {
    /// By inside-outside or, with `viterbi`, in the best trees. Once cancelled, the rest are left out.
    pub fn of(parser: &Parser, sentences: &[Weighted], viterbi: bool, cancel: &Cancel) -> Self {
        let count_chunk = |chunk: &[Weighted]| {
            let mut tally = parser.tally();
            let wanted = chunk.iter().take_while(|_| !cancel.is_cancelled());
            let results: Vec<(Option<f64>, f64)> = wanted
                .map(|(words, times)| (parser.count(words, *times, viterbi, &mut tally), *times))
                .collect();
            (tally, results)
        };
        let (mut total, mut log_likelihood, mut unparsed) = (parser.tally(), 0.0, 0.0);
        for group in sentences
            .chunks(CHUNK * CHUNKS_AT_ONCE)
            .take_while(|_| !cancel.is_cancelled())
        {
            for (tally, results) in group.par_chunks(CHUNK).map(count_chunk).collect::<Vec<_>>() {
                total.absorb(&tally);
                for (log_prob, times) in results {
                    log_likelihood += times * log_prob.unwrap_or(0.0);
                    unparsed += if log_prob.is_none() { times } else { 0.0 };
                }
            }
        }
        Self {
            rules: parser.rule_counts(total),
            log_likelihood,
            unparsed,
        }
    }
}

/// The grammar with new weights under the same ids. With `held_out` sentences, it stops once a pass
/// makes them less likely, and undoes that pass. A cancelled pass is undone too.
pub fn train(
    grammar: &Grammar,
    sentences: &[Weighted],
    held_out: &[Weighted],
    options: &Options,
    cancel: &Cancel,
    mut on_pass: impl FnMut(Pass),
) -> Result<Grammar, UnsuitableGrammar> {
    let held_out_score = |parser: &Parser| {
        (!held_out.is_empty()).then(|| Likelihood::of(parser, held_out, cancel).log)
    };
    let mut parser = Parser::new(grammar)?;
    let (mut current, mut best_held_out, mut previous) =
        (grammar.clone(), held_out_score(&parser), f64::NEG_INFINITY);
    // Stepwise EM begins from the old weights, as if each nonterminal were used once in a sentence.
    let (mut running, mut steps): (Vec<f64>, f64) = (
        grammar.rules().iter().map(|rule| rule.weight).collect(),
        0.0,
    );
    let size = |sentences: &[Weighted]| {
        sentences
            .iter()
            .map(|(_, times)| times)
            .sum::<f64>()
            .max(f64::MIN_POSITIVE)
    };
    let whole = size(sentences);
    for number in 1..=options.iterations {
        let mut pass = Pass {
            number,
            ..Pass::default()
        };
        for batch in sentences
            .chunks(options.batch_size.unwrap_or(usize::MAX).max(1))
            .take_while(|_| !cancel.is_cancelled())
        {
            let counts = Counts::of(&parser, batch, options.viterbi, cancel);
            (pass.log_likelihood, pass.unparsed) = (
                pass.log_likelihood + counts.log_likelihood,
                pass.unparsed + counts.unparsed,
            );
            let (step, batch_size) = (
                if options.batch_size.is_some() {
                    (steps + 2.0).powf(-0.7)
                } else {
                    1.0
                },
                size(batch),
            );
            running
                .iter_mut()
                .zip(&counts.rules)
                .for_each(|(mean, count)| *mean = (1.0 - step) * *mean + step * count / batch_size);
            parser.set_grammar(maximized(parser.grammar(), |rule| {
                running[rule] + options.pseudo_count / whole
            }))?;
            steps += 1.0;
        }
        pass.held_out = held_out_score(&parser);
        if cancel.is_cancelled() {
            break;
        }
        on_pass(pass);
        if pass.held_out < best_held_out {
            break;
        }
        (current, best_held_out) = (parser.grammar().clone(), pass.held_out);
        if (pass.log_likelihood - std::mem::replace(&mut previous, pass.log_likelihood)).abs()
            <= options.tolerance * pass.log_likelihood.abs()
        {
            break;
        }
    }
    Ok(current)
}

/// Relative frequencies. A nonterminal that was never used keeps its weights, and so does a weight of 0.
fn maximized(grammar: &Grammar, count: impl Fn(usize) -> f64) -> Grammar {
    let counted = grammar.reweighted(|id, rule| {
        if rule.weight > 0.0 {
            count(id.index())
        } else {
            0.0
        }
    });
    let totals: Vec<f64> = grammar
        .nonterminals()
        .map(|id| counted.total_weight(id))
        .collect();
    grammar.reweighted(|id, rule| match totals[rule.lhs.index()] {
        total if total.is_normal() && rule.weight > 0.0 => {
            (counted.rule(id).weight / total).max(LEAST_WEIGHT)
        }
        _ => rule.weight,
    })
}
