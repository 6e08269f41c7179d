//! Signs that a text was read wrongly. A reading that was only detected is not used if it has one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Doubt, Draft, DraftRule};
use super::number::is_number;
use super::weights::Weights;
use crate::language::Term;
use crate::language::wording::excerpt;
use crate::math::{GrammarBuilder, Structure, Symbol};

/// In fewer rules than this, a pattern in a column may be chance.
const RULES_FOR_A_COLUMN: usize = 4;

/// The first sign, of those that the reader met and those that the whole result shows.
pub(crate) fn first_doubt(draft: &Draft, start: &str, weights: &Weights) -> Option<Doubt> {
    let met = draft.doubt.clone();
    met.or_else(|| empty_language(draft, start, weights))
}

/// Whether so many rules are nearly all of enough rules to tell: nine in ten.
fn is_column(count: usize, rules: &[DraftRule]) -> bool {
    count >= RULES_FOR_A_COLUMN && 10 * count >= 9 * rules.len()
}

/// Whole numbers that rise from each rule to the next, with few gaps, are the numbers of the rules.
pub(crate) fn rising_weights(rules: &[DraftRule]) -> Option<Doubt> {
    let number = |rule: &DraftRule| rule.weight.as_deref()?.parse::<usize>().ok();
    let numbers: Vec<usize> = rules.iter().map(number).collect::<Option<_>>()?;
    let rises = numbers.is_sorted_by(|earlier, later| earlier < later);
    let has_few_gaps = || numbers[numbers.len() - 1] - numbers[0] < 2 * numbers.len();
    (numbers.len() > RULES_FOR_A_COLUMN && rises && has_few_gaps()).then(|| Doubt {
        line: rules[0].line,
        sign: "the weights rise from each rule to the next".to_owned(),
        likely: "they are probably the numbers of the rules",
    })
}

/// A second number beside each weight, such as a count beside a probability.
pub(crate) fn column_of_numbers(rules: &[DraftRule]) -> Option<Doubt> {
    let is_number_word =
        |term: Option<&Term>| matches!(term, Some(Term::Word(word)) if is_number(word));
    for end in [<[Term]>::last, <[Term]>::first] {
        let has_number = |rule: &&DraftRule| {
            rule.weight.is_some() && rule.rhs.len() > 1 && is_number_word(end(&rule.rhs))
        };
        let found: Vec<&DraftRule> = rules.iter().filter(has_number).collect();
        // A grammar of digits has such words, and so has a list of numbers under one name.
        let is_digit =
            |rule: &&DraftRule| matches!(end(&rule.rhs), Some(Term::Word(word)) if word.len() == 1);
        let is_one_class = found.iter().all(|rule| rule.lhs == rules[0].lhs);
        if is_column(found.len(), rules) && !found.iter().all(is_digit) && !is_one_class {
            return Some(Doubt {
                line: found[0].line,
                sign: "nearly every rule has a second number, which would be a word".to_owned(),
                likely: "the file probably has a column besides the rules and their weights",
            });
        }
    }
    None
}

/// A word that begins or ends nearly every row of a table.
pub(crate) fn constant_column(rules: &[DraftRule]) -> Option<Doubt> {
    for end in [<[Term]>::last, <[Term]>::first] {
        let mut lines: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for rule in rules.iter().filter(|rule| rule.rhs.len() > 1) {
            if let Some(Term::Word(word)) = end(&rule.rhs) {
                lines.entry(word).or_default().push(rule.line);
            }
        }
        if let Some((word, lines)) = lines
            .into_iter()
            .find(|(_, lines)| is_column(lines.len(), rules))
        {
            return Some(Doubt {
                line: lines[0],
                sign: format!("`{}` would be a word of nearly every rule", excerpt(word)),
                likely: "the table probably has a column besides the rules and their weights",
            });
        }
    }
    None
}

/// Names without rules count as words here, since those get their own error.
fn empty_language(draft: &Draft, start: &str, weights: &Weights) -> Option<Doubt> {
    let defined: FxHashSet<&str> = draft.rules.iter().map(|rule| rule.lhs.as_str()).collect();
    let mut builder = GrammarBuilder::new();
    for (rule, weight) in draft.rules.iter().zip(&weights.values) {
        let lhs = builder.nonterminal(&rule.lhs);
        let mut rhs: Vec<Symbol> = Vec::new();
        for term in &rule.rhs {
            if let Term::Name(name) = term
                && defined.contains(name.as_str())
            {
                rhs.push(builder.nonterminal(name).into());
            }
        }
        builder.add_rule(lhs, rhs, weight.unwrap_or(1.0));
    }
    let start_id = builder.nonterminal(start);
    if Structure::of_positive_rules(&builder.build(start_id)).is_productive(start_id) {
        return None;
    }
    Some(Doubt {
        line: draft.rules.iter().find(|rule| rule.lhs == start)?.line,
        sign: format!(
            "the start symbol {} would derive no sentence",
            excerpt(start)
        ),
        likely: "the file may be in another notation, have another start symbol, or lack some rules",
    })
}
