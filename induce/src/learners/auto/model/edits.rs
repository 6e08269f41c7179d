//! Measures changes to a model, makes them, and takes them back.

use super::{
    Change, Derivation, Model, Node, NodeId, Nonterminal, Rewrite, RuleId, RuleLog, Unexplained,
    derivation, signature,
};

/// New derivations for some sentences, each named once by its index.
pub(crate) type Edit = Vec<(usize, Derivation)>;

/// A state to go back to: the length that the model's journal had then.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Checkpoint(usize);

impl Model<'_> {
    /// How much shorter the description would be with other counts.
    pub(crate) fn gain_of_change(&mut self, change: &Change) -> f64 {
        self.work += 2 * change.iter().count() as u64 + 5;
        -self
            .objective
            .cost_change(change, &self.book, self.knowledge)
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
        let gain = self.gain_of_change(&change) + self.fallback_cost(self.unexplained)
            - self.fallback_cost(unexplained);
        self.change = change;
        gain
    }

    /// What an edit does to the counts, and the unexplained sentences after it. The change is the model's own buffer,
    /// which the caller puts back.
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
            let rewritten = rewrite.applied_to(&self.derivations[index], &self.book);
            edit.push((index, rewritten));
        }
        edit
    }

    /// Gives each node of these sentences the label that `label_of` chooses. One without a label gives its children to
    /// its parent. Roots and the user's brackets stay.
    pub(crate) fn edit_of_labels(
        &mut self,
        sentences: &[usize],
        label_of: impl Fn(NodeId, &Node) -> Option<Nonterminal>,
    ) -> Edit {
        let mut edit = Edit::new();
        for &sentence in sentences {
            let nodes = self.nodes(sentence);
            let mut labels: Vec<Option<Nonterminal>> = Vec::with_capacity(nodes.len());
            for (index, node) in nodes.iter().enumerate() {
                if index == 0 {
                    labels.push(Some(node.lhs));
                } else {
                    labels.push(label_of(NodeId { sentence, index }, node));
                }
            }
            self.keep_brackets(sentence, &nodes, &mut labels);
            self.work += nodes.len() as u64;

            let has_changed = nodes
                .iter()
                .zip(&labels)
                .any(|(node, &label)| label != Some(node.lhs));
            if has_changed {
                self.work += 2 * nodes.len() as u64;
                let relabelled =
                    derivation::relabelled(&self.derivations[sentence], &labels, &mut self.book);
                edit.push((sentence, relabelled));
            }
        }
        edit
    }

    /// A slot keeps its label. Another bracket may get a new one, but must have one.
    fn keep_brackets(&self, sentence: usize, nodes: &[Node], labels: &mut [Option<Nonterminal>]) {
        let indices = self.bracket_nodes(sentence).unwrap_or_default();
        for (bracket, index) in self.sentences[sentence].brackets.iter().zip(indices) {
            if bracket.slot.is_some() {
                labels[index] = bracket.slot;
            } else if labels[index].is_none() {
                labels[index] = Some(nodes[index].lhs);
            }
        }
    }

    /// Makes an edit, unless it goes against the user, closes a unary cycle or brings back a `tabu` rule. Says whether
    /// it was made.
    pub(crate) fn commit(&mut self, edit: Edit, tabu: &[RuleId]) -> bool {
        let fits_brackets = edit
            .iter()
            .all(|(index, derivation)| self.fits_brackets(*index, derivation));
        if edit.is_empty() || !fits_brackets {
            return false;
        }
        // The other conditions are on the grammar after the edit, so it is made first, and undone if they fail.
        let checkpoint = self.checkpoint();
        let added_before = self.rule_log.added.len();
        let removed_before = self.rule_log.removed.len();
        self.put(edit);
        let added = &self.rule_log.added[added_before..];
        let removed = &self.rule_log.removed[removed_before..];
        let are_rules_allowed = added
            .iter()
            .all(|rule| !tabu.contains(rule) && self.may_have(*rule));
        let is_the_same_language = added.is_empty() && removed.is_empty();
        if are_rules_allowed && (is_the_same_language || self.update_violations_if_no_more()) {
            return true;
        }
        self.undo(checkpoint);
        self.rule_log.added.truncate(added_before);
        self.rule_log.removed.truncate(removed_before);
        false
    }

    /// Makes an edit without any check.
    pub(super) fn put(&mut self, edit: Edit) {
        let (change, unexplained) = self.effect(&edit);
        self.update_listing(&change);
        self.objective.apply(&change, &self.book, self.knowledge);
        self.unexplained = unexplained;
        self.change = change;
        for (index, derivation) in edit {
            self.signatures[index] = signature(&derivation);
            let old = std::mem::replace(&mut self.derivations[index], derivation);
            self.journal.push((index, old));
            self.work += 2;
        }
    }

    /// Logs and lists the rules that a change will bring into use, and logs and unlists those that it will take out.
    fn update_listing(&mut self, change: &Change) {
        for (rule, by) in change.iter() {
            let old = i64::from(self.count(rule));
            let is_always_listed = self.knowledge.is_given(rule);
            if old == 0 {
                self.rule_log.added.push(rule);
                if !is_always_listed {
                    self.book.list(rule);
                }
            } else if old + by == 0 {
                self.rule_log.removed.push(rule);
                if !is_always_listed {
                    self.book.unlist(rule);
                }
            }
            self.work += 6;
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

    /// Goes back, and empties the log of rules.
    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.undo(checkpoint);
        self.rule_log = RuleLog::default();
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
    pub(crate) fn clear_history(&mut self) {
        self.journal.clear();
    }
}
