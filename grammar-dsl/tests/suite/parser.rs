//! Probabilities, best trees, counts and failures, against closed forms and enumeration.

use std::collections::BTreeSet;

use grammar_dsl::chart::{OpenClass, ParseFailure, Parser, Recognizer, UnsuitableGrammar};
use grammar_dsl::train::Counts;
use grammar_dsl::{Cancel, Grammar, Symbol, transform};

use crate::support::{all_sentences, assert_close, grammar, random_grammar, slow_probability};

fn parser(text: &str) -> Parser {
    Parser::new(&grammar(text)).unwrap()
}

#[track_caller]
fn check(text: &str, sentence: &str, total: f64, best: &[f64], count: &str) {
    let (parser, words) = (
        parser(text),
        sentence.split_whitespace().collect::<Vec<_>>(),
    );
    assert_close(parser.log_prob(&words).unwrap(), total, 1e-9);
    let trees = parser.best_trees(&words, best.len()).unwrap();
    assert_eq!(
        (
            trees.len(),
            parser.count_trees(&words).unwrap().to_string().as_str()
        ),
        (best.len(), count)
    );
    trees.iter().zip(best).for_each(|(tree, &expected)| {
        assert_close(tree.log_prob(parser.grammar()), expected, 1e-9)
    });
}

#[test]
fn the_astronomers_sentence_has_its_textbook_probabilities() {
    let text = "S -> NP VP\nPP -> P NP\nVP -> V NP [0.7] | VP PP\nP -> 'with'\nV -> 'saw'\n\
        NP -> NP PP [0.4] | 'astronomers' [0.1] | 'ears' [0.18] | 'saw' [0.04] | 'stars' [0.18] | 'telescopes' [0.1]";
    check(
        text,
        "astronomers saw stars with ears",
        0.0015876_f64.ln(),
        &[0.0009072, 0.0006804].map(f64::ln),
        "2",
    );
}

#[test]
fn empty_rules_and_unary_cycles_are_summed_exactly() {
    check(
        "S -> 'go' Adv\nAdv -> 'now' [0.7] | '' [0.3]",
        "go",
        0.3_f64.ln(),
        &[0.3_f64.ln()],
        "1",
    );
    check(
        "L -> 'very' L Gap [0.5] | 'big' [0.5]\nGap -> [1.0]",
        "very very big",
        0.125_f64.ln(),
        &[0.125_f64.ln()],
        "1",
    );
    check(
        "A -> B [0.5] | 'x' [0.5]\nB -> A [1.0]",
        "x",
        0.0,
        &[0.5, 0.25, 0.125].map(f64::ln),
        "infinite",
    );
    assert_eq!(
        Parser::new(&grammar("S -> S [1.0] | 'x' [0.005]")).unwrap_err(),
        UnsuitableGrammar::Divergent
    );
}

#[test]
fn thirty_operands_have_a_catalan_number_of_trees() {
    let tree = 29.0 * 0.3_f64.ln() + 30.0 * 0.7_f64.ln();
    check(
        "E -> E 'or' E [0.3] | 'p' [0.7]",
        &["p"; 30].join(" or "),
        tree + 1002242216651368_f64.ln(),
        &[tree; 3],
        "1002242216651368",
    );
}

#[test]
fn long_sentences_do_not_underflow() {
    let expected = 110.0 * 0.001_f64.ln();
    check(
        "S -> 'a' S [0.001] | 'a' [0.001] | 'b'",
        &"a ".repeat(110),
        expected,
        &[expected],
        "1",
    );
    assert_eq!(
        parser("S -> 'a'").with_max_words(2).log_prob(&["a"; 3]),
        Err(ParseFailure::TooLong(2))
    );
}

