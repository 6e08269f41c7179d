//! The exact distribution of a grammar's trees, given bounds on length and a prefix.
//!
//! The conditions are an automaton that counts words. Its product with the grammar (Bar-Hillel's
//! construction), renormalised, is a grammar like any other.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::math::expectation::inside_weights;
use crate::math::transform::{MAX_RULES, binarized};
use crate::math::{
    Grammar, GrammarBuilder, Node, NonterminalId, RuleId, Structure, Symbol, TerminalId, Tree,
};

/// What a sentence must be like. The default asks nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conditions {
    /// The fewest words.
    pub min_length: usize,
    /// The most words.
    pub max_length: Option<usize>,
    /// The first words.
    pub prefix: Vec<TerminalId>,
}

/// Why there is nothing to draw from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConditionError {
    /// The conditions have probability 0, or less than a floating-point number holds.
    #[error("no sentence meets these conditions")]
    NoSentence,
    /// The product grows with the square of the length.
    #[error(
        "these conditions take more than the limit of {MAX_RULES} rules; ask for shorter sentences"
    )]
    TooLarge,
}

/// A grammar whose trees are those of another that meet some [`Conditions`], in the same proportions.
#[derive(Clone, Debug)]
pub struct Conditioned {
    grammar: Grammar,
    /// The original of each rule; `None` for those that only serve the construction.
    originals: Vec<Option<RuleId>>,
}

/// A nonterminal between two states. A state is the number of words so far.
type Stretch = (NonterminalId, usize, usize);

struct Product<'a> {
    prefix: &'a [TerminalId],
    last: usize,
    /// The last state stands for that many words or more.
    is_open: bool,
    stretches: IndexMap<Stretch, NonterminalId, FxBuildHasher>,
    builder: GrammarBuilder,
}

impl Product<'_> {
    /// Past the prefix, and short of an open end, only the length matters.
    fn symbol(&mut self, (id, from, to): Stretch) -> NonterminalId {
        let shift = if self.is_open && to == self.last {
            0
        } else {
            from.saturating_sub(self.prefix.len())
        };
        let number = self.stretches.len();
        *self
            .stretches
            .entry((id, from - shift, to - shift))
            .or_insert_with(|| self.builder.fresh_nonterminal(&format!("#{number}")))
    }

    fn may_be_words(&self, from: usize, to: usize) -> bool {
        from < to || (self.is_open && from == self.last)
    }

    fn reads(&self, word: TerminalId, from: usize, to: usize) -> bool {
        self.may_be_words(from, to)
            && to <= from + 1
            && self.prefix.get(from).is_none_or(|&wanted| wanted == word)
    }
}

impl Conditioned {
    /// Conditions the trees of the start symbol, with each nonterminal's weights in proportion.
    pub fn new(original: &Grammar, conditions: &Conditions) -> Result<Self, ConditionError> {
        let binary = binarized(&original.normalized());
        let (structure, shortest) = (
            Structure::of_positive_rules(&binary),
            conditions.min_length.max(conditions.prefix.len()),
        );
        let (last, is_open) = (
            conditions.max_length.unwrap_or(shortest),
            conditions.max_length.is_none(),
        );
        if last.saturating_mul(last) > MAX_RULES {
            return Err(ConditionError::TooLarge);
        }
        let builder = GrammarBuilder::with_symbols_of(original);
        let mut product = Product {
            prefix: &conditions.prefix,
            last,
            is_open,
            stretches: IndexMap::default(),
            builder,
        };
        let (top, mut originals) = (product.builder.fresh_nonterminal("#top"), Vec::new());
        for length in shortest..=last {
            let whole = product.symbol((binary.start(), 0, length));
            product.builder.add_rule(top, [whole.into()], 1.0);
            originals.push(None);
        }
        let mut next = 0;
        while let Some((&(id, from, to), &lhs)) = product.stretches.get_index(next) {
            next += 1;
            for &rule in binary
                .rules_of(id)
                .iter()
                .filter(|&&rule| structure.is_useful(rule))
            {
                let is_possible = |&(id, from, to): &Stretch| {
                    product.may_be_words(from, to) || structure.is_nullable(id)
                };
                let ways: Vec<Vec<Stretch>> = match *binary.rule(rule).rhs {
                    [Symbol::Nonterminal(left), Symbol::Nonterminal(right)] => (from..=to)
                        .map(|split| vec![(left, from, split), (right, split, to)])
                        .filter(|both| both.iter().all(is_possible))
                        .collect(),
                    [Symbol::Nonterminal(only)] => vec![vec![(only, from, to)]],
                    [Symbol::Terminal(word)] if product.reads(word, from, to) => vec![Vec::new()],
                    [] if from == to => vec![Vec::new()],
                    _ => Vec::new(),
                };
                for way in ways {
                    let children = way
                        .into_iter()
                        .map(|stretch| Symbol::from(product.symbol(stretch)));
                    let rhs: Vec<Symbol> = children
                        .chain(binary.rule(rule).terminals().map(Symbol::from))
                        .collect();
                    product.builder.add_rule(lhs, rhs, binary.rule(rule).weight);
                    originals.push((rule.index() < original.rules().len()).then_some(rule));
                }
                if originals.len() > MAX_RULES {
                    return Err(ConditionError::TooLarge);
                }
            }
        }
        let weighted = product.builder.build(top);
        let insides = inside_weights(&weighted);
        if !insides[top.index()].is_normal() {
            return Err(ConditionError::NoSentence);
        }
        Ok(Self {
            grammar: weighted.renormalized_by(&insides),
            originals,
        })
    }

    /// The grammar to draw from. Its terminals have the ids of the original's.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// One of its trees, in the rules of the original.
    pub fn original_tree(&self, tree: &Tree) -> Tree {
        let original = |&node: &Node| {
            if let Node::Rule(id) = node {
                self.originals[id.index()].map(Node::Rule)
            } else {
                Some(node)
            }
        };
        Tree::from_preorder(tree.nodes().iter().filter_map(original).collect())
    }
}
