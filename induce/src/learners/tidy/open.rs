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

/// So many members that were seen once, with such a share of a class's uses.
struct Evidence {
    members: usize,
    share: f64,
}

/// A class is open if it has as much as one of these. A closed class has a few rare words too, so a small share takes
/// more members.
const ENOUGH_EVIDENCE: [Evidence; 2] = [
    Evidence {
        members: 3,
        share: 0.05,
    },
    Evidence {
        members: 20,
        share: 0.01,
    },
];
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
        for sentence in corpus.counted_sentences() {
            for word in sentence.words {
                counts[word.index()] += sentence.count;
            }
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
    let evidence_of = |id: NonterminalId| {
        let mut evidence = Evidence {
            members: 0,
            share: 0.0,
        };
        for &rule_id in grammar.rules_of(id) {
            let rule = grammar.rule(rule_id);
            let is_a_member = rule.nonterminals().next().is_none();
            if is_a_member && rule.terminals().any(|word| seen_once.contains(&word)) {
                let expected_uses = frequencies[rule_id.index()] * counts.sentences as f64;
                evidence.members += usize::from(expected_uses >= LEAST_EXPECTED_USES);
                evidence.share += rule.weight;
            }
        }
        evidence
    };

    let mut open = Vec::new();
    for id in grammar.nonterminals() {
        let name = grammar.name(id);
        // Whole sentences are no class: with them open, any string of new words would parse.
        if id == grammar.start() || Some(name) == learned.unexplained.as_deref() {
            continue;
        }
        let Evidence { members, share } = evidence_of(id);
        if ENOUGH_EVIDENCE
            .iter()
            .any(|enough| members >= enough.members && share >= enough.share)
        {
            // The estimate is not good for more than two digits.
            open.push(OpenClass::new(name, format_number(share, 2).parse().ok()));
        }
    }
    open
}
