//! The evidence in words, for the report and the diagnostics alike.

use unicode_width::UnicodeWidthStr;

use crate::language::wording::listed;
use crate::math::clark::{Anchors, Candidate, Irregularity, Lua, Redundancy, Surplus};
use crate::math::{Grammar, Node, NonterminalId, Symbol, Tree};

impl Irregularity {
    /// What is wrong with the rule, to follow its text.
    pub fn describe(self, rank: usize) -> String {
        match self {
            Self::Empty => "is empty".to_owned(),
            Self::WordInLongRule => "has a word among other symbols".to_owned(),
            Self::LexicalStart => "rewrites the start symbol to a word".to_owned(),
            Self::UsesStart => "has the start symbol on its right".to_owned(),
            Self::TooLong => format!("is longer than rank {rank}"),
        }
    }
}

impl Anchors {
    /// Why a nonterminal has no anchor.
    pub fn describe_lack(&self, grammar: &Grammar, id: NonterminalId) -> String {
        let shared = self.shared_words(grammar, id);
        let reasons = shared.iter().map(|&(word, other)| {
            format!(
                "{} is also in {}",
                grammar.symbol_text(word),
                grammar.rule_text(other)
            )
        });
        let reason = if shared.is_empty() {
            "none of its alternatives is a single word".to_owned()
        } else {
            listed(reasons)
        };
        format!("{} has no anchor: {reason}", grammar.symbol_text(id))
    }
}

impl Candidate {
    /// The rule as source text.
    pub fn text(&self, grammar: &Grammar) -> String {
        format!(
            "{} -> {}",
            grammar.symbol_text(self.lhs),
            grammar.symbols_text(&self.rhs)
        )
    }
}

impl Lua {
    /// The two competing derivations, side by side if they fit.
    pub fn drawn_rivals(&self, grammar: &Grammar) -> Option<String> {
        const WIDEST: usize = 100;
        let Self::Rivalled { with, without } = self else {
            return None;
        };
        let left = with.drawn(grammar);
        let right = without.drawn(grammar);
        let width = |drawing: &str| {
            drawing
                .lines()
                .map(UnicodeWidthStr::width)
                .max()
                .unwrap_or(0)
        };
        let column = width(&left) + 6;
        if column + width(&right) > WIDEST {
            return Some(format!("{left}\n\n{right}"));
        }
        let mut lefts = left.lines();
        let mut rights = right.lines();
        let rows = (0..left.lines().count().max(right.lines().count())).map(|_| {
            let left = lefts.next().unwrap_or("");
            let right = rights.next().unwrap_or("");
            format!("{left}{}{right}", " ".repeat(column - left.width()))
                .trim_end()
                .to_owned()
        });
        Some(rows.collect::<Vec<String>>().join("\n"))
    }
}

impl Redundancy {
    /// The outer and the inner rule that compose a redundant one. `A -> A` has none.
    pub fn parts(&self, grammar: &Grammar) -> Option<[Candidate; 2]> {
        match self {
            Self::Composed(outer, inner) => Some([outer.clone(), inner.clone()]),
            Self::Derived(tree) => split_off_last_rule(tree, grammar),
            Self::Needed | Self::Undecided => None,
        }
    }

    /// Why the rule is redundant, if it is.
    pub fn describe(&self, grammar: &Grammar) -> Option<String> {
        self.is_redundant().filter(|&is| is)?;
        Some(match self.parts(grammar) {
            Some([outer, inner]) => {
                format!(
                    "it is composed of the valid rules {} and {}",
                    outer.text(grammar),
                    inner.text(grammar)
                )
            }
            None => "it rewrites a nonterminal to itself".to_owned(),
        })
    }
}

/// The last rule in pre-order has only leaves under it. The rest of the tree is a valid rule too.
fn split_off_last_rule(tree: &Tree, grammar: &Grammar) -> Option<[Candidate; 2]> {
    let at = tree
        .nodes()
        .iter()
        .rposition(|node| matches!(node, Node::Rule(_)))?;
    let root = grammar.rule(tree.rules().next()?);
    let inner = grammar.rule(tree.rules().last()?);
    let before = tree.nodes()[..at]
        .iter()
        .filter(|node| matches!(node, Node::Leaf(_)))
        .count();
    let mut rhs: Vec<Symbol> = tree.leaves().collect();
    rhs.splice(before..before + inner.rhs.len(), [inner.lhs.into()]);
    Some([
        Candidate { lhs: root.lhs, rhs },
        Candidate {
            lhs: inner.lhs,
            rhs: inner.rhs.to_vec(),
        },
    ])
}

impl Surplus {
    /// What can go, and why.
    pub fn describe(self, grammar: &Grammar) -> String {
        let name = |id: NonterminalId| grammar.symbol_text(id);
        match self {
            Self::Equivalent(first, second) => {
                format!(
                    "{} and {} have the same contexts, and can merge",
                    name(first),
                    name(second)
                )
            }
            Self::OnlyUnderUnaryRules(id) => {
                format!(
                    "{} can go: only unary rules use it, and they can take its rules",
                    name(id)
                )
            }
            Self::Useless(id) => format!("{} can go: no sentence uses it", name(id)),
        }
    }
}
