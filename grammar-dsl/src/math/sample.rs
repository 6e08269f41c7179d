//! Draws random sentences from a grammar.

use std::sync::Arc;

use indexmap::IndexMap;
use rand::Rng;

use crate::math::{
    Grammar, Node, NonterminalId, RuleId, Structure, Symbol, TerminalId, Tree, random,
};

/// Room for this many pending symbols spares most draws from growing their stack. The value is a
/// guess, and affects only speed.
const USUAL_PENDING: usize = 32;

/// Why a draw gave no sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Abandoned {
    /// The tree grew past the sampler's limit, as it may when a grammar does not always end.
    #[error("the tree grew past {0} nodes")]
    TooLarge(usize),
    /// The draw reached a nonterminal that derives no sentence.
    #[error("a nonterminal derives no sentence")]
    DeadEnd(NonterminalId),
}

/// Draws trees from the top down, with a stack of its own and a limit on their size, so that it
/// ends on every grammar. Each nonterminal's weights count in proportion, whatever their sum.
///
/// ```
/// use grammar_dsl::{Grammar, Sampler, random};
///
/// let grammar: Grammar = "S -> 'go' Adv\nAdv -> 'now' [1.0] | 'never' [0.0]".parse()?;
/// let words = Sampler::new(&grammar).words(grammar.start(), &mut random::seeded(1))?;
/// assert_eq!(grammar.sentence(&words), "go now");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sampler<'a> {
    grammar: &'a Grammar,
    choices: Arc<Choices>,
    node_limit: usize,
}

/// What a sampler prepares. Many samplers of one grammar can share it.
#[derive(Debug)]
pub(crate) struct Choices {
    /// For each nonterminal, its rules of positive weight. An unproductive one has none.
    by_lhs: Vec<Vec<Choice>>,
}

#[derive(Clone, Copy, Debug)]
struct Choice {
    rule: RuleId,
    /// The rule's weight, and those of the alternatives before it.
    cumulative_weight: f64,
}

impl Choices {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        let structure = Structure::of_positive_rules(grammar);
        let mut by_lhs: Vec<Vec<Choice>> = vec![Vec::new(); grammar.nonterminals().len()];
        for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
            if rule.weight > 0.0 && structure.is_productive(rule.lhs) {
                let choices = &mut by_lhs[rule.lhs.index()];
                let before = choices.last().map_or(0.0, |last| last.cumulative_weight);
                choices.push(Choice {
                    rule: id,
                    cumulative_weight: before + rule.weight,
                });
            }
        }
        Self { by_lhs }
    }

    /// Draws a rule in proportion to its weight, if the nonterminal has one.
    ///
    /// The cumulative weights cut the line from 0 to their total into a piece for each rule, and a
    /// uniform point falls in one. Seeded output depends on how many random numbers this takes:
    /// one, or none where there is no choice.
    fn draw(&self, lhs: NonterminalId, rng: &mut impl Rng) -> Option<RuleId> {
        let (last, others) = self.by_lhs[lhs.index()].split_last()?;
        if others.is_empty() {
            return Some(last.rule);
        }
        let point = rng.random::<f64>() * last.cumulative_weight;
        // The last rule takes all beyond the others, even a point that was rounded up to the total.
        let index = others.partition_point(|choice| choice.cumulative_weight <= point);
        Some(others.get(index).unwrap_or(last).rule)
    }
}

impl<'a> Sampler<'a> {
    /// The most nodes in a tree, unless [`Sampler::with_node_limit`] says otherwise.
    pub const DEFAULT_NODE_LIMIT: usize = 100_000;

    /// Prepares to sample, in time linear in the grammar.
    pub fn new(grammar: &'a Grammar) -> Self {
        Self::with_choices(grammar, Arc::new(Choices::of(grammar)))
    }

    /// `choices` must be those of this grammar.
    pub(crate) fn with_choices(grammar: &'a Grammar, choices: Arc<Choices>) -> Self {
        Self {
            grammar,
            choices,
            node_limit: Self::DEFAULT_NODE_LIMIT,
        }
    }

    /// Abandons trees of more than `node_limit` nodes.
    #[must_use]
    pub fn with_node_limit(self, node_limit: usize) -> Self {
        Self { node_limit, ..self }
    }

    /// Whether the nonterminal derives any sentence with a probability above 0.
    pub fn can_sample(&self, from: NonterminalId) -> bool {
        !self.choices.by_lhs[from.index()].is_empty()
    }

