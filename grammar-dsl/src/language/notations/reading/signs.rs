//! Signs in a whole file that several notations go by.

use rustc_hash::FxHashSet;

use super::scan::{at_arrow, unquoted};
use super::source::SourceLine;

/// Whether rows of a left side and its symbols are rules, and not sentences: most left sides are
/// used.
pub(crate) fn hangs_together<Text: AsRef<str>>(rows: &[Vec<Text>]) -> bool {
    let mut heads: FxHashSet<&str> = FxHashSet::default();
    let mut symbols: FxHashSet<&str> = FxHashSet::default();
    for (head, rest) in rows.iter().filter_map(|row| row.split_first()) {
        heads.insert(head.as_ref());
        symbols.extend(rest.iter().map(AsRef::as_ref));
    }
    let used = heads.intersection(&symbols).count();
    let is_named = heads.iter().any(|head| head.contains(char::is_alphabetic));
    let has_start = heads.contains("ROOT") || (heads.len() == 1 && heads.contains("S"));
    is_named && (2 * used >= heads.len() || has_start)
}

/// Whether at least half of the words are in quotes.
pub(crate) fn are_mostly_quoted<'a>(words: impl Iterator<Item = &'a str>) -> bool {
    let vote = |word: &str| if unquoted(word).is_some() { 1 } else { -1 };
    words.map(vote).sum::<i64>() >= 0
}

/// The number and the rest of `3. S -> A`, `(3) S -> A` or `3 S -> A`.
pub(crate) fn label(text: &str) -> Option<(usize, &str)> {
    let (first, rest) = text.split_once(char::is_whitespace)?;
    let digits = first
        .trim_start_matches(['(', '[', 'R', 'r'])
        .trim_end_matches([')', ']', '.', ':']);
    let number = digits.parse().ok()?;
    let rule = rest.trim_start();
    let has_name = !at_arrow(rule)?.head.is_empty();
    has_name.then_some((number, rule))
}

/// Whether the rules are numbered in order, from 0 or 1. Two bare numbers may as well be counts.
pub(crate) fn is_numbered(code: &[SourceLine<'_>]) -> bool {
    let mut rules = code
        .iter()
        .map(|line| line.text)
        .filter(|text| at_arrow(text).is_some());
    let Some(first_rule) = rules.next() else {
        return false;
    };
    let Some((first @ (0 | 1), _)) = label(first_rule) else {
        return false;
    };
    let mut count = 1;
    for rule in rules {
        if label(rule).is_none_or(|(number, _)| number != first + count) {
            return false;
        }
        count += 1;
    }
    let first_label = first_rule.split_whitespace().next().unwrap_or_default();
    count >= 3 || (count == 2 && first_label.ends_with(['.', ')']))
}
