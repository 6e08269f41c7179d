//! Inside-outside from a dense random start (Lari and Young 1990), then pruning.

mod options;

use grammar_dsl::chart::{Parser, UnsuitableGrammar};
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::train::{Counts, Options, Pass, Weighted, train};
use grammar_dsl::{Cancel, Grammar, NonterminalId, TerminalId};
use rand::Rng;

pub use options::Em;

use super::limits::Limits;
use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;

/// The logarithms of the random weights are spread evenly over this range, so weights differ by a factor of up to
/// 20. Weights far from equal break the symmetry between the nonterminals sooner. It was chosen by trial.
const LOG_WEIGHT_RANGE: f64 = 3.0;
/// EM finds only a local optimum, so the best of several starts is kept.
const DEFAULT_RUNS: usize = 4;

impl From<UnsuitableGrammar> for LearnError {
    fn from(error: UnsuitableGrammar) -> Self {
        Self::Unsuitable(error.to_string())
    }
}

impl Learner for Em {
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        Limits::of_em(self.nonterminals.into()).check(corpus)?;
        let initial = self.random_grammar(corpus, &mut run.rng);
        let sentences = corpus.weighted_for(&initial);
        let trained = self.trained(&initial, &sentences, run)?;
        let pruned = self.pruned(&trained, &sentences)?;

        // Frequencies in the pruned grammar's own trees make it consistent again.
        let counts = Counts::of(&Parser::new(&pruned)?, &sentences, false, &Cancel::new());
        let grammar = pruned.reweighted(|id, _| counts.rules[id.index()]);
        let mut learned = Learned::new(grammar.normalized());
        learned.log_posterior = Some(counts.log_likelihood);
        learned.notes.push(format!(
            "log likelihood {:.2}; pruned from {}",
            counts.log_likelihood,
            counted(initial.rules().len(), "rule")
        ));
        Ok(learned)
    }

    fn flags(&self) -> String {
        self.to_flags()
    }

    fn default_runs(&self) -> usize {
        DEFAULT_RUNS
    }
}

impl Em {
    /// Every binary and lexical rule, at random weights. The start symbol is on the right of none.
    fn random_grammar(&self, corpus: &Corpus, rng: &mut impl Rng) -> Grammar {
        let mut builder = corpus.grammar_builder();
        let nonterminals: Vec<NonterminalId> = (0..=self.nonterminals)
            .map(|number| builder.nonterminal(&format!("N{number}")))
            .collect();
        let start = nonterminals[0];
        let children = &nonterminals[1..];

        // Each kind of rule is divided by its number, so that a nonterminal is about as likely to branch as to
        // yield a word.
        let mut random_weight = |rules_of_its_kind: usize| {
            (LOG_WEIGHT_RANGE * rng.random::<f64>()).exp() / rules_of_its_kind as f64
        };
        let pair_count = children.len().pow(2);
        let word_count = corpus.vocabulary_size();
        for &lhs in &nonterminals {
            for &left in children {
                for &right in children {
                    builder.add_rule(lhs, [left.into(), right.into()], random_weight(pair_count));
                }
            }
            for word in (0..word_count).map(TerminalId::from_index) {
                builder.add_rule(lhs, [word.into()], random_weight(word_count));
            }
        }
        builder.build(start).normalized()
    }

    fn trained(
        &self,
        initial: &Grammar,
        sentences: &[Weighted],
        run: &Run<'_>,
    ) -> Result<Grammar, LearnError> {
        let mut options = Options::default();
        options.iterations = self.iterations;
        let report = |pass: Pass| {
            let done = pass.number as f64 / self.iterations as f64;
            run.report(
                done,
                format_args!("log likelihood {:.1}", pass.log_likelihood),
            );
        };
        Ok(train(
            initial,
            sentences,
            &[],
            &options,
            run.cancel(),
            report,
        )?)
    }

    /// Without the rules that are seldom expected. Those of the best trees stay, so that no sentence loses its parse.
    fn pruned(&self, grammar: &Grammar, sentences: &[Weighted]) -> Result<Grammar, LearnError> {
        let parser = Parser::new(grammar)?;
        // Even a cancelled run must count every sentence, or it would prune what the others need.
        let never = Cancel::new();
        let expected = Counts::of(&parser, sentences, false, &never).rules;
        let in_best_trees = Counts::of(&parser, sentences, true, &never).rules;
        let pruned = grammar.reweighted(|id, rule| {
            let stays = expected[id.index()] >= self.prune || in_best_trees[id.index()] > 0.0;
            if stays { rule.weight } else { 0.0 }
        });
        Ok(pruned.normalized())
    }
}