#[test]
fn a_dense_grammar_agrees_with_the_definition() {
    let mut rules = String::from("#@weights count\n");
    for index in 0..729 {
        rules += &format!(
            "N{} -> N{} N{} [{}]\n",
            index % 9,
            index / 9 % 9,
            index / 81,
            1 + index % 7
        );
    }
    let grammar = grammar(
        &(rules
            + &(0..9)
                .map(|index| format!("N{index} -> 'a' [{}] | 'b' [90]\n", 50 + index))
                .collect::<String>()),
    );
    let words = ["a", "b", "b", "a", "b"];
    assert_close(
        Parser::new(&grammar).unwrap().log_prob(&words).unwrap(),
        slow_probability(&grammar, &words).ln(),
        1e-12,
    );
    // Every tree of five words has four binary rules and five lexical ones.
    let sentence = (
        words
            .iter()
            .map(|word| grammar.find_terminal(word).unwrap())
            .collect(),
        1.0,
    );
    let counts = Counts::of(
        &Parser::new(&grammar).unwrap(),
        &[sentence],
        false,
        &Cancel::new(),
    )
    .rules;
    assert_close(counts[..729].iter().sum(), 4.0, 1e-12);
    assert_close(counts[729..].iter().sum(), 5.0, 1e-12);
}

/// The probability of every tree above a floor, by trying each leftmost derivation.
fn enumerate(
    grammar: &Grammar,
    form: &[Symbol],
    words: &[&str],
    probability: f64,
    floor: f64,
    found: &mut Vec<f64>,
) {
    match form.split_first() {
        _ if probability < floor => {}
        None => found.extend(words.is_empty().then_some(probability)),
        Some((&Symbol::Terminal(word), rest)) if words.first() == Some(&grammar.word(word)) => {
            enumerate(grammar, rest, &words[1..], probability, floor, found)
        }
        Some((Symbol::Terminal(_), _)) => {}
        Some((&Symbol::Nonterminal(lhs), rest)) => {
            for rule in grammar.rules_of(lhs).iter().map(|&id| grammar.rule(id)) {
                enumerate(
                    grammar,
                    &[&rule.rhs, rest].concat(),
                    words,
                    probability * rule.weight,
                    floor,
                    found,
                );
            }
        }
    }
}

#[test]
fn random_grammars_agree_with_enumeration() {
    const FLOOR: f64 = 1e-4;
    for grammar in (0..200).map(random_grammar) {
        let parser = Parser::new(&grammar).unwrap();
        for words in all_sentences(3) {
            let total = slow_probability(&grammar, &words);
            assert!(
                (parser.log_prob(&words).map_or(0.0, f64::exp) - total).abs() <= 1e-9 * total,
                "{words:?}\n{grammar}"
            );
            let (trees, mut slow) = (
                parser.best_trees(&words, 12).unwrap_or_default(),
                Vec::new(),
            );
            // The copies of a rule make one tree.
            enumerate(
                &transform::merged(&grammar),
                &[grammar.start().into()],
                &words,
                1.0,
                FLOOR,
                &mut slow,
            );
            slow.sort_by(|a, b| b.total_cmp(a));
            for (rank, expected) in slow.into_iter().take(12).enumerate() {
                assert_close(trees[rank].log_prob(&grammar), expected.ln(), 1e-8);
            }
            assert!(
                trees
                    .iter()
                    .all(|tree| grammar.sentence(&tree.words()) == words.join(" "))
            );
            assert_eq!(trees.iter().collect::<BTreeSet<_>>().len(), trees.len());
            let count = parser.count_trees(&words).unwrap().to_string();
            assert_eq!(
                count.parse().unwrap_or(12).min(12),
                trees.len(),
                "{words:?}\n{grammar}"
            );
        }
    }
}

#[test]
fn a_failure_says_how_far_a_parse_got() {
    let parser =
        parser("S -> N Gap 'hoot' | N 'sleep'\nN -> 'owls' | 'old' N\nGap -> '' | 'often'");
    let failure = |words: &[&str]| parser.log_prob(words).unwrap_err().to_string();
    assert_eq!(
        failure(&["old", "owls", "owls"]),
        "no parse: `owls` (word 3) cannot come next; the words that can are `hoot`, `sleep` and `often`"
    );
    assert_eq!(
        failure(&["owls", "often"]),
        "no parse: the sentence ends too soon, after 2 words; the words that can are `hoot`"
    );
    assert_eq!(failure(&["owls", "bark"]), "unknown word `bark` (word 2)");
}

