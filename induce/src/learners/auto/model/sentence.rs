//! A sentence of the corpus, and the phrases that the user has marked in it.

use std::ops::Range;

use super::derivation::{Node, nodes};
use super::knowledge::Knowledge;
use super::rule::{Nonterminal, RuleId, Symbol};
use super::rulebook::Rulebook;

/// Words that must be one phrase.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bracket {
    pub(crate) span: Range<usize>,
    /// The nonterminal, if the user has named it.
    pub(crate) slot: Option<Nonterminal>,
}

/// What makes two sentences of the corpus the same.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MarkedWords {
    pub(crate) words: Vec<Symbol>,
    pub(crate) brackets: Vec<Bracket>,
}

#[derive(Clone, Debug)]
pub(crate) struct Sentence {
    pub(crate) words: Vec<Symbol>,
    /// They have different spans and do not cross. They are in the order in which they close, inner ones first.
    pub(crate) brackets: Vec<Bracket>,
    /// How many times it occurs.
    pub(crate) count: u32,
    /// What all of those cost if the grammar does not explain them.
    pub(crate) fallback_cost: f64,
}

impl Sentence {
    /// Its fallback cost is 0 so far, since that depends on the other sentences.
    pub(crate) fn new(marked: MarkedWords, count: u32) -> Self {
        Self {
            words: marked.words,
            brackets: marked.brackets,
            count,
            fallback_cost: 0.0,
        }
    }

    /// The position of each of its words in the vocabulary.
    pub(crate) fn word_indices(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        self.words.iter().filter_map(|word| word.word())
    }

    /// Whether the user has marked slots here. It then has no others.
    pub(crate) fn has_slots(&self) -> bool {
        self.brackets.iter().any(|bracket| bracket.slot.is_some())
    }

    /// The node of each bracket, or `None` if the derivation disagrees with the brackets.
    pub(crate) fn bracket_nodes(
        &self,
        derivation: &[RuleId],
        book: &Rulebook,
        knowledge: &Knowledge,
    ) -> Option<Vec<usize>> {
        if self.brackets.is_empty() {
            return Some(Vec::new());
        }
        let nodes = nodes(derivation, book);
        let mut found = Vec::with_capacity(self.brackets.len());
        for bracket in &self.brackets {
            let fits = |node: &Node| {
                node.span == bracket.span && bracket.slot.is_none_or(|slot| slot == node.lhs)
            };
            // Under unary rules several nodes have one span. The last is the lowest.
            found.push(nodes.iter().rposition(fits)?);
        }
        let is_an_unmarked_slot =
            |index: usize| knowledge.role(nodes[index].lhs).is_slot && !found.contains(&index);
        if self.has_slots() && (1..nodes.len()).any(is_an_unmarked_slot) {
            return None;
        }
        Some(found)
    }
}
