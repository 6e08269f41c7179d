//! Which words can stand side by side in a sentence. This refutes most candidate rules without a
//! search.
//!
//! Two neighbouring words have a lowest common rule, in which the first ends one child and the
//! second begins the next. So the followers of a word are found by going up through the rules that
//! it can end, and then down into whatever stands next.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::contexts::Contexts;
use crate::math::chart::{OutOfSteps, spend};
use crate::math::{Grammar, RuleId, Symbol};

/// A word, or `None` for the edge of the sentence.
type Neighbour = Option<Symbol>;

pub(super) struct Adjacency<'a> {
    grammar: &'a Grammar,
    /// For each nonterminal, the first symbol of each of its useful rules.
    first_symbols: Vec<Vec<Symbol>>,
    /// An empty child can stand between two neighbours, so nothing is refuted in such a grammar.
    has_empty_rules: bool,
    /// The followers of each word that was asked about so far.
    followers: RefCell<FxHashMap<Neighbour, FxHashSet<Neighbour>>>,
}

/// What going up from a word finds.
struct Ascent {
    /// The symbols that stand next to one that the word can end.
    next_symbols: Vec<Symbol>,
    can_end_sentence: bool,
}

impl<'a> Adjacency<'a> {
    /// `rules` has the useful rules of each nonterminal.
    pub(super) fn new(grammar: &'a Grammar, rules: &[Vec<RuleId>]) -> Self {
        let mut first_symbols = vec![Vec::new(); rules.len()];
        let mut has_empty_rules = false;
        for &id in rules.iter().flatten() {
            let rule = grammar.rule(id);
            match rule.rhs.first() {
                Some(&first) => first_symbols[rule.lhs.index()].push(first),
                None => has_empty_rules = true,
            }
        }
        Self {
            grammar,
            first_symbols,
            has_empty_rules,
            followers: RefCell::default(),
        }
    }

    /// False only if no sentence has `right` straight after `left`.
    pub(super) fn may_follow(
        &self,
        contexts: &Contexts<'_>,
        left: Neighbour,
        right: Neighbour,
        steps: &mut usize,
    ) -> Result<bool, OutOfSteps> {
        spend(steps, 1)?;
        if self.has_empty_rules {
            return Ok(true);
        }
        if let Some(known) = self.followers.borrow().get(&left) {
            return Ok(known.contains(&right));
        }
        let followers = self.followers_of(contexts, left, steps)?;
        let may_follow = followers.contains(&right);
        self.followers.borrow_mut().insert(left, followers);
        Ok(may_follow)
    }

    fn followers_of(
        &self,
        contexts: &Contexts<'_>,
        left: Neighbour,
        steps: &mut usize,
    ) -> Result<FxHashSet<Neighbour>, OutOfSteps> {
        let mut work = 0;
        let ascent = match left {
            Some(word) => self.ascend(contexts, word, &mut work),
            None => Ascent {
                next_symbols: vec![self.grammar.start().into()],
                can_end_sentence: false,
            },
        };
        let mut followers = self.first_words(ascent.next_symbols, &mut work);
        if ascent.can_end_sentence {
            followers.insert(None);
        }
        spend(steps, work)?;
        Ok(followers)
    }

    fn ascend(&self, contexts: &Contexts<'_>, word: Symbol, work: &mut usize) -> Ascent {
        let mut next_symbols = Vec::new();
        let mut ended: FxHashSet<Symbol> = FxHashSet::default();
        let mut pending = vec![word];
        while let Some(symbol) = pending.pop() {
            *work += 1;
            if !ended.insert(symbol) {
                continue;
            }
            for occurrence in contexts.uses(symbol) {
                let rule = self.grammar.rule(occurrence.rule);
                match rule.rhs.get(occurrence.position + 1) {
                    Some(&next) => next_symbols.push(next),
                    None => pending.push(rule.lhs.into()),
                }
            }
        }
        Ascent {
            next_symbols,
            can_end_sentence: ended.contains(&self.grammar.start().into()),
        }
    }

    /// The words with which any of the symbols can begin.
    fn first_words(&self, symbols: Vec<Symbol>, work: &mut usize) -> FxHashSet<Neighbour> {
        let mut words = FxHashSet::default();
        let mut expanded = FxHashSet::default();
        let mut pending = symbols;
        while let Some(symbol) = pending.pop() {
            *work += 1;
            let Symbol::Nonterminal(id) = symbol else {
                words.insert(Some(symbol));
                continue;
            };
            if expanded.insert(id) {
                pending.extend_from_slice(&self.first_symbols[id.index()]);
            }
        }
        words
    }
}
