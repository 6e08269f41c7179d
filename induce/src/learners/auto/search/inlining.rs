//! Replaces nonterminals by their rules.

use super::Searcher;
use crate::learners::auto::model::{Edit, Nonterminal, Rule, RuleId, Symbol, Symbols};

impl Searcher<'_> {
    /// The edit by which all nodes of these nonterminals give their children to their parents.
    pub(super) fn edit_of_inlining(&mut self, nonterminals: &[Nonterminal]) -> Edit {
        let sentences = self.model.sentences_mentioning(nonterminals);
        self.model.edit_of_labels(&sentences, |_, node| {
            (!nonterminals.contains(&node.lhs)).then_some(node.lhs)
        })
    }

    /// The gain from the counts alone, or `None` if they do not tell it.
    ///
    /// Inlining makes a rule of each pair of a rule that mentions the nonterminal and a rule of its own. If there is
    /// only one of either, each pair occurs as often as its other rule does.
    pub(super) fn gain_of_inlining(&mut self, inlined: Nonterminal) -> Option<f64> {
        let book = &self.model.book;
        let symbol = Symbol::from(inlined);
        let has_one_mention = match *book.users(inlined) {
            [user] => {
                book[user]
                    .rhs
                    .iter()
                    .filter(|&&other| other == symbol)
                    .count()
                    == 1
            }
            _ => false,
        };
        let has_one_rule = book.rule_count(inlined) == 1;
        if self.model.knowledge.is_pinned(inlined) || !(has_one_mention || has_one_rule) {
            return None;
        }

        let own_rules: Vec<RuleId> = book.rules_of(inlined).collect();
        let users = book.users(inlined).to_vec();
        self.change.clear();
        for &rule in own_rules.iter().chain(&users) {
            self.change.add(rule, -i64::from(self.model.count(rule)));
        }
        for &user in &users {
            for &own in &own_rules {
                let rule = substituted(&self.model.book[user], &self.model.book[own]);
                let count = self.model.count(if has_one_mention { own } else { user });
                if !rule.is_self_loop() {
                    self.change.add(self.model.book.intern(rule), count.into());
                }
                self.model.work += 4;
            }
        }
        Some(self.model.gain_of_change(&self.change))
    }
}

/// The `outer` rule, with the right-hand side of the `inner` one wherever it has the left-hand side of that.
fn substituted(outer: &Rule, inner: &Rule) -> Rule {
    let mut rhs = Symbols::new();
    for &symbol in &outer.rhs {
        if symbol == inner.lhs.into() {
            rhs.extend_from_slice(&inner.rhs);
        } else {
            rhs.push(symbol);
        }
    }
    Rule {
        lhs: outer.lhs,
        rhs,
    }
}
