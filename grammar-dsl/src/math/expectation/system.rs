//! A grammar as a system of polynomial equations, split into strongly connected components.

use super::linear::SparseMatrix;
use crate::math::structure::derivable;
use crate::math::{Grammar, NonterminalId, Rule};

/// How far a spectral radius may be from 1 and still count as 1. Weights are written with 12 digits,
/// so this is what rounding alone can do to a critical grammar.
pub(super) const CRITICAL_MARGIN: f64 = 4e-12;

pub(super) struct System<'a> {
    pub(super) grammar: &'a Grammar,
    productive: Vec<bool>,
    /// The productive nonterminals. A component comes after those that its rules use.
    pub(super) components: Vec<Vec<NonterminalId>>,
    /// Each productive nonterminal's component, and its position there.
    places: Vec<Option<(usize, usize)>>,
}

impl<'a> System<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        let productive = derivable(grammar, |rule| rule.weight > 0.0);
        let places = vec![None; productive.len()];
        let mut system = Self {
            grammar,
            productive,
            components: Vec::new(),
            places,
        };
        system.components = grammar.recursive_groups(|rule| system.is_live(rule));
        system
            .components
            .retain(|members| system.productive[members[0].index()]);
        for (component, members) in system.components.iter().enumerate() {
            for (position, member) in members.iter().enumerate() {
                system.places[member.index()] = Some((component, position));
            }
        }
        system
    }

    /// Whether the rule occurs in some finite tree of positive weight.
    pub(super) fn is_live(&self, rule: &Rule) -> bool {
        rule.weight > 0.0 && rule.nonterminals().all(|id| self.productive[id.index()])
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

    /// The position of `child` in the component of `parent`, if it is there.
    pub(super) fn position_beside(
        &self,
        parent: NonterminalId,
        child: NonterminalId,
    ) -> Option<usize> {
        let (component, position) = self.places[child.index()]?;
        (self.places[parent.index()]?.0 == component).then_some(position)
    }

    /// The children of a rule that lie outside its own component.
    pub(super) fn lower_children<'r>(
        &'r self,
        rule: &'r Rule,
    ) -> impl Iterator<Item = NonterminalId> + 'r {
        rule.nonterminals()
            .filter(|&child| self.position_beside(rule.lhs, child).is_none())
    }

    /// Whether no live rule has two children in the component.
    pub(super) fn is_linear(&self, members: &[NonterminalId]) -> bool {
        let rules = members.iter().flat_map(|&lhs| self.rules_of(lhs));
        let mut live = rules.filter(|rule| self.is_live(rule));
        live.all(|rule| rule.nonterminals().count() - self.lower_children(rule).count() <= 1)
    }

    /// The derivatives of the component's equations at `value`. Where every value is 1, an entry is
    /// the expected number of one member among the children of another.
    pub(super) fn jacobian(
        &self,
        members: &[NonterminalId],
        value: impl Fn(NonterminalId) -> f64,
    ) -> SparseMatrix {
        let mut matrix = SparseMatrix::zeros(members.len());
        let mut before: Vec<(NonterminalId, f64)> = Vec::new();
        for (row, &lhs) in members.iter().enumerate() {
            for rule in self.rules_of(lhs).filter(|rule| self.is_live(rule)) {
                let mut product = rule.weight;
                for child in rule.nonterminals() {
                    before.push((child, product));
                    product *= value(child);
                }
                let mut after = 1.0;
                while let Some((child, product_before)) = before.pop() {
                    if let Some(column) = self.position_beside(lhs, child) {
                        matrix.add(row, column, product_before * after);
                    }
                    after *= value(child);
                }
            }
        }
        matrix
    }
}
