//! Rules with counts: a grammar while it is being learned.

use std::ops::{Index, IndexMut};

use grammar_dsl::{Grammar, GrammarBuilder, NonterminalId, Symbol, TerminalId};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::numbers::x_ln_x;
use super::symbols::{Nonterminal, Numbering, Sym, symbols_of};
use crate::corpus::Corpus;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rule {
    pub(crate) lhs: Nonterminal,
    pub(crate) rhs: Box<[Sym]>,
}

impl Rule {
    pub(crate) fn new(lhs: Nonterminal, rhs: &[Sym]) -> Self {
        Self {
            lhs,
            rhs: rhs.into(),
        }
    }

    /// The number of symbols that it takes to write the rule, on both sides.
    fn size(&self) -> usize {
        1 + self.rhs.len()
    }
}

/// Distinct rules, each with a count or a weight.
///
/// Rules stay in the order in which they were first added. Indexing by a position in that order gives the count.
#[derive(Clone, Debug, Default)]
pub(crate) struct RuleCounts {
    counts: IndexMap<Rule, f64, FxBuildHasher>,
}

impl RuleCounts {
    /// The grammar that lists a corpus's sentences, from which the Bayesian learners begin.
    pub(crate) fn listing(corpus: &Corpus) -> Self {
        let start = Numbering::of(corpus).start();
        let mut rules = Self::default();
        for (words, count) in corpus.distinct_sentences() {
            rules.add(start, &symbols_of(words), count as f64);
        }
        rules
    }

    /// Adds to the count of a rule, which may be new. Returns the rule's position.
    pub(crate) fn add(&mut self, lhs: Nonterminal, rhs: &[Sym], count: f64) -> usize {
        let entry = self.counts.entry(Rule::new(lhs, rhs));
        let position = entry.index();
        *entry.or_default() += count;
        position
    }

    pub(crate) fn len(&self) -> usize {
        self.counts.len()
    }

    pub(crate) fn rule(&self, position: usize) -> &Rule {
        let (rule, _) = self
            .counts
            .get_index(position)
            .expect("a rule is at this position");
        rule
    }

