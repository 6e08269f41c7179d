//! The refactorings, and renaming.

use std::collections::BTreeSet;

use grammar_dsl::chart::Recognizer;
use grammar_dsl::{Analysis, RuleId, Span, apply_edits, ide, random, transform};
use rand::Rng;

use crate::support::{
    all_sentences, assert_close, assert_same_probabilities, grammar, random_grammar,
};

/// The text without its marks, and the caret (`§`) or the selection (`§…§`).
pub(super) fn marked(text: &str) -> (Analysis, Span) {
    let start = text.find('§').unwrap();
    let end = text
        .rfind('§')
        .unwrap()
        .saturating_sub('§'.len_utf8())
        .max(start);
    (
        Analysis::parse(text.replace('§', "")),
        Span::new(start, end),
    )
}

#[track_caller]
fn check(text: &str, title: &str, expected: &str) {
    let (analysis, selection) = marked(text);
    let offered = ide::refactorings(&analysis, selection);
    let chosen = offered
        .iter()
        .find(|found| found.title() == title)
        .unwrap_or_else(|| panic!("{offered:#?}"));
    assert_eq!(
        apply_edits(analysis.document().text(), &chosen.edits(&analysis)),
        expected
    );
}

fn titles(text: &str) -> Vec<String> {
    let (analysis, selection) = marked(text);
    ide::refactorings(&analysis, selection)
        .iter()
        .map(|found| found.title().to_owned())
        .collect()
}

#[test]
fn inlining_multiplies_weights_and_joins_equal_rules() {
    check(
        "S -> §N 'x' [0.5] | 'a' 'x' [0.5]  # kept\n\n# e.g. a; b\nN -> 'a' [0.2] | 'b' [0.8]\n",
        "Inline N everywhere",
        "S -> 'b' 'x' [0.4] | 'a' 'x' [0.6]  # kept\n",
    );
    check(
        "S -> N §N\n# mine\nN -> 'a' | 'b'\n",
        "Inline N here",
        "S -> N 'a'\nS -> N 'b'\n# mine\nN -> 'a' | 'b'\n",
    );
    assert!(!titles("S -> §N\nN -> N 'a' | 'b'").contains(&"Inline N everywhere".to_owned()));
    assert_eq!(titles("S -> §N Missing\nN -> 'a'"), [] as [String; 0]);
}

#[test]
fn extracting_takes_symbols_or_alternatives() {
    let text = "S -> 'in' §'new' 'york'§ | 'new' 'york'\n";
    let title = "Extract 'new' 'york' into a new nonterminal";
    check(
        text,
        title,
        "S -> 'in' New_york | 'new' 'york'\nNew_york -> 'new' 'york'\n",
    );
    check(
        text,
        &format!("{title}, in all 2 rules"),
        "S -> 'in' New_york | New_york\nNew_york -> 'new' 'york'\n",
    );
    check(
        "S -> 'a' [0.6] | §'b' [0.3] | 'c'§ [0.1]\n",
        "Extract 2 alternatives into a new nonterminal",
        "S -> 'a' [0.6] | S_group [0.4]\nS_group -> 'b' [0.75]\nS_group -> 'c' [0.25]\n",
    );
}

#[test]
fn factoring_takes_the_longest_common_prefix() {
    check(
        "§S -> 'a' 'b' [0.1] | 'z' [0.6] | 'a' 'b' 'c' [0.3]\n",
        "Factor 'a' 'b' out of 2 alternatives",
        "S -> 'a' 'b' S_rest [0.4] | 'z' [0.6]\nS_rest -> [0.25]\nS_rest -> 'c' [0.75]\n",
    );
}

#[test]
fn sorting_keeps_spellings_and_comments() {
    check(
        "§S -> 'a' [1/4]  # rare\n   | \"b\"  # common\n",
        "Sort the alternatives of S by probability",
        "S -> \"b\"  # common\n   | 'a' [1/4]  # rare\n",
    );
    check(
        "§S -> 'b' | | 'a'  # all",
        "Sort the alternatives of S alphabetically",
        "S -> '' | 'a' | 'b'  # all",
    );
}

#[test]
fn merging_mixes_by_use() {
    check(
        "S -> A 'x' [0.75] | §B 'x' [0.25]\nA -> 'a'\nB -> 'a' [0.2] | 'b' [0.8]\n",
        "Merge B into A",
        "S -> A 'x' [1.0]\nA -> 'a' [0.8]\nA -> 'b' [0.2]\n",
    );
}

