//! Definition 1: a word anchors a nonterminal if one rule joins the two, and no other uses the word.

use crate::math::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

/// The anchors of each nonterminal, and the rules that use each word.
#[derive(Clone, Debug)]
pub struct Anchors {
    anchors: Vec<Vec<TerminalId>>,
    users: Vec<Vec<RuleId>>,
    unanchored: Vec<NonterminalId>,
}

impl Anchors {
    /// Finds them, in time linear in the grammar.
    pub fn of(grammar: &Grammar) -> Self {
        let mut users: Vec<Vec<RuleId>> = vec![Vec::new(); grammar.terminals().len()];
        for id in grammar
            .rule_ids()
            .filter(|&id| grammar.rule(id).weight > 0.0)
        {
            grammar
                .rule(id)
                .terminals()
                .for_each(|word| users[word.index()].push(id));
        }
        let mut anchors = vec![Vec::new(); grammar.nonterminals().len()];
        for (word, users) in grammar.terminals().zip(&users) {
            let Some(lhs) = users.first().map(|&id| grammar.rule(id).lhs) else {
                continue;
            };
            if users.iter().all(|&id| {
                grammar.rule(id).lhs == lhs && *grammar.rule(id).rhs == [Symbol::from(word)]
            }) {
                anchors[lhs.index()].push(word);
            }
        }
        let unanchored = grammar
            .nonterminals()
            .filter(|&id| id != grammar.start() && anchors[id.index()].is_empty())
            .collect();
        Self {
            anchors,
            users,
            unanchored,
        }
    }

    /// The words that anchor a nonterminal.
    pub fn words(&self, id: NonterminalId) -> &[TerminalId] {
        &self.anchors[id.index()]
    }

    /// The nonterminals that need an anchor and have none. The start symbol needs none.
    pub fn unanchored(&self) -> &[NonterminalId] {
        &self.unanchored
    }

    /// The rules that hold a word.
    pub fn users(&self, word: TerminalId) -> &[RuleId] {
        &self.users[word.index()]
    }

    /// Each word that is an alternative of the nonterminal, with one other rule that uses it too.
    pub fn shared_words(&self, grammar: &Grammar, id: NonterminalId) -> Vec<(TerminalId, RuleId)> {
        let shared = |&own: &RuleId| {
            let rule = grammar.rule(own);
            let word = rule
                .terminals()
                .next()
                .filter(|_| rule.rhs.len() == 1 && rule.weight > 0.0)?;
            let other = self.users(word).iter().find(|&&other| {
                grammar.rule(other).lhs != id || grammar.rule(other).rhs.len() > 1
            })?;
            Some((word, *other))
        };
        grammar.rules_of(id).iter().filter_map(shared).collect()
    }
}
