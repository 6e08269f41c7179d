//! Removes the nonterminals that only a normal form needs.

use grammar_dsl::expectation::Expectations;
use grammar_dsl::{Grammar, GrammarBuilder, NonterminalId, Symbol};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::inline::inlined;
use super::{is_among, rules_of, trimmed};

/// A nonterminal's alternatives, each once, with its probability.
pub(super) type Alternatives = IndexMap<Vec<Symbol>, f64, FxBuildHasher>;

/// Inlines nonterminals, and merges those that have the same alternatives, until the rules get no
/// fewer. Inlining keeps every sentence's probability; merging pools the two sets of weights.
pub(super) fn simplified(grammar: &Grammar, given: &FxHashSet<&str>, kept: &[String]) -> Grammar {
    // A kept rule would change if a nonterminal in it were inlined or merged.
    let mut staying = given.clone();
    for id in kept
        .iter()
        .filter_map(|name| grammar.find_nonterminal(name))
    {
        staying.insert(grammar.name(id));
        for rule in rules_of(grammar, id) {
            staying.extend(rule.nonterminals().map(|child| grammar.name(child)));
        }
    }
    let mut grammar = trimmed(grammar, kept);
    loop {
        let shorter = rebuilt(&grammar, inlined(&grammar, &staying), kept);
        let simpler = rebuilt(&shorter, merged(&shorter, &staying), kept);
        if simpler.rules().len() == grammar.rules().len() {
            return simpler;
        }
        grammar = simpler;
    }
}

/// The grammar with these alternatives, normalised and trimmed. The `kept` nonterminals have their old rules.
fn rebuilt(grammar: &Grammar, alternatives: Vec<Alternatives>, kept: &[String]) -> Grammar {
    let is_kept = is_among(grammar, kept);
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    for (lhs, alternatives) in grammar.nonterminals().zip(alternatives) {
        if is_kept[lhs.index()] {
            for rule in rules_of(grammar, lhs) {
                builder.add_rule(lhs, rule.rhs.iter().copied(), rule.weight);
            }
            continue;
        }
        let total: f64 = alternatives.values().sum();
        for (rhs, weight) in alternatives {
            builder.add_rule(lhs, rhs, if total > 0.0 { weight / total } else { 0.0 });
        }
    }
    trimmed(&builder.build(grammar.start()), kept)
}

/// The alternatives of each nonterminal after merging. The weights of each are counted by how often a sentence uses it.
fn merged(grammar: &Grammar, staying: &FxHashSet<&str>) -> Vec<Alternatives> {
    let representatives = representatives(grammar, staying);
    let renamed = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(id) => representatives[id.index()].into(),
        Symbol::Terminal(_) => symbol,
    };
    let expectations = Expectations::of(grammar);
    let mut alternatives = vec![Alternatives::default(); representatives.len()];
    for rule in grammar.rules() {
        let uses = expectations.nonterminal_count(rule.lhs);
        // An infinite number of uses, or none, is of no help.
        let uses = if uses.is_normal() { uses } else { 1.0 };
        let lhs = representatives[rule.lhs.index()];
        let rhs = rule.rhs.iter().map(renamed).collect();
        *alternatives[lhs.index()].entry(rhs).or_default() += rule.weight * uses;
    }
    alternatives
}

/// For each nonterminal, the first that has the same right-hand sides. One that must stay is merged with no other.
fn representatives(grammar: &Grammar, staying: &FxHashSet<&str>) -> Vec<NonterminalId> {
    let mut firsts: FxHashMap<Vec<&[Symbol]>, NonterminalId> = FxHashMap::default();
    let mut representatives = Vec::new();
    for id in grammar.nonterminals() {
        if id == grammar.start() || staying.contains(grammar.name(id)) {
            representatives.push(id);
            continue;
        }
        let mut sides: Vec<&[Symbol]> = rules_of(grammar, id).map(|rule| &*rule.rhs).collect();
        sides.sort();
        representatives.push(*firsts.entry(sides).or_insert(id));
    }
    representatives
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recursion_through_a_step_becomes_direct() {
        let grammar: Grammar = "S -> X 'c'\nX -> 'a' A 'b'\nA -> X [0.25] | 'm' [0.75]"
            .parse()
            .unwrap();
        let simple = simplified(&grammar, &FxHashSet::default(), &[]);
        let rules: Vec<(String, f64)> = simple
            .rule_ids()
            .map(|id| (simple.rule_text(id), simple.rule(id).weight))
            .collect();
        let expected = [
            ("S -> 'a' A 'b' 'c'", 1.0),
            ("A -> 'a' A 'b'", 0.25),
            ("A -> 'm'", 0.75),
        ];
        assert_eq!(
            rules,
            expected.map(|(text, weight)| (text.to_owned(), weight))
        );
    }
}
