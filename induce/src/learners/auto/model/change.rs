//! Changes to the counts of rules.

use super::rule::RuleId;
use super::sparse_map::SparseMap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Change(SparseMap<RuleId, i64>);

impl Change {
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn add(&mut self, rule: RuleId, by: i64) {
        *self.0.entry(rule, rule.index(), || 0) += by;
    }

    pub(crate) fn add_all(&mut self, rules: &[RuleId], by: i64) {
        for &rule in rules {
            self.add(rule, by);
        }
    }

    pub(crate) fn get(&self, rule: RuleId) -> i64 {
        self.0.get(rule, rule.index()).unwrap_or(0)
    }

    /// The rules whose counts change.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (RuleId, i64)> + '_ {
        self.0.entries().iter().copied().filter(|&(_, by)| by != 0)
    }
}
