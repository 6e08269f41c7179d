//! A back-off for text in which most sentences have a shape of their own.
//!
//! Start rules that list the shapes seen would miss most new sentences. So the start symbol also gets a Markov
//! chain over classes of words, whose weight is taken from theirs by absolute discounting. The classes are
//! as coarse as they can be while the chain still tells word order.

use std::collections::BTreeMap;

use grammar_dsl::random::{self, Generator};
use grammar_dsl::{Cancel, TerminalId};
use rand::Rng;
use rand::distr::weighted::WeightedIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::{Bigrams, classes_of};
use super::rules::{Rule, RuleCounts, Sym, symbols_of};
use super::shortest::{Bodies, Chart};
use crate::eval::bigram::{Step, steps};

/// The name of the back-off in a grammar.
pub(crate) const NAME: &str = "Backoff";
/// With more than this share of sentences in a shape of their own, a back-off is needed.
const MOST_UNSEEN: f64 = 0.2;
/// Fewer sentences say too little about what comes next.
const LEAST_SENTENCES: f64 = 30.0;
/// The share of sentences that the chain may accept with two neighbours swapped, and how many are tried.
const MOST_SWAPPED: f64 = 0.035;
const SWAPS: usize = 1500;
const LONGEST_SWAPPED: usize = 25;
/// What each shape gives up of its count.
const DISCOUNT: f64 = 0.6;
const MOST_SHAPES: usize = 600;
const MOST_CLASSES: usize = 256;

/// Good and Turing's estimate of the share of new sentences that no rule of `start` would fit.
pub(crate) fn unseen_share(rules: &RuleCounts, start: Sym) -> f64 {
    let counts = || rules.iter().filter(|(rule, count)| rule[0] == start && *count > 0.0).map(|(_, count)| count);
    (counts().filter(|&count| count < 1.5).count() as f64 / counts().sum::<f64>().max(f64::MIN_POSITIVE)).min(1.0)
}

pub(crate) fn is_needed(rules: &RuleCounts, start: Sym) -> bool {
    let sentences: f64 = rules.iter().filter(|(rule, _)| rule[0] == start).map(|(_, count)| count).sum();
    sentences >= LEAST_SENTENCES && unseen_share(rules, start) > MOST_UNSEEN
}

/// What to tell the user of a back-off.
pub(crate) fn note(rules: &RuleCounts, start: Sym) -> String {
    let share = 100.0 * unseen_share(rules, start);
    format!("{share:.0}% of the sentences have a shape of their own, so the start symbol backs off to a Markov chain")
}

/// How often each unit follows another. The units are words or classes of words, and `None` is the edge of a sentence.
#[derive(Clone, Debug, Default)]
pub(crate) struct Neighbours {
    counts: BTreeMap<[Option<Sym>; 2], u32>,
    steps: FxHashSet<Step<Sym>>,
}

impl Neighbours {
    pub(crate) fn of_words<'a>(sentences: impl Iterator<Item = &'a [TerminalId]>) -> Self {
        let mut neighbours = Self::default();
        sentences.for_each(|words| neighbours.add(&symbols_of(words), 1));
        neighbours
    }

    pub(crate) fn add(&mut self, units: &[Sym], count: u32) {
        for pair in (0..=units.len()).map(|at| [at.wrapping_sub(1), at].map(|at| units.get(at).copied())) {
            *self.counts.entry(pair).or_default() += count;
        }
        self.steps.extend(steps(units));
    }

    /// How many rules the bigram automaton of these units has.
    pub(crate) fn automaton_size(&self) -> usize {
        self.steps.len()
    }

    /// The units, and the counts by their positions. The edge is one past the last.
    fn numbered(&self) -> (Vec<Sym>, Bigrams) {
        let mut units: Vec<Sym> = self.counts.keys().filter_map(|pair| pair[0]).collect();
        units.dedup();
        let number = |unit: Option<Sym>| unit.map_or(units.len(), |unit| units.partition_point(|&other| other < unit));
        let bigrams =
            self.counts.iter().map(|(&[first, second], &count)| ((number(first), number(second)), count)).collect();
        (units, bigrams)
    }
}

/// The rules of each nonterminal.
type Alternatives<'a> = BTreeMap<Sym, Vec<(&'a Rule, f64)>>;

