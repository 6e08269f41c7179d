//! The papers' learners, on examples whose answer is known.

use grammar_dsl::Grammar;
use grammar_dsl::chart::Recognizer;
use pcfg_induce::corpus::Corpus;
use pcfg_induce::eval::{WeakScores, isomorphic};
use pcfg_induce::learners::adios::Adios;
use pcfg_induce::learners::anchored::Anchored;
use pcfg_induce::learners::andor::AndOr;
use pcfg_induce::learners::cdc::Cdc;
use pcfg_induce::learners::{Learner, Monitor, Settings, induce_stream};

use super::{assert_clean, learn, random_corpus, samples};

const PHRASES: &str = "S -> NP V NP | NP V P NP\nNP -> D N\nD -> 'the' | 'a'\nN -> 'owl' | 'wren' | 'swift'\nV -> 'sees' | 'hunts'\nP -> 'near' | 'with'";

/// The first is Clark's example of a grammar that needs rank 3 (section 6).
#[test]
fn both_estimators_find_the_very_grammar_and_its_weights() {
    let ternary = "S -> B\nB -> A B A [0.3] | 'b'\nA -> 'a'";
    let unary = "S -> A C [0.6] | C B\nA -> B [0.3] | 'a'\nB -> 'b' [0.5] | 'x' [0.3] | A A\nC -> 'c' [0.6] | 'x'";
    for (text, plain_estimates) in [
        (ternary, true),
        (ternary, false),
        (unary, true),
        (unary, false),
    ] {
        let (target, mut learner) = (text.parse::<Grammar>().unwrap(), Anchored::default());
        learner.plain_estimates = plain_estimates;
        let learned = learn(&samples(&target, 30_000), &learner, |_| {}).grammar;
        assert_eq!(
            isomorphic(&learned, &target),
            Some(true),
            "{plain_estimates}\n{learned}"
        );
        let [ours, theirs] = [&learned, &target].map(|grammar| {
            let mut weights: Vec<f64> = grammar.rules().iter().map(|rule| rule.weight).collect();
            weights.sort_by(f64::total_cmp);
            weights
        });
        assert!(
            ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 0.02),
            "{learned}"
        );
    }
}

#[test]
fn data_outside_the_class_are_called_so() {
    let palindromes: Grammar = "S -> 'a' S 'a' [0.3] | 'b' S 'b' [0.3] | 'a' 'a' | 'b' 'b'"
        .parse()
        .unwrap();
    let notes = learn(&samples(&palindromes, 3000), &Anchored::default(), |_| {}).notes;
    assert!(
        notes
            .iter()
            .any(|note| note.contains("do not fit the class")),
        "{notes:?}"
    );
}

/// Sections 3 and 5: the neighbours of a noun phrase depend on each other, and those of `P D` do not.
#[test]
fn mutual_information_keeps_noun_phrases_and_rejects_preposition_and_article() {
    let target: Grammar = "S -> NP 'V' NP | NP 'V' NP 'P' NP | NP 'V' 'Adv' | 'Adv' NP 'V' 'P' NP\nNP -> 'D' 'N' | 'D' 'A' 'N' | 'Pro' | 'Name'".parse().unwrap();
    let (corpus, mut learner) = (samples(&target, 3000), Cdc::default());
    (
        learner.show_clusters,
        learner.clusters,
        learner.plain_phrases,
    ) = (true, Some(60), true);
    let learned = learn(&corpus, &learner, |_| {});
    let verdict = |member: &str| {
        learned
            .notes
            .iter()
            .find(|note| note.split([':', ';']).any(|part| part.trim() == member))
            .unwrap()
            .contains("valid")
    };
    assert!(verdict("D N") && !verdict("P D"), "{:#?}", learned.notes);
    assert_clean(&learned.grammar, &corpus, "cdc");
}

#[test]
fn clustering_makes_recursive_rules_and_induces_word_classes() {
    let target: Grammar =
        "S -> NP 'V' NP | 'V' NP | NP 'V' | 'Adv' NP 'W' | NP 'V' 'Adv'\nNP -> 'D' 'N' [0.3] | 'Pro' [0.2] | 'Q' 'M' [0.2] | NP 'P' NP".parse().unwrap();
    let (corpus, mut learner) = (samples(&target, 3000), Cdc::default());
    (learner.plain_information, learner.plain_phrases) = (true, true);
    let learned = learn(&corpus, &learner, |_| {}).grammar;
    assert!(
        learned
            .rules()
            .iter()
            .any(|rule| rule.rhs.contains(&rule.lhs.into())),
        "{learned}"
    );
    let target: Grammar = PHRASES.parse().unwrap();
    learner.classes = 4;
    let learned = learn(&samples(&target, 300), &learner, |_| {});
    assert!(
        learned.notes[1].contains("4 classes")
            && WeakScores::of(&learned.grammar, &target, 200, 1).recall == 1.0,
        "{}",
        learned.grammar
    );
}

