//! Why a sentence has no parse: how far one got, and what could have come next.

use super::binary::{Binary, Item};
use super::inside::Chart;
use super::semiring::Log;
use crate::math::{Grammar, TerminalId};

/// Why a sentence has no result. Positions count words from 0; the message counts from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseFailure {
    /// No rule has this word.
    UnknownWord {
        /// Where it stands.
        position: usize,
        /// The word.
        word: String,
    },
    /// The words are known, but no sentence begins as this one does, or none ends there.
    NoParse {
        /// How many words are the beginning of some sentence.
        viable: usize,
        /// The word after those, if there is one.
        found: Option<String>,
        /// The words that could have stood there.
        expected: Vec<String>,
    },
    /// The sentence has more words than this limit.
    TooLong(usize),
    /// Its best tree has millions of nodes.
    TreeTooLarge,
    /// Members of an ensemble derive it, but with no more than half of the weight.
    Outvoted,
}

/// Follows the predictions of a top-down parser through the chart, until a word is not among them.
/// Only the first `own_words` terminals are suggested.
pub(super) fn no_parse(
    grammar: &Grammar,
    binary: &Binary,
    chart: &Chart<'_, Log<true>>,
    words: &[TerminalId],
    own_words: usize,
) -> ParseFailure {
    let mut wanted: Vec<Vec<bool>> = vec![with_left_corners(
        grammar,
        binary,
        vec![grammar.start().index()],
    )];
    loop {
        let (position, here) = (wanted.len() - 1, &wanted[wanted.len() - 1]);
        let can_follow = |word: &TerminalId| {
            binary.word_items.get(word).is_some_and(|&item| here[item])
                || binary.lexical[word.index()]
                    .iter()
                    .any(|&id| here[grammar.rule(id).lhs.index()])
        };
        if !words.get(position).is_some_and(can_follow) {
            let text = |word: TerminalId| grammar.word(word).to_owned();
            let expected = grammar
                .terminals()
                .take(own_words)
                .filter(can_follow)
                .map(text)
                .collect();
            return ParseFailure::NoParse {
                viable: position,
                found: words.get(position).copied().map(text),
                expected,
            };
        }
        let mut next: Vec<Item> = Vec::new();
        for (start, wanted_there) in wanted.iter().enumerate() {
            let pairs = chart
                .cell(start, position + 1)
                .items
                .iter()
                .flat_map(|&(item, _)| &binary.pairs[binary.pairs_from[item].clone()]);
            let joins = pairs.flat_map(|pair| &binary.joins[pair.joins.clone()]);
            next.extend(
                joins
                    .filter(|join| wanted_there[join.parent])
                    .map(|join| join.right),
            );
        }
        wanted.push(with_left_corners(grammar, binary, next));
    }
}

/// The items, and all that can stand first in them.
fn with_left_corners(grammar: &Grammar, binary: &Binary, mut pending: Vec<Item>) -> Vec<bool> {
    let mut wanted = vec![false; binary.items];
    while let Some(item) = pending.pop() {
        if !std::mem::replace(&mut wanted[item], true) {
            for join in binary.joins_to[item]
                .iter()
                .map(|&index| binary.joins[index])
            {
                pending.extend(
                    std::iter::once(join.left)
                        .chain(binary.nullable[join.left].then_some(join.right)),
                );
            }
            let unary = binary
                .short_rules
                .get(item)
                .into_iter()
                .flatten()
                .flat_map(|&id| grammar.rule(id).nonterminals());
            pending.extend(unary.map(|child| child.index()));
        }
    }
    wanted
}
