//! A slow reading of Definitions 2 to 4, from all trees and sentences up to a length.

use std::collections::{BTreeMap, BTreeSet};

use grammar_dsl::clark::{Lua, Options, Report, Surplus, Verdict};
use grammar_dsl::{Cancel, Grammar, NonterminalId, RuleId, Symbol, TerminalId, random};
use rand::Rng;

use super::report;
use crate::support::grammar;

/// Uses of rules, each with the places where its children begin and the last ends.
type Uses = BTreeSet<(RuleId, Vec<usize>)>;
/// Each yield, with the uses that all its trees have.
type Yields = BTreeMap<Vec<TerminalId>, Uses>;

/// Unary rules lead only to later letters, so there are no unary cycles.
fn random_grammar(seed: u64, is_anchored: bool) -> Grammar {
    let mut rng = random::seeded(seed);
    let names = ["S", "A", "B", "C"];
    let mut rules = BTreeSet::new();
    for (index, name) in names.iter().enumerate() {
        for _ in 0..rng.random_range(usize::from(index == 0)..=2) {
            let length = [1, 2, 2, 2, 3][rng.random_range(usize::from(index == 3)..5)];
            let rhs: Vec<_> = (0..length)
                .map(|_| names[rng.random_range(if length == 1 { index + 1 } else { 1 }..4)])
                .collect();
            rules.insert(format!("{name} -> {}\n", rhs.join(" ")));
        }
        if index > 0 {
            rules.insert(format!(
                "{name} -> '{}'\n",
                if is_anchored {
                    name.to_lowercase()
                } else {
                    rng.random_range(0..2).to_string()
                }
            ));
        }
    }
    grammar(&format!(
        "%start S\n{}",
        rules.into_iter().collect::<String>()
    ))
    .trimmed()
}

fn yields(grammar: &Grammar, longest: usize) -> Vec<Yields> {
    let has_empty_rules = grammar.rules().iter().any(|rule| rule.rhs.is_empty());
    let mut all = vec![Yields::new(); grammar.nonterminals().len()];
    loop {
        let mut next = vec![Yields::new(); all.len()];
        for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
            let mut partial = vec![(Vec::new(), Uses::new(), vec![0])];
            for (position, symbol) in rule.rhs.iter().enumerate() {
                let own: Yields = symbol
                    .terminal()
                    .map(|word| (vec![word], Uses::new()))
                    .into_iter()
                    .collect();
                let choices = symbol
                    .nonterminal()
                    .map_or(&own, |child| &all[child.index()]);
                let room = if has_empty_rules {
                    longest
                } else {
                    longest - (rule.rhs.len() - position - 1)
                };
                let pairs = partial
                    .iter()
                    .flat_map(|before| choices.iter().map(move |choice| (before, choice)));
                partial = (pairs
                    .filter(|((words, ..), (more, _))| words.len() + more.len() <= room))
                .map(|((words, uses, places), (more, below))| {
                    let moved = below
                        .iter()
                        .map(|(rule, at)| (*rule, at.iter().map(|at| at + words.len()).collect()));
                    (
                        [&words[..], more].concat(),
                        uses.iter().cloned().chain(moved).collect(),
                        [&places[..], &[words.len() + more.len()]].concat(),
                    )
                })
                .collect();
            }
            for (words, mut uses, places) in partial {
                uses.insert((id, places));
                next[rule.lhs.index()]
                    .entry(words)
                    .and_modify(|common| common.retain(|one| uses.contains(one)))
                    .or_insert(uses);
            }
        }
        if std::mem::replace(&mut all, next) == all {
            return all;
        }
    }
}

/// Holds each verdict against the sentences up to a length, and returns the verdicts.
fn checked_lua(grammar: &Grammar, longest: usize) -> Vec<Verdict> {
    let mut options = Options::default();
    options.is_brief = true;
    let report = Report::of(grammar, options, &Cancel::new()).unwrap();
    let sentences = yields(grammar, longest).swap_remove(grammar.start().index());
    for (id, lua) in grammar.rule_ids().zip(&report.lua) {
        match lua {
            Lua::Witnessed {
                sentence,
                boundaries,
            } if sentence.len() <= longest => {
                assert!(
                    sentences[sentence].contains(&(id, boundaries.clone())),
                    "{}\n{grammar}",
                    grammar.rule_text(id)
                );
            }
            Lua::Rivalled { with, without } => {
                assert!(
                    sentences.values().flatten().all(|&(rule, _)| rule != id),
                    "{}\n{grammar}",
                    grammar.rule_text(id)
                );
                assert!(with.leaves().eq(without.leaves()));
            }
            _ => {}
        }
    }
    report.lua.iter().map(Lua::verdict).collect()
}

fn count(verdicts: &[Verdict], wanted: Verdict) -> usize {
    verdicts
        .iter()
        .filter(|&&verdict| verdict == wanted)
        .count()
}

#[test]
fn lua_verdicts_agree_with_definition_2() {
    let [anchored, unanchored] = [true, false].map(|is_anchored| {
        (0..150)
            .flat_map(|seed| checked_lua(&random_grammar(seed, is_anchored), 6))
            .collect::<Vec<_>>()
    });
    let undecided = count(&anchored, Verdict::Undecided);
    println!(
        "{} of {} rules of anchored grammars decided",
        anchored.len() - undecided,
        anchored.len()
    );
    assert!(
        undecided * 100 <= anchored.len()
            && count(&anchored, Verdict::Fails) > 10
            && count(&unanchored, Verdict::Fails) > 10
    );
}

