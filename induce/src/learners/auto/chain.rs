//! `--backoff`: a Markov chain over the grammar's classes of words, for the sentences that its rules miss.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::model::{Model, Nonterminal, Rule, Symbol};
use super::output::Draft;

const NAME: &str = "Backoff";
/// A step that has been seen less often is more likely an accident than a part of the language.
const LEAST_STEP: u32 = 2;
/// The chain never has more than this share of the probability.
const MOST_WEIGHT: f64 = 0.9;

/// A word or a class of words, or `None` for the edge of a sentence.
type Unit = Option<Symbol>;
type Steps = IndexMap<(Unit, Unit), u32, FxBuildHasher>;

/// Adds the chain, unless no step recurs, and returns its share of the probability. That is the share of the
/// sentences that would not parse if they had been left out of the corpus.
pub(super) fn add_chain(draft: &mut Draft<'_>, model: &Model<'_>) -> Option<f64> {
    let mut steps = steps(model);
    steps.retain(|_, count| *count >= LEAST_STEP);
    // The units from which the end of a sentence can still be reached.
    let mut live: IndexSet<Unit, FxBuildHasher> = IndexSet::from_iter([None]);
    loop {
        let before = live.len();
        for &(first, second) in steps.keys() {
            if live.contains(&second) {
                live.insert(first);
            }
        }
        if live.len() == before {
            break;
        }
    }
    steps.retain(|(_, second), _| live.contains(second));
    if !steps.keys().any(|(first, _)| first.is_none()) {
        return None;
    }

    let is_unique = |&index: &usize| model.sentence(index).count == 1 && model.is_odd(index);
    let unique = (0..model.len()).filter(is_unique).count() as f64;
    let share = ((unique + 1.0) / (f64::from(model.total()) + 2.0)).min(MOST_WEIGHT);
    let root = draft.add_alternative(NAME, share);
    // A unit's state yields the unit, and then the rest of the sentence.
    let states: FxHashMap<Symbol, Nonterminal> = live
        .into_iter()
        .flatten()
        .map(|unit| (unit, draft.fresh()))
        .collect();
    for ((first, second), count) in steps {
        let lhs = first.map_or(root, |unit| states[&unit]);
        let rest = second.map(|unit| Symbol::from(states[&unit]));
        draft.counts.insert(
            Rule {
                lhs,
                rhs: first.into_iter().chain(rest).collect(),
            },
            count.into(),
        );
    }
    Some(share)
}

/// How often each unit follows another.
fn steps(model: &Model<'_>) -> Steps {
    let book = &model.book;
    let is_a_class = |lhs: Nonterminal| {
        let lexical_uses: u32 = book
            .lexical_rules(lhs)
            .iter()
            .map(|&rule| model.count(rule))
            .sum();
        lhs != Nonterminal::START && 2 * lexical_uses > model.uses(lhs)
    };
    let classes: Vec<Nonterminal> = book.nonterminals().filter(|&lhs| is_a_class(lhs)).collect();
    // In a sentence without a tree, a word is in the class that has it most often.
    let unit_of_word = |word: Symbol| {
        let owners = book
            .owners(&[word])
            .iter()
            .filter(|&&rule| classes.contains(&book[rule].lhs));
        owners
            .max_by_key(|&&rule| model.count(rule))
            .map_or(word, |&rule| book[rule].lhs.into())
    };

    let mut steps = Steps::default();
    for index in 0..model.len() {
        let sentence = model.sentence(index);
        let is_explained = !model.derivation(index).is_empty();
        let mut units: Vec<Unit> = sentence
            .words
            .iter()
            .map(|&word| {
                Some(if is_explained {
                    word
                } else {
                    unit_of_word(word)
                })
            })
            .collect();
        for node in model.nodes(index) {
            if book[node.rule].is_lexical() && classes.contains(&node.lhs) {
                units[node.span.clone()].fill(None);
                units[node.span.start] = Some(node.lhs.into());
            }
        }
        let mut before = None;
        for unit in units.into_iter().filter(Option::is_some).chain([None]) {
            *steps.entry((before, unit)).or_default() += sentence.count;
            before = unit;
        }
    }
    steps
}
