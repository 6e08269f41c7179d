//! `pcfg clark`

use serde_json::json;

use crate::support::{Sandbox, data};

const IN_THE_CLASS: &str = "S -> B\nB -> A B A | 'b'\nA -> 'a'";

#[test]
fn exits_with_0_only_if_all_hold() {
    let sandbox = Sandbox::with_grammar(IN_THE_CLASS);
    let report = sandbox
        .pcfg(&["clark", "g.pcfg", "--format", "json"])
        .exits(0)
        .json()
        .remove(0);
    let fields = [
        "rank",
        "normal_form",
        "anchored",
        "lua",
        "complete",
        "minimal",
        "anchors",
        "missing",
    ]
    .map(|field| &report[field]);
    assert_eq!(
        json!(fields),
        json!([3, "holds", "holds", "holds", "holds", "holds", {"A": ["a"], "B": ["b"]}, []])
    );
    let rule =
        ["lhs", "rhs", "lua", "witness", "redundant"].map(|field| &report["rules"][2][field]);
    assert_eq!(json!(rule), json!(["B", ["'b'"], "holds", ["b"], false]));
    sandbox.pcfg(&["clark", "g.pcfg", "--rank", "2"]).exits(1);
    assert!(
        sandbox
            .pcfg(&["clark", "g.pcfg", "--max-steps", "3"])
            .exits(1)
            .stdout
            .contains("undecided within 3 steps a search (--max-steps)")
    );
}

#[test]
fn the_pragma_or_the_flag_turns_remarks_into_warnings() {
    let sandbox = Sandbox::with_grammar("S -> N V\nN -> 'owls' | 'fish'\nV -> 'fish'");
    assert!(
        sandbox
            .pcfg(&["check", "g.pcfg"])
            .exits(0)
            .stdout
            .starts_with("info[not-anchored]")
    );
    assert!(
        sandbox
            .pcfg(&["check", "g.pcfg", "--clark"])
            .exits(1)
            .stdout
            .contains("warning[not-anchored]")
    );
    let run = sandbox
        .pcfg_with_input(&["check"], format!("#@class clark rank=2\n{IN_THE_CLASS}"))
        .exits(1);
    assert!(run.stdout.starts_with("warning[not-normal-form]"));
}

#[test_with::env(PCFG_DATA)]
#[test]
fn clarks_own_grammars_get_their_verdicts() {
    // By inspection: the Dyck grammar has phrases with no word of their own, and the others rewrite S to a word.
    for (name, field, verdict) in [
        ("critical.pcfg", "lua", "holds"),
        ("inconsistent.pcfg", "normal_form", "fails"),
        ("dyck2.pcfg", "anchored", "fails"),
        ("hardest.cfg", "normal_form", "fails"),
        ("grammar5.pcfg", "normal_form", "fails"),
    ] {
        let path = data(&format!("grammars/clark-{name}"));
        let sandbox = Sandbox::new();
        sandbox.pcfg(&["convert", &path, "--to", "pcfg", "-o", "g.pcfg"]);
        let run = sandbox.pcfg(&["clark", "g.pcfg", "--format", "json"]);
        assert_eq!(
            run.json().first().map(|report| &report[field]),
            Some(&json!(verdict)),
            "{name}: {}",
            run.stderr
        );
    }
}
