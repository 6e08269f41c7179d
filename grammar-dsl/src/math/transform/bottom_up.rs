//! Converts weights to Clark's bottom-up form.

use super::error::{TransformError, check_finite};
use super::tidy::useful_part;
use crate::math::Grammar;
use crate::math::expectation::{Expectations, inside_weights};

/// The grammar with Clark's bottom-up weights (2021, section 2.1), and the total weight of the
/// sentences of `grammar`. Bottom-up weights always describe a distribution, so each sentence's
/// weight is divided by that total, which is 1 for a consistent grammar.
pub fn bottom_up(grammar: &Grammar) -> Result<(Grammar, f64), TransformError> {
    let useful = useful_part(grammar)?;
    let insides = inside_weights(&useful);
    check_finite(&useful, &insides)?;
    let total_weight = insides[useful.start().index()];

    let expectations = Expectations::of(&useful.renormalized_by(&insides));
    let mut weights = Vec::with_capacity(useful.rules().len());
    for id in useful.rule_ids() {
        let weight = expectations.bottom_up_weight(id);
        weights.push(weight.ok_or(TransformError::InfiniteExpectation)?);
    }
    let converted = useful.reweighted(|id, _| weights[id.index()]);
    Ok((converted, total_weight))
}
