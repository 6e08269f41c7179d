//! The learner of brackets, against the trees of a known grammar.

use std::collections::BTreeSet;

use grammar_dsl::chart::Parser;
use grammar_dsl::{Grammar, Sampler, Tree, Visit, random};
use pcfg_induce::corpus::Corpus;
use pcfg_induce::learners::auto::{Auto, Goal};
use pcfg_induce::learners::brackets::Brackets;

use super::learn;

/// The phrases of a little English, over tags. Subjects, and objects before a preposition, are phrases that a
/// right-branching tree lacks. A noun with a prepositional phrase is one that the learner cannot find in those places.
const PHRASES: &str = "
NP -> 'Det' Nominal [0.55] | 'Det' Nominal PP [0.1] | 'Pronoun' [0.2] | 'Name' [0.15]
Nominal -> 'Noun' [0.7] | 'Adjective' Nominal [0.3]
VP -> 'Verb' NP [0.45] | 'Verb' NP PP [0.2] | 'Verb' PP [0.1] | 'Verb' [0.1] | 'Auxiliary' VP [0.15]
PP -> 'Preposition' NP
";
/// Statements, commands, statements that open with a place, and questions.
const VARIED_SENTENCES: &str =
    "S -> NP VP [0.7] | VP [0.1] | PP NP VP [0.1] | 'Auxiliary' NP VP [0.1]";
/// No verb or preposition ever begins one of these, which misleads the learner about the side that phrases nest to.
const ONLY_STATEMENTS: &str = "S -> NP VP";

const TRAINING_SENTENCES: usize = 1000;
const TEST_SENTENCES: usize = 200;

/// The spans of a tree's phrases, each as its start and end. Single words and the whole sentence do not count.
type Spans = BTreeSet<(usize, usize)>;

struct Bracketed {
    words: Vec<String>,
    spans: Spans,
}

fn spans_of(tree: &Tree, grammar: &Grammar) -> Spans {
    let mut spans = Spans::new();
    let mut starts = Vec::new();
    let mut position = 0;
    for visit in tree.walk(grammar) {
        match visit {
            Visit::Open(..) => starts.push(position),
            Visit::Leaf(_) => position += 1,
            Visit::Close => {
                spans.insert((starts.pop().unwrap(), position));
            }
        }
    }
    spans.retain(|&(start, end)| 1 < end - start && end - start < position);
    spans
}

fn right_branching(length: usize) -> Spans {
    (1..length - 1).map(|start| (start, length)).collect()
}

fn left_branching(length: usize) -> Spans {
    (2..length).map(|end| (0, end)).collect()
}

fn mirrored(spans: &Spans, length: usize) -> Spans {
    spans
        .iter()
        .map(|&(start, end)| (length - end, length - start))
        .collect()
}

/// Sentences to learn from, and others to be scored on.
fn samples_of_english(start_rules: &str, seed: u64) -> (Vec<Bracketed>, Vec<Bracketed>) {
    let grammar: Grammar = format!("{start_rules}{PHRASES}").parse().unwrap();
    let sampler = Sampler::new(&grammar);
    let mut training = Vec::new();
    for tree in sampler
        .trees(grammar.start(), random::seeded(seed))
        .take(TRAINING_SENTENCES + TEST_SENTENCES)
    {
        let words = tree
            .words()
            .into_iter()
            .map(|word| grammar.word(word).to_owned());
        training.push(Bracketed {
            words: words.collect(),
            spans: spans_of(&tree, &grammar),
        });
    }
    let test = training.split_off(TRAINING_SENTENCES);
    (training, test)
}

fn backwards(words: &[String]) -> Vec<String> {
    words.iter().rev().cloned().collect()
}

fn learned_parser(sentences: impl Iterator<Item = Vec<String>>) -> Parser {
    let learned = learn(
        &Corpus::from_sentences(sentences),
        &Brackets::default(),
        |_| {},
    );
    Parser::new(&learned.grammar).unwrap()
}

