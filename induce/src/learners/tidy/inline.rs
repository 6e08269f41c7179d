//! Replaces the nonterminals that add nothing by their rules. Every sentence keeps its probability.
//!
//! Two kinds go. A *step* has one rule, which is one symbol, is used once, or hides a recursion. A *nested choice* has
//! any rules, and its one use is as a whole alternative.

use grammar_dsl::{Grammar, NonterminalId, Rule, Structure, Symbol};
use rustc_hash::FxHashSet;

use super::rules_of;
use super::simplify::Alternatives;

/// The alternatives of each nonterminal after one round of inlining. One that goes has none. Those with a `staying`
/// name never go.
pub(super) fn inlined(grammar: &Grammar, staying: &FxHashSet<&str>) -> Vec<Alternatives> {
    let usage = Usage::of(grammar, staying);
    let goes = |id: NonterminalId| usage.is_a_step(id) || usage.is_a_nested_choice(id);
    let inliner = Inliner {
        grammar,
        goes: grammar.nonterminals().map(goes).collect(),
    };
    grammar
        .nonterminals()
        .map(|lhs| inliner.alternatives_of(lhs))
        .collect()
}

/// Decides which nonterminals go.
struct Usage<'g> {
    grammar: &'g Grammar,
    /// For each nonterminal, the rules that mention it, once for each mention.
    users: Vec<Vec<&'g Rule>>,
    can_go: Vec<bool>,
}

impl<'g> Usage<'g> {
    fn of(grammar: &'g Grammar, staying: &FxHashSet<&str>) -> Self {
        let mut users = vec![Vec::new(); grammar.nonterminals().len()];
        for rule in grammar.rules() {
            for child in rule.nonterminals() {
                users[child.index()].push(rule);
            }
        }
        // Only what a kept rule uses can be unproductive. It stays, because inlining it might never end.
        let structure = Structure::of_positive_rules(grammar);
        let can_go = |id: NonterminalId| {
            id != grammar.start()
                && !staying.contains(grammar.name(id))
                && structure.is_productive(id)
        };
        Self {
            grammar,
            users,
            can_go: grammar.nonterminals().map(can_go).collect(),
        }
    }

    fn is_a_step(&self, id: NonterminalId) -> bool {
        let &[only] = self.grammar.rules_of(id) else {
            return false;
        };
        let rule = self.grammar.rule(only);
        let is_used_once = self.users[id.index()].len() == 1;
        self.can_go[id.index()]
            && (rule.rhs.len() == 1 || is_used_once || self.hides_recursion(rule))
    }

    /// As X does in `A -> X | ...` and `X -> 'a' A 'b'`, with one more use elsewhere.
    fn hides_recursion(&self, rule: &Rule) -> bool {
        let users = &self.users[rule.lhs.index()];
        let closes_the_cycle =
            |user: &&Rule| user.rhs.len() == 1 && rule.rhs.contains(&user.lhs.into());
        users.len() == 2 && users.iter().any(closes_the_cycle)
    }

    fn is_a_nested_choice(&self, id: NonterminalId) -> bool {
        let &[user] = self.users[id.index()].as_slice() else {
            return false;
        };
        // Under a step, a choice waits for the next round, when its place is known.
        self.can_go[id.index()] && user.rhs.len() == 1 && !self.is_a_step(user.lhs)
    }
}

/// Writes rules without the nonterminals that go.
struct Inliner<'g> {
    grammar: &'g Grammar,
    goes: Vec<bool>,
}

impl Inliner<'_> {
    fn alternatives_of(&self, lhs: NonterminalId) -> Alternatives {
        let mut alternatives = Alternatives::default();
        if self.goes[lhs.index()] {
            return alternatives;
        }
        // The rules still to be written, with the first on top, each with the probability of getting to it and choosing it.
        let own_rules = rules_of(self.grammar, lhs).rev();
        let mut pending: Vec<(&Rule, f64)> = own_rules.map(|rule| (rule, rule.weight)).collect();
        while let Some((rule, probability)) = pending.pop() {
            let rhs = self.without_steps(&rule.rhs);
            match *rhs {
                [Symbol::Nonterminal(choice)] if self.goes[choice.index()] => {
                    for inner in rules_of(self.grammar, choice).rev() {
                        pending.push((inner, probability * inner.weight));
                    }
                }
                _ => *alternatives.entry(rhs).or_default() += probability,
            }
        }
        alternatives
    }

    /// The symbols with each nonterminal that goes, and has one rule, replaced by that rule, to any depth.
    fn without_steps(&self, rhs: &[Symbol]) -> Vec<Symbol> {
        let mut done = Vec::new();
        let mut pending: Vec<Symbol> = rhs.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            if let Symbol::Nonterminal(id) = symbol
                && self.goes[id.index()]
                && let &[only] = self.grammar.rules_of(id)
            {
                pending.extend(self.grammar.rule(only).rhs.iter().rev());
            } else {
                done.push(symbol);
            }
        }
        done
    }
}
