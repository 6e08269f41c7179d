//! `pcfg generate`

use serde_json::json;

use crate::support::Sandbox;

#[test]
fn a_seed_gives_the_same_sentences() {
    let sandbox = Sandbox::with_grammar("S -> S 'ha' [0.5] | 'ha' [0.5]");
    let sample = |seed| {
        sandbox
            .pcfg(&["generate", "g.pcfg", "-n", "2000", "--seed", seed])
            .exits(0)
            .stdout
    };
    assert!(sample("1") == sample("1") && sample("1") != sample("2"));
    crate::support::assert_close(sample("1").matches("ha").count() as f64 / 2000.0, 2.0, 0.15);
}

#[test]
fn starts_from_any_symbol_and_prints_trees() {
    let sandbox = Sandbox::with_grammar("S -> N 'hoot'\nN -> 'owls'");
    assert_eq!(
        sandbox
            .pcfg(&["generate", "g.pcfg", "-n", "1", "--trees"])
            .exits(0)
            .stdout,
        "(S (N owls) hoot)\n"
    );
    let from_noun = sandbox
        .pcfg(&[
            "generate", "g.pcfg", "-n", "1", "--from", "N", "--format", "json",
        ])
        .exits(0)
        .json();
    assert_eq!(
        from_noun,
        [json!({"sentence": "owls", "tree": "(N owls)", "log_prob": 0.0})]
    );
    sandbox
        .pcfg(&["generate", "g.pcfg", "--from", "V"])
        .exits(2)
        .says("no nonterminal V");
}

#[test]
fn ends_on_grammars_that_do_not() {
    let run = Sandbox::with_grammar("S -> S S [0.6] | 'x' [0.4]")
        .pcfg(&["generate", "g.pcfg", "-n", "30", "--seed", "1"]);
    assert_eq!(run.exits(0).says("abandoned").lines().len(), 30);
    Sandbox::with_grammar("S -> S 'x'")
        .pcfg(&["generate", "g.pcfg"])
        .exits(2)
        .says("S derives no sentence");
}

#[test]
fn conditions_combine_and_a_small_language_runs_out() {
    let sandbox = Sandbox::with_grammar("S -> S 'ha' [0.1] | 'oh' [0.6] | 'ah'");
    let run = sandbox
        .pcfg(&[
            "generate",
            "g.pcfg",
            "--prefix",
            "oh ha",
            "--max-length",
            "3",
            "--unique",
        ])
        .exits(1)
        .says("only 2 of 10");
    assert_eq!(
        run.lines()
            .into_iter()
            .collect::<std::collections::BTreeSet<_>>(),
        ["oh ha", "oh ha ha"].into()
    );
    assert_eq!(
        sandbox
            .pcfg(&["generate", "g.pcfg", "--most-probable", "-n", "3"])
            .exits(0)
            .lines(),
        ["oh", "ah", "oh ha"]
    );
    sandbox
        .pcfg(&["generate", "g.pcfg", "--prefix", "ha"])
        .exits(2)
        .says("no sentence meets");
}
