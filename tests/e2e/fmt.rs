//! `pcfg fmt`

use crate::support::Sandbox;

#[test]
fn formats_in_place_and_is_then_content() {
    let sandbox = Sandbox::with_grammar("S->'a' [0.5] # common\n|'b' [0.5]");
    assert_eq!(
        sandbox.pcfg(&["fmt", "--check", "g.pcfg"]).exits(1).stdout,
        "g.pcfg:1: not formatted\n"
    );
    assert!(sandbox.read("g.pcfg").starts_with("S->"));
    sandbox.pcfg(&["fmt", "g.pcfg"]).exits(0);
    assert_eq!(
        sandbox.read("g.pcfg"),
        "S -> 'a' [0.5]  # common\n   | 'b' [0.5]\n"
    );
    sandbox.pcfg(&["fmt", "--check", "g.pcfg"]).exits(0);
}

#[test]
fn filters_standard_input() {
    assert_eq!(
        Sandbox::new()
            .pcfg_with_input(&["fmt"], "S->Undefined")
            .exits(0)
            .stdout,
        "S -> Undefined\n"
    );
}

#[test]
fn leaves_a_file_with_syntax_errors_alone() {
    let sandbox = Sandbox::with_grammar("S->A\nA->'a");
    sandbox.pcfg(&["fmt", "g.pcfg"]).exits(1).says("g.pcfg:2:4");
    assert_eq!(sandbox.read("g.pcfg"), "S->A\nA->'a");
}
