//! Turns written weights into probabilities, and back.

use super::{Alternative, Document, Weighting};
use crate::math::expectation::inside_weights;
use crate::math::{Grammar, NonterminalId, RuleId};

/// What is left of 1 below this is rounding, not a share for alternatives without a weight.
const ROUNDING: f64 = 1e-12;

/// Gives every rule its probability. Returns what each nonterminal's written weights were divided
/// by, or `None` for bottom-up weights whose sum over all trees is infinite.
pub(super) fn resolve(
    grammar: &mut Grammar,
    alternatives: &[Alternative],
    weighting: Weighting,
) -> Option<Vec<f64>> {
    let written = |id: RuleId| {
        let value = alternatives[id.index()]
            .weight
            .and_then(|weight| weight.value);
        value.filter(|&value| value >= 0.0)
    };
    let defaults: Vec<f64> = grammar
        .nonterminals()
        .map(|lhs| match weighting {
            Weighting::Probability => {
                equal_share(grammar.rules_of(lhs).iter().map(|&id| written(id)))
            }
            Weighting::Count | Weighting::BottomUp => 1.0,
        })
        .collect();
    grammar.set_weights(|id, rule| written(id).unwrap_or(defaults[rule.lhs.index()]));

    match weighting {
        Weighting::Probability => Some(vec![1.0; defaults.len()]),
        Weighting::Count => {
            let totals = grammar
                .nonterminals()
                .map(|id| grammar.total_weight(id))
                .collect();
            *grammar = grammar.normalized();
            Some(totals)
        }
        Weighting::BottomUp => {
            let insides = inside_weights(grammar);
            let converges = insides.iter().all(|inside| inside.is_finite());
            if converges {
                *grammar = grammar.renormalized_by(&insides);
            } else {
                *grammar = grammar.normalized();
            }
            converges.then_some(insides)
        }
    }
}

/// What each alternative without a weight gets: an equal part of what the others leave of 1.
pub(crate) fn equal_share(written: impl Iterator<Item = Option<f64>>) -> f64 {
    let (sum, unweighted) =
        written.fold((0.0, 0.0_f64), |(sum, unweighted), weight| match weight {
            Some(weight) => (sum + weight, unweighted),
            None => (sum, unweighted + 1.0),
        });
    if 1.0 - sum > ROUNDING {
        (1.0 - sum) / unweighted.max(1.0)
    } else {
        0.0
    }
}

impl Document {
    /// The number to write for a rule so that it has `probability`, under this file's `#@weights`.
    /// `lhs` is absent for a nonterminal that is not in the file yet.
    pub(crate) fn written_weight(
        &self,
        lhs: Option<NonterminalId>,
        children: impl Iterator<Item = NonterminalId>,
        probability: f64,
    ) -> f64 {
        let scale = |id: NonterminalId| {
            let scale = self.scales.as_ref().map(|scales| scales[id.index()]);
            scale.filter(|&scale| scale > 0.0).unwrap_or(1.0)
        };
        let below: f64 = match self.pragmas.weighting {
            Weighting::BottomUp => children.map(scale).product(),
            Weighting::Probability | Weighting::Count => 1.0,
        };
        probability * lhs.map_or(1.0, scale) / below
    }

    /// The grammar, with a start for each alternative that has no written weight, and gets none from
    /// its siblings: it weighs as much as they do on average. Training could not raise it from 0.
    pub fn grammar_to_train(&self) -> Grammar {
        let grammar = self.grammar();
        let means: Vec<f64> = grammar
            .nonterminals()
            .map(|lhs| mean_weight(grammar, lhs))
            .collect();
        grammar.reweighted(|id, rule| {
            let is_left_out = rule.weight == 0.0 && self.alternative(id).weight.is_none();
            if is_left_out {
                means[rule.lhs.index()]
            } else {
                rule.weight
            }
        })
    }
}

fn mean_weight(grammar: &Grammar, lhs: NonterminalId) -> f64 {
    let weighted = grammar
        .rules_of(lhs)
        .iter()
        .filter(|&&id| grammar.rule(id).weight > 0.0);
    grammar.total_weight(lhs) / weighted.count().max(1) as f64
}