    /// A rule that is absent has the count 0.
    pub(crate) fn count(&self, lhs: Nonterminal, rhs: &[Sym]) -> f64 {
        let count = self.counts.get(&Rule::new(lhs, rhs));
        count.copied().unwrap_or(0.0)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Rule, f64)> + Clone {
        self.counts.iter().map(|(rule, &count)| (rule, count))
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (&Rule, &mut f64)> {
        self.counts.iter_mut()
    }

    /// The rules whose count is above 0.
    pub(crate) fn used(&self) -> impl Iterator<Item = (&Rule, f64)> + Clone {
        self.iter().filter(|&(_, count)| count > 0.0)
    }

    /// The rules of one nonterminal.
    pub(crate) fn of(&self, lhs: Nonterminal) -> impl Iterator<Item = (&Rule, f64)> + Clone {
        self.iter().filter(move |(rule, _)| rule.lhs == lhs)
    }

    /// The summed counts of one nonterminal's rules.
    pub(crate) fn total(&self, lhs: Nonterminal) -> f64 {
        self.of(lhs).map(|(_, count)| count).sum()
    }

    /// The rules that stay keep their order, but not their positions.
    pub(crate) fn retain(&mut self, mut stays: impl FnMut(&Rule, f64) -> bool) {
        self.counts.retain(|rule, count| stays(rule, *count));
    }

    fn totals(&self) -> FxHashMap<Nonterminal, f64> {
        let mut totals: FxHashMap<Nonterminal, f64> = FxHashMap::default();
        for (rule, count) in self.iter() {
            *totals.entry(rule.lhs).or_default() += count;
        }
        totals
    }

    /// Each rule with minus the logarithm of its relative frequency, which is infinite for a count of 0.
    pub(crate) fn costs(&self) -> impl Iterator<Item = (&Rule, f64)> {
        let totals = self.totals();
        self.iter().map(move |(rule, count)| {
            if count > 0.0 {
                (rule, (totals[&rule.lhs] / count).ln())
            } else {
                (rule, f64::INFINITY)
            }
        })
    }

    /// The log likelihood of the counted trees, less `alpha` nats for each symbol in the rules that they use.
    ///
    /// A rule r of A has the probability n(r) / n(A), and is used n(r) times. So the log likelihood is
    /// Σ n(r) ln(n(r) / n(A)) = Σ n(r) ln n(r) − Σ n(A) ln n(A).
    pub(crate) fn log_posterior(&self, alpha: f64) -> f64 {
        let of_rules: f64 = self
            .used()
            .map(|(rule, count)| x_ln_x(count) - alpha * rule.size() as f64)
            .sum();
        let of_nonterminals: f64 = self.totals().into_values().map(x_ln_x).sum();
        of_rules - of_nonterminals
    }

    /// The rules that `root` can lead to.
    pub(crate) fn reachable_from(&self, root: Nonterminal) -> Self {
        // Each nonterminal that has not been reached, with all symbols on the right of its rules.
        let mut unreached: FxHashMap<Sym, Vec<Sym>> = FxHashMap::default();
        for (rule, _) in self.iter() {
            let children = unreached.entry(rule.lhs.symbol()).or_default();
            children.extend(&rule.rhs);
        }
        let mut pending = vec![root.symbol()];
        while let Some(symbol) = pending.pop() {
            if let Some(children) = unreached.remove(&symbol) {
                pending.extend(children);
            }
        }
        let mut reachable = self.clone();
        reachable.retain(|rule, _| !unreached.contains_key(&rule.lhs.symbol()));
        reachable
    }

    /// The grammar with relative frequencies for weights. The symbols must follow the corpus's [`Numbering`].
    pub(crate) fn grammar(&self, corpus: &Corpus) -> Grammar {
        let numbering = Numbering::of(corpus);
        self.grammar_with(
            corpus.grammar_builder(),
            numbering.start(),
            |symbol| numbering.as_word(symbol),
            |_| None,
        )
    }

    /// The same for any layout of symbols. `word` says which symbols are terminals of `builder`, and `name`
    /// which nonterminals have a name. Rules keep their positions.
    pub(crate) fn grammar_with<'a>(
        &self,
        mut builder: GrammarBuilder,
        start: Nonterminal,
        word: impl Fn(Sym) -> Option<TerminalId>,
        name: impl Fn(Sym) -> Option<&'a str>,
    ) -> Grammar {
        let start = start.symbol();
        let symbols = || std::iter::once(start).chain(self.symbols());

        // The given names are taken first, so that no invented name can be one of them.
        let mut ids: FxHashMap<Sym, NonterminalId> = FxHashMap::default();
        for symbol in symbols() {
            if let Some(name) = name(symbol) {
                ids.entry(symbol)
                    .or_insert_with(|| builder.nonterminal(name));
            }
        }
        for symbol in symbols() {
            if word(symbol).is_some() || ids.contains_key(&symbol) {
                continue;
            }
            let stem = if symbol == start {
                "S".to_owned()
            } else {
                format!("N{}", ids.len())
            };
            ids.insert(symbol, builder.fresh_nonterminal(&stem));
        }

        let in_grammar = |&symbol: &Sym| match word(symbol) {
            Some(word) => Symbol::Terminal(word),
            None => Symbol::Nonterminal(ids[&symbol]),
        };
        for (rule, count) in self.iter() {
            let lhs = ids[&rule.lhs.symbol()];
            builder.add_rule(lhs, rule.rhs.iter().map(in_grammar), count);
        }
        builder.build(ids[&start]).normalized()
    }

    /// Every symbol of every rule, in the order in which they are written.
    fn symbols(&self) -> impl Iterator<Item = Sym> {
        self.counts.keys().flat_map(|rule| {
            let rhs = rule.rhs.iter().copied();
            std::iter::once(rule.lhs.symbol()).chain(rhs)
        })
    }
}

impl Index<usize> for RuleCounts {
    type Output = f64;

    fn index(&self, position: usize) -> &f64 {
        &self.counts[position]
    }
}

impl IndexMut<usize> for RuleCounts {
    fn index_mut(&mut self, position: usize) -> &mut f64 {
        &mut self.counts[position]
    }
}
