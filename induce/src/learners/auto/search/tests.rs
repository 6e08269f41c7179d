//! Every kind of change, on random corpora, leaves a sound model and gains what it was measured to.

use grammar_dsl::random::{self, Generator};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::Searcher;
use super::descent::Step;
use super::perturbation::Perturbation;
use super::proposals::Proposals;
use crate::learners::auto::interruption::Interruption;
use crate::learners::auto::model::{Bracket, Knowledge, Model, RuleId, Sentence, Symbol};
use crate::learners::auto::parse::Request;

/// Rows of a few recurring pieces, some of which are in brackets.
fn random_sentences(rng: &mut Generator) -> Vec<Sentence> {
    let mut pieces: Vec<Vec<Symbol>> = Vec::new();
    for _ in 0..6 {
        let length = rng.random_range(1..4);
        let words = (0..length).map(|_| Symbol::of_word(rng.random_range(0..9)));
        pieces.push(words.collect());
    }
    let sentence = |_| {
        let mut sentence = Sentence {
            words: Vec::new(),
            brackets: Vec::new(),
            count: rng.random_range(1..4),
            fallback_cost: 0.0,
        };
        for _ in 0..rng.random_range(2..5) {
            let start = sentence.words.len();
            sentence.words.extend(pieces.choose(rng).unwrap());
            if rng.random_bool(0.05) {
                sentence.brackets.push(Bracket {
                    span: start..sentence.words.len(),
                    slot: None,
                });
            }
        }
        sentence.fallback_cost = 1.5 * f64::from(sentence.count) * sentence.words.len() as f64;
        sentence
    };
    (0..40).map(sentence).collect()
}

fn with_searchers(mut check: impl FnMut(&mut Searcher<'_>, &mut Generator)) {
    for seed in 0..12 {
        let mut rng = random::seeded(seed);
        let sentences = random_sentences(&mut rng);
        let sentences: Vec<&Sentence> = sentences.iter().collect();
        let knowledge = Knowledge {
            vocabulary_size: 9,
            ..Knowledge::default()
        };
        let interruption = Interruption::default();
        let mut searcher = Searcher::new(Model::new(&knowledge), seed, &interruption);
        searcher.add_as_start_rules(&sentences[..20]);
        searcher.descend_fully(u64::MAX);
        searcher.add_explaining(&sentences[20..], Request::default());
        searcher.model.assert_sound();
        searcher.begin_task(u64::MAX);
        check(&mut searcher, &mut rng);
    }
}

fn random_rule(searcher: &Searcher<'_>, rng: &mut Generator) -> Option<RuleId> {
    searcher
        .model
        .rules()
        .collect::<Vec<RuleId>>()
        .choose(rng)
        .copied()
}

#[test]
fn the_cost_stays_that_of_the_trees_through_perturbations_descents_and_undoing() {
    let mut made = [0; Perturbation::ALL.len()];
    with_searchers(|searcher, rng| {
        for kind in Perturbation::ALL.into_iter().cycle().take(60) {
            let before = searcher.model.cost();
            let checkpoint = searcher.model.checkpoint();
            let Some(rule) = random_rule(searcher, rng) else {
                return;
            };
            made[kind as usize] += usize::from(searcher.perturb(kind, rule));
            searcher.model.assert_sound();
            let perturbed = searcher.model.cost();
            searcher.descend();
            searcher.improve_sentence(rng.random_range(0..searcher.model.len()));
            searcher.model.assert_sound();
            assert!(searcher.model.cost() <= perturbed + 1e-6);
            if rng.random() {
                searcher.model.roll_back(checkpoint);
                searcher.model.assert_sound();
                assert!((searcher.model.cost() - before).abs() < 1e-6);
            }
        }
        searcher.model.compacted().assert_sound();
    });
    assert!(made.iter().all(|&times| times > 0), "{made:?}");
}

#[test]
fn a_step_gains_what_its_rules_promised() {
    let mut taken = 0;
    with_searchers(|searcher, rng| {
        for _ in 0..40 {
            let rule = random_rule(searcher, rng).unwrap();
            let mut proposals = Proposals::default();
            proposals.add_for(&searcher.model, rule);
            let mut steps: Vec<Step> = proposals
                .ranked()
                .iter()
                .flat_map(|scored| scored.proposal.moves())
                .map(Step::Move)
                .collect();
            steps.push(Step::Rederive(rule));
            let step = steps.choose(rng).unwrap();
            let before = searcher.model.cost();
            let promised = searcher.gain(step);
            if searcher.take(step) {
                searcher.model.assert_sound();
                assert!(
                    (before - searcher.model.cost() - promised).abs() < 1e-6,
                    "{step:?}"
                );
                taken += 1;
            }
        }
    });
    assert!(taken > 100, "{taken}");
}
