//! A telling yield and a short context for each nonterminal, and which words may stand side by side.
//! These refute most candidate rules without a search.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::anchors::Anchors;
use crate::math::chart::{OutOfSteps, spend};
use crate::math::expectation::BestTrees;
use crate::math::{Grammar, NonterminalId, Rule, RuleId, Symbol};

/// The words before a nonterminal and after it.
pub(super) type Surroundings = Rc<[Vec<Symbol>; 2]>;
/// A word, or `None` for the edge of the sentence.
type Neighbour = Option<Symbol>;

pub(super) struct Contexts<'a> {
    grammar: &'a Grammar,
    rules: Vec<Vec<RuleId>>,
    /// Each symbol's places on right-hand sides. For a nonterminal, the nearest to the start come first.
    uses: FxHashMap<Symbol, Vec<(RuleId, usize)>>,
    /// The fewest nodes that a partial tree needs above and beside each nonterminal.
    distances: Vec<usize>,
    yields: BestTrees,
    has_empty_rules: bool,
    surroundings: RefCell<FxHashMap<NonterminalId, Surroundings>>,
    followers: RefCell<FxHashMap<Neighbour, FxHashSet<Neighbour>>>,
}

impl<'a> Contexts<'a> {
    pub(super) fn new(grammar: &'a Grammar, rules: &[Vec<RuleId>], anchors: &Anchors) -> Self {
        let mut distances = vec![usize::MAX; rules.len()];
        let mut uses: FxHashMap<Symbol, Vec<(RuleId, usize)>> = FxHashMap::default();
        let mut agenda = BinaryHeap::from([Reverse((0, grammar.start()))]);
        while let Some(Reverse((distance, lhs))) = agenda.pop() {
            if distances[lhs.index()] != usize::MAX {
                continue;
            }
            distances[lhs.index()] = distance;
            for &id in &rules[lhs.index()] {
                let rule = grammar.rule(id);
                rule.rhs.iter().enumerate().for_each(|(position, &symbol)| {
                    uses.entry(symbol).or_default().push((id, position))
                });
                let unreached = rule
                    .nonterminals()
                    .filter(|child| distances[child.index()] == usize::MAX);
                agenda.extend(unreached.map(|child| Reverse((distance + rule.rhs.len(), child))));
            }
        }
        for places in uses.values_mut() {
            places.sort_by_key(|&(id, _)| {
                distances[grammar.rule(id).lhs.index()] + grammar.rule(id).rhs.len()
            });
        }
        // An anchor is the cheapest yield there is. Failing that, few words that few rules share.
        let cost = |rule: &Rule| match *rule.rhs {
            [Symbol::Terminal(word)] if anchors.words(rule.lhs).first() == Some(&word) => 0.0,
            _ => {
                0.1 + rule
                    .terminals()
                    .map(|word| 1.0 + (anchors.users(word).len().max(1) as f64).ln())
                    .sum::<f64>()
            }
        };
        let has_empty_rules = rules
            .iter()
            .flatten()
            .any(|&id| grammar.rule(id).rhs.is_empty());
        let (yields, (surroundings, followers)) =
            (BestTrees::by_cost(grammar, cost), Default::default());
        Self {
            grammar,
            rules: rules.to_vec(),
            uses,
            distances,
            yields,
            has_empty_rules,
            surroundings,
            followers,
        }
    }

    pub(super) fn uses(&self, symbol: impl Into<Symbol>) -> &[(RuleId, usize)] {
        self.uses.get(&symbol.into()).map_or(&[], Vec::as_slice)
    }

    pub(super) fn distance(&self, id: NonterminalId) -> usize {
        self.distances[id.index()]
    }

