//! Drops the rules that best trees do not need. EM starves a rule only slowly if others derive the same strings.

use grammar_dsl::chart::Parser;
use grammar_dsl::train::{Counts, Weighted};
use grammar_dsl::{Cancel, Grammar, Tree};
use rayon::prelude::*;

use super::lexicon::Lexicon;
use super::reestimation::{batch, batch_count};
use crate::corpus::Corpus;
use crate::learners::anchored::estimate::Estimate;
use crate::learners::{LearnError, Run};

// These three were chosen by trial.
/// The best trees are taken from a sample of about so many batches.
const BATCHES_IN_THE_SAMPLE: usize = 10;
/// A rule of several symbols that has fewer uses than this for each best tree stays only if some sentence has no
/// parse without it.
const LEAST_USES_FOR_EACH_TREE: f64 = 1e-3;
/// A word that occurs less often than this is in too few of those trees for them to judge its rules.
const RARE_WORD: f64 = 300.0;
/// Such a word's rule stays if its expected count in the corpus is above this, and so rounds to 1 or more.
const LEAST_EXPECTED_COUNT: f64 = 0.5;

/// The grammar before pruning, and the sentences by which changes to it are judged.
pub(super) struct Pruner<'a> {
    corpus: &'a Corpus,
    sentences: &'a [Weighted],
    sample: Vec<Weighted>,
    grammar: Grammar,
    parser: Parser,
}

impl<'a> Pruner<'a> {
    /// The estimate's weights must be rates.
    pub(super) fn new(
        estimate: &Estimate,
        corpus: &'a Corpus,
        sentences: &'a [Weighted],
    ) -> Result<Self, LearnError> {
        let grammar = estimate.probabilities(corpus);
        let parts = batch_count(sentences).div_ceil(BATCHES_IN_THE_SAMPLE);
        Ok(Self {
            corpus,
            sentences,
            sample: batch(sentences, 0, parts),
            parser: Parser::new(&grammar)?,
            grammar,
        })
    }

    /// Drops rules from the same estimate, but so that no sentence loses its last parse.
    pub(super) fn prune(
        &self,
        estimate: &mut Estimate,
        lexicon: &Lexicon,
        run: &Run<'_>,
    ) -> Result<(), LearnError> {
        let mut is_kept = self.rules_in_use(estimate, lexicon);
        for tree in self.best_trees_of_lost_sentences(&is_kept, run)? {
            for id in tree.rules() {
                is_kept[id.index()] = true;
            }
        }
        for (position, is_kept) in is_kept.into_iter().enumerate() {
            if !is_kept {
                estimate.weights[position] = 0.0;
            }
        }
        Ok(())
    }

    /// Whether an estimate parses every sentence of the sample that had a parse before pruning.
    pub(super) fn loses_no_parse(&self, estimate: &Estimate) -> bool {
        let Ok(parser) = Parser::new(&estimate.probabilities(self.corpus)) else {
            return false;
        };
        self.sample.par_iter().all(|(words, _)| {
            parser.log_prob_of(words).is_some() || self.parser.log_prob_of(words).is_none()
        })
    }

    /// For each rule, whether the sample's best trees use it enough, or it is likely for a rare word.
    fn rules_in_use(&self, estimate: &Estimate, lexicon: &Lexicon) -> Vec<bool> {
        let uses = Counts::of(&self.parser, &self.sample, true, &Cancel::new()).rules;
        let tree_count: f64 = self.sample.iter().map(|(_, times)| times).sum();
        let mut in_use = Vec::new();
        for ((rule, rate), uses) in estimate.weights.iter().zip(uses) {
            in_use.push(match estimate.word_of(rule) {
                None => uses > LEAST_USES_FOR_EACH_TREE * tree_count,
                Some(word) => {
                    let is_rare = lexicon.entry(word).count < RARE_WORD;
                    let expected_count = rate * self.corpus.len() as f64;
                    uses > 0.0 || (is_rare && expected_count > LEAST_EXPECTED_COUNT)
                }
            });
        }
        in_use
    }

    /// The best trees, before pruning, of the sentences that the kept rules do not parse.
    fn best_trees_of_lost_sentences(
        &self,
        is_kept: &[bool],
        run: &Run<'_>,
    ) -> Result<Vec<Tree>, LearnError> {
        let pruned = self.grammar.reweighted(|id, rule| {
            if is_kept[id.index()] {
                rule.weight
            } else {
                0.0
            }
        });
        let pruned = Parser::new(&pruned)?;
        let trees = self
            .sentences
            .par_iter()
            .filter(|(words, _)| !run.is_cancelled() && pruned.log_prob_of(words).is_none())
            .filter_map(|(words, _)| self.parser.best_tree_of(words));
        Ok(trees.collect())
    }
}