#[test]
fn no_sentence_begins_with_more_than_the_viable_words() {
    for grammar in (0..60).map(random_grammar) {
        let (parser, recognizer) = (Parser::new(&grammar).unwrap(), Recognizer::new(&grammar));
        let language: Vec<_> = all_sentences(6)
            .into_iter()
            .filter(|words| recognizer.accepts(words))
            .collect();
        for words in all_sentences(3) {
            if let Err(ParseFailure::NoParse {
                viable, expected, ..
            }) = parser.log_prob(&words)
            {
                let next = language
                    .iter()
                    .filter(|sentence| sentence.starts_with(&words[..viable]))
                    .filter_map(|sentence| sentence.get(viable));
                assert!(
                    next.into_iter().all(|word| Some(word) != words.get(viable)
                        && expected.contains(&word.to_string())),
                    "{words:?}\n{grammar}"
                );
            }
        }
    }
}

#[test]
fn the_copies_of_a_rule_make_one_tree_with_all_their_weight() {
    let most = 0.6_f64.ln();
    check("S -> 'a' [0.2] | 'a' [0.4] | 'b'", "a", most, &[most], "1");
    check("S -> 'a' [0] | 'a' [0.6] | 'b'", "a", most, &[most], "1");
    // Neither copy alone would beat the rival.
    let rival = 0.4_f64.ln();
    for (copy, sentence) in [("'a' 'b' 'c'", "a b c"), ("A", "a"), ("''", "")] {
        let text = format!("S -> B [0.4] | {copy} [0.3] | {copy} [0.3]\nB -> {copy}\nA -> 'a'");
        check(&text, sentence, 0.0, &[most, rival], "2");
    }
}

#[test]
fn the_copies_of_a_rule_share_its_uses() {
    let grammar = grammar("S -> 'a' [0.35] | 'a' [0.25] | B [0.4]\nB -> 'a'");
    let parser = Parser::new(&grammar).unwrap();
    let sentence = [(vec![grammar.find_terminal("a").unwrap()], 12.0)];
    for (viterbi, uses, log_prob) in [
        (false, [4.2, 3.0, 4.8, 4.8], 0.0),
        (true, [7.0, 5.0, 0.0, 0.0], 0.6_f64.ln()),
    ] {
        let counts = Counts::of(&parser, &sentence, viterbi, &Cancel::new());
        assert_close(counts.log_likelihood, 12.0 * log_prob, 1e-12);
        for (actual, expected) in counts.rules.into_iter().zip(uses) {
            assert_close(actual, expected, 1e-12);
        }
    }
}

#[test]
fn words_that_are_added_in_turn_all_stay() {
    let parser = parser("S -> N 'hoot'\nN -> 'owls' | 'doves'");
    let parses = |parser: &Parser, noun: &str| parser.log_prob(&[noun, "hoot"]).is_ok();
    let parser = parser.with_words(["bats"], true).unwrap();
    let parser = parser.with_words(["cats", "rats", "gnats"], false).unwrap();
    let parser = parser.with_words(["mice", "cats"], true).unwrap();
    let class = [OpenClass::new("N", None)];
    let parser = parser.with_new_members(&[&["rats"]], &class).unwrap();
    for noun in ["owls", "bats", "cats", "mice", "rats"] {
        assert!(parses(&parser, noun), "{noun}");
    }
    assert!(!parses(&parser, "gnats"));
    assert!(parser.partial_tree(&["gnats", "hoot"]).is_ok());
}

#[test]
fn a_new_member_that_wakes_a_divergent_cycle_is_an_error() {
    let parser = parser("S -> 'a' | N\nN -> N [1.0]");
    let extended = parser.try_with_new_members(&[&["b"]], &[OpenClass::new("N", None)]);
    assert_eq!(extended.unwrap_err(), UnsuitableGrammar::Divergent);
}