    /// Draws one tree.
    pub fn tree(&self, from: NonterminalId, rng: &mut impl Rng) -> Result<Tree, Abandoned> {
        let mut nodes = Vec::new();
        self.draw(from, self.node_limit, rng, |node| nodes.push(node))?;
        Ok(Tree::from_preorder(nodes))
    }

    /// Draws the words of the tree that [`Sampler::tree`] would draw.
    pub fn words(
        &self,
        from: NonterminalId,
        rng: &mut impl Rng,
    ) -> Result<Vec<TerminalId>, Abandoned> {
        self.words_within(from, self.node_limit, rng)
    }

    fn words_within(
        &self,
        from: NonterminalId,
        node_limit: usize,
        rng: &mut impl Rng,
    ) -> Result<Vec<TerminalId>, Abandoned> {
        let mut words = Vec::new();
        self.draw(from, node_limit, rng, |node| {
            if let Node::Leaf(Symbol::Terminal(word)) = node {
                words.push(word);
            }
        })?;
        Ok(words)
    }

    /// Draws tree after tree, skipping abandoned draws. Ends only once
    /// [`Samples::PATIENCE`] draws in a row were abandoned.
    pub fn trees<R: Rng>(&self, from: NonterminalId, rng: R) -> Samples<'_, R> {
        Samples {
            sampler: self,
            from,
            rng,
            abandoned: 0,
        }
    }

    /// Up to `count` distinct short yields, the commonest of a fixed set of draws first.
    #[doc(hidden)]
    pub fn typical_yields(&self, from: NonterminalId, count: usize) -> Vec<Vec<TerminalId>> {
        // Both are rules of thumb: enough for a few short examples, and quick enough for a hover.
        const DRAWS: usize = 60;
        const NODE_LIMIT: usize = 120;
        let mut rng = random::seeded(0);
        let mut drawn: IndexMap<Vec<TerminalId>, usize> = IndexMap::new();
        for _ in 0..DRAWS {
            if let Ok(words) = self.words_within(from, NODE_LIMIT, &mut rng) {
                *drawn.entry(words).or_default() += 1;
            }
        }
        drawn.sort_by(|a, times_a, b, times_b| {
            let commonest_first = times_b.cmp(times_a);
            let shortest_first = a.len().cmp(&b.len());
            commonest_first.then(shortest_first)
        });
        drawn.into_keys().take(count).collect()
    }

    /// Expands the leftmost nonterminal until none is left, and gives `emit` the nodes in
    /// pre-order.
    fn draw(
        &self,
        from: NonterminalId,
        node_limit: usize,
        rng: &mut impl Rng,
        mut emit: impl FnMut(Node),
    ) -> Result<(), Abandoned> {
        let mut pending: Vec<Symbol> = Vec::with_capacity(USUAL_PENDING);
        pending.push(from.into());
        // Pending symbols count as nodes already, so the limit bounds the stack too.
        let mut node_count = 1;
        while let Some(symbol) = pending.pop() {
            let Symbol::Nonterminal(lhs) = symbol else {
                emit(Node::Leaf(symbol));
                continue;
            };
            let id = self.choices.draw(lhs, rng).ok_or(Abandoned::DeadEnd(lhs))?;
            let rhs = &self.grammar.rule(id).rhs;
            node_count += rhs.len();
            if node_count > node_limit {
                return Err(Abandoned::TooLarge(node_limit));
            }
            emit(Node::Rule(id));
            pending.extend(rhs.iter().rev());
        }
        Ok(())
    }
}

/// The trees of [`Sampler::trees`].
#[derive(Debug)]
pub struct Samples<'a, R> {
    sampler: &'a Sampler<'a>,
    from: NonterminalId,
    rng: R,
    abandoned: usize,
}

impl<R> Samples<'_, R> {
    /// How many draws in a row may be abandoned before the iterator ends.
    pub const PATIENCE: usize = 1000;

    /// How many draws were abandoned so far.
    pub fn abandoned(&self) -> usize {
        self.abandoned
    }
}

impl<R: Rng> Iterator for Samples<'_, R> {
    type Item = Tree;

    fn next(&mut self) -> Option<Tree> {
        for _ in 0..Self::PATIENCE {
            match self.sampler.tree(self.from, &mut self.rng) {
                Ok(tree) => return Some(tree),
                Err(_) => self.abandoned += 1,
            }
        }
        None
    }
}
