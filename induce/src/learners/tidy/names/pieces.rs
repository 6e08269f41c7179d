//! Reads what a nonterminal yields as *pieces*, which can be parts of a name: words, marks, and in a grammar over
//! characters, keywords and categories such as `digit`.

use grammar_dsl::{
    Grammar, Node, NonterminalId, RuleId, Sampler, Symbol, TerminalId, Tree, random,
};
use indexmap::IndexMap;

use super::spelling::{category_of, is_spellable, spelled};
use crate::learners::tidy::rules_of;

/// So many samples show which yields are common. A larger tree than this is given up.
const DRAWS: usize = 200;
const NODE_LIMIT: usize = 1000;
/// A longer member of a word list is known by its first so many words.
const WORDS_OF_A_MEMBER: usize = 3;

/// Yields, each as its pieces, with their probabilities.
pub(super) type Distribution = IndexMap<Vec<String>, f64>;

/// The characters that are whole alternatives of a nonterminal, if most of its single words are characters.
pub(super) fn characters_of(grammar: &Grammar, id: NonterminalId) -> Vec<char> {
    let words: Vec<TerminalId> = grammar
        .rules_of(id)
        .iter()
        .filter_map(|&rule| only_word(grammar, rule))
        .collect();
    let characters: Vec<char> = words
        .iter()
        .filter_map(|&word| only_character(grammar, word))
        .collect();
    if 2 * characters.len() > words.len() {
        characters
    } else {
        Vec::new()
    }
}

fn only_word(grammar: &Grammar, rule: RuleId) -> Option<TerminalId> {
    match *grammar.rule(rule).rhs {
        [Symbol::Terminal(word)] => Some(word),
        _ => None,
    }
}

fn only_character(grammar: &Grammar, word: TerminalId) -> Option<char> {
    grammar.word(word).parse().ok()
}

/// A word of a yield, with the category of the class that it came from.
struct Leaf {
    word: TerminalId,
    category: Option<&'static str>,
}

pub(super) struct Reader<'a> {
    grammar: &'a Grammar,
    sampler: Sampler<'a>,
    /// For each nonterminal, what its characters have in common, if it is a large class of them.
    pub(super) categories: Vec<Option<&'static str>>,
    /// Whether every word of the grammar is one character.
    is_in_characters: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        let category = |id: NonterminalId| category_of(&characters_of(grammar, id));
        Self {
            grammar,
            sampler: Sampler::new(grammar).with_node_limit(NODE_LIMIT),
            categories: grammar.nonterminals().map(category).collect(),
            is_in_characters: grammar
                .terminals()
                .all(|word| only_character(grammar, word).is_some()),
        }
    }

    /// The members of a word list, each as one piece, so that `new york` is not taken apart.
    pub(super) fn members(&self, id: NonterminalId) -> Distribution {
        let mut members = Distribution::new();
        for rule in rules_of(self.grammar, id) {
            let leaves: Vec<Leaf> = rule
                .terminals()
                .map(|word| Leaf {
                    word,
                    category: None,
                })
                .collect();
            let mut pieces = self.pieces(&leaves);
            if pieces.len() > 1 {
                pieces.truncate(WORDS_OF_A_MEMBER);
                pieces = vec![pieces.join("_")];
            }
            *members.entry(pieces).or_default() += rule.weight;
        }
        members
    }

    /// The yields of some samples. The seed is fixed, so that the names depend only on the grammar.
    pub(super) fn drawn(&self, id: NonterminalId) -> Distribution {
        let mut rng = random::seeded(0);
        let mut drawn = Distribution::new();
        for _ in 0..DRAWS {
            if let Ok(tree) = self.sampler.tree(id, &mut rng) {
                let pieces = self.pieces(&self.leaves(&tree));
                *drawn.entry(pieces).or_default() += 1.0 / DRAWS as f64;
            }
        }
        drawn
    }

    fn leaves(&self, tree: &Tree) -> Vec<Leaf> {
        let mut leaves = Vec::new();
        // In pre-order, the word of a one-word rule comes right after that rule.
        let mut category = None;
        for &node in tree.nodes() {
            match node {
                Node::Rule(rule) => {
                    let lhs = self.grammar.rule(rule).lhs;
                    category = only_word(self.grammar, rule).and(self.categories[lhs.index()]);
                }
                Node::Leaf(Symbol::Terminal(word)) => leaves.push(Leaf {
                    word,
                    category: category.take(),
                }),
                _ => {}
            }
        }
        leaves
    }

    /// Letters in a row become a keyword, and members of one category in a row become its plural.
    fn pieces(&self, leaves: &[Leaf]) -> Vec<String> {
        let is_letter = |leaf: &Leaf| {
            self.is_in_characters && self.grammar.word(leaf.word).chars().all(is_spellable)
        };
        let belong_together = |a: &Leaf, b: &Leaf| {
            a.category == b.category && (a.category.is_some() || (is_letter(a) && is_letter(b)))
        };
        let piece = |run: &[Leaf]| match run[0].category {
            Some(category) if run.len() > 1 => format!("{category}s"),
            Some(category) => category.to_owned(),
            None => {
                let text: String = run
                    .iter()
                    .map(|leaf| self.grammar.word(leaf.word))
                    .collect();
                spelled(&text)
            }
        };
        leaves.chunk_by(belong_together).map(piece).collect()
    }
}
