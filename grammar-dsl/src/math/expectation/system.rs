//! A grammar as a system of polynomial equations, split into strongly connected components.
//!
//! There is an unknown `x[A]` for each nonterminal, and the system is `x = F(x)`, where
//!
//! ```text
//! F(x)[A] = Σ over rules A -> α of weight(A -> α) × Π over nonterminals B in α of x[B]
//! ```
//!
//! The equations of a component name only its own unknowns and those of lower components. So the
//! components are solved one at a time, and most are small.

use super::matrix::SparseMatrix;
use crate::math::structure::derivable;
use crate::math::{Grammar, NonterminalId, Rule};

/// How far a spectral radius may be from 1 and still count as 1. Weights are written with 12
/// digits, so this is what rounding alone can do to a critical grammar.
pub(super) const CRITICAL_MARGIN: f64 = 4e-12;

/// Newton's method gains about one bit a step on a critical component, and more on any other. An
/// `f64` has 53, so this bound leaves room for a slow start and for tiny solutions.
pub(super) const NEWTON_STEPS: usize = 200;

pub(super) struct System<'a> {
    pub(super) grammar: &'a Grammar,
    productive: Vec<bool>,
    /// The productive nonterminals. A component comes after those that its rules use.
    pub(super) components: Vec<Vec<NonterminalId>>,
    /// For each nonterminal that is productive, where it is in `components`.
    places: Vec<Option<Place>>,
}

#[derive(Clone, Copy)]
struct Place {
    component: usize,
    position: usize,
}

impl<'a> System<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        let productive = derivable(grammar, |rule| rule.weight > 0.0);
        let mut components = grammar.recursive_groups(|rule| is_live(rule, &productive));
        // No live rule has an unproductive nonterminal, so each of those is a group by itself.
        components.retain(|members| productive[members[0].index()]);

        let mut places = vec![None; productive.len()];
        for (component, members) in components.iter().enumerate() {
            for (position, member) in members.iter().enumerate() {
                places[member.index()] = Some(Place {
                    component,
                    position,
                });
            }
        }
        Self {
            grammar,
            productive,
            components,
            places,
        }
    }

    /// Whether the rule occurs in some finite tree of positive weight.
    pub(super) fn is_live(&self, rule: &Rule) -> bool {
        is_live(rule, &self.productive)
    }

    /// The rules of positive weight, live or not.
    pub(super) fn rules_of(&self, lhs: NonterminalId) -> impl Iterator<Item = &'a Rule> + use<'a> {
        let grammar = self.grammar;
        grammar
            .rules_of(lhs)
            .iter()
            .map(|&id| grammar.rule(id))
            .filter(|rule| rule.weight > 0.0)
    }

    pub(super) fn live_rules_of(&self, lhs: NonterminalId) -> impl Iterator<Item = &'a Rule> {
        self.rules_of(lhs).filter(|rule| self.is_live(rule))
    }

    /// The rules of positive weight of all the members, live or not.
    pub(super) fn rules_of_all(&self, members: &[NonterminalId]) -> impl Iterator<Item = &'a Rule> {
        members.iter().flat_map(|&lhs| self.rules_of(lhs))
    }

    pub(super) fn live_rules_of_all(
        &self,
        members: &[NonterminalId],
    ) -> impl Iterator<Item = &'a Rule> {
        members.iter().flat_map(|&lhs| self.live_rules_of(lhs))
    }

    /// The position of `child` in the component of `parent`, if it is there.
    #[inline]
    fn position_beside(&self, parent: NonterminalId, child: NonterminalId) -> Option<usize> {
        let child = self.places[child.index()]?;
        let parent = self.places[parent.index()]?;
        (parent.component == child.component).then_some(child.position)
    }

    /// The children of a rule that lie outside its own component.
    pub(super) fn lower_children<'r>(
        &'r self,
        rule: &'r Rule,
    ) -> impl Iterator<Item = NonterminalId> + 'r {
        rule.nonterminals()
            .filter(|&child| self.position_beside(rule.lhs, child).is_none())
    }

    /// How many children of a rule lie in its own component.
    pub(super) fn recursive_children(&self, rule: &Rule) -> usize {
        rule.nonterminals()
            .filter(|&child| self.position_beside(rule.lhs, child).is_some())
            .count()
    }

    /// Whether no live rule has two children in the component.
    ///
    /// Where weights sum to 1, such a component is a Markov chain that every member can leave. It
    /// is then known to be left, after a finite mean number of steps, and needs no numerical test.
    pub(super) fn is_linear(&self, members: &[NonterminalId]) -> bool {
        self.live_rules_of_all(members)
            .all(|rule| self.recursive_children(rule) <= 1)
    }

    /// The expected number of each member (a column) among the children of each member (a row).
    /// This is the Jacobian where every value is 1.
    ///
    /// Its spectral radius is the rate at which the members multiply from one generation of a
    /// derivation to the next. The component is *subcritical* if that is below 1, *critical* at 1,
    /// and *supercritical* above.
    pub(super) fn mean_matrix(&self, members: &[NonterminalId]) -> SparseMatrix {
        self.jacobian(members, |_| 1.0)
    }

    /// The derivatives of the members' equations by the members' unknowns, at `value`.
    ///
    /// A rule's derivative by one child is its weight times the values of the other children. That
    /// is taken as the product of those before and of those after, since dividing by the child's
    /// own value would fail at 0.
    pub(super) fn jacobian(
        &self,
        members: &[NonterminalId],
        value: impl Fn(NonterminalId) -> f64,
    ) -> SparseMatrix {
        let mut matrix = SparseMatrix::zeros(members.len());
        let mut products_before: Vec<(NonterminalId, f64)> = Vec::new();
        for (row, &lhs) in members.iter().enumerate() {
            for rule in self.live_rules_of(lhs) {
                let mut product = rule.weight;
                for child in rule.nonterminals() {
                    products_before.push((child, product));
                    product *= value(child);
                }
                let mut product_after = 1.0;
                while let Some((child, product_before)) = products_before.pop() {
                    if let Some(column) = self.position_beside(lhs, child) {
                        matrix.add(row, column, product_before * product_after);
                    }
                    product_after *= value(child);
                }
            }
        }
        matrix
    }
}

fn is_live(rule: &Rule, productive: &[bool]) -> bool {
    rule.weight > 0.0 && rule.nonterminals().all(|id| productive[id.index()])
}

/// Gives every member the same value, in a table by nonterminal.
pub(super) fn set_all(values: &mut [f64], members: &[NonterminalId], value: f64) {
    for id in members {
        values[id.index()] = value;
    }
}
