//! The summary of a run of the default learner: how good its grammar is.
//!
//! It is made after the search has ended, so that no learner depends on how it is measured.

use grammar_dsl::chart::Parser;
use grammar_dsl::clark::{Options, Report};
use grammar_dsl::diagnostics::wording::counted;
use grammar_dsl::{Cancel, Grammar};
use rayon::prelude::*;

use crate::corpus::Corpus;
use crate::ensemble::Language;
use crate::eval::{Perplexities, TextFit, phrase_rules};

/// Beyond this, the searches for Clark's conditions take longer than a summary should.
const MOST_RULES_FOR_CLARK: usize = 3000;
/// Coverage is measured on a sample of about so many tokens, and on a smaller one if the user is waiting.
const TOKENS_TRIED: usize = 50_000;
const TOKENS_TRIED_IN_A_HURRY: usize = 5000;
/// For the swapped words. It is the default of `pcfg eval`.
const SEED: u64 = 1;

/// What a learner hands over for its summary.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    /// Its grammar from before it saw some sentences, and their positions in the corpus.
    pub(crate) held_out: Option<(Grammar, Vec<usize>)>,
    /// Whether the user wants the result now.
    pub(crate) is_hurried: bool,
}

/// The lines of the summary.
pub(crate) fn notes(
    grammar: &Grammar,
    trial: &Trial,
    corpus: &Corpus,
    cancel: &Cancel,
) -> Vec<String> {
    let tokens = if trial.is_hurried {
        TOKENS_TRIED_IN_A_HURRY
    } else {
        TOKENS_TRIED
    };
    let mut notes = vec![format!(
        "{}, with {}",
        coverage(grammar, corpus, tokens),
        counted(phrase_rules(grammar), "phrase rule")
    )];
    if let Some((earlier, positions)) = &trial.held_out {
        notes.extend(held_out_notes(earlier, positions, corpus));
    }
    let is_worth_waiting = grammar.rules().len() <= MOST_RULES_FOR_CLARK && !trial.is_hurried;
    if is_worth_waiting && let Ok(report) = Report::of(grammar, Options::default(), cancel) {
        let verdicts = report
            .verdicts()
            .map(|(name, verdict)| format!("{name} {}", verdict.name()));
        notes.push(format!("Clark's conditions: {}", verdicts.join(", ")));
    } else {
        notes.push("Clark's conditions were not checked; `pcfg clark` does that".to_owned());
    }
    notes
}

/// Of every `step`th sentence: how many the grammar derives, and how many are short enough to try.
fn parsed(grammar: &Grammar, corpus: &Corpus, step: usize) -> (usize, usize) {
    let language = Language::from(grammar);
    let tried: Vec<_> = (0..corpus.len())
        .step_by(step)
        .map(|index| corpus.sentence(index))
        .filter(|words| words.len() <= Parser::DEFAULT_MAX_WORDS)
        .collect();
    let accepted = tried
        .par_iter()
        .filter(|words| language.accepts(&corpus.words(words)));
    (accepted.count(), tried.len())
}

fn coverage(grammar: &Grammar, corpus: &Corpus, tokens: usize) -> String {
    let (covered, tried) = parsed(grammar, corpus, corpus.token_count().div_ceil(tokens));
    let share = if covered == tried {
        "all".to_owned()
    } else {
        format!("{covered} of")
    };
    let sentences = counted(tried, "sentence");
    match corpus.len() {
        _ if tried == 0 => "the sentences are too long for coverage to be measured".to_owned(),
        all if all == tried => format!("covers {share} {sentences}"),
        all => format!("covers {share} {sentences} tried, of {all}"),
    }
}

fn held_out_notes(grammar: &Grammar, positions: &[usize], corpus: &Corpus) -> Vec<String> {
    let mut positions = positions.to_vec();
    positions.sort_unstable();
    let held_out_before = |end: usize| positions.partition_point(|&position| position < end);
    let train = Corpus::from_counted(corpus.counted_sentences().map(|sentence| {
        let held_out =
            held_out_before(sentence.first + sentence.count) - held_out_before(sentence.first);
        (corpus.words(sentence.words), sentence.count - held_out)
    }));
    let test = Corpus::from_sentences(
        positions
            .iter()
            .map(|&position| corpus.words(corpus.sentence(position))),
    );

    let (covered, _) = parsed(grammar, &test, 1);
    let mut first = format!(
        "before it saw {} held-out sentences, it parsed {covered}",
        test.len()
    );
    if let Ok(Some(both)) = Perplexities::of(grammar, &train, &test) {
        first += &format!(
            "; perplexity {:.2} beside a bigram model's {:.2}, on the {} that both parse",
            both.grammar, both.bigram, both.sentences
        );
    }
    let mut notes = vec![first];
    if let Ok(fit) = TextFit::of(grammar, Some(&train), &test, SEED)
        && let Some(ratio) = fit.ratio
    {
        let TextFit {
            sentences,
            coverage,
            swapped,
            ..
        } = fit;
        notes.push(format!(
            "on the {sentences} of them with no unseen word: coverage {coverage:.2}, ratio to a trigram model {ratio:.2}, swapped {swapped:.2}"
        ));
    }
    notes
}
