//! The total weight of each nonterminal's finite trees: the grammar's partition function.
//!
//! A tree is a rule over trees of its children, so the totals solve the [`System`] `x = F(x)`. They
//! are its least solution, since repeating `F` from 0 sums the trees of ever greater height.
//!
//! That iteration can be very slow, so this takes Newton's method. It replaces `F` by its tangent,
//! `x + step = F(x) + J(x) step`, where `J` is the Jacobian. Each step therefore solves
//!
//! ```text
//! (I - J(x)) step = F(x) - x
//! ```
//!
//! `F` has no negative coefficient, so above `x` it lies above its tangent. Hence the steps from 0
//! only rise, and never pass the least solution.

use super::linear::{Unsolved, solve};
use super::system::{CRITICAL_MARGIN, NEWTON_STEPS, System, set_all};
use crate::math::{Grammar, NonterminalId, Rule};

/// A relative residual as small as this is only the rounding in `F(x) - x`.
const CONVERGED: f64 = 2.0 * f64::EPSILON;

/// The sum of the weights of all finite trees of each nonterminal, by index: `I(A)` in Clark (2021,
/// section 2.1). It is infinite where the sum diverges, and NaN where a system was too hard to
/// solve.
pub fn inside_weights(grammar: &Grammar) -> Vec<f64> {
    let system = System::new(grammar);
    let mut insides = vec![0.0; grammar.nonterminals().len()];
    for members in &system.components {
        if let Err(unsolved) = solve_component(&system, members, &mut insides) {
            set_all(&mut insides, members, unsolved.value());
        }
    }
    insides
}

/// Raises the members' values from 0 to the solution, given those of the lower components.
fn solve_component(
    system: &System<'_>,
    members: &[NonterminalId],
    insides: &mut [f64],
) -> Result<(), Unsolved> {
    for _ in 0..NEWTON_STEPS {
        let residuals: Vec<f64> = members
            .iter()
            .map(|&lhs| residual(system, lhs, insides))
            .collect();
        let is_solved_within = |tolerance: f64| {
            let mut pairs = members.iter().zip(&residuals);
            pairs.all(|(id, residual)| residual.abs() <= tolerance * insides[id.index()])
        };
        if is_solved_within(CONVERGED) {
            break;
        }
        let jacobian = system.jacobian(members, |id| insides[id.index()]);
        match rising_steps(solve(&jacobian, 1.0, &residuals)) {
            Ok(steps) => {
                for (id, step) in members.iter().zip(steps) {
                    insides[id.index()] += step;
                }
            }
            // A critical component can lose its solution when its weights are rounded.
            Err(_) if is_solved_within(CRITICAL_MARGIN) => break,
            Err(unsolved) => return Err(unsolved),
        }
    }
    Ok(())
}

/// `F(x) - x`, for one nonterminal.
fn residual(system: &System<'_>, lhs: NonterminalId, insides: &[f64]) -> f64 {
    let total: f64 = system
        .live_rules_of(lhs)
        .map(|rule| rule.weight * product_of_children(rule, insides))
        .sum();
    total - insides[lhs.index()]
}

/// Below a solution the steps rise. So if they do not, there is none.
fn rising_steps(steps: Result<Vec<f64>, Unsolved>) -> Result<Vec<f64>, Unsolved> {
    let steps = steps?;
    let total: f64 = steps.iter().sum();
    if total > 0.0 && steps.iter().all(|step| step.is_finite()) {
        Ok(steps)
    } else {
        Err(Unsolved::Divergent)
    }
}

fn product_of_children(rule: &Rule, values: &[f64]) -> f64 {
    rule.nonterminals()
        .map(|child| values[child.index()])
        .product()
}

impl Grammar {
    /// The probabilities under which trees keep their relative weights, given each nonterminal's
    /// [`inside_weights`]. This turns bottom-up weights into probabilities.
    ///
    /// The rule `A -> B C` gets `weight × I(B) × I(C) / I(A)`. Within a tree, each `I` but the
    /// root's is once above the line and once below, so every tree of `A` is divided by the same
    /// `I(A)`.
    #[must_use]
    pub fn renormalized_by(&self, insides: &[f64]) -> Self {
        // The numerators of a nonterminal's rules sum to its `I`, so normalising divides by that.
        self.reweighted(|_, rule| rule.weight * product_of_children(rule, insides))
            .normalized()
    }
}
