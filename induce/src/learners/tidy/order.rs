//! Orders a grammar to be read from the top down: each nonterminal follows the one that uses it most.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use grammar_dsl::{Grammar, GrammarBuilder, NonterminalId, RuleId};
use indexmap::IndexMap;

use super::{copy_rule, is_among, is_word_list, rule_frequencies};

/// A list of more members than this would interrupt the phrases, and comes after them.
const LONGEST_LIST_AMONG_PHRASES: usize = 10;

/// The phrases, then the long word lists, then the `unexplained` sentences. Rules are sorted by weight, unless their
/// nonterminal is `kept`.
pub(in crate::learners) fn in_reading_order(
    grammar: &Grammar,
    kept: &[String],
    unexplained: Option<&str>,
) -> Grammar {
    let is_kept = is_among(grammar, kept);
    let sorted_rules = |lhs: NonterminalId| {
        let mut rules = grammar.rules_of(lhs).to_vec();
        if !is_kept[lhs.index()] {
            rules.sort_by(|&a, &b| grammar.rule(b).weight.total_cmp(&grammar.rule(a).weight));
        }
        rules
    };
    let rules: Vec<Vec<RuleId>> = grammar.nonterminals().map(sorted_rules).collect();
    let mut order = depth_first(grammar, &rules);
    let is_a_long_list =
        |id| grammar.rules_of(id).len() > LONGEST_LIST_AMONG_PHRASES && is_word_list(grammar, id);
    // False sorts first, and the sort is stable, so each part stays in depth-first order.
    order.sort_by_cached_key(|&id| {
        let is_unexplained = Some(grammar.name(id)) == unexplained;
        (id != grammar.start(), is_unexplained, is_a_long_list(id))
    });

    let mut builder = GrammarBuilder::new();
    let start = builder.nonterminal(grammar.name(grammar.start()));
    let new_ids: Vec<NonterminalId> = order
        .iter()
        .map(|&id| builder.nonterminal(grammar.name(id)))
        .collect();
    for (id, lhs) in order.into_iter().zip(new_ids) {
        for &rule in &rules[id.index()] {
            copy_rule(grammar, grammar.rule(rule), lhs, &mut builder);
        }
    }
    builder.build(start)
}

/// For one nonterminal, how often it uses each other one, in order of first mention.
type Uses = IndexMap<NonterminalId, f64>;

/// Every nonterminal, each followed by those whose main user it is: its word lists first, and then its phrases.
fn depth_first(grammar: &Grammar, rules: &[Vec<RuleId>]) -> Vec<NonterminalId> {
    let frequencies = rule_frequencies(grammar);
    let mut uses = vec![Uses::new(); rules.len()];
    for &id in rules.iter().flatten() {
        let rule = grammar.rule(id);
        for child in rule.nonterminals() {
            *uses[rule.lhs.index()].entry(child).or_default() += frequencies[id.index()];
        }
    }
    let main_users = main_users(grammar.start(), &uses);
    // Besides the start symbol, only a kept nonterminal and what it uses can have no main user.
    let mut pending: Vec<NonterminalId> = grammar
        .nonterminals()
        .filter(|id| main_users[id.index()].is_none())
        .collect();
    pending.reverse();
    let mut order = Vec::new();
    while let Some(id) = pending.pop() {
        order.push(id);
        let mut children: Vec<NonterminalId> = uses[id.index()].keys().copied().collect();
        children.retain(|child| main_users[child.index()] == Some(id));
        children.sort_by_key(|child| !uses[child.index()].is_empty());
        pending.extend(children.into_iter().rev());
    }
    order
}

/// Each nonterminal's parent in a tree that grows from the start symbol, always by the most frequent use that
/// reaches a new nonterminal, as in Prim's algorithm.
fn main_users(start: NonterminalId, uses: &[Uses]) -> Vec<Option<NonterminalId>> {
    let uses_by = |user: NonterminalId| {
        uses[user.index()]
            .iter()
            .map(move |(&child, frequency)| Use {
                frequency_bits: frequency.to_bits(),
                user: Reverse(user),
                child,
            })
    };
    let mut main_users = vec![None; uses.len()];
    let mut candidates: BinaryHeap<Use> = uses_by(start).collect();
    while let Some(Use {
        user: Reverse(user),
        child,
        ..
    }) = candidates.pop()
    {
        if child != start && main_users[child.index()].is_none() {
            main_users[child.index()] = Some(user);
            candidates.extend(uses_by(child));
        }
    }
    main_users
}

/// The greatest is the most frequent, and of equal ones that of the earliest user.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    /// Positive numbers order as their bits do.
    frequency_bits: u64,
    user: Reverse<NonterminalId>,
    child: NonterminalId,
}
