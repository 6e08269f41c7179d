//! Adds the words that a grammar lacks to its open classes, which are declared or guessed.

use std::collections::BTreeSet;

use crate::math::{Grammar, GrammarBuilder, NonterminalId, Rule, Structure, Symbol, Tokens};

/// The most new words that make one member. Every part of a run becomes a rule, so long runs must
/// be cut short. The value is a guess at the longest name.
const LONGEST_NEW_MEMBER: usize = 8;

/// Where no class is declared, a nonterminal of this many words is taken to be open. This is a rule
/// of thumb: closed classes, such as articles, tend to have fewer.
const WORDS_IN_AN_OPEN_CLASS: usize = 5;

/// A nonterminal that takes words which the grammar does not have.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OpenClass {
    /// The nonterminal's name.
    pub name: String,
    /// The weight of a new member. Without one, it is as rare as the rarest alternative.
    pub share: Option<f64>,
}

impl OpenClass {
    /// The class of this name.
    pub fn new(name: impl Into<String>, share: Option<f64>) -> Self {
        Self {
            name: name.into(),
            share,
        }
    }
}

/// A nonterminal that looks like an open class.
pub(super) struct GuessedClass {
    id: NonterminalId,
    /// How many of its rules are a single word.
    size: usize,
    /// The least weight of those rules.
    rarest: f64,
}

/// The nonterminals of [`WORDS_IN_AN_OPEN_CLASS`] words or more, or else those with the most.
pub(super) fn guess_classes(grammar: &Grammar) -> Vec<GuessedClass> {
    let structure = Structure::of_positive_rules(grammar);
    let without_words = |id| GuessedClass {
        id,
        size: 0,
        rarest: 1.0,
    };
    let mut classes: Vec<GuessedClass> = grammar.nonterminals().map(without_words).collect();
    for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
        if !structure.is_useful(id) || !matches!(*rule.rhs, [Symbol::Terminal(_)]) {
            continue;
        }
        let class = &mut classes[rule.lhs.index()];
        class.size += 1;
        class.rarest = class.rarest.min(rule.weight);
    }
    let largest = classes.iter().map(|class| class.size).max().unwrap_or(0);
    let least_size = largest.clamp(1, WORDS_IN_AN_OPEN_CLASS);
    classes.retain(|class| class.size >= least_size);
    classes
}

/// Those of the words that are new, each once.
pub(super) fn new_words(
    words: impl IntoIterator<Item = impl AsRef<str>>,
    is_new: impl Fn(&str) -> bool,
) -> BTreeSet<String> {
    let mut new_words = BTreeSet::new();
    for word in words {
        if is_new(word.as_ref()) {
            new_words.insert(word.as_ref().to_owned());
        }
    }
    new_words
}

/// The grammar with these new words. Each joins each of the classes, as rare as its rarest word.
pub(super) fn with_new_words(
    grammar: &Grammar,
    words: &BTreeSet<String>,
    classes: &[GuessedClass],
) -> Grammar {
    let mut builder = GrammarBuilder::from(grammar.clone());
    for word in words {
        let word = builder.terminal(word);
        for class in classes {
            builder.add_rule(class.id, [word.into()], class.rarest);
        }
    }
    builder.build(grammar.start())
}

/// The grammar with a rule for each of these runs of new words, in each class that takes it.
pub(super) fn with_new_members(
    grammar: &Grammar,
    runs: &BTreeSet<Vec<&str>>,
    classes: &[OpenClass],
) -> Grammar {
    let mut builder = GrammarBuilder::from(grammar.clone());
    let mut members: Vec<Vec<Symbol>> = Vec::new();
    for run in runs {
        let member = run.iter().map(|word| builder.terminal(word).into());
        members.push(member.collect());
    }
    for class in classes {
        let Some(id) = grammar.find_nonterminal(&class.name) else {
            continue;
        };
        let weight = class.share.unwrap_or_else(|| rarest_weight(grammar, id));
        let takes_runs = alternatives(grammar, id).any(|rule| is_several_words(grammar, rule));
        for member in &members {
            if takes_runs || member.len() == 1 {
                builder.add_rule(id, member.iter().copied(), weight);
            }
        }
    }
    builder.build(grammar.start())
}

fn alternatives(grammar: &Grammar, lhs: NonterminalId) -> impl Iterator<Item = &Rule> {
    grammar.rules_of(lhs).iter().map(|&id| grammar.rule(id))
}

/// The least weight above 0 among the nonterminal's rules, and at most 1.
fn rarest_weight(grammar: &Grammar, lhs: NonterminalId) -> f64 {
    alternatives(grammar, lhs)
        .map(|rule| rule.weight)
        .filter(|&weight| weight > 0.0)
        .fold(1.0, f64::min)
}

fn is_several_words(grammar: &Grammar, rule: &Rule) -> bool {
    let words = rule.terminals().map(|id| grammar.word(id));
    words.flat_map(Tokens::split).count() > 1 && rule.nonterminals().next().is_none()
}

/// Every stretch of a sentence in which all words are new, down to single words.
pub(super) fn runs_of_new_words<'a>(
    sentences: &[&'a [impl AsRef<str>]],
    is_known: impl Fn(&str) -> bool,
) -> BTreeSet<Vec<&'a str>> {
    let mut runs = BTreeSet::new();
    for sentence in sentences {
        for whole_run in sentence.split(|word| is_known(word.as_ref())) {
            for length in 1..=LONGEST_NEW_MEMBER {
                for run in whole_run.windows(length) {
                    runs.insert(run.iter().map(AsRef::as_ref).collect());
                }
            }
        }
    }
    runs
}
