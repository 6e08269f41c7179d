//! The corpus as far as it is parsed, and the rules that parsed it.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::sequences::Sequence;
use crate::corpus::Corpus;
use crate::learners::common::untyped::rules::{RuleCounts, Sym};
use crate::learners::common::untyped::shortest::{Bodies, Chart, Step};

/// No phrase is made of more symbols than this in one round.
const WIDEST: usize = 30;
const SENTENCES_AT_ONCE: usize = 2000;

/// The first and the last tag under a symbol.
type Rim = [Sym; 2];

pub(super) struct Text {
    /// The symbols below this are tags. It is itself the edge of a sentence, and the nonterminals follow.
    pub(super) tags: Sym,
    pub(super) symbol_count: Sym,
    /// All sentences, with an edge before and after each.
    pub(super) symbols: Vec<Sym>,
    rims: Vec<Rim>,
    /// The symbols before any rule was applied.
    unparsed: Vec<Sym>,
    /// Each with the number of times that it was applied.
    pub(super) rules: RuleCounts,
    /// What a fragment of a partial parse costs beyond its symbol, in nats.
    fragment_cost: f64,
}

/// The counts of rules and of symbols, from which a parse takes its costs.
struct Code {
    rules: RuleCounts,
    symbols: Vec<f64>,
}

impl Text {
    pub(super) fn new(corpus: &Corpus, classes: &[usize], fragment_cost: f64) -> Self {
        let tags = classes.iter().max().map_or(0, |&last| last as Sym + 1);
        let sentences = corpus.sentences().flat_map(|words| {
            words
                .iter()
                .map(|word| classes[word.index()] as Sym)
                .chain([tags])
        });
        let unparsed = std::iter::once(tags).chain(sentences).collect();
        let (symbols, rims, rules) = Default::default();
        let mut text = Self {
            tags,
            symbol_count: tags + 1,
            symbols,
            rims,
            unparsed,
            rules,
            fragment_cost,
        };
        text.forget_parses();
        text
    }

    fn forget_parses(&mut self) {
        self.symbols.clone_from(&self.unparsed);
        self.rims = self.unparsed.iter().map(|&tag| [tag; 2]).collect();
        self.rules.0.values_mut().for_each(|count| *count = 0.0);
    }

    pub(super) fn sentences(&self) -> impl Iterator<Item = &[Sym]> {
        self.symbols
            .split(|&symbol| symbol == self.tags)
            .filter(|sentence| !sentence.is_empty())
    }

    pub(super) fn length(&self) -> f64 {
        self.symbols.len() as f64
    }

    /// The side of the table of contexts: the tags, and the edge of a sentence.
    pub(super) fn context_width(&self) -> usize {
        self.tags as usize + 1
    }

    /// The cell in that table of the tags before and after `length` symbols from `start`.
    pub(super) fn context(&self, start: usize, length: usize) -> usize {
        self.rims[start - 1][1] as usize * self.context_width()
            + self.rims[start + length][0] as usize
    }

    fn symbol_counts(&self) -> Vec<f64> {
        let mut counts = vec![0.0; self.symbol_count as usize];
        self.symbols
            .iter()
            .for_each(|&symbol| counts[symbol as usize] += 1.0);
        counts
    }

    /// Each symbol's length under the best code for single symbols.
    pub(super) fn symbol_costs(&self) -> Vec<f64> {
        self.symbol_counts()
            .into_iter()
            .map(|count| (self.length() / count.max(0.5)).ln())
            .collect()
    }

    /// Makes rules of a cluster, and gives each sentence its shortest partial parse. A nonterminal that is in
    /// the cluster by itself gets the rules, which is where recursion comes from.
    pub(super) fn add_rules(&mut self, members: &[&Sequence]) {
        let is_nonterminal =
            |member: &Sequence| matches!(member.symbols[..], [only] if only > self.tags);
        let lhs = members
            .iter()
            .find(|member| is_nonterminal(member))
            .map_or(self.symbol_count, |member| member.symbols[0]);
        // A second nonterminal alone could close a unary cycle, and by itself it saves nothing.
        let members: Vec<&Sequence> = members
            .iter()
            .copied()
            .filter(|member| !is_nonterminal(member))
            .collect();
        self.symbol_count = self.symbol_count.max(lhs + 1);
        // The code is the one that would be best if every member were rewritten.
        let mut code = Code {
            rules: self.rules.clone(),
            symbols: self.symbol_counts(),
        };
        for member in &members {
            code.rules.add(lhs, &member.symbols, member.count as f64);
            self.rules.add(lhs, &member.symbols, 0.0);
            code.symbols[lhs as usize] += member.count as f64;
        }
        let beginnings: FxHashSet<&[Sym]> = members
            .iter()
            .map(|member| &member.symbols[..member.symbols.len().min(2)])
            .collect();
        self.parse(&code, |sentence| {
            (1..=2).any(|length| {
                sentence
                    .windows(length)
                    .any(|part| beginnings.contains(part))
            })
        });
    }

    /// Parses the tags again with all rules, so that a later rule can undo the cut that an earlier one made.
    pub(super) fn parse_afresh(&mut self) {
        let code = Code {
            rules: self.rules.clone(),
            symbols: self.symbol_counts(),
        };
        self.forget_parses();
        self.parse(&code, |_| true);
    }

    fn parse(&mut self, code: &Code, is_touched: impl Fn(&[Sym]) -> bool + Sync) {
        let (bodies, total) = (
            Bodies::new(code.rules.costs()),
            code.symbols.iter().sum::<f64>(),
        );
        let costs: Vec<f64> = code
            .symbols
            .iter()
            .map(|count| (total / count.max(0.5)).ln() + self.fragment_cost)
            .collect();
        let parse_all = |places: &[Range<usize>]| {
            let (mut chart, mut uses) = (Chart::default(), vec![0.0; code.rules.0.len()]);
            let mut parsed: (Vec<Sym>, Vec<Rim>) = Default::default();
            for place in places {
                let (sentence, rims) = (&self.symbols[place.clone()], &self.rims[place.clone()]);
                if is_touched(sentence) {
                    chart.fill(&bodies, sentence, WIDEST, None);
                    let (edges, mut start) =
                        (chart.cover_edges(|symbol| costs[symbol as usize], false), 0);
                    for (symbol, end, _) in edges.iter().map(|&edge| chart.edge(edge)) {
                        parsed.extend([(symbol, [rims[start][0], rims[end - 1][1]])]);
                        start = end;
                    }
                    chart
                        .steps(&edges)
                        .into_iter()
                        .filter_map(Step::rule)
                        .for_each(|position| uses[position] += 1.0);
                } else {
                    parsed.extend(sentence.iter().copied().zip(rims.iter().copied()));
                }
                parsed.extend([(self.tags, [self.tags; 2])]);
            }
            (parsed, uses)
        };
        let edges: Vec<usize> = (0..self.symbols.len())
            .filter(|&at| self.symbols[at] == self.tags)
            .collect();
        let places: Vec<Range<usize>> = edges.windows(2).map(|pair| pair[0] + 1..pair[1]).collect();
        let parts: Vec<_> = places
            .par_chunks(SENTENCES_AT_ONCE)
            .map(parse_all)
            .collect();
        self.symbols.truncate(1);
        self.rims.truncate(1);
        for ((symbols, rims), uses) in parts {
            self.symbols.extend(symbols);
            self.rims.extend(rims);
            self.rules
                .0
                .values_mut()
                .zip(uses)
                .for_each(|(count, more)| *count += more);
        }
    }
}
