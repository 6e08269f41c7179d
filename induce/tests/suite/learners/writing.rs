//! How a learned grammar is tidied and written, whichever learner made it.

use grammar_dsl::diagnostics::Severity;
use grammar_dsl::syntax::spelling::is_nltk_name;
use grammar_dsl::{Analysis, Document, Grammar, format_text};
use pcfg_induce::corpus::Corpus;
use pcfg_induce::learners::{
    LearnError, Learned, Learner, Monitor, Run, Settings, grammar_text, induce,
};

/// A learner whose result is settled beforehand.
struct Fixed(Learned);

impl Learner for Fixed {
    fn learn(&self, _: &Corpus, _: &mut Run<'_>) -> Result<Learned, LearnError> {
        Ok(self.0.clone())
    }

    fn flags(&self) -> String {
        String::new()
    }

    fn can_continue(&self) -> bool {
        true
    }
}

fn unnamed(rules: &str) -> Learned {
    Learned::new(rules.parse().unwrap())
}

fn named(rules: &str) -> Learned {
    let mut learned = unnamed(rules);
    learned.given_names = names(&learned.grammar);
    learned
}

fn names(grammar: &Grammar) -> Vec<String> {
    grammar
        .nonterminals()
        .map(|id| grammar.name(id).to_owned())
        .collect()
}

fn written_with(learned: Learned, corpus: &str, settings: &Settings, preparation: &str) -> String {
    let corpus = Corpus::from_text(corpus);
    let learner = Fixed(learned);
    let tidy = induce(&corpus, &learner, settings, &Monitor::default()).unwrap();
    let mut summary = corpus.summary().clone();
    summary.preparation = preparation.to_owned();
    let text = grammar_text(&tidy, &summary, &learner, settings);
    assert_eq!(format_text(&text), text);
    text
}

/// The file, which must have no warning.
fn written(learned: Learned, corpus: &str) -> String {
    let text = written_with(learned, corpus, &Settings::default(), "");
    let found = Analysis::parse(&text).diagnostics(&Default::default());
    assert!(
        found.iter().all(|found| found.severity > Severity::Warning),
        "{text}\n{found:#?}"
    );
    text
}

fn written_names(rules: &str) -> Vec<String> {
    let mut names = names(&written(unnamed(rules), "x").parse().unwrap());
    assert!(names.iter().all(|name| is_nltk_name(name)), "{names:?}");
    names.sort();
    names
}

fn choice(words: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    words
        .into_iter()
        .map(|word| format!("'{word}'"))
        .collect::<Vec<String>>()
        .join(" | ")
}

fn lines_starting<'a>(text: &'a str, start: &str) -> Vec<&'a str> {
    text.lines()
        .filter(|line| line.starts_with(start))
        .collect()
}

#[test]
fn a_phrase_follows_its_main_user_and_long_lists_come_last_and_packed() {
    let cities = choice((0..50).map(|number| format!("c{number}")));
    let rules = format!(
        "S -> Ask [0.9] | Tell Place [0.1]\nCity -> {cities}\nTell -> 'go' | 'come'\nPlace -> Near City\n\
         Near -> 'in' | 'at'\nAsk -> 'what' 'is' Place"
    );
    let text = written(named(&rules), "x");
    let mut order: Vec<&str> = text
        .lines()
        .filter_map(|line| Some(line.split_once(" -> ")?.0))
        .collect();
    order.dedup();
    assert_eq!(order, ["S", "Tell", "Ask", "Place", "Near", "City"]);
    // Six alternatives of 12 characters, with their bars and the left side, fit in 100 columns.
    assert_eq!(lines_starting(&text, "City -> ").len(), 9, "{text}");
    assert!(
        text.contains("\n\nNear -> 'in' [0.5] | 'at' [0.5]\n"),
        "{text}"
    );
}

