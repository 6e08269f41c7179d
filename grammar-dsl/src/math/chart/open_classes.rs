//! Adds the words that a grammar lacks to its open classes.

use std::collections::BTreeSet;

use crate::math::{Grammar, GrammarBuilder, Symbol};

/// The most new words that make one member. Every part of a run becomes a rule, so long runs must be cut short.
const LONGEST_NEW_MEMBER: usize = 8;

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

/// The grammar with a rule for each new member of each class, or `None` if the sentences have no new word.
pub(super) fn with_new_members(
    grammar: &Grammar,
    sentences: &[&[impl AsRef<str>]],
    classes: &[OpenClass],
) -> Option<GrammarBuilder> {
    let runs = runs_of_new_words(grammar, sentences);
    if runs.is_empty() {
        return None;
    }
    let mut builder = GrammarBuilder::from(grammar.clone());
    let mut members: Vec<Vec<Symbol>> = Vec::new();
    for run in runs {
        members.push(
            run.iter()
                .map(|word| builder.terminal(word).into())
                .collect(),
        );
    }
    for class in classes {
        let Some(id) = grammar.find_nonterminal(&class.name) else {
            continue;
        };
        let rules = || grammar.rules_of(id).iter().map(|&rule| grammar.rule(rule));
        let rarest = rules()
            .map(|rule| rule.weight)
            .filter(|&weight| weight > 0.0)
            .fold(1.0, f64::min);
        let takes_runs =
            rules().any(|rule| rule.rhs.len() > 1 && rule.nonterminals().next().is_none());
        for member in members
            .iter()
            .filter(|member| takes_runs || member.len() == 1)
        {
            builder.add_rule(id, member.iter().copied(), class.share.unwrap_or(rarest));
        }
    }
    Some(builder)
}

/// Every stretch of a sentence in which all words are new, down to single words.
fn runs_of_new_words<'a>(
    grammar: &Grammar,
    sentences: &[&'a [impl AsRef<str>]],
) -> BTreeSet<Vec<&'a str>> {
    let mut runs = BTreeSet::new();
    for sentence in sentences {
        for whole_run in sentence.split(|word| grammar.find_terminal(word.as_ref()).is_some()) {
            for length in 1..=LONGEST_NEW_MEMBER {
                runs.extend(
                    whole_run
                        .windows(length)
                        .map(|run| run.iter().map(AsRef::as_ref).collect()),
                );
            }
        }
    }
    runs
}
