//! A sentence of the corpus, and the phrases that the user has marked in it.

use std::ops::Range;

use super::derivation::nodes;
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

#[derive(Clone, Debug)]
pub(crate) struct Sentence {
    pub(crate) words: Vec<Symbol>,
    /// They have different spans and do not cross. They are in the order in which they close, inner ones first.
    pub(crate) brackets: Vec<Bracket>,
    /// How many times it occurs.
    pub(crate) count: u32,
    /// What all of those cost if the grammar does not explain them.
    pub(crate) escape_cost: f64,
}

impl Sentence {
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
        let node_of = |bracket: &Bracket| {
            nodes.iter().rposition(|node| {
                node.span == bracket.span
                    && bracket.slot.is_none_or(|slot| slot == book[node.rule].lhs)
            })
        };
        let found: Vec<usize> = self.brackets.iter().map(node_of).collect::<Option<_>>()?;
        let is_stray = |index: usize| {
            knowledge.role(book[derivation[index]].lhs).is_slot && !found.contains(&index)
        };
        if self.has_slots() && (1..derivation.len()).any(is_stray) {
            return None;
        }
        Some(found)
    }
}
