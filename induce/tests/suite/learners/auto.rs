//! The default learner.

use grammar_dsl::chart::{Parser, Recognizer};
use grammar_dsl::{Analysis, Grammar};
use pcfg_induce::corpus::Corpus;
use pcfg_induce::eval::{TextFit, WeakScores};
use pcfg_induce::learners::auto::Auto;
use pcfg_induce::learners::{LearnError, Monitor, Settings, induce};
use rand::Rng;

use super::{assert_clean, learn, random_corpus, samples};

fn quick() -> Auto {
    let mut learner = Auto::default();
    learner.effort = 1;
    learner
}

#[test]
fn it_finds_nesting_and_agreement_in_few_rules() {
    let nesting = "S -> 'a' S 'b' [0.3] | 'c' S 'd' [0.3] | 'x'";
    let agreement = "S -> One 'hoots' | Many 'hoot'\nOne -> 'the' Owl [0.7] | One 'near' Many\nMany -> 'the' Owls\nOwl -> 'owl' | 'wren'\nOwls -> 'owls' | 'wrens'";
    for target in [nesting, agreement].map(|text| text.parse::<Grammar>().unwrap()) {
        let learned = learn(&samples(&target, 300), &quick(), |_| {}).grammar;
        assert!(
            WeakScores::of(&learned, &target, 200, 1).f() > 0.98
                && 2 * learned.rules().len() <= 3 * target.rules().len(),
            "{learned}"
        );
    }
}

#[test]
fn noise_is_covered_without_warnings() {
    for corpus in (0..4).map(random_corpus) {
        assert_clean(&learn(&corpus, &quick(), |_| {}).grammar, &corpus, "auto");
    }
}

#[test]
fn a_markov_chain_is_added_only_on_request_and_covers_more() {
    let mut rng = grammar_dsl::random::seeded(1);
    // Each sentence goes up through 40 words in random steps, so that only neighbours depend on each other.
    let mut walk = || {
        let mut words = Vec::new();
        let mut position: usize = 0;
        while position < 40 {
            words.push(format!("w{position}"));
            position += rng.random_range(1..=3) * (1 + position % 2);
        }
        words
    };
    let train = Corpus::from_sentences((0..60).map(|_| walk()));
    let test = Corpus::from_sentences((0..100).map(|_| walk()));
    let [plain, chained] = [false, true].map(|backoff| {
        let mut learner = quick();
        learner.backoff = backoff;
        let grammar = learn(&train, &learner, |_| {}).grammar;
        assert_clean(&grammar, &train, "auto");
        assert_eq!(grammar.find_nonterminal("Backoff").is_some(), backoff);
        TextFit::of(&grammar, Some(&train), &test, 1)
            .unwrap()
            .coverage
    });
    assert!(chained > plain, "{chained} {plain}");
}

#[test]
fn an_odd_sentence_is_listed_at_the_top_only_or_dropped() {
    let target: Grammar = "S -> 'a' S 'b' [0.3] | 'c' S 'd' [0.3] | 'x'"
        .parse()
        .unwrap();
    let usual = samples(&target, 300);
    let odd = vec![
        "b", "x", "x", "d", "b", "a", "x", "c", "c", "b", "a", "d", "x",
    ];
    let corpus = Corpus::from_sentences(
        usual
            .sentences()
            .map(|words| usual.words(words))
            .chain([odd.clone()]),
    );
    let mut learner = quick();
    learner.effort = 2;
    let learned = learn(&corpus, &learner, |_| {});
    assert_clean(&learned.grammar, &corpus, "auto");
    assert_eq!(
        learned.unexplained.as_deref(),
        Some("Unexplained"),
        "{}",
        learned.grammar
    );
    let parser = Parser::new(&learned.grammar).unwrap();
    assert!(parser.log_prob(&odd).unwrap() < (1.0_f64 / 301.0).ln());
    assert!(
        parser
            .log_prob(&[&["a"], &odd[..], &["b"]].concat())
            .is_err()
    );

    learner.drop_unexplained = true;
    let learned = learn(&corpus, &learner, |_| {});
    assert_eq!(WeakScores::of(&learned.grammar, &target, 200, 1).f(), 1.0);
    assert!(!Recognizer::new(&learned.grammar).accepts(&odd) && learned.unexplained.is_none());
    assert!(
        learned
            .notes
            .contains(&"the rules leave 1 sentence unexplained, dropped".to_owned()),
        "{:?}",
        learned.notes
    );
}

