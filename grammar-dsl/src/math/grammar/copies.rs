//! Rules that are written more than once.
//!
//! A tree does not show which copy of a rule it uses. So all the copies make one tree, in which the
//! rule weighs their sum.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Grammar, RuleId};

/// Which rules have the same two sides. It does not depend on the weights.
#[derive(Debug, Default)]
pub(super) struct Copies {
    /// Each has two rules or more, in order.
    groups: Vec<Vec<RuleId>>,
    /// The index of its group, for each rule that is in one.
    group_of: FxHashMap<RuleId, usize>,
}

impl Copies {
    fn of(grammar: &Grammar) -> Self {
        let rhs = |id: RuleId| &grammar.rule(id).rhs;
        let mut copies = Self::default();
        for lhs in grammar.nonterminals() {
            let mut alternatives = grammar.rules_of(lhs).to_vec();
            alternatives.sort_unstable_by_key(|&id| (rhs(id), id));
            for group in alternatives.chunk_by(|&a, &b| rhs(a) == rhs(b)) {
                if group.len() > 1 {
                    let index = copies.groups.len();
                    copies.group_of.extend(group.iter().map(|&id| (id, index)));
                    copies.groups.push(group.to_vec());
                }
            }
        }
        copies
    }
}

impl Grammar {
    fn copies(&self) -> &Copies {
        self.copies.get_or_init(|| Copies::of(self).into())
    }

    /// All the copies of a rule, itself included, if it is written more than once.
    pub(crate) fn copies_of(&self, id: RuleId) -> Option<&[RuleId]> {
        let copies = self.copies();
        let &index = copies.group_of.get(&id)?;
        Some(&copies.groups[index])
    }

    /// What a rule weighs in a tree: the sum over its copies.
    pub(crate) fn weight_with_copies(&self, id: RuleId) -> f64 {
        match self.copies_of(id) {
            Some(copies) => copies.iter().map(|&copy| self.rule(copy).weight).sum(),
            None => self.rule(id).weight,
        }
    }

    /// The same ids, where the first copy of a rule that has any weight has that of all, and the
    /// others weigh 0.
    pub(crate) fn with_copies_folded(&self) -> Cow<'_, Self> {
        let mut folded = Cow::Borrowed(self);
        for group in &self.copies().groups {
            let Some(&first) = group.iter().find(|&&id| self.rule(id).weight > 0.0) else {
                continue;
            };
            let rules = &mut folded.to_mut().rules;
            for id in group {
                rules[id.index()].weight = 0.0;
            }
            rules[first.index()].weight = self.weight_with_copies(first);
        }
        folded
    }
}
