//! A word with spaces matches that one token, or its parts in a row.

use grammar_dsl::chart::{Parser, Recognizer};
use grammar_dsl::generate::{Conditioned, Conditions, most_probable};
use grammar_dsl::train::{Counts, Options};
use grammar_dsl::{Analysis, Cancel, Grammar, GrammarBuilder, Symbol, Tokens, ide};

use crate::support::{all_sentences, assert_close, grammar, random_grammar, slow_probability};

const TRIPS: &str =
    "S -> 'from' C 'to' C\nC -> 'San Jose' [0.5] | 'San Luis Obispo' [0.3] | 'Oslo' [0.2]";

#[test]
fn a_word_matches_one_token_or_several_and_is_one_leaf() {
    let grammar = grammar(TRIPS);
    let parser = Parser::new(&grammar).unwrap();
    let leaves = ["from", "San Jose", "to", "San Luis Obispo"];
    let leaves = leaves.map(|word| grammar.find_terminal(word).unwrap());
    for sentence in [
        "from|San Jose|to|San Luis Obispo",
        "from|San|Jose|to|San|Luis|Obispo",
        "from|San Jose|to|San|Luis|Obispo",
    ] {
        let tokens: Vec<&str> = sentence.split('|').collect();
        assert_close(parser.log_prob(&tokens).unwrap(), 0.15_f64.ln(), 1e-12);
        assert_eq!(parser.count_trees(&tokens).unwrap().to_string(), "1");
        let tree = parser.best_trees(&tokens, 3).unwrap().remove(0);
        assert_eq!(tree.words(), leaves);
        let rules: Vec<usize> = tree.rules().map(|id| id.index()).collect();
        assert_eq!(rules, [0, 1, 2]);

        let form = Tokens::of(&grammar).encode(&tokens).unwrap();
        let form: Vec<Symbol> = form.into_iter().map(Symbol::from).collect();
        let derived = Recognizer::new(&grammar).derivation(grammar.start(), &form, &mut 10_000);
        assert_eq!(derived, Ok(Some(tree)));
    }
}

#[test]
fn a_failure_and_a_partial_parse_go_by_tokens() {
    let parser = Parser::new(&grammar(TRIPS)).unwrap();
    let tokens = ["from", "San", "to", "San", "Jose"];
    assert_eq!(
        parser.log_prob(&tokens).unwrap_err().to_string(),
        "no parse: `to` (word 3) cannot come next; the words that can are `Jose` and `Luis`"
    );
    let cover = parser.partial_tree(&tokens).unwrap();
    assert_eq!(
        cover.bracketed(parser.grammar()),
        "(S from San to (C San Jose))"
    );
}

#[test]
fn rules_that_differ_only_by_spaces_make_different_trees() {
    let parser = Parser::new(&grammar("S -> 'a b' [0.75] | 'a' 'b' [0.25]")).unwrap();
    assert_eq!(parser.count_trees(&["a", "b"]).unwrap().to_string(), "2");
    assert_close(parser.log_prob(&["a", "b"]).unwrap(), 0.0, 1e-12);
    assert_close(parser.log_prob(&["a b"]).unwrap(), 0.75_f64.ln(), 1e-12);
    let found = most_probable(parser.grammar(), &parser, 2);
    assert_eq!(found.sentences.len(), 1);
    assert_close(found.sentences[0].1, 0.0, 1e-12);
}

/// The same rules, with each word replaced by those that `words_for` gives.
fn respelled(grammar: &Grammar, words_for: impl Fn(&str) -> Vec<&'static str>) -> Grammar {
    let mut builder = GrammarBuilder::new();
    for id in grammar.nonterminals() {
        builder.nonterminal(grammar.name(id));
    }
    for rule in grammar.rules() {
        let mut rhs = Vec::new();
        for &symbol in &rule.rhs {
            let Symbol::Terminal(id) = symbol else {
                rhs.push(symbol);
                continue;
            };
            for word in words_for(grammar.word(id)) {
                rhs.push(builder.terminal(word).into());
            }
        }
        builder.add_rule(rule.lhs, rhs, rule.weight);
    }
    builder.build(grammar.start())
}

