//! Definition 4: `A -> β δ γ` is redundant if `A -> β B γ` and `B -> δ` are both valid, and neither
//! rewrites a nonterminal to itself.

use std::ops::Range;

use super::searcher::Searcher;
use crate::math::chart::{Application, OutOfSteps};
use crate::math::{NonterminalId, RuleId, Symbol, Tree};

/// A rule that need not be in the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    /// Its left-hand side.
    pub lhs: NonterminalId,
    /// Its right-hand side.
    pub rhs: Vec<Symbol>,
}

/// Whether a rule is composed of two valid rules.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Redundancy {
    /// It is, because the grammar's other rules derive it by this tree. For `A -> A`, that is one
    /// leaf.
    Derived(Tree),
    /// It is, of this outer and this inner rule.
    Composed(Candidate, Candidate),
    /// It is not.
    Needed,
    /// A search met its bound, or was not asked for.
    Undecided,
}

impl Redundancy {
    /// `None` if undecided.
    pub fn is_redundant(&self) -> Option<bool> {
        match self {
            Self::Derived(_) | Self::Composed(..) => Some(true),
            Self::Needed => Some(false),
            Self::Undecided => None,
        }
    }
}

impl Searcher<'_> {
    /// For each rule, by index, whether it is redundant. With `is_brief`, only whether the other
    /// rules derive it.
    pub(super) fn redundancy_of_all(&mut self, is_brief: bool) -> Vec<Redundancy> {
        self.begin_condition();
        let grammar = self.grammar;
        let without_search = |id: RuleId| {
            if grammar.rule(id).weight > 0.0 {
                Redundancy::Undecided
            } else {
                Redundancy::Needed
            }
        };
        let mut all: Vec<Redundancy> = grammar.rule_ids().map(without_search).collect();

        // The cheap work goes first, in case the steps run out: short rules before long ones, and
        // one parse for every rule before any search for a composition.
        let mut rules: Vec<RuleId> = self.rules.concat();
        rules.sort_by_key(|&id| grammar.rule(id).rhs.len());
        let mut underived = Vec::new();
        for id in rules {
            match self.derivation_by_others(id) {
                Ok(Some(tree)) => all[id.index()] = Redundancy::Derived(tree),
                Ok(None) => underived.push(id),
                Err(OutOfSteps) => {}
            }
        }
        if !is_brief {
            for id in underived {
                let rule = grammar.rule(id);
                all[id.index()] = self.composition(rule.lhs, &rule.rhs);
            }
        }

        // The copies of a rule share its result.
        self.originals
            .iter()
            .map(|original| all[original.index()].clone())
            .collect()
    }

    /// A derivation of the rule's right-hand side from its left-hand side, other than the rule
    /// itself.
    fn derivation_by_others(&mut self, id: RuleId) -> Result<Option<Tree>, OutOfSteps> {
        let rule = self.grammar.rule(id);
        let boundaries: Vec<usize> = (0..=rule.rhs.len()).collect();
        let itself = Application {
            rule: id,
            boundaries: &boundaries,
        };
        self.bounded(|searcher, steps| {
            let recognizer = &searcher.recognizer;
            recognizer.derivation_without(rule.lhs, &rule.rhs, Some(itself), steps)
        })
    }

    /// Tries each part of the right-hand side as `δ`, with each nonterminal as `B`.
    pub(super) fn composition(&mut self, lhs: NonterminalId, rhs: &[Symbol]) -> Redundancy {
        if self.is_out_of_steps() {
            return Redundancy::Undecided;
        }
        let nonterminals = self.inner_nonterminals();
        let mut is_settled = true;
        for part in nonempty_ranges(rhs.len()) {
            for &middle in &nonterminals {
                match self.composition_at(lhs, rhs, part.clone(), middle) {
                    Redundancy::Needed => {}
                    Redundancy::Undecided if self.is_out_of_steps() => {
                        return Redundancy::Undecided;
                    }
                    Redundancy::Undecided => is_settled = false,
                    composed => return composed,
                }
            }
        }
        if is_settled {
            Redundancy::Needed
        } else {
            Redundancy::Undecided
        }
    }

    /// The result if the only way to compose the rule were with `middle` over this part of it.
    fn composition_at(
        &mut self,
        lhs: NonterminalId,
        rhs: &[Symbol],
        part: Range<usize>,
        middle: NonterminalId,
    ) -> Redundancy {
        let outer_rhs = [&rhs[..part.start], &[middle.into()], &rhs[part.end..]].concat();
        let inner_rhs = &rhs[part];
        let has_identity = inner_rhs == [middle.into()] || outer_rhs == [lhs.into()];
        if has_identity {
            return Redundancy::Needed;
        }
        let inner_validity = self.is_valid(middle, inner_rhs);
        if inner_validity == Some(false) {
            return Redundancy::Needed;
        }
        let outer_validity = self.is_valid(lhs, &outer_rhs);
        if outer_validity == Some(false) {
            return Redundancy::Needed;
        }
        if inner_validity.is_none() || outer_validity.is_none() {
            return Redundancy::Undecided;
        }
        let outer = Candidate {
            lhs,
            rhs: outer_rhs,
        };
        let inner = Candidate {
            lhs: middle,
            rhs: inner_rhs.to_vec(),
        };
        Redundancy::Composed(outer, inner)
    }
}

/// All that lie within `0..length`, by start and then by end.
fn nonempty_ranges(length: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length).flat_map(move |start| (start + 1..=length).map(move |end| start..end))
}
