//! `pcfg check` and `pcfg explain`

use serde_json::json;

use crate::support::{Sandbox, repository};

#[test]
fn a_finding_shows_its_line_underlined() {
    let run = Sandbox::with_grammar("S -> 'a' [0.5]\n   | '猫' Missing [0.5]\n")
        .pcfg(&["check", "g.pcfg"])
        .exits(1)
        .says("g.pcfg: 1 error");
    let expected = [
        "error[undefined-nonterminal]: Missing has no rules; if it is a word, write 'Missing'",
        " --> g.pcfg:2:10",
        "  |",
        "2 |    | '猫' Missing [0.5]",
        "  |           ^^^^^^^",
    ];
    assert_eq!(run.lines()[..5], expected);
}

#[test]
fn json_has_one_object_for_each_finding() {
    let found = Sandbox::with_grammar("S -> '猫' '🦉' Missing")
        .pcfg(&["check", "g.pcfg", "--format", "json"])
        .exits(1)
        .json();
    let fields = [
        "file",
        "code",
        "severity",
        "line",
        "column",
        "end_line",
        "end_column",
    ]
    .map(|field| &found[0][field]);
    assert_eq!(
        (found.len(), json!(fields)),
        (
            1,
            json!(["g.pcfg", "undefined-nonterminal", "error", 1, 14, 1, 21])
        )
    );
}

#[test]
fn sarif_names_rules_places_and_related_places() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "my grammar.pcfg",
        "#@allow not-lua redundant-rule\nS -> 'a' | 'a'\n",
    );
    let log = sandbox
        .pcfg(&["check", "my grammar.pcfg", "--format", "sarif"])
        .exits(1)
        .json()
        .remove(0);
    let (rules, result) = (
        &log["runs"][0]["tool"]["driver"]["rules"],
        &log["runs"][0]["results"][0],
    );
    assert_eq!(
        json!([log["version"], result["ruleId"], result["level"]]),
        json!(["2.1.0", "duplicate-rule", "warning"])
    );
    assert!(
        rules
            .as_array()
            .unwrap()
            .iter()
            .any(|rule| rule["id"] == "duplicate-rule")
    );
    assert_eq!(
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "my%20grammar.pcfg"
    );
    assert_eq!(
        result["relatedLocations"][0]["physicalLocation"]["region"]["startColumn"],
        6
    );
}

#[test]
fn a_sound_grammar_passes_from_standard_input() {
    Sandbox::new()
        .pcfg_with_input(&["check"], "S -> N 'hoot'\nN -> 'owls'")
        .exits(0)
        .says("<stdin>: no findings");
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let run = Sandbox::with_grammar("S -> 'a' [0.5]")
        .pcfg(&["check", "gone.pcfg", "g.pcfg"])
        .exits(2)
        .says("gone.pcfg: cannot read");
    assert!(run.stdout.contains("probability-sum"));
}

#[test]
fn fix_keeps_the_language_unless_asked() {
    let sandbox =
        Sandbox::with_grammar("N -> 'owls' [0.2] | 'bats' [0.2]  # birds\nS -> N 'hoot'\n");
    sandbox
        .pcfg(&["check", "--fix", "g.pcfg"])
        .exits(1)
        .says("fixed probability-sum");
    assert_eq!(
        sandbox.read("g.pcfg"),
        "N -> 'owls' [0.5] | 'bats' [0.5]  # birds\nS -> N 'hoot'\n"
    );
    sandbox
        .pcfg(&["check", "--fix", "--unsafe-fixes", "g.pcfg"])
        .exits(0);
    assert!(sandbox.read("g.pcfg").starts_with("%start S\nN -> "));
}

#[test]
fn fix_on_standard_input_prints_only_the_grammar() {
    let run = Sandbox::new()
        .pcfg_with_input(&["check", "--fix"], "S -> S S [0.3] | 'a' [0.3]\n")
        .exits(1)
        .says("infinite-expected-length");
    assert_eq!(run.stdout, "S -> S S [0.5] | 'a' [0.5]\n");
}

#[test]
fn any_line_end_and_any_place_can_be_shown() {
    for text in [
        "S -> 'a'\rT -> U\r",
        "S -> 'a'\r\nS -> 'a' \\\r\n | 'a'",
        "S -> | |",
        "S -> 'a' \\",
        "# only a comment",
        "S -> '\u{1b}[2J' X",
    ] {
        let run = Sandbox::with_grammar(text)
            .pcfg(&["check", "g.pcfg"])
            .exits(1);
        assert!(
            run.stdout.contains("--> g.pcfg:") && !run.stdout.contains('\u{1b}'),
            "{}",
            run.stdout
        );
    }
}

#[test]
fn explain_and_the_manual_say_the_same() {
    let sandbox = Sandbox::new();
    let page = std::fs::read_to_string(repository().join("docs/diagnostics.md")).unwrap();
    assert!(
        sandbox.pcfg(&["explain", "--all"]).exits(0).stdout == page,
        "run: pcfg explain --all > docs/diagnostics.md"
    );
    let entry = sandbox.pcfg(&["explain", "unary-cycle"]).exits(0).stdout;
    assert!(entry.starts_with("## unary-cycle") && page.contains(&entry));
    sandbox
        .pcfg(&["explain", "nonsense"])
        .exits(2)
        .says("not a diagnostic code");
}
