//! Splits nonterminals in two, and merges back the splits that do not pay (Petrov et al. 2006). This finds agreement
//! that runs through several rules, where no single split would gain.

use super::Searcher;
use super::descent::Step;
use super::latent::{LatentTrees, Schedule};
use super::moves::Move;
use crate::learners::auto::model::Nonterminal;

/// A split is merged back at once only for so many nats. For less, the descent may find a use for it.
const CLEAR_GAIN: f64 = 10.0;

#[derive(Clone, Copy)]
struct Split {
    original: Nonterminal,
    new: Nonterminal,
}

impl Split {
    fn merge(self) -> Step {
        Step::Move(Move::Merge(self.original, self.new))
    }
}

impl Searcher<'_> {
    /// Moves some of each nonterminal's nodes, which EM chooses, to a new nonterminal. Says whether any have moved.
    pub(super) fn split(&mut self, chosen: &[Nonterminal], schedule: Schedule) -> bool {
        let sentences = self.model.sentences_mentioning(chosen);
        let mut trees = LatentTrees::new(&self.model, &sentences, chosen);
        trees.train(schedule, &mut self.rng);
        self.model.work += trees.work;
        let moved = trees.nodes_in_second_half();

        let pairs = chosen.iter().zip(self.model.fresh_nonterminals());
        let splits: Vec<Split> = pairs
            .map(|(&original, new)| Split { original, new })
            .collect();
        let edit = self.model.edit_of_labels(&sentences, |id, node| {
            match splits.iter().find(|split| split.original == node.lhs) {
                Some(split) if moved.binary_search(&id).is_ok() => Some(split.new),
                _ => Some(node.lhs),
            }
        });
        if !self.commit(edit) {
            return false;
        }
        self.merge_back(splits);
        true
    }

    /// Undoes the worst splits one by one. The last is left, or nothing would have changed.
    fn merge_back(&mut self, mut splits: Vec<Split>) {
        while splits.len() > 1 && !self.is_stopped() {
            let gains = splits.iter().map(|split| self.gain(&split.merge()));
            let best = gains.enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b));
            let Some((position, _)) = best.filter(|&(_, gain)| gain > CLEAR_GAIN) else {
                break;
            };
            self.take(&splits.swap_remove(position).merge());
        }
    }
}
