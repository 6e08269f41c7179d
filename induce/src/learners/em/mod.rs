//! Inside-outside from a dense random start (Lari and Young 1990), then pruning.

mod options;

use grammar_dsl::chart::{Parser, UnsuitableGrammar};
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::train::{Counts, Options, Pass, train};
use grammar_dsl::{Cancel, Grammar, NonterminalId, TerminalId};
use rand::Rng;

pub use options::Em;

use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;
use crate::learners::Algorithm;
use crate::message::Hint;

impl From<UnsuitableGrammar> for LearnError {
    fn from(error: UnsuitableGrammar) -> Self {
        Self::Unsuitable(error.to_string())
    }
}

impl Em {
    /// Every binary and lexical rule. Weights far from equal break the symmetry sooner.
    fn random_start(&self, corpus: &Corpus, run: &mut Run<'_>) -> Grammar {
        let mut builder = corpus.grammar_builder();
        let all: Vec<NonterminalId> = (0..=self.nonterminals)
            .map(|number| builder.nonterminal(&format!("N{number}")))
            .collect();
        let mut weight = |choices: usize| (3.0 * run.rng.random::<f64>()).exp() / choices as f64;
        for &lhs in &all {
            for (&left, &right) in all[1..]
                .iter()
                .flat_map(|left| all[1..].iter().map(move |right| (left, right)))
            {
                builder.add_rule(
                    lhs,
                    [left.into(), right.into()],
                    weight(usize::from(self.nonterminals).pow(2)),
                );
            }
            for word in 0..corpus.vocabulary_size() {
                builder.add_rule(
                    lhs,
                    [TerminalId::from_index(word).into()],
                    weight(corpus.vocabulary_size()),
                );
            }
        }
        builder.build(all[0]).normalized()
    }
}

impl Learner for Em {
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        if corpus
            .sentences()
            .any(|sentence| sentence.len() > Parser::DEFAULT_MAX_WORDS)
        {
            let limit = Parser::DEFAULT_MAX_WORDS;
            let cause = format!(" takes sentences of up to {limit} words; ");
            let advice = Hint::SetOption("skip_longer", limit.to_string());
            return Err(LearnError::Hinted(Algorithm::Em.hint() + cause + advice));
        }
        let (start, mut options) = (self.random_start(corpus, run), Options::default());
        let sentences = corpus.weighted_for(&start);
        options.iterations = self.iterations;
        let report = |pass: Pass| {
            run.report(
                pass.number as f64 / self.iterations as f64,
                format_args!("log likelihood {:.1}", pass.log_likelihood),
            )
        };
        let trained = train(&start, &sentences, &[], &options, run.cancel(), report)?;

        let (parser, to_the_end) = (Parser::new(&trained)?, Cancel::new());
        let [expected, in_best_trees] = [false, true]
            .map(|viterbi| Counts::of(&parser, &sentences, viterbi, &to_the_end).rules);
        let is_kept = |rule: usize| expected[rule] >= self.prune || in_best_trees[rule] > 0.0;
        let pruned = trained
            .reweighted(|id, rule| {
                if is_kept(id.index()) {
                    rule.weight
                } else {
                    0.0
                }
            })
            .normalized();
        // Frequencies in the pruned grammar's own trees make it consistent again.
        let counts = Counts::of(&Parser::new(&pruned)?, &sentences, false, &to_the_end);
        let mut learned = Learned::new(
            pruned
                .reweighted(|id, _| counts.rules[id.index()])
                .normalized(),
        );
        learned.log_posterior = Some(counts.log_likelihood);
        learned.notes.push(format!(
            "log likelihood {:.2}; pruned from {}",
            counts.log_likelihood,
            counted(start.rules().len(), "rule")
        ));
        Ok(learned)
    }

    fn flags(&self) -> String {
        self.to_flags()
    }

    fn default_runs(&self) -> usize {
        4
    }
}