    /// Appends the symbol's anchor, or else another of its yields.
    pub(super) fn spell(
        &self,
        symbol: Symbol,
        words: &mut Vec<Symbol>,
        steps: &mut usize,
    ) -> Result<(), OutOfSteps> {
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop() {
            spend(steps, 1)?;
            match symbol.nonterminal() {
                Some(id) => pending.extend(
                    self.grammar
                        .rule(self.yields.rule(id).ok_or(OutOfSteps)?)
                        .rhs
                        .iter()
                        .rev(),
                ),
                None => words.push(symbol),
            }
        }
        Ok(())
    }

    pub(super) fn spelled(
        &self,
        symbols: &[Symbol],
        steps: &mut usize,
    ) -> Result<Vec<Symbol>, OutOfSteps> {
        let mut words = Vec::new();
        symbols
            .iter()
            .try_for_each(|&symbol| self.spell(symbol, &mut words, steps))
            .map(|()| words)
    }

    /// One real context of a useful nonterminal.
    pub(super) fn surroundings(
        &self,
        id: NonterminalId,
        steps: &mut usize,
    ) -> Result<Surroundings, OutOfSteps> {
        if let Some(known) = self.surroundings.borrow().get(&id) {
            return Ok(Rc::clone(known));
        }
        let (mut top, mut before, mut after) = (id, Vec::new(), Vec::new());
        while top != self.grammar.start() {
            spend(steps, 1)?;
            let &(parent, position) = self.uses(top).first().ok_or(OutOfSteps)?;
            let rule = self.grammar.rule(parent);
            before.splice(..0, self.spelled(&rule.rhs[..position], steps)?);
            after.extend(self.spelled(&rule.rhs[position + 1..], steps)?);
            top = rule.lhs;
        }
        Ok(Rc::clone(
            self.surroundings
                .borrow_mut()
                .entry(id)
                .or_insert(Rc::new([before, after])),
        ))
    }

    /// False only if no sentence has `right` straight after `left`.
    pub(super) fn may_adjoin(
        &self,
        left: Neighbour,
        right: Neighbour,
        steps: &mut usize,
    ) -> Result<bool, OutOfSteps> {
        spend(steps, 1)?;
        if self.has_empty_rules {
            return Ok(true);
        }
        let mut followers = self.followers.borrow_mut();
        Ok(match followers.get(&left) {
            Some(known) => known.contains(&right),
            None => followers
                .entry(left)
                .or_insert(self.followers_of(left, steps)?)
                .contains(&right),
        })
    }

    /// Climbs through the rules that the word can end, then descends into what stands next.
    fn followers_of(
        &self,
        left: Neighbour,
        steps: &mut usize,
    ) -> Result<FxHashSet<Neighbour>, OutOfSteps> {
        let start = Symbol::from(self.grammar.start());
        let (mut ending, mut beginning): (Vec<Symbol>, Vec<Symbol>) =
            (left.into_iter().collect(), Vec::new());
        beginning.extend(left.is_none().then_some(start));
        let (mut ended, mut begun): (FxHashSet<Symbol>, FxHashSet<Symbol>) = Default::default();
        let mut work = 0;
        while let Some(symbol) = ending.pop() {
            work += 1;
            for &(id, position) in self
                .uses(symbol)
                .iter()
                .filter(|_| !ended.contains(&symbol))
            {
                match self.grammar.rule(id).rhs.get(position + 1) {
                    Some(&next) => beginning.push(next),
                    None => ending.push(self.grammar.rule(id).lhs.into()),
                }
            }
            ended.insert(symbol);
        }
        while let Some(symbol) = beginning.pop() {
            work += 1;
            if let (true, Some(id)) = (begun.insert(symbol), symbol.nonterminal()) {
                beginning.extend(
                    self.rules[id.index()]
                        .iter()
                        .filter_map(|&rule| self.grammar.rule(rule).rhs.first()),
                );
            }
        }
        spend(steps, work)?;
        Ok(begun
            .into_iter()
            .filter(|symbol| symbol.terminal().is_some())
            .map(Some)
            .chain(ended.contains(&start).then_some(None))
            .collect())
    }
}
