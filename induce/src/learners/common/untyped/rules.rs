//! Rules with counts, over plain numbers: a grammar while it is being learned.

use grammar_dsl::{Grammar, GrammarBuilder, NonterminalId, Symbol, TerminalId};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::corpus::Corpus;
use crate::learners::common::numbers::x_ln_x;

/// A word or a nonterminal. Unless a learner says otherwise, the corpus's words come first, under their
/// own numbers, and the start symbol next.
pub(crate) type Sym = u32;
/// A rule is one slice: its left-hand side, then its body.
pub(crate) type Rule = [Sym];

pub(crate) fn start_symbol(corpus: &Corpus) -> Sym {
    corpus.vocabulary_size() as Sym
}

pub(crate) fn symbols_of(words: &[TerminalId]) -> Vec<Sym> {
    words.iter().map(|word| word.index() as Sym).collect()
}

pub(crate) fn rule(lhs: Sym, body: &[Sym]) -> Box<Rule> {
    [&[lhs], body].concat().into()
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RuleCounts(pub(crate) IndexMap<Box<Rule>, f64, FxBuildHasher>);

impl RuleCounts {
    /// Returns the rule's position.
    pub(crate) fn add(&mut self, lhs: Sym, body: &[Sym], count: f64) -> usize {
        let entry = self.0.entry(rule(lhs, body));
        let position = entry.index();
        *entry.or_default() += count;
        position
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Rule, f64)> + Clone {
        self.0.iter().map(|(rule, &count)| (&**rule, count))
    }

    fn totals(&self) -> FxHashMap<Sym, f64> {
        let mut totals: FxHashMap<Sym, f64> = FxHashMap::default();
        self.iter()
            .for_each(|(rule, count)| *totals.entry(rule[0]).or_default() += count);
        totals
    }

    /// Each rule with minus the logarithm of its relative frequency.
    pub(crate) fn costs(&self) -> impl Iterator<Item = (&Rule, f64)> {
        let totals = self.totals();
        self.iter().map(move |(rule, count)| {
            (
                rule,
                if count > 0.0 {
                    (totals[&rule[0]] / count).ln()
                } else {
                    f64::INFINITY
                },
            )
        })
    }

    /// The log likelihood of the counted trees, less `alpha` for each symbol in the rules that they use.
    pub(crate) fn log_posterior(&self, alpha: f64) -> f64 {
        let rules = self
            .iter()
            .filter(|&(_, count)| count > 0.0)
            .map(|(rule, count)| x_ln_x(count) - alpha * rule.len() as f64);
        rules.sum::<f64>() - self.totals().into_values().map(x_ln_x).sum::<f64>()
    }

    /// The rules that `root` can lead to.
    pub(crate) fn reachable_from(&self, root: Sym) -> Self {
        let mut children: FxHashMap<Sym, Vec<Sym>> = FxHashMap::default();
        self.0
            .keys()
            .for_each(|rule| children.entry(rule[0]).or_default().extend(&rule[1..]));
        let mut pending = vec![root];
        while let Some(symbol) = pending.pop() {
            pending.extend(children.remove(&symbol).into_iter().flatten());
        }
        Self(
            self.iter()
                .filter(|(rule, _)| !children.contains_key(&rule[0]))
                .map(|(rule, count)| (rule.into(), count))
                .collect(),
        )
    }

    /// The grammar that lists a corpus's sentences.
    pub(crate) fn listing(corpus: &Corpus) -> Self {
        let mut rules = Self::default();
        for (words, count) in corpus.distinct_sentences() {
            rules.add(start_symbol(corpus), &symbols_of(words), count as f64);
        }
        rules
    }

    /// With relative frequencies for weights, and the corpus's terminals.
    pub(crate) fn grammar(&self, corpus: &Corpus) -> Grammar {
        let start = start_symbol(corpus);
        let word = |symbol: Sym| (symbol < start).then(|| TerminalId::from_index(symbol as usize));
        self.grammar_with(corpus.grammar_builder(), start, word, |_| None)
    }

    /// `word` says which symbols are terminals of `builder`, and `name` which nonterminals have a name.
    /// Rules keep their positions.
    pub(crate) fn grammar_with<'a>(
        &self,
        mut builder: GrammarBuilder,
        start: Sym,
        word: impl Fn(Sym) -> Option<TerminalId>,
        name: impl Fn(Sym) -> Option<&'a str>,
    ) -> Grammar {
        let mut ids: FxHashMap<Sym, NonterminalId> = FxHashMap::default();
        let symbols = || std::iter::once(start).chain(self.0.keys().flatten().copied());
        for (symbol, name) in symbols().filter_map(|symbol| Some((symbol, name(symbol)?))) {
            ids.entry(symbol)
                .or_insert_with(|| builder.nonterminal(name));
        }
        for symbol in symbols().filter(|&symbol| word(symbol).is_none()) {
            let stem = if symbol == start {
                "S".to_owned()
            } else {
                format!("N{}", ids.len())
            };
            ids.entry(symbol)
                .or_insert_with(|| builder.fresh_nonterminal(&stem));
        }
        for (rule, count) in self.iter() {
            let body = rule[1..]
                .iter()
                .map(|symbol| word(*symbol).map_or_else(|| ids[symbol].into(), Symbol::from));
            builder.add_rule(ids[&rule[0]], body, count);
        }
        builder.build(ids[&start]).normalized()
    }
}