#[test]
fn more_effort_is_never_worse() {
    for corpus in (0..2).map(random_corpus) {
        let posteriors = [1, 2, 3].map(|effort| {
            let mut learner = quick();
            learner.effort = effort;
            learn(&corpus, &learner, |_| {}).log_posterior.unwrap()
        });
        assert!(posteriors.is_sorted(), "{posteriors:?}");
    }
}

#[test]
fn marked_slots_and_brackets_are_phrases() {
    let mut text = String::new();
    for city in ["new york", "new delhi", "san juan", "oslo"] {
        for (verb, day) in [
            ("fly", "today"),
            ("fly", "next week"),
            ("ride", "today"),
            ("ride", "next week"),
        ] {
            text += &format!("[{verb} me] to [{city}](city) [{day}](S)\n");
        }
    }
    let corpus = Corpus::from_marked_text(&(text + "fly me to lima today")).unwrap();
    let grammar = learn(&corpus, &quick(), |_| {}).grammar;
    assert_clean(&grammar, &corpus, "auto");
    let trees = Parser::new(&grammar)
        .unwrap()
        .best_trees(&["ride", "me", "to", "new", "delhi", "today"], 1)
        .unwrap();
    let tree = trees[0].bracketed(&grammar);
    assert!(
        tree.contains("(city new delhi)") && tree.contains("(S today)") && tree.contains(" me)"),
        "{tree}"
    );
}

/// Goes on from a file, and gives the new one.
fn going_on(text: &str, corpus: &Corpus) -> Result<Grammar, LearnError> {
    let mut settings = Settings::default();
    settings
        .go_on_from(Analysis::parse(text.to_owned()).document())
        .unwrap();
    induce(corpus, &quick(), &settings, &Monitor::default()).map(|learned| learned.grammar)
}

const LOOSE: &str = "S -> Bird Call\nBird -> 'owl' | 'wren' | 'owls' | 'wrens'\nCall -> 'hoots' | 'sings' | 'hoot' | 'sing'\n";

#[test]
fn one_rejected_sentence_removes_its_kind_and_an_accepted_one_gets_in() {
    let corpus = Corpus::from_text(
        &"owl hoots\nowl sings\nwren hoots\nwren sings\nowls hoot\nowls sing\nwrens hoot\nwrens sing\n".repeat(2),
    );
    let accepts = |grammar: &Grammar, sentence: &str| {
        Recognizer::new(grammar).accepts(&sentence.split(' ').collect::<Vec<_>>())
    };
    assert!(accepts(&going_on(LOOSE, &corpus).unwrap(), "wrens sings"));
    let grammar = going_on(
        &format!("#@reject owl hoot\n#@accept no bird sings\n{LOOSE}"),
        &corpus,
    )
    .unwrap();
    assert_clean(&grammar, &corpus, "auto");
    assert!(
        accepts(&grammar, "no bird sings") && !accepts(&grammar, "owl hoot"),
        "{grammar}"
    );
    assert!(!accepts(&grammar, "wren sing"), "{grammar}");
}

#[test]
fn tests_that_cannot_hold_are_an_error() {
    let corpus = Corpus::from_text("owl hoots\nowls hoot");
    for (header, cause) in [
        ("#@accept owl\n#@reject owl", "both accepted and rejected"),
        (
            "#@keep S Bird Call\n#@reject owl hoot",
            "cannot reject `owl hoot`",
        ),
    ] {
        let error = going_on(&format!("{header}\n{LOOSE}"), &corpus)
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
    let grammar = going_on(&format!("#@reject owls hoot\n{LOOSE}"), &corpus).unwrap();
    assert!(!Recognizer::new(&grammar).accepts(&["owls", "hoot"]));
}

#[test]
fn kept_nonterminals_stay_as_written() {
    let text = "#@keep Bird The\nS -> The Bird 'sings'\nThe -> 'the' [0.25] | [0.75]\nBird -> 'dodo' [0.875] | 'owl' [0.125]";
    let corpus =
        Corpus::from_text(&"the owl sings\nowl sings\nthe wren sings\nwren sings\n".repeat(10));
    let grammar = going_on(text, &corpus).unwrap();
    assert_clean(&grammar, &corpus, "auto");
    let written = grammar.to_string();
    assert!(
        written.contains("The -> 'the' [0.25] | [0.75]\n")
            && written.contains("Bird -> 'dodo' [0.875] | 'owl' [0.125]\n"),
        "{written}"
    );
}

#[test]
fn no_learner_imports_the_evaluation() {
    let mut pending = vec![std::path::PathBuf::from(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/src/learners"
    ))];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            assert!(
                !std::fs::read_to_string(&path).unwrap().contains("eval::"),
                "{}",
                path.display()
            );
        }
    }
}
