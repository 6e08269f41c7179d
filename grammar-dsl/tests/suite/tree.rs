//! Trees as brackets, drawings and SVG.

use grammar_dsl::{Grammar, Sampler, Tree, random};

use crate::support::{grammar, random_grammar};

fn sampled(grammar: &Grammar, seed: u64) -> Tree {
    Sampler::new(grammar)
        .with_node_limit(200)
        .trees(grammar.start(), random::seeded(seed))
        .next()
        .unwrap()
}

#[test]
fn brackets_in_words_are_written_as_treebanks_do() {
    let grammar = grammar("S -> '(' N ':-)' Gap\nN -> 'tea'\nGap ->");
    assert_eq!(
        sampled(&grammar, 0).bracketed(&grammar),
        "(S -LRB- (N tea) :--RRB- (Gap))"
    );
}

#[test]
fn a_drawing_centres_each_node_over_its_children() {
    let grammar = grammar("S -> N 'and' Gap\nN -> '猫猫猫'\nGap ->");
    let expected = [
        "        S",
        "  ┌─────┴┬────┐",
        "  N     and  Gap",
        "  │           │",
        "猫猫猫        ε",
    ];
    assert_eq!(sampled(&grammar, 0).drawn(&grammar), expected.join("\n"));
}

#[test]
fn a_drawing_shows_every_word_apart() {
    for seed in 0..100 {
        let grammar = random_grammar(seed);
        let tree = sampled(&grammar, seed);
        let drawn = tree.drawn(&grammar);
        assert_eq!(
            drawn
                .split_whitespace()
                .filter(|text| matches!(*text, "a" | "b"))
                .count(),
            tree.words().len(),
            "{drawn}"
        );
    }
}

#[test]
fn words_stay_text_in_svg() {
    let grammar = grammar("S -> '<img src=x>&'");
    let svg = sampled(&grammar, 0).svg(&grammar);
    assert!(
        svg.contains(">&lt;img src=x&gt;&amp;</text>") && !svg.contains("<img"),
        "{svg}"
    );
}
