//! The weights that a model's rules are written with, as counts.

use super::model::{Model, RuleId};

/// The count of what may occur, though the corpus gives no sign that it does. It is just below what is left of one use.
pub(super) const UNSEEN_COUNT: f64 = 0.2;
/// New text uses a rare rule less often than the corpus did, by about this much (absolute discounting).
const DISCOUNT: f64 = 0.75;

/// For each rule, by its number. A rule that is not written has 0.
#[derive(Clone, Debug)]
pub(super) struct Weights(Vec<f64>);

impl Weights {
    pub(super) fn new(model: &Model<'_>) -> Self {
        let mut weights = vec![0.0; model.book.len()];
        for id in model.book.listed().filter(|&id| model.is_written(id)) {
            weights[id.index()] = weight_of(model, id);
        }
        Self(weights)
    }

    /// Adds a rule that the corpus does not use.
    pub(super) fn add_unseen(&mut self, rule: RuleId) {
        self.0.resize(self.0.len().max(rule.index() + 1), 0.0);
        self.0[rule.index()] = UNSEEN_COUNT;
    }

    /// The rules that are written, with their weights.
    pub(super) fn iter(&self) -> impl Iterator<Item = (RuleId, f64)> + '_ {
        let all = self
            .0
            .iter()
            .enumerate()
            .map(|(index, &weight)| (RuleId::from_index(index), weight));
        all.filter(|&(_, weight)| weight > 0.0)
    }

    pub(super) fn of(&self, rule: RuleId) -> f64 {
        self.0[rule.index()]
    }

    pub(super) fn scale(&mut self, rule: RuleId, factor: f64) {
        self.0[rule.index()] *= factor;
    }
}

fn weight_of(model: &Model<'_>, id: RuleId) -> f64 {
    let count = model.count(id);
    match model.knowledge.given(id) {
        // The corpus says nothing about this nonterminal, so the user's weights stay.
        Some(given) if model.uses(given.rule.lhs) == 0 => given.probability,
        // The corpus could have used this rule of the user's, and does not.
        Some(given) if count == 0 => given.expected.min(UNSEEN_COUNT),
        _ => f64::from(count) - DISCOUNT,
    }
}
