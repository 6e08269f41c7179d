//! What each rule would cost a string that is parsed afresh.

use crate::learners::auto::model::{Change, Deltas, Model, Nonterminal, RuleId, Symbol};
use crate::learners::common::shortest::{Completion, RuleTrie};

/// The uses of rules that the string's present derivation accounts for. Prices leave them out.
#[derive(Clone, Debug, Default)]
pub(super) struct Own {
    rules: Change,
    totals: Deltas<Nonterminal, u32>,
}

impl Own {
    pub(super) fn set(&mut self, derivation: &[RuleId], times: u32, model: &Model<'_>) {
        self.rules.clear();
        self.totals.clear();
        self.rules.add_all(derivation, times.into());
        for &rule in derivation {
            let lhs = model.book[rule].lhs;
            *self.totals.entry(lhs, lhs.index(), || 0) += times;
        }
    }

    /// How often other strings use a rule.
    pub(super) fn others(&self, rule: RuleId, model: &Model<'_>) -> u32 {
        model.count(rule) - self.rules.get(rule) as u32
    }
}

/// Prices for all copies of a string together. They are estimates, and the objective has the last word.
#[derive(Clone, Copy)]
pub(super) struct Prices<'p, 'a> {
    pub(super) model: &'p Model<'a>,
    pub(super) own: &'p Own,
    pub(super) times: u32,
    pub(super) banned: &'p [RuleId],
    /// The only slot that may be derived, where the user has marked all of them.
    pub(super) only_slot: Option<Nonterminal>,
    /// Whether the user's weights stand in for counts, as there are none yet.
    pub(super) trusts_given: bool,
}

impl Prices<'_, '_> {
    pub(super) fn may_derive(&self, lhs: Nonterminal) -> bool {
        self.only_slot
            .is_none_or(|only| only == lhs || !self.model.knowledge.role(lhs).is_slot)
    }

    /// `None` if the rule may not be used.
    pub(super) fn of_rule(&self, id: RuleId) -> Option<f64> {
        let rule = &self.model.book[id];
        if self.banned.contains(&id) || !self.may_derive(rule.lhs) {
            return None;
        }
        let given = self.model.knowledge.rules.get(id.index());
        if let Some(given) = given.filter(|_| self.trusts_given) {
            return Some(-f64::from(self.times) * given.probability.ln());
        }
        let count = self.own.others(id, self.model);
        let choosing = self.of_choice(rule.lhs, count)
            + f64::from(self.times) * self.model.objective().bias.cost_of_use(&rule.rhs);
        if count > 0 || given.is_some() {
            return Some(choosing);
        }
        let objective = self.model.objective();
        let own_mentions = u32::from(self.model.count(id) > 0);
        let symbols: f64 = rule
            .rhs
            .iter()
            .map(|&symbol| objective.symbol_price(symbol, own_mentions))
            .sum();
        Some(
            choosing
                + objective.layout_price(
                    rule.lhs,
                    self.model.knowledge.shape_of(rule),
                    rule.rhs.len(),
                )
                + symbols,
        )
    }

    /// For choosing a rule that others use so often.
    pub(super) fn of_choice(&self, lhs: Nonterminal, count: u32) -> f64 {
        let total = self.model.uses(lhs) - self.own.totals.get(lhs, lhs.index()).unwrap_or(0);
        self.model
            .objective()
            .choice_price(lhs, count, total, self.times)
            .max(0.0)
    }
}

impl RuleTrie for Prices<'_, '_> {
    type Symbol = Symbol;

    fn slot(symbol: Symbol) -> usize {
        symbol.slot()
    }

    fn slot_count(&self) -> usize {
        self.model.book.slot_count()
    }

    fn node_count(&self) -> usize {
        self.model.book.node_count()
    }

    fn child(&self, node: u32, symbol: Symbol) -> Option<u32> {
        self.model.book.child(node, symbol)
    }

    fn has_children(&self, node: u32) -> bool {
        self.model.book.has_children(node)
    }

    fn rules_at(&self, node: u32) -> impl Iterator<Item = Completion<Symbol>> {
        let priced = |&rule: &RuleId| {
            Some(Completion {
                rule: rule.index() as u32,
                lhs: self.model.book[rule].lhs.into(),
                cost: self.of_rule(rule)?,
            })
        };
        self.model.book.rules_at(node).iter().filter_map(priced)
    }
}
