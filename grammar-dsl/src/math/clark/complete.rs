//! Definitions 3 and 4: valid, redundant and missing rules.

use super::search::{Outcome, Searcher, Spine};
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
    /// It is, because the grammar's other rules derive it by this tree. For `A -> A`, that is one leaf.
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
        (*self != Self::Undecided).then_some(*self != Self::Needed)
    }
}

impl Searcher<'_> {
    pub(super) fn redundancy_of_all(&mut self, is_brief: bool) -> Vec<Redundancy> {
        let grammar = self.grammar;
        let at_first = |id: RuleId| {
            if grammar.rule(id).weight > 0.0 {
                Redundancy::Undecided
            } else {
                Redundancy::Needed
            }
        };
        let mut all: Vec<Redundancy> = grammar.rule_ids().map(at_first).collect();
        let mut rules: Vec<RuleId> = self.rules.concat();
        rules.sort_by_key(|&id| grammar.rule(id).rhs.len());
        self.begin_condition();
        let mut underived = Vec::new();
        for id in rules {
            match self.derivation(grammar.rule(id).lhs, &grammar.rule(id).rhs, Some(id)) {
                Ok(Some(tree)) => all[id.index()] = Redundancy::Derived(tree),
                Ok(None) if !is_brief => underived.push(id),
                _ => {}
            }
        }
        for id in underived {
            all[id.index()] = self.composition(grammar.rule(id).lhs, &grammar.rule(id).rhs);
        }
        self.originals
            .iter()
            .map(|original| all[original.index()].clone())
            .collect()
    }

    fn derivation(
        &mut self,
        lhs: NonterminalId,
        rhs: &[Symbol],
        without: Option<RuleId>,
    ) -> Result<Option<Tree>, OutOfSteps> {
        let boundaries: Vec<usize> = (0..=rhs.len()).collect();
        let banned = without.map(|rule| Application {
            rule,
            boundaries: &boundaries,
        });
        self.within(self.max_steps, |searcher, steps| {
            searcher
                .recognizer
                .derivation_without(lhs, rhs, banned, steps)
        })
    }

    /// Definition 4: tries each part of the right-hand side under each nonterminal.
    fn composition(&mut self, lhs: NonterminalId, rhs: &[Symbol]) -> Redundancy {
        let mut is_settled = true;
        let middles = if self.steps_left > 0 {
            self.inner_nonterminals()
        } else {
            return Redundancy::Undecided;
        };
        for (start, end) in
            (0..rhs.len()).flat_map(|start| (start + 1..=rhs.len()).map(move |end| (start, end)))
        {
            for &middle in &middles {
                let (part, outer) = (
                    &rhs[start..end],
                    [&rhs[..start], &[middle.into()], &rhs[end..]].concat(),
                );
                if part == [middle.into()] || outer == [lhs.into()] {
                    continue;
                }
                let inner_validity = self.is_valid(middle, part);
                match (
                    inner_validity,
                    if inner_validity == Some(false) {
                        None
                    } else {
                        self.is_valid(lhs, &outer)
                    },
                ) {
                    (Some(true), Some(true)) => {
                        return Redundancy::Composed(
                            Candidate { lhs, rhs: outer },
                            Candidate {
                                lhs: middle,
                                rhs: part.to_vec(),
                            },
                        );
                    }
                    (Some(false), _) | (_, Some(false)) => {}
                    _ if self.steps_left == 0 => return Redundancy::Undecided,
                    _ => is_settled = false,
                }
            }
        }
        if is_settled {
            Redundancy::Needed
        } else {
            Redundancy::Undecided
        }
    }

    /// Definition 3: whether `rhs` fits every context of `lhs`. `None` if undecided.
    pub(super) fn is_valid(&mut self, lhs: NonterminalId, rhs: &[Symbol]) -> Option<bool> {
        if !self
            .within(self.max_steps, |searcher, steps| {
                searcher.may_fit(lhs, rhs, true, steps)
            })
            .ok()?
        {
            return Some(false);
        }
        let key = (lhs, rhs.to_vec());
        if let Some(&known) = self.validities.get(&key) {
            return known;
        }
        let outcome = self.within(self.max_steps, |searcher, steps| {
            let around = searcher.contexts.surroundings(lhs, steps)?;
            let sentence = [
                around[0].as_slice(),
                &searcher.contexts.spelled(rhs, steps)?,
                &around[1],
            ]
            .concat();
            if !searcher
                .recognizer
                .derives(searcher.grammar.start(), &sentence, None, steps)?
            {
                return Ok(Some(false));
            }
            let is_derived = |spine: &Spine, _: bool, steps: &mut usize| {
                searcher
                    .recognizer
                    .derives(spine.top, &spine.form, None, steps)
            };
            Ok(
                match searcher.search(Spine::new(lhs, rhs), steps, is_derived)? {
                    Outcome::AllSettled => Some(true),
                    Outcome::Open(..) => Some(false),
                    Outcome::Undecided => None,
                },
            )
        });
        *self.validities.entry(key).or_insert(outcome.ok().flatten())
    }

    /// False if `rhs`, or anything that begins with it, puts two words together in a context of `lhs`
    /// that no sentence does.
    fn may_fit(
        &self,
        lhs: NonterminalId,
        rhs: &[Symbol],
        is_whole: bool,
        steps: &mut usize,
    ) -> Result<bool, OutOfSteps> {
        let around = self.contexts.surroundings(lhs, steps)?;
        let mut previous = around[0].last().copied();
        for word in self.contexts.spelled(rhs, steps)? {
            if !self
                .contexts
                .may_adjoin(previous.replace(word), Some(word), steps)?
            {
                return Ok(false);
            }
        }
        Ok(!is_whole
            || self
                .contexts
                .may_adjoin(previous, around[1].first().copied(), steps)?)
    }

    /// The missing rules up to a rank, shortest first, and whether that is all of them.
    pub(super) fn missing_rules(&mut self, rank: usize) -> (Vec<Candidate>, bool) {
        self.begin_condition();
        let (grammar, inner) = (self.grammar, self.inner_nonterminals());
        let mut missing = Vec::new();
        // Any rule at all is valid for a nonterminal that has no context.
        let mut is_all = inner.len() + 1 == grammar.nonterminals().len()
            && !self.rules[grammar.start().index()].is_empty();
        let words: Vec<Symbol> = grammar
            .terminals()
            .filter(|&word| !self.contexts.uses(word).is_empty())
            .map(Symbol::from)
            .collect();
        let parents = inner
            .iter()
            .copied()
            .chain(Some(grammar.start()).filter(|start| !self.rules[start.index()].is_empty()));
        let mut beginnings: Vec<Candidate> = parents
            .map(|lhs| Candidate {
                lhs,
                rhs: Vec::new(),
            })
            .collect();
        for length in 1..=rank {
            let mut longer = Vec::new();
            for Candidate { lhs, rhs } in beginnings {
                let lexical = words
                    .iter()
                    .copied()
                    .filter(|_| length == 1 && lhs != grammar.start());
                for next in inner.iter().map(|&id| Symbol::from(id)).chain(lexical) {
                    let candidate = Candidate {
                        lhs,
                        rhs: [rhs.as_slice(), &[next]].concat(),
                    };
                    match self.is_missing(&candidate) {
                        None if self.steps_left == 0 => return (missing, false),
                        Some(true) => missing.push(candidate.clone()),
                        other => is_all &= other.is_some(),
                    }
                    let may_go_on = |searcher: &Self, steps: &mut usize| {
                        searcher.may_fit(lhs, &candidate.rhs, false, steps)
                    };
                    if length < rank
                        && next.nonterminal().is_some()
                        && self.within(self.max_steps, may_go_on).unwrap_or(true)
                    {
                        longer.push(candidate);
                    }
                }
            }
            beginnings = longer;
        }
        (missing, is_all)
    }

    fn is_missing(&mut self, Candidate { lhs, rhs }: &Candidate) -> Option<bool> {
        let validity = self.is_valid(*lhs, rhs);
        if validity == Some(false) || self.derivation(*lhs, rhs, None).ok()?.is_some() {
            return Some(false);
        }
        if self.composition(*lhs, rhs).is_redundant()? {
            Some(false)
        } else {
            validity
        }
    }
}
