//! Each corpus format through each command that reads sentences.

use crate::support::Sandbox;

/// Each says "owls hoot", or in FASTA two letters, with the flags that it needs.
const FILES: [(&str, &str, &[&str]); 8] = [
    (
        "c.psd",
        "( (IP-MAT (N owls) (C 0) (VB hoot)) (ID a,1))\n( (IP-MAT (N",
        &["--skip-broken"],
    ),
    (
        "c.export",
        "#BOS 1\nowls N -- SB 500\nhoot V -- HD 500\n#500 S -- -- 0\n#EOS 1",
        &[],
    ),
    (
        "c.xml",
        "<s><graph><terminals><t id='1' word='owls'/><t id='2' word='hoot'/></terminals></graph></s>",
        &[],
    ),
    ("c.conll", "owls NNS\nhoot VBP\n", &[]),
    (
        "c.cha",
        "@Begin\n*MOT:\towls hoot\n*CHI:\thoo\n@End",
        &["--speakers", "MOT"],
    ),
    ("c.fa", ">one\nG\nC\n", &[]),
    ("c.json", "[{\"text\": \"owls hoot\"}]", &[]),
    (
        "c.jsonl",
        "{\"text\": \"owls\\u0000\\u0000\\u0000 \\u0003\"}",
        &[],
    ),
];

#[test]
fn what_induce_writes_reads_its_corpus_again_without_flags() {
    for (name, text, flags) in FILES {
        let sandbox = Sandbox::with_grammar("S -> 'a'");
        sandbox.write(name, text);
        let induce = ["induce", name, "--effort", "1", "-o", "new.pcfg"];
        sandbox.pcfg(&[&induce, flags].concat()).exits(0);
        sandbox.pcfg(&["check", "new.pcfg"]).exits(0);
        for command in ["parse", "score", "train"] {
            let run = sandbox.pcfg(&[command, "new.pcfg", name]);
            run.exits(0).says("read 1 sentence (2 tokens)");
        }
        let eval = ["eval", "new.pcfg", "--test", name];
        sandbox.pcfg(&eval).says("read 1 sentence (2 tokens)");
    }
}

#[test]
fn a_refusal_names_the_flags() {
    let sandbox = Sandbox::with_grammar("S -> 'a'");
    sandbox.write("c", "1. a\n2. a\n3. a\n4. a\n");
    let run = sandbox.pcfg(&["parse", "g.pcfg", "c"]).exits(2);
    run.says("c:1: this looks like numbered sentences")
        .says("add --corpus-format numbered");
    sandbox
        .pcfg(&["parse", "g.pcfg", "c", "--corpus-format", "numbered"])
        .exits(0);
}

fn bracket_f(grammar: &str, tree: &str, flags: &[&str]) -> f64 {
    let sandbox = Sandbox::with_grammar(grammar);
    sandbox.write("gold", tree);
    let eval = ["eval", "g.pcfg", "--gold", "gold", "--format", "json"];
    let figures = sandbox.pcfg(&[&eval, flags].concat()).exits(0).json();
    figures[0]["f"].as_f64().unwrap()
}

#[test]
fn each_treebank_s_punctuation_is_left_out_of_the_brackets() {
    let grammar = "S -> 'owls' X\nX -> 'eat' Y\nY -> 'mice' '!'";
    for tag in [".", "PU", "PUNC", "PUNCT", "$.", "$,", "$(", "Fp"] {
        let tree = format!("(S (N owls) (VP (V eat) (N mice)) ({tag} !))");
        assert_eq!(bracket_f(grammar, &tree, &[]), 1.0, "{tag}");
    }
}

/// The grammar has the spans (0, 4) and (0, 3). The first tree has (0, 4), (0, 1) and (1, 4). The second has (0, 4)
/// twice, which would match both if the brackets were left out.
#[test]
fn evalb_keeps_brackets_as_words() {
    let grammar = "S -> X R\nX -> N L J\nN -> 'tea'\nL -> '-LRB-'\nJ -> 'hot'\nR -> '-RRB-'";
    let tree = "(TOP (S (NP (N tea)) (PRN (-LRB- -LRB-) (J hot) (-RRB- -RRB-))))";
    let with_end = "(TOP (S (NP (N tea) (-LRB- -LRB-) (J hot) (-RRB- -RRB-))))";
    assert!((bracket_f(grammar, tree, &["--evalb"]) - 0.4).abs() < 1e-9);
    assert_eq!(bracket_f(grammar, with_end, &["--evalb"]), 0.5);
}

#[test]
fn evalb_counts_the_top_of_neither_tree() {
    let grammar = "TOP -> S\nS -> N V\nN -> 'owls'\nV -> 'hoot'";
    let tree = "(TOP (S (N owls) (V hoot)))";
    assert_eq!(bracket_f(grammar, tree, &["--evalb"]), 1.0);
}
