use grammar_dsl::chart::Parser;
use grammar_dsl::random::{self, Generator};
use rand::Rng;

use super::{Chart, FixedTrie, Step};
use crate::corpus::Corpus;
use crate::learners::common::rules::RuleCounts;
use crate::learners::common::symbols::{Numbering, Sym};

const WORDS: [&str; 2] = ["a", "b"];
const NONTERMINALS: usize = 3;
const NUMBERING: Numbering = Numbering::with_words(WORDS.len());

/// A string of the first `symbol_count` symbols.
fn random_string(length: usize, symbol_count: usize, rng: &mut Generator) -> Vec<Sym> {
    (0..length)
        .map(|_| Sym::from_index(rng.random_range(0..symbol_count)))
        .collect()
}

/// Each nonterminal has one word, and four right-hand sides of up to three symbols of any kind.
fn random_rules(rng: &mut Generator) -> RuleCounts {
    let mut rules = RuleCounts::default();
    for position in 0..NONTERMINALS {
        let lhs = NUMBERING.nonterminal(position);
        rules.add(lhs, &random_string(1, WORDS.len(), rng), 1.0);
        for _ in 0..4 {
            let length = rng.random_range(1..4);
            let rhs = random_string(length, WORDS.len() + NONTERMINALS, rng);
            rules.add(lhs, &rhs, rng.random_range(0.5..3.0));
        }
    }
    rules
}

#[test]
fn the_cheapest_derivation_is_the_parsers_best_tree() {
    let corpus = Corpus::from_text(&WORDS.join(" "));
    let mut chart = Chart::default();
    let mut parsed = 0;
    for seed in 0..60 {
        let mut rng = random::seeded(seed);
        let rules = random_rules(&mut rng);
        let costs: Vec<f64> = rules.costs().map(|(_, cost)| cost).collect();
        let trie = FixedTrie::new(rules.costs());
        let parser = Parser::new(&rules.grammar(&corpus)).unwrap();
        for length in 1..9 {
            let string = random_string(length, WORDS.len(), &mut rng);
            let words: Vec<&str> = string.iter().map(|word| WORDS[word.index()]).collect();
            let case = format!("seed {seed}: {words:?}");

            chart.fill(&trie, &string, length, None);
            let found = chart.derivation(NUMBERING.start().symbol());
            let Ok(best_trees) = parser.best_trees(&words, 1) else {
                assert!(found.is_none(), "{case}");
                continue;
            };
            let least_cost = -best_trees[0].log_prob(parser.grammar());
            let (cost, steps) = found.expect(&case);
            assert!((cost - least_cost).abs() < 1e-6, "{case}");

            let mut cost_of_steps = 0.0;
            let mut leaves = Vec::new();
            for step in steps {
                match step {
                    Step::Rule(rule) => cost_of_steps += costs[rule as usize],
                    Step::Leaf(symbol) => leaves.push(symbol),
                }
            }
            assert!((cost_of_steps - least_cost).abs() < 1e-6, "{case}");
            assert_eq!(leaves, string, "{case}");
            parsed += 1;
        }
    }
    assert!(parsed > 100, "{parsed}");
}
