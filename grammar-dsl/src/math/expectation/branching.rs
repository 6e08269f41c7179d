//! Expected values in a grammar whose derivations all end, seen as a branching process.
//!
//! Let `M[A, B]` be the expected number of `B`s among the children of an `A`. Expectations add, so
//! both kinds of value here solve linear equations:
//!
//! ```text
//! sum[A]   = expected cost of A's own rule + Σ over B of M[A, B] × sum[B]
//! count[B] = (1 if B is the start symbol)  + Σ over A of count[A] × M[A, B]
//! ```
//!
//! Sums are solved from the lowest component up, and counts from the highest down. The terms from
//! other components are then known.

use super::linear::{Unsolved, check_radius_below, solve};
use super::matrix::SparseMatrix;
use super::system::{CRITICAL_MARGIN, System, set_all};
use crate::math::{NonterminalId, Rule};

pub(super) struct BranchingProcess<'a> {
    system: &'a System<'a>,
    /// In the system's order.
    components: Vec<Component<'a>>,
}

struct Component<'a> {
    members: &'a [NonterminalId],
    /// `M`, among the members.
    mean_matrix: SparseMatrix,
    /// Whether the radius of that is below 1, so that the equations have a finite solution.
    subcritical: Result<(), Unsolved>,
}

impl<'a> BranchingProcess<'a> {
    pub(super) fn new(system: &'a System<'a>) -> Self {
        let components = system
            .components
            .iter()
            .map(|members| Component::new(system, members))
            .collect();
        Self { system, components }
    }

    /// The components that are not subcritical. As all derivations end, they are critical.
    pub(super) fn critical_components(&self) -> Vec<Vec<NonterminalId>> {
        self.components
            .iter()
            .filter(|component| component.subcritical == Err(Unsolved::Divergent))
            .map(|component| component.members.to_vec())
            .collect()
    }

    /// For each nonterminal, the expected sum of `cost` over the rules of its tree. It is NaN for
    /// one that has no tree.
    pub(super) fn expected_sums(&self, cost: impl Fn(&Rule) -> f64) -> Vec<f64> {
        let system = self.system;
        let mut sums = vec![f64::NAN; system.grammar.nonterminals().len()];
        for component in &self.components {
            let known_term = |rule: &Rule| {
                let lower_children = system.lower_children(rule);
                let below: f64 = lower_children.map(|child| sums[child.index()]).sum();
                rule.weight * (cost(rule) + below)
            };
            let known: Vec<f64> = component
                .members
                .iter()
                .map(|&lhs| system.rules_of(lhs).map(known_term).sum())
                .collect();
            component.solve_into(&component.mean_matrix, &known, &mut sums);
        }
        sums
    }

    /// For each nonterminal, how often it is expected to occur in a tree of the start symbol.
    pub(super) fn expected_counts(&self) -> Vec<f64> {
        let system = self.system;
        // Until its component is solved, an entry holds the terms from the higher components.
        let mut counts = vec![0.0; system.grammar.nonterminals().len()];
        counts[system.grammar.start().index()] = 1.0;
        for component in self.components.iter().rev() {
            let members = component.members;
            let known: Vec<f64> = members.iter().map(|id| counts[id.index()]).collect();
            component.solve_into(&component.mean_matrix.transposed(), &known, &mut counts);
            for rule in system.rules_of_all(members) {
                let uses = rule.weight * counts[rule.lhs.index()];
                for child in system.lower_children(rule) {
                    counts[child.index()] += uses;
                }
            }
        }
        counts
    }
}

impl<'a> Component<'a> {
    fn new(system: &System<'_>, members: &'a [NonterminalId]) -> Self {
        let mean_matrix = system.mean_matrix(members);
        let subcritical = if system.is_linear(members) {
            Ok(())
        } else {
            check_radius_below(&mean_matrix, 1.0 - CRITICAL_MARGIN)
        };
        Self {
            members,
            mean_matrix,
            subcritical,
        }
    }

    /// Solves `x = known + matrix × x`, and puts `x` in the members' places in `values`.
    fn solve_into(&self, matrix: &SparseMatrix, known: &[f64], values: &mut [f64]) {
        // No known term is negative, and every member leads to every other. So with no such term
        // all values are 0, even in a critical component, and one that is infinite or NaN spreads
        // to all.
        let total: f64 = known.iter().sum();
        if total == 0.0 {
            set_all(values, self.members, 0.0);
            return;
        }
        if !total.is_finite() {
            set_all(values, self.members, total);
            return;
        }
        match self.subcritical.and_then(|()| solve(matrix, 1.0, known)) {
            Ok(solution) => {
                for (id, value) in self.members.iter().zip(solution) {
                    values[id.index()] = value;
                }
            }
            Err(unsolved) => set_all(values, self.members, unsolved.value()),
        }
    }
}
