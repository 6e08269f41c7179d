//! Makes a learned grammar fit for a person to edit. Its language stays the same.

mod names;
mod open;
mod order;
mod round;
mod simplify;
mod trim;

use grammar_dsl::expectation::Expectations;
use grammar_dsl::{Grammar, GrammarBuilder, NonterminalId, Symbol};
use rustc_hash::FxHashSet;

pub(super) use open::{WordCounts, open_classes};
pub(super) use order::in_reading_order;
pub(super) use round::rounded;
pub(super) use trim::trimmed;

use super::Learned;

/// The grammar simplified, named, ordered and rounded. Nonterminals with a given name stay, and keep it. The `kept`
/// ones also keep their rules, in their order and with their weights.
pub(super) fn for_editing(learned: &Learned, kept: &[String]) -> Grammar {
    let unexplained = learned.unexplained.as_deref();
    let mut given: FxHashSet<&str> = learned
        .given_names
        .iter()
        .chain(kept)
        .map(String::as_str)
        .collect();
    given.extend(unexplained);
    let mut staying = given.clone();
    staying.extend(learned.bracketed.iter().map(String::as_str));
    let simple = simplify::simplified(&learned.grammar, &staying, kept);
    let named = names::named_after_yields(&simple, &given, unexplained);
    let mut ordered = in_reading_order(&named, kept, unexplained);
    if !learned.has_exact_weights {
        ordered = rounded(&ordered, kept);
    }
    ordered.with_nltk_names()
}

/// The grammar as if the unexplained sentences and their words had never been in it. Nonterminals keep their ids.
pub(super) fn explained_part(grammar: &Grammar, unexplained: Option<NonterminalId>) -> Grammar {
    let mut builder = GrammarBuilder::new();
    for id in grammar.nonterminals() {
        builder.nonterminal(grammar.name(id));
    }
    for rule in grammar.rules() {
        if rule
            .nonterminals()
            .chain([rule.lhs])
            .all(|id| Some(id) != unexplained)
        {
            let rhs: Vec<Symbol> = rule
                .rhs
                .iter()
                .map(|&symbol| builder.import(grammar, symbol))
                .collect();
            builder.add_rule(rule.lhs, rhs, rule.weight);
        }
    }
    builder.build(grammar.start()).normalized()
}

/// Whether none of a nonterminal's rules has a nonterminal in it.
pub(super) fn is_word_list(grammar: &Grammar, id: NonterminalId) -> bool {
    grammar
        .rules_of(id)
        .iter()
        .all(|&rule| grammar.rule(rule).nonterminals().next().is_none())
}

/// For each nonterminal, whether it has one of these names.
fn marked(grammar: &Grammar, names: &[String]) -> Vec<bool> {
    let mut is_marked = vec![false; grammar.nonterminals().len()];
    for id in names
        .iter()
        .filter_map(|name| grammar.find_nonterminal(name))
    {
        is_marked[id.index()] = true;
    }
    is_marked
}

/// How often a sentence uses each rule. Where that is infinite or 0, the rule's weight stands in.
fn rule_frequencies(grammar: &Grammar) -> Vec<f64> {
    let expectations = Expectations::of(grammar);
    let frequency = |id| Some(expectations.rule_count(id)).filter(|count| count.is_normal());
    grammar
        .rule_ids()
        .map(|id| frequency(id).unwrap_or(grammar.rule(id).weight))
        .collect()
}
