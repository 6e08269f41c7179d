//! Finds the open classes: the nonterminals that more text would bring new words to.
//!
//! By Good and Turing's estimate, the chance that a class's next use has a new word is the share of its uses that
//! have a word which the corpus has only once.

use grammar_dsl::document::OpenClass;
use grammar_dsl::syntax::spelling::format_number;
use grammar_dsl::{NonterminalId, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::rule_frequencies;
use crate::corpus::Corpus;
use crate::learners::Learned;

/// A class is open if it has so many members that were seen once, and they have such a share of its uses. A closed
/// class has a few rare words too, so a small share takes more evidence.
const ENOUGH_EVIDENCE: [(usize, f64); 2] = [(3, 0.05), (20, 0.01)];
/// A member counts as evidence if the grammar expects at least this many uses of it in the corpus. A learner that
/// smooths gives every class a trace of every word.
const LEAST_EXPECTED_USES: f64 = 0.25;

/// How often a corpus has each word.
#[derive(Default)]
pub(in crate::learners) struct WordCounts {
    sentences: usize,
    words: FxHashMap<String, usize>,
}

impl WordCounts {
    pub(in crate::learners) fn of(corpus: &Corpus) -> Self {
        let mut counts = vec![0; corpus.vocabulary_size()];
        for word in corpus.sentences().flatten() {
            counts[word.index()] += 1;
        }
        let words =
            (0..counts.len()).map(|index| corpus.word(TerminalId::from_index(index)).to_owned());
        Self {
            sentences: corpus.len(),
            words: words.zip(counts).collect(),
        }
    }

    pub(in crate::learners) fn add(&mut self, sentence: &[String]) {
        self.sentences += 1;
        for word in sentence {
            *self.words.entry(word.clone()).or_default() += 1;
        }
    }
}

pub(in crate::learners) fn open_classes(learned: &Learned, counts: &WordCounts) -> Vec<OpenClass> {
    let grammar = &learned.grammar;
    let seen_once: FxHashSet<TerminalId> = grammar
        .terminals()
        .filter(|&word| counts.words.get(grammar.word(word)) == Some(&1))
        .collect();
    let frequencies = rule_frequencies(grammar);
    let open_class = |id: NonterminalId| {
        let mut evidence = 0;
        let mut share = 0.0;
        for &rule_id in grammar.rules_of(id) {
            let rule = grammar.rule(rule_id);
            if rule.nonterminals().next().is_none()
                && rule.terminals().any(|word| seen_once.contains(&word))
            {
                let expected_uses = frequencies[rule_id.index()] * counts.sentences as f64;
                evidence += usize::from(expected_uses >= LEAST_EXPECTED_USES);
                share += rule.weight;
            }
        }
        let is_open = ENOUGH_EVIDENCE
            .iter()
            .any(|&(members, least_share)| evidence >= members && share >= least_share);
        // The estimate is not good for more than two digits.
        is_open.then(|| OpenClass::new(grammar.name(id), format_number(share, 2).parse().ok()))
    };
    // Whole sentences are no class: with them open, any string of new words would parse.
    let holds_sentences =
        |id| id == grammar.start() || Some(grammar.name(id)) == learned.unexplained.as_deref();
    grammar
        .nonterminals()
        .filter(|&id| !holds_sentences(id))
        .filter_map(open_class)
        .collect()
}
