//! Random grammars in Clark's class at rank 3.

use grammar_dsl::clark::{Options, Report, Verdict};
use grammar_dsl::expectation::Expectations;
use grammar_dsl::{Cancel, Grammar, GrammarBuilder, NonterminalId, Symbol, random, transform};
use rand::Rng;
use rand::seq::IndexedRandom;

/// The first of a seed's random grammars that has a unary and a ternary rule, sentences of a moderate length,
/// and meets every condition.
pub(crate) fn random_grammar(seed: u64) -> Grammar {
    let mut rng = random::seeded(seed);
    let mut options = Options::default();
    options.rank = Some(3);
    let size = rng.random_range(4..=8);
    loop {
        let grammar = transform::merged(&candidate(size, &mut rng)).trimmed();
        let has_rule_of = |length: usize| {
            grammar
                .rules()
                .iter()
                .any(|rule| rule.lhs != grammar.start() && rule.nonterminals().count() == length)
        };
        let is_varied =
            grammar.nonterminals().len() == size + 1 && has_rule_of(1) && has_rule_of(3);
        if is_varied
            && Expectations::of(&grammar).length(grammar.start()) < 8.0
            && Report::of(&grammar, options, &Cancel::new())
                .is_ok_and(|report| report.verdict() == Verdict::Holds)
        {
            return grammar;
        }
    }
}

/// Each nonterminal has its anchor, perhaps a synonym, and perhaps a word that it shares with others.
fn candidate(size: usize, rng: &mut impl Rng) -> Grammar {
    let mut builder = GrammarBuilder::new();
    let all: Vec<NonterminalId> = (0..=size)
        .map(|number| builder.nonterminal(&format!("N{number}")))
        .collect();
    for (number, &lhs) in all.iter().enumerate() {
        let phrase_rules = if number == 0 {
            rng.random_range(1..=3)
        } else {
            rng.random_range(0..=2)
        };
        for _ in 0..phrase_rules {
            let length = [1, 2, 2, 2, 3][rng.random_range(0..5)];
            let body: Vec<Symbol> = (0..length)
                .filter_map(|_| all[1..].choose(rng))
                .map(|&id| id.into())
                .collect();
            builder.add_rule(lhs, body, rng.random_range(0.3..1.0));
        }
        let words = [
            format!("anchor{number}"),
            format!("synonym{number}"),
            format!("shared{}", rng.random_range(0..3)),
        ];
        for (word, chance) in words.iter().zip([1.0, 0.5, 0.5]).filter(|_| number > 0) {
            if rng.random_bool(chance) {
                let word = builder.terminal(word);
                builder.add_rule(lhs, [word.into()], rng.random_range(0.5..1.5));
            }
        }
    }
    builder.build(all[0]).normalized()
}
