//! What each nonterminal yields, in pieces that can be parts of a name: words, marks, and in a grammar over
//! characters, keywords and categories.

use std::collections::BTreeSet;

use grammar_dsl::{Grammar, Node, NonterminalId, RuleId, Sampler, Symbol, TerminalId, random};
use indexmap::IndexMap;

use super::spelling::{category_of, is_spellable, spelled};
use crate::learners::tidy::is_word_list;

const DRAWS: usize = 200;
const NODE_LIMIT: usize = 1000;
const WORDS_OF_A_MEMBER: usize = 3;

/// A nonterminal's common yields.
#[derive(Default)]
pub(super) struct Yields {
    /// Each yield with its probability, the likeliest first.
    pub(super) all: IndexMap<Vec<String>, f64>,
    /// For each piece, the probability that a yield has it.
    pub(super) presence: IndexMap<String, f64>,
    /// The first and last of its characters, like `1-9`, if they are known by their category.
    pub(super) range: Option<String>,
}

impl Yields {
    pub(super) fn presence_of(&self, piece: &str) -> f64 {
        self.presence.get(piece).copied().unwrap_or(0.0)
    }

    /// The likeliest yield that is not empty.
    pub(super) fn typical(&self) -> &[String] {
        self.all
            .keys()
            .find(|pieces| !pieces.is_empty())
            .map_or(&[], Vec::as_slice)
    }

    pub(super) fn can_be_empty(&self) -> bool {
        self.all.keys().any(Vec::is_empty)
    }
}

/// The yields of every nonterminal.
pub(super) fn yields_of(grammar: &Grammar) -> Vec<Yields> {
    let characters: Vec<Vec<char>> = grammar
        .nonterminals()
        .map(|id| characters_of(grammar, id))
        .collect();
    let reader = Reader {
        grammar,
        sampler: Sampler::new(grammar).with_node_limit(NODE_LIMIT),
        categories: characters
            .iter()
            .map(|characters| category_of(characters))
            .collect(),
        is_in_characters: grammar
            .terminals()
            .all(|word| only_character(grammar, word).is_some()),
    };
    let categories: BTreeSet<&str> = reader.categories.iter().flatten().copied().collect();
    let yields = |id: NonterminalId| {
        let has_category = reader.categories[id.index()].is_some();
        let mut all = if is_word_list(grammar, id) && !has_category {
            reader.members(id)
        } else {
            reader.drawn(id)
        };
        all.sort_by(|a, share_a, b, share_b| {
            share_b.total_cmp(share_a).then(a.len().cmp(&b.len()))
        });
        let mut presence: IndexMap<String, f64> = IndexMap::new();
        for (pieces, share) in &all {
            for (position, piece) in pieces.iter().enumerate() {
                if !pieces[..position].contains(piece) {
                    *presence.entry(piece.clone()).or_default() += share;
                }
            }
        }
        // What yields one digit or several is known by `digits` alone.
        for category in &categories {
            if let Some(plural) = presence.get_index_of(&format!("{category}s"))
                && let Some(&singular) = presence.get(*category)
            {
                presence[plural] = f64::min(presence[plural] + singular, 1.0);
                presence.shift_remove(*category);
            }
        }
        let range = range_of(&characters[id.index()]).filter(|_| has_category);
        Yields {
            all,
            presence,
            range,
        }
    };
    grammar.nonterminals().map(yields).collect()
}

/// The characters that are whole alternatives of a nonterminal, if most of its single words are characters.
fn characters_of(grammar: &Grammar, id: NonterminalId) -> Vec<char> {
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

fn range_of(characters: &[char]) -> Option<String> {
    let spellable = characters
        .iter()
        .filter(|&&character| is_spellable(character));
    Some(format!("{}-{}", spellable.clone().min()?, spellable.max()?))
}

/// A word of a yield, with the category of the class that it came from.
struct Leaf {
    word: TerminalId,
    category: Option<&'static str>,
}

struct Reader<'a> {
    grammar: &'a Grammar,
    sampler: Sampler<'a>,
    categories: Vec<Option<&'static str>>,
    is_in_characters: bool,
}

impl Reader<'_> {
    /// The members of a word list, each as one piece, so that `new york` is not taken apart.
    fn members(&self, id: NonterminalId) -> IndexMap<Vec<String>, f64> {
        let mut members = IndexMap::new();
        for rule in self
            .grammar
            .rules_of(id)
            .iter()
            .map(|&rule| self.grammar.rule(rule))
        {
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

    fn drawn(&self, id: NonterminalId) -> IndexMap<Vec<String>, f64> {
        let mut rng = random::seeded(0);
        let mut drawn = IndexMap::new();
        for _ in 0..DRAWS {
            let Ok(tree) = self.sampler.tree(id, &mut rng) else {
                continue;
            };
            let mut leaves = Vec::new();
            // In preorder, the word of a one-word rule comes right after that rule.
            let mut category = None;
            for &node in tree.nodes() {
                match node {
                    Node::Rule(rule) => {
                        let lhs = self.grammar.rule(rule).lhs;
                        category = only_word(self.grammar, rule).and(self.categories[lhs.index()]);
                    }
                    Node::Leaf(symbol) => {
                        leaves.extend(symbol.terminal().map(|word| Leaf {
                            word,
                            category: category.take(),
                        }));
                    }
                    _ => {}
                }
            }
            *drawn.entry(self.pieces(&leaves)).or_default() += 1.0 / DRAWS as f64;
        }
        drawn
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
            None => spelled(
                &run.iter()
                    .map(|leaf| self.grammar.word(leaf.word))
                    .collect::<String>(),
            ),
        };
        leaves.chunk_by(belong_together).map(piece).collect()
    }
}