#[test]
fn random_grammars_agree_with_those_whose_words_are_written_apart() {
    let mut compared = 0;
    for seed in 0..60 {
        let spaced = ["a b", "b  b\ta", " b", " "][seed as usize % 4];
        let spell = |word: &str| if word == "a" { "a" } else { spaced };
        let original = random_grammar(seed);
        let joined = respelled(&original, |word| vec![spell(word)]);
        let apart = respelled(&original, |word| spell(word).split_whitespace().collect());
        let parser = Parser::new(&joined).unwrap();
        let parser_apart = Parser::new(&apart).unwrap();
        let recognizer = Recognizer::new(&joined);
        for words in all_sentences(4) {
            let expected = slow_probability(&apart, &words);
            assert_close(
                parser.log_prob(&words).map_or(0.0, f64::exp),
                expected,
                1e-9,
            );
            assert_eq!(recognizer.accepts(&words), expected > 0.0);
            if expected == 0.0 {
                continue;
            }
            compared += 1;
            for tree in parser.best_trees(&words, 3).unwrap() {
                let text = joined.sentence(&tree.words());
                assert_eq!(text.split_whitespace().collect::<Vec<_>>(), words);
            }
            let counts = |grammar: &Grammar, parser: &Parser| {
                let sentence = (Tokens::of(grammar).encode(&words).unwrap(), 1.0);
                Counts::of(parser, &[sentence], false, &Cancel::new()).rules
            };
            let actual = counts(&joined, &parser);
            assert_eq!(actual.len(), joined.rules().len());
            for (actual, expected) in actual.into_iter().zip(counts(&apart, &parser_apart)) {
                assert_close(actual, expected, 1e-7);
            }
        }
    }
    assert!(compared > 200, "{compared}");
}

#[test]
fn training_counts_words_with_spaces_and_adds_no_symbol() {
    let grammar = grammar(TRIPS);
    let sentences = ["from San Jose to Oslo", "from San Luis Obispo to Oslo"];
    for viterbi in [false, true] {
        let options = Options::default().with_viterbi(viterbi);
        let trained = grammar.train_with(sentences, &options).unwrap().grammar;
        let weights: Vec<f64> = trained.rules().iter().map(|rule| rule.weight).collect();
        assert_eq!(weights.len(), 4);
        for (actual, expected) in weights.into_iter().zip([1.0, 0.25, 0.25, 0.5]) {
            assert_close(actual, expected, 1e-12);
        }
        assert_eq!(trained.terminals().len(), grammar.terminals().len());
    }
}

#[test]
fn a_prefix_may_end_inside_a_word_and_lengths_count_parts() {
    let grammar = grammar(TRIPS);
    let mut conditions = Conditions::default();
    conditions.prefix = Tokens::of(&grammar).encode(["from", "San"]).unwrap();
    conditions.max_length = Some(5);
    let conditioned = Conditioned::new(&grammar, &conditions).unwrap();
    let found = most_probable(conditioned.grammar(), &grammar.parser().unwrap(), 5);
    assert_eq!(found.sentences.len(), 1);
    assert_eq!(
        grammar.sentence(&found.sentences[0].0),
        "from San Jose to Oslo"
    );
}

#[test]
fn the_editor_tests_predicts_and_measures_by_parts() {
    let tests =
        "#@accept from San Jose to Oslo\n#@reject from San to Oslo\n#@reject from Oslo to San Jose";
    let analysis = Analysis::parse(format!("{TRIPS}\n{tests}"));
    let errors = analysis.diagnostics(&Default::default());
    let failed: Vec<_> = errors
        .iter()
        .filter(|found| found.code.name() == "failed-test")
        .collect();
    assert_eq!(failed.len(), 1);
    assert!(failed[0].message.contains("should be rejected"));

    let analysis = Analysis::parse(TRIPS);
    let explore = |sentence: &str| ide::explore(&analysis, sentence, 1, &Cancel::new()).unwrap();
    for (typed, expected) in [
        ("from", [("San", 0.8), ("Oslo", 0.2)]),
        ("from San", [("Jose", 0.625), ("Luis", 0.375)]),
    ] {
        let next = explore(typed).next.unwrap();
        assert_eq!(next.len(), expected.len());
        for (actual, (word, probability)) in next.iter().zip(expected) {
            assert_eq!(actual.word.as_deref(), Some(word));
            assert_close(actual.probability, probability, 1e-9);
        }
    }
    let sentence = "from San Jose to Oslo";
    assert_eq!(
        explore(sentence).trees[0].tree,
        "(S from (C San Jose) to (C Oslo))"
    );

    let words = sentence.split(' ').map(str::to_owned).collect();
    let corpus = [ide::CorpusSentence::new(words, 1, "c.txt".into(), 1)].into();
    let fit = ide::corpus_fit(&analysis, &corpus, &Cancel::new()).unwrap();
    assert_close(fit.figures().perplexity.unwrap(), 10_f64.powf(0.2), 1e-9);
}
