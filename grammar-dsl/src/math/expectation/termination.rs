//! The probability that a derivation never ends, in a grammar whose weights sum to 1.
//!
//! The probabilities of ending are the least solution of the [`System`] `x = F(x)`. This solves for
//! `y = 1 - x` instead. That keeps every digit of a tiny `y`, which matters, as each critical
//! component above takes its square root.
//!
//! A derivation is endless if that of any child is. Since the weights sum to 1,
//!
//! ```text
//! F(x) - x = Σ over rules of weight × (y - P(some child is endless))
//! ```
//!
//! in which no small number is the difference of two that are near 1. Newton's method is then as in
//! [`partition`](super::partition): `x` rises from 0, so `y` falls from 1 by the same steps.

use super::linear::{Unsolved, check_radius_below, solve};
use super::system::{CRITICAL_MARGIN, NEWTON_STEPS, System, set_all};
use crate::math::{NonterminalId, Rule};

/// Newton's method stops at a step that is this small beside both `y` and `1 - y`. The value is a
/// rule of thumb, some way above `f64::EPSILON` because the steps carry rounding errors.
const SETTLED: f64 = 1e-14;

/// For each nonterminal, the probability that a derivation from it does not end. It is NaN where a
/// system was too hard to solve.
pub(super) fn endless_probabilities(system: &System<'_>) -> Vec<f64> {
    // Unproductive nonterminals are in no component, and stay at 1.
    let mut endless = vec![1.0; system.grammar.nonterminals().len()];
    for members in &system.components {
        if always_ends(system, members, &endless) {
            set_all(&mut endless, members, 0.0);
        } else if solve_component(system, members, &mut endless) == Err(Unsolved::TooHard) {
            set_all(&mut endless, members, f64::NAN);
        }
        // `Divergent` means that `I - J` has become singular, as it does at the solution of a
        // critical component. The last values stand.
    }
    endless
}

/// Whether the component's members multiply faster than they end.
pub(super) fn is_supercritical(system: &System<'_>, members: &[NonterminalId]) -> bool {
    check_at_most_critical(system, members) == Err(Unsolved::Divergent)
}

fn check_at_most_critical(system: &System<'_>, members: &[NonterminalId]) -> Result<(), Unsolved> {
    check_radius_below(&system.mean_matrix(members), 1.0 + CRITICAL_MARGIN)
}

/// A component always ends if all below it does, and it is not supercritical. This test gives an
/// exact 0, which Newton's method would only approach.
fn always_ends(system: &System<'_>, members: &[NonterminalId], endless: &[f64]) -> bool {
    let has_endless_child = system
        .rules_of_all(members)
        .flat_map(|rule| system.lower_children(rule))
        .any(|child| endless[child.index()] != 0.0);
    if has_endless_child {
        return false;
    }
    system.is_linear(members) || check_at_most_critical(system, members).is_ok()
}

/// Lowers the members' values from 1 to the solution, given those of the lower components.
fn solve_component(
    system: &System<'_>,
    members: &[NonterminalId],
    endless: &mut [f64],
) -> Result<(), Unsolved> {
    for _ in 0..NEWTON_STEPS {
        let residuals: Vec<f64> = members
            .iter()
            .map(|&lhs| residual(system, lhs, endless))
            .collect();
        // A lower component was too hard.
        if residuals.iter().any(|residual| residual.is_nan()) {
            return Err(Unsolved::TooHard);
        }
        let jacobian = system.jacobian(members, |id| 1.0 - endless[id.index()]);
        let steps = solve(&jacobian, 1.0, &residuals)?;

        let mut is_settled = true;
        for (id, step) in members.iter().zip(steps) {
            let probability = (endless[id.index()] - step).clamp(0.0, 1.0);
            endless[id.index()] = probability;
            is_settled &= step <= SETTLED * probability.min(1.0 - probability);
        }
        if is_settled {
            break;
        }
    }
    Ok(())
}

/// `F(x) - x` for one nonterminal, from `y`.
fn residual(system: &System<'_>, lhs: NonterminalId, endless: &[f64]) -> f64 {
    let own = endless[lhs.index()];
    system
        .rules_of(lhs)
        .map(|rule| rule.weight * (own - some_child_is_endless(rule, endless)))
        .sum()
}

/// `1 - Π (1 - y)` over the children, as a sum over which child is the first to be endless.
fn some_child_is_endless(rule: &Rule, endless: &[f64]) -> f64 {
    let mut probability = 0.0;
    for child in rule.nonterminals() {
        probability += (1.0 - probability) * endless[child.index()];
    }
    probability
}
