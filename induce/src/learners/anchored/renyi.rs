//! Algorithm 2 for a finite sample.
//!
//! Any set of contexts bounds a rule's weight from above, as a single one does in section 4.1. The least
//! ratio of counts is taken over local windows, and pooled over all that chance cannot tell from it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Estimate;
use super::contexts::Contexts;
use super::vertices::Lexicon;
use crate::corpus::Corpus;
use crate::learners::Run;
use crate::learners::common::untyped::rules::{Rule, Sym, rule};

const WINDOWS_FOR_AN_ANCHOR: usize = 400;
const DEVIATIONS: f64 = 3.0;
/// Fewer occurrences than this are no evidence for a rule.
const LEAST_EVIDENCE: f64 = 3.0;
/// A rule is redundant unless shorter ones leave this share of its weight.
const LEAST_UNEXPLAINED: f64 = 0.65;
/// The most rules of one length, so that data outside the class cannot make parsing endless.
const MOST_RULES: usize = 4000;

/// For each string of anchors, how often it stands in each window, and how often it is a whole sentence.
type Strings = BTreeMap<Vec<usize>, (FxHashMap<u64, f64>, f64)>;

fn count_strings(
    corpus: &Corpus,
    contexts: &Contexts,
    lexicon: &Lexicon,
    length: usize,
    is_wanted: impl Fn(u64) -> bool,
) -> Strings {
    let mut strings: FxHashMap<Vec<usize>, (FxHashMap<u64, f64>, f64)> = FxHashMap::default();
    for words in corpus.sentences() {
        for (start, part) in words.windows(length).enumerate() {
            let Some(string) = part
                .iter()
                .map(|word| lexicon.classes[word.index()])
                .collect()
            else {
                continue;
            };
            let (windows, whole) = strings.entry(string).or_default();
            *whole += f64::from(length == words.len());
            for key in contexts
                .windows(words, (start, start + length))
                .into_iter()
                .filter(|&key| is_wanted(key))
            {
                *windows.entry(key).or_default() += 1.0;
            }
        }
    }
    strings.into_iter().collect()
}

/// The least of some ratios of counts, as its pooled numerator and denominator.
fn least_ratio(pairs: &[(f64, f64)]) -> (f64, f64) {
    // The square root of a Poisson count has a deviation of about a half.
    let bound = |count: f64, deviations: f64| (count.sqrt() + deviations / 2.0).max(0.0).powi(2);
    let most =
        |&(count, base): &(f64, f64)| bound(count + 1.0, DEVIATIONS) / bound(base, -DEVIATIONS);
    let mut ratio = pairs.iter().map(most).fold(f64::INFINITY, f64::min);
    let mut pooled = (0.0, 1.0);
    for _ in 0..5 {
        let alike = pairs.iter().filter(|&&(count, base)| {
            count <= bound(ratio * base, DEVIATIONS * (1.0 + ratio).sqrt())
        });
        pooled = alike.fold((0.0, f64::MIN_POSITIVE), |sums, pair| {
            (sums.0 + pair.0, sums.1 + pair.1)
        });
        ratio = ratio.min(pooled.0 / pooled.1);
    }
    pooled
}

/// The summed weight with which each nonterminal derives a string of them, by rules that are shorter.
fn derived(
    estimate: &Estimate,
    rules: &FxHashMap<&[Sym], Vec<(Sym, f64)>>,
    string: &[Sym],
) -> Vec<f64> {
    let index = |symbol: Sym| (symbol - estimate.start) as usize;
    let mut insides: FxHashMap<(usize, usize), Vec<f64>> = FxHashMap::default();
    for (start, end) in (1..=string.len())
        .flat_map(|width| (0..=string.len() - width).map(move |start| (start, start + width)))
    {
        let mut inside = vec![0.0; estimate.anchors.len() + 1];
        let mut pending: Vec<(usize, Vec<Sym>, f64)> = vec![(start, Vec::new(), 1.0)];
        while let Some((at, body, weight)) = pending.pop() {
            rules
                .get(body.as_slice())
                .into_iter()
                .flatten()
                .filter(|_| at == end)
                .for_each(|&(lhs, own)| inside[index(lhs)] += own * weight);
            for (next, values) in
                (at + 1..=end).filter_map(|next| Some((next, insides.get(&(at, next))?)))
            {
                let found = (estimate.start..)
                    .zip(values)
                    .filter(|(_, value)| **value > 0.0);
                pending.extend(found.map(|(symbol, value)| {
                    (next, [&body[..], &[symbol]].concat(), weight * value)
                }));
            }
        }
        inside[index(string[start])] += f64::from(end == start + 1);
        // A word's place takes any nonterminal above its own. The weights are those of whole chains.
        for (symbol, value) in (estimate.start..)
            .zip(inside.clone())
            .filter(|_| end == start + 1 && string.len() > 1)
        {
            rules
                .get(&[symbol][..])
                .into_iter()
                .flatten()
                .for_each(|&(lhs, own)| inside[index(lhs)] += own * value);
        }
        insides.insert((start, end), inside);
    }
    insides.remove(&(0, string.len())).unwrap_or_default()
}

