//! Moves of whole sentences: to a better tree, out of the grammar, and into it.

use super::Searcher;
use crate::learners::auto::model::{Edit, RuleId};
use crate::learners::auto::parse::Request;

/// All sentences of a rule may leave the grammar together, if it has no more uses than this.
const MOST_LEAVING: u32 = 4;

impl Searcher<'_> {
    /// Gives a sentence its best tree, whatever that costs, and says whether there was one.
    pub(super) fn force_tree(&mut self, index: usize, request: Request<'_>) -> bool {
        match self
            .reparser
            .sentence(&mut self.model, index, request, &mut self.rng)
        {
            Some(derivation) => self.commit(vec![(index, derivation)]),
            None => false,
        }
    }

    /// Gives a sentence a better tree, or none, if that gains.
    pub(super) fn improve_sentence(&mut self, index: usize) {
        let is_odd = self.model.is_odd(index);
        let request = Request {
            tries_new_rule: is_odd,
            ..Request::default()
        };
        let derivation = self
            .reparser
            .sentence(&mut self.model, index, request, &mut self.rng);
        if let Some(derivation) =
            derivation.filter(|derivation| derivation != self.model.derivation(index))
        {
            self.commit_if_gainful(vec![(index, derivation)]);
        }
        if is_odd && !self.model.derivation(index).is_empty() {
            self.commit_if_gainful(vec![(index, Vec::new())]);
        }
    }

    /// Leaves the sentences of each rare rule unexplained, where that gains.
    pub(super) fn drop_rare_rules(&mut self, rules: &[RuleId]) {
        for &rule in rules {
            if (2..=MOST_LEAVING).contains(&self.model.count(rule)) && !self.is_stopped() {
                let edit = self.leaving(rule);
                self.commit_if_gainful(edit);
            }
        }
    }

    /// The edit that leaves all sentences of a rule unexplained.
    pub(super) fn leaving(&mut self, rule: RuleId) -> Edit {
        self.model
            .sentences_with(&[rule])
            .into_iter()
            .map(|index| (index, Vec::new()))
            .collect()
    }
}
