//! The two searches over a grammar's rules: up from the words, and down from a root. Each takes
//! time linear in the grammar.

use crate::math::{Grammar, NonterminalId, Rule};

/// For each nonterminal, whether it derives a string through rules that `takes_part` accepts.
///
/// Each rule counts its children that are not yet known to derive one. When that count reaches 0,
/// the rule's left-hand side is known to.
pub(crate) fn derivable(grammar: &Grammar, takes_part: impl Fn(&Rule) -> bool) -> Vec<bool> {
    let nonterminal_count = grammar.nonterminals().len();
    // For each nonterminal, the indexes of the rules that have it as a child, once for each time.
    let mut waiting_rules: Vec<Vec<usize>> = vec![Vec::new(); nonterminal_count];
    let mut children_missing = vec![0_usize; grammar.rules().len()];
    let mut agenda = Vec::new();
    for (index, rule) in grammar.rules().iter().enumerate() {
        if !takes_part(rule) {
            continue;
        }
        for child in rule.nonterminals() {
            waiting_rules[child.index()].push(index);
            children_missing[index] += 1;
        }
        if children_missing[index] == 0 {
            agenda.push(rule.lhs);
        }
    }

    let mut derives = vec![false; nonterminal_count];
    while let Some(id) = agenda.pop() {
        if derives[id.index()] {
            continue;
        }
        derives[id.index()] = true;
        for &index in &waiting_rules[id.index()] {
            children_missing[index] -= 1;
            if children_missing[index] == 0 {
                agenda.push(grammar.rules()[index].lhs);
            }
        }
    }
    derives
}

/// For each nonterminal, whether it is `root`, or `root` leads to it through rules that `follows`
/// accepts.
pub(crate) fn reachable_from(
    grammar: &Grammar,
    root: NonterminalId,
    follows: impl Fn(&Rule) -> bool,
) -> Vec<bool> {
    let mut reached = vec![false; grammar.nonterminals().len()];
    reached[root.index()] = true;
    let mut agenda = vec![root];
    while let Some(parent) = agenda.pop() {
        for &id in grammar.rules_of(parent) {
            let rule = grammar.rule(id);
            if !follows(rule) {
                continue;
            }
            for child in rule.nonterminals() {
                if !reached[child.index()] {
                    reached[child.index()] = true;
                    agenda.push(child);
                }
            }
        }
    }
    reached
}