#[test]
fn setting_a_weight_rescales_its_siblings() {
    let set = |text: &str, probability| {
        let edits =
            ide::set_probability(&Analysis::parse(text), RuleId::from_index(0), probability);
        edits
            .map(|edits| apply_edits(text, &edits))
            .unwrap_or_else(|error| error.to_string())
    };
    assert_eq!(
        set("S -> 'a' [0.6] | 'b' [0.3] | 'c' [0.1]", 0.2),
        "S -> 'a' [0.2] | 'b' [0.6] | 'c' [0.2]"
    );
    assert_eq!(
        set("S -> 'a' [1] | 'b' [0] | 'c' [0]", 0.5),
        "S -> 'a' [0.5] | 'b' [0.25] | 'c' [0.25]"
    );
    assert_eq!(
        set("#@weights count\nS -> 'a' [5] | 'b' [5]", 0.9),
        "#@weights count\nS -> 'a' [9.0] | 'b' [1.0]"
    );
    assert_eq!(
        set("S -> 'a' | 'b'", f64::NAN),
        "a probability is a number from 0 to 1"
    );
    assert!(set("S -> 'a'", 0.5).contains("only alternative"));
    check(
        "S -> 'a' [0.§8] | 'b' [0.3] | 'c' [0.1]",
        "Keep this weight, and rescale the others of S",
        "S -> 'a' [0.8] | 'b' [0.15] | 'c' [0.05]",
    );
}

/// One random grammar in one of several layouts and weightings.
fn random_text(seed: u64) -> String {
    let (source, mut rng) = (random_grammar(seed), random::seeded(seed));
    let (header, weighted) = match seed % 5 {
        0 => (
            "#@weights count\n",
            source.reweighted(|_, rule| 40.0 * rule.weight),
        ),
        1 => transform::bottom_up(&source).map_or(("", source.clone()), |(up, _)| {
            ("#@weights bottom-up\n", up)
        }),
        _ => ("", source),
    };
    let mut text = header.to_owned();
    for lhs in weighted.nonterminals() {
        for (index, &id) in weighted.rules_of(lhs).iter().enumerate() {
            let head = format!("\n{} ->", weighted.name(lhs));
            text += if index == 0 {
                &head
            } else {
                [" |", "  # why\n |", &head][rng.random_range(0..3)]
            };
            text += &format!(" {}", weighted.symbols_text(&weighted.rule(id).rhs));
            if !header.is_empty() || (index > 0 && seed % 5 != 2) {
                text += &format!(" [{}]", weighted.rule(id).weight);
            }
        }
    }
    text
}

#[test]
fn every_refactoring_keeps_every_probability_and_a_merge_every_sentence() {
    let mut seen = BTreeSet::new();
    for seed in 0..150 {
        let (text, mut rng) = (random_text(seed), random::stream(seed, 1));
        let (analysis, before) = (Analysis::parse(&text), grammar(&text));
        let places = analysis.document().occurrences();
        for _ in 0..2 {
            let first = rng.random_range(0..places.len());
            let last = (first + rng.random_range(0..3)).min(places.len() - 1);
            for refactoring in
                ide::refactorings(&analysis, places[first].span.cover(places[last].span))
            {
                let after = grammar(&apply_edits(&text, &refactoring.edits(&analysis)));
                seen.insert(refactoring.title().split(' ').next().unwrap().to_owned());
                if refactoring.keeps_probabilities() {
                    assert_same_probabilities(&before, &after, 3);
                } else {
                    after
                        .nonterminals()
                        .for_each(|id| assert_close(after.total_weight(id), 1.0, 1e-9));
                    let (old, new) = (Recognizer::new(&before), Recognizer::new(&after));
                    assert!(
                        all_sentences(4)
                            .iter()
                            .all(|words| new.accepts(words) || !old.accepts(words)),
                        "{text}"
                    );
                }
            }
        }
    }
    assert_eq!(
        Vec::from_iter(seen),
        ["Extract", "Factor", "Inline", "Merge", "Sort"]
    );
}

#[test]
fn renaming_quotes_and_refuses_clashes() {
    let rename = |text: &str, name: &str| {
        let (analysis, caret) = marked(text);
        let edits = ide::rename(&analysis, caret.start, name);
        edits
            .map(|edits| apply_edits(analysis.document().text(), &edits))
            .unwrap_or_else(|error| error.to_string())
    };
    assert_eq!(
        rename("%start S\n§S -> S 'S' | # S", "PRP$"),
        "%start <PRP$>\n<PRP$> -> <PRP$> 'S' | # S"
    );
    assert_eq!(
        rename("S -> §<,><,>x\n<,> -> ','", "C"),
        "S -> C  C x\nC -> ','"
    );
    assert_eq!(
        rename("#@accept a b\nS -> §'a' 'b'", "o'clock"),
        "#@accept o'clock b\nS -> \"o'clock\" 'b'"
    );
    assert_eq!(rename("S -> §'a'", "'c'"), "S -> 'c'");
    assert_eq!(
        rename("S -> §A\nA -> 'a'", "<S>"),
        "S is already in the grammar; to make the two one, merge them"
    );
    assert_eq!(
        rename("S -> §'a' 'b'", "b"),
        "'b' is already in the grammar"
    );
    assert_eq!(
        rename("S -> §Nuon\nNoun -> 'a'", "Noun"),
        "S -> Noun\nNoun -> 'a'"
    );
    assert!(rename("§S -> 'a'", "two words").contains("white space"));
}