#[test]
fn fragments_and_patterns_generalise_from_few_sentences() {
    let target: Grammar = PHRASES.parse().unwrap();
    let (corpus, mut greedy, mut incremental, mut plain) = (
        samples(&target, 120),
        AndOr::default(),
        AndOr::default(),
        Adios::default(),
    );
    (greedy.greedy, incremental.incremental, plain.plain_patterns) = (true, true, true);
    let learners: [&dyn Learner; 5] = [
        &AndOr::default(),
        &greedy,
        &incremental,
        &Adios::default(),
        &plain,
    ];
    for learner in learners {
        let learned = learn(&corpus, learner, |_| {}).grammar;
        assert!(
            WeakScores::of(&learned, &target, 200, 1).f() > 0.85,
            "{}\n{learned}",
            learner.flags()
        );
        (0..3).map(random_corpus).for_each(|noise| {
            assert_clean(
                &learn(&noise, learner, |_| {}).grammar,
                &noise,
                &learner.flags(),
            )
        });
    }
}

#[test]
fn more_simulations_never_lower_the_posterior() {
    let corpus = random_corpus(1);
    let [few, many] = [1, 30].map(|simulations| {
        let mut learner = AndOr::default();
        learner.simulations = Some(simulations);
        learn(&corpus, &learner, |_| {}).log_posterior
    });
    assert!(many > few, "{few:?} {many:?}");
}

/// The slides' example of an equivalence class.
#[test]
fn a_slot_between_the_same_words_becomes_a_class() {
    let frames = [
        "show flights from X to dallas please",
        "list all flights from X to dallas now",
        "are there flights from X to dallas",
    ];
    let cities = ["boston", "denver", "miami", "tampa"];
    let lines = frames
        .iter()
        .flat_map(|frame| cities.map(|city| frame.replace('X', city) + "\n"))
        .skip(1);
    let learned = learn(
        &Corpus::from_text(&lines.collect::<String>().repeat(5)),
        &Adios::default(),
        |_| {},
    )
    .grammar;
    assert!(
        Recognizer::new(&learned).accepts(&[
            "show", "flights", "from", "boston", "to", "dallas", "please"
        ]),
        "{learned}"
    );
}

#[test]
fn the_grammar_of_a_stream_does_not_grow_with_it() {
    let mut learner = AndOr::default();
    (
        learner.incremental,
        learner.flat_start,
        learner.prior,
        learner.memory,
    ) = (true, true, 0.0, 400);
    let mut distinct =
        (0..5000_u32).map(|number| number.to_string().chars().map(String::from).collect());
    let learned = induce_stream(
        &mut distinct,
        &learner,
        &Settings::default(),
        &Monitor::default(),
    )
    .unwrap();
    assert_eq!(learned.grammar.rules().len(), 2000);
}

/// The edge test must follow the corpus, and not English: read backwards, the same phrases come out.
#[test]
fn clustering_finds_phrases_in_either_head_direction() {
    let heads_first = "S -> NP 'V' NP | NP 'V' PP | 'Adv' NP 'V' NP PP | 'V' NP | NP 'V' 'Adv'\nPP -> 'P' NP\nNP -> 'D' 'N' | 'D' 'A' 'N' | 'Pro'";
    let corpus = samples(&heads_first.parse().unwrap(), 3000);
    let backwards = Corpus::from_sentences(
        corpus
            .sentences()
            .map(|words| corpus.words(words).into_iter().rev()),
    );
    for (corpus, phrase, stump) in [
        (&corpus, "'D' 'N'", "'P' 'D'"),
        (&backwards, "'N' 'D'", "'D' 'P'"),
    ] {
        let learned = learn(corpus, &Cdc::default(), |_| {}).grammar;
        let has = |body: &str| {
            learned
                .rules()
                .iter()
                .any(|rule| learned.symbols_text(&rule.rhs) == body)
        };
        assert!(has(phrase) && !has(stump), "{learned}");
    }
}
