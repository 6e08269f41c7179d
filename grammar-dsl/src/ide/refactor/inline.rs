//! Puts a nonterminal's alternatives in its place: `A -> x B [p]` and `B -> y [q]` give `A -> x y [p q]`.

use crate::language::rewrite::variants::{Variant, remove_nonterminal, replace_rules};
use crate::language::{Analysis, Rewrite};
use crate::math::{Grammar, NonterminalId, RuleId, Symbol};

/// A rule that uses the nonterminal n times becomes its alternatives to the power of n.
const MOST_NEW_RULES: f64 = 20_000.0;

pub(super) fn works_everywhere(analysis: &Analysis, id: NonterminalId) -> bool {
    let grammar = analysis.grammar();
    let users = analysis
        .facts()
        .index()
        .users(analysis.document(), id.into());
    let times = |rule: RuleId| {
        grammar
            .rule(rule)
            .nonterminals()
            .filter(|&child| child == id)
            .count() as f64
    };
    let new_rules: f64 = users
        .iter()
        .map(|&rule| (grammar.rules_of(id).len() as f64).powf(times(rule)))
        .sum();
    !users.is_empty()
        && users.iter().all(|&rule| grammar.rule(rule).lhs != id)
        && new_rules <= MOST_NEW_RULES
}

pub(super) fn everywhere(rewrite: &mut Rewrite<'_>, id: NonterminalId) {
    let grammar = rewrite.document().grammar();
    let uses_it = |&rule: &RuleId| grammar.rule(rule).rhs.contains(&id.into());
    for lhs in grammar
        .nonterminals()
        .filter(|&lhs| grammar.rules_of(lhs).iter().any(uses_it))
    {
        let expand = |&rule: &RuleId| expanded(grammar, rule, |_, child| child == id);
        replace_rules(
            rewrite,
            lhs,
            grammar.rules_of(lhs).iter().flat_map(expand).collect(),
        );
    }
    if id != grammar.start() {
        remove_nonterminal(rewrite, id);
    }
}

pub(super) fn here(rewrite: &mut Rewrite<'_>, user: RuleId, position: usize) {
    let grammar = rewrite.document().grammar();
    let lhs = grammar.rule(user).lhs;
    let expand = |&rule: &RuleId| expanded(grammar, rule, |at, _| (rule, at) == (user, position));
    replace_rules(
        rewrite,
        lhs,
        grammar.rules_of(lhs).iter().flat_map(expand).collect(),
    );
}

/// The rule, with each child that `is_inlined` replaced in every way.
fn expanded(
    grammar: &Grammar,
    rule: RuleId,
    is_inlined: impl Fn(usize, NonterminalId) -> bool,
) -> Vec<Variant> {
    let mut variants = vec![Variant {
        origin: Some(rule),
        rhs: Vec::new(),
        probability: grammar.rule(rule).weight,
    }];
    for (position, &symbol) in grammar.rule(rule).rhs.iter().enumerate() {
        match symbol {
            Symbol::Nonterminal(child) if is_inlined(position, child) => {
                let pairs = variants
                    .iter()
                    .flat_map(|so_far| grammar.rules_of(child).iter().map(move |&id| (so_far, id)));
                let extended = pairs.map(|(so_far, id)| Variant {
                    origin: so_far.origin,
                    rhs: [&so_far.rhs[..], &grammar.rule(id).rhs].concat(),
                    probability: so_far.probability * grammar.rule(id).weight,
                });
                variants = extended.collect();
            }
            _ => {
                for variant in &mut variants {
                    variant.rhs.push(symbol);
                }
            }
        }
    }
    variants
}
