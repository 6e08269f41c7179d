//! Moves of whole sentences: to a better tree, out of the grammar, and into it.

use super::Searcher;
use crate::learners::auto::model::{Derivation, Edit, RuleId};
use crate::learners::auto::parse::Request;

/// All sentences of a rule may lose their trees together, if it has no more uses than this.
const MOST_USES_TO_DROP: u32 = 4;

/// The edit that leaves these sentences unexplained.
pub(super) fn without_trees(sentences: impl IntoIterator<Item = usize>) -> Edit {
    sentences
        .into_iter()
        .map(|index| (index, Derivation::new()))
        .collect()
}

impl Searcher<'_> {
    fn best_tree(&mut self, index: usize, request: Request<'_>) -> Option<Derivation> {
        self.reparser
            .parse_sentence(&mut self.model, index, request, &mut self.rng)
    }

    /// Gives a sentence its best tree, whatever that costs, and says whether there was one.
    pub(super) fn force_tree(&mut self, index: usize, request: Request<'_>) -> bool {
        match self.best_tree(index, request) {
            Some(derivation) => self.commit(vec![(index, derivation)]),
            None => false,
        }
    }

    /// Gives a sentence a better tree, or none, if that gains.
    pub(super) fn improve_sentence(&mut self, index: usize) {
        let is_outlier = self.model.is_outlier(index);
        let request = Request {
            tries_new_rule: is_outlier,
            ..Request::default()
        };
        if let Some(derivation) = self.best_tree(index, request)
            && derivation != self.model.derivation(index)
        {
            self.commit_if_gainful(vec![(index, derivation)]);
        }
        if is_outlier && !self.model.derivation(index).is_empty() {
            self.commit_if_gainful(without_trees([index]));
        }
    }

    /// Leaves the sentences of each rare rule unexplained, where that gains. A rule with one use is left to
    /// [`Self::improve_sentence`].
    pub(super) fn drop_rare_rules(&mut self, rules: &[RuleId]) {
        for &rule in rules {
            if (2..=MOST_USES_TO_DROP).contains(&self.model.count(rule)) && !self.is_stopped() {
                let sentences = self.model.sentences_with(&[rule]);
                self.commit_if_gainful(without_trees(sentences));
            }
        }
    }
}