/// A sentence without a parse has no brackets.
fn best_spans(parser: &Parser, words: &[String]) -> Spans {
    match parser.best_trees(words, 1) {
        Ok(trees) => spans_of(&trees[0], parser.grammar()),
        Err(_) => Spans::new(),
    }
}

/// The harmonic mean of precision and recall, over all sentences.
fn f_score(sentences: &[Bracketed], spans_for: impl Fn(&[String]) -> Spans) -> f64 {
    let mut matched = 0;
    let mut proposed_and_true = 0;
    for sentence in sentences {
        let proposed = spans_for(&sentence.words);
        matched += proposed.intersection(&sentence.spans).count();
        proposed_and_true += proposed.len() + sentence.spans.len();
    }
    2.0 * matched as f64 / proposed_and_true as f64
}

/// On each of three corpora, the learner's F must be at least 0.1 above that of either one-sided tree.
fn assert_clearly_beats_the_baselines(start_rules: &str) {
    let mut least_lead = f64::INFINITY;
    for seed in 1..=3 {
        let (training, test) = samples_of_english(start_rules, seed);
        let parser = learned_parser(training.into_iter().map(|sentence| sentence.words));
        let learned = f_score(&test, |words| best_spans(&parser, words));
        let right = f_score(&test, |words| right_branching(words.len()));
        let left = f_score(&test, |words| left_branching(words.len()));
        println!(
            "{start_rules}, seed {seed}: learned {learned:.3}, right-branching {right:.3}, left-branching {left:.3}"
        );
        least_lead = least_lead.min(learned - right.max(left));
    }
    assert!(least_lead >= 0.1, "{least_lead}");
}

#[test]
fn it_beats_one_sided_trees_where_sentences_begin_in_several_ways() {
    assert_clearly_beats_the_baselines(VARIED_SENTENCES);
}

#[test]
#[ignore = "a known failure: the learner nests these sentences to the wrong side (docs/benchmarks.md)"]
fn it_beats_one_sided_trees_where_all_sentences_begin_with_their_subject() {
    assert_clearly_beats_the_baselines(ONLY_STATEMENTS);
}

#[test]
fn a_mirrored_corpus_gets_the_mirrored_brackets() {
    let (training, test) = samples_of_english(VARIED_SENTENCES, 1);
    let parser = learned_parser(training.iter().map(|sentence| sentence.words.clone()));
    let mirror_parser = learned_parser(training.iter().map(|sentence| backwards(&sentence.words)));
    for Bracketed { words, .. } in &test {
        let in_the_mirror = best_spans(&mirror_parser, &backwards(words));
        assert_eq!(
            best_spans(&parser, words),
            mirrored(&in_the_mirror, words.len()),
            "{words:?}"
        );
    }

    // One-sided trees mirror each other too. But none has both a subject and a predicate of several words.
    let sentence = "Det Adjective Noun Verb Det Noun Preposition Name";
    let words: Vec<String> = sentence.split(' ').map(str::to_owned).collect();
    let subject_and_predicate = Spans::from([(0, 3), (3, 8)]);
    let found = best_spans(&parser, &words);
    assert!(found.is_superset(&subject_and_predicate), "{found:?}");
    let found = best_spans(&mirror_parser, &backwards(&words));
    assert!(
        found.is_superset(&mirrored(&subject_and_predicate, words.len())),
        "{found:?}"
    );
}

#[test]
fn the_goal_of_the_default_learner_chooses_the_same_learner() {
    let (training, _) = samples_of_english(VARIED_SENTENCES, 1);
    let corpus = Corpus::from_sentences(training.into_iter().map(|sentence| sentence.words));
    let mut by_goal = Auto::default();
    by_goal.goal = Goal::Brackets;
    assert_eq!(
        learn(&corpus, &by_goal, |_| {}).grammar.to_string(),
        learn(&corpus, &Brackets::default(), |_| {})
            .grammar
            .to_string()
    );
}
