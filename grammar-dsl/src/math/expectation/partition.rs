//! The total weight of each nonterminal's finite trees: the least solution of the grammar's
//! equations, by Newton's method, one component at a time.

use super::linear::Unsolved;
use super::system::{CRITICAL_MARGIN, System};
use crate::math::{Grammar, NonterminalId, Rule};

/// Newton's method gains at least one bit a step, even on a critical component.
const NEWTON_STEPS: usize = 200;

/// The sum of the weights of all finite trees of each nonterminal, by index: Clark's `I(A)`. It is
/// infinite where the sum diverges, and NaN where a system was too hard to solve.
pub fn inside_weights(grammar: &Grammar) -> Vec<f64> {
    let system = System::new(grammar);
    let mut insides = vec![0.0; grammar.nonterminals().len()];
    for members in &system.components {
        if let Err(unsolved) = solve_insides(&system, members, &mut insides) {
            members
                .iter()
                .for_each(|id| insides[id.index()] = unsolved.value());
        }
    }
    insides
}

fn solve_insides(
    system: &System<'_>,
    members: &[NonterminalId],
    insides: &mut [f64],
) -> Result<(), Unsolved> {
    for _ in 0..NEWTON_STEPS {
        let residual = |&lhs: &NonterminalId| {
            let live = system.rules_of(lhs).filter(|rule| system.is_live(rule));
            let total: f64 = live
                .map(|rule| rule.weight * product_below(rule, insides))
                .sum();
            total - insides[lhs.index()]
        };
        let residuals: Vec<f64> = members.iter().map(residual).collect();
        let within = |error: f64| {
            members
                .iter()
                .zip(&residuals)
                .all(|(id, residual)| residual.abs() <= error * insides[id.index()])
        };
        if within(2.0 * f64::EPSILON) {
            break;
        }
        let jacobian = system.jacobian(members, |id| insides[id.index()]);
        let steps = jacobian.solve(1.0, &residuals);
        // Newton's method climbs to the least solution. A step down means that it has passed the
        // point where one could be: there is none, unless this is one but for rounding.
        let climbs = |steps: &[f64]| {
            steps.iter().sum::<f64>() > 0.0 && steps.iter().all(|step| step.is_finite())
        };
        match steps {
            Ok(steps) if climbs(&steps) => members
                .iter()
                .zip(steps)
                .for_each(|(id, step)| insides[id.index()] += step),
            _ if within(CRITICAL_MARGIN) => break,
            failed => return Err(failed.err().unwrap_or(Unsolved::Divergent)),
        }
    }
    Ok(())
}

fn product_below(rule: &Rule, values: &[f64]) -> f64 {
    rule.nonterminals()
        .map(|child| values[child.index()])
        .product()
}

/// For a grammar whose weights sum to 1, the probability that each nonterminal does not end.
///
/// Solving for this rather than for its complement keeps every digit of a tiny value, which matters:
/// each critical component above takes its square root.
pub(super) fn escape_probabilities(system: &System<'_>) -> Vec<f64> {
    let mut escapes = vec![1.0; system.grammar.nonterminals().len()];
    for members in &system.components {
        let rules = members.iter().flat_map(|&lhs| system.rules_of(lhs));
        let leaks = rules
            .flat_map(|rule| system.lower_children(rule))
            .any(|id| escapes[id.index()] != 0.0);
        let always_ends = !leaks
            && (system.is_linear(members)
                || system
                    .jacobian(members, |_| 1.0)
                    .check_radius_below(1.0 + CRITICAL_MARGIN)
                    .is_ok());
        if always_ends {
            members.iter().for_each(|id| escapes[id.index()] = 0.0);
        } else if solve_escapes(system, members, &mut escapes) == Err(Unsolved::TooHard) {
            members.iter().for_each(|id| escapes[id.index()] = f64::NAN);
        }
    }
    escapes
}

fn solve_escapes(
    system: &System<'_>,
    members: &[NonterminalId],
    escapes: &mut [f64],
) -> Result<(), Unsolved> {
    for _ in 0..NEWTON_STEPS {
        let any_child = |rule: &Rule| {
            rule.nonterminals()
                .fold(0.0, |any, child| any + (1.0 - any) * escapes[child.index()])
        };
        let residual = |&lhs: &NonterminalId| {
            let own = escapes[lhs.index()];
            system
                .rules_of(lhs)
                .map(|rule| rule.weight * (own - any_child(rule)))
                .sum()
        };
        let residuals: Vec<f64> = members.iter().map(residual).collect();
        if residuals.iter().any(|residual| residual.is_nan()) {
            return Err(Unsolved::TooHard);
        }
        let steps = system
            .jacobian(members, |id| 1.0 - escapes[id.index()])
            .solve(1.0, &residuals)?;
        let mut settled = true;
        for (id, step) in members.iter().zip(steps) {
            let escape = &mut escapes[id.index()];
            *escape = (*escape - step).clamp(0.0, 1.0);
            settled &= step <= 1e-14 * escape.min(1.0 - *escape);
        }
        if settled {
            break;
        }
    }
    Ok(())
}

impl Unsolved {
    /// What stands for the solution.
    pub(super) fn value(self) -> f64 {
        match self {
            Self::Divergent => f64::INFINITY,
            Self::TooHard => f64::NAN,
        }
    }
}

impl Grammar {
    /// The probabilities under which trees keep their relative weights, given each nonterminal's
    /// [`inside_weights`]. This turns bottom-up weights into probabilities.
    #[must_use]
    pub fn renormalized_by(&self, insides: &[f64]) -> Self {
        self.reweighted(|_, rule| rule.weight * product_below(rule, insides))
            .normalized()
    }
}
