//! `pcfg induce`

use crate::support::{Sandbox, data, repository};

fn example() -> String {
    repository().join("examples/questions.txt").to_str().unwrap().to_owned()
}

#[test]
fn induces_checks_and_generates() {
    for corpus in std::iter::once(example()).chain(data("text/geoquery.txt")) {
        let sandbox = Sandbox::new();
        sandbox.pcfg(&["induce", &corpus, "-o", "g.pcfg"]).exits(0).says("did not reduce fully");
        sandbox.pcfg(&["check", "g.pcfg"]).exits(0);
        sandbox.pcfg(&["fmt", "--check", "g.pcfg"]).exits(0);
        assert_eq!(sandbox.pcfg(&["generate", "g.pcfg", "-n", "10"]).exits(0).lines().len(), 10);
        if let Some(run) = sandbox.python("import nltk; print(nltk.PCFG.fromstring(open('g.pcfg').read()).start())") {
            assert_eq!(run.exits(0).stdout, "S\n");
        }
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_at_any_thread_count() {
    let sandbox = Sandbox::new();
    let alone = sandbox.pcfg(&["induce", &example(), "--threads", "1", "--alpha", "0.5"]).exits(0).stdout;
    sandbox.pcfg(&["induce", &example(), "--threads", "5", "--alpha", "0.5", "-o", "g.pcfg"]).exits(0);
    assert_eq!(alone, sandbox.read("g.pcfg"));
    assert!(
        alone.starts_with("# pcfg induce questions.txt --seed 1 --runs 8 -a bcl --alpha 0.5\n# corpus: 400 sentences"),
        "{alone}"
    );
}

#[test]
fn awkward_tokens_survive_as_words() {
    let (sandbox, sentence) = (Sandbox::new(), "o'clock 5'11\" \\ # | -> [1] ( S");
    for form in [&["induce", "-o", "g.pcfg"][..], &["induce", "-o", "g.pcfg", "--and-or"]] {
        sandbox.pcfg_with_input(form, format!("{sentence}\n").repeat(6)).exits(0);
        assert_eq!(sandbox.pcfg(&["generate", "g.pcfg", "-n", "1"]).exits(0).lines(), [sentence]);
    }
}

#[test]
fn a_failure_leaves_the_old_grammar() {
    let sandbox = Sandbox::with_grammar("S -> 'old'");
    sandbox
        .pcfg_with_input(&["induce", "-o", "g.pcfg", "--discard-unreduced"], "a b c")
        .exits(2)
        .says("no sentence reduced fully");
    assert_eq!(sandbox.read("g.pcfg"), "S -> 'old'");
}
