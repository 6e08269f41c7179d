//! The most probable sentences. The problem is NP-hard, so the result says whether it is proved.
//!
//! A sentence's probability is a sum over its trees, so the best trees need not give the best
//! sentences. They are good candidates, though. An A* search over leftmost derivations gives the
//! trees in order, and the parser scores each new yield. All sentences that were not scored share
//! the probability that is left over. If that is no more than the last winner's, none can beat it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::math::chart::Parser;
use crate::math::cost::Cost;
use crate::math::expectation::BestTrees;
use crate::math::{Grammar, NonterminalId, Symbol, TerminalId, Tokens};

// These bounds are rules of thumb. Raising them proves more results, and takes longer.

/// The bound on work. A copied symbol is one unit, and a parse is the cube of the sentence's
/// length.
const MOST_WORK: usize = 20_000_000;
/// No parse counts for more than this, so that one long sentence does not end the search.
const MOST_WORK_FOR_A_PARSE: usize = MOST_WORK / 20;
/// What a derivation adds to the work, besides its symbols.
const WORK_FOR_A_DERIVATION: usize = 10;
/// How many sentences are scored for each that is wanted.
const CANDIDATES_FOR_EACH: usize = 20;
/// How many are scored, however few are wanted.
const FEWEST_CANDIDATES: usize = 200;

/// A longer sentence is not scored, as its chart alone would take hundreds of megabytes.
const LONGEST_SENTENCE: usize = 2_000;

/// A loss this small is taken for rounding, and counts as 0. Equally good derivations then tie, and
/// no loss is negative.
const ROUNDING: f64 = 1e-12;

/// The result of [`most_probable`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MostProbable {
    /// The sentences with their log probabilities, summed over all trees, the most probable first.
    pub sentences: Vec<(Vec<TerminalId>, f64)>,
    /// Whether no other sentence can be more probable than the last of these. If not, these are the
    /// best among the yields of the most probable trees.
    pub is_proved: bool,
    /// If a sentence was passed over as too long to score, the limit in words.
    pub length_limit_met: Option<usize>,
}

/// Takes the trees of `source` in order of probability, and scores their yields with `parser`.
/// `source` is the parser's grammar, or that [`Conditioned`](super::Conditioned). The parser's own
/// limit on length does not apply.
pub fn most_probable(source: &Grammar, parser: &Parser, count: usize) -> MostProbable {
    let mut search = Search::new(source, parser);
    search.run(
        count
            .saturating_mul(CANDIDATES_FOR_EACH)
            .max(FEWEST_CANDIDATES),
    );
    let is_exhausted = search.agenda.is_empty() && !search.has_passed_over;

    let mut sentences = search.scored;
    sentences.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    let scored_probability: f64 = sentences.iter().map(|(_, log_prob)| log_prob.exp()).sum();
    let left_over = 1.0 - scored_probability;
    sentences.truncate(count);
    let last_outweighs_the_rest = sentences
        .last()
        .is_none_or(|(_, log_prob)| log_prob.exp() >= left_over);
    MostProbable {
        is_proved: is_exhausted || (sentences.len() == count && last_outweighs_the_rest),
        sentences,
        length_limit_met: search.has_passed_over.then_some(LONGEST_SENTENCE),
    }
}

/// A leftmost derivation, finished or not. The greatest is taken first, by its fields in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Derivation {
    /// How far the log probability of its best completion is below that of the best tree of all.
    loss: Reverse<Cost>,
    /// The work done when it was made. Among ties the newest goes first, so that one is finished
    /// before others are begun.
    made_at: usize,
    /// The symbols that it has reached.
    form: Vec<Symbol>,
}

struct Search<'a> {
    grammar: Grammar,
    best_trees: BestTrees,
    parser: &'a Parser,
    agenda: BinaryHeap<Derivation>,
    tokens: Tokens<'a>,
    /// The sentences so far, as the tokens that they are printed as.
    seen: FxHashSet<Vec<TerminalId>>,
    /// Whether one of them was too long to score.
    has_passed_over: bool,
    /// Each sentence so far, with its log probability.
    scored: Vec<(Vec<TerminalId>, f64)>,
    work: usize,
}

impl<'a> Search<'a> {
    fn new(source: &Grammar, parser: &'a Parser) -> Self {
        let first = Derivation {
            loss: Reverse(Cost::ZERO),
            made_at: 0,
            form: vec![source.start().into()],
        };
        Self {
            grammar: source.normalized(),
            best_trees: BestTrees::most_probable(source),
            parser,
            agenda: BinaryHeap::from([first]),
            tokens: Tokens::of(parser.grammar()),
            seen: FxHashSet::default(),
            has_passed_over: false,
            scored: Vec::new(),
            work: 0,
        }
    }

    fn run(&mut self, wanted: usize) {
        while self.work < MOST_WORK
            && self.scored.len() < wanted
            && let Some(derivation) = self.agenda.pop()
        {
            match leftmost_nonterminal(&derivation.form) {
                Some((position, lhs)) => self.expand(&derivation, position, lhs),
                None => self.score(&derivation.form),
            }
        }
    }

    /// Queues the derivation with each rule for `lhs`, which stands at `position`.
    fn expand(&mut self, derivation: &Derivation, position: usize, lhs: NonterminalId) {
        let Reverse(loss) = derivation.loss;
        let before = &derivation.form[..position];
        let after = &derivation.form[position + 1..];
        for &id in self.grammar.rules_of(lhs) {
            let rule = self.grammar.rule(id);
            self.work += derivation.form.len() + rule.rhs.len() + WORK_FOR_A_DERIVATION;

            // The best tree with this rule at its root takes the place of the best tree of `lhs`.
            let children: f64 = rule.rhs.iter().map(|&child| self.best_cost(child)).sum();
            let extra_loss = children - rule.weight.ln() - self.best_cost(lhs.into());
            if !extra_loss.is_finite() {
                continue;
            }
            let extra_loss = if extra_loss > ROUNDING {
                extra_loss
            } else {
                0.0
            };
            self.agenda.push(Derivation {
                loss: Reverse(Cost::new(loss.value() + extra_loss)),
                made_at: self.work,
                form: [before, &rule.rhs, after].concat(),
            });
        }
    }

    /// Minus the log probability of the symbol's best tree.
    fn best_cost(&self, symbol: Symbol) -> f64 {
        match symbol {
            Symbol::Terminal(_) => 0.0,
            Symbol::Nonterminal(id) => self.best_trees.cost(id).unwrap_or(f64::INFINITY),
        }
    }

    /// Parses a form of words only, unless another of its trees came earlier.
    fn score(&mut self, form: &[Symbol]) {
        let words: Vec<TerminalId> = form.iter().filter_map(|symbol| symbol.terminal()).collect();
        let printed = self.tokens.printed(&words);
        if !self.seen.insert(printed.clone()) {
            return;
        }
        if printed.len() > LONGEST_SENTENCE {
            self.has_passed_over = true;
            return;
        }
        self.work += printed.len().pow(3).min(MOST_WORK_FOR_A_PARSE);
        if let Some(log_prob) = self.parser.log_prob_of(&printed) {
            self.scored.push((words, log_prob));
        }
    }
}

fn leftmost_nonterminal(form: &[Symbol]) -> Option<(usize, NonterminalId)> {
    for (position, symbol) in form.iter().enumerate() {
        if let Symbol::Nonterminal(id) = *symbol {
            return Some((position, id));
        }
    }
    None
}