/// What the contexts say of a rule.
struct Bound {
    /// How many occurrences it rests on.
    evidence: f64,
    /// The weight with which the left-hand side derives the body in any way, and how much of that shorter rules give.
    weight: f64,
    explained: f64,
}

/// The most weight that a rule gets from one of its own length, which has a nonterminal above one of its own.
fn explained_by_a_wider_rule(
    rule: &Rule,
    bounds: &BTreeMap<Box<Rule>, Bound>,
    unary: &[(&Rule, f64)],
) -> f64 {
    let steps = (1..rule.len()).flat_map(|at| {
        unary
            .iter()
            .filter(move |(step, _)| step[1] == rule[at])
            .map(move |step| (at, step))
    });
    let through = |(at, (step, weight)): (usize, &(&Rule, f64))| {
        let wider = bounds.get(&[&rule[..at], &step[..1], &rule[at + 1..]].concat()[..])?;
        (wider.evidence >= LEAST_EVIDENCE).then_some(weight * wider.weight)
    };
    steps.filter_map(through).fold(0.0, f64::max)
}

pub(super) fn estimate(
    corpus: &Corpus,
    contexts: &Contexts,
    lexicon: &Lexicon,
    rank: usize,
    run: &Run<'_>,
) -> Estimate {
    let (mut estimate, size) = (
        Estimate::new(corpus, lexicon.anchors.clone()),
        corpus.len() as f64,
    );
    let mut expected = vec![0.0; lexicon.anchors.len()];
    for (class, (count, _)) in lexicon.classes.iter().zip(&lexicon.words) {
        class
            .iter()
            .for_each(|&class| expected[class] += count / size);
    }
    let mut frequent: Vec<Vec<(u64, f64)>> = vec![Vec::new(); expected.len()];
    for (string, (windows, _)) in count_strings(corpus, contexts, lexicon, 1, |_| true) {
        let mut windows: Vec<(u64, f64)> = windows.into_iter().collect();
        windows.sort_by_key(|&(key, count)| (Reverse(count as u64), key));
        windows.truncate(WINDOWS_FOR_AN_ANCHOR);
        frequent[string[0]] = windows;
    }
    let wanted: FxHashSet<u64> = frequent.iter().flatten().map(|&(key, _)| key).collect();

    let mut redundant: FxHashSet<Box<Rule>> = FxHashSet::default();
    for length in (1..=rank).take_while(|_| !run.is_cancelled()) {
        run.report(
            0.1 + 0.2 * length as f64 / rank as f64,
            format_args!("rules of {length} for {} anchors", expected.len()),
        );
        let mut shorter: FxHashMap<&[Sym], Vec<(Sym, f64)>> = FxHashMap::default();
        estimate.weights.iter().for_each(|(rule, weight)| {
            shorter
                .entry(&rule[1..])
                .or_default()
                .push((rule[0], weight))
        });
        let mut bounds: BTreeMap<Box<Rule>, Bound> = BTreeMap::new();
        for (string, (windows, whole)) in count_strings(corpus, contexts, lexicon, length, |key| {
            wanted.contains(&key)
        }) {
            let ratio_under = |anchor: usize| {
                let pairs: Vec<(f64, f64)> = frequent[anchor]
                    .iter()
                    .map(|(key, base)| (windows.get(key).copied().unwrap_or(0.0), *base))
                    .collect();
                let (count, base) = least_ratio(&pairs);
                // Each occurrence is counted once in each width of window.
                (count / 3.0, count / base * expected[anchor])
            };
            let ratios: Vec<(f64, f64)> = std::iter::once((whole, whole / size))
                .chain((0..expected.len()).map(ratio_under))
                .collect();
            if ratios
                .iter()
                .all(|&(evidence, _)| evidence < LEAST_EVIDENCE)
                || run.is_cancelled()
            {
                continue;
            }
            let body: Vec<Sym> = string
                .iter()
                .map(|&anchor| estimate.nonterminal(anchor))
                .collect();
            let frequency: f64 = string.iter().map(|&anchor| expected[anchor]).product();
            for ((lhs, (evidence, ratio)), explained) in (estimate.start..)
                .zip(ratios)
                .zip(derived(&estimate, &shorter, &body))
            {
                bounds.extend((body != [lhs]).then(|| {
                    (
                        rule(lhs, &body),
                        Bound {
                            evidence,
                            weight: ratio / frequency,
                            explained,
                        },
                    )
                }));
            }
        }
        let unary: Vec<(&Rule, f64)> = estimate
            .weights
            .iter()
            .filter(|(rule, _)| rule.len() == 2 && rule[0] != estimate.start)
            .collect();
        let mut found: Vec<(f64, &Rule, f64)> = Vec::new();
        for (rule, bound) in &bounds {
            let explained = bound
                .explained
                .max(explained_by_a_wider_rule(rule, &bounds, &unary));
            let unexplained = 1.0 - explained / bound.weight;
            if bound.evidence >= LEAST_EVIDENCE && unexplained > LEAST_UNEXPLAINED {
                found.push((
                    bound.evidence * unexplained,
                    rule,
                    bound.weight * unexplained,
                ));
            } else if explained > 0.0 {
                redundant.insert(rule.clone());
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found
            .into_iter()
            .take(MOST_RULES)
            .for_each(|(_, rule, weight)| _ = estimate.weights.add(rule[0], &rule[1..], weight));
    }
    multiplied_out(estimate, corpus, lexicon, &redundant)
}

/// Adds the words, with the unary rules multiplied into them. Estimates can miss, so each word and each binary
/// rule gets a little weight under every nonterminal, for re-estimation to settle.
fn multiplied_out(
    mut estimate: Estimate,
    corpus: &Corpus,
    lexicon: &Lexicon,
    redundant: &FxHashSet<Box<Rule>>,
) -> Estimate {
    const DOUBT: f64 = 0.02;
    let (size, count) = (corpus.len() as f64, lexicon.anchors.len());
    let unary: Vec<(Box<[Sym]>, f64)> = estimate
        .weights
        .0
        .extract_if(.., |rule, _| rule.len() == 2)
        .collect();
    let mut expected = vec![0.0; count];
    for (word, (times, shares)) in (0..).zip(&lexicon.words) {
        // Only its anchor ties a nonterminal to its place, so that is in no doubt.
        let doubt = if lexicon.anchors.contains(&word) {
            0.0
        } else {
            (DOUBT + 1.0 / times) / count as f64
        };
        let shares: Vec<f64> = shares
            .iter()
            .map(|&share| if doubt == 0.0 { share.round() } else { share })
            .collect();
        for (anchor, share) in shares.iter().enumerate() {
            let (child, weight) = (estimate.nonterminal(anchor), (share + doubt) * times / size);
            expected[anchor] += weight;
            estimate.weights.add(child, &[word], weight);
            for (rule, above) in unary
                .iter()
                .filter(|(rule, _)| rule[1] == child && rule[0] != estimate.start)
            {
                estimate.weights.add(rule[0], &[word], above * weight);
            }
        }
    }
    for words in corpus.sentences().filter(|words| words.len() == 1) {
        estimate
            .weights
            .add(estimate.start, &[words[0].index() as Sym], 1.0 / size);
    }
    let weight = DOUBT / expected.iter().sum::<f64>().powi(2);
    for number in (0..(count + 1) * count * count).filter(|_| count.pow(3) <= MOST_RULES) {
        let body = [
            estimate.nonterminal(number % count),
            estimate.nonterminal(number / count % count),
        ];
        let lhs = estimate.start + (number / count / count) as Sym;
        if !redundant.contains(&rule(lhs, &body)) {
            estimate.weights.add(lhs, &body, weight);
        }
    }
    estimate
}
