//! Words with spaces, wherever a command brings sentences to a grammar.

use serde_json::json;

use crate::support::{Sandbox, assert_close};

const TRIPS: &str = "\
S -> 'visit' C [1.0]
C -> 'New Delhi' [0.4] | 'Rio de Janeiro' [0.2] | 'Oslo' [0.2] | C 'as well as' C [0.2]";

#[test]
fn what_generate_prints_parses() {
    let blanks = "S -> 'a ' S [0.3] | ' ' S 'b\tc' [0.3] | ' d  e ' [0.4]";
    for grammar in [TRIPS, blanks] {
        let sandbox = Sandbox::with_grammar(grammar);
        let generated = sandbox.pcfg(&["generate", "g.pcfg", "-n", "40", "--seed", "1"]);
        let sentences = generated.exits(0).stdout;
        let parse = ["parse", "g.pcfg", "--corpus-format", "plain"];
        let parsed = sandbox.pcfg_with_input(&parse, sentences).exits(0);
        assert_eq!(parsed.lines().len(), 40);
    }
}

#[test]
fn a_list_of_tokens_may_have_one_with_a_space() {
    let sandbox = Sandbox::with_grammar(TRIPS);
    sandbox.write("c.jsonl", r#"{"text": ["visit", "New Delhi"]}"#);
    let run = sandbox.pcfg(&["parse", "g.pcfg", "c.jsonl"]).exits(0);
    assert_eq!(run.lines(), ["(S visit (C New Delhi))"]);
}

#[test]
fn train_and_eval_read_them() {
    let sandbox = Sandbox::with_grammar("S -> C 'wakes'\nC -> 'New Delhi' | 'Oslo'");
    sandbox.write("c.txt", "New Delhi wakes\n".repeat(3) + "Oslo wakes\n");
    let trained = sandbox.pcfg(&["train", "g.pcfg", "c.txt"]).exits(0).stdout;
    assert!(trained.contains("'New Delhi' [0.75]"), "{trained}");

    let eval = |flag: &str, file: &str| {
        let run = sandbox.pcfg(&["eval", "g.pcfg", flag, file, "--format", "json"]);
        run.json().remove(0)
    };
    assert_eq!(eval("--test", "c.txt")["recall"], json!(1.0));
    sandbox.write("gold.mrg", "(S (C (N New) (N Delhi)) (V wakes))");
    assert_eq!(eval("--gold", "gold.mrg")["f"], json!(1.0));
    sandbox.write("apart.pcfg", "S -> C 'wakes'\nC -> 'New' 'Delhi' | 'Oslo'");
    let against_target = eval("--target", "apart.pcfg");
    for measure in ["precision", "recall", "exact_match"] {
        assert_eq!(against_target[measure], json!(1.0), "{against_target}");
    }
}

#[test]
fn a_class_of_words_with_spaces_takes_unknown_ones() {
    let sandbox = Sandbox::with_grammar(&format!("#@open C 0.1\n{TRIPS}"));
    let parse = ["parse", "g.pcfg", "--unknown-words"];
    let run = sandbox.pcfg_with_input(&parse, "visit Cape Town as well as New Delhi");
    assert_eq!(
        run.exits(0).lines(),
        ["(S visit (C (C Cape Town) as well as (C New Delhi)))"]
    );
}

#[test_with::env(PCFG_PYTHON)]
#[test]
fn probabilities_agree_with_nltk_on_whole_tokens() {
    let tokens = "visit|New Delhi|as well as|Oslo|as well as|Rio de Janeiro|as well as|Oslo";
    let sandbox = Sandbox::with_grammar(TRIPS);
    let script = format!(
        "import nltk\nparser = nltk.InsideChartParser(nltk.PCFG.fromstring(open('g.pcfg').read()))\n\
         print([tree.prob() for tree in parser.parse('{tokens}'.split('|'))])"
    );
    let theirs: Vec<f64> = serde_json::from_str(&sandbox.python(&script).exits(0).stdout).unwrap();
    let ask = |args: &[&str]| {
        let args = [args, &["g.pcfg", "--format", "json"]].concat();
        let run = sandbox.pcfg_with_input(&args, tokens.replace('|', " "));
        run.exits(0).json().remove(0)
    };
    assert_eq!(ask(&["parse", "--count"])["parses"], json!(theirs.len()));
    let total: f64 = theirs.iter().sum();
    assert_close(
        ask(&["score"])["log_prob"].as_f64().unwrap(),
        total.ln(),
        1e-12,
    );
}