/// The rules with the back-off, in no more than `most_rules` if dropping rare shapes can make them so few.
/// The back-off itself is the symbol `root`, and no later symbol may be in use. Word order is tested on `sentences`
/// or, without any, on samples of the rules, which tell it less well.
pub(crate) fn with_backoff(
    rules: &RuleCounts,
    [start, root]: [Sym; 2],
    neighbours: &Neighbours,
    most_rules: usize,
    sentences: &[&[TerminalId]],
    cancel: &Cancel,
) -> RuleCounts {
    let mut alternatives = Alternatives::new();
    rules
        .iter()
        .filter(|&(_, count)| count > 0.0)
        .for_each(|counted| alternatives.entry(counted.0[0]).or_default().push(counted));
    let (units, bigrams) = neighbours.numbered();
    let phrases = phrases_of(rules, start);
    let chain_of = |classes: usize| {
        let mut all = phrases.clone();
        add_chain(&mut all, root, &units, &bigrams, &classes_of(&bigrams, units.len(), classes, cancel));
        all
    };
    let swapped =
        if sentences.is_empty() { swapped_samples(&alternatives, start) } else { swapped_sentences(sentences) };
    let (mut too_few, mut enough) = (1, units.len().min(MOST_CLASSES));
    while enough > too_few + 1 + too_few / 16 && !cancel.is_cancelled() {
        let middle = too_few.midpoint(enough);
        *(if is_too_loose(&chain_of(middle), root, &swapped) { &mut too_few } else { &mut enough }) = middle;
    }

    let mut shapes = alternatives.remove(&start).unwrap_or_default();
    shapes.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.len().cmp(&b.0.len())));
    let chain = chain_of(enough);
    let discount = |count: &f64| DISCOUNT * count.min(1.0);
    let with_shapes = |kept: usize| {
        let mut all = chain.clone();
        shapes[..kept].iter().for_each(|(rule, count)| _ = all.add(start, &rule[1..], count - discount(count)));
        let discounted: f64 = shapes[..kept].iter().map(|(_, count)| discount(count)).sum();
        all.add(start, &[root], discounted + shapes[kept..].iter().map(|(_, count)| count).sum::<f64>());
        all.reachable_from(start)
    };
    let counts: Vec<usize> = (1..=shapes.len().min(MOST_SHAPES)).collect();
    let kept = counts.partition_point(|&kept| with_shapes(kept).size_when_tidy() <= most_rules);
    with_shapes(kept)
}

fn phrases_of(rules: &RuleCounts, start: Sym) -> RuleCounts {
    let phrases = rules.iter().filter(|(rule, count)| rule[0] != start && *count > 0.0);
    RuleCounts(phrases.map(|(rule, count)| (rule.into(), count)).collect())
}

/// Whether the chain tells word order when each unit is a class of its own. If not, the units are too coarse.
pub(crate) fn can_tell_order(
    rules: &RuleCounts,
    [start, root]: [Sym; 2],
    neighbours: &Neighbours,
    sentences: &[&[TerminalId]],
) -> bool {
    let (mut finest, (units, bigrams)) = (phrases_of(rules, start), neighbours.numbered());
    add_chain(&mut finest, root, &units, &bigrams, &(0..units.len()).collect::<Vec<usize>>());
    !is_too_loose(&finest, root, &swapped_sentences(sentences))
}

fn is_too_loose(chain: &RuleCounts, root: Sym, swapped: &[Vec<Sym>]) -> bool {
    let (bodies, mut chart) =
        (Bodies::new(chain.reachable_from(root).iter().map(|(rule, _)| (rule, 0.0))), Chart::default());
    let accepts = |words: &&Vec<Sym>| {
        chart.fill(&bodies, words, words.len(), None);
        chart.derivation(root).is_some()
    };
    swapped.iter().filter(accepts).nth((MOST_SWAPPED * swapped.len() as f64) as usize).is_some()
}

/// Each class has a state, which yields a member and then the rest of the sentence.
fn add_chain(rules: &mut RuleCounts, root: Sym, units: &[Sym], bigrams: &Bigrams, classes: &[usize]) {
    let symbols =
        |unit: usize| classes.get(unit).map(|&class| [root + 1 + 2 * class as Sym, root + 2 + 2 * class as Sym]);
    for (&(first, second), &count) in bigrams {
        let rest = symbols(second).map(|[_, state]| state);
        match symbols(first) {
            Some([class, state]) => {
                rules.add(class, &[units[first]], count.into());
                rules.add(state, &std::iter::once(class).chain(rest).collect::<Vec<Sym>>(), count.into());
            }
            None => _ = rules.add(root, rest.as_slice(), count.into()),
        }
    }
}

/// `None` if the length is unfit, or the two neighbours drawn are the same word.
fn with_a_swap(mut words: Vec<Sym>, rng: &mut Generator) -> Option<Vec<Sym>> {
    let at = (2..=LONGEST_SWAPPED).contains(&words.len()).then(|| rng.random_range(1..words.len()))?;
    words.swap(at - 1, at);
    (words[at - 1] != words[at]).then_some(words)
}

fn swapped_sentences(sentences: &[&[TerminalId]]) -> Vec<Vec<Sym>> {
    let mut rng = random::seeded(0);
    sentences.iter().cycle().take(2 * SWAPS).filter_map(|words| with_a_swap(symbols_of(words), &mut rng)).collect()
}

/// Sentences of the grammar, each with two different neighbours swapped.
fn swapped_samples(alternatives: &Alternatives<'_>, start: Sym) -> Vec<Vec<Sym>> {
    let choice = |rules: &[(&Rule, f64)]| WeightedIndex::new(rules.iter().map(|&(_, count)| count)).ok();
    let choices: FxHashMap<Sym, WeightedIndex<f64>> =
        alternatives.iter().filter_map(|(&lhs, rules)| Some((lhs, choice(rules)?))).collect();
    let sample = |rng: &mut Generator| {
        let (mut words, mut pending) = (Vec::new(), vec![start]);
        for _ in 0..10 * LONGEST_SWAPPED {
            let Some(symbol) = pending.pop() else { break };
            let Some(choice) = choices.get(&symbol) else {
                words.push(symbol);
                continue;
            };
            pending.extend(alternatives[&symbol][rng.sample(choice)].0[1..].iter().rev());
        }
        pending.is_empty().then(|| with_a_swap(words, rng))?
    };
    let mut rng = random::seeded(0);
    (0..SWAPS).filter_map(|_| sample(&mut rng)).collect()
}
