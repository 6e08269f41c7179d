//! Measures changes to a model, makes them, and takes them back.

use super::{
    Change, Derivation, Model, News, Node, Nonterminal, Rewrite, RuleId, Unexplained, derivation,
    signature,
};

/// New derivations for some sentences, each named once by its index.
pub(crate) type Edit = Vec<(usize, Derivation)>;

/// A state to go back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Checkpoint(usize);

impl Model<'_> {
    /// How much shorter the description would be with other counts.
    pub(crate) fn gain_of_change(&mut self, change: &Change) -> f64 {
        self.work += 2 * change.iter().count() as u64 + 5;
        -self.objective.growth(change, &self.book, self.knowledge)
    }

    pub(crate) fn gain_of_rewrite(&mut self, rewrite: &Rewrite) -> f64 {
        let mut change = std::mem::take(&mut self.change);
        change.clear();
        for (replaced, fragment) in rewrite.fragments() {
            let count = i64::from(self.count(replaced));
            change.add(replaced, -count);
            for rule in fragment.iter().filter_map(|piece| piece.rule()) {
                change.add(rule, count);
            }
            self.work += 4;
        }
        let gain = self.gain_of_change(&change);
        self.change = change;
        gain
    }

    pub(crate) fn gain_of_edit(&mut self, edit: &Edit) -> f64 {
        let (change, unexplained) = self.effect(edit);
        let gain = self.gain_of_change(&change) + self.escape_cost(self.unexplained)
            - self.escape_cost(unexplained);
        self.change = change;
        gain
    }

    /// What an edit does to the counts, and the unexplained sentences after it.
    fn effect(&mut self, edit: &Edit) -> (Change, Unexplained) {
        let mut change = std::mem::take(&mut self.change);
        change.clear();
        let mut unexplained = self.unexplained;
        for (index, new) in edit {
            let sentence = self.sentences[*index];
            let old = &self.derivations[*index];
            change.add_all(old, -i64::from(sentence.count));
            change.add_all(new, sentence.count.into());
            unexplained.shift(
                sentence,
                i32::from(new.is_empty()) - i32::from(old.is_empty()),
            );
            self.work += (old.len() + new.len()) as u64 / 4;
        }
        (change, unexplained)
    }

    pub(crate) fn edit_of_rewrite(&mut self, rewrite: &Rewrite) -> Edit {
        let replaced: Vec<RuleId> = rewrite.fragments().map(|(rule, _)| rule).collect();
        let mut edit = Edit::new();
        for index in self.sentences_with(&replaced) {
            self.work += self.derivations[index].len() as u64 / 2 + 2;
            edit.push((
                index,
                rewrite.applied_to(&self.derivations[index], &self.book),
            ));
        }
        edit
    }

    /// Gives each node of these sentences the label that `label_of` chooses from the sentence, the node's index and
    /// the node. One without a label gives its children to its parent. Roots and the user's brackets stay.
    pub(crate) fn edit_of_labels(
        &mut self,
        sentences: &[usize],
        mut label_of: impl FnMut(usize, usize, &Node) -> Option<Nonterminal>,
    ) -> Edit {
        let mut edit = Edit::new();
        for &sentence in sentences {
            let nodes = self.nodes(sentence);
            let mut labels: Vec<Option<Nonterminal>> = Vec::with_capacity(nodes.len());
            for (index, node) in nodes.iter().enumerate() {
                labels.push(if index == 0 {
                    Some(node.lhs)
                } else {
                    label_of(sentence, index, node)
                });
            }
            for (bracket, index) in self.sentences[sentence]
                .brackets
                .iter()
                .zip(self.bracket_nodes(sentence).unwrap_or_default())
            {
                labels[index] = bracket.slot.or(labels[index]).or(Some(nodes[index].lhs));
            }
            self.work += nodes.len() as u64;
            if nodes
                .iter()
                .zip(&labels)
                .any(|(node, &label)| label != Some(node.lhs))
            {
                self.work += 2 * nodes.len() as u64;
                edit.push((
                    sentence,
                    derivation::relabelled(&self.derivations[sentence], &labels, &mut self.book),
                ));
            }
        }
        edit
    }

    /// Makes an edit, unless it goes against the user, closes a unary cycle or brings back a `tabu` rule.
    pub(crate) fn commit(&mut self, edit: Edit, tabu: &[RuleId]) -> bool {
        if edit.is_empty()
            || !edit
                .iter()
                .all(|(index, derivation)| self.fits_brackets(*index, derivation))
        {
            return false;
        }
        let checkpoint = self.checkpoint();
        let (born, died) = (self.news.born.len(), self.news.died.len());
        self.put(edit);
        let is_sound = self.news.born[born..]
            .iter()
            .all(|rule| !tabu.contains(rule) && self.may_have(*rule));
        let has_other_rules = self.news.born.len() > born || self.news.died.len() > died;
        if is_sound && (!has_other_rules || self.rejects_no_fewer()) {
            return true;
        }
        self.undo(checkpoint);
        self.news.born.truncate(born);
        self.news.died.truncate(died);
        false
    }

    pub(super) fn put(&mut self, edit: Edit) {
        let (change, unexplained) = self.effect(&edit);
        for (rule, by) in change.iter() {
            let old = i64::from(self.count(rule));
            let is_always_listed = self.knowledge.is_given(rule);
            if old == 0 {
                self.news.born.push(rule);
                if !is_always_listed {
                    self.book.list(rule);
                }
            } else if old + by == 0 {
                self.news.died.push(rule);
                if !is_always_listed {
                    self.book.unlist(rule);
                }
            }
            self.work += 6;
        }
        self.objective.apply(&change, &self.book, self.knowledge);
        self.unexplained = unexplained;
        self.change = change;
        for (index, derivation) in edit {
            self.signatures[index] = signature(&derivation);
            self.journal.push((
                index,
                std::mem::replace(&mut self.derivations[index], derivation),
            ));
            self.work += 2;
        }
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.journal.len())
    }

    /// The sentences whose trees have been replaced since then.
    pub(crate) fn changed_since(&self, checkpoint: Checkpoint) -> Vec<usize> {
        let mut changed: Vec<usize> = self.journal[checkpoint.0..]
            .iter()
            .map(|(index, _)| *index)
            .collect();
        changed.sort_unstable();
        changed.dedup();
        changed
    }

    /// Goes back, and forgets the news.
    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.undo(checkpoint);
        self.news = News::default();
        self.recount_violations();
    }

    fn undo(&mut self, checkpoint: Checkpoint) {
        // The sort is stable, so each sentence's oldest derivation is the one that stays.
        let mut oldest = self.journal.split_off(checkpoint.0);
        oldest.sort_by_key(|(index, _)| *index);
        oldest.dedup_by_key(|(index, _)| *index);
        self.put(oldest);
        self.journal.truncate(checkpoint.0);
    }

    /// Gives up all checkpoints.
    pub(crate) fn forget_past(&mut self) {
        self.journal.clear();
    }
}
