//! What no change may do, whatever it gains.

use super::{GivenRule, Model, Nonterminal, RuleId, Symbol};
use crate::learners::common::shortest::{Chart, Completion, RuleTrie};

/// For each rejected sentence that parses. Nothing that a corpus could gain by it comes near.
const PENALTY: f64 = 1e7;

/// How the grammar stands to the sentences that the user has rejected.
#[derive(Clone, Debug, Default)]
pub(super) struct Rejections {
    is_enforced: bool,
    /// The rules of a derivation of each rejected sentence that has one.
    violations: Vec<Vec<RuleId>>,
    chart: Chart<Symbol>,
}

impl Rejections {
    pub(super) fn penalty(&self) -> f64 {
        PENALTY * self.violations.len() as f64
    }
}

/// The rules that the grammar would be written with. Only whether they derive a sentence matters, so all cost the same.
struct Written<'m, 'a>(&'m Model<'a>);

impl RuleTrie for Written<'_, '_> {
    type Symbol = Symbol;

    fn slot(symbol: Symbol) -> usize {
        symbol.slot()
    }

    fn slot_count(&self) -> usize {
        self.0.book.slot_count()
    }

    fn node_count(&self) -> usize {
        self.0.book.node_count()
    }

    fn child(&self, node: u32, symbol: Symbol) -> Option<u32> {
        self.0.book.child(node, symbol)
    }

    fn has_children(&self, node: u32) -> bool {
        self.0.book.has_children(node)
    }

    fn rules_at(&self, node: u32) -> impl Iterator<Item = Completion<Symbol>> {
        let model = self.0;
        let written = model
            .book
            .rules_at(node)
            .iter()
            .filter(|&&rule| model.is_written(rule));
        written.map(|&rule| Completion {
            rule: rule.index() as u32,
            lhs: model.book[rule].lhs.into(),
            cost: 1.0,
        })
    }
}

impl Model<'_> {
    /// Whether a listed rule is in the result. The corpus says nothing against the user's rules for a nonterminal
    /// that it never uses.
    pub(crate) fn is_written(&self, rule: RuleId) -> bool {
        let stays = |given: &GivenRule| given.is_permanent || self.uses(given.rule.lhs) == 0;
        self.count(rule) > 0 || self.knowledge.given(rule).is_some_and(stays)
    }

    pub(crate) fn derives(&self, words: &[Symbol], chart: &mut Chart<Symbol>) -> bool {
        chart.fill(&Written(self), words, words.len(), None);
        chart.derives(Nonterminal::START.into())
    }

    /// Whether a rule would leave the result if no tree had it.
    pub(crate) fn can_lose(&self, rule: RuleId) -> bool {
        self.count(rule) > 0
            && self
                .knowledge
                .given(rule)
                .is_none_or(|given| !given.is_permanent)
    }

    pub(super) fn fits_brackets(&self, index: usize, derivation: &[RuleId]) -> bool {
        derivation.is_empty()
            || self.sentences[index]
                .bracket_nodes(derivation, &self.book, self.knowledge)
                .is_some()
    }

    /// Whether a rule that has just been listed may stay.
    pub(super) fn may_have(&self, id: RuleId) -> bool {
        let rule = &self.book[id];
        if self.knowledge.is_given(id) {
            return true;
        }
        let closes_a_cycle = rule
            .only_child()
            .is_some_and(|child| self.rewrites_to(child, rule.lhs));
        !closes_a_cycle && !self.knowledge.role(rule.lhs).is_kept
    }

    /// Whether unary rules lead from one nonterminal to another.
    fn rewrites_to(&self, from: Nonterminal, to: Nonterminal) -> bool {
        let mut ancestors = vec![to];
        let mut next = 0;
        while let Some(&ancestor) = ancestors.get(next) {
            next += 1;
            for &rule in self.book.rules_with_rhs(&[ancestor.into()]) {
                if !ancestors.contains(&self.book[rule].lhs) {
                    ancestors.push(self.book[rule].lhs);
                }
            }
        }
        ancestors.contains(&from)
    }

    /// From now on, each rejected sentence that parses has a price, and no edit may add one.
    pub(crate) fn enforce_rejections(&mut self) {
        self.rejections.is_enforced = true;
        self.recount_violations();
    }

    pub(crate) fn violations(&self) -> &[Vec<RuleId>] {
        &self.rejections.violations
    }

    pub(super) fn recount_violations(&mut self) {
        self.rejections.violations = self.find_violations();
    }

    /// Says whether no more rejected sentences parse than before, and only then takes note of those that do.
    pub(super) fn update_violations_if_no_more(&mut self) -> bool {
        let violations = self.find_violations();
        let is_no_worse = violations.len() <= self.rejections.violations.len();
        if is_no_worse {
            self.rejections.violations = violations;
        }
        is_no_worse
    }

    fn find_violations(&mut self) -> Vec<Vec<RuleId>> {
        let mut violations = Vec::new();
        if !self.rejections.is_enforced || self.knowledge.rejected.is_empty() {
            return violations;
        }
        let mut chart = std::mem::take(&mut self.rejections.chart);
        for words in &self.knowledge.rejected {
            chart.fill(&Written(self), words, words.len(), None);
            if let Some((_, steps)) = chart.derivation(Nonterminal::START.into()) {
                let rules = steps.into_iter().filter_map(|step| step.rule());
                violations.push(rules.map(RuleId::from_index).collect());
            }
        }
        self.work += std::mem::take(&mut chart.work) as u64 / 2;
        self.rejections.chart = chart;
        violations
    }
}
