//! What each rule would cost a string that is parsed afresh.
//!
//! A *price* estimates how the objective would change, as a sum over rules, which is what a parser needs. The true cost
//! is no such sum, so a derivation that is found by prices is always measured before it is used.

use super::Request;
use crate::learners::auto::model::{Change, Model, Nonterminal, Rule, RuleId, SparseMap, Symbol};
use crate::learners::common::shortest::{Completion, RuleTrie};

/// The uses of rules that the string's present derivation accounts for. Prices leave them out, or every rule of that
/// derivation would seem to be paid for already.
#[derive(Clone, Debug, Default)]
pub(super) struct OwnUses {
    by_rule: Change,
    by_lhs: SparseMap<Nonterminal, u32>,
    /// How often the string occurs. All its copies get the same derivation.
    times: u32,
    /// Whether the string's slots are symbols of it already, so that the parse may add none.
    pub(super) has_all_slots_marked: bool,
}

impl OwnUses {
    pub(super) fn set(&mut self, derivation: &[RuleId], times: u32, model: &Model<'_>) {
        self.times = times;
        self.by_rule.clear();
        self.by_lhs.clear();
        self.by_rule.add_all(derivation, times.into());
        for &rule in derivation {
            let lhs = model.book[rule].lhs;
            *self.by_lhs.entry(lhs, lhs.index(), || 0) += times;
        }
    }

    pub(super) fn uses_by_others(&self, rule: RuleId, model: &Model<'_>) -> u32 {
        model.count(rule) - self.by_rule.get(rule) as u32
    }
}

/// Prices for all copies of a string together.
#[derive(Clone, Copy)]
pub(super) struct Prices<'p, 'a> {
    pub(super) model: &'p Model<'a>,
    pub(super) banned: &'p [RuleId],
    own: &'p OwnUses,
    /// The only slot that may be derived, where the user has marked all of them.
    only_slot: Option<Nonterminal>,
    /// Whether the user's weights stand in for counts, as there are none yet.
    uses_given_weights: bool,
}

impl<'p, 'a> Prices<'p, 'a> {
    /// For deriving a string from `root`.
    pub(super) fn new(
        model: &'p Model<'a>,
        own: &'p OwnUses,
        root: Nonterminal,
        request: Request<'p>,
    ) -> Self {
        // The first role is the start symbol's.
        let may_have_slots = model.knowledge.roles.len() > 1;
        Self {
            model,
            banned: request.banned,
            own,
            only_slot: (own.has_all_slots_marked && may_have_slots).then_some(root),
            uses_given_weights: request.uses_given_weights,
        }
    }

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
        let given = self.model.knowledge.given(id);
        if let Some(given) = given
            && self.uses_given_weights
        {
            return Some(-f64::from(self.own.times) * given.probability.ln());
        }
        let count = self.own.uses_by_others(id, self.model);
        let choosing = self.of_choice(rule.lhs, count) + self.of_bias(rule);
        if count > 0 || given.is_some() {
            return Some(choosing);
        }

        // No other string uses the rule, so this one pays for spelling it.
        let objective = self.model.objective();
        let shape = self.model.knowledge.shape_of(rule);
        let layout = objective.layout_price(rule.lhs, shape, rule.rhs.len());
        let own_mentions = u32::from(self.model.count(id) > 0);
        let symbols: f64 = rule
            .rhs
            .iter()
            .map(|&symbol| objective.symbol_price(symbol, own_mentions))
            .sum();
        Some(choosing + layout + symbols)
    }

    /// For choosing a rule that others use so often. It is never below 0, which the chart relies on.
    pub(super) fn of_choice(&self, lhs: Nonterminal, count: u32) -> f64 {
        let own_uses = self.own.by_lhs.get(lhs, lhs.index()).unwrap_or(0);
        let total = self.model.uses(lhs) - own_uses;
        let price = self
            .model
            .objective()
            .choice_price(lhs, count, total, self.own.times);
        price.max(0.0)
    }

    pub(super) fn of_bias(&self, rule: &Rule) -> f64 {
        f64::from(self.own.times) * self.model.objective().bias.cost_of_use(&rule.rhs)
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