#[test]
fn lua_verdicts_hold_with_empty_and_mixed_rules_and_unary_cycles() {
    let without_copies = |seed| {
        let mut seen = BTreeSet::new();
        crate::support::random_grammar(seed)
            .filtered(|_, rule| seen.insert((rule.lhs, rule.rhs.clone())))
            .trimmed()
    };
    let verdicts: Vec<_> = (0..300)
        .flat_map(|seed| checked_lua(&without_copies(seed), 4))
        .collect();
    assert!(count(&verdicts, Verdict::Holds) > 500 && count(&verdicts, Verdict::Fails) > 20);
}

/// Validity over the contexts of up to six words, which are enough to tell in grammars this small.
struct Distributions<'a> {
    grammar: &'a Grammar,
    sentences: Vec<Vec<TerminalId>>,
    recognizer: grammar_dsl::chart::Recognizer<'a>,
}

impl Distributions<'_> {
    fn word(&self, symbol: Symbol) -> String {
        self.grammar
            .symbol_text(symbol)
            .trim_matches('\'')
            .to_lowercase()
    }

    fn is_valid(&self, lhs: NonterminalId, rhs: &[Symbol]) -> bool {
        let (anchor, filler): (_, Vec<_>) = (
            self.word(lhs.into()),
            rhs.iter().map(|&symbol| self.word(symbol)).collect(),
        );
        let mut sentences = self.sentences.iter().map(|words| {
            words
                .iter()
                .map(|&word| self.word(word.into()))
                .collect::<Vec<_>>()
        });
        let fits = |words: &[String], at: usize| {
            words[at] != anchor
                || self
                    .recognizer
                    .accepts(&[&words[..at], &filler, &words[at + 1..]].concat())
        };
        if lhs == self.grammar.start() {
            self.recognizer.accepts(&filler)
        } else {
            sentences.all(|words| (0..words.len()).all(|at| fits(&words, at)))
        }
    }

    fn is_redundant(&self, lhs: NonterminalId, rhs: &[Symbol]) -> bool {
        let mut parts =
            (0..rhs.len()).flat_map(|start| (start + 1..=rhs.len()).map(move |end| (start, end)));
        parts.any(|(start, end)| {
            self.grammar
                .nonterminals()
                .filter(|&id| id != self.grammar.start())
                .any(|middle| {
                    let outer = [&rhs[..start], &[middle.into()], &rhs[end..]].concat();
                    rhs[start..end] != [middle.into()]
                        && outer != [lhs.into()]
                        && self.is_valid(middle, &rhs[start..end])
                        && self.is_valid(lhs, &outer)
                })
        })
    }
}

#[test]
fn completeness_and_merges_agree_with_definitions_3_and_4() {
    let (mut redundant, mut missing) = (0, 0);
    for grammar in (0..80).map(|seed| random_grammar(seed, true)) {
        let sentences: Vec<_> = yields(&grammar, 7)
            .swap_remove(grammar.start().index())
            .into_keys()
            .collect();
        if !grammar.terminals().all(|word| {
            sentences
                .iter()
                .any(|words| words.len() <= 4 && words.contains(&word))
        }) {
            continue; // Too few of its contexts are this short.
        }
        let (report, slow) = (
            report(&grammar, 2),
            Distributions {
                grammar: &grammar,
                sentences,
                recognizer: grammar_dsl::chart::Recognizer::new(&grammar),
            },
        );
        for (rule, verdict) in grammar.rules().iter().zip(&report.redundancy) {
            assert!(
                verdict
                    .is_redundant()
                    .is_none_or(|is| is == slow.is_redundant(rule.lhs, &rule.rhs)),
                "{rule:?}: {verdict:?}\n{grammar}"
            );
            redundant += usize::from(verdict.is_redundant() == Some(true));
        }
        let inner: Vec<Symbol> = grammar
            .nonterminals()
            .filter(|&id| id != grammar.start())
            .map(Symbol::from)
            .collect();
        let sides = inner.iter().flat_map(|&first| {
            inner
                .iter()
                .map(move |&second| vec![first, second])
                .chain([vec![first]])
        });
        for (lhs, rhs) in
            sides.flat_map(|rhs| grammar.nonterminals().map(move |lhs| (lhs, rhs.clone())))
        {
            let is_absent = rhs != [lhs.into()]
                && !grammar
                    .rules()
                    .iter()
                    .any(|rule| rule.lhs == lhs && *rule.rhs == rhs);
            let expected = is_absent && slow.is_valid(lhs, &rhs) && !slow.is_redundant(lhs, &rhs);
            let actual = report
                .missing
                .iter()
                .any(|rule| rule.lhs == lhs && rule.rhs == rhs);
            assert!(
                actual == expected || (expected && !report.has_all_missing),
                "{lhs:?} -> {rhs:?}: {actual}\n{grammar}"
            );
            missing += usize::from(actual);
        }
        for &surplus in &report.surplus {
            if let Surplus::Equivalent(a, b) = surplus {
                assert!(
                    slow.is_valid(a, &[b.into()]) && slow.is_valid(b, &[a.into()]),
                    "{grammar}"
                );
            }
        }
    }
    assert!(redundant > 5 && missing > 0, "{redundant} {missing}");
}