#[test]
fn twins_are_named_after_their_words_or_their_places() {
    let by_place = "S -> 'from' A 'to' B\nA -> 'rome' [0.7] | 'oslo' [0.3]\nB -> 'rome' [0.7] | 'oslo' [0.25] | 'bern'";
    assert_eq!(written_names(by_place), ["Rome/oslo", "Rome_after_to", "S"]);
    let by_word =
        "S -> A B\nA -> 'rome' [0.7] | 'oslo' [0.3]\nB -> 'rome' [0.5] | 'oslo' [0.3] | 'bern'";
    assert_eq!(written_names(by_word), ["Rome/bern", "Rome/oslo", "S"]);
}

#[test]
fn marks_characters_and_other_scripts_have_legal_names() {
    let rules = format!(
        "S -> A B C D E\nA -> {}\nB -> ',' [0.6] | '—'\nC -> 'москва' [0.6] | 'київ'\nD -> 'किताब' [0.6] | 'घर'\nE -> {}",
        choice('0'..='9'),
        choice("春夏秋冬山川海".chars()),
    );
    assert_eq!(
        written_names(&rules),
        ["Comma/dash", "Digit", "S", "Москва/київ", "कतब/घर", "春/夏"]
    );
}

#[test]
fn characters_are_joined_in_examples_and_names() {
    let rules = "S -> '[' V ']'\nV -> 'y' 'e' 's' [0.9] | 'n' 'o'";
    let text = written_with(unnamed(rules), "x", &Settings::default(), "--chars");
    assert!(
        text.contains("# e.g. [yes]; [no]\nS -> '[' Yes/no ']' [1.0]\n"),
        "{text}"
    );
}

#[test]
fn unexplained_sentences_stand_last_and_change_nothing_else() {
    let phrases = "A -> 'owls' [0.7] | 'wrens'\nB -> 'eat' A [0.75] | 'see' A";
    let plain = written(unnamed(&format!("S -> A B\n{phrases}")), "x");
    let mut learned = unnamed(&format!(
        "S -> A B [0.25] | Odd [0.75]\nOdd -> 'a' 'b' | 'c' | 'd' | 'eat'\n{phrases}"
    ));
    learned.unexplained = Some("Odd".to_owned());
    let text = written(learned, "a b\nc\nd\neat");
    let last = "word for word.\nOdd -> 'a' 'b' [0.25]\nOdd -> 'c' [0.25]\nOdd -> 'd' [0.25]\nOdd -> 'eat' [0.25]\n";
    assert!(text.ends_with(last) && !text.contains("#@open"), "{text}");
    assert!(
        text.contains(plain.split_once("[1.0]\n").unwrap().1),
        "{plain}\n{text}"
    );
}

#[test]
fn a_class_is_open_if_it_often_has_words_seen_once() {
    let rules = "S -> Verb City\nVerb -> 'see' [0.9] | 'visit'\nCity -> 'rome' [0.7] | 'oslo' | 'bern' | 'new' 'york'";
    let corpus = "see rome\n".repeat(6) + "visit rome\nsee oslo\nsee bern\nsee new york";
    assert_eq!(
        lines_starting(&written(named(rules), &corpus), "#@"),
        ["#@open City 0.3"]
    );
}

#[test]
fn kept_rules_stay_as_they_are_and_the_pragmas_are_carried_over() {
    let kept = "K -> 'x' [0.123456789] | Step [0.876543211] | 'never' [0.0]";
    let pragmas = [
        "#@open K",
        "#@keep K Aside PRP_DOLLAR",
        "#@accept x y z",
        "#@reject y x",
    ];
    let saved = format!(
        "#@keep K Aside\n#@keep <PRP$> K\n#@reject y  x\n#@accept x y z\n#@open K\n\
         S -> K 'y' <PRP$>\n{kept}\nStep -> 'w'\nAside -> 'unused'\n<PRP$> -> 'z'"
    );
    let document = Document::parse(saved);
    let mut settings = Settings::default();
    settings.go_on_from(&document).unwrap();
    assert_eq!(settings.rejected, [["y", "x"]]);
    let text = written_with(Learned::new(document.grammar().clone()), "x", &settings, "");
    assert_eq!(lines_starting(&text, "K -> "), [kept.replace("Step", "W")]);
    assert_eq!(
        lines_starting(&text, "Aside -> "),
        ["Aside -> 'unused' [1.0]"]
    );
    assert_eq!(lines_starting(&text, "#@"), pragmas);
}
