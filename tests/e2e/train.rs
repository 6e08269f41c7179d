//! `pcfg train`, `pcfg convert`, and the learners `em` and `treebank`

use crate::support::{Sandbox, assert_close};

#[test]
fn training_rewrites_only_the_weights() {
    let sandbox = Sandbox::with_grammar("S  ->  'a' [0.5]  # common\n   | 'b' | 'c' [0.25]\n");
    let run = sandbox
        .pcfg_with_input(
            &["train", "g.pcfg", "-", "--iterations", "1"],
            "a\na\nb\na\nz\n",
        )
        .exits(1)
        .says("4 of 5 parsed");
    assert_eq!(
        run.stdout,
        "S  ->  'a' [0.75]  # common\n   | 'b' | 'c' [0.00000000000000000001]\n"
    );
    sandbox
        .pcfg_with_input(&["train", "g.pcfg", "-", "-o", "g.pcfg"], "a a")
        .exits(2)
        .says("no sentence");
}

#[test]
fn what_convert_writes_scores_the_same() {
    let sandbox = Sandbox::with_grammar(
        "#@accept x\nA -> <B$> [0.5] | 'x' Gap A Gap [0.2] | 'x'\n<B$> -> A\nGap -> '' | ','",
    );
    let score = |file| {
        sandbox
            .pcfg_with_input(&["score", file, "--format", "json"], "x , x x")
            .exits(0)
            .json()[0]["log_prob"]
            .as_f64()
            .unwrap()
    };
    for form in ["pcfg", "cnf", "and-or", "bottom-up"] {
        sandbox
            .pcfg(&["convert", "g.pcfg", "--to", form, "-o", "new.pcfg"])
            .exits(0);
        assert_close(score("new.pcfg"), score("g.pcfg"), 1e-9);
        assert!(sandbox.read("new.pcfg").contains("#@accept x\n"));
    }
}

#[test]
fn a_treebank_gives_relative_frequencies() {
    let run = Sandbox::new()
        .pcfg_with_input(
            &["induce", "-a", "treebank"],
            "(S (N tea) and (N cake))\n(S (N tea))\n(S (N tea))",
        )
        .exits(0);
    let rules: Vec<_> = run
        .lines()
        .into_iter()
        .filter(|line| line.contains("->"))
        .collect();
    assert_eq!(
        rules,
        [
            "S -> N [0.666666666667] | N 'and' N [0.333333333333]",
            "N -> 'tea' [0.75] | 'cake' [0.25]"
        ]
    );
    Sandbox::new()
        .pcfg_with_input(&["induce", "-a", "treebank"], "plain text")
        .exits(2)
        .says("needs bracketed trees");
}

#[test]
fn em_reaches_the_entropy_of_a_small_corpus_at_any_thread_count() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "c.txt",
        "owls hoot\nowls sleep\nbats hoot\nbats sleep\n".repeat(5),
    );
    let learn = |threads| {
        sandbox
            .pcfg(&[
                "induce",
                "c.txt",
                "-a",
                "em",
                "--nonterminals",
                "4",
                "--threads",
                threads,
            ])
            .exits(0)
            .stdout
    };
    sandbox.write("g.pcfg", learn("1"));
    assert_eq!(sandbox.read("g.pcfg"), learn("3"));
    sandbox.pcfg(&["check", "g.pcfg"]).exits(0);
    sandbox
        .pcfg(&["score", "g.pcfg", "c.txt"])
        .exits(0)
        .says("perplexity 2,");
    sandbox
        .pcfg(&["induce", "c.txt", "--nonterminals", "4"])
        .exits(2)
        .says("-a em");
}

#[test]
fn plain_training_warns_of_the_rules_that_smooth_training_keeps() {
    let sandbox = Sandbox::with_grammar("S -> 'a' [0.5] | 'b' [0.5]\n");
    sandbox.write("c.txt", "a\na\na\n");
    sandbox
        .pcfg(&["train", "g.pcfg", "c.txt"])
        .exits(0)
        .says("1 rule with next to no weight, such as S -> 'b'");
    let run = sandbox
        .pcfg(&["train", "g.pcfg", "c.txt", "--smooth"])
        .exits(0);
    assert_eq!(run.stdout, "S -> 'a' [0.875] | 'b' [0.125]\n");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
}
